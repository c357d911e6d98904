"""What it costs to insert a stop at each position of one route."""

from math import inf

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.completion import completion_rise
from twovrp_cli.kernels.lns.routes import place_before
from twovrp_cli.kernels.lns.state import NOWHERE, Search
from twovrp_cli.kernels.lns.summaries import prefix_before, suffix_from
from twovrp_cli.kernels.problem import OPEN_END
from twovrp_cli.kernels.segments.cost import MISSING_ROADS, TIME_WARP
from twovrp_cli.kernels.segments.load import load_cost
from twovrp_cli.kernels.segments.segment import join, of_stop
from twovrp_cli.kernels.segments.timing import clock, least_time_warp
from twovrp_cli.kernels.segments.travel import stop_travel, travel_cost, way_in, way_out
from twovrp_cli.kernels.segments.walk import extend


@inline
def scan(search: Search, vehicle: int, stop: int, begin: int, end: int, limit: float) -> tuple[float, int]:
    """The least rise of the route's cost and its penalties for `Excess`, and its position, if that is below `limit`.

    The positions are those from `begin` to `end`, both included.
    """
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
        detour = min(roads[entering], cap) + min(leaving[destination], cap) - min(roads[destination], cap)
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


@routine
def _scan_segments(search: Search, vehicle: int, stop: int, begin: int, end: int, limit: float) -> tuple[float, int]:
    """A detour seldom saves anything, so a position is priced only if its roads and its least time warp leave hope."""
    problem, van, best = search.problem, search.problem.vehicles[vehicle], NOWHERE
    own, now, price = of_stop(problem, van, stop), search.wholes[vehicle], search.rules[TIME_WARP].price
    # A detour that avoids a missing road does save.
    known = -inf if now.travel.missing else travel_cost(van, own.travel) - van.per_distance * now.travel.distance
    entering, leaving = problem.distance[van.roads, :, own.entry], problem.distance[van.roads, own.exit]
    for position in range(begin, end + 1):
        prefix, suffix = prefix_before(search, vehicle, position), suffix_from(search, vehicle, position)
        inward = prefix.travel.distance + min(entering[prefix.exit], problem.detour)
        onward = 0.0 if suffix.entry == OPEN_END else min(leaving[suffix.entry], problem.detour)
        bound = known + van.per_distance * (inward + onward + suffix.travel.distance)
        if problem.windowed:
            if price * (clock(prefix.timing) - own.timing.latest) > abs(limit):
                break  # the later positions are later still
            bound += price * max(least_time_warp(prefix.timing, own.timing, suffix.timing) - now.timing.time_warp, 0.0)
        if problem.needs_walk and van.per_load and bound < limit:
            # Where a position costs a walk, a closer bound pays.
            load = join(problem, van, join(problem, van, prefix, own), suffix).load
            bound += load_cost(van, load) - load_cost(van, now.load)
        if bound < limit:
            longer = extend(problem, van, prefix_before(search, vehicle, position), stop)
            rise = completion_rise(search, vehicle, longer, position, 1.0, limit)
            best = position if rise < limit else best
            limit = min(limit, rise)
    return limit, best
