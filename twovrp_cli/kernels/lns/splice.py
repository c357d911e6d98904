"""Reversing stretches of routes, and letting them trade places."""

from math import inf

from twovrp_cli.kernels.arrays import Indices
from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.proposals import Stretch, changes_day, facing
from twovrp_cli.kernels.lns.routes import begin_change, is_visit, new_stamp, outdate, put, set_aside
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.kernels.lns.summaries import recount


@routine
def reverse(search: Search, vehicle: int, begin: int, end: int) -> None:
    stops = search.stops[vehicle]
    for left in range(begin, (begin + end + 1) // 2):
        right = begin + end - 1 - left
        first, last = stops[left] + 0, stops[right] + 0
        put(search, vehicle, left, _turned(search, last))
        put(search, vehicle, right, _turned(search, first))


@inline
def _turned(search: Search, stop: int) -> int:
    return stop ^ search.problem.visits[stop >> 1].two_way if is_visit(search, stop) else stop


@routine
def trade(search: Search, first: Stretch, second: Stretch) -> None:
    for stretch in (first, second):
        begin_change(search, stretch.vehicle)
        outdate(search, stretch.vehicle, stretch.begin, search.routes[stretch.vehicle].count - stretch.end)
        if stretch.backwards:
            reverse(search, stretch.vehicle, stretch.begin, stretch.end)
    one, begin, end, _ = first
    other, other_begin, other_end, _ = second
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
    """After a move, turn back the stops that face a forbidden way, and set aside the route's misfits."""
    problem, route, van = search.problem, search.routes[vehicle], search.problem.vehicles[vehicle]
    stamp, kept = new_stamp(search), 0
    for position in range(route.count):
        stop = search.stops[vehicle, position] + 0
        if not is_visit(search, stop):
            put(search, vehicle, kept, stop)
            kept += 1
            continue
        stop = facing(problem, van, stop)
        customer = problem.visits[stop >> 1].customer
        is_misfit = problem.inside[van.kind, stop] == inf or search.customer_seen[customer] == stamp
        if is_misfit or (problem.workday and changes_day(search, stop >> 1, vehicle)):
            outdate(search, vehicle, kept, route.count - position - 1)
            set_aside(search, stop >> 1)
        else:
            search.customer_seen[customer] = stamp
            put(search, vehicle, kept, stop)
            kept += 1
    route.count = kept
    recount(search, vehicle)
