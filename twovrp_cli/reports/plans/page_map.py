"""A map of the drivers' page as it first shows, in the pixels of an SVG picture. `map.js` takes it from there."""

from collections.abc import Iterator, Sequence
from math import atan2, degrees, floor, log10
from typing import NamedTuple

import numpy as np

from twovrp_cli.formats.plans.itinerary import Itinerary, Line
from twovrp_cli.model.metrics import Floats
from twovrp_cli.reports.plans.map_points import halfway
from twovrp_cli.reports.plans.page_ground import Ground
from twovrp_cli.reports.plans.page_streets import StreetLayer, Tile
from twovrp_cli.reports.plans.spread import MOST_MARKS, spread

MARGIN, RADIUS = 34, 10
_LEAST_SIZE = 100  # in the ground's units


class Pin(NamedTuple):
    """Something that keeps its size while the map is enlarged."""

    at: str  # on the ground
    transform: str
    scale: float = 0  # the least at which it is shown


class Mark(NamedTuple):
    line: Line
    pin: Pin
    leader: str  # a path to where the stop really is, if its mark had to make room


class Drawn(NamedTuple):
    number: int  # of the route
    path: str
    arrows: list[Pin]
    marks: list[Mark]


class Map:
    """Of these routes, by their numbers. `width` decides how large the marks look."""

    def __init__(self, itinerary: Itinerary, ground: Ground, numbers: Sequence[int], width: int, whole: bool) -> None:
        self.ground, self.width, self.is_whole = ground, width, whole
        sheets = [itinerary.sheets[number] for number in numbers]
        depots = {line.places[0]: line for sheet in sheets for line in sheet.lines if line.places and not line.customer}
        stops = [*(line for sheet in sheets for line in sheet.stops), *(itinerary.left_out if whole else ())]
        lines = [*depots.values(), *stops]
        where = ground.placed(np.reshape([ground.points.at(line) for line in lines], (-1, 2)))
        self._fit(np.vstack([where, *(leg for k in numbers for leg in ground.legs[k])]) if lines else ground.stops)
        self.is_numbered = len(stops) <= MOST_MARKS
        true = self._placed(where)
        moved = spread(true, 2 * RADIUS + 1, len(depots)) if self.is_numbered else true
        moved = np.clip(moved, RADIUS, np.array([self.width, self.height]) - RADIUS)
        self._covered = moved @ (1, 1j) if self.is_numbered else np.empty(0)
        marks = map(self._mark, lines, where, moved, true)
        self.depots = [next(marks) for _ in depots]
        self.routes = [
            Drawn(k, ground.paths[k], list(self._arrows(ground.legs[k])), [next(marks) for _ in sheet.stops])
            for k, sheet in zip(numbers, sheets, strict=True)
        ]
        self.left_out = list(marks)

    @property
    def frame(self) -> Floats:
        """Two corners, on the ground."""
        return self.centre + np.outer([-0.5, 0.5], [self.width, self.height]) / self.scale

    @property
    def transform(self) -> str:
        x, y = self._placed(np.zeros(2))
        return f"translate({x:.1f} {y:.1f}) scale({self.scale})"

    @property
    def scale_bar(self) -> tuple[float, str]:
        """Its length and its label."""
        longest = 100 / self.scale * self.ground.metres
        power = 10 ** floor(log10(longest))
        metres = max(step * power for step in (1, 2, 5) if step * power <= longest)
        return round(100 * metres / longest, 1), f"{metres / 1000:g} km" if metres >= 1000 else f"{metres:g} m"

    def tiles(self, streets: StreetLayer) -> list[Tile]:
        """The map of all routes has them all, and lends them to the others."""
        low, high = self.frame
        return [t for t in streets.tiles if self.is_whole or ((t.corners[1] > low) & (t.corners[0] < high)).all()]

    def names(self, streets: StreetLayer) -> Iterator[tuple[str, str]]:
        """The transform and the text of each that no mark hides."""
        (left, top), (right, bottom) = self.frame.tolist()
        for name in streets.names:
            if name.scale <= self.scale and left < name.x < right and top < name.y < bottom:
                letters = np.add(name.letters(self.scale), complex(*self._placed(np.zeros(2))))
                if not (np.abs(letters[:, None] - self._covered) < RADIUS + 2).any():
                    yield self._turned(np.array(name[:2]), name.angle), name.text

    def _fit(self, drawn: Floats) -> None:
        across, down = np.maximum(np.ptp(drawn, axis=0), _LEAST_SIZE)
        scale = min((self.width - 2 * MARGIN) / across, (0.85 * self.width - 2 * MARGIN) / down)
        self.scale = float(f"{scale:.5g}")  # pixels in a unit of the ground
        self.height = round(max(down * self.scale + 2 * MARGIN, 0.65 * self.width))
        self.centre = np.rint((drawn.min(axis=0) + drawn.max(axis=0)) / 2)

    def _placed(self, points: Floats) -> Floats:
        return (points - self.centre) * self.scale + (self.width / 2, self.height / 2)

    def _turned(self, point: Floats, angle: float) -> str:
        return "translate({:.1f} {:.1f}) rotate({:.0f})".format(*self._placed(point), angle)

    def _mark(self, line: Line, where: Floats, moved: Floats, true: Floats) -> Mark:
        leader = "M0 0L{:.1f} {:.1f}".format(*(true - moved)) if np.hypot(*(moved - true)) > RADIUS else ""
        return Mark(line, Pin("{:.0f} {:.0f}".format(*where), "translate({:.1f} {:.1f})".format(*moved)), leader)

    def _arrows(self, legs: list[Floats]) -> Iterator[Pin]:
        for leg in legs if self.is_numbered else ():
            if found := halfway(leg, least=10):
                at, angle = found[0], degrees(atan2(found[1][1], found[1][0]))
                scale = float(f"{5 * RADIUS / np.hypot(*np.diff(leg, axis=0).T).sum():.2g}")
                yield Pin(f"{at[0]:.0f} {at[1]:.0f} {angle:.0f}", self._turned(at, angle), scale)
