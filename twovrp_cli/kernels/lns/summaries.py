"""A route's cost and excess, and the summaries of its prefixes and suffixes. Each is worked out when it is needed."""

from twovrp_cli.kernels.arrays import Indices
from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.links.timetable import CHANGED, outdate_lane
from twovrp_cli.kernels.lns.routes import count_stop, outdate, place_before, put, visit_at
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.kernels.packing import FITS, pack
from twovrp_cli.kernels.problem import is_reload, may_reload
from twovrp_cli.kernels.segments.cargo import NO_CARGO, cargo_after, cargo_before, cargo_dimensions, route_overload
from twovrp_cli.kernels.segments.cost import route_price, segment_times
from twovrp_cli.kernels.segments.segment import at_end, at_start, extend, join, precede, with_timing
from twovrp_cli.kernels.segments.timing import held_until
from twovrp_cli.kernels.walk.route import walk


@inline
def slot_at(search: Search, vehicle: int, position: int) -> int:
    visits = len(search.problem.visits)
    if position == search.routes[vehicle].count:
        return visits + vehicle
    if is_reload(search.problem, search.stops[vehicle, position]):
        return visits + len(search.routes) + visit_at(search, vehicle, position + 1)
    return visit_at(search, vehicle, position)


@inline
def spend(search: Search, effort: int) -> None:
    search.schedule.state.effort += effort


@inline
def carry(search: Search, vehicle: int, slot: int, stop: int, next_slot: int) -> None:
    """From the cargo of one prefix to that of the next."""
    if search.problem.has_cargo:
        spend(search, 4)
        for dimension in range(cargo_dimensions(search.problem)):
            cargo = cargo_after(search.problem, vehicle, dimension, search.prefix_cargo[slot, dimension], stop)
            search.prefix_cargo[next_slot, dimension] = cargo


@inline
def overload_of(search: Search, vehicle: int, prefix_slot: int, suffix_slot: int) -> float:
    total = 0.0
    if search.problem.has_cargo:
        for dimension in range(cargo_dimensions(search.problem)):
            prefix, suffix = search.prefix_cargo[prefix_slot, dimension], search.suffix_cargo[suffix_slot, dimension]
            total += route_overload(search.problem, vehicle, dimension, prefix, suffix)
    return total


@routine
def refresh(search: Search, vehicle: int) -> None:
    """Bring the route's cost, excess and prefixes up to date."""
    problem, route, van = search.problem, search.routes[vehicle], search.problem.vehicles[vehicle]
    if problem.has_reloads and route.count > route.visits:
        _tidy_reloads(search, vehicle)
    first = max(route.prefixes - 1, 0)
    prefix, slot = at_start(problem, van), slot_at(search, vehicle, first)
    if not problem.additive and first:
        prefix = search.prefixes[slot]
    elif problem.has_cargo:
        for dimension in range(cargo_dimensions(search.problem)):
            search.prefix_cargo[slot, dimension] = NO_CARGO
    for position in range(first, route.count):
        stop, next_slot = search.stops[vehicle, position], slot_at(search, vehicle, position + 1)
        if not problem.additive:
            search.prefixes[slot] = prefix
        carry(search, vehicle, slot, stop, next_slot)
        prefix, slot = extend(problem, van, prefix, stop), next_slot
    whole = join(problem, van, prefix, at_end(van))
    if not problem.additive:
        search.prefixes[slot], search.suffixes[slot], search.wholes[vehicle] = prefix, at_end(van), whole
        route.prefixes = route.count
    times = segment_times(problem, van, whole)
    if problem.has_walks and whole.walks:
        times = walk(problem, search.schedule, van, search.stops[vehicle][: route.count])
        _hold_prefixes(search, vehicle, first)
    route.cost, search.excess[vehicle] = route_price(
        problem, van, whole, times, overload_of(search, vehicle, slot, slot)
    )
    route.stale = False


