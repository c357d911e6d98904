"""The vehicles of a document: from the rows of their table, or identical ones that the stops may call by name."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

from twovrp_cli.formats.document.values import folding
from twovrp_cli.formats.draft import RawEntry
from twovrp_cli.formats.tables.cells import lists
from twovrp_cli.formats.tables.cells.clock import Times
from twovrp_cli.formats.tables.cells.kinds import Record, Reload
from twovrp_cli.formats.tables.document import shifts
from twovrp_cli.formats.tables.document.depots import Ends, Territory
from twovrp_cli.formats.tables.document.orders import windows_of
from twovrp_cli.formats.tables.document.sites import Site
from twovrp_cli.formats.tables.flags import TableFlags
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Vehicle
from twovrp_cli.model.keys import declared

# The keys that are cells as they stand.
_PLAIN = {"count", *(key.name for key in declared(Vehicle))} - {"capacity", "shift", "breaks", "reload"}


def _overtime(record: Record) -> RawEntry | None:
    after, cost = record["overtime_after"], record["overtime_cost"]
    if (after is None) != (cost is None):
        has, lacks = ("overtime_cost", "overtime after") if after is None else ("overtime_after", "overtime cost")
        raise record.error(has, f"needs a figure under '{lacks}' too")
    return None if after is None else {"after": after, "cost": cost}


class Fleet:
    """A row gives one entry, or one for each of its days."""

    def __init__(self, records: Sequence[Record], territory: Territory, times: Times, flags: TableFlags) -> None:
        self._territory, self._times = territory, times
        self.vehicles: list[tuple[Record | None, RawEntry]] = []
        self.warnings: list[str] = []
        self._day = lists.speller(day for record in records for day in record["day"] or ())
        self._skill = lists.speller(skill for record in records for skill in record["skills"] or ())
        for position, (record, ends) in enumerate(zip(records, territory.ends, strict=False)):
            self._add(record, record["id"] or position + 1, self._entry(times.settled(record), ends))
        if records:
            self._finish(records[0], flags.changes.speed)
        else:
            home, size = territory.ends[0]["start"], flags.changes.vehicles or 2
            own = {"start": home and home.location, "shift": self._hours(home) if any(self._hours(home)) else None}
            self.vehicles = [(None, {"id": name, **own}) for name in self._implied_names(size)]
        self._ids = self._name_by_day()
        self._fold = folding(list(self._ids))
        self._ids = {self._fold(name): ids for name, ids in self._ids.items()}

    @property
    def spellings(self) -> dict[str, Callable[[Any], Any]]:
        """For each key of a stop that names vehicles, days or skills: its value as the fleet spells them."""
        return {
            "vehicles": self._allowed,
            "usual_vehicle": self._allowed,
            "skills": lambda skills: list(map(self._skill, skills)),
            "patterns": lambda patterns: [list(map(self._day, days)) for days in patterns],
            "penalty": lambda costs: {own: cost for name, cost in costs.items() for own in self._meant(name)},
        }

    def _meant(self, name: str) -> list[str]:
        return self._ids.get(self._fold(name), [self._day(name)])

    def _allowed(self, cell: str) -> list[str] | None:
        names = [cell] if self._fold(cell) in self._ids else lists.vehicles(cell)
        return None if names is None else [own for name in names for own in self._meant(name)]

    def _hours(self, place: Site | None) -> list[Any]:
        depot = next((site for site in self._territory.depots if place and site.location == place.location), None)
        windows = windows_of(self._times.settled(depot.record)) if depot and not depot.is_added else []
        return [windows[0][0], windows[-1][1]] if windows else [None, None]

    def _entry(self, record: Record, ends: Ends) -> RawEntry:
        places = ends["start"], ends.get("end", ends["start"])
        hours = [self._hours(place)[side] for side, place in enumerate(places)]
        shift, cut = shifts.within_hours(record, shifts.own_shift(record), hours, [p and p.location for p in places])
        breaks, outside = shifts.breaks_of(record, shift)
        self.warnings += cut + outside
        rules = {key: record[key] for key in record.columns.at if key in _PLAIN}
        rules |= {"capacity": record.all("capacity") or None, "shift": None if shift == [None, None] else shift}
        rules |= {"breaks": breaks or None, "reload": self._reload(record), "extras": record.extras}
        rules["overtime"] = _overtime(record)
        rules["skills"] = record["skills"] and list(map(self._skill, record["skills"]))
        given = {key: value for key, value in rules.items() if value is not None}
        return {"flexible_start": True, **{key: site and site.location for key, site in ends.items()}, **given}

    def _reload(self, record: Record) -> RawEntry | None:
        """Any of its columns allows reloading, and any may forbid it."""
        said: dict[str, Reload] = {key: record[key] for key in ("reload", "reload_time") if record[key]}
        trips = record["max_trips"]
        limits = [limit for limit in (record["max_reloads"], trips and trips - 1) if limit is not None]
        if not (said or limits) or 0 in limits or any(reload.minutes is None for reload in said.values()):
            return None
        places = (self._territory.directory.named_in(record, key, own.at) for key, own in said.items() if own.at)
        return {
            "service": said[max(said)].minutes if said else 0.0,
            "at": [site.location for site in places] or None,
            "limit": min(limits, default=None),
        }

    def _add(self, record: Record, name: str | int, entry: RawEntry) -> None:
        if entry.get("count") == 0:
            self.warnings.append(f"row {record.row.number} has a count of 0, so {show(name)} is not used")
        else:
            days = map(self._day, entry["day"]) if entry.get("day") else [None]
            self.vehicles += [(record, {"id": name, **entry, "day": day}) for day in days]

    def _finish(self, record: Record, speed: float | None) -> None:
        entries = [entry for _, entry in self.vehicles]
        if free := [entry["id"] for entry in entries if None in entry.get("capacity", ())]:
            self.warnings.append(f"these vehicles have an empty capacity, which is no limit: {show(free)}")
        if speed is not None:
            if any("speed" in entry for entry in entries):
                self.warnings.append("--speed holds only for the vehicles that have no speed in this table")
            for entry in entries:
                entry.setdefault("speed", f"{speed:f} km/h")
        self.warnings = [f"{record.columns.table.source}: {warning}" for warning in self.warnings]

    def _name_by_day(self) -> dict[str, list[str]]:
        """The ids that each name stands for."""
        counts, ids = Counter(entry["id"] for _, entry in self.vehicles), dict[str, list[str]]()
        for _, entry in self.vehicles:
            if counts[name := entry["id"]] > 1 and entry["day"]:
                entry["id"] = f"{name} {entry['day']}"
                ids.setdefault(str(name), []).append(entry["id"])
        return ids | {name: [name] for name in (str(entry["id"]) for _, entry in self.vehicles)}

    def _implied_names(self, size: int) -> Sequence[int | str]:
        """The vehicles are numbered, unless the stops call them by names, such as days."""
        records = [site.record for site in self._territory.orders]
        called = (lists.vehicles(own[key] or "") or () for own in records for key in ("vehicles", "usual_vehicle"))
        names = list(
            {name: None for own in (*called, *(record["penalty"] or () for record in records)) for name in own}
        )
        if all(name.isdigit() for name in names):
            return range(1, size + 1)
        if len(names) > size or len({name.casefold() for name in names}) < len(names):
            raise InputError(
                f"{records[0].columns.table.source}: the stops name {len(names)} vehicles, {show(names)}, "
                f"for a fleet of {size}; check their spelling, or set --vehicles"
            )
        spare = (str(number) for number in range(len(names) + 1, 2 * size + 1) if str(number) not in names)
        named = [*names, *spare][:size]
        self.warnings.append(f"the vehicles are named as the stops call them: {show(named)}")
        return named
