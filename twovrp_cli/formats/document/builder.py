"""From a document to an instance: resolves ids, fills in defaults, and checks that the parts fit together."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from math import inf
from typing import Any

from twovrp_cli.formats import limits
from twovrp_cli.formats.document import pairs, places, schema, splits, values, week
from twovrp_cli.formats.document.entry import Entry
from twovrp_cli.formats.document.matrices import Matrices
from twovrp_cli.formats.document.overnight import clock_times_in, past_midnight
from twovrp_cli.formats.document.values import id_key
from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.validation import Keys, show, suggestion, validate
from twovrp_cli.model.instance import Customer, Id, Inside, Instance, Reference, Vehicle, depots_of
from twovrp_cli.model.keys import Key, declared
from twovrp_cli.model.metrics import Floats
from twovrp_cli.model.terms import Reloading
from twovrp_cli.model.wording import counted

_LIST_LIMITS = {"locations": limits.LOCATIONS, "customers": limits.CUSTOMERS, "vehicles": limits.VEHICLES}
_ROWS = "rows are numbered from 1, not from 0, unless 'locations' gives them other ids"


def build_instance(draft: Draft, default_name: str) -> Instance:
    for key, limit in _LIST_LIMITS.items():
        if isinstance(draft.document, Mapping) and values.is_list(entries := draft.document.get(key)):
            limits.require_at_most(len(entries), limit, key, draft.source)
    document = validate(schema.Document, past_midnight(draft), draft.source, draft.locate)
    builder = _Builder(draft, document)
    return _at_own_speeds(builder.instance(default_name), builder.paced)


def _at_own_speeds(instance: Instance, paced: Collection[Id]) -> Instance:
    """A speed in km/h turns distances into times, so such a vehicle has no use for the instance's durations."""
    if not paced or instance.durations is None:
        return instance
    if len(paced) == len(instance.vehicles):
        note = "every vehicle has a speed, so the driving times come from that and the distances"
        return replace(instance, durations=None, notes=(*instance.notes, note))
    roads = {id(v.matrix): v for v in instance.vehicles if v.id in paced}
    lengths = {key: instance.distance_matrix(vehicle) for key, vehicle in roads.items()}
    vehicles = tuple(replace(v, durations=lengths[id(v.matrix)]) if v.id in paced else v for v in instance.vehicles)
    note = f"these vehicles have a speed, so their driving times come from that and the distances: {show(list(paced))}"
    return replace(instance, vehicles=vehicles, notes=(*instance.notes, note))


def vehicles_by_name(vehicles: Sequence[Vehicle]) -> dict[str, list[int]]:
    """The positions that each vehicle's or group's id stands for, and each day that is no such id."""
    names: dict[str, list[int]] = {}
    days: dict[str, list[int]] = {}
    for position, vehicle in enumerate(vehicles):
        for found, name in ((names, vehicle.id), (names, vehicle.group), (days, vehicle.day)):
            if name is not None:
                found.setdefault(id_key(name), []).append(position)
    return days | names


