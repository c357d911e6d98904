"""Distances in long form: a row for each origin and destination."""

from collections.abc import Sequence
from math import inf, nan
from typing import NamedTuple

import numpy as np

from twovrp_cli.formats.document.values import folding
from twovrp_cli.formats.tables.entries import Entries, is_entry, numbering
from twovrp_cli.formats.tables.headings import words
from twovrp_cli.formats.tables.table import Grid, Row
from twovrp_cli.formats.tables.units import MINUTES_IN
from twovrp_cli.formats.validation import show, suggestion
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.metrics import Floats

_ORIGINS = {"from", "origin", "orig", "source", "src", "start", "i", "u", "input", "von", "tail"}
_DESTINATIONS = {"to", "destination", "dest", "dst", "target", "end", "j", "v", "nach", "head"}
_DISTANCES = {"distance", "dist", "km", "length", "cost", "miles", "metres", "meters"}
_DURATIONS = {"duration", "time", "minutes", "min", "mins", "seconds", "sec", "secs", "hours"}


class Pairs(NamedTuple):
    """The rows, and which cell of each is what."""

    rows: list[Row]
    header: list[str]
    origin: int
    destination: int
    distance: int
    duration: int | None

    def minutes_in_unit(self) -> float | None:
        """Of the durations, if their heading names one."""
        named = [] if self.duration is None else words(self.header[self.duration])
        return next((MINUTES_IN[word] for word in named if word in MINUTES_IN), None)

    def places(self) -> list[str]:
        """In the order of their first mention, which makes the first origin the depot."""
        ends = (_cell(row, index) for row in self.rows for index in (self.origin, self.destination))
        return list(dict.fromkeys(map(str, ends)))


def as_pairs(grid: Grid, size: int | None) -> Pairs | None:
    """None if the table is not in this form. `size` is the number of stops, where that is known."""
    for start, row in enumerate(grid.rows[:20]):
        named = [set(words(cell)) for cell in row.cells[:20]]
        origin, destination = (_first(named, ends, set()) for ends in (_ORIGINS, _DESTINATIONS))
        if origin is None or destination is None or origin == destination:
            continue
        body, ends = grid.rows[start + 1 :], {origin, destination}
        taken = ends | {k for k, found in enumerate(named) if found & (_ORIGINS | _DESTINATIONS)}
        free = [k for k in range(len(named)) if k not in taken]
        duration, distance = _first(named, _DURATIONS, taken), _first(named, _DISTANCES, taken)
        if distance is None and duration is None and len(row.cells) == 3 and free and len(body) > 1:
            distance = free[0]
        if (value := duration if distance is None else distance) is not None and body:
            return Pairs(body, row.cells, origin, destination, value, duration)
    if size is None or any(len(row.cells) != 3 for row in grid.rows):
        return None
    # Without a header, three columns could also be the square of three stops.
    if len(grid.rows) > size + 1 or not any(is_entry(row.cells[1]) for row in grid.rows):
        return Pairs(grid.rows[not is_entry(grid.rows[0].cells[2]) :], ["", "", ""], 0, 1, 2, None)
    return None


def _first(named: list[set[str]], wanted: set[str], taken: set[int]) -> int | None:
    return next((k for k, found in enumerate(named) if found & wanted and k not in taken), None)


def _cell(row: Row, index: int) -> str:
    return row.cells[index] if index < len(row.cells) else ""


def read_pairs(grid: Grid, pairs: Pairs, stops: Sequence[str]) -> tuple[Floats, Floats | None]:
    """The distances, and the durations if a column has them: in minutes, if its heading names their unit."""
    fold, listed = folding(stops), pairs.places()
    at = {fold(stop): position for position, stop in enumerate(stops)}
    labels = set(map(fold, listed))
    if missing := [stop for stop in stops if fold(stop) not in labels]:
        first = numbering(sorted(listed, key=lambda label: (len(label), label)))
        if first is None or len(listed) != len(at):
            hint = suggestion(missing[0], listed)
            raise InputError(f"{grid.source}: has no row for the stop {show(missing[0])}{hint}")
        at = {str(first + position): position for position in range(len(stops))}
        grid.notes.append(f"its places are numbered from {first}, and were taken in the order of the stops")
    roads = [
        (row, at.get(fold(_cell(row, pairs.origin))), at.get(fold(_cell(row, pairs.destination)))) for row in pairs.rows
    ]
    known = [(row, i, j) for row, i, j in roads if i is not None and j is not None and i != j]
    distances = _matrix(grid, known, pairs.distance, len(stops))
    if pairs.duration is None:
        return distances, None
    return distances, (pairs.minutes_in_unit() or 1) * _matrix(grid, known, pairs.duration, len(stops))


def _matrix(grid: Grid, roads: list[tuple[Row, int, int]], column: int, size: int) -> Floats:
    entries, matrix = Entries(grid, [_cell(row, column) for row, _, _ in roads]), np.full((size, size), nan)
    for row, origin, destination in roads:
        try:
            value = entries(_cell(row, column))
        except ValueError as error:
            raise InputError(f"{grid.source}: row {row.number}: {error}") from None
        if not np.isnan(earlier := matrix[origin, destination]) and earlier != value:
            raise InputError(f"{grid.source}: row {row.number}: an earlier row gives this road as {show(earlier)}")
        matrix[origin, destination] = value
    if not (~np.isnan(matrix) & ~np.isnan(matrix.T)).any():
        grid.notes.append("each road is listed one way only, and was taken to be the same both ways")
        matrix = np.fmin(matrix, matrix.T)
    np.fill_diagonal(matrix, 0)
    return np.where(np.isnan(matrix), inf, matrix)
