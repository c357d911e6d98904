"""From a table of stops, and the tables that go with it, to a document."""

from collections.abc import Callable
from functools import partial
from typing import Any

from twovrp_cli.formats.draft import Draft, RawEntry
from twovrp_cli.formats.files import source_name
from twovrp_cli.formats.tables import cells
from twovrp_cli.formats.tables.allowed_vehicles import Names, implied_fleet, vehicle_names
from twovrp_cli.formats.tables.columns import kind_of_times
from twovrp_cli.formats.tables.deliveries import add_shipments
from twovrp_cli.formats.tables.distances import Roads, read_minutes, read_roads
from twovrp_cli.formats.tables.extras import read_extras
from twovrp_cli.formats.tables.flags import TableFlags
from twovrp_cli.formats.tables.fleet.entries import Fleet
from twovrp_cli.formats.tables.fleet.table import FleetTable
from twovrp_cli.formats.tables.headings import NUMBER_ROLES
from twovrp_cli.formats.tables.other_times import OtherTimes
from twovrp_cli.formats.tables.stops import Stops
from twovrp_cli.formats.tables.table import Table, listed
from twovrp_cli.formats.tables.time_cells import TIME_ROLES, TimeCells
from twovrp_cli.formats.tables.time_reading import Clues
from twovrp_cli.formats.tables.times import Times
from twovrp_cli.formats.validation import Keys
from twovrp_cli.model.errors import InputError

_RULES = (*NUMBER_ROLES, "vehicles", "release", "setup", "skills", "patterns", "penalty", "items")


def read_day(table: Table, flags: TableFlags, fleet: FleetTable | None) -> Draft:
    day = _Day(Stops(table, flags, fleet), fleet)
    return day.draft(day.clues())


class _Day:
    """What holds in whichever unit the times are read."""

    def __init__(self, stops: Stops, fleet: FleetTable | None) -> None:
        self.stops, self.fleet, self.table, self.flags = stops, fleet, stops.table, stops.flags
        has_times = stops.at.keys() & {*TIME_ROLES, "release", "setup"} or fleet or self.flags.durations is not None
        if self.flags.time_unit and not has_times:
            raise InputError(
                f"{self.table.source}: --time-unit needs a column of times, and none was found among "
                f"{listed(self.table)}; name it with --column, as earliest, latest, window or service"
            )
        self.roads = self._roads()
        self.extras = read_extras(self.table, stops.columns.unused)
        self.time_cells = TimeCells(self.table, stops.columns, stops.numerals)

    def clues(self) -> Clues:
        timed_roads = self.roads is not None and self.roads.timed
        paced = timed_roads or self.flags.changes.speed is not None
        columns = [(self.table, index) for role, index in self.stops.at.items() if role == "release"]
        if self.fleet:
            roles = ("start", "end", "earliest", "latest", "shift", "breaks")
            columns += [(self.fleet.table, index) for role in roles for index in self.fleet.at.get(role, ())]
        clocks = any(kind_of_times(table.filled(index)) in ("clock", "window") for table, index in columns)
        own_pace = self.roads is not None and not paced
        return Clues(self.flags.time_unit, self.on_the_globe or paced, own_pace, clocks)

    @property
    def on_the_globe(self) -> bool:
        return "lat" in self.stops.points[0] or self.flags.changes.metric == "haversine"

    def draft(self, clues: Clues) -> Draft:
        tables = [self.table, *([self.fleet.table] if self.fleet else [])]
        noted = [len(table.notes) for table in tables]
        draft = _Reading(self, clues).draft()
        # A second reading makes its own notes.
        for table, count in zip(tables, noted, strict=True):
            del table.notes[count:]
        return draft

    def _roads(self) -> Roads | None:
        flags, notes = self.flags, self.table.notes
        if flags.matrix is None and flags.durations is None:
            return None
        places = self.stops.named_places
        roads = None if flags.matrix is None else read_roads(flags.matrix, places, flags.literal_matrix, notes)
        if flags.durations is None:
            return roads
        minutes = read_minutes(flags.durations, places, flags.literal_matrix, flags.time_unit, notes)
        if roads is None and not self.stops.columns.axes:
            notes.append("there are no distances, so a route costs the minutes that it drives")
            return None if minutes is None else Roads(minutes, minutes)
        return Roads(None, minutes) if roads is None else roads._replace(minutes=minutes)


