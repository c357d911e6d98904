"""What a vehicle pays for a segment, and by how much a whole route breaks each of the rules that its segment shows."""

from typing import NamedTuple

from twovrp_cli.kernels.jit import inline
from twovrp_cli.kernels.problem import Problem, Van
from twovrp_cli.kernels.segments.segment import Segment, whole_timing
from twovrp_cli.kernels.segments.timing import Timing, clock, overstay
from twovrp_cli.kernels.segments.travel import travel_cost


class Excess(NamedTuple):
    """An amount for each rule of a route. The search gives each a price, and the other methods require 0."""

    missing_roads: float
    time_warp: float
    distance: float  # beyond `max_distance`
    duration: float  # beyond `max_duration` and `max_travel_time`
    stops: float  # beyond `max_stops`
    overload: float  # by its cargo, of all trips and dimensions


class Times(NamedTuple):
    """All that the clock adds to a route's price, by its segment or by the walk."""

    cost: float
    time_warp: float
    overstay: float


NO_EXCESS, NO_TIMES = Excess(*[0.0] * len(Excess._fields)), Times(0.0, 0.0, 0.0)
MISSING_ROADS, TIME_WARP, DURATION, OVERLOAD = map(
    Excess._fields.index, ("missing_roads", "time_warp", "duration", "overload")
)


def typical_excess(distance: float, duration: float) -> Excess:
    """The unit in which each rule is broken, given the distance and the duration of a short drive."""
    return Excess(missing_roads=1.0, time_warp=duration, distance=distance, duration=duration, stops=1.0, overload=1.0)


@inline
def is_broken(excess: Excess) -> bool:
    total = 0.0
    for amount in excess:
        total += amount
    return total > 0


@inline
def untimed_cost(problem: Problem, van: Van, segment: Segment) -> float:
    cost = travel_cost(van, segment.travel)
    return cost if problem.additive else cost + van.per_load * segment.haul.work


@inline
def latency_cost(van: Van, timing: Timing, stops: int) -> float:
    return van.per_start * (timing.latency + stops * timing.earliest)


@inline
def duty_cost(problem: Problem, van: Van, duration: float) -> float:
    cost = van.per_time * duration
    return cost + van.per_overtime * max(duration - van.overtime_after, 0.0) if problem.has_overtime else cost


@inline
def segment_times(problem: Problem, van: Van, segment: Segment) -> Times:
    if problem.additive:
        return NO_TIMES
    timing = whole_timing(problem, segment)
    cost = duty_cost(problem, van, timing.duration) + latency_cost(van, timing, segment.stops)
    return Times(cost, timing.time_warp, overstay(van, timing.earliest, clock(timing)))


@inline
def drives(van: Van, route: Segment) -> bool:
    return route.stops > 0 or van.always_drives > 0


@inline
def route_price(problem: Problem, van: Van, route: Segment, times: Times, overload: float) -> tuple[float, Excess]:
    if not drives(van, route):
        return 0.0, NO_EXCESS
    cost = (van.fixed if route.stops else 0.0) + untimed_cost(problem, van, route) + times.cost
    too_far, too_long = max(route.travel.distance - van.max_distance, 0.0), times.overstay
    if problem.has_meters:
        too_far = problem.length_weight * max(route.haul.meter.length - van.max_distance, 0.0)
        too_long += max(route.haul.meter.driving - van.max_travel_time, 0.0)
    too_many = max(route.stops - van.max_stops, 0.0)
    return cost, Excess(route.travel.missing, times.time_warp, too_far, too_long, too_many, overload)
