"""Taking stops out of routes, putting them in, and undoing a step.

In an additive problem such a change updates its route's cost at once. In any other it leaves the route stale, for
`summaries` to bring up to date when it is next needed.
"""

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.links.timetable import CHANGED, GROWN, outdate_lane
from twovrp_cli.kernels.lns.state import Insertion, Search
from twovrp_cli.kernels.problem import NOWHERE, is_reload, is_split, set_amount
from twovrp_cli.kernels.segments.cost import NO_EXCESS
from twovrp_cli.kernels.segments.travel import (
    NO_TRAVEL,
    join_travel,
    road_travel,
    stop_travel,
    travel_cost,
    way_in,
    way_out,
)


@inline
def new_stamp(search: Search) -> int:
    search.start.stamp += 1
    return search.start.stamp


@inline
def visit_at(search: Search, vehicle: int, position: int) -> int:
    return (search.stops[vehicle, position] + 0) >> 1


@inline
def customer_at(search: Search, vehicle: int, position: int) -> int:
    """The visit there, or the one that follows the reload there."""
    return visit_at(search, vehicle, position + is_reload(search.problem, search.stops[vehicle, position]))


@inline
def place_before(search: Search, vehicle: int, position: int) -> int:
    if position == 0:
        return search.problem.vehicles[vehicle].start
    return way_out(search.problem, search.stops[vehicle, position - 1])


@inline
def place_at(search: Search, vehicle: int, position: int) -> int:
    if position == search.routes[vehicle].count:
        return search.problem.vehicles[vehicle].end
    return way_in(search.problem, search.stops[vehicle, position])


@inline
def put(search: Search, vehicle: int, position: int, stop: int) -> None:
    search.stops[vehicle, position] = stop
    search.vehicle_of[stop >> 1] = vehicle
    search.position_of[stop >> 1] = position


@inline
def is_left_out(search: Search, request: int) -> bool:
    """Whether none of its visits is in a route."""
    placed = 0
    for visit in range(search.problem.requests[request].begin, search.problem.requests[request].end):
        placed += search.vehicle_of[visit] != NOWHERE
    return placed == 0


@inline
def make_absent(search: Search, request: int) -> None:
    if not search.is_taken[request]:
        search.is_taken[request], search.absent[search.step.absent] = True, request
        search.step.absent += 1


@inline
def count_stop(search: Search, vehicle: int, stop: int, sign: int) -> None:
    """Add it to the route's sums, or take it off."""
    if not is_reload(search.problem, stop):
        search.routes[vehicle].visits += sign
        for dimension in range(search.load.shape[1]):
            search.load[vehicle, dimension] += sign * search.problem.demand[stop >> 1, dimension]


@inline
def outdate(search: Search, vehicle: int, before: int, after: int) -> None:
    """Note a change of the route that leaves so many stops before it and after it as they are."""
    _outdate_summaries(search, vehicle, before, after)
    if search.problem.has_links:
        outdate_lane(search.timetable, vehicle, CHANGED)


@inline
def _outdate_summaries(search: Search, vehicle: int, before: int, after: int) -> None:
    if not search.problem.additive:
        # A reload's slot depends on the stop after it, and a setup on the stop before.
        before, after = max(before - search.problem.has_reloads, 0), max(after - search.problem.has_setups, 0)
        route = search.routes[vehicle]
        route.stale, route.prefixes, route.suffixes = True, min(route.prefixes, before), min(route.suffixes, after)


@routine
def begin_change(search: Search, vehicle: int) -> None:
    """Save the route before a step first changes it, and keep a spare vehicle of its kind active."""
    step, route = search.step, search.routes[vehicle]
    if route.changed:
        return
    route.saved_at = step.saved
    search.saved_routes[vehicle], search.saved_excess[vehicle] = route, search.excess[vehicle]
    for dimension in range(search.load.shape[1]):
        search.saved_load[vehicle, dimension] = search.load[vehicle, dimension]
    stops, saved = search.stops[vehicle], search.saved_stops[step.saved :]
    for position in range(route.count):
        saved[position] = stops[position]
        if is_split(search.problem, stops[position] >> 1):
            search.saved_amounts[step.saved + position] = search.problem.demand[stops[position] >> 1, 0]
    step.saved += route.count
    search.changed[step.changed] = vehicle
    step.changed += 1
    # Floors, and the missing roads of an additive problem, are looked at only once the step is good enough without.
    route.changed, route.unpacked = True, 0.0
    if search.problem.additive:
        search.excess[vehicle] = NO_EXCESS
    if route.successor != NOWHERE and not search.routes[route.successor].active:
        search.routes[route.successor].active = True
        search.active[search.start.active] = route.successor
        search.start.active += 1


