"""What it costs to insert a stop at each position of one route."""

from math import inf

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.routes import is_walked, leg, mark_at, place_before
from twovrp_cli.kernels.lns.state import LATE, MISSING, NOWHERE, Search
from twovrp_cli.kernels.packing import Packer
from twovrp_cli.kernels.problem import OPEN_END, Problem, Records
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
    van, entry = problem.vehicles[vehicle], problem.entry
    # A missing road counts as a long one, with its fine turned into distance.
    distance, cap = (
        problem.distance[van.roads],
        problem.detour + search.rules[MISSING].price / max(van.per_distance, 1e-9),
    )
    door, leaving = way_in(problem, stop), distance[way_out(problem, stop)]
    origin, least, best = place_before(search, vehicle, begin), inf, NOWHERE
    for position in range(begin, min(end + 1, count)):
        roads, destination = distance[origin], entry[stops[position]]
        detour = min(roads[door], cap) + min(leaving[destination], cap) - min(roads[destination], cap)
        best = position if detour < least else best
        least = min(least, detour)
        origin = way_out(problem, stops[position])
    if end == count:
        detour = min(distance[origin, door], cap)
        if van.end != OPEN_END:
            detour += min(leaving[van.end], cap) - (min(distance[origin, van.end], cap) if count else 0.0)
        best = count if detour < least else best
        least = min(least, detour)
    return least, best


@routine
def _scan_walked(
    search: Search, rich: Packer | None, vehicle: int, stop: int, begin: int, end: int, limit: float
) -> tuple[float, int]:
    if rich is None:
        return limit, NOWHERE
    problem, best, price = search.problem, NOWHERE, search.rules[LATE].price
    van, visit = problem.vehicles[vehicle], problem.visits[stop >> 1]
    door, way_on, inside = way_in(problem, stop), way_out(problem, stop), problem.inside[van.kind, stop]
    own_rate = van.per_load * problem.demand[stop >> 1, 0]
    pace = 0.0 if problem.speeds_change else 1.0 / problem.speeds[van.speeds_from, 1]
    walks_on = problem.speeds_change or (problem.windowed and van.per_start > 0)
    for position in range(begin, end + 1):
        mark = search.marks[mark_at(search, vehicle, position)]
        if mark.clock > visit.latest and price * (mark.clock - visit.latest) > abs(limit):
            break
        inward, onward = leg(problem, vehicle, mark.origin, door), leg(problem, vehicle, way_on, mark.destination)
        reach, detour = inward + inside, inward + inside + onward - mark.leg
        # Later stops' loads ride the detour, and this stop's load rides all the way here.
        cost = (van.per_distance + van.per_load * mark.aboard) * detour + own_rate * (mark.driven + reach)
        if max(inward, onward, mark.leg) == problem.detour:
            missing = int(inward == problem.detour) + (onward == problem.detour) - (mark.leg == problem.detour)
            cost += search.rules[MISSING].price * missing
        # A detour seldom saves time, so time is priced only where the distance leaves hope.
        if cost < limit and problem.timed:
            duration = min(problem.duration[van.times, mark.origin, door], problem.delay)
            arrival = _travel(problem, vehicle, mark.clock, duration, pace)
            start = min(max(arrival, visit.earliest), visit.latest)
            cost += van.per_start * start + price * max(arrival - visit.latest, 0.0)
            clock = _travel(problem, vehicle, start, inside, pace) + visit.service
            arrival = _travel(problem, vehicle, clock, road_time(problem, vehicle, way_on, mark.destination), pace)
            if not walks_on:
                cost += _summed_delay(van, mark, search.routes[vehicle].count - position, arrival, price)
            elif cost < limit:
                cost += _walked_delay(search, vehicle, position, arrival, limit - cost)
        best = position if cost < limit else best
        limit = min(limit, cost)
    return limit, best


@inline
def _travel(problem: Problem, vehicle: int, clock: float, duration: float, pace: float) -> float:
    """`pace` is the time a unit of duration takes, or 0 where speeds change."""
    return clock + duration * pace if pace or duration == 0 else arrive(problem, vehicle, clock, duration)


@inline
def _summed_delay(van: Records, mark: Records, stops_left: int, arrival: float, price: float) -> float:
    """What a new time of arrival costs the rest of the route, from its mark alone."""
    later = max(arrival - mark.latest, 0.0) - max(mark.arrival - mark.latest, 0.0)
    longer = min(max(arrival, mark.earliest), mark.latest) - min(max(mark.arrival, mark.earliest), mark.latest)
    return price * later + van.per_time * longer + van.per_start * stops_left * (arrival - mark.arrival)


@routine
def _walked_delay(search: Search, vehicle: int, first: int, arrival: float, limit: float) -> float:
    """The same, stop by stop: changing speeds, and latency with waiting, have no summary."""
    problem, count, price = search.problem, search.routes[vehicle].count, search.rules[LATE].price
    van, cost = problem.vehicles[vehicle], 0.0
    for position in range(first, count):
        stop = search.stops[vehicle, position]
        visit, before = problem.visits[stop >> 1], search.marks[stop >> 1].arrival
        start = min(max(arrival, visit.earliest), visit.latest)
        postponed = start - min(max(before, visit.earliest), visit.latest)
        cost += van.per_start * postponed + price * (max(arrival - visit.latest, 0.0) - max(before - visit.latest, 0.0))
        if postponed == 0 or cost >= limit:
            return cost
        clock = _travel(problem, vehicle, start, problem.inside[van.kind, stop], 0.0) + visit.service
        onward = search.marks[mark_at(search, vehicle, position + 1)]
        arrival = arrive(problem, vehicle, clock, road_time(problem, vehicle, onward.origin, onward.destination))
    return cost + _summed_delay(van, search.marks[mark_at(search, vehicle, count)], 0, arrival, price)
