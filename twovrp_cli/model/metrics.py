"""Distances from coordinates. Each metric takes x1, y1, x2, y2 and broadcasts."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

EARTH_RADIUS_KM = 6371.0
# TSPLIB's published optima depend on these two constants, digit for digit.
TSPLIB_PI = 3.141592
TSPLIB_RADIUS_KM = 6378.388


def _euclidean(x1: Floats, y1: Floats, x2: Floats, y2: Floats) -> Floats:
    return np.sqrt((x1 - x2) ** 2 + (y1 - y2) ** 2)


def _manhattan(x1: Floats, y1: Floats, x2: Floats, y2: Floats) -> Floats:
    return np.abs(x1 - x2) + np.abs(y1 - y2)


def _haversine(x1: Floats, y1: Floats, x2: Floats, y2: Floats) -> Floats:
    lon1, lat1, lon2, lat2 = (np.radians(degrees) for degrees in (x1, y1, x2, y2))
    chord = np.sin(np.abs(lat1 - lat2) / 2) ** 2 + np.cos(lat1) * np.cos(lat2) * np.sin(np.abs(lon1 - lon2) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(chord, 1.0)))


def _trunc_1(*points: Floats) -> Floats:
    # The nudge keeps a distance such as 0.3, stored as 0.29999..., from being cut to 0.2.
    return np.floor(10 * _euclidean(*points) + 1e-9) / 10


def _euc_2d(*points: Floats) -> Floats:
    return np.floor(_euclidean(*points) + 0.5)


def _ceil_2d(*points: Floats) -> Floats:
    return np.ceil(_euclidean(*points))


def _att(x1: Floats, y1: Floats, x2: Floats, y2: Floats) -> Floats:
    return np.ceil(np.sqrt(((x1 - x2) ** 2 + (y1 - y2) ** 2) / 10))


def _geo(*points: Floats) -> Floats:
    """TSPLIB's GEO: x is the latitude and y the longitude, both written as degrees.minutes."""
    lat1, lon1, lat2, lon2 = (TSPLIB_PI * (np.trunc(p) + 5 * (p - np.trunc(p)) / 3) / 180 for p in points)
    across, apart, together = np.cos(lon1 - lon2), np.cos(lat1 - lat2), np.cos(lat1 + lat2)
    cosine = 0.5 * ((1 + across) * apart - (1 - across) * together)
    return np.floor(TSPLIB_RADIUS_KM * np.arccos(np.clip(cosine, -1.0, 1.0)) + 1)


METRICS: dict[str, Callable[..., Floats]] = {
    "euclidean": _euclidean,
    "manhattan": _manhattan,
    "haversine": _haversine,
    "trunc_1": _trunc_1,
    "euc_2d": _euc_2d,
    "ceil_2d": _ceil_2d,
    "att": _att,
    "geo": _geo,
}
