"""What each rule of a working day adds to the time of a step of the default search. Prints Markdown."""

import argparse
import random
from collections.abc import Callable
from statistics import median
from typing import Any

from twovrp_cli import read, solve
from twovrp_cli.experiments.work import machine

Document = dict[str, Any]
STOPS, STEPS = 150, 20_000
BREAKS = [{"window": [begins, begins + 60], "duration": 15} for begins in (240, 120, 360)]


def plain(seed: int) -> Document:
    """Ten hours, in which each stop has a window of two, for 15 vans that are about three quarters full."""
    rng = random.Random(seed)
    places = [{"id": k, "x": rng.uniform(-30, 30), "y": rng.uniform(-30, 30)} for k in range(1, STOPS + 1)]
    opening = [rng.randint(0, 420) for _ in places]
    return {
        "locations": [{"id": 0, "x": 0, "y": 0}, *places],
        "customers": [
            {"id": k, "demand": rng.randint(1, 9), "service": 10, "window": [opens, opens + 120]}
            for k, opens in enumerate(opening, 1)
        ],
        "vehicles": [{"count": 15, "capacity": 70, "shift": [0, 600]}],
    }


def _two_windows(document: Document) -> None:
    customer = document["customers"][0]
    opens, closes = customer.pop("window")
    customer["windows"] = [[opens, opens + 40], [closes - 40, closes]]


def _breaks(count: int) -> Callable[[Document], None]:
    return lambda document: document["vehicles"][0].update(breaks=sorted(BREAKS[:count], key=lambda b: b["window"]))


RULES: dict[str, Callable[[Document], None]] = {
    "none": lambda document: None,
    "a `max_stops` that never binds": lambda document: document["vehicles"][0].update(max_stops=STOPS),
    "a `max_duration` that never binds": lambda document: document["vehicles"][0].update(max_duration=9999),
    "one `setup`": lambda document: document["customers"][0].update(setup=5),
    "one `pickup`": lambda document: document["customers"][0].update(pickup=5),
    "one customer with two windows": _two_windows,
    "a break for every vehicle": _breaks(1),
    "two breaks": _breaks(2),
    "three breaks": _breaks(3),
}


def step_time(rule: str, seed: int) -> float:
    """In microseconds."""
    RULES[rule](document := plain(seed))
    return 1e6 * solve(read(document), "lns", iterations=STEPS, seed=seed, threads=1).seconds / STEPS


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.steps", description=__doc__)
    parser.add_argument("--count", type=int, default=9, help="instances (default: 9)")
    # The rules take turns, so that the machine's changing speed affects all alike.
    rounds = [{rule: step_time(rule, seed) for rule in RULES} for seed in range(parser.parse_args().count)]
    print(f"{machine()}\n\n| rule | a step (µs) | against a plain step |\n|---|--:|--:|")
    for rule in RULES:
        ratio = median(times[rule] / times["none"] for times in rounds)
        print(f"| {rule} | {median(times[rule] for times in rounds):.1f} | {ratio:.2f} |")


if __name__ == "__main__":
    main()
