"""Distances as a square or a triangle: with ids along its edges, numbered, or bare and in the stops' order."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from twovrp_cli.formats.document.values import folding
from twovrp_cli.formats.tables.cells.numbers import is_amount, numbering
from twovrp_cli.formats.tables.distances.entries import Entries, is_entry, positions
from twovrp_cli.formats.tables.grid import Grid, Row
from twovrp_cli.formats.tables.roles.looks import most
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.metrics import Floats

_TOP = 20  # rows, among which the header is


class _Square(NamedTuple):
    """Either edge may be without labels."""

    top: list[str]
    side: list[str]
    rows: list[Row]  # to the right of the side's labels


def read_square(grid: Grid, stops: Sequence[str], table_rows: int, warnings: list[str]) -> tuple[Floats, list[int]]:
    """The distances in the order of the stops, and the column that each stop has in the file.

    Without ids it may also have a row for each of the `table_rows`, where several orders share a place.
    """
    top, side, rows = _taken_apart(grid, stops)
    if len(rows) == table_rows > len(stops) and (numbering(top or side) is not None or not (top or side)):
        stops = stops if {*stops} <= {*(top or side)} else [str(number + 1) for number in range(table_rows)]
    if not (top or side) and len(rows) != len(stops):
        raise InputError(
            f"{grid.source}: has {len(rows)} rows for {len(stops)} stops; it needs a row for each stop, "
            "in their order or below a header with their ids"
        )
    if not side and top and len(rows) != len(top):
        raise InputError(f"{grid.source}: has {len(rows)} rows for {len(top)} columns, and no column of ids")
    in_order = list(range(len(stops)))
    columns = positions(grid, "column", top, stops, warnings) if top else in_order
    origins = positions(grid, "row", side, stops, warnings) if side else columns
    if not top and (origins != in_order or len(rows) != len(stops)):
        raise InputError(f"{grid.source}: its rows are not in the order of the stops, so it needs a header of ids")
    rows = [rows[origin] for origin in origins]
    _check_widths(grid, rows, len(top) or len(stops), has_labels=bool(top))
    return _matrix(grid, rows, columns, stops, warnings), columns


def _matrix(grid: Grid, rows: list[Row], columns: list[int], stops: Sequence[str], warnings: list[str]) -> Floats:
    entries = Entries(grid, [cell for row in rows for cell in row.cells])
    matrix, width = np.zeros((len(stops), len(stops))), max(columns) + 1
    for origin, row in enumerate(rows):
        cells = row.cells + [""] * (width - len(row.cells))
        cells[columns[origin]] = "0"
        matrix[origin] = entries.quickly([cells[column] for column in columns])
        for destination in np.flatnonzero(~(matrix[origin] >= 0)).tolist():
            try:
                matrix[origin, destination] = entries(cells[columns[destination]])
            except ValueError as error:
                place = f"row {row.number} (from {show(stops[origin])} to {show(stops[destination])})"
                raise InputError(f"{grid.source}: {place}: {error}; for a missing road leave the cell empty") from None
    warnings += filter(None, [entries.numerals.guess])
    return matrix


def own_places(grid: Grid) -> Sequence[str | int] | None:
    """The ids in a table that stands alone, or numbers from 1. None if it is no table of distances."""
    top, side, rows = _taken_apart(grid, ())
    names, body = side or top, [row.cells for row in rows]
    if len(body) < 2 or {*(top or names)} != {*(side or names)}:
        return None
    diagonal = {"0" if _is_zero(row.cell(k)) else row.cell(k) for k, row in enumerate(rows)}
    is_square = len(body) - 1 <= max(map(len, body)) <= len(body) == len(set(names) or body)
    if is_square and len(diagonal) == 1 and any(body) and all(is_entry(cell) for cells in body[:3] for cell in cells):
        return list(map(str, names)) or range(1, len(body) + 1)
    return None


def _taken_apart(grid: Grid, stops: Sequence[str]) -> _Square:
    """Labels are told from distances by the table's shape, so those of other stops are never read as distances."""
    fold, rows = folding(stops), grid.rows
    names = set(map(fold, stops))
    below_titles = range(len(rows) - len(_without_titles(rows)), min(_TOP, len(rows) - 1))
    figures = next((k for k in below_titles if most(map(is_entry, rows[k].cells))), _TOP)
    start = next((k for k in below_titles if k <= figures and _is_header(grid, k, names, fold)), None)
    body = rows[start + 1 :] if start is not None else rows if len(rows) <= len(stops) else _without_titles(rows)
    head = [] if start is None else rows[start].cells
    labels, is_wider = {*map(fold, head), *names} - {""}, max(len(head), *(len(r.cells) for r in body)) > len(body)

    def is_side(index: int) -> bool:
        cells, corner = [row.cell(index) for row in body], "".join(head[index : index + 1])
        is_named = fold(cells[0]) in names and not is_entry(cells[0])
        has_room = is_wider or is_named or bool(head and not is_amount(corner) and fold(corner) not in names)
        are_ids = not head or most(fold(cell) in labels for cell in cells) or numbering(cells) is not None
        return 2 * len(set(cells)) > len(cells) and (
            not most(map(is_entry, cells)) or (has_room and are_ids and all(cells))
        )

    if not (sides := list(filter(is_side, range(min(_TOP, max(1, len(head) - len(body))))))):
        return _Square(head, [], body if head or (len(body) == len(stops) and _is_lower(body)) else _squared(body))
    edge = max(sides, key=lambda index: sum(fold(row.cell(index)) in labels for row in body))
    has_corner = start is None or not (len(head) == len(body) and max(row.width for row in body) > rows[start].width)
    rest = [Row(row.number, row.cells[edge + 1 :], row.width - edge - 1) for row in body]
    return _Square(head[edge + has_corner :], [row.cell(edge) for row in body], rest)


