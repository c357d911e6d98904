"""Proofs that compare what customers take up with what vehicles have: load, floor and working time."""

from math import inf
from typing import NamedTuple

import numpy as np

from twovrp_cli.model.instance import Customer, Instance, Vehicle
from twovrp_cli.model.metrics import Floats
from twovrp_cli.model.reasons.groups import Group, Positions, Verdict, Verdicts, beyond, listed
from twovrp_cli.model.terms import LIMIT_TOLERANCE
from twovrp_cli.model.wording import counted, length_of_time, load_unit, vehicle_name

BLOCK = 1_000_000  # comparisons at a time


class Measure(NamedTuple):
    need: str
    room: str
    excess: str  # how one customer fails it
    adds_up: bool = True
    help: str = "a larger floor"
    unit: str = ""


_BESIDES_LOAD = (
    Measure("service time", "shift time", "takes too long", help="a longer shift or a shorter service"),
    Measure("area of items", "floor area", "needs too much floor"),
    Measure("longest item", "floor length", "has an item too long", adds_up=False),
    Measure("widest item", "floor width", "has an item too wide", adds_up=False),
)


def _needs(customer: Customer, shipped: tuple[float, ...], dimensions: int) -> tuple[float, ...]:
    items, nothing = (0.0, 0.0, 0.0), (0.0,) * dimensions
    if customer.items:
        lengths, widths = zip(*customer.items, strict=True)
        items = (sum(length * width for length, width in customer.items), max(lengths), max(widths))
    return (
        *(customer.demand or nothing),
        *(customer.pickup or nothing),
        *(shipped or nothing),
        customer.service,
        *items,
    )


def _rooms(vehicle: Vehicle, dimensions: int, trips: float) -> tuple[float, ...]:
    """On so many trips together."""
    length, width = vehicle.floor or (inf, inf)
    # The evaluator's tolerance is a share of the time at which it finishes, however short the shift.
    shift = min(vehicle.shift[1] - vehicle.shift[0], vehicle.max_duration)
    finish = vehicle.shift[1] if vehicle.flexible_start else vehicle.shift[0] + shift
    capacity = [limit and limit * trips for limit in vehicle.capacity or (inf,) * dimensions]
    return (*capacity * 3, shift + 2 * LIMIT_TOLERANCE * finish, length * width * trips, length, width)


def _smallest_part(customer: Customer) -> Customer:
    return customer.with_amount(float(customer.demand[0].is_integer())) if customer.is_divisible else customer


def _ledger(instance: Instance, whole_day: bool) -> "_Ledger | None":
    """None if nothing is limited."""
    dimensions = instance.dimensions
    rooms = np.array([_rooms(v, dimensions, v.most_trips if whole_day else 1) for v in instance.vehicles])
    if np.isinf(rooms).all():
        return None
    names = instance.load_names or [""] * dimensions
    units = list(map(load_unit, names))
    where = [
        "" if unit or dimensions == 1 else f" ({name})" if name else f" in dimension {number}"
        for number, (name, unit) in enumerate(zip(names, units, strict=True), 1)
    ]
    capacity = "capacity on all trips" if whole_day and any(v.reload for v in instance.vehicles) else "capacity"
    loads = [
        Measure(f"{load}{at}", capacity, "is too heavy", load != "shipment", "a larger vehicle", unit)
        for load in ("demand", "pickup", "shipment")
        for at, unit in zip(where, units, strict=True)
    ]
    shipped = {shipment.origin: shipment.amount for shipment in instance.shipments}
    customers = instance.customers if whole_day else map(_smallest_part, instance.customers)
    needs = np.array([_needs(c, shipped.get(at, ()), dimensions) for at, c in enumerate(customers)])
    return _Ledger(instance, [*loads, *_BESIDES_LOAD], needs, rooms)


def oversized(instance: Instance, groups: list[Group]) -> Verdicts:
    ledger = _ledger(instance, whole_day=False)
    return ledger.oversized(groups) if ledger else iter(())


def overloaded_fleet(instance: Instance, groups: list[Group]) -> str | None:
    ledger = _ledger(instance, whole_day=True)
    return (ledger and ledger.overloaded_fleet(groups)) or _too_many_stops(instance, groups)


def _too_many_stops(instance: Instance, groups: list[Group]) -> str | None:
    stops = sum(int(group.visits.sum()) for group in groups)
    most = sum(inf if vehicle.max_stops is None else vehicle.max_stops for vehicle in instance.vehicles)
    return (
        f"there are {counted(stops, 'stop')} to make, and max_stops allows the fleet {most}" if stops > most else None
    )


