"""A route's segments and cargo. A release or a delivery reaches back to the start of its trip, so all are made anew."""

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.routes import put, visit_at
from twovrp_cli.kernels.lns.state import Search, end_slots
from twovrp_cli.kernels.segments.segment import at_end, join
from twovrp_cli.kernels.workday.legs import is_reload, of_position, on_duty, tidy_reloads, trip_release
from twovrp_cli.kernels.workday.route import appraise


@inline
def day_slot(search: Search, vehicle: int, position: int) -> int:
    if position == search.routes[vehicle].count:
        return end_slots(search.problem) + vehicle
    if is_reload(search.problem, search.stops[vehicle, position]):
        return len(search.problem.visits) + visit_at(search, vehicle, position + 1)
    return visit_at(search, vehicle, position)


@routine
def refresh_day(search: Search, vehicle: int) -> None:
    problem, route, van = search.problem, search.routes[vehicle], search.problem.vehicles[vehicle]
    if len(problem.day.places):
        route.count, route.reloads = tidy_reloads(problem, vehicle, search.stops[vehicle][: route.count])
        for position in range(route.count):
            put(search, vehicle, position, search.stops[vehicle, position])
    stops = search.stops[vehicle][: route.count]
    prefix = on_duty(problem, vehicle, trip_release(problem, stops, 0))
    for position in range(route.count):
        search.prefixes[day_slot(search, vehicle, position)] = prefix
        prefix = join(problem, van, prefix, of_position(problem, vehicle, stops, position))
    end = day_slot(search, vehicle, route.count)
    search.prefixes[end], search.suffixes[end] = prefix, at_end(van)
    search.wholes[vehicle] = whole = join(problem, van, prefix, at_end(van))
    route.cost, search.excess[vehicle] = appraise(problem, search.day.scratch, vehicle, stops, whole)
    route.stale, route.suffixes = False, 0
    if problem.day.has_cargo:
        _keep_cargo(search, vehicle)


@inline
def _keep_cargo(search: Search, vehicle: int) -> None:
    legs, count = search.day.scratch.legs, search.routes[vehicle].count
    for dimension in range(legs.shape[1]):
        peak = 0.0
        for position in range(count, -1, -1):
            ends_trip = position == count or is_reload(search.problem, search.stops[vehicle, position])
            leg = legs[position, dimension]
            leg.peak_after = peak = leg.aboard if ends_trip else max(peak, leg.aboard)
            search.day.cargo[day_slot(search, vehicle, position), dimension] = leg


@routine
def refresh_day_suffixes(search: Search, vehicle: int) -> None:
    problem, route, van = search.problem, search.routes[vehicle], search.problem.vehicles[vehicle]
    stops, suffix = search.stops[vehicle][: route.count], at_end(van)
    for position in range(route.count - 1, -1, -1):
        suffix = join(problem, van, of_position(problem, vehicle, stops, position), suffix)
        search.suffixes[day_slot(search, vehicle, position)] = suffix
    route.suffixes = route.count
