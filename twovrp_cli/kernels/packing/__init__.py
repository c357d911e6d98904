"""Two-dimensional loading: do the items of these stops stand on this vehicle's floor, unturned?

Bounds rule a load out, the skyline heuristic finds most layouts, and the corner search settles the rest of the
small loads. A verdict depends on the set of customers and the floor alone. Since the heuristic can miss a layout,
part of a load that FITS may be UNDECIDED, but never NO_FIT.
"""

from math import ceil, inf, log10

import numpy as np

from twovrp_cli.kernels.jit import borrow, inline, kernel, routine
from twovrp_cli.kernels.packing.corners import search_corners
from twovrp_cli.kernels.packing.packer import FITS, MOST_SEARCHED, NO_FIT, ORDERS, UNDECIDED, Packer, new_packer
from twovrp_cli.kernels.packing.skyline import fill_skyline
from twovrp_cli.kernels.problem import Indices, Problem

__all__ = ["FITS", "NO_FIT", "UNDECIDED", "Packer", "new_packer", "pack", "placements"]


@routine
def pack(problem: Problem, packer: Packer, vehicle: int, stops: Indices) -> int:
    """FITS, NO_FIT (proven) or UNDECIDED."""
    if len(problem.items) == 0 or problem.vehicles[vehicle].floor_length == inf:
        return FITS
    key = packer.floor_hash[vehicle]
    for stop in stops:
        key += packer.visit_hash[stop >> 1]
    slot = (key >> np.uint64(32)) & np.uint64(len(packer.memo) - 1)
    key &= ~np.uint64(3)
    remembered = packer.memo[slot] ^ key
    if np.uint64(0) < remembered <= np.uint64(3):
        return int(np.int64(remembered))
    verdict = _decide(problem, packer, vehicle, stops)
    packer.memo[slot] = key | np.uint64(verdict)
    return verdict


@routine
def _decide(problem: Problem, packer: Packer, vehicle: int, stops: Indices) -> int:
    """Leaves the layout in `packer.placed`."""
    length, width = problem.vehicles[vehicle].floor_length, problem.vehicles[vehicle].floor_width
    count = 0
    for stop in stops:
        for item in range(problem.visits[stop >> 1].items_from, problem.visits[stop >> 1].items_to):
            if problem.items[item, 0] > length or problem.items[item, 1] > width:
                return NO_FIT
            packer.load[count] = item
            count += 1
    # Sorted before anything is summed, since rounding must not depend on the order of the stops.
    _sort_load(packer, count, 0)
    if _largest_share(problem, packer, count, length, width) > 1 + 1e-13:
        return NO_FIT
    spare = (1 - packer.shares[0, 0]) * length * width
    for attempt in range(2 * ORDERS):
        _sort_load(packer, count, attempt >> 1)
        for position in range(count):
            packer.waiting[position] = packer.load[position]
        if fill_skyline(problem, packer, vehicle, count, attempt & 1, spare):
            return FITS
    if count > MOST_SEARCHED:
        return UNDECIDED
    _sort_load(packer, count, 0)
    return search_corners(problem, packer, vehicle, count)


@routine
def _sort_load(packer: Packer, count: int, order: int) -> None:
    load = packer.load
    for done in range(1, count):
        item, position = load[done], done
        while position and packer.rank[order, load[position - 1]] > packer.rank[order, item]:
            load[position] = load[position - 1]
            position -= 1
        load[position] = item


@inline
def _largest_share(problem: Problem, packer: Packer, count: int, length: float, width: float) -> float:
    """The share of the floor that the load needs at least: its area, with sides rounded in several ways."""
    largest = 0.0
    for along in range(4):
        for across in range(4):
            packer.shares[along, across] = 0.0
    for position in range(count):
        item = packer.load[position]
        for along in range(4):
            side = _rounded(problem.items[item, 0] / length, along)
            for across in range(4):
                packer.shares[along, across] += side * _rounded(problem.items[item, 1] / width, across)
    for along in range(4):
        for across in range(4):
            largest = max(largest, packer.shares[along, across])
    return largest


@inline
def _rounded(share: float, parts: int) -> float:
    """Shares that add up to at most 1 still do so once rounded: a dual feasible function (Fekete and Schepers)."""
    return int((parts + 1 - 1e-13) * share) / parts if parts else share


@kernel
def _lay_out(problem: Problem, packer: Packer, vehicle: int, stops: Indices) -> int:
    return _decide(borrow(problem), borrow(packer), vehicle, stops)


def placements(problem: Problem, vehicle: int, stops: list[int]) -> list[tuple[tuple[float, float], ...]]:
    """For each stop, the (x, y) of each of its items. All are empty without a floor, or unless the load FITS."""
    packer = new_packer(problem)
    shorter_side = packer.floor[vehicle].min()
    loaded = len(problem.items) > 0 and 0 < shorter_side < inf
    if not loaded or _lay_out(problem, packer, vehicle, np.array(stops, np.uint32)) != FITS:
        return [() for _ in stops]
    # Rounding turns 0.30000000000000004 into 0.3, well within what the evaluator forgives.
    digits = 13 - ceil(log10(shorter_side))
    corners = [(round(x, digits), round(y, digits)) for x, y in packer.placed.tolist()]
    return [
        tuple(corners[visit["items_from"] : visit["items_to"]]) for visit in problem.visits[[s >> 1 for s in stops]]
    ]
