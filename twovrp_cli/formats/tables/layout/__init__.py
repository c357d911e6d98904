"""The second stage: which sheet holds what (`sheets`), and which of its rows are the header and the data (`rows`)."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from twovrp_cli.formats.tables.grid import Grid, Row
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.wording import first_few

Value = TypeVar("Value")

# What people put in a cell that has no value.
_BLANK = re.compile(r"[-\u2013\u2014]*|n/?a|none|null|nan|nat|<(?:null|na)>|any ?(?:time)?|all day|24/7", re.I)


def is_blank(cell: str) -> bool:
    return _BLANK.fullmatch(cell) is not None


@dataclass(frozen=True, eq=False)
class Table:
    """A header, and rows with a cell for each of its columns."""

    grid: Grid
    header: list[str]  # if it has none, the numbers of the columns from 1
    rows: list[Row]
    above: Sequence[Row] = ()  # the header
    has_header: bool = True
    units: Sequence[str] = ()  # from a row of their own below the header
    skipped: Mapping[int, str] = field(default_factory=dict)  # what each row below the header is, if it is no data

    @property
    def source(self) -> str:
        return self.grid.source

    @property
    def listed(self) -> str:
        return ", ".join(map(show, filter(None, self.header[:30]))) + ", ..." * (len(self.header) > 30)

    @property
    def warnings(self) -> list[str]:
        """A title is worth none, but figures above the header may have been meant for the plan."""
        figures = [row.number for row in self.above if row.cells[1:] and any(map(str.isdigit, "".join(row.cells)))]
        above = [f"what stands above the header, down to row {number}, was not read" for number in figures[-1:]]
        return [*self.grid.warnings, *above]

    def title(self, index: int) -> str:
        """The heading, with its unit."""
        return f"{self.header[index]} ({self.units[index]})" if self.units and self.units[index] else self.header[index]

    def cells(self, index: int) -> list[str]:
        return [row.cells[index] for row in self.rows]

    def value(self, row: Row, index: int, parse: Callable[[str], Value], advice: str = "") -> Value | None:
        try:
            return None if is_blank(row.cells[index]) else parse(row.cells[index])
        except ValueError as error:
            raise self.error(row, index, f"{error}{advice}") from None

    def error(self, row: Row, index: int, cause: str) -> InputError:
        return InputError(f"{self.source}: row {row.number}, column {show(self.header[index])}: {cause}")


def rows_called(numbers: Sequence[int]) -> str:
    """As in `rows 3, 7`."""
    return f"row{'s' * (len(numbers) > 1)} {first_few(list(map(str, numbers)), 20)}"
