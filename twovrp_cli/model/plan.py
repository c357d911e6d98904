"""A plan before pricing: who visits whom, in what order and direction."""

from collections.abc import Sequence
from typing import NamedTuple

Placements = tuple[tuple[float, float], ...]


class Visit(NamedTuple):
    customer: int  # position in `Instance.customers`
    reversed: bool = False
    placements: Placements | None = None  # None leaves the layout to the evaluator
    amount: float | None = None  # of a split order; None is all of it
    start: float | None = None  # of the service, where a vehicle may wait; None is the best time


class Reload(NamedTuple):
    place: int


class Rest(NamedTuple):
    """A break, which stands on the leg to the next stop."""

    number: int  # position in `Vehicle.breaks`


class OnDuty(NamedTuple):
    """Without one at the head of its route, a vehicle comes on duty at the best time."""

    time: float


Entry = Visit | Reload | Rest | OnDuty
# One route for each of the instance's vehicles, in their order. It may leave customers out, or break rules.
Plan = tuple[tuple[Entry, ...], ...]


def visits_of(route: Sequence[Entry]) -> list[Visit]:
    return [entry for entry in route if isinstance(entry, Visit)]


def untimed(plan: Plan) -> Plan:
    """With the starts of all services and duties left open."""
    routes = ([entry for entry in route if not isinstance(entry, OnDuty)] for route in plan)
    return tuple(
        tuple(own._replace(start=None) if isinstance(own, Visit) else own for own in route) for route in routes
    )


def merged(plan: Plan) -> Plan:
    """With one visit in place of several in a row to the same split order."""
    routes: list[list[Entry]] = [[] for _ in plan]
    for kept, route in zip(routes, plan, strict=True):
        for entry in route:
            last = kept[-1] if kept else None
            if isinstance(entry, Visit) and isinstance(last, Visit) and last.customer == entry.customer:
                kept[-1] = last._replace(amount=(last.amount or 0.0) + (entry.amount or 0.0))
            else:
                kept.append(entry)
    return tuple(map(tuple, routes))
