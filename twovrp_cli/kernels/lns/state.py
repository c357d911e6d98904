"""The arrays of one thread's search."""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from twovrp_cli.kernels.packing import Packer, new_packer
from twovrp_cli.kernels.problem import Indices, Ints, Problem, Records, record_type
from twovrp_cli.kernels.rng import Rng
from twovrp_cli.model.metrics import Floats

# The rules that a plan may break at a price. LOAD is followed by one more for each further dimension.
BALANCE, LATE, MISSING, FLOOR, LOAD = range(5)
NOWHERE = -1

# `stale`: its marks are out of date, and so is its cost if a step has opened it. `successor`: the next vehicle of its
# kind. `seen`: a stamp. `cut`: where the ruin last cut it. `first`: of a saved route, its place in `saved_stops`.
ROUTE = record_type("count missing stale opened in_play successor seen cut first", "cost late unpacked")

# What an insertion needs to know of a `leg` from `origin` to `destination`. Of the stretch before it: the `clock` and
# the distance `driven` at its end. Of the stretch after it: the load `aboard` and the time on `arrival`, and the
# `earliest` and `latest` arrivals between which that stretch neither waits nor runs later.
MARK = record_type("origin destination", "leg clock driven aboard arrival earliest latest")

# Of each rule: its `price`, the `unit` amount of breaking it, by how much the current plan breaks
# it, and for how many steps of this period it was `kept`.
RULE = record_type("kept", "price unit broken home_broken")

# The best insertion found so far for one visit. Its `value` is its `cost` as the objective feels it, plus its `fine`.
CHOICE = record_type("vehicle position stop", "cost fine value ceiling")

TALLY = record_type(
    # Of the start: its steps so far and in all, its phase, and the steps left of an excursion.
    "steps length fresh closing excursion kicking improved stamp fewest"
    # How much of the arrays of these names is filled.
    " waiting opened saved in_play"
    # Of the step.
    " removed thorough relieving",
    "blink rebate ceiling markup"
    # The size of a move, and the same by cost alone.
    " scale cost_scale"
    # The current plan, the best one, and the one that an excursion left.
    " cost broken best_cost best_total best_broken home_cost target",
)


class Tuning(NamedTuple):
    """What the solver chooses from the instance."""

    string: float  # the most stops that a ruin takes in one string
    reorder: float  # the chance of a move within a route, before the ruin
    exchange: float  # the chance of a move between routes
    shuffled: float  # the chance of inserting in random order, not by a key
    careless: float  # the chance of a step whose insertions overlook many positions
    hot: float  # the first and last temperature, in sizes of a move
    cold: float
    fined_scale: float  # the most times that fines may enlarge the size of a move; with 1 they play no part
    price_gain: float  # how fast the prices adapt
    closing: float  # the share of a start after which the prices stay high
    excursion: int  # the steps of one; 0 for none
    swap_partners: int  # the neighbours that a stop of an overloaded route may trade places with; 0 for none
    refits: bool  # whole routes are handed to other kinds of vehicle
    total_weight: float  # under `longest`, the weight of the total beside the largest route cost


class Search(NamedTuple):
    problem: Problem
    tuning: Tuning
    # None for a plain instance. numba then drops the branches for floors, clocks and loads, and compiles far less.
    rich: Packer | None
    rng: Rng
    neighbours: Annotated[Indices, "visit, rank"]  # other visits, the nearest first
    orders: Annotated[Floats, "order, visit"]  # keys to sort the waiting visits by
    tallies: Annotated[Records, TALLY]  # one
    rules: Annotated[Records, RULE]
    stops: Annotated[Indices, "vehicle, position"]
    routes: Annotated[Records, ROUTE]
    load: Annotated[Floats, "vehicle, dimension"]
    marks: Annotated[Records, MARK]  # of the leg to each visit, then of each vehicle's last leg
    vehicle_of: Annotated[NDArray[np.int32], "visit"]  # or NOWHERE
    position_of: Indices
    waiting: Indices  # the visits in no route
    in_play: Indices  # the vehicles that have been used, and a spare of each kind
    choices: Annotated[Records, CHOICE]  # one
    customer_seen: Ints
    spare_stops: Indices
    opened: Indices  # the vehicles that this step has changed; the next three say how to undo that
    saved_stops: Indices
    saved_routes: Annotated[Records, ROUTE]
    saved_load: Annotated[Floats, "vehicle, dimension"]
    best_stops: Indices  # route after route, in the order of `in_play`
    best_counts: Indices
    home_stops: Indices  # likewise
    home_counts: Indices
    sites: Indices  # visits at which the plan has lately changed


def new_search(problem: Problem, tuning: Tuning, neighbours: Indices, orders: Floats) -> Search:
    visits, (vehicles, dimensions) = len(problem.visits), problem.capacity.shape
    return Search(
        problem=problem,
        tuning=tuning,
        rich=new_packer(problem) if problem.timed or problem.weighed or problem.longest or len(problem.items) else None,
        rng=np.zeros(1, np.uint64),
        neighbours=neighbours,
        orders=orders,
        tallies=np.zeros(1, TALLY),
        rules=np.zeros(LOAD + dimensions, RULE),
        stops=np.empty((vehicles, visits + 1), np.uint32),
        routes=np.zeros(vehicles, ROUTE),
        load=np.zeros((vehicles, dimensions)),
        marks=np.zeros(visits + vehicles, MARK),
        vehicle_of=np.zeros(visits, np.int32),
        position_of=np.zeros(visits, np.uint32),
        waiting=np.zeros(visits, np.uint32),
        in_play=np.zeros(vehicles, np.uint32),
        choices=np.zeros(1, CHOICE),
        customer_seen=np.zeros(visits, np.int64),
        spare_stops=np.zeros(visits, np.uint32),
        opened=np.zeros(vehicles, np.uint32),
        saved_stops=np.zeros(visits, np.uint32),
        saved_routes=np.zeros(vehicles, ROUTE),
        saved_load=np.zeros((vehicles, dimensions)),
        best_stops=np.zeros(visits, np.uint32),
        best_counts=np.zeros(vehicles, np.uint32),
        home_stops=np.zeros(visits, np.uint32),
        home_counts=np.zeros(vehicles, np.uint32),
        sites=np.zeros(8, np.uint32),
    )
