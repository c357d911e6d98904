"""Moves of long stretches, which no ruin of short strings can make.

A *cut* is the gap before a position. Most cuts are hopeless, so a move draws several sets of them, estimates each
from the legs at its joins, and makes the best. It returns a visit at two of its cuts, for the ruin that follows.
"""

from math import inf

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.prices import imbalance
from twovrp_cli.kernels.lns.refit import first_idle
from twovrp_cli.kernels.lns.routes import leg, open_route, place_at, place_before, visit_at
from twovrp_cli.kernels.lns.splice import Stretch, reverse, settle, swap
from twovrp_cli.kernels.lns.state import BALANCE, LOAD, Search
from twovrp_cli.kernels.rng import below, uniform

AT_AN_END = 0.1  # the chance of a cut at a route's start or end
THIRD_CUT = 0.3  # the chance that a move within a route is more than a reversal
FEWEST_MOVED = 4  # an exchange of fewer stops is left to the ruin
UNMENDED = 0.3  # the share of an exchange's fines that its estimate expects the ruin to leave


@routine
def reorder(search: Search, visit: int, draws: int) -> tuple[int, int]:
    """Reverse a stretch of one route, or swap two adjacent ones, of which one may be reversed."""
    vehicle = search.vehicle_of[visit] + 0
    least, begin, middle, end, turned = inf, 0, 0, 0, 3
    for _ in range(draws):
        cuts = _draw_three_cuts(search, vehicle)
        for turns in range(4):
            swaps = cuts[0] < cuts[1] < cuts[2]
            if cuts[0] + 1 < cuts[2] and ((turns == 0 or search.problem.symmetric) if swaps else turns == 3):
                estimate = _reorder_estimate(search, vehicle, cuts, turns)
                if estimate < least:
                    least, begin, middle, end, turned = estimate, cuts[0], cuts[1], cuts[2], turns
    open_route(search, vehicle)
    reverse(search, vehicle, begin, end)
    if not turned & 2:
        reverse(search, vehicle, begin, begin + end - middle)
    if not turned & 1:
        reverse(search, vehicle, begin + end - middle, end)
    settle(search, vehicle)
    return _visit_by(search, vehicle, begin), _visit_by(search, vehicle, end)


@inline
def _draw_three_cuts(search: Search, vehicle: int) -> tuple[int, int, int]:
    """In order. Each lies near the last; two coincide for a plain reversal."""
    count, side = search.routes[vehicle].count, below(search.rng, 2)
    position = below(search.rng, count)
    first = count * side if uniform(search.rng) < AT_AN_END else position + side
    second = third = _cut_near(search, visit_at(search, vehicle, position), vehicle, side)
    if uniform(search.rng) < THIRD_CUT:
        third = _cut_near(search, _visit_by(search, vehicle, second - 1 + side), vehicle, below(search.rng, 2))
    begin, end = min(first, second, third), max(first, second, third)
    return begin, first + second + third - begin - end, end


@inline
def _reorder_estimate(search: Search, vehicle: int, cuts: tuple[int, int, int], turns: int) -> float:
    """Bit 0 of `turns` reverses the earlier stretch, and bit 1 the later. Both is the reversal of the whole."""
    begin, middle, end = cuts
    whole = Stretch(vehicle, begin, end)
    before = _joins(search, whole, whole, False)
    if turns == 3:
        return _joins(search, whole, whole, True) - before
    early_in, early_out = _doors(search, Stretch(vehicle, begin, middle), turns == 1)
    late_in, late_out = _doors(search, Stretch(vehicle, middle, end), turns == 2)
    problem = search.problem
    before += leg(problem, vehicle, place_before(search, vehicle, middle), place_at(search, vehicle, middle))
    after = leg(problem, vehicle, place_before(search, vehicle, begin), late_in) + leg(
        problem, vehicle, late_out, early_in
    )
    return after + leg(problem, vehicle, early_out, place_at(search, vehicle, end)) - before


@routine
def exchange(search: Search, visit: int, draws: int) -> tuple[int, int]:
    """Swap a stretch of one route for a stretch of another, cut where the two come close."""
    one, other = search.vehicle_of[visit] + 0, _partner(search, visit)
    least, best = inf, (Stretch(one, 0, 0), Stretch(other, 0, 0), False)
    for _ in range(draws if other != one else 0):
        first, second, turned = _draw_stretches(search, one, other)
        if first.end - first.begin + second.end - second.begin >= FEWEST_MOVED:
            estimate = replacement(search, first, second, turned) + replacement(search, second, first, turned)
            if estimate < least:
                estimate += _cargo_estimate(search, first, second) + _cargo_estimate(search, second, first)
            if estimate < least:
                least, best = estimate, (first, second, turned)
    if least == inf:
        return visit, visit
    first, second, turned = best
    sites = _visit_by(search, one, first.begin), _visit_by(search, one, first.end)
    swap(search, first, second, turned)
    return sites


