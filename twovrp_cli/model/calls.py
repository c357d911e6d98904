"""A route as the evaluator follows it: the places that it calls at, each with the leg that leads there."""

from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

from twovrp_cli.model.instance import Customer, Instance, Vehicle
from twovrp_cli.model.plan import Entry, Reload, Rest, Visit


class Call(NamedTuple):
    """At a customer, at a reload, or at the route's end, which is always the last."""

    entry: Visit | Reload | None
    customer: Customer | None  # with the demand that this visit brings
    origin: int | None  # of the leg; None where the route has no such place
    place: int | None
    distance: float  # of the leg; infinite where there is no road
    duration: float  # at speed 1
    inside: float
    breaks: tuple[int, ...]  # those on the leg
    first_stop: int = 0  # how many of the route's stops come before the leg
    charged: float = 0.0  # what the vehicle pays for on the leg: its distance, or its entry of a `cost_matrix`

    @property
    def service(self) -> float:
        """At a customer, with any setup."""
        return self.customer.service + self.customer.setup * (self.origin != self.place) if self.customer else 0.0

    @property
    def stop(self) -> int | None:
        """Its position among the route's stops, which include the breaks but not the end."""
        return None if self.entry is None else self.first_stop + len(self.breaks)


def list_calls(instance: Instance, position: int, route: Sequence[Entry]) -> list[Call]:
    vehicle, calls = instance.vehicles[position], []
    here, breaks, first = vehicle.start, list[int](), 0
    if vehicle.min_breaks and any(isinstance(entry, Visit) for entry in route):
        # Those that the plan does not place are taken on the last leg.
        placed = {entry.number for entry in route if isinstance(entry, Rest)}
        route = (*route, *(Rest(k) for k in range(len(vehicle.breaks))[: vehicle.min_breaks] if k not in placed))
    for entry in (*route, None):
        if isinstance(entry, Rest):
            breaks.append(entry.number)
        elif isinstance(entry, Visit):
            customer = instance.customers[entry.customer].with_amount(entry.amount)
            way_in, way_out = customer.ends(entry.reversed)
            inside = customer.inside(position, entry.reversed)
            calls.append(Call(entry, customer, here, way_in, 0.0, 0.0, inside, tuple(breaks), first))
            here, breaks, first = way_out, [], first + len(breaks) + 1
        elif entry is None or isinstance(entry, Reload):
            place = vehicle.end if entry is None else entry.place
            calls.append(Call(entry, None, here, place, 0.0, 0.0, 0.0, tuple(breaks), first))
            here, breaks, first = place, [], first + len(breaks) + 1
    return _with_roads(instance, position, calls)


def travel_time(vehicle: Vehicle, calls: Sequence[Call]) -> float:
    """At its top speed, which is its only one wherever a rule asks for this."""
    return vehicle.pace * sum(call.duration + call.inside for call in calls)


def _with_roads(instance: Instance, position: int, calls: list[Call]) -> list[Call]:
    vehicle = instance.vehicles[position]
    legs = {k: (c.origin, c.place) for k, c in enumerate(calls) if c.origin is not None and c.place is not None}
    origins, destinations = ([leg[side] for leg in legs.values()] for side in (0, 1))
    distances = instance.distances(vehicle, origins, destinations).tolist()
    durations = instance.travel_times(vehicle, origins, destinations).tolist()
    charges = distances if vehicle.cost_matrix is None else vehicle.cost_matrix[origins, destinations].tolist()
    for index, road in zip(legs, zip(distances, durations, charges, strict=True), strict=True):
        distance, duration, charged = (inf, inf, inf) if inf in road else road
        calls[index] = calls[index]._replace(distance=distance, duration=duration, charged=charged)
    return calls


def trips(calls: Sequence[Call]) -> Iterator[list[Call]]:
    """The calls at customers, split at the reloads."""
    trip: list[Call] = []
    for call in calls:
        if call.customer:
            trip.append(call)
        else:
            yield trip
            trip = []
