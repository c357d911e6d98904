"""The rows of a CSV file or a workbook, as people save them."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from twovrp_cli.formats import limits
from twovrp_cli.formats.files import PathLike, read_bytes, source_name
from twovrp_cli.formats.numerals import Numerals, Stored
from twovrp_cli.formats.text import decode
from twovrp_cli.formats.validation import show
from twovrp_cli.formats.workbook import is_workbook, sheets
from twovrp_cli.model.errors import InputError

# Whether a cell is a heading that the caller is looking for.
Knows = Callable[[str], bool]

_SEPARATORS = "\t;|,"
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?\n', re.I)
# The header is among so many rows at the top.
_TOP = 50


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it
    cells: list[str]
    width: int  # how many cells were written, with the empty ones at its end


@dataclass
class Grid:
    """The rows that hold anything, with their cells trimmed, and without empty cells at their ends."""

    source: str
    rows: list[Row]
    separator: str = ""
    notes: list[str] = field(default_factory=list)


@dataclass
class Table:
    """A header, and rows with a cell for each of its columns."""

    source: str
    header: list[str]
    rows: list[Row]
    separator: str
    notes: list[str]

    def column(self, index: int) -> list[str]:
        return [row.cells[index] for row in self.rows]

    def numerals(self, columns: Iterable[int]) -> Numerals:
        """A reader of the numbers in these columns, which together show what the decimal mark is."""
        return Numerals([cell for index in columns for cell in self.column(index)], self.separator, self.notes)

    def error(self, row: Row, column: int, cause: str) -> InputError:
        return InputError(f"{self.source}: row {row.number}, column {show(self.header[column])}: {cause}")


def heading_key(heading: str) -> str:
    """A heading without its letter case, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", heading).casefold()))


def read_table(path: PathLike, knows: Knows = lambda cell: False) -> Table:
    return as_table(read_grid(path, knows), knows)


def read_grid(path: PathLike, knows: Knows) -> Grid:
    source, data = source_name(path), read_bytes(path)
    if is_workbook(data):
        return workbook_grid(data, source, knows)
    notes: list[str] = []
    return text_grid(decode(data, source, notes), source, knows, notes)


def workbook_grid(data: bytes, source: str, knows: Knows) -> Grid:
    filled = {name: rows for name, cells in sheets(data, source) if (rows := list(_filled(cells)))}
    if not filled:
        raise InputError(f"{source}: is empty")
    name = max(filled, key=lambda name: min(_known_headings(filled[name], knows), 3))
    notes = [f"only the sheet {show(name)} was read"] if len(filled) > 1 else []
    return Grid(source, filled[name], notes=notes)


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


def _filled(records: Iterable[Sequence[str]]) -> Iterator[Row]:
    for number, record in enumerate(records, 1):
        cells = [_trimmed(cell) for cell in record]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Row(number, cells, len(record))


def _trimmed(cell: str) -> str:
    if isinstance(cell, Stored):
        return cell
    trimmed = cell.strip().strip("\u200b\ufeff")
    if trimmed.startswith('="') and trimmed.endswith('"'):
        return trimmed[2:-1]  # how exporters keep a spreadsheet from dropping leading zeros
    return trimmed


def _fit(text: str, separator: str, knows: Knows) -> tuple[int, int]:
    """How many known headings the separator yields, and how many rows of one width."""
    try:
        records = list(islice(filter(any, csv.reader(io.StringIO(text), delimiter=separator)), _TOP))
    except csv.Error:
        return 0, 0
    widths = Counter(len(record) for record in records if len(record) > 1)
    return _known_headings(list(_filled(records)), knows), max(widths.values(), default=0)


def _known_headings(rows: list[Row], knows: Knows) -> int:
    return max((sum(map(knows, row.cells)) for row in rows[:_TOP]), default=0)


def as_table(grid: Grid, knows: Knows) -> Table:
    if not grid.rows:
        raise InputError(f"{grid.source}: is empty")
    top = grid.rows[:_TOP]
    widest = max(len(row.cells) for row in top)
    start = max(range(len(top)), key=lambda k: (sum(map(knows, top[k].cells)), 2 * len(top[k].cells) > widest))
    header = grid.rows[start].cells
    notes = grid.notes + ([f"the header is row {top[start].number}; what is above it was not read"] if start else [])
    rows = grid.rows[start + 1 :]
    limits.require_at_most(len(header) * len(rows), limits.TABLE_CELLS, "cells", grid.source)
    for row in rows:
        if len(row.cells) > len(header):
            fix = "put quotes round cells with commas, or " if grid.separator == "," else ""
            raise InputError(
                f"{grid.source}: row {row.number}: has {len(row.cells)} cells, but the header in row "
                f"{top[start].number} has {len(header)}; {fix}give each column a heading"
            )
    padded = [row._replace(cells=row.cells + [""] * (len(header) - len(row.cells))) for row in rows]
    return Table(grid.source, header, padded, grid.separator, notes)
