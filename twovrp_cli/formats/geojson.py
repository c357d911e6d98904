"""A plan as GeoJSON: a line for each route, and a point for each stop and depot."""

from itertools import groupby
from typing import Any

import numpy as np

from twovrp_cli.formats.json_text import dump_json
from twovrp_cli.formats.plan_table import plan_rows
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.result import Result


def plan_geojson(instance: Instance, result: Result) -> str:
    points = _positions(instance)
    features = []
    by_vehicle = groupby(plan_rows(instance, result), lambda row: row[0]["vehicle"])
    for route, (_, group) in zip(result.routes, by_vehicle, strict=True):
        rows = list(group)
        summary = {key: value for key, value in route.to_dict().items() if key != "stops"}
        features.append(_feature("LineString", [points[place] for _, places in rows for place in places], summary))
        features += [_feature("Point", points[places[0]], fields) for fields, places in rows]
    return dump_json({"type": "FeatureCollection", "features": features})


def _positions(instance: Instance) -> list[list[float]]:
    """Longitude first, or x and y as they are."""
    points = instance.coordinates
    assert points is not None
    if instance.metric == "geo" and not instance.geographic:
        # TSPLIB has the latitude first, and minutes after the point.
        points = (np.trunc(points) + (points - np.trunc(points)) / 0.6)[:, ::-1]
    return points.tolist()


def _feature(kind: str, coordinates: list[Any], properties: dict[str, Any]) -> dict[str, Any]:
    return {"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}, "properties": properties}
