"""twovrp beside four peers on instances that nobody has tuned on, and its time from launch to answer. Prints Markdown.

The instances are generated, and another --first gives others. A gap is to the cheapest plan that any solver found.
"""

import argparse
import json
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial
from math import ceil, inf
from multiprocessing import get_context
from pathlib import Path
from statistics import fmean, median
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np

from benchmarks.peers import report
from benchmarks.peers.runs import US, Case, run
from twovrp_cli.experiments.work import machine
from twovrp_cli.generators import GENERATORS

SOLVERS = (US, "hygese", "pyvrp", "pyvroom", "ortools")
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


class Family(NamedTuple):
    name: str
    generate: Callable[[int], dict[str, Any]]
    seconds: float


FAMILIES = [
    Family("two-period TSP, 48 nodes", partial(GENERATORS["euclidean"], 48, 16), 0.25),
    Family("a van and a truck, 80 customers", partial(GENERATORS["fleet"], 80, 10), 1),
    Family("capacities, 100 customers", partial(towns, 100, False), 1),
    Family("capacities, 400 customers", partial(towns, 400, False), 5),
    Family("time windows, 200 customers", partial(towns, 200, True), 5),
]


def launch_to_answer(path: Path, seconds: float) -> float:
    flags = ["--time-limit", str(seconds), "--threads", "1"]
    began = perf_counter()
    subprocess.run([sys.executable, "-m", "twovrp_cli", "solve", str(path), *flags], check=True, capture_output=True)
    return perf_counter() - began


def mean_gap(gaps: list[float | None]) -> str:
    planned = [gap for gap in gaps if gap is not None and gap < inf]
    if not planned:
        return "no plan" if inf in gaps else "cannot model it"
    return f"{fmean(planned):.2f}%" + f" (a plan for {len(planned)} of {len(gaps)})" * (len(planned) < len(gaps))


def measure(family: Family, seeds: range, folder: Path, pool: Executor) -> str:
    cases = [Case(folder / f"{seed}.json", {}, None, 0.0) for seed in seeds]
    for case, seed in zip(cases, seeds, strict=True):
        case.path.write_text(json.dumps(family.generate(seed)))
    runs = [{solver: pool.submit(run, case, solver, family.seconds, 0) for solver in SOLVERS} for case in cases]
    outcomes = [
        report.Outcome(case, {solver: future.result() for solver, future in futures.items()})
        for case, futures in zip(cases, runs, strict=True)
    ]
    whole = median(launch_to_answer(case.path, family.seconds) for case in cases[:3])
    gaps = (mean_gap([outcome.gap(solver, family.seconds) for outcome in outcomes]) for solver in SOLVERS)
    return report.table_row([family.name, f"{family.seconds:g} s", f"{whole:.1f} s", *gaps])


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.peers.fresh", description=__doc__)
    parser.add_argument("--first", type=int, default=20_000, help="the seed of each family's first instance")
    parser.add_argument("--count", type=int, default=10, help="instances of each family")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    options = parser.parse_args()
    print(f"{machine()}. {options.count} instances of each family, {options.jobs} at a time.\n")
    print(report.table_head(["instances", "search", "launch to answer", *(report.NAMES[name] for name in SOLVERS)]))
    with TemporaryDirectory() as folder, ProcessPoolExecutor(options.jobs, get_context("spawn")) as pool:
        for family in FAMILIES:
            print(measure(family, range(options.first, options.first + options.count), Path(folder), pool), flush=True)


if __name__ == "__main__":
    main()
