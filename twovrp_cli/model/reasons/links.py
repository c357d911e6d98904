"""Proofs that links and ride limits contradict each other, the windows or the vehicles that may come."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from twovrp_cli.model.instance import Instance
from twovrp_cli.model.reasons.groups import Group, beyond, listed, next_opening
from twovrp_cli.model.terms import Link, joined
from twovrp_cli.model.wording import precise_moment


class _Lag(NamedTuple):
    """Service at the target starts at least so long after that at the source. It may be negative."""

    source: int
    target: int
    time: float


def contradictory_links(instance: Instance, groups: list[Group]) -> str | None:
    if not instance.may_wait:
        return None
    fleets = {customer: set(group.vehicles.tolist()) for group in groups for customer in group.customers.tolist()}
    links = [link for link in instance.links if link.first in fleets and link.then in fleets]
    shipments = [shipment[:2] for shipment in instance.shipments if shipment.origin in fleets]
    shared = joined([*shipments, *(link[:2] for link in links if link.vehicle == "same")])
    parties = {customer: shared.get(customer, [customer]) for customer in fleets}
    lags = [*_lags_of_links(instance, links, parties), *_lags_of_rides(instance, fleets)]
    return _no_vehicle(instance, links, parties, fleets) or _cycle(instance, lags) or _too_late(instance, lags, fleets)


def _named(instance: Instance, customers: Sequence[int]) -> str:
    return listed("customer", (instance.customers[customer].id for customer in customers))


def _no_vehicle(
    instance: Instance, links: list[Link], parties: Mapping[int, list[int]], fleets: Mapping[int, set[int]]
) -> str | None:
    """A *party* is the customers that one vehicle must serve."""
    for link in links:
        one, other = parties[link.first], parties[link.then]
        able = [set.intersection(*(fleets[customer] for customer in party)) for party in (one, other)]
        if not all(able):
            return f"{_named(instance, other if able[0] else one)} need the same vehicle, and none may serve them all"
        opening = f"{_named(instance, link[:2])} need different vehicles, but"
        if link.vehicle == "different" and one is other:
            return f"{opening} one vehicle must serve {_named(instance, one)}"
        if link.vehicle == "different" and len(vehicles := able[0] | able[1]) == 1:
            return f"{opening} only vehicle {instance.vehicles[min(vehicles)].id} may serve them"
    return None


def _lags_of_links(instance: Instance, links: list[Link], parties: Mapping[int, list[int]]) -> Iterator[_Lag]:
    for first, then, gap, *_ in links:
        if gap:
            least, most = gap
            # One vehicle that cannot serve `then` before `first` must finish at `first`.
            if parties[first] is parties[then] and least > -instance.customers[then].service:
                least = max(least, instance.customers[first].service)
            yield from (_Lag(first, then, least), _Lag(then, first, -most))


def _lags_of_rides(instance: Instance, required: Mapping[int, object]) -> Iterator[_Lag]:
    for origin, destination, _, _, max_ride in instance.shipments:
        if origin in required:
            customer = instance.customers[origin]
            yield _Lag(origin, destination, customer.service)
            if customer.forward == customer.backward == 0:
                yield _Lag(destination, origin, -(customer.service + customer.setup + max_ride))


def _cycle(instance: Instance, lags: list[_Lag]) -> str | None:
    """Bellman and Ford's search for stops that would each have to start after itself."""
    times, cause = dict.fromkeys((end for lag in lags for end in lag[:2]), 0.0), dict[int, int]()
    for _ in range(len(times) + 1):
        raised = None
        for source, target, lag in lags:
            if beyond(times[source] + lag, times[target] + 1e-9):
                times[target], cause[target], raised = times[source] + lag, source, target
        if raised is None:
            return None
    assert raised is not None
    chain = _chain(cause, raised)
    if chain[-1] not in cause:
        return None
    cycle = chain[chain.index(cause[chain[-1]]) :]
    return f"the links between {_named(instance, sorted(cycle))} contradict each other: no times keep all their gaps"


def _chain(cause: Mapping[int, int], last: int) -> list[int]:
    """Backwards, until it ends or would repeat."""
    chain = {last: None}
    while last in cause and (last := cause[last]) not in chain:
        chain[last] = None
    return list(chain)


def _too_late(instance: Instance, lags: list[_Lag], fleets: Mapping[int, set[int]]) -> str | None:
    """The earliest starts that the windows, the shifts and the lags allow. No cycle may raise them without end."""
    customers, shifts = instance.customers, [vehicle.shift for vehicle in instance.vehicles]
    ends = {end for lag in lags for end in lag[:2]}
    times = {c: next_opening(customers[c], min(shifts[v][0] for v in fleets[c])) for c in ends}
    cause, is_moving = dict[int, int](), True
    while is_moving:
        is_moving = False
        for source, target, lag in lags:
            if beyond(time := times[source] + lag, times[target] + 1e-9):
                times[target], cause[target], is_moving = next_opening(customers[target], time), source, True
                if beyond(time, last := min(customers[target].hours[1], max(shifts[v][1] for v in fleets[target]))):
                    start, limit = (precise_moment(own, instance.clock_times) for own in (time, last))
                    return (
                        f"by the links between {_named(instance, _chain(cause, target)[::-1])} and their windows, "
                        f"{customers[target].id} cannot start before {start}, and it must start by {limit}"
                    )
    return None
