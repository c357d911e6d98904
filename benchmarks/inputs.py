"""Writes the instances that the configs need and no generator of the package makes, to build/inputs/."""

import json
from collections.abc import Iterator
from itertools import product
from math import ceil
from pathlib import Path
from typing import Any

import numpy as np

from tests.hidden_days import hidden_day
from tests.vroom_files import FAMILIES, vroom_file
from twovrp_cli import check, read

SIDE = 1000
HORIZON = 4 * SIDE
SERVICE = 30


def towns(customers: int, has_windows: bool, seed: int) -> dict[str, Any]:
    """Half of the customers live in six towns. A route has 8 to 20 stops, and there are vehicles to spare."""
    rng = np.random.default_rng(seed)
    points = rng.uniform(0, SIDE, (customers + 1, 2))
    in_towns = customers // 2
    points[-in_towns:] = points[rng.integers(1, 7, in_towns)] + rng.normal(0, SIDE / 25, (in_towns, 2))
    points = points.round()
    demands = rng.integers(1, 100, customers)
    capacity = int(demands.mean() * rng.uniform(8, 20))
    van = {"id": "van", "capacity": capacity, "count": ceil(1.2 * demands.sum() / capacity) + 1}
    stops: list[dict[str, Any]] = [{"id": k, "demand": demand} for k, demand in enumerate(demands.tolist(), 1)]
    if has_windows:
        van |= {"shift": [0, HORIZON], "count": customers // 5}
        for stop, away in zip(stops, np.linalg.norm(points[1:] - points[0], axis=1).tolist(), strict=True):
            middle, reach = int(rng.uniform(away, HORIZON - away - SERVICE)), int(rng.integers(50, 300))
            stop |= {"service": SERVICE, "window": [max(middle - reach, 0), middle + reach]}
    locations = [{"id": k, "x": x, "y": y} for k, (x, y) in enumerate(points.tolist())]
    return {"metric": "euc_2d", "locations": locations, "vehicles": [van], "customers": stops}


def documents() -> Iterator[tuple[str, dict[str, Any]]]:
    """Each with its path, whose first folder is named after the config. Other seeds give other instances."""
    kinds = ("capacities", 100), ("capacities", 400), ("windows", 200)
    for (kind, customers), seed in product(kinds, range(20_000, 20_008)):
        yield f"fresh/{kind}-{customers}-{seed}", towns(customers, kind == "windows", seed)
    for family, jobs, seed in product(FAMILIES, (30, 100), range(100, 105)):
        yield f"vroom/{family} {jobs}/{family}-{jobs}-{seed}", vroom_file(family, seed, jobs)
    for family, jobs, seed in product(FAMILIES[:5], (10, 15, 25, 50), range(200, 208)):
        yield f"small/{family} {jobs}/{family}-{jobs}-{seed}", vroom_file(family, seed, jobs)
    for stops, seed in product((45, 60, 80, 100), range(500, 508)):
        day, plan = hidden_day(seed, stops)
        yield f"days/{stops} stops/day-{stops}-{seed}", day | {"reference": {"cost": check(read(day), plan).cost}}


if __name__ == "__main__":
    for name, document in documents():
        (file := Path(__file__).parents[1] / f"build/inputs/{name}.json").parent.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps(document))
