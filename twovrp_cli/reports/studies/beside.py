"""Published figures beside those of the runs. No cost is ever compared with a cost of another instance."""

from collections.abc import Iterator
from dataclasses import replace

from twovrp_cli.experiments.records import PublishedCounts, Setup
from twovrp_cli.reports.studies.findings import Findings
from twovrp_cli.reports.studies.groups import Group, Yardstick, records
from twovrp_cli.reports.studies.progress import stages_by_setup
from twovrp_cli.reports.studies.summary import matched_cells, summary_table
from twovrp_cli.reports.studies.table import (
    BLANK,
    Block,
    Cell,
    Table,
    label,
    mark_best,
    percent_cell,
    plain,
    seconds_cell,
    setup_column,
)

HERE, THERE = "this study", "published"


def published_tables(findings: Findings) -> list[Table]:
    publication = findings.manifest.published
    if publication is None:
        return []
    theirs = Findings.published(publication)
    named = {group.name: group for group in theirs.groups}
    beside = [_beside(findings, group, theirs, named[group.name]) for group in findings.groups if group.name in named]
    rebuilt = [
        replace(block, caption=f"This table is worked out from the costs in {publication.source}. {block.caption}")
        for block in summary_table(theirs, published=True).blocks
    ]
    return [
        Table("beside", "Beside the published results", [block for block in beside if block.rows]),
        Table("published", "The published results", rebuilt),
    ]


def solved_table(findings: Findings) -> Table:
    """How many runs had matched the reference at each checkpoint, with the published counts where there are any."""
    blocks = []
    for group in findings.groups:
        counts: list[tuple[list[Cell], dict[int, int]]] = []
        for setup, stages in stages_by_setup(findings, group).items():
            name, runs = Cell(findings.setups[setup].label), stages[0].runs
            counts.append(([name, Cell(HERE), Cell(str(runs), runs)], {s.iterations: s.solved for s in stages}))
            if theirs := published_counts(findings, findings.setups[setup]):
                counts.append(([name, Cell(THERE), Cell(str(theirs.instances), theirs.instances)], theirs.solved))
        marks = [mark for mark in findings.manifest.checkpoints if any(mark in solved for _, solved in counts)]
        rows = [
            [*labels, *(Cell(str(solved[mark]), solved[mark]) if mark in solved else BLANK for mark in marks)]
            for labels, solved in counts
        ]
        caption = (
            f"Each column counts the runs that had matched {findings.yardstick(group).meaning} after the number of "
            "iterations in its heading, a checkpoint. An iteration is one start or one step of a method."
        )
        if findings.manifest.published and any(row[1].text == THERE for row in rows):
            caption += f" The published counts are for the instances of {findings.manifest.published.source}."
        columns = [label("Setting"), label("From"), plain("Runs"), *(plain(str(mark)) for mark in marks)]
        blocks += [Block(group.name, caption, columns, rows)] * bool(rows)
    return Table("solved", "Solved by checkpoint", blocks)


def published_counts(findings: Findings, setup: Setup) -> PublishedCounts | None:
    publication = findings.manifest.published
    return next((counts for counts in publication.counts if _alike(counts.setup, setup)), None) if publication else None


def _alike(one: Setup, other: Setup) -> bool:
    return (one.method, one.window) == (other.method, other.window)


def _beside(ours: Findings, our_group: Group, theirs: Findings, their_group: Group) -> Block:
    shared = [
        (a, b) for a in our_group.outcomes for b in their_group.outcomes if _alike(ours.setups[a], theirs.setups[b])
    ]
    here, there = _measures(our_group, [a for a, _ in shared]), _measures(their_group, [b for _, b in shared])
    rows = []
    for (measure, our_cells), (_, their_cells) in zip(here, there, strict=True):
        rows += [[Cell(measure), Cell(HERE), *our_cells], [Cell(measure), Cell(THERE), *their_cells]]
    caption = (
        "The two studies may differ in their instances and hardware, so each cost is compared only "
        "with the best one that any setting in this table found for the same instance. The rows give the mean and the "
        "worst percentage above that cost, how many of the runs found it, and the mean seconds of a run."
    )
    columns = [label("Measure"), label("From"), *(setup_column(ours.setups[a]) for a, _ in shared)]
    return Block(our_group.name, caption, columns, rows if shared else [])


def _measures(group: Group, setups: list[int]) -> Iterator[tuple[str, list[Cell]]]:
    best = group.runs[group.runs.setup.isin(setups)].groupby("instance").cost.min().dropna()
    figures = records(group.by_setup(Yardstick("", "", dict(zip(best.index, best, strict=True)))).loc[setups])
    whole = [own.is_whole for own in figures]
    yield "Mean %", mark_best([percent_cell(own.mean_gap, signed=True) for own in figures], among=whole)
    yield "Worst %", mark_best([percent_cell(own.worst_gap, signed=True) for own in figures], among=whole)
    yield "Best found", matched_cells(figures)
    yield "Mean seconds", [seconds_cell(own.seconds) for own in figures]
