"""Broken rules: how much a plan breaks them, what that costs, and how the prices adapt."""

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.routes import is_longest, refresh
from twovrp_cli.kernels.lns.state import BALANCE, FLOOR, LATE, LOAD, MISSING, Search
from twovrp_cli.kernels.problem import COST_TOLERANCE, Records
from twovrp_cli.kernels.rng import below
from twovrp_cli.model.metrics import Floats

PERIOD = 50  # steps between two changes of the prices
KEPT_SHARE = 0.45  # of the steps, for each rule
# A price stays within these multiples of the size of a move, for each unit of its rule.
CHEAPEST, DEAREST = 0.02, 1e9


@inline
def is_uphill(search: Search, change: float) -> bool:
    """By more than the rounding that a step's updates can gather."""
    return change > 1e3 * COST_TOLERANCE * search.tallies[0].cost


@inline
def imbalance(search: Search, count: int, fewest: int) -> int:
    """A plan is balanced when every route has from `fewest` to `fewest + balance` stops."""
    return max(fewest - count, count - fewest - search.problem.balance, 0)


@inline
def surcharge(search: Search, vehicle: int, visit: int) -> float:
    """What one more visit adds to the vehicle's fines for load and balance."""
    problem, count, fewest = search.problem, search.routes[vehicle].count, search.tallies[0].fewest
    fine = search.rules[BALANCE].price * (int(count >= fewest + problem.balance) - int(count < fewest))
    for dimension in range(search.load.shape[1]):
        demand = problem.demand[visit, dimension]
        excess = search.load[vehicle, dimension] + demand - problem.capacity[vehicle, dimension]
        fine += search.rules[LOAD + dimension].price * min(max(excess, 0.0), demand)
    return fine


@inline
def _fines(search: Search, vehicle: int, route: Records, load: Floats) -> float:
    rules = search.rules
    fine = rules[BALANCE].price * imbalance(search, route.count, search.tallies[0].fewest)
    fine += rules[LATE].price * route.late + rules[MISSING].price * route.missing + rules[FLOOR].price * route.unpacked
    return fine + overload_fine(search, load[vehicle], vehicle)


@inline
def overload_fine(search: Search, load: Floats, vehicle: int) -> float:
    fine = 0.0
    for dimension in range(len(load)):
        excess = load[dimension] - search.problem.capacity[vehicle, dimension]
        fine += search.rules[LOAD + dimension].price * max(excess, 0.0)
    return fine


@routine
def largest_cost(search: Search) -> float:
    largest = 0.0
    for index in range(search.tallies[0].in_play):
        if search.routes[search.in_play[index]].stale:
            refresh(search, search.in_play[index])
        largest = max(largest, search.routes[search.in_play[index]].cost)
    return largest


@routine
def rises(search: Search) -> tuple[float, float]:
    """By how much this step has raised the cost, and the fines."""
    costs = fines = 0.0
    for index in range(search.tallies[0].opened):
        vehicle = search.opened[index]
        route, saved = search.routes[vehicle], search.saved_routes[vehicle]
        if route.stale:
            refresh(search, vehicle)
        costs += route.cost - saved.cost
        fines += _fines(search, vehicle, route, search.load) - _fines(search, vehicle, saved, search.saved_load)
    if is_longest(search):
        weight = search.tuning.total_weight
        costs = weight * costs + (1 - weight) * (largest_cost(search) - search.tallies[0].cost)
    return costs, fines


@routine
def take_stock(search: Search) -> tuple[float, float]:
    """Note the current plan's cost and broken rules. Returns the units broken, and the total of the route costs."""
    tally, rules = search.tallies[0], search.rules
    for rule in range(len(rules)):
        rules[rule].broken = 0.0
    total = largest = 0.0
    for index in range(tally.in_play):
        vehicle = search.in_play[index]
        route = search.routes[vehicle]
        total, largest = total + route.cost, max(largest, route.cost)
        rules[BALANCE].broken += imbalance(search, route.count, tally.fewest)
        rules[LATE].broken += route.late
        rules[MISSING].broken += route.missing
        rules[FLOOR].broken += route.unpacked
        for dimension in range(search.load.shape[1]):
            excess = search.load[vehicle, dimension] - search.problem.capacity[vehicle, dimension]
            rules[LOAD + dimension].broken += max(excess, 0.0)
    tally.cost = largest if search.problem.longest else total
    tally.broken = 0.0
    for rule in range(len(rules)):
        tally.broken += rules[rule].broken / rules[rule].unit
    return tally.broken, total


@routine
def adapt_prices(search: Search) -> None:
    """Raise the price of a rule that is broken too often, and lower that of one that is not."""
    tally, rules = search.tallies[0], search.rules
    for index in range(len(rules)):
        rules[index].kept += rules[index].broken == 0
    if tally.steps % PERIOD:
        return
    for index in range(len(rules)):
        rule = rules[index]
        factor, usual = 1 + search.tuning.price_gain * (KEPT_SHARE - rule.kept / PERIOD), tally.scale / rule.unit
        if tally.best_broken > 0:
            factor = 2.0 if rule.kept == 0 else 1.0
        rule.price = max(rule.price * (max(factor, 1.0) if tally.closing else factor), CHEAPEST * usual)
        if rule.price > DEAREST * usual:
            # If no price has yet led to a feasible plan, letting the rule go for a while sets the plan moving again.
            rule.price = usual if tally.best_broken > 0 else DEAREST * usual
        rule.kept = 0


@routine
def shift_balance(search: Search) -> None:
    """More than two routes can be balanced around several counts. Try a neighbouring one."""
    tally, visits, vehicles = search.tallies[0], len(search.problem.visits), len(search.routes)
    fewest = tally.fewest + 2 * below(search.rng, 2) - 1
    if 0 <= fewest * vehicles <= visits <= (fewest + search.problem.balance) * vehicles:
        change = 0
        for vehicle in range(vehicles):
            count = search.routes[vehicle].count
            change += imbalance(search, count, fewest) - imbalance(search, count, tally.fewest)
        if change <= 0:
            tally.fewest = fewest
