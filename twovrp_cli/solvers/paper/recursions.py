"""The two-period recursions of Deineko and Klinz as printed, for reading beside the paper. No method calls them.

They give the length of the best balanced pair of tours that both keep the order of the matrix, which on a Kalmanson
matrix is the optimum. The tests compare them with the faster recursion in `kernels/two_period.py`.

The notation is the paper's. Nodes are numbered from 1, which is the depot. `S` holds the nodes that are in both tours,
the depot among them. `m` counts the nodes of the second tour so far, with the depot, and must end at `p`, which is half
of n + |S|. The paper assumes that this sum is even. Where it is odd, `p` may be rounded either way.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from functools import cache
from math import inf

Matrix = Sequence[Sequence[float]]


def optimum_by_v(matrix: Matrix, S: Collection[int]) -> float:
    """The recursion V(i,j,m) of Section 2, in O(n³) time and space. It recurses n calls deep."""
    n, c, p = _notation(matrix, S)

    @cache
    def V(first: int, second: int, m: int) -> float:
        """The shortest way on from node `first` of the first tour, to the depot, and back to `second` of the other.

        With i < j, this is both of the paper's equations: V(i,j,m), and V(j,i,m). It never defines V(j,j,m), which
        follows the same rule.
        """
        j = max(first, second)
        if j == n:
            return c(first, 1) + c(1, second) if m in p else inf
        if j + 1 in S:
            return c(first, j + 1) + c(j + 1, second) + V(j + 1, j + 1, m + 1)
        return min(c(first, j + 1) + V(j + 1, second, m), c(j + 1, second) + V(first, j + 1, m + 1))

    if 2 in S:
        return c(1, 2) + c(2, 1) + V(2, 2, 2)
    return min(c(1, 2) + V(2, 1, 1), c(2, 1) + V(1, 2, 2))


def optimum_by_appendix_a(matrix: Matrix, S: Collection[int]) -> float:
    """The same in O(n²) space. In round j, MV[i, m] is V(i,j,m), MW[i, m] is V(j,i,m), and D[j, m] is V(j,j,m)."""
    n, c, p = _notation(matrix, S)
    MV, MW, D = (defaultdict[tuple[int, int], float](lambda: inf) for _ in range(3))

    for m in p:  # printed as m = k for MV and MW, and missing for D
        for i in range(1, n):
            MV[i, m] = c(i, 1) + c(1, n)
            MW[i, m] = c(n, 1) + c(1, i)
        D[n, m] = c(n, 1) + c(1, n) if n in S else inf

    for j in range(n - 1, 1, -1):
        # With m rising, the entries for m + 1 are still those of the round before. So are those for i = j.
        for m in range(1, max(p) + 1):
            if j + 1 in S:
                for i in range(1, j):
                    MV[i, m] = c(i, j + 1) + c(j + 1, j) + D[j + 1, m + 1]
                    MW[i, m] = c(j, j + 1) + c(j + 1, i) + D[j + 1, m + 1]  # printed with c(j+1,j)
                D[j, m] = c(j, j + 1) + c(j + 1, j) + D[j + 1, m + 1]
            else:
                for i in range(1, j):
                    MV[i, m] = min(c(i, j + 1) + MW[j, m], c(j + 1, j) + MV[i, m + 1])
                    MW[i, m] = min(c(j, j + 1) + MW[i, m], c(j + 1, i) + MV[j, m + 1])
                D[j, m] = min(c(j, j + 1) + MW[j, m], c(j + 1, j) + MV[j, m + 1])

    if 2 in S:
        return c(1, 2) + c(2, 1) + D[2, 2]  # printed as D(j22)
    return min(c(1, 2) + MW[1, 1], c(2, 1) + MV[1, 2])  # printed for j + 1, not 2, outside S


def _notation(matrix: Matrix, S: Collection[int]) -> tuple[int, Callable[[int, int], float], set[int]]:
    """n, c(i,j), and the one or two values of p."""
    n = len(matrix)
    return n, lambda i, j: matrix[i - 1][j - 1], {(n + len(S)) // 2, (n + len(S) + 1) // 2}
