"""Which row is the header, and which rows below it are no data: units, captions, a repeated header, and sums."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, repeat, zip_longest
from math import isclose
from statistics import median_high

from twovrp_cli.formats import limits
from twovrp_cli.formats.tables.cells import moments, points
from twovrp_cli.formats.tables.cells.numbers import Numerals, is_amount, split_unit
from twovrp_cli.formats.tables.grid import TOP_ROWS, Grid, Row
from twovrp_cli.formats.tables.grid.files import Knows
from twovrp_cli.formats.tables.layout import Table, is_blank
from twovrp_cli.formats.tables.roles.addresses import is_street_heading
from twovrp_cli.formats.tables.roles.table import AXES, LOADS, PAIRS
from twovrp_cli.formats.tables.roles.words import concepts, concepts_of, is_only, plain, words
from twovrp_cli.model.errors import InputError

_TOTAL = re.compile(r"(?:grand total|total(?:s|es| general| geral)?|totais|totaux|suma?|soma|summe|gesamt):?", re.I)
_SUBTOTAL = re.compile(r"(?:sub-? ?totals?|zwischensumme|sous-total)\b.*|.* total:?", re.I)
_SURE = 3  # so many roles in one row are no coincidence
_AXES, _HALVES = {"lat", "lon", "x", "y"}, {"lat", "lon", "x", "y", "from", "until", "earliest", "latest"}
_ABOUT_UNITS = ("unit", "units", "text", "in")


def has_places(cells: Sequence[str], knows: Knows) -> bool:
    roles = set(map(knows, cells))
    return any(roles.issuperset(pair) for pair in PAIRS)


def holds_streets(heading: str, knows: Knows) -> bool:
    return is_street_heading(heading) or knows(heading) in ("address", "street")


def find_header(grid: Grid, knows: Knows) -> tuple[int, bool]:
    """The position of the first row of the table, and whether that is a header. A row of data is never one."""
    top = grid.rows[:TOP_ROWS]
    width = median_high(len(row.cells) for row in top)
    roles = [len({role for cell in set(row.cells) if (role := knows(cell))}) for row in top]
    figures = [sum(_is_figure(cell) and not knows(cell) for cell in row.cells[:100]) for row in top]
    wide = [2 * len(set(row.cells) - {""}) > width or (figures[k] > 1) for k, row in enumerate(top)]
    placed = [k for k, row in enumerate(top) if has_places(row.cells, knows) and (wide[k] or roles[k] > 1)]
    if placed:
        return max(placed, key=lambda k: (roles[k], wide[k])), True
    start = max(range(len(top)), key=lambda k: (wide[k] or roles[k] > 1, roles[k] - 2 * figures[k], wide[k]))
    if figures[start] and roles[start] < 2:
        return wide.index(True) if any(wide) else 0, False
    # Below headings that are not known, a cell such as `Van` does not make its row the header.
    while start and roles[start] < _SURE and not figures[start - 1] and _is_full(top[start - 1], top[start]):
        start -= 1
    return start, True


def _is_figure(cell: str) -> bool:
    return cell[:1] in "0123456789+-(" and (is_amount(cell) or points.is_point(cell) or bool(moments.kind_of(cell)))


def _is_full(row: Row, below: Row) -> bool:
    return len(set(row.cells) - {""}) >= len(below.cells) > 1


def as_table(grid: Grid, knows: Knows, needs_header: bool = True) -> Table:
    """With all the rows below its header."""
    if not grid.rows:
        raise InputError(f"{grid.source}: is empty")
    start, has_header = (0, True) if grid.roles else find_header(grid, knows)
    has_header = has_header or needs_header
    head, rows = grid.rows[start], grid.rows[start + has_header :]
    for row in rows:
        if grid.separator and len(row.cells) > len(head.cells) and row.width > head.width:
            fix = "put quotes round cells with commas, or " if grid.separator == "," else ""
            raise InputError(
                f"{grid.source}: row {row.number}: has {len(row.cells)} cells, but row {head.number} at the top has "
                f"{len(head.cells)}; {fix}give each column a heading"
            )
    width = max(len(row.cells) for row in (head, *rows))
    limits.require_at_most(width * len(rows), limits.TABLE_CELLS, "cells", grid.source)
    head, *rows = (row._replace(cells=row.cells + [""] * (width - len(row.cells))) for row in (head, *rows))
    if grid.sheet and has_header:
        _drop_merged_columns([head, *rows])
    header = head.cells if has_header else [str(index + 1) for index in range(width)]
    return Table(grid, header, rows, grid.rows[:start], has_header)


def _drop_merged_columns(rows: list[Row]) -> None:
    """A column that was merged with the one before it from top to bottom only makes that one wider."""
    for index in reversed(range(1, len(rows[0].cells))):
        if all(row.cells[index] in ("", row.cells[index - 1]) for row in rows) and rows[0].cells[index]:
            for row in rows:
                row.cells[index] = ""


def lay_out(grid: Grid, knows: Knows) -> Table:
    """With only the rows that are data. `knows` gives the role of a heading."""
    table = as_table(grid, knows, needs_header=False)
    if table.has_header and not grid.roles:
        table = _with_whole_header(table, knows)
        _require_no_data_above(table, knows)
        for find in (_headings, _sums):
            found = dict(find(table, knows))
            rows = [row for row in table.rows if row.number not in found]
            table = replace(table, rows=rows, skipped={**table.skipped, **found})
    return table


def _with_whole_header(table: Table, knows: Knows) -> Table:
    """A header may take two rows, of which the lower gives units or tells apart the columns that share a heading."""
    upper = table.above[-1].cells if table.above else []
    if table.rows and _is_second_header(table.rows[0].cells, table.header):
        table = replace(table, rows=table.rows[1:], skipped={table.rows[0].number: "part of the header"})
        upper, lower = table.header, table.grid.rows[len(table.above) + 1].cells
    elif len(set(filter(knows, upper))) > 1 and _is_second_header(table.header, upper):
        table, lower = replace(table, above=table.above[:-1]), table.header
    else:
        return table
    header, units, shared = [], [], ""
    for _, above, below in zip(table.header, chain(upper, repeat("")), chain(lower, repeat("")), strict=False):
        shared, said = above or shared, concepts(below)
        is_half = said & _HALVES and below != above
        own = below if said & _AXES and not concepts(shared) & {"origin", "destination"} else f"{shared} {below}"
        header.append(own if is_half else above)
        units.append(below if is_only(below, "unit") else "")
    return replace(table, header=header, units=units)


def _is_second_header(cells: list[str], upper: Sequence[str]) -> bool:
    own = [cell for cell, above in zip_longest(cells, upper, fillvalue="") if not is_blank(cell) and cell != above]
    said = (word for cell in own for word in words(cell) if word not in _ABOUT_UNITS)
    if any(map(str.isdigit, own)) or not all(concepts_of(word) & {"unit", *_HALVES} for word in said):
        return False
    if len(own) < sum(not is_blank(cell) for cell in cells):
        return bool(own)  # some cells are merged with those above, or all repeat them
    return is_blank(cells[0]) or cells[0].casefold() in _ABOUT_UNITS or len(own) > 2


def _columns_of(table: Table, knows: Knows, roles: Sequence[str]) -> list[int]:
    return [index for index, heading in enumerate(table.header) if knows(heading) in roles]


def _numbers(cells: Sequence[str], table: Table) -> list[float]:
    """Empty cells count as 0. There are none if any cell is no number."""
    number = Numerals(cells, table.grid.separator)
    with suppress(ValueError):
        return [0 if is_blank(cell) else number(split_unit(cell)[0]) for cell in cells]
    return []


def _require_no_data_above(table: Table, knows: Knows) -> None:
    """Sorting a sheet can carry its header down among the rows."""
    axes = _columns_of(table, knows, AXES)
    if len(axes) < 2:
        return
    for row in table.above:
        if all(_is_among(row.cell(index), table.cells(index), table) for index in axes):
            raise InputError(
                f"{table.source}: row {row.number} has coordinates, but stands above the header; move it below"
            )


def _is_among(cell: str, cells: Sequence[str], table: Table) -> bool:
    own, *others = _numbers([cell, *filter(is_amount, cells)], table) or [0]
    return bool(cell and others) and abs(own - others[0]) <= 3 * (max(others) - min(others)) + 1


def _headings(table: Table, knows: Knows) -> Iterator[tuple[int, str]]:
    for row in table.rows:
        filled = list(filter(None, row.cells))
        if row.cells == table.header:
            yield row.number, "the header again"
        elif len(filled) > 2 and len(set(filled)) == 1 and any(map(str.isalpha, filled[0])):
            yield row.number, "a caption"
        elif len(filled) > 1 and all(re.fullmatch("[-=_:]{2,}", cell) for cell in filled):
            yield row.number, "a line"


def _sums(table: Table, knows: Knows) -> Iterator[tuple[int, str]]:
    axes = _columns_of(table, knows, AXES)
    streets = [index for index, heading in enumerate(table.header) if holds_streets(heading, knows)]

    def has_place(row: Row) -> bool:
        texts = (cell for index in streets if any(map(str.isalpha, cell := row.cells[index])) and not is_blank(cell))
        has_address = any(not (_TOTAL.fullmatch(cell) or _SUBTOTAL.fullmatch(cell)) for cell in texts)
        return has_address or any(row.cells[index] for index in axes)

    placeless = [row for row in table.rows if (axes or streets) and not has_place(row)]
    subtotals = [row for row in placeless if _SUBTOTAL.fullmatch(next(filter(None, row.cells), ""))]
    # Without subtotals, a lone name is more likely a stop that nobody has found on the map yet.
    yield from ((row.number, "a caption") for row in placeless if subtotals and sum(map(bool, row.cells)) == 1)
    yield from ((row.number, "a subtotal") for row in subtotals)
    if len(table.rows) > 1 and any(_TOTAL.fullmatch(plain(cell)) for cell in table.rows[-1].cells):
        last = table.rows[-1]
        # A stop at a Total filling station has coordinates of its own, and a load that is no sum.
        summed = (_numbers(table.cells(index), table) for index in axes or _columns_of(table, knows, LOADS))
        is_sum = any(cells and cells[-1] and isclose(2 * cells[-1], sum(cells), rel_tol=1e-6) for cells in summed)
        if is_sum or last in placeless or not (axes or knows("demand")):
            yield last.number, "the totals"
