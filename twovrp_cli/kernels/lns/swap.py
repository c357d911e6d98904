"""Relief for overloaded routes: one of their stops moves to a route nearby, or trades places with a stop there.

Where vehicles are full, insertion alone seldom evens out all loads.
"""

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.misfits import misfits
from twovrp_cli.kernels.lns.prices import balance_rise, load_rise, overload_penalty, step_rise
from twovrp_cli.kernels.lns.proposals import NOTHING, Stretch, cuts_rise, trade_rise
from twovrp_cli.kernels.lns.routes import visit_at
from twovrp_cli.kernels.lns.splice import trade
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.kernels.problem import NOWHERE


@routine
def relieve_overloads(search: Search) -> None:
    """Make the best swap for each overloaded route that the step has changed, or that such a swap changes."""
    index = 0
    while index < search.step.changed:
        vehicle = search.changed[index] + 0
        if overload_penalty(search, vehicle, vehicle) > 0:
            if _is_hopeless(search):
                return
            _make_best_swap(search, vehicle)
        index += 1


@inline
def _is_hopeless(search: Search) -> bool:
    """Whether the step would be refused even without its overloads."""
    cost, penalties = step_rise(search)
    for index in range(search.step.changed):
        penalties -= overload_penalty(search, search.changed[index], search.changed[index])
    return cost + penalties > search.start.scale


@inline
def _make_best_swap(search: Search, vehicle: int) -> None:
    least, best = 0.0, (NOTHING, NOTHING)
    wanted = search.parameters.swap_partners if search.start.best_excess == 0 else search.neighbours.shape[1]
    for position in range(search.routes[vehicle].count):
        visit, own = visit_at(search, vehicle, position), Stretch(vehicle, position, position + 1, False)
        for rank in range(min(wanted, search.neighbours.shape[1])):
            other = search.neighbours[visit, rank] + 0
            route, at = search.vehicle_of[other] + 0, search.position_of[other] + 0
            if route in (vehicle, NOWHERE):
                continue
            swapped = _load_rise(search, visit, other, 1.0)
            moved = _load_rise(search, visit, other, 0.0) + _balance_rise(search, vehicle, route)
            if min(swapped, moved) >= least:
                continue
            # Before the neighbour, in its place, and after it.
            for place in range(3):
                partner = Stretch(route, at + place // 2, at + (place + 1) // 2, False)
                rise = swap_rise(search, own, partner, swapped if place == 1 else moved, least)
                if rise < least:
                    least, best = rise, (own, partner)
    if least < 0:
        trade(search, best[0], best[1])


@inline
def swap_rise(search: Search, own: Stretch, partner: Stretch, loads: float, limit: float) -> float:
    """Of cost and penalties, given those for `loads` and balance. Exact below `limit`, if no stop is set aside."""
    if loads >= limit:
        return loads
    rise = loads + cuts_rise(search, own, partner) + cuts_rise(search, partner, own)
    if rise >= limit or misfits(search, own, partner) or misfits(search, partner, own):
        return rise
    return loads + trade_rise(search, own, partner, 1.0)


@inline
def _load_rise(search: Search, visit: int, other: int, returned: float) -> float:
    """If the visit goes to the other's route, and the other comes back (1) or stays (0).

    `sums_rise` would do, but its loops over stretches slow the search of a full fleet by a tenth.
    """
    demand, giver, taker, rise = search.problem.demand, search.vehicle_of[visit], search.vehicle_of[other], 0.0
    for dimension in range(search.load.shape[1]):
        moved = demand[visit, dimension] - returned * demand[other, dimension]
        rise += load_rise(
            search, giver, dimension, search.load[giver, dimension], search.load[giver, dimension] - moved
        )
        rise += load_rise(
            search, taker, dimension, search.load[taker, dimension], search.load[taker, dimension] + moved
        )
    return rise


@inline
def _balance_rise(search: Search, giver: int, taker: int) -> float:
    if search.problem.balance == len(search.problem.visits):
        return 0.0
    has, gets = search.routes[giver].visits, search.routes[taker].visits
    return balance_rise(search, has, has - 1) + balance_rise(search, gets, gets + 1)
