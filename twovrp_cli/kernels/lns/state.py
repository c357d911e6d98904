"""The arrays of one thread's search."""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from twovrp_cli.kernels.arrays import Indices, Ints
from twovrp_cli.kernels.jit import inline
from twovrp_cli.kernels.lns.parameters import Parameters
from twovrp_cli.kernels.packing import Packer, new_packer
from twovrp_cli.kernels.problem import Problem
from twovrp_cli.kernels.records import Record, Records, new_record, new_records
from twovrp_cli.kernels.rng import Rng
from twovrp_cli.kernels.segments.cost import Excess
from twovrp_cli.kernels.segments.segment import Segment
from twovrp_cli.kernels.workday.cargo import Cargo
from twovrp_cli.kernels.workday.route import Scratch, new_scratch
from twovrp_cli.model.metrics import Floats

# The rules that a plan may break at a price: those of `Excess`, and then these. LOAD stands for each dimension in turn.
ROUTE_RULES = len(Excess._fields)
BALANCE, FLOOR, LOAD = range(ROUTE_RULES, ROUTE_RULES + 3)
NOWHERE = -1


class Route(Record):
    count: int  # its stops
    reloads: int  # how many of them are reloads, unless it is stale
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
    hot: float  # its first temperature
    seeds: int  # the visits in `Search.seeds`
    driving: int  # the vehicles that have stops
    spares: int  # the vehicles in `Search.spares`
    fresh: bool  # its first plan is still being built
    markup: float  # on the prices, while it is fresh
    total_weight: float  # as in `Parameters`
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
    blink: float  # the chance that an insertion overlooks its best position
    reach: float  # drawn from 0 to 1; the less it is, the more routes the insertions try
    upgrades: bool  # they may count on a larger vehicle for a route that is full
    discount: float  # the share of a fixed cost that they ignore
    ceiling: float  # under `longest`, the route cost that they aim below
    swaps_due: bool  # overloaded routes have yet to make their swaps
    lost: float  # what it has added to `Start.lost`
    missed: int  # and to `Start.missed`
    merges_trips: bool  # the ruin takes reloads too
    optimism: float  # insertions take prizes to be so many times as large
    is_thorough: bool  # they try what their estimates advise against


class Choice(Record):
    """The best insertion found so far for one visit."""

    vehicle: int
    position: int
    stop: int
    cost: float  # what it adds to the route's cost and to the penalties for `Excess`
    penalty: float  # what it adds to the other penalties
    value: float  # the rise of the objective, with all penalties
    ceiling: float  # under `longest`, a route's cost counts fully only above this
    days: int  # a mask of those that it may be made on
    cap: float  # it must be cheaper than this
    listed: int  # the entries of the shortlist


class Insertion(NamedTuple):
    """Of a visit or a shipment, under the rules of a working day. Positions are those in the longer route."""

    value: float  # as in `Choice`
    penalty: float
    vehicle: int
    position: int
    stop: int
    second_position: int  # of a shipment's destination, or NOWHERE
    second_stop: int
    reload_position: int  # or NOWHERE
    reload: int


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


class Day(NamedTuple):
    """What the search needs besides under the rules of a working day."""

    scratch: Scratch
    trial: Indices  # the stops of a route that is being priced
    cargo: Annotated[Records[Cargo], "slot, dimension"]  # on the leg to each stop, as in `Search.prefixes`
    is_absent: Annotated[Indices, "request"]
    shortlist: Records[Insertion]  # the best estimates first
    chosen: Records[Insertion]  # for each day or visit of the request in hand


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
    active: Indices  # the vehicles that have been used, and a spare of each kind
    spares: Indices  # an idle one of each kind
    # Its segments, unless the problem is additive.
    prefixes: Records[
        Segment
    ]  # by *slot*: up to each visit, to the reload before each visit, and to each vehicle's end
    suffixes: Records[Segment]  # from there on
    wholes: Annotated[Records[Segment], "vehicle"]
    # What it takes to undo a step.
    changed: Indices  # vehicles
    saved_stops: Indices
    saved_routes: Records[Route]
    saved_load: Annotated[Floats, "vehicle, dimension"]
    saved_excess: Annotated[Records[Excess], "vehicle"]
    # The best plan, and the one that an excursion left: route after route, in the order of `active`.
    best_stops: Indices
    best_counts: Indices
    home_stops: Indices
    home_counts: Indices
    focus: Indices  # visits at which the plan has lately changed
    customer_seen: Ints  # stamps
    spare_stops: Indices  # scratch
    bounds: Annotated[Floats, "position"]  # on what an insertion costs there
    chains: Chains
    day: Day


@inline
def end_slots(problem: Problem) -> int:
    """The slot of the first vehicle's end."""
    return 2 * len(problem.visits) if problem.workday else len(problem.visits)


def new_search(problem: Problem, parameters: Parameters, neighbours: Indices, orders: Floats) -> Search:
    visits, (vehicles, dimensions) = len(problem.visits), problem.capacity.shape
    places = len(problem.day.places)
    stops = 2 * visits + 1 if places else visits
    segments = 0 if problem.additive else end_slots(problem) + vehicles
    return Search(
        problem=problem,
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
        active=np.zeros(vehicles, np.uint32),
        spares=np.zeros(vehicles, np.uint32),
        prefixes=new_records(Segment, segments),
        suffixes=new_records(Segment, segments),
        wholes=new_records(Segment, min(segments, vehicles)),
        changed=np.zeros(vehicles, np.uint32),
        saved_stops=np.zeros(stops, np.uint32),
        saved_routes=new_records(Route, vehicles),
        saved_load=np.zeros((vehicles, dimensions)),
        saved_excess=new_records(Excess, vehicles),
        best_stops=np.zeros(stops, np.uint32),
        best_counts=np.zeros(vehicles, np.uint32),
        home_stops=np.zeros(stops, np.uint32),
        home_counts=np.zeros(vehicles, np.uint32),
        focus=np.zeros(parameters.focus_visits, np.uint32),
        customer_seen=np.zeros(visits, np.int64),
        spare_stops=np.zeros(stops, np.uint32),
        bounds=np.zeros(stops + 1),
        chains=Chains(
            links=new_records(Link, parameters.chain_depth + 1),
            loose=np.zeros(visits, np.uint32),
            is_loose=np.zeros(visits, np.uint32),
            numbers=np.zeros(visits, np.int64),
        ),
        day=_new_day(problem, parameters, stops * problem.workday, segments * problem.day.has_cargo),
    )


def _new_day(problem: Problem, parameters: Parameters, stops: int, slots: int) -> Day:
    return Day(
        scratch=new_scratch(problem, stops),
        trial=np.zeros(stops + 1, np.uint32),
        cargo=new_records(Cargo, slots, problem.demand.shape[1]),
        is_absent=np.zeros(len(problem.requests), np.uint32),
        shortlist=new_records(Insertion, parameters.thorough_shortlist),
        chosen=new_records(Insertion, max(problem.day.days, int(problem.visits["copies"].max()))),
    )
