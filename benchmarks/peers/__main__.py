"""twovrp beside other solvers, one core each. Every plan is priced by our evaluator. Prints Markdown.

Without files: PyVRP, VROOM and OR-Tools on instances/period and instances/fleet. With files or folders: PyVRP, HGS-CVRP
and LKH, each where it can model the file, and a row for each file.
"""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from importlib.metadata import version
from multiprocessing import get_context
from pathlib import Path

from benchmarks.peers import report
from benchmarks.peers.rivals import PEERS
from benchmarks.peers.runs import US, Case, new_case, read_best_known, run
from twovrp_cli import InputError
from twovrp_cli.experiments.work import machine

ROOT = Path(__file__).parents[2]
NOT_INSTANCES = (".sol", ".res", ".md", ".csv", ".png")
PEER_CHOICES = "none, or some of pyvrp,vroom,ortools,hgs,lkh"
PACKAGES = {"vroom": "pyvroom", "hgs": "hygese", "lkh": "elkai"}


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.peers", description=__doc__)
    add = parser.add_argument
    add("files", nargs="*", type=Path, help="instance files, or folders of them")
    add("--best-known", type=Path, metavar="CSV", help="file,best[,metric,vehicles]; its costs must suit the flags")
    add("--seconds", type=float, default=1.0, help="for each run (default: 1)")
    add("--seeds", type=int, default=1, help="runs a file (default: 1)")
    add("--peers", metavar="NAMES", help=PEER_CHOICES)
    add("--jobs", type=int, default=1, help="runs at a time (default: 1)")
    add("--threads", type=int, default=1, help="for twovrp alone, to compare it with itself (default: 1)")
    add("--plot", type=Path, metavar="PNG", help="default without files: docs/peers.png")
    add("--vehicles", type=int)
    add("--metric")
    add("--objective")
    add("--open", action="store_true")
    options = parser.parse_args()
    names = options.peers or ("pyvrp,hgs,lkh" if options.files else "pyvrp,vroom,ortools")
    options.peers = [PACKAGES.get(name, name) for name in names.split(",") if name != "none"]
    if not set(options.peers) <= set(PEERS):
        parser.error(f"--peers takes {PEER_CHOICES}, not {names}")
    return options


def find_cases(options: argparse.Namespace) -> list[Case]:
    """A file that cannot be read is named and left out."""
    known = read_best_known(options.best_known) if options.best_known else {}
    flags = {name: getattr(options, name) for name in ("vehicles", "metric", "objective", "open")}
    cases = []
    for given in options.files or [ROOT / "instances" / "period", ROOT / "instances" / "fleet"]:
        inside = (path for path in sorted(given.rglob("*")) if path.is_file() and path.suffix not in NOT_INSTANCES)
        for path in inside if given.is_dir() else [given]:
            try:
                cases.append(new_case(path, flags, known))
            except InputError as error:
                print(f"Left out: {error}", file=sys.stderr)
    return cases


def main() -> None:
    options = parse()
    cases, solvers = find_cases(options), [US, *options.peers]
    versions = ", ".join(f"{report.NAMES[peer]} {version(peer)}" for peer in options.peers)
    print(f"{machine()}. {options.seconds:g} s a run, {options.jobs} at a time. {versions}\n")
    if options.files:
        print(report.table_head(["file", "best known", *(report.NAMES[solver] for solver in solvers)]))
    outcomes = []
    with ProcessPoolExecutor(options.jobs, get_context("spawn")) as pool:
        submitted = [
            (
                case,
                {solver: pool.submit(run, case, solver, options.seconds, seed, options.threads) for solver in solvers},
            )
            for case in cases
            for seed in range(options.seeds)
        ]
        try:
            for case, runs in submitted:
                try:
                    outcomes.append(report.Outcome(case, {solver: future.result() for solver, future in runs.items()}))
                except InputError as error:
                    print(f"Left out: {error}", file=sys.stderr)
                    continue
                if options.files:
                    print(report.file_row(outcomes[-1], options.seconds), flush=True)
        finally:
            pool.shutdown(cancel_futures=True)
    if not outcomes:
        sys.exit("There is no instance to run.")
    times = [options.seconds] if options.files else [options.seconds / 100, options.seconds / 4, options.seconds]
    print("\n" * bool(options.files) + report.summary(outcomes, times))
    if below := {o.case.path.name for o in outcomes for solver in solvers if (o.gap(solver, options.seconds) or 0) < 0}:
        print(f"\n**Below the best known cost, so perhaps misread:** {', '.join(sorted(below))}")
    if plot := options.plot or (None if options.files else ROOT / "docs" / "peers.png"):
        report.draw(outcomes, options.seconds, plot)
        print(f"Drew {plot}", file=sys.stderr)


if __name__ == "__main__":
    main()