def _is_lower(rows: list[Row]) -> bool:
    return [len(row.cells) for row in rows] == list(range(1, len(rows) + 1))


def _is_header(grid: Grid, position: int, names: set[str], fold: Callable[[str], str]) -> bool:
    head, body = grid.rows[position], grid.rows[position + 1 :]
    cells, side = head.cells, {fold(row.cells[0]) for row in body}
    hits, is_text = len(names.intersection(map(fold, cells))), not all(map(is_entry, cells[1:]))
    if (2 * hits > len(names) > 0 and len(body) >= len(names)) or (
        len(set(cells)) >= len(body) > 1 and not most(map(is_entry, cells[1:]))
    ):
        return True
    if len(cells) == len(body) and (head.width == len(body) or not grid.separator):  # it has no corner
        widest = max(len(row.cells) for row in body)
        return len(set(cells)) == len(cells) > 1 and (widest == len(body) or side == set(map(fold, cells)))
    is_counted = None not in (numbering(cells[1:]), numbering([row.cells[0] for row in body]))
    if len(cells) != len(body) + 1 or not (is_counted or most(fold(cell) in side for cell in cells[1:])):
        return False
    # A symmetric table without labels has equal edges too, but its corner is a cell of its diagonal.
    diagonal, are_ids = (
        [row.cell(k) for k, row in enumerate(body, 1)],
        hits == len(body) and fold(cells[0]) not in names,
    )
    if not cells[0]:
        is_one_way = len(body) > 1 and body[0].cell(2) != body[1].cell(1) and cells[1:] == [r.cells[0] for r in body]
        return any(diagonal) or is_text or is_one_way or are_ids or (is_counted and len(names) != len(cells))
    if cells[0] in diagonal or (_is_zero(cells[0]) and all(map(_is_zero, diagonal))):
        return is_text or (are_ids and hits > 3 and not is_counted)
    return not is_entry(cells[0]) or len(set(diagonal)) == 1


def _is_zero(cell: str) -> bool:
    return re.fullmatch(r"-|0(?:[.,]0*)?(?:e[-+]?0+)?", cell, re.I) is not None


def _without_titles(rows: list[Row]) -> list[Row]:
    """A lone number above rows that are longer by more than one is their count."""
    titles = 0
    while titles < min(_TOP, len(rows) - 1) and len(set(rows[titles].cells)) == 1:
        cells, below = rows[titles].cells, rows[titles + 1].cells
        if is_entry(cells[0]) and (len(cells) > 1 or rows[titles].width > 1 or len(below) <= 2):
            break
        titles += 1
    return rows[titles:]


def _squared(rows: list[Row]) -> list[Row]:
    """A triangle as a square with an empty half. Without a diagonal it is one row short."""
    lengths, count = [len(row.cells) for row in rows], len(rows)
    cells = [row.cells for row in rows]
    if count < 2:
        return rows
    if _is_lower(rows):
        cells = cells if all(_is_zero(row[-1]) for row in cells) else [[], *cells]
    elif lengths == list(range(count, 0, -1)) and rows[-1].width == 1:
        gap = not all(_is_zero(row[0]) for row in cells)
        cells = [[""] * (k + gap) + row for k, row in enumerate(cells)] + [[]] * gap
    elif set(lengths) == {count + 1} and not any(any(row[: k + 1]) for k, row in enumerate(cells)):
        cells = [*cells, []]
    else:
        return rows
    return [Row(rows[min(k, count - 1)].number, row, len(cells)) for k, row in enumerate(cells)]


def _check_widths(grid: Grid, rows: list[Row], width: int, has_labels: bool) -> None:
    widths = [row.width for row in rows]
    is_triangle = len(rows) > 2 and all(a + 1 == b for a, b in pairwise(sorted(widths)))
    if has_labels and is_triangle and min(rows).width == max(widths):
        raise InputError(f"{grid.source}: its rows get shorter; fill the left of the triangle with empty cells")
    for row in rows:
        # A workbook does not store the empty cells at the end of a row, nor does a triangle.
        if len(row.cells) > width or (row.width < width and grid.separator and not is_triangle):
            count = len(row.cells) if len(row.cells) > width else row.width
            raise InputError(f"{grid.source}: row {row.number}: has {count} cells, and needs {width}")
