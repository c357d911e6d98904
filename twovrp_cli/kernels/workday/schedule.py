"""The clock of a route under every rule, for every time of coming on duty and every placing of the breaks at once."""

from math import inf

from twovrp_cli.kernels.arrays import Indices
from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.problem import Problem, Van
from twovrp_cli.kernels.segments.timing import road_duration
from twovrp_cli.kernels.segments.travel import stop_travel, way_in, way_out
from twovrp_cli.kernels.workday.legs import is_reload, trip_release
from twovrp_cli.kernels.workday.pieces import (
    ANY_LEG,
    Point,
    Schedule,
    cut,
    cut_at_time,
    drop_dominated,
    duplicate,
    keep_within,
    with_slack,
)


@routine
def come_on_duty(problem: Problem, schedule: Schedule, vehicle: int, has_stops: bool) -> None:
    """A piece for each number of breaks that a late enough beginning would make void."""
    duty, state, earliest = problem.day.duties[vehicle], schedule.state, problem.vehicles[vehicle].shift_start
    state.pieces, state.time_warp = 0, 0.0
    for row in range(duty.breaks_from if has_stops else duty.breaks_to, duty.breaks_to + 1):
        if earliest <= duty.latest_start:
            for end in range(2):
                point = schedule.points[state.pieces, end]
                point.duty = point.clock = duty.latest_start if end else earliest
                point.left = point.cost = 0.0
                _owe(problem, vehicle, point, row)
            state.pieces += 1
        if row < duty.breaks_to:
            earliest = max(earliest, problem.day.breaks[row].latest)


@inline
def _owe(problem: Problem, vehicle: int, point: Point, row: int) -> None:
    point.next_break = row
    point.due = with_slack(problem.day.breaks[row].latest) if row < problem.day.duties[vehicle].breaks_to else inf


@routine
def wait_until(schedule: Schedule, first: int, time: float) -> None:
    cut_at_time(schedule, first, time)
    for piece in range(first, schedule.state.pieces):
        for end in range(2):
            schedule.points[piece, end].clock = max(schedule.points[piece, end].clock, time)


@inline
def spend(schedule: Schedule, first: int, time: float) -> None:
    for piece in range(first, schedule.state.pieces):
        for end in range(2):
            schedule.points[piece, end].clock += time


@inline
def _set_off(schedule: Schedule, duration: float) -> None:
    for piece in range(schedule.state.pieces):
        schedule.points[piece, 0].left = schedule.points[piece, 1].left = duration


@routine
def _drive(problem: Problem, van: Van, schedule: Schedule, first: int, until: float) -> None:
    """What is left of the leg, or as much of it as fits."""
    points = schedule.points
    for period in range(van.speeds_from, van.speeds_to):
        stop, speed = min(problem.speeds[period, 0], until), problem.speeds[period, 1]
        if stop < inf:
            cut_at_time(schedule, first, stop)
            for piece in range(first, schedule.state.pieces):
                early, late = points[piece, 0], points[piece, 1]
                cut(schedule, piece, early.clock + early.left / speed - stop, late.clock + late.left / speed - stop)
        for piece in range(first, schedule.state.pieces):
            for end in range(2):
                point = points[piece, end]
                driven = min(max(stop - point.clock, 0.0) * speed, point.left)
                point.clock, point.left = point.clock + driven / speed, point.left - driven


@routine
def take_leg(problem: Problem, schedule: Schedule, vehicle: int, origin: int, destination: int, leg: int) -> None:
    """With and without each break that is still to come."""
    van, duty = problem.vehicles[vehicle], problem.day.duties[vehicle]
    if duty.breaks_from < duty.breaks_to:
        keep_within(schedule, 0, inf, inf)
    _set_off(schedule, road_duration(problem, van, origin, destination))
    for row in range(duty.breaks_from, duty.breaks_to):
        if schedule.legs[row] == ANY_LEG or schedule.legs[row] == leg:
            _branch_to_break(problem, schedule, vehicle, row)
    _drive(problem, van, schedule, 0, inf)


@inline
def _branch_to_break(problem: Problem, schedule: Schedule, vehicle: int, row: int) -> None:
    first, pause = schedule.state.pieces, problem.day.breaks[row]
    for piece in range(first):
        if schedule.points[piece, 0].next_break == row:
            duplicate(schedule, piece)
    if schedule.state.pieces > first:
        _drive(problem, problem.vehicles[vehicle], schedule, first, pause.earliest)
        wait_until(schedule, first, pause.earliest)
        keep_within(schedule, first, inf, inf)
        spend(schedule, first, pause.duration)
        for piece in range(first, schedule.state.pieces):
            _owe(problem, vehicle, schedule.points[piece, 0], row + 1)
            _owe(problem, vehicle, schedule.points[piece, 1], row + 1)


