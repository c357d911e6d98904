"""The tables that condense a group: the summary (the paper's Tables 1 to 4) and the overview of all groups."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from twovrp_cli.reports.studies.findings import Findings
from twovrp_cli.reports.studies.groups import Group, Yardstick, records
from twovrp_cli.reports.studies.table import (
    Block,
    Cell,
    Table,
    count_cell,
    label,
    mark_best,
    percent_cell,
    plain,
    seconds_cell,
    setup_column,
)

MATCHED = "Matched or improved"
LABELS = [label("Compared with"), label("Measure")]
SPREAD = (
    "The spread is the percentage by which the worst seed's cost exceeds the best seed's, on the instance where they "
    "differ most."
)


def summary_table(findings: Findings, published: bool = False) -> Table:
    """A `published` table has only the baselines to compare with, where there are any."""
    sticks = {}
    for group in findings.groups:
        baselines = findings.baselines(group)
        sticks[group.name] = baselines if published and baselines else [findings.yardstick(group), *baselines]
    blocks = [_block(findings, group, sticks[group.name]) for group in findings.groups]
    if len(blocks) > 1:
        blocks.append(_total(findings, sticks))
    return Table("summary", "Summary", blocks)


def overview_table(findings: Findings) -> Table:
    seeded = any(group.seeded for group in findings.groups)
    proves = any(setup.prove for setup in findings.setups)
    rows = []
    for group in findings.groups:
        yardstick = findings.yardstick(group)
        for own in records(group.by_setup(yardstick).join(group.between_seeds())):
            rows.append(
                [
                    *map(Cell, (group.name, findings.setups[own.Index].label, yardstick.name)),
                    percent_cell(own.mean_gap, signed=True),
                    percent_cell(own.worst_gap, signed=True),
                    count_cell(own.matched, own.compared),
                    count_cell(own.plans, own.runs),
                    *[percent_cell(own.spread)] * seeded,
                    *[count_cell(own.proven, own.runs), percent_cell(own.bound, signed=True)] * proves,
                    *map(seconds_cell, (own.seconds, own.median_seconds, own.most_seconds)),
                ]
            )
    measures = ["Mean %", "Worst %", "Matched", "With a plan", *["Spread %"] * seeded, *["Proven", "Bound %"] * proves]
    measures += ["Mean s", "Median s", "Slowest s"]
    columns = [*map(label, ("Group", "Setting", "Compared with")), *map(plain, measures)]
    caption = (
        "Each row gives the mean and the worst percentage by which a run's cost exceeds the cost that it is compared "
        "with, how many of the runs matched or improved that cost, how many have a plan, and the seconds of a "
        "run. The percentages are those of the runs with a plan. A setting has no runs where it cannot model the "
        "instance."
    )
    caption += f" {SPREAD}" * seeded
    caption += " The bound is the mean gap of the proven lower bounds, in the runs that have one." * proves
    return Table("overview", "Overview", [Block("All groups", caption, columns, rows)], block_heading=None)


def _block(findings: Findings, group: Group, yardsticks: list[Yardstick]) -> Block:
    rows = [row for yardstick in yardsticks for row in _gap_rows(group, yardstick)]
    caption = (
        "The rows give the mean, the best and the worst percentage by which a run's cost exceeds "
        f"{' or '.join(yardstick.meaning for yardstick in yardsticks)}, and how many of the runs matched or improved "
        "that cost."
    )
    setups = records(group.by_setup(yardsticks[0]))
    if group.seeded:
        seeds = records(group.between_seeds())
        for name, measure in (("Mean SD %", "deviation"), ("Widest spread %", "spread")):
            cells = [percent_cell(getattr(own, measure)) for own in seeds]
            rows.append([Cell("other seeds"), Cell(name), *mark_best(cells, among=[own.is_whole for own in setups])])
        caption += f" Each seed gives a run. SD is the standard deviation of an instance's costs. {SPREAD}"
    rows.append([Cell("time"), Cell("Mean seconds"), *(seconds_cell(own.seconds) for own in setups)])
    if any(own.plans < own.runs for own in setups):
        cells = [count_cell(own.runs - own.plans, own.runs) for own in setups]
        rows.append([Cell("runs"), Cell("Without a plan"), *cells])
    if not all(own.is_whole for own in setups):
        caption += (
            " The percentages leave out runs without a gap, such as those without a plan. A setting is not marked "
            "best in them if it has such runs, or ran on only some of the instances."
        )
    return Block(group.name, caption, [*LABELS, *(setup_column(findings.setups[s]) for s in group.outcomes)], rows)


def _gap_rows(group: Group, yardstick: Yardstick) -> Iterator[list[Cell]]:
    setups = records(group.by_setup(yardstick))
    whole = [own.is_whole for own in setups]
    for name, measure in (("Mean %", "mean_gap"), ("Best %", "best_gap"), ("Worst %", "worst_gap")):
        cells = [percent_cell(getattr(own, measure), signed=True) for own in setups]
        yield [Cell(yardstick.name), Cell(name), *mark_best(cells, among=whole)]
    yield [Cell(yardstick.name), Cell(MATCHED), *matched_cells(setups)]


def matched_cells(setups: list[Any]) -> list[Cell]:
    """Marked by share, since settings may differ in their seeds, and only among those that ran on most instances."""
    most = max((own.instances for own in setups), default=0)
    shares = [Cell("", own.matched / own.compared if own.matched else None) for own in setups]
    shares = mark_best(shares, max, among=[own.instances == most for own in setups])
    return [
        count_cell(own.matched, own.compared)._replace(best=share.best)
        for own, share in zip(setups, shares, strict=True)
    ]


def _total(findings: Findings, yardsticks: dict[str, list[Yardstick]]) -> Block:
    setups, rows = findings.column_order(), []
    counts = pd.concat(
        group.by_setup(stick).assign(stick=stick.name) for group in findings.groups for stick in yardsticks[group.name]
    )
    for name, own in counts.groupby("stick", sort=False):
        totals = own.groupby("setup")[["matched", "compared", "instances"]].sum().reindex(setups, fill_value=0)
        rows.append([Cell(str(name)), Cell(MATCHED), *matched_cells(records(totals))])
    caption = "Each row counts the runs of all groups that matched or improved the cost that it names."
    return Block("Total", caption, [*LABELS, *(setup_column(findings.setups[s]) for s in setups)], rows)