@inline
def _hold_prefixes(search: Search, vehicle: int, first: int) -> None:
    """Those that walk end no sooner than the walk has just shown, which makes for much closer estimates."""
    for position in range(first, search.routes[vehicle].count + 1):
        slot = slot_at(search, vehicle, position)
        prefix = search.prefixes[slot]
        if prefix.walks:
            search.prefixes[slot] = with_timing(prefix, held_until(prefix.timing, search.schedule.clocks[position]))


@inline
def _tidy_reloads(search: Search, vehicle: int) -> None:
    """Drop those that are not allowed, or that stand between no two visits."""
    problem, route, kept, visits = search.problem, search.routes[vehicle], 0, 0
    for position in range(route.count):
        stop = search.stops[vehicle, position] + 0
        if is_reload(problem, stop):
            is_between = 0 < visits < route.visits and not is_reload(problem, search.stops[vehicle, kept - 1])
            is_allowed = may_reload(problem, vehicle, stop) and kept - visits < problem.vehicles[vehicle].most_reloads
            if not (is_between and is_allowed):
                outdate(search, vehicle, kept, route.count - position - 1)
                continue
        else:
            visits += 1
        if kept < position:
            put(search, vehicle, kept, stop)
        kept += 1
    route.count = kept


@inline
def summarise(search: Search, vehicle: int) -> None:
    """Bring all of the route's summaries up to date."""
    route = search.routes[vehicle]
    if route.stale:
        refresh(search, vehicle)
    if not search.problem.additive and route.suffixes < route.count:
        _refresh_suffixes(search, vehicle)


@routine
def _refresh_suffixes(search: Search, vehicle: int) -> None:
    problem, route, van = search.problem, search.routes[vehicle], search.problem.vehicles[vehicle]
    last_slot = slot_at(search, vehicle, route.count - route.suffixes)
    suffix = search.suffixes[last_slot]
    for position in range(route.count - route.suffixes - 1, -1, -1):
        stop, slot = search.stops[vehicle, position], slot_at(search, vehicle, position)
        suffix = search.suffixes[slot] = precede(problem, van, place_before(search, vehicle, position), stop, suffix)
        if problem.has_cargo:
            for dimension in range(cargo_dimensions(search.problem)):
                cargo = cargo_before(problem, vehicle, dimension, stop, search.suffix_cargo[last_slot, dimension])
                search.suffix_cargo[slot, dimension] = cargo
        last_slot = slot
    route.suffixes = route.count


@routine
def recount(search: Search, vehicle: int) -> None:
    """Work out the route's sums and cost afresh, which also clears the rounding that updates gather."""
    route = search.routes[vehicle]
    route.visits = 0
    for dimension in range(search.load.shape[1]):
        search.load[vehicle, dimension] = 0.0
    for position in range(route.count):
        count_stop(search, vehicle, search.stops[vehicle, position], 1)
    if search.problem.additive or route.stale:
        refresh(search, vehicle)


@routine
def unpacked_trips(search: Search, vehicle: int, stops: Indices, longest: int) -> int:
    """How many trips find no room on the floor, among those of at most `longest` stops."""
    count = first = 0
    for position in range(len(stops) + 1):
        if position == len(stops) or is_reload(search.problem, stops[position]):
            trip, first = stops[first:position], position + 1
            if len(trip) <= longest:
                spend(search, 8 * len(trip) ** 2)
                count += pack(search.problem, search.packer, vehicle, trip) != FITS
    return count


@routine
def check_route(search: Search, vehicle: int) -> None:
    """Recount the route, and ask the packer."""
    route, area = search.routes[vehicle], search.load.shape[1] - 1
    recount(search, vehicle)
    if search.problem.has_links:
        outdate_lane(search.timetable, vehicle, CHANGED)  # so that its times are those that the routes alone give
    if search.problem.has_floors:
        trips = unpacked_trips(search, vehicle, search.stops[vehicle][: route.count], route.count)
        # A fuller floor counts for more, which shows the search the way out.
        route.unpacked = trips * (0.5 + min(search.load[vehicle, area] / search.problem.hold[vehicle, area], 1.0))


@routine
def check_all_routes(search: Search) -> None:
    for index in range(search.start.active):
        outdate(search, search.active[index], 0, 0)
        check_route(search, search.active[index])
