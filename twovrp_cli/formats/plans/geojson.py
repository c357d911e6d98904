"""A plan as GeoJSON: a line for each route, and a point for each stop and depot."""

from itertools import pairwise
from math import copysign
from typing import Any

import numpy as np

from twovrp_cli.formats.keyed.json_text import dump_json
from twovrp_cli.formats.plans.plan_table import Row, plan_rows, unserved_rows
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.result import Result


def plan_geojson(instance: Instance, result: Result) -> str:
    points = _positions(instance)
    features = []
    for route, rows in plan_rows(instance, result):
        summary = {key: value for key, value in route.to_dict().items() if key != "stops"}
        line = [points[place] for _, places in rows for place in places]
        line *= 2 if len(line) == 1 else 1  # a line needs two positions
        pieces = (
            _cut_at_antimeridian(line) if instance.geographic or instance.metric in ("geo", "haversine") else [line]
        )
        kind, shape = ("LineString", line) if len(pieces) == 1 else ("MultiLineString", pieces)
        features.append(_feature(kind, shape, summary))
        features += [_point(points, row) for row in rows]
    features += [_point(points, row) for row in unserved_rows(instance, result)]
    return dump_json({"type": "FeatureCollection", "features": features})


def _positions(instance: Instance) -> list[list[float]]:
    """Longitude first, or x and y as they are."""
    points = instance.coordinates
    assert points is not None
    if instance.metric == "geo" and not instance.geographic:
        # TSPLIB has the latitude first, and minutes after the point.
        points = (np.trunc(points) + (points - np.trunc(points)) / 0.6)[:, ::-1]
    return points.tolist()


def _cut_at_antimeridian(line: list[list[float]]) -> list[list[list[float]]]:
    """As RFC 7946 asks in section 3.1.9. A map would draw a leg across it the long way round the world."""
    pieces = [[line[0]]]
    for (lon, lat), (next_lon, next_lat) in pairwise(line):
        if abs(next_lon - lon) > 180:
            edge = copysign(180, lon)
            across = next_lon + 2 * edge - lon
            crossing = lat + (next_lat - lat) * (edge - lon) / across if across else lat
            pieces[-1].append([edge, crossing])
            pieces.append([[-edge, crossing]])
        pieces[-1].append([next_lon, next_lat])
    return pieces


def _point(points: list[list[float]], row: Row) -> dict[str, Any]:
    """A break is taken somewhere on the way, so it is a feature without a place."""
    fields, places = row
    return (
        _feature("Point", points[places[0]], fields) if places else _feature("Point", [], fields) | {"geometry": None}
    )


def _feature(kind: str, coordinates: list[Any], properties: dict[str, Any]) -> dict[str, Any]:
    return {"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}, "properties": properties}