@inline
def _draw_stretches(search: Search, one: int, other: int) -> tuple[Stretch, Stretch, bool]:
    """One in each route, and whether they must be reversed to fit each other's place."""
    count, other_count, shape = search.routes[one].count, search.routes[other].count, uniform(search.rng)
    if shape < 0.1 and search.problem.vehicles[one].kind != search.problem.vehicles[other].kind:
        return Stretch(one, 0, count), Stretch(other, 0, other_count), False
    begin, other_begin = _draw_crossing(search, one, other)
    if shape < 0.4:  # heads or tails
        end, other_end = count * below(search.rng, 2), other_count * below(search.rng, 2)
    else:
        end, other_end = _draw_crossing(search, one, other)
    return (
        Stretch(one, min(begin, end), max(begin, end)),
        Stretch(other, min(other_begin, other_end), max(other_begin, other_end)),
        (begin > end) != (other_begin > other_end),
    )


@routine
def _draw_crossing(search: Search, one: int, other: int) -> tuple[int, int]:
    position, sides = below(search.rng, search.routes[one].count), below(search.rng, 4)
    return position + (sides & 1), _cut_near(search, visit_at(search, one, position), other, sides >> 1)


@inline
def replacement(search: Search, old: Stretch, new: Stretch, turned: bool) -> float:
    change = _joins(search, old, new, turned) - _joins(search, old, old, False)
    return search.problem.vehicles[old.vehicle].per_distance * change


@routine
def _joins(search: Search, gap: Stretch, filling: Stretch, turned: bool) -> float:
    """The length of the legs that join `filling` to the route on both sides of `gap`."""
    problem, vehicle = search.problem, gap.vehicle
    origin, destination = place_before(search, vehicle, gap.begin), place_at(search, vehicle, gap.end)
    if filling.begin == filling.end:
        return leg(problem, vehicle, origin, destination)
    way_in, way_out = _doors(search, filling, turned)
    return leg(problem, vehicle, origin, way_in) + leg(problem, vehicle, way_out, destination)


@inline
def _doors(search: Search, stretch: Stretch, turned: bool) -> tuple[int, int]:
    first, last = place_at(search, stretch.vehicle, stretch.begin), place_before(search, stretch.vehicle, stretch.end)
    return (last, first) if turned else (first, last)


@routine
def _cargo_estimate(search: Search, old: Stretch, new: Stretch) -> float:
    """The change in a route's fines, and a guess at the cost of the stops that it must turn away."""
    problem, vehicle, fewest = search.problem, old.vehicle, search.tallies[0].fewest
    kind, count, load = problem.vehicles[vehicle].kind, search.routes[vehicle].count, search.load[vehicle, 0]
    new_count, new_load, refused = count + new.end - new.begin - old.end + old.begin, load, 0
    for position in range(old.begin, old.end):
        new_load -= problem.demand[visit_at(search, vehicle, position), 0]
    for position in range(new.begin, new.end):
        visit = visit_at(search, new.vehicle, position)
        new_load += problem.demand[visit, 0]
        refused += min(problem.inside[kind, 2 * visit], problem.inside[kind, 2 * visit + 1]) == inf
        for copy in range(problem.visits[visit].first, problem.visits[visit].first + problem.visits[visit].copies):
            refused += search.vehicle_of[copy] == vehicle and not old.begin <= search.position_of[copy] < old.end
    capacity = problem.capacity[vehicle, 0]
    fines = search.rules[LOAD].price * (max(new_load - capacity, 0.0) - max(load - capacity, 0.0))
    fines += search.rules[BALANCE].price * (imbalance(search, new_count, fewest) - imbalance(search, count, fewest))
    return UNMENDED * (fines + search.tallies[0].scale * refused)


@inline
def _partner(search: Search, visit: int) -> int:
    """A vehicle that passes near the visit, or now and then any one in play."""
    if uniform(search.rng) < 0.8:
        for rank in range(search.neighbours.shape[1]):
            vehicle = search.vehicle_of[search.neighbours[visit, rank]]
            if vehicle != search.vehicle_of[visit] and uniform(search.rng) < 0.5:
                return vehicle
    chosen = search.in_play[below(search.rng, search.tallies[0].in_play)]
    return chosen + 0 if search.routes[chosen].count else first_idle(search, chosen)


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
