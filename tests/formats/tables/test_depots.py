"""The fifth stage: which rows are depots, what the others load, and the account that is given of it all."""

import html
import re
from pathlib import Path

import openpyxl
import pytest

from tests.cli import twovrp
from tests.samples import document_of
from tests.workbooks import flags, table, workbook
from twovrp_cli import InputError, read
from twovrp_cli.formats.tables.cells.kinds import Context, read_records
from twovrp_cli.formats.tables.document.addresses import Placed
from twovrp_cli.formats.tables.document.depots import find_territory
from twovrp_cli.formats.tables.document.sites import read_sites
from twovrp_cli.formats.tables.roles.stops import stop_columns

ORDERS = "name,x,y,demand\nMill,1,0,4\nInn,2,0,3\n"


def territory(text, **given):
    """The stage alone, from the values of the rows."""
    records, _ = read_records(stop_columns(table(text), flags(), None), "stops", Context())
    found = find_territory(read_sites(records, True)[0], [], [], flags(**given), Placed())
    return [site.id for site in found.depots], [site.id for site in found.orders], " ".join(found.warnings)


@pytest.mark.parametrize(
    ("text", "depot"),
    [
        ("name,x,y,demand\nBakery,0,0,0\nMill,1,0,4\nInn,2,0,3", "Bakery"),
        (ORDERS + "Main depot,0,0,", "Main depot"),
        (ORDERS + "Warehouse,0,0,0", "Warehouse"),
        ("name,x,y\nMill,1,0\nDepósito,0,0\nInn,2,0", "Depósito"),
        ("name,x,y,demand,kind\nMill,1,0,4,shop\nInn,2,0,3,shop\nBakery,0,0,,depot", "Bakery"),
    ],
)
def test_what_marks_the_depot(text, depot):
    assert territory(text) == ([depot], ["Mill", "Inn"], "")


@pytest.mark.parametrize("heading", ["demand", "Crates", "pickup", "Peso (kg)"])
@pytest.mark.parametrize("load", ["4", "0.5"])
def test_an_order_never_becomes_the_depot_unasked(heading, load):
    text = f"name,x,y,{heading}\nMill,1,0,{load}\nBakery,0,0,"
    with pytest.raises(InputError, match=r"'Mill' in row 2, is an order.*as in --depot 'Bakery'"):
        territory(text)
    assert territory(text, depot="bakery") == (["Bakery"], ["Mill"], "")
    assert territory(text, depot="Mill") == (
        ["Mill"],
        ["Bakery"],
        "'Mill' in row 2 is a depot, so its load is not served",
    )
    assert territory(text, depot="3,-4") == (["depot"], ["Mill", "Bakery"], "")


def test_a_row_that_is_called_the_depot_may_have_a_load_that_is_not_served():
    assert "its load is not served" in territory("name,x,y,demand\nDepot,0,0,-7\nMill,1,0,7")[2]


def test_a_row_that_may_be_the_depot_is_pointed_out():
    depots, _, warnings = territory("name,x,y\nMill,1,0\nWarehouse,0,0")
    assert depots == ["Mill"] and "'Warehouse' is a stop; to change that, see --depot" in warnings


def test_the_depot_from_python_and_beside_a_matrix(here):
    stops = here("s.csv", "id,lat,lon,demand\n7,51,0,4\n8,52,0,3\n")
    assert document_of(stops, depot=(51.5, -0.25))["locations"][0] == {"id": "depot", "lat": 51.5, "lon": -0.25}
    assert document_of(stops, depot=8)["customers"] == [{"id": "7", "demand": 4}]
    roads = here("km.csv", ",8,Yard,7\n8,0,1,2\nYard,3,0,4\n7,5,6,0\n")
    assert read(stops, matrix=roads, depot="Yard").matrix[0].tolist() == [0, 4, 3]
    assert read(roads, depot="Yard").vehicles[0].start == 1
    with pytest.raises(InputError, match="no row is called 'Yard'"):
        read(stops, depot="Yard")


