"""The first stage: a file, a sheet, a DataFrame or a map becomes rows of cells. `files` tells which it is."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError

TOP_ROWS = 50  # among which the header is
# Excel stores a carriage return as _x000D_, and other programs pass that on.
_ESCAPED = re.compile("_x(00[01][0-9A-F])_")


class Stored(str):
    """The text of a cell that is held as a number, so that its point is a decimal point."""


class Uncalculated(str):
    """A formula whose value the file does not hold. It is an error only in a cell that is used."""

    place = ""


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it
    cells: list[str]
    width: int  # how many cells were written, with the empty ones at its end

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    """The rows that hold anything, with their cells trimmed, and without empty cells at their ends."""

    file: str
    rows: list[Row]
    separator: str = ""  # only text has one
    sheet: str = ""
    is_hidden: bool = False
    hidden_columns: Sequence[range] = ()  # counted from 1
    roles: Mapping[str, Sequence[str]] = field(default_factory=dict)  # headings whose role the format itself gives
    warnings: Sequence[str] = ()

    @property
    def source(self) -> str:
        return f"{self.file}, sheet {show(self.sheet)}" if self.sheet else self.file

    def source_beside(self, file: str) -> str:
        """For a message that names that file already."""
        return self.source.removeprefix(file).lstrip(", ")

    def require_calculated(self) -> None:
        if self.sheet:
            require_calculated(self.file, (cell for row in self.rows for cell in row.cells))


def require_calculated(file: str, cells: Iterable[str]) -> None:
    for cell in cells:
        if isinstance(cell, Uncalculated):
            raise InputError(
                f"{file}: {cell.place}: the formula was never calculated; open the file in a spreadsheet program "
                "and save it first"
            )


def filled_rows(records: Iterable[Sequence[str]], first: int = 1) -> Iterator[Row]:
    for number, record in enumerate(records, first):
        cells = [cell if isinstance(cell, Stored | Uncalculated) else trimmed(cell) for cell in record]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Row(number, cells, len(record))


def split_at_spaces(grid: Grid) -> Grid:
    """If it is text in which no separator was found."""
    if not grid.separator or any(len(row.cells) > 1 for row in grid.rows):
        return grid
    rows = [Row(row.number, cells := row.cells[0].split(), len(cells)) for row in grid.rows]
    return replace(grid, rows=rows, separator=" ")


def trimmed(cell: str) -> str:
    if "_x00" in cell or "\r" in cell:
        cell = re.sub("\r\n?", "\n", _ESCAPED.sub(lambda found: chr(int(found[1], 16)), cell))
    cell = cell.strip().strip("\u200b\ufeff")
    # This is how exporters keep a spreadsheet from dropping leading zeros.
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell
