"""The paper's algorithms, timed against its Held-Karp recursions as printed. Prints Markdown.

Run from the repository's root: python -m benchmarks.kernels
"""

import compileall
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from math import isclose
from pathlib import Path
from statistics import mean, median
from time import perf_counter

import twovrp_cli
from tests import textbook
from twovrp_cli import read, solve
from twovrp_cli.kernels.building import build_problem
from twovrp_cli.model.machine import available_cores
from twovrp_cli.solvers.paper.subproblem import Subproblem

INSTANCES = Path(__file__).parents[1] / "instances"
I55 = INSTANCES / "I55-from-figure.json"

Row = tuple[str, str, str]


def seconds(action: Callable[[], object], repeats: int = 1) -> float:
    times = []
    for _ in range(repeats):
        began = perf_counter()
        action()
        times.append(perf_counter() - began)
    return median(times)


def time_subproblem() -> tuple[float, float]:
    """The time of the recursions as printed, and ours, which includes aggregation, the split and the routes."""
    instance = read(textbook.window_instance())
    slow = partial(textbook.held_karp, *textbook.arguments(instance))
    fast = Subproblem(build_problem(instance), bits=13, lanes=17, stopped=bool)
    fast.load((0, 1), [list(range(0, 26, 2)), []], most=13)
    assert isclose(slow(), solve(instance, method="exact").cost)
    turns = [(seconds(slow, 3), seconds(fast.solve_whole, 30)) for _ in range(25)]
    return median(slow for slow, _ in turns), median(fast for _, fast in turns)


def ksh_rows(unit: float) -> Iterator[Row]:
    instances = [read(path) for path in sorted(INSTANCES.glob("period/*.json"))]
    results = [solve(instance, method="ksh", window=(5, 2), threads=1) for instance in instances]
    gap = mean(100 * (r.cost / i.reference.cost - 1) for r, i in zip(results, instances, strict=True))
    times = [result.seconds for result in results]
    yield (
        f"a run of KSH with H(5,2), on average over {len(times)} instances of 48 nodes",
        f"{mean(times):.2f} s",
        f"{mean(times) / unit:.0f} times the first row; its mean gap is {gap:.2f}%",
    )


def exact_rows(unit: float) -> Iterator[Row]:
    taken = median(solve(read(INSTANCES / "milk.json"), method="exact").seconds for _ in range(3))
    yield "`exact` on the 20 customers of `milk.json`", f"{taken:.2f} s", f"{taken / unit:.0f} times the first row"


def thread_rows() -> Iterator[Row]:
    if available_cores() < 2:
        yield "RndH on two threads", "not measured: one core", ""
        return
    instance = read(INSTANCES / "period" / "period-48-8-101.json")
    runs = [solve(instance, method="rndh", iterations=24, threads=threads) for threads in (1, 2) * 3]
    assert all(run.routes == runs[0].routes for run in runs)
    one, two = (median(run.seconds for run in runs[first::2]) for first in (0, 1))
    yield "24 starts of RndH on two threads", f"{two:.2f} s", f"{one / two:.2f} times as fast as on one thread"


def start_up_rows() -> Iterator[Row]:
    """Each in turns with a process that only imports numba."""
    compileall.compile_dir(Path(twovrp_cli.__file__).parent, quiet=1)  # as installing does
    with tempfile.TemporaryDirectory() as cache:

        def launch(*arguments: str) -> float:
            environment = {**os.environ, "TWOVRP_CACHE_DIR": cache}
            line = [sys.executable, *arguments]
            return seconds(partial(subprocess.run, line, env=environment, check=True, capture_output=True))

        to_the_optimum = ("solve", str(I55), "--target", "33498")
        for name, arguments, repeats in (
            ("the first run to the optimum of I55, which compiles", to_the_optimum, 1),
            ("a later run of the same", to_the_optimum, 15),
            ("the first run of KSH after that", ("solve", str(I55), "--method", "ksh", "--iterations", "1"), 1),
            ("`twovrp compile`, for the other kernels", ("compile",), 1),
            ("`--help`", ("--help",), 5),
        ):
            turns = [(launch("-m", "twovrp_cli", *arguments), launch("-c", "import numba")) for _ in range(repeats)]
            taken = median(ours for ours, _ in turns)
            unit = median([*(unit for _, unit in turns), *(launch("-c", "import numba") for _ in range(5 - repeats))])
            yield name, f"{taken:.2f} s", f"{taken / unit:.3g} times the import"


def main() -> None:
    unit, ours = time_subproblem()
    print("| what is timed | time | comparison |\n|---|--:|---|")
    first = [
        ("the recursions as printed, on 13 items with nothing to prune", f"{unit * 1e3:.2f} ms", ""),
        ("twovrp's kernel on the same subproblem", f"{ours * 1e3:.3f} ms", f"{unit / ours:.0f} times as fast"),
    ]
    for rows in (first, ksh_rows(unit), exact_rows(unit), thread_rows(), start_up_rows()):
        for row in rows:
            print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
