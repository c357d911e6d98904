"""Copies of the whole plan."""

from twovrp_cli.kernels.jit import routine
from twovrp_cli.kernels.lns.fleet import list_spares
from twovrp_cli.kernels.lns.prices import evaluate_plan
from twovrp_cli.kernels.lns.routes import put
from twovrp_cli.kernels.lns.state import Copy, Search
from twovrp_cli.kernels.lns.summaries import check_all_routes
from twovrp_cli.kernels.problem import COST_TOLERANCE, NOWHERE, is_split, set_amount


@routine
def copy_plan(search: Search, copy: Copy) -> None:
    stops, counts, first = copy.stops, copy.counts, 0
    for index in range(search.start.active):
        vehicle = search.active[index]
        counts[index] = search.routes[vehicle].count
        for position in range(counts[index]):
            stops[first + position] = search.stops[vehicle, position]
        first += counts[index]
    if search.problem.has_splits:
        for visit in range(len(copy.amounts)):
            copy.amounts[visit] = search.problem.demand[visit, 0]


@routine
def restore_plan(search: Search, copy: Copy) -> None:
    """Vehicles that have become active since the copy have a count of 0 in it."""
    if search.problem.skips_visits:
        for visit in range(len(search.vehicle_of)):
            search.vehicle_of[visit] = NOWHERE
    stops, counts, first = copy.stops, copy.counts, 0
    for index in range(search.start.active):
        vehicle = search.active[index]
        for position in range(counts[index]):
            put(search, vehicle, position, stops[first + position])
        search.routes[vehicle].count = counts[index]
        first += counts[index]
    if search.problem.has_splits:
        for visit in range(len(copy.amounts)):
            if is_split(search.problem, visit):
                set_amount(search.problem, visit, copy.amounts[visit])
    check_all_routes(search)
    list_spares(search)
    evaluate_plan(search)


@routine
def keep_if_best(search: Search) -> None:
    """The best plan is the one that breaks the rules least; then that misses, costs and totals least."""
    start = search.start
    total = evaluate_plan(search)
    margin = COST_TOLERANCE * start.cost
    tied = start.cost <= start.best_cost + margin and total < start.best_total * (1 - COST_TOLERANCE)
    cheaper = start.cost < start.best_cost - margin or tied
    if start.missed != start.best_missed:
        cheaper = start.missed < start.best_missed
    if start.excess < start.best_excess or (start.excess == start.best_excess and cheaper):
        start.best_excess, start.best_cost, start.best_total, start.improved = start.excess, start.cost, total, True
        start.best_missed = start.missed
        copy_plan(search, search.best)
