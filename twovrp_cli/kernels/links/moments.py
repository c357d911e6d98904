"""The times of one node, by the functions of the walk on a piece that is a single point.

A break is taken on the last leg that allows it, unless it delays a stop before that by no more than `eagerness` times
its length, as when it fills a wait.
"""

from math import inf

from twovrp_cli.kernels.arrays import SLACK
from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.links.timetable import Node
from twovrp_cli.kernels.problem import NOWHERE, Problem, Van
from twovrp_cli.kernels.segments.travel import way_out
from twovrp_cli.kernels.walk.calls import Call, arrive, begin_service, call_at, call_home, end_service, within
from twovrp_cli.kernels.walk.pieces import Piece


@inline
def time_duty(problem: Problem, van: Van, node: Node) -> None:
    node.start, node.next_break = max(van.shift_start, node.hold), van.breaks_from
    node.leaves = max(node.start, node.release)
    node.wait = node.leaves - node.start
    while node.next_break < van.breaks_to and problem.breaks[node.next_break].latest <= node.start:
        node.next_break += 1


@inline
def time_call(problem: Problem, van: Van, before: Node, node: Node, eagerness: float) -> None:
    """At a visit, or at the route's end. A route without stops has no breaks."""
    origin, busy = van.start if before.stop == NOWHERE else way_out(problem, before.stop), 0.0
    first_break = van.breaks_to if max(before.stop, node.stop) == NOWHERE else before.next_break
    piece = Piece(0.0, 0.0, before.leaves, 0.0, 0.0, 0.0, 0.0, first_break)
    if problem.has_reloads and node.reload != NOWHERE:
        piece, busy = _past_reload(problem, van, piece, origin, node, eagerness)
        origin = way_out(problem, node.reload)
    if node.stop == NOWHERE:
        call = call_home(problem, van, origin)
    else:
        call = within(call_at(problem, van, origin, node.stop, 0.0), node.hold, inf)
    started, left = _make_call(problem, van, piece, call, eagerness)
    for row in range(first_break, left.next_break):
        busy += problem.breaks[row].duration
    node.wait = max(started.clock - before.leaves - van.pace * call.driving - busy, 0.0)
    node.start, node.leaves, node.next_break = started.clock, left.clock, left.next_break
    node.cost, node.time_warp = left.cost, left.time_warp


@routine
def _past_reload(
    problem: Problem, van: Van, piece: Piece, origin: int, node: Node, eagerness: float
) -> tuple[Piece, float]:
    """And the least time that it takes."""
    call = call_at(problem, van, origin, node.reload, node.release)
    return _make_call(problem, van, piece, call, eagerness)[1], van.pace * call.driving + call.service


@inline
def _make_call(problem: Problem, van: Van, piece: Piece, call: Call, eagerness: float) -> tuple[Piece, Piece]:
    """As its service starts, and as it leaves."""
    started = begin_service(problem, van, arrive(problem, van, piece, call.driving, piece.next_break), call)
    left = end_service(problem, van, started, call)
    if piece.next_break < van.breaks_to and left.clock >= problem.breaks[piece.next_break].earliest:
        started = _with_breaks(problem, van, piece, call, started, eagerness)
        left = end_service(problem, van, started, call)
    return started, left


@routine
def _with_breaks(problem: Problem, van: Van, piece: Piece, call: Call, started: Piece, eagerness: float) -> Piece:
    for row in range(piece.next_break, van.breaks_to):
        pause = problem.breaks[row]
        rested = begin_service(problem, van, arrive(problem, van, piece, call.driving, row + 1), call)
        is_due = end_service(problem, van, started, call).clock > pause.latest * SLACK
        is_cheap = rested.clock <= (started.clock + eagerness * pause.duration) * SLACK
        if not (is_due or (is_cheap and rested.time_warp == started.time_warp)):
            break
        started = rested
    return started
