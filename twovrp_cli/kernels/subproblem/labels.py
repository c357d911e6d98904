"""Held-Karp forwards, with labels, for windows, shifts and changing speeds.

There the cheapest way to a place need not be the best, so each subset keeps every prefix that no other beats on time,
cost and distance. Held-Karp's relaxed costs say what each part may cost at most; a second pass of the vector kernel
turns that into a ceiling for each subset and place, and labels above it are dropped.
"""

from math import inf
from typing import Annotated, NamedTuple

import numpy as np

from twovrp_cli.kernels.arrays import Ints
from twovrp_cli.kernels.jit import inline, kernel, routine
from twovrp_cli.kernels.prefixes import breaks_a_rule, finished_cost, go_on, price_so_far
from twovrp_cli.kernels.problem import COST_TOLERANCE, Problem, Van
from twovrp_cli.kernels.records import Int32, Record, Records, new_records
from twovrp_cli.kernels.segments.cost import latency_cost, untimed_cost
from twovrp_cli.kernels.segments.haul import NO_HAUL
from twovrp_cli.kernels.segments.segment import Segment, at_start
from twovrp_cli.kernels.segments.timing import NO_TIMING, Timing, clock
from twovrp_cli.kernels.segments.travel import Travel
from twovrp_cli.kernels.subproblem.aggregation import length, stop_at
from twovrp_cli.kernels.subproblem.held_karp import cell, whole_subset
from twovrp_cli.kernels.subproblem.lanes import keep_small
from twovrp_cli.kernels.subproblem.splits import other_part, rounding, write_head, write_lane
from twovrp_cli.kernels.subproblem.workspace import DEPOT, HUGE, NOBODY, Workspace

FULL = -1


class Label(Record):
    """As much of a prefix as decides how it can go on. There are millions of them."""

    duration: float
    distance: float
    cost: float  # what has accrued, without the fixed cost
    lane: Int32  # the last that it took
    parent: Int32  # the label before that


class Labels(NamedTuple):
    pool: Records[Label]
    first: Annotated[Ints, "side, subset"]  # where its labels begin; they end where the next subset's begin


def new_labels(work: Workspace) -> Labels:
    return Labels(new_records(Label, 1 << 16), np.zeros((2, len(work.sums) + 1), np.int64))


@inline
def _most_cost(problem: Problem, work: Workspace, side: int, part: int) -> float:
    """The most that the part may cost in a split that beats the present one; minus infinity if it cannot."""
    pair, own, other = work.pair, work.costs[side, part], work.costs[1 - side, other_part(work, part)]
    if problem.longest:
        most = min(pair.worst * (1 + COST_TOLERANCE), HUGE)
        return most if max(own, other) <= most else -inf
    most = min(pair.total - rounding(work, pair.total) / 2, HUGE) - other
    return most if own <= most else -inf


@kernel
def seed_rows(problem: Problem, work: Workspace, side: int, first: int, last: int) -> None:
    """Begin the table anew, by the subset *not* served: the cost of going home now, less the most allowed.

    Once filled, it says by how much the best completion of a label of no cost would overshoot.
    """
    own = work.sides[side]
    for unserved in range(first, last):
        may_stop = unserved & ((1 << own.tied) - 1) == 0
        most = _most_cost(problem, work, side, other_part(work, unserved >> own.tied)) if may_stop else -inf
        for lane in range(own.lanes):
            if lane == DEPOT or not unserved >> work.lanes[side, lane].bit & 1:
                work.table[side, cell(work, side, unserved, lane)] = work.lanes[side, lane].home - most


@inline
def _as_prefix(problem: Problem, work: Workspace, side: int, label: Label) -> Segment:
    """One with the label's place, clock and distance. The rest of its cost stands as a surcharge."""
    van = problem.vehicles[work.sides[side].vehicle]
    travel = Travel(label.distance, 0.0, label.cost - van.per_distance * label.distance)
    # It counts as one stop, so that the vehicle has left home, and that stop adds no latency.
    timing = Timing(van.shift_start, van.shift_start, label.duration, 0.0, -van.shift_start)
    return Segment(van.start, work.lanes[side, label.lane].way_out, 1, 0, travel, NO_HAUL, timing, 0.0, NO_TIMING)


@inline
def _accrued_cost(problem: Problem, van: Van, prefix: Segment) -> float:
    """Without the cost of its duration, which a later wait may make up for."""
    return untimed_cost(problem, van, prefix) + latency_cost(van, prefix.timing, prefix.stops)


@inline
def _write(label: Label, prefix: Segment, cost: float, lane: int, parent: int) -> None:
    label.duration, label.distance, label.cost = prefix.timing.duration, prefix.travel.distance, cost
    label.lane, label.parent = lane, parent


@inline
def _take_lane(problem: Problem, work: Workspace, side: int, prefix: Segment, lane: int) -> Segment:
    van, record = problem.vehicles[work.sides[side].vehicle], work.lanes[side, lane]
    for step in range(length(work, record.stretch)):
        prefix = go_on(problem, van, prefix, stop_at(problem, work, record.stretch, record.reverse, step))
        if breaks_a_rule(problem, van, prefix):
            break
    return prefix


