"""The best route of one vehicle through every set of customers, under every rule, by setting labels.

A *label* is a route that has begun: its set of customers, its last stop, a piece of its schedule, and what it has used
up. Of two labels with the same set and last stop, one is forgotten if the other is no worse in any respect. Sets are
masks, with a bit for each entry of `Labels.visits`.
"""

from math import inf
from typing import Annotated, NamedTuple

import numpy as np

from twovrp_cli.kernels.arrays import Indices, Ints
from twovrp_cli.kernels.jit import inline, kernel, routine
from twovrp_cli.kernels.packing import FITS, UNDECIDED, Packer, pack
from twovrp_cli.kernels.problem import Problem
from twovrp_cli.kernels.records import Record, Records, new_record, new_records
from twovrp_cli.kernels.segments.travel import road_travel, way_in, way_out
from twovrp_cli.kernels.workday.legs import reload_stop
from twovrp_cli.kernels.workday.pieces import Point, Schedule, copy_piece, dominates, keep_within, new_schedule
from twovrp_cli.kernels.workday.schedule import come_on_duty, go_home, reload, serve, take_leg, wait_until
from twovrp_cli.model.metrics import Floats

NONE = -1


class Label(Record):
    parent: int  # labels, or NONE
    next: int  # in its list
    stop: int  # NONE at the start
    place: int
    distance: float
    trip_distance: float  # how far the next delivery has ridden already
    reloads: int
    barred: int  # the customers whose goods were not ready for this trip
    furnished: int  # those of this trip that have items


class Run(Record):
    vehicle: int
    served: int  # the set whose labels are extended next
    count: int  # of labels; label 0 is the one in the making
    effort: int
    is_full: bool  # there was no room for some label
    in_doubt: bool  # the packer could neither lay out nor rule out some load


class Labels(NamedTuple):
    problem: Problem
    schedule: Schedule
    packer: Packer
    run: Run
    visits: Indices  # one of each customer
    lists: Annotated[Ints, "set, last stop"]  # the first label; the stops are the customers', the reloads, the start
    labels: Records[Label]
    points: Annotated[Records[Point], "label, early or late"]
    aboard: Annotated[Floats, "label, dimension"]  # pickups and shipments
    peak: Annotated[Floats, "label, dimension"]  # of this trip, if it had no further deliveries
    costs: Annotated[Floats, "set"]
    best: Annotated[Ints, "set"]  # the last label of that route
    trip: Indices  # scratch


def new_labels(problem: Problem, packer: Packer, vehicle: int, visits: Indices, room: int) -> Labels:
    sets, dimensions, run = 1 << len(visits), problem.demand.shape[1], new_record(Run)
    run.vehicle = vehicle
    return Labels(
        problem=problem,
        schedule=new_schedule(problem),
        packer=packer,
        run=run,
        visits=visits,
        lists=np.full((sets, 2 * len(visits) + len(problem.day.places) + 1), NONE),
        labels=new_records(Label, room),
        points=new_records(Point, room, 2),
        aboard=np.zeros((room, dimensions)),
        peak=np.zeros((room, dimensions)),
        costs=np.full(sets, inf),
        best=np.full(sets, NONE),
        trip=np.zeros(len(visits), np.uint32),
    )


@kernel
def label_sets(work: Labels, effort: int) -> None:
    """Go on with the run, a set at a time, until it has made so much effort in all."""
    run, ways = work.run, 2 * len(work.visits)
    if run.count == 0:
        _begin(work)
    while run.served < len(work.costs) and run.effort < effort and not run.is_full:
        for last in range(work.lists.shape[1]):
            label = work.lists[run.served, last]
            while label != NONE:
                if last < ways:
                    _finish(work, label)
                    _try_reloads(work, label)
                _try_customers(work, label)
                label = work.labels[label].next
        run.served += 1


@inline
def _begin(work: Labels) -> None:
    problem, run, draft = work.problem, work.run, work.labels[0]
    draft.parent, draft.stop, draft.place = NONE, NONE, problem.vehicles[run.vehicle].start
    draft.distance, draft.trip_distance, draft.reloads, draft.furnished = 0.0, 0.0, 0, 0
    run.count, run.served, release = 1, 0, 0.0
    work.schedule.state.longest = problem.vehicles[run.vehicle].max_duration
    _load_shipments(work)
    while release < inf:
        come_on_duty(problem, work.schedule, run.vehicle, True)
        wait_until(work.schedule, 0, release)
        release = _bar_unreleased(work)
        _file(work, 0, work.lists.shape[1] - 1, 0.0)


