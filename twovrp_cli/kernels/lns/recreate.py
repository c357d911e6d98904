"""Putting the absent requests back, each with all the visits that it lacks, unless its prize is not worth that."""

from math import inf

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.insertion import consider, has_reload_left, has_visit_at
from twovrp_cli.kernels.lns.linked import update_timetable
from twovrp_cli.kernels.lns.misfits import days_served
from twovrp_cli.kernels.lns.nearby import ANY_DAY, best_insertion, open_choice
from twovrp_cli.kernels.lns.routes import begin_change, is_left_out, withdraw
from twovrp_cli.kernels.lns.shortlist import best_offer, make_insertion, turn_to
from twovrp_cli.kernels.lns.splitting import bring_order
from twovrp_cli.kernels.lns.state import Insertion, Search
from twovrp_cli.kernels.lns.summaries import summarise
from twovrp_cli.kernels.problem import NOWHERE, Problem, Request, is_split, may_reload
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
    """The last absent request. If it must be served and every position is overlooked, it stays absent."""
    step, number = search.step, search.absent[search.step.absent - 1] + 0
    request, worth = search.problem.requests[number], inf
    if search.problem.has_optional and is_left_out(search, number):
        worth = request.prize * step.optimism + search.parameters.forfeit * request.missed
    if (search.problem.has_links or search.problem.has_splits) and _is_placed_in_turn(search.problem, request):
        value, count = _place_in_turn(search, number, worth), 0
    elif search.problem.has_weeks and request.patterns_from < request.patterns_to:
        value, count = _choose_pattern(search, number)
    else:
        value, count = _choose_visits(search, number, worth)
    if value < worth:
        for index in range(count):
            make_insertion(search, search.chosen[index], _absent_visit(search, number))
            step.budget -= max(search.chosen[index].rise, 0.0)
    elif worth < inf:
        step.lost, step.missed = step.lost + request.prize, step.missed + request.missed
        step.budget -= request.prize + search.parameters.forfeit * request.missed
    elif step.budget < inf:
        step.budget = -inf
    else:
        withdraw(search, number)  # the visits that it has may be what stands in the way
        return
    search.is_taken[number] = False
    step.absent -= 1
    if step.budget < 0:
        _give_up(search)


@inline
def _is_placed_in_turn(problem: Problem, request: Request) -> bool:
    """Split orders, and customers that go together: each of their visits depends on those before it."""
    first = problem.visits[request.begin]
    is_group = problem.has_links and first.partner == NOWHERE and request.begin + first.copies < request.end
    return is_group or is_split(problem, request.begin)


@routine
def _place_in_turn(search: Search, number: int, worth: float) -> float:
    """Returns what that has cost. If it is not worth it, they are all taken out again."""
    problem, request, value = search.problem, search.problem.requests[number], 0.0
    if is_split(problem, request.begin):
        value = bring_order(search, request, worth)
    elif problem.has_links:
        for turn in range(request.end - request.begin):
            visit = request.begin + (turn + search.start.steps) % (request.end - request.begin)
            if search.vehicle_of[visit] == NOWHERE and value < worth:
                best = best_insertion(search, visit, ANY_DAY, worth - value, 0)
                value += best.value
                if value < worth:
                    make_insertion(search, best, visit)
    if value >= worth:
        withdraw(search, number)
    return value


@inline
def _give_up(search: Search) -> None:
    for index in range(search.step.absent):
        search.is_taken[search.absent[index]] = False
    search.step.absent, search.step.relief_due = 0, False


@inline
def _absent_visit(search: Search, request: int) -> int:
    visit = search.problem.requests[request].begin
    while search.vehicle_of[visit] != NOWHERE:
        visit += 1
    return visit


@inline
def _choose_visits(search: Search, number: int, worth: float) -> tuple[float, int]:
    """What the visits that are missing cost together, and how many insertions that takes."""
    problem, begin = search.problem, search.problem.requests[number].begin
    end, value, count = begin + problem.visits[begin].copies, 0.0, 0
    days = ~days_served(search, number, NOWHERE) if problem.has_weeks else ANY_DAY
    for visit in range(begin, end):
        if search.vehicle_of[visit] == NOWHERE and value < inf:
            cap = worth if end == begin + 1 else inf
            best = best_insertion(search, visit, days, cap, count)
            search.chosen[count], value, count = best, value + best.value, count + 1
            if best.value < inf and visit + 1 < end:
                days &= ~(1 << problem.vehicles[best.insertion.vehicle].day)
                begin_change(search, best.insertion.vehicle)  # so that the next visit finds a spare vehicle of its kind
    return value, count


@inline
def _choose_pattern(search: Search, number: int) -> tuple[float, int]:
    """The same, for the best pattern that has the days on which it is served already."""
    problem, request, chosen = search.problem, search.problem.requests[number], search.chosen
    served, priced, least, best = days_served(search, number, NOWHERE), 0, inf, 0
    for row in range(request.patterns_from, request.patterns_to):
        if served & ~problem.patterns[row] or uniform(search.rng) < search.step.blink:
            continue
        wanted, value = problem.patterns[row] & ~served, 0.0
        for day in range(problem.days):
            if wanted >> day & 1:
                if not priced >> day & 1:
                    chosen[day] = best_insertion(search, _absent_visit(search, number), 1 << day, inf, 0)
                    priced |= 1 << day
                value += chosen[day].value
        if value < least:
            least, best = value, wanted
    count = 0
    for day in range(problem.days):
        if best >> day & 1:
            chosen[count], count = chosen[day], count + 1
    return least, count


@routine
def add_reloads(search: Search) -> None:
    """Those that pay, in each changed route that is overloaded, and now and then in any other."""
    for index in range(search.step.changed):
        vehicle = search.changed[index] + 0
        summarise(search, vehicle)
        is_due = search.excess[vehicle].overload > 0 or uniform(search.rng) < search.step.blink
        while is_due and has_reload_left(search, vehicle) and _add_reload(search, vehicle):
            summarise(search, vehicle)


@inline
def _add_reload(search: Search, vehicle: int) -> bool:
    problem, route = search.problem, search.routes[vehicle]
    if problem.has_links:
        update_timetable(search)
    open_choice(search, 0.0, len(search.shortlist))
    turn_to(search, vehicle, 0.0)
    for position in range(1, route.count):
        if has_visit_at(search, vehicle, position - 1) and has_visit_at(search, vehicle, position):
            for reload in problem.reloads:
                if may_reload(problem, vehicle, reload):
                    consider(search, Insertion(vehicle, position, reload + 0, position, NOWHERE))
    best = best_offer(search)
    if best.value < 0:
        make_insertion(search, best, NOWHERE)
    return best.value < 0
