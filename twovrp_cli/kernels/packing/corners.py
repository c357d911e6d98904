"""The exact search: any layout can be built by putting item after item into a corner of the staircase that
envelops the earlier ones (Martello, Pisinger and Vigo, 2000)."""

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.packing.packer import FITS, HANDFUL, NO_FIT, UNDECIDED, Packer
from twovrp_cli.kernels.problem import Problem

# The placements tried on more than a handful of items.
BUDGET = 1000
# A choice is a position in the load times this, plus a corner.
STRIDE = 16


@routine
def search_corners(problem: Problem, packer: Packer, vehicle: int, count: int) -> int:
    """Depth first. Equal items must be neighbours in `load`."""
    length, width = problem.vehicles[vehicle].floor_length, problem.vehicles[vehicle].floor_width
    packer.corners[0, 0, 0] = packer.corners[0, 0, 1] = 0.0
    packer.corner_count[0], packer.choice[0] = 1, 0
    depth, tried, waiting = 0, 0, (1 << count) - 1
    while count <= HANDFUL or tried < BUDGET:
        position, corner = packer.choice[depth] // STRIDE, packer.choice[depth] % STRIDE
        if position == count:
            if depth == 0:
                return NO_FIT
            depth -= 1
            waiting |= 1 << packer.chosen[depth]
            continue
        if corner == packer.corner_count[depth] or not _is_next_of_its_size(problem, packer, waiting, position):
            packer.choice[depth] = (position + 1) * STRIDE
            continue
        packer.choice[depth] += 1
        item = packer.load[position]
        x, y = packer.corners[depth, corner, 0], packer.corners[depth, corner, 1]
        x_end, y_end = x + problem.items[item, 0], y + problem.items[item, 1]
        if x_end > length or y_end > width or (depth and _could_come_sooner(problem, packer, depth, x_end, y)):
            continue
        packer.placed[item, 0], packer.placed[item, 1] = x, y
        if depth + 1 == count:
            return FITS
        tried += 1
        _raise_staircase(packer, depth, x_end, y_end)
        if _has_room(problem, packer, depth + 1, waiting ^ (1 << position), count, length, width):
            waiting ^= 1 << position
            packer.chosen[depth] = position
            depth += 1
            packer.choice[depth] = 0
    return UNDECIDED


@inline
def _is_next_of_its_size(problem: Problem, packer: Packer, waiting: int, position: int) -> bool:
    if position == 0 or not (waiting >> (position - 1)) & 1:
        return (waiting >> position) & 1 == 1
    item, before = packer.load[position], packer.load[position - 1]
    differs = (problem.items[item, 0] != problem.items[before, 0]) | (
        problem.items[item, 1] != problem.items[before, 1]
    )
    return differs & ((waiting >> position) & 1 == 1)


@inline
def _could_come_sooner(problem: Problem, packer: Packer, depth: int, x_end: float, y: float) -> bool:
    """Whether this item and the last one lie clear of each other, so that the other order gives the same layout."""
    last = packer.load[packer.chosen[depth - 1]]
    return (x_end <= packer.placed[last, 0]) & (y > packer.placed[last, 1] + problem.items[last, 1])


@inline
def _raise_staircase(packer: Packer, depth: int, x_end: float, y_end: float) -> None:
    """Corners go by rising x and falling y. Those that the new item hides give way to one on each side of it."""
    corners = packer.corners
    kept = 0
    for corner in range(packer.corner_count[depth]):
        x, y = corners[depth, corner, 0], corners[depth, corner, 1]
        kept = _add_corner(packer, depth + 1, kept, x, max(y, y_end) if x < x_end else y)
        if x < x_end and y < y_end:
            kept = _add_corner(packer, depth + 1, kept, x_end, y)
    packer.corner_count[depth + 1] = kept


@inline
def _add_corner(packer: Packer, depth: int, kept: int, x: float, y: float) -> int:
    """Append it, and drop whichever corners lie beyond another on both axes."""
    corners = packer.corners
    while kept and corners[depth, kept - 1, 0] >= x and corners[depth, kept - 1, 1] >= y:
        kept -= 1
    if kept and corners[depth, kept - 1, 1] <= y:
        return kept
    corners[depth, kept, 0], corners[depth, kept, 1] = x, y
    return kept + 1


@inline
def _has_room(
    problem: Problem, packer: Packer, depth: int, waiting: int, count: int, length: float, width: float
) -> bool:
    """Drop the corners that take no waiting item. Each item needs a corner, and together they need the area."""
    corners = packer.corners
    kept, housed, free, ceiling = 0, 0, 0.0, width
    for corner in range(packer.corner_count[depth]):
        x, y = corners[depth, corner, 0], corners[depth, corner, 1]
        takes = 0
        for position in range(count):
            item = packer.load[position]
            takes |= ((x + problem.items[item, 0] <= length) & (y + problem.items[item, 1] <= width)) << position
        if takes & waiting:
            housed |= takes & waiting
            free += (length - x) * (ceiling - y)
            ceiling = y
            corners[depth, kept, 0], corners[depth, kept, 1] = x, y
            kept += 1
    packer.corner_count[depth] = kept
    for position in range(count):
        item = packer.load[position]
        free -= ((waiting >> position) & 1) * problem.items[item, 0] * problem.items[item, 1]
    return housed == waiting and free >= 0
