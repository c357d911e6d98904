"""Moves the numbered marks of a map apart, each no farther than it must go."""

import numpy as np

from twovrp_cli.model.metrics import Floats

# More marks than this would cover the map.
MOST_MARKS = 200
_ROUNDS, _GOLDEN_ANGLE = 200, 2.399963


def spread(points: Floats, gap: float, fixed: int = 0) -> Floats:
    """Positions that are `gap` apart, or nearly. The first `fixed` points stay where they are."""
    turns = _GOLDEN_ANGLE * np.arange(len(points))
    # A nudge in a direction of its own parts the orders at one address.
    marks = points + 0.01 * gap * np.column_stack([np.cos(turns), np.sin(turns)])
    if len(points) > 1:
        for _ in range(_ROUNDS):
            marks[:fixed] = points[:fixed]
            apart = marks[:, None] - marks
            lengths = np.hypot(apart[..., 0], apart[..., 1])
            np.fill_diagonal(lengths, np.inf)
            overlaps = np.maximum(gap - lengths, 0)
            if overlaps[fixed:].max(initial=0) < 0.02 * gap:
                break
            marks += 0.45 * (apart * (overlaps / np.maximum(lengths, 1e-9))[..., None]).sum(axis=1)
    marks[:fixed] = points[:fixed]
    return marks
