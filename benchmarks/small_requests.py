"""A run with no limit beside VROOM at its highest level, on small files: one core, a warm process, reading included."""

import argparse
from time import perf_counter

from tests.vroom_files import FAMILIES, as_our_plan, run_vroom, standing, vroom_file
from twovrp_cli import check, read, solve


def compare(family: str, jobs: int, seeds: range) -> str:
    """Our time as a multiple of VROOM's, and the files on which our plan is better and worse."""
    ours, theirs, wins, losses = 0.0, 0.0, 0, 0
    for seed in seeds:
        document = vroom_file(family, seed, jobs)
        solve(read(document), threads=1)  # which compiles
        run_vroom(document, level=0)
        began = perf_counter()
        result = solve(instance := read(document), threads=1)
        between = perf_counter()
        answer = run_vroom(document)
        ours, theirs = ours + between - began, theirs + perf_counter() - between
        one, other = standing(instance, result), standing(instance, check(instance, as_our_plan(document, answer)))
        wins, losses = wins + (one < other), losses + (one > other)
    return f"{ours / theirs:.1f} ({1000 * ours / len(seeds):.0f} ms, {wins} better, {losses} worse)"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, nargs="+", default=[10, 15, 25, 50])
    parser.add_argument("--families", nargs="+", default=FAMILIES[:5], choices=FAMILIES)
    parser.add_argument("--first-seed", type=int, default=200)
    parser.add_argument("--count", type=int, default=8)
    given = parser.parse_args()
    seeds = range(given.first_seed, given.first_seed + given.count)
    print("| family |", *(f"{jobs} jobs |" for jobs in given.jobs), "\n" + "|---" * (1 + len(given.jobs)) + "|")
    for family in given.families:
        print(f"| {family} |", *(f"{compare(family, jobs, seeds)} |" for jobs in given.jobs), flush=True)
