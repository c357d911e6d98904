"""The values of EDGE_WEIGHT_TYPE in TSPLIB and in Helsgaun's LKH-3, as metrics or as matrices.

LKH-3 rounds each distance after multiplying it by SCALE. We round as it does, and stay in the file's own unit.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from twovrp_cli.model.metrics import EARTH_RADIUS_KM, METRICS, TSPLIB_RADIUS_KM, Floats

# The types that are one of our metrics, with their SCALE. EXACT_2D is LKH-3's way to spare the rounding.
METRIC_OF = {
    ("EUC_2D", 1): "euc_2d",
    ("CEIL_2D", 1): "ceil_2d",
    ("ATT", 1): "att",
    ("GEO", 1): "geo",
    ("EXACT_2D", 1): "euclidean",
    ("FLOOR_2D", 10): "trunc_1",
}

# From one point to all, before rounding.
Measure = Callable[[Floats, Floats], Floats]


def _norm(order: float, one: Floats, every: Floats) -> Floats:
    return np.linalg.norm(every - one, order, axis=1)


def _diffractometer(speeds: tuple[float, ...], one: Floats, every: Floats) -> Floats:
    apart = np.abs(every - one)
    apart[:, 0] = np.minimum(apart[:, 0], np.abs(apart[:, 0] - 360))
    return 100 * (apart / speeds).max(axis=1)


def _great_circle(one: Floats, every: Floats) -> Floats:
    """In metres, from decimal degrees with the latitude first."""
    km = METRICS["haversine"](one[1], one[0], every[:, 1], every[:, 0])
    return 1000 * km * TSPLIB_RADIUS_KM / EARTH_RADIUS_KM


def _nearest(distances: Floats) -> Floats:
    return np.floor(distances + 0.5)


_ROUNDED: dict[str, tuple[Measure, Callable[[Floats], Floats]]] = {
    f"{name}_{axes}D": (partial(_norm, order), rounding)
    for axes in (2, 3)
    for name, order, rounding in (
        ("EUC", 2, _nearest),
        ("EXACT", 2, _nearest),
        ("CEIL", 2, np.ceil),
        ("FLOOR", 2, np.floor),
        ("MAN", 1, _nearest),
        ("MAX", np.inf, _nearest),
    )
} | {"ATT": (lambda one, every: _norm(2, one, every) / np.sqrt(10), np.ceil)}
# SCALE has no effect on these.
_UNSCALED: dict[str, tuple[Measure, Callable[[Floats], Floats]]] = {
    "GEOM": (_great_circle, lambda metres: np.floor(metres + 1)),
    "XRAY1": (partial(_diffractometer, (1, 1, 1)), _nearest),
    "XRAY2": (partial(_diffractometer, (1.25, 1.5, 1.15)), _nearest),
}
TYPES = (*_ROUNDED, "GEO", *_UNSCALED)


def axes_of(kind: str) -> str:
    return "xyz" if kind.endswith("3D") or kind.startswith("XRAY") else "xy"


def roads(kind: str, scale: int, points: Floats) -> dict[str, object]:
    """The document's `metric`, or where there is none that fits, its `matrix`."""
    if metric := METRIC_OF.get((kind, 1 if kind == "GEO" else scale)):
        return {"metric": metric}
    if kind == "MAN_2D" and not (points % 1).any():
        return {"metric": "manhattan"}
    if kind == "EXACT_3D" and scale == 1:
        return {"matrix": [_norm(2, point, points) for point in points]}
    (measure, rounding), scale = (_UNSCALED[kind], 1) if kind in _UNSCALED else (_ROUNDED[kind], scale)
    return {"matrix": [rounding(scale * measure(point, points)) / scale for point in points]}
