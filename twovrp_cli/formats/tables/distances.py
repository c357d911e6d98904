"""Reads the distances that go with a table of stops, or that are an instance by themselves."""

import re
from collections.abc import Mapping
from math import inf
from typing import Any, NamedTuple

import numpy as np

from twovrp_cli.formats import limits
from twovrp_cli.formats.document import values
from twovrp_cli.formats.document.matrices import Matrices, has_zero_half, nines
from twovrp_cli.formats.document.values import id_key
from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.files import PathLike, read_bytes, source_name
from twovrp_cli.formats.keyed.json_text import load_json
from twovrp_cli.formats.tables.entries import folding
from twovrp_cli.formats.tables.pairs import as_pairs, read_pairs
from twovrp_cli.formats.tables.square import own_places, read_square
from twovrp_cli.formats.tables.table import Grid, Row, text_grid, workbook_grid
from twovrp_cli.formats.tables.workbook import is_workbook
from twovrp_cli.formats.text import decode
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.metrics import Floats

_JSON = re.compile(r"\s*(?:\{|\[\s*\[)")


class Places(NamedTuple):
    """The places of a table of stops, which has more rows than places if several orders share one."""

    namings: list[list[str]]  # their ids, and their cells in each other column that names them
    first_rows: list[int]
    rows: int


class Roads(NamedTuple):
    """Infinity is a missing road."""

    distances: Floats
    minutes: Floats | None = None

    @property
    def timed(self) -> bool:
        return self.minutes is not None


def read_roads(path: PathLike, places: Places, literal: bool, notes: list[str]) -> Roads | None:
    ids = [id_key(name) for name in places.namings[0]]
    if len(set(ids)) < len(ids):
        return None  # the repeated id is the mistake to report
    source, data, own = source_name(path), read_bytes(path), list[str]()
    knows = {name for naming in places.namings for name in naming}.__contains__
    if is_workbook(data):
        roads = _from_grid(workbook_grid(data, source, knows, own), places, literal)
    elif _JSON.match(text := decode(data, source, own)):
        roads = _in_order(from_json(load_json(text, source), source, literal, own), places, source)
    else:
        roads = _from_grid(text_grid(text, source, knows, own), places, literal)
    notes.extend(f"{source}: {note}" for note in own)
    return roads


def read_alone(grid: Grid, literal: bool) -> Draft | None:
    """A table of distances as the whole instance. None if it is no such table."""
    grid = _split_at_spaces(grid)
    pairs = as_pairs(grid, None)
    if not (names := pairs.places() if pairs else list(own_places(grid) or ())):
        return None
    limits.require_at_most(len(names), limits.LOCATIONS, "locations", grid.source)
    roads = _from_grid(grid, Places([list(map(str, names))], list(range(len(names))), len(names)), literal)
    return alone(roads, names, grid.source, grid.notes)


def alone(roads: Roads, names: list[Any] | None, source: str, notes: list[str]) -> Draft:
    names = names or list(range(1, len(roads.distances) + 1))
    notes.append(f"the file holds only distances, so its first place, {show(names[0])}, is the depot")
    document = {"locations": [{"id": name} for name in names], "matrix": roads.distances}
    return Draft(document, source, notes, only_distances=True)


def is_json_table(document: Any) -> bool:
    """OSRM's answer, or bare rows."""
    if isinstance(document, Mapping):
        keys = document.keys()
        return bool(keys & {"code", "sources", "destinations"}) and not keys & {"locations", "matrix"}
    return isinstance(document, list) and bool(document) and all(isinstance(row, list) for row in document)


