"""The part of a segment for the cost of carrying the load, and for how far and how long it is driven.

Only the first dimension of the load has a price.
"""

from typing import NamedTuple

from twovrp_cli.kernels.jit import inline
from twovrp_cli.kernels.problem import Problem


class Meter(NamedTuple):
    """It runs only if the distance that vehicles pay for does not show how near they are to their limits."""

    length: float  # for `max_distance`
    driving: float  # for `max_travel_time`


class Haul(NamedTuple):
    """The *open* trip is the one that goes on in the next segment: the last of a prefix, or the first of a suffix."""

    delivered: float  # on the open trip
    collected: float
    shipped: float  # taken aboard, less what is dropped
    closed: float  # the distance of its other trips
    work: float  # each of these amounts times the distance that it rides within the segment
    meter: Meter


NO_METER = Meter(0.0, 0.0)
NO_HAUL = Haul(0.0, 0.0, 0.0, 0.0, 0.0, NO_METER)


@inline
def with_meter(haul: Haul, meter: Meter) -> Haul:
    return Haul(haul.delivered, haul.collected, haul.shipped, haul.closed, haul.work, meter)


@inline
def join_meter(first: Meter, road: Meter, second: Meter) -> Meter:
    return Meter(first.length + (road.length + second.length), first.driving + (road.driving + second.driving))


@inline
def stop_haul(problem: Problem, visit: int, inside: float) -> Haul:
    """The vehicle drives through a stop before it unloads and loads."""
    demand = problem.demand[visit, 0]
    return Haul(demand, problem.pickup[visit, 0], problem.shipped[visit, 0], 0.0, demand * inside, NO_METER)


@inline
def join_haul(first: Haul, first_distance: float, road: float, second: Haul, second_distance: float) -> Haul:
    across = (
        second.delivered * (first_distance - first.closed + road)
        + first.collected * (road + second_distance - second.closed)
        + first.shipped * (road + second_distance)
    )
    return Haul(
        first.delivered + second.delivered,
        first.collected + second.collected,
        first.shipped + second.shipped,
        first.closed + second.closed,
        first.work + (second.work + across),
        first.meter,
    )


@inline
def haul_past_reload(haul: Haul, distance: float) -> Haul:
    """Only shipments stay aboard."""
    return Haul(0.0, 0.0, haul.shipped, distance, haul.work, haul.meter)
