"""The rows of a table of stops: which are depots and which are stops, where they are, and what they load."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

from twovrp_cli.formats import limits
from twovrp_cli.formats.tables import points
from twovrp_cli.formats.tables.columns import Columns, find_columns
from twovrp_cli.formats.tables.distances import Places
from twovrp_cli.formats.tables.flags import TableFlags
from twovrp_cli.formats.tables.fleet.depots import Depots
from twovrp_cli.formats.tables.fleet.table import FleetTable
from twovrp_cli.formats.tables.headings import NUMBER_ROLES, words
from twovrp_cli.formats.tables.numerals import Numerals
from twovrp_cli.formats.tables.rows import (
    drop_furniture,
    drop_groups,
    drop_last_as_total,
    find_depots,
    is_sum,
    name_rows,
    note_repeats,
    share_places,
)
from twovrp_cli.formats.tables.table import Row, Table
from twovrp_cli.formats.tables.units import Amounts
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError

_NUMERIC = ("x", "y", "lat", "lon", "service", "earliest", "latest", *NUMBER_ROLES)


def _columns(table: Table, flags: TableFlags, fleet: FleetTable | None) -> Columns:
    """Rows of sums are found by the columns and taken out, after which other columns may fit better."""
    capacities = [fleet.table.title(index) for index in fleet.at.get("capacity", ())] if fleet else []
    capacities = [""] * len(flags.changes.capacity or ()) or capacities
    # Nobody could meet skills and days that no vehicle has. Whether priority 1 is the highest, only the user knows.
    unguessed = ["priority", *["skills"] * (fleet is None), *["patterns"] * (fleet is None or "day" not in fleet.at)]
    find = partial(find_columns, table, flags.columns, not flags.needs_coordinates, capacities, unguessed)
    columns, rows = find(), len(table.rows)
    if is_sum(table, columns):
        drop_last_as_total(table)
    if flags.needs_coordinates:
        drop_groups(table, columns)
    return columns if len(table.rows) == rows else find()


class Stops:
    """Rows are known by their position in the table."""

    def __init__(self, table: Table, flags: TableFlags, fleet: FleetTable | None) -> None:
        limits.require_at_most(len(table.rows), limits.LOCATIONS, "locations", table.source)
        drop_furniture(table)
        self.table, self.flags = table, flags
        self.columns = _columns(table, flags, fleet)
        if not table.rows:
            raise InputError(f"{table.source}: has no rows below its header; it needs the depot, and then the stops")
        self.at = self.columns.at
        table.use(self.columns.used)
        table.guessed = self.columns.guessed
        table.notes.insert(0, self.columns.summary(table))
        self.numerals = self._numerals()
        self.points = self._points()
        self.demands, self.pickups = self._amounts(self.columns.demands), self._amounts(self.columns.pickups)
        self.loaded = [any(demand + pickup) for demand, pickup in zip(self.demands, self.pickups, strict=True)]
        self.depots = find_depots(table, self.columns, self.loaded, "type" not in flags.columns)
        positions = [tuple(point.values()) for point in self.points]
        self.ids, self._namesakes = name_rows(table, self.columns, positions, self.depots[0])
        self.homes = self._homes(positions)  # the row that each one's location comes from
        self.place_of = [self.value(table.rows[home], "location", str) or self.ids[home] for home in self.homes]
        self.places = sorted(set(self.homes))
        self.ends = fleet and Depots(
            fleet, {name: self.place_of[k] for name, k in self.rows_by_name.items()}, self.home
        )
        self.stops = self._stops()

    @property
    def home(self) -> str:
        """The location of the vehicles that name no other."""
        return self.place_of[self.depots[0]]

    @property
    def rows_by_name(self) -> dict[str, int]:
        """By id, and by any other name that a row has. Of several rows with one such name, the first."""
        others = (self.table.column(index) for index in reversed(self.columns.names[1:]))
        namings = (*others, self.place_of, self.ids)
        return {str(name): k for names in namings for k, name in reversed(list(enumerate(names))) if name}

    @property
    def named_places(self) -> Places:
        others = ([str(self.table.rows[k].cells[index]) for k in self.places] for index in self.columns.names[1:])
        return Places([[self.place_of[k] for k in self.places], *others], self.places, len(self.table.rows))

    def value(self, row: Row, role: str, convert: Callable[[str], Any]) -> Any:
        return self.table.value(row, self.at[role], convert) if role in self.at else None

    def amounts_in(self, index: int) -> Amounts:
        return Amounts(self.table.column(index), words(self.table.title(index)), self.numerals(index))

    def _numerals(self) -> Callable[[int], Numerals]:
        numeric = [index for role, index in self.at.items() if role in _NUMERIC]
        everywhere = self.table.numerals(numeric + self.columns.demands + self.columns.pickups)
        # A column's own numbers show its decimal mark best.
        return cache(lambda index: own if (own := self.table.numerals([index])).marks else everywhere)

    def _points(self) -> list[dict[str, float | None]]:
        if "coordinates" in self.at:
            index = self.at["coordinates"]
            axes = points.axes(self.table.title(index), self.table.column(index))
            self.table.notes.append(f"the column {show(self.table.header[index])} was read as {', '.join(axes)}")
            read = partial(self._both, axes, Numerals((), "", self.table.notes))
            found = [self.value(row, "coordinates", read) or dict.fromkeys(axes) for row in self.table.rows]
        else:
            roles = [role for role in ("x", "y", "lat", "lon") if role in self.at]
            found = [{role: self.value(row, role, self._axis(role)) for role in roles} for row in self.table.rows]
        for row, point in zip(self.table.rows, found, strict=True):
            for role, value in point.items():
                if value is None and self.flags.needs_coordinates:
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
        readers = {index: self.amounts_in(index) for index in columns}
        return [[self.table.value(row, index, read) or 0 for index, read in readers.items()] for row in self.table.rows]

    def _homes(self, positions: list[tuple[float | None, ...]]) -> list[int]:
        if "location" in self.at:
            homes = share_places([self.value(row, "location", str) for row in self.table.rows], self._namesakes)
            for row, position, home in zip(self.table.rows, positions, homes, strict=True):
                if position != positions[home]:
                    cause = f"row {self.table.rows[home].number} has this location too, with other coordinates"
                    raise self.table.error(row, self.at["location"], cause)
            return homes
        # A setup is spent once for all orders at one address, whatever they are called.
        known = (p if p and None not in p and k not in self.depots else None for k, p in enumerate(positions))
        return share_places(list(known), self._namesakes) if "setup" in self.at else self._namesakes

    def _stops(self) -> list[int]:
        table, used = self.table, self.ends.used if self.ends else {self.home}
        if self._needs_home():
            self._check_home()
        else:
            self.depots = []
        # Lists of stops often end with the return to the depot.
        idle = [k for k, place in enumerate(self.place_of) if place in used and not self.loaded[k]]
        bases = {*self.depots[:1], *(k for k in idle if self.homes[k] == k)}
        for k in sorted({*idle, *self.depots} - bases):
            what = "repeats the depot" if k in idle else "is a further depot, at which no vehicle starts or ends"
            table.notes.append(f"row {table.rows[k].number} {what}, so it is not a stop")
        stops = sorted(set(range(len(table.rows))) - {*self.depots, *idle})
        self.depots = sorted(bases, key=lambda k: k not in self.depots[:1])
        if "id" in self.at:
            note_repeats(table, self.ids, self._namesakes, stops, self.at["id"])
        return stops

    def _needs_home(self) -> bool:
        """If all vehicles name their starts, the first row is a depot only where it says so."""
        if not self.ends or not self.ends.all_have_starts or self.depots != [0]:
            return True
        told = [self.table.rows[0].cells[i] for i in (*self.columns.names, self.at.get("type")) if i is not None]
        return not self.loaded[0] and any(points.depot_rank(cell) in (0, 1) for cell in told)

    def _check_home(self) -> None:
        table, depot = self.table, self.depots[0]
        if loaded := [index for index, amount in zip(self.columns.demands, self.demands[depot], strict=True) if amount]:
            if depot == 0 and self.flags.changes.capacity is None and loaded[0] in self.columns.guessed:
                table.notes.append(f"the first row is the depot, so its {show(table.header[loaded[0]])} is not used")
            else:
                which = "this row" if depot else "the first row"
                cause = f"{which} is the depot, which can have no demand; put the depot first, or add a column 'type'"
                raise table.error(table.rows[depot], loaded[0], f"{cause} that marks it")
        if depot:
            found = f"the depot is {show(self.ids[depot])} in row {table.rows[depot].number}"
            table.notes.append(f"{found}; to start at the first row instead, add --column type=")
