"""Reversing and swapping stretches of routes."""

from math import inf
from typing import NamedTuple

from twovrp_cli.kernels.jit import routine
from twovrp_cli.kernels.lns.routes import new_stamp, open_route, put, refresh, set_aside
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.kernels.problem import Indices


class Stretch(NamedTuple):
    """The stops of a route from `begin` up to `end`; there may be none."""

    vehicle: int
    begin: int
    end: int


@routine
def reverse(search: Search, vehicle: int, begin: int, end: int) -> None:
    stops = search.stops[vehicle]
    for left in range(begin, (begin + end + 1) // 2):
        right = begin + end - 1 - left
        stops[left], stops[right] = stops[right] ^ 1, stops[left] ^ 1


@routine
def swap(search: Search, first: Stretch, second: Stretch, turned: bool) -> None:
    one, begin, end = first
    other, other_begin, other_end = second
    open_route(search, one)
    open_route(search, other)
    if turned:
        reverse(search, one, begin, end)
        reverse(search, other, other_begin, other_end)
    spare, count, other_count = search.spare_stops, search.routes[one].count, search.routes[other].count
    stops, other_stops = search.stops[one], search.stops[other]
    _copy(stops[begin:count], spare, 0)
    other_tail = _copy(other_stops[other_end:other_count], spare, count - begin)
    filled = _copy(other_stops[other_begin:other_end], stops, begin)
    search.routes[one].count = _copy(spare[end - begin : count - begin], stops, filled)
    filled = _copy(spare[: end - begin], other_stops, other_begin)
    search.routes[other].count = _copy(spare[count - begin : other_tail], other_stops, filled)
    settle(search, one)
    settle(search, other)


@routine
def _copy(source: Indices, destination: Indices, first: int) -> int:
    for index in range(len(source)):
        destination[first + index] = source[index]
    return first + len(source)


@routine
def settle(search: Search, vehicle: int) -> None:
    """Turn back the stops that face a forbidden way, and set aside those that this vehicle may not make."""
    problem, route = search.problem, search.routes[vehicle]
    inside, stamp = problem.inside[problem.vehicles[vehicle].kind], new_stamp(search)
    kept = 0
    for position in range(route.count):
        stop = search.stops[vehicle, position] + 0
        visit = problem.visits[stop >> 1]
        if not visit.two_way:
            stop &= ~1
        elif inside[stop] == inf:
            stop ^= 1
        if inside[stop] == inf or search.customer_seen[visit.customer] == stamp:
            set_aside(search, stop >> 1)
        else:
            search.customer_seen[visit.customer] = stamp
            put(search, vehicle, kept, stop)
            kept += 1
    route.count = kept
    refresh(search, vehicle)
