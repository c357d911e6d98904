"""The price of the times in one lane, and the times of a whole plan."""

from math import inf

from twovrp_cli.kernels.arrays import Indices
from twovrp_cli.kernels.jit import inline, kernel, routine
from twovrp_cli.kernels.links.pushing import ROUNDING, lay_out, push, wanted_start
from twovrp_cli.kernels.links.timetable import Timetable, pays_by_duty, start_node
from twovrp_cli.kernels.problem import NOWHERE, Problem
from twovrp_cli.kernels.segments.cost import Times, duty_cost
from twovrp_cli.kernels.segments.timing import overstay
from twovrp_cli.kernels.walk.route import walk
from twovrp_cli.kernels.walk.schedule import UNPINNED, Schedule


@inline
def wrong_crews(problem: Problem, timetable: Timetable, visit: int, vehicle: int) -> int:
    """The links of the visit that it breaks by being served by this vehicle."""
    count = 0
    for row in range(problem.tie_rows[visit], problem.tie_rows[visit + 1]):
        tie = problem.ties[row]
        other = timetable.nodes[tie.other].vehicle
        if other != NOWHERE:
            is_wrong = tie.other_vehicle if other == vehicle else tie.same_vehicle
            count += is_wrong > 0 or (tie.same_day > 0 and problem.vehicles[other].day != problem.vehicles[vehicle].day)
    return count


@routine
def pin_lane(problem: Problem, timetable: Timetable, schedule: Schedule, vehicle: int) -> tuple[float, float]:
    """Fix the starts of its tied stops for the walk. Returns the time by which they break their ties, and half of the
    links whose vehicles are wrong, since each has two ends.
    """
    number, strain, wrong = timetable.nodes[start_node(problem, vehicle)].after, 0.0, 0
    while timetable.nodes[number].stop != NOWHERE:
        node, schedule.pins[number] = timetable.nodes[number], UNPINNED
        for row in range(problem.tie_rows[number], problem.tie_rows[number + 1]):
            tie = problem.ties[row]
            other = timetable.nodes[tie.other]
            if other.vehicle != NOWHERE and (tie.is_ride or max(tie.lag, tie.lead) > -inf):
                schedule.pins[number] = node.start
                strain += max(wanted_start(node, tie, other) - other.start * ROUNDING, 0.0)
        wrong += wrong_crews(problem, timetable, number, vehicle)
        number = node.after
    return strain, wrong / 2


@routine
def lane_times(problem: Problem, timetable: Timetable, schedule: Schedule, vehicle: int, stops: Indices) -> Times:
    """Of a lane that is pinned. The walk may find better places for its breaks, and a better time to come on duty."""
    van, number = problem.vehicles[vehicle], start_node(problem, vehicle)
    if van.breaks_from < van.breaks_to or pays_by_duty(van):
        return walk(problem, schedule, van, stops)
    duty, end, cost, time_warp = timetable.nodes[number].start, timetable.nodes[number + 1].start, 0.0, 0.0
    while number != NOWHERE:
        node = timetable.nodes[number]
        cost, time_warp, number = (
            cost + (node.cost if node.stop != NOWHERE else 0.0),
            time_warp + node.time_warp,
            node.after,
        )
    return Times(cost + duty_cost(problem, van, end - duty), time_warp, overstay(van, duty, end))


@kernel
def pin_plan(problem: Problem, timetable: Timetable, schedule: Schedule, stops: Indices, counts: Indices) -> bool:
    """Given route after route, into an empty timetable. Returns whether it keeps all links and ride limits."""
    first, broken = 0, 0.0
    for vehicle in range(len(counts)):
        lay_out(problem, timetable, vehicle, stops[first : first + counts[vehicle]])
        first += counts[vehicle]
    push(problem, timetable, NOWHERE, 0.0, inf)
    for vehicle in range(len(counts)):
        strain, wrong = pin_lane(problem, timetable, schedule, vehicle)
        broken += strain + wrong
    return broken == 0
