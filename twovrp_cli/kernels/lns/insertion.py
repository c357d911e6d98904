"""What it costs to insert a stop at each position of one route."""

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.routes import clock_before, mark_at, place_at, place_before
from twovrp_cli.kernels.lns.state import LATE, NOWHERE, Search
from twovrp_cli.kernels.packing import Packer
from twovrp_cli.kernels.problem import OPEN_END
from twovrp_cli.kernels.rng import uniform
from twovrp_cli.kernels.walk import arrive, road_time, way_in, way_out


@routine
def scan(search: Search, vehicle: int, stop: int, begin: int, end: int, limit: float) -> tuple[float, int]:
    """The least cost below `limit` among the positions from `begin` to `end`, both included, and its position."""
    problem, stops, count = search.problem, search.stops[vehicle], search.routes[vehicle].count
    van, entry, cap = problem.vehicles[vehicle], problem.entry, problem.detour
    distance, inside = problem.distance[van.roads], problem.inside[van.kind, stop]
    door, leaving = way_in(problem, stop), distance[way_out(problem, stop)]
    origin, best = place_before(search, vehicle, begin), NOWHERE
    for position in range(begin, end + 1):
        reach = detour = min(distance[origin, door], cap) + inside
        if position < count:
            detour += min(leaving[entry[stops[position]]], cap) - min(distance[origin, entry[stops[position]]], cap)
        elif van.end != OPEN_END:
            detour += min(leaving[van.end], cap) - (min(distance[origin, van.end], cap) if count else 0.0)
        cost = van.per_distance * detour
        if cost < limit:
            # A detour seldom saves on load or time, so those are priced only where the distance leaves hope.
            cost += _further_cost(search, search.rich, vehicle, stop, position, origin, (reach, detour), limit - cost)
            if cost < limit and uniform(search.rng) >= search.tallies[0].blink:
                limit, best = cost, position
        if position < count:
            origin = way_out(problem, stops[position])
    return limit, best


@inline
def _further_cost(
    search: Search,
    rich: Packer | None,
    vehicle: int,
    stop: int,
    position: int,
    origin: int,
    distances: tuple[float, float],
    limit: float,
) -> float:
    if rich is None:
        return 0.0
    cost = _load_cost(search, vehicle, stop, position, distances[0], distances[1]) if search.problem.weighed else 0.0
    if search.problem.timed and cost < limit:
        cost += _time_cost(search, vehicle, stop, position, origin, limit - cost)
    return cost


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
