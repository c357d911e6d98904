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
from twovrp_cli.kernels.problem import NOWHERE, Problem, is_reload, may_reload
from twovrp_cli.kernels.records import Record, Records, new_record, new_records
from twovrp_cli.kernels.segments.cargo import NO_CARGO, Cargo, cargo_after, cargo_dimensions, route_overload
from twovrp_cli.kernels.segments.cost import NO_TIMES, is_broken, route_price, untimed_cost
from twovrp_cli.kernels.segments.haul import NO_HAUL, Haul
from twovrp_cli.kernels.segments.segment import Segment, at_end, extend, join
from twovrp_cli.kernels.segments.timing import NO_TIMING, overstay
from twovrp_cli.kernels.segments.travel import Travel
from twovrp_cli.kernels.walk.calls import call_at, call_home, come_on_duty, make_call
from twovrp_cli.kernels.walk.pieces import Piece, charged, part
from twovrp_cli.kernels.walk.route import best_times, earliest_clock
from twovrp_cli.kernels.walk.schedule import Schedule, beats, new_schedule, useful_duty
from twovrp_cli.model.metrics import Floats


class Label(NamedTuple):
    barred: int  # the customers whose goods were not ready for this trip
    furnished: int  # those of this trip that have items
    distance: float
    reloads: int
    haul: Haul  # whose work is in the cost of its piece
    place: int
    stop: int  # NOWHERE at the start
    parent: int


class Run(Record):
    vehicle: int
    served: int  # the set whose labels are extended next
    stops: int  # in that set
    count: int  # of labels; label 0 is the one in the making
    effort: int
    keeps_all: bool  # no label is forgotten, since rules that the labels do not know may rule out the better one
    is_full: bool  # there was no room for some label
    in_doubt: bool  # the packer could neither lay out nor rule out some load


class Labels(NamedTuple):
    problem: Problem
    schedule: Schedule
    packer: Packer
    run: Run
    visits: Indices  # one of each customer
    lists: Annotated[Ints, "set, last stop"]  # the first label; the stops are the customers', the reloads, the start
    following: Annotated[Ints, "label"]  # in its list
    labels: Records[Label]
    pieces: Annotated[Records[Piece], "label"]
    cargo: Annotated[Records[Cargo], "label, dimension"]
    costs: Annotated[Floats, "set"]
    best: Annotated[Ints, "set"]  # the last label of that route
    finished: Annotated[Floats, "label"]  # the cost of the route that ends with it, if it has all the customers
    trip: Indices  # scratch


def label_bytes(problem: Problem) -> int:
    return (
        16
        + new_records(Label, 1).nbytes
        + new_records(Piece, 1).nbytes
        + new_records(Cargo, cargo_dimensions(problem)).nbytes
    )


def new_labels(problem: Problem, packer: Packer, vehicle: int, visits: Indices, room: int, keeps_all: bool) -> Labels:
    sets, run = 1 << len(visits), new_record(Run)
    run.vehicle, run.keeps_all = vehicle, keeps_all
    return Labels(
        problem=problem,
        schedule=new_schedule(problem),
        packer=packer,
        run=run,
        visits=visits,
        lists=np.full((sets, 2 * len(visits) + len(problem.reloads) + 1), NOWHERE),
        following=np.zeros(room, np.int64),
        labels=new_records(Label, room),
        pieces=new_records(Piece, room),
        cargo=new_records(Cargo, room, cargo_dimensions(problem)),
        costs=np.full(sets, inf),
        best=np.full(sets, NOWHERE),
        finished=np.full(room * keeps_all, inf),
        trip=np.zeros(len(visits), np.uint32),
    )


@kernel
def label_sets(work: Labels, effort: int) -> None:
    """Go on with the run, a set at a time, until it has made so much effort in all."""
    run = work.run
    if run.count == 0:
        _begin(work)
    while run.served < len(work.costs) and run.effort < effort and not run.is_full:
        run.stops = 0
        for bit in range(len(work.visits)):
            run.stops += run.served >> bit & 1
        for last in range(work.lists.shape[1]):
            label = work.lists[run.served, last]
            while label != NOWHERE:
                if last < 2 * len(work.visits):
                    _finish(work, label)
                    _try_reloads(work, label)
                _try_customers(work, label)
                label = work.following[label]
        run.served += 1


