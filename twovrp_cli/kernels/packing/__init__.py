"""Two-dimensional loading: do the items of these stops stand on this vehicle's floor, unturned?

Bounds rule a load out, the skyline heuristic finds most layouts, and the corner search settles the rest of the
small loads. A verdict depends on the set of customers and the floor alone. Since the heuristic can miss a layout,
part of a load that FITS may be UNDECIDED, but never NO_FIT.
"""

from math import ceil, inf, log10

import numpy as np

from twovrp_cli.kernels.arrays import Indices
from twovrp_cli.kernels.jit import intrinsic, kernel, prepare, routine
from twovrp_cli.kernels.packing.decide import decide
from twovrp_cli.kernels.packing.packer import FITS, NO_FIT, UNDECIDED, Packer, new_buffers
from twovrp_cli.kernels.problem import Problem

__all__ = ["FITS", "NO_FIT", "UNDECIDED", "Packer", "new_packer", "pack", "pack_route", "placements"]


def new_packer(problem: Problem) -> Packer:
    """One for each thread. Only a problem with items compiles the packing itself, once for all methods."""
    packer = new_buffers(problem)
    if not problem.has_floors:
        return packer
    prepare(decide)
    return packer._replace(decide_address=decide.variant().address)


@routine
def pack(problem: Problem, packer: Packer, vehicle: int, stops: Indices) -> int:
    """FITS, NO_FIT (proven) or UNDECIDED."""
    if not problem.has_floors or problem.vehicles[vehicle].floor_length == inf:
        return FITS
    key = packer.floor_hash[vehicle]
    for stop in stops:
        key += packer.visit_hash[stop >> 1]
    slot = (key >> np.uint64(32)) & np.uint64(len(packer.memo) - 1)
    key &= ~np.uint64(3)
    remembered = packer.memo[slot] ^ key
    if np.uint64(0) < remembered <= np.uint64(3):
        return int(np.int64(remembered))
    count = 0
    for stop in stops:
        for item in range(problem.visits[stop >> 1].items_from, problem.visits[stop >> 1].items_to):
            packer.load[count] = item
            count += 1
    verdict = call_decide(packer.decide_address, problem, packer, vehicle, count)
    packer.memo[slot] = key | np.uint64(verdict)
    return verdict


@kernel
def pack_route(problem: Problem, packer: Packer, vehicle: int, stops: Indices) -> int:
    return pack(problem, packer, vehicle, stops)


@intrinsic
def call_decide(address: int, problem: Problem, packer: Packer, vehicle: int, count: int) -> int:
    """A call by address. One by name would compile all the packing anew into every kernel that reaches `pack`."""
    return decide.function(problem, packer, vehicle, count)


def placements(problem: Problem, vehicle: int, stops: list[int]) -> list[tuple[tuple[float, float], ...]]:
    """For each stop, the (x, y) of each of its items. All are empty without a floor, or unless the load FITS."""
    if not problem.has_floors or problem.vehicles[vehicle].floor_length == inf:
        return [() for _ in stops]
    owned = [range(problem.visits[stop >> 1].items_from, problem.visits[stop >> 1].items_to) for stop in stops]
    load = [item for items in owned for item in items]
    packer = new_buffers(problem)
    packer.load[: len(load)] = load
    if not load or decide(problem, packer, vehicle, len(load)) != FITS:
        return [() for _ in stops]
    # Rounding turns 0.30000000000000004 into 0.3, well within what the evaluator forgives.
    digits = 13 - ceil(log10(packer.floor[vehicle].min() or 1))
    corners = [(round(x, digits), round(y, digits)) for x, y in packer.placed.tolist()]
    return [tuple(corners[item] for item in items) for items in owned]
