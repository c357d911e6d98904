"""Distances as a square or a triangle: with ids along its edges, numbered, or bare and in the stops' order."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise

import numpy as np

from twovrp_cli.formats.document.values import folding
from twovrp_cli.formats.tables.entries import Entries, is_entry, numbering
from twovrp_cli.formats.tables.table import Grid, Row
from twovrp_cli.formats.validation import show, suggestion
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.metrics import Floats

# The header is among so many rows at the top.
_TOP = 20


def read_square(grid: Grid, stops: Sequence[str], table_rows: int) -> Floats:
    """Without ids it may also have a row for each of the `table_rows`, where several orders share a place."""
    try:
        found = _labelled(grid, stops)
    except InputError:
        # Stops called 1 to n, say, beside rows that pandas has numbered from 0.
        if numbering(_without_titles(grid.rows)[0].cells[-len(stops) :]) is None:
            raise
        found = None
    if found is None and len(stops) < table_rows <= len(_unlabelled_rows(grid, table_rows)):
        stops = [str(number + 1) for number in range(table_rows)]
    rows, columns = found or (_in_order(grid, stops), list(range(len(stops))))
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
    return matrix


def own_places(grid: Grid) -> Sequence[str | int] | None:
    """The ids in a table that stands alone, or numbers from 1. None if it is no table of distances."""
    rows = _without_titles(grid.rows)
    if len(rows) < 2:
        return None
    names, body = _names_and_body(rows)
    diagonal = {"0" if _is_zero(cell := "".join(cells[k : k + 1])) else cell for k, cells in enumerate(body)}
    is_square = len(body) - 1 <= max(map(len, body)) <= len(body) == len(set(names) or body)
    if is_square and len(diagonal) == 1 and any(body) and all(is_entry(cell) for cells in body[:3] for cell in cells):
        return list(map(str, names)) or range(1, len(body) + 1)
    return None


def _names_and_body(rows: list[Row]) -> tuple[list[str], list[list[str]]]:
    """The ids may stand along both edges, along the top, along the side, or nowhere."""
    top, side = rows[0].cells, [row.cells[0] for row in rows[1:]]
    counted = numbering(side) is not None and (top[0] == "" or not is_entry(top[0]))
    diagonal_is_shifted = _is_zero("".join(rows[1].cells[1:2])) and not _is_zero(top[0])
    if top[-len(side) :] == side and (counted or diagonal_is_shifted or not all(map(is_entry, side))):
        return side, [row.cells[1:] for row in rows[1:]]
    if len(top) == len(side) > 1 and (numbering(top) is not None or not any(map(is_entry, top))):
        return top, [row.cells for row in rows[1:]]
    if not any(map(is_entry, [top[0], *side])):
        return [top[0], *side], [row.cells[1:] for row in rows]
    return [], [row.cells for row in _squared(rows)]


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
    if lengths == list(range(1, count + 1)):
        cells = cells if all(_is_zero(row[-1]) for row in cells) else [[], *cells]
    elif lengths == list(range(count, 0, -1)) and rows[-1].width == 1:
        gap = not all(_is_zero(row[0]) for row in cells)
        cells = [[""] * (k + gap) + row for k, row in enumerate(cells)] + [[]] * gap
    elif set(lengths) == {count + 1} and not any(any(row[: k + 1]) for k, row in enumerate(cells)):
        cells = [*cells, []]
    else:
        return rows
    return [Row(rows[min(k, count - 1)].number, row, len(cells)) for k, row in enumerate(cells)]


def _labelled(grid: Grid, stops: Sequence[str]) -> tuple[list[Row], list[int]] | None:
    """Each stop's row and column. None if the table has no header. It may list further places."""
    fold = folding(stops)
    names = set(map(fold, stops))

    def hits(cells: Iterable[str]) -> int:
        return len(names.intersection(map(fold, cells)))

    # A header leaves a row for each stop below it, which tells it from distances that look like ids.
    counts = [hits(row.cells) for row in grid.rows[: max(0, min(_TOP, len(grid.rows) - len(stops)))]]
    if not counts or 2 * max(counts) <= len(stops):
        return None
    start = counts.index(max(counts))
    header, body = grid.rows[start], grid.rows[start + 1 :]
    labels = list(map(fold, header.cells))
    labels += [""] * (min(header.width, max(len(row.cells) for row in body)) - len(labels))
    if any(len(row.cells) > header.width for row in body) and hits(_column(body, 0)) == len(stops):
        labels.insert(0, "")  # R writes no corner
    elif labels[0] in labels[1:]:
        labels[0] = ""  # the corner only looks like an id
    spare = [index for index, label in enumerate(labels) if label not in names][:_TOP]
    edge = max(spare, key=lambda index: hits(_column(body, index)), default=None)
    if edge is not None and 2 * hits(_column(body, edge)) > len(stops):
        origins = list(map(fold, _column(body, edge)))
    elif len(body) == len(labels):
        origins = labels
    else:
        raise InputError(f"{grid.source}: has {len(body)} rows for {len(labels)} columns, and no column of ids")
    columns = _positions(grid, labels, stops, fold, "column")
    rows = [body[index] for index in _positions(grid, origins, stops, fold, "row")]
    if [row.width for row in body] == list(range(len(labels), len(labels) - len(body), -1)) and edge == 0:
        raise InputError(f"{grid.source}: its rows get shorter; fill the left of the triangle with empty cells")
    _check_widths(grid, rows, len(labels))
    return rows, columns