@inline
def _begin(work: Labels) -> None:
    van = work.problem.vehicles[work.run.vehicle]
    work.run.count, work.schedule.state.useful_duty, release = 1, useful_duty(van), 0.0
    while release < inf:
        come_on_duty(work.problem, work.schedule, van, True, release)
        barred, release = _unreleased(work, max(release, earliest_clock(work.schedule)))
        work.labels[0] = Label(barred, 0, 0.0, 0, NO_HAUL, van.start, NOWHERE, NOWHERE)
        _file(work, 0, work.lists.shape[1] - 1, 0.0)


@routine
def _unreleased(work: Labels, now: float) -> tuple[int, float]:
    """The customers whose goods are not ready yet, and the first of their releases."""
    barred, soonest = 0, inf
    for bit in range(len(work.visits)):
        release = work.problem.visits[work.visits[bit]].release
        if work.problem.has_releases and ~work.run.served >> bit & 1 and release > now:
            barred, soonest = barred | 1 << bit, min(soonest, release)
    return barred, soonest


@inline
def _as_prefix(work: Labels, label: int) -> Segment:
    """One that has cost only its distance so far. The walk sees to its clock."""
    own = work.labels[label]
    haul = Haul(own.haul.delivered, own.haul.collected, own.haul.shipped, own.haul.closed, 0.0, own.haul.meter)
    return Segment(0, own.place, work.run.stops, 0, Travel(own.distance, 0.0, 0.0), haul, NO_TIMING, 0.0, NO_TIMING)


@routine
def _go_on(work: Labels, label: int, stop: int, bit: int, release: float) -> float:
    """File the labels that go on from this one to the stop. Returns the next release that a reload might wait for."""
    problem, vehicle, old = work.problem, work.run.vehicle, work.labels[label]
    van, prefix = problem.vehicles[vehicle], _as_prefix(work, label)
    longer = extend(problem, van, prefix, stop)
    if is_broken(route_price(problem, van, longer, NO_TIMES, _carry(work, label, stop))[1]):
        return inf
    _resume(work, label)
    if problem.timed:
        make_call(problem, work.schedule, van, call_at(problem, van, old.place, stop, release), 0)
    if is_reload(problem, stop):
        barred, release = _unreleased(work, max(release, earliest_clock(work.schedule) - van.reload_service))
        served, last, furnished, reloads = work.run.served, 2 * len(work.visits) + bit, 0, old.reloads + 1
    else:
        has_items = problem.visits[stop >> 1].items_from < problem.visits[stop >> 1].items_to
        served, last, furnished = work.run.served | 1 << bit, 2 * bit + (stop & 1), old.furnished | has_items << bit
        barred, reloads = old.barred, old.reloads
        if has_items and not _fits_floor(work, furnished):
            return inf
    work.labels[0] = Label(barred, furnished, longer.travel.distance, reloads, longer.haul, longer.exit, stop, label)
    _file(work, served, last, untimed_cost(problem, van, longer) - untimed_cost(problem, van, prefix))
    return release


@inline
def _carry(work: Labels, label: int, stop: int) -> float:
    """Gives label 0 its cargo, and returns its overload."""
    overload = 0.0
    for dimension in range(work.cargo.shape[1]):
        cargo = cargo_after(work.problem, work.run.vehicle, dimension, work.cargo[label, dimension], stop)
        work.cargo[0, dimension] = cargo
        overload += route_overload(work.problem, work.run.vehicle, dimension, cargo, NO_CARGO)
    return overload


@inline
def _resume(work: Labels, label: int) -> None:
    work.schedule.pieces[0], work.schedule.state.pieces = work.pieces[label], 1
    work.run.effort += 10


@inline
def _try_reloads(work: Labels, label: int) -> None:
    """At each place, for each release that the next trip might wait for."""
    problem, run = work.problem, work.run
    if work.labels[label].reloads < problem.vehicles[run.vehicle].most_reloads and run.stops < len(work.visits):
        for place in range(len(problem.reloads)):
            release = 0.0 if may_reload(problem, run.vehicle, problem.reloads[place]) else inf
            while release < inf:
                release = _go_on(work, label, problem.reloads[place], place, release)


