"""Relieving overloaded routes by swaps. In a full fleet, insertion alone seldom makes all the loads come out even."""

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.moves import replacement
from twovrp_cli.kernels.lns.prices import overload_fine
from twovrp_cli.kernels.lns.routes import visit_at
from twovrp_cli.kernels.lns.splice import Stretch, swap
from twovrp_cli.kernels.lns.state import LOAD, NOWHERE, Search


@routine
def relieve(search: Search) -> None:
    """Make the best swap for each overloaded route that the step has changed, or that such a swap changes."""
    index = 0
    while index < search.tallies[0].opened:
        vehicle = search.opened[index] + 0
        if overload_fine(search, search.load[vehicle], vehicle) > 0:
            _make_best_swap(search, vehicle)
        index += 1


@inline
def _make_best_swap(search: Search, vehicle: int) -> None:
    least, own, partner = 0.0, NOWHERE, NOWHERE
    for position in range(search.routes[vehicle].count):
        visit = visit_at(search, vehicle, position)
        for rank in range(min(search.tuning.swap_partners, search.neighbours.shape[1])):
            other = search.neighbours[visit, rank] + 0
            if search.vehicle_of[other] != vehicle and search.vehicle_of[other] != NOWHERE:
                change = swap_change(search, visit, other, least)
                if change < least:
                    least, own, partner = change, visit, other
    if own != NOWHERE:
        swap(search, _alone(search, own), _alone(search, partner), False)


@inline
def swap_change(search: Search, visit: int, other: int, limit: float) -> float:
    """In distance and fines for load. Only a swap whose fines alone fall below `limit` has its distance added."""
    change = _fine_change(search, visit, other) + _fine_change(search, other, visit)
    if change >= limit:
        return change
    one, two = _alone(search, visit), _alone(search, other)
    return change + replacement(search, one, two, False) + replacement(search, two, one, False)


@inline
def _fine_change(search: Search, leaving: int, entering: int) -> float:
    problem, vehicle, change = search.problem, search.vehicle_of[leaving], 0.0
    for dimension in range(search.load.shape[1]):
        excess = search.load[vehicle, dimension] - problem.capacity[vehicle, dimension]
        after = excess + problem.demand[entering, dimension] - problem.demand[leaving, dimension]
        change += search.rules[LOAD + dimension].price * (max(after, 0.0) - max(excess, 0.0))
    return change


@inline
def _alone(search: Search, visit: int) -> Stretch:
    position = search.position_of[visit] + 0
    return Stretch(search.vehicle_of[visit] + 0, position, position + 1)
