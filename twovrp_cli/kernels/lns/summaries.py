"""A route's cost and excess, and the segments of its prefixes and suffixes. Each is worked out when it is needed."""

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.day.summaries import day_slot, refresh_day, refresh_day_suffixes
from twovrp_cli.kernels.lns.routes import add_load, is_visit, outdate, visit_at
from twovrp_cli.kernels.lns.state import Search, end_slots
from twovrp_cli.kernels.packing import FITS, pack
from twovrp_cli.kernels.segments.cost import route_cost, route_excess
from twovrp_cli.kernels.segments.segment import Segment, at_end, at_start, join, of_stop
from twovrp_cli.kernels.segments.walk import extend, finish
from twovrp_cli.kernels.workday.cargo import unpacked_trips


@inline
def slot_at(search: Search, vehicle: int, position: int) -> int:
    if search.problem.workday:
        return day_slot(search, vehicle, position)
    return visit_at(search, vehicle, position)


@inline
def prefix_before(search: Search, vehicle: int, position: int) -> Segment:
    return search.prefixes[slot_at(search, vehicle, position)]


@inline
def suffix_from(search: Search, vehicle: int, position: int) -> Segment:
    return search.suffixes[slot_at(search, vehicle, position)]


@routine
def refresh(search: Search, vehicle: int) -> None:
    """Bring the route's cost, excess and prefixes up to date."""
    if search.problem.workday:
        refresh_day(search, vehicle)
        return
    problem, route, van = search.problem, search.routes[vehicle], search.problem.vehicles[vehicle]
    prefix, first = at_start(van), 0
    if not problem.additive and route.prefixes:
        first = route.prefixes - 1
        prefix = prefix_before(search, vehicle, first)
    for position in range(first, route.count):
        stop = search.stops[vehicle, position]
        if not problem.additive:
            search.prefixes[stop >> 1] = prefix
        prefix = extend(problem, van, prefix, stop)
    whole = finish(problem, van, prefix) if route.count else prefix
    route.cost, route.stale = route_cost(problem, van, whole), False
    search.excess[vehicle] = route_excess(van, whole)
    if not problem.additive:
        # The route's end stands after its stops as one more visit, which spares the scans a branch.
        end = end_slots(problem) + vehicle
        search.stops[vehicle, route.count], search.prefixes[end], search.suffixes[end] = 2 * end, prefix, at_end(van)
        search.wholes[vehicle], route.prefixes = whole, route.count


@inline
def summarise(search: Search, vehicle: int) -> None:
    """Bring all of the route's segments up to date."""
    route = search.routes[vehicle]
    if route.stale:
        refresh(search, vehicle)
    if search.problem.workday:
        if route.suffixes < route.count:
            refresh_day_suffixes(search, vehicle)
    elif not search.problem.additive and route.suffixes < route.count:
        _refresh_suffixes(search, vehicle)


@routine
def _refresh_suffixes(search: Search, vehicle: int) -> None:
    problem, route, van = search.problem, search.routes[vehicle], search.problem.vehicles[vehicle]
    suffix = suffix_from(search, vehicle, route.count - route.suffixes)
    for position in range(route.count - route.suffixes - 1, -1, -1):
        stop = search.stops[vehicle, position]
        suffix = search.suffixes[stop >> 1] = join(problem, van, of_stop(problem, van, stop), suffix)
    route.suffixes = route.count


@routine
def recount(search: Search, vehicle: int) -> None:
    """Work out the route's load and cost afresh, which also clears the rounding that updates gather."""
    for dimension in range(search.load.shape[1]):
        search.load[vehicle, dimension] = 0.0
    for position in range(search.routes[vehicle].count):
        if is_visit(search, search.stops[vehicle, position]):
            add_load(search, vehicle, visit_at(search, vehicle, position), 1.0)
    if not search.problem.workday or search.routes[vehicle].stale:
        refresh(search, vehicle)


@inline
def fits_floor(search: Search, vehicle: int, count: int) -> bool:
    """Whether the items of the vehicle's first `count` stops find room."""
    return pack(search.problem, search.packer, vehicle, search.stops[vehicle][:count]) == FITS


@routine
def check_route(search: Search, vehicle: int) -> None:
    """Recount the route, and ask the packer."""
    route, area = search.routes[vehicle], search.load.shape[1] - 1
    recount(search, vehicle)
    route.unpacked = 0.0
    if search.problem.has_floors:
        if search.problem.workday:
            trips = unpacked_trips(
                search.problem, search.packer, vehicle, search.stops[vehicle][: route.count], route.count
            )
        else:
            trips = int(not fits_floor(search, vehicle, route.count))
        # A fuller floor counts for more, which shows the search the way out.
        route.unpacked = trips * (0.5 + min(search.load[vehicle, area] / search.problem.day.hold[vehicle, area], 1.0))


@routine
def check_all_routes(search: Search) -> None:
    for index in range(search.start.active):
        outdate(search, search.active[index], 0, 0)
        check_route(search, search.active[index])
