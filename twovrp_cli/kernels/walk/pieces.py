"""A *piece* stands for ways in which a route can have got this far, which differ in when the vehicle came on duty.

Coming on duty later changes the clock and the cost along straight lines, until the clock meets the edge of a window, a
break or a speed. Each function here shortens its piece so that it ends at such an edge. With a fixed start a piece is
a single point.
"""

from typing import NamedTuple

from twovrp_cli.kernels.jit import inline
from twovrp_cli.kernels.problem import Problem, Van


class Piece(NamedTuple):
    duty: float  # the first time of coming on duty
    span: float  # and how much later the last is
    clock: float
    slope: float  # how fast the clock grows along the span
    cost: float  # without that of the time on duty
    cost_slope: float
    time_warp: float  # by how much its clock has been turned back
    next_break: int  # a row of `Problem.breaks`


@inline
def part(piece: Piece, begin: float, span: float) -> Piece:
    duty, _, clock, slope, cost, cost_slope, time_warp, next_break = piece
    clock, cost = clock + begin * slope, cost + begin * cost_slope
    return Piece(duty + begin, span, clock, slope, cost, cost_slope, time_warp, next_break)


@inline
def at_time(piece: Piece, clock: float, slope: float) -> Piece:
    return Piece(piece.duty, piece.span, clock, slope, piece.cost, piece.cost_slope, piece.time_warp, piece.next_break)


@inline
def charged(piece: Piece, cost: float, cost_slope: float) -> Piece:
    duty, span, clock, slope, _, _, time_warp, next_break = piece
    return Piece(duty, span, clock, slope, piece.cost + cost, piece.cost_slope + cost_slope, time_warp, next_break)


@inline
def rested(piece: Piece, duration: float) -> Piece:
    duty, span, clock, slope, cost, cost_slope, time_warp, next_break = piece
    return Piece(duty, span, clock + duration, slope, cost, cost_slope, time_warp, next_break + 1)


@inline
def up_to(piece: Piece, gap: float, slope: float) -> Piece:
    """As far as a gap that closes at this rate is still open."""
    if gap < piece.span * slope:
        duty, _, clock, own_slope, cost, cost_slope, time_warp, next_break = piece
        return Piece(duty, gap / slope, clock, own_slope, cost, cost_slope, time_warp, next_break)
    return piece


@inline
def wait_for(piece: Piece, time: float) -> Piece:
    return at_time(up_to(piece, time - piece.clock, piece.slope), time, 0.0) if piece.clock < time else piece


@inline
def meet(piece: Piece, deadline: float) -> Piece:
    """Of a piece that is late only the first way is left, with its clock turned back."""
    if piece.clock <= deadline:
        return up_to(piece, deadline - piece.clock, piece.slope)
    time_warp = piece.time_warp + (piece.clock - deadline)
    return Piece(piece.duty, 0.0, deadline, 0.0, piece.cost, 0.0, time_warp, piece.next_break)


@inline
def drive(
    problem: Problem, van: Van, piece: Piece, left: float, left_slope: float, until: float
) -> tuple[Piece, float, float]:
    """What is `left` of a leg, as its duration at speed 1, or as much of it as fits. Returns what is left then too."""
    for period in range(van.speeds_from, van.speeds_to):
        end, speed = min(problem.speeds[period, 0], until), problem.speeds[period, 1]
        if piece.clock < end:
            piece = up_to(piece, end - piece.clock, piece.slope)
            beyond, beyond_slope = left - (end - piece.clock) * speed, left_slope + piece.slope * speed
            if beyond < 0:
                piece = up_to(piece, -beyond, beyond_slope)
                return at_time(piece, piece.clock + left / speed, piece.slope + left_slope / speed), 0.0, 0.0
            piece, left, left_slope = at_time(piece, end, 0.0), beyond, beyond_slope
    return piece, left, left_slope
