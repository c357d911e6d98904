"""Broken rules: a plan's excess under each, the penalty that it pays for that, and how the prices adapt."""

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.routes import customers_of, is_left_out
from twovrp_cli.kernels.lns.state import BALANCE, FLOOR, LOAD, ROUTE_RULES, Search
from twovrp_cli.kernels.lns.summaries import refresh
from twovrp_cli.kernels.problem import DRIFT_TOLERANCE
from twovrp_cli.kernels.rng import below, uniform
from twovrp_cli.kernels.segments.cost import OVERTIME, Excess
from twovrp_cli.kernels.segments.load import overload


@inline
def is_uphill(search: Search, change: float) -> bool:
    """By more than the rounding that a step's updates can gather."""
    return change > DRIFT_TOLERANCE * search.start.cost


@inline
def imbalance(search: Search, count: int, fewest: int) -> int:
    """A plan is balanced when every route has from `fewest` to `fewest + balance` stops."""
    return max(fewest - count, count - fewest - search.problem.balance, 0)


@inline
def route_rules(search: Search) -> int:
    """How many of the rules in `Excess` can apply."""
    return ROUTE_RULES if search.problem.workday else OVERTIME


@inline
def excess_rise(search: Search, before: Excess, after: Excess) -> float:
    """The rise of a route's penalties for the rules that its segment shows. The next two are for the other rules."""
    rise = 0.0
    for rule in range(route_rules(search)):
        rise += search.rules[rule].price * (after[rule] - before[rule])
    return rise


@inline
def balance_rise(search: Search, before: int, after: int) -> float:
    fewest = search.start.fewest
    return search.rules[BALANCE].price * (imbalance(search, after, fewest) - imbalance(search, before, fewest))


@inline
def load_rise(search: Search, vehicle: int, dimension: int, before: float, after: float) -> float:
    rise = overload(search.problem, vehicle, dimension, after) - overload(search.problem, vehicle, dimension, before)
    return search.rules[LOAD + dimension].price * rise


@inline
def overload_penalty(search: Search, vehicle: int, owner: int) -> float:
    """What the vehicle would pay for carrying the owner's load."""
    penalty = 0.0
    for dimension in range(search.load.shape[1]):
        penalty += load_rise(search, vehicle, dimension, 0.0, search.load[owner, dimension])
    return penalty


@inline
def visit_penalty(search: Search, vehicle: int, visit: int) -> float:
    """What one more visit adds to the vehicle's penalties for load and balance, wherever it is put."""
    count, fewest = customers_of(search, search.routes[vehicle]), search.start.fewest
    penalty = search.rules[BALANCE].price * (int(count >= fewest + search.problem.balance) - int(count < fewest))
    for dimension in range(search.load.shape[1]):
        demand = search.problem.demand[visit, dimension]
        excess = overload(search.problem, vehicle, dimension, search.load[vehicle, dimension] + demand)
        penalty += search.rules[LOAD + dimension].price * min(excess, demand)
    return penalty


@inline
def objective_rise(search: Search, vehicle: int, route_rise: float) -> float:
    """Under `longest`, cost that leaves a route below the ceiling counts only by its weight in the total."""
    if not search.problem.longest:
        return route_rise
    room = max(search.choice.ceiling - search.routes[vehicle].cost, 0.0)
    return route_rise - (1 - search.start.total_weight) * min(route_rise, room)


@inline
def route_rise_for(search: Search, vehicle: int, rise: float) -> float:
    """The inverse of `objective_rise`."""
    if not search.problem.longest:
        return rise
    room, weight = max(search.choice.ceiling - search.routes[vehicle].cost, 0.0), search.start.total_weight
    return min(rise / weight, rise + (1 - weight) * room)


@routine
def largest_cost(search: Search) -> float:
    largest = 0.0
    for index in range(search.start.active):
        if search.routes[search.active[index]].stale:
            refresh(search, search.active[index])
        largest = max(largest, search.routes[search.active[index]].cost)
    return largest


