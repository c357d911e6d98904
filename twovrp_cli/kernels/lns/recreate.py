"""Putting the absent requests back, with each visit where it costs least."""

from math import inf

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.day.estimates import offer_route
from twovrp_cli.kernels.lns.insertion import scan
from twovrp_cli.kernels.lns.prices import largest_cost, objective_rise, route_rise_for, visit_penalty
from twovrp_cli.kernels.lns.reassign import upgrade_rise
from twovrp_cli.kernels.lns.routes import absent_visit, insert, new_stamp
from twovrp_cli.kernels.lns.state import FLOOR, NOWHERE, Search
from twovrp_cli.kernels.lns.summaries import fits_floor, summarise
from twovrp_cli.kernels.rng import below, uniform


@routine
def sort_absent(search: Search) -> None:
    """At random, or by one of the keys."""
    absent, count = search.absent, search.step.absent
    for index in range(1, count):
        other = below(search.rng, index + 1)
        absent[index], absent[other] = absent[other], absent[index]
    if uniform(search.rng) < search.parameters.random_order:
        return
    keys = search.orders[below(search.rng, len(search.orders))]
    for index in range(1, count):
        request, slot = absent[index], index
        while slot > 0 and keys[absent[slot - 1]] > keys[request]:
            absent[slot] = absent[slot - 1]
            slot -= 1
        absent[slot] = request


@routine
def recreate_next(search: Search) -> None:
    """Insert a visit of the last absent request, unless every position is overlooked."""
    request, choice = search.absent[search.step.absent - 1], search.choice
    visit = absent_visit(search, request)
    try_routes(search, visit, stamp_own_routes(search, visit))
    if choice.vehicle != NOWHERE:
        insert(search, choice.vehicle, choice.position, choice.stop, choice.cost)
        search.step.absent -= absent_visit(search, request) == NOWHERE


@inline
def try_routes(search: Search, visit: int, stamp: int) -> None:
    """All that are worth it, but for those that have been stamped as seen."""
    problem, parameters, choice = search.problem, search.parameters, search.choice
    choice.value, choice.penalty, choice.vehicle = choice.cap if problem.workday else inf, inf, NOWHERE
    choice.ceiling = max(search.step.ceiling, largest_cost(search)) if problem.longest else 0.0
    many = search.start.active > parameters.few_vehicles
    # The ruined routes come first: they are near and have room, so they rule out most others unseen.
    ruined = min(search.step.changed, parameters.few_vehicles)
    near = ruined + (min(parameters.near_visits, search.neighbours.shape[1]) if many else 0)
    spares = near + (search.start.spares if many and search.step.reach < parameters.spare_steps else 0)
    for index in range(spares + search.start.active):
        if index < ruined:
            vehicle = search.changed[index] + 0
        elif index < near:
            vehicle = search.vehicle_of[search.neighbours[visit, index - ruined]] + 0
        elif index < spares:
            vehicle = search.spares[index - near] + 0
        elif many and not _tries_far_routes(search):
            break
        else:
            vehicle = search.active[index - spares] + 0
        if vehicle == NOWHERE or search.routes[vehicle].seen == stamp:
            continue
        search.routes[vehicle].seen = stamp
        penalty = visit_penalty(search, vehicle, visit)
        if search.step.upgrades and penalty > 0 and index < near and search.routes[vehicle].count:
            penalty = min(penalty, upgrade_rise(search, vehicle, visit))
        if problem.workday:
            offer_route(search, vehicle, visit, penalty)
        elif penalty < choice.value or penalty <= 0:
            whole = index < near or not many or choice.penalty > 0 or problem.windowed
            _try_route(search, vehicle, visit, penalty, whole)


@inline
def _tries_far_routes(search: Search) -> bool:
    """Seldom, unless no near one has room; and then always until there is a plan."""
    choice, reach = search.choice, search.step.reach
    if choice.penalty <= 0:
        return reach < search.parameters.far_steps
    return choice.penalty == inf or search.start.best_excess > 0 or reach < search.parameters.crowded_far_steps


@inline
def stamp_own_routes(search: Search, visit: int) -> int:
    """Stamp as seen the routes that have this customer already."""
    stamp, first = new_stamp(search), search.problem.visits[visit].first
    for copy in range(first, first + search.problem.visits[visit].copies):
        if search.vehicle_of[copy] != NOWHERE:
            search.routes[search.vehicle_of[copy]].seen = stamp
    return stamp


@inline
def _try_route(search: Search, vehicle: int, visit: int, penalty: float, whole: bool) -> None:
    problem, route, choice = search.problem, search.routes[vehicle], search.choice
    van = problem.vehicles[vehicle]
    summarise(search, vehicle)
    if problem.has_floors and route.count < search.parameters.packed_stops:
        penalty += _floor_penalty(search, vehicle, visit)
    if route.count == 0:
        penalty -= search.step.discount * van.fixed
    for stop in range(2 * visit, 2 * visit + 1 + problem.visits[visit].two_way):
        if problem.inside[van.kind, stop] < inf:
            limit = route_rise_for(search, vehicle, choice.value - penalty)
            cost, position = _best_position(search, vehicle, stop, limit, whole)
            if position != NOWHERE:
                choice.vehicle, choice.position, choice.stop, choice.cost = vehicle, position, stop, cost
                choice.value, choice.penalty = penalty + objective_rise(search, vehicle, cost), penalty


@inline
def _best_position(search: Search, vehicle: int, stop: int, limit: float, whole: bool) -> tuple[float, int]:
    """Now and then it blinks: the best position is overlooked, with all those on one side of it."""
    begin, end, long_route = 0, search.routes[vehicle].count, search.parameters.long_route
    likely_only = end > (long_route if whole else search.parameters.short_route) and not search.problem.windowed
    while begin <= end:
        if likely_only:
            cost, position = _scan_likely(search, vehicle, stop, limit, whole)
        else:
            cost, position = scan(search, vehicle, stop, begin, end, limit)
        if position == NOWHERE or uniform(search.rng) >= search.step.blink:
            return cost, position
        likely_only = False
        if below(search.rng, 2):
            begin, end = position + 1, min(end, position + long_route)
        else:
            begin, end = max(begin, position - long_route), position - 1
    return limit, NOWHERE


@routine
def _scan_likely(search: Search, vehicle: int, stop: int, limit: float, whole: bool) -> tuple[float, int]:
    """Try a route at its ends, where even a far one may pass by, and if `whole` beside its nearest stops too."""
    count, listed = search.routes[vehicle].count, search.neighbours.shape[1]
    best, wanted = NOWHERE, search.parameters.near_stops if whole else 0
    for rank in range(-2, listed + 1):
        if rank < 0:
            begin = end = count if rank == -1 else 0
        elif wanted == 0:
            break
        elif rank == listed:
            begin, end = 0, count if wanted == search.parameters.near_stops else 0
        elif search.vehicle_of[search.neighbours[stop >> 1, rank]] == vehicle:
            begin = search.position_of[search.neighbours[stop >> 1, rank]] + 0
            end, wanted = begin + 1, wanted - 1
        else:
            continue
        limit, position = scan(search, vehicle, stop, begin, end, limit)
        best = best if position == NOWHERE else position
    return limit, best


@routine
def _floor_penalty(search: Search, vehicle: int, visit: int) -> float:
    count = search.routes[vehicle].count
    end, search.stops[vehicle, count] = search.stops[vehicle, count], 2 * visit
    fits = fits_floor(search, vehicle, count + 1)
    search.stops[vehicle, count] = end
    return 0.0 if fits else search.rules[FLOOR].price
