"""Reversing stretches of routes, and letting them trade places."""

from twovrp_cli.kernels.arrays import Indices
from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.misfits import is_misfit
from twovrp_cli.kernels.lns.proposals import Stretch, facing, whole_route
from twovrp_cli.kernels.lns.routes import begin_change, outdate, put, remove
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.kernels.lns.summaries import recount
from twovrp_cli.kernels.problem import is_reload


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
    return stop if is_reload(search.problem, stop) else stop ^ search.problem.visits[stop >> 1].two_way


@routine
def _take_up(search: Search, stretch: Stretch) -> None:
    begin_change(search, stretch.vehicle)
    outdate(search, stretch.vehicle, stretch.begin, search.routes[stretch.vehicle].count - stretch.end)
    if stretch.backwards:
        reverse(search, stretch.vehicle, stretch.begin, stretch.end)


@inline
def reverse_in_place(search: Search, stretch: Stretch) -> None:
    _take_up(search, stretch)
    settle(search, stretch.vehicle)


@inline
def invert_order(search: Search, vehicle: int, cuts: Indices) -> None:
    """The stretches between these rising cuts are driven in the opposite order, each in its own direction."""
    _take_up(search, Stretch(vehicle, cuts[0] + 0, cuts[-1] + 0, False))
    for index in range(len(cuts) - 1):
        reverse(search, vehicle, cuts[index] + 0, cuts[index + 1] + 0)
    reverse(search, vehicle, cuts[0] + 0, cuts[-1] + 0)
    settle(search, vehicle)


@routine
def trade(search: Search, first: Stretch, second: Stretch) -> None:
    _take_up(search, first)
    _take_up(search, second)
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
    for vehicle, first_moved in ((one, begin), (other, other_begin)):
        for position in range(first_moved, search.routes[vehicle].count):
            put(search, vehicle, position, search.stops[vehicle, position])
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
    problem, stops, nowhere = search.problem, search.stops[vehicle], Stretch(vehicle, 0, 0, False)
    for position in range(search.routes[vehicle].count - 1, -1, -1):
        stops[position] = facing(problem, problem.vehicles[vehicle], stops[position])
        if is_misfit(search, stops[position], nowhere, whole_route(search, vehicle)):
            remove(search, vehicle, position, position + 1)
    recount(search, vehicle)
