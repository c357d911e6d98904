"""What a vehicle pays for a segment, and by how much a whole route breaks each of the rules that its segment shows."""

from typing import NamedTuple

from twovrp_cli.kernels.jit import inline
from twovrp_cli.kernels.problem import Problem, Van
from twovrp_cli.kernels.segments.load import load_cost
from twovrp_cli.kernels.segments.segment import Segment
from twovrp_cli.kernels.segments.timing import latency_cost
from twovrp_cli.kernels.segments.travel import travel_cost


class Excess(NamedTuple):
    """An amount for each rule of a route. The search gives each a price, and the other methods require 0."""

    missing_roads: float
    time_warp: float
    distance: float  # beyond `max_distance`
    # Only a working day has the others.
    overtime: float  # beyond `max_duration`
    stops: float  # beyond `max_stops`
    overload: float  # where that is no plain sum: of all trips and dimensions, in typical amounts


NO_EXCESS = Excess(*[0.0] * len(Excess._fields))
MISSING_ROADS, TIME_WARP, OVERTIME, OVERLOAD = map(
    Excess._fields.index, ("missing_roads", "time_warp", "overtime", "overload")
)


def typical_excess(distance: float, duration: float) -> Excess:
    """The unit in which each rule is broken, given the distance and the duration of a short drive."""
    return Excess(missing_roads=1.0, time_warp=duration, distance=distance, overtime=duration, stops=1.0, overload=1.0)


@inline
def segment_excess(van: Van, route: Segment, overload: float) -> Excess:
    return Excess(
        route.travel.missing,
        route.timing.time_warp,
        max(route.travel.distance - van.max_distance, 0.0),
        max(route.timing.duration - van.max_duration, 0.0),
        max(route.stops - van.max_stops, 0.0),
        overload,
    )


@inline
def route_excess(van: Van, route: Segment) -> Excess:
    return segment_excess(van, route, 0.0) if route.stops else NO_EXCESS


@inline
def is_broken(excess: Excess) -> bool:
    total = 0.0
    for amount in excess:
        total += amount
    return total > 0


@inline
def accrued_cost(problem: Problem, van: Van, segment: Segment) -> float:
    """Without the cost of its duration, which a later wait may make up for."""
    cost = travel_cost(van, segment.travel)
    if not problem.additive:
        cost += load_cost(van, segment.load) + latency_cost(van, segment.timing, segment.stops)
    return cost


@inline
def segment_cost(problem: Problem, van: Van, segment: Segment) -> float:
    cost = accrued_cost(problem, van, segment)
    return cost if problem.additive else cost + van.per_time * segment.timing.duration


@inline
def route_cost(problem: Problem, van: Van, route: Segment) -> float:
    """A vehicle with no stops does not set out."""
    return van.fixed + segment_cost(problem, van, route) if route.stops else 0.0
