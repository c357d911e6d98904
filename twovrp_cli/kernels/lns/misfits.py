"""The rules that have no price. A stop that would break one is a *misfit*, and a move sets it aside."""

from math import inf

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.proposals import Stretch
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.kernels.problem import NOWHERE, Problem, is_reload, is_split


@routine
def misfits(search: Search, gap: Stretch, filling: Stretch) -> int:
    count = 0
    for position in range(filling.begin, filling.end):
        count += is_misfit(search, search.stops[filling.vehicle, position], gap, filling)
    return count


@inline
def is_misfit(search: Search, stop: int, gap: Stretch, filling: Stretch) -> bool:
    """Of a stop of the filling, once that has taken the place of the gap."""
    problem, number, van = search.problem, stop >> 1, search.problem.vehicles[gap.vehicle]
    if is_reload(problem, stop):
        return False
    visit = problem.visits[number]
    if not may_return(problem, gap.vehicle, number):
        for copy in range(visit.first, visit.first + visit.copies):
            stays = search.vehicle_of[copy] == gap.vehicle and not _holds(search, gap, copy)
            if copy != number and (stays or (problem.has_splits and _holds(search, filling, copy))):
                return True
    if problem.has_shipments and visit.partner != NOWHERE and not _is_in_order(search, number, visit.partner, filling):
        return True
    if (
        problem.has_weeks
        and visit.copies > 1
        and not (is_split(problem, number) or _suits_day(search, number, van.day))
    ):
        return True
    return min(problem.inside[van.kind, stop], problem.inside[van.kind, stop ^ 1]) == inf


@inline
def may_return(problem: Problem, vehicle: int, visit: int) -> bool:
    """Whether it is of any use that one vehicle comes to this customer again."""
    return is_split(problem, visit) and problem.vehicles[vehicle].most_reloads > 0


@inline
def _holds(search: Search, stretch: Stretch, visit: int) -> bool:
    return search.vehicle_of[visit] == stretch.vehicle and stretch.begin <= search.position_of[visit] < stretch.end


@inline
def _is_in_order(search: Search, visit: int, partner: int, stretch: Stretch) -> bool:
    follows = (search.position_of[partner] > search.position_of[visit]) != stretch.backwards
    return _holds(search, stretch, partner) and follows == (partner > visit)


@inline
def days_served(search: Search, request: int, besides: int) -> int:
    days = 0
    for visit in range(search.problem.requests[request].begin, search.problem.requests[request].end):
        if visit != besides and search.vehicle_of[visit] != NOWHERE:
            days |= 1 << search.problem.vehicles[search.vehicle_of[visit]].day
    return days


@routine
def _suits_day(search: Search, visit: int, day: int) -> bool:
    """Whether that day is free of the customer's other visits, and makes one of its patterns with them."""
    request = search.problem.requests[search.problem.visits[visit].request]
    others = days_served(search, search.problem.visits[visit].request, visit)
    suits = request.patterns_from == request.patterns_to
    for row in range(request.patterns_from, request.patterns_to):
        suits |= search.problem.patterns[row] == others | 1 << day
    return suits and not others >> day & 1
