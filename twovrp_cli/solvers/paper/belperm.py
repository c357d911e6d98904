"""BELPERM (Carlier and Villon): the best pyramidal tour of each cyclic shift, until none is a gain."""

import numpy as np

from twovrp_cli.kernels.pyramidal import Pyramid, try_shifts
from twovrp_cli.solvers.tracker import Tracker

# Arcs that one call of the kernel may look at: a few milliseconds' worth.
SLICE_ARCS = 2_000_000


def belperm(tracker: Tracker, pyramid: Pyramid, vehicle: int, route: list[int]) -> list[int]:
    """A route through the same stops that costs no more."""
    stops = np.array(route, np.uint32)
    size = len(route) + 1
    shifts = max(1, SLICE_ARCS // size**2)
    improved = size > 2
    while improved:
        improved = False
        for first in range(0, size, shifts):
            if tracker.stopped():
                break
            improved |= try_shifts(tracker.problem, pyramid, vehicle, stops, first, min(first + shifts, size))
    return stops.tolist()
