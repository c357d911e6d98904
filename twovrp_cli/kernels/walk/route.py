"""The walk along a whole route, and the exact price of any route."""

from math import inf

from twovrp_cli.kernels.arrays import SLACK, Indices
from twovrp_cli.kernels.jit import inline, routine, specialised
from twovrp_cli.kernels.problem import FORMS, NOWHERE, Problem, Van, is_reload
from twovrp_cli.kernels.segments.cargo import NO_CARGO, cargo_after, cargo_dimensions, route_overload
from twovrp_cli.kernels.segments.cost import Times, duty_cost, is_broken, route_price, segment_times
from twovrp_cli.kernels.segments.segment import at_end, at_start, extend, join
from twovrp_cli.kernels.segments.timing import overstay
from twovrp_cli.kernels.segments.travel import way_out
from twovrp_cli.kernels.walk.calls import call_at, call_home, come_on_duty, make_call, within
from twovrp_cli.kernels.walk.pieces import Piece, part
from twovrp_cli.kernels.walk.schedule import UNPINNED, Schedule, useful_duty


@routine
def walk(problem: Problem, schedule: Schedule, van: Van, stops: Indices) -> Times:
    """Those of the best way. A flexible start is first tried without `max_duration`, which needs fewer pieces."""
    if schedule.state.shortens_day:
        return _walk(problem, schedule, van, stops, inf)
    if van.shift_start < van.latest_start and not (problem.has_overtime and van.per_overtime):
        times = _walk(problem, schedule, van, stops, -inf)
        if times.overstay == 0:
            return times
    return _walk(problem, schedule, van, stops, useful_duty(van))


@routine
def _walk(problem: Problem, schedule: Schedule, van: Van, stops: Indices, useful: float) -> Times:
    place, schedule.state.useful_duty = van.start, useful
    come_on_duty(problem, schedule, van, len(stops) > 0, trip_release(problem, stops, 0))
    for position in range(len(stops)):
        stop, schedule.clocks[position] = stops[position] + 0, earliest_clock(schedule)
        release = trip_release(problem, stops, position + 1) if is_reload(problem, stop) else 0.0
        call = call_at(problem, van, place, stop, release)
        if problem.has_links and call.visit != NOWHERE and schedule.pins[call.visit] != UNPINNED:
            call = within(call, schedule.pins[call.visit], schedule.pins[call.visit] * SLACK)
        make_call(problem, schedule, van, call, position)
        place = way_out(problem, stop)
    schedule.clocks[len(stops)] = earliest_clock(schedule)
    make_call(problem, schedule, van, call_home(problem, van, place), len(stops))
    return best_times(problem, van, schedule)


@inline
def trip_release(problem: Problem, stops: Indices, first: int) -> float:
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
def best_times(problem: Problem, van: Van, schedule: Schedule) -> Times:
    """Of a schedule that has reached the route's end: the way that breaks the rules least, and then costs least.

    The limit on the duration has a say only if the schedule has kept the pieces that it needs.
    """
    best, least, heeds_limit = Times(inf, inf, inf), inf, schedule.state.useful_duty > -inf
    for index in range(schedule.state.pieces):
        piece = schedule.pieces[index]
        for corner in range(4 if problem.has_overtime else 3):
            way = part(piece, _corner(van, piece, corner), 0.0)
            cost = way.cost + duty_cost(problem, van, way.clock - way.duty)
            times = Times(cost, way.time_warp, overstay(van, way.duty, way.clock))
            excess = times.time_warp + (times.overstay if heeds_limit else 0.0)
            if excess < least or (excess == least and cost < best.cost):
                best, least = times, excess
    return best


@inline
def _corner(van: Van, piece: Piece, number: int) -> float:
    """Along its span: its beginning, where it meets `max_duration`, its end, and where overtime begins."""
    if number % 2 == 0:
        return piece.span if number else 0.0
    duration = van.max_duration if number == 1 else van.overtime_after
    at_limit = (piece.duty + duration - piece.clock) / (piece.slope - 1) if piece.slope != 1 else 0.0
    return min(max(at_limit, 0.0), piece.span)


@specialised(FORMS)
def price_route(problem: Problem, schedule: Schedule, vehicle: int, stops: Indices) -> float:
    """Infinite if the route breaks a rule. Floors, and capacities without cargo, are the caller's to check."""
    van, overload = problem.vehicles[vehicle], 0.0
    prefix = at_start(problem, van)
    for stop in stops:
        prefix = extend(problem, van, prefix, stop)
    if problem.has_cargo:
        for dimension in range(cargo_dimensions(problem)):
            cargo = NO_CARGO
            for stop in stops:
                cargo = cargo_after(problem, vehicle, dimension, cargo, stop)
            overload += route_overload(problem, vehicle, dimension, cargo, NO_CARGO)
    whole = join(problem, van, prefix, at_end(van))
    walks = problem.has_links or (problem.has_walks and whole.walks)
    times = walk(problem, schedule, van, stops) if walks else segment_times(problem, van, whole)
    cost, excess = route_price(problem, van, whole, times, overload)
    return inf if is_broken(excess) else cost
