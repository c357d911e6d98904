"""Reads the table of distances that goes with a table of stops: with ids along its edges, or in the stops' order."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from math import inf, nan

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
    matrix, width = np.zeros((len(stops), len(stops))), max(columns) + 1
    for origin, row in enumerate(rows):
        cells = row.cells + [""] * (width - len(row.cells))
        cells[columns[origin]] = "0"
        matrix[origin] = _plain_row([cells[column] for column in columns]) if numerals.plain else nan
        for destination in np.flatnonzero(~(matrix[origin] >= 0)).tolist():
            try:
                matrix[origin, destination] = _distance(cells[columns[destination]], numerals)
            except ValueError as error:
                place = f"row {row.number} (from {show(stops[origin])} to {show(stops[destination])})"
                raise InputError(f"{grid.source}: {place}: {error}; for a missing road leave the cell empty") from None
    _check_gaps(grid, matrix)
    notes.extend(f"{grid.source}: {note}" for note in grid.notes)
    return matrix


def _plain_row(cells: list[str]) -> Floats | float:
    """The row, with NaN wherever a cell needs a closer look."""
    try:
        numbers = np.array([cell or "nan" for cell in cells], np.float64)
    except ValueError:
        return nan
    return np.where(np.isinf(numbers), nan, numbers)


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
    """Each stop's row and column. None if the table has no header. It may list further places."""
    fold = _folding(stops)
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
    _check_widths(grid, rows, len(labels))
    return rows, columns


def _folding(stops: Sequence[str]) -> Callable[[str], str]:
    """Letter case is overlooked, unless it alone tells two stops apart."""
    caseless = len({stop.casefold() for stop in stops}) == len(stops)
    return (lambda label: id_key(label).casefold()) if caseless else id_key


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
            raise InputError(f"{grid.source}: row {row.number}: has {count} cells, and needs {width}")