@routine
def _load_shipments(work: Labels) -> None:
    """Begin a trip of the draft, with nothing else aboard."""
    for dimension in range(work.peak.shape[1]):
        amount = 0.0
        for bit in range(len(work.visits)):
            amount += (work.run.served >> bit & 1) * work.problem.day.shipped[work.visits[bit], dimension]
        work.aboard[0, dimension] = work.peak[0, dimension] = amount


@routine
def _bar_unreleased(work: Labels) -> float:
    """Those that some way of the schedule would have to wait for. Returns the first of their releases."""
    now, soonest, draft = inf, inf, work.labels[0]
    for piece in range(work.schedule.state.pieces):
        now = min(now, work.schedule.points[piece, 0].clock)
    draft.barred = 0
    for bit in range(len(work.visits) if work.problem.timed else 0):
        release = work.problem.day.terms[work.visits[bit]].release
        if ~work.run.served >> bit & 1 and release > now:
            draft.barred, soonest = draft.barred | 1 << bit, min(soonest, release)
    return soonest


@routine
def _set_off(work: Labels, label: int, stop: int, inside: float) -> float:
    """Make the draft a copy of the label that has got to this stop. Returns what the drive costs, or infinity."""
    problem, vehicle = work.problem, work.run.vehicle
    van, old, draft = problem.vehicles[vehicle], work.labels[label], work.labels[0]
    road = road_travel(problem, van, old.place, way_in(problem, stop))
    driven = road.distance + inside
    if road.missing or old.distance + driven > van.max_distance:
        return inf
    work.labels[0] = old
    draft.parent, draft.stop, draft.place = label, stop, way_out(problem, stop)
    draft.distance, draft.trip_distance = old.distance + driven, old.trip_distance + driven
    _resume(work, label)
    if problem.timed:
        take_leg(problem, work.schedule, vehicle, old.place, way_in(problem, stop), 0)
    return driven * (van.per_distance + van.per_load * work.aboard[label, 0])


@inline
def _resume(work: Labels, label: int) -> None:
    copy_piece(work.points, label, work.schedule.points, 0)
    work.schedule.state.pieces, work.schedule.state.time_warp = 1, 0.0
    work.run.effort += 10


@routine
def _try_reloads(work: Labels, label: int) -> None:
    """At each place, for each release that the next trip might wait for."""
    problem, run, draft = work.problem, work.run, work.labels[0]
    allowed = work.labels[label].reloads < problem.day.duties[run.vehicle].most_reloads and run.served + 1 < len(
        work.costs
    )
    for place in range(len(problem.day.places) if allowed else 0):
        release = 0.0 if problem.day.may_reload[run.vehicle, place] else inf
        while release < inf:
            cost = _set_off(work, label, reload_stop(problem, place), 0.0)
            if cost == inf:
                break
            draft.reloads, draft.trip_distance, draft.furnished = draft.reloads + 1, 0.0, 0
            _load_shipments(work)
            wait_until(work.schedule, 0, release)
            release = _bar_unreleased(work)
            if problem.timed:
                reload(problem, work.schedule, run.vehicle, 0.0)
            _file(work, run.served, 2 * len(work.visits) + place, cost)


@routine
def _try_customers(work: Labels, label: int) -> None:
    problem, run, van = work.problem, work.run, work.problem.vehicles[work.run.vehicle]
    for bit in range(len(work.visits) if _size(run.served) < van.max_stops else 0):
        visit = work.visits[bit] + 0
        is_open = ~(run.served | work.labels[label].barred) >> bit & 1
        in_order = not _is_destination(problem, visit) or run.served >> (bit - 1) & 1
        for turn in range(1 + problem.visits[visit].two_way if is_open and in_order else 0):
            stop = 2 * visit + turn
            if problem.inside[van.kind, stop] < inf and _loads_fit(work, label, visit):
                _try_stop(work, label, bit, stop)


@inline
def _size(customers: int) -> int:
    size = 0
    while customers:
        size, customers = size + 1, customers & (customers - 1)
    return size


@inline
def _is_destination(problem: Problem, visit: int) -> bool:
    request = problem.visits[visit].request
    return problem.day.orders[request].is_shipment > 0 and visit > problem.requests[request].begin


@inline
def _loads_fit(work: Labels, label: int, visit: int) -> bool:
    """Gives the draft its loads. A delivery has been aboard on all of the trip's earlier legs."""
    problem, day = work.problem, work.problem.day
    for dimension in range(work.peak.shape[1]):
        aboard = work.aboard[label, dimension] + day.pickup[visit, dimension] + day.shipped[visit, dimension]
        peak = max(work.peak[label, dimension] + problem.demand[visit, dimension], aboard)
        if peak > day.hold[work.run.vehicle, dimension]:
            return False
        work.aboard[0, dimension], work.peak[0, dimension] = aboard, peak
    return True


