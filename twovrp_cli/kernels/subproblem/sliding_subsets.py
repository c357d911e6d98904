"""H(s,l): two subsets of s stops slide over a pair of routes, l stops at a time, and all else is aggregated."""

from typing import NamedTuple

import numpy as np

from twovrp_cli.kernels.arrays import Ints
from twovrp_cli.kernels.jit import inline, kernel, routine
from twovrp_cli.kernels.prefixes import route_cost
from twovrp_cli.kernels.problem import Problem
from twovrp_cli.kernels.records import Record, new_record
from twovrp_cli.kernels.segments.travel import way_out
from twovrp_cli.kernels.subproblem.aggregation import mix, mix_real, own_side
from twovrp_cli.kernels.subproblem.held_karp import fill
from twovrp_cli.kernels.subproblem.lanes import keep_small
from twovrp_cli.kernels.subproblem.posing import add_item, add_single_stops, pose, share_out, take_sequence
from twovrp_cli.kernels.subproblem.splits import NO_SPLIT, beats, best_split, propose
from twovrp_cli.kernels.subproblem.transfers import Reduced, no_transfer_gains, reduce_roads
from twovrp_cli.kernels.subproblem.workspace import NOBODY, Workspace, is_weighted

# What the caller asks of `slide`. JUDGE and REJECT answer PROMISING: there is a proposal, or there is none.
BEGIN, GO_ON, JUDGE, REJECT = range(4)
# Why `slide` returned. PROMISING: the posed subproblem may hold a gain, which takes labels or the packer to confirm.
SETTLED, PAUSED, PROMISING = range(3)

MEMO_SIZE = 1 << 17
# What it takes to look at a subproblem, in rows of a table.
LOOK_EFFORT = 20


class Position(Record):
    first: int  # where the two subsets begin
    second: int
    gained: bool  # in this pass
    gains: int  # in all passes
    content: int  # a hash of the whole sequence
    key: int  # a hash of the subproblem in hand, or of side 0 alone where the sides cannot trade
    other_key: int  # the same for side 1


class Slider(NamedTuple):
    size: int  # s
    step: int  # l
    relaxed: bool  # Held-Karp's costs are only lower bounds
    position: Position
    reduced: Reduced
    memo: Ints  # keys of subproblems that hold no gain. It saves time, and never changes a result


def new_slider(problem: Problem, subsets: tuple[int, int], relaxed: bool) -> Slider:
    size, step = subsets
    plain = not (relaxed or is_weighted(problem) or problem.longest)
    position, memo = new_record(Position), np.zeros(MEMO_SIZE, np.int64)
    return Slider(size, min(step, 1 << 31), relaxed, position, reduce_roads(problem, plain), memo)


@inline
def _is_small(work: Workspace, slider: Slider) -> bool:
    return work.pair.stops <= 2 * slider.size + 3


@inline
def _earliest_second(work: Workspace, slider: Slider, first: int) -> int:
    """The second subset reaches into the second route, if there is one."""
    pair = work.pair
    return max(first + slider.size, pair.cut - slider.size + 1 if pair.cut < pair.stops else 0)


@routine
def _advance(work: Workspace, slider: Slider) -> bool:
    """Move to the next subproblem; a subset's last place is never skipped. False after a pass without a gain."""
    pair, at = work.pair, slider.position
    last_first, last_second = min(pair.cut - 1, pair.stops - 2 * slider.size), pair.stops - slider.size
    if _is_small(work, slider):
        return False
    if at.second < last_second:
        at.second = min(at.second + slider.step, last_second)
        return True
    if at.first < last_first:
        at.first = min(at.first + slider.step, last_first)
    elif at.gained:
        at.first, at.gained = 0, False
    else:
        return False
    at.second = _earliest_second(work, slider, at.first)
    return True


@routine
def _disassemble(problem: Problem, work: Workspace, slider: Slider) -> None:
    """At most 2s + 3 items: the two subsets, two stretches between them, and the tail."""
    pair, at = work.pair, slider.position
    pair.head = pair.items = 0
    if _is_small(work, slider):
        add_single_stops(problem, work, 0, pair.stops)
        return
    pair.head, between, tail = at.first, at.first + slider.size, at.second + slider.size
    # A single stretch between the subsets gives up its last stop.
    middle = pair.cut if between < pair.cut < at.second else max(between, at.second - 1)
    add_single_stops(problem, work, at.first, between)
    add_item(problem, work, between, middle)
    add_item(problem, work, middle, at.second)
    add_single_stops(problem, work, at.second, tail)
    add_item(problem, work, tail, pair.stops)


