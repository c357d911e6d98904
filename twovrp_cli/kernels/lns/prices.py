"""Broken rules: a plan's excess under each, the penalty that it pays for that, and how the prices adapt."""

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.linked import as_excess, total_surcharge
from twovrp_cli.kernels.lns.routes import is_left_out
from twovrp_cli.kernels.lns.state import BALANCE, FLOOR, LOAD, ROUTE_RULES, Search
from twovrp_cli.kernels.lns.summaries import refresh
from twovrp_cli.kernels.problem import DRIFT_TOLERANCE, NOWHERE, is_reload
from twovrp_cli.kernels.rng import below, uniform
from twovrp_cli.kernels.segments.cost import OVERLOAD, Excess

PRICE_PERIOD = 50  # the steps between two changes of the prices
LOWEST_PRICE = 0.02
LEAST_GAIN = 0.02  # as a share of the usual
LAST_CAP = 20.0  # on lax prices
FLEET_PRICE = 1e15  # of a vehicle too many. No other price gets so high, since no small step would win it back
FORCED_BALANCE = 0.2  # the chance of aiming at another number of stops, though the plan does not have it


@inline
def is_uphill(search: Search, change: float) -> bool:
    """By more than the rounding that a step's updates can gather."""
    return change > DRIFT_TOLERANCE * search.start.cost


@inline
def imbalance(search: Search, count: int, fewest: int) -> int:
    """A plan is balanced when every route has from `fewest` to `fewest + balance` stops."""
    return max(fewest - count, count - fewest - search.problem.balance, 0)


@inline
def _overload(search: Search, vehicle: int, dimension: int, load: float) -> float:
    return max(load - search.problem.capacity[vehicle, dimension], 0.0)


@inline
def excess_rise(search: Search, before: Excess, after: Excess) -> float:
    """The rise of a route's penalties for the rules that its segment shows. The next two are for the other rules."""
    rise = 0.0
    for rule in range(ROUTE_RULES):
        rise += search.rules[rule].price * (after[rule] - before[rule])
    return rise


@inline
def balance_rise(search: Search, before: int, after: int) -> float:
    fewest = search.start.fewest
    return search.rules[BALANCE].price * (imbalance(search, after, fewest) - imbalance(search, before, fewest))


@inline
def fleet_penalty(search: Search, more: int) -> float:
    """If so many vehicles more were driving than this step has left."""
    driving = search.start.driving + more
    for index in range(search.step.changed):
        vehicle = search.changed[index]
        driving += (search.routes[vehicle].count > 0) - (search.saved_routes[vehicle].count > 0)
    before, most = search.start.driving, search.start.most_driving
    return FLEET_PRICE * search.start.scale * (max(driving, most) - max(before, most))


@inline
def load_rise(search: Search, vehicle: int, dimension: int, before: float, after: float) -> float:
    rise = _overload(search, vehicle, dimension, after) - _overload(search, vehicle, dimension, before)
    return search.rules[LOAD + dimension].price * rise


@inline
def overload_penalty(search: Search, vehicle: int, owner: int) -> float:
    """What the vehicle would pay for carrying the owner's load."""
    penalty = 0.0
    for dimension in range(search.load.shape[1]):
        penalty += load_rise(search, vehicle, dimension, 0.0, search.load[owner, dimension])
    return penalty


@inline
def visits_penalty(search: Search, vehicle: int, first: int, last: int) -> float:
    """What these visits add to the vehicle's penalties for load, balance and the fleet, wherever they are put."""
    count = search.routes[vehicle].visits
    penalty = balance_rise(search, count, count + 1 + last - first)
    if search.problem.counts_vehicles and count == 0:
        penalty += fleet_penalty(search, 1) - fleet_penalty(search, 0)
    for dimension in range(search.load.shape[1]):
        demand = search.problem.demand[first, dimension]
        demand += search.problem.demand[last, dimension] if last != first else 0.0
        excess = _overload(search, vehicle, dimension, search.load[vehicle, dimension] + demand)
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


@inline
def _whole_cost(search: Search, vehicle: int) -> float:
    cost = search.routes[vehicle].cost
    return cost + search.timetable.surcharges[vehicle].cost if search.problem.has_links else cost


@routine
def largest_cost(search: Search) -> float:
    largest = 0.0
    for index in range(search.start.active):
        if search.routes[search.active[index]].stale:
            refresh(search, search.active[index])
        largest = max(largest, _whole_cost(search, search.active[index]))
    return largest


@routine
def _change_costs(search: Search, vehicle: int) -> float:
    problem, total = search.problem, 0.0
    for position in range(search.routes[vehicle].count):
        stop = search.stops[vehicle, position] + 0
        if not is_reload(problem, stop):
            total += problem.change_costs[problem.vehicles[vehicle].kind, stop >> 1]
    return total


@routine
def _longest_objective(search: Search) -> float:
    largest = largest_cost(search)
    if search.problem.pays_changes_apart:
        largest = total = 0.0
        for index in range(search.start.active):
            changes = _change_costs(search, search.active[index])
            largest = max(largest, _whole_cost(search, search.active[index]) - changes)
            total += changes
        largest += total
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
        penalties += balance_rise(search, saved.visits, route.visits)
        penalties += search.rules[FLOOR].price * (route.unpacked - saved.unpacked)
        for dimension in range(search.load.shape[1]):
            before, after = search.saved_load[vehicle, dimension], search.load[vehicle, dimension]
            penalties += load_rise(search, vehicle, dimension, before, after)
    if search.problem.counts_vehicles:
        penalties += fleet_penalty(search, 0)
    if search.problem.has_links:
        now, before = total_surcharge(search), search.timetable.accepted[0]
        cost += now.cost - before.cost
        penalties += excess_rise(search, as_excess(before), as_excess(now))
    if search.problem.longest:
        weight = search.start.total_weight
        cost = weight * cost + (1 - weight) * (_longest_objective(search) + search.start.lost - search.start.cost)
    if search.problem.has_optional:
        return cost + search.step.lost, penalties + search.parameters.forfeit * search.step.missed
    return cost, penalties


