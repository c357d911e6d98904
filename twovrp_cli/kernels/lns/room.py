"""How much of a split order a route has room for."""

from math import floor, inf

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.state import LOAD, Search
from twovrp_cli.kernels.lns.summaries import slot_at, summarise
from twovrp_cli.kernels.problem import set_amount
from twovrp_cli.kernels.segments.cost import OVERLOAD

NEW_TRIP = -1  # in place of a position


@inline
def _spare(search: Search, vehicle: int, position: int, dimension: int) -> float:
    """For a delivery before this position."""
    hold = search.problem.hold[vehicle, dimension]
    if not search.problem.has_cargo:
        return hold - search.load[vehicle, dimension]
    if position == NEW_TRIP:
        return hold
    slot = slot_at(search, vehicle, position)
    return hold - search.prefix_cargo[slot, dimension].peak - search.suffix_cargo[slot, dimension].handed_on


@routine
def room_at(search: Search, vehicle: int, position: int, visit: int) -> float:
    """As an amount of the visit's order."""
    problem, room = search.problem, search.problem.orders[visit, 0]
    if problem.has_cargo:
        summarise(search, vehicle)
    for dimension in range(search.load.shape[1]):
        if problem.orders[visit, dimension] > 0:
            share = problem.orders[visit, 0] / problem.orders[visit, dimension]
            room = min(room, share * _spare(search, vehicle, position, dimension))
    return max(floor(room * problem.fineness[visit]) / problem.fineness[visit], 0.0)


@routine
def heaping_penalty(search: Search, visit: int, amount: float) -> float:
    """If a visit that is in a route brings so much more."""
    problem, vehicle, penalty = search.problem, search.vehicle_of[visit] + 0, 0.0
    if problem.has_cargo:
        summarise(search, vehicle)
    for dimension in range(search.load.shape[1]):
        price = search.rules[LOAD + dimension].price if problem.capacity[vehicle, dimension] < inf else 0.0
        price += search.rules[OVERLOAD].price * problem.load_weight[dimension] if problem.has_cargo else 0.0
        load = amount * problem.orders[visit, dimension] / problem.orders[visit, 0]
        penalty += price * max(load - max(_spare(search, vehicle, search.position_of[visit] + 0, dimension), 0.0), 0.0)
    return penalty


@inline
def take_part(search: Search, vehicle: int, visit: int) -> float:
    """Give the visit what the route has room for, on a trip that the step has drawn or on a new one.

    Returns what the rest may cost. It is infinite if that part would be nothing, or everything.
    """
    route, draw, missing = search.routes[vehicle], 2 * search.step.reach, search.choice.missing
    may_add_trip = route.count - route.visits < search.problem.vehicles[vehicle].most_reloads
    amount = room_at(search, vehicle, NEW_TRIP if may_add_trip and draw >= 1 else int(draw % 1 * route.count), visit)
    if not 0 < amount < missing:
        return inf
    set_amount(search.problem, visit, amount)
    return search.choice.rest_price * (missing - amount)
