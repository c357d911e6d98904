"""The paper's five steps to a permuted Kalmanson matrix, whose balanced two-period optimum is known."""

from typing import Any

import numpy as np

from twovrp_cli.generators.common import MOST_MATRIX_ROWS, Document, require, stream, two_period_customers
from twovrp_cli.model.metrics import Floats

LOWEST_DRAW, HIGHEST_DRAW = 0.1, 1.1
# Every entry is a sum of draws, so short draws keep the file short and lose nothing.
DECIMALS = 4


def generate(n: int = 50, fixed: int = 30, seed: int = 0, permute: bool = True) -> Document:
    """`n` nodes, of which the depot and `fixed` - 1 random others are in both tours."""
    require("n", n, 3, MOST_MATRIX_ROWS)
    require("fixed", fixed, 1, n)
    random = stream(seed, n, fixed)

    def draw(*shape: int) -> Floats:
        return random.uniform(LOWEST_DRAW, HIGHEST_DRAW, shape).round(DECIMALS)

    matrix = kalmanson_matrix(draw(n - 1), float(draw()), draw(n - 3), draw(n, n)).round(DECIMALS)
    in_both = np.concatenate([[True], random.permutation(n - 1) < fixed - 1])
    # Imported here because it loads the kernels, which the other families do without.
    from twovrp_cli.solvers.paper.kalmanson import kalmanson_optimum

    optimum = round(float(kalmanson_optimum(matrix, in_both)), DECIMALS)
    # The depot stays first, so that the permuted instance is the same problem in disguise.
    order = np.concatenate([[0], 1 + random.permutation(n - 1)]) if permute else np.arange(n)
    return {
        "name": f"kalmanson-{n}-{fixed}-{seed:02}{'' if permute else '-ordered'}",
        "balance": 1,
        "matrix": permuted(matrix, order).tolist(),
        "customers": two_period_customers(in_both[order[1:]].tolist()),
        "reference": {"cost": optimum, "optimal": True},
    }


def kalmanson_matrix(first_row: Floats, corner: float, beta: Floats, alpha: Floats) -> Floats:
    """Steps 1 to 4, from c(1,2) to c(1,n), c(2,n), beta(2) to beta(n-2), and alpha(i,j) at `alpha[i-1, j-1]`."""
    n = len(first_row) + 1
    upper = np.zeros((n, n))
    upper[0, 1:] = first_row
    # The recurrences of steps 2 and 3 telescope into running sums.
    upper[1:-1, -1] = corner + upper[0, 1:-1] - upper[0, 1] - np.concatenate([[0], np.cumsum(beta)])
    for row in range(1, n - 2):
        inner = slice(row + 1, n - 1)
        slack = np.cumsum(alpha[row - 1, inner][::-1])[::-1]
        upper[row, inner] = upper[row - 1, inner] + upper[row, -1] - upper[row - 1, -1] - slack
    matrix = upper + upper.T - upper.min()
    np.fill_diagonal(matrix, 0)
    return matrix


def permuted(matrix: Floats, order: Any) -> Floats:
    """Step 5."""
    return matrix[np.ix_(order, order)]
