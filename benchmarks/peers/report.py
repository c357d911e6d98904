"""Markdown tables and the chart of gap against time."""

from collections.abc import Iterable, Sequence
from itertools import product
from math import inf
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter

from benchmarks.peers.rivals import PEERS
from benchmarks.peers.runs import US, Case, Trace, cost_at

NAMES = {US: US} | {package: name for package, (name, _) in PEERS.items()}
COLOURS = dict(zip(NAMES, ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"), strict=True))
DASH = "\N{EN DASH}"


class Outcome(NamedTuple):
    """Of all solvers on one file with one seed."""

    case: Case
    traces: dict[str, Trace]

    def with_a_best(self) -> "Outcome":
        """Without a known cost, gaps are to the best that any solver found."""
        if self.case.best is not None:
            return self
        found = min(cost_at(trace or [], inf) for trace in self.traces.values())
        return self._replace(case=self.case._replace(best=found, precision=1e-9 * found))

    def gap(self, solver: str, seconds: float) -> float | None:
        trace = self.traces[solver]
        if trace is None:
            return None
        cost = cost_at(trace, seconds)
        return inf if cost == inf else self.with_a_best().case.gap(cost)


def table_row(cells: Iterable[object]) -> str:
    return "| " + " | ".join(str(cell).replace("|", r"\|") for cell in cells) + " |"


def table_head(names: Sequence[str]) -> str:
    return table_row(names) + "\n" + "|---" * len(names) + "|"


def file_row(outcome: Outcome, seconds: float) -> str:
    def cell(solver: str) -> str:
        gap = outcome.gap(solver, seconds)
        if gap is None or gap == inf:
            return DASH if gap is None else "no plan"
        warning = " **below the best known**" if gap < 0 else ""
        return f"{cost_at(outcome.traces[solver], seconds):.10g} ({gap:.2f}%){warning}"

    best = "unknown" if outcome.case.best is None else f"{outcome.case.best:.10g}"
    return table_row([outcome.case.path.name, best, *map(cell, outcome.traces)])


def families(outcomes: list[Outcome]) -> dict[str, list[Outcome]]:
    names = dict.fromkeys(outcome.case.family for outcome in outcomes)
    return {name: [outcome for outcome in outcomes if outcome.case.family == name] for name in names}


def summary(outcomes: list[Outcome], times: Sequence[float]) -> str:
    groups = families(outcomes)
    lines = [table_head(["family", "seconds", "solver", "runs", "with a plan", "at the best known cost", "mean gap"])]
    for name, group in (groups | ({"all": outcomes} if len(groups) > 1 else {})).items():
        for seconds, solver in product(times, outcomes[0].traces):
            if gaps := [gap for outcome in group if (gap := outcome.gap(solver, seconds)) is not None]:
                lines.append(table_row([name, f"{seconds:g}", NAMES[solver], *_scores(gaps)]))
    legend = "The mean gap is that of the runs with a plan. A peer has runs only on the files that it can model."
    return "\n".join([*lines, "", legend])


def _scores(gaps: list[float]) -> list[object]:
    planned = [gap for gap in gaps if gap < inf]
    return [len(gaps), len(planned), sum(gap <= 0 for gap in planned), f"{fmean(planned):.3f}%" if planned else DASH]


def draw(outcomes: list[Outcome], seconds: float, path: Path) -> None:
    groups = families(outcomes)
    across = min(len(groups), 3)
    down = -(-len(groups) // across)
    figure = Figure(figsize=(max(5 * across, 7.5), 3.8 * down + 0.5), layout="constrained")
    times = np.geomspace(seconds / 1000, seconds, 120)
    lines = {}
    for position, (name, group) in enumerate(groups.items(), 1):
        axes = figure.add_subplot(down, across, position)
        for solver in group[0].traces:
            gaps = np.array([[outcome.gap(solver, at) for at in times] for outcome in group], float)
            solved = gaps[np.isfinite(gaps[:, -1])]
            if len(solved):
                (lines[solver],) = axes.step(times, solved.mean(axis=0), where="post", color=COLOURS[solver], lw=2)
        axes.set_xscale("log")
        axes.set_yscale("symlog", linthresh=0.1, linscale=0.5)
        axes.set(xlim=(times[0], seconds), xlabel="seconds on one core", ylabel="mean gap to the best known (%)")
        axes.set_ylim(min(-0.01, axes.dataLim.y0), max(1, 1.5 * axes.dataLim.y1))
        axes.set_title(f"{name}, {len(group)} runs", parse_math=False)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(FormatStrFormatter("%g"))
        axes.grid(alpha=0.3)
    figure.legend(
        lines.values(), [NAMES[solver] for solver in lines], loc="outside upper center", ncols=4, frameon=False
    )
    figure.supxlabel("A line covers the runs in which the solver finds a plan, from when it has one in each.", size=9)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=130)
