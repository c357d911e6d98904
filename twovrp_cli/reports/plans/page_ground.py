"""What all the maps of a page share: their units, and the lines of the routes."""

from math import radians

import numpy as np

from twovrp_cli.formats.plans.itinerary import Itinerary
from twovrp_cli.model.metrics import EARTH_RADIUS_KM, Floats
from twovrp_cli.reports.plans.map_points import map_points
from twovrp_cli.reports.plans.polylines import Polylines

METRES_A_DEGREE = 1000 * radians(EARTH_RADIUS_KM)
_MOST_UNITS = 40_000  # across the plan. On the earth a unit is at least a metre


class Ground:
    """Its units run east and south from the middle of the plan, and are small enough to be kept whole."""

    def __init__(self, itinerary: Itinerary) -> None:
        instance = itinerary.instance
        self.points = points = map_points(instance)
        legs = [points.roads(instance, sheet) + points.streets(sheet) for sheet in itinerary.sheets]
        stops = np.array([points.at(line) for line in itinerary.lines if line.places] or points.xy)
        drawn = np.vstack([stops, *(leg for own in legs for leg in own)])
        self._middle, stretch = (drawn.min(axis=0) + drawn.max(axis=0)) / 2, np.array([1 / points.aspect, -1])
        size = float(np.ptp(drawn * stretch, axis=0).max())
        unit = max(size / _MOST_UNITS, 1 / METRES_A_DEGREE if instance.geographic else 1e-12)
        self._stretch = stretch / unit
        self.metres = unit * METRES_A_DEGREE if instance.geographic else 0.0  # in a unit, if that is known
        self.stops = self.placed(stops)
        self.legs = [list(map(self.placed, own)) for own in legs]
        self.paths = [Polylines.of(own).simplified(0.5).path() for own in self.legs]

    def placed(self, points: Floats) -> Floats:
        return (points - self._middle) * self._stretch

    def from_degrees(self, points: Floats) -> Floats:
        """On the same side of the date line as the plan."""
        return self.placed(points + np.rint((self._middle - points) / 360) * (360, 0))
