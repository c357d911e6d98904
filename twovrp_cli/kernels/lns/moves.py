"""Moves of long stretches, which no ruin of short strings can make.

A *cut* is the gap before a position. Each move returns a visit at two of its cuts, for the ruin
that then mends the joins.
"""

from math import inf

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.routes import new_stamp, open_route, put, refresh, set_aside, visit_at
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.kernels.problem import Indices
from twovrp_cli.kernels.rng import below, uniform

AT_AN_END = 0.1  # the chance of a cut at a route's start or end


@routine
def reorder(search: Search) -> tuple[int, int]:
    """Reverse a stretch of one route, or swap two adjacent ones. Returns a visit at each of two cuts."""
    visit = below(search.rng, len(search.problem.visits))
    vehicle, side = search.vehicle_of[visit], below(search.rng, 2)
    count = search.routes[vehicle].count
    first = search.position_of[visit] + side
    second = _cut_near(search, visit, vehicle, side)
    if uniform(search.rng) < AT_AN_END:
        first = count * side
    other = _visit_by(search, vehicle, second - 1 + side)
    third = (
        _cut_near(search, other, vehicle, below(search.rng, 2)) if uniform(search.rng) < search.tuning.x4 else second
    )
    begin, end = min(first, second, third), max(first, second, third)
    middle = first + second + third - begin - end
    open_route(search, vehicle)
    _reverse(search, vehicle, begin, end)
    if begin < middle < end:
        middle = begin + end - middle
        turned = below(search.rng, 4) if search.problem.symmetric else 0
        if turned != 1:
            _reverse(search, vehicle, begin, middle)
        if turned != 2:
            _reverse(search, vehicle, middle, end)
    _settle(search, vehicle)
    return _visit_by(search, vehicle, begin), _visit_by(search, vehicle, end)


@routine
def exchange(search: Search) -> tuple[int, int]:
    """Swap a stretch of one route for a stretch of another, cut where the two come close."""
    visit = below(search.rng, len(search.problem.visits))
    one = search.vehicle_of[visit]
    other = _partner(search, visit)
    if other == one:
        return visit, visit
    count, other_count = search.routes[one].count, search.routes[other].count
    far_visit = visit_at(search, one, below(search.rng, count))
    begin = search.position_of[visit] + below(search.rng, 2)
    end = search.position_of[far_visit] + below(search.rng, 2)
    other_begin = _cut_near(search, visit, other, below(search.rng, 2))
    other_end = _cut_near(search, far_visit, other, below(search.rng, 2))
    shape = uniform(search.rng)
    if shape < 0.4:  # heads or tails
        far_visit, end, other_end = visit, count * below(search.rng, 2), other_count * below(search.rng, 2)
    elif shape < 0.5 and search.problem.vehicles[one].kind != search.problem.vehicles[other].kind:
        begin, end, other_begin, other_end = 0, count, 0, other_count
    turned = (begin > end) != (other_begin > other_end)
    cuts = (min(begin, end), max(begin, end), min(other_begin, other_end), max(other_begin, other_end))
    _swap(search, one, other, cuts, turned)
    return visit, far_visit


@inline
def _partner(search: Search, visit: int) -> int:
    """A vehicle that passes near the visit, or now and then any one in play."""
    if uniform(search.rng) < 0.8:
        for rank in range(search.neighbours.shape[1]):
            vehicle = search.vehicle_of[search.neighbours[visit, rank]]
            if vehicle != search.vehicle_of[visit] and uniform(search.rng) < 0.5:
                return vehicle
    chosen = search.in_play[below(search.rng, search.tallies[0].in_play)]
    if search.routes[chosen].count == 0:
        # The first idle one of its kind, or ever more of them would come into play.
        for index in range(search.tallies[0].in_play):
            vehicle = search.in_play[index]
            alike = search.problem.vehicles[vehicle].kind == search.problem.vehicles[chosen].kind
            if alike and search.routes[vehicle].count == 0:
                return vehicle
    return chosen


@routine
def _cut_near(search: Search, visit: int, vehicle: int, side: int) -> int:
    """A cut in the vehicle's route before (side 0) or after (1) one of the visit's nearest neighbours there."""
    own = search.vehicle_of[visit] == vehicle
    for rank in range(search.neighbours.shape[1]):
        neighbour = search.neighbours[visit, rank]
        if search.vehicle_of[neighbour] == vehicle:
            position = search.position_of[neighbour] + 0
            adjacent = own and abs(position - search.position_of[visit]) < 2
            if not adjacent and uniform(search.rng) < (0.25 if own else 0.7):
                return position + side
    return search.routes[vehicle].count * below(search.rng, 2)


@inline
def _visit_by(search: Search, vehicle: int, position: int) -> int:
    return visit_at(search, vehicle, max(min(position, search.routes[vehicle].count - 1), 0))


@routine
def _reverse(search: Search, vehicle: int, begin: int, end: int) -> None:
    stops = search.stops[vehicle]
    for left in range(begin, (begin + end + 1) // 2):
        right = begin + end - 1 - left
        stops[left], stops[right] = stops[right] ^ 1, stops[left] ^ 1


@routine
def _swap(search: Search, one: int, other: int, cuts: tuple[int, int, int, int], turned: bool) -> None:
    begin, end, other_begin, other_end = cuts
    open_route(search, one)
    open_route(search, other)
    if turned:
        _reverse(search, one, begin, end)
        _reverse(search, other, other_begin, other_end)
    spare, count, other_count = search.spare_stops, search.routes[one].count, search.routes[other].count
    stops, other_stops = search.stops[one], search.stops[other]
    _copy(stops[begin:count], spare, 0)
    other_tail = _copy(other_stops[other_end:other_count], spare, count - begin)
    filled = _copy(other_stops[other_begin:other_end], stops, begin)
    search.routes[one].count = _copy(spare[end - begin : count - begin], stops, filled)
    filled = _copy(spare[: end - begin], other_stops, other_begin)
    search.routes[other].count = _copy(spare[count - begin : other_tail], other_stops, filled)
    _settle(search, one)
    _settle(search, other)


@routine
def _copy(source: Indices, destination: Indices, first: int) -> int:
    for index in range(len(source)):
        destination[first + index] = source[index]
    return first + len(source)


@routine
def _settle(search: Search, vehicle: int) -> None:
    """Turn back the stops that face a forbidden way, and set aside those that this vehicle may not make."""
    problem, route = search.problem, search.routes[vehicle]
    inside, stamp = problem.inside[problem.vehicles[vehicle].kind], new_stamp(search)
    kept = 0
    for position in range(route.count):
        stop = search.stops[vehicle, position] + 0
        visit = problem.visits[stop >> 1]
        if not visit.two_way:
            stop &= ~1
        elif inside[stop] == inf:
            stop ^= 1
        if inside[stop] == inf or search.customer_seen[visit.customer] == stamp:
            set_aside(search, stop >> 1)
        else:
            search.customer_seen[visit.customer] = stamp
            put(search, vehicle, kept, stop)
            kept += 1
    route.count = kept
    refresh(search, vehicle)
