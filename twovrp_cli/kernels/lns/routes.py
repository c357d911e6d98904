"""Changing routes, pricing them, and undoing a step.

Where costs are sums of legs, a change updates its route's cost at once. Where they depend on the clock or the load,
it leaves the route stale, to be walked when next needed.
"""

from math import inf

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.state import NOWHERE, Search
from twovrp_cli.kernels.packing import FITS, Packer, pack
from twovrp_cli.kernels.problem import Indices, Problem
from twovrp_cli.kernels.walk import Walk, arrive, go_home, road, road_time, serve, set_out, way_in, way_out


@inline
def _is_given(rich: Packer | None) -> bool:
    return rich is not None


@inline
def is_walked(search: Search) -> bool:
    return _is_given(search.rich) and (search.problem.timed or search.problem.weighed)


@inline
def is_longest(search: Search) -> bool:
    return _is_given(search.rich) and search.problem.longest


@inline
def fits_floor(search: Search, rich: Packer | None, vehicle: int, count: int) -> bool:
    """Whether the items of the vehicle's first `count` stops find room."""
    if rich is None:
        return True
    return pack(search.problem, rich, vehicle, search.stops[vehicle][:count]) == FITS


@inline
def new_stamp(search: Search) -> int:
    search.tallies[0].stamp += 1
    return search.tallies[0].stamp


@inline
def leg(problem: Problem, vehicle: int, origin: int, destination: int) -> float:
    return min(road(problem, vehicle, origin, destination), problem.detour)


@inline
def visit_at(search: Search, vehicle: int, position: int) -> int:
    return (search.stops[vehicle, position] + 0) >> 1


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
def mark_at(search: Search, vehicle: int, position: int) -> int:
    if position == search.routes[vehicle].count:
        return len(search.problem.visits) + vehicle
    return visit_at(search, vehicle, position)


@inline
def put(search: Search, vehicle: int, position: int, stop: int) -> None:
    search.stops[vehicle, position] = stop
    search.vehicle_of[stop >> 1] = vehicle
    search.position_of[stop >> 1] = position


@inline
def set_aside(search: Search, visit: int) -> None:
    tally = search.tallies[0]
    search.vehicle_of[visit] = NOWHERE
    search.waiting[tally.waiting] = visit
    tally.waiting += 1


@inline
def add_load(search: Search, vehicle: int, visit: int, sign: float) -> None:
    for dimension in range(search.load.shape[1]):
        search.load[vehicle, dimension] += sign * search.problem.demand[visit, dimension]


@routine
def open_route(search: Search, vehicle: int) -> None:
    """Save the route before a step first changes it, and keep a spare vehicle of its kind in play."""
    tally, route = search.tallies[0], search.routes[vehicle]
    if route.opened:
        return
    route.first = tally.saved
    search.saved_routes[vehicle] = route
    for dimension in range(search.load.shape[1]):
        search.saved_load[vehicle, dimension] = search.load[vehicle, dimension]
    stops, saved = search.stops[vehicle], search.saved_stops[tally.saved :]
    for position in range(route.count):
        saved[position] = stops[position]
    tally.saved += route.count
    search.opened[tally.opened] = vehicle
    tally.opened += 1
    # Roads and floors are looked at only once the step is good enough without them.
    route.opened, route.missing, route.unpacked = True, 0, 0.0
    if route.successor != NOWHERE and not search.routes[route.successor].in_play:
        search.routes[route.successor].in_play = True
        search.in_play[tally.in_play] = route.successor
        tally.in_play += 1


@routine
def undo(search: Search, stops_too: bool) -> None:
    for index in range(search.tallies[0].opened):
        vehicle = search.opened[index]
        search.routes[vehicle] = search.saved_routes[vehicle]
        route = search.routes[vehicle]
        route.stale = is_walked(search)
        for dimension in range(search.load.shape[1]):
            search.load[vehicle, dimension] = search.saved_load[vehicle, dimension]
        saved = search.saved_stops[route.first :]
        for position in range(route.count if stops_too else 0):
            put(search, vehicle, position, saved[position])


@routine
def is_unchanged(search: Search) -> bool:
    for index in range(search.tallies[0].opened):
        vehicle = search.opened[index]
        saved = search.saved_routes[vehicle]
        if saved.count != search.routes[vehicle].count:
            return False
        for position in range(saved.count):
            if search.stops[vehicle, position] != search.saved_stops[saved.first + position]:
                return False
    return True


@routine
def remove(search: Search, vehicle: int, begin: int, end: int) -> None:
    """Set aside the stops from `begin` up to `end`."""
    open_route(search, vehicle)
    problem, route, stops = search.problem, search.routes[vehicle], search.stops[vehicle]
    van = problem.vehicles[vehicle]
    origin, destination = place_before(search, vehicle, begin), place_at(search, vehicle, end)
    place, saving = origin, -leg(problem, vehicle, origin, destination)
    for position in range(begin, end):
        stop = stops[position]
        saving += leg(problem, vehicle, place, way_in(problem, stop)) + problem.inside[van.kind, stop]
        place = way_out(problem, stop)
        route.cost -= problem.penalty[van.kind, stop >> 1]
        add_load(search, vehicle, stop >> 1, -1.0)
        set_aside(search, stop >> 1)
    route.cost -= van.per_distance * (saving + leg(problem, vehicle, place, destination))
    route.count -= end - begin
    for position in range(begin, route.count):
        stops[position] = stops[position + end - begin]
        search.position_of[stops[position] >> 1] = position
    route.stale = route.stale or route.count == 0 or is_walked(search)


