"""How a setting's gap falls with its iterations and with time."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from twovrp_cli.experiments.records import SHOWN_AS
from twovrp_cli.model.metrics import Floats
from twovrp_cli.reports.studies.findings import Findings
from twovrp_cli.reports.studies.groups import TOLERANCE, Group, Outcome, Yardstick, gap

CURVE_POINTS = 80
LEAST_SECONDS = 1e-6  # time is drawn on a logarithmic scale


class Stage(NamedTuple):
    """A setting's runs at one checkpoint."""

    iterations: int
    runs: int  # with the failed ones
    gaps: list[float]  # of the best plans so far
    own_gaps: list[float]  # of this iteration's plans
    seconds: list[float]  # of those that did not fail, with or without a plan

    @property
    def solved(self) -> int:
        return sum(found <= 0 for found in self.gaps)


def stages_by_setup(findings: Findings, group: Group) -> dict[int, list[Stage]]:
    """For the setups that count starts, or if there are none, for those that count steps: the two share no scale."""
    yardstick = findings.yardstick(group)
    found = {s: stages for s in group.outcomes if (stages := _stages(findings, group, s, yardstick))}
    return {s: stages for s, stages in found.items() if findings.setups[s].method in SHOWN_AS} or found


def _stages(findings: Findings, group: Group, setup: int, yardstick: Yardstick) -> list[Stage]:
    """The checkpoints that every run reached, or ended before with a proof. Any other would favour the fast runs."""
    runs = [(o.run, yardstick.costs.get(o.slot.instance)) for o in group.outcomes[setup] if o.run and not o.run.error]
    stages: list[Stage] = []
    for iterations in findings.manifest.checkpoints:
        stage, reached = Stage(iterations, sum(o.counts for o in group.outcomes[setup]), [], [], []), False
        for run, reference in runs:
            if mark := next((mark for mark in run.checkpoints if mark.iterations == iterations), None):
                best, own, seconds, reached = mark.best, mark.own, mark.seconds, True
            elif run.status in ("optimal", "infeasible"):
                best, own, seconds = run.cost, None, run.seconds or 0.0
            else:
                return stages
            stage.seconds.append(seconds)
            for gaps, cost in ((stage.gaps, best), (stage.own_gaps, own)):
                if (found := gap(cost, reference)) is not None:
                    gaps.append(found)
        if reached and stage.gaps:
            stages.append(stage)
    return stages


def gap_curve(runs: list[Outcome], yardstick: Yardstick) -> tuple[Floats, Floats] | None:
    """Times and mean gaps, from when all runs that find a plan have one, until the last ends."""
    traces = [np.array(trace) for outcome in runs if (trace := _gap_trace(outcome, yardstick))]
    if not traces:
        return None
    start = max(trace[0, 0] for trace in traces)
    times = np.geomspace(start, max(trace[-1, 0] for trace in traces), CURVE_POINTS).clip(start)
    gaps = [trace[np.searchsorted(trace[:, 0], times, side="right") - 1, 1] for trace in traces]
    return times, np.mean(gaps, axis=0)


def share_curve(runs: list[Outcome], yardstick: Yardstick, within: float) -> tuple[list[float], list[float]]:
    """Each time at which a run comes within the gap, and the percentage that has by then. Instances weigh the same."""
    seeds, arrivals = Counter(outcome.slot.instance for outcome in runs), []
    for outcome in runs:
        times = (at for at, found in _gap_trace(outcome, yardstick) if round(found, 9) <= within)
        if (time := next(times, None)) is not None:
            arrivals.append((time, 100 / len(seeds) / seeds[outcome.slot.instance]))
    arrivals.sort()
    return [time for time, _ in arrivals], np.cumsum([share for _, share in arrivals]).tolist()


def _gap_trace(outcome: Outcome, yardstick: Yardstick) -> list[tuple[float, float]]:
    """Times and gaps up to the run's end, which is all that is known of a method that reports only its last plan."""
    reference, trace = yardstick.costs.get(outcome.slot.instance), outcome.run.trace if outcome.run else []
    end = max([outcome.seconds or 0.0, *(at for at, _ in trace[-1:])])
    gaps: list[tuple[float, float]] = []
    for at, cost in reversed([*trace, (end, outcome.cost)]):
        # A plan that is cheaper than a later one leaves out more customers.
        if (found := gap(cost, reference)) is None or (gaps and found < gaps[-1][1] - 100 * TOLERANCE):
            break
        gaps.append((max(at, LEAST_SECONDS), found))
    return gaps[::-1]
