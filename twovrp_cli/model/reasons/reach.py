"""Proofs that no vehicle can get to a customer and home again, for want of a road or of time.

The direct roads usually show at once that each customer can be served. Only while some customer is in doubt do we
look for quicker ways through other stops, and a reason is given only when none is left to find.
"""

from collections.abc import Callable, Mapping
from math import inf, isinf
from typing import Any, NamedTuple

import numpy as np

from twovrp_cli.model.instance import Inside, Instance, Vehicle
from twovrp_cli.model.metrics import Floats
from twovrp_cli.model.reasons.groups import Group, Positions, Verdict, Verdicts, beyond
from twovrp_cli.model.wording import counted, time_of_day, told_apart

BLOCK = 200_000  # roads looked at in one step
# With more kinds of vehicle than this, all that share their roads are treated as one, with the best of each.
MOST_CREWS = 8


class _Stops(NamedTuple):
    """Each way of driving through each customer. A place to reload counts as a way through one customer more."""

    customer: Positions
    entry: Positions
    way_out: Positions
    inside: Floats
    service: Floats
    opens: Floats
    closes: Floats


def out_of_reach(instance: Instance, groups: list[Group]) -> Verdicts:
    if not _can_matter(instance):
        return
    stops = _list_stops(instance)
    crews = [_Crew(instance, stops, members, groups) for members in _group_vehicles(instance)]
    visits = np.zeros(len(instance.customers) + 1, int)
    for group in groups:
        visits[group.customers] = group.visits
    while True:
        able = np.sum([crew.count(crew.serves()) for crew in crews], axis=0)
        if not (doubtful := able < visits).any():
            return
        wanted = doubtful[stops.customer]
        if not sum(search.step(wanted) for crew in crews for search in (crew.out, crew.home)):
            break
    for customer in np.flatnonzero(doubtful).tolist():
        yield customer, _describe(instance, stops, crews, customer, int(able[customer]))


def _can_matter(instance: Instance) -> bool:
    tables = (instance.matrix, instance.durations, *(t for v in instance.vehicles for t in (v.matrix, v.durations)))
    return (
        any(table is not None for table in tables)
        or any(vehicle.shift[1] < inf for vehicle in instance.vehicles)
        or any(customer.hours[1] < inf for customer in instance.customers)
    )


def _list_stops(instance: Instance) -> _Stops:
    def least(inside: Inside) -> float:
        return min(inside.values(), default=inf) if isinstance(inside, Mapping) else inside

    rows = []
    for position, c in enumerate(instance.customers):
        forward, backward = least(c.forward), least(c.backward)
        ways = [(c.left, c.right, forward), (c.right, c.left, backward)]
        if c.left == c.right:
            ways = [min(ways)]
        rows += [(position, *way, c.service, *c.hours) for way in ways if way[2] < inf]
    places = {place for vehicle in instance.vehicles if vehicle.reload for place in vehicle.reload.at}
    rows += [(len(instance.customers), place, place, 0.0, 0.0, 0.0, inf) for place in sorted(places)]
    return _Stops(*map(np.array, zip(*rows, strict=True)))


def _group_vehicles(instance: Instance) -> list[list[int]]:
    def grouped(key: Callable[[Vehicle], Any]) -> list[list[int]]:
        groups: dict[Any, list[int]] = {}
        for position, vehicle in enumerate(instance.vehicles):
            groups.setdefault((id(vehicle.matrix), id(vehicle.durations), key(vehicle)), []).append(position)
        return list(groups.values())

    kinds = grouped(lambda vehicle: (vehicle.start, vehicle.end, vehicle.shift, vehicle.speed))
    return kinds if len(kinds) <= MOST_CREWS else grouped(lambda _: None)


def _places(depots: list[int | None]) -> set[int]:
    """None at all if some route may begin or end anywhere."""
    return set() if None in depots else {depot for depot in depots if depot is not None}


