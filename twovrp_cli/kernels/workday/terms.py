"""What the rules of a working day add to a problem's arrays."""

from collections.abc import Sequence
from math import gcd, inf
from typing import Annotated, NamedTuple

import numpy as np

from twovrp_cli.kernels.arrays import SLACK, Indices, Ints, ranges
from twovrp_cli.kernels.records import Record, Records, new_records
from twovrp_cli.model.instance import Instance, Request
from twovrp_cli.model.metrics import Floats
from twovrp_cli.model.reasons import why_unservable

# Skills only bar vehicles, and so do days unless they bind visits to each other.
KEYS = {
    *("max_duration", "max_stops", "always_drives", "flexible_start", "reload", "breaks", "shipments"),
    *("pickup", "prize", "windows", "late_penalty", "release", "setup", "patterns"),
}


class Duty(Record):
    """Of a vehicle."""

    day: int  # 0 without days
    always_drives: bool
    latest_start: float  # no later beginning is allowed, or of any use
    reload_service: float
    most_reloads: int
    breaks_from: int  # its rows of `WorkingDay.breaks`, without the last
    breaks_to: int


class Break(Record):
    earliest: float
    latest: float
    duration: float


class Terms(Record):
    """Of a visit."""

    release: float
    setup: float
    late_price: float  # infinite if it may not be late
    windows_from: int  # its rows of `WorkingDay.windows`, without the last
    windows_to: int


class Order(Record):
    """Of a request."""

    prize: float  # infinite if it must be served
    missed: int  # if it is left out only as a last resort, how much that weighs; else 0
    is_shipment: bool  # its first visit is the origin, and its second the destination
    bound_to_days: bool  # the day of one visit restricts those of the others
    patterns_from: int  # its rows of `WorkingDay.patterns`, without the last
    patterns_to: int


class WorkingDay(NamedTuple):
    duties: Records[Duty]
    terms: Records[Terms]
    orders: Records[Order]
    breaks: Records[Break]
    windows: Annotated[Floats, "window, opens or closes"]
    patterns: Ints  # a bit for each day
    places: Indices  # the location of each reload
    may_reload: Annotated[Indices, "vehicle, place"]
    pickup: Annotated[Floats, "visit, dimension"]
    shipped: Annotated[Floats, "visit, dimension"]  # negative at a destination
    hold: Annotated[Floats, "vehicle, dimension"]  # the capacity
    load_weight: Annotated[Floats, "dimension"]  # 1 over a typical amount
    days: int
    applies: bool  # any of these rules does
    has_cargo: bool  # a load is no plain sum of demands
    has_releases: bool
    has_optional: bool
    haste_pays: bool  # an earlier service may cost less
    needs_schedule: bool  # if the clock matters at all, then segments only estimate it


def build_day(instance: Instance, owners: Sequence[int], demand: Floats, capacity: Floats, partial: bool) -> WorkingDay:
    """`owners` has each visit's customer, and `demand` is by visit."""
    keys, fleet, customers = instance.keys_in_use, instance.vehicles, instance.customers
    orders, patterns = _orders(instance, partial)
    places = sorted({place for vehicle in fleet if vehicle.reload for place in vehicle.reload.at})
    breaks = new_records(Break, sum(len(vehicle.breaks) for vehicle in fleet))
    breaks[:] = [(*window, duration) for vehicle in fleet for window, duration in vehicle.breaks]
    pickup, shipped = (amounts[list(owners)] for amounts in _amounts(instance, capacity.shape[1]))
    handled = demand + pickup + np.abs(shipped)
    typical = handled.sum(axis=0) / np.maximum(np.count_nonzero(handled, axis=0), 1)
    free_start, latency = any(vehicle.start is None for vehicle in fleet), instance.objective == "latency"
    return WorkingDay(
        duties=_duties(instance, len(owners)),
        terms=_terms(instance)[list(owners)],
        orders=orders,
        breaks=breaks,
        windows=np.array([window for customer in customers for window in customer.periods], np.float64).reshape(-1, 2),
        patterns=patterns,
        places=np.array(places, np.uint32),
        may_reload=np.array([[bool(v.reload and place in v.reload.at) for place in places] for v in fleet], np.uint32),
        pickup=pickup,
        shipped=shipped,
        hold=capacity * SLACK,
        load_weight=1 / np.where(typical > 0, typical, 1.0),
        days=len(instance.days),
        applies=_applies(keys, orders, free_start),
        has_cargo=bool(keys & {"reload", "pickup", "shipments"}),
        has_releases="release" in keys,
        has_optional=_has_optional(orders),
        haste_pays=latency or "late_penalty" in keys,
        needs_schedule=bool(
            keys & {"windows", "late_penalty", "setup", "breaks"} or latency or any(v.speed[1:] for v in fleet)
        ),
    )


