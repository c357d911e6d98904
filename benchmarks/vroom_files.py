"""twovrp and VROOM on the same files in VROOM's format, each on one core."""

import argparse
from statistics import mean
from time import perf_counter

from tests.vroom_files import FAMILIES, as_our_plan, run_vroom, standing, vroom_file
from twovrp_cli import check, read, solve

Standing = tuple[int, int, float]


def compare(family: str, jobs: int, seeds: range, seconds: float) -> str:
    ours, in_time, at_best, times = [], [], [], []
    for seed in seeds:
        instance = read(document := vroom_file(family, seed, jobs))
        solve(instance, time_limit=0.2, threads=1)  # compiles
        ours.append(standing(instance, solve(instance, time_limit=seconds, threads=1)))
        began = perf_counter()
        answers = [run_vroom(document)]
        times.append(perf_counter() - began)
        # With too little time for its deepest search, a shallower one that can finish may do better.
        answers += [run_vroom(document, level, seconds) for level in (1, 3, 5)] if times[-1] > seconds else answers
        best, *limited = (standing(instance, check(instance, as_our_plan(document, answer))) for answer in answers)
        at_best.append(best)
        in_time.append(min(limited))
    return f"| {family} | {jobs} | {record(ours, in_time)} | {record(ours, at_best)} | {mean(times):.1f} |"


def record(ours: list[Standing], theirs: list[Standing]) -> str:
    """Our wins and losses, and the mean difference in cost where both leave out as much."""
    pairs = list(zip(ours, theirs, strict=True))
    outcomes = [(one > other) - (one < other) for one, other in pairs]
    gaps = [one[2] / other[2] - 1 for one, other in pairs if one[:2] == other[:2]]
    return f"{outcomes.count(-1)} | {outcomes.count(1)} | " + (f"{mean(gaps):+.1%}" if gaps else "-")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, nargs="+", default=[30, 100])
    parser.add_argument("--families", nargs="+", default=FAMILIES, choices=FAMILIES)
    parser.add_argument("--first-seed", type=int, default=100)
    parser.add_argument("--count", type=int, default=5)
    parser.add_argument("--seconds", type=float, default=1.0)
    given = parser.parse_args()
    limited, unlimited = "wins in equal time | losses | cost", "wins without a limit | losses | cost"
    print(f"| family | jobs | {limited} | {unlimited} | VROOM's seconds |\n" + "|---" * 9 + "|")
    for family in given.families:
        for jobs in given.jobs:
            seeds = range(given.first_seed, given.first_seed + given.count)
            print(compare(family, jobs, seeds, given.seconds), flush=True)
