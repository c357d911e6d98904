from pathlib import Path

import pytest

from tests.town import at, house, town_with
from twovrp_cli import InputError
from twovrp_cli.formats.addresses.lookup import look_up
from twovrp_cli.formats.roads.network import MapFile

HOUSES = [
    house(1, 2, "Mühlweg", 1, city="Ashby"),
    house(2, 2, "High Street", 1, city="Ashby"),
    house(40, 2, "High Street", 1, city="Bexley"),
    *(house(x, 3, "Arcade", 2, city="Ashby") for x in (1, 2)),
]


@pytest.fixture
def town_map(here):
    return MapFile(here("map.osm", town_with(HOUSES)), lambda *_: None)


def found(address, rows, map_file=None):
    Path("book.csv").write_text(f"address,lat,lon\n{rows}\n", "utf-8")
    outcome = look_up([address], map_file, "book.csv").outcomes[address]
    return (outcome.match.lat, outcome.match.lon) if outcome.match else outcome.cause


@pytest.mark.parametrize(
    ("listed", "asked"),
    [
        ("Market Hall", "market  hall"),
        ("Mühlweg 5a", "5 A MUEHLWEG"),
        ("12 High Street", "High St. 12, 12345 Ashby"),
        ("12 High Street", "Flat 3, 12 High St Ashby"),
        ("Hauptstr. 5, 12345 Ashby", "Hauptstraße 5"),
        ("Hauptstr. 5, 12345 Ashby", "Hauptstraße 5, Ashby, Germany"),
        ("'=Mill 1", "=Mill 1"),
    ],
)
def test_an_address_in_other_words(here, listed, asked):
    assert found(asked, f'"{listed}",1,2') == (1, 2)


@pytest.mark.parametrize(
    ("listed", "asked"),
    [
        ("Market Hall", "Market Hill"),
        ("12 High Street", "12 High Road"),
        ("12 High Street", "12 High Street North"),
        ("12 High Street", "12a High Street"),
        ("High Street 1-3", "High Street 13"),
        ("High Street 1-3", "High Street 1/3"),
        ("12 Rue Victor", "12 Rue Victor Hugo"),
        ("Route 9 5", "Route 9 7"),
        ("High Street 1, Ashby", "High Street 1, Bexley"),
        ("High Street 1, 12345", "High Street 1, 12346"),
    ],
)
def test_another_address(here, listed, asked):
    assert found(asked, f'"{listed}",1,2') == found(listed, f'"{asked}",1,2') == "is not in the book"


def test_rows_that_disagree_or_have_no_place(here):
    assert found("Mill 1", "Mill 1,1,2\nMILL 1,1.0001,2") == (1.0001, 2)
    assert found("Mill 1", "Mill 1,1,2\nMILL 1,1.01,2") == "fits 2 places in the book"
    assert found("Mill 1", "Mill 1 Ashby,1,2\nMill 1 Bexley,3,4") == "fits 2 places in the book"
    assert found("Mill 1", "Mill 1,,\nMill 1,0,0") == "is not in the book"


def test_the_book_comes_first_and_then_the_map_is_not_read(town_map):
    assert found("1 muhlweg", "Mühlweg 1,5,6", town_map) == (5, 6)
    assert not Path("cache").exists()


@pytest.mark.parametrize(
    ("asked", "rows", "expected"),
    [
        ("Mühlweg 1, Ashby", "Mühlweg 1,5,6", (5, 6)),
        ("Arcade 2, Ashby", "Arcade 2,0.015,10.01", at(2, 3)),
        ("High Street 1, Ashby", "High Street 1,0.011,10.01", (0.011, 10.01)),
        ("High Street 1, Bexley", "High Street 1,0.01,10.01", at(40, 2)),
        ("High Street 1", "High Street 1 Ashby,0.01,10.01", "fits 2 places on the map"),
        ("Mühlweg 1", "Mühlweg 1 Bexley,0.01,10.2", "the map and the book have it at different places"),
        ("Mühlweg 1, Bexley", "Mühlweg 1 12345 Bexley,0.01,10.2", (0.01, 10.2)),
        (
            "Mühlweg 1, Bexley",
            "Mühlweg 1,0.01,10.005",
            "the map has that street and number only with another town or postcode",
        ),
    ],
)
def test_a_row_with_more_or_less_of_a_town_is_held_against_the_map(town_map, asked, rows, expected):
    assert found(asked, rows, town_map) == expected