def _has_optional(orders: Records[Order]) -> bool:
    return bool(np.isfinite(orders["prize"]).any())


def _applies(keys: frozenset[str], orders: Records[Order], free_start: bool) -> bool:
    return bool(keys & KEYS or _has_optional(orders) or free_start or orders["bound_to_days"].any())


def with_orders(day: WorkingDay, orders: Records[Order], keys: frozenset[str], free_start: bool) -> WorkingDay:
    return day._replace(orders=orders, applies=_applies(keys, orders, free_start), has_optional=_has_optional(orders))


def _duties(instance: Instance, visits: int) -> Records[Duty]:
    fleet, days, duties = instance.vehicles, instance.days, new_records(Duty, len(instance.vehicles))
    waits = max((max(c.release, c.periods[-1][0]) for c in instance.customers), default=0.0)
    duties["breaks_from"], duties["breaks_to"] = ranges([len(vehicle.breaks) for vehicle in fleet])
    duties["day"] = [0 if vehicle.day is None else days.index(vehicle.day) for vehicle in fleet]
    duties["always_drives"] = [vehicle.drives_when_idle for vehicle in fleet]
    duties["latest_start"] = [vehicle.shift[0] for vehicle in fleet]
    for position, vehicle in enumerate(fleet):
        duty = duties[position]
        if vehicle.flexible_start:
            times = [waits, vehicle.speed[-1][0], *(t for window, _ in vehicle.breaks for t in window if t < inf)]
            duty.latest_start = min(max(duty.latest_start, *times), vehicle.shift[1])
        if vehicle.reload:
            duty.reload_service = vehicle.reload.service
            duty.most_reloads = visits if vehicle.reload.limit is None else min(vehicle.reload.limit, visits)
    return duties


def _terms(instance: Instance) -> Records[Terms]:
    """By customer."""
    customers, terms = instance.customers, new_records(Terms, len(instance.customers))
    terms["release"], terms["setup"] = [c.release for c in customers], [c.setup for c in customers]
    terms["late_price"] = [inf if c.late_penalty is None else c.late_penalty for c in customers]
    terms["windows_from"], terms["windows_to"] = ranges([len(c.periods) for c in customers])
    return terms


def _orders(instance: Instance, partial: bool) -> tuple[Records[Order], Ints]:
    requests, bits = instance.requests(), {day: 1 << number for number, day in enumerate(instance.days)}
    firsts, orders = (
        [instance.customers[request.customers[0]] for request in requests],
        new_records(Order, len(requests)),
    )
    orders["prize"] = [inf if request.is_required and not partial else request.prize or 0.0 for request in requests]
    orders["missed"] = _weights(requests, partial)
    # Every plan leaves these out, so no search needs to strive for them.
    hopeless = why_unservable(instance, [c for k in np.flatnonzero(orders["missed"]) for c in requests[k].customers])
    orders["missed"][[k for k, request in enumerate(requests) if hopeless.keys() & set(request.customers)]] = 0
    orders["is_shipment"] = [len(request.customers) == 2 for request in requests]
    orders["bound_to_days"] = [bool(bits) and customer.most_visits > 1 for customer in firsts]
    # Patterns of single days only bar vehicles.
    patterns = [customer.patterns if customer.most_visits > 1 else () for customer in firsts]
    orders["patterns_from"], orders["patterns_to"] = ranges(list(map(len, patterns)))
    return orders, np.array([sum(bits[day] for day in days) for own in patterns for days in own], np.int64)


def _weights(requests: Sequence[Request], partial: bool) -> list[int]:
    """A required request outweighs all with priorities, and a point of priority outweighs any number of stops."""
    ranked = [request for request in requests if request.priority is not None]
    step = gcd(*(request.priority or 0 for request in ranked)) or 1
    point = 1 + sum(len(request.customers) for request in ranked)
    weights = [0 if r.priority is None else r.priority // step * point + len(r.customers) for r in requests]
    required = (1 + sum(weights)) * partial
    return [required if request.is_required else weight for request, weight in zip(requests, weights, strict=True)]


def _amounts(instance: Instance, width: int) -> Floats:
    """Pickups and shipments, by customer."""
    amounts = np.zeros((2, len(instance.customers), width))
    for position, customer in enumerate(instance.customers):
        if customer.pickup:
            amounts[0, position, : len(customer.pickup)] = customer.pickup
    for origin, destination, amount, _ in instance.shipments:
        amounts[1, [origin, destination], : len(amount)] = np.outer((1, -1), amount)
    return amounts
