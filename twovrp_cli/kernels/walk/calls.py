"""A *call* is the leg to a stop, with any breaks on it, and the service there."""

from math import inf
from typing import NamedTuple

from twovrp_cli.kernels.arrays import SLACK
from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.problem import NOWHERE, Problem, Van, is_reload
from twovrp_cli.kernels.segments.timing import road_duration, service_time
from twovrp_cli.kernels.segments.travel import stop_travel, way_in
from twovrp_cli.kernels.walk.pieces import Piece, at_time, charged, drive, meet, part, rested, up_to, wait_for
from twovrp_cli.kernels.walk.schedule import ANY_LEG, ROUNDING, Schedule, keep


class Call(NamedTuple):
    driving: float  # at speed 1
    visit: int  # or NOWHERE
    opens: float
    deadline: float
    inside: float
    service: float
    is_last: bool


@inline
def call_at(problem: Problem, van: Van, origin: int, stop: int, release: float) -> Call:
    """`release` is when the goods of the next trip are ready, if the stop is a reload."""
    driving = road_duration(problem, van, origin, way_in(problem, stop))
    if is_reload(problem, stop):
        return Call(driving, NOWHERE, release, inf, 0.0, van.reload_service, False)
    visit, inside = problem.visits[stop >> 1], stop_travel(problem, van, stop).distance
    return Call(driving, stop >> 1, visit.earliest, visit.latest, inside, service_time(problem, origin, stop), False)


@inline
def call_home(problem: Problem, van: Van, origin: int) -> Call:
    return Call(road_duration(problem, van, origin, van.end), NOWHERE, 0.0, van.shift_end, 0.0, 0.0, True)


@inline
def within(call: Call, opens: float, deadline: float) -> Call:
    opens, deadline = max(call.opens, opens), min(call.deadline, deadline)
    return Call(call.driving, call.visit, opens, deadline, call.inside, call.service, call.is_last)


@inline
def come_on_duty(problem: Problem, schedule: Schedule, van: Van, has_stops: bool, release: float) -> None:
    """A piece for each number of breaks that a late enough beginning would make void."""
    schedule.state.pieces, earliest = 0, van.shift_start
    for row in range(van.breaks_from if has_stops else van.breaks_to, van.breaks_to + 1):
        if earliest <= van.latest_start:
            keep(van, schedule, Piece(earliest, van.latest_start - earliest, earliest, 1.0, 0.0, 0.0, 0.0, row))
        if row < van.breaks_to:
            earliest = inf if row < van.owed_to else max(earliest, problem.breaks[row].latest)
    if release > van.shift_start:
        make_call(problem, schedule, van, Call(0.0, NOWHERE, release, inf, 0.0, 0.0, False), NOWHERE)


@routine
def make_call(problem: Problem, schedule: Schedule, van: Van, call: Call, leg: int) -> None:
    """Take each piece through the call, with each number of breaks that is worth taking on this leg of the route."""
    count, schedule.state.pieces = schedule.state.pieces, 0
    for index in range(count):
        schedule.earlier[index] = schedule.pieces[index]
    for index in range(count):
        piece = schedule.earlier[index]
        for row in range(piece.next_break, van.breaks_to + 1):
            is_owed = row < van.owed_to and leg != NOWHERE and (call.is_last or schedule.legs[row] == leg)
            leaves = inf if is_owed else _follow(problem, schedule, van, piece, call, row)
            if row == van.breaks_to or leg == NOWHERE:
                break
            # A break that cannot begin before the vehicle would leave the stop is better taken after it.
            if schedule.legs[row] != leg and (schedule.legs[row] != ANY_LEG or leaves <= problem.breaks[row].earliest):
                break


@inline
def _follow(problem: Problem, schedule: Schedule, van: Van, piece: Piece, call: Call, next_break: int) -> float:
    """All of the piece, from one edge to the next. Returns the latest time at which it leaves."""
    due, is_first = problem.breaks[next_break].latest * SLACK if next_break < van.breaks_to else inf, True
    while True:
        schedule.state.effort += 4
        served = serve(problem, van, arrive(problem, van, piece, call.driving, next_break), call)
        done = meet(served, due)
        is_late = done.time_warp > piece.time_warp
        if is_first or not is_late:
            keep(van, schedule, done)
        # The edge belongs to this part, so the next begins a moment after it.
        passed = done.span + (ROUNDING * max(served.clock, piece.clock) + 1e-100) / min(piece.slope + 1e-100, 1.0)
        if is_late or passed >= piece.span:
            return served.clock + served.span * served.slope
        piece, is_first = part(piece, passed, piece.span - passed), False


@inline
def arrive(problem: Problem, van: Van, piece: Piece, left: float, next_break: int) -> Piece:
    left_slope = 0.0
    for row in range(piece.next_break, next_break):
        pause = problem.breaks[row]
        piece, left, left_slope = drive(
            problem, van, meet(piece, pause.latest * SLACK), left, left_slope, pause.earliest
        )
        piece = rested(wait_for(piece, pause.earliest), pause.duration)
    return drive(problem, van, piece, left, left_slope, inf)[0]


@inline
def serve(problem: Problem, van: Van, piece: Piece, call: Call) -> Piece:
    """From the arrival until it leaves."""
    return end_service(problem, van, begin_service(problem, van, piece, call), call)


@inline
def begin_service(problem: Problem, van: Van, piece: Piece, call: Call) -> Piece:
    piece = wait_for(piece, call.opens)
    if call.visit != NOWHERE and problem.visits[call.visit].walks:
        piece = _wait_for_window(problem, piece, call.visit)
    piece = meet(piece, call.deadline)
    if van.per_start and call.visit != NOWHERE:
        piece = charged(piece, van.per_start * piece.clock, van.per_start * piece.slope)
    return piece


@inline
def end_service(problem: Problem, van: Van, piece: Piece, call: Call) -> Piece:
    if call.inside:
        piece = drive(problem, van, piece, call.inside, 0.0, inf)[0]
    return at_time(piece, piece.clock + call.service, piece.slope)


@inline
def _wait_for_window(problem: Problem, piece: Piece, number: int) -> Piece:
    """The first that has not closed. After the last, lateness may have a price."""
    visit = problem.visits[number]
    for row in range(visit.windows_from, visit.windows_to):
        closes = problem.windows[row, 1] * SLACK
        if piece.clock <= closes:
            return wait_for(up_to(piece, closes - piece.clock, piece.slope), problem.windows[row, 0])
    price, late = visit.late_price, piece.clock - problem.windows[visit.windows_to - 1, 1]
    return charged(piece, price * late, price * piece.slope) if price < inf else piece
