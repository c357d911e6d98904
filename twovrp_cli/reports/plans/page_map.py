"""The maps of the drivers' page, as shapes in the units of an SVG picture."""

from collections.abc import Sequence
from math import atan2, degrees, floor, log10, radians
from typing import NamedTuple

import numpy as np

from twovrp_cli.formats.plans.itinerary import Itinerary, Line
from twovrp_cli.model.metrics import EARTH_RADIUS_KM, Floats
from twovrp_cli.reports.plans.map_points import MapPoints, halfway
from twovrp_cli.reports.plans.spread import MOST_MARKS, spread

MARGIN, RADIUS = 34, 10
KM_A_DEGREE = radians(EARTH_RADIUS_KM)


class Mark(NamedTuple):
    x: float
    y: float
    text: str
    title: str
    leader: str = ""  # a path to where the stop really is, if its mark had to make room


class Drawn(NamedTuple):
    number: int  # of the route
    path: str
    arrows: list[str]  # the transform of each
    marks: list[Mark]


class Map:
    """Of these routes, by their numbers. `width` decides how large the marks look."""

    def __init__(
        self, itinerary: Itinerary, points: MapPoints, numbers: Sequence[int], width: int, whole: bool
    ) -> None:
        self._instance, self._points, self.width = itinerary.instance, points, width
        sheets = [itinerary.sheets[number] for number in numbers]
        depots = {line.places[0]: line for sheet in sheets for line in sheet.lines if line.places and not line.customer}
        stops = [*(line for sheet in sheets for line in sheet.stops), *(itinerary.left_out if whole else ())]
        legs = [points.roads(self._instance, sheet) + points.streets(sheet) for sheet in sheets]
        where = np.reshape([points.at(line) for line in (*depots.values(), *stops)], (-1, 2))
        self._fit(np.vstack([where, *(leg for own in legs for leg in own)]) if len(where) else points.xy)
        self.radius = RADIUS if len(stops) <= MOST_MARKS else 2.5
        true = self._placed(where)
        moved = spread(true, 2 * RADIUS + 1, len(depots)) if self.radius == RADIUS else true
        moved = np.clip(moved, RADIUS, np.array([self.width, self.height]) - RADIUS)
        marks = map(self._mark, (*depots.values(), *stops), moved, true)
        self.depots = [next(marks) for _ in depots]
        self.routes = [
            self._route(number, own, [next(marks) for _ in sheet.stops])
            for number, sheet, own in zip(numbers, sheets, legs, strict=True)
        ]
        self.left_out = list(marks)

    @property
    def scale_bar(self) -> tuple[float, str] | None:
        """Its length and its label."""
        if not self._instance.geographic:
            return None
        longest = self.width / 5 / self._scale * KM_A_DEGREE
        power = 10 ** floor(log10(longest))
        km = max(step * power for step in (1, 2, 5) if step * power <= longest)
        return round(km / KM_A_DEGREE * self._scale, 1), f"{km:g} km" if km >= 1 else f"{1000 * km:g} m"

    def _fit(self, drawn: Floats) -> None:
        flat = drawn * (1 / self._points.aspect, -1)
        across, down = np.maximum(np.ptp(flat, axis=0), 1e-3 if self._instance.geographic else 1e-9)
        self._scale = float(min((self.width - 2 * MARGIN) / across, (0.85 * self.width - 2 * MARGIN) / down))
        self.height = round(max(down * self._scale + 2 * MARGIN, 0.4 * self.width))
        self._centre = (flat.min(axis=0) + flat.max(axis=0)) / 2

    def _placed(self, points: Floats) -> Floats:
        return (points * (1 / self._points.aspect, -1) - self._centre) * self._scale + (self.width / 2, self.height / 2)

    def _mark(self, line: Line, moved: Floats, true: Floats) -> Mark:
        x, y = moved.round(1).tolist()
        leader = _path([np.array([moved, true])]) if np.hypot(*(moved - true)) > RADIUS / 2 else ""
        return Mark(x, y, str(line.number or ""), str(line.name), leader)

    def _route(self, number: int, legs: list[Floats], marks: list[Mark]) -> Drawn:
        lines = list(map(self._placed, legs))
        middles = (halfway(line, least=5 * RADIUS) for line in lines if self.radius == RADIUS)
        arrows = [
            f"translate({at[0]:.1f} {at[1]:.1f}) rotate({degrees(atan2(way[1], way[0])):.0f})"
            for at, way in filter(None, middles)
        ]
        return Drawn(number, _path(lines), arrows, marks)


def _path(lines: Sequence[Floats]) -> str:
    """Without the points that would fall on the one before."""
    corners = ([f"{x:g} {y:g}" for x, y in line.round(1).tolist()] for line in lines)
    return "".join("M" + "L".join(c for k, c in enumerate(own) if k == 0 or c != own[k - 1]) for own in corners)
