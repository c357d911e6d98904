"""The verdict on a load that is not in the memo: bounds, then the heuristic, then the exact search."""

from twovrp_cli.kernels.jit import inline, kernel, routine
from twovrp_cli.kernels.packing.corners import search_corners
from twovrp_cli.kernels.packing.packer import FITS, MOST_SEARCHED, NO_FIT, ORDERS, UNDECIDED, Packer
from twovrp_cli.kernels.packing.skyline import fill_skyline
from twovrp_cli.kernels.problem import Problem


@kernel
def decide(problem: Problem, packer: Packer, vehicle: int, count: int) -> int:
    """The verdict on the first `count` items of `load`. Leaves the layout in `placed`."""
    length, width = problem.vehicles[vehicle].floor_length, problem.vehicles[vehicle].floor_width
    for item in packer.load[:count]:
        if problem.items[item, 0] > length or problem.items[item, 1] > width:
            return NO_FIT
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
