"""The legs of a plan as arrays, with the time and the room that each has to spare.

The times are bounds: they take the top speed, and count a break's length but not its window.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from math import inf, isinf
from typing import Any

import numpy as np

from twovrp_cli.model import cargo
from twovrp_cli.model.calls import Call, list_calls, travel_time
from twovrp_cli.model.instance import Customer, Instance, Vehicle
from twovrp_cli.model.metrics import Floats
from twovrp_cli.model.plan import Entry, Reload, Visit
from twovrp_cli.model.reasons.groups import Positions, next_opening

MOST_BETWEEN = 40  # legs, from one end of a shipment to the other
NOWHERE = -1

_FIELDS = {
    "vehicle": int,
    "index": int,  # among the route's legs
    "origin": int,
    "place": int,
    "customer": int,  # at its place
    "distance": float,  # that a detour saves
    "driving": float,  # likewise, in time
    "pace": float,  # time for each unit of duration
    "rest": float,  # the length of its breaks
    "setup": float,  # at its place
    "leaves": float,  # its origin, at the earliest
    "due": float,  # at its place, at the latest
    "run_to_origin": float,  # the time from the route's start until it is left, without any waiting
    "run_to_place": float,
    "trip_run": float,  # the same, until its trip's goods have to be ready
    "trip_due": float,  # the latest time for that
    "spare_duration": float,
    "spare_distance": float,
    "spare_driving": float,
    "spare_stops": float,
    "may_reload": bool,
    "follows_visit": bool,
    "has_left": bool,  # its trip began before the day was planned again
    "least_stage": float,
    "most_stage": float,
    "goods": object,  # of its trip
}
# For each kind of load: the room on this leg, up to it in its trip and from it on, and the pickups aboard.
_ROOMS = ("room", "room_before", "room_after", "collected")


def route_legs(instance: Instance, position: int, route: Sequence[Entry]) -> Any:
    """Those on which a stop may be put, as records. Nothing comes before a kept stop."""
    vehicle, calls, dimensions = instance.vehicles[position], list_calls(instance, position, route), instance.dimensions
    legs = np.zeros(len(calls), [*_FIELDS.items(), *((name, float, (dimensions,)) for name in _ROOMS)])
    customers = [call.customer for call in calls if call.customer]
    is_driven = bool(customers) or vehicle.drives_when_idle
    calls = calls if is_driven and not isinf(calls[0].distance) else [calls[0]._replace(distance=0.0, duration=0.0)]
    legs["vehicle"], legs["index"] = position, range(len(calls))
    legs["origin"] = [NOWHERE if call.origin is None else call.origin for call in calls]
    legs["place"] = [NOWHERE if call.place is None else call.place for call in calls]
    legs["customer"] = [call.entry.customer if isinstance(call.entry, Visit) else NOWHERE for call in calls]
    legs["distance"] = [call.distance for call in calls]
    legs["spare_distance"] = vehicle.max_distance - sum(call.distance + call.inside for call in calls)
    legs["driving"] = [vehicle.pace * call.duration for call in calls]
    legs["spare_driving"] = vehicle.max_travel_time - travel_time(vehicle, calls)
    legs["spare_stops"] = inf if vehicle.max_stops is None else vehicle.max_stops - len(customers)
    legs["may_reload"] = sum(isinstance(call.entry, Reload) for call in calls) + 1 < vehicle.most_trips
    legs["follows_visit"] = [False, *(call.customer is not None for call in calls[:-1])]
    legs["room"] = np.array(vehicle.capacity or inf) - cargo.loads(calls, instance.shipment_of, dimensions)
    trips = list(_trips(calls))
    for trip in trips:
        _fill_trip(legs[trip], [call.customer for call in calls[trip] if call.customer])
    legs["has_left"][trips[0]] = bool(customers) and customers[0].kept
    _fill_times(legs, vehicle, calls, trips)
    return legs[[not (call.customer and call.customer.kept) for call in calls]]


def _trips(calls: Sequence[Call]) -> Iterator[slice]:
    """Each ends with the leg to a reload, or to the route's end."""
    ends = [index + 1 for index, call in enumerate(calls) if not call.customer]
    return map(slice, [0, *ends], ends)