class _Search:
    """The least times between the depots and each stop, through any other stops. They only fall, step by step."""

    def __init__(self, drive: Callable[[Any, Any], Floats], depots: set[int], near: Any, far: Any, dwell: Floats):
        self.drive, self.near, self.far, self.dwell = drive, near, far, dwell
        self.rows = max(1, BLOCK // len(near))
        self.depots = sorted(depots)
        self.times = np.full(len(near), inf if depots else 0.0)
        self.pending = np.zeros(len(near), bool)
        self.step(self.pending)

    def step(self, wanted: Any) -> bool:
        """Go on from a few more places. False when the times of the wanted stops are final."""
        if self.depots:
            places, self.depots = np.array(self.depots[: self.rows]), self.depots[self.rows :]
            leaving = np.zeros(len(places))
        else:
            useful = np.flatnonzero(self.pending & (self.times + self.dwell < self.times[wanted].max(initial=0)))
            if not len(useful):
                return False
            nearest = useful[np.argsort(self.times[useful])[: self.rows]]
            self.pending[nearest] = False
            places, leaving = self.far[nearest], self.times[nearest] + self.dwell[nearest]
        found = (leaving[:, None] + self.drive(places[:, None], self.near)).min(axis=0)
        self.pending |= found < self.times
        self.times = np.minimum(self.times, found)
        return True


class _Crew:
    """Vehicles on the same roads, taken to have the widest shift, the top speed and every depot among them."""

    def __init__(self, instance: Instance, stops: _Stops, members: list[int], groups: list[Group]) -> None:
        self.instance, self.stops = instance, stops
        vehicles = [instance.vehicles[member] for member in members]
        self.vehicle = vehicles[0]
        self.leaves, self.deadline = min(v.shift[0] for v in vehicles), max(v.shift[1] for v in vehicles)
        self.speed = max(speed for vehicle in vehicles for _, speed in vehicle.speed)
        self.dwell = stops.inside / self.speed + stops.service
        starts, ends = _places([v.start for v in vehicles]), _places([v.end for v in vehicles])
        self.out = _Search(self._drive, starts, stops.entry, stops.way_out, self.dwell)
        self.home = _Search(lambda end, at: self._drive(at, end), ends, stops.way_out, stops.entry, self.dwell)
        is_member = np.bincount(members, minlength=len(instance.vehicles))
        self.allowed = np.zeros(len(instance.customers) + 1, int)
        for group in groups:
            self.allowed[group.customers] = is_member[group.vehicles].sum()

    def _drive(self, origins: Any, destinations: Any) -> Floats:
        times = self.instance.travel_times(self.vehicle, origins, destinations) / self.speed
        if self.vehicle.durations is None and self.instance.durations is None:
            return times
        return np.where(np.isinf(self.instance.distances(self.vehicle, origins, destinations)), inf, times)

    def starts(self) -> Floats:
        return np.maximum(self.leaves + self.out.times, self.stops.opens)

    def returns(self) -> Floats:
        return self.starts() + self.dwell + self.home.times

    def on_time(self) -> Any:
        return ~beyond(self.starts(), self.stops.closes)

    def serves(self) -> Any:
        returns = self.returns()
        return np.isfinite(returns) & self.on_time() & ~beyond(returns, self.deadline)

    def count(self, good_stops: Any) -> Positions:
        """For each customer, how many of these vehicles are allowed there, if one of its stops is good."""
        return self.allowed * (np.bincount(self.stops.customer[good_stops], minlength=len(self.allowed)) > 0)


def _describe(instance: Instance, stops: _Stops, crews: list[_Crew], position: int, able: int) -> Verdict:
    customer, own = instance.customers[position], stops.customer == position
    crews, name = [crew for crew in crews if crew.allowed[position]], f"customer {customer.id}"
    road = "a further road, or a corrected position,"
    if able:
        enough = f"only {counted(able, 'vehicle')} can get there and back by the roads and times given"
        what = f"{name} needs {customer.fewest_visits} visits by different vehicles, but {enough}"
        return Verdict(what, "fewer visits or another vehicle")
    earliest = min(crew.starts()[own].min() for crew in crews)
    if isinf(earliest):
        return Verdict(f"no road reaches {name} from the start of a vehicle allowed to serve it", road)
    if all(np.isinf(crew.returns()[own]).all() for crew in crews):
        return Verdict(f"no road leads from {name} back to the depot of a vehicle that can reach it", road)
    if beyond(earliest, customer.hours[1]):
        arrives, closes = told_apart(earliest, customer.hours[1], instance.in_minutes)
        who = (
            "anyone"
            if sum(crew.allowed[position] for crew in crews) == len(instance.vehicles)
            else "a vehicle that may serve it"
        )
        what = f"the window of {name} closes at {closes}, before {who} can arrive: not sooner than {arrives}"
        return Verdict(what, "a later window")
    late = [(crew.returns()[own & crew.on_time()].min(initial=inf), crew.deadline) for crew in crews]
    finish, deadline = min(late, key=lambda times: inf if isinf(times[0]) else times[0] - times[1])
    if isinf(finish):
        return Verdict(f"no vehicle that can reach {name} within its window has a road back to its depot", road)
    finishes, ends = told_apart(finish, deadline, instance.in_minutes)
    waits = all((crew.starts() <= stops.opens)[own].all() for crew in crews) and customer.hours[0] > 0
    cause = f"its window opens at {time_of_day(customer.hours[0], instance.in_minutes)}, so " * waits
    what = f"{name} fits in no shift: {cause}a vehicle that serves it cannot finish before {finishes}"
    return Verdict(f"{what}, and its shift ends at {ends}", "a longer shift" + " or an earlier window" * waits)
