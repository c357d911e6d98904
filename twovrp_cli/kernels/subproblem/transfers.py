"""A bound that shows, for most subproblems of a good plan, that no item can gain by changing sides.

Take a potential off both ends of every road, such that no road becomes negative. Every arrangement of a subproblem
loses the same amount. What is left of the present one is its *slack*, and an arrangement with other roads that alone
come to as much is no better. An item that changes sides needs two roads to the other side's own items or depots.
The potentials are found once for the instance, and *lifted* further within each subproblem.
"""

from math import inf
from typing import Annotated, NamedTuple

import numpy as np

from twovrp_cli.kernels.arrays import Ints
from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.problem import OPEN_END, Problem, first_visits
from twovrp_cli.kernels.records import Record, Records, new_records
from twovrp_cli.kernels.segments.travel import way_out
from twovrp_cli.kernels.subproblem.aggregation import allows, leg, own_side
from twovrp_cli.kernels.subproblem.lanes import keep_small
from twovrp_cli.kernels.subproblem.workspace import MOST_LANES, NOBODY, Workspace
from twovrp_cli.model.metrics import Floats

# Beyond this the reduced matrix is not worth its memory.
MOST_LOCATIONS = 1500
ROUNDS = 12


class End(Record):
    """Where a depot or an item meets roads."""

    place: int
    roads: int  # how many, in every arrangement
    lift: float  # by how much its potential has been raised


class Reduced(NamedTuple):
    potential: Annotated[Floats, "location"]  # empty where the bound is not used
    roads: Annotated[Floats, "location, location"]  # the least cost either way and by any vehicle, less both potentials
    ends: Annotated[Records[End], "side, index"]  # of the subproblem in hand
    movable: Annotated[Ints, "side, index"]  # which of `ends` belong to free items


def reduce_roads(problem: Problem, wanted: bool) -> Reduced:
    """`wanted` says that the cost of a plan is a plain sum over its roads and stops."""
    scratch = new_records(End, 2, MOST_LANES), np.zeros((2, MOST_LANES), np.int64)
    vehicles, size = problem.vehicles, problem.distance.shape[1]
    if not wanted or len(vehicles) == 1 or size > MOST_LOCATIONS or (vehicles["end"] == OPEN_END).any():
        return Reduced(np.zeros(0), np.zeros((0, 0)), *scratch)
    costs = np.minimum(problem.distance.min(axis=0), problem.detour) * vehicles["per_distance"].min()
    costs = np.minimum(costs, costs.T)
    potential = costs.mean(axis=1) - costs.mean() / 2
    # A route goes from a location to itself only where two customers, or one and a depot, share it.
    ends = problem.entry.reshape(-1, 2)[first_visits(problem)]
    depots = np.unique([vehicles["start"], vehicles["end"]])
    uses = np.bincount(np.concatenate([depots, ends[:, 0], ends[ends[:, 0] != ends[:, 1], 1]]), minlength=size)
    np.fill_diagonal(costs, np.where(uses > 1, 0, inf))
    for _ in range(ROUNDS):
        potential = (potential + np.minimum((costs - potential).min(axis=1), problem.detour)) / 2
    return Reduced(potential, costs - potential - potential[:, None], *scratch)


@inline
def _set_end(end: End, place: int, roads: int) -> None:
    end.place, end.roads, end.lift = place, roads, 0.0


@routine
def _survey(problem: Problem, work: Workspace, reduced: Reduced, side: int) -> tuple[float, int, int, bool]:
    """The side's slack, how many `ends` and `movable` ends it has, and whether it has room for one more stop."""
    keep_small()
    pair, van = work.pair, problem.vehicles[work.sides[side].vehicle]
    ends, movable, potential = reduced.ends, reduced.movable[side], reduced.potential
    place = way_out(problem, work.sequence[pair.head - 1]) if side == 0 and pair.head else van.start
    _set_end(ends[side, 0], place, 1)
    _set_end(ends[side, 1], van.end, 1)
    slack, end_count, movable_count, room = -potential[place] - potential[van.end], 2, 0, work.sides[side].room
    for index in range(pair.items):
        stretch = work.items[index]
        if own_side(work, stretch) == side:
            record = work.stretches[stretch]
            place, free = record.way_out, allows(work, stretch, 1 - side)
            slack += record.approach + record.saving - potential[record.way_in] - potential[place]
            count = 1 + (record.way_in != place)
            _set_end(ends[side, end_count], record.way_in, 3 - count)
            _set_end(ends[side, end_count + 1], place, 1)
            movable[movable_count], movable[movable_count + 1] = end_count, end_count + 1
            end_count += count
            movable_count += count * free
            room -= (record.end - record.begin) * free
    return slack + leg(problem, work, side, place, van.end)[0], end_count, movable_count, room > 0


@inline
def _nearest(reduced: Reduced, origin: End, side: int, count: int, skipped: int) -> float:
    """The least that is left of a road from the origin to one of the side's ends."""
    roads, least = reduced.roads[origin.place], inf
    for index in range(count):
        end = reduced.ends[side, index]
        left = roads[end.place] - end.lift
        least = left if left < least and index != skipped else least
    return least - origin.lift


@routine
def _lift(reduced: Reduced, side: int, count: int) -> float:
    """Raise the potentials as far as the roads within the side allow, and return the slack that this takes away."""
    keep_small()
    taken = 0.0
    # Half at first, so that the earliest ends do not take it all.
    for share in (0.5, 1.0):
        for index in range(count):
            end = reduced.ends[side, index]
            lift = share * _nearest(reduced, end, side, count, index)
            end.lift += lift
            taken += lift * end.roads
    return taken


@routine
def _crossing(reduced: Reduced, side: int, movable_count: int, end_count: int) -> float:
    """The least that two roads cost between this side's free items and the other side."""
    keep_small()
    least = inf
    for index in range(movable_count):
        origin = reduced.ends[side, reduced.movable[side, index]]
        least = min(least, _nearest(reduced, origin, 1 - side, end_count, -1))
    return 2 * least


@routine
def no_transfer_gains(problem: Problem, work: Workspace, reduced: Reduced) -> bool:
    """After `share_out`: True only if the subproblem's best arrangement leaves every item on its side."""
    if len(reduced.potential) == 0 or work.sides[1].vehicle == NOBODY:
        return False
    if work.sides[1].tied == 0 or work.sides[0].tied + work.pair.head == 0:
        return False  # a vehicle might be unused
    first_slack, first_ends, first_movable, first_has_room = _survey(problem, work, reduced, 0)
    second_slack, second_ends, second_movable, second_has_room = _survey(problem, work, reduced, 1)
    slack = first_slack + second_slack
    for lifted in range(2):
        if lifted:
            slack -= _lift(reduced, 0, first_ends) + _lift(reduced, 1, second_ends)
        to_second = _crossing(reduced, 0, first_movable, second_ends)
        to_first = _crossing(reduced, 1, second_movable, first_ends)
        # A side without room can only exchange.
        one_way = min(to_second if second_has_room else inf, to_first if first_has_room else inf)
        if min(to_second, to_first) >= 0 and min(one_way, to_second + to_first) > slack:
            return True
    return False
