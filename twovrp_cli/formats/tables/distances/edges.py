"""Tells the labels along the edges of a square or a triangle from its distances.

The table's shape decides, and not only the stops' ids, so that the labels of other stops are never read as distances.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from twovrp_cli.formats.document.values import folding
from twovrp_cli.formats.tables.cells.numbers import is_amount, numbering
from twovrp_cli.formats.tables.distances.entries import is_entry
from twovrp_cli.formats.tables.grid import Grid, Row
from twovrp_cli.formats.tables.roles.looks import most

_TOP = 20  # rows among which the header is, and columns among which the side is


class Square(NamedTuple):
    """Either edge may be without labels."""

    top: list[str]
    side: list[str]
    rows: list[Row]  # to the right of the side's labels


class _Stops:
    def __init__(self, ids: Sequence[str]) -> None:
        self.fold, self.count = folding(ids), len(ids)
        self.ids = set(map(self.fold, ids))

    def __contains__(self, cell: str) -> bool:
        return self.fold(cell) in self.ids

    def count_among(self, cells: Sequence[str]) -> int:
        return len(self.ids.intersection(map(self.fold, cells)))


def take_apart(grid: Grid, ids: Sequence[str]) -> Square:
    """`ids` are those of the stops, where there is a table of them."""
    stops, rows = _Stops(ids), grid.rows
    if (start := _header_position(grid, stops)) is not None:
        head, body = rows[start].cells, rows[start + 1 :]
    else:
        head, body = [], rows if len(rows) <= stops.count else _without_titles(rows)
    labels = {*map(stops.fold, head), *stops.ids} - {""}
    leading = range(min(_TOP, max(1, len(head) - len(body))))
    if not (sides := [index for index in leading if _is_side(index, head, body, labels, stops)]):
        return Square(head, [], body if head or (len(body) == stops.count and _is_lower(body)) else _squared(body))
    edge = max(sides, key=lambda index: sum(stops.fold(row.cell(index)) in labels for row in body))
    has_corner = start is None or not (len(head) == len(body) and max(row.width for row in body) > rows[start].width)
    rest = [Row(row.number, row.cells[edge + 1 :], row.width - edge - 1) for row in body]
    return Square(head[edge + has_corner :], [row.cell(edge) for row in body], rest)


def _is_side(index: int, head: list[str], body: list[Row], labels: set[str], stops: _Stops) -> bool:
    """Text is, and numbers are only if the distances leave a column to spare."""
    cells, corner = [row.cell(index) for row in body], "".join(head[index : index + 1])
    if 2 * len(set(cells)) <= len(cells):
        return False
    has_room = (
        max(len(head), *(len(row.cells) for row in body)) > len(body)
        or (cells[0] in stops and not is_entry(cells[0]))
        or (bool(head) and not is_amount(corner) and corner not in stops)
        # The rows of a triangle end in the same diagonal, unless the labels stand in for it.
        or (len(body) == stops.count > 2 and _is_lower(body) and len({row.cells[-1] for row in body}) > 2)
    )
    are_ids = not head or most(stops.fold(cell) in labels for cell in cells) or numbering(cells) is not None
    return not most(map(is_entry, cells)) or (has_room and are_ids and all(cells))


def _header_position(grid: Grid, stops: _Stops) -> int | None:
    """It is below the titles, and not below the first row of numbers."""
    rows = grid.rows
    for position in range(len(rows) - len(_without_titles(rows)), min(_TOP, len(rows) - 1)):
        if _is_header(rows[position], rows[position + 1 :], stops, is_workbook=not grid.separator):
            return position
        if most(map(is_entry, rows[position].cells)):
            break
    return None


def _is_header(head: Row, body: list[Row], stops: _Stops, is_workbook: bool) -> bool:
    cells, side = head.cells, {stops.fold(row.cells[0]) for row in body}
    names_the_stops = 2 * stops.count_among(cells) > len(stops.ids) > 0 and len(body) >= len(stops.ids)
    if names_the_stops or (len(set(cells)) >= len(body) > 1 and not most(map(is_entry, cells[1:]))):
        return True
    if len(cells) == len(body) and (head.width == len(body) or is_workbook):  # it has no corner
        widest = max(len(row.cells) for row in body)
        return len(set(cells)) == len(cells) > 1 and (widest == len(body) or side == set(map(stops.fold, cells)))
    is_counted = None not in (numbering(cells[1:]), numbering([row.cells[0] for row in body]))
    has_equal_edges = is_counted or most(stops.fold(cell) in side for cell in cells[1:])
    return len(cells) == len(body) + 1 and has_equal_edges and _has_corner(cells, body, stops, is_counted)


def _has_corner(cells: list[str], body: list[Row], stops: _Stops, is_counted: bool) -> bool:
    """A symmetric table without labels has equal edges too, but its first cell is one of its diagonal."""
    corner, diagonal = cells[0], [row.cell(k) for k, row in enumerate(body, 1)]
    is_text = not all(map(is_entry, cells[1:]))
    are_ids = stops.count_among(cells) == len(body) and corner not in stops
    if not corner:
        is_one_way = len(body) > 1 and body[0].cell(2) != body[1].cell(1) and cells[1:] == [r.cells[0] for r in body]
        return any(diagonal) or is_text or is_one_way or are_ids or (is_counted and len(stops.ids) != len(cells))
    if corner in diagonal or (is_zero(corner) and all(map(is_zero, diagonal))):
        return is_text or (are_ids and len(body) > 3 and not is_counted)
    return not is_entry(corner) or len(set(diagonal)) == 1


def _is_lower(rows: list[Row]) -> bool:
    return [len(row.cells) for row in rows] == list(range(1, len(rows) + 1))


def is_zero(cell: str) -> bool:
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
        cells = cells if all(is_zero(row[-1]) for row in cells) else [[], *cells]
    elif lengths == list(range(count, 0, -1)) and rows[-1].width == 1:
        gap = not all(is_zero(row[0]) for row in cells)
        cells = [[""] * (k + gap) + row for k, row in enumerate(cells)] + [[]] * gap
    elif set(lengths) == {count + 1} and not any(any(row[: k + 1]) for k, row in enumerate(cells)):
        cells = [*cells, []]
    else:
        return rows
    return [Row(rows[min(k, count - 1)].number, row, len(cells)) for k, row in enumerate(cells)]