@inline
def _try_stop(work: Labels, label: int, bit: int, stop: int) -> None:
    problem, vehicle, draft, visit = work.problem, work.run.vehicle, work.labels[0], stop >> 1
    van = problem.vehicles[vehicle]
    cost = _set_off(work, label, stop, problem.inside[van.kind, stop])
    if cost == inf:
        return
    if problem.visits[visit].items_from < problem.visits[visit].items_to:
        draft.furnished |= 1 << bit
        if not _fits_floor(work, draft.furnished):
            return
    if problem.timed:
        serve(problem, work.schedule, vehicle, work.labels[label].place, stop)
    cost += problem.surcharge[van.kind, visit] + van.per_load * problem.demand[visit, 0] * draft.trip_distance
    _file(work, work.run.served | 1 << bit, 2 * bit + (stop & 1), cost)


@routine
def _fits_floor(work: Labels, customers: int) -> bool:
    count = 0
    for bit in range(len(work.visits)):
        if customers >> bit & 1:
            work.trip[count] = 2 * work.visits[bit]
            count += 1
    verdict = pack(work.problem, work.packer, work.run.vehicle, work.trip[:count])
    work.run.in_doubt |= verdict == UNDECIDED
    return verdict == FITS


@routine
def _file(work: Labels, served: int, last: int, cost: float) -> None:
    """Keep the draft, once for each piece of the schedule that is on time and that no other label makes needless."""
    van, schedule = work.problem.vehicles[work.run.vehicle], work.schedule
    if work.problem.timed:
        keep_within(schedule, 0, van.shift_end, van.max_duration)
    for piece in range(schedule.state.pieces if schedule.state.time_warp == 0 else 0):
        copy_piece(schedule.points, piece, work.points, 0)
        work.points[0, 0].cost += cost
        work.points[0, 1].cost += cost
        if _makes_its_way(work, served, last):
            _keep_draft(work, served, last)


@inline
def _makes_its_way(work: Labels, served: int, last: int) -> bool:
    """False if some label of the list is as good as the draft. Those that it is as good as are taken off."""
    before, label = NONE, work.lists[served, last]
    while label != NONE:
        work.run.effort += 1
        if _is_as_good(work, label, 0):
            return False
        following = work.labels[label].next
        if not _is_as_good(work, 0, label):
            before = label
        elif before == NONE:
            work.lists[served, last] = following
        else:
            work.labels[before].next = following
        label = following
    return True


@inline
def _is_as_good(work: Labels, label: int, other: int) -> bool:
    problem, vehicle, one, two = work.problem, work.run.vehicle, work.labels[label], work.labels[other]
    van = problem.vehicles[vehicle]
    if one.barred & ~two.barred or one.furnished & ~two.furnished:
        return False
    if (one.distance > two.distance and van.max_distance < inf) or (
        one.trip_distance > two.trip_distance and van.per_load
    ):
        return False
    if one.reloads > two.reloads and problem.day.duties[vehicle].most_reloads < len(work.visits):
        return False
    for dimension in range(work.peak.shape[1] if problem.day.has_cargo else 0):
        if (
            work.peak[label, dimension] > work.peak[other, dimension]
            or work.aboard[label, dimension] > work.aboard[other, dimension]
        ):
            return False
    return dominates(van, van.max_duration, work.points, label, work.points, other)


@inline
def _keep_draft(work: Labels, served: int, last: int) -> None:
    run, label = work.run, work.run.count
    if label == len(work.labels):
        run.is_full = True
        return
    work.labels[0].next = work.lists[served, last]
    work.labels[label], work.lists[served, last], run.count = work.labels[0], label, label + 1
    copy_piece(work.points, 0, work.points, label)
    for dimension in range(work.peak.shape[1]):
        work.aboard[label, dimension], work.peak[label, dimension] = work.aboard[0, dimension], work.peak[0, dimension]


@routine
def _finish(work: Labels, label: int) -> None:
    problem, run, van = work.problem, work.run, work.problem.vehicles[work.run.vehicle]
    road = road_travel(problem, van, work.labels[label].place, van.end)
    if road.missing or work.labels[label].distance + road.distance > van.max_distance:
        return
    _resume(work, label)
    cost = go_home(problem, work.schedule, run.vehicle, work.labels[label].place, 0)
    cost += van.fixed + road.distance * (van.per_distance + van.per_load * work.aboard[label, 0])
    if work.schedule.state.time_warp == 0 and cost < work.costs[run.served]:
        work.costs[run.served], work.best[run.served] = cost, label
