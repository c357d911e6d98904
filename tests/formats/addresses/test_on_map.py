"""Addresses on a map of two towns, a village and open country. None of this needs OSRM."""

import random
from pathlib import Path

import osmium
import pytest

from tests.town import at, house, town, town_with
from twovrp_cli import InputError
from twovrp_cli.formats.addresses.index import open_index
from twovrp_cli.formats.addresses.lookup import look_up
from twovrp_cli.formats.addresses.on_map import find_on_map
from twovrp_cli.formats.roads.network import MapFile

ASHBY, BEXLEY = {"city": "Ashby", "postcode": "00120"}, {"city": "Bexley am See", "postcode": "DA5 1AA"}
STREETS = [
    "Müllerstraße",
    "St. John's Road",
    "North Main Street",
    "Rue de l'Église",
    "Calle de Alcalá",
    "Avenida São João",
    "Marktplatz",
    "Annankatu",
    "Fifth Avenue",
    "Straße des 17. Juni",
    "Route 9",
    "Park Lane",
    "Park Lane North",
    "Søndergade",
    "Rue de la Porte",
    "Улица Мира",
]
NUMBERS = ["2", "2a", "4 B", "6-10", "12;14", "16,18", "20, 3. krs", "22bis", "24/1", "31-34"]
POINTS = [
    *((x, y, {}) for x, y in ((0, 2), (0.1, 2), (0.1, 2.1), (0, 2.1), (1, 2), (1.1, 2), (1.1, 2.1), (1, 2.1), (2, 2))),
    *(house(k / 4, 0, street, 12, **ASHBY) for k, street in enumerate(STREETS)),
    *(house(k / 4, 1, "Mill Lane", number, **ASHBY) for k, number in enumerate(NUMBERS)),
    house(0, 3, "High Street", 1, **ASHBY),
    house(40, 3, "High Street", 1, **BEXLEY),
    house(1, 3, "High Street", 3),
    house(41, 3, "High Street", 3),
    house(2, 3, "High Street", 5, **ASHBY),
    house(0, 4, "High Street", 7, **ASHBY),
    house(42, 3, "High Street", "7-9", **BEXLEY),
    *(house(x, 5, "Arcade", 1, **ASHBY) for x in (0, 0.15, 0.3)),  # 83 m apart
    *(house(x, 5, "Arcade", 2, **ASHBY) for x in (1, 1.2)),  # 111 m
    house(3, 5, "Brook Way", 1, **ASHBY, **{"street:sv": "Bäckvägen"}),
    (0, 1, {"place": "town", "name": "Ashby", "name:sv": "Askby"}),
    (1, 1, {"place": "suburb", "name": "Old Quarter"}),
    *((x, 80, {"place": "village", "name": name}) for x, name in ((0, "Colby"), (4, "Denby"))),
    *(house(x, 80, "Church Road", 1) for x in (0.5, 3.5)),
    house(0.5, 81, "Church Road", 2),
    house(0, 82, None, 7, place="Colby"),
    house(200, 0, "Moor Road", 1),
    house(200, 1, None, 8),
]


def way(number, nodes, tags=""):
    return f'<way id="{number}" version="1">' + "".join(f'<nd ref="{k}"/>' for k in nodes) + f"{tags}</way>"


def tags(number):
    return f'<tag k="addr:street" v="Works Road"/><tag k="addr:housenumber" v="{number}"/>'


BUILDINGS = (
    way(100, [1000, 1001, 1002, 1003, 1000], tags(1))
    + way(101, [1004, 1005, 1006])
    + way(102, [1006, 1007, 1004])
    + way(103, [1008, 5000, 5001, 1008], tags(3))  # which the edge of the map cuts
    + way(104, [5000, 5001, 5002, 5000], tags(4))
    + '<relation id="1" version="1"><member type="way" ref="101" role="outer"/>'
    + '<member type="way" ref="102" role="outer"/>'
    + f'<tag k="type" v="multipolygon"/>{tags(2)}</relation>'
    + f'<relation id="2" version="1"><member type="node" ref="{999 + len(POINTS)}" role="house"/>'
    + '<tag k="type" v="associatedStreet"/><tag k="name" v="Moor Road"/></relation>'
)


