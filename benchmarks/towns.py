"""Writes the instances of configs/fresh.yaml that no generator of the package makes, to build/towns/."""

import json
from math import ceil
from pathlib import Path
from typing import Any

import numpy as np

SEEDS = range(20_000, 20_008)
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


if __name__ == "__main__":
    (folder := Path(__file__).parents[1] / "build/towns").mkdir(parents=True, exist_ok=True)
    for kind, customers in (("capacities", 100), ("capacities", 400), ("windows", 200)):
        for seed in SEEDS:
            (folder / f"{kind}-{customers}-{seed}.json").write_text(
                json.dumps(towns(customers, kind == "windows", seed))
            )
