"""Swaps of two stops that relieve overloaded routes. In a full fleet, insertion seldom evens out all loads."""

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.prices import load_rise, overload_penalty
from twovrp_cli.kernels.lns.proposals import Stretch, cuts_rise, misfits, trade_rise
from twovrp_cli.kernels.lns.routes import visit_at
from twovrp_cli.kernels.lns.splice import trade
from twovrp_cli.kernels.lns.state import NOWHERE, Search


@routine
def relieve_overloads(search: Search) -> None:
    """Make the best swap for each overloaded route that the step has changed, or that such a swap changes."""
    index = 0
    while index < search.step.changed:
        vehicle = search.changed[index] + 0
        if overload_penalty(search, vehicle, vehicle) > 0:
            _make_best_swap(search, vehicle)
        index += 1


@inline
def _make_best_swap(search: Search, vehicle: int) -> None:
    least, own, partner = 0.0, NOWHERE, NOWHERE
    for position in range(search.routes[vehicle].count):
        visit = visit_at(search, vehicle, position)
        for rank in range(min(search.parameters.swap_partners, search.neighbours.shape[1])):
            other = search.neighbours[visit, rank] + 0
            if search.vehicle_of[other] != vehicle and search.vehicle_of[other] != NOWHERE:
                rise = swap_rise(search, visit, other, least)
                if rise < least:
                    least, own, partner = rise, visit, other
    if own != NOWHERE:
        trade(search, alone(search, own), alone(search, partner))


@inline
def swap_rise(search: Search, visit: int, other: int, limit: float) -> float:
    """Of the cost and the penalties. It is exact if it is below `limit` and no stop is set aside."""
    loads = _load_rise(search, visit, other) + _load_rise(search, other, visit)
    if loads >= limit:
        return loads
    one, two = alone(search, visit), alone(search, other)
    rise = loads + cuts_rise(search, one, two) + cuts_rise(search, two, one)
    if rise >= limit or misfits(search, one, two) or misfits(search, two, one):
        return rise
    return loads + trade_rise(search, one, two, 1.0)


@inline
def _load_rise(search: Search, leaving: int, entering: int) -> float:
    demand, vehicle, rise = search.problem.demand, search.vehicle_of[leaving], 0.0
    for dimension in range(search.load.shape[1]):
        load = search.load[vehicle, dimension]
        new_load = load + demand[entering, dimension] - demand[leaving, dimension]
        rise += load_rise(search, vehicle, dimension, load, new_load)
    return rise


@inline
def alone(search: Search, visit: int) -> Stretch:
    position = search.position_of[visit] + 0
    return Stretch(search.vehicle_of[visit] + 0, position, position + 1, False)