def _column(rows: list[Row], index: int) -> list[str]:
    return [row.cells[index] if index < len(row.cells) else "" for row in rows]


def _positions(grid: Grid, labels: list[str], stops: Sequence[str], fold: Callable[[str], str], what: str) -> list[int]:
    counts = Counter(labels)
    for stop in stops:
        if count := counts[fold(stop)] - 1:
            hint = "" if count > 0 else suggestion(stop, sorted(counts.keys() - {*map(fold, stops), ""}))
            found = "more than one" if count > 0 else "no"
            raise InputError(f"{grid.source}: has {found} {what} for the stop {show(stop)}{hint}")
    at = {label: index for index, label in enumerate(labels)}
    return [at[fold(stop)] for stop in stops]


def _unlabelled_rows(grid: Grid, size: int) -> list[Row]:
    rows = grid.rows if len(grid.rows) <= size else _without_titles(grid.rows)
    if len(rows) == size + 1 and numbering(rows[0].cells[-size:]) is not None and len(rows[0].cells) >= size:
        rows = rows[1:]
    return squared if len(squared := _squared(rows)) == size > 2 else rows


def _in_order(grid: Grid, stops: Sequence[str]) -> list[Row]:
    rows = _unlabelled_rows(grid, len(stops))
    if len(rows) != len(stops):
        raise InputError(
            f"{grid.source}: has {len(rows)} rows for {len(stops)} stops; it needs a row for each stop, "
            "in their order or below a header with their ids"
        )
    side = _column(rows, 0)
    if any(max(len(row.cells), row.width * (not is_entry(side[0]))) > len(stops) for row in rows):
        if set(side) == set(stops) and side != list(stops):
            raise InputError(f"{grid.source}: its rows are not in the order of the stops, so it needs a header of ids")
        if side == list(stops) or numbering(side) is not None:
            if side != list(stops):
                grid.notes.append("its rows are only numbered, and were taken in the order of the stops")
            rows = [Row(row.number, row.cells[1:], row.width - 1) for row in rows]
    _check_widths(grid, rows, len(stops))
    return rows


def _check_widths(grid: Grid, rows: list[Row], width: int) -> None:
    widths = sorted(row.width for row in rows)
    # A workbook does not store the empty cells at the end of a row, nor does a triangle.
    may_be_short = not grid.separator or (len(rows) > 2 and all(a + 1 == b for a, b in pairwise(widths)))
    for row in rows:
        if len(row.cells) > width or (row.width < width and not may_be_short):
            count = len(row.cells) if len(row.cells) > width else row.width
            raise InputError(f"{grid.source}: row {row.number}: has {count} cells, and needs {width}")
