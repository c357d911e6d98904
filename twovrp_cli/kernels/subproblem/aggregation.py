"""Aggregation: a stretch of the sequence as one customer, with a cost for each side and direction.

These are the costs of segments in the relaxed problem, so where the clock matters they are lower bounds.
"""

from math import inf

import numpy as np

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.problem import COST_TOLERANCE, OPEN_END, Problem
from twovrp_cli.kernels.segments.cost import segment_times, untimed_cost
from twovrp_cli.kernels.segments.segment import Segment, join, of_road, of_stop
from twovrp_cli.kernels.segments.travel import way_in, way_out
from twovrp_cli.kernels.subproblem.lanes import keep_small
from twovrp_cli.kernels.subproblem.workspace import NOBODY, Workspace


@inline
def mix(key: int, value: int) -> int:
    bits = np.uint64(np.int64(key) ^ np.int64(value)) * np.uint64(0x9E3779B97F4A7C15) + np.uint64(1)
    return int(np.int64(bits ^ (bits >> np.uint64(29))))


@inline
def mix_real(key: int, value: float) -> int:
    return mix(mix(key, int(np.float64(value).view(np.int64))), 0)


@inline
def stop_at(problem: Problem, work: Workspace, stretch: int, reverse: int, step: int) -> int:
    """The stop that comes after `step` others when the stretch is driven in this direction."""
    if not reverse:
        return work.sequence[work.stretches[stretch].begin + step] + 0
    stop = work.sequence[work.stretches[stretch].end - 1 - step] + 0
    return stop ^ problem.visits[stop >> 1].two_way


@inline
def length(work: Workspace, stretch: int) -> int:
    return work.stretches[stretch].end - work.stretches[stretch].begin


@inline
def own_side(work: Workspace, stretch: int) -> int:
    return int(work.stretches[stretch].begin >= work.pair.cut)


@inline
def allows(work: Workspace, stretch: int, side: int) -> bool:
    return min(work.inner_cost[stretch, side, 0], work.inner_cost[stretch, side, 1]) < inf


@inline
def weight(problem: Problem, work: Workspace, stretch: int, side: int) -> float:
    """What the stretch pays for each unit of span before it."""
    van = problem.vehicles[work.sides[side].vehicle]
    return van.per_load * work.load[stretch, 0] + van.per_start * length(work, stretch)


@inline
def cost_and_span(work: Workspace, side: int, segment: Segment) -> tuple[float, float]:
    van = work.relaxation.vehicles[work.sides[side].vehicle]
    if segment.travel.missing:
        return inf, 0.0
    span = segment.timing.duration if van.per_start else segment.travel.distance
    return untimed_cost(work.relaxation, van, segment) + segment_times(work.relaxation, van, segment).cost, span


@routine
def leg(problem: Problem, work: Workspace, side: int, origin: int, destination: int) -> tuple[float, float]:
    """The cost and the span of a road."""
    van = problem.vehicles[work.sides[side].vehicle]
    return cost_and_span(work, side, of_road(work.relaxation, van, origin, destination))


@routine
def approach(problem: Problem, work: Workspace, position: int) -> float:
    """The cost of the road that leads to this position."""
    side = int(position >= work.pair.cut)
    origin = problem.vehicles[work.sides[side].vehicle].start
    if position != 0 and position != work.pair.cut:
        origin = way_out(problem, work.sequence[position - 1])
    return leg(problem, work, side, origin, way_in(problem, work.sequence[position]))[0]


@routine
def _drive_through(problem: Problem, work: Workspace, stretch: int, side: int, reverse: int) -> None:
    keep_small()
    relaxation, van = work.relaxation, problem.vehicles[work.sides[side].vehicle]
    segment = of_stop(relaxation, van, OPEN_END, stop_at(problem, work, stretch, reverse, 0))
    for step in range(1, length(work, stretch)):
        if segment.travel.missing:
            break
        stop = stop_at(problem, work, stretch, reverse, step)
        segment = join(relaxation, van, segment, of_stop(relaxation, van, segment.exit, stop))
    cost, span = cost_and_span(work, side, segment)
    work.inner_cost[stretch, side, reverse], work.inner_span[stretch, side, reverse] = cost, span


@routine
def _sign(work: Workspace, stretch: int) -> None:
    """Hash the stretch's ends, and what turning or moving it would change."""
    record, own = work.stretches[stretch], own_side(work, stretch)
    key, now, record.saving = mix(mix(own + 1, record.way_in), record.way_out), work.inner_cost[stretch, own, 0], 0.0
    for side in range(2):
        for reverse in range(2):
            change = work.inner_cost[stretch, side, reverse] - now
            key = mix_real(key, change if abs(change) > now * COST_TOLERANCE / 100 else 0.0)
            record.saving = max(record.saving, -change)
    if allows(work, stretch, 1 - own):
        key = mix(key, length(work, stretch))
        for dimension in range(work.load.shape[1]):
            key = mix_real(key, work.load[stretch, dimension])
    record.signature = key


@routine
def _aggregate(problem: Problem, work: Workspace, stretch: int, begin: int, end: int) -> None:
    keep_small()
    record = work.stretches[stretch]
    record.begin, record.end, record.version = begin, end, work.pair.version
    record.way_in, record.way_out = way_in(problem, work.sequence[begin]), way_out(problem, work.sequence[end - 1])
    record.two_way = end - begin > 1 or problem.visits[work.sequence[begin] >> 1].two_way > 0
    for dimension in range(work.load.shape[1]):
        load = 0.0
        for position in range(begin, end):
            load += problem.demand[work.sequence[position] >> 1, dimension]
        work.load[stretch, dimension] = load
    # A customer that is in both routes stays in both.
    pinned, position = False, begin
    while position < end and not pinned:
        pinned = work.copies[problem.visits[work.sequence[position] >> 1].first] > 1
        position += 1
    own = own_side(work, stretch)
    record.approach = approach(problem, work, begin)
    for side in range(2):
        for reverse in range(2):
            if side != own and (pinned or work.sides[side].vehicle == NOBODY):
                work.inner_cost[stretch, side, reverse] = inf
            elif problem.reversible and reverse:
                work.inner_cost[stretch, side, 1] = work.inner_cost[stretch, side, 0]
            elif problem.reversible and side == own and end - begin > 1:
                work.inner_cost[stretch, side, 0] = work.along[end - 1, 1] - work.along[begin, 0]
            else:
                _drive_through(problem, work, stretch, side, reverse)
    _sign(work, stretch)


@routine
def stretch_of(problem: Problem, work: Workspace, begin: int, end: int) -> int:
    """The stretch of these stops, which lie in one route. Neighbouring subproblems share most of their stretches."""
    pair = work.pair
    if end - begin == 1:
        stretch = 4 * begin
    elif end == pair.cut or end == pair.stops:
        stretch = 4 * begin + 1
    else:
        stretch = 4 * end + (2 if begin == 0 or begin == pair.cut else 3)
    record = work.stretches[stretch]
    if record.version != pair.version or record.begin != begin or record.end != end:
        _aggregate(problem, work, stretch, begin, end)
    return stretch
