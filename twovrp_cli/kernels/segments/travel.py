"""The part of a segment that is a plain sum over its roads and stops."""

from math import inf
from typing import NamedTuple

from twovrp_cli.kernels.jit import inline
from twovrp_cli.kernels.problem import OPEN_END, Problem, Van


class Travel(NamedTuple):
    distance: float  # a missing road counts as `Problem.detour`
    missing: float  # the roads and directions taken that are not there
    surcharges: float  # what its customers charge for being served by this vehicle


NO_TRAVEL = Travel(0.0, 0.0, 0.0)


@inline
def way_in(problem: Problem, stop: int) -> int:
    return problem.entry[stop] + 0  # the sum is a signed integer, like every other index


@inline
def way_out(problem: Problem, stop: int) -> int:
    return problem.entry[stop ^ 1] + 0


@inline
def road_travel(problem: Problem, van: Van, origin: int, destination: int) -> Travel:
    distance = 0.0 if min(origin, destination) == OPEN_END else problem.distance[van.roads, origin, destination]
    return Travel(min(distance, problem.detour), 1.0 if distance == inf else 0.0, 0.0)


@inline
def road_length(problem: Problem, van: Van, origin: int, destination: int) -> float:
    """A missing road is an excess of its own, and has no length."""
    length = 0.0 if min(origin, destination) == OPEN_END else problem.length[van.lengths, origin, destination]
    return length if length < inf else 0.0


@inline
def stop_travel(problem: Problem, van: Van, stop: int) -> Travel:
    inside, surcharge = problem.inside[van.kind, stop], problem.surcharge[van.kind, stop >> 1]
    return Travel(problem.detour, 1.0, surcharge) if inside == inf else Travel(inside, 0.0, surcharge)


@inline
def join_travel(first: Travel, road: Travel, second: Travel) -> Travel:
    return Travel(
        first.distance + (road.distance + second.distance),
        first.missing + (road.missing + second.missing),
        first.surcharges + second.surcharges,
    )


@inline
def travel_cost(van: Van, travel: Travel) -> float:
    return van.per_distance * travel.distance + travel.surcharges
