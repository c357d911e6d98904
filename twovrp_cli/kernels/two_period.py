"""The best two tours that both keep the order of a symmetric matrix, in O(n³) time and O(n²) space.

Node 0 is the depot. A *fixed* node is in both tours and a *free* one in either. `table[i, m]` is the least length of
two paths from the depot that share out the nodes up to i + 1, where one ends at i with m free nodes and the other
goes on to i + 1. Until the paths next change over, the leading one takes every node, so no other state is needed:
neither to go on, nor to trace the tours back. Row n stands for the depot again.
"""

from math import inf
from typing import Annotated

from twovrp_cli.kernels.arrays import Ints, Mask
from twovrp_cli.kernels.jit import inline, kernel
from twovrp_cli.model.metrics import Floats

Grid = Annotated[Floats, "row, column"]


@inline
def _is_fixed(free: Ints, node: int) -> bool:
    return node == 0 or free[node] == free[node - 1]


@inline
def _leg(matrix: Grid, origin: int, destination: int) -> float:
    size = len(matrix)
    return matrix[origin if origin < size else 0, destination if destination < size else 0]


@inline
def _change_over(matrix: Grid, free: Ints, behind: int, node: int) -> float:
    """What it takes for the path that ends at `behind` to reach the node after `node`."""
    if _is_fixed(free, node):
        return _leg(matrix, behind, node) + _leg(matrix, node, node + 1)
    return _leg(matrix, behind, node + 1)


@kernel
def fill_rows(matrix: Grid, free: Ints, table: Grid, first: int, last: int) -> None:
    """Rows `first` to `last` (exclusive). `free[i]` counts the free nodes up to i."""
    for node in range(first, last):
        row, count = table[node], free[node]
        for m in range(len(row)):
            row[m] = inf
        if node == 0:
            row[0] = _leg(matrix, 0, 1)
        run = 0.0
        for behind in range(node - 1, -1, -1):
            step, earlier = run + _change_over(matrix, free, behind, node), table[behind]
            for m in range(free[behind] + 1):
                row[m] = min(row[m], earlier[m] + step)
            if _is_fixed(free, behind):
                break
            run += _leg(matrix, behind, behind + 1)
        # So far m counts for the path that was behind. It now leads, unless both are at a fixed node.
        for m in range(count // 2 + 1):
            row[m], row[count - m] = row[count - m], row[m]
            if _is_fixed(free, node):
                row[m] = row[count - m] = min(row[m], row[count - m])


@kernel
def trace_tours(matrix: Grid, free: Ints, table: Grid, m: int, in_first: Mask) -> None:
    """Mark the free nodes of the first tour, which has m of them."""
    node, first_is_behind = len(matrix), True
    while node > 0:
        best, run, best_behind, best_swap = inf, 0.0, 0, True
        for behind in range(node - 1, -1, -1):
            step = run + _change_over(matrix, free, behind, node)
            if table[behind, free[node] - m] + step < best:
                best, best_behind, best_swap = table[behind, free[node] - m] + step, behind, True
            if _is_fixed(free, node) and table[behind, m] + step < best:
                best, best_behind, best_swap = table[behind, m] + step, behind, False
            if _is_fixed(free, behind):
                break
            run += _leg(matrix, behind, behind + 1)
        if best_swap:
            m, first_is_behind = free[node] - m, not first_is_behind
        for led in range(best_behind + 1, node + 1):
            in_first[led] = not first_is_behind
        node = best_behind
