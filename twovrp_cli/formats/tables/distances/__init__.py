"""Reads the distances that go with a table of stops, or that are an instance by themselves."""

import re
from collections.abc import Mapping
from contextlib import suppress
from math import inf
from typing import Any, NamedTuple

import numpy as np

from twovrp_cli.formats import limits
from twovrp_cli.formats.document import values
from twovrp_cli.formats.document.matrices import Matrices, has_zero_half, nines
from twovrp_cli.formats.document.values import folding
from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.files import InMemory, Source, source_name
from twovrp_cli.formats.keyed.json_text import load_json
from twovrp_cli.formats.tables.cells import moments
from twovrp_cli.formats.tables.cells.numbers import Numerals
from twovrp_cli.formats.tables.cells.units import HOUR, SECOND
from twovrp_cli.formats.tables.distances.pairs import as_pairs, read_pairs
from twovrp_cli.formats.tables.distances.square import own_places, read_square
from twovrp_cli.formats.tables.flags import TableFlags
from twovrp_cli.formats.tables.grid import Grid, Stored, split_at_spaces
from twovrp_cli.formats.tables.grid.files import file_content, text_grid
from twovrp_cli.formats.tables.grid.frames import is_frame
from twovrp_cli.formats.tables.layout.sheets import beside, best_grid
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.metrics import Floats

_JSON = re.compile(r"\s*(?:\{|\[\s*\[)")
_TIME_WITH_UNIT = re.compile(r"[0-9]+(?::[0-9]{2}){1,2}|(?:[0-9][0-9.,]* ?(?:h|hrs?|hours?|min\w*|s|sec\w*) ?)+[0-9]*")


class Places(NamedTuple):
    """The places of a table of stops, which has more rows than places if several orders share one."""

    namings: list[list[str]]  # their ids, and their cells in each other column that names them
    first_rows: list[int]
    rows: int


class Roads(NamedTuple):
    """Infinity is a missing road."""

    distances: Any  # None beside minutes, where the coordinates give them
    minutes: Floats | None = None
    remark: str = ""  # on which of the file's numbers are the distances
    in_metres: bool = False  # OSRM's distances are
    has_unit: bool = False  # the file says what its times are in

    @property
    def timed(self) -> bool:
        return self.minutes is not None


def read_roads(places: Places, flags: TableFlags, has_coordinates: bool) -> tuple[Roads | None, list[str]]:
    """Those of `--matrix` and `--durations`, and warnings."""
    roads, notes = None, list[str]()
    if flags.matrix is not None:
        roads = _read(flags.matrix, places, flags.literal_matrix, notes)
        notes = [f"{source_name(flags.matrix)}: {note}" for note in (roads.remark, *notes) if note]
    if flags.durations is None:
        return roads, notes
    minutes = _read_minutes(flags.durations, places, flags.literal_matrix, flags.time_unit, notes)
    if roads is None and not has_coordinates:
        return Roads(minutes, minutes), [*notes, "there are no distances, so a route costs the minutes that it drives"]
    return (roads or Roads(None))._replace(minutes=minutes), notes


def _read_minutes(path: Source, places: Places, literal: bool, unit: str | None, notes: list[str]) -> Floats:
    """A table of driving times, in any form that one of distances may have. `unit` is that of `--time-unit`."""
    own: list[str] = []
    size = {"hours": HOUR, "seconds": SECOND}.get(unit or "", 1.0)
    roads = _read(path, places, literal, own, of_times=True, knows_unit=size != 1)
    if roads.in_metres and roads.minutes is None:
        raise InputError(f"{source_name(path)}: has no 'durations'; ask OSRM for them with annotations=duration")
    if roads.has_unit:
        size = 1.0
    elif size != 1:
        own.append(f"its times were read as {unit}, as --time-unit says")
    notes.extend(f"{source_name(path)}: {note}" for note in own)
    return size * (roads.distances if roads.minutes is None else roads.minutes)


def _in_minutes(grid: Grid) -> bool:
    """Rewrite the cells such as `0:12` and `12 min`. True if there are any."""
    number, found = Numerals((), grid.separator), False
    for row in grid.rows:
        for index, cell in enumerate(row.cells):
            if _TIME_WITH_UNIT.fullmatch(cell):
                with suppress(ValueError):
                    row.cells[index], found = Stored(moments.minutes(cell, number)), True
    return found


def _read(
    path: Source, places: Places, literal: bool, notes: list[str], of_times: bool = False, knows_unit: bool = False
) -> Roads:
    source, knows = source_name(path), {name for naming in places.namings for name in naming}.__contains__
    if isinstance(path, InMemory) and not is_frame(path.data):
        return _in_order(from_array(path, literal, notes), places, source)
    if not isinstance(content := file_content(path, notes), str):
        notes += [*beside(grid := best_grid(content, knows), content), *grid.warnings]
    elif _JSON.match(content):
        return _in_order(from_json(load_json(content, source), source, literal, notes), places, source)
    else:
        grid = text_grid(content, source, knows, [], may_be_long=lambda top: is_long_form(top, places.rows))
    has_unit = of_times and _in_minutes(grid)
    roads = _from_grid(grid, places, literal, notes, knows_unit or has_unit)
    return roads._replace(has_unit=roads.has_unit or has_unit)


