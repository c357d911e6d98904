"""A route from its start, one stop at a time. Its clock is always known, so this is exact under every rule."""

from math import inf

from twovrp_cli.kernels.arrays import Indices
from twovrp_cli.kernels.jit import inline, kernel, routine
from twovrp_cli.kernels.problem import Problem, Van
from twovrp_cli.kernels.segments.cost import is_broken, route_cost, route_excess
from twovrp_cli.kernels.segments.segment import Segment, at_end, at_start, join, of_stop, with_timing
from twovrp_cli.kernels.segments.timing import Timing, clock, end_timing, follow_timing, road_duration, stop_timing
from twovrp_cli.kernels.segments.travel import stop_travel, way_in


@inline
def extend(problem: Problem, van: Van, prefix: Segment, stop: int) -> Segment:
    """A *prefix* is a segment that begins at the route's start."""
    joined = join(problem, van, prefix, of_stop(problem, van, stop))
    if problem.needs_walk:
        return with_timing(joined, timing_after(problem, van, prefix.timing, prefix.exit, stop))
    return joined


@inline
def finish(problem: Problem, van: Van, prefix: Segment) -> Segment:
    joined = join(problem, van, prefix, at_end(van))
    if problem.needs_walk:
        return with_timing(joined, timing_at_end(problem, van, prefix.timing, prefix.exit))
    return joined


@inline
def timing_after(problem: Problem, van: Van, timing: Timing, origin: int, stop: int) -> Timing:
    """That of a prefix which ends at `origin` and goes on to this stop, at the speeds in force."""
    visit, inside = problem.visits[stop >> 1], stop_travel(problem, van, stop).distance
    driving = _driving_time(problem, van, clock(timing), road_duration(problem, van, origin, way_in(problem, stop)))
    if inside:
        start = min(max(clock(timing) + driving, visit.earliest), visit.latest)
        inside = _driving_time(problem, van, start, inside)
    return follow_timing(timing, driving, stop_timing(problem, stop, inside), 1)


@inline
def timing_at_end(problem: Problem, van: Van, timing: Timing, origin: int) -> Timing:
    driving = _driving_time(problem, van, clock(timing), road_duration(problem, van, origin, van.end))
    return follow_timing(timing, driving, end_timing(van), 0)


@inline
def _driving_time(problem: Problem, van: Van, departure: float, duration: float) -> float:
    """Of a drive that would last `duration` at speed 1. The speed may change on the way."""
    period, elapsed = van.speeds_from, 0.0
    while period < van.speeds_to - 1:
        left = problem.speeds[period, 0] - (departure + elapsed)
        if left > 0:
            if duration <= left * problem.speeds[period, 1]:
                break
            elapsed, duration = elapsed + left, duration - left * problem.speeds[period, 1]
        period += 1
    return elapsed + duration / problem.speeds[period, 1]


@inline
def breaks_a_rule(van: Van, prefix: Segment) -> bool:
    return is_broken(route_excess(van, prefix))


@routine
def finished_cost(problem: Problem, van: Van, prefix: Segment) -> float:
    """Of the route that goes home after this prefix; infinite if it breaks a rule."""
    route = finish(problem, van, prefix)
    return inf if breaks_a_rule(van, route) else route_cost(problem, van, route)


@routine
def walk(problem: Problem, vehicle: int, stops: Indices) -> float:
    """The cost of a route, or infinity if it breaks a rule. Capacities and floors are the caller's to check."""
    if len(stops) == 0:
        return 0.0
    van = problem.vehicles[vehicle]
    prefix = at_start(van)
    for stop in stops:
        prefix = extend(problem, van, prefix, stop)
    return finished_cost(problem, van, prefix)


@kernel
def price_route(problem: Problem, vehicle: int, stops: Indices) -> float:
    return walk(problem, vehicle, stops)
