"""The types of array that kernels take, and the tolerances that they share."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from twovrp_cli.model.terms import LIMIT_TOLERANCE

Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]
# Unsigned, which spares numba its test for a negative index.
Indices = NDArray[np.uint32]
# Half of what the evaluator forgives, so that it accepts whatever a kernel accepts.
SLACK = 1 + LIMIT_TOLERANCE / 2


def ranges(counts: Sequence[int]) -> tuple[Ints, Ints]:
    """Where each of these runs of rows begins and ends."""
    ends = np.cumsum(counts, dtype=np.int64)
    return ends - np.array(counts, np.int64), ends
