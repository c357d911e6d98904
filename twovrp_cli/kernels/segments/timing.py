"""The part of a segment for the clock, with the *time warp* of Nagata, Bräysy and Dullaert (2010).

A vehicle that is late notes by how much and turns its clock back to the deadline, so that one late stop does not make
all later ones late. A segment that begins at a route's start has one time to begin, and so knows its clock.
"""

from typing import NamedTuple

from twovrp_cli.kernels.jit import inline
from twovrp_cli.kernels.problem import OPEN_END, Problem, Van


class Timing(NamedTuple):
    """For a beginning from `earliest` to `latest`. A sooner one waits longer, and a later one warps more."""

    earliest: float
    latest: float
    duration: float  # with waiting, less the time warp
    time_warp: float
    latency: float  # the sum of the times from its beginning to each start of service


@inline
def _clamp(time: float, earliest: float, latest: float) -> float:
    return min(max(time, earliest), latest)


@inline
def clock(timing: Timing) -> float:
    """When the segment ends, at the earliest."""
    return timing.earliest + timing.duration


@inline
def join_timing(first: Timing, driving: float, second: Timing, second_stops: int) -> Timing:
    lead = first.duration + driving
    earliest = _clamp(second.earliest - lead, first.earliest, first.latest)
    latest = _clamp(second.latest - lead, first.earliest, first.latest)
    narrowed = Timing(earliest, latest, first.duration, first.time_warp, first.latency)
    return follow_timing(narrowed, driving, second, second_stops)


@inline
def follow_timing(first: Timing, driving: float, second: Timing, second_stops: int) -> Timing:
    """The join, if the second segment leaves the first one's beginning as it is. That holds for every prefix."""
    ready = max(clock(first) + driving, second.earliest)
    start = min(ready, second.latest)
    return Timing(
        first.earliest,
        first.latest,
        start + (second.duration - first.earliest),
        first.time_warp + second.time_warp + (ready - start),
        first.latency + second.latency + second_stops * (ready - first.earliest),
    )


@inline
def least_time_warp(first: Timing, middle: Timing, last: Timing) -> float:
    """That of the three joined, if the roads between them took no time."""
    start = max(clock(first), middle.earliest)
    late = max(start - middle.latest, start + middle.duration - last.latest, 0.0)
    return first.time_warp + last.time_warp + late


@inline
def road_duration(problem: Problem, van: Van, origin: int, destination: int) -> float:
    """At speed 1."""
    if min(origin, destination) == OPEN_END:
        return 0.0
    return min(problem.duration[van.times, origin, destination], problem.delay)


@inline
def stop_timing(problem: Problem, stop: int, driving: float) -> Timing:
    """`driving` is the time that it takes to drive through it."""
    visit = problem.visits[stop >> 1]
    return Timing(visit.earliest, visit.latest, driving + visit.service, 0.0, 0.0)


@inline
def start_timing(van: Van) -> Timing:
    return Timing(van.shift_start, van.shift_start, 0.0, 0.0, 0.0)


@inline
def end_timing(van: Van) -> Timing:
    return Timing(0.0, van.shift_end, 0.0, 0.0, 0.0)


@inline
def latency_cost(van: Van, timing: Timing, stops: int) -> float:
    return van.per_start * (timing.latency + stops * timing.earliest)
