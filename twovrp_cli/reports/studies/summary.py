"""The tables that condense a group: the summary (the paper's Tables 1 to 4) and the overview of many groups."""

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
                    *[percent_cell(own.spread)] * seeded,
                    seconds_cell(own.seconds),
                ]
            )
    measures = ["Mean %", "Worst %", "Matched", *["Spread %"] * seeded, "Mean s"]
    columns = [*map(label, ("Group", "Setting", "Compared with")), *map(plain, measures)]
    caption = (
        "Each row gives the mean and the worst percentage by which a run's cost exceeds the cost that it is compared "
        "with, how many of the runs matched or improved that cost, and the mean seconds of a run."
    )
    caption += f" {SPREAD}" * seeded
    return Table("overview", "Overview", [Block("All groups", caption, columns, rows)], block_heading=None)


def _block(findings: Findings, group: Group, yardsticks: list[Yardstick]) -> Block:
    rows = [row for yardstick in yardsticks for row in _gap_rows(group, yardstick)]
    caption = (
        "The rows give the mean, the best and the worst percentage by which a run's cost exceeds "
        f"{' or '.join(yardstick.meaning for yardstick in yardsticks)}, and how many of the runs matched or improved "
        "that cost."
    )
    if group.seeded:
        seeds = records(group.between_seeds())
        for name, measure in (("Mean SD %", "deviation"), ("Widest spread %", "spread")):
            cells = [percent_cell(getattr(own, measure)) for own in seeds]
            rows.append([Cell("other seeds"), Cell(name), *mark_best(cells)])
        caption += f" Each seed counts as a run. SD is the standard deviation of an instance's costs. {SPREAD}"
    setups = records(group.by_setup(yardsticks[0]))
    rows.append([Cell("time"), Cell("Mean seconds"), *(seconds_cell(own.seconds) for own in setups)])
    if any(own.planless for own in setups):
        rows.append([Cell("runs"), Cell("Without a plan"), *(count_cell(own.planless, own.runs) for own in setups)])
        caption += " The percentages leave out runs without a plan, and a setting with such runs is never marked best."
    return Block(group.name, caption, [*LABELS, *(setup_column(findings.setups[s]) for s in group.outcomes)], rows)


def _gap_rows(group: Group, yardstick: Yardstick) -> Iterator[list[Cell]]:
    setups = records(group.by_setup(yardstick))
    whole = [own.gaps == own.compared for own in setups]
    for name, measure in (("Mean %", "mean_gap"), ("Best %", "best_gap"), ("Worst %", "worst_gap")):
        cells = [percent_cell(getattr(own, measure), signed=True) for own in setups]
        yield [Cell(yardstick.name), Cell(name), *mark_best(cells, among=whole)]
    yield [Cell(yardstick.name), Cell(MATCHED), *_count_cells(setups)]


def _count_cells(setups: list[Any]) -> list[Cell]:
    """Marked by share, since settings may differ in their number of runs."""
    shares = mark_best([Cell("", own.matched / own.compared if own.matched else None) for own in setups], max)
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
        totals = own.groupby("setup")[["matched", "compared"]].sum().reindex(setups, fill_value=0)
        rows.append([Cell(str(name)), Cell(MATCHED), *_count_cells(records(totals))])
    caption = "Each row counts the runs of all groups that matched or improved the cost that it names."
    return Block("Total", caption, [*LABELS, *(setup_column(findings.setups[s]) for s in setups)], rows)
