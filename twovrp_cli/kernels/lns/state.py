"""The arrays of one thread's search."""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from twovrp_cli.kernels.arrays import Indices, Ints
from twovrp_cli.kernels.links.timetable import Timetable, new_timetable
from twovrp_cli.kernels.lns.parameters import Parameters
from twovrp_cli.kernels.packing import Packer, new_packer
from twovrp_cli.kernels.problem import Problem, with_amounts
from twovrp_cli.kernels.records import Record, Records, new_record, new_records
from twovrp_cli.kernels.rng import Rng
from twovrp_cli.kernels.segments.cargo import Cargo, cargo_dimensions
from twovrp_cli.kernels.segments.cost import Excess
from twovrp_cli.kernels.segments.segment import Segment
from twovrp_cli.kernels.walk.schedule import Schedule, most_stops, new_schedule
from twovrp_cli.model.metrics import Floats

# The rules that a plan may break at a price: those of `Excess`, and then these. LOAD stands for each dimension in turn.
ROUTE_RULES = len(Excess._fields)
BALANCE, FLOOR, LOAD = range(ROUTE_RULES, ROUTE_RULES + 3)
# Two slots for prefixes that are being priced, after those of the routes' own.
DRAFT_SLOTS = 2
SHORTLIST = 6  # insertions that wait for a walk
CHAIN_DEPTH = 10  # the most reversals in a chain
FOCUS_VISITS = 12


class Route(Record):
    count: int  # its stops
    visits: int  # those that are no reloads
    cost: float
    unpacked: float  # its excess under the rule FLOOR
    stale: bool  # its cost and its excess are out of date
    prefixes: int  # for so many of its first stops the prefix is up to date
    suffixes: int  # and for so many of its last stops the suffix
    changed: bool  # by this step
    saved_at: int  # if so, where `saved_stops` has its earlier stops
    active: bool  # it is in `Search.active`
    successor: int  # the next vehicle of its kind, or NOWHERE
    seen: int  # a stamp
    cut: int  # the position where the ruin last cut it


class Rule(Record):
    price: float  # of a unit of excess
    free_price: float  # the last before the prices began to stay high
    unit: float  # a typical excess
    excess: float  # that of the current plan
    home_excess: float  # that of the plan that an excursion left
    kept: int  # the steps of this period without excess


class Start(Record):
    """How far one start has come. A plan's `excess` is the sum over all rules, each in its unit."""

    steps: int
    length: int  # the steps that it is to make
    target: float  # the cost at which it may stop
    first_cap: float  # on lax prices
    hot: float  # its first temperature
    seeds: int  # the visits in `Search.seeds`
    driving: int  # the vehicles that have stops
    most_driving: int  # that a plan may have
    spares: int  # the vehicles in `Search.spares`
    unchecked: bool  # its routes are still as they were given
    fresh: bool  # its first plan is still being built
    markup: float  # on the prices, while it is fresh
    total_weight: float  # under `longest`, the weight of the total beside the largest route cost
    closing: bool  # the prices stay high from now on
    scale: float  # the size of a typical small move
    cost_scale: float  # the same without penalties
    fewest: int  # the fewest stops of a route in a balanced plan
    active: int  # the vehicles in `Search.active`
    stamp: int  # the last that was given out
    cost: float  # of the current plan
    excess: float
    lost: float  # the part of its cost that is for prizes
    missed: int  # the requests without a prize that it leaves out
    best_cost: float  # of the best plan
    best_missed: int
    best_total: float
    best_excess: float
    improved: bool  # the best plan has changed since Python last took it
    excursion: int  # the steps that are left of one
    kicking: bool  # the excursion still waits for its kick
    home_cost: float  # of the plan that it left