@inline
def _try_customers(work: Labels, label: int) -> None:
    served = work.run.served
    for bit in range(len(work.visits)):
        visit = work.problem.visits[work.visits[bit]]
        awaits_origin = NOWHERE < visit.partner < work.visits[bit] and not served >> (bit - 1) & 1
        if not (awaits_origin or (served | work.labels[label].barred) >> bit & 1):
            for turn in range(1 + visit.two_way):
                _go_on(work, label, 2 * work.visits[bit] + turn, bit, 0.0)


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
    """Keep label 0, once for each piece of the schedule that is on time and that no other label makes needless."""
    van = work.problem.vehicles[work.run.vehicle]
    for index in range(work.schedule.state.pieces):
        piece = work.pieces[0] = charged(work.schedule.pieces[index], cost, 0.0)
        latest = part(piece, piece.span, 0.0)
        overstays = min(overstay(van, piece.duty, piece.clock), overstay(van, latest.duty, latest.clock)) > 0
        if piece.time_warp == 0 and piece.clock <= van.shift_end and not overstays and _prevails(work, served, last):
            _keep(work, served, last)


@inline
def _prevails(work: Labels, served: int, last: int) -> bool:
    """False if some label of the list is as good as label 0. Those that it is as good as are taken off."""
    before, label = NOWHERE, work.lists[served, last]
    while label != NOWHERE and not work.run.keeps_all:
        work.run.effort += 1
        if _is_as_good(work, label, 0):
            return False
        if not _is_as_good(work, 0, label):
            before = label
        elif before == NOWHERE:
            work.lists[served, last] = work.following[label]
        else:
            work.following[before] = work.following[label]
        label = work.following[label]
    return True


@inline
def _is_as_good(work: Labels, label: int, other: int) -> bool:
    problem, one, two = work.problem, work.labels[label], work.labels[other]
    van = problem.vehicles[work.run.vehicle]
    if one.barred & ~two.barred or one.furnished & ~two.furnished:
        return False
    is_longer = one.haul.meter.length > two.haul.meter.length if problem.has_meters else one.distance > two.distance
    if is_longer and van.max_distance < inf:
        return False
    if one.haul.meter.driving > two.haul.meter.driving and van.max_travel_time < inf:
        return False
    if one.distance - one.haul.closed > two.distance - two.haul.closed and van.per_load:
        return False
    if one.reloads > two.reloads and van.most_reloads < len(work.visits):
        return False
    if problem.has_cargo:
        for dimension in range(work.cargo.shape[1]):
            ours, theirs = work.cargo[label, dimension], work.cargo[other, dimension]
            if ours.peak > theirs.peak or ours.handed_on > theirs.handed_on:
                return False
    return beats(van, work.schedule.state.useful_duty, work.pieces[label], work.pieces[other])


@inline
def _keep(work: Labels, served: int, last: int) -> None:
    run, label = work.run, work.run.count
    if label == len(work.labels):
        run.is_full = True
        return
    work.following[label], work.lists[served, last], run.count = work.lists[served, last], label, label + 1
    work.labels[label], work.pieces[label] = work.labels[0], work.pieces[0]
    for dimension in range(work.cargo.shape[1]):
        work.cargo[label, dimension] = work.cargo[0, dimension]


@routine
def _finish(work: Labels, label: int) -> None:
    problem, run, prefix = work.problem, work.run, _as_prefix(work, label)
    van = problem.vehicles[run.vehicle]
    _resume(work, label)
    make_call(problem, work.schedule, van, call_home(problem, van, prefix.exit), 0)
    route = join(problem, van, prefix, at_end(van))
    cost, excess = route_price(problem, van, route, best_times(problem, van, work.schedule), 0.0)
    cost -= untimed_cost(problem, van, prefix)
    if is_broken(excess):
        return
    if run.keeps_all and run.stops == len(work.visits):
        work.finished[label] = cost
    if cost < work.costs[run.served]:
        work.costs[run.served], work.best[run.served] = cost, label
