"""Distances as a square or a triangle: with ids along its edges, numbered, or bare and in the stops' order."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from twovrp_cli.formats.tables.cells.numbers import numbering
from twovrp_cli.formats.tables.distances.edges import is_zero, take_apart
from twovrp_cli.formats.tables.distances.entries import Entries, is_entry, positions
from twovrp_cli.formats.tables.grid import Grid, Row
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.metrics import Floats


def read_square(grid: Grid, stops: Sequence[str], table_rows: int, warnings: list[str]) -> tuple[Floats, list[int]]:
    """The distances in the order of the stops, and the column that each stop has in the file.

    Without ids it may also have a row for each of the `table_rows`, where several orders share a place.
    """
    top, side, rows = take_apart(grid, stops)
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
    top, side, rows = take_apart(grid, ())
    names, body = side or top, [row.cells for row in rows]
    if len(body) < 2 or {*(top or names)} != {*(side or names)}:
        return None
    diagonal = {"0" if is_zero(row.cell(k)) else row.cell(k) for k, row in enumerate(rows)}
    is_square = len(body) - 1 <= max(map(len, body)) <= len(body) == len(set(names) or body)
    if is_square and len(diagonal) == 1 and any(body) and all(is_entry(cell) for cells in body[:3] for cell in cells):
        return list(map(str, names)) or range(1, len(body) + 1)
    return None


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
