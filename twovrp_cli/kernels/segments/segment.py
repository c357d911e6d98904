"""A segment, the shortest ones, and the join of two. Each is made for one vehicle.

Segments drive at the top speed, so where speeds change their durations and time warps are lower bounds. Their latency
is wrong where it meets windows. In both cases `problem.needs_walk`.

An additive problem needs only the part for roads, and leaves the others as they are.
"""

from math import inf
from typing import NamedTuple

from twovrp_cli.kernels.jit import inline
from twovrp_cli.kernels.problem import Problem, Van
from twovrp_cli.kernels.segments.load import Load, join_load, stop_load
from twovrp_cli.kernels.segments.timing import (
    Timing,
    end_timing,
    join_timing,
    road_duration,
    start_timing,
    stop_timing,
)
from twovrp_cli.kernels.segments.travel import Travel, join_travel, road_travel, stop_travel, way_in, way_out


class Segment(NamedTuple):
    entry: int  # locations
    exit: int
    stops: int
    travel: Travel
    load: Load
    timing: Timing


NO_TRAVEL, NO_LOAD, NO_TIMING = Travel(0.0, 0.0, 0.0), Load(0.0, 0.0), Timing(0.0, inf, 0.0, 0.0, 0.0)


@inline
def at_place(place: int, stops: int) -> Segment:
    """A location that stands for so many stops, whose costs are left out."""
    return Segment(place, place, stops, NO_TRAVEL, NO_LOAD, NO_TIMING)


@inline
def at_start(van: Van) -> Segment:
    return Segment(van.start, van.start, 0, NO_TRAVEL, NO_LOAD, start_timing(van))


@inline
def at_end(van: Van) -> Segment:
    return Segment(van.end, van.end, 0, NO_TRAVEL, NO_LOAD, end_timing(van))


@inline
def of_road(problem: Problem, van: Van, origin: int, destination: int) -> Segment:
    driving = van.pace * road_duration(problem, van, origin, destination) if problem.timed else 0.0
    travel = road_travel(problem, van, origin, destination)
    return Segment(origin, destination, 0, travel, NO_LOAD, Timing(0.0, inf, driving, 0.0, 0.0))


@inline
def of_stop(problem: Problem, van: Van, stop: int) -> Segment:
    travel, load, timing = stop_travel(problem, van, stop), NO_LOAD, NO_TIMING
    if not problem.additive:
        load = stop_load(problem, stop, travel.distance)
        timing = stop_timing(problem, stop, van.pace * travel.distance)
    return Segment(way_in(problem, stop), way_out(problem, stop), 1, travel, load, timing)


@inline
def join(problem: Problem, van: Van, first: Segment, second: Segment) -> Segment:
    """One after the other, with the road between them."""
    road, load, timing = road_travel(problem, van, first.exit, second.entry), first.load, first.timing
    if not problem.additive:
        load = join_load(load, first.travel.distance + road.distance, second.load)
        if problem.timed:
            driving = van.pace * road_duration(problem, van, first.exit, second.entry)
            timing = join_timing(timing, driving, second.timing, second.stops)
    travel = join_travel(first.travel, road, second.travel)
    return Segment(first.entry, second.exit, first.stops + second.stops, travel, load, timing)


@inline
def with_timing(segment: Segment, timing: Timing) -> Segment:
    return Segment(segment.entry, segment.exit, segment.stops, segment.travel, segment.load, timing)
