"""The tables with a row for each instance (the paper's Appendices B and C), run or cause of failure."""

from collections import defaultdict
from typing import Any

from twovrp_cli.experiments.records import Slot
from twovrp_cli.reports.studies.findings import Findings
from twovrp_cli.reports.studies.groups import Group, gap, records
from twovrp_cli.reports.studies.table import (
    BLANK,
    OUR_HEADINGS,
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
    *("vehicles", "priority_left_out", "stops_left_out", "notes", "key"),
)


def instance_table(findings: Findings) -> Table:
    return Table("instances", "Instances", [_instance_block(findings, group) for group in findings.groups])


def failure_table(findings: Findings) -> Table:
    slots: dict[tuple[int, str], list[Slot]] = defaultdict(list)
    for slot, _, _, run in findings.outcomes:
        if run and run.error:
            slots[slot.setup, run.error].append(slot)
    rows = []
    for (setup, error), (first, *others) in sorted(slots.items()):
        example = f"{findings.instances[first.instance].name}, seed {first.seed}"
        texts = findings.setups[setup].label, error, str(1 + len(others)), example, f"runs/{first.key}.failed"
        rows.append([*map(Cell, texts)])
    columns = [*map(label, ("Setting", "Error", "Runs", "The first", "Its details"))]
    block = Block("Failed runs", "Run twovrp bench again to retry them.", columns, rows)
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
            *(subject.name, subject.group, setup.method, window, slot.seed, run.status, run.cost, reference),
            *(gap(cost, reference), seconds and round(seconds, 6), run.iterations, run.error, setup.label),
            *(None if reference is None else kind, run.settings.get("time_limit"), run.bound, run.method),
            *(run.version, run.machine, *((None,) * 3 if run.cost is None else (len(run.routes), *run.left_out))),
            *(" ".join(run.notes), slot.key),
        )
        rows.append(dict(zip(RUN_COLUMNS, values, strict=True)))
    return rows


def _instance_block(findings: Findings, group: Group) -> Block:
    yardstick, baselines = findings.yardstick(group), findings.baselines(group)
    timed = set(group.matches.values())
    columns = [label("Instance"), Column("reference", yardstick.name)]
    columns += [_baseline_column(stick.name, [setup.label for setup in findings.setups]) for stick in baselines]
    for setup in group.outcomes:
        column = setup_column(findings.setups[setup])
        columns += [Column(f"{column.key} seconds", "time", column.top)] * (setup in timed) + [column]
    decimals = cost_decimals(group.runs.cost.dropna().tolist())
    figures = {own.Index: own for own in records(group.by_instance)}

    rows = []
    for instance in group.instances:
        runs = {setup: figures.get((setup, instance)) for setup in group.outcomes}
        costs = [_given_cell(stick.costs.get(instance), decimals) for stick in baselines]
        costs += [_cost_cell(own, decimals) for own in runs.values()]
        whole = [True] * len(baselines) + [own is None or own.plans == own.runs for own in runs.values()]
        costs = mark_best(costs, among=whole)
        row = [Cell(findings.instances[instance].name), _given_cell(yardstick.costs.get(instance), decimals)]
        row += costs[: len(baselines)]
        for (setup, own), cost in zip(runs.items(), costs[len(baselines) :], strict=True):
            row += [seconds_cell(own and own.seconds)] * (setup in timed) + [cost]
        rows.append(row)

    meanings = " and ".join(stick.meaning for stick in [yardstick, *baselines])
    caption = f"Each row gives {meanings}, and then the cost that each setting found."
    caption += " With several seeds, that is the mean ± the standard deviation." * group.seeded
    if timed:
        caption += (
            " A column headed time gives the seconds that the setting on its right took. Their mean is the time limit "
            "of the setting that is compared with it."
        )
    return Block(group.name, caption, columns, rows)


def _baseline_column(name: str, settings: list[str]) -> Column:
    is_taken = name.casefold() in OUR_HEADINGS or name in settings
    return Column(f"{name} (baseline)", name) if is_taken else plain(name)


def _given_cell(cost: float | None, decimals: int) -> Cell:
    return BLANK if cost is None else Cell(f"{cost:.{decimals or cost_decimals([cost])}f}", cost)


def _cost_cell(own: Any, decimals: int) -> Cell:
    """From a row of `Group.by_instance`."""
    if own is None or not own.plans:
        return Cell(own.status) if own and own.status else BLANK
    cost = own.lowest if own.lowest == own.highest else own.cost
    text = f"{cost:.{decimals}f}"
    if own.plans > 1:
        text = f"{cost:.{decimals or 1}f} ± {own.deviation:.{decimals or 1}f}"
    return Cell(text if own.plans == own.runs else f"{text} ({own.plans} of {own.runs})", cost)