def test_a_vehicles_own_coordinates_are_its_start_and_unless_it_has_another_its_end(here):
    fleet = "van,Home x,Home y,End x,End y\nA,5,5,,\nB,5,5,9,9\nC,,,,\n"
    day = document_of(here("s.csv", ORDERS), fleet=here("f.csv", fleet), depot="0,0")
    assert [(van["start"], van.get("end")) for van in day["vehicles"]] == [
        *(("A start", None), ("A start", "B end"), ("depot", None))
    ]
    assert day["locations"][-1] == {"id": "B end", "x": 9, "y": 9} and len(day["customers"]) == 2
    with pytest.raises(InputError, match="--depot"):
        read("s.csv", fleet="f.csv")


def test_of_several_depots_on_their_sheet_one_has_to_be_named(here):
    path = workbook(Orders=ORDERS, Depots="name,x,y,hours\nEast,9,0,6:00-14:00\nWest,-9,0,")
    with pytest.raises(InputError, match=r"has 2 depots.*--depot"):
        read(path)
    day = document_of(path, depot="East")
    assert (day["vehicles"][0], len(day["customers"])) == ({"id": 1, "start": "East", "shift": ["6:00", "14:00"]}, 2)
    with pytest.raises(InputError, match="may hold orders; name the sheet of the stops with --sheet"):
        read(workbook(Orders=ORDERS, Warehouse=ORDERS))


@pytest.mark.parametrize(
    ("text", "demands"),
    [
        ("name,x,y\nSchool,0,0\na,1,0\nb,2,0", [2, 2]),
        ("name,x,y,seats\nSchool,0,0,\na,1,0,3\nb,2,0,\nc,3,0,0", [3, 2, None]),
    ],
)
def test_the_demand_where_the_table_has_none(here, text, demands):
    day = document_of(here("s.csv", text), demand=2, capacity=4)
    assert [entry.get("demand") for entry in day["customers"]] == demands


def test_a_negative_demand_is_a_pickup_in_the_unit_of_the_demands(here):
    day = document_of(here("s.csv", "name,x,y,demand (kg),pickup (t)\nDepot,0,0,,\na,1,0,-200,0.1\nb,2,0,50,\n"))
    assert day["customers"] == [{"id": "a", "pickup": 300}, {"id": "b", "demand": 50}]


def test_a_row_with_two_places_is_a_shipment_and_never_the_depot(here):
    text = (
        "id,from x,from y,to x,to y,pickup window,service,prize\nT1,1,0,2,0,8:00-9:00,3,50\nT2,4,0,,,,,\nT3,,,5,0,,,\n"
    )
    with pytest.raises(InputError, match="--depot"):
        read(here("s.csv", text))
    day = document_of("s.csv", depot="0,0", demand=1)
    assert day["shipments"] == [{"from": "T1 pickup", "to": "T1 dropoff", "amount": 1, "prize": 50}]
    assert day["customers"] == [
        {"id": "T1 pickup", "location": "T1", "service": 3, "window": ["8:00", "9:00"]},
        {"id": "T1 dropoff", "service": 3},
        {"id": "T2", "pickup": 1},
        {"id": "T3", "demand": 1},
    ]


def test_a_bad_coordinate_does_not_turn_trips_into_deliveries(here):
    here("s.csv", "id,pickup lat,pickup lon,dropoff lat,dropoff lon\nT1,unknown,13.4,52.4,13.5\nT2,52.3,13.3,52.1,13.2")
    with pytest.raises(InputError, match="row 2, column 'pickup lat': needs a number"):
        read("s.csv", depot="52,13")


@pytest.mark.parametrize("flag", ["depot", "sheet", "fleet_sheet", "demand"])
def test_the_flags_of_tables_are_refused_elsewhere(flag):
    with pytest.raises(InputError, match=f"--{flag.replace('_', '-')} goes with a table"):
        read({"matrix": [[0]]}, **{flag: 1})