def is_long_form(grid: Grid, stops: int | None = None) -> bool:
    """Whether it has a row for each pair of places."""
    return as_pairs(split_at_spaces(grid), stops) is not None


def read_alone(grid: Grid, literal: bool, depot: str | None) -> Draft | None:
    """A table of distances as the whole instance. None if it is no such table."""
    grid = split_at_spaces(grid)
    pairs = as_pairs(grid, None)
    if not (names := pairs.places() if pairs else list(own_places(grid) or ())):
        return None
    limits.require_at_most(len(names), limits.LOCATIONS, "locations", grid.source)
    places, notes = Places([list(map(str, names))], list(range(len(names))), len(names)), list(grid.warnings)
    return alone(_from_grid(grid, places, literal, notes), names, grid.source, notes, depot)


def alone(roads: Roads, names: list[Any] | None, source: str, notes: list[str], depot: str | None) -> Draft:
    names = names or list(range(1, len(roads.distances) + 1))
    notes += filter(None, [roads.remark])
    document = {"locations": [{"id": name} for name in names], "matrix": roads.distances}
    if depot is None:
        notes.append(f"the file holds only distances, so its first place, {show(names[0])}, is the depot; see --depot")
    else:
        document["vehicles"] = [{"start": depot}] * 2
    return Draft(document, source, notes, lambda keys: "--depot" if "start" in keys else None, only_distances=True)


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
    if estimated := given.get("fallback_speed_cells"):
        notes.append(f"OSRM found no route for {len(estimated)} pairs, and estimated them as the crow flies")
    seconds = read.get("durations")
    if keys[0] == "matrix":
        return Roads(read["matrix"], seconds)
    remark = f"the cost is that of its {keys[0]}, in {'seconds' if keys[0] == 'durations' else 'metres'}"
    return Roads(read[keys[0]], None if seconds is None else seconds / 60, remark, in_metres=True, has_unit=True)


def from_array(array: InMemory, literal: bool, notes: list[str]) -> Roads:
    """NaN is an empty cell."""
    given = array.data
    if given.ndim != 2 or given.shape[0] != given.shape[1] or not given.size:
        raise InputError(f"{array.name}: needs a row and a column for each stop, and has the shape {given.shape}")
    limits.require_at_most(len(given), limits.LOCATIONS, "locations", array.name)
    if given.dtype.kind in "fiu":
        given = np.ma.filled(np.ma.masked_where(np.isnan(given), given.astype(float)), inf)
    matrix = Matrices(Draft(None, array.name, notes), range(1, len(given) + 1)).checked(np.asarray(given), [])
    return Roads(_with_gaps_settled(matrix, literal, notes))


def _in_order(roads: Roads, places: Places, source: str) -> Roads:
    if (size := len(roads.distances)) == len(places.first_rows):
        return roads
    if size != places.rows:
        raise InputError(f"{source}: has {size} rows for {places.rows} stops; it needs a row for each, in their order")
    kept = np.ix_(places.first_rows, places.first_rows)
    return roads._replace(
        distances=roads.distances[kept], minutes=None if roads.minutes is None else roads.minutes[kept]
    )


def _from_grid(grid: Grid, places: Places, literal: bool, notes: list[str], knows_unit: bool = False) -> Roads:
    """With `knows_unit`, a flag or the cells give the unit of the times, so that no heading has to."""
    grid.require_calculated()
    grid = split_at_spaces(grid)
    stops = _naming(grid, places.namings)
    if pairs := as_pairs(grid, places.rows):
        heading = pairs.header[pairs.distance]
        remark = f"the distances are those of the column {show(heading)}" if heading else ""
        roads = Roads(*read_pairs(grid, pairs, stops, notes), remark, has_unit=pairs.minutes_in_unit() is not None)
        if pairs.duration is not None and not (roads.has_unit or knows_unit):
            notes.append(f"the column {show(pairs.header[pairs.duration])} names no unit, and was read as minutes")
        distances = _with_gaps_settled(roads.distances, literal, notes)
    else:
        matrix, columns = read_square(grid, stops, places.rows, notes)
        # It is in the file's own order that a half is empty.
        roads, there = Roads(None), np.argsort(columns)
        distances = _with_gaps_settled(matrix[np.ix_(there, there)], literal, notes)[np.ix_(*[np.argsort(there)] * 2)]
    return _in_order(roads._replace(distances=distances), places, grid.source)


def _with_gaps_settled(matrix: Floats, literal: bool, notes: list[str]) -> Floats:
    if missing := np.count_nonzero(np.isinf(matrix := _mirrored(matrix, notes))):
        notes.append(f"pairs without a distance were read as missing roads ({missing} in all)")
    return _mended(matrix, literal, notes)


def _naming(grid: Grid, namings: list[list[str]]) -> list[str]:
    """The first column of the stops whose cells the table of distances knows most of them by."""

    def known(naming: list[str]) -> int:
        fold = folding(naming)
        labels = {fold(cell) for row in grid.rows for cell in row.cells[:3]} | set(map(fold, grid.rows[0].cells))
        names = set(map(fold, naming))
        return len(names & labels) if len(names) == len(naming) and "" not in names else 0

    best = max(namings, key=known) if namings[1:] else namings[0]
    return best if namings[1:] and 2 * known(best) > len(best) else namings[0]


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
