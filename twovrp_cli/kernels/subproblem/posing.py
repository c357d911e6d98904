"""From a pair of routes and a choice of items to what Held-Karp needs: lanes, step costs, and the parts that fit."""

from math import inf

from twovrp_cli.kernels.jit import inline, kernel, routine
from twovrp_cli.kernels.problem import Problem
from twovrp_cli.kernels.segments.travel import stop_travel, travel_cost
from twovrp_cli.kernels.subproblem.aggregation import allows, approach, leg, length, own_side, stretch_of, weight
from twovrp_cli.kernels.subproblem.lanes import keep_small
from twovrp_cli.kernels.subproblem.workspace import DEPOT, NOBODY, Workspace, row_width
from twovrp_cli.model.metrics import Floats

_row_width = inline(row_width)


@routine
def take_sequence(problem: Problem, work: Workspace) -> None:
    """Take note of a new sequence and its vehicles."""
    keep_small()
    pair = work.pair
    pair.version += 1
    for position in range(pair.stops):
        work.copies[problem.visits[work.sequence[position] >> 1].first] = 0
    for position in range(pair.stops):
        work.copies[problem.visits[work.sequence[position] >> 1].first] += 1
    if not problem.reversible:
        return
    cost = 0.0
    for position in range(pair.stops):
        van, stop = problem.vehicles[work.sides[int(position >= pair.cut)].vehicle], work.sequence[position]
        cost = work.along[position, 0] = (0.0 if position == pair.cut else cost) + approach(problem, work, position)
        cost += travel_cost(van, stop_travel(problem, van, stop))
        work.along[position, 1] = cost


@routine
def add_item(problem: Problem, work: Workspace, begin: int, end: int) -> None:
    if begin < end:
        work.items[work.pair.items] = stretch_of(problem, work, begin, end)
        work.pair.items += 1


@routine
def add_single_stops(problem: Problem, work: Workspace, begin: int, end: int) -> None:
    keep_small()
    for position in range(begin, end):
        add_item(problem, work, position, position + 1)


@inline
def _put_aboard(work: Workspace, stretch: int, side: int) -> None:
    work.sides[side].room -= length(work, stretch)
    for dimension in range(work.load.shape[1]):
        work.spare[side, dimension] -= work.load[stretch, dimension]


@inline
def _enlist(work: Workspace, stretch: int, side: int) -> None:
    work.members[side, work.sides[side].bits] = stretch
    work.sides[side].bits += 1


@routine
def share_out(problem: Problem, work: Workspace, transfers: bool) -> None:
    """Give each side its tied items and then the free ones, and find the room that it has for those.

    Without `transfers` every item is tied to the side that has it.
    """
    keep_small()
    pair = work.pair
    for side in range(2):
        work.sides[side].bits, work.sides[side].room, vehicle = 0, pair.most, work.sides[side].vehicle
        for dimension in range(work.load.shape[1]):
            work.spare[side, dimension] = 0.0 if vehicle == NOBODY else problem.capacity[vehicle, dimension]
    if pair.head:
        _put_aboard(work, stretch_of(problem, work, 0, pair.head), 0)
    pair.free = free_stops = 0
    for index in range(pair.items):
        stretch = work.items[index]
        if transfers and allows(work, stretch, 0) and allows(work, stretch, 1):
            work.items[len(work.items) - 1 - pair.free] = stretch
            pair.free += 1
            free_stops += length(work, stretch)
        else:
            side = int(allows(work, stretch, 1)) if transfers else own_side(work, stretch)
            _enlist(work, stretch, side)
            _put_aboard(work, stretch, side)
    for side in range(2):
        work.sides[side].tied = work.sides[side].bits
        work.sides[side].room = min(work.sides[side].room, free_stops)
        for free in range(pair.free):
            _enlist(work, work.items[len(work.items) - 1 - free], side)


@routine
def _set_lane(work: Workspace, side: int, lane: int, stretch: int, reverse: int) -> None:
    record = work.lanes[side, lane]
    record.stretch, record.reverse, record.span = stretch, reverse, work.inner_span[stretch, side, reverse]
    whole = work.stretches[stretch]
    record.way_in, record.way_out = (whole.way_out, whole.way_in) if reverse else (whole.way_in, whole.way_out)


