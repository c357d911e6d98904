"""Many lines in two arrays, so that a whole town's streets are simplified at once."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.intp]


class Polylines(NamedTuple):
    points: NDArray[Any]
    sizes: NDArray[Any]  # how many points each line has

    @classmethod
    def of(cls, lines: Sequence[NDArray[Any]]) -> "Polylines":
        return cls(np.vstack([np.empty((0, 2)), *lines]), np.array(list(map(len, lines)), np.intp))

    @property
    def starts(self) -> Indices:
        return np.cumsum(self.sizes, dtype=np.intp) - self.sizes

    def each(self) -> list[NDArray[Any]]:
        return np.split(self.points, np.cumsum(self.sizes))[:-1]

    def chosen(self, lines: Indices) -> "Polylines":
        sizes = self.sizes[lines]
        offsets = np.repeat(self.starts[lines] - (np.cumsum(sizes) - sizes), sizes)
        return Polylines(self.points[offsets + np.arange(len(offsets))], sizes)

    def simplified(self, tolerance: float) -> "Polylines":
        """By the method of Douglas and Peucker."""
        points, starts = self.points, self.starts
        kept = np.zeros(len(points), bool)
        kept[starts] = kept[starts + self.sizes - 1] = True
        undecided = np.flatnonzero(~kept)
        while len(undecided):
            corners = np.flatnonzero(kept)
            after = np.searchsorted(corners, undecided)
            origins = points[corners[after - 1]]
            chords, ways = points[corners[after]] - origins, points[undecided] - origins
            along = np.clip((ways * chords).sum(axis=1) / np.maximum((chords**2).sum(axis=1), 1e-12), 0, 1)
            errors = np.hypot(*(ways - along[:, None] * chords).T)
            _, firsts, stretch = np.unique(after, return_index=True, return_inverse=True)
            worst = np.maximum.reduceat(errors, firsts)[stretch]
            kept[undecided[(errors == worst) & (worst > tolerance)]] = True
            undecided = undecided[(errors < worst) & (worst > tolerance)]
        return Polylines(points[kept], np.add.reduceat(kept, starts, dtype=np.intp))

    def path(self) -> str:
        """For SVG, in whole steps from one point to the next, which take the fewest letters."""
        steps = np.diff(np.rint(self.points).astype(int), axis=0, prepend=0).tolist()
        begins = set(self.starts.tolist())
        words = (f"m{x} {y}" if k in begins else f" {x} {y}" for k, (x, y) in enumerate(steps))
        return "".join(words).replace(" -", "-")
