"""H(s,l): two subsets of s stops slide over a pair of routes, l stops at a time, and all else is aggregated."""

from typing import NamedTuple

import numpy as np

from twovrp_cli.kernels.jit import borrow, inline, kernel, routine
from twovrp_cli.kernels.problem import Ints, Problem, Records, record_type
from twovrp_cli.kernels.subproblem.posing import add_item, add_single_stops, pose, share_out, take_sequence
from twovrp_cli.kernels.subproblem.splits import NO_SPLIT, beats, best_split, propose
from twovrp_cli.kernels.subproblem.stretches import mix, mix_real
from twovrp_cli.kernels.subproblem.table import fill
from twovrp_cli.kernels.subproblem.workspace import NOBODY, Workspace
from twovrp_cli.kernels.walk import route_cost, way_out

# What the caller asks of `slide`. JUDGE and REJECT answer PROMISING: there is a proposal, or there is none.
BEGIN, GO_ON, JUDGE, REJECT = range(4)
# Why `slide` returned. PROMISING: the posed window may hold a gain, which takes labels or the packer to confirm.
SETTLED, PAUSED, PROMISING = range(3)

MEMO_SIZE = 1 << 17
# What it takes to look at a window, in rows of a table.
LOOK_EFFORT = 20

# The subsets begin at `first` and `second`. `gained` is set by a gain in this pass, and `gains` counts all of them.
# `content` hashes the whole sequence, and `key` the window in hand.
POSITION = record_type("first second gained gains content key", "")


class Slider(NamedTuple):
    size: int  # s
    step: int  # l
    relaxed: bool  # Held-Karp's costs are only lower bounds
    position: Records  # one record
    memo: Ints  # keys of windows that hold no gain. It saves time, and never changes a result


def new_slider(window: tuple[int, int], relaxed: bool) -> Slider:
    size, step = window
    return Slider(size, min(step, 1 << 31), relaxed, np.zeros(1, POSITION), np.zeros(MEMO_SIZE, np.int64))


@inline
def _is_small(work: Workspace, slider: Slider) -> bool:
    return work.pair[0].size <= 2 * slider.size + 3


@inline
def _earliest_second(work: Workspace, slider: Slider, first: int) -> int:
    """The second subset reaches into the second route, if there is one."""
    pair = work.pair[0]
    return max(first + slider.size, pair.cut - slider.size + 1 if pair.cut < pair.size else 0)


@routine
def _advance(work: Workspace, slider: Slider) -> bool:
    """Move to the next window; the last place of each subset is never skipped. False after a pass without a gain."""
    pair, at = work.pair[0], slider.position[0]
    last_first, last_second = min(pair.cut - 1, pair.size - 2 * slider.size), pair.size - slider.size
    if _is_small(work, slider):
        return False
    if at.second < last_second:
        at.second = min(at.second + slider.step, last_second)
        return True
    if at.first < last_first:
        at.first = min(at.first + slider.step, last_first)
    elif at.gained:
        at.first = at.gained = 0
    else:
        return False
    at.second = _earliest_second(work, slider, at.first)
    return True


@routine
def _disassemble(problem: Problem, work: Workspace, slider: Slider) -> None:
    """At most 2s + 3 items: the two subsets, two stretches between them, and the tail."""
    pair, at = work.pair[0], slider.position[0]
    pair.head = pair.items = 0
    if _is_small(work, slider):
        add_single_stops(problem, work, 0, pair.size)
        return
    pair.head, between, tail = at.first, at.first + slider.size, at.second + slider.size
    # A single stretch between the subsets gives up its last stop.
    middle = pair.cut if between < pair.cut < at.second else max(between, at.second - 1)
    add_single_stops(problem, work, at.first, between)
    add_item(problem, work, between, middle)
    add_item(problem, work, middle, at.second)
    add_single_stops(problem, work, at.second, tail)
    add_item(problem, work, tail, pair.size)


