"""Kalmanson matrices: the test, and the two tours that keep an order. Node 0 is the depot."""

from collections.abc import Callable
from math import inf

import numpy as np

from twovrp_cli.kernels import jit
from twovrp_cli.kernels.arrays import Ints, Mask
from twovrp_cli.kernels.two_period import fill_rows, trace_tours
from twovrp_cli.model.metrics import Floats

# Table entries that one call of the kernel may read: a few milliseconds' worth.
SLICE_ENTRIES = 10_000_000


def kalmanson_defect(matrix: Floats, enough: float = inf) -> float:
    """A bound on how much two tours can gain by leaving the order of a symmetric matrix; 0 if it is Kalmanson.

    Up to constants a tour's length is a sum of the paper's alphas and betas, each weighed by how often the tour crosses
    a cut of the cyclic order. An ordered tour crosses each the least, so only negative ones can be exploited.
    The sum is cut short once it is more than `enough`.
    """
    size = len(matrix)
    shortfall = 0.0
    for i in range(size - 2):
        here, below = (np.append(row[i + 2 :], row[: min(i, 1)]) for row in matrix[i : i + 2])
        shortfall -= np.minimum((here[:-1] + below[1:]) - (here[1:] + below[:-1]), 0).sum()
        if size * shortfall > max(enough, 0):
            break
    return size * float(shortfall)


def ordered_tours(
    matrix: Floats, fixed: Mask, balance: int = 1, stopped: Callable[[], bool] = bool
) -> tuple[float, Ints, Ints] | None:
    """The length and the nodes, without the depot, of the best two tours that keep the matrix's order.

    None if `stopped` said so first. The balance must allow some pair.
    """
    size = len(matrix)
    jit.prepare(fill_rows, trace_tours)
    matrix = np.ascontiguousarray(matrix, np.float64)
    free = np.cumsum([False, *~fixed[1:], False], dtype=np.int64)
    table = np.empty((size + 1, free[-1] + 1))
    rows = max(1, SLICE_ENTRIES // table.size)
    for first in range(0, size + 1, rows):
        if first and stopped():
            return None
        fill_rows(matrix, free, table, first, min(first + rows, size + 1))
    lengths = np.where(abs(free[-1] - 2 * np.arange(free[-1] + 1)) <= balance, table[size], inf)
    in_first = np.zeros(size + 1, np.bool_)
    trace_tours(matrix, free, table, int(lengths.argmin()), in_first)
    nodes, both, first_only = np.arange(1, size), fixed[1:], in_first[1:size]
    return float(lengths.min()), nodes[both | first_only], nodes[both | ~first_only]


def kalmanson_optimum(matrix: Floats, fixed: Mask) -> float:
    """The optimum of the balanced two-period TSP on a matrix in Kalmanson order, with the depot first."""
    tours = ordered_tours(matrix, np.asarray(fixed, np.bool_))
    assert tours is not None
    return tours[0]