@pytest.fixture(scope="module")
def find(tmp_path_factory):
    folder = tmp_path_factory.mktemp("map")
    (folder / "map.osm").write_text(town_with(POINTS, BUILDINGS), "utf-8")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("twovrp_cli.formats.addresses.index.cache_root", lambda: folder)
        with open_index(MapFile(str(folder / "map.osm"), lambda *_: None)) as index:
            yield lambda address: find_on_map(address, index)


def where(outcome):
    return outcome.match and (outcome.match.lat, outcome.match.lon)


@pytest.mark.parametrize(
    ("street", "spellings"),
    [
        ("Müllerstraße", ["MUELLERSTRASSE", "Mullerstr.", "Müller Str", "Müller-Straße", "Mu\u0308llerstr"]),
        ("St. John's Road", ["Saint Johns Rd", "st john\u2019s rd.", "StJohnsRoad"]),
        ("North Main Street", ["N Main St", "N. Main St.", "north  main\u00a0street"]),
        ("Rue de l'Église", ["r. de l eglise", "RUE DE L\u2019EGLISE"]),
        ("Calle de Alcalá", ["C/ de Alcala", "c. de alcalá"]),
        ("Avenida São João", ["Av. Sao Joao", "Avda. S. João"]),
        ("Marktplatz", ["Marktpl.", "Markt Platz"]),
        ("Annankatu", ["Annank.", "Annan katu"]),
        ("Fifth Avenue", ["5th Ave"]),
        ("Straße des 17. Juni", ["Str. des 17 Juni"]),
        ("Route 9", []),
        ("Park Lane", ["Park Ln"]),
        ("Park Lane North", ["Park Ln N"]),
        ("Søndergade", ["Sondergade", "Soendergade", "Sønderg."]),
        ("Rue de la Porte", []),
        ("Улица Мира", ["УЛИЦА МИРА"]),
    ],
)
def test_the_way_of_writing_makes_no_difference(find, street, spellings):
    forms = ["{} 12", "12 {}", "12, {}", "{}, 12", "{} No. 12", "Flat 3, 12 {}", "{} 12, Apt 4"]
    towns = [
        "",
        " Ashby",
        ", 00120 ASHBY",
        ", Ashby 00120, Finland",
        "\n120 Ashby",
        " FI-00120",
        ", Old Quarter, Askby",
    ]
    for address in (form.format(own) + end for own in (street, *spellings) for form in forms for end in towns):
        outcome = find(address)
        assert (where(outcome), outcome.is_unchecked) == (at(STREETS.index(street) / 4, 0), False), address


@pytest.mark.parametrize(
    ("mapped", "written"),
    [
        ("2", ["2", "02", "2 C 14", "2 C14", "2 c as 3", "2, 3rd floor", "2/14", "2 c/o Mill Ltd"]),
        ("2a", ["2a", "2 A", "2-a", "2 A 14"]),
        ("4 B", ["4b", "4 B"]),
        ("6-10", ["6-10", "6 \u2013 10", "6", "8", "10", "6-8"]),
        ("12;14", ["12", "14", "12;14", "12-14", "12 + 14"]),
        ("16,18", ["16", "18"]),
        ("20, 3. krs", ["20"]),
        ("22bis", ["22 bis"]),
        ("24/1", ["24/1"]),
        ("31-34", ["31-34"]),
    ],
)
def test_house_numbers(find, mapped, written):
    for number in written:
        assert where(find(f"Mill Lane {number}")) == at(NUMBERS.index(mapped) / 4, 1), number


@pytest.mark.parametrize("number", ["2b", "2 B", "4", "7", "3", "22", "24", "2-15", "120"])
def test_the_house_next_door_is_only_a_candidate(find, number):
    for address in (f"Mill Lane {number}", f"{number} Mill Lane"):
        outcome = find(address)
        assert not outcome.match and outcome.candidates and all("Mill Lane" in own.name for own in outcome.candidates)


