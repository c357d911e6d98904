"""The buffers of two-dimensional loading, and its three verdicts."""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from twovrp_cli.kernels.arrays import SLACK, Indices
from twovrp_cli.kernels.problem import Problem
from twovrp_cli.model.metrics import Floats

NO_FIT, FITS, UNDECIDED = 1, 2, 3

ORDERS = 4
# The corner search always finishes on so many items, and is not even tried beyond the second number.
HANDFUL, MOST_SEARCHED = 7, 14
MEMO_SIZE = 1 << 17

Hashes = NDArray[np.uint64]


class Packer(NamedTuple):
    """An *item* is a row of `Problem.items`. Axis 0 is the floor's length and axis 1 its width."""

    memo: Hashes  # a load's hash, with the verdict in its lowest two bits
    visit_hash: Annotated[Hashes, "visit"]  # 0 without items. A load's hash is the sum of these and its floor's
    floor_hash: Annotated[Hashes, "vehicle"]
    floor: Annotated[Floats, "vehicle, axis"]  # without slack, so that placements are round numbers
    rank: Annotated[Indices, "order, item"]  # largest first
    load: Indices  # the items to be packed
    waiting: Indices  # those that the skyline has yet to place
    placed: Annotated[Floats, "item, axis"]  # the layout
    edge: Annotated[Floats, "segment"]  # where it begins across the skyline
    level: Annotated[Floats, "segment"]  # how far it is filled
    shares: Annotated[Floats, "rounding along, rounding across"]  # of the floor, for the bounds
    corners: Annotated[Floats, "depth, corner, axis"]  # the staircase of the corner search
    corner_count: Annotated[Indices, "depth"]
    choice: Annotated[Indices, "depth"]  # the next pair of item and corner to try
    chosen: Annotated[Indices, "depth"]  # the position in `load` of the item placed there
    decide_address: int = 0  # of the compiled `decide`


def new_buffers(problem: Problem) -> Packer:
    visits, vehicles = problem.visits, problem.vehicles
    counts = visits["items_to"] - visits["items_from"]
    sides = np.column_stack([vehicles["floor_length"], vehicles["floor_width"]])
    floors, floor_numbers = np.unique(sides, axis=0, return_inverse=True)
    hashes = np.random.SeedSequence(0).generate_state(len(visits) + len(floors), np.uint64).astype(np.uint64)
    length, width = problem.items.T
    # Ties go by size, so that a verdict does not depend on how the customers are numbered.
    keys = (length * width, length + width, length, width)
    most = int(counts.sum()) + 2
    depths = MOST_SEARCHED + 2
    return Packer(
        memo=np.zeros(MEMO_SIZE if problem.has_floors else 1, np.uint64),
        visit_hash=np.where(counts > 0, hashes[visits["first"]], np.uint64(0)),
        floor_hash=hashes[len(visits) + floor_numbers.ravel()],
        floor=np.array([[float(f"{side / SLACK:.15g}") for side in floor] for floor in floors])[floor_numbers.ravel()],
        rank=np.array([np.argsort(np.lexsort((-width, -length, -key))) for key in keys], np.uint32),
        load=np.zeros(most, np.uint32),
        waiting=np.zeros(most, np.uint32),
        placed=np.zeros((len(problem.items), 2)),
        edge=np.zeros(most + 1),
        level=np.zeros(most + 1),
        shares=np.zeros((4, 4)),
        corners=np.zeros((depths, depths, 2)),
        corner_count=np.zeros(depths, np.uint32),
        choice=np.zeros(depths, np.uint32),
        chosen=np.zeros(depths, np.uint32),
    )