@inline
def insert(search: Search, vehicle: int, position: int, stop: int, cost: float) -> None:
    open_route(search, vehicle)
    route, stops, position_of = search.routes[vehicle], search.stops[vehicle], search.position_of
    for later in range(route.count, position, -1):
        moved = stops[later - 1]
        stops[later] = moved
        position_of[moved >> 1] = later
    put(search, vehicle, position, stop)
    add_load(search, vehicle, stop >> 1, 1.0)
    route.count += 1
    route.cost += cost
    route.stale = is_walked(search)


@routine
def refresh(search: Search, vehicle: int) -> None:
    """Walk the route, for its exact cost, load and marks."""
    problem, route = search.problem, search.routes[vehicle]
    for dimension in range(search.load.shape[1]):
        search.load[vehicle, dimension] = 0.0
    walk = set_out(problem, vehicle)
    for position in range(route.count):
        stop = search.stops[vehicle, position]
        if is_walked(search):
            _mark_leg(search, vehicle, stop >> 1, walk, way_in(problem, stop))
        walk = serve(problem, vehicle, walk, stop)
        add_load(search, vehicle, stop >> 1, 1.0)
    if is_walked(search):
        _mark_leg(search, vehicle, len(problem.visits) + vehicle, walk, problem.vehicles[vehicle].end)
    walk = go_home(problem, vehicle, walk)
    route.cost, route.late, route.missing = (walk.cost, walk.late, walk.missing) if route.count else (0.0, 0.0, 0)
    route.stale = False
    if is_walked(search):
        _mark_backwards(search, vehicle)


@inline
def _mark_leg(search: Search, vehicle: int, index: int, walk: Walk, destination: int) -> None:
    problem, mark = search.problem, search.marks[index]
    mark.origin, mark.destination, mark.clock, mark.driven = walk.place, destination, walk.clock, walk.driven
    mark.leg, mark.arrival = 0.0, walk.clock
    if search.routes[vehicle].count:
        mark.leg = leg(problem, vehicle, walk.place, destination)
        mark.arrival = arrive(problem, vehicle, walk.clock, road_time(problem, vehicle, walk.place, destination))


@inline
def _mark_backwards(search: Search, vehicle: int) -> None:
    problem, van = search.problem, search.problem.vehicles[vehicle]
    later = search.marks[len(problem.visits) + vehicle]
    later.aboard, later.earliest, later.latest = 0.0, -inf, van.shift_end
    for position in range(search.routes[vehicle].count - 1, -1, -1):
        index = visit_at(search, vehicle, position)
        visit, mark = problem.visits[index], search.marks[index]
        until_next = later.arrival - min(max(mark.arrival, visit.earliest), visit.latest)
        mark.earliest = min(max(later.earliest - until_next, visit.earliest), visit.latest)
        mark.latest = min(max(later.latest - until_next, visit.earliest), visit.latest)
        mark.aboard = later.aboard + problem.demand[index, 0]
        later = mark


@routine
def price_exactly(search: Search, vehicle: int) -> None:
    """Clear the rounding that updates gather, count the missing roads, and ask the packer."""
    route, area = search.routes[vehicle], search.load.shape[1] - 1
    refresh(search, vehicle)
    route.unpacked = 0.0
    if not fits_floor(search, search.rich, vehicle, route.count):
        # A fuller floor counts for more, which shows the search the way out.
        route.unpacked = 0.5 + min(search.load[vehicle, area] / search.problem.capacity[vehicle, area], 1.0)


@routine
def refresh_all(search: Search) -> None:
    for index in range(search.tallies[0].in_play):
        price_exactly(search, search.in_play[index])


@routine
def copy_plan(search: Search, stops: Indices, counts: Indices) -> None:
    """Route after route, in the order of `in_play`."""
    first = 0
    for index in range(search.tallies[0].in_play):
        vehicle = search.in_play[index]
        counts[index] = search.routes[vehicle].count
        for position in range(counts[index]):
            stops[first + position] = search.stops[vehicle, position]
        first += counts[index]


@routine
def restore_plan(search: Search, stops: Indices, counts: Indices) -> None:
    """Vehicles that have come into play since the copy have a count of 0 in it."""
    first = 0
    for index in range(search.tallies[0].in_play):
        vehicle = search.in_play[index]
        for position in range(counts[index]):
            put(search, vehicle, position, stops[first + position])
        search.routes[vehicle].count = counts[index]
        first += counts[index]
    refresh_all(search)