@pytest.mark.parametrize(
    ("address", "first"),
    [
        ("Mill Lnae 2", "Mill Lane 2,"),
        ("2 Mil Lane, Ashby", "Mill Lane 2,"),
        ("Millerstr. 12", "Müllerstraße 12"),
        ("Main Street 12", "North Main Street 12"),
        ("Old Mill Lane 2", "Mill Lane 2,"),
        ("2 Mill Lane South", "Mill Lane 2,"),
        ("2 Mill Road", "Mill Lane 2,"),
        ("Hihg Street 1, Bexley", "High Street 1, DA5 1AA Bexley"),
        ("Mill Lane", "Mill Lane 2,"),
        ("Annankatu, 00012 Ashby", "Annankatu 12"),
        ("Flat 2, Mill Lane", "Mill Lane 2,"),
    ],
)
def test_a_misspelling_is_only_a_candidate(find, address, first):
    outcome = find(address)
    assert not outcome.match and outcome.candidates[0].name.startswith(first)


@pytest.mark.parametrize(
    ("address", "x", "y"),
    [
        ("1 High St, Ashby", 0, 3),
        ("1 High St 00120", 0, 3),
        ("1 High St, Bexley", 40, 3),
        ("1 High St Bexley am See, Kent", 40, 3),
        ("1 High St, da51aa", 40, 3),
        ("1 High St, DA5", 40, 3),
        ("Bexley, High St 1", 40, 3),
        ("3 High St, Ashby", 1, 3),  # by its neighbours
        ("3 High St, DA5 1AA", 41, 3),
        ("7 High St, Bexley", 42, 3),
        ("5 High St", 2, 3),
        ("1 Church Rd, Colby", 0.5, 80),  # by the nearest village
        ("1 Church Rd, Denby", 3.5, 80),
        ("Colby 7", 0, 82),
        ("Bäckvägen 1", 3, 5),
        ("Arcade 1", 0.15, 5),
        ("Works Road 1", 0.05, 2.05),
        ("Works Road 2", 1.05, 2.05),
        ("Works Road 3", 2, 2),
        ("Moor Road 8", 200, 1),
    ],
)
def test_one_place(find, address, x, y):
    assert (where(outcome := find(address)), outcome.is_unchecked) == (at(x, y), False)


@pytest.mark.parametrize("address", ["1 High St", "3 High St", "7 High St", "Arcade 2, Ashby", "1 Church Rd"])
def test_two_places_are_both_named(find, address):
    outcome = find(address)
    assert (outcome.match, outcome.cause, len(outcome.candidates)) == (None, "fits 2 places on the map", 2)


@pytest.mark.parametrize(
    "address",
    [
        "5 High St, Bexley",
        "5 High St, Elsewhere",
        "5 High St, 00130",
        "5 High St, 00120 Elsewhere",
        "5 High St, DA5 1AA Ashby",
        "1 High St, Bexley DA5 2BB",
        "Bexley, High St 5",
        "3 High St, 99999",
        "2 Church Rd, Denby",
        "1 Moor Road, Ashby",
        "1 Moor Road, 00120",
    ],
)
def test_a_town_or_postcode_that_contradicts_the_map(find, address):
    outcome = find(address)
    assert not outcome.match and "another town or postcode" in outcome.cause and outcome.candidates


@pytest.mark.parametrize(
    "address", ["1 Moor Road, Elsewhere", "1 Moor Rd 55555", "Mill Ltd, 5 High St", "5 High St (rear)"]
)
def test_what_the_map_cannot_check_is_marked(find, address):
    assert (outcome := find(address)).match and outcome.is_unchecked


@pytest.mark.parametrize(
    "address", ["Works Road 4", "Nowhere Road 7, Colby", "Nowhere Road, 7 Colby", "12", ", ;", "1 " * 500]
)
def test_no_place(find, address):
    assert find(address).match is None


