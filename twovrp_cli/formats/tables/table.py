"""The rows of a CSV file, a workbook or a DataFrame, as people save them."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple, TypeVar

from twovrp_cli.formats import limits
from twovrp_cli.formats.files import InMemory, PathLike, Source, read_bytes, source_name
from twovrp_cli.formats.tables.frames import frame_rows
from twovrp_cli.formats.tables.numerals import Numerals, Stored
from twovrp_cli.formats.tables.workbook import Uncalculated, is_workbook, sheets
from twovrp_cli.formats.text import decode
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError

# Whether a cell is a heading that the caller is looking for.
Knows = Callable[[str], bool]
Value = TypeVar("Value")

_SEPARATORS = "\t;|,"
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?\n', re.I)
# The header is among so many rows at the top.
TOP_ROWS = 50


# What people put in a cell that has no value.
_BLANK = re.compile(r"[-\u2013\u2014]*|n/?a|none|null|nan|nat|<(?:null|na)>|any ?(?:time)?|all day|24/7", re.I)


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it
    cells: list[str]
    width: int  # how many cells were written, with the empty ones at its end


@dataclass
class Grid:
    """The rows that hold anything, with their cells trimmed, and without empty cells at their ends."""

    source: str
    rows: list[Row]
    separator: str = ""  # empty for a workbook or a DataFrame
    notes: list[str] = field(default_factory=list)
    hidden_columns: Sequence[range] = ()  # counted from 1
    sheet: str = ""

    def named(self) -> "Grid":
        """With its sheet in all messages about it."""
        return replace(self, source=f"{self.source}, sheet {show(self.sheet)}") if self.sheet else self

    def require_calculated(self) -> None:
        if not self.separator:
            _require_calculated(self.source, (cell for row in self.rows for cell in row.cells))


@dataclass
class Table:
    """A header, and rows with a cell for each of its columns."""

    source: str
    header: list[str]
    rows: list[Row]
    separator: str
    notes: list[str]
    hidden_columns: Sequence[range] = ()
    above: Sequence[Row] = ()  # a title, or the upper row of the header
    units: Sequence[str] = ()  # from a row of their own below the header
    guessed: Collection[int] = ()  # the columns whose meaning is a guess

    def title(self, index: int) -> str:
        """The heading, with its unit."""
        return f"{self.header[index]} ({self.units[index]})" if self.units and self.units[index] else self.header[index]

    def note_title(self) -> None:
        if self.above:
            self.notes.append(f"what stands above the header, down to row {self.above[-1].number}, was not read")

    def column(self, index: int) -> list[str]:
        return [row.cells[index] for row in self.rows]

    def filled(self, index: int) -> list[str]:
        return [cell for cell in self.column(index) if not is_blank(cell)]

    def use(self, columns: Iterable[int]) -> None:
        """Check the columns that are about to be read."""
        for index in columns:
            _require_calculated(self.source, self.column(index))
            if any(index + 1 in hidden for hidden in self.hidden_columns):
                self.notes.append(f"the column {show(self.header[index])} is hidden, and was read all the same")

    def numerals(self, columns: Iterable[int]) -> Numerals:
        """A reader of the numbers in these columns, which together show what the decimal mark is."""
        return Numerals([cell for index in columns for cell in self.column(index)], self.separator, self.notes)

    def value(self, row: Row, column: int, convert: Callable[[str], Value]) -> Value | None:
        try:
            return None if is_blank(row.cells[column]) else convert(row.cells[column])
        except ValueError as error:
            raise self.error(row, column, str(error)) from None

    def error(self, row: Row, column: int, cause: str, hint: bool = True) -> InputError:
        advice = "; to leave this column unread, see --column" if hint and column in self.guessed else ""
        return InputError(f"{self.source}: row {row.number}, column {show(self.header[column])}: {cause}{advice}")


def _require_calculated(source: str, cells: Iterable[str]) -> None:
    for cell in cells:
        if isinstance(cell, Uncalculated):
            raise InputError(
                f"{source}: {cell.place}: the formula was never calculated; open the file in a spreadsheet program "
                "and save it first"
            )


def is_blank(cell: str) -> bool:
    return _BLANK.fullmatch(cell) is not None


def heading_key(heading: str) -> str:
    """A heading without its letter case, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", heading).casefold()))


def listed(table: Table) -> str:
    return ", ".join(map(show, filter(None, table.header[:30]))) + (", ..." if len(table.header) > 30 else "")


def read_table(path: PathLike, knows: Knows) -> Table:
    """A table all of whose columns are used."""
    grid = best_grid(file_grids(path, knows), knows)
    grid.require_calculated()
    table = as_table(grid, knows)
    table.note_title()
    return table


def file_grids(path: Source, knows: Knows) -> list[Grid]:
    if isinstance(path, InMemory):
        return [frame_grid(path)]
    source, data, notes = source_name(path), read_bytes(path), list[str]()
    return (
        sheet_grids(data, source)
        if is_workbook(data)
        else [text_grid(decode(data, source, notes), source, knows, notes)]
    )


def frame_grid(table: InMemory) -> Grid:
    """Its rows are numbered from 0, as `iloc` does."""
    if not (rows := list(_filled(frame_rows(table), first=-1))):
        raise InputError(f"{table.name}: is empty")
    return Grid(table.name, rows)


