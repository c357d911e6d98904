"""A table before it is written in any format, and how its numbers are shown."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from math import floor, isclose, log10
from typing import NamedTuple

from twovrp_cli.experiments.records import Setup
from twovrp_cli.reports.studies.groups import TOLERANCE


class Cell(NamedTuple):
    text: str
    value: float | None = None  # unrounded, for CSV
    best: bool = False


BLANK = Cell("-")
# In CSV, a column that a user has named must not take one of these.
OUR_HEADINGS = ("best", "reference", "instance", "group", "compared_with", "measure", "from")


class Column(NamedTuple):
    key: str  # its heading where there is one row of headings
    name: str  # its heading under `top`
    top: str = ""
    label: bool = False  # holds text that says what the row is about


@dataclass(frozen=True)
class Block:
    title: str
    caption: str
    columns: list[Column]
    rows: list[list[Cell]]
    mirrors: str = ""  # its counterpart in a publication, such as "Table 2"

    @property
    def heading(self) -> str:
        return f"{self.title} (mirrors {self.mirrors})" if self.mirrors else self.title

    @property
    def spans(self) -> list[tuple[str, int]]:
        """The upper row of headings, each with its number of columns; empty if there is none."""
        spans = [(top, len(list(run))) for top, run in groupby(column.top for column in self.columns)]
        return spans if any(top for top, _ in spans) else []

    @property
    def has_marks(self) -> bool:
        return any(cell.best for row in self.rows for cell in row)

    def shown_rows(self) -> list[list[Cell]]:
        """The rows, with a first label left out where it repeats the one above."""
        if sum(column.label for column in self.columns) < 2:
            return self.rows
        above = [None, *(row[0] for row in self.rows)]
        return [[Cell(""), *row[1:]] if row[0] == last else row for row, last in zip(self.rows, above, strict=False)]

    def pieces(self, room: int, padding: int) -> Iterator["Block"]:
        """The block cut into parts at most `room` characters wide, each with the labels."""
        widths = [
            padding + max(len(column.name), len(column.top), *(len(row[c].text) + row[c].best for row in self.rows))
            for c, column in enumerate(self.columns)
        ]
        labels = [c for c, column in enumerate(self.columns) if column.label]
        parts: list[list[int]] = [[]]
        for c in range(len(labels), len(self.columns)):
            if parts[-1] and sum(widths[kept] for kept in [*labels, *parts[-1], c]) > room:
                parts.append([])
            parts[-1].append(c)
        for part in parts:
            kept = labels + part
            yield replace(self, columns=[self.columns[c] for c in kept], rows=[[r[c] for c in kept] for r in self.rows])


@dataclass(frozen=True)
class Table:
    name: str  # the stem of its files
    title: str
    blocks: list[Block]
    block_heading: str | None = "group"  # the CSV column for the blocks' titles


def label(heading: str) -> Column:
    return Column(heading.lower().replace(" ", "_"), heading, label=True)


def plain(heading: str) -> Column:
    return Column(heading, heading)


def setup_column(setup: Setup) -> Column:
    key = f"{setup.label} (setting)" if setup.label.casefold() in OUR_HEADINGS else setup.label
    return Column(key, setup.model_copy(update={"window": None}).label, setup.family)


def mark_best(cells: list[Cell], pick: Callable[..., float] = min, among: Sequence[bool] | None = None) -> list[Cell]:
    """Mark the best value and its ties, if there is more than one cell to compare."""
    values = [cell.value if among is None or among[c] else None for c, cell in enumerate(cells)]
    best = pick((value for value in values if value is not None), default=None)
    if best is None or len(cells) < 2:
        return cells
    return [
        cell._replace(best=value is not None and isclose(value, best, rel_tol=TOLERANCE))
        for cell, value in zip(cells, values, strict=True)
    ]


def percent_cell(value: float | None, signed: bool = False) -> Cell:
    """Two decimals, or as many as it takes to tell a small gap from none."""
    if value is None:
        return BLANK
    if abs(value) < 100 * TOLERANCE:
        return Cell("0.00", 0.0)
    decimals = max(2, -floor(log10(abs(value))) + (abs(value) < 0.05))
    return Cell(f"{value:{'+' if signed else ''}.{decimals}f}", value)


def seconds_cell(value: float | None) -> Cell:
    if value is None:
        return BLANK
    return Cell(f"{value:.{0 if value >= 10 else 2 if value >= 0.1 else 3 if value >= 0.01 else 4}f}", value)


def count_cell(count: int, total: int) -> Cell:
    return Cell(f"{count}/{total}", count) if total else BLANK


def cost_decimals(costs: Sequence[float]) -> int:
    """No decimals for whole costs; otherwise enough for seven digits of the largest."""
    if all(cost == round(cost) for cost in costs):
        return 0
    return max(1, 6 - floor(log10(max(abs(cost) for cost in costs))))
