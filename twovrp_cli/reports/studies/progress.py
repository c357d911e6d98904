"""How a setting's gap falls with its iterations and with time."""

from typing import NamedTuple

import numpy as np

from twovrp_cli.experiments.records import SHOWN_AS
from twovrp_cli.model.metrics import Floats
from twovrp_cli.reports.studies.findings import Findings
from twovrp_cli.reports.studies.groups import Group, Yardstick, gap

CURVE_POINTS = 80


class Stage(NamedTuple):
    """A setting's runs at one checkpoint."""

    iterations: int
    gaps: list[float]  # of the best plans so far
    own_gaps: list[float]  # of this iteration's plans
    seconds: list[float]  # one for each run, with or without a plan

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
        stage, reached = Stage(iterations, [], [], []), False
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


def gap_curve(group: Group, setup: int, yardstick: Yardstick) -> tuple[Floats, Floats] | None:
    """Times and mean gaps, from when all runs that find a plan have one, until the last ends."""
    traces, end = [], 0.0
    for slot, cost, seconds, run in group.outcomes[setup]:
        reference = yardstick.costs.get(slot.instance)
        if run and cost is not None and gap(cost, reference) is not None:
            trace = run.trace or [(seconds or 0.0, cost)]
            traces.append(np.array([(at, gap(found, reference)) for at, found in trace], float))
            end = max(end, seconds or 0.0, trace[-1][0])
    if not traces:
        return None
    start = max(1e-6, *(trace[0, 0] for trace in traces))
    times = np.geomspace(start, max(start, end), CURVE_POINTS).clip(start)
    gaps = [trace[np.searchsorted(trace[:, 0], times, side="right") - 1, 1] for trace in traces]
    return times, np.mean(gaps, axis=0)
