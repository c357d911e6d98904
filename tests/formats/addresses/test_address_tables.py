"""Tables with addresses. An address book places them, so no OSRM is needed."""

import json
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from tests.cli import twovrp
from tests.town import house, town_with
from twovrp_cli import InputError, read

BOOK = """address,lat,lon
"Yard Road 1, 00100 Ashby",50.0,10.0
"Mill Lane 5, 00100 Ashby",50.1,10.1
"Mill Lane 5, 00200 Bexley",50.2,10.2
"High Street 7a, 00100 Ashby",50.3,10.3
"""
YARD, MILL, OTHER_MILL, HIGH = 50.0, 50.1, 50.2, 50.3


@pytest.fixture
def day(here):
    here("book.csv", BOOK)
    return lambda text, **flags: read(here("orders.csv", text), address_book="book.csv", **flags)


def latitudes(instance):
    return dict(zip(instance.locations, instance.coordinates[:, 1].tolist(), strict=True))


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save("day.xlsx")
    return "day.xlsx"


@pytest.mark.parametrize(
    "text",
    [
        'name,address\nDepot,Yard Road 1\nA,"5 Mill Ln, Bexley"\nB,High St 7 A',
        "name,street,number,city\nDepot,Yard Road,1,Ashby\nA,Mill Lane,5,Bexley\nB,High Street,7a,",
        "name,No.,Street name,Zip\nDepot,1,Yard Road,100\nA,5.0,Mill Lane,200.0\nB,7a,High Street,00100",
        "Kunde;Straße;Hausnr.;PLZ;Ort\nDepot;Yard Road;1;;\nA;Mill Lane;5;00200;Bexley\nB;High Street;7 a;;Ashby",
        "Kunde;Straße / Nr.;PLZ/Ort\nDepot;Yard Road 1;\nA;Mill Lane 5;00200 Bexley\nB;High Street 7a;",
        "Client;Adresse de livraison;Ville\nDepot;1 Yard Road;\nA;5, Mill Lane;Bexley\nB;7a High Street;",
        "Cliente;Endereço;Número;Cidade\nDepot;Yard Road;1;\nA;Mill Lane;5;Bexley\nB;High Street;7a;",
        "name,Street,Street number,Town\nDepot,Yard Road,1,\nA,Mill Lane,5,Bexley\nB,High Street,7a,",
        "name,Address line 1,Address line 2\nDepot,1 Yard Road,\nA,5 Mill Lane,Bexley\nB,Flat 2,7a High Street",
        "name,Billing address,Shipping address,Shipping city,Email address\nDepot,,1 Yard Road,,\n"
        "A,1 Yard Road,5 Mill Lane,Bexley,a@example.org\nB,,7a High Street,,",
        'name,address\nDepot,Yard Road 1\nA,"5 Mill Lane\nBexley"\nB,High St 7a\nTotal,',
        "name,address,street,number,city\nDepot,Yard Road 1,Yard Road,,\nA,,Mill Lane,5,Bexley\nB,High St 7a,,,",
        "name,address,lat,lon\nDepot,Unknown 1,50,10\nA,Mill Lane 5 Bexley,,\nB,High Street 7a,,",
        "name,address,lat,lon\nDepot,Yard Road 1,,\nA,Mill Lane 5 Bexley,,\nB,High Street 7a,,",
    ],
)
def test_the_columns_of_an_address(day, text):
    instance = day(text)
    assert latitudes(instance) == {"Depot": YARD, "A": OTHER_MILL, "B": HIGH}
    assert not instance.warnings and any("Mill L" in cell for cell in dict(instance.customers[0].extras).values())


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("address\nYard Road 1\nHigh Street 7a", ["Yard Road 1", "High Street 7a"]),
        ("Adresse\nYard Road 1\nHigh Street 7a", ["Yard Road 1", "High Street 7a"]),
        ("street,number,city\nYard Road,1,Ashby\nHigh Street,7a,Ashby", ["Yard Road 1", "High Street 7a"]),
        ("Nr,Straße\n1,Yard Road 1\n2,High Street 7a", ["1", "2"]),
        ("No,Street,Number\n1,Yard Road,1\n2,High Street,7a", ["1", "2"]),
    ],
)
def test_what_names_the_rows(day, text, ids):
    assert latitudes(day(text)) == dict(zip(ids, (YARD, HIGH), strict=True))


