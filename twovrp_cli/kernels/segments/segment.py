"""A segment, the shortest ones, and the join of two. Each is made for one vehicle.

A segment drives at the top speed, takes no break, and gives each stop one hard window from its first opening to its
last closing. Where that is not the whole truth it `walks`, and its timing is a lower bound on that of the walk.

An additive problem needs only the part for roads, and leaves the others as they are.
"""

from math import inf
from typing import NamedTuple

from twovrp_cli.kernels.jit import inline
from twovrp_cli.kernels.problem import Problem, Van, is_reload
from twovrp_cli.kernels.segments.haul import (
    NO_HAUL,
    Haul,
    Meter,
    haul_past_reload,
    join_haul,
    join_meter,
    stop_haul,
    with_meter,
)
from twovrp_cli.kernels.segments.timing import NO_TIMING, Timing, held_until, join_timing, road_duration, service_time
from twovrp_cli.kernels.segments.travel import (
    NO_TRAVEL,
    Travel,
    join_travel,
    road_length,
    road_travel,
    stop_travel,
    way_in,
    way_out,
)


class Segment(NamedTuple):
    entry: int  # locations
    exit: int
    stops: int  # without reloads
    walks: int
    travel: Travel
    haul: Haul
    timing: Timing
    # With releases, a later stop can hold up the beginning of a prefix's last trip. So `timing` is that of this trip
    # alone, which waits for `release` after all that is `earlier`.
    release: float
    earlier: Timing


@inline
def at_place(place: int, stops: int, timing: Timing) -> Segment:
    """A location that stands for so many stops, whose costs are left out."""
    return Segment(place, place, stops, 0, NO_TRAVEL, NO_HAUL, timing, 0.0, NO_TIMING)


@inline
def at_start(problem: Problem, van: Van) -> Segment:
    on_duty = Timing(van.shift_start, van.latest_start, 0.0, 0.0, 0.0)
    timing, earlier = (NO_TIMING, on_duty) if problem.has_releases else (on_duty, NO_TIMING)
    return Segment(van.start, van.start, 0, van.walks, NO_TRAVEL, NO_HAUL, timing, 0.0, earlier)


@inline
def at_end(van: Van) -> Segment:
    return at_place(van.end, 0, Timing(0.0, van.shift_end, 0.0, 0.0, 0.0))


@inline
def at_reload(problem: Problem, van: Van, stop: int) -> Segment:
    return at_place(way_in(problem, stop), 0, Timing(0.0, inf, van.reload_service, 0.0, 0.0))


@inline
def of_road(problem: Problem, van: Van, origin: int, destination: int) -> Segment:
    return join(problem, van, at_place(origin, 0, NO_TIMING), at_place(destination, 0, NO_TIMING))


@inline
def of_stop(problem: Problem, van: Van, origin: int, stop: int) -> Segment:
    """A visit, to which the vehicle comes from `origin`."""
    visit, travel, haul, timing = problem.visits[stop >> 1], stop_travel(problem, van, stop), NO_HAUL, NO_TIMING
    if not problem.additive:
        haul = stop_haul(problem, stop >> 1, travel.distance) if problem.weighed else NO_HAUL
        if problem.has_meters:
            haul = with_meter(haul, Meter(travel.distance, van.pace * travel.distance))
        duration = van.pace * travel.distance + service_time(problem, origin, stop)
        timing = Timing(visit.earliest, visit.latest, duration, 0.0, 0.0)
    walks, release = visit.walks if problem.has_walks else 0, visit.release if problem.has_releases else 0.0
    return Segment(way_in(problem, stop), way_out(problem, stop), 1, walks, travel, haul, timing, release, NO_TIMING)


@inline
def join(problem: Problem, van: Van, first: Segment, second: Segment) -> Segment:
    """One after the other on one trip, with the road between them."""
    road, haul, timing = road_travel(problem, van, first.exit, second.entry), first.haul, first.timing
    if not problem.additive:
        if problem.weighed:
            haul = join_haul(haul, first.travel.distance, road.distance, second.haul, second.travel.distance)
        if problem.has_meters:
            length = road_length(problem, van, first.exit, second.entry)
            between = Meter(length, van.pace * road_duration(problem, van, first.exit, second.entry))
            haul = with_meter(haul, join_meter(first.haul.meter, between, second.haul.meter))
        if problem.timed:
            driving = van.pace * road_duration(problem, van, first.exit, second.entry)
            timing = join_timing(timing, driving, second.timing, second.stops)
    travel, stops = join_travel(first.travel, road, second.travel), first.stops + second.stops
    walks = first.walks + second.walks if problem.has_walks else 0
    release, earlier = (max(first.release, second.release), first.earlier) if problem.has_releases else (0.0, NO_TIMING)
    return Segment(first.entry, second.exit, stops, walks, travel, haul, timing, release, earlier)


@inline
def extend(problem: Problem, van: Van, prefix: Segment, stop: int) -> Segment:
    if not is_reload(problem, stop):
        return join(problem, van, prefix, of_stop(problem, van, prefix.exit, stop))
    reload = at_reload(problem, van, stop)
    if not problem.has_releases:
        arrived = join(problem, van, prefix, reload)
        return _past_reload(arrived, arrived.timing, NO_TIMING)
    arrived = join(problem, van, prefix, at_place(reload.entry, 0, NO_TIMING))
    return _past_reload(arrived, reload.timing, whole_timing(problem, arrived))


@inline
def precede(problem: Problem, van: Van, origin: int, stop: int, suffix: Segment) -> Segment:
    if not is_reload(problem, stop):
        return join(problem, van, of_stop(problem, van, origin, stop), suffix)
    trip = join(problem, van, at_reload(problem, van, stop), suffix)
    return _past_reload(trip, whole_timing(problem, trip), NO_TIMING)


@inline
def _past_reload(segment: Segment, timing: Timing, earlier: Timing) -> Segment:
    entry, exit, stops, walks, travel, haul, _, _, _ = segment
    return Segment(entry, exit, stops, walks, travel, haul_past_reload(haul, travel.distance), timing, 0.0, earlier)


@inline
def whole_timing(problem: Problem, segment: Segment) -> Timing:
    if problem.has_releases:
        # A trip's latency is only an estimate, which the walk corrects.
        return join_timing(held_until(segment.earlier, segment.release), 0.0, segment.timing, segment.stops)
    return segment.timing


@inline
def with_timing(segment: Segment, timing: Timing) -> Segment:
    entry, exit, stops, walks, travel, haul, _, release, earlier = segment
    return Segment(entry, exit, stops, walks, travel, haul, timing, release, earlier)
