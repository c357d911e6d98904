"""All the ways in which a route can have got this far, as straight pieces.

A *point* is one way: when the vehicle came on duty, what its clock shows now, and what that has cost. Coming on duty
later changes these along straight lines, until the clock meets the edge of a window, a break or a speed. So a *piece*
holds two points and stands for all between them, and is cut in two wherever it meets such an edge.
"""

from math import inf
from typing import Annotated, NamedTuple

import numpy as np

from twovrp_cli.kernels.arrays import SLACK, Ints
from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.problem import Problem, Van
from twovrp_cli.kernels.records import Record, Records, new_record, new_records

MOST_PIECES = 512
ROUNDING = 1e-13
# In place of the leg on which a break must be taken.
ANY_LEG, NO_LEG = -1, -2


class Point(Record):
    duty: float
    clock: float
    left: float  # of the leg, at speed 1
    cost: float  # without that of the time on duty
    next_break: int  # a row of `WorkingDay.breaks`
    due: float  # when that must begin; infinite after the last


class Progress(Record):
    pieces: int
    longest: float  # the limit on the time on duty that is in force
    time_warp: float  # by how much the clock was turned back, so that some piece was left
    overflowed: bool  # some ways were forgotten for lack of room


class Schedule(NamedTuple):
    points: Annotated[Records[Point], "piece, early or late"]
    state: Progress
    legs: Annotated[Ints, "break"]  # where each must be taken


def new_schedule(problem: Problem) -> Schedule:
    return Schedule(new_records(Point, MOST_PIECES, 2), new_record(Progress), np.full(len(problem.day.breaks), ANY_LEG))


@inline
def with_slack(time: float) -> float:
    return time * SLACK + 1e-100


@inline
def copy_piece(source: Records[Point], piece: int, target: Records[Point], place: int) -> None:
    target[place, 0], target[place, 1] = source[piece, 0], source[piece, 1]


@inline
def duplicate(schedule: Schedule, piece: int) -> bool:
    """Put a copy after the last piece, if there is room."""
    state = schedule.state
    if state.pieces == len(schedule.points):
        state.overflowed = True
        return False
    copy_piece(schedule.points, piece, schedule.points, state.pieces)
    state.pieces += 1
    return True


@inline
def drop(schedule: Schedule, piece: int) -> None:
    """The last piece takes its place."""
    schedule.state.pieces -= 1
    copy_piece(schedule.points, schedule.state.pieces, schedule.points, piece)


@inline
def cut(schedule: Schedule, piece: int, early_gap: float, late_gap: float) -> None:
    """Where some quantity passes 0, which has these values at the two ends."""
    if min(early_gap, late_gap) < 0 < max(early_gap, late_gap):
        _cut_at(schedule, piece, early_gap / (early_gap - late_gap))


@routine
def _cut_at(schedule: Schedule, piece: int, share: float) -> None:
    has_copy = duplicate(schedule, piece)
    early, late = schedule.points[piece, 0], schedule.points[piece, 1]
    late.duty = early.duty + share * (late.duty - early.duty)
    late.clock = early.clock + share * (late.clock - early.clock)
    late.left = early.left + share * (late.left - early.left)
    late.cost = early.cost + share * (late.cost - early.cost)
    if has_copy:
        schedule.points[schedule.state.pieces - 1, 0] = late


@inline
def cut_at_time(schedule: Schedule, first: int, time: float) -> None:
    """This and the next functions work on the pieces from `first` on."""
    for piece in range(first, schedule.state.pieces):
        cut(schedule, piece, schedule.points[piece, 0].clock - time, schedule.points[piece, 1].clock - time)


@inline
def _overshoot(point: Point, deadline: float, longest: float) -> float:
    return point.clock - min(deadline, point.due, point.duty + longest)


@inline
def keep_within(schedule: Schedule, first: int, deadline: float, longest: float) -> None:
    """Forget the ways that are past the deadline or their next break, or have been on duty for more than `longest`."""
    worst = 0.0
    for piece in range(first, schedule.state.pieces):
        for end in range(2):
            worst = max(worst, _overshoot(schedule.points[piece, end], deadline, longest))
    if worst > 0:
        _trim(schedule, first, deadline, longest)


@routine
def _trim(schedule: Schedule, first: int, deadline: float, longest: float) -> None:
    """If no way at all would be left, the nearest one stays, with its clock turned back."""
    points, state = schedule.points, schedule.state
    for piece in range(first, state.pieces):
        limit = min(deadline, points[piece, 0].due)
        cut(schedule, piece, points[piece, 0].clock - limit, points[piece, 1].clock - limit)
    for piece in range(first, state.pieces if longest < inf else 0):
        early, late = points[piece, 0], points[piece, 1]
        cut(schedule, piece, early.clock - early.duty - longest, late.clock - late.duty - longest)
    least, nearest, kept = inf, 0, first
    for piece in range(first, state.pieces):
        early_over, late_over = (
            _overshoot(points[piece, 0], deadline, longest),
            _overshoot(points[piece, 1], deadline, longest),
        )
        if early_over + late_over <= 0:
            copy_piece(points, piece, points, kept)
            kept += 1
        elif min(early_over, late_over) < least:
            least, nearest = min(early_over, late_over), 2 * piece + (late_over < early_over)
    state.pieces = max(kept, 1)
    if kept == 0:
        points[0, 0] = points[nearest >> 1, nearest & 1]
        points[0, 0].clock -= max(least, 0.0) * (1 + 1e-9)
        points[0, 1] = points[0, 0]
        state.time_warp += max(least, 0.0)


@inline
def _narrow(low: float, high: float, early_gap: float, late_gap: float) -> tuple[float, float]:
    """The shares of a piece between `low` and `high` at which some quantity is not above 0."""
    if early_gap > 0:
        return (1.0, 0.0) if late_gap > 0 else (max(low, early_gap / (early_gap - late_gap)), high)
    return (low, min(high, early_gap / (early_gap - late_gap))) if late_gap > 0 else (low, high)


@inline
def _covers(van: Van, longest: float, early: Point, late: Point, point: Point) -> bool:
    """Whether some way between the two is no later than this point, costs no more, and has been on duty no longer."""
    clock = point.clock * (1 + ROUNDING)
    cost = point.cost - van.per_time * point.duty + ROUNDING * (point.cost + van.per_time * point.clock)
    low, high = _narrow(0.0, 1.0, early.clock - clock, late.clock - clock)
    low, high = _narrow(
        low, high, early.cost - van.per_time * early.duty - cost, late.cost - van.per_time * late.duty - cost
    )
    if longest < inf:
        # From some time on, the shift ends before that limit is reached.
        duty = min(point.duty, van.shift_end - longest) * (1 - ROUNDING)
        low, high = _narrow(low, high, duty - early.duty, duty - late.duty)
    return low <= high


@inline
def dominates(van: Van, longest: float, points: Records[Point], piece: int, others: Records[Point], other: int) -> bool:
    """What a piece covers is convex, so the two ends of the other piece speak for all of it."""
    early, late = points[piece, 0], points[piece, 1]
    if early.next_break < others[other, 0].next_break:
        return False
    return _covers(van, longest, early, late, others[other, 0]) and _covers(van, longest, early, late, others[other, 1])


@routine
def drop_dominated(van: Van, schedule: Schedule) -> None:
    for piece in range(schedule.state.pieces - 1, -1, -1):
        for other in range(schedule.state.pieces):
            if other != piece and dominates(
                van, schedule.state.longest, schedule.points, other, schedule.points, piece
            ):
                drop(schedule, piece)
                break
