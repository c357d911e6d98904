"""Random numbers from an explicit state (SplitMix64), so that threads never change a result."""

import numpy as np
from numpy.random import SeedSequence
from numpy.typing import NDArray

from twovrp_cli.kernels.jit import inline

Rng = NDArray[np.uint64]


def new_rng(seed: int, start: int) -> Rng:
    return SeedSequence([seed, start]).generate_state(1, np.uint64).astype(np.uint64)


@inline
def uniform(rng: Rng) -> float:
    """A number in [0, 1)."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@inline
def below(rng: Rng, limit: int) -> int:
    return int(uniform(rng) * limit)
