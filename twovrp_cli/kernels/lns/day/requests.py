"""Putting a whole request back: all the visits that it lacks, on the best days, unless its prize is not worth that."""

from math import inf

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.day.shortlist import best_listed, make_insertion
from twovrp_cli.kernels.lns.day.unsettle import withdraw
from twovrp_cli.kernels.lns.recreate import stamp_own_routes, try_routes
from twovrp_cli.kernels.lns.routes import absent_visit, begin_change, is_left_out
from twovrp_cli.kernels.lns.state import NOWHERE, Insertion, Search
from twovrp_cli.kernels.rng import uniform

ANY_DAY = -1


@routine
def recreate_request(search: Search) -> None:
    """The last absent one. If it must be served and every position is overlooked, it stays absent."""
    step, request = search.step, search.absent[search.step.absent - 1] + 0
    order, worth = search.problem.day.orders[request], inf
    if is_left_out(search, request):
        worth = order.prize * step.optimism + search.parameters.forfeit * order.missed
    has_patterns = order.patterns_from < order.patterns_to
    value, count = _choose_pattern(search, request) if has_patterns else _choose_visits(search, request, worth)
    if value < worth:
        for index in range(count):
            make_insertion(search, search.day.chosen[index], absent_visit(search, request))
    elif worth < inf:
        step.lost, step.missed = step.lost + order.prize, step.missed + order.missed
    else:
        withdraw(search, request)  # the visits that it has may be what stands in the way
        return
    search.day.is_absent[request] = False
    step.absent -= 1


@routine
def _best_insertion(search: Search, visit: int, days: int, cap: float, chosen: int) -> Insertion:
    """On one of these days, in no route that has the customer or one of the first `chosen` insertions."""
    choice, stamp = search.choice, stamp_own_routes(search, visit)
    for index in range(chosen):
        search.routes[search.day.chosen[index].vehicle].seen = stamp
    choice.days, choice.listed, choice.cap = days, 0, inf if search.step.is_thorough else cap
    try_routes(search, visit, stamp)
    return best_listed(search)


@inline
def _days_served(search: Search, request: int) -> int:
    days = 0
    for visit in range(search.problem.requests[request].begin, search.problem.requests[request].end):
        if search.vehicle_of[visit] != NOWHERE:
            days |= 1 << search.problem.day.duties[search.vehicle_of[visit]].day
    return days


@inline
def _choose_visits(search: Search, request: int, worth: float) -> tuple[float, int]:
    """What the visits that are missing cost together, and how many insertions that takes."""
    problem, order = search.problem, search.problem.day.orders[request]
    begin, end = problem.requests[request].begin, problem.requests[request].end - order.is_shipment
    taken, value, count = _days_served(search, request), 0.0, 0
    for visit in range(begin, end):
        if search.vehicle_of[visit] == NOWHERE and value < inf:
            best = _best_insertion(
                search, visit, ~taken if order.bound_to_days else ANY_DAY, worth if end == begin + 1 else inf, count
            )
            search.day.chosen[count], value, count = best, value + best.value, count + 1
            if best.value < inf and visit + 1 < end:
                taken |= 1 << problem.day.duties[best.vehicle].day
                begin_change(search, best.vehicle)  # so that the next visit finds a spare vehicle of its kind
    return value, count


@inline
def _choose_pattern(search: Search, request: int) -> tuple[float, int]:
    """The same, for the best pattern that has the days on which it is served already."""
    day, order, chosen = search.problem.day, search.problem.day.orders[request], search.day.chosen
    served, priced, least, best = _days_served(search, request), 0, inf, 0
    for row in range(order.patterns_from, order.patterns_to):
        if served & ~day.patterns[row] or uniform(search.rng) < search.step.blink:
            continue
        wanted, value = day.patterns[row] & ~served, 0.0
        for number in range(day.days):
            if wanted >> number & 1:
                if not priced >> number & 1:
                    chosen[number] = _best_insertion(search, absent_visit(search, request), 1 << number, inf, 0)
                    priced |= 1 << number
                value += chosen[number].value
        if value < least:
            least, best = value, wanted
    count = 0
    for number in range(day.days):
        if best >> number & 1:
            chosen[count], count = chosen[number], count + 1
    return least, count
