"""Times as a driver reads them, a week on one sheet, and sheets on paper."""

import csv
import json
from datetime import time
from pathlib import Path

import openpyxl
import pytest

from tests.formats.plans.test_sheets import move, rows_of
from tests.samples import plan
from twovrp_cli import InputError, check, read
from twovrp_cli.formats.plans.itinerary import Itinerary
from twovrp_cli.model.wording import hours_of_day, quantity

WEEK = "name,x,y,Trays,patterns\nDepot,0,0,,\nMill,10,0,4,Mon;Tue\nFarm,0,30,5,Mon;Tue;Wed\nInn,5,5,1,Mon;Tue\n"
ROTA = "van,day,Phone\nVan 1,Tue-Wed,0117\nVan 2,Mon-Tue,\nVan 1,Mon,0117\n"


def sheets_of(instance, routes):
    check(instance, plan(routes), partial=True).write("plan.xlsx")
    return openpyxl.load_workbook("plan.xlsx")


def table_of(sheet):
    rows = rows_of(sheet)
    head = next(k for k, row in enumerate(rows) if row[0] == "Stop")
    return [dict(zip(rows[head], row, strict=True)) for row in rows[head + 1 :]]


def stops_of(instance):
    return {route.vehicle: [stop.customer for stop in route.stops] for route in check(instance, "plan.xlsx").routes}


def test_a_plan_without_clocks_has_no_time_to_leave(here):
    book = sheets_of(read(here("s.csv", "name,lat,lon\nDepot,51,0\nMill,51.1,0\n"), speed=25), {1: ["Mill"]})
    cells = [cell for sheet in book for row in rows_of(sheet) for cell in row]
    assert "Leave by" not in cells and time(0) not in cells and time(0, 27) in cells


def test_after_midnight_a_driver_reads_the_next_day_and_a_program_the_hours(here):
    stops = here("s.csv", "name,x,y,window\nDepot,0,0,22:00-6:00\nMill,10,0,4:14-5:00\nInn,20,0,23:00-5:30\n")
    checked = check(instance := read(stops), plan({1: ["Mill", "Inn"]}))
    start, mill, inn, _ = table_of(sheets_of(instance, {1: ["Mill", "Inn"]})["Vehicle 1"])
    assert (start["Start"], start["Leave"], mill["Start"]) == (None, "4:04 next day", "4:14 next day")
    assert (mill["Window"], inn["Window"]) == ("4:14-5:00 next day", "23:00-5:30 next day")
    checked.write("plan.csv")
    start, mill, *_ = csv.DictReader(Path("plan.csv").read_text("utf-8").splitlines())
    assert (start["departure"], start["leave by"]) == ("22:00", "28:04")
    assert (mill["arrival"], mill["time"], mill["window"]) == ("22:10", "28:14", "28:14-29:00")


@pytest.mark.parametrize(
    ("window", "text"),
    [
        ((1080, 1440), "18:00-24:00"),
        ((120, 1680), "from 2:00 until 4:00 next day"),
        ((2820, 2940), "23:00 next day-1:00 on day 3"),
        ((1500, float("inf")), "from 1:00 next day"),
    ],
)
def test_a_window_names_its_days(window, text):
    assert hours_of_day([window], on_clock=True) == text


@pytest.mark.parametrize(
    ("heading", "text", "column"),
    [
        ("Trays", "12 trays", "Drop (trays)"),
        ("Weight (kg)", "12 kg", "Drop (kg)"),
        ("weight_kg", "12 kg", "Drop (kg)"),
        ("No. of pallets", "12 pallets", "Drop (pallets)"),
        ("Gewicht", "12 (Gewicht)", "Drop (Gewicht)"),
        ("Demand", "12", "Drop"),
    ],
)
def test_loads_have_their_unit_and_split_amounts_are_still_read(here, heading, text, column):
    instance = read(here("s.csv", f"name,x,y,{heading},may split\nDepot,0,0,,\nMill,1,0,12,yes\n"), capacity=9)
    book = sheets_of(instance, {k: [{"customer": "Mill", "amount": amount}] for k, amount in ((1, 9), (2, 3))})
    assert (quantity(12, heading), table_of(book["Vehicle 2"])[1][column]) == (text, 3)
    assert [route.stops[0].amount for route in check(instance, "plan.xlsx").routes] == [9, 3]


