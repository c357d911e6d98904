"""Handing whole routes to other vehicles, in a fleet of several kinds."""

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.prices import overload_fine
from twovrp_cli.kernels.lns.routes import refresh
from twovrp_cli.kernels.lns.splice import Stretch, swap
from twovrp_cli.kernels.lns.state import LATE, NOWHERE, Search
from twovrp_cli.kernels.rng import below
from twovrp_cli.kernels.walk import route_cost


@routine
def refit(search: Search) -> None:
    """Give each changed route to the idle vehicle that drives it cheapest, or trade it for another changed one."""
    tally, vehicles = search.tallies[0], search.problem.vehicles
    for index in range(tally.opened):
        one, best, greatest = search.opened[index] + 0, NOWHERE, 1e-6 * tally.scale
        now = _value(search, one)
        for slot in range(tally.in_play if search.routes[one].count else 0):
            other = search.in_play[slot]
            route = search.routes[other]
            if vehicles[other].kind != vehicles[one].kind and (route.count == 0 or route.opened):
                gain = now + _value(search, other) - _least_value(search, one, other) - _least_value(search, other, one)
                if gain > greatest:
                    gain -= _driving(search, one, other) + _driving(search, other, one)
                if gain > greatest:
                    best, greatest = other, gain
        if best != NOWHERE:
            _trade(search, one, best)


@routine
def gamble(search: Search) -> None:
    """Give a ruined route to any idle vehicle: a larger one may then pay by taking on more, which no insertion sees."""
    tally = search.tallies[0]
    one, first = search.opened[below(search.rng, tally.opened)], below(search.rng, tally.in_play)
    for slot in range(tally.in_play):
        other = search.in_play[(first + slot) % tally.in_play]
        if search.routes[other].count == 0:
            _trade(search, one, first_idle(search, other))
            return


@routine
def first_idle(search: Search, like: int) -> int:
    """The first idle vehicle of this one's kind. Taking any would bring ever more of them into play."""
    for slot in range(search.tallies[0].in_play):
        vehicle = search.in_play[slot] + 0
        alike = search.problem.vehicles[vehicle].kind == search.problem.vehicles[like].kind
        if alike and search.routes[vehicle].count == 0:
            return vehicle
    return like


@inline
def _trade(search: Search, one: int, other: int) -> None:
    if one != other:
        swap(search, Stretch(one, 0, search.routes[one].count), Stretch(other, 0, search.routes[other].count), False)


@routine
def _value(search: Search, vehicle: int) -> float:
    route = search.routes[vehicle]
    if route.stale:
        refresh(search, vehicle)
    return route.cost + search.rules[LATE].price * route.late + overload_fine(search, search.load[vehicle], vehicle)


@inline
def _least_value(search: Search, owner: int, driver: int) -> float:
    if search.routes[owner].count == 0:
        return 0.0
    return search.problem.vehicles[driver].fixed + overload_fine(search, search.load[owner], driver)


@inline
def _driving(search: Search, owner: int, driver: int) -> float:
    count = search.routes[owner].count
    cost = route_cost(search.problem, driver, search.stops[owner][:count])
    return cost - search.problem.vehicles[driver].fixed if count else 0.0