class _Reading:
    """The document, with the times in one unit."""

    def __init__(self, day: _Day, clues: Clues) -> None:
        self.day, self.clues, self.stops, self.table, self.flags = day, clues, day.stops, day.table, day.flags
        self.times = Times(day.time_cells, clues)
        self.other_times = OtherTimes(self.times, clues)
        self.table.notes += self.times.reading.notes
        self.fleet = day.fleet and self._fleet(day.fleet)
        self.names = Names(self.fleet)
        self.rules = {role: self._rule(role, index) for role, index in self.stops.at.items() if role in _RULES}
        self.vehicles = self.fleet.entries if self.fleet else self._identical_vehicles()
        self.rows = list(self.stops.stops)  # of each customer

    def draft(self) -> Draft:
        stops, roads, reading = self.stops, self.day.roads, self.times.reading
        customers, shipments = self._customers()
        self._note_depots()
        timed = self._note_pace()
        document = {
            "locations": [
                {
                    "id": stops.place_of[k],
                    **stops.points[k],
                    "extras": self.day.extras[k] if k in stops.depots else None,
                }
                for k in stops.places
            ],
            "matrix": roads and roads.distances,
            "durations": roads.minutes if roads and timed else None,
            "vehicles": self.vehicles,
            "customers": customers,
            "shipments": shipments,
        }
        about_fleet = [f"{self.fleet.table.source}: {note}" for note in self.fleet.table.notes] if self.fleet else []
        return Draft(
            document,
            self.table.source,
            self.table.notes + about_fleet,
            self._locate,
            is_table=True,
            has_fleet=self.fleet is not None,
            clock_times=reading.on_clock,
            distance_unit="km" if self._is_in_km() else "",
            load_names=[self.table.title(index) for index in stops.columns.demands or stops.columns.pickups],
            doubt=reading.doubt,
            other_reading=partial(self.day.draft, reading.second_guess) if reading.second_guess else None,
        )

    def _is_in_km(self) -> bool:
        flags = self.flags
        has_pace = self.fleet is not None or flags.durations is not None
        is_measured = flags.matrix is None and flags.changes.metric in (None, "haversine")
        return self.day.on_the_globe and is_measured and has_pace and flags.time_unit != "plain"

    def _hours(self, position: int) -> list[Any] | None:
        return [windows[0][0], windows[-1][1]] if (windows := self.times.windows[position]) else None

    def _fleet(self, table: FleetTable) -> Fleet:
        stops, speed = self.stops, self.flags.changes.speed
        assert stops.ends is not None
        stops.ends.hours = {stops.place_of[k]: hours for k in stops.depots if (hours := self._hours(k))}
        loads = list(map(stops.amounts_in, stops.columns.demands or stops.columns.pickups))
        fleet = Fleet(table, stops.ends, self.other_times, loads, self.day.on_the_globe or speed is not None)
        if speed is not None:
            if any("speed" in entry for entry in fleet.entries):
                table.table.notes.append("--speed holds only for the vehicles that have no speed in this table")
            fleet.entries = [{"speed": f"{speed:f} km/h"} | entry for entry in fleet.entries]
        return fleet

    def _identical_vehicles(self) -> list[RawEntry]:
        stops = self.stops
        allowed = (self.rules["vehicles"][k] for k in stops.stops) if "vehicles" in self.rules else ()
        names = implied_fleet(self.table, stops.at.get("vehicles", 0), allowed, self.flags.vehicles or 2)
        return [{"id": name, "start": stops.home, "shift": self._hours(stops.depots[0])} for name in names]

    def _rule(self, role: str, index: int) -> list[Any]:
        if role in ("release", "setup"):
            return (self.other_times.moments if role == "release" else self.other_times.lengths)(self.table, index)
        number, names = self.stops.numerals(index), self.names
        readers: dict[str, Callable[[str], Any]] = {
            "vehicles": names.vehicles if self.fleet else vehicle_names,
            "skills": lambda cell: list(map(names.skill, cells.skills(cell))),
            "patterns": lambda cell: [list(map(names.day, days)) for days in cells.patterns(cell)],
            "penalty": lambda cell: names.by_vehicle(cells.by_vehicle(cell, number)),
            "items": partial(cells.rectangles, number=number),
        }
        read = readers.get(role, partial(cells.money, number=number))
        return [self.table.value(row, index, read) for row in self.table.rows]

    def _customers(self) -> tuple[list[RawEntry], list[RawEntry] | None]:
        stops = self.stops
        customers = {k: self._customer(k) for k in stops.stops}
        if "deliver_to" not in stops.at:
            return list(customers.values()), None
        depots = set(range(len(self.table.rows))) - set(customers)
        shipments, further = add_shipments(self.table, stops.at["deliver_to"], stops.rows_by_name, customers, depots)
        self.rows += [position for position, _ in further]
        return [*customers.values(), *(entry for _, entry in further)], shipments

    def _customer(self, position: int) -> RawEntry:
        stops, windows = self.stops, self.times.windows[position]
        return {
            "id": stops.ids[position],
            "location": stops.place_of[position],
            "demand": stops.demands[position] or None,
            "pickup": stops.pickups[position] or None,
            **{role: column[position] for role, column in self.rules.items() if column[position] is not None},
            "service": self.times.services[position],
            **({"windows": windows} if len(windows) > 1 else {"window": windows[0] if windows else None}),
            "extras": self.day.extras[position],
        }

    def _note_depots(self) -> None:
        for depot in self.stops.depots:
            row = self.table.rows[depot].number
            rules = {"service time": self.times.services[depot], "pickup": any(self.stops.pickups[depot])}
            rules |= {role: column[depot] for role, column in self.rules.items()}
            if unused := [name for name, value in rules.items() if value]:
                self.table.notes.append(f"row {row} is the depot, so these are not used: its {', '.join(unused)}")
            if len(self.times.windows[depot]) > 1:
                self.table.notes.append(f"row {row} is the depot, so its windows make one shift")

    def _note_pace(self) -> bool:
        """Whether time plays any part."""
        flags, roads, clues, notes = self.flags, self.day.roads, self.clues, self.table.notes
        stated = any(self.times.windows) or any(self.times.services) or self.rules.keys() & {"release", "setup"}
        timed = bool(stated or self.fleet or flags.durations is not None or flags.changes.cost == "time")
        paced = ["speed" in entry or flags.changes.speed is not None for entry in self.vehicles]
        if any(paced) and roads and roads.in_metres:
            raise InputError(f"{source_name(flags.matrix or '')}: is OSRM's table, with its own times; give no speed")
        if all(paced) or flags.has_roads or flags.durations is not None:
            return timed
        if timed and roads and roads.timed:
            notes.append(f"travel times come from the durations in {source_name(flags.matrix or '')}")
        elif self.times.reading.on_clock or (timed and clues.real and not clues.own_pace):
            pace = "60 km/h" if self.day.on_the_globe and not clues.own_pace else "one unit of distance a minute"
            who = "vehicles without a speed" if any(paced) else "vehicles"
            notes.append(f"times are in minutes, and {who} drive at {pace}; to change that, see --speed")
        return timed

    def _locate(self, keys: Keys) -> str | None:
        flags = self.flags
        if path := {"matrix": flags.matrix, "durations": flags.durations or flags.matrix}.get("".join(map(str, keys))):
            return source_name(path)
        if len(keys) < 2:
            return None
        key = [str(key) for key in keys[2:3]]
        if keys[0] == "vehicles" and self.fleet:
            where = self.fleet.table.source.removeprefix(f"{self.table.source}, ")
            return ", ".join([where, f"row {self.fleet.rows[int(keys[1])].number}", *key])
        if keys[0] == "shipments":
            return f"column {self.table.header[self.stops.at['deliver_to']]!r}"
        positions = {"locations": self.stops.places, "customers": self.rows}.get(str(keys[0]))
        row = self.table.rows[self.stops.depots[0] if positions is None else positions[int(keys[1])]]
        return ", ".join([f"row {row.number}", *(name.replace("shift", "window") for name in key)])