@routine
def step_rise(search: Search) -> tuple[float, float]:
    """By how much this step has raised the objective, and the penalties."""
    cost = penalties = 0.0
    for index in range(search.step.changed):
        vehicle = search.changed[index]
        route, saved = search.routes[vehicle], search.saved_routes[vehicle]
        if route.stale:
            refresh(search, vehicle)
        cost += route.cost - saved.cost
        penalties += excess_rise(search, search.saved_excess[vehicle], search.excess[vehicle])
        penalties += balance_rise(search, customers_of(search, saved), customers_of(search, route))
        penalties += search.rules[FLOOR].price * (route.unpacked - saved.unpacked)
        for dimension in range(search.load.shape[1]):
            before, after = search.saved_load[vehicle, dimension], search.load[vehicle, dimension]
            penalties += load_rise(search, vehicle, dimension, before, after)
    if search.problem.longest:
        weight = search.start.total_weight
        cost = weight * cost + (1 - weight) * (largest_cost(search) + search.start.lost - search.start.cost)
    if search.problem.workday:
        return cost + search.step.lost, penalties + search.parameters.forfeit * search.step.missed
    return cost, penalties


@routine
def evaluate_plan(search: Search) -> float:
    """Note the current plan's cost and excess, and return the total of its route costs."""
    start, rules = search.start, search.rules
    for rule in range(len(rules)):
        rules[rule].excess = 0.0
    total = largest = 0.0
    for index in range(start.active):
        vehicle = search.active[index]
        route = search.routes[vehicle]
        total, largest = total + route.cost, max(largest, route.cost)
        for rule in range(route_rules(search)):
            rules[rule].excess += search.excess[vehicle][rule]
        rules[BALANCE].excess += imbalance(search, customers_of(search, route), start.fewest)
        rules[FLOOR].excess += route.unpacked
        for dimension in range(search.load.shape[1]):
            load = search.load[vehicle, dimension]
            rules[LOAD + dimension].excess += overload(search.problem, vehicle, dimension, load)
    start.cost, start.excess = largest if search.problem.longest else total, 0.0
    for rule in range(len(rules)):
        start.excess += rules[rule].excess / rules[rule].unit
    if search.problem.workday:
        _count_left_out(search)
        start.cost += start.lost
    return total


@inline
def _count_left_out(search: Search) -> None:
    start, orders = search.start, search.problem.day.orders
    start.lost, start.missed = 0.0, 0
    for request in range(len(orders) if search.problem.day.has_optional else 0):
        if is_left_out(search, request):
            start.lost, start.missed = start.lost + orders[request].prize, start.missed + orders[request].missed


@routine
def multiply_prices(search: Search, factor: float) -> None:
    for rule in range(len(search.rules)):
        search.rules[rule].price *= factor


@routine
def adapt_prices(search: Search) -> None:
    """After each step: raise the price of a rule that is broken too often, and lower that of one that is not."""
    start, parameters = search.start, search.parameters
    for index in range(len(search.rules)):
        search.rules[index].kept += search.rules[index].excess == 0
    if start.steps % parameters.price_period:
        return
    for index in range(len(search.rules)):
        rule = search.rules[index]
        usual = start.scale / rule.unit
        factor = 1 + parameters.price_gain * (parameters.feasible_share - rule.kept / parameters.price_period)
        if start.best_excess > 0:
            factor = 2.0 if rule.kept == 0 else 1.0
        rule.price = max(rule.price * (max(factor, 1.0) if start.closing else factor), parameters.lowest_price * usual)
        if rule.price > parameters.highest_price * usual:
            # If no price has yet led to a feasible plan, letting the rule go for a while sets the plan moving again.
            rule.price = usual if start.best_excess > 0 else parameters.highest_price * usual
        rule.kept, rule.free_price = 0, rule.free_price if start.closing else rule.price


@routine
def shift_balance(search: Search) -> None:
    """More than two routes can be balanced around several counts. Try a neighbouring one."""
    start, visits, vehicles = search.start, len(search.problem.visits), len(search.routes)
    fewest = start.fewest + 2 * below(search.rng, 2) - 1
    # Under the rules of a working day the number of stops may vary.
    if 0 <= fewest * vehicles <= visits and (
        search.problem.workday or visits <= (fewest + search.problem.balance) * vehicles
    ):
        change = 0
        for vehicle in range(vehicles):
            count = customers_of(search, search.routes[vehicle])
            change += imbalance(search, count, fewest) - imbalance(search, count, start.fewest)
        if change <= 0 or (search.problem.workday and _is_worth_a_try(search, fewest)):
            start.fewest = fewest


@inline
def _is_worth_a_try(search: Search, fewest: int) -> bool:
    """Where requests may be left out, a feasible plan might serve more, and any other may have to serve fewer."""
    start = search.start
    if not search.problem.day.has_optional or (fewest > start.fewest) != (start.excess == 0):
        return False
    return start.best_excess > 0 or uniform(search.rng) < search.parameters.force_balance