@routine
def _window_key(problem: Problem, work: Workspace, slider: Slider) -> int:
    """A hash of all that decides whether the window holds a gain.

    With plain costs that is little more than the items' ends, so a change elsewhere in the routes leaves it alone.
    """
    pair, at = work.pair[0], slider.position[0]
    key = mix(1, way_out(problem, work.sequence[pair.head - 1]) if pair.head else -1)
    for side in range(2):
        vehicle = work.sides[side].vehicle
        key = mix(mix(key, NOBODY if vehicle == NOBODY else problem.vehicles[vehicle].kind), work.sides[side].room)
        for dimension in range(work.spare.shape[1]):
            key = mix_real(key, work.spare[side, dimension])
    if slider.relaxed or work.weighted or problem.longest:
        return mix_real(mix(mix(mix(key, at.content), at.first), at.second), pair.others)
    for stretch in work.items[: pair.items]:
        key = mix(key, work.stretches[stretch].signature)
    return key


@routine
def _price(problem: Problem, work: Workspace, proposed: bool) -> tuple[float, float]:
    """The largest route cost and the pair's total, of the proposal or the sequence."""
    pair = work.pair[0]
    stops, cut = (work.proposal, pair.proposed_cut) if proposed else (work.sequence, pair.cut)
    first = route_cost(problem, work.sides[0].vehicle, stops[:cut])
    second = route_cost(problem, work.sides[1].vehicle, stops[cut : pair.size])
    return max(max(first, second), pair.others), first + second


@routine
def _take(problem: Problem, work: Workspace, slider: Slider) -> None:
    pair = work.pair[0]
    take_sequence(problem, work)
    pair.worst, pair.total = _price(problem, work, False)
    content = mix(2, pair.cut)
    for stop in work.sequence[: pair.size]:
        visit = problem.visits[stop >> 1]
        content = mix(content, 2 * visit.first + (stop & visit.two_way))
    slider.position[0].content = content


@routine
def _conclude(problem: Problem, work: Workspace, slider: Slider, proposed: bool) -> bool:
    """Adopt the proposal if it is truly better, or else remember the window. Then go on, as `_advance` does."""
    pair, at = work.pair[0], slider.position[0]
    worst, total = _price(problem, work, True) if proposed else (pair.worst, pair.total)
    if beats(problem.longest, worst, total, pair.worst, pair.total):
        for position in range(pair.size):
            work.sequence[position] = work.proposal[position]
        pair.cut = pair.proposed_cut
        _take(problem, work, slider)
        at.gained = 1
        at.gains += 1
        at.second = max(at.second, _earliest_second(work, slider, at.first) - slider.step)
    else:
        slider.memo[at.key & (MEMO_SIZE - 1)] = at.key
    return _advance(work, slider)


@routine
def _solve_window(problem: Problem, work: Workspace) -> int:
    pose(problem, work)
    for side in range(2):
        fill(work, side, 0, 1 << work.sides[side].bits, False)
    return best_split(problem, work)


@kernel
def slide(problem: Problem, work: Workspace, slider: Slider, request: int, effort: int) -> int:
    """Improve the workspace's feasible pair of routes until the effort is spent, or no window holds a gain."""
    problem, work, slider = borrow(problem), borrow(work), borrow(slider)
    at, going = slider.position[0], True
    if request == BEGIN:
        _take(problem, work, slider)
        at.first = at.gained = at.gains = 0
        at.second = _earliest_second(work, slider, 0)
    elif request != GO_ON:
        going = _conclude(problem, work, slider, request == JUDGE)
    while going and effort > 0:
        _disassemble(problem, work, slider)
        share_out(problem, work)
        at.key, part = _window_key(problem, work, slider), NO_SPLIT
        effort -= LOOK_EFFORT
        if slider.memo[at.key & (MEMO_SIZE - 1)] != at.key:
            part = _solve_window(problem, work)
            effort -= (1 << work.sides[0].bits) + (1 << work.sides[1].bits) + work.pair[0].size
        if part != NO_SPLIT:
            if slider.relaxed:
                return PROMISING
            propose(problem, work, part)
        going = _conclude(problem, work, slider, part != NO_SPLIT)
    return PAUSED if going else SETTLED
