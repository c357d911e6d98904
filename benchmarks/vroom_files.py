"""twovrp and VROOM on the same files in VROOM's format, each on one core."""

import argparse
from statistics import mean
from time import perf_counter

from tests.vroom_files import FAMILIES, as_our_plan, run_vroom, standing, vroom_file
from twovrp_cli import check, read, solve


def compare(family: str, jobs: int, seeds: range, seconds: float) -> str:
    outcomes, ratios, times = [], [], []
    for seed in seeds:
        instance = read(document := vroom_file(family, seed, jobs))
        solve(instance, time_limit=0.01, threads=1)  # compiles
        began = perf_counter()
        answer = run_vroom(document)
        times.append(perf_counter() - began)
        theirs = standing(instance, check(instance, as_our_plan(document, answer)))
        ours = standing(instance, solve(instance, time_limit=seconds, threads=1))
        outcomes.append((ours > theirs) - (ours < theirs))
        ratios += [ours[2] / theirs[2]] * (ours[:2] == theirs[:2])
    record = " | ".join(str(outcomes.count(outcome)) for outcome in (-1, 0, 1))
    return f"| {family} | {jobs} | {record} | {f'{mean(ratios):.3f}' if ratios else '-'} | {mean(times):.2f} |"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, nargs="+", default=[30, 100, 200])
    parser.add_argument("--families", nargs="+", default=FAMILIES, choices=FAMILIES)
    parser.add_argument("--first-seed", type=int, default=100)
    parser.add_argument("--count", type=int, default=5)
    parser.add_argument("--seconds", type=float, default=1.0)
    given = parser.parse_args()
    print("| family | jobs | better | equal | worse | cost ratio | VROOM's seconds |\n" + "|---" * 7 + "|")
    for family in given.families:
        for jobs in given.jobs:
            seeds = range(given.first_seed, given.first_seed + given.count)
            print(compare(family, jobs, seeds, given.seconds), flush=True)
