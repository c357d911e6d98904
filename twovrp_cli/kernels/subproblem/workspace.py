"""The buffers of a subproblem. Each thread has its own."""

from math import inf, prod
from typing import Annotated, NamedTuple

import numpy as np

from twovrp_cli.kernels.arrays import Indices, Ints, Mask
from twovrp_cli.kernels.problem import Problem
from twovrp_cli.kernels.records import Record, Records, new_record, new_records
from twovrp_cli.model.metrics import Floats

# The subsets in a block of the table. All their lanes and the depot's must fit in `WEIGHTED_WIDTH`.
BLOCK = 32
WEIGHTED_WIDTH = 12
DEPOT = 0
# The stride of the steps. A table with more lanes would not fit in memory.
MOST_LANES = 48
NOBODY = -1
# Stands for "any cost", where infinity would meet infinity.
HUGE = 1e300


class Pair(Record):
    """The routes in hand."""

    stops: int  # in the sequence
    cut: int  # side 0 has the stops before this position
    version: int  # counts the changes of the sequence
    most: int  # the stops that either side may have
    head: int  # so many stops are glued to side 0's depot
    items: int  # the other stops make up so many items
    free: int  # of which so many are free
    proposed_cut: int  # that of `Workspace.proposal`
    others: float  # the largest cost of any other route
    worst: float  # the largest cost of all routes, which a split must beat under `longest`
    total: float  # the sum of the two, which a split must beat otherwise
    margin: float  # a greater gain is never taken for rounding


class Side(Record):
    vehicle: int  # or NOBODY
    bits: int  # its items
    tied: int  # how many of them are tied
    two_way: int  # a mask of the items that have two lanes
    lanes: int
    width: int  # of a row of its table
    room: int  # the stops that it may take from the free items


class Stretch(Record):
    begin: int  # its positions in the sequence, without the last
    end: int
    version: int  # of the sequence
    way_in: int  # locations
    way_out: int
    two_way: bool
    signature: int  # a hash of all that an additive subproblem can see of it
    saving: float  # the most that turning or moving it saves inside
    approach: float  # the cost of the road that leads to it now


class Lane(Record):
    """Lane DEPOT is where the route starts. Each other is an item in one direction, in the order of their bits."""

    stretch: int
    reverse: int
    bit: int
    way_in: int  # locations
    way_out: int
    span: float
    home: float  # the cost of ending the route from here


class Workspace(NamedTuple):
    """A *span* is what later customers are charged for: distance under a cost per load, and time under latency."""

    relaxation: Problem  # without windows
    pair: Pair
    sides: Records[Side]
    sequence: Indices
    proposal: Indices  # a sequence that may be better
    copies: Annotated[Ints, "first visit of a customer"]  # how often it is in the sequence
    along: Annotated[Floats, "position, entering or leaving"]  # the cost from the start of its route, where reversible
    stretches: Records[Stretch]
    inner_cost: Annotated[Floats, "stretch, side, reverse"]  # infinite where it is not allowed
    inner_span: Annotated[Floats, "stretch, side, reverse"]
    load: Annotated[Floats, "stretch, dimension"]
    items: Ints  # stretches, in the order of the sequence; the free ones again from the far end
    members: Annotated[Ints, "side, bit"]  # stretches
    spare: Annotated[Floats, "side, dimension"]  # the capacity left for free items
    lanes: Annotated[Records[Lane], "side, lane"]
    steps: Annotated[Floats, "side, layer, lane entered, lane left"]  # the cost of road and item; then the road's span
    masks: Annotated[Ints, "side, bit"]  # the item's lanes
    kept: Annotated[Ints, "column"]  # the lanes that one block's rows have
    entered: Annotated[Ints, "slot"]  # the lanes that the block may enter: low ones in their own slots, then high ones
    packed: Annotated[Floats, "layer, slot, column"]  # its steps
    sources: Annotated[Ints, "slot"]  # from a subset's row to the lane's cell in the row without the lane's item
    low_lanes: Annotated[Ints, "subset below BLOCK"]  # a mask
    weights: Annotated[Floats, "side, subset"]  # what a unit of span costs while the subset is still to be served
    sums: Annotated[Floats, "part"]  # scratch
    fits: Annotated[Mask, "side, part"]
    table: Annotated[Floats, "side, cell"]
    costs: Annotated[Floats, "side, part"]  # of the best route through the part and all tied items
    weighted: bool  # spans have a price


def is_weighted(problem: Problem) -> bool:
    return bool(problem.vehicles["per_load"].any() or problem.vehicles["per_start"].any())


def _relaxation(problem: Problem) -> Problem:
    visits = problem.visits.copy()
    visits["earliest"], visits["latest"] = 0, inf
    return problem._replace(visits=visits, windowed=False)


def row_width(lanes: int, weighted: bool) -> int:
    """The room that the passes over so many lanes write to."""
    unit = WEIGHTED_WIDTH if weighted else 4
    return max(8, (lanes + unit - 1) // unit * unit)


def new_workspace(problem: Problem, bits: int, lanes: int) -> Workspace:
    """Room for subproblems in which neither side has more items, or more lanes with the depot's, than these."""
    width = row_width(lanes, is_weighted(problem))
    size, dimensions = problem.demand.shape
    sides = min(len(problem.vehicles), 2)
    stretches = 4 * (size + 1)
    return Workspace(
        relaxation=_relaxation(problem),
        pair=new_record(Pair),
        sides=new_records(Side, 2),
        sequence=np.zeros(size, np.uint32),
        proposal=np.zeros(size, np.uint32),
        copies=np.zeros(size, np.int64),
        along=np.zeros((size, 2)),
        stretches=new_records(Stretch, stretches),
        inner_cost=np.zeros((stretches, 2, 2)),
        inner_span=np.zeros((stretches, 2, 2)),
        load=np.zeros((stretches, dimensions)),
        items=np.zeros(3 * bits, np.int64),
        members=np.zeros((2, bits), np.int64),
        spare=np.zeros((2, dimensions)),
        lanes=new_records(Lane, 2, width),
        steps=_aligned(2, 2, MOST_LANES, MOST_LANES),
        masks=np.zeros((2, MOST_LANES), np.int64),
        kept=np.zeros(MOST_LANES, np.int64),
        entered=np.zeros(MOST_LANES, np.int64),
        packed=_aligned(2, MOST_LANES, MOST_LANES),
        sources=np.zeros(MOST_LANES, np.int64),
        low_lanes=np.zeros(BLOCK, np.int64),
        weights=np.zeros((2, 1 << bits)),
        sums=np.zeros(1 << bits),
        fits=np.zeros((2, 1 << bits), np.bool_),
        table=_aligned(sides, width << bits),
        costs=np.zeros((2, 1 << bits)),
        weighted=is_weighted(problem),
    )


def _aligned(*shape: int) -> Floats:
    buffer = np.zeros(prod(shape) + 8)
    skip = -buffer.ctypes.data % 64 // 8
    return buffer[skip : skip + prod(shape)].reshape(shape)
