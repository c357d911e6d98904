"""The arrays of a timetable. The nodes of one route are its *lane*. Reloads and breaks are parts of the legs."""

from typing import Annotated, NamedTuple

import numpy as np

from twovrp_cli.kernels.arrays import Ints
from twovrp_cli.kernels.jit import inline
from twovrp_cli.kernels.problem import NOWHERE, Problem, Van
from twovrp_cli.kernels.records import Record, Records, new_record, new_records

# How far a lane is out of date. Stops that are only added leave the holds as they are; any other change may lift them.
FRESH, GROWN, CHANGED = range(3)
# For breaks, see `moments`. None suits every plan, so the starts of a search take turns with them.
EAGERNESS = (0.5, 1.0, 0.0)


class Node(Record):
    vehicle: int  # or NOWHERE
    stop: int  # NOWHERE at either end of a route
    before: int  # nodes, or NOWHERE
    after: int
    reload: int  # the stop of one on its leg, or NOWHERE
    release: float  # for which that reload waits, or the start of the route
    hold: float  # its ties allow no earlier start
    start: float  # of its service, or of the vehicle's duty
    leaves: float
    wait: float  # on its leg, at most
    cost: float  # of its lateness and latency, and at the end of a route that of the time on duty
    time_warp: float
    strain: float  # by how much its ties are broken, where no hold can mend that
    next_break: int
    is_due: bool  # its times are out of date
    is_queued: bool
    trial: int  # the last in which it was saved


class Lane(Record):
    staleness: int
    is_priced: bool


class Surcharge(NamedTuple):
    """What a lane's times add to the price that the route's segment gives."""

    cost: float
    time_warp: float
    overstay: float
    wrong_crews: float  # the links whose vehicles are wrong


class Pushing(Record):
    eagerness: float
    staleness: int  # the most of any lane
    head: int  # of the queue
    queued: int
    trials: int  # so far
    is_trial: bool
    saved: int  # the nodes in `Timetable.saved`
    cost: float  # what the trial has added
    time_warp: float


class Timetable(NamedTuple):
    """One for each thread."""

    nodes: Records[Node]  # the visits, and then the start and the end of each route
    lanes: Records[Lane]
    state: Pushing
    queue: Ints  # a ring
    saved: Records[Node]  # as they were before the trial
    saved_numbers: Ints
    surcharges: Annotated[Records[Surcharge], "vehicle"]
    accepted: Records[Surcharge]  # one: their sum, before the present step


def new_timetable(problem: Problem, eagerness: float = EAGERNESS[0]) -> Timetable:
    vehicles = len(problem.vehicles) * problem.has_links
    nodes = (len(problem.visits) + 2 * vehicles) * problem.has_links
    timetable = Timetable(
        nodes=new_records(Node, nodes),
        lanes=new_records(Lane, vehicles),
        state=new_record(Pushing),
        queue=np.zeros(nodes, np.int64),
        saved=new_records(Node, nodes),
        saved_numbers=np.zeros(nodes, np.int64),
        surcharges=new_records(Surcharge, vehicles),
        accepted=new_records(Surcharge, 1),
    )
    empty(timetable, eagerness)
    return timetable


def empty(timetable: Timetable, eagerness: float) -> None:
    timetable.state.eagerness = eagerness
    timetable.nodes["vehicle"], timetable.lanes["staleness"], timetable.state.staleness = NOWHERE, CHANGED, CHANGED


@inline
def start_node(problem: Problem, vehicle: int) -> int:
    """That of the route's end is the next."""
    return len(problem.visits) + 2 * vehicle


@inline
def outdate_lane(timetable: Timetable, vehicle: int, staleness: int) -> None:
    timetable.lanes[vehicle].staleness = max(timetable.lanes[vehicle].staleness, staleness)
    timetable.state.staleness = max(timetable.state.staleness, staleness)


@inline
def pays_by_duty(van: Van) -> bool:
    """Whether its cost depends on when it chooses to come on duty. A timetable takes the earliest time."""
    return van.shift_start < van.latest_start and van.per_time + van.per_overtime > 0