def test_a_customer_called_total_is_no_sum(day):
    instance = day("name,address,lat,lon\nDepot,,50,10\nGarage Total,High St 7a,,\nTotal,Mill Lane 5 Ashby,,")
    assert latitudes(instance) == {"Depot": YARD, "Garage Total": HIGH, "Total": MILL}


def test_columns_of_ones_own(day):
    text = "name,Where,Door,Address\nDepot,Yard Road,1,PO Box 3\nB,High Street,7a,PO Box 4"
    assert latitudes(day(text, columns={"street": "Where", "number": "Door"})) == {"Depot": YARD, "B": HIGH}
    with pytest.raises(InputError, match=r"needs the columns 'x' and 'y'.*--column address=HEADING"):
        day(text, columns={"address": None})
    with pytest.raises(InputError, match="'Address' and 'Delivery address' both give an address; choose one"):
        day("name,Address,Delivery address\nDepot,Yard Road 1,Yard Road 1")


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("id,pickup address,dropoff address,demand\nT,Mill Lane 5 Ashby,High St 7a,2", {}),
        ("id,Pickup street,Delivery street,City,demand\nT,Mill Lane 5,High St 7a,Ashby,2", {}),
        ("id,pickup address,pickup lat,pickup lon,dropoff address,demand\nT,Mill Lane 5 Ashby,,,High St 7a,2", {}),
        ("id,From,To,demand\nT,Mill Lane 5 Ashby,High St 7a,2", {"pickup.address": "From", "dropoff.address": "To"}),
        ("id,pickup lat,pickup lon,Goal,demand\nT,50.1,10.1,High St 7a,2", {"dropoff.address": "Goal"}),
        ("id,Source,lat,lon,demand\nT,Mill Lane 5 Ashby,50.3,10.3,2", {"pickup.address": "Source"}),
    ],
)
def test_a_row_with_two_addresses_is_a_shipment(day, text, columns):
    instance = day(text, depot="Yard Road 1", columns=columns, capacity=5)
    assert latitudes(instance) == {"depot": YARD, "T": MILL, "T dropoff": HIGH}
    assert [shipment.amount for shipment in instance.shipments] == [(2,)] and not instance.warnings


@pytest.mark.parametrize("text", ["name,address,demand\nB,High St 7a,2", "name,lat,lon,demand\nB,50.3,10.3,2"])
def test_the_depot_by_its_address(day, text):
    assert latitudes(day(text, depot="1 Yard Rd, Ashby")) == {"depot": YARD, "B": HIGH}
    with pytest.raises(
        InputError, match=r"no row is called 'Yard Raod 1'.*\nAs an address: .*Candidates:\s+Yard Road 1"
    ):
        day(text, depot="Yard Raod 1")


def test_a_depot_that_is_a_row_or_a_point_is_not_looked_up(day):
    text = "name,address\nB,High St 7a\nYard Road 1,Mill Lane 5 Ashby"
    assert latitudes(day(text, depot="yard road 1")) == {"B": HIGH, "Yard Road 1": MILL}
    assert latitudes(day(text, depot="49,9"))["depot"] == 49


def test_sheets_of_depots_and_vehicles(day):
    orders = [["Kunde", "Straße", "Nr", "Menge"], ["B", "High Street", "7a", 2]]
    vans = [["Van", "Address", "Start address", "End address"], ["V", "Unknown 1", "Mill Lane 5 Bexley", "Yard Road 1"]]
    depots = [["Name", "Address"], ["Yard", "Yard Road 1"]]
    instance = read(workbook(Vans=vans, Orders=orders), address_book="book.csv")
    assert latitudes(instance) == {"B": HIGH, "V start": OTHER_MILL, "V end": YARD}
    instance = read(workbook(Depots=depots, Orders=orders), address_book="book.csv")
    assert latitudes(instance) == {"Yard": YARD, "B": HIGH}


def test_a_frame(day):
    frame = pd.DataFrame({"street": ["Yard Road", "Mill Lane"], "number": [1.0, 5.0], "postcode": [None, 200]})
    assert latitudes(read(frame, address_book=Path("book.csv"))) == {"Yard Road 1": YARD, "Mill Lane 5": OTHER_MILL}


