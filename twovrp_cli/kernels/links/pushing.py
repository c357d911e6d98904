"""Laying out a route in its lane, and pushing its changes on until no start moves any more."""

from math import inf

from twovrp_cli.kernels.arrays import Indices
from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.links.moments import time_call, time_duty
from twovrp_cli.kernels.links.timetable import Node, Timetable, pays_by_duty, start_node
from twovrp_cli.kernels.problem import NOWHERE, Problem, Tie, Van, is_reload
from twovrp_cli.kernels.segments.cost import duty_cost
from twovrp_cli.kernels.segments.timing import overstay
from twovrp_cli.kernels.walk.route import trip_release

ROUNDING = 1 + 1e-12
# Stops that hold each other up in a circle would be pushed without end.
MOST_PUSHES = 20  # for each node, on average
MOST_RETURNS = 4  # of a trial to its new stop


@routine
def clear_lane(problem: Problem, timetable: Timetable, vehicle: int) -> None:
    number = start_node(problem, vehicle)
    while number != NOWHERE and timetable.nodes[number].vehicle == vehicle:
        timetable.nodes[number].vehicle, number = NOWHERE, timetable.nodes[number].after


@routine
def lay_out(problem: Problem, timetable: Timetable, vehicle: int, stops: Indices) -> None:
    """The lane has no node that these stops lack. Those whose legs are new are queued."""
    last, reload, release = start_node(problem, vehicle), NOWHERE, 0.0
    _join(problem, timetable, vehicle, NOWHERE, last, NOWHERE, NOWHERE, trip_release(problem, stops, 0))
    for position in range(len(stops)):
        stop = stops[position] + 0
        if is_reload(problem, stop):
            reload, release = stop, trip_release(problem, stops, position + 1)
        else:
            _join(problem, timetable, vehicle, last, stop >> 1, stop, reload, release)
            last, reload, release = stop >> 1, NOWHERE, 0.0
    _join(problem, timetable, vehicle, last, start_node(problem, vehicle) + 1, NOWHERE, NOWHERE, 0.0)


@inline
def _join(
    problem: Problem,
    timetable: Timetable,
    vehicle: int,
    before: int,
    number: int,
    stop: int,
    reload: int,
    release: float,
) -> None:
    node = timetable.nodes[number]
    if node.vehicle == NOWHERE or node.before != before or node.reload != reload or node.release != release:
        _queue(timetable, number)
        if node.vehicle == NOWHERE:
            _enter(problem, timetable, number, vehicle, stop)
        node.before, node.reload, node.release = before, reload, release
        if before != NOWHERE:
            _save(timetable, before)
            timetable.nodes[before].after = number


@inline
def _enter(problem: Problem, timetable: Timetable, number: int, vehicle: int, stop: int) -> None:
    node = timetable.nodes[number]
    node.vehicle, node.stop, node.after, node.start, node.leaves = vehicle, stop, NOWHERE, -inf, -inf
    node.hold = node.cost = node.time_warp = node.strain = node.wait = 0.0
    if stop != NOWHERE:
        for row in range(problem.tie_rows[number], problem.tie_rows[number + 1]):
            other = timetable.nodes[problem.ties[row].other]
            if other.vehicle != NOWHERE:
                node.hold = max(node.hold, other.start + problem.ties[row].lead)
        timetable.state.time_warp += max(node.hold - problem.visits[number].latest, 0.0)
        node.hold = min(node.hold, problem.visits[number].latest)


@inline
def _save(timetable: Timetable, number: int) -> None:
    state, node = timetable.state, timetable.nodes[number]
    if state.is_trial and node.trial != state.trials:
        timetable.saved[state.saved], timetable.saved_numbers[state.saved] = node, number
        node.trial, state.saved = state.trials, state.saved + 1


@inline
def _queue(timetable: Timetable, number: int) -> None:
    state, node = timetable.state, timetable.nodes[number]
    _save(timetable, number)
    node.is_due = True
    if not node.is_queued:
        tail = state.head + state.queued
        timetable.queue[tail if tail < len(timetable.queue) else tail - len(timetable.queue)] = number
        node.is_queued, state.queued = True, state.queued + 1


@inline
def _dequeue(timetable: Timetable) -> int:
    state, number = timetable.state, timetable.queue[timetable.state.head]
    state.head, state.queued = state.head + 1 if state.head + 1 < len(timetable.queue) else 0, state.queued - 1
    timetable.nodes[number].is_queued = False
    return number


