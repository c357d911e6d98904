"""The segments of a route that has reloads and releases. A *trip* is the stops between two reloads."""

from math import inf

from twovrp_cli.kernels.arrays import Indices
from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.problem import Problem
from twovrp_cli.kernels.segments.segment import NO_LOAD, NO_TRAVEL, Segment, at_end, join, of_stop
from twovrp_cli.kernels.segments.timing import Timing, join_timing
from twovrp_cli.kernels.segments.travel import way_in


@inline
def is_reload(problem: Problem, stop: int) -> bool:
    return stop >= 2 * len(problem.visits)


@inline
def reload_stop(problem: Problem, place: int) -> int:
    return 2 * (len(problem.visits) + place)


@inline
def may_reload(problem: Problem, vehicle: int, stop: int) -> bool:
    return problem.day.may_reload[vehicle, (stop >> 1) - len(problem.visits)] > 0


@routine
def tidy_reloads(problem: Problem, vehicle: int, stops: Indices) -> tuple[int, int]:
    """Close up the stops without the reloads that are not allowed, or stand between no two customers.

    Returns how many stops are left, and how many of them are reloads.
    """
    kept = reloads = 0
    for position in range(len(stops)):
        stop = stops[position] + 0
        if is_reload(problem, stop):
            follows_customer = kept > 0 and not is_reload(problem, stops[kept - 1])
            if not (
                follows_customer
                and may_reload(problem, vehicle, stop)
                and reloads < problem.day.duties[vehicle].most_reloads
            ):
                continue
            stop, reloads = stop & ~1, reloads + 1
        stops[kept] = stop
        kept += 1
    trailing = int(kept > 0 and is_reload(problem, stops[kept - 1]))
    return kept - trailing, reloads - trailing


@inline
def trip_release(problem: Problem, stops: Indices, first: int) -> float:
    """When all goods of the trip that begins at this position are ready."""
    release = 0.0
    for position in range(first, len(stops) if problem.day.has_releases else 0):
        if is_reload(problem, stops[position]):
            break
        release = max(release, problem.day.terms[stops[position] >> 1].release)
    return release


@inline
def held_until(timing: Timing, time: float) -> Timing:
    return join_timing(timing, 0.0, Timing(time, inf, 0.0, 0.0, 0.0), 0)


@inline
def on_duty(problem: Problem, vehicle: int, release: float) -> Segment:
    van = problem.vehicles[vehicle]
    timing = held_until(Timing(van.shift_start, problem.day.duties[vehicle].latest_start, 0.0, 0.0, 0.0), release)
    return Segment(van.start, van.start, 0, NO_TRAVEL, NO_LOAD, timing)


@inline
def of_reload(problem: Problem, vehicle: int, stop: int, release: float) -> Segment:
    place, timing = way_in(problem, stop), Timing(release, inf, problem.day.duties[vehicle].reload_service, 0.0, 0.0)
    return Segment(place, place, 0, NO_TRAVEL, NO_LOAD, timing)


@inline
def of_position(problem: Problem, vehicle: int, stops: Indices, position: int) -> Segment:
    stop = stops[position] + 0
    if is_reload(problem, stop):
        return of_reload(problem, vehicle, stop, trip_release(problem, stops, position + 1))
    return of_stop(problem, problem.vehicles[vehicle], stop)


@routine
def whole_segment(problem: Problem, vehicle: int, stops: Indices) -> Segment:
    van, prefix = problem.vehicles[vehicle], on_duty(problem, vehicle, trip_release(problem, stops, 0))
    for position in range(len(stops)):
        prefix = join(problem, van, prefix, of_position(problem, vehicle, stops, position))
    return join(problem, van, prefix, at_end(van))
