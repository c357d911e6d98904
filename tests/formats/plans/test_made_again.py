"""What the sheets and tables show of a plan that was made again, and the times that are read back from them."""

import csv
from dataclasses import replace
from datetime import time
from pathlib import Path

import openpyxl
import pytest

from tests.formats.plans.test_drivers_days import table_of
from tests.formats.plans.test_sheets import rows_of
from tests.release.observe_2 import RELEASE, instance_of
from tests.samples import plan
from twovrp_cli import InputError, check, read
from twovrp_cli.formats.plans.edited import is_plan_heading, read_edited
from twovrp_cli.formats.plans.itinerary import Itinerary
from twovrp_cli.formats.tables.grid.files import file_content, text_grid
from twovrp_cli.formats.tables.grid.frames import in_memory
from twovrp_cli.model.result import Message, Move, Revision

STOPS = """name,x,y,Trays,window,service,Phone,Status,Leave
Depot,0,0,,,,,,
Mill,10,0,4,22:30-23:00,5,,open,soon
Farm,20,0,3,,10,,,
Inn,30,0,2,,5,,,
Shop,0,10,1,,5,0117 496 0001,,
Bar,0,20,1,,5,,,
Tower,0,30,5,,5,,,
"""
FLEET = "van,start,end,reload,break,flexible start,Mobile\n1,22:00,6:00,15,30 min 23:00-23:30,no,07700 900001\n"
FLEET += "Van 2,22:00,6:00,,,no,\nVan 3,22:00,6:00,,,no,\n"
ROUTES = {"1": ["Mill", "Farm", {"break": 0}, {"reload": "Depot"}, "Inn", "Bar"], "Van 2": ["Shop"]}
NOW = 22 * 60 + 50


@pytest.fixture
def day(here):
    instance = read(here("stops.csv", STOPS), fleet=here("fleet.csv", FLEET))
    checked = check(instance, plan(ROUTES), partial=True)
    one, two = checked.routes
    # The first van has 2 trays for the inn aboard from the start, and 5 that it never delivers.
    kept = [replace(stop, kept=True, end=end) for stop, end in zip(one.stops, (NOW - 15, NOW + 9), strict=False)]
    stops = [replace(stop, load=stop.load + 7) for stop in (*kept, one.stops[2])]
    stops += [replace(stop, load=stop.load + 5) for stop in one.stops[3:]]
    routes = (
        replace(one, load=14.0, stops=tuple(stops)),
        replace(two, stops=(replace(two.stops[0], kept=True, end=1335),)),
    )
    revision = Revision(
        (Move("Bar", "Van 2", one.vehicle), Move("Tower", one.vehicle, None)),
        (Message("vehicle", one.vehicle, "gets Bar"), Message("customer", "Shop", "is served")),
        change_costs=25,
        now=NOW,
        without=("Van 2", "Van 3"),
        aboard=(("Inn", one.vehicle), ("Tower", one.vehicle)),
    )
    again = replace(checked, routes=routes, revision=revision, _instance=instance)
    for ending in ("xlsx", "csv", "geojson"):
        again.write(f"plan.{ending}")
    return instance, again


def document(source, instance, **keywords):
    content = file_content(in_memory(source, "plan"), [])
    grids = [text_grid(content, str(source), is_plan_heading, [])] if isinstance(content, str) else content
    return read_edited(grids, instance, **keywords).document


def times_of(route):
    return [route.get("start"), *((s.get("arrival"), s["start"], s["end"]) for s in route["stops"]), route.get("end")]


def test_each_line_has_its_status_and_its_loads(day):
    one, two, three = Itinerary(*day).sheets
    statuses = ["done", "done", "under way", "", "", "aboard vehicle 1", "moved from Van 2", ""]
    assert [line.status for line in one.lines] == statuses
    start, _, farm, _, reload, *_, end = one.lines
    assert (start.collect, reload.drop, reload.collect, end.drop) == ((14,), (0,), (1,), (5,))
    assert farm.departure == NOW + 9
    assert [[line.kind for line in own.lines] for own in (two, three)] == [["start", "stop", "off road"], ["off road"]]


def test_a_driver_who_was_told_to_leave_later_is_still_told_so(day):
    instance, again = day
    replace(again, revision=Revision(now=22 * 60 + 5), _instance=instance).write("plan.xlsx")
    sheet = openpyxl.load_workbook("plan.xlsx")["Vehicle 1"]
    assert table_of(sheet)[0]["Status"] is None and ["Leave by", time(22, 20)] in [row[:2] for row in rows_of(sheet)]


