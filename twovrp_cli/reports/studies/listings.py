"""The tables with a row an instance (the paper's Appendices B and C), a run, or a failure."""

from collections import defaultdict
from statistics import fmean, stdev
from typing import Any

from twovrp_cli.reports.studies.findings import Findings, Group, Outcome, gap
from twovrp_cli.reports.studies.summary import mean
from twovrp_cli.reports.studies.table import (
    BLANK,
    Block,
    Cell,
    Column,
    Table,
    cost_decimals,
    label,
    mark_best,
    plain,
    seconds_cell,
    setup_column,
)

RUN_COLUMNS = (
    *("instance", "group", "method", "window", "seed", "status", "cost", "reference", "gap_percent", "seconds"),
    *("iterations", "error", "setting", "compared_with", "time_limit", "bound", "method_used", "version", "machine"),
    "key",
)


def instance_table(findings: Findings) -> Table:
    return Table("instances", "Instances", [_instance_block(findings, group) for group in findings.groups])


def failure_table(findings: Findings) -> Table:
    rows = [
        [*map(Cell, (findings.instances[slot.instance].name, findings.setups[slot.setup].label, str(slot.seed), error))]
        for slot, _, _, run in findings.outcomes
        if run and (error := run.error)
    ]
    columns = [*map(label, ("Instance", "Setting", "Seed", "Error"))]
    block = Block("Failed runs", "The same command tries them again.", columns, rows)
    return Table("failures", "Failures", [block] if rows else [], block_heading=None)


def run_rows(findings: Findings) -> list[dict[str, Any]]:
    rows = []
    for slot, cost, seconds, run in findings.outcomes:
        if run is None:
            continue
        subject, setup = findings.instances[slot.instance], findings.setups[slot.setup]
        reference, kind = findings.reference(slot.instance)
        window = ",".join(map(str, setup.window or ()))
        values = (
            *(subject.name, subject.group, setup.method, window, slot.seed, run.status, cost, reference),
            *(gap(cost, reference), seconds and round(seconds, 6), run.iterations, run.error, setup.label),
            *(None if reference is None else kind, run.settings.get("time_limit"), run.bound, run.method),
            *(run.version, run.machine, slot.key),
        )
        rows.append(dict(zip(RUN_COLUMNS, values, strict=True)))
    return rows


def _instance_block(findings: Findings, group: Group) -> Block:
    yardstick, baselines = findings.yardstick(group), findings.baselines(group)
    timed = set(group.matches.values())
    by_cell: dict[tuple[int, int], list[Outcome]] = defaultdict(list)
    columns = [label("Instance"), Column("reference", yardstick.name), *(plain(stick.name) for stick in baselines)]
    for setup, outcomes in group.outcomes.items():
        column = setup_column(findings.setups[setup])
        columns += [Column(f"{column.key} seconds", f"t {column.name}", column.top)] * (setup in timed) + [column]
        for outcome in outcomes:
            by_cell[outcome.slot.instance, setup].append(outcome)
    decimals = cost_decimals(
        [outcome.cost for runs in by_cell.values() for outcome in runs if outcome.cost is not None]
    )

    rows = []
    for instance in group.instances:
        runs = {setup: by_cell[instance, setup] for setup in group.outcomes}
        costs = [_given_cell(stick.costs.get(instance), decimals) for stick in baselines]
        costs += [_cost_cell(outcomes, decimals) for outcomes in runs.values()]
        whole = [True] * len(baselines) + [all(o.cost is not None for o in outcomes) for outcomes in runs.values()]
        costs = mark_best(costs, among=whole)
        row = [Cell(findings.instances[instance].name), _given_cell(yardstick.costs.get(instance), decimals)]
        row += costs[: len(baselines)]
        for (setup, outcomes), cost in zip(runs.items(), costs[len(baselines) :], strict=True):
            seconds = seconds_cell(mean([outcome.seconds for outcome in outcomes if outcome.seconds is not None]))
            row += [seconds, cost] if setup in timed else [cost]
        rows.append(row)

    caption = f"Each setting's cost, beside {'; '.join(stick.meaning for stick in [yardstick, *baselines])}."
    caption += " Several seeds give the mean ± the standard deviation." * group.seeded
    caption += " t is the time in seconds whose mean limits the setting that matches it." * bool(timed)
    return Block(group.name, caption, columns, rows)


def _given_cell(cost: float | None, decimals: int) -> Cell:
    return BLANK if cost is None else Cell(f"{cost:.{decimals or cost_decimals([cost])}f}", cost)


def _cost_cell(outcomes: list[Outcome], decimals: int) -> Cell:
    costs = [outcome.cost for outcome in outcomes if outcome.cost is not None]
    if not costs:
        return Cell(outcomes[0].run.status) if outcomes and outcomes[0].run else BLANK
    cost = fmean(costs) if len(set(costs)) > 1 else costs[0]
    text = f"{cost:.{decimals}f}"
    if len(costs) > 1:
        text = f"{cost:.{decimals or 1}f} ± {stdev(costs):.{decimals or 1}f}"
    return Cell(text if len(costs) == len(outcomes) else f"{text} ({len(costs)} of {len(outcomes)})", cost)
