"""Handing whole routes to other vehicles, in a fleet of several kinds."""

from math import inf

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.misfits import misfits
from twovrp_cli.kernels.lns.prices import excess_rise, load_rise, overload_penalty
from twovrp_cli.kernels.lns.proposals import trade_rise, whole_route
from twovrp_cli.kernels.lns.splice import trade
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.kernels.lns.summaries import refresh
from twovrp_cli.kernels.problem import NOWHERE
from twovrp_cli.kernels.segments.cost import NO_EXCESS


@routine
def reassign(search: Search) -> None:
    """Give each changed route to the idle vehicle that drives it cheapest, or trade it for another changed one."""
    vehicles, spares = search.problem.vehicles, search.start.spares
    for index in range(search.step.changed):
        # A gain that is only rounding would hand routes to and fro.
        one, best, least = search.changed[index] + 0, NOWHERE, -1e-6 * search.start.scale
        if search.routes[one].count == 0:
            continue
        for slot in range(spares + search.step.changed):
            other = (search.spares[slot] if slot < spares else search.changed[slot - spares]) + 0
            route = search.routes[other]
            if vehicles[other].kind != vehicles[one].kind and (route.count == 0 or route.changed):
                rise = reassignment_rise(search, one, other, least)
                if rise < least:
                    best, least = other, rise
        if best != NOWHERE:
            trade(search, whole_route(search, one), whole_route(search, best))


@routine
def upgrade_rise(search: Search, vehicle: int, visit: int) -> float:
    """What the visit adds to the penalties for load, if the route may go to a larger spare vehicle. An estimate."""
    vans, route = search.problem.vehicles, search.routes[vehicle]
    if route.stale:
        refresh(search, vehicle)
    distance = (route.cost - vans[vehicle].fixed) / max(vans[vehicle].per_distance, 1e-300)
    before, after = overload_penalty(search, vehicle, vehicle), inf
    for slot in range(search.start.spares):
        spare = search.spares[slot] + 0
        rise = (
            vans[spare].fixed - vans[vehicle].fixed + distance * (vans[spare].per_distance - vans[vehicle].per_distance)
        )
        if 0 < rise < after:
            now = later = rise
            for dimension in range(search.load.shape[1]):
                load = search.load[vehicle, dimension]
                now += load_rise(search, spare, dimension, 0.0, load)
                later += load_rise(search, spare, dimension, 0.0, load + search.problem.demand[visit, dimension])
            before, after = min(before, now), min(after, later)
    return after - before


@inline
def reassignment_rise(search: Search, one: int, other: int, limit: float) -> float:
    """Of the cost and the penalties, if the two vehicles trade routes. It is exact if it is below `limit`."""
    loads = overload_penalty(search, one, other) + overload_penalty(search, other, one)
    loads -= overload_penalty(search, one, one) + overload_penalty(search, other, other)
    bound = loads + _least_rise(search, one, other) + _least_rise(search, other, one)
    if bound >= limit:
        return bound
    first, second = whole_route(search, one), whole_route(search, other)
    rise = loads + trade_rise(search, first, second, 1.0)
    # The step is over, so a stop that was set aside would not be put back.
    return inf if rise < limit and (misfits(search, first, second) or misfits(search, second, first)) else rise


@inline
def _least_rise(search: Search, vehicle: int, owner: int) -> float:
    """If the vehicle drove the owner's route for nothing but its fixed cost."""
    if search.routes[vehicle].stale:
        refresh(search, vehicle)
    fixed = search.problem.vehicles[vehicle].fixed if search.routes[owner].count else 0.0
    return fixed - search.routes[vehicle].cost + excess_rise(search, search.excess[vehicle], NO_EXCESS)