@routine
def _hash_subproblem(problem: Problem, work: Workspace, slider: Slider, transfers: bool) -> None:
    """Hash all that decides whether the subproblem holds a gain.

    With plain costs that is little more than the items' ends, so a change elsewhere in the routes leaves it alone.
    """
    keep_small()
    pair, at, second = work.pair, slider.position, work.sides[1].vehicle
    head_end = way_out(problem, work.sequence[pair.head - 1]) if pair.head else -1
    key = mix(mix(1, head_end), problem.vehicles[work.sides[0].vehicle].kind)
    other_key = mix(2, NOBODY if second == NOBODY else problem.vehicles[second].kind)
    for index in range(pair.items):
        stretch = work.items[index]
        if own_side(work, stretch):
            other_key = mix(other_key, work.stretches[stretch].signature)
        else:
            key = mix(key, work.stretches[stretch].signature)
    if transfers:
        key = mix(mix(mix(mix(3, key), other_key), work.sides[0].room), work.sides[1].room)
        for dimension in range(work.spare.shape[1]):
            key = mix_real(mix_real(key, work.spare[0, dimension]), work.spare[1, dimension])
        if slider.relaxed or work.weighted or problem.longest:
            key = mix_real(mix(mix(mix(key, at.content), at.first), at.second), pair.others)
    at.key, at.other_key = key, key if transfers else other_key


@inline
def _is_known(slider: Slider, key: int) -> bool:
    return slider.memo[key & (MEMO_SIZE - 1)] == key


@routine
def _price(problem: Problem, work: Workspace, proposed: bool) -> tuple[float, float]:
    """The largest route cost and the pair's total, of the proposal or the sequence."""
    keep_small()
    pair = work.pair
    stops, cut = (work.proposal, pair.proposed_cut) if proposed else (work.sequence, pair.cut)
    first = route_cost(problem, work.sides[0].vehicle, stops[:cut])
    second = route_cost(problem, work.sides[1].vehicle, stops[cut : pair.stops])
    return max(max(first, second), pair.others), first + second


@routine
def _take(problem: Problem, work: Workspace, slider: Slider) -> None:
    keep_small()
    pair = work.pair
    take_sequence(problem, work)
    pair.worst, pair.total = _price(problem, work, False)
    content = mix(2, pair.cut)
    for stop in work.sequence[: pair.stops]:
        visit = problem.visits[stop >> 1]
        content = mix(content, 2 * visit.first + (stop & visit.two_way))
    slider.position.content = content


@routine
def _conclude(problem: Problem, work: Workspace, slider: Slider, proposed: bool) -> bool:
    """Adopt the proposal if it is truly better, or else remember the subproblem. Then go on, as `_advance` does."""
    keep_small()
    pair, at = work.pair, slider.position
    worst, total = _price(problem, work, True) if proposed else (pair.worst, pair.total)
    if beats(work, problem.longest, worst, total, pair.worst, pair.total):
        for position in range(pair.stops):
            work.sequence[position] = work.proposal[position]
        pair.cut = pair.proposed_cut
        _take(problem, work, slider)
        at.gained = True
        at.gains += 1
        at.second = max(at.second, _earliest_second(work, slider, at.first) - slider.step)
    else:
        slider.memo[at.key & (MEMO_SIZE - 1)] = at.key
        slider.memo[at.other_key & (MEMO_SIZE - 1)] = at.other_key
    return _advance(work, slider)


@routine
def _solve_subproblem(problem: Problem, work: Workspace) -> int:
    pose(problem, work)
    for side in range(2):
        fill(work, side, 0, 1 << work.sides[side].bits, False)
    return best_split(problem, work)


@kernel
def slide(problem: Problem, work: Workspace, slider: Slider, request: int, effort: int) -> int:
    """Improve the workspace's feasible pair of routes until the effort is spent, or no subproblem holds a gain."""
    at, going = slider.position, True
    if request == BEGIN:
        _take(problem, work, slider)
        at.first, at.gains, at.gained = 0, 0, False
        at.second = _earliest_second(work, slider, 0)
    elif request != GO_ON:
        going = _conclude(problem, work, slider, request == JUDGE)
    while going and effort > 0:
        _disassemble(problem, work, slider)
        share_out(problem, work, True)
        transfers, part = not no_transfer_gains(problem, work, slider.reduced), NO_SPLIT
        _hash_subproblem(problem, work, slider, transfers)
        effort -= LOOK_EFFORT
        if not (_is_known(slider, at.key) and _is_known(slider, at.other_key)):
            if not transfers:
                share_out(problem, work, False)
            part = _solve_subproblem(problem, work)
            effort -= (1 << work.sides[0].bits) + (1 << work.sides[1].bits) + work.pair.stops
        if part != NO_SPLIT:
            if slider.relaxed:
                return PROMISING
            propose(problem, work, part)
        going = _conclude(problem, work, slider, part != NO_SPLIT)
    return PAUSED if going else SETTLED