@routine
def undo(search: Search, stops_too: bool) -> None:
    if stops_too and search.problem.skips_visits:
        # The step may have made visits that the plan did not have.
        for index in range(search.step.changed):
            for position in range(search.routes[search.changed[index]].count):
                search.vehicle_of[visit_at(search, search.changed[index], position)] = NOWHERE
    for index in range(search.step.changed):
        vehicle = search.changed[index]
        search.routes[vehicle], search.excess[vehicle] = search.saved_routes[vehicle], search.saved_excess[vehicle]
        route = search.routes[vehicle]
        outdate(search, vehicle, 0, 0)
        for dimension in range(search.load.shape[1]):
            search.load[vehicle, dimension] = search.saved_load[vehicle, dimension]
        if stops_too:
            saved = search.saved_stops[route.saved_at :]
            for position in range(route.count):
                put(search, vehicle, position, saved[position])
                if is_split(search.problem, saved[position] >> 1):
                    set_amount(search.problem, saved[position] >> 1, search.saved_amounts[route.saved_at + position])


@routine
def is_unchanged(search: Search) -> bool:
    for index in range(search.step.changed):
        vehicle = search.changed[index]
        saved = search.saved_routes[vehicle]
        if saved.count != search.routes[vehicle].count:
            return False
        for position in range(saved.count):
            stop, at = search.stops[vehicle, position], saved.saved_at + position
            if stop != search.saved_stops[at]:
                return False
            if is_split(search.problem, stop >> 1) and search.problem.demand[stop >> 1, 0] != search.saved_amounts[at]:
                return False
    return True


@routine
def remove(search: Search, vehicle: int, begin: int, end: int) -> None:
    """Set aside the stops from `begin` up to `end`. A reload among them stays, unless its trip comes to be empty."""
    begin_change(search, vehicle)
    route, stops = search.routes[vehicle], search.stops[vehicle]
    if search.problem.additive:
        route.cost -= _removal_saving(search, vehicle, begin, end)
    outdate(search, vehicle, begin, route.count - end)
    spared = NOWHERE
    for position in range(begin, end):
        if is_reload(search.problem, stops[position]):
            spared = stops[position] + 0
        else:
            count_stop(search, vehicle, stops[position], -1)
            search.vehicle_of[stops[position] >> 1] = NOWHERE
            make_absent(search, search.problem.visits[stops[position] >> 1].request)
    if spared != NOWHERE:
        stops[begin], begin = spared, begin + 1
    route.count -= end - begin
    for position in range(begin, route.count):
        stops[position] = stops[position + end - begin]
        search.position_of[stops[position] >> 1] = position
    route.stale = route.stale or route.count == 0


@routine
def withdraw(search: Search, request: int) -> None:
    """Set aside all of its visits."""
    for visit in range(search.problem.requests[request].begin, search.problem.requests[request].end):
        if search.vehicle_of[visit] != NOWHERE:
            position = search.position_of[visit] + 0
            remove(search, search.vehicle_of[visit], position, position + 1)


@inline
def _removal_saving(search: Search, vehicle: int, begin: int, end: int) -> float:
    problem, van = search.problem, search.problem.vehicles[vehicle]
    origin, destination = place_before(search, vehicle, begin), place_at(search, vehicle, end)
    place, travel = origin, NO_TRAVEL
    for position in range(begin, end):
        stop = search.stops[vehicle, position]
        road = road_travel(problem, van, place, way_in(problem, stop))
        place, travel = way_out(problem, stop), join_travel(travel, road, stop_travel(problem, van, stop))
    travel = join_travel(travel, road_travel(problem, van, place, destination), NO_TRAVEL)
    return travel_cost(van, travel) - travel_cost(van, road_travel(problem, van, origin, destination))


@inline
def insert(search: Search, vehicle: int, position: int, stop: int, cost: float) -> None:
    begin_change(search, vehicle)
    route, stops, position_of = search.routes[vehicle], search.stops[vehicle], search.position_of
    _outdate_summaries(search, vehicle, position, route.count - position)
    if search.problem.has_links:
        outdate_lane(search.timetable, vehicle, GROWN)
    for later in range(route.count, position, -1):
        moved = stops[later - 1]
        stops[later] = moved
        position_of[moved >> 1] = later
    put(search, vehicle, position, stop)
    count_stop(search, vehicle, stop, 1)
    route.count += 1
    route.cost += cost


@inline
def route_with(search: Search, insertion: Insertion) -> int:
    """Write the stops that the route would have into `Search.spare_stops`, and count them."""
    vehicle, position, stop, second_position, second_stop = insertion
    stops, count = search.spare_stops, 0
    for old in range(search.routes[vehicle].count + 1):
        if old == position:
            stops[count], count = stop, count + 1
        if old == second_position and second_stop != NOWHERE:
            stops[count], count = second_stop, count + 1
        if old < search.routes[vehicle].count:
            stops[count], count = search.stops[vehicle, old], count + 1
    return count