def test_the_summary_says_what_has_changed_and_whom_to_ring(day):
    book = openpyxl.load_workbook("plan.xlsx")
    assert {row[0] for row in rows_of(book["Summary"])} >= {
        "It was made again at 22:50.",
        "Of its cost, 25 is for stops that change vehicle.",
        "1 stop left out",
        "Off the road: Van 3.",
        "Moved from Van 2 to vehicle 1: Bar.",
        "vehicle 1 (07700 900001): gets Bar",
        "Shop (0117 496 0001): is served",
    }
    assert table_of(book["Left out"])[0]["Status"] == "aboard vehicle 1"
    assert table_of(book["Vehicle 1"])[1]["Status (input)"] == "open"


@pytest.mark.parametrize("file", ["plan.xlsx", "plan.csv"])
def test_times_are_read_back_only_if_they_are_asked_for(day, file):
    instance, _ = day
    assert [[stop.customer for stop in route.stops] for route in check(instance, file).routes] == [
        ["Mill", "Farm", None, None, "Inn", "Bar"],
        ["Shop"],
    ]
    plain = document(file, instance)
    assert list(plain) == ["routes"] and "start" not in {*plain["routes"][0], *plain["routes"][0]["stops"][0]}
    found = document(file, instance, with_times=True)
    assert times_of(found["routes"][0]) == [
        1320,
        (1350 if file.endswith("xlsx") else 1330, 1350, 1355),  # the driver is told to leave 20 minutes later
        (1365, 1365, 1379),
        (None, 1380, 1410),
        (1425, 1425, 1440),
        (1470, 1470, 1475),
        (1511, 1511, 1516),
        1536,
    ]
    assert times_of(found["routes"][1]) == [1320, (1330, 1330, 1335), None]
    assert (found["now"], found["without"]) == (NOW, ["Van 2", "Van 3"])
    assert found["aboard"] == [{"customer": name, "vehicle": "1"} for name in ("Inn", "Tower")]


def test_a_frame_has_the_times_of_its_stops(day):
    instance, again = day
    found = document(again.to_frame(), instance, with_times=True)
    assert times_of(found["routes"][0])[:4] == [None, (1330, 1350, 1355), (1365, 1365, 1379), (None, 1380, 1410)]
    assert (found["without"], found["aboard"]) == (["Van 2"], [{"customer": "Inn", "vehicle": "1"}])


def test_a_csv_as_a_spreadsheet_saves_it(day):
    def saved(cell):
        hours, _, minutes = cell.partition(":")
        return f"{hours.zfill(2)}:{minutes}:00" if minutes.isdigit() else cell.replace(".", ",")

    with open("plan.csv", encoding="utf-8-sig") as given, open("saved.csv", "w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=";").writerows(map(saved, row) for row in csv.reader(given))
    assert document("saved.csv", day[0], with_times=True) == document("plan.csv", day[0], with_times=True)


@pytest.mark.parametrize("cell", ["about noon", 0.95, "25:00 next day"])
def test_a_time_that_cannot_be_read_is_located(day, cell):
    book = openpyxl.load_workbook("plan.xlsx")
    row = next(row for row in book["Vehicle 1"] if row[1].value == "Farm")
    row[3].value, row[3].number_format = cell, "General"
    book.save("plan.xlsx")
    assert len(document("plan.xlsx", day[0])["routes"]) == 2
    with pytest.raises(InputError, match=f"sheet 'Vehicle 1': row {row[0].row}, column 'Arrive': needs a time"):
        document("plan.xlsx", day[0], with_times=True)


@pytest.mark.parametrize("ending", ["xlsx", "csv"])
@pytest.mark.parametrize("case", ["workbook", "noon", "reloads", "orders", "every-key"])
def test_the_times_of_an_earlier_releases_plans(case, ending):
    instance = instance_of(case)
    routes = {str(route.vehicle): route for route in check(instance, RELEASE / f"plans/{case}.json").routes}
    for found in document(RELEASE / f"plans/{case}.{ending}", instance, with_times=True)["routes"]:
        route = routes[found["vehicle"]]
        times = [stop["start"] for stop in found["stops"]] + [found.get("start", route.start)]
        assert times == pytest.approx([*(stop.start for stop in route.stops), route.start], abs=1)


@pytest.mark.parametrize("ending", ["xlsx", "csv"])
def test_a_plan_without_times_gives_none_whatever_its_own_columns_are_called(here, ending):
    instance = read(here("s.csv", "name,x,y,Leave\nDepot,0,0,\nMill,1,0,at the door\n"), columns={"release": ""})
    check(instance, plan({1: ["Mill"]})).write(file := Path(f"plan.{ending}"))
    assert document(file, instance, with_times=True) == document(file, instance)
