"""Where to draw each location, also when an instance has only distances."""

from math import cos, radians
from typing import NamedTuple

import numpy as np

from twovrp_cli.formats.plans.itinerary import Line, Sheet
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.metrics import Floats

# Larger instances are laid out from their distances to this many locations, not from the whole matrix.
LANDMARKS = 200


class MapPoints(NamedTuple):
    xy: Floats
    aspect: float = 1.0
    axis_labels: tuple[str, str] = ("", "")
    estimated: bool = False

    def at(self, line: Line) -> Floats:
        """For a street, its middle."""
        return self.xy[list(line.places)].mean(axis=0)

    def streets(self, sheet: Sheet) -> list[Floats]:
        return [self.xy[list(line.places)] for line in sheet.stops if line.places[1:]]

    def roads(self, instance: Instance, sheet: Sheet) -> list[Floats]:
        return [self._leg(instance, *leg) for leg in sheet.legs()]

    def _leg(self, instance: Instance, origin: int, destination: int) -> Floats:
        """The line between two locations, along the roads where we have them."""
        if (shape := instance.leg_shape(origin, destination) if instance.leg_shape else None) is None:
            return self.xy[[origin, destination]]
        # On the same side of the date line as its ends.
        return np.column_stack([(shape[:, 0] - self.xy[origin, 0] + 180) % 360 + self.xy[origin, 0] - 180, shape[:, 1]])


def halfway(line: Floats, least: float, share: float = 0.55) -> tuple[Floats, Floats] | None:
    """A place for an arrow, and its direction. Past the middle, it clears that of a leg in the other direction."""
    steps = np.diff(line, axis=0)
    lengths = np.hypot(*steps.T)
    if (driven := np.cumsum(lengths))[-1] <= least:
        return None
    step = int(np.searchsorted(driven, share * driven[-1]))
    way = steps[step] / lengths[step]
    return line[step + 1] - (driven[step] - share * driven[-1]) * way, way


def map_points(instance: Instance) -> MapPoints:
    if instance.coordinates is None:
        return MapPoints(_embed(instance), estimated=True)
    if not instance.geographic and instance.metric != "geo":
        return MapPoints(instance.coordinates)
    # TSPLIB's GEO has the latitude first.
    longitude, latitude = instance.coordinates.T if instance.geographic else instance.coordinates.T[::-1]
    if np.ptp(longitude % 360) < np.ptp(longitude) - 1:  # across the date line
        longitude = longitude % 360
    aspect = 1 / max(0.1, cos(radians(latitude.mean())))
    return MapPoints(np.column_stack([longitude, latitude]), aspect, ("longitude", "latitude"))


def _embed(instance: Instance) -> Floats:
    """Classical multidimensional scaling of the first vehicle's distances."""
    everywhere = np.arange(len(instance.locations))
    landmarks = np.linspace(0, everywhere[-1], min(len(everywhere), LANDMARKS)).astype(int)
    measure = instance.distances if instance.has_distances else instance.travel_times
    there = measure(instance.vehicles[0], everywhere[:, None], landmarks)
    back = measure(instance.vehicles[0], landmarks, everywhere[:, None])
    distances = np.minimum(there, back)
    if np.isinf(distances).any():
        distances = _with_detours(distances, landmarks)
    squares = (distances / (distances.max() or 1)) ** 2
    squares -= squares[landmarks].mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    spreads, directions = np.linalg.eigh(-squares[landmarks])
    xy = np.zeros((len(everywhere), 2))
    for axis, (spread, direction) in enumerate(zip(spreads[::-1][:2], directions.T[::-1], strict=False)):
        if spread > 1e-9:
            xy[:, axis] = -squares @ direction / np.sqrt(spread)
    return xy


def _with_detours(distances: Floats, landmarks: np.ndarray) -> Floats:
    """Missing roads replaced by the shortest way through landmarks, or else by the longest distance."""
    shortest = distances.copy()
    for column, landmark in enumerate(landmarks):
        np.minimum(shortest, shortest[:, column, None] + shortest[landmark], out=shortest)
    filled = np.where(np.isinf(distances), shortest, distances)
    return np.where(np.isinf(filled), filled[np.isfinite(filled)].max(), filled)
