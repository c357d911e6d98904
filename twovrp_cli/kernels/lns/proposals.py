"""What a move would change: each fills a gap in a route with one or two stretches of the current routes."""

from math import inf
from typing import NamedTuple

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.completion import completion_rise
from twovrp_cli.kernels.lns.prices import balance_rise, excess_rise, load_rise
from twovrp_cli.kernels.lns.routes import customers_of, is_visit, place_at, place_before, visit_at
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.kernels.lns.summaries import prefix_before, refresh, summarise
from twovrp_cli.kernels.problem import Problem, Van
from twovrp_cli.kernels.segments.cost import route_cost, route_excess
from twovrp_cli.kernels.segments.segment import Segment, at_place, join
from twovrp_cli.kernels.segments.travel import road_travel
from twovrp_cli.kernels.segments.walk import extend
from twovrp_cli.kernels.workday.legs import tidy_reloads
from twovrp_cli.kernels.workday.route import follow


class Stretch(NamedTuple):
    """The stops of a route from `begin` up to `end`; there may be none."""

    vehicle: int
    begin: int
    end: int
    backwards: bool  # in its new place


NOTHING = Stretch(0, 0, 0, False)


@inline
def forwards(stretch: Stretch) -> Stretch:
    return Stretch(stretch.vehicle, stretch.begin, stretch.end, False)


@inline
def whole_route(search: Search, vehicle: int) -> Stretch:
    return Stretch(vehicle, 0, search.routes[vehicle].count, False)


@inline
def facing(problem: Problem, van: Van, stop: int) -> int:
    """The stop, turned round if it faces a way that is forbidden."""
    if not problem.visits[stop >> 1].two_way:
        return stop & ~1
    return stop ^ 1 if problem.inside[van.kind, stop] == inf else stop


@inline
def cuts_cost(search: Search, gap: Stretch, first: Stretch, second: Stretch) -> float:
    """The cost of just the roads that would link the stretches into the gap. It sorts out most moves at once."""
    van = search.problem.vehicles[gap.vehicle]
    to_first, place = _approach(search, van, place_before(search, gap.vehicle, gap.begin), first)
    to_second, place = _approach(search, van, place, second)
    onward = road_travel(search.problem, van, place, place_at(search, gap.vehicle, gap.end)).distance
    return van.per_distance * (to_first + to_second + onward)


@inline
def _approach(search: Search, van: Van, origin: int, stretch: Stretch) -> tuple[float, int]:
    """The length of the road to the stretch, and the place where the stretch is left."""
    if stretch.begin == stretch.end:
        return 0.0, origin
    near, far = place_at(search, stretch.vehicle, stretch.begin), place_before(search, stretch.vehicle, stretch.end)
    if stretch.backwards:
        near, far = far, near
    return road_travel(search.problem, van, origin, near).distance, far


@routine
def cuts_rise(search: Search, gap: Stretch, filling: Stretch) -> float:
    return cuts_cost(search, gap, filling, NOTHING) - cuts_cost(search, gap, forwards(gap), NOTHING)


@routine
def route_rise(search: Search, gap: Stretch, first: Stretch, second: Stretch, weight: float, limit: float) -> float:
    """The exact rise of the route's cost and `weight` times its penalties for `Excess`, if that is below `limit`."""
    problem, vehicle, van = search.problem, gap.vehicle, search.problem.vehicles[gap.vehicle]
    if problem.workday:
        return _day_rise(search, gap, first, second, weight)
    if not problem.additive:
        summarise(search, vehicle)
        prefix = _append(search, van, _append(search, van, prefix_before(search, vehicle, gap.begin), first), second)
        return completion_rise(search, vehicle, prefix, gap.end, weight, limit)
    # Such routes keep no segments, since all that lies outside the gap costs what it did.
    prefix = at_place(place_before(search, vehicle, gap.begin), gap.begin)
    suffix = at_place(place_at(search, vehicle, gap.end), search.routes[vehicle].count - gap.end)
    new = join(problem, van, _append(search, van, _append(search, van, prefix, first), second), suffix)
    if prefix.stops + suffix.stops == 0 and not (problem.roads_missing or search.routes[vehicle].stale):
        return route_cost(problem, van, new) - search.routes[vehicle].cost
    old = join(problem, van, _append(search, van, prefix, forwards(gap)), suffix)
    penalties = excess_rise(search, route_excess(van, old), route_excess(van, new))
    return route_cost(problem, van, new) - route_cost(problem, van, old) + weight * penalties


