"""The points of a GeoJSON or KML file as rows, with their properties as columns."""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from twovrp_cli.formats import limits
from twovrp_cli.formats.keyed.json_text import load_json
from twovrp_cli.formats.tables.grid import Grid, Stored, filled_rows
from twovrp_cli.formats.tables.grid.frames import as_cell
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError

_GEOJSON = re.compile(r'\s*\{(?=.*?"type"\s*:\s*"Feature(?:Collection)?")(?=.*?"(?:geometry|features)"\s*:)', re.S)
_KML = re.compile(r"\s*<.{0,2000}?kml[\s>]", re.S)
_HEAD = 100_000  # characters, within which a format shows itself
_DEGREES = re.compile("CRS:?84|4326|4979|4258|4269")  # among the names of reference systems
_SHAPES = ("LineString", "LinearRing", "Polygon", "Track", "Model")


class _Feature(NamedTuple):
    properties: Mapping[str, Any]
    points: list[Any] | None  # None for a line or an area


def map_grid(text: str, file: str) -> Grid | None:
    """None if the text is no map."""
    if _KML.match(text):
        return _grid(_placemarks(text, file), ("lon", "lat"), file)
    if not _GEOJSON.match(text[:_HEAD]) or "type" not in (document := load_json(text, file)):
        return None
    try:
        features = [_feature(entry) for entry in document.get("features", [document])]
    except (AttributeError, KeyError, TypeError, ValueError):
        raise InputError(f"{file}: needs a list of 'features', each with its 'geometry' and 'properties'") from None
    return _grid(features, ("lon", "lat") if _DEGREES.search(str(document.get("crs") or 4326)) else ("x", "y"), file)


def kml_in_archive(data: bytes) -> bytes | None:
    """That of a KMZ file."""
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(data)) as archive:  # the reader of workbooks reports damage
        for member in archive.infolist():
            if member.filename.endswith(".kml") and member.file_size <= limits.FILE_BYTES:
                return archive.read(member)
    return None


def _feature(entry: Any) -> _Feature:
    properties, geometry = dict(entry.get("properties") or {}), entry["geometry"]
    if "id" in entry and not {"id", "name"} & set(map(str.casefold, properties)):
        properties["feature id"] = entry["id"]
    if geometry and geometry["type"] not in ("Point", "MultiPoint"):
        return _Feature(properties, None)
    found = geometry["coordinates"] if geometry else []
    points = found if found and geometry["type"] == "MultiPoint" else [found]
    return _Feature(properties, [[as_cell(number) for number in point] for point in points])


def _placemarks(text: str, file: str) -> list[_Feature]:
    from defusedxml.ElementTree import ParseError, fromstring

    try:
        return list(_within(fromstring(text.strip()), {}))
    except (ParseError, ValueError, RecursionError) as error:
        raise InputError(f"{file}: is not valid KML ({error})") from None


def _within(element: Any, layer: dict[str, str]) -> Iterator[_Feature]:
    tag = element.tag.rpartition("}")[2]
    if tag != "Placemark":
        layer = {"layer": element.findtext("{*}name", "")} if tag == "Folder" else layer
        yield from (feature for child in element for feature in _within(child, layer))
        return
    own = {key: text for key in ("name", "address", "description") if (text := element.findtext(f"{{*}}{key}"))}
    own |= {data.get("name"): data.findtext("{*}value", "") for data in element.iterfind(".//{*}Data")}
    own |= {data.get("name"): data.text or "" for data in element.iterfind(".//{*}SimpleData")}
    points = [found.text or "" for found in element.iterfind(".//{*}Point/{*}coordinates")]
    is_shape = not points and any(element.find(f".//{{*}}{shape}") is not None for shape in _SHAPES)
    yield _Feature(layer | own, None if is_shape else [point.split(",") for point in points] or [[]])


def _grid(features: list[_Feature], axes: tuple[str, str], file: str) -> Grid:
    """Rows are numbered as the features are, from 1."""
    limits.require_at_most(len(features), limits.TABLE_ROWS, "features", file)
    keys = list({key: None for feature in features if feature.points for key in feature.properties})
    limits.require_at_most(len(keys) * sum(len(f.points or ()) for f in features), limits.TABLE_CELLS, "cells", file)
    headings = [f"{axis} on the map" for axis in axes]
    rows = list(filled_rows([[*map(str, keys), *headings]], 0))
    for number, (properties, points) in enumerate(features, 1):
        cells = ["" if (value := properties.get(key)) is None else as_cell(value) for key in keys]
        if points is not None and not any([*cells, *points]):
            raise InputError(f"{file}: feature {number} has neither a point nor a property")
        rows += (row for point in points or () for row in filled_rows([[*cells, *map(_degrees, point[:2])]], number))
    if len(rows) == 1:
        raise InputError(f"{file}: has no points, and each stop needs to be one")
    shapes = [feature.properties.get("name") or k for k, feature in enumerate(features, 1) if feature.points is None]
    warnings = [f"these features are lines or areas, and so are no stops: {show(shapes)}"] * bool(shapes)
    return Grid(file, rows, roles={axis: [name] for axis, name in zip(axes, headings, strict=True)}, warnings=warnings)


def _degrees(text: str) -> str:
    return Stored(text.strip()) if re.fullmatch(r"\s*-?[0-9]+(?:\.[0-9]*)?\s*", text) else text
