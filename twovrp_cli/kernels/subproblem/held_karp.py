"""Held-Karp for two vehicles: a table for each side, and then the best way to split the free items between them.

The tables are filled backwards, so that the load aboard and the number of customers still waiting depend on the
subset alone. A row holds every place that the subset can be entered from, and is worked on as one vector.
"""

from math import inf

from twovrp_cli.kernels.jit import borrow, inline, kernel, routine, trailing_zeros
from twovrp_cli.kernels.problem import COST_TOLERANCE, Problem
from twovrp_cli.kernels.subproblem.lanes import Lanes, add_scaled, infinities, load, load_one, relax, store
from twovrp_cli.kernels.subproblem.stretches import length, stop_at
from twovrp_cli.kernels.subproblem.workspace import NOBODY, Workspace

NO_SPLIT = -1


@routine
def _fill_plain(none: Lanes, work: Workspace, side: int, first: int, last: int, seeded: bool) -> None:
    table, steps, lanes, fits = work.table[side], work.steps[side], work.lanes[side], work.fits[side]
    tied, two_way = work.sides[side].tied, work.sides[side].two_way
    for subset in range(first, last):
        if seeded or fits[subset >> tied]:
            best = load(none, table, subset) if seeded else none
            rest = subset
            while rest:
                bit = trailing_zeros(rest)
                best = relax(best, load(none, steps, bit), load_one(none, table, subset ^ (rest & -rest), bit))
                rest &= rest - 1
            rest = subset & two_way
            while rest:
                twin = lanes[trailing_zeros(rest)].twin
                best = relax(best, load(none, steps, twin), load_one(none, table, subset ^ (rest & -rest), twin))
                rest &= rest - 1
            store(best, table, subset)


@routine
def _fill_weighted(none: Lanes, work: Workspace, side: int, first: int, last: int) -> None:
    table, steps, spans, lanes = work.table[side], work.steps[side], work.spans[side], work.lanes[side]
    weights, tied, two_way = work.weights[side], work.sides[side].tied, work.sides[side].two_way
    for subset in range(first, last):
        if work.fits[side, subset >> tied]:
            best = none
            for turned in range(2):
                rest = subset & two_way if turned else subset
                while rest:
                    lane = lanes[trailing_zeros(rest)].twin if turned else trailing_zeros(rest)
                    others = subset ^ (rest & -rest)
                    step = add_scaled(load(none, steps, lane), load(none, spans, lane), weights[subset])
                    best = relax(best, step, load_one(none, table, others, lane) + weights[others] * lanes[lane].span)
                    rest &= rest - 1
            store(best, table, subset)


@inline
def _fill_with(none: Lanes, work: Workspace, side: int, first: int, last: int, seeded: bool) -> None:
    if work.weighted and not seeded:
        _fill_weighted(none, work, side, first, last)
    else:
        _fill_plain(none, work, side, first, last, seeded)


@routine
def fill(work: Workspace, side: int, first: int, last: int, seeded: bool) -> None:
    """The rows of subsets `first` to `last` (exclusive). Row 0 is given.

    `seeded` rows already hold a way to finish, and are improved by steps alone, whatever the loads and spans.
    """
    width, first = work.sides[side].width, max(first, 1)
    if width == 8:
        _fill_with(infinities(8), work, side, first, last, seeded)
    elif width == 12:
        _fill_with(infinities(12), work, side, first, last, seeded)
    elif width == 16:
        _fill_with(infinities(16), work, side, first, last, seeded)
    elif width == 20:
        _fill_with(infinities(20), work, side, first, last, seeded)
    elif width == 24:
        _fill_with(infinities(24), work, side, first, last, seeded)
    elif width == 32:
        _fill_with(infinities(32), work, side, first, last, seeded)
    else:
        _fill_with(infinities(48), work, side, first, last, seeded)


@inline
def whole_subset(work: Workspace, side: int, part: int) -> int:
    """The part with all of the side's tied items."""
    return ((part + 1) << work.sides[side].tied) - 1