def sheet_grids(data: bytes, source: str) -> list[Grid]:
    """The sheets of a workbook that hold anything."""
    grids = []
    for sheet in sheets(data, source):
        if rows := list(_filled(sheet.rows)):
            hidden = [row.number for row in rows if row.number in sheet.layout.hidden_rows]
            grids.append(Grid(source, rows, "", _about_hidden(hidden), sheet.layout.hidden_columns, sheet.name))
    if not grids:
        raise InputError(f"{source}: is empty")
    return grids


def _about_hidden(rows: list[int]) -> list[str]:
    numbers = ", ".join(map(str, rows[:10])) + (", ..." if len(rows) > 10 else "")
    which = f"row {numbers} is" if len(rows) == 1 else f"rows {numbers} are"
    return [f"{which} hidden or filtered out, and read all the same; delete a row to leave it out"] * bool(rows)


def best_grid(grids: Sequence[Grid], knows: Knows) -> Grid:
    """The first with such headings. It gets a note on the others."""
    grid = max(grids, key=lambda grid: likelihood(grid, knows))
    grid.notes += unread_sheets(grid, [other for other in grids if other is not grid])
    return grid


def likelihood(grid: Grid, knows: Knows) -> int:
    return min(_known_headings(grid.rows, knows), 3)


def unread_sheets(grid: Grid, others: Sequence[Grid]) -> list[str]:
    names = ", ".join(show(other.sheet) for other in others[:10])
    return [f"the sheet {show(grid.sheet)} was read, and not {names}"] * bool(others)


def text_grid(text: str, source: str, knows: Knows, notes: list[str]) -> Grid:
    limits.require_at_most(text.count("\n"), limits.LINES, "lines", source)
    if declared := _DECLARED_SEPARATOR.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda separator: _fit(text[:1_000_000], separator, knows))
    limits.require_at_most(text.count(separator), limits.TABLE_CELLS, "cells", source)
    try:
        rows = list(_filled(_records(text, separator, source)))
    except InputError:
        # Spaces after a quoted cell are harmless, though not valid.
        tightened = re.sub(f'" +(?={re.escape(separator)}|\n|$)', '"', text)
        rows = list(_filled(_records(tightened, separator, source)))
    return Grid(source, rows, separator, notes)


def _records(text: str, separator: str, source: str) -> Iterator[list[str]]:
    """Strict, since a quote that never closes would swallow the rows below it."""
    number = 1
    try:
        for record in csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True):
            yield record
            number += 1
    except (csv.Error, ValueError) as error:
        raise InputError(
            f"{source}: row {number}: not valid CSV ({error}); is a quote left open, or one inside a cell not doubled?"
        ) from None


def _filled(records: Iterable[Sequence[str]], first: int = 1) -> Iterator[Row]:
    for number, record in enumerate(records, first):
        cells = [_trimmed(cell) for cell in record]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Row(number, cells, len(record))


def _trimmed(cell: str) -> str:
    if isinstance(cell, Stored | Uncalculated):
        return cell
    trimmed = cell.strip().strip("\u200b\ufeff")
    if trimmed.startswith('="') and trimmed.endswith('"'):
        return trimmed[2:-1]  # how exporters keep a spreadsheet from dropping leading zeros
    return trimmed


def _fit(text: str, separator: str, knows: Knows) -> tuple[int, int]:
    """How many known headings the separator yields, and how many rows of one width."""
    try:
        records = list(islice(filter(any, csv.reader(io.StringIO(text), delimiter=separator)), TOP_ROWS))
    except csv.Error:
        return 0, 0
    widths = Counter(len(record) for record in records if len(record) > 1)
    return _known_headings(list(_filled(records)), knows), max(widths.values(), default=0)


def _known_headings(rows: list[Row], knows: Knows) -> int:
    return max((_headings_in(row, knows) for row in rows[:TOP_ROWS]), default=0)


def _headings_in(row: Row, knows: Knows) -> int:
    return sum(map(knows, set(row.cells)))


def as_table(grid: Grid, knows: Knows) -> Table:
    if not grid.rows:
        raise InputError(f"{grid.source}: is empty")
    top = grid.rows[:TOP_ROWS]
    widest = max(len(row.cells) for row in top)
    start = max(range(len(top)), key=lambda k: (_headings_in(top[k], knows), 2 * len(set(top[k].cells)) > widest))
    head, rows = top[start], grid.rows[start + 1 :]
    for row in rows if grid.separator else ():
        if len(row.cells) > len(head.cells) and row.width > head.width:
            fix = "put quotes round cells with commas, or " if grid.separator == "," else ""
            raise InputError(
                f"{grid.source}: row {row.number}: has {len(row.cells)} cells, but the header in row "
                f"{head.number} has {len(head.cells)}; {fix}give each column a heading"
            )
    width = max(len(row.cells) for row in (head, *rows))
    limits.require_at_most(width * len(rows), limits.TABLE_CELLS, "cells", grid.source)
    head, *rows = (row._replace(cells=row.cells + [""] * (width - len(row.cells))) for row in (head, *rows))
    if not grid.separator:
        _drop_merged_columns([head, *rows])
    return Table(grid.source, head.cells, rows, grid.separator, list(grid.notes), grid.hidden_columns, top[:start])


def _drop_merged_columns(rows: list[Row]) -> None:
    """A column that was merged with the one before it from top to bottom only makes that one wider."""
    for index in reversed(range(1, len(rows[0].cells))):
        if all(row.cells[index] in ("", row.cells[index - 1]) for row in rows) and rows[0].cells[index]:
            for row in rows:
                row.cells[index] = ""
