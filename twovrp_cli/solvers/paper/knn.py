"""KNN, the Kalmanson nearest neighbour rule, which finds the order of a permuted strong Kalmanson matrix."""

from math import inf

import numpy as np

from twovrp_cli.kernels.arrays import Ints
from twovrp_cli.model.metrics import Floats


def knn(matrix: Floats, start: int) -> Ints:
    """The tour from node `start`, turned so that the depot, node 0, is first."""
    # Subtracting `offset` from a row both reduces it and hides the nodes that are taken.
    offset = matrix[0].copy()
    offset[[0, start]] = -inf
    halves = ([start], [start])
    for _ in range(len(matrix) - 2):
        offers = []
        for side, half in enumerate(halves):
            row = matrix[half[-1]] - offset
            node = int(row.argmin())
            offers.append((row[node] - matrix[0, half[-1]], -side, node))
        _, side, node = min(offers)
        halves[-side].append(node)
        offset[node] = -inf
    path = np.array(halves[0][:0:-1] + halves[1])
    before = np.roll(path, 1)
    place = int((matrix[before, 0] + matrix[0, path] - matrix[before, path]).argmin())
    return np.concatenate([[0], path[place:], path[:place]])
