"""The routes, and the parts of them, that an insertion tries."""

from math import inf

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.insertion import scan, scan_pairs
from twovrp_cli.kernels.lns.linked import crew_penalty, update_timetable
from twovrp_cli.kernels.lns.misfits import may_return
from twovrp_cli.kernels.lns.prices import largest_cost, visits_penalty
from twovrp_cli.kernels.lns.reassign import upgrade_rise
from twovrp_cli.kernels.lns.room import take_part
from twovrp_cli.kernels.lns.routes import new_stamp
from twovrp_cli.kernels.lns.shortlist import PACKED_STOPS, best_offer, turn_to
from twovrp_cli.kernels.lns.state import FLOOR, Offer, Search
from twovrp_cli.kernels.lns.summaries import summarise, unpacked_trips
from twovrp_cli.kernels.problem import NOWHERE
from twovrp_cli.kernels.rng import uniform

ANY_DAY = -1
FEW_VEHICLES = 12  # more than these are reached through the neighbour lists
CROWDED = 4  # far routes are tried so many times as often where no near one has room
DISAPPOINTING = 0.05  # a true value so far above its estimate
NEAR_STOPS = 5  # beside which a long route is tried


@inline
def open_choice(search: Search, cap: float, room: int) -> None:
    search.choice.listed, search.choice.value, search.choice.room = 0, cap, room
    search.choice.is_blind = uniform(search.rng) < search.step.blink * search.step.blink
    search.choice.ceiling = max(search.step.ceiling, largest_cost(search)) if search.problem.longest else 0.0


@routine
def best_insertion(search: Search, visit: int, days: int, cap: float, chosen: int) -> Offer:
    """Of a visit, or of the shipment that begins with it: on one of these days, and in no route that has the customer
    or one of the first `chosen` insertions.

    The best estimate is mostly true. Only if its walk disappoints is a whole shortlist drawn up.
    """
    if search.problem.has_links:
        update_timetable(search)
    open_choice(search, cap, 1)
    _try_routes(search, visit, days, _stamp_own_routes(search, visit, chosen))
    best, expected = best_offer(search), search.choice.value + DISAPPOINTING * search.start.scale
    if search.problem.has_walks and search.choice.listed and best.value > expected:
        open_choice(search, min(cap, best.value), len(search.shortlist))
        _try_routes(search, visit, days, _stamp_own_routes(search, visit, chosen))
        second = best_offer(search)
        return second if second.value < best.value else best
    return best


@inline
def _stamp_own_routes(search: Search, visit: int, chosen: int) -> int:
    stamp, own = new_stamp(search), search.problem.visits[visit]
    for copy in range(own.first, own.first + own.copies):
        if search.vehicle_of[copy] != NOWHERE and not may_return(search.problem, search.vehicle_of[copy], visit):
            search.routes[search.vehicle_of[copy]].seen = stamp
    for index in range(chosen):
        search.routes[search.chosen[index].insertion.vehicle].seen = stamp
    return stamp


@routine
def _try_routes(search: Search, visit: int, days: int, stamp: int) -> None:
    problem, parameters, choice = search.problem, search.parameters, search.choice
    last = max(visit, problem.visits[visit].partner) if problem.has_shipments else visit
    many = search.start.active > FEW_VEHICLES
    # The ruined routes come first: they are near and have room, so they rule out most others unseen.
    ruined = min(search.step.changed, FEW_VEHICLES)
    near = ruined + (min(parameters.near_visits, search.neighbours.shape[1]) if many else 0)
    for index in range(near + search.start.active):
        if index < ruined:
            vehicle = search.changed[index] + 0
        elif index < near:
            vehicle = search.vehicle_of[search.neighbours[visit, index - ruined]] + 0
        elif many and not _tries_far_routes(search):
            break
        else:
            vehicle = search.active[index - near] + 0
        if vehicle == NOWHERE or search.routes[vehicle].seen == stamp:
            continue
        search.routes[vehicle].seen = stamp
        if problem.has_weeks and not days >> problem.vehicles[vehicle].day & 1:
            continue
        rest = take_part(search, vehicle, visit) if problem.has_splits and choice.missing else 0.0
        if rest == inf:
            continue
        penalty = visits_penalty(search, vehicle, visit, last)
        if search.step.upgrades and penalty > 0 and index < near and search.routes[vehicle].count:
            penalty = min(penalty, upgrade_rise(search, vehicle, visit))
        penalty += rest
        if problem.has_links:
            penalty += crew_penalty(search, vehicle, visit, last)
        if penalty < choice.value or penalty <= 0 or choice.is_blind:
            _try_route(search, vehicle, visit, last, penalty)


@inline
def _is_crowded(search: Search) -> bool:
    """Whether no route so far has room."""
    choice = search.choice
    return search.shortlist[0].penalty > 0 if choice.listed else min(choice.value, search.step.budget) == inf


@inline
def _tries_far_routes(search: Search) -> bool:
    """Seldom, unless no near one has room; and then always until there is a plan."""
    reach = search.step.reach
    if not _is_crowded(search):
        return reach < search.parameters.far_steps
    return search.choice.listed == 0 or search.start.best_excess > 0 or reach < CROWDED * search.parameters.far_steps


@inline
def _try_route(search: Search, vehicle: int, visit: int, last: int, penalty: float) -> None:
    problem, route, van = search.problem, search.routes[vehicle], search.problem.vehicles[vehicle]
    for stop in range(2 * visit, 2 * visit + 1 + problem.visits[visit].two_way):
        if problem.inside[van.kind, stop] == inf:
            continue
        summarise(search, vehicle)
        unpacked = _floor_penalty(search, vehicle, visit, last) if problem.has_floors and not van.most_reloads else 0.0
        turn_to(search, vehicle, penalty + unpacked)
        if problem.has_shipments and last != visit:
            for second in range(2 * last, 2 * last + 1 + problem.visits[last].two_way):
                if problem.inside[van.kind, second] < inf:
                    scan_pairs(search, vehicle, stop, second)
        elif route.count > search.parameters.long_route and not problem.windowed:
            _scan_likely(search, vehicle, stop)
        else:
            scan(search, vehicle, stop, 0, route.count)


@routine
def _scan_likely(search: Search, vehicle: int, stop: int) -> None:
    """Try a long route at its ends and beside the nearest stops. If it has none near, try all of it."""
    count, listed, wanted = search.routes[vehicle].count, search.neighbours.shape[1], NEAR_STOPS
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
        scan(search, vehicle, stop, begin, end)


@routine
def _floor_penalty(search: Search, vehicle: int, first: int, last: int) -> float:
    stops, count = search.stops[vehicle], search.routes[vehicle].count
    stops[count], stops[count + last - first] = 2 * first, 2 * last
    return search.rules[FLOOR].price * unpacked_trips(search, vehicle, stops[: count + 1 + last - first], PACKED_STOPS)
