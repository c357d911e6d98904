"""Bringing what is missing of a split order: with the visits that it has, with one more, or in parts."""

from math import inf

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.nearby import ANY_DAY, best_insertion
from twovrp_cli.kernels.lns.room import heaping_penalty, room_at, take_part
from twovrp_cli.kernels.lns.routes import begin_change, count_stop, outdate
from twovrp_cli.kernels.lns.shortlist import NO_OFFER, make_insertion
from twovrp_cli.kernels.lns.state import Offer, Search
from twovrp_cli.kernels.problem import NOWHERE, Request, set_amount
from twovrp_cli.kernels.rng import uniform


@routine
def bring_order(search: Search, request: Request, worth: float) -> float:
    """Returns what that has cost. It stops as soon as this is more than the order is worth."""
    value = 0.0
    for visit in range(request.begin, request.end):
        if search.vehicle_of[visit] != NOWHERE:
            room = room_at(search, search.vehicle_of[visit] + 0, search.position_of[visit] + 0, visit)
            _top_up(search, visit, min(room, _missing(search, request)))
    while value < worth and _missing(search, request) > 0:
        value += _bring_more(search, request, _missing(search, request))
    return value


@inline
def _missing(search: Search, request: Request) -> float:
    missing, fineness = search.problem.orders[request.begin, 0], search.problem.fineness[request.begin]
    for visit in range(request.begin, request.end):
        if search.vehicle_of[visit] != NOWHERE:
            missing -= search.problem.demand[visit, 0]
    return round(missing * fineness) / fineness


@inline
def _top_up(search: Search, visit: int, amount: float) -> None:
    if amount > 0:
        vehicle, position = search.vehicle_of[visit] + 0, search.position_of[visit] + 0
        fineness = search.problem.fineness[visit]
        begin_change(search, vehicle)
        outdate(search, vehicle, position, search.routes[vehicle].count - position - 1)
        count_stop(search, vehicle, 2 * visit, -1)
        set_amount(search.problem, visit, round((search.problem.demand[visit, 0] + amount) * fineness) / fineness)
        count_stop(search, vehicle, 2 * visit, 1)


@inline
def _bring_more(search: Search, request: Request, missing: float) -> float:
    """The cheapest of three ways: heap it all on a visit that is full, bring it all anew, or bring a part."""
    free, heaped, heaping = NOWHERE, NOWHERE, inf
    for visit in range(request.end - 1, request.begin - 1, -1):
        if search.vehicle_of[visit] == NOWHERE:
            free = visit
        elif heaping_penalty(search, visit, missing) < heaping:
            heaped, heaping = visit, heaping_penalty(search, visit, missing)
    whole = NO_OFFER
    if free != NOWHERE:
        set_amount(search.problem, free, missing)
        whole = best_insertion(search, free, ANY_DAY, heaping, 0)
        part = _bring_part(search, free, missing, min(whole.value, heaping))
        if part < inf:
            return part
    if whole.value < heaping:
        set_amount(search.problem, free, missing)
        make_insertion(search, whole, free)
    elif heaped != NOWHERE:
        _top_up(search, heaped, missing)
    return min(whole.value, heaping)


@inline
def _bring_part(search: Search, visit: int, missing: float, whole: float) -> float:
    """Returns its cost, which is infinite if no part pays. The rest is first taken to cost its share of the whole."""
    choice, problem = search.choice, search.problem
    if not 0 < whole < inf:
        return inf
    choice.missing, choice.rest_price = missing, whole / missing
    part = best_insertion(search, visit, ANY_DAY, whole, 0)
    cost = part.value - take_part(search, part.insertion.vehicle, visit) if part.value < whole else inf
    amount, choice.missing = problem.demand[visit, 0], 0.0
    if cost == inf or not (_is_bold(search) or _pays(search, part, visit, missing - amount, whole - cost)):
        return inf
    set_amount(problem, visit, amount)
    make_insertion(search, part, visit)
    return cost


@inline
def _is_bold(search: Search) -> bool:
    """Three parts may pay where two do not."""
    return uniform(search.rng) < search.parameters.bold_splits or search.start.fresh > 0


@inline
def _pays(search: Search, part: Offer, visit: int, rest: float, saved: float) -> bool:
    """Whether another route would bring the rest for less than is saved. A vehicle that reloads may come again."""
    if search.problem.vehicles[part.insertion.vehicle].most_reloads:
        return True
    search.chosen[0] = part
    set_amount(search.problem, visit, rest)
    return best_insertion(search, visit, ANY_DAY, saved, 1).value < saved
