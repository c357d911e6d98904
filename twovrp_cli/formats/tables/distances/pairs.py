"""Distances in long form: a row for each origin and destination."""

from collections.abc import Sequence
from math import inf, nan
from typing import NamedTuple

import numpy as np

from twovrp_cli.formats.document.values import folding
from twovrp_cli.formats.tables.cells.units import MINUTES_IN
from twovrp_cli.formats.tables.distances.entries import Entries, is_entry, positions
from twovrp_cli.formats.tables.grid import Grid, Row
from twovrp_cli.formats.tables.roles.words import words
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.metrics import Floats


def _set(words: str) -> set[str]:
    return set(words.split())


_ORIGINS = _set("from origin orig source src start i u input tail von origine depart origen desde origem")
_DESTINATIONS = _set("to destination dest dst target end j v head nach ziel arrivee destino hasta")
_DISTANCES = _set("distance dist km length cost miles metres meters entfernung distanz distancia")
_DURATIONS = _set("duration time minutes min mins seconds sec secs hours dauer zeit duree temps tiempo tempo minutos")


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
        ends = (row.cell(index) for row in self.rows for index in (self.origin, self.destination))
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


def read_pairs(grid: Grid, pairs: Pairs, stops: Sequence[str], warnings: list[str]) -> tuple[Floats, Floats | None]:
    """The distances, and the durations if a column has them: in minutes, if its heading names their unit."""
    fold = folding(stops)
    labels = sorted(set(map(fold, pairs.places())), key=lambda label: (len(label), label))
    at = {labels[index]: stop for stop, index in enumerate(positions(grid, "row", labels, stops, warnings))}
    roads = [
        (row, at.get(fold(row.cell(pairs.origin))), at.get(fold(row.cell(pairs.destination)))) for row in pairs.rows
    ]
    known = [(row, i, j) for row, i, j in roads if i is not None and j is not None and i != j]
    distances = _matrix(grid, known, pairs.distance, len(stops), warnings)
    if pairs.duration is None:
        return distances, None
    return distances, (pairs.minutes_in_unit() or 1) * _matrix(grid, known, pairs.duration, len(stops), warnings)


def _matrix(grid: Grid, roads: list[tuple[Row, int, int]], column: int, size: int, warnings: list[str]) -> Floats:
    entries, matrix = Entries(grid, [row.cell(column) for row, _, _ in roads]), np.full((size, size), nan)
    for row, origin, destination in roads:
        try:
            value = entries(row.cell(column))
        except ValueError as error:
            raise InputError(f"{grid.source}: row {row.number}: {error}") from None
        if not np.isnan(earlier := matrix[origin, destination]) and earlier != value:
            raise InputError(f"{grid.source}: row {row.number}: an earlier row gives this road as {show(earlier)}")
        matrix[origin, destination] = value
    warnings += filter(None, [entries.numerals.guess])
    if not (~np.isnan(matrix) & ~np.isnan(matrix.T)).any():
        warnings.append("each road is listed one way only, and was taken to be the same both ways")
        matrix = np.fmin(matrix, matrix.T)
    np.fill_diagonal(matrix, 0)
    return np.where(np.isnan(matrix), inf, matrix)
