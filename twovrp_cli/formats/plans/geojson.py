"""A plan as GeoJSON: a line for each route, and a point for each stop and depot."""

from itertools import pairwise
from math import copysign
from typing import Any

import numpy as np

from twovrp_cli.formats.keyed.json_text import dump_json
from twovrp_cli.formats.plans.itinerary import Itinerary, Line, Sheet
from twovrp_cli.formats.plans.plan_table import Fields, Rows
from twovrp_cli.model.instance import Instance


def plan_geojson(itinerary: Itinerary) -> str:
    instance, rows, features = itinerary.instance, Rows(itinerary), []
    points = _positions(instance)
    for sheet in itinerary.sheets:
        if any(line.places and line.kind != "off road" for line in sheet.lines):
            features.append(_route(instance, sheet, points))
        features += [_point(points, *row) for row in rows.of_sheet(sheet)]
    features += [_point(points, *row) for row in rows.left_out()]
    return dump_json({"type": "FeatureCollection", "features": features})


def _route(instance: Instance, sheet: Sheet, points: list[list[float]]) -> dict[str, Any]:
    summary = {key: value for key, value in sheet.route.to_dict().items() if key != "stops"}
    line = _line(instance, sheet, points)
    on_the_globe = instance.geographic or instance.metric in ("geo", "haversine")
    pieces = _cut_at_antimeridian(line) if on_the_globe else [line]
    return _feature("LineString", line, summary) if len(pieces) == 1 else _feature("MultiLineString", pieces, summary)


def _line(instance: Instance, sheet: Sheet, points: list[list[float]]) -> list[list[float]]:
    places = [place for line in sheet.lines for place in line.places]
    line = [points[places[0]]]
    for origin, destination in pairwise(places):
        shape = instance.leg_shape(origin, destination) if instance.leg_shape else None
        line += [points[destination]] if shape is None else shape[1:].tolist()
    return line * (2 if len(line) == 1 else 1)  # a line needs two positions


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


def _point(points: list[list[float]], fields: Fields, line: Line) -> dict[str, Any]:
    """A break is taken somewhere on the way, so it is a feature without a place."""
    if not line.places:
        return _feature("Point", [], fields) | {"geometry": None}
    return _feature("Point", points[line.places[0]], fields)


def _feature(kind: str, coordinates: list[Any], properties: dict[str, Any]) -> dict[str, Any]:
    return {"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}, "properties": properties}