def test_the_terminal_the_summary_and_the_page_give_the_same_account(here):
    orders = "Monday\nname,x,y,Trays,<b>Tail lift,Pickup\nYard,0,0,,,\nMill,1,0,4,yes,\nInn,2,0,3,no,\nTotal,,,7,,"
    workbook(hidden=["Lists"], Lists="a", Orders=orders, Vans="Van,Capacity\n<Red,5\nBlue,6")
    account = [
        "Depot: 'Yard' (sheet 'Orders', row 3)",
        "Orders: 2, with 7 to deliver",
        "Vehicles: 2, namely '<Red' (capacity 5), 'Blue' (capacity 6)",
        "Stops (sheet 'Orders'): id='name', x='x', y='y', demand='Trays'; only copied: '<b>Tail lift'; "
        "empty: 'Pickup'; skipped: row 1 (above the header), row 6 (the totals)",
        "Fleet (sheet 'Vans'): id='Van', capacity='Capacity'",
        "Hidden sheets, which are not read: 'Lists'",
        "Warning: the column '<b>Tail lift' looks like a rule, but was not used, so the plan may break it",
    ]
    assert twovrp("solve day.xlsx -o plan.xlsx -o plan.html").stderr.splitlines()[: len(account)] == account
    summary = " ".join(cell.value.strip() for cell in openpyxl.load_workbook("plan.xlsx")["Summary"]["A"] if cell.value)
    page = html.unescape(re.sub("<[^>]*>", "", Path("plan.html").read_text("utf-8")))
    for shown in (summary, page):
        assert all(line in shown for line in account)
        assert "It keeps every rule that was read, but see the 1 warning below." in shown
    assert "keeps every rule" in twovrp("check day.xlsx plan.xlsx").stdout


@pytest.mark.parametrize("stops", ["id,x,y,demand\n1,1,1,3\n2,2,2,4", "x,y,demand\n1,1,3\n2,2,4"])
@pytest.mark.parametrize("depots", ["id,x,y\n1,0,0\n2,9,9", "x,y\n0,0\n9,9"])
def test_depots_and_stops_may_both_be_numbered_from_one(here, stops, depots):
    sheets = {"Stops": stops, "Depots": depots}
    day = document_of(workbook(**sheets, Vans="van,depot\nA,2\nB,1"))
    assert {entry["id"]: entry["x"] for entry in day["locations"]} == {"depot 1": 0, "depot 2": 9, "1": 1, "2": 2}
    assert [entry["start"] for entry in day["vehicles"]] == ["depot 2", "depot 1"]
    assert [entry["id"] for entry in day["customers"]] == ["1", "2"]
    assert document_of(workbook(**sheets), depot=2)["vehicles"][0]["start"] == "depot 2"


@pytest.mark.parametrize("heading", ["Capacity", "Seats", "Max passengers", "Seat count"])
def test_a_demand_for_each_row_is_limited_by_any_kind_of_capacity(here, heading):
    path = workbook(Pupils="name,x,y\nDepot,0,0\na,1,1", Buses=f"Bus,{heading}\nA,8")
    assert read(path, demand=1).vehicles[0].capacity == (8,)


def test_vehicles_of_one_type_are_named_by_the_column_that_tells_them_apart(here):
    path = workbook(Stops="name,x,y\nDepot,0,0\na,1,1", Trucks="Unit,Type,Number available\n101,Rigid,1\n102,Rigid,2")
    day = document_of(path)
    assert len(read(path).vehicles) == 3 and day["vehicles"][0]["id"] == "101"


def test_a_sheet_of_settings_is_asked_about(here):
    path = workbook(Stops="name,x,y\nDepot,0,0\na,1,1", Parameters="Number of vehicles,3\nVehicle capacity,50")
    with pytest.raises(InputError, match="'Parameters' may hold the vehicles"):
        read(path)
    assert len(read(path, vehicles=3).vehicles) == 3


def test_of_two_rows_called_depot_the_one_with_a_load_is_an_order(here):
    day = document_of(here("s.csv", "id,name,x,y,demand\n7,Depot,1,1,5\n8,Mill,2,2,4\n9,Depot,0,0,"))
    assert (day["vehicles"][0]["start"], [entry["id"] for entry in day["customers"]]) == ("9", ["7", "8"])


def test_a_visit_next_door_to_where_a_vehicle_ends_is_still_made(here):
    stops = here("s.csv", "name,x,y,setup\nDepot,0,0,\nGarage,2,2,5\nFlat,2,2,5")
    day = document_of(stops, fleet=here("f.csv", "van,start,end\nA,Depot,Garage"))
    assert [entry["id"] for entry in day["customers"]] == ["Flat"]
