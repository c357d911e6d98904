"""A *schedule* is the pieces of a route so far that no other piece beats."""

from math import inf
from typing import Annotated, NamedTuple

import numpy as np

from twovrp_cli.kernels.arrays import Ints
from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.problem import Problem, Van
from twovrp_cli.kernels.records import Record, Records, new_record, new_records
from twovrp_cli.kernels.walk.pieces import Piece, part
from twovrp_cli.model.metrics import Floats

MOST_PIECES = 512
ROUNDING = 1e-13
# In place of the leg on which a break must be taken.
ANY_LEG, NO_LEG = -1, -2
UNPINNED = -1.0


class Progress(Record):
    pieces: int
    useful_duty: float  # up to this time, to have come on duty later is an advantage in itself
    shortens_day: bool  # it always is, so that the shortest day is among the pieces
    overflowed: bool  # some ways were forgotten for lack of room
    effort: int  # of its thread, in units of about ten nanoseconds, so that no clock decides how long a run is


class Schedule(NamedTuple):
    """One for each thread."""

    pieces: Records[Piece]
    earlier: Records[Piece]  # those before the present leg
    state: Progress
    legs: Annotated[Ints, "break"]  # where each must be taken
    clocks: Annotated[Floats, "position"]  # the earliest at which the leg to each stop can begin
    pins: Annotated[Floats, "visit"]  # the start of service that its ties have fixed, or UNPINNED


def new_schedule(problem: Problem) -> Schedule:
    pieces, earlier = new_records(Piece, MOST_PIECES), new_records(Piece, MOST_PIECES)
    legs, clocks = np.full(len(problem.breaks), ANY_LEG), np.zeros(most_stops(problem) + 1)
    return Schedule(pieces, earlier, new_record(Progress), legs, clocks, np.full(len(problem.visits), UNPINNED))


def most_stops(problem: Problem) -> int:
    """In a plan, with a reload beside every visit."""
    return 2 * len(problem.visits) + 1 if problem.has_reloads else len(problem.visits)


@inline
def useful_duty(van: Van) -> float:
    """From some time on, the shift ends before the limit on its duration is reached."""
    if van.per_overtime:
        return inf
    return van.shift_end - van.max_duration if van.max_duration < inf else -inf


@inline
def keep(van: Van, schedule: Schedule, piece: Piece) -> None:
    """Add it, or as much of it as can be of use."""
    state = schedule.state
    if piece.span > 0 and piece.slope == 0 and piece.cost_slope <= van.per_time:
        piece = part(piece, piece.span, 0.0)
    elif piece.cost_slope >= van.per_time and piece.duty >= state.useful_duty:
        piece = part(piece, 0.0, 0.0)
    if state.pieces:
        _contend(van, schedule, piece)
    else:
        schedule.pieces[0], state.pieces = piece, 1


@routine
def _contend(van: Van, schedule: Schedule, piece: Piece) -> None:
    pieces, state, index = schedule.pieces, schedule.state, 0
    state.effort += state.pieces
    while index < state.pieces:
        other = pieces[index]
        if beats(van, state.useful_duty, other, piece):
            return
        if _continues(other, piece):
            first = other if other.duty < piece.duty else piece
            piece = part(first, 0.0, max(other.duty + other.span, piece.duty + piece.span) - first.duty)
        elif not beats(van, state.useful_duty, piece, other):
            index += 1
            continue
        state.pieces -= 1
        pieces[index] = pieces[state.pieces]
    if state.pieces == len(pieces):
        state.overflowed = True
    else:
        pieces[state.pieces] = piece
        state.pieces += 1


@inline
def _continues(one: Piece, other: Piece) -> bool:
    """Whether they lie on one line and touch, as when a break can stand on either of two legs."""
    if one.next_break != other.next_break or one.time_warp != other.time_warp or min(one.span, other.span) == 0:
        return False
    apart, noise = other.duty - one.duty, 4 * ROUNDING * other.clock
    is_parallel = one.slope == other.slope and one.cost_slope == other.cost_slope
    return (
        is_parallel
        and -other.span - noise <= apart <= one.span + noise
        and abs(one.clock + apart * one.slope - other.clock) <= noise
        and abs(one.cost + apart * one.cost_slope - other.cost) <= 4 * ROUNDING * other.cost
    )


@inline
def beats(van: Van, useful: float, piece: Piece, other: Piece) -> bool:
    """What a piece covers is convex, so the two ends of the other speak for all of it."""
    if piece.time_warp != other.time_warp or piece.next_break < other.next_break:
        return piece.time_warp < other.time_warp
    return _covers(van, useful, piece, other) and (
        other.span == 0 or _covers(van, useful, piece, part(other, other.span, 0.0))
    )


@inline
def _covers(van: Van, useful: float, piece: Piece, way: Piece) -> bool:
    """Whether some way of the piece is no later than this one, costs no more, and has been on duty no longer."""
    lead = way.clock * (1 + ROUNDING) - piece.clock
    if lead < 0:
        return False
    low = max(min(way.duty, useful) * (1 - ROUNDING) - piece.duty, 0.0)
    high = lead / piece.slope if lead < piece.span * piece.slope else piece.span
    rate = piece.cost_slope - van.per_time
    dearer = piece.cost - way.cost + van.per_time * (way.duty - piece.duty) + rate * (high if rate < 0 else low)
    return low <= high and dearer <= ROUNDING * (way.cost + van.per_time * way.clock)
