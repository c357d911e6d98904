"""The walk along a whole route, and the exact price of any route."""

from math import inf

from twovrp_cli.kernels.arrays import Indices
from twovrp_cli.kernels.jit import inline, routine, specialised
from twovrp_cli.kernels.problem import FORMS, Problem, Van, is_reload
from twovrp_cli.kernels.segments.cargo import NO_CARGO, cargo_after, route_overload
from twovrp_cli.kernels.segments.cost import Times, is_broken, route_price, segment_times
from twovrp_cli.kernels.segments.segment import at_end, at_start, extend, join
from twovrp_cli.kernels.segments.timing import overstay
from twovrp_cli.kernels.segments.travel import way_out
from twovrp_cli.kernels.walk.calls import call_at, call_home, come_on_duty, make_call
from twovrp_cli.kernels.walk.pieces import part
from twovrp_cli.kernels.walk.schedule import Schedule, useful_duty


@routine
def walk(problem: Problem, schedule: Schedule, van: Van, stops: Indices) -> Times:
    """Those of the best way. A flexible start is first tried without `max_duration`, which needs fewer pieces."""
    if schedule.state.shortens_day:
        return _walk(problem, schedule, van, stops, inf)
    if van.shift_start < van.latest_start:
        times = _walk(problem, schedule, van, stops, -inf)
        if times.overstay == 0:
            return times
    return _walk(problem, schedule, van, stops, useful_duty(van))


@routine
def _walk(problem: Problem, schedule: Schedule, van: Van, stops: Indices, useful: float) -> Times:
    place, schedule.state.useful_duty = van.start, useful
    come_on_duty(problem, schedule, van, len(stops) > 0, _release(problem, stops, 0))
    for position in range(len(stops)):
        stop, schedule.clocks[position] = stops[position] + 0, earliest_clock(schedule)
        release = _release(problem, stops, position + 1) if is_reload(problem, stop) else 0.0
        make_call(problem, schedule, van, call_at(problem, van, place, stop, release), position)
        place = way_out(problem, stop)
    schedule.clocks[len(stops)] = earliest_clock(schedule)
    make_call(problem, schedule, van, call_home(problem, van, place), len(stops))
    return best_times(van, schedule)


@inline
def _release(problem: Problem, stops: Indices, first: int) -> float:
    """When all goods of the trip that begins at this position are ready."""
    release = 0.0
    while problem.has_releases and first < len(stops) and not is_reload(problem, stops[first]):
        release, first = max(release, problem.visits[stops[first] >> 1].release), first + 1
    return release


@inline
def earliest_clock(schedule: Schedule) -> float:
    clock = inf
    for index in range(schedule.state.pieces):
        clock = min(clock, schedule.pieces[index].clock)
    return clock


@inline
def best_times(van: Van, schedule: Schedule) -> Times:
    """Of a schedule that has reached the route's end: the way that breaks the rules least, and then costs least.

    The limit on the duration has a say only if the schedule has kept the pieces that it needs.
    """
    best, least, heeds_limit = Times(inf, inf, inf), inf, schedule.state.useful_duty > -inf
    for index in range(schedule.state.pieces):
        piece = schedule.pieces[index]
        at_limit = (piece.duty + van.max_duration - piece.clock) / (piece.slope - 1) if piece.slope != 1 else 0.0
        for begin in (0.0, min(max(at_limit, 0.0), piece.span), piece.span):
            way = part(piece, begin, 0.0)
            cost = way.cost + van.per_time * (way.clock - way.duty)
            times = Times(cost, way.time_warp, overstay(van, way.duty, way.clock))
            excess = times.time_warp + (times.overstay if heeds_limit else 0.0)
            if excess < least or (excess == least and cost < best.cost):
                best, least = times, excess
    return best


@specialised(FORMS)
def price_route(problem: Problem, schedule: Schedule, vehicle: int, stops: Indices) -> float:
    """Infinite if the route breaks a rule. Floors, and capacities without cargo, are the caller's to check."""
    van, overload = problem.vehicles[vehicle], 0.0
    prefix = at_start(problem, van)
    for stop in stops:
        prefix = extend(problem, van, prefix, stop)
    if problem.has_cargo:
        for dimension in range(problem.hold.shape[1]):
            cargo = NO_CARGO
            for stop in stops:
                cargo = cargo_after(problem, vehicle, dimension, cargo, stop)
            overload += route_overload(problem, vehicle, dimension, cargo, NO_CARGO)
    whole = join(problem, van, prefix, at_end(van))
    times = (
        walk(problem, schedule, van, stops) if problem.has_walks and whole.walks else segment_times(problem, van, whole)
    )
    cost, excess = route_price(problem, van, whole, times, overload)
    return inf if is_broken(excess) else cost
