"""How often a short run of the default search ends at the optimum for two vehicles, on one core. Prints Markdown.

Run from the repository's root: python -m benchmarks.two_vehicles [--first SEED] [--count N] [--seeds N]

The instances are generated, so another --first gives some that the search was never tuned on. Time limits are multiples
of the time of the paper's Held-Karp recursions as printed, which is measured just before each instance's runs, since a
machine's speed can drift. Where the proof does not finish, the best plan of any run stands in for the optimum.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from math import inf
from statistics import fmean
from typing import NamedTuple

from benchmarks.kernels import seconds
from tests import textbook
from twovrp_cli import read, solve
from twovrp_cli.generators import GENERATORS

LONG_RUN = 20  # times as long as the others


class Family(NamedTuple):
    name: str
    generator: str
    shapes: list[tuple[int, int]]  # the generator's first two arguments
    subproblems: int  # the time limit


class Runs(NamedTuple):
    """On one instance."""

    limit: float
    is_proven: bool
    gaps: list[float]  # in percent, for each seed


FAMILIES = [
    Family("two-period TSP, 48 nodes", "euclidean", [(48, 8), (48, 16), (48, 24)], 6),
    Family("a van and a truck, 40 customers", "fleet", [(40, 1), (40, 10)], 6),
    Family("two-period TSP, 80 and 100 nodes", "euclidean", [(80, 24), (100, 30)], 30),
    Family("a van and a truck, 80 customers", "fleet", [(80, 1), (80, 10)], 30),
]


def measure(family: Family, shape: tuple[int, int], number: int, seeds: int, proof_seconds: float) -> Runs:
    instance = read(GENERATORS[family.generator](*shape, number))
    search = partial(solve, instance, method="lns", threads=1)
    subproblem = partial(textbook.held_karp, *textbook.arguments(read(textbook.window_instance())))
    long_run = search(time_limit=LONG_RUN * family.subproblems * seconds(subproblem, 3), seed=seeds)
    proof = search(prove=True, start_from=long_run, time_limit=proof_seconds)
    best, limit = proof.cost or inf, family.subproblems * seconds(subproblem, 9)
    costs = [search(time_limit=limit, target=best, seed=seed).cost or inf for seed in range(seeds)]
    return Runs(limit, proof.status == "optimal", [100 * (cost / min(best, *costs) - 1) for cost in costs])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=9000, help="the seed of the first instance of each shape")
    parser.add_argument("--count", type=int, default=10, help="instances of each shape")
    parser.add_argument("--seeds", type=int, default=10, help="runs on each instance")
    parser.add_argument("--proof", type=float, default=60, help="the most seconds for each proof")
    parser.add_argument("--only", default="", metavar="TEXT", help="the families whose names contain this")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    options = parser.parse_args()
    print("| family | time limit | instances proven | runs | runs at the optimum | mean gap |")
    print("|---|--:|--:|--:|--:|--:|")
    with ProcessPoolExecutor(options.jobs) as pool:
        for family in (family for family in FAMILIES if options.only in family.name):
            numbers = range(options.first, options.first + options.count)
            cases = [(family, shape, n, options.seeds, options.proof) for shape in family.shapes for n in numbers]
            found = [future.result() for future in [pool.submit(measure, *case) for case in cases]]
            gaps = [gap for runs in found for gap in runs.gaps]
            limit, proven = fmean(runs.limit for runs in found), sum(runs.is_proven for runs in found)
            print(
                f"| {family.name} | {limit:.2f} s | {proven} of {len(found)} | {len(gaps)} "
                f"| {fmean(gap < 1e-7 for gap in gaps):.0%} | {fmean(gaps):.3f}% |",
                flush=True,
            )


if __name__ == "__main__":
    main()