class _Ledger(NamedTuple):
    instance: Instance
    measures: list[Measure]
    needs: Floats  # customers by measures
    rooms: Floats  # vehicles by measures

    def oversized(self, groups: list[Group]) -> Verdicts:
        fits_anywhere = ~beyond(self.needs, self.rooms.min(axis=0)).any(axis=1)
        for group in groups:
            doubtful = ~fits_anywhere[group.customers]
            if doubtful.any():
                customers = group.customers[doubtful]
                short = _too_few_fit(self.needs[customers], group.visits[doubtful], self.rooms[group.vehicles])
                yield from ((c, self._describe_customer(c, group.vehicles)) for c in customers[short].tolist())

    def _describe_customer(self, position: int, vehicles: Positions) -> Verdict:
        customer, needs, rooms = self.instance.customers[position], self.needs[position], self.rooms[vehicles]
        too_small, name = beyond(needs, rooms), f"customer {customer.id}"
        for column in np.flatnonzero(too_small.all(axis=0))[::-1]:
            measure, largest = self.measures[column], self.instance.vehicles[vehicles[rooms[:, column].argmax()]]
            may_split = measure.need.startswith("demand") and not customer.split
            need, room = (self._figure(figure, measure) for figure in (needs[column], rooms[:, column].max()))
            what = (
                f"{name} {measure.excess} for any vehicle{' allowed to serve it' * (len(rooms) < len(self.rooms))}: "
                f"its {measure.need} is {need}, and the largest {measure.room} is {room} ({vehicle_name(largest.id)})"
            )
            return Verdict(what + "; with split, an order may come in several visits" * may_split, measure.help)
        short = (self.measures[column] for column in np.flatnonzero(too_small.any(axis=0)))
        lacking = " or ".join(own.need + f" in {own.unit}" * bool(own.unit) for own in short)
        if able := int((~too_small.any(axis=1)).sum()):
            needs_more = f"{name} needs {customer.fewest_visits} visits by different vehicles"
            what = f"{needs_more}, but its {lacking} fits only {able} of those allowed to serve it"
            return Verdict(what, "fewer visits or another large vehicle")
        what = f"{name} fits no vehicle allowed to serve it: each is too small for its {lacking}"
        return Verdict(what, "a larger vehicle")

    def _figure(self, figure: float, measure: Measure) -> str:
        if measure.need == "service time" and self.instance.in_minutes:
            return length_of_time(figure, in_minutes=True)
        return f"{figure:.10g} {measure.unit}".rstrip()

    def overloaded_fleet(self, groups: list[Group]) -> str | None:
        totals = np.array([group.visits @ self.needs[group.customers] for group in groups])
        if excess := self._excess(totals.sum(axis=0), self.rooms.sum(axis=0)):
            repeats = ", counting every visit" if any(group.visits.max() > 1 for group in groups) else ""
            return f"over the whole fleet{repeats}, {excess}"
        forced = np.zeros_like(self.rooms)
        for group, total in zip(groups, totals, strict=True):
            forced[group.vehicles] += self.needs[group.forced].sum(axis=0)
            if 1 < len(group.vehicles) < len(self.rooms) and (
                excess := self._excess(total, self.rooms[group.vehicles].sum(axis=0))
            ):
                fleet = listed("vehicle", (self.instance.vehicles[vehicle].id for vehicle in group.vehicles))
                return f"for the customers that only {fleet} may serve, {excess}"
        for vehicle in np.flatnonzero(self._exceeded(forced, self.rooms).any(axis=1)):
            own = sorted(customer for group in groups if vehicle in group.vehicles for customer in group.forced)
            names = listed("customer", (self.instance.customers[customer].id for customer in own))
            excess = self._excess(forced[vehicle], self.rooms[vehicle])
            return f"vehicle {self.instance.vehicles[vehicle].id} must serve {names}, whose {excess}"
        return None

    def _exceeded(self, totals: Floats, rooms: Floats) -> np.ndarray:
        return beyond(totals, rooms) & [measure.adds_up for measure in self.measures]

    def _excess(self, totals: Floats, rooms: Floats) -> str | None:
        for column in np.flatnonzero(self._exceeded(totals, rooms)):
            measure, total, room = self.measures[column], totals[column], rooms[column]
            excess = f"{total - room:.6g} {measure.unit}".rstrip()
            return f"{measure.need} exceeds {measure.room} by {excess} ({total:.10g} against {room:.10g})"
        return None


def _too_few_fit(needs: Floats, visits: Positions, rooms: Floats) -> Positions:
    """The customers that fit fewer vehicles than they need visits."""
    missing = visits.copy()
    short = np.arange(len(needs))
    # The roomiest vehicles come first, and as a rule settle everyone.
    rooms = rooms[np.argsort(-rooms[:, 0])]
    while len(rooms) and len(short):
        block, rooms = np.split(rooms, [max(1, BLOCK // needs[short].size)])
        missing[short] -= (~beyond(needs[short, None], block).any(axis=2)).sum(axis=1)
        short = short[missing[short] > 0]
    return short
