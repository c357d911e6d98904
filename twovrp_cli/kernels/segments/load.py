"""The part of a segment for what is carried.

Only the first dimension has a price, so only it depends on the order of the stops. All goods are aboard at the start,
so a capacity limits a plain sum, which the methods keep for each route and dimension.
"""

from typing import NamedTuple

from twovrp_cli.kernels.jit import inline
from twovrp_cli.kernels.problem import Problem, Van


class Load(NamedTuple):
    delivered: float
    haul: float  # each delivery times the distance that it rides within the segment


@inline
def stop_load(problem: Problem, stop: int, inside: float) -> Load:
    """A stop's own demand is aboard while the vehicle drives through it."""
    demand = problem.demand[stop >> 1, 0]
    return Load(demand, demand * inside)


@inline
def join_load(first: Load, lead: float, second: Load) -> Load:
    """`lead` is the distance from the beginning of the first segment to that of the second."""
    return Load(first.delivered + second.delivered, first.haul + (second.haul + lead * second.delivered))


@inline
def load_cost(van: Van, load: Load) -> float:
    return van.per_load * load.haul


@inline
def overload(problem: Problem, vehicle: int, dimension: int, load: float) -> float:
    return max(load - problem.capacity[vehicle, dimension], 0.0)