@routine
def least_rise(search: Search) -> float:
    """Of a step whose ruin is done, if insertions cost nothing and mended all that they or a swap can mend."""
    cost, penalties = step_rise(search)
    for index in range(search.step.changed):
        vehicle = search.changed[index]
        route, excess = search.routes[vehicle], search.excess[vehicle]
        penalties -= overload_penalty(search, vehicle, vehicle) + search.rules[OVERLOAD].price * excess.overload
        penalties -= search.rules[BALANCE].price * imbalance(search, route.visits, search.start.fewest)
    return cost + penalties


@routine
def evaluate_plan(search: Search) -> float:
    """Note the current plan's cost and excess, and return the total of its route costs."""
    start, rules = search.start, search.rules
    for rule in range(len(rules)):
        rules[rule].excess = 0.0
    if search.problem.has_links:
        search.timetable.accepted[0] = total_surcharge(search)
        for rule in range(ROUTE_RULES):
            rules[rule].excess = as_excess(search.timetable.accepted[0])[rule]
    total = 0.0
    for index in range(start.active):
        vehicle = search.active[index]
        route = search.routes[vehicle]
        total += _whole_cost(search, vehicle)
        for rule in range(ROUTE_RULES):
            rules[rule].excess += search.excess[vehicle][rule]
        rules[BALANCE].excess += imbalance(search, route.visits, start.fewest)
        rules[FLOOR].excess += route.unpacked
        for dimension in range(search.load.shape[1]):
            load = search.load[vehicle, dimension]
            rules[LOAD + dimension].excess += _overload(search, vehicle, dimension, load)
    start.cost, start.excess = _longest_objective(search) if search.problem.longest else total, 0.0
    start.excess += max(start.driving - start.most_driving, 0)
    for rule in range(len(rules)):
        start.excess += rules[rule].excess / rules[rule].unit
    if search.problem.has_optional:
        _count_left_out(search)
        start.cost += start.lost
    return total


@inline
def _count_left_out(search: Search) -> None:
    start = search.start
    start.lost, start.missed = 0.0, 0
    for index in range(start.seeds):
        visit = search.seeds[index] + 0
        if search.vehicle_of[visit] == NOWHERE:
            number = search.problem.visits[visit].request
            request = search.problem.requests[number]
            if visit == request.begin and is_left_out(search, number):
                start.lost, start.missed = start.lost + request.prize, start.missed + request.missed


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
    if start.steps % PRICE_PERIOD:
        return
    progress = start.steps / max(parameters.closing * start.length, 1.0)
    # A large plan answers late, so a quick price would overshoot, and melt the plan at each of its lows.
    gain = parameters.price_gain * min(max((parameters.quick_visits / start.seeds) ** 2, LEAST_GAIN), 1.0)
    for index in range(len(search.rules)):
        rule = search.rules[index]
        usual = start.scale / rule.unit
        factor = 1 + gain * (parameters.feasible_share - rule.kept / PRICE_PERIOD)
        if start.best_excess > 0:
            factor = 1.0 if rule.kept else 4.0 if parameters.lax else 2.0
        rule.price = max(rule.price * (max(factor, 1.0) if start.closing else factor), LOWEST_PRICE * usual)
        if parameters.lax and index < ROUTE_RULES and progress < 1:
            # Where rules are tight, a price that keeps them freezes the plan in the first shape that it finds.
            cap = usual * start.first_cap * (LAST_CAP / start.first_cap) ** progress
            rule.price = min(rule.price, cap) if rule.kept else cap
        elif rule.price > parameters.highest_price * usual:
            # If no price has yet led to a feasible plan, letting the rule go for a while sets the plan moving again.
            rule.price = usual if start.best_excess > 0 else parameters.highest_price * usual
        rule.kept, rule.free_price = 0, rule.free_price if start.closing else rule.price


@routine
def shift_balance(search: Search) -> None:
    """More than two routes can be balanced around several counts. Try a neighbouring one."""
    start, visits, vehicles = search.start, len(search.problem.visits), len(search.routes)
    fewest = start.fewest + 2 * below(search.rng, 2) - 1
    has_room = search.problem.skips_visits or visits <= (fewest + search.problem.balance) * vehicles
    if 0 <= fewest * vehicles <= visits and has_room:
        change = 0
        for vehicle in range(vehicles):
            count = search.routes[vehicle].visits
            change += imbalance(search, count, fewest) - imbalance(search, count, start.fewest)
        if change <= 0 or _is_worth_a_try(search, fewest):
            start.fewest = fewest


@inline
def _is_worth_a_try(search: Search, fewest: int) -> bool:
    """Where requests may be left out, a feasible plan might serve more, and any other may have to serve fewer."""
    start = search.start
    if not search.problem.has_optional or (fewest > start.fewest) != (start.excess == 0):
        return False
    return start.best_excess > 0 or uniform(search.rng) < FORCED_BALANCE
