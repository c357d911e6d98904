"""Held-Karp's table for one side: the least cost from each lane, through each subset, and home.

It is filled backwards, so that the load aboard and the number of customers still waiting depend on the subset alone.
A subset's row is worked on as one vector, whose running minimum stays in registers.

Subsets that differ only in their lowest bits form a *block*. Nobody comes from an item that is still to be served,
so a block's rows leave out the lanes of its high items, which saves two fifths of the arithmetic.
"""

from math import inf

import numpy as np

from twovrp_cli.kernels.jit import borrow, inline, kernel, routine, trailing_zeros
from twovrp_cli.kernels.subproblem.lanes import Lanes, add_scaled, count_ones, infinities, load, relax, store
from twovrp_cli.kernels.subproblem.workspace import BLOCK, DEPOT, NOBODY, WEIGHTED_WIDTH, Workspace


@inline
def lanes_below(work: Workspace, side: int, subset: int, bit: int) -> int:
    """How many lanes the subset's items below this bit have."""
    lower = subset & ((1 << bit) - 1)
    return count_ones(lower) + count_ones(lower & work.sides[side].two_way)


@inline
def cell(work: Workspace, side: int, subset: int, lane: int) -> int:
    """Where the table has this lane, whose item is not in the subset."""
    return subset * work.sides[side].width + lane - lanes_below(work, side, subset & -BLOCK, work.lanes[side, lane].bit)


@inline
def whole_subset(work: Workspace, side: int, part: int) -> int:
    """The part with all of the side's tied items."""
    return ((part + 1) << work.sides[side].tied) - 1


@routine
def _lanes_of(work: Workspace, side: int, subset: int) -> int:
    lanes, mask = work.lanes[side], 0
    for lane in range(1, work.sides[side].lanes):
        mask |= (subset >> lanes[np.uint64(lane)].bit & 1) << lane
    return mask


@routine
def _open_block(work: Workspace, side: int, high: int) -> int:
    """Close up the steps over the lanes that are not in the mask `high`, and return how many of those there are."""
    own, lanes, kept = work.sides[side], work.lanes[side], work.kept
    width, count, rest = own.width, 0, (1 << own.lanes) - 1 - high
    while rest:
        kept[np.uint64(count)] = trailing_zeros(rest)
        count += 1
        rest &= rest - 1
    rest = high | work.low_lanes[BLOCK - 1]
    while rest:
        lane = trailing_zeros(rest)
        record = lanes[np.uint64(lane)]
        # From a subset's row to this lane's cell in the row without the lane's item.
        work.sources[np.uint64(lane)] = lane - count_ones(high & record.before) - (width << record.bit)
        for layer in range(1 + work.weighted):
            steps, packed = work.steps[side, layer, np.uint64(lane)], work.packed[layer, np.uint64(lane)]
            for index in range(np.uint64(count)):
                packed[index] = steps[np.uint64(kept[index])]
        rest &= rest - 1
    return count


@routine
def _fill_plain(none: Lanes, work: Workspace, side: int, block: int, high: int, column: int, seeded: bool) -> None:
    own, table, packed, sources = work.sides[side], work.table[side], work.packed[0], work.sources
    width, stride, low_lanes = own.width, packed.shape[1], work.low_lanes
    for low in range(int(block == 0), min(BLOCK, 1 << own.bits)):
        row = (block + low) * width
        best = load(none, table, row + column) if seeded else none
        # Two loops, since the processor can foresee the length of each but not their sum.
        rest = high
        while rest:
            lane = trailing_zeros(rest)
            onward = table[np.uint64(row + sources[np.uint64(lane)])]
            best = relax(best, load(none, packed, lane * stride + column), onward)
            rest &= rest - 1
        rest = low_lanes[np.uint64(low)]
        while rest:
            lane = trailing_zeros(rest)
            onward = table[np.uint64(row + sources[np.uint64(lane)])]
            best = relax(best, load(none, packed, lane * stride + column), onward)
            rest &= rest - 1
        store(best, table, row + column)


@routine
def _fill_weighted(work: Workspace, side: int, block: int, high: int, column: int) -> None:
    own, table, lanes, weights = work.sides[side], work.table[side], work.lanes[side], work.weights[side]
    none, steps, spans = infinities(WEIGHTED_WIDTH), work.packed[0], work.packed[1]
    for subset in range(max(block, 1), min(block + BLOCK, 1 << own.bits)):
        best, row, rest = none, subset * own.width, high | work.low_lanes[subset - block]
        while rest:
            lane = trailing_zeros(rest)
            at = lane * steps.shape[1] + column
            onward = table[row + work.sources[lane]] + lanes[lane].span * weights[subset ^ (1 << lanes[lane].bit)]
            best = relax(best, add_scaled(load(none, steps, at), load(none, spans, at), weights[subset]), onward)
            rest &= rest - 1
        store(best, table, row + column)


@routine
def _fill_block(work: Workspace, side: int, block: int, seeded: bool) -> None:
    """Wide rows take several passes. The first covers all low lanes, which are all that the block reads of itself."""
    high = _lanes_of(work, side, block)
    count, column = _open_block(work, side, high), 0
    while column < count:
        if work.weighted and not seeded:
            _fill_weighted(work, side, block, high, column)
            column += WEIGHTED_WIDTH
        elif count - column <= 8:
            _fill_plain(infinities(8), work, side, block, high, column, seeded)
            column += 8
        elif count - column <= 12 or 16 < count - column <= 20:
            _fill_plain(infinities(12), work, side, block, high, column, seeded)
            column += 12
        else:
            _fill_plain(infinities(16), work, side, block, high, column, seeded)
            column += 16


@routine
def fill(work: Workspace, side: int, first: int, last: int, seeded: bool) -> None:
    """The rows of the blocks from subset `first` to `last` (exclusive). Row 0 is given.

    After the last row, `work.costs` says what the side pays for each part. But `seeded` rows already hold a way to
    finish, are improved by steps alone, whatever the loads and spans, and leave the costs as they are.
    """
    own, fits, costs = work.sides[side], work.fits[side], work.costs[side]
    if own.vehicle == NOBODY:
        costs[0] = 0.0
        return
    for bit in range(trailing_zeros(BLOCK)):
        mask = _lanes_of(work, side, 1 << bit)
        for low in range(1 << bit):
            work.low_lanes[(1 << bit) + low] = work.low_lanes[low] | mask
    table, width, tied = work.table[side], own.width, own.tied
    for block in range(first, last, BLOCK):
        if seeded or fits[block >> tied]:
            _fill_block(work, side, block, seeded)
        for part in range(block >> tied, 0 if seeded else min(block + BLOCK, last) >> tied):
            cost = table[np.uint64((((part + 1) << tied) - 1) * width + DEPOT)]
            costs[np.uint64(part)] = cost if fits[np.uint64(part)] else inf


@kernel
def fill_rows(work: Workspace, side: int, first: int, last: int, seeded: bool) -> None:
    fill(borrow(work), side, first, last, seeded)