class Step(Record):
    is_open: bool  # it has begun, and is not judged yet
    absent: int  # the requests in `Search.absent`
    removed: int  # how many those were after the ruin
    changed: int  # the vehicles in `Search.changed`
    saved: int  # the stops in `Search.saved_stops`
    allowed: float  # the most rise with which it is accepted
    budget: float  # what its further insertions may add to their routes; below 0 it is given up
    blink: float  # the chance that an insertion overlooks its best position
    reach: float  # drawn from 0 to 1; the less it is, the more routes the insertions try
    upgrades: bool  # they may count on a larger vehicle for a route that is full
    ceiling: float  # under `longest`, the route cost that they aim below
    is_bridged: bool  # it began with a double bridge, which only chains can mend
    relief_due: bool  # overloaded routes have yet to be relieved
    lost: float  # what it has added to `Start.lost`
    missed: int  # and to `Start.missed`
    optimism: float  # insertions take prizes to be so many times as large


class Insertion(NamedTuple):
    """Of one stop or of two, each before this position of the present route. They may be visits or reloads."""

    vehicle: int
    position: int
    stop: int
    second_position: int  # the same, or a later one
    second_stop: int  # or NOWHERE


class Offer(NamedTuple):
    value: float  # the rise of the objective, with all penalties
    penalty: float  # the part of that which is the same at every position of the route
    rise: float  # of the route's cost and its penalties for `Excess`
    walks: bool  # if so these are estimates, and the rise leaves out the new route's `Times`
    insertion: Insertion


class Choice(Record):
    """Among the insertions of one visit or shipment."""

    listed: int  # the offers in `Search.shortlist`
    is_blind: bool  # it is made at random, since bounds and estimates may hide the way to a better plan
    room: int  # the most that it may hold
    value: float  # a further one must be below this
    penalty: float  # as in `Offer`, for the route that is being scanned
    limit: float  # the rise that an offer of that route must be below
    ceiling: float  # under `longest`, a route's cost counts fully only above this
    missing: float  # of a split order, if each route is to take only as much of that as it has room for; else 0
    rest_price: float  # what each unit that is then still missing may cost


class Link(NamedTuple):
    """One reversal in a chain, of the stops between `gap` and `cut`."""

    gap: int
    side: int  # of the gap, where the loose stop is
    cut: int
    gain: float  # the length of the roads that the chain has dropped before it, less those that it has added
    rank: int  # the loose stop's neighbour that is tried next


class Chains(NamedTuple):
    """What `shorten` works with."""

    links: Records[Link]
    loose: Indices  # the visits that chains are still to begin at
    is_loose: Annotated[Indices, "visit"]
    numbers: Annotated[Ints, "visit"]  # stamps


class Copy(NamedTuple):
    """Of a plan: route after route, in the order of `Search.active`."""

    stops: Indices
    counts: Indices
    amounts: Annotated[Floats, "visit"]


class Search(NamedTuple):
    problem: Problem
    parameters: Parameters
    packer: Packer
    rng: Rng
    neighbours: Annotated[Indices, "visit, rank"]  # other visits, the nearest first
    orders: Annotated[Floats, "order, request"]  # keys to sort the absent requests by
    seeds: Indices  # the visits at which steps may strike
    start: Start
    step: Step
    choice: Choice
    rules: Records[Rule]
    # The current plan.
    stops: Annotated[Indices, "vehicle, position"]
    routes: Records[Route]
    load: Annotated[Floats, "vehicle, dimension"]
    excess: Annotated[Records[Excess], "vehicle"]
    vehicle_of: Annotated[NDArray[np.int32], "visit"]  # or NOWHERE
    position_of: Annotated[Indices, "visit"]
    absent: Indices  # the requests that are still to be put back
    is_taken: Annotated[Indices, "request"]  # it is absent, or no part of this search
    active: Indices  # the vehicles that have been used, and a spare of each kind
    spares: Indices  # an idle one of each kind
    # Its summaries, unless the problem is additive. A *slot* stands for a position, whatever is inserted before it:
    # there is one for each visit, for each vehicle's end, and for the reload before each visit.
    prefixes: Annotated[Records[Segment], "slot"]
    suffixes: Annotated[Records[Segment], "slot"]
    wholes: Annotated[Records[Segment], "vehicle"]
    prefix_cargo: Annotated[Records[Cargo], "slot, dimension"]
    suffix_cargo: Annotated[Records[Cargo], "slot, dimension"]
    timetable: Timetable
    # What it takes to undo a step.
    changed: Indices  # vehicles
    saved_stops: Indices
    saved_amounts: Floats
    saved_routes: Records[Route]
    saved_load: Annotated[Floats, "vehicle, dimension"]
    saved_excess: Annotated[Records[Excess], "vehicle"]
    # The best plan, and the one that an excursion left.
    best: Copy
    home: Copy
    focus: Indices  # visits at which the plan has lately changed
    # Scratch.
    spare_stops: Indices
    bridge: Indices  # the cuts of a double bridge
    shortlist: Records[Offer]  # the best first
    chosen: Records[Offer]  # for each day or visit of the request in hand
    schedule: Schedule
    chains: Chains