@routine
def _assign_lanes(work: Workspace, side: int) -> None:
    keep_small()
    own = work.sides[side]
    own.two_way, own.lanes = 0, 1
    for bit in range(own.bits):
        stretch = work.members[side, bit]
        first = int(work.inner_cost[stretch, side, 0] == inf)
        both_ways = not first and work.stretches[stretch].two_way > 0 and work.inner_cost[stretch, side, 1] < inf
        own.two_way |= both_ways << bit
        work.masks[side, bit] = (3 if both_ways else 1) << own.lanes
        for reverse in range(first, first + 1 + both_ways):
            _set_lane(work, side, own.lanes, stretch, reverse)
            work.lanes[side, own.lanes].bit = bit
            own.lanes += 1
    own.width = _row_width(own.lanes, work.weighted)


@routine
def _open_route(problem: Problem, work: Workspace, side: int) -> tuple[float, float]:
    """The cost and the span up to the depot's lane, which lies at the end of the head if the side has one."""
    van, depot = problem.vehicles[work.sides[side].vehicle], work.lanes[side, DEPOT]
    cost, span = van.fixed, van.per_start * van.shift_start
    depot.way_out = van.start
    if side == 0 and work.pair.head:
        head = stretch_of(problem, work, 0, work.pair.head)
        _set_lane(work, 0, DEPOT, head, 0)
        road_cost, road_span = leg(problem, work, 0, van.start, depot.way_in)
        cost += road_cost + weight(problem, work, head, 0) * (span + road_span) + work.inner_cost[head, 0, 0]
        span += road_span + depot.span
    return cost, span


@routine
def _price_steps(problem: Problem, work: Workspace, side: int) -> None:
    keep_small()
    own, steps = work.sides[side], work.steps[side]
    opening_cost, opening_span = _open_route(problem, work, side)
    roads, rate = problem.distance[problem.vehicles[own.vehicle].roads], problem.vehicles[own.vehicle].per_distance
    # Small subproblems spend most of their time here, so plain distances have a loop of their own.
    plain = rate > 0 and problem.additive
    for entered in range(1, own.lanes):
        inner = work.inner_cost[work.lanes[side, entered].stretch, side, work.lanes[side, entered].reverse]
        if plain:
            column, row = roads[:, work.lanes[side, entered].way_in], steps[0, entered]
            for left in range(own.lanes):
                row[left] = rate * column[work.lanes[side, left].way_out] + inner
        else:
            for left in range(own.lanes):
                cost, span = leg(problem, work, side, work.lanes[side, left].way_out, work.lanes[side, entered].way_in)
                steps[0, entered, left], steps[1, entered, left] = cost + inner, span
            steps[1, entered, DEPOT] += opening_span
        steps[0, entered, DEPOT] += opening_cost
    for left in range(own.lanes):
        home = leg(problem, work, side, work.lanes[side, left].way_out, problem.vehicles[own.vehicle].end)[0]
        if left == DEPOT:
            home = home + opening_cost if side == 0 and work.pair.head else 0.0
        work.table[side, left] = work.lanes[side, left].home = home


@routine
def _add_bit(sums: Floats, bit: int, amount: float) -> None:
    """Extend a table of sums over subsets by one more member."""
    without, with_it = sums[: 1 << bit], sums[1 << bit :]
    for subset in range(1 << bit):
        with_it[subset] = without[subset] + amount


@routine
def _find_fits(work: Workspace, side: int) -> None:
    own, free, fits, sums = work.sides[side], work.pair.free, work.fits[side], work.sums
    for part in range(1 << free):
        fits[part] = True
    # Dimension -1 is the number of stops.
    for dimension in range(-1, work.load.shape[1]):
        limit = float(own.room) if dimension < 0 else work.spare[side, dimension]
        if limit < inf and (dimension >= 0 or work.pair.most < work.pair.stops):
            for bit in range(free):
                stretch = work.members[side, own.tied + bit]
                _add_bit(sums, bit, float(length(work, stretch)) if dimension < 0 else work.load[stretch, dimension])
            for part in range(1 << free):
                fits[part] &= sums[part] <= limit


@routine
def pose(problem: Problem, work: Workspace) -> None:
    """After `share_out`, prepare all that Held-Karp reads."""
    for side in range(2):
        if work.sides[side].vehicle != NOBODY:
            _assign_lanes(work, side)
            _price_steps(problem, work, side)
            _find_fits(work, side)
            if work.weighted:
                for bit in range(work.sides[side].bits):
                    _add_bit(work.weights[side], bit, weight(problem, work, work.members[side, bit], side))


@kernel
def pose_whole(problem: Problem, work: Workspace) -> None:
    """Pose the sequence with each stop as an item."""
    take_sequence(problem, work)
    work.pair.head = work.pair.items = 0
    add_single_stops(problem, work, 0, work.pair.stops)
    share_out(problem, work, True)
    pose(problem, work)
