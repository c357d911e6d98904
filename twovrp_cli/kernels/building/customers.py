"""The visits, the requests and their loads."""

from collections.abc import Sequence
from math import floor, gcd, inf, log10
from typing import Any

import numpy as np

from twovrp_cli.kernels.arrays import SLACK, Ints, ranges
from twovrp_cli.kernels.problem import NOWHERE, Request, Visit
from twovrp_cli.kernels.records import Records, new_records
from twovrp_cli.model import terms
from twovrp_cli.model.instance import Customer, Instance, Vehicle
from twovrp_cli.model.metrics import Floats
from twovrp_cli.model.reasons import why_unservable


def ways_inside(customer: Customer, position: int, vehicle: Vehicle) -> tuple[float, float]:
    """The distance inside, forwards and backwards."""
    if customer.allows(position) and customer.suits(vehicle):
        return customer.inside(position, False), customer.inside(position, True)
    return inf, inf


def build_visits(instance: Instance, has_floors: bool) -> Records[Visit]:
    """Request by request."""
    order = [(number, c) for number, request in enumerate(instance.requests()) for c in request.customers]
    customers = [instance.customers[c] for _, c in order]
    visits, copies = new_records(Visit, len(order)), [instance.most_parts(c) for _, c in order]
    visits["request"], visits["customer"] = np.reshape(order, (-1, 2)).T
    visits["first"], visits["copies"], visits["partner"] = ranges(copies)[0], copies, NOWHERE
    origins = np.flatnonzero(np.isin(visits["customer"], [shipment.origin for shipment in instance.shipments]))
    visits["partner"][origins], visits["partner"][origins + 1] = visits["first"][origins + 1], visits["first"][origins]
    items = np.array(ranges([len(c.items) * has_floors for c in instance.customers]))
    visits["items_from"], visits["items_to"] = items[:, visits["customer"]]
    windows = np.array(ranges([len(c.periods) for c in instance.customers]))
    visits["windows_from"], visits["windows_to"] = windows[:, visits["customer"]]
    for key in ("service", "setup", "release"):
        visits[key] = [getattr(c, key) for c in customers]
    visits["late_price"] = [inf if c.late_penalty is None else c.late_penalty for c in customers]
    visits["earliest"], visits["latest"] = (np.reshape([c.hours for c in customers], (-1, 2)) * (1, SLACK)).T
    return visits.repeat(copies)


def build_marks(instance: Instance) -> Floats:
    """By customer."""

    def numbered(marks: list[Any]) -> list[int]:
        numbers = {mark: number for number, mark in enumerate(sorted({*marks} - {None}), 1)}
        return [numbers.get(mark, 0) for mark in marks]

    stages, goods = numbered([c.stage for c in instance.customers]), numbered([c.goods for c in instance.customers])
    return np.array([stages, goods], np.float64).T


def fineness(customer: Customer) -> float:
    """Amounts that need not be whole have eleven digits."""
    if not customer.is_divisible:
        return 0.0
    return 1.0 if customer.demand[0].is_integer() else 10.0 ** (10 - floor(log10(customer.demand[0])))


def build_requests(instance: Instance, visits: Records[Visit], partial: bool) -> tuple[Records[Request], Ints]:
    """And their patterns."""
    given, bits = instance.requests(), {day: 1 << number for number, day in enumerate(instance.days)}
    requests = new_records(Request, len(given))
    requests["begin"], requests["end"] = ranges(np.bincount(visits["request"]).tolist())
    requests["prize"] = [request.prize or 0.0 if request.is_optional(partial) else inf for request in given]
    requests["missed"] = _weights(given, partial)
    # Every plan leaves these out, so no search needs to strive for them.
    hopeless = why_unservable(instance, [c for k in np.flatnonzero(requests["missed"]) for c in given[k].customers])
    requests["missed"][[k for k, request in enumerate(given) if hopeless.keys() & set(request.customers)]] = 0
    # Patterns of single days only bar vehicles.
    firsts = (instance.customers[request.customers[0]] for request in given)
    patterns = [customer.patterns if customer.most_visits > 1 else () for customer in firsts]
    requests["patterns_from"], requests["patterns_to"] = ranges(list(map(len, patterns)))
    return requests, np.array([sum(bits[day] for day in days) for own in patterns for days in own], np.int64)


def _weights(requests: Sequence[terms.Request], partial: bool) -> list[int]:
    """A required request outweighs all with priorities, and a point of priority outweighs any number of stops."""
    ranked = [request for request in requests if request.priority is not None]
    step = gcd(*(request.priority or 0 for request in ranked)) or 1
    point = 1 + sum(len(request.customers) for request in ranked)
    weights = [0 if r.priority is None else r.priority // step * point + len(r.customers) for r in requests]
    required = (1 + sum(weights)) * partial
    return [required * (not r.is_kept) if r.is_required else own for r, own in zip(requests, weights, strict=True)]


def build_loads(instance: Instance, has_floors: bool) -> tuple[Floats, Floats]:
    """Demands, pickups and shipments by customer, and capacities by vehicle."""
    width = instance.dimensions
    amounts = np.zeros((3, len(instance.customers), width + has_floors))
    for position, c in enumerate(instance.customers):
        amounts[0, position, : len(c.demand)], amounts[1, position, : len(c.pickup)] = c.demand, c.pickup
        amounts[2, position, : len(c.shipped)] = c.shipped
    for origin, destination, amount, *_ in instance.shipments:
        amounts[2, [origin, destination], : len(amount)] += np.outer((1, -1), amount)
    capacity = np.array([v.capacity or (inf,) * width for v in instance.vehicles], np.float64)
    if has_floors:
        amounts[0, :, -1] = [sum(a * b for a, b in c.items) for c in instance.customers]
        capacity = np.column_stack([capacity, [v.floor[0] * v.floor[1] if v.floor else inf for v in instance.vehicles]])
    return amounts, capacity
