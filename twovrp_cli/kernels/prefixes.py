"""Prefixes that know their clock, for the paper's methods. Their vehicles start at a fixed time and take no breaks."""

from math import inf

from twovrp_cli.kernels.arrays import Indices
from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.problem import Problem, Van
from twovrp_cli.kernels.segments.cost import Excess, is_broken, route_price, segment_times
from twovrp_cli.kernels.segments.segment import Segment, at_end, at_start, join, of_stop, with_timing
from twovrp_cli.kernels.segments.timing import Timing, clock
from twovrp_cli.kernels.walk.calls import Call, call_at, call_home, serve
from twovrp_cli.kernels.walk.pieces import Piece, drive


@inline
def go_on(problem: Problem, van: Van, prefix: Segment, stop: int) -> Segment:
    joined = join(problem, van, prefix, of_stop(problem, van, prefix.exit, stop))
    if problem.has_walks:
        return with_timing(joined, _walked(problem, van, prefix.timing, call_at(problem, van, prefix.exit, stop, 0.0)))
    return joined


@inline
def _walked(problem: Problem, van: Van, timing: Timing, call: Call) -> Timing:
    piece = Piece(timing.earliest, 0.0, clock(timing), 0.0, 0.0, 0.0, timing.time_warp, 0)
    piece = serve(problem, van, drive(problem, van, piece, call.driving, 0.0, inf)[0], call)
    latency = timing.latency + (piece.cost - timing.earliest if call.visit >= 0 else 0.0)
    return Timing(timing.earliest, timing.latest, piece.clock - timing.earliest, piece.time_warp, latency)


@inline
def price_so_far(problem: Problem, van: Van, prefix: Segment) -> tuple[float, Excess]:
    return route_price(problem, van, prefix, segment_times(problem, van, prefix), 0.0)


@inline
def breaks_a_rule(problem: Problem, van: Van, prefix: Segment) -> bool:
    return is_broken(price_so_far(problem, van, prefix)[1])


@routine
def finished_cost(problem: Problem, van: Van, prefix: Segment) -> float:
    """Of the route that goes home after this prefix; infinite if it breaks a rule."""
    route = join(problem, van, prefix, at_end(van))
    if problem.has_walks:
        route = with_timing(route, _walked(problem, van, prefix.timing, call_home(problem, van, prefix.exit)))
    cost, excess = price_so_far(problem, van, route)
    return inf if is_broken(excess) else cost


@routine
def route_cost(problem: Problem, vehicle: int, stops: Indices) -> float:
    """Infinite if it breaks a rule. Capacities and floors are the caller's to check."""
    if len(stops) == 0:
        return 0.0
    van = problem.vehicles[vehicle]
    prefix = at_start(problem, van)
    for stop in stops:
        prefix = go_on(problem, van, prefix, stop)
    return finished_cost(problem, van, prefix)
