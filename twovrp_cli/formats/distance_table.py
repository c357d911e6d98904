"""Reads the table of distances that goes with a table of stops: with ids along its edges, or in the stops' order."""

from collections import Counter
from collections.abc import Sequence
from math import inf

import numpy as np

from twovrp_cli.formats.files import PathLike
from twovrp_cli.formats.numerals import Numerals
from twovrp_cli.formats.table import Grid, Row, read_grid
from twovrp_cli.formats.validation import show, suggestion
from twovrp_cli.formats.values import id_key
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.metrics import Floats

_NO_ROAD = ("", "-", "null")
# The header is among so many rows at the top.
_TOP = 20


def read_distances(path: PathLike, stops: Sequence[str], notes: list[str]) -> Floats | None:
    """Infinity is a missing road."""
    stops = [id_key(stop) for stop in stops]
    names = set(stops)
    if len(names) < len(stops):
        return None  # the repeated id is the mistake to report
    grid = read_grid(path, names.__contains__)
    rows, columns = _labelled(grid, stops) or _in_order(grid, stops)
    numerals = Numerals([cell for row in rows for cell in row.cells], grid.separator, grid.notes)
    matrix = np.zeros((len(stops), len(stops)))
    for origin, row in enumerate(rows):
        cells = row.cells + [""] * (max(columns) + 1 - len(row.cells))
        cells[columns[origin]] = "0"
        distances = []
        for stop, column in zip(stops, columns, strict=True):
            try:
                distances.append(_distance(cells[column], numerals))
            except ValueError as error:
                place = f"row {row.number} (from {show(stops[origin])} to {show(stop)})"
                raise InputError(f"{grid.source}: {place}: {error}; for a missing road leave the cell empty") from None
        matrix[origin] = distances
    _check_gaps(grid, matrix)
    notes.extend(f"{grid.source}: {note}" for note in grid.notes)
    return matrix


def _distance(cell: str, numerals: Numerals) -> float:
    if cell.lower() in _NO_ROAD:
        return inf
    if (distance := numerals(cell)) < 0:
        raise ValueError(f"cannot be negative, and is {cell}")
    return distance


def _check_gaps(grid: Grid, matrix: Floats) -> None:
    missing = np.isinf(matrix)
    below = np.tri(len(matrix), k=-1, dtype=bool)
    if len(matrix) > 2 and (missing[below].all() or missing[below.T].all()):
        raise InputError(f"{grid.source}: only half of the table is filled in; give the distances both ways")
    if missing.any():
        grid.notes.append(f"empty cells were read as missing roads ({np.count_nonzero(missing)} in all)")


def _labelled(grid: Grid, stops: Sequence[str]) -> tuple[list[Row], list[int]] | None:
    """Each stop's row without its label, and its column there. None if the table has no header."""
    names = set(stops)
    # A header leaves a row for each stop below it, which tells it from distances that look like ids.
    counts = [
        len(names.intersection(map(id_key, row.cells)))
        for row in grid.rows[: max(0, min(_TOP, len(grid.rows) - len(stops)))]
    ]
    if not counts or 2 * max(counts) <= len(stops):
        return None
    start = counts.index(max(counts))
    header, body = grid.rows[start], grid.rows[start + 1 :]
    labels = header.cells
    has_corner = len(labels) > len(body)
    if has_corner or any(row.width > header.width for row in body):
        margin = (
            len(labels) - len(body)
            if has_corner and not any(labels[: len(labels) - len(body) - 1])
            else int(has_corner)
        )
        labels, at = labels[margin:], max(margin - 1, 0)
        row_labels = [row.cells[at] if at < len(row.cells) else "" for row in body]
        body = [Row(row.number, row.cells[at + 1 :], row.width - at - 1) for row in body]
    else:
        row_labels = labels[: len(body)]
    columns = _positions(grid, labels, stops, "column")
    rows = [body[index] for index in _positions(grid, row_labels, stops, "row")]
    _check_widths(grid, rows, len(labels))
    return rows, columns


def _positions(grid: Grid, labels: list[str], stops: Sequence[str], what: str) -> list[int]:
    labels = [id_key(label) for label in labels]
    counts = Counter(labels)
    for stop in stops:
        if counts[stop] != 1:
            cause = "more than one" if counts[stop] else "no"
            hint = "" if counts[stop] else suggestion(stop, counts.keys() - {*stops, ""})
            raise InputError(f"{grid.source}: has {cause} {what} for the stop {show(stop)}{hint}")
    at = {label: index for index, label in enumerate(labels)}
    return [at[stop] for stop in stops]


def _in_order(grid: Grid, stops: Sequence[str]) -> tuple[list[Row], list[int]]:
    rows = grid.rows
    while len(rows) > len(stops) and len(rows[0].cells) == 1 and len(grid.rows) - len(rows) < _TOP:
        rows = rows[1:]  # a title
    if len(rows) != len(stops):
        raise InputError(
            f"{grid.source}: has {len(rows)} rows for {len(stops)} stops; it needs a row for each stop, "
            "in their order or below a header with their ids"
        )
    if {row.cells[0] for row in rows} == set(stops) and any(len(row.cells) > len(stops) for row in rows):
        if [row.cells[0] for row in rows] != list(stops):
            raise InputError(f"{grid.source}: its rows are not in the order of the stops, so it needs a header of ids")
        rows = [Row(row.number, row.cells[1:], row.width - 1) for row in rows]
    _check_widths(grid, rows, len(stops))
    return rows, list(range(len(stops)))


def _check_widths(grid: Grid, rows: list[Row], width: int) -> None:
    for row in rows:
        # A workbook does not store the empty cells at the end of a row.
        if len(row.cells) > width or (grid.separator and row.width < width):
            count = len(row.cells) if len(row.cells) > width else row.width
            raise InputError(f"{grid.source}: row {row.number}: has {count} distances, and needs {width}")
