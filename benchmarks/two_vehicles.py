"""How often a short run of the default search ends at the best plan for two vehicles, on one core. Prints Markdown.

Run from the repository's root: python -m benchmarks.two_vehicles [--first SEED] [--count N] [--seeds N]

The instances are generated, so another --first gives some that the search was never tuned on. An instance's best plan
is the best of all its runs, one of which is twenty times as long as the others. It is not proven.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from math import inf
from statistics import fmean
from typing import NamedTuple

from twovrp_cli import read, solve
from twovrp_cli.generators import GENERATORS

LONG_RUN = 20


class Family(NamedTuple):
    name: str
    generator: str
    shapes: list[tuple[int, int]]  # the generator's first two arguments
    seconds: float


FAMILIES = [
    Family("two-period, 48 nodes", "euclidean", [(48, 8), (48, 16), (48, 24)], 0.05),
    Family("fleet, 40 customers", "fleet", [(40, 1), (40, 10)], 0.05),
    Family("two-period, 80 and 100 nodes", "euclidean", [(80, 24), (100, 30)], 0.25),
    Family("fleet, 80 customers", "fleet", [(80, 1), (80, 10)], 0.25),
]


def gaps(family: Family, shape: tuple[int, int], number: int, seeds: int) -> list[float]:
    """In percent, for each seed."""
    instance = read(GENERATORS[family.generator](*shape, number))
    best = solve(instance, method="lns", time_limit=LONG_RUN * family.seconds, seed=seeds, threads=1).cost or inf
    runs = (
        solve(instance, method="lns", time_limit=family.seconds, target=best, seed=seed, threads=1)
        for seed in range(seeds)
    )
    costs = [run.cost or inf for run in runs]
    return [100 * (cost / min(best, *costs) - 1) for cost in costs]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=9000, help="the seed of the first instance of each shape")
    parser.add_argument("--count", type=int, default=10, help="instances of each shape")
    parser.add_argument("--seeds", type=int, default=10, help="runs on each instance")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    options = parser.parse_args()
    print("| family | seconds | runs | at the best plan | mean gap |\n|---|--:|--:|--:|--:|")
    with ProcessPoolExecutor(options.jobs) as pool:
        for family in FAMILIES:
            numbers = range(options.first, options.first + options.count)
            futures = [pool.submit(gaps, family, shape, n, options.seeds) for shape in family.shapes for n in numbers]
            found = [gap for future in futures for gap in future.result()]
            share = fmean(gap < 1e-7 for gap in found)
            print(
                f"| {family.name} | {family.seconds} | {len(found)} | {share:.0%} | {fmean(found):.3f}% |", flush=True
            )


if __name__ == "__main__":
    main()