@inline
def _day_rise(search: Search, gap: Stretch, first: Stretch, second: Stretch, weight: float) -> float:
    problem, vehicle, trial, count = search.problem, gap.vehicle, search.day.trial, 0
    if search.routes[vehicle].stale:
        refresh(search, vehicle)
    tail = Stretch(vehicle, gap.end, search.routes[vehicle].count, False)
    for stretch in (Stretch(vehicle, 0, gap.begin, False), first, second, tail):
        for step in range(stretch.end - stretch.begin):
            stop = _stop_of(search, stretch, step)
            trial[count] = facing(problem, problem.vehicles[vehicle], stop) if is_visit(search, stop) else stop
            count += 1
    cost, excess = follow(
        problem, search.day.scratch, vehicle, trial[: tidy_reloads(problem, vehicle, trial[:count])[0]]
    )
    return cost - search.routes[vehicle].cost + weight * excess_rise(search, search.excess[vehicle], excess)


@inline
def _stop_of(search: Search, stretch: Stretch, step: int) -> int:
    """So many steps into the stretch, in its new direction."""
    position = stretch.end - 1 - step if stretch.backwards else stretch.begin + step
    return (search.stops[stretch.vehicle, position] + 0) ^ int(stretch.backwards)


@routine
def _append(search: Search, van: Van, prefix: Segment, stretch: Stretch) -> Segment:
    for step in range(stretch.end - stretch.begin):
        prefix = extend(search.problem, van, prefix, facing(search.problem, van, _stop_of(search, stretch, step)))
    return prefix


@inline
def trade_rise(search: Search, one: Stretch, other: Stretch, weight: float) -> float:
    """The same for both routes, if the two stretches trade places."""
    return route_rise(search, one, other, NOTHING, weight, inf) + route_rise(search, other, one, NOTHING, weight, inf)


@routine
def cargo_rise(search: Search, gap: Stretch, filling: Stretch) -> float:
    """The rise of the route's penalties for load and balance."""
    count = customers_of(search, search.routes[gap.vehicle])
    rise = balance_rise(search, count, count + _customers(search, filling) - _customers(search, gap))
    for dimension in range(search.load.shape[1]):
        load = search.load[gap.vehicle, dimension]
        new_load = load + _demand(search, filling, dimension) - _demand(search, gap, dimension)
        rise += load_rise(search, gap.vehicle, dimension, load, new_load)
    return rise


@inline
def _customers(search: Search, stretch: Stretch) -> int:
    count = stretch.end - stretch.begin
    if search.problem.workday:
        for position in range(stretch.begin, stretch.end):
            count -= not is_visit(search, search.stops[stretch.vehicle, position])
    return count


@inline
def _demand(search: Search, stretch: Stretch, dimension: int) -> float:
    total = 0.0
    for position in range(stretch.begin, stretch.end):
        if is_visit(search, search.stops[stretch.vehicle, position]):
            total += search.problem.demand[visit_at(search, stretch.vehicle, position), dimension]
    return total


@routine
def misfits(search: Search, gap: Stretch, filling: Stretch) -> int:
    """The stops that the route would set aside, as it may not make them or has their customer already."""
    problem, kind, count = search.problem, search.problem.vehicles[gap.vehicle].kind, 0
    for position in range(filling.begin, filling.end):
        visit = visit_at(search, filling.vehicle, position)
        if problem.workday:
            if not is_visit(search, 2 * visit):
                continue
            count += changes_day(search, visit, gap.vehicle) or _breaks_shipment(search, visit, filling)
        count += min(problem.inside[kind, 2 * visit], problem.inside[kind, 2 * visit + 1]) == inf
        for copy in range(problem.visits[visit].first, problem.visits[visit].first + problem.visits[visit].copies):
            count += search.vehicle_of[copy] == gap.vehicle and not gap.begin <= search.position_of[copy] < gap.end
    return count


@inline
def changes_day(search: Search, visit: int, vehicle: int) -> bool:
    """Whether it would go to another day with this vehicle, which it cannot do by itself."""
    day = search.problem.day
    is_bound = day.orders[search.problem.visits[visit].request].bound_to_days > 0
    return is_bound and day.duties[search.vehicle_of[visit]].day != day.duties[vehicle].day


@inline
def _breaks_shipment(search: Search, visit: int, stretch: Stretch) -> bool:
    request = search.problem.visits[visit].request
    if not search.problem.day.orders[request].is_shipment:
        return False
    partner = 2 * search.problem.requests[request].begin + 1 - visit
    return stretch.backwards or not stretch.begin <= search.position_of[partner] < stretch.end