def new_search(problem: Problem, parameters: Parameters, neighbours: Indices, orders: Floats) -> Search:
    visits, (vehicles, dimensions) = len(problem.visits), problem.capacity.shape
    places, stops = len(problem.reloads), most_stops(problem)
    slots = 0 if problem.additive else visits * (2 if problem.has_reloads else 1) + vehicles + DRAFT_SLOTS
    return Search(
        problem=with_amounts(problem, {}),
        parameters=parameters,
        packer=new_packer(problem),
        rng=np.zeros(1, np.uint64),
        neighbours=neighbours,
        orders=orders,
        seeds=np.zeros(visits, np.uint32),
        start=new_record(Start),
        step=new_record(Step),
        choice=new_record(Choice),
        rules=new_records(Rule, LOAD + dimensions),
        stops=np.empty((vehicles, stops + 1), np.uint32),
        routes=new_records(Route, vehicles),
        load=np.zeros((vehicles, dimensions)),
        excess=new_records(Excess, vehicles),
        vehicle_of=np.zeros(visits + places, np.int32),
        position_of=np.zeros(visits + places, np.uint32),
        absent=np.zeros(len(problem.requests), np.uint32),
        is_taken=np.zeros(len(problem.requests), np.uint32),
        active=np.zeros(vehicles, np.uint32),
        spares=np.zeros(vehicles, np.uint32),
        prefixes=new_records(Segment, slots),
        suffixes=new_records(Segment, slots),
        wholes=new_records(Segment, min(slots, vehicles)),
        prefix_cargo=new_records(Cargo, slots * problem.has_cargo, cargo_dimensions(problem)),
        suffix_cargo=new_records(Cargo, slots * problem.has_cargo, cargo_dimensions(problem)),
        timetable=new_timetable(problem),
        changed=np.zeros(vehicles, np.uint32),
        saved_stops=np.zeros(stops, np.uint32),
        saved_amounts=np.zeros(stops),
        saved_routes=new_records(Route, vehicles),
        saved_load=np.zeros((vehicles, dimensions)),
        saved_excess=new_records(Excess, vehicles),
        best=Copy(np.zeros(stops, np.uint32), np.zeros(vehicles, np.uint32), np.zeros(visits)),
        home=Copy(np.zeros(stops, np.uint32), np.zeros(vehicles, np.uint32), np.zeros(visits)),
        focus=np.zeros(FOCUS_VISITS, np.uint32),
        spare_stops=np.zeros(stops + 1, np.uint32),
        bridge=np.zeros(4, np.uint32),
        shortlist=new_records(Offer, SHORTLIST),
        chosen=new_records(Offer, max(problem.days, int(problem.visits["copies"].max()))),
        schedule=new_schedule(problem),
        chains=Chains(
            links=new_records(Link, CHAIN_DEPTH + 1),
            loose=np.zeros(visits, np.uint32),
            is_loose=np.zeros(visits, np.uint32),
            numbers=np.zeros(visits, np.int64),
        ),
    )