@pytest.mark.parametrize(
    ("street", "number", "city", "postcode", "address"),
    [
        ("West 34th Street", "20", "New York", "10001", "20 W 34 St Suite 200, New York, NY 10001-1234 USA"),
        ("Northeast 8th Street", "12345", "Bellevue", "98005", "12345 NE 8th St 98005"),
        ("High Street", "3B", "St Albans", "AL3 4EH", "The Old Bakery, Unit 4, 3 b High St St. Albans AL3 4EH"),
        ("O'Connell Street Upper", "11", "Dublin", "D01 T4X6", "11 O'Connell St Upr, D01 T4X6"),
        ("Damrak", "70-1", "Amsterdam", "1012 LM", "Damrak 70-1 1012LM Amsterdam"),
        ("Bahnhofstrasse", "8", "St. Gallen", "9000", "Bahnhofstr.8, 2.OG - 9000 St. Gallen"),
        ("Karl-Marx-Allee", "1", "Frankfurt (Oder)", "15230", "Karl Marx Allee 1 D-15230 Frankfurt/Oder"),
        ("Avenida Paulista", "1578", "São Paulo", "01310-200", "Av. Paulista, 1578 - Centro, São Paulo - SP, 01310200"),
        ("Calle Mayor", "5", "A Coruña", "15001", "C/ Mayor, n.º 5, 2º B, 15001 A Coruña"),
        ("Rue du 8 Mai 1945", "12 bis", "Lyon", "69003", "12bis, r. du 8 mai 1945 69003 LYON CEDEX 03"),
        ("Drottninggatan", "7", "Stockholm", "111 51", "Drottningg. 7 11151 Stockholm"),
    ],
)
def test_the_customs_of_each_country(here, street, number, city, postcode, address):
    houses = [house(1, 1, street, number, city=city, postcode=postcode), house(9, 1, street, number, postcode="77777")]
    outcome = look_up([address], MapFile(here("map.osm", town_with(houses)), lambda *_: None), None).outcomes[address]
    assert (where(outcome), outcome.is_unchecked) == (at(1, 1), False)


def test_a_slip_of_one_letter_never_gives_a_match(find):
    rng = random.Random(0)
    for _ in range(300):
        street = rng.choice(STREETS[:8])
        k = rng.choice([k for k, letter in enumerate(street) if letter.isalpha()])
        assert not find(f"{street[:k]}{rng.choice('qxy')}{street[k + rng.randrange(2) :]} 12").match


def test_the_index_is_made_once_and_again_when_the_map_changes_or_it_is_damaged(here, tmp_path):
    def run():
        shares = []
        file = MapFile("map.osm", lambda what, share: shares.append(share))
        outcome = look_up(["Mill Lane 1"], file, None).outcomes["Mill Lane 1"]
        assert shares == sorted(shares)
        return bool(shares), where(outcome)

    here("map.osm", town_with([house(1, 1, "Mill Lane", 1)]))
    assert [run(), run()] == [(True, at(1, 1)), (False, at(1, 1))]
    (kept,) = tmp_path.glob("cache/addresses/*")
    for damaged in (b"", kept.read_bytes()[:5000], kept.read_bytes().replace(b"milllane", b"hilllane")):
        kept.write_bytes(damaged)
        assert [run(), run()] == [(True, at(1, 1)), (False, at(1, 1))]
    here("map.osm", town_with([house(2, 1, "Mill Lane", 1)]))
    assert run() == (True, at(2, 1))


def test_a_packed_map(here):
    with osmium.SimpleWriter("map.osm.pbf") as writer:
        osmium.apply(here("map.osm", town_with(POINTS, BUILDINGS)), writer)
    outcomes = look_up(["2 Works Rd"], MapFile("map.osm.pbf", lambda *_: None), None).outcomes
    assert where(outcomes["2 Works Rd"]) == at(1.05, 2.05)


@pytest.mark.parametrize("name", ["bad.osm", "bad.osm.pbf"])
def test_a_file_that_is_no_map(here, name):
    with pytest.raises(InputError, match=f"{name}: cannot be read as an OpenStreetMap file"):
        look_up(["Mill Lane 1"], MapFile(here(name, "no map at all"), lambda *_: None), None)
    assert not list(Path("cache/addresses").iterdir())


def test_a_cache_that_cannot_be_written(here):
    here("cache", "a file in the way")
    with pytest.raises(InputError, match="set TWOVRP_CACHE_DIR"):
        look_up(["Mill Lane 1"], MapFile(here("map.osm", town()), lambda *_: None), None)
