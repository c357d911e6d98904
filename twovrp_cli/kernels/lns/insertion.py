"""What it costs to insert a stop at each position of one route."""

from math import inf

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.completion import completion_rise
from twovrp_cli.kernels.lns.routes import place_at, place_before
from twovrp_cli.kernels.lns.state import NOWHERE, Search
from twovrp_cli.kernels.lns.summaries import prefix_before, suffix_from
from twovrp_cli.kernels.problem import OPEN_END, Problem
from twovrp_cli.kernels.segments.cost import MISSING_ROADS, TIME_WARP
from twovrp_cli.kernels.segments.load import load_cost
from twovrp_cli.kernels.segments.segment import Segment, join, of_stop
from twovrp_cli.kernels.segments.timing import clock, least_time_warp
from twovrp_cli.kernels.segments.travel import stop_travel, travel_cost, way_in, way_out
from twovrp_cli.kernels.segments.walk import extend
from twovrp_cli.model.metrics import Floats


@inline
def scan(search: Search, vehicle: int, stop: int, begin: int, end: int, limit: float) -> tuple[float, int]:
    """The least rise of the route's cost and its penalties for `Excess`, and its position, if that is below `limit`.

    The positions are those from `begin` to `end`, both included.
    """
    if search.problem.needs_walk:
        return _scan_best_first(search, vehicle, stop, begin, end, limit)
    if not search.problem.additive:
        return _scan_segments(search, vehicle, stop, begin, end, limit)
    detour, position = _least_detour(search, vehicle, stop, begin, end)
    van = search.problem.vehicles[vehicle]
    cost = van.per_distance * detour + travel_cost(van, stop_travel(search.problem, van, stop))
    cost += 0.0 if search.routes[vehicle].count else van.fixed
    return (cost, position) if cost < limit else (limit, NOWHERE)


@inline
def _least_detour(search: Search, vehicle: int, stop: int, begin: int, end: int) -> tuple[float, int]:
    """The hottest loop of the search. It has no branch to mispredict."""
    problem, stops, count = search.problem, search.stops[vehicle], search.routes[vehicle].count
    van, entry = problem.vehicles[vehicle], problem.entry
    # A missing road counts as a long one, with its penalty turned into distance.
    cap = problem.detour + search.rules[MISSING_ROADS].price / max(van.per_distance, 1e-9)
    distance = problem.distance[van.roads]
    entering, leaving = way_in(problem, stop), distance[way_out(problem, stop)]
    origin, least, best = place_before(search, vehicle, begin), inf, NOWHERE
    for position in range(begin, min(end + 1, count)):
        roads, destination = distance[origin], entry[stops[position]]
        inward = min(_road_to(problem, distance, origin, entering), cap)
        detour = inward + min(leaving[destination], cap) - min(roads[destination], cap)
        best = position if detour < least else best
        least = min(least, detour)
        origin = way_out(problem, stops[position])
    if end == count:
        detour = min(distance[origin, entering], cap)
        if van.end != OPEN_END:
            detour += min(leaving[van.end], cap) - (min(distance[origin, van.end], cap) if count else 0.0)
        best = count if detour < least else best
        least = min(least, detour)
    return least, best


@inline
def _road_to(problem: Problem, distance: Floats, origin: int, place: int) -> float:
    """A row lies together in memory, so it stands in for the column where it can."""
    return distance[place, origin] if problem.symmetric else distance[origin, place]


@routine
def _scan_segments(search: Search, vehicle: int, stop: int, begin: int, end: int, limit: float) -> tuple[float, int]:
    """A detour seldom saves anything, so a position is priced only if its roads and its least time warp leave hope."""
    own, best = of_stop(search.problem, search.problem.vehicles[vehicle], stop), NOWHERE
    for position in range(begin, end + 1):
        bound = _roads_rise(search, vehicle, own, position)
        if bound >= limit:
            continue
        if _is_too_late(search, vehicle, own, position, limit):
            break
        if bound + _least_warp_rise(search, vehicle, own, position) < limit:
            rise = _exact_rise(search, vehicle, stop, position, limit)
            best = position if rise < limit else best
            limit = min(limit, rise)
    return limit, best


@routine
def _scan_best_first(search: Search, vehicle: int, stop: int, begin: int, end: int, limit: float) -> tuple[float, int]:
    """Where a position costs a walk, the one with the lowest bound goes first, and rules out most of the others."""
    problem, van, bounds, best = search.problem, search.problem.vehicles[vehicle], search.bounds, NOWHERE
    own = of_stop(problem, van, stop)
    for position in range(begin, end + 1):
        bound = _roads_rise(search, vehicle, own, position)
        if bound < limit:
            bound += _least_warp_rise(search, vehicle, own, position)
        if van.per_load and bound < limit:
            prefix, suffix = prefix_before(search, vehicle, position), suffix_from(search, vehicle, position)
            load = join(problem, van, join(problem, van, prefix, own), suffix).load
            bound += load_cost(van, load) - load_cost(van, search.wholes[vehicle].load)
        bounds[position] = bound
    while True:
        lowest = begin
        for position in range(begin, end + 1):
            lowest = position if bounds[position] < bounds[lowest] else lowest
        if bounds[lowest] >= limit:
            return limit, best
        rise, bounds[lowest] = _exact_rise(search, vehicle, stop, lowest, limit), inf
        best = lowest if rise < limit else best
        limit = min(limit, rise)


@inline
def _roads_rise(search: Search, vehicle: int, own: Segment, position: int) -> float:
    """What the detour costs by distance. One that avoids a missing road may save any amount."""
    problem, van = search.problem, search.problem.vehicles[vehicle]
    distance = problem.distance[van.roads]
    origin, destination = place_before(search, vehicle, position), place_at(search, vehicle, position)
    detour = min(_road_to(problem, distance, origin, own.entry), problem.detour)
    if destination != OPEN_END:
        detour += min(distance[own.exit, destination], problem.detour)
        detour -= min(distance[origin, destination], problem.detour) if search.routes[vehicle].count else 0.0
    return -inf if search.wholes[vehicle].travel.missing else travel_cost(van, own.travel) + van.per_distance * detour


@inline
def _is_too_late(search: Search, vehicle: int, own: Segment, position: int, limit: float) -> bool:
    """If so, the later positions are too."""
    late = clock(prefix_before(search, vehicle, position).timing) - own.timing.latest
    return search.rules[TIME_WARP].price * late > abs(limit)


@inline
def _least_warp_rise(search: Search, vehicle: int, own: Segment, position: int) -> float:
    if not search.problem.windowed:
        return 0.0
    prefix, suffix = prefix_before(search, vehicle, position), suffix_from(search, vehicle, position)
    warp = least_time_warp(prefix.timing, own.timing, suffix.timing) - search.wholes[vehicle].timing.time_warp
    return search.rules[TIME_WARP].price * max(warp, 0.0)


@inline
def _exact_rise(search: Search, vehicle: int, stop: int, position: int, limit: float) -> float:
    longer = extend(search.problem, search.problem.vehicles[vehicle], prefix_before(search, vehicle, position), stop)
    return completion_rise(search, vehicle, longer, position, 1.0, limit)
