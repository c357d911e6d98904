"""The first stage alone: from bytes to rows of cells."""

import io
import json
import random
import zipfile

import pytest

from tests.samples import document_of, saved
from tests.workbooks import workbook
from twovrp_cli import InputError, check, read
from twovrp_cli.formats import limits
from twovrp_cli.formats.tables.grid import Stored
from twovrp_cli.formats.tables.grid.files import file_grids
from twovrp_cli.formats.text import decode

KML = """<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>Monday</name>
<Folder><name>Shops</name>
  <Placemark><name>Café</name><description><![CDATA[ring twice]]></description>
    <ExtendedData><Data name="Trays"><value>4.0</value></Data></ExtendedData>
    <Point><coordinates>
      -2.600,51.460,0
    </coordinates></Point></Placemark>
  <Placemark><name>Inn</name>
    <ExtendedData><SchemaData><SimpleData name="Trays">2</SimpleData></SchemaData></ExtendedData>
    <MultiGeometry><Point><coordinates>-2.5,51.4</coordinates></Point></MultiGeometry></Placemark></Folder>
<Folder><name>Depot</name>
  <Placemark><name>Bakery</name><Point><coordinates>-2.57,51.45</coordinates></Point></Placemark></Folder>
<Placemark><name>Route 1</name><LineString><coordinates>0,0 1,1</coordinates></LineString></Placemark>
</Document></kml>"""


def grid_of(path):
    (grid,) = file_grids(path, lambda cell: cell == "name")
    return grid


def cells(path):
    return [row.cells for row in grid_of(path).rows]


def feature(geometry, **properties):
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def geojson(folder, *features, **more):
    return saved(folder, json.dumps({"features": features, "type": "FeatureCollection", **more}), "map.geojson")


def at(*coordinates):
    return {"type": "Point", "coordinates": coordinates}


def test_cells_are_trimmed_and_rows_keep_their_numbers(tmp_path):
    grid = grid_of(saved(tmp_path, 'name; x;;\n\n"a;b" ;="007"\nc_x000D_;"1_x000D_\n2"\n'))
    assert [row[:2] for row in grid.rows] == [(1, ["name", "x"]), (3, ["a;b", "007"]), (4, ["c", "1\n2"])]


def test_a_workbook_gives_its_sheets_and_tells_numbers_from_text(here):
    hidden, shown = file_grids(workbook(hidden=["Lists"], Lists="a", Orders=[["1,200", 1.2]]), bool)
    assert (hidden.is_hidden, hidden.rows, shown.source) == (True, [], "day.xlsx, sheet 'Orders'")
    assert [isinstance(cell, Stored) for cell in shown.rows[0].cells] == [False, True]


def test_short_tables_come_back_from_every_documented_encoding():
    rng = random.Random(0)
    names = ["Müller", "Café", "São João", "€20", "51°27'N", "L\u2019Étoile", "½ pallet", "m³", "Nº 4", "ÅÄÖ", "à", "a"]
    for _ in range(150):
        for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"):
            own = names if encoding == "cp1252" else [*names, "Łódź", "東京", "Мюллер", "🚚"]
            text = "name,x\n" + "".join(f"{rng.choice(own)},{rng.randrange(99)}\n" for _ in range(rng.randint(1, 4)))
            notes = []
            assert decode(text.encode(encoding), "f", notes) == text
            assert len(notes) == (encoding == "cp1252" and not text.isascii())


def test_another_code_page_shows_what_became_of_a_word():
    notes = []
    decode("name\nМюллер\n".encode("cp1251"), "f", notes)  # noqa: RUF001
    assert "read as Windows-1252; if 'Ìþëëåð' looks wrong" in notes[0]


def test_a_table_of_too_many_stops_is_refused_before_its_last_rows_are_read(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "TABLE_ROWS", 5)
    with pytest.raises(InputError, match="has more rows than the limit of 5"):
        read(saved(tmp_path, "name,x,y\n" + "a,1,1\n" * 9 + '"never closed'))
    pairs = "from,to,km\n" + "".join(f"{a},{b},1\n" for a in "Dabc" for b in "Dabc")
    assert len(read(saved(tmp_path, pairs)).customers) == 3


def test_the_points_of_geojson_are_the_rows(tmp_path):
    line = {"type": "LineString", "coordinates": [[0, 0], [1, 1]]}
    many = {"type": "MultiPoint", "coordinates": [[3, 4], [5, 6]]}
    path = geojson(
        tmp_path, feature(at(1.5, 2, 99), name="a"), feature(line, name="Road"), feature(many, skills=["x", "y"])
    )
    assert cells(path)[1:] == [["a", "", "1.5", "2"], ["", "x; y", "3", "4"], ["", "x; y", "5", "6"]]
    assert grid_of(path).warnings == ["these features are lines or areas, and so are no stops: ['Road']"]


def test_the_geometry_goes_before_properties_that_are_called_coordinates(tmp_path):
    path = geojson(tmp_path, feature(at(-2.5, 51.4), lat=0, lon=0, x=7, y=8), feature(at(-2.6, 51.5), lat=1, lon=1))
    assert read(path).coordinates.tolist() == [[-2.5, 51.4], [-2.6, 51.5]]


def test_a_projected_map_is_flat(tmp_path):
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::27700"}}
    assert not read(geojson(tmp_path, feature(at(532400, 181200)), feature(at(533900, 182000)), crs=crs)).geographic


@pytest.mark.parametrize(
    ("features", "message"),
    [
        (
            [feature(at(0, 0), name="D"), feature(None, name="Not found")],
            "row 2, column 'lat on the map': has no value",
        ),
        ([feature(at(0, 0)), feature(None)], "feature 2 has neither a point nor a property"),
        ([], "has no points"),
        ([{"type": "Feature"}], "each with its 'geometry'"),
    ],
)
def test_a_map_that_cannot_be_read(tmp_path, features, message):
    with pytest.raises(InputError, match=message):
        read(geojson(tmp_path, *features))


def test_kml_and_kmz_with_a_layer_for_the_depot(tmp_path):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("doc.kml", KML)
    day = document_of(saved(tmp_path, KML))
    assert document_of(saved(tmp_path, packed.getvalue())) == day
    assert [(entry["id"], entry["demand"]) for entry in day["customers"]] == [("Café", 4), ("Inn", 2)]
    assert (day["locations"][0], day["vehicles"][0]["start"]) == ({"id": "Café", "lat": 51.46, "lon": -2.6}, "Bakery")
    with pytest.raises(InputError, match="is not valid KML"):
        read(saved(tmp_path, KML[:-9]))


def test_a_map_is_not_read_as_a_plan(tmp_path):
    path = geojson(tmp_path, feature(at(0, 0), name="D"), feature(at(0, 1), name="a", customer="a", vehicle=1))
    with pytest.raises(InputError, match="is a map, which is not read as a plan"):
        check(read(path), path)
