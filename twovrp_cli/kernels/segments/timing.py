"""The part of a segment for the clock, with the *time warp* of Nagata, Bräysy and Dullaert (2010).

A vehicle that is late notes by how much and turns its clock back to the deadline, so that one late stop does not make
all later ones late.
"""

from math import inf
from typing import NamedTuple

from twovrp_cli.kernels.arrays import SLACK
from twovrp_cli.kernels.jit import inline
from twovrp_cli.kernels.problem import OPEN_END, Problem, Van
from twovrp_cli.kernels.segments.travel import way_in


class Timing(NamedTuple):
    """For a beginning from `earliest` to `latest`. A sooner one waits longer, and a later one warps more."""

    earliest: float
    latest: float
    duration: float  # with waiting, less the time warp
    time_warp: float
    latency: float  # the sum of the times from its beginning to each start of service


NO_TIMING = Timing(0.0, inf, 0.0, 0.0, 0.0)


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
    ready = max(earliest + lead, second.earliest)
    start = min(ready, second.latest)
    return Timing(
        earliest,
        latest,
        start + (second.duration - earliest),
        first.time_warp + second.time_warp + (ready - start),
        first.latency + second.latency + second_stops * (ready - earliest),
    )


@inline
def held_until(timing: Timing, time: float) -> Timing:
    return join_timing(timing, 0.0, Timing(time, inf, 0.0, 0.0, 0.0), 0)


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
def service_time(problem: Problem, origin: int, stop: int) -> float:
    visit = problem.visits[stop >> 1]
    return visit.service + visit.setup if problem.has_setups and origin != way_in(problem, stop) else visit.service


@inline
def overstay(van: Van, duty: float, end: float) -> float:
    """Beyond `max_duration`. A difference of two times has the rounding of the times, however small it is."""
    return max(end - (duty + van.max_duration) * SLACK, 0.0)
