"""Where the names of streets stand on the page's maps, and from which scale on each has room.

Names keep their size as a map is enlarged, so those that are clear of each other at one scale stay so at larger ones.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import atan, degrees, dist
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from twovrp_cli.model.metrics import Floats
from twovrp_cli.model.wording import shortened
from twovrp_cli.reports.plans.polylines import Polylines

MOST_NAMES = 4000
LARGEST_SCALE = 2.0  # pixels in a unit
# In pixels: a letter, the squares that names and stops take up, and the least distance between two of one name.
LETTER, _CELL, _APART = 6.2, 7, 260
_STEP = 20  # pixels between the places that are tried for a name
_STRAIGHT = 0.975  # the least share of a stretch of street that its chord must have
_ALONG = 0.75  # the share of a name that must run along its street
_SMALLEST_MAP = 300
_NEIGHBOURS = [complex(across, down) for across in (-1, 0, 1) for down in (-1, 0, 1)]


class StreetName(NamedTuple):
    x: int
    y: int
    angle: int  # in degrees
    scale: float  # the least at which it is shown
    text: str

    def letters(self, scale: float) -> list[complex]:
        """In pixels. A name stands just above its street, so that a route does not strike it through."""
        middle, turn, count = complex(self.x, self.y) * scale, 1j ** (self.angle / 90), len(self.text)
        return [middle + (LETTER * (k - count / 2) - 8j) * turn for k in range(count + 1)]


class _Street(NamedTuple):
    rank: int
    name: str
    points: Floats
    driven: Floats  # up to each point


def street_names(
    ways: Polylines, ranks: NDArray[Any], names: Sequence[str], stops: Floats, box: Floats, shown_from: Sequence[float]
) -> list[StreetName]:
    """Main roads and long ones have the first choice, and take a place away from the stops if they can.

    `shown_from` has the least scale of each rank.
    """
    streets = sorted(_joined(ways, ranks, names), key=lambda street: (street.rank, -street.driven[-1]))
    found: list[StreetName] = []
    scale = _SMALLEST_MAP / float(np.ptp(box, axis=0).max())
    while scale <= LARGEST_SCALE:
        by_stops, taken, places = _around({_cell(scale * complex(*stop)) for stop in stops}), set(), defaultdict(list)
        for name in found:
            taken |= _around(_covered(name, scale))
            places[name.text].append(name[:2])
        for street in (street for street in streets if shown_from[street.rank] <= scale):
            own = places[street.name]
            fresh, tried = len(own), ((n, _covered(n, scale)) for n in _candidates(street, scale, box, own))
            for name, cells in sorted(tried, key=lambda pair: not by_stops.isdisjoint(pair[1])):
                if taken.isdisjoint(cells) and all(dist(name[:2], other) * scale > _APART for other in own[fresh:]):
                    taken |= _around(cells)
                    own.append(name[:2])
                    found.append(name)
            if len(found) >= MOST_NAMES:
                return found[:MOST_NAMES]
        scale *= 1.3
    return found


def _joined(ways: Polylines, ranks: NDArray[Any], names: Sequence[str]) -> Iterator[_Street]:
    """A map cuts a street wherever one of its tags changes, mostly into pieces too short for a name."""
    lines = {k: line for k, line in enumerate(ways.each()) if names[k]}
    ends = defaultdict(list)
    for k, line in lines.items():
        for end in (0, -1):
            ends[names[k], line[end].tobytes()].append((k, end))
    while lines:
        first, line = lines.popitem()
        parts, rank, name = [line], ranks[first], names[first]
        for _ in ("forwards", "backwards"):
            while onward := [(k, end) for k, end in ends[name, parts[-1][-1].tobytes()] if k in lines]:
                k, end = onward[0]
                parts.append(lines.pop(k)[:: end or 1][1:])
                rank = min(rank, ranks[k])
            parts = [np.vstack(parts)[::-1]]
        driven = np.cumsum(np.hypot(*np.diff(parts[0], axis=0, prepend=parts[0][:1]).T))
        yield _Street(rank, shortened(name, 40), parts[0], driven)


def _candidates(street: _Street, scale: float, box: Floats, others: Sequence[Any]) -> Iterator[StreetName]:
    """On its straight stretches, from the middle outwards, and apart from the `others` of its name."""
    length, needed = street.driven[-1], _ALONG * LETTER * len(street.name) / scale
    if length < needed:
        return
    steps = np.arange(int((length - needed) / (_STEP / scale)) + 1)
    middles = length / 2 + (steps + 1) // 2 * (-1) ** steps * _STEP / scale
    x, y = (
        np.interp(np.add.outer((-needed / 2, needed / 2), middles), street.driven, axis) for axis in street.points.T
    )
    fits = ((box[0, 0] < x) & (x < box[1, 0]) & (box[0, 1] < y) & (y < box[1, 1])).all(axis=0)
    fits &= np.hypot(x[1] - x[0], y[1] - y[0]) > _STRAIGHT * needed
    if others:
        across, down = np.transpose(others)[..., None]
        fits &= np.hypot(x.mean(axis=0) - across, y.mean(axis=0) - down).min(axis=0) > _APART / scale
    for x0, x1, y0, y1 in np.vstack([x, y]).T[fits].tolist():
        angle = round(degrees(atan((y1 - y0) / (x1 - x0 or 1e-9))))
        yield StreetName(round((x0 + x1) / 2), round((y0 + y1) / 2), angle, float(f"{scale:.3g}"), street.name)


def _covered(name: StreetName, scale: float) -> set[complex]:
    return set(map(_cell, name.letters(scale)))


def _cell(point: complex) -> complex:
    return complex(point.real // _CELL, point.imag // _CELL)


def _around(cells: set[complex]) -> set[complex]:
    return {cell + step for cell in cells for step in _NEIGHBOURS}
