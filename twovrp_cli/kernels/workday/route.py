"""The exact price of a whole route under the rules of a working day."""

from math import inf
from typing import Annotated, NamedTuple

from twovrp_cli.kernels.arrays import Indices
from twovrp_cli.kernels.jit import inline, kernel, routine
from twovrp_cli.kernels.problem import Problem
from twovrp_cli.kernels.records import Records, new_records
from twovrp_cli.kernels.segments.cost import NO_EXCESS, Excess, is_broken, segment_cost, segment_excess
from twovrp_cli.kernels.segments.load import Load
from twovrp_cli.kernels.segments.segment import Segment
from twovrp_cli.kernels.segments.timing import Timing
from twovrp_cli.kernels.workday.cargo import Cargo, haul, weigh
from twovrp_cli.kernels.workday.legs import whole_segment
from twovrp_cli.kernels.workday.pieces import Schedule, new_schedule
from twovrp_cli.kernels.workday.schedule import time_cost


class Scratch(NamedTuple):
    """One for each thread."""

    schedule: Schedule
    legs: Annotated[Records[Cargo], "position, dimension"]


def new_scratch(problem: Problem, stops: int) -> Scratch:
    return Scratch(new_schedule(problem), new_records(Cargo, stops + 1, problem.demand.shape[1]))


@inline
def estimate(problem: Problem, vehicle: int, whole: Segment, overload: float) -> tuple[float, Excess]:
    """The route's cost and excess, as far as its segment shows them."""
    van = problem.vehicles[vehicle]
    if whole.stops == 0 and not problem.day.duties[vehicle].always_drives:
        return 0.0, NO_EXCESS
    return van.fixed * min(whole.stops, 1) + segment_cost(problem, van, whole), segment_excess(van, whole, overload)


@routine
def appraise(problem: Problem, scratch: Scratch, vehicle: int, stops: Indices, whole: Segment) -> tuple[float, Excess]:
    """The true cost and excess of the route that has this segment."""
    load, timing, overload, clock_cost = whole.load, whole.timing, 0.0, 0.0
    if problem.day.has_cargo:
        overload = weigh(problem, vehicle, stops, scratch.legs)
        if problem.vehicles[vehicle].per_load:
            load = Load(load.delivered, haul(problem, vehicle, stops, scratch.legs))
    drives = whole.stops > 0 or problem.day.duties[vehicle].always_drives
    if drives and problem.timed and problem.day.needs_schedule:
        clock_cost = time_cost(problem, scratch.schedule, vehicle, stops)
        timing = Timing(0.0, inf, 0.0, scratch.schedule.state.time_warp, 0.0)
    corrected = Segment(whole.entry, whole.exit, whole.stops, whole.travel, load, timing)
    cost, excess = estimate(problem, vehicle, corrected, overload)
    return cost + clock_cost, excess


@inline
def follow(problem: Problem, scratch: Scratch, vehicle: int, stops: Indices) -> tuple[float, Excess]:
    return appraise(problem, scratch, vehicle, stops, whole_segment(problem, vehicle, stops))


@kernel
def price_day(problem: Problem, scratch: Scratch, vehicle: int, stops: Indices) -> float:
    """Infinite if the route breaks a rule. Floors, and capacities for plain sums, are the caller's to check."""
    cost, excess = follow(problem, scratch, vehicle, stops)
    return inf if is_broken(excess) else cost
