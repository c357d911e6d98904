"""What it costs to insert a stop at each position of one route."""

from math import inf

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.routes import clock_before, is_walked, leg, mark_at, place_at, place_before
from twovrp_cli.kernels.lns.state import LATE, NOWHERE, Search
from twovrp_cli.kernels.packing import Packer
from twovrp_cli.kernels.walk import arrive, road_time, way_in, way_out


@inline
def scan(search: Search, vehicle: int, stop: int, begin: int, end: int, limit: float) -> tuple[float, int]:
    """The least cost among the positions from `begin` to `end`, both included, and its position, if below `limit`."""
    if is_walked(search):
        return _scan_walked(search, search.rich, vehicle, stop, begin, end, limit)
    detour, position = _least_detour(search, vehicle, stop, begin, end)
    van = search.problem.vehicles[vehicle]
    cost = van.per_distance * (detour + search.problem.inside[van.kind, stop])
    return (cost, position) if cost < limit else (limit, NOWHERE)


@inline
def _least_detour(search: Search, vehicle: int, stop: int, begin: int, end: int) -> tuple[float, int]:
    """The hottest loop of the search. It has no branch to mispredict."""
    problem, stops, count = search.problem, search.stops[vehicle], search.routes[vehicle].count
    distance, entry, cap = problem.distance[problem.vehicles[vehicle].roads], problem.entry, problem.detour
    door, leaving = way_in(problem, stop), distance[way_out(problem, stop)]
    origin, least, best = place_before(search, vehicle, begin), inf, NOWHERE
    for position in range(begin, min(end + 1, count)):
        roads, destination = distance[origin], entry[stops[position]]
        detour = min(roads[door], cap) + min(leaving[destination], cap) - min(roads[destination], cap)
        best = position if detour < least else best
        least = min(least, detour)
        origin = way_out(problem, stops[position])
    if end == count:
        detour = min(distance[origin, door], cap) + _beyond(search, vehicle, stop, origin, problem.vehicles[vehicle].end)
        best = count if detour < least else best
        least = min(least, detour)
    return least, best


@inline
def _beyond(search: Search, vehicle: int, stop: int, origin: int, destination: int) -> float:
    """The leg from the stop onwards, less the leg that it replaces. An idle vehicle drives none."""
    replaced = leg(search.problem, vehicle, origin, destination) if search.routes[vehicle].count else 0.0
    return leg(search.problem, vehicle, way_out(search.problem, stop), destination) - replaced


@routine
def _scan_walked(
    search: Search, rich: Packer | None, vehicle: int, stop: int, begin: int, end: int, limit: float
) -> tuple[float, int]:
    if rich is None:
        return limit, NOWHERE
    problem, best = search.problem, NOWHERE
    van = problem.vehicles[vehicle]
    for position in range(begin, end + 1):
        origin = place_before(search, vehicle, position)
        reach = leg(problem, vehicle, origin, way_in(problem, stop)) + problem.inside[van.kind, stop]
        detour = reach + _beyond(search, vehicle, stop, origin, place_at(search, vehicle, position))
        cost = van.per_distance * detour
        # A detour seldom saves on load or time, so those are priced only where the distance leaves hope.
        if cost < limit and problem.weighed:
            cost += _load_cost(search, vehicle, stop, position, reach, detour)
        if cost < limit and problem.timed:
            cost += _time_cost(search, vehicle, stop, position, origin, limit - cost)
        if cost < limit:
            limit, best = cost, position
    return limit, best


@inline
def _load_cost(search: Search, vehicle: int, stop: int, position: int, reach: float, detour: float) -> float:
    """Later stops' loads ride the detour, and this stop's load rides all the way here."""
    driven = search.marks[search.stops[vehicle, position - 1] >> 1].driven if position else 0.0
    later = search.marks[mark_at(search, vehicle, position)].aboard
    own = search.problem.demand[stop >> 1, 0]
    return search.problem.vehicles[vehicle].per_load * (later * detour + own * (driven + reach))


@inline
def _time_cost(search: Search, vehicle: int, stop: int, position: int, origin: int, limit: float) -> float:
    problem = search.problem
    van, visit = problem.vehicles[vehicle], problem.visits[stop >> 1]
    duration = road_time(problem, vehicle, origin, way_in(problem, stop))
    arrival = arrive(problem, vehicle, clock_before(search, vehicle, position), duration)
    start = min(max(arrival, visit.earliest), visit.latest)
    cost = van.per_start * start + search.rules[LATE].price * max(arrival - visit.latest, 0.0)
    if cost >= limit:
        return cost
    arrival = _arrival_after(search, vehicle, stop, start, position)
    if problem.speeds_change or (problem.windowed and van.per_start):
        return cost + _walked_delay(search, vehicle, position, arrival, limit - cost)
    return cost + _summed_delay(search, vehicle, position, arrival)


@inline
def _arrival_after(search: Search, vehicle: int, stop: int, start: float, position: int) -> float:
    """When the vehicle reaches `position`, if it comes from starting `stop` at `start`."""
    problem = search.problem
    inside = problem.inside[problem.vehicles[vehicle].kind, stop]
    clock = (arrive(problem, vehicle, start, inside) if inside else start) + problem.visits[stop >> 1].service
    duration = road_time(problem, vehicle, way_out(problem, stop), place_at(search, vehicle, position))
    return arrive(problem, vehicle, clock, duration)


@inline
def _summed_delay(search: Search, vehicle: int, position: int, arrival: float) -> float:
    """What a new arrival time at `position` costs the rest of the route, from its mark alone."""
    van, mark = search.problem.vehicles[vehicle], search.marks[mark_at(search, vehicle, position)]
    later = max(arrival - mark.latest, 0.0) - max(mark.arrival - mark.latest, 0.0)
    longer = min(max(arrival, mark.earliest), mark.latest) - min(max(mark.arrival, mark.earliest), mark.latest)
    postponed = (search.routes[vehicle].count - position) * (arrival - mark.arrival)
    return search.rules[LATE].price * later + van.per_time * longer + van.per_start * postponed


@routine
def _walked_delay(search: Search, vehicle: int, first: int, arrival: float, limit: float) -> float:
    """The same, stop by stop: changing speeds, and latency with waiting, have no summary."""
    problem, count = search.problem, search.routes[vehicle].count
    cost = 0.0
    for position in range(first, count):
        stop = search.stops[vehicle, position]
        visit, before = problem.visits[stop >> 1], search.marks[stop >> 1].arrival
        start = min(max(arrival, visit.earliest), visit.latest)
        postponed = start - min(max(before, visit.earliest), visit.latest)
        later = max(arrival - visit.latest, 0.0) - max(before - visit.latest, 0.0)
        cost += problem.vehicles[vehicle].per_start * postponed + search.rules[LATE].price * later
        if postponed == 0 or cost >= limit:
            return cost
        arrival = _arrival_after(search, vehicle, stop, start, position + 1)
    return cost + _summed_delay(search, vehicle, count, arrival)
