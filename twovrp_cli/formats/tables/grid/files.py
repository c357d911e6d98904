"""The grids in a file of any kind, and in CSV."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice

from twovrp_cli.formats import limits
from twovrp_cli.formats.files import InMemory, Source, read_bytes, source_name
from twovrp_cli.formats.tables.grid import TOP_ROWS, Grid, filled_rows, maps
from twovrp_cli.formats.tables.grid.frames import frame_grid
from twovrp_cli.formats.tables.grid.workbook import is_archive, sheet_grids
from twovrp_cli.formats.text import decode
from twovrp_cli.model.errors import InputError

# What a cell would mean as a heading. It is false for one that the caller is not looking for.
Knows = Callable[[str], object]

_SEPARATORS = "\t;|,"
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?\n', re.I)
_SAMPLE = 1_000_000  # characters, which show the separator


def file_content(path: Source, warnings: list[str]) -> list[Grid] | str:
    """Its grids, or else its text, which may be CSV or any other format."""
    if isinstance(path, InMemory):
        return [frame_grid(path)]
    file, data = source_name(path), read_bytes(path)
    if is_archive(data):
        kml = maps.kml_in_archive(data)
        if kml is None:
            return sheet_grids(data, file)
        data = kml
    text = decode(data, file, warnings)
    return [grid] if (grid := maps.map_grid(text, file)) else text


def file_grids(path: Source, knows: Knows) -> list[Grid]:
    content = file_content(path, warnings := list[str]())
    return [text_grid(content, source_name(path), knows, warnings)] if isinstance(content, str) else content


def text_grid(
    text: str, file: str, knows: Knows, warnings: list[str], may_be_long: Callable[[Grid], object] | None = None
) -> Grid:
    """`may_be_long` is shown the first rows of a very long file, which is otherwise refused unread."""
    limits.require_at_most(text.count("\n"), limits.LINES, "lines", file)
    if declared := _DECLARED_SEPARATOR.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda separator: _fit(text[:_SAMPLE], separator, knows))
    limits.require_at_most(text.count(separator), limits.TABLE_CELLS, "cells", file)
    rows = filled_rows(_records(text, separator, file))
    grid = Grid(file, list(islice(rows, limits.TABLE_ROWS + 1)), separator, warnings=tuple(warnings))
    if len(grid.rows) > limits.TABLE_ROWS and not (may_be_long and may_be_long(grid)):
        raise InputError(
            f"{file}: has more rows than the limit of {limits.TABLE_ROWS:,}, and an instance has at most "
            f"{limits.LOCATIONS:,} locations"
        )
    grid.rows.extend(rows)
    return grid


def _records(text: str, separator: str, file: str) -> Iterator[list[str]]:
    """Strict, since a quote that never closes would swallow the rows below it."""
    mark = re.escape(separator)
    # Spaces after a quoted cell are harmless, though not valid.
    text = re.sub(f'((?:^|{mark}) *"(?:[^"]|"")*+") *', r"\1", text, flags=re.M) if '" ' in text else text
    lines, number = (line[0] for line in re.finditer(".*\n|.+", text)), 1
    try:
        for record in csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True):
            yield record
            number += 1
    except (csv.Error, ValueError) as error:
        raise InputError(
            f"{file}: row {number}: not valid CSV ({error}); is a quote left open, or one inside a cell not doubled?"
        ) from None


def _fit(text: str, separator: str, knows: Knows) -> tuple[int, int]:
    """How many known headings the separator yields, and how many rows of one width."""
    try:
        rows = list(islice(filled_rows(csv.reader(re.findall(".*\n|.+", text), delimiter=separator)), TOP_ROWS))
    except csv.Error:
        return 0, 0
    widths = Counter(row.width for row in rows if row.width > 1)
    known = (sum(bool(knows(cell)) for cell in set(row.cells)) for row in rows)
    return max(known, default=0), max(widths.values(), default=0)
