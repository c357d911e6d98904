"""Whether polishing pays, and how a step of the default search grows with the instance. Prints Markdown."""

import tracemalloc
from pathlib import Path

from twovrp_cli import Instance, read, solve
from twovrp_cli.generators import GENERATORS

INSTANCES = Path(__file__).parents[1] / "instances"
GROWTH_STEPS = 20_000


def files(*patterns: str) -> list[Instance]:
    return [read(path) for pattern in patterns for path in sorted(INSTANCES.glob(pattern))]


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
    print(polish_line(files("period/*.json", "lookalikes/*.json", "fleet/*.json")))
    print("\n| customers | a step | peak memory of the search | of which the matrix |\n|---|---|---|---|")
    for customers in (100, 1000):
        print(growth_row(customers))


if __name__ == "__main__":
    main()