class _Builder:
    def __init__(self, draft: Draft, document: schema.Document) -> None:
        self.draft, self.document = draft, document
        self.fleet = [schema.Vehicle.model_validate({})] * 2 if document.vehicles is None else document.vehicles
        if not self.fleet:
            raise draft.error(["vehicles"], "needs at least one vehicle")
        self.locations = self._locations()
        self.location_at = {id_key(name): position for position, name in enumerate(self.locations)}
        self.matrices = Matrices(draft, self.locations)
        self.matrix = self.matrices.read(document.matrix, ["matrix"])
        self.durations = self.matrices.read(document.durations, ["durations"])
        self.paced: dict[Id, None] = {}  # the vehicles whose speed is one on the road, and no factor
        self.vehicles = self._vehicles()
        self.vehicles_at = vehicles_by_name(self.vehicles)

    def instance(self, default_name: str) -> Instance:
        document = self.document
        coordinates, geographic = self._coordinates()
        self.customers = customers = self._customers()
        week.check_days(self.draft, self.fleet, customers)
        self._check_dimensions()
        self._note_numbering(customers)
        clock_times = self.draft.clock_times or clock_times_in(self.draft.document)
        if clock_times:
            self._note_midnight_start(customers)
        return Instance(
            locations=tuple(self.locations),
            vehicles=tuple(self.vehicles),
            customers=tuple(customers),
            coordinates=coordinates,
            geographic=geographic,
            metric=document.metric or ("haversine" if geographic else "euclidean"),
            matrix=self.matrix,
            durations=self.durations,
            name=default_name if document.name is None else document.name,
            comment=document.comment,
            reference=Reference(**dict(document.reference)) if document.reference else None,
            clock_times=clock_times,
            location_extras={k: place.extras for k, place in enumerate(document.locations or ()) if place.extras},
            distance_unit=self.draft.distance_unit,
            load_names=tuple(self.draft.load_names),
            doubt=self.draft.doubt,
            notes=tuple(dict.fromkeys(self.draft.notes)),
            **self._rules(Instance, document, ()),
        )

    def _note_numbering(self, customers: list[Customer]) -> None:
        """Those who count a matrix's rows from 0 put a customer on the depot, and never use the last row."""
        if self.document.locations is not None:
            return
        depots = depots_of(self.vehicles)
        served = {place for customer in customers for place in (customer.left, customer.right)}
        if len(self.locations) - 1 not in served | depots and (at_depot := [c for c in customers if c.left in depots]):
            self.draft.notes.append(
                f"customer {show(at_depot[0].id)} is at a depot, and the last row of the matrix is not used; {_ROWS}"
            )

    def _note_midnight_start(self, customers: list[Customer]) -> None:
        shifts = [entry.get("shift") for entry in self.draft.document.get("vehicles") or [{}]]
        if any(shift is None or shift[0] is None for shift in shifts):
            how = (
                "the depot an opening time, or the vehicles a table"
                if self.draft.is_table
                else "each vehicle a 'shift'"
            )
            how = "each vehicle a 'start' such as 6:00" if self.draft.has_fleet else how
            early = " and may deliver just after midnight" * any(not customer.hours[0] for customer in customers)
            self.draft.notes.append(f"no start was given, so vehicles leave at 0:00{early}; to set one, give {how}")

    def _locations(self) -> list[Id]:
        if self.document.locations:
            names = [location.id for location in self.document.locations]
            self._check_unique("locations", enumerate(names))
            return names
        given = (self.document.matrix, *(vehicle.matrix for vehicle in self.fleet))
        rows = next((matrix for matrix in given if matrix is not None), None)
        if self.document.locations is not None or not values.is_list(rows) or len(rows) == 0:
            raise self.draft.error([], "needs 'locations' or the rows of a 'matrix', with at least the depot")
        limits.require_at_most(len(rows), limits.LOCATIONS, "locations", self.draft.source)
        return list(range(1, len(rows) + 1))

    def _coordinates(self) -> tuple[Floats | None, bool]:
        needed = self.matrix is None and any(vehicle.matrix is None for vehicle in self.vehicles)
        if self.document.metric and not needed:
            self.draft.notes.append("the metric is not used, since a matrix gives the distances")
        if self.document.locations is None:
            if needed:
                raise self.draft.error(["vehicles"], "some have no matrix; give each one, or the instance one for all")
            return None, False
        points, geographic = places.coordinates(self.draft, self.document.locations, needed)
        if points is not None and geographic and (odd := places.swapped_point(points)) is not None:
            cause = "lies far from the others, and among them if latitude and longitude are swapped; are they?"
            raise self.draft.error(("locations", odd), cause)
        return points, geographic

    def _check_unique(self, key: str, names: Iterable[tuple[int, Id]]) -> None:
        first: dict[str, int] = {}
        for position, name in names:
            if first.setdefault(id_key(name), position) != position:
                other = self.draft.locate((key, first[id_key(name)])) or f"{key}[{first[id_key(name)]}]"
                raise self.draft.error((key, position), f"the id {show(name)} is repeated from {other}; rename one")

    def _location(self, name: Id, keys: Keys) -> int:
        if id_key(name) not in self.location_at:
            hint = f"; {_ROWS}" if self.document.locations is None else suggestion(name, self.locations)
            raise self.draft.error(keys, f"unknown location {show(name)}{hint}")
        return self.location_at[id_key(name)]

    def _vehicles(self) -> list[Vehicle]:
        total = sum(entry.count or 1 for entry in self.fleet)
        limits.require_at_most(total, limits.VEHICLES, "vehicles", self.draft.source)
        vehicles, names = [], []
        for position, entry in enumerate(self.fleet):
            name = position + 1 if entry.id is None else entry.id
            members = [name] if entry.count is None else [f"{name}-{k + 1}" for k in range(entry.count)]
            traits = self._traits(entry, ("vehicles", position))
            vehicles += [Vehicle(member, group=None if entry.count is None else name, **traits) for member in members]
            names += [(position, member) for member in (name, *members)]
            self.paced |= dict.fromkeys(members if self._is_paced(entry, position) else ())
        self._check_unique("vehicles", names)
        return vehicles

    def _is_paced(self, entry: schema.Vehicle, position: int) -> bool:
        if "speed" not in entry.model_fields_set:
            return False
        has_unit = values.has_road_speed(self.draft.document["vehicles"][position]["speed"])
        if has_unit and entry.durations is not None:
            raise self.draft.error(("vehicles", position), "has both 'durations' and a speed with a unit; keep one")
        return has_unit or (self.draft.speeds_are_paces and entry.durations is None)

    def _traits(self, entry: schema.Vehicle, keys: Keys) -> dict[str, Any]:
        start = None if "start" in entry.model_fields_set else 0
        start = start if entry.start is None else self._location(entry.start, (*keys, "start"))
        end = None if entry.end is None else self._location(entry.end, (*keys, "end"))
        ends = {"start": start, "end": end if "end" in entry.model_fields_set else start}
        rules = self._rules(Vehicle, entry, keys)
        if (reloading := rules.get("reload")) and not reloading.at:
            if start is None or entry.reload.at is not None:
                raise self.draft.error((*keys, "reload"), "needs a location in 'at', where the vehicle can reload")
            rules["reload"] = reloading._replace(at=(start,))
        return ends | rules

    def _rules(self, model: type, entry: Entry, keys: Keys) -> dict[str, Any]:
        """The declared keys that the entry sets, as the model holds them."""
        stated = (key for key in declared(model) if key.name in entry.model_fields_set)
        return {key.name: self._resolved(key, getattr(entry, key.name), (*keys, key.name)) for key in stated}

    def _resolved(self, key: Key, value: Any, keys: Keys) -> Any:
        if key.kind in ("vehicles", "habit"):
            return frozenset(self._by_position({id_key(name): 0.0 for name in value}, keys))
        if key.kind == "amount by vehicle":
            return self._by_position(value, keys)
        if key.kind == "reload" and value:
            at = dict.fromkeys(self._location(name, (*keys, "at")) for name in value.at or ())
            return Reloading(tuple(at), value.service, value.limit)
        if key.kind == "shipments":
            return pairs.shipments(self.draft, value, self.customers)
        if key.kind == "links":
            return pairs.links(self.draft, value, self.customers, self.document.shipments or ())
        if key.kind == "matrix":
            matrix = self.matrices.read(value, keys)
            return None if matrix is getattr(self, key.name, None) else matrix
        return value

    def _customers(self) -> list[Customer]:
        entries = self.document.customers
        if entries is None:
            depots = depots_of(self.vehicles)
            return [Customer(name, place, place) for place, name in enumerate(self.locations) if place not in depots]
        self._check_unique("customers", enumerate(entry.id for entry in entries))
        # Counted in the entries, since the customers that are built from them are what could fill the memory.
        choosy = sum(
            e.vehicles is not None or bool(e.penalty) or dict in (type(e.forward), type(e.backward)) for e in entries
        )
        what = "pairs of a vehicle and a customer whose rules or costs depend on the vehicle"
        limits.require_at_most(choosy * len(self.vehicles), limits.PAIRS, what, self.draft.source)
        return [self._customer(entry, position) for position, entry in enumerate(entries)]

    def _customer(self, entry: schema.Customer, position: int) -> Customer:
        keys = ("customers", position)
        left, right = self._ends(entry, keys)
        rules = self._rules(Customer, entry, keys)
        for one, other in (("window", "windows"), ("visits", "patterns"), ("prize", "priority")):
            if (
                one in rules
                and other in rules
                and (one != "visits" or {len(days) for days in rules[other]} != {rules[one]})
            ):
                raise self.draft.error(keys, f"has both '{one}' and '{other}'; keep one")
        if "patterns" in rules:
            rules.pop("visits", None)
        if rules.get("split"):
            splits.check(self.draft, rules, keys)
        allowed = rules.get("vehicles")
        forward = backward = self._inside(entry.forward, allowed, (*keys, "forward"))
        if "backward" in entry.model_fields_set:
            backward = self._inside(entry.backward, allowed, (*keys, "backward"))
        return Customer(entry.id, left, right, forward, backward, **rules)

    def _ends(self, entry: schema.Customer, keys: Keys) -> tuple[int, int]:
        if entry.left is None and entry.right is None:
            if entry.location is None:
                return (self._location(entry.id, keys),) * 2
            return (self._location(entry.location, (*keys, "location")),) * 2
        if entry.left is None or entry.right is None or entry.location is not None:
            raise self.draft.error(keys, "needs either 'location', or both 'left' and 'right'")
        return self._location(entry.left, (*keys, "left")), self._location(entry.right, (*keys, "right"))

    def _by_position(self, by_name: Mapping[str, float], keys: Keys) -> dict[int, float]:
        for name in by_name:
            if name not in self.vehicles_at:
                raise self.draft.error(keys, f"unknown vehicle {show(name)}{suggestion(name, self.vehicles_at)}")
        # Days and groups come first, so that a member's own entry wins.
        own = {name for name in by_name if id_key(self.vehicles[self.vehicles_at[name][0]].id) == name}
        names = sorted(by_name, key=lambda name: (name in own, -len(self.vehicles_at[name])))
        return {position: by_name[name] for name in names for position in self.vehicles_at[name]}

    def _inside(self, given: float | dict[str, float], allowed: frozenset[int] | None, keys: Keys) -> Inside:
        if not isinstance(given, dict):
            return self._without_stand_in(given)
        distances = self._by_position(given, keys)
        for position in range(len(self.vehicles)) if allowed is None else sorted(allowed):
            if position not in distances:
                name = show(self.vehicles[position].id)
                raise self.draft.error(keys, f"leaves out vehicle {name}, which may serve it; give a distance or null")
        return {position: self._without_stand_in(distance) for position, distance in distances.items()}

    def _without_stand_in(self, distance: float) -> float:
        if limits.NUMBER <= distance < inf:
            self.draft.notes.append(f"a 'forward' or 'backward' of {limits.NUMBER:g} or more was read as not allowed")
            return inf
        return distance

    def _check_dimensions(self) -> None:
        lists = (("vehicles", Vehicle, self.fleet), ("customers", Customer, self.document.customers or ()))
        sizes = [
            ((name, position, key.name), len(load))
            for name, model, entries in lists
            for key in declared(model)
            if key.kind in ("capacity", "demand")
            for position, entry in enumerate(entries)
            if (load := getattr(entry, key.name))
        ]
        amounts = enumerate(entry.amount for entry in self.document.shipments or ())
        sizes += [(("shipments", position, "amount"), len(amount)) for position, amount in amounts if amount]
        for keys, size in sizes:
            if size != sizes[0][1]:
                other = f"{self.draft.place(sizes[0][0])} has {sizes[0][1]}"
                raise self.draft.error(keys, f"has {counted(size, 'dimension')}, but {other}; all need the same number")