def from_json(document: Any, source: str, literal: bool, notes: list[str]) -> Roads:
    """The answer of OSRM's table service, which has seconds and metres, or a list of rows."""
    given = document if isinstance(document, Mapping) else {"matrix": document}
    if given.get("code", "Ok") != "Ok":
        raise InputError(f"{source}: holds OSRM's error {show(given['code'])}: {show(given.get('message', ''))}")
    keys = [key for key in ("distances", "matrix", "durations") if values.is_list(given.get(key)) and given[key]]
    if not keys:
        raise InputError(f"{source}: needs a list of rows, or OSRM's 'durations' or 'distances'")
    limits.require_at_most(len(given[keys[0]]), limits.LOCATIONS, "locations", source)
    matrices = Matrices(Draft(given, source, notes), range(1, len(given[keys[0]]) + 1))
    read = {key: _mended(matrices.checked(given[key], [key]), literal, notes) for key in keys}
    if keys[0] != "matrix":
        notes.append(f"the cost is that of its {keys[0]}, in {'seconds' if keys[0] == 'durations' else 'metres'}")
    if estimated := given.get("fallback_speed_cells"):
        notes.append(f"OSRM found no route for {len(estimated)} pairs, and estimated them as the crow flies")
    seconds = read.get("durations")
    return Roads(read[keys[0]], None if seconds is None else seconds / (1 if keys[0] == "matrix" else 60))


def _in_order(roads: Roads, places: Places, source: str) -> Roads:
    if (size := len(roads.distances)) == len(places.first_rows):
        return roads
    if size != places.rows:
        raise InputError(f"{source}: has {size} rows for {places.rows} stops; it needs a row for each, in their order")
    kept = np.ix_(places.first_rows, places.first_rows)
    return Roads(roads.distances[kept], None if roads.minutes is None else roads.minutes[kept])


def _from_grid(grid: Grid, places: Places, literal: bool) -> Roads:
    grid.require_calculated()
    grid = _split_at_spaces(grid)
    stops = _naming(grid, places.namings)
    if pairs := as_pairs(grid, places.rows):
        distances, minutes = read_pairs(grid, pairs, stops)
    else:
        distances, minutes = read_square(grid, stops, places.rows), None
    if missing := np.count_nonzero(np.isinf(distances := _mirrored(distances, grid.notes))):
        grid.notes.append(f"pairs without a distance were read as missing roads ({missing} in all)")
    return _in_order(Roads(_mended(distances, literal, grid.notes), minutes), places, grid.source)


def _split_at_spaces(grid: Grid) -> Grid:
    if not grid.separator or any(len(row.cells) > 1 for row in grid.rows):
        return grid
    rows = [Row(row.number, cells := row.cells[0].split(), len(cells)) for row in grid.rows]
    return Grid(grid.source, rows, " ", grid.notes)


def _naming(grid: Grid, namings: list[list[str]]) -> list[str]:
    """The first column of the stops whose cells the table of distances knows them all by."""
    for naming in namings if len(namings) > 1 else ():
        fold = folding(naming)
        labels = {fold(cell) for row in grid.rows for cell in row.cells[:3]} | set(map(fold, grid.rows[0].cells))
        if len(names := set(map(fold, naming))) == len(naming) and names <= labels and "" not in names:
            return naming
    return namings[0]


def _mirrored(matrix: Floats, notes: list[str]) -> Floats:
    below = np.tri(len(matrix), k=-1, dtype=bool)
    if len(matrix) > 2 and any(np.isinf(matrix[half]).all() for half in (below, below.T)):
        notes.append("only half of the table is filled in, so each distance was taken to be the same both ways")
        return np.minimum(matrix, matrix.T)
    return matrix


def _mended(matrix: Floats, literal: bool, notes: list[str]) -> Floats:
    """Without the numbers that only stand in for an empty cell."""
    if literal:
        return matrix
    advice = "to take them as distances, add --literal-matrix"
    if has_zero_half(matrix):
        notes.append(f"half of the table is zeros, so each distance was taken to be the same both ways; {advice}")
        matrix = matrix + matrix.T
    if (stand_in := nines(matrix)) is not None:
        closed = (matrix >= stand_in) & (matrix < inf)
        notes.append(f"entries of {show(stand_in)} were read as missing roads ({closed.sum()} in all); {advice}")
        matrix = np.where(closed, inf, matrix)
    if 10 * (zeros := np.count_nonzero(matrix == 0) - len(matrix)) > matrix.size:
        notes.append(f"{zeros} roads between different places have a length of 0; for a missing road leave it empty")
    return matrix