def _fill_trip(legs: Any, customers: Sequence[Customer]) -> None:
    legs["room_before"] = np.minimum.accumulate(legs["room"])
    legs["room_after"] = np.minimum.accumulate(legs["room"][::-1])[::-1]
    nothing = (0.0,) * legs["room"].shape[1]
    legs["collected"] = np.cumsum([nothing, *(customer.pickup or nothing for customer in customers)], axis=0)
    legs["goods"] = next((customer.goods for customer in customers if customer.goods is not None), None)
    lows, highs = ([default if c.stage is None else c.stage for c in customers] for default in (-inf, inf))
    legs["least_stage"] = [*accumulate(lows, max, initial=-inf)]
    legs["most_stage"] = [*accumulate(reversed(highs), min, initial=inf)][::-1]


def _fill_times(legs: Any, vehicle: Vehicle, calls: Sequence[Call], trips: Sequence[slice]) -> None:
    pace = legs["pace"] = vehicle.pace
    reloading = vehicle.reload.service if vehicle.reload else 0.0
    legs["rest"] = [sum(vehicle.breaks[number].duration for number in call.breaks) for call in calls]
    legs["setup"] = [call.service - call.customer.service if call.customer else 0.0 for call in calls]
    drives = (legs["rest"] + legs["driving"]).tolist()
    stays = [reloading if isinstance(c.entry, Reload) else pace * c.inside + c.service for c in calls]
    releases = {t.start: max((c.customer.release for c in calls[t] if c.customer), default=0.0) for t in trips}
    time, leaves = max(vehicle.shift[0], releases[0]), []
    for index, call in enumerate(calls):
        leaves.append(time)
        time = max(time + drives[index], releases.get(index + 1, 0.0))
        time = (next_opening(call.customer, time) if call.customer else time) + stays[index]
    time, dues = min(vehicle.shift[1], inf if vehicle.flexible_start else vehicle.shift[0] + vehicle.max_duration), []
    for call, drive, stay in zip(calls[::-1], drives[::-1], stays[::-1], strict=True):
        dues.append(min(time - stay, call.customer.hours[1] if call.customer else inf))
        time = dues[-1] - drive
    runs = np.cumsum([0.0, *np.add(drives, stays)])
    legs["leaves"], legs["due"], legs["spare_duration"] = leaves, dues[::-1], vehicle.max_duration - runs[-1]
    legs["run_to_origin"], legs["run_to_place"] = runs[:-1], runs[:-1] + drives
    for trip in trips:
        before = legs[trip.start - 1]
        legs["trip_run"][trip], legs["trip_due"][trip] = (
            (before["run_to_place"], before["due"]) if trip.start else (0, time)
        )


class Legs:
    """Of all routes. Each field of the records is an attribute."""

    def __init__(self, instance: Instance, routes: Iterable[Any]) -> None:
        self.instance, records = instance, np.concatenate(list(routes))
        self._fields = {name: np.ascontiguousarray(records[name]) for name in (*_FIELDS, *_ROOMS)}
        self.all = np.arange(len(records))

    def __getattr__(self, name: str) -> Any:
        return self._fields[name]

    @cached_property
    def _roads(self) -> tuple[list[Vehicle], Positions]:
        """A vehicle for each set of roads, and the number of each vehicle's set."""
        keys = [(id(vehicle.matrix), id(vehicle.durations)) for vehicle in self.instance.vehicles]
        kinds = dict(zip(keys, self.instance.vehicles, strict=True))
        numbers = {key: number for number, key in enumerate(kinds)}
        return list(kinds.values()), np.array([numbers[key] for key in keys])

    def drive(self, legs: Positions, origins: Any, places: Any) -> tuple[Floats, Floats]:
        """The distances and the least times, for the vehicles of these legs."""
        origins, places = (np.broadcast_to(ends, legs.shape) for ends in (origins, places))
        distances, times = np.zeros((2, len(legs)))
        kinds, numbers = self._roads
        for number, vehicle in enumerate(kinds):
            own = (numbers[self.vehicle[legs]] == number) & (origins != NOWHERE) & (places != NOWHERE)
            distances[own] = self.instance.distances(vehicle, origins[own], places[own])
            times[own] = self.instance.travel_times(vehicle, origins[own], places[own])
        return np.where(np.isinf(times), inf, distances), times * self.pace[legs]

    @cached_property
    def pairs(self) -> tuple[Positions, Positions, Floats]:
        """Each leg with the later ones of its route, and the least room from the one to the other."""
        firsts, room, found = self.all, self.room, []
        for span in range(1, MOST_BETWEEN + 1):
            goes_on = np.append(self.vehicle, NOWHERE)[firsts + span] == self.vehicle[firsts]
            firsts = firsts[goes_on]
            room = np.minimum(room[goes_on], self.room[firsts + span])
            found.append((firsts, firsts + span, room))
        first, second, rooms = map(np.concatenate, zip(*found, strict=True))
        return first, second, rooms