@routine
def push(problem: Problem, timetable: Timetable, new: int, warp_price: float, limit: float) -> int:
    """Until all is settled, or a trial of the node `new` has cost more than the limit. Returns the nodes it timed."""
    state, pushes, returns = timetable.state, 0, 0
    most = MOST_PUSHES * len(timetable.nodes)
    while state.queued:
        number = _dequeue(timetable)
        goes_on = timetable.nodes[number].is_due > 0
        while goes_on and pushes < most and state.cost + warp_price * state.time_warp < limit:
            pushes, returns = pushes + 1, returns + (number == new)
            if returns > MOST_RETURNS:
                most, state.time_warp = 0, state.time_warp + problem.delay
            has_moved = _retime(problem, timetable, number)
            number = timetable.nodes[number].after
            goes_on = number != NOWHERE and (has_moved or timetable.nodes[number].is_due > 0)
    return pushes


@inline
def _retime(problem: Problem, timetable: Timetable, number: int) -> bool:
    """Returns whether the next node must follow."""
    state, node = timetable.state, timetable.nodes[number]
    _save(timetable, number)
    van, leaves, next_break = problem.vehicles[node.vehicle], node.leaves, node.next_break
    cost, time_warp, node.is_due = node.cost, node.time_warp + node.strain, False
    if node.before == NOWHERE:
        time_duty(problem, van, node)
    else:
        time_call(problem, van, timetable.nodes[node.before], node, state.eagerness)
        if node.stop == NOWHERE:
            _end_day(problem, timetable, van, number)
        else:
            _hold_partners(problem, timetable, number)
    state.cost, state.time_warp = (
        state.cost + node.cost - cost,
        state.time_warp + node.time_warp + node.strain - time_warp,
    )
    if not state.is_trial:
        timetable.lanes[node.vehicle].is_priced = False
    return node.leaves != leaves or node.next_break != next_break


@inline
def wanted_start(node: Node, tie: Tie, other: Node) -> float:
    """Of the other, for this tie to hold."""
    return node.start + tie.lag - (other.leaves - other.start if tie.is_ride else 0.0)


@inline
def _hold_partners(problem: Problem, timetable: Timetable, number: int) -> None:
    node = timetable.nodes[number]
    node.strain = 0.0
    for row in range(problem.tie_rows[number], problem.tie_rows[number + 1]):
        tie = problem.ties[row]
        other = timetable.nodes[tie.other]
        if other.vehicle != NOWHERE and tie.lag > -inf:
            wanted = wanted_start(node, tie, other)
            if wanted > other.start * ROUNDING:
                node.strain += _hold(timetable, tie.other, number, wanted, problem.visits[tie.other].latest)
            elif wanted > other.hold and not timetable.state.is_trial:
                other.hold = min(wanted, other.start)  # in case what holds it up now is lifted


@inline
def _end_day(problem: Problem, timetable: Timetable, van: Van, number: int) -> None:
    first, last = timetable.nodes[number - 1], timetable.nodes[number]
    last.strain = overstay(van, first.start, last.start)
    if last.before == number - 1 and not van.always_drives:
        last.time_warp = last.strain = 0.0
        return
    if last.strain > 0:
        last.strain = _hold(timetable, number - 1, number, last.start - van.max_duration, van.latest_start)
    if not pays_by_duty(van):
        last.cost = duty_cost(problem, van, last.start - first.start)


@routine
def _hold(timetable: Timetable, number: int, cause: int, wanted: float, latest: float) -> float:
    """Hold up a node for the sake of another, as far as that helps. Returns what is then still wanted."""
    node, time = timetable.nodes[number], min(wanted, latest)
    if node.vehicle == timetable.nodes[cause].vehicle and node.start > -inf:
        time = min(time, node.start + _waits_between(timetable, number, cause))
    if time > max(node.hold, node.start) * ROUNDING:
        _queue(timetable, number)
        node.hold = time
    return wanted - max(time, node.start)


@inline
def _waits_between(timetable: Timetable, first: int, last: int) -> float:
    """How much later the first may start before the last does too. Infinite if it comes after the last."""
    waits = timetable.nodes[first].wait if timetable.nodes[first].stop == NOWHERE else 0.0
    while last != first:
        if last == NOWHERE:
            return inf
        waits, last = waits + timetable.nodes[last].wait, timetable.nodes[last].before
    return waits


@inline
def begin_trial(timetable: Timetable) -> None:
    state = timetable.state
    state.is_trial, state.trials, state.saved, state.cost, state.time_warp = True, state.trials + 1, 0, 0.0, 0.0


@inline
def end_trial(timetable: Timetable) -> None:
    timetable.state.is_trial = False
    for index in range(timetable.state.saved):
        timetable.nodes[timetable.saved_numbers[index]] = timetable.saved[index]