@routine
def serve(problem: Problem, schedule: Schedule, vehicle: int, origin: int, stop: int) -> None:
    """From the arrival, by the leg from `origin`, until it leaves."""
    van, terms = problem.vehicles[vehicle], problem.day.terms[stop >> 1]
    _wait_for_window(problem, schedule, stop >> 1)
    closes, late_price = problem.day.windows[terms.windows_to - 1, 1], terms.late_price
    if late_price == inf:
        keep_within(schedule, 0, with_slack(closes), inf)
        late_price = 0.0
    else:
        cut_at_time(schedule, 0, closes)
    for piece in range(schedule.state.pieces):
        for end in range(2):
            point = schedule.points[piece, end]
            point.cost += van.per_start * point.clock + late_price * max(point.clock - closes, 0.0)
    inside = stop_travel(problem, van, stop).distance
    if inside:
        _set_off(schedule, inside)
        _drive(problem, van, schedule, 0, inf)
    spend(schedule, 0, problem.visits[stop >> 1].service + (terms.setup if origin != way_in(problem, stop) else 0.0))
    if schedule.state.pieces > 1:
        drop_dominated(van, schedule)


@inline
def _wait_for_window(problem: Problem, schedule: Schedule, visit: int) -> None:
    terms, windows = problem.day.terms[visit], problem.day.windows
    last = terms.windows_to - 1
    for row in range(terms.windows_from, last):
        cut_at_time(schedule, 0, with_slack(windows[row, 1]))
    for row in range(terms.windows_from, last + 1):
        cut_at_time(schedule, 0, windows[row, 0])
    for piece in range(schedule.state.pieces):
        early, late, row = schedule.points[piece, 0], schedule.points[piece, 1], terms.windows_from
        while row < last and early.clock + late.clock > 2 * with_slack(windows[row, 1]):
            row += 1
        early.clock, late.clock = max(early.clock, windows[row, 0]), max(late.clock, windows[row, 0])


@inline
def reload(problem: Problem, schedule: Schedule, vehicle: int, release: float) -> None:
    wait_until(schedule, 0, release)
    spend(schedule, 0, problem.day.duties[vehicle].reload_service)


@routine
def go_home(problem: Problem, schedule: Schedule, vehicle: int, origin: int, leg: int) -> float:
    """The least cost of any way."""
    van = problem.vehicles[vehicle]
    take_leg(problem, schedule, vehicle, origin, van.end, leg)
    keep_within(schedule, 0, van.shift_end, schedule.state.longest)
    return _least_cost(van, schedule)


@routine
def _least_cost(van: Van, schedule: Schedule) -> float:
    least = inf
    for piece in range(schedule.state.pieces):
        for end in range(2):
            point = schedule.points[piece, end]
            least = min(least, point.cost + van.per_time * (point.clock - point.duty))
    return least


@routine
def time_cost(problem: Problem, schedule: Schedule, vehicle: int, stops: Indices) -> float:
    """All of the route's cost that depends on the clock. The schedule is left with its time warp."""
    van = problem.vehicles[vehicle]
    if problem.day.haste_pays and van.max_duration < inf and problem.day.duties[vehicle].latest_start > van.shift_start:
        # Every late penalty then adds a piece that only this limit could make useful, so first do without the limit.
        cost = _follow(problem, schedule, vehicle, stops, inf)
        is_late = schedule.state.time_warp > 0
        keep_within(schedule, 0, inf, van.max_duration)
        if is_late or (schedule.state.time_warp == 0 and _least_cost(van, schedule) <= cost):
            return cost
    return _follow(problem, schedule, vehicle, stops, van.max_duration)


@routine
def _follow(problem: Problem, schedule: Schedule, vehicle: int, stops: Indices, longest: float) -> float:
    place, schedule.state.longest = problem.vehicles[vehicle].start, longest
    come_on_duty(problem, schedule, vehicle, len(stops) > 0)
    wait_until(schedule, 0, trip_release(problem, stops, 0))
    for position in range(len(stops)):
        stop = stops[position] + 0
        take_leg(problem, schedule, vehicle, place, way_in(problem, stop), position)
        if is_reload(problem, stop):
            reload(problem, schedule, vehicle, trip_release(problem, stops, position + 1))
        else:
            serve(problem, schedule, vehicle, place, stop)
        place = way_out(problem, stop)
    return go_home(problem, schedule, vehicle, place, len(stops))
