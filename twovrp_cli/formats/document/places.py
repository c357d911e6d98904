"""The coordinates of a document's locations, and whether a metric suits them."""

from collections.abc import Sequence

import numpy as np

from twovrp_cli.formats.document import schema
from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.metrics import Floats


def coordinates(draft: Draft, locations: Sequence[schema.Location], needed: bool) -> tuple[Floats | None, bool]:
    """A row for each location, and whether they are longitudes and latitudes."""
    points, kinds = [], set()
    for position, place in enumerate(locations):
        given = [key for key in ("x", "y", "lat", "lon") if getattr(place, key) is not None]
        if not given and not needed:
            continue
        if given not in (["x", "y"], ["lat", "lon"]):
            found = f"has {' and '.join(given)}" if given else "has no coordinates, and there is no matrix"
            raise draft.error(("locations", position), f"{found}; give x and y, or lat and lon")
        kinds.add(given[0])
        if len(kinds) > 1:
            raise draft.error(("locations", position), "mixes x and y with lat and lon; use one pair throughout")
        if place.lat is not None and place.lon is not None and (cause := off_the_globe(place.lon, place.lat)):
            raise draft.error(("locations", position), cause)
        points.append((place.x, place.y) if place.lat is None else (place.lon, place.lat))
    if len(points) < len(locations):
        if points:
            draft.notes.append("only some locations have coordinates, so none are used")
        return None, False
    return np.array(points, np.float64), kinds == {"lat"}


def off_the_globe(longitude: float, latitude: float) -> str | None:
    if abs(latitude) > 90:
        swapped = abs(latitude) <= 180 and abs(longitude) <= 90
        fix = "are latitude and longitude swapped?" if swapped else "for a flat map use x and y"
        return f"the latitude {show(latitude)} is not between -90 and 90; {fix}"
    if abs(longitude) > 180:
        return f"the longitude {show(longitude)} is not between -180 and 180; for a flat map use x and y"
    return None


def check_globe(instance: Instance, source: str) -> None:
    """A flag can choose the metric, so this must see the instance as the flags leave it."""
    if instance.metric == "haversine" and instance.matrix is None and instance.coordinates is not None:
        for name, (x, y) in zip(instance.locations, instance.coordinates.tolist(), strict=True):
            if off_the_globe(x, y):
                raise InputError(
                    f"{source}: location {show(name)}: haversine takes x as the longitude and y as the latitude, "
                    f"and ({show(x)}, {show(y)}) is not on the globe"
                )


def swapped_point(points: Floats) -> int | None:
    """A point that lies far from the others as written, and among them with its latitude and longitude exchanged."""
    if len(points) < 4:
        return None
    centre = np.median(points, axis=0)
    written, exchanged = (np.abs(p - centre).max(axis=1) for p in (points, points[:, ::-1]))
    spread = max(float(np.median(written)), 0.01)
    odd = np.flatnonzero((written > max(30 * spread, 3)) & (exchanged < 5 * spread) & (exchanged < written / 20))
    return int(odd[0]) if len(odd) else None
