"""The KS heuristic for the two-period TSP, which is exact on a permuted Kalmanson matrix."""

import numpy as np

from twovrp_cli.kernels.two_period import Flags
from twovrp_cli.model.metrics import Floats
from twovrp_cli.solvers.kalmanson import ordered_tours


def kalmanson_optimum(matrix: Floats, fixed: Flags) -> float:
    """The optimum of the balanced two-period TSP on a matrix in Kalmanson order, with the depot first."""
    tours = ordered_tours(matrix, np.asarray(fixed, np.bool_))
    assert tours is not None
    return tours[0]
