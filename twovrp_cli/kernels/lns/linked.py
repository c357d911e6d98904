"""The search's timetable. A route's own price is that of its segment, and the lanes add a surcharge to the plan's."""

from math import inf

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.links.lanes import lane_times, pin_lane, wrong_crews
from twovrp_cli.kernels.links.pushing import begin_trial, clear_lane, end_trial, lay_out, push
from twovrp_cli.kernels.links.timetable import CHANGED, FRESH, Surcharge, start_node
from twovrp_cli.kernels.lns.routes import place_before, route_with, visit_at
from twovrp_cli.kernels.lns.state import Insertion, Search
from twovrp_cli.kernels.lns.summaries import refresh, spend
from twovrp_cli.kernels.problem import NOWHERE, Problem, is_reload
from twovrp_cli.kernels.segments.cost import MISSING_ROADS, TIME_WARP, Excess, drives, segment_times
from twovrp_cli.kernels.segments.timing import road_duration
from twovrp_cli.kernels.segments.travel import way_in, way_out

NO_SURCHARGE = Surcharge(0.0, 0.0, 0.0, 0.0)


@routine
def update_timetable(search: Search) -> None:
    problem, timetable, vehicles = search.problem, search.timetable, range(len(search.routes))
    if timetable.state.staleness == FRESH:
        return
    for vehicle in vehicles:
        if timetable.lanes[vehicle].staleness and search.routes[vehicle].stale:
            refresh(search, vehicle)
    # A stop that has left may have held up any other route.
    is_all_stale = problem.ties_routes and timetable.state.staleness == CHANGED
    for vehicle in vehicles:
        if timetable.lanes[vehicle].staleness == CHANGED or (is_all_stale and search.routes[vehicle].count):
            timetable.lanes[vehicle].staleness = CHANGED
            clear_lane(problem, timetable, vehicle)
    for vehicle in vehicles:
        if timetable.lanes[vehicle].staleness:
            lay_out(problem, timetable, vehicle, search.stops[vehicle][: search.routes[vehicle].count])
            timetable.lanes[vehicle].staleness = FRESH
    timetable.state.staleness = FRESH
    spend(search, 2 * push(problem, timetable, NOWHERE, 0.0, inf))


@routine
def total_surcharge(search: Search) -> Surcharge:
    update_timetable(search)
    timetable, total = search.timetable, NO_SURCHARGE
    for index in range(search.start.active):
        vehicle = search.active[index] + 0
        if not timetable.lanes[vehicle].is_priced:
            timetable.surcharges[vehicle], timetable.lanes[vehicle].is_priced = _surcharge(search, vehicle), True
        own = timetable.surcharges[vehicle]
        total = Surcharge(total[0] + own[0], total[1] + own[1], total[2] + own[2], total[3] + own[3])
    return total


@inline
def _surcharge(search: Search, vehicle: int) -> Surcharge:
    problem, van, whole = search.problem, search.problem.vehicles[vehicle], search.wholes[vehicle]
    if not drives(van, whole):
        return NO_SURCHARGE
    strain, wrong = pin_lane(problem, search.timetable, search.schedule, vehicle)
    stops = search.stops[vehicle][: search.routes[vehicle].count]
    true, bound = (
        lane_times(problem, search.timetable, search.schedule, vehicle, stops),
        segment_times(problem, van, whole),
    )
    time_warp, overstay = max(true.time_warp - bound.time_warp, 0.0), max(true.overstay - bound.overstay, 0.0)
    return Surcharge(true.cost - bound.cost, time_warp + strain, overstay, wrong)


@inline
def as_excess(surcharge: Surcharge) -> Excess:
    """A wrong vehicle counts as a forbidden road does."""
    return Excess(surcharge.wrong_crews, surcharge.time_warp, 0.0, surcharge.overstay, 0.0, 0.0)


@inline
def crew_penalty(search: Search, vehicle: int, first: int, last: int) -> float:
    """What these visits pay for their links with this vehicle, wherever they are put."""
    wrong = wrong_crews(search.problem, search.timetable, first, vehicle)
    wrong += wrong_crews(search.problem, search.timetable, last, vehicle) if last != first else 0
    return search.rules[MISSING_ROADS].price * wrong


@routine
def trial_rise(search: Search, insertion: Insertion, limit: float) -> float:
    """Of the cost and the penalties of all times. It is the whole of it only if it is below `limit`."""
    problem, timetable, price = search.problem, search.timetable, search.rules[TIME_WARP].price
    new = insertion.second_stop if is_reload(problem, insertion.stop) else insertion.stop
    begin_trial(timetable)
    lay_out(problem, timetable, insertion.vehicle, search.spare_stops[: route_with(search, insertion)])
    spend(search, 8 + 2 * push(problem, timetable, new >> 1, price, limit))
    end_trial(timetable)
    return timetable.state.cost + price * timetable.state.time_warp


@inline
def least_lateness(search: Search, vehicle: int, position: int, stop: int) -> float:
    """The late penalties that an insertion adds at its own stop and the next. The segments do not see them."""
    problem, nodes, van = search.problem, search.timetable.nodes, search.problem.vehicles[vehicle]
    is_last = position == search.routes[vehicle].count
    if problem.has_reloads and search.routes[vehicle].count > search.routes[vehicle].visits:
        return 0.0
    following = start_node(problem, vehicle) + 1 if is_last else visit_at(search, vehicle, position)
    road = road_duration(problem, van, place_before(search, vehicle, position), way_in(problem, stop))
    start = max(nodes[nodes[following].before].leaves + van.pace * road, problem.visits[stop >> 1].earliest)
    if is_last:
        return _late_penalty(problem, stop >> 1, start)
    road = road_duration(problem, van, way_out(problem, stop), way_in(problem, nodes[following].stop))
    then = max(start + problem.visits[stop >> 1].service + van.pace * road, nodes[following].start)
    rise = _late_penalty(problem, following, then) - _late_penalty(problem, following, nodes[following].start)
    return _late_penalty(problem, stop >> 1, start) + rise


@inline
def _late_penalty(problem: Problem, number: int, start: float) -> float:
    visit = problem.visits[number]
    late = start - problem.windows[visit.windows_to - 1, 1]
    return visit.late_price * late if late > 0 and visit.late_price < inf else 0.0