@inline
def other_part(work: Workspace, part: int) -> int:
    return (1 << work.pair[0].free) - 1 - part


@routine
def read_costs(work: Workspace) -> None:
    """From the filled tables, what each side pays for each part."""
    for side in range(2):
        own, costs, fits = work.sides[side], work.costs[side], work.fits[side]
        if own.vehicle == NOBODY:
            costs[0] = 0.0
        else:
            table, width, depot = work.table[side], own.width, own.depot
            for part in range(1 << work.pair[0].free):
                cost = table[whole_subset(work, side, part) * width + depot]
                costs[part] = cost if fits[part] else inf


@inline
def beats(longest: bool, worst: float, total: float, old_worst: float, old_total: float) -> bool:
    cheaper = total < old_total * (1 - COST_TOLERANCE)
    if not longest:
        return cheaper
    return worst < old_worst * (1 - COST_TOLERANCE) or (cheaper and worst <= old_worst * (1 + COST_TOLERANCE / 100))


@routine
def best_split(problem: Problem, work: Workspace) -> int:
    """Side 0's part in the best split, if that beats the pair's present costs."""
    pair, longest = work.pair[0], problem.longest
    best, best_worst, best_total, others, everything = NO_SPLIT, pair.worst, pair.total, pair.others, (1 << pair.free)
    for part in range(everything):
        first, second = work.costs[0, part], work.costs[1, everything - 1 - part]
        if beats(longest, max(first, second, others), first + second, best_worst, best_total):
            best, best_worst, best_total = part, max(first, second, others), first + second
    return best


@routine
def write_lane(problem: Problem, work: Workspace, side: int, lane: int, position: int) -> int:
    """Put the lane's stops into the proposal from this position, and return the next."""
    record = work.lanes[side, lane]
    for step in range(length(work, record.stretch)):
        work.proposal[position + step] = stop_at(problem, work, record.stretch, record.reverse, step)
    return position + length(work, record.stretch)


@inline
def lane_of(work: Workspace, side: int, bit: int, turned: int) -> int:
    return work.lanes[side, bit].twin if turned else bit


@routine
def _next_lane(work: Workspace, side: int, subset: int, left: int) -> tuple[int, int]:
    """The lane that the best route through the subset takes first, and the subset that remains."""
    own = work.sides[side]
    best, best_lane, best_others = inf, 0, 0
    for bit in range(own.bits):
        for turned in range((subset >> bit & 1) + ((subset & own.two_way) >> bit & 1)):
            lane, others = lane_of(work, side, bit, turned), subset ^ (1 << bit)
            cost = work.steps[side, lane * own.width + left] + work.table[side, others * own.width + lane]
            if work.weighted:
                cost += work.spans[side, lane * own.width + left] * work.weights[side, subset]
                cost += work.lanes[side, lane].span * work.weights[side, others]
            if cost < best:
                best, best_lane, best_others = cost, lane, others
    return best_lane, best_others


@routine
def write_head(work: Workspace) -> int:
    for position in range(work.pair[0].head):
        work.proposal[position] = work.sequence[position]
    return work.pair[0].head


@routine
def propose(problem: Problem, work: Workspace, part: int) -> None:
    """Write the routes of a split to the proposal."""
    position = write_head(work)
    for side in range(2):
        work.pair[0].proposed_cut = position
        subset, lane = whole_subset(work, side, other_part(work, part) if side else part), work.sides[side].depot
        while subset:
            lane, subset = _next_lane(work, side, subset, lane)
            position = write_lane(problem, work, side, lane, position)


@kernel
def fill_rows(work: Workspace, side: int, first: int, last: int, seeded: bool) -> None:
    fill(borrow(work), side, first, last, seeded)


@kernel
def finish_tables(work: Workspace) -> None:
    read_costs(borrow(work))


@kernel
def choose_split(problem: Problem, work: Workspace) -> int:
    return best_split(borrow(problem), borrow(work))


@kernel
def propose_split(problem: Problem, work: Workspace, part: int) -> None:
    propose(borrow(problem), borrow(work), part)