@inline
def _admit(pool: Records[Label], front: int, top: int, prefix: Segment, cost: float, carried: float) -> int:
    """Drop the labels of the front that the prefix beats, and return its place; FULL if one of them beats it.

    A unit of distance already driven will yet cost between nothing and `carried`.
    """
    duration, burdened = prefix.timing.duration, cost + carried * prefix.travel.distance
    index = front
    while index < top:
        rival = pool[index]
        rival_burdened = rival.cost + carried * rival.distance
        if rival.duration <= duration and rival.cost <= cost and rival_burdened <= burdened:
            return FULL
        if duration <= rival.duration and cost <= rival.cost and burdened <= rival_burdened:
            top -= 1
            pool[index] = pool[top]
        else:
            index += 1
    return top


@routine
def _extend(problem: Problem, work: Workspace, labels: Labels, side: int, subset: int, lane: int) -> int:
    """Add the subset's labels that end in this lane. Returns how many were tried, or FULL if the pool is."""
    keep_small()
    own, pool, first = work.sides[side], labels.pool, labels.first[side]
    van, unserved = problem.vehicles[own.vehicle], (1 << own.bits) - 1 - subset
    before = subset ^ (1 << work.lanes[side, lane].bit)
    overshoot = work.table[side, cell(work, side, unserved, lane)]
    carried = work.weights[side, unserved] if van.per_load else 0.0
    front = top = first[subset + 1]
    if front + first[before + 1] - first[before] > len(pool):
        return FULL
    if not overshoot <= 0:
        return first[before + 1] - first[before]
    for parent in range(first[before], first[before + 1]):
        label = pool[parent]
        # The depot's steps include the cost of opening the route.
        if before and van.fixed + label.cost + work.steps[side, 0, lane, label.lane] + overshoot > 0:
            continue
        prefix = _take_lane(problem, work, side, _as_prefix(problem, work, side, label), lane)
        hopeless = price_so_far(problem, van, prefix)[0] + overshoot > 0
        if hopeless or breaks_a_rule(problem, van, prefix) or clock(prefix.timing) > van.shift_end:
            continue
        cost = _accrued_cost(problem, van, prefix)
        place = _admit(pool, front, top, prefix, cost, carried)
        if place != FULL:
            _write(pool[place], prefix, cost, lane, parent)
            top = place + 1
    first[subset + 1] = top
    return first[before + 1] - first[before]


@routine
def _best_ending(problem: Problem, work: Workspace, labels: Labels, side: int, subset: int) -> tuple[float, int]:
    """The cost of the best route through the subset, and its last label."""
    keep_small()
    if subset == 0 and (side == 1 or work.pair.head == 0):
        return 0.0, labels.first[side, 0]
    van, best, best_label = problem.vehicles[work.sides[side].vehicle], inf, 0
    for index in range(labels.first[side, subset], labels.first[side, subset + 1]):
        cost = finished_cost(problem, van, _as_prefix(problem, work, side, labels.pool[index]))
        if cost < best:
            best, best_label = cost, index
    return best, best_label


@routine
def _set_out(problem: Problem, work: Workspace, labels: Labels, side: int) -> int:
    """The one label of the empty subset. Side 1's labels follow side 0's in the pool."""
    own, top = work.sides[side], labels.first[0, 1 << work.sides[0].bits] if side else 0
    if top == len(labels.pool):
        return FULL
    van = problem.vehicles[own.vehicle]
    prefix = at_start(problem, van)
    if side == 0 and work.pair.head:
        prefix = _take_lane(problem, work, side, prefix, DEPOT)
    _write(labels.pool[top], prefix, _accrued_cost(problem, van, prefix), DEPOT, top)
    labels.first[side, 0], labels.first[side, 1] = top, top + 1
    return 1


@routine
def _label_subset(problem: Problem, work: Workspace, labels: Labels, side: int, subset: int) -> int:
    if subset == 0:
        return _set_out(problem, work, labels, side)
    own, first, effort = work.sides[side], labels.first[side], 1
    first[subset + 1] = first[subset]
    if not work.fits[side, subset >> own.tied]:
        return effort
    for lane in range(1, own.lanes):
        before = subset & ~(1 << work.lanes[side, lane].bit)
        if before != subset and first[before] < first[before + 1]:
            tried = _extend(problem, work, labels, side, subset, lane)
            if tried == FULL:
                return FULL
            effort += tried
    return effort


@kernel
def label_subsets(
    problem: Problem, work: Workspace, labels: Labels, side: int, subset: int, effort: int
) -> tuple[int, bool]:
    """Label the subsets from this one on, and put the true cost of each part in `work.costs`.

    Returns the next subset once the effort is spent, and whether it stopped because the pool is full.
    """
    own = work.sides[side]
    while subset < 1 << own.bits and effort > 0:
        spent = _label_subset(problem, work, labels, side, subset)
        if spent == FULL:
            return subset, True
        part = subset >> own.tied
        if subset == whole_subset(work, side, part) and work.fits[side, part]:
            work.costs[side, part] = _best_ending(problem, work, labels, side, subset)[0]
        subset += 1
        effort -= spent
    return subset, False


@kernel
def propose_labelled(problem: Problem, work: Workspace, labels: Labels, part: int) -> None:
    """Write the routes of a split to the proposal, from the back."""
    write_head(work)
    position = work.pair.stops
    for side in range(1, -1, -1):
        work.pair.proposed_cut = position
        if work.sides[side].vehicle != NOBODY:
            subset = whole_subset(work, side, other_part(work, part) if side else part)
            label = labels.pool[_best_ending(problem, work, labels, side, subset)[1]]
            while label.lane != DEPOT:
                position -= length(work, work.lanes[side, label.lane].stretch)
                write_lane(problem, work, side, label.lane, position)
                label = labels.pool[label.parent]
