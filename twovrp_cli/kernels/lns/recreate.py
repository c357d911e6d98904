"""Putting the waiting visits back, each where it costs least."""

from math import inf

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.insertion import scan
from twovrp_cli.kernels.lns.prices import largest_cost, surcharge
from twovrp_cli.kernels.lns.routes import fits_floor, insert, is_walked, new_stamp, refresh
from twovrp_cli.kernels.lns.state import FLOOR, NOWHERE, Search
from twovrp_cli.kernels.rng import below, uniform

FEW_VEHICLES = 4  # more than these are reached through the neighbour lists
NEAR_VISITS = 12  # a route is near a visit if it holds one of so many neighbours
LONG_ROUTE = 80  # a longer one is tried only beside its nearest stops
NEAR_STOPS = 6
SMALL_LOAD = 8  # up to so many stops, the packer's memo answers soon enough to be asked at every insertion


@routine
def shuffle_waiting(search: Search) -> None:
    """Order the waiting visits at random, or by one of the keys."""
    waiting, count = search.waiting, search.tallies[0].waiting
    for index in range(1, count):
        other = below(search.rng, index + 1)
        waiting[index], waiting[other] = waiting[other], waiting[index]
    if uniform(search.rng) < search.tuning.x1:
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
    problem, tally = search.problem, search.tallies[0]
    visit = search.waiting[tally.waiting - 1]
    near, listed = _list_candidates(search, visit)
    ceiling = max(tally.ceiling, largest_cost(search)) if problem.longest else 0.0
    weight = search.tuning.total_weight
    best, best_cost, best_vehicle, best_position, best_stop, strained = inf, 0.0, NOWHERE, 0, 0, True
    for index in range(listed):
        vehicle = search.candidates[index] + 0
        route, van = search.routes[vehicle], problem.vehicles[vehicle]
        fine = surcharge(search, vehicle, visit)
        charge = problem.penalty[van.kind, visit] + (0.0 if route.count else van.fixed)
        if fine + weight * charge >= best and fine + charge > 0:
            continue
        if route.stale:
            refresh(search, vehicle)
        if len(problem.items) and route.count < SMALL_LOAD:
            fine += _floor_fine(search, vehicle, visit)
        # Under `longest`, cost that stays below the ceiling counts only by its weight in the total.
        room = max(ceiling - route.cost, 0.0) if problem.longest else 0.0
        whole = index < near or strained or problem.timed
        for stop in range(2 * visit, 2 * visit + 1 + problem.visits[visit].two_way):
            if problem.inside[van.kind, stop] < inf:
                limit = min((best - fine) / weight, best - fine + (1 - weight) * room) - charge
                cost, position = _best_position(search, vehicle, stop, limit, whole)
                if position != NOWHERE:
                    best_cost, best_vehicle, best_position, best_stop = cost + charge, vehicle, position, stop
                    best, strained = fine + best_cost - (1 - weight) * min(best_cost, room), fine > 0
    if best_vehicle != NOWHERE:
        insert(search, best_vehicle, best_position, best_stop, best_cost)
        tally.waiting -= 1


@inline
def _list_candidates(search: Search, visit: int) -> tuple[int, int]:
    """List the vehicles in play that lack this customer, the near ones first. Returns how many are near, and in all."""
    stamp, in_play = new_stamp(search), search.tallies[0].in_play
    first = search.problem.visits[visit].first
    for copy in range(first, first + search.problem.visits[visit].copies):
        if search.vehicle_of[copy] != NOWHERE:
            search.routes[search.vehicle_of[copy]].seen = stamp
    listed = 0
    if in_play > FEW_VEHICLES:
        for rank in range(min(NEAR_VISITS, search.neighbours.shape[1])):
            vehicle = search.vehicle_of[search.neighbours[visit, rank]]
            if vehicle != NOWHERE and search.routes[vehicle].seen != stamp:
                search.routes[vehicle].seen = stamp
                search.candidates[listed] = vehicle
                listed += 1
    near = listed
    for index in range(in_play):
        search.candidates[listed] = search.in_play[index]
        listed += search.routes[search.in_play[index]].seen != stamp
    return near if in_play > FEW_VEHICLES else listed, listed


@inline
def _best_position(search: Search, vehicle: int, stop: int, limit: float, whole: bool) -> tuple[float, int]:
    """A far route is tried at its two ends only, where it may pass by on its way from or to the depot."""
    count = search.routes[vehicle].count
    if is_walked(search) or count < 4 or (whole and count <= LONG_ROUTE):
        return scan(search, vehicle, stop, 0, count, limit)
    return _scan_likely(search, vehicle, stop, limit, whole)


@routine
def _scan_likely(search: Search, vehicle: int, stop: int, limit: float, whole: bool) -> tuple[float, int]:
    count = search.routes[vehicle].count
    limit, best = scan(search, vehicle, stop, 0, 0, limit)
    limit, position = scan(search, vehicle, stop, count, count, limit)
    best = max(best, position)
    found = 0
    for rank in range(search.neighbours.shape[1] if whole else 0):
        neighbour = search.neighbours[stop >> 1, rank]
        if search.vehicle_of[neighbour] == vehicle:
            beside = search.position_of[neighbour]
            limit, position = scan(search, vehicle, stop, beside, beside + 1, limit)
            best = best if position == NOWHERE else position
            found += 1
            if found == NEAR_STOPS:
                return limit, best
    if whole:
        limit, position = scan(search, vehicle, stop, 0, count, limit)
        best = best if position == NOWHERE else position
    return limit, best


@routine
def _floor_fine(search: Search, vehicle: int, visit: int) -> float:
    count = search.routes[vehicle].count
    search.stops[vehicle, count] = 2 * visit
    return 0.0 if fits_floor(search, search.rich, vehicle, count + 1) else search.rules[FLOOR].price
