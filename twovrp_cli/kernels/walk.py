"""What a route costs, under every variant at once: a walk that takes one stop at a time.

A walk never fails. It counts the missing roads that it takes, and where it is late it notes by how much and turns
its clock back to the deadline, so that one late stop does not make all later ones late.
"""

from math import inf
from typing import NamedTuple

from twovrp_cli.kernels.jit import inline, kernel, routine
from twovrp_cli.kernels.problem import OPEN_END, Indices, Problem


class Walk(NamedTuple):
    place: int
    clock: float
    driven: float
    cost: float
    late: float
    missing: int  # roads and directions taken that are not there


@inline
def way_in(problem: Problem, stop: int) -> int:
    return problem.entry[stop] + 0  # the sum is a signed integer, like every other index


@inline
def way_out(problem: Problem, stop: int) -> int:
    return way_in(problem, stop ^ 1)


@inline
def road(problem: Problem, vehicle: int, origin: int, destination: int) -> float:
    if destination == OPEN_END:
        return 0.0
    return problem.distance[problem.vehicles[vehicle].roads, origin, destination]


@inline
def road_time(problem: Problem, vehicle: int, origin: int, destination: int) -> float:
    """The duration at speed 1."""
    if destination == OPEN_END:
        return 0.0
    return min(problem.duration[problem.vehicles[vehicle].times, origin, destination], problem.delay)


@inline
def arrive(problem: Problem, vehicle: int, clock: float, duration: float) -> float:
    """When a leg that starts at `clock` ends, with the speed changing in mid-leg."""
    last = problem.vehicles[vehicle].speeds_to - 1
    for period in range(problem.vehicles[vehicle].speeds_from, last):
        until, speed = problem.speeds[period, 0], problem.speeds[period, 1]
        if clock < until:
            if duration <= (until - clock) * speed:
                return clock + duration / speed
            duration -= (until - clock) * speed
            clock = until
    return clock + duration / problem.speeds[last, 1]


@inline
def set_out(problem: Problem, vehicle: int) -> Walk:
    van = problem.vehicles[vehicle]
    return Walk(van.start, van.shift_start, 0.0, van.fixed, 0.0, 0)


@inline
def serve(problem: Problem, vehicle: int, walk: Walk, stop: int) -> Walk:
    """Drive to the stop and through it. Its demand is charged for all the distance that it has been carried."""
    van, visit = problem.vehicles[vehicle], problem.visits[stop >> 1]
    leg, inside = road(problem, vehicle, walk.place, way_in(problem, stop)), problem.inside[van.kind, stop]
    missing = walk.missing + (leg == inf) + (inside == inf)
    if inside == inf:
        inside = problem.detour
    distance = min(leg, problem.detour) + inside
    driven = walk.driven + distance
    cost = walk.cost + van.per_distance * distance + problem.penalty[van.kind, stop >> 1]
    cost += van.per_load * problem.demand[stop >> 1, 0] * driven
    clock, late = walk.clock, walk.late
    if problem.timed:
        clock = arrive(problem, vehicle, clock, road_time(problem, vehicle, walk.place, way_in(problem, stop)))
        late += max(clock - visit.latest, 0.0)
        start = min(max(clock, visit.earliest), visit.latest)
        cost += van.per_start * start
        clock = (arrive(problem, vehicle, start, inside) if inside else start) + visit.service
    return Walk(way_out(problem, stop), clock, driven, cost, late, missing)


@inline
def go_home(problem: Problem, vehicle: int, walk: Walk) -> Walk:
    """Finish the walk. Only now is its time charged."""
    van = problem.vehicles[vehicle]
    leg = road(problem, vehicle, walk.place, van.end)
    distance = min(leg, problem.detour)
    cost = walk.cost + van.per_distance * distance
    clock, late = walk.clock, walk.late
    if problem.timed:
        clock = arrive(problem, vehicle, clock, road_time(problem, vehicle, walk.place, van.end))
        late += max(clock - van.shift_end, 0.0)
        clock = min(clock, van.shift_end)
        cost += van.per_time * (clock - van.shift_start)
    return Walk(van.end, clock, walk.driven + distance, cost, late, walk.missing + (leg == inf))


@routine
def route_cost(problem: Problem, vehicle: int, stops: Indices) -> float:
    """Infinite if the route is late or takes a missing road. Loads and floors are the caller's to check."""
    if len(stops) == 0:
        return 0.0
    walk = set_out(problem, vehicle)
    for stop in stops:
        walk = serve(problem, vehicle, walk, stop)
    walk = go_home(problem, vehicle, walk)
    return inf if walk.late > 0 or walk.missing else walk.cost


@kernel
def price_route(problem: Problem, vehicle: int, stops: Indices) -> float:
    return route_cost(problem, vehicle, stops)