def test_all_failures_are_listed_and_the_book_gains_the_rest(here):
    houses = [house(0, 0, "Mill Lane", 1), *(house(x, 1, "High Street", 7) for x in (0, 2))]
    rows = "A,1 Mill Ln\nB,Mil Lane 1\nC,High Street 7\nD,\n" + "".join(f"E{k},Mill Lane {k}\n" for k in range(2, 40))
    here("orders.csv", f"name,address\n{rows}")
    flags = f"--roads {here('map.osm', town_with(houses))} --address-book book.csv --depot Yard"
    lines = twovrp(f"solve orders.csv {flags}", status=2).stderr.splitlines()
    assert "orders.csv: 42 places could not be found" in lines[1]
    assert lines[2:7] == [
        "  row 3, 'Mil Lane 1': the map has no address on such a street. Candidates:",
        "    Mill Lane 1 (0.000000, 10.000000)",
        "  row 4, 'High Street 7': fits 2 places on the map. Candidates:",
        "    High Street 7 (0.005000, 10.000000)",
        "    High Street 7 (0.005000, 10.010000)",
    ]
    assert sum(line.startswith("  row ") for line in lines) == 41
    assert lines[-3] == "  row 5: has neither an address nor coordinates" and lines[-2].startswith("  --depot 'Yard'")
    assert Path("book.csv").read_text() == "address,lat,lon\n1 Mill Ln,0.0000000,10.0000000\n"


def test_convert_shows_the_coordinates_and_the_plan_the_address(day, here):
    here("orders.csv", "name,address\nDepot,Yard Road 1\nB,High Street 7a")
    done = twovrp("convert orders.csv --address-book book.csv -o day.json")
    assert "Addresses: 2 from the book book.csv" in done.stderr and "address='address'" in done.stderr
    place = json.loads(Path("day.json").read_text())["locations"][1]
    assert (place["id"], place["lat"], place["lon"]) == ("B", 50.3, 10.3)
    twovrp("solve orders.csv --address-book book.csv -o plan.csv")
    assert "High Street 7a" in Path("plan.csv").read_text()
    twovrp("check orders.csv plan.csv --address-book book.csv")


def test_a_town_that_cannot_be_checked_gets_a_warning(here):
    here("book.csv", "address,lat,lon\nMill Lane 5,1,2\nYard,1,3")
    instance = read(here("orders.csv", "address\nYard\nMill Lane 5 Bexley"), address_book="book.csv")
    assert "could not be checked: 'Mill Lane 5 Bexley'" in instance.warnings[0]


@pytest.mark.parametrize("text", ["name,address\nDepot,Yard Road 1", "name,street,lat,lon\nA,Yard Road 1,,\nB,,1,2"])
def test_addresses_with_nothing_to_look_them_up_in(here, text):
    with pytest.raises(InputError, match=r"row 2 has an address but no coordinates; .*--roads.*--address-book$"):
        read(here("orders.csv", text))
    with pytest.raises(InputError, match="since a server has none"):
        read("orders.csv", roads="http://localhost:5000")


def test_beside_coordinates_or_distances_an_address_is_only_text(day, here):
    instance = day("street,number,lat,lon\nYard Road,1,1,1\nHigh Street,7,2,2")
    assert latitudes(instance) == {"1": 1, "7": 2} and "--address-book has no effect" in instance.warnings[0]
    instance = read(here("orders.csv", "address\nYard Road 1\nHigh Street 7"), matrix=[[0, 1], [1, 0]])
    assert list(instance.locations) == ["Yard Road 1", "High Street 7"] and instance.coordinates is None


def test_the_address_of_the_other_end_beside_coordinates_gets_a_warning(day):
    instance = day("id,pickup lat,pickup lon,dropoff address\nT,50.1,10.1,High St 7a", depot="50,10")
    assert not instance.shipments and "--column 'dropoff.address=dropoff address'" in instance.warnings[0]


def test_the_book_is_a_file_of_its_own(day, here):
    for source, book, message in [
        ("book.csv", "book.csv", "cannot be both the address book and a table"),
        ("book.csv", "-", "needs the name of a CSV file"),
        ({"matrix": [[0, 1], [1, 0]]}, "book.csv", "--address-book goes with a table of stops"),
    ]:
        with pytest.raises(InputError, match=message):
            read(source, address_book=book)
    here("orders.csv", "address\nYard Road 1\nHigh Street 7a")
    twovrp("solve orders.csv --address-book book.csv -o book.csv", status=2)
    assert Path("book.csv").read_text() == BOOK
