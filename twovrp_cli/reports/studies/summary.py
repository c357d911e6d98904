"""The tables that condense a group: the summary (the paper's Tables 1 to 4) and the overview of many groups."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from statistics import fmean, stdev

from twovrp_cli.reports.studies.findings import Findings, Group, Yardstick, gap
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
SPREAD = "an instance's dearest seed above its cheapest, on the instance where that is most"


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
        for setup in group.outcomes:
            gaps = group.gaps(setup, yardstick)
            rows.append(
                [
                    *map(Cell, (group.name, findings.setups[setup].label, yardstick.name)),
                    percent_cell(mean(gaps), signed=True),
                    percent_cell(max(gaps, default=None), signed=True),
                    count_cell(*_matched(group, setup, yardstick)),
                    *[percent_cell(_widest_spread(group, setup))] * seeded,
                    seconds_cell(mean(group.seconds(setup))),
                ]
            )
    measures = ["Mean %", "Worst %", "Matched", *["Spread %"] * seeded, "Mean s"]
    columns = [*map(label, ("Group", "Setting", "Compared with")), *map(plain, measures)]
    caption = "Gaps in percent above the cost named in each row, and the runs that matched or improved it."
    caption += f" Spread is {SPREAD}." * seeded
    return Table("overview", "Overview", [Block("All groups", caption, columns, rows)], block_heading=None)


def mean(values: list[float]) -> float | None:
    return fmean(values) if values else None


def _block(findings: Findings, group: Group, yardsticks: list[Yardstick]) -> Block:
    rows = [row for yardstick in yardsticks for row in _gap_rows(group, yardstick)]
    caption = f"Gaps in percent above {'; above '.join(yardstick.meaning for yardstick in yardsticks)}."
    if group.seeded:
        for name, measure in (("Mean SD %", _mean_deviation), ("Widest spread %", _widest_spread)):
            cells = [percent_cell(measure(group, setup)) for setup in group.outcomes]
            rows.append([Cell("other seeds"), Cell(name), *mark_best(cells)])
        caption += f" Every seed's run counts. SD is an instance's standard deviation over seeds; spread is {SPREAD}."
    rows.append([Cell("time"), Cell("Mean seconds"), *(seconds_cell(mean(group.seconds(s))) for s in group.outcomes)])
    lacking = [count_cell(sum(o.cost is None for o in runs), len(runs)) for runs in group.outcomes.values()]
    if any(cell.value for cell in lacking):
        rows.append([Cell("runs"), Cell("Without a plan"), *lacking])
        caption += " Gaps leave out the runs without a plan, and a setting with such runs is not marked best."
    return Block(group.name, caption, [*LABELS, *(setup_column(findings.setups[s]) for s in group.outcomes)], rows)


def _gap_rows(group: Group, yardstick: Yardstick) -> Iterator[list[Cell]]:
    gaps = [group.gaps(setup, yardstick) for setup in group.outcomes]
    counts = [_matched(group, setup, yardstick) for setup in group.outcomes]
    whole = [len(found) == total for found, (_, total) in zip(gaps, counts, strict=True)]
    measures: dict[str, Callable[[list[float]], float]] = {"Mean %": fmean, "Best %": min, "Worst %": max}
    for name, measure in measures.items():
        cells = [percent_cell(measure(found) if found else None, signed=True) for found in gaps]
        yield [Cell(yardstick.name), Cell(name), *mark_best(cells, among=whole)]
    yield [Cell(yardstick.name), Cell(MATCHED), *_count_cells(counts)]


def _matched(group: Group, setup: int, yardstick: Yardstick) -> tuple[int, int]:
    """How many runs are no dearer than the yardstick, and how many it applies to."""
    total = sum(outcome.slot.instance in yardstick.costs for outcome in group.outcomes[setup])
    return sum(found <= 0 for found in group.gaps(setup, yardstick)), total


def _count_cells(counts: list[tuple[int, int]]) -> list[Cell]:
    """Marked by share, since settings may differ in their number of runs."""
    shares = mark_best([Cell("", count / total if count else None) for count, total in counts], max)
    return [
        count_cell(count, total)._replace(best=share.best) for (count, total), share in zip(counts, shares, strict=True)
    ]


def _mean_deviation(group: Group, setup: int) -> float | None:
    samples = [costs for costs in group.costs(setup).values() if len(costs) > 1]
    return mean([100 * stdev(costs) / (abs(fmean(costs)) or 1) for costs in samples])


def _widest_spread(group: Group, setup: int) -> float | None:
    spreads = [gap(max(costs), min(costs)) for costs in group.costs(setup).values() if len(costs) > 1]
    return max((spread for spread in spreads if spread is not None), default=None)


def _total(findings: Findings, yardsticks: dict[str, list[Yardstick]]) -> Block:
    setups = findings.column_order()
    counts: dict[str, dict[int, tuple[int, int]]] = defaultdict(lambda: dict.fromkeys(setups, (0, 0)))
    for group in findings.groups:
        for yardstick in yardsticks[group.name]:
            for setup in group.outcomes:
                before, added = counts[yardstick.name][setup], _matched(group, setup, yardstick)
                counts[yardstick.name][setup] = (before[0] + added[0], before[1] + added[1])
    rows = [[Cell(name), Cell(MATCHED), *_count_cells(list(row.values()))] for name, row in counts.items()]
    caption = "Runs that matched or improved the cost named in each row, over all groups."
    return Block("Total", caption, [*LABELS, *(setup_column(findings.setups[s]) for s in setups)], rows)
