"""The best-fit heuristic: fill the lowest gap of a skyline with the item that matches it best."""

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.packing.packer import Packer
from twovrp_cli.kernels.problem import Problem

# Lengths that differ by less than this share of the floor's side are equal. The evaluator forgives far more.
HAIR = 1e-13


@routine
def fill_skyline(problem: Problem, packer: Packer, vehicle: int, count: int, up: int, spare: float) -> bool:
    """Place `count` waiting items, along axis `up`. Gives up once it has wasted more than the `spare` area."""
    height, breadth = packer.floor[vehicle, up], packer.floor[vehicle, 1 - up]
    hair = HAIR * min(height, breadth)
    edge, level = packer.edge, packer.level
    # Segments 1 to `last` lie between two walls.
    last = 1
    edge[1], edge[2] = 0.0, breadth
    level[0], level[1], level[2] = height, 0.0, height
    while count:
        low = 1
        for segment in range(2, last + 1):
            if level[segment] < level[low]:
                low = segment
        base, gap = level[low], edge[low + 1] - edge[low]
        left, right = level[low - 1] - base, level[low + 1] - base
        best = _best_fit(problem, packer, count, up, gap, height - base, max(left, right), min(left, right), hair)
        if best < 0:
            spare -= gap * min(left, right)
            if spare < 0 or last == 1:
                return False
            level[low] = min(level[low - 1], level[low + 1])
        else:
            item = packer.waiting[best]
            count -= 1
            for position in range(best, count):
                packer.waiting[position] = packer.waiting[position + 1]
            across = problem.items[item, 1 - up]
            if across < gap - hair:
                _split(packer, low, last, edge[low] + across if left >= right else edge[low + 1] - across)
                last += 1
                low += left < right
            packer.placed[item, up], packer.placed[item, 1 - up] = base, edge[low]
            level[low] = base + problem.items[item, up]
        last = _merge_level_segments(packer, last, hair)
    return True


@inline
def _best_fit(
    problem: Problem, packer: Packer, count: int, up: int, gap: float, room: float, high: float, low: float, hair: float
) -> int:
    """The first item that best fills the gap and ends level with its `high` or `low` neighbour; -1 if none fits."""
    best, best_score = -1, -1
    for position in range(count):
        item = packer.waiting[position]
        along, across = problem.items[item, up], problem.items[item, 1 - up]
        fills = across >= gap - hair
        score = 2 * fills + ((abs(along - high) <= hair) | (fills & (abs(along - low) <= hair)))
        if (across <= gap + hair) & (along <= room + hair) & (score > best_score):
            best, best_score = position, score
    return best


@inline
def _split(packer: Packer, segment: int, last: int, at: float) -> None:
    for moved in range(last + 1, segment - 1, -1):
        packer.edge[moved + 1], packer.level[moved + 1] = packer.edge[moved], packer.level[moved]
    packer.edge[segment + 1] = at


@inline
def _merge_level_segments(packer: Packer, last: int, hair: float) -> int:
    edge, level = packer.edge, packer.level
    kept = 1
    for segment in range(2, last + 2):
        if segment <= last and abs(level[segment] - level[kept]) <= hair:
            level[kept] = max(level[kept], level[segment])
        else:
            kept += 1
            edge[kept], level[kept] = edge[segment], level[segment]
    return kept - 1
