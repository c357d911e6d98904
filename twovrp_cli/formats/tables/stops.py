"""Reads a table with a row for the depot and for each stop."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

from twovrp_cli.formats import limits
from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.files import source_name
from twovrp_cli.formats.tables import points
from twovrp_cli.formats.tables.columns import Columns, find_columns, listed
from twovrp_cli.formats.tables.distances import Places, Roads, read_roads
from twovrp_cli.formats.tables.extras import read_extras
from twovrp_cli.formats.tables.flags import TableFlags
from twovrp_cli.formats.tables.headings import NUMBER_ROLES, words
from twovrp_cli.formats.tables.numerals import Numerals
from twovrp_cli.formats.tables.rows import drop_furniture, drop_groups, find_depots, is_sum, name_rows, note_repeats
from twovrp_cli.formats.tables.table import Row, Table
from twovrp_cli.formats.tables.ties import fleet, vehicle_names
from twovrp_cli.formats.tables.time_cells import TIME_ROLES, TimeCells
from twovrp_cli.formats.tables.time_reading import Clues
from twovrp_cli.formats.tables.times import Times
from twovrp_cli.formats.tables.units import Amounts
from twovrp_cli.formats.validation import Keys, show
from twovrp_cli.model.errors import InputError

_NOT_NUMBERS = ("id", "type", "coordinates", "vehicles", "window")


def read_stops(table: Table, flags: TableFlags) -> Draft:
    limits.require_at_most(len(table.rows), limits.LOCATIONS, "locations", table.source)
    drop_furniture(table)
    stops = _Stops(table, flags)
    return stops.draft(stops.clues())


def _columns(table: Table, flags: TableFlags) -> Columns:
    """Rows of sums are found by the columns and taken out, after which other columns may fit better."""
    find = partial(find_columns, table, flags.columns, flags.matrix is not None, flags.dimensions)
    columns, rows = find(), len(table.rows)
    if is_sum(table, columns):
        table.notes.append(f"row {table.rows.pop().number} is a row of totals, and was not read")
    if flags.matrix is None:
        drop_groups(table, columns)
    return columns if len(table.rows) == rows else find()


class _Stops:
    def __init__(self, table: Table, flags: TableFlags) -> None:
        self.table, self.flags = table, flags
        self.columns = _columns(table, flags)
        if not table.rows:
            raise InputError(f"{table.source}: has no rows below its header; it needs the depot, and then the stops")
        self.at = self.columns.at
        table.use(self.columns.used)
        table.guessed = self.columns.guessed
        table.notes.insert(0, self.columns.summary(table))
        if flags.time_unit and not self.at.keys() & set(TIME_ROLES):
            raise InputError(
                f"{table.source}: --time-unit needs a column of times, and none was found among {listed(table)}; "
                "name it with --column, as earliest, latest, window or service"
            )
        self.numerals = self._numerals()
        self.points = self._points()
        self.demands, self.pickups = self._amounts(self.columns.demands), self._amounts(self.columns.pickups)
        self.loaded = [any(demand + pickup) for demand, pickup in zip(self.demands, self.pickups, strict=True)]
        self.depots = find_depots(table, self.columns, self.loaded, "type" not in flags.columns)
        self.ids, self.homes = name_rows(table, self.columns, [tuple(p.values()) for p in self.points], self.depots[0])
        self.places = sorted(set(self.homes))
        self.stops = self._stops()
        self.roads = self._roads()
        self.ties = [self._value(row, "vehicles", vehicle_names) for row in table.rows]
        self.fleet = fleet(table, self.at.get("vehicles", 0), (self.ties[k] for k in self.stops), flags.vehicles or 2)
        self.numbers = {role: self._numbers(role) for role in NUMBER_ROLES if role in self.at}
        self.extras = read_extras(table, self.columns.unused)
        self.time_cells = TimeCells(table, self.columns, self.numerals)

    def clues(self) -> Clues:
        timed_roads = self.roads is not None and self.roads.timed
        real = "lat" in self.points[0] or self.flags.haversine or timed_roads
        return Clues(self.flags.time_unit, real, own_pace=self.roads is not None and not timed_roads)

    def draft(self, clues: Clues) -> Draft:
        times, depot = Times(self.time_cells, clues), self.depots[0]
        reading, timed = times.reading, any(times.windows) or any(times.services)
        notes = self.table.notes + reading.notes
        if self.ties[depot] or times.services[depot]:
            row = self.table.rows[depot].number
            notes.append(f"row {row} is the depot, so its service time and vehicles are not used")
        if timed and self.roads is not None and self.roads.timed:
            notes.append(f"travel times come from the durations in {source_name(self.flags.matrix or '')}")
        elif reading.on_clock or (timed and clues.real and not clues.own_pace):
            pace = "60 km/h" if clues.real and not clues.own_pace else "one unit of distance a minute"
            notes.append(f"times are in minutes, and vehicles drive at {pace}; `convert` to JSON to set a speed")
        shift = [hours[0][0], hours[-1][1]] if (hours := times.windows[depot]) else None
        if len(hours) > 1 or any(self.pickups[depot]):
            row = self.table.rows[depot].number
            notes.append(f"row {row} is the depot, so it has no pickup, and its windows make one shift")
        home = self.ids[self.homes[depot]]
        document = {
            "locations": [
                {"id": self.ids[k], **self.points[k], "extras": self.extras[k] if k == depot else None}
                for k in self.places
            ],
            "matrix": self.roads and self.roads.distances,
            "durations": self.roads.minutes if self.roads and timed else None,
            "vehicles": [{"id": name, "start": home, "shift": shift} for name in self.fleet],
            "customers": [self._customer(k, times) for k in self.stops],
        }
        return Draft(
            document,
            self.table.source,
            notes,
            self._locate,
            is_table=True,
            clock_times=reading.on_clock,
            doubt=reading.doubt,
            other_reading=partial(self.draft, reading.second_guess) if reading.second_guess else None,
        )

    def _value(self, row: Row, role: str, convert: Callable[[str], Any]) -> Any:
        return self.table.value(row, self.at[role], convert) if role in self.at else None

    def _numbers(self, role: str) -> list[float | None]:
        return [self._value(row, role, self.numerals(self.at[role])) for row in self.table.rows]

    def _numerals(self) -> Callable[[int], Numerals]:
        numeric = (
            [index for role, index in self.at.items() if role not in _NOT_NUMBERS]
            + self.columns.demands
            + self.columns.pickups
        )
        everywhere = self.table.numerals(numeric)
        # A column's own numbers show its decimal mark best.
        return cache(lambda index: own if (own := self.table.numerals([index])).marks else everywhere)

    def _points(self) -> list[dict[str, float | None]]:
        if "coordinates" in self.at:
            index = self.at["coordinates"]
            axes = points.axes(self.table.title(index), self.table.column(index))
            self.table.notes.append(f"the column {show(self.table.header[index])} was read as {', '.join(axes)}")
            read = partial(self._both, axes, Numerals((), "", self.table.notes))
            found = [self._value(row, "coordinates", read) or dict.fromkeys(axes) for row in self.table.rows]
        else:
            roles = [role for role in ("x", "y", "lat", "lon") if role in self.at]
            found = [{role: self._value(row, role, self._axis(role)) for role in roles} for row in self.table.rows]
        for row, point in zip(self.table.rows, found, strict=True):
            for role, value in point.items():
                if value is None and self.flags.matrix is None:
                    index = self.at.get(role, self.at.get("coordinates", 0))
                    raise self.table.error(row, index, "has no value, and each stop needs its coordinates", hint=False)
        return found

    def _axis(self, role: str) -> Callable[[str], float]:
        numerals = self.numerals(self.at[role])
        return numerals if role in "xy" else partial(points.angle, role=role, numerals=numerals)

    @staticmethod
    def _both(axes: tuple[str, str], numerals: Numerals, cell: str) -> dict[str, float]:
        halves = (half.replace(",", ".") for half in points.halves(cell))
        return {role: points.angle(half, role, numerals) for role, half in zip(axes, halves, strict=True)}

    def _amounts(self, columns: list[int]) -> list[list[float]]:
        table = self.table
        readers = {i: Amounts(table.column(i), words(table.title(i)), self.numerals(i)) for i in columns}
        return [[table.value(row, index, read) or 0 for index, read in readers.items()] for row in table.rows]

    def _stops(self) -> list[int]:
        table, depot = self.table, self.depots[0]
        if loaded := [index for index, amount in zip(self.columns.demands, self.demands[depot], strict=True) if amount]:
            if depot == 0 and self.flags.dimensions is None and loaded[0] in self.columns.guessed:
                table.notes.append(f"the first row is the depot, so its {show(table.header[loaded[0]])} is not used")
            else:
                which = "this row" if depot else "the first row"
                cause = f"{which} is the depot, which can have no demand; put the depot first, or add a column 'type'"
                raise table.error(table.rows[depot], loaded[0], f"{cause} that marks it")
        if depot:
            found = f"the depot is {show(self.ids[depot])} in row {table.rows[depot].number}"
            table.notes.append(f"{found}; to start at the first row instead, add --column type=")
        # Lists of stops often end with the return to the depot.
        again = [k for k, home in enumerate(self.homes) if home == self.homes[depot] and not self.loaded[k]]
        skipped = sorted({*again, *self.depots} - {depot})
        for k in skipped:
            what = "repeats the depot" if k in again else "is a further depot, and a table's vehicles all use the first"
            table.notes.append(f"row {table.rows[k].number} {what}, so it is no stop")
        stops = sorted(set(range(len(table.rows))) - {depot, *skipped})
        if "id" in self.at:
            note_repeats(table, self.ids, self.homes, stops, self.at["id"])
        return stops

    def _roads(self) -> Roads | None:
        if self.flags.matrix is None:
            return None
        others = ([str(self.table.rows[k].cells[index]) for k in self.places] for index in self.columns.names[1:])
        places = Places([[self.ids[k] for k in self.places], *others], self.places, len(self.table.rows))
        return read_roads(self.flags.matrix, places, self.flags.literal_matrix, self.table.notes)

    def _customer(self, position: int, times: Times) -> dict[str, Any]:
        windows = times.windows[position]
        return {
            "id": self.ids[position],
            "location": self.ids[self.homes[position]],
            "demand": self.demands[position] or None,
            "pickup": self.pickups[position] or None,
            **{role: numbers[position] for role, numbers in self.numbers.items()},
            "vehicles": self.ties[position],
            "service": times.services[position],
            **({"windows": windows} if len(windows) > 1 else {"window": windows[0] if windows else None}),
            "extras": self.extras[position],
        }

    def _locate(self, keys: Keys) -> str | None:
        if self.flags.matrix is not None and list(keys) in (["matrix"], ["durations"]):
            return source_name(self.flags.matrix)
        if len(keys) < 2:
            return None
        positions = {"locations": self.places, "customers": self.stops}.get(str(keys[0]))
        row = self.table.rows[self.depots[0] if positions is None else positions[int(keys[1])]]
        return ", ".join([f"row {row.number}", *(str(key).replace("shift", "window") for key in keys[2:3])])
