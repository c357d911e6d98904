"""The buffers of a subproblem. Each thread has its own."""

from math import prod
from typing import Annotated, NamedTuple

import numpy as np

from twovrp_cli.kernels.problem import Indices, Ints, Problem, Records, record_type
from twovrp_cli.kernels.two_period import Flags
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

# The sequence has so many `stops`, of which side 0 has those before `cut`; `version` counts its changes. Neither side
# may have more than `most` stops. `others` is the largest cost of any other route; a split must beat `worst`, the
# largest of all, and `total`, the sum of the two. The first `head` stops are glued to side 0's depot; the rest make up
# `items` items, `free` of them free. `proposed_cut` belongs to `Workspace.proposal`. A gain of more than `margin` is
# never taken for rounding.
PAIR = record_type("stops cut version most head items free proposed_cut", "others worst total margin")
# It has `bits` items, `tied` of them tied; those in the mask `two_way` have two of its `lanes`. A row of its table is
# `width` long. `room` is how many stops it may take from the free items.
SIDE = record_type("vehicle bits tied two_way lanes width room", "top_speed")
# The stops `begin` to `end` (exclusive) of that `version` of the sequence. `signature` hashes all that a plain
# subproblem can see of them, `saving` is the most that turning or moving them saves inside, and `approach`
# the cost of the road that leads to them now.
STRETCH = record_type("begin end version way_in way_out two_way signature", "saving approach")
# Lane `DEPOT` is where the route starts. Each other is an item in one direction, in the order of their bits. `home` is
# the cost of ending the route from here.
LANE = record_type("stretch reverse bit way_in way_out", "span home")


class Workspace(NamedTuple):
    """A *span* is what later customers are charged for: distance under a cost per load, and time under latency."""

    pair: Annotated[Records, PAIR]  # one record
    sides: Annotated[Records, SIDE]
    sequence: Indices
    proposal: Indices  # a sequence that may be better
    copies: Annotated[Ints, "first visit of a customer"]  # how often it is in the sequence
    along: Annotated[Floats, "position, entering or leaving"]  # the cost from the start of its route, if `reversible`
    stretches: Annotated[Records, STRETCH]
    inner_cost: Annotated[Floats, "stretch, side, reverse"]  # infinite where it is not allowed
    inner_span: Annotated[Floats, "stretch, side, reverse"]
    load: Annotated[Floats, "stretch, dimension"]
    items: Ints  # stretches, in the order of the sequence; the free ones again from the far end
    members: Annotated[Ints, "side, bit"]  # stretches
    spare: Annotated[Floats, "side, dimension"]  # the capacity left for free items
    lanes: Annotated[Records, LANE, "side, lane"]
    steps: Annotated[Floats, "side, layer, lane entered, lane left"]  # the cost of road and item; then the road's span
    masks: Annotated[Ints, "side, bit"]  # the item's lanes
    kept: Annotated[Ints, "column"]  # the lanes that one block's rows have
    entered: Annotated[Ints, "slot"]  # the lanes that the block may enter: low ones in their own slots, then high ones
    packed: Annotated[Floats, "layer, slot, column"]  # its steps
    sources: Annotated[Ints, "slot"]  # from a subset's row to the lane's cell in the row without the lane's item
    low_lanes: Annotated[Ints, "subset below BLOCK"]  # a mask
    weights: Annotated[Floats, "side, subset"]  # what a unit of span costs while the subset is still to be served
    sums: Annotated[Floats, "part"]  # scratch
    fits: Annotated[Flags, "side, part"]
    table: Annotated[Floats, "side, cell"]
    costs: Annotated[Floats, "side, part"]  # of the best route through the part and all tied items
    weighted: bool  # spans have a price
    reversible: bool  # a stretch costs the same both ways, and wherever it lies in the route


def is_weighted(problem: Problem) -> bool:
    return bool(problem.weighed or problem.vehicles["per_start"].any())


def row_width(lanes: int, weighted: bool) -> int:
    """The room that the passes over so many lanes write to."""
    unit = WEIGHTED_WIDTH if weighted else 4
    return max(8, (lanes + unit - 1) // unit * unit)


def new_workspace(problem: Problem, bits: int, lanes: int) -> Workspace:
    """Room for subproblems in which neither side has more items, or more lanes with the depot's, than these."""
    width = row_width(lanes, is_weighted(problem))
    size, dimensions = problem.demand.shape
    sides = min(len(problem.vehicles), 2)
    same_inside = np.array_equal(problem.inside[:, ::2], problem.inside[:, 1::2])
    stretches = 4 * (size + 1)
    return Workspace(
        pair=np.zeros(1, PAIR),
        sides=np.zeros(2, SIDE),
        sequence=np.zeros(size, np.uint32),
        proposal=np.zeros(size, np.uint32),
        copies=np.zeros(size, np.int64),
        along=np.zeros((size, 2)),
        stretches=np.zeros(stretches, STRETCH),
        inner_cost=np.zeros((stretches, 2, 2)),
        inner_span=np.zeros((stretches, 2, 2)),
        load=np.zeros((stretches, dimensions)),
        items=np.zeros(3 * bits, np.int64),
        members=np.zeros((2, bits), np.int64),
        spare=np.zeros((2, dimensions)),
        lanes=np.zeros((2, width), LANE),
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
        reversible=problem.symmetric and same_inside and not (problem.timed or problem.weighed),
    )


def _aligned(*shape: int) -> Floats:
    buffer = np.zeros(prod(shape) + 8)
    skip = -buffer.ctypes.data % 64 // 8
    return buffer[skip : skip + prod(shape)].reshape(shape)
