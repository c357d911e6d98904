"""Putting the waiting visits back, each where it costs least."""

from math import inf

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.insertion import scan
from twovrp_cli.kernels.lns.prices import largest_cost, surcharge
from twovrp_cli.kernels.lns.routes import fits_floor, insert, is_longest, new_stamp, refresh
from twovrp_cli.kernels.lns.state import FLOOR, NOWHERE, Search
from twovrp_cli.kernels.rng import below, uniform

FEW_VEHICLES = 12  # more than these are reached through the neighbour lists
NEAR_VISITS = 12  # a route is near a visit if it holds one of so many neighbours
LONG_ROUTE = 70  # a longer one is tried only beside its nearest stops
NEAR_STOPS = 5
SMALL_LOAD = 8  # up to so many stops, the packer's memo answers soon enough to be asked at every insertion


@routine
def shuffle_waiting(search: Search) -> None:
    """Order the waiting visits at random, or by one of the keys."""
    waiting, count = search.waiting, search.tallies[0].waiting
    for index in range(1, count):
        other = below(search.rng, index + 1)
        waiting[index], waiting[other] = waiting[other], waiting[index]
    if uniform(search.rng) < search.tuning.shuffled:
        return
    keys = search.orders[below(search.rng, len(search.orders))]
    for index in range(1, count):
        visit, slot = waiting[index], index
        while slot > 0 and keys[waiting[slot - 1]] > keys[visit]:
            waiting[slot] = waiting[slot - 1]
            slot -= 1
        waiting[slot] = visit


@routine
def place_next(search: Search) -> None:
    """Insert the last of the waiting visits, unless every position is overlooked."""
    problem, tally, choice = search.problem, search.tallies[0], search.choices[0]
    visit = search.waiting[tally.waiting - 1]
    choice.value, choice.fine, choice.vehicle = inf, inf, NOWHERE
    choice.ceiling = max(tally.ceiling, largest_cost(search)) if is_longest(search) else 0.0
    stamp, many = _stamp_own_routes(search, visit), tally.in_play > FEW_VEHICLES
    # The ruined routes come first: they are near and have room, so they rule out most others unseen.
    opened = min(tally.opened, FEW_VEHICLES)
    near = opened + (min(NEAR_VISITS, search.neighbours.shape[1]) if many else 0)
    for index in range(near + tally.in_play):
        if index < opened:
            vehicle = search.opened[index] + 0
        elif index < near:
            vehicle = search.vehicle_of[search.neighbours[visit, index - opened]] + 0
        elif many and choice.fine <= 0 and not tally.thorough:
            break
        else:
            vehicle = search.in_play[index - near] + 0
        if vehicle == NOWHERE or search.routes[vehicle].seen == stamp:
            continue
        search.routes[vehicle].seen = stamp
        fine = surcharge(search, vehicle, visit)
        if fine < choice.value or fine <= 0:
            _try_route(search, vehicle, visit, fine, index < near or not many or choice.fine > 0 or problem.windowed)
    if choice.vehicle != NOWHERE:
        insert(search, choice.vehicle, choice.position, choice.stop, choice.cost)
        tally.waiting -= 1


@inline
def _stamp_own_routes(search: Search, visit: int) -> int:
    """Stamp as seen the routes that have this customer already."""
    stamp, first = new_stamp(search), search.problem.visits[visit].first
    for copy in range(first, first + search.problem.visits[visit].copies):
        if search.vehicle_of[copy] != NOWHERE:
            search.routes[search.vehicle_of[copy]].seen = stamp
    return stamp


@inline
def _try_route(search: Search, vehicle: int, visit: int, fine: float, whole: bool) -> None:
    problem, route, choice = search.problem, search.routes[vehicle], search.choices[0]
    van = problem.vehicles[vehicle]
    if route.stale:
        refresh(search, vehicle)
    if len(problem.items) and route.count < SMALL_LOAD:
        fine += _floor_fine(search, vehicle, visit)
    if route.count == 0:
        fine -= search.tallies[0].rebate * van.fixed
    charge = problem.penalty[van.kind, visit] + (0.0 if route.count else van.fixed)
    for stop in range(2 * visit, 2 * visit + 1 + problem.visits[visit].two_way):
        if problem.inside[van.kind, stop] < inf:
            limit = _affordable(search, vehicle, choice.value - fine) - charge
            cost, position = _best_position(search, vehicle, stop, limit, whole)
            if position != NOWHERE:
                choice.vehicle, choice.position, choice.stop, choice.cost = vehicle, position, stop, cost + charge
                choice.value, choice.fine = fine + _felt(search, vehicle, cost + charge), fine


@inline
def _felt(search: Search, vehicle: int, cost: float) -> float:
    """Under `longest`, cost that leaves a route below the ceiling counts only by its weight in the total."""
    if not is_longest(search):
        return cost
    room = max(search.choices[0].ceiling - search.routes[vehicle].cost, 0.0)
    return cost - (1 - search.tuning.total_weight) * min(cost, room)


@inline
def _affordable(search: Search, vehicle: int, felt: float) -> float:
    """The inverse of `_felt`."""
    if not is_longest(search):
        return felt
    room = max(search.choices[0].ceiling - search.routes[vehicle].cost, 0.0)
    return min(felt / search.tuning.total_weight, felt + (1 - search.tuning.total_weight) * room)


@inline
def _best_position(search: Search, vehicle: int, stop: int, limit: float, whole: bool) -> tuple[float, int]:
    """Now and then the best position is overlooked, with all those on one side of it."""
    begin, end = 0, search.routes[vehicle].count
    likely_only = (end > LONG_ROUTE or (end > 3 and not whole)) and not search.problem.windowed
    while begin <= end:
        if likely_only:
            cost, position = _scan_likely(search, vehicle, stop, limit, whole)
        else:
            cost, position = scan(search, vehicle, stop, begin, end, limit)
        if position == NOWHERE or uniform(search.rng) >= search.tallies[0].blink:
            return cost, position
        likely_only = False
        if below(search.rng, 2):
            begin, end = position + 1, min(end, position + LONG_ROUTE)
        else:
            begin, end = max(begin, position - LONG_ROUTE), position - 1
    return limit, NOWHERE


@routine
def _scan_likely(search: Search, vehicle: int, stop: int, limit: float, whole: bool) -> tuple[float, int]:
    """Try a route at its ends, where even a far one may pass by, and if `whole` beside its nearest stops too."""
    count, listed = search.routes[vehicle].count, search.neighbours.shape[1]
    best, wanted = NOWHERE, NEAR_STOPS if whole else 0
    for rank in range(-2, listed + 1):
        if rank < 0:
            begin = end = count if rank == -1 else 0
        elif wanted == 0:
            break
        elif rank == listed:
            begin, end = 0, count if wanted == NEAR_STOPS else 0
        elif search.vehicle_of[search.neighbours[stop >> 1, rank]] == vehicle:
            begin = search.position_of[search.neighbours[stop >> 1, rank]] + 0
            end, wanted = begin + 1, wanted - 1
        else:
            continue
        limit, position = scan(search, vehicle, stop, begin, end, limit)
        best = best if position == NOWHERE else position
    return limit, best


@routine
def _floor_fine(search: Search, vehicle: int, visit: int) -> float:
    count = search.routes[vehicle].count
    search.stops[vehicle, count] = 2 * visit
    return 0.0 if fits_floor(search, search.rich, vehicle, count + 1) else search.rules[FLOOR].price
