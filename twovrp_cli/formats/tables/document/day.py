"""Puts the places, the orders, the vehicles and the roads together."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from twovrp_cli.formats.draft import Draft, RawEntry
from twovrp_cli.formats.files import source_name
from twovrp_cli.formats.tables.cells.clock import Clues, Times
from twovrp_cli.formats.tables.cells.kinds import Record
from twovrp_cli.formats.tables.distances import Roads
from twovrp_cli.formats.tables.document.depots import Territory
from twovrp_cli.formats.tables.document.orders import Orders, rules_of, windows_of
from twovrp_cli.formats.tables.document.sites import Site
from twovrp_cli.formats.tables.document.vehicles import Fleet
from twovrp_cli.formats.tables.flags import TableFlags
from twovrp_cli.formats.tables.roles.table import WINDOWS
from twovrp_cli.formats.validation import Keys, show
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.wording import first_few

_TIMED = ("window", "windows", "service", "setup", "release")


def located(sites: Sequence[Site]) -> list[Site]:
    """The first site at each location."""
    first: dict[str, Site] = {}
    for site in sites:
        first.setdefault(site.location, site)
    return list(first.values())


@dataclass(frozen=True)
class DayInTables:
    """All that holds in whichever unit the times are."""

    stops: Sequence[Record]  # after those of a sheet of depots
    fleet: Sequence[Record]
    territory: Territory
    roads: Roads | None
    flags: TableFlags
    account: list[str]  # of the sheets, the rows and the columns
    warnings: list[str]

    @cached_property
    def on_the_globe(self) -> bool:
        return any("lat" in site.point for site in self.territory.sites) or self.flags.changes.metric == "haversine"

    @cached_property
    def _orders(self) -> set[Site]:
        return set(self.territory.orders)

    @property
    def clues(self) -> Clues:
        is_paced = bool(self.roads and self.roads.timed) or self.flags.changes.speed is not None
        return Clues(self.flags.time_unit, self.on_the_globe or is_paced, self.roads is not None and not is_paced)

    def draft(self, clues: Clues) -> Draft:
        territory, flags, columns = self.territory, self.flags, self.stops[-1].columns
        times = Times(self.stops, self.fleet, clues)
        fleet = Fleet(self.fleet, territory, times, flags)
        orders = Orders(territory, times, fleet.spellings, flags.demand or ())
        entries: dict[str, list[Any]] = {"customers": orders.customers, "shipments": orders.shipments}
        entries |= {"links": orders.links, "vehicles": fleet.vehicles}
        entries["locations"] = [(site, self._location(site)) for site in located([*territory.sites, *orders.dropoffs])]
        document = {key: [entry for _, entry in own] for key, own in entries.items()}
        is_timed = bool(self.fleet) or flags.durations is not None or flags.changes.cost == "time"
        is_timed |= any(own.get(key) for own in document["customers"] for key in _TIMED)
        is_timed |= any(own.get("shift") for own in document["vehicles"])
        is_timed |= any(own.get("gap") or own.get("max_ride") for own in (*document["links"], *document["shipments"]))
        warnings = [*times.warnings, *fleet.warnings, *orders.warnings, *self._unused_at_depots(times)]
        warnings += self._pace(document["vehicles"], is_timed, times.on_clock, clues)
        if orders.dropoffs and columns.at.keys() & {*WINDOWS}:
            warnings.append("a window holds at both ends of a trip, unless its heading says pickup or dropoff")
        roads = self.roads or Roads(None)
        return Draft(
            {**document, "matrix": roads.distances, "durations": roads.minutes if is_timed else None},
            columns.table.grid.file,
            [*self.warnings, *warnings],
            partial(self._locate, {key: [origin for origin, _ in own] for key, own in entries.items()}),
            account=[self._depot_line(), *self.account],
            has_fleet=bool(self.fleet),
            clock_times=times.on_clock,
            distance_unit="km" if self._is_in_km() else "",
            load_names=[columns.table.title(column.index) for column in columns.loads],
            doubt=times.doubt,
            other_reading=partial(self.draft, times.second_guess) if times.second_guess else None,
        )

    def _location(self, site: Site) -> RawEntry:
        is_depot = not (site.is_added or site.side == "to." or site in self._orders)
        return {"id": site.location, **site.point, "extras": site.record.extras if is_depot else None}

    def _depot_line(self) -> str:
        def described(site: Site) -> str:
            at = f"at {', '.join(map(show, site.point.values()))}" if site.point else "of --depot"
            return f"{show(site.location)} ({at if site.is_added else site.where})"

        depots = self.territory.depots
        why = ", as nothing marks another; see --depot" * (self.territory.is_assumed and len(depots) == 1)
        return f"Depot{'s' * (len(depots) > 1)}: {first_few(list(map(described, depots)), 6) or 'none'}{why}"

    def _is_in_km(self) -> bool:
        flags = self.flags
        has_pace = bool(self.fleet) or flags.durations is not None
        is_measured = flags.matrix is None and flags.changes.metric in (None, "haversine")
        return self.on_the_globe and is_measured and has_pace and flags.time_unit != "plain"

    def _unused_at_depots(self, times: Times) -> Iterator[str]:
        for site in (site for site in self.territory.depots if not site.is_added):
            record = times.settled(site.record)
            if unused := [role.replace("service", "service time") for role, value in rules_of(record).items() if value]:
                advice = "; if it is an order, name the depot with --depot" * self.territory.is_assumed
                yield f"{site.where} is the depot, so these are not used: its {', '.join(unused)}{advice}"
            if len(windows_of(record)) > 1:
                yield f"{site.where} is the depot, so its windows make one shift"

    def _pace(self, vehicles: list[RawEntry], is_timed: bool, on_clock: bool, clues: Clues) -> Iterator[str]:
        flags, roads = self.flags, self.roads
        paced = ["speed" in entry or flags.changes.speed is not None for entry in vehicles]
        if any(paced) and roads and roads.in_metres:
            raise InputError(f"{source_name(flags.matrix or '')}: is OSRM's table, with its own times; give no speed")
        if all(paced) or flags.has_roads or flags.durations is not None:
            return
        if is_timed and roads and roads.timed:
            yield f"travel times come from the durations in {source_name(flags.matrix or '')}"
        elif on_clock or (is_timed and clues.real and not clues.own_pace):
            pace = "60 km/h" if self.on_the_globe and not clues.own_pace else "one unit of distance a minute"
            who = "vehicles without a speed" if any(paced) else "vehicles"
            yield f"times are in minutes, and {who} drive at {pace}; to change that, see --speed"

    def _locate(self, origins: dict[str, list[Site | Record | None]], keys: Keys) -> str | None:
        """The row that an entry of the document comes from."""
        flags = self.flags
        if path := {"matrix": flags.matrix, "durations": flags.durations or flags.matrix}.get("".join(map(str, keys))):
            return source_name(path)
        if len(keys) < 2:
            return None
        origin, key = origins[str(keys[0])][int(keys[1])], [str(key) for key in keys[2:3]]
        if origin is None:
            origin, key = self.territory.ends[0]["start"], [name.replace("shift", "window") for name in key]
        record = origin.record if isinstance(origin, Site) else origin
        if record is None or (isinstance(origin, Site) and origin.is_added and record is self.stops[-1]):
            return "--depot"
        table = record.columns.table.grid.source_beside(self.stops[-1].columns.table.grid.file)
        return ", ".join(filter(None, [table, f"row {record.row.number}", *key]))