@pytest.mark.parametrize(
    ("before", "added"),
    [
        (b"address,lat,lon", '\n"Mühlweg 1, Ashby",0.0100000,10.0050000\n'),
        (b"address;lat;lon\r\n", "Mühlweg 1, Ashby;0,0100000;10,0050000\r\n"),
        (b"address;lat;lon\nYard;1.5;2.5\n", "Mühlweg 1, Ashby;0.0100000;10.0050000\n"),
        (b'address,lat,lon\nYard,"1,5","2,5"\n', '"Mühlweg 1, Ashby","0,0100000","10,0050000"\n'),
        (
            '\ufeffOur customers\r\nNotiz;Länge;Breite;Adresse\r\n"Tor ""2""";2,5;1,5;Hof\r\n;;;Später\r\n'.encode(),
            ";10,0050000;0,0100000;Mühlweg 1, Ashby\r\n",
        ),
        (b"sep=|\nAddress|Latitude|Longitude|Gate\n", "Mühlweg 1, Ashby|0.0100000|10.0050000|\n"),
    ],
)
def test_it_gains_rows_in_its_own_style_and_keeps_every_byte(town_map, before, added):
    Path("book.csv").write_bytes(before)
    for map_file in (town_map, town_map, None):
        outcomes = look_up(["Mühlweg 1, Ashby", "Nowhere 1"], map_file, "book.csv").outcomes
        assert outcomes["Mühlweg 1, Ashby"].match[1:] == at(1, 2)
        assert Path("book.csv").read_bytes() == before + added.encode()


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16"])
def test_another_encoding_becomes_one_that_holds_any_address(town_map, encoding):
    Path("book.csv").write_text(text := "address,lat,lon\nCafé,1,2\n", encoding)
    look_up(["Mühlweg 1"], town_map, "book.csv")
    assert Path("book.csv").read_text("utf-8") == f"\ufeff{text}Mühlweg 1,0.0100000,10.0050000\n"


@pytest.mark.parametrize("exists", [False, True])
def test_a_new_book(town_map, exists):
    if exists:
        Path("book.csv").touch()
    look_up(["1 High St, Ashby", "1 HIGH ST ASHBY"], town_map, "book.csv")
    assert Path("book.csv").read_text() == "address,lat,lon\n1 HIGH ST ASHBY,0.0100000,10.0100000\n"


def test_a_row_that_is_saved_while_the_map_is_read_is_kept(here, town_map):
    here("book.csv", "address,lat,lon\n")
    town_map.report = lambda *_: here("book.csv", "address,lat,lon\nYard,1,2\n")
    look_up(["Muhlweg 1"], town_map, "book.csv")
    assert Path("book.csv").read_text() == "address,lat,lon\nYard,1,2\nMuhlweg 1,0.0100000,10.0050000\n"


def test_a_book_that_cannot_be_written_does_not_stop_the_day(here, town_map, monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "Permission denied")

    look_up(["Mühlweg 1"], town_map, None)
    monkeypatch.setattr("os.replace", refuse)
    outcomes, _, (warning,) = look_up(["Mühlweg 1"], town_map, here("book.csv", "address,lat,lon\n"))
    assert outcomes["Mühlweg 1"].match and "not added to the book: book.csv: cannot be written" in warning


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,x,y\nMill,1,2\n", "needs the columns 'address', 'lat' and 'lon', and its first row has 'name'"),
        ("Mill 1,1.5,2.5\n", "needs the columns"),
        ("address,lat,lon\nMill 1,north,2\n", "row 2, column 'lat'"),
        ("address,lat,lon\nMill 1,1,\n", "row 2, column 'lon': has no value"),
        ("address,lat,lon\nMill 1,601699,2\n", "row 2, column 'lat': needs degrees from -90 to 90"),
        ("address,lat,lon\nMill 1, Ashby,1,2\n", "row 2: has 4 cells"),
    ],
)
def test_a_faulty_book_is_refused_and_left_alone(here, town_map, text, message):
    with pytest.raises(InputError, match=f"book.csv: .*{message}"):
        look_up(["Mühlweg 1"], town_map, here("book.csv", text))
    assert Path("book.csv").read_text() == text


def test_a_book_that_is_not_there(town_map):
    with pytest.raises(InputError, match="no such file; to start a new address book, give a map"):
        look_up(["Mühlweg 1"], None, "book.csv")
    with pytest.raises(InputError, match="there is no folder"):
        look_up(["Mühlweg 1"], town_map, "missing/book.csv")
