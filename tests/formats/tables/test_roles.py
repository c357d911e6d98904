"""The third stage alone: which column is for what."""

import pytest

from tests import headings
from tests.workbooks import flags, table
from twovrp_cli import InputError
from twovrp_cli.formats.tables.roles.columns import candidates
from twovrp_cli.formats.tables.roles.stops import stop_columns
from twovrp_cli.formats.tables.roles.table import _FILLERS, NAMING, ROLES, _phrases
from twovrp_cli.formats.tables.roles.words import _CONCEPTS_OF, plain


def keys_of(text, **given):
    found = stop_columns(table(text, **given), flags(**given), None)
    return {key: [column.heading for column in own] for key, own in found.at.items()}


@pytest.mark.parametrize(
    ("of", "role", "entry"),
    [(of, *pair) for of, known in (("stops", headings.STOPS), ("fleet", headings.FLEET)) for pair in known.items()],
)
def test_each_role_in_five_languages_whatever_the_accents_case_and_underscores(of, role, entry):
    assert len(headings.headings(entry)) == 5
    for usual in headings.headings(entry):
        for heading in (usual, usual.upper(), plain(usual).lower().replace(" ", "_")):
            found = candidates(table(f"{heading}|?\n{entry[0]}|?", of), of, {})
            assert ["id" if key in NAMING else key for key in found] == [role], heading


@pytest.mark.parametrize("of", ROLES)
def test_every_concept_in_the_table_of_roles_has_words(of):
    used = {concept for phrase in _phrases(of) for concept in phrase.allows | phrase.bars} | set(_FILLERS[of].split())
    assert used - set().union(*_CONCEPTS_OF.values()) <= {"digit"}


@pytest.mark.parametrize(
    ("heading", "cell", "role"),
    [
        ("Fecha", "18:00", "latest"),
        ("Fecha", "2026-03-02", None),
        ("Open", "8:00-9:00", "window"),
        ("Open", "8:00", "earliest"),
        ("Location", "51.4 -2.5", "coordinates"),
        ("Tag", "Mo", "patterns"),
        ("Tag", "fragile", None),
        ("Prime", "1", None),
        ("Parking", "4", None),
    ],
)
def test_the_cells_settle_a_word_for_several_things(heading, cell, role):
    assert list(candidates(table(f"{heading}|?\n{cell}|?"), "stops", {})) == [role] * bool(role)


@pytest.mark.parametrize(
    "header",
    [
        "Pickup lat,Pickup lon,Dropoff lat,Dropoff lon",
        "from_x,from_y,to_x,to_y",
        "OriginLatitude,OriginLongitude,DestinationLatitude,DestinationLongitude",
        "Latitud origen,Longitud origen,Latitud destino,Longitud destino",
        "Latitude coleta,Longitude coleta,Latitude entrega,Longitude entrega",
    ],
)
def test_a_row_with_two_places(header):
    found = keys_of(f"{header}\n1,2,3,4")
    assert [(key.partition(".")[0], *own) for key, own in found.items()] == [
        *zip(("from", "from", "to", "to"), header.split(","), strict=True)
    ]


def test_a_second_pair_of_coordinates_need_not_be_a_trip():
    assert keys_of("Billing lat,Billing lon,Delivery lat,Delivery lon\n1,2,3,4")["lat"] == ["Delivery lat"]
    trip = "Pickup lat,Pickup lon,Dropoff lat,Dropoff lon\n1,2,3,4"
    assert list(keys_of(trip, columns={"lat": "Pickup lat", "lon": "Pickup lon"})) == ["lat", "lon"]
    named = {"pickup.x": "a1", "pickup.y": "a2", "dropoff.x": "b1", "dropoff.y": "b2"}
    assert list(keys_of("a1,a2,b1,b2\n1,2,3,4", columns=named)) == ["from.x", "from.y", "to.x", "to.y"]


@pytest.mark.parametrize(
    ("rows", "keys"),
    [
        ("44.441,-122.837\n44.528,-122.744", {"lat": "1", "lon": "2"}),
        ("-122.837,44.441\n-122.744,44.528", {"lon": "1", "lat": "2"}),
        ("0,0\n30,40", {"x": "1", "y": "2"}),
        ("Yard,51.451,-2.5\nMill,51.461,-2.6", {"id": "1", "lat": "2", "lon": "3"}),
        ("1,51.451,-2.5\n2,51.461,-2.6", {"id": "1", "lat": "2", "lon": "3"}),
    ],
)
def test_coordinates_without_a_header(rows, keys):
    assert keys_of(rows) == {key: [number] for key, number in keys.items()}


@pytest.mark.parametrize("rows", ["51.451,-2.5,4\n51.461,-2.6,7", "10.123,80.5\n70.456,3.2"])
def test_numbers_without_a_header_that_could_be_several_things(rows):
    with pytest.raises(InputError, match="has no header; add one, or name its columns by their numbers"):
        keys_of(rows)
    assert keys_of(rows, columns={"x": "2", "y": 1}) == {"x": ["2"], "y": ["1"]}


def test_a_word_that_became_known_later_does_not_change_the_ids():
    assert keys_of("Código,Cliente,x,y\nC1,Sol,0,0")["id"] == ["Cliente"]
