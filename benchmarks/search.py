"""How soon the default search reaches proven optima, on one core. Prints Markdown.

Run from the repository's root: python -m benchmarks.search [--seeds N]
"""

import argparse
import tracemalloc
from math import isclose
from pathlib import Path

import numpy as np

from twovrp_cli import Instance, read, solve
from twovrp_cli.generators import GENERATORS

INSTANCES = Path(__file__).parents[1] / "instances"
GROWTH_STEPS = 20_000


def files(*patterns: str) -> list[Instance]:
    return [read(path) for pattern in patterns for path in sorted(INSTANCES.glob(pattern))]


def kalmanson(nodes: int, fixed: int, count: int) -> list[Instance]:
    return [read(GENERATORS["kalmanson"](nodes, fixed, 1000 + seed)) for seed in range(count)]


def optimum_row(name: str, instances: list[Instance], seeds: int, allowed: float) -> str:
    """A run gets eight times the time allowed, so that the tail can be seen."""
    times = []
    for instance in instances:
        optimum = instance.reference.cost
        for seed in range(seeds):
            result = solve(instance, method="lns", target=optimum, time_limit=8 * allowed, seed=seed, threads=1)
            times.append(result.seconds if isclose(result.cost or 0, optimum, rel_tol=1e-9) else np.inf)
    median, tail, worst = np.quantile(times, [0.5, 0.975, 1], method="higher")
    never = f"over {8 * allowed:g} s"
    shown = [f"{1e3 * t:.0f} ms" if t < np.inf else never for t in (median, tail, worst)]
    in_time = f"{sum(t <= allowed for t in times)} within {allowed:g} s"
    return f"| {name} | {len(times)} | {in_time} | {' | '.join(shown)} |"


def polish_line(instances: list[Instance]) -> str:
    """Whether time after a short search is better spent on H(5,2) or on more search."""
    before = polished = longer = 0
    for instance in instances:
        optimum = instance.reference.cost
        short = solve(instance, method="lns", iterations=2000, threads=1)
        sliding = solve(instance, method="rndh", iterations=1, start_from=short, threads=1)
        more = solve(instance, method="lns", time_limit=short.seconds + sliding.seconds, threads=1)
        before += short.cost == optimum
        polished += sliding.cost == optimum
        longer += more.cost == optimum
    return (
        f"After 2,000 steps, {before} of {len(instances)} instances are solved to the optimum. Polishing with H(5,2) "
        f"makes that {polished}, and the same time spent on more steps makes it {longer}."
    )


def growth_row(customers: int) -> str:
    instance = read(GENERATORS["euclidean"](customers + 1, 3 * customers // 10, 0))
    first, both = (solve(instance, method="lns", iterations=n, threads=1).seconds for n in (1, 1 + GROWTH_STEPS))
    tracemalloc.start()
    solve(instance, method="lns", iterations=100, threads=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    step, matrix = (both - first) / GROWTH_STEPS, 8 * (customers + 1) ** 2
    return f"| {customers} | {1e6 * step:.1f} µs | {peak / 1e6:.1f} MB | {matrix / 1e6:.1f} MB |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10)
    seeds = parser.parse_args().seeds
    print("| family | runs | at the optimum | median time | 97.5th percentile | slowest |\n|---|--:|---|--:|--:|--:|")
    for name, instances, count, allowed in (
        ("two-period TSP, 48 nodes", files("period/*.json", "lookalikes/*.json", "I55*"), seeds, 0.25),
        ("a van and a truck, 40 customers", files("fleet/*.json"), seeds, 0.25),
        ("Kalmanson matrix, 100 nodes", kalmanson(100, 30, 60), 1, 0.25),
        ("Kalmanson matrix, 300 nodes", kalmanson(300, 90, 10), 1, 2),
        ("Kalmanson matrix, 1,000 nodes", kalmanson(1000, 300, 3), 1, 20),
    ):
        print(optimum_row(name, instances, count, allowed), flush=True)
    print(f"\n{polish_line(files('period/*.json', 'lookalikes/*.json', 'fleet/*.json'))}")
    print("\n| customers | a step | peak memory of the search | of which the matrix |\n|---|---|---|---|")
    for customers in (100, 1000):
        print(growth_row(customers))


if __name__ == "__main__":
    main()
