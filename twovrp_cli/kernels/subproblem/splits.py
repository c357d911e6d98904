"""From the two sides' tables to the best split of the free items, and to its routes."""

from math import inf

from twovrp_cli.kernels.jit import inline, kernel, routine
from twovrp_cli.kernels.problem import COST_TOLERANCE, Problem
from twovrp_cli.kernels.subproblem.aggregation import length, stop_at
from twovrp_cli.kernels.subproblem.held_karp import cell, whole_subset
from twovrp_cli.kernels.subproblem.lanes import keep_small
from twovrp_cli.kernels.subproblem.workspace import DEPOT, HUGE, Workspace

NO_SPLIT = -1


@inline
def other_part(work: Workspace, part: int) -> int:
    return (1 << work.pair.free) - 1 - part


@inline
def rounding(work: Workspace, cost: float) -> float:
    return min(cost * COST_TOLERANCE, work.pair.margin, HUGE)


@inline
def beats(work: Workspace, longest: bool, worst: float, total: float, old_worst: float, old_total: float) -> bool:
    cheaper = total < old_total - rounding(work, old_total)
    if not longest:
        return cheaper
    tie = rounding(work, old_worst)
    return worst < old_worst - tie or (cheaper and worst <= old_worst + tie / 100)


@routine
def best_split(problem: Problem, work: Workspace) -> int:
    """Side 0's part in the best split, if that beats the pair's present costs."""
    keep_small()
    pair, longest, first, second = work.pair, problem.longest, work.costs[0], work.costs[1]
    best, best_worst, best_total, others, everything = (
        NO_SPLIT,
        pair.worst,
        pair.total,
        pair.others,
        other_part(work, 0),
    )
    for part in range(everything + 1):
        one, other = first[part], second[everything - part]
        if longest or one + other < best_total:
            worst = max(max(one, other), others)
            if beats(work, longest, worst, one + other, best_worst, best_total):
                best, best_worst, best_total = part, worst, one + other
    return best


@routine
def write_lane(problem: Problem, work: Workspace, side: int, lane: int, position: int) -> int:
    """Put the lane's stops into the proposal from this position, and return the next."""
    keep_small()
    record = work.lanes[side, lane]
    for step in range(length(work, record.stretch)):
        work.proposal[position + step] = stop_at(problem, work, record.stretch, record.reverse, step)
    return position + length(work, record.stretch)


@routine
def _next_lane(work: Workspace, side: int, subset: int, left: int) -> int:
    """The lane that the best route through the subset takes first."""
    best, best_lane = inf, 0
    for lane in range(1, work.sides[side].lanes):
        others = subset & ~(1 << work.lanes[side, lane].bit)
        if others != subset:
            cost = work.steps[side, 0, lane, left] + work.table[side, cell(work, side, others, lane)]
            cost += work.steps[side, 1, lane, left] * work.weights[side, subset]
            cost += work.lanes[side, lane].span * work.weights[side, others]
            if cost < best or not best_lane:
                best, best_lane = cost, lane
    return best_lane


@routine
def write_head(work: Workspace) -> int:
    keep_small()
    for position in range(work.pair.head):
        work.proposal[position] = work.sequence[position]
    return work.pair.head


@routine
def propose(problem: Problem, work: Workspace, part: int) -> None:
    """Write the routes of a split to the proposal."""
    keep_small()
    position = write_head(work)
    for side in range(2):
        work.pair.proposed_cut = position
        subset, lane = whole_subset(work, side, other_part(work, part) if side else part), DEPOT
        while subset:
            lane = _next_lane(work, side, subset, lane)
            subset ^= 1 << work.lanes[side, lane].bit
            position = write_lane(problem, work, side, lane, position)


@kernel
def choose_split(problem: Problem, work: Workspace, with_routes: bool) -> int:
    part = best_split(problem, work)
    if with_routes and part != NO_SPLIT:
        propose(problem, work, part)
    return part
