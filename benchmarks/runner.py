"""What `twovrp bench` costs a run, beyond solving it. Prints Markdown.

python -m benchmarks.runner [RUNS ...]
"""

import json
import sys
import tempfile
from pathlib import Path
from time import perf_counter

from twovrp_cli.experiments.pool import LocalPool
from twovrp_cli.experiments.runner import Runner
from twovrp_cli.experiments.store import Store
from twovrp_cli.experiments.study import Study
from twovrp_cli.experiments.work import machine, perform
from twovrp_cli.reports.studies.build import write_report

SEEDS = 10
STEPS = ("check the config", "run and store", "of which solving", "find all stored", "report", "overhead")


def measure(runs: int, folder: Path) -> list[float]:
    """Milliseconds a run for each of `STEPS`, on one worker, so that the steps add up."""
    config = folder / "study.yaml"
    instances = {"generate": "euclidean", "n": 5, "fixed": 2, "count": runs // SEEDS}
    config.write_text(json.dumps({"instances": [instances], "methods": [{"method": "ks"}], "seeds": [*range(SEEDS)]}))

    started = perf_counter()
    runner = Runner(Study(config), Store(folder))
    runner.store.save_manifest(runner.study.manifest)
    checking = perf_counter() - started

    with LocalPool(1) as pool:
        runner.compile(pool)
        started = perf_counter()
        failures = [run.error for run in runner.run(pool) if run.error]
        running = perf_counter() - started
    if failures:
        raise SystemExit(failures[0])

    jobs = [runner.study.job(slot) for slot in runner.study.manifest.runs]
    perform(*jobs[0])
    started = perf_counter()
    for job in jobs:
        perform(*job)
    solving = perf_counter() - started

    started = perf_counter()
    Runner(runner.study, runner.store)
    resuming = perf_counter() - started

    started = perf_counter()
    write_report(folder)
    reporting = perf_counter() - started
    overhead = checking + running - solving + reporting
    return [1000 * seconds / len(jobs) for seconds in (checking, running, solving, resuming, reporting, overhead)]


def main() -> None:
    print(f"Milliseconds a run, for KS on five nodes with one worker ({machine()}).")
    print("The overhead is checking, running, storing and reporting, less solving the same runs in a plain loop.\n")
    print(f"| runs | {' | '.join(STEPS)} |\n|{'--:|' * (1 + len(STEPS))}")
    for runs in [int(argument) for argument in sys.argv[1:]] or [1_000, 10_000]:
        with tempfile.TemporaryDirectory() as folder:
            print(f"| {runs:,} | {' | '.join(f'{step:.2f}' for step in measure(runs, Path(folder)))} |", flush=True)


if __name__ == "__main__":
    main()