@pytest.fixture
def week(here):
    instance = read(here("s.csv", WEEK), fleet=here("f.csv", ROTA))
    return instance, sheets_of(instance, {"Van 1 Tue": ["Mill"], "Van 1 Mon": ["Farm"], "Van 2 Mon": ["Inn"]})


def test_a_week_gives_each_driver_one_sheet_with_the_days_in_order(week):
    instance, book = week
    assert book.sheetnames == ["Summary", "Van 1", "Van 2"]
    names = [row["Customer"] for row in table_of(book["Van 1"]) if row["Stop"] in ("Vehicle", 1)]
    assert names == ["Van 1 Mon", "Farm", "Van 1 Tue", "Mill", "Van 1 Wed"]
    assert stops_of(instance) == {"Van 1 Tue": ["Mill"], "Van 1 Mon": ["Farm"], "Van 2 Mon": ["Inn"]}


def test_a_row_moves_to_another_day_and_to_another_driver(week):
    instance, book = week
    move(book, "Farm", "Van 1", book["Van 1"].max_row)
    move(book, "Mill", "Van 2", next(cell.row for cell in book["Van 2"]["B"] if cell.value == "Inn"))
    book.save("plan.xlsx")
    assert stops_of(instance) == {"Van 1 Wed": ["Farm"], "Van 2 Mon": ["Mill", "Inn"]}


def test_a_row_above_the_first_day_is_refused(week):
    instance, book = week
    move(book, "Inn", "Van 1", 5)
    book.save("plan.xlsx")
    with pytest.raises(InputError, match="sheet 'Van 1': row 5, column 'Customer': stands above the first day"):
        check(instance, "plan.xlsx")


@pytest.mark.parametrize(
    ("vehicles", "drivers"),
    [
        ([("Tue", "Tue"), ("Mon", "Mon")], {"Week": ["Mon", "Tue"]}),
        ([("a Sun", "Sun"), ("mon_b", "Mon"), ("a Mon", "Mon")], {"a": ["a Sun", "a Mon"], "mon_b": ["mon_b"]}),
        ([("10-1", "10"), ("2-2", "2"), ("2-1", "2")], {"Vehicle 1": ["2-1", "10-1"], "2-2": ["2-2"]}),
        ([("x Mi", "Mi"), ("x Do", "Do"), ("x Di", "Di")], {"x": ["x Di", "x Mi", "x Do"]}),
        ([("a", "Tue", "A"), ("b", "Mon", "A"), ("c", "Mon", "B")], {"A": ["b", "a"], "c": ["c"]}),
        ([("a", "Mon", "agency"), ("b", "Mon", "agency")], {"a": ["a"], "b": ["b"]}),
    ],
)
def test_which_vehicles_are_one_drivers_days(vehicles, drivers):
    fleet = [{"id": name, "day": day, "extras": {"Driver": "".join(driver)}} for name, day, *driver in vehicles]
    instance = read({"matrix": [[0, 1], [1, 0]], "vehicles": fleet})
    crew = Itinerary(instance, check(instance, plan({}))).whole_crew
    assert {driver.name: [vehicle.id for vehicle in driver.vehicles] for driver in crew} == drivers


@pytest.mark.parametrize("own", [0, 10, 25])
def test_on_paper_the_type_is_8_points_at_least_and_each_page_says_whose_it_is(here, own):
    extras = {f"Heading {k}": "some words that wrap" for k in range(own)}
    customers = [{"id": 2, "window": ["8:00", "9:00"], "demand": 3, "extras": extras}]
    document = {"matrix": [[0, 1], [1, 0]], "vehicles": [{"id": "A & B"}], "customers": customers}
    sheet = sheets_of(read(here("day.json", json.dumps(document))), {"A & B": [2]})["A & B"]
    assert table_of(sheet)[1].items() >= extras.items()
    assert sheet.oddHeader.left.text == "A && B" and sheet.print_title_rows
    # A digit of 10 points is 5.56 points wide, and landscape A4 has 806 between the margins.
    width = 5.56 * sum(sheet.column_dimensions[cell.column_letter].width for cell in sheet[1])
    if sheet.sheet_properties.pageSetUpPr.fitToPage:
        assert own < 25 and width * 0.9 <= 806
    else:
        assert (sheet.page_setup.scale, sheet.print_title_cols) == (80, "$A:$B")
        assert (width * 0.8 <= 806) == (own == 10)
    assert (sheet.row_dimensions[sheet.max_row - 1].height > 20) == bool(own)
