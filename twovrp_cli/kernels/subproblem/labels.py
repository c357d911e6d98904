"""Held-Karp forwards, with labels, for windows, shifts and changing speeds.

There the cheapest way to a place need not be the best, so each subset keeps every walk that no other beats on time,
cost and distance. Held-Karp's relaxed costs say what each part may cost at most; a second pass of the vector kernel
turns that into a ceiling for each subset and place, and labels above it are dropped.
"""

from math import inf
from typing import Annotated, NamedTuple

import numpy as np

from twovrp_cli.kernels.jit import inline, kernel, routine
from twovrp_cli.kernels.problem import COST_TOLERANCE, Ints, Problem, Records
from twovrp_cli.kernels.subproblem.aggregation import length, stop_at
from twovrp_cli.kernels.subproblem.held_karp import cell, whole_subset
from twovrp_cli.kernels.subproblem.lanes import keep_small
from twovrp_cli.kernels.subproblem.splits import other_part, rounding, write_head, write_lane
from twovrp_cli.kernels.subproblem.workspace import DEPOT, HUGE, NOBODY, Workspace
from twovrp_cli.kernels.walk import Walk, go_home, serve, set_out

LABEL = np.dtype([("clock", "f8"), ("driven", "f8"), ("cost", "f8"), ("lane", "i4"), ("parent", "i4")], align=True)
FULL = -1


class Labels(NamedTuple):
    pool: Annotated[Records, LABEL]
    first: Annotated[Ints, "side, subset"]  # where its labels begin; they end where the next subset's begin


def new_labels(work: Workspace) -> Labels:
    return Labels(np.empty(1 << 16, LABEL), np.zeros((2, len(work.sums) + 1), np.int64))


@inline
def _most_cost(problem: Problem, work: Workspace, side: int, part: int) -> float:
    """The most that the part may cost in a split that beats the present one; minus infinity if it cannot."""
    pair, own, other = work.pair[0], work.costs[side, part], work.costs[1 - side, other_part(work, part)]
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
def _as_walk(work: Workspace, side: int, label: Records) -> Walk:
    return Walk(work.lanes[side, label.lane].way_out, label.clock, label.driven, label.cost, 0.0, 0)


@inline
def _write(label: Records, walk: Walk, lane: int, parent: int) -> None:
    label.clock, label.driven, label.cost, label.lane, label.parent = walk.clock, walk.driven, walk.cost, lane, parent


@routine
def _take_lane(problem: Problem, work: Workspace, side: int, walk: Walk, lane: int) -> Walk:
    keep_small()
    record = work.lanes[side, lane]
    for step in range(length(work, record.stretch)):
        stop = stop_at(problem, work, record.stretch, record.reverse, step)
        walk = serve(problem, work.sides[side].vehicle, walk, stop)
        if walk.late > 0:
            break
    return walk


@inline
def _admit(pool: Records, front: int, top: int, walk: Walk, carried: float) -> int:
    """Drop the labels of the front that the walk beats, and return its place; FULL if one of them beats it.

    A unit of distance already driven will yet cost between nothing and `carried`.
    """
    burdened = walk.cost + carried * walk.driven
    index = front
    while index < top:
        rival = pool[index]
        rival_burdened = rival.cost + carried * rival.driven
        if rival.clock <= walk.clock and rival.cost <= walk.cost and rival_burdened <= burdened:
            return FULL
        if walk.clock <= rival.clock and walk.cost <= rival.cost and burdened <= rival_burdened:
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
    for parent in range(first[before], first[before + 1] if overshoot <= 0 else 0):
        label = pool[parent]
        # The depot's steps include the cost of opening the route, as its label does.
        if before and label.cost + work.steps[side, 0, lane, label.lane] + overshoot > 0:
            continue
        walk = _take_lane(problem, work, side, _as_walk(work, side, label), lane)
        hopeless = walk.cost + van.per_time * (walk.clock - van.shift_start) + overshoot > 0
        if hopeless or walk.late > 0 or walk.missing or walk.clock > van.shift_end:
            continue
        place = _admit(pool, front, top, walk, carried)
        if place != FULL:
            _write(pool[place], walk, lane, parent)
            top = place + 1
    first[subset + 1] = top
    return first[before + 1] - first[before]


@routine
def _best_ending(problem: Problem, work: Workspace, labels: Labels, side: int, subset: int) -> tuple[float, int]:
    """The cost of the best route through the subset, and its last label."""
    keep_small()
    if subset == 0 and (side == 1 or work.pair[0].head == 0):
        return 0.0, labels.first[side, 0]
    best, best_label = inf, 0
    for index in range(labels.first[side, subset], labels.first[side, subset + 1]):
        walk = go_home(problem, work.sides[side].vehicle, _as_walk(work, side, labels.pool[index]))
        if walk.cost < best and walk.late == 0 and not walk.missing:
            best, best_label = walk.cost, index
    return best, best_label


@routine
def _set_out(problem: Problem, work: Workspace, labels: Labels, side: int) -> int:
    """The one label of the empty subset. Side 1's labels follow side 0's in the pool."""
    own, top = work.sides[side], labels.first[0, 1 << work.sides[0].bits] if side else 0
    if top == len(labels.pool):
        return FULL
    walk = set_out(problem, own.vehicle)
    if side == 0 and work.pair[0].head:
        walk = _take_lane(problem, work, side, walk, DEPOT)
    _write(labels.pool[top], walk, DEPOT, top)
    labels.first[side, 0], labels.first[side, 1] = top, top + 1
    return 1


@routine
def _label_subset(problem: Problem, work: Workspace, labels: Labels, side: int, subset: int) -> int:
    if subset == 0:
        return _set_out(problem, work, labels, side)
    own, first, effort = work.sides[side], labels.first[side], 1
    first[subset + 1] = first[subset]
    for lane in range(1, own.lanes if work.fits[side, subset >> own.tied] else 0):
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
    position = work.pair[0].stops
    for side in range(1, -1, -1):
        work.pair[0].proposed_cut = position
        if work.sides[side].vehicle != NOBODY:
            subset = whole_subset(work, side, other_part(work, part) if side else part)
            label = labels.pool[_best_ending(problem, work, labels, side, subset)[1]]
            while label.lane != DEPOT:
                position -= length(work, work.lanes[side, label.lane].stretch)
                write_lane(problem, work, side, label.lane, position)
                label = labels.pool[label.parent]
