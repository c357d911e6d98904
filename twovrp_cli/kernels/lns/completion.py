"""The price of a route that has a new prefix and keeps its later stops. It is for routes that keep segments."""

from twovrp_cli.kernels.jit import inline
from twovrp_cli.kernels.lns.prices import excess_rise
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.kernels.lns.summaries import prefix_before, suffix_from
from twovrp_cli.kernels.segments.cost import TIME_WARP, route_cost, route_excess
from twovrp_cli.kernels.segments.segment import Segment, join, with_timing
from twovrp_cli.kernels.segments.timing import Timing
from twovrp_cli.kernels.segments.travel import way_out
from twovrp_cli.kernels.segments.walk import timing_after, timing_at_end


@inline
def completion_rise(search: Search, vehicle: int, prefix: Segment, position: int, weight: float, limit: float) -> float:
    """The rise of the route's cost, and of `weight` times its penalties, if the prefix replaces the stops before this
    position. It is exact if it is below `limit`.
    """
    whole = join(search.problem, search.problem.vehicles[vehicle], prefix, suffix_from(search, vehicle, position))
    if search.problem.needs_walk:
        return _walked_rise(search, vehicle, prefix, whole, position, weight, limit)
    return _rise(search, vehicle, whole, weight)


@inline
def _rise(search: Search, vehicle: int, whole: Segment, weight: float) -> float:
    van = search.problem.vehicles[vehicle]
    penalties = excess_rise(search, search.excess[vehicle], route_excess(van, whole))
    return route_cost(search.problem, van, whole) - search.routes[vehicle].cost + weight * penalties


@inline
def _walked_rise(
    search: Search, vehicle: int, prefix: Segment, whole: Segment, first: int, weight: float, limit: float
) -> float:
    """The walk ends once the clock is as it was, or the delay has cost too much. The join may spare it altogether."""
    problem, van, old = search.problem, search.problem.vehicles[vehicle], search.wholes[vehicle].timing
    least = Timing(old.earliest, old.latest, whole.timing.duration, whole.timing.time_warp, old.latency)
    bound = _rise(search, vehicle, with_timing(whole, least), weight)
    if bound >= limit:
        return bound
    untimed = _rise(search, vehicle, with_timing(whole, old), weight)
    timing, place, price = prefix.timing, prefix.exit, weight * search.rules[TIME_WARP].price
    for position in range(first, search.routes[vehicle].count):
        stop = search.stops[vehicle, position]
        timing, place = timing_after(problem, van, timing, place, stop), way_out(problem, stop)
        known = prefix_before(search, vehicle, position + 1).timing
        delay = price * (timing.time_warp - known.time_warp) + van.per_start * (timing.latency - known.latency)
        if timing.duration == known.duration or untimed + delay >= limit:
            return untimed + delay
    return _rise(search, vehicle, with_timing(whole, timing_at_end(problem, van, timing, place)), weight)
