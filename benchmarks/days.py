"""How dependable the default search is on tight days that are made around a hidden plan. Prints Markdown."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from multiprocessing import get_context
from statistics import mean

from tests.hidden_days import hidden_day
from twovrp_cli import check, read, solve
from twovrp_cli.experiments.work import machine

SIZES, LIMITS = (45, 60, 80, 100), (None, 2.0)


def run(stops: int, number: int, limit: float | None) -> tuple[list[float | None], float]:
    """The costs of two seeds, as shares of the hidden plan's, and the longer of their times."""
    day, plan = hidden_day(number, stops)
    instance = read(day)
    hidden = check(instance, plan).cost
    results = [solve(instance, time_limit=limit, seed=seed, threads=1) for seed in (0, 1)]
    return [result.cost and result.cost / hidden for result in results], max(result.seconds for result in results)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.days", description=__doc__)
    parser.add_argument("--count", type=int, default=8, help="days of each size (default: 8)")
    parser.add_argument("--first", type=int, default=0, help="the number of the first day (default: 0)")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time (default: 1)")
    options = parser.parse_args()
    numbers = range(options.first, options.first + options.count)
    print(
        f"{machine()}\n\n| limit | stops | runs with a plan | two seeds differ by | against the hidden plan | slowest |"
    )
    print("|---|--:|--:|--:|--:|--:|")
    with ProcessPoolExecutor(options.jobs, get_context("spawn")) as pool:
        runs = {key: [pool.submit(run, key[1], number, key[0]) for number in numbers] for key in product(LIMITS, SIZES)}
        for (limit, stops), futures in runs.items():
            pairs, seconds = zip(*(future.result() for future in futures), strict=True)
            costs = [cost for pair in pairs for cost in pair if cost]
            apart = mean([max(pair) / min(pair) - 1 for pair in pairs if all(pair)] or [float("nan")])
            cells = f"{len(costs)} of {2 * len(pairs)} | {apart:.2%} | {mean(costs) - 1:+.0%} | {max(seconds):.1f} s"
            print(f"| {f'{limit:g} s' if limit else 'none'} | {stops} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
