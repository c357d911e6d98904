"""One solver on one file, priced by our evaluator."""

import csv
import re
import sys
from math import inf
from multiprocessing import TimeoutError, get_context
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.peers.encoding import Unsupported, encode
from benchmarks.peers.rivals import PEERS
from twovrp_cli import InputError, read
from twovrp_cli.model.evaluator import evaluate
from twovrp_cli.solvers import dispatch
from twovrp_cli.solvers.settings import Settings

US = "twovrp"
PATIENCE = 4  # times the limit, and a minute more, after which a peer is stopped

# Seconds and cost at each improvement. None where the solver cannot model the instance.
Trace = list[tuple[float, float]] | None


class Case(NamedTuple):
    path: Path
    flags: dict[str, Any]
    best: float | None
    precision: float  # of `best`, which may be published with few decimals

    @property
    def family(self) -> str:
        """The folder, and the letters that the name begins with where a folder is known to mix sets by them."""
        letters = re.match(r"([A-Z](?=-n\d)|CMT|gdb|val|egl)?", self.path.name)[0]
        return f"{self.path.parent.name} {letters}".strip()

    def gap(self, cost: float) -> float:
        return 0.0 if abs(cost - self.best) <= self.precision else 100 * (cost - self.best) / self.best


def new_case(path: Path, flags: dict[str, Any], known: dict[str, dict[str, str]]) -> Case:
    """Flags go before the table of best known costs, and that before the file's own reference."""
    row = _row_for(path, known)
    listed = {"metric": row.get("metric") or None, "vehicles": int(row["vehicles"]) if row.get("vehicles") else None}
    given = {name: value for name, value in flags.items() if value}
    flags = {**listed, **given}
    if row.get("best"):
        decimals = len(row["best"].partition(".")[2])
        # A whole number may still be a rounded one, if the distances are real.
        rounded = decimals or flags["metric"] == "euclidean"
        return Case(path, flags, float(row["best"]), 0.51 * 10.0**-decimals if rounded else 1e-6)
    reference = None if given else read(path).reference
    return Case(path, flags, reference.cost, 1e-9 * reference.cost) if reference else Case(path, flags, None, 0.0)


def read_best_known(path: Path) -> dict[str, dict[str, str]]:
    with path.open(newline="", encoding="utf-8-sig") as lines:
        return {row["file"]: row for row in csv.DictReader(lines)}


def _row_for(path: Path, known: dict[str, dict[str, str]]) -> dict[str, str]:
    """Sets share file names such as p01, so a row in a folder of the same name goes first."""
    named = [file for file in known if Path(file).name == path.name]
    fitting = [file for file in named if Path(file).parent.name == path.resolve().parent.name] or named
    if len(fitting) > 1:
        raise InputError(f"{path}: several best known costs fit it: {', '.join(fitting)}")
    return known[fitting[0]] if fitting else {}


def run(case: Case, solver: str, seconds: float, seed: int, threads: int = 1) -> Trace:
    instance = read(case.path, **case.flags)
    if solver == US:
        settings = Settings(time_limit=seconds, seed=seed, threads=threads)
        dispatch.warm_up(instance, settings)
        result = dispatch.run(instance, settings)
        if result.interrupted:
            raise KeyboardInterrupt
        return [(min(at, seconds), cost) for at, cost in result.trace]
    try:
        with get_context("fork").Pool(1) as child:
            found = child.apply_async(PEERS[solver][1], (encode(instance), seconds, seed)).get(PATIENCE * seconds + 60)
    except Unsupported:
        return None
    except TimeoutError:
        print(f"{solver} did not return on {case.path.name}, which counts as no plan", file=sys.stderr)
        return []
    priced = ((at, evaluate(instance, plan)) for at, plan in found)
    return [(at, checked.cost) for at, checked in priced if checked.feasible]


def cost_at(trace: list[tuple[float, float]], seconds: float) -> float:
    return min((cost for at, cost in trace if at <= seconds), default=inf)
