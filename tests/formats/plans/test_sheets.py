import csv
import json
from datetime import time
from pathlib import Path

import openpyxl
import pytest

from tests.cli import twovrp
from tests.random_instances import random_day
from tests.samples import plan, result_of
from twovrp_cli import check, read, solve
from twovrp_cli.formats.plans.itinerary import Itinerary
from twovrp_cli.formats.tables.writing import ALARM
from twovrp_cli.reports.plans.files import write_result

STOPS = """name,x,y,demand,pickup,window,service,Phone,Remarks
Depot,0,0,,,6:00-18:00,,0100,
Mill,10,0,4,1,8:00-9:00,5,0117 496 0001,=1+1
007,20,0,3,,,10,,
Farm,0,30,5,,7:00-10:00,5,,
Tower,0,99,99,,,,,too heavy
"""
FLEET = "van,capacity,reload,break,flexible start,Driver\nA/B,7,15,30 min 8:00-8:30,no,Early shift\nSpare,6,,,,\n"
DAY = "stops.csv --fleet fleet.csv --partial"
ROUTES = {"A/B": ["Mill", {"break": 0}, "007", {"reload": "Depot"}, "Farm"]}


@pytest.fixture
def day(here):
    instance = read(here("stops.csv", STOPS), fleet=here("fleet.csv", FLEET))
    twovrp(f"check {DAY} {here('plan.json', json.dumps(plan(ROUTES)))} -o plan.xlsx -o plan.csv")
    return instance


def rows_of(sheet):
    return [list(row) for row in sheet.iter_rows(values_only=True)]


def test_a_drivers_sheet(day):
    book = openpyxl.load_workbook("plan.xlsx")
    assert book.sheetnames == ["Summary", "A_B", "Spare", "Left out"]
    rows = rows_of(book["A_B"])
    assert [row[:2] for row in rows[:3]] == [["Vehicle", "A/B"], ["Driver", "Early shift"], ["Leave by", time(7, 50)]]
    _ = None
    assert rows[3][:2] == ["On duty from", time(6)]
    assert rows[5:] == [
        [
            *("Stop", "Customer", "Arrive", "Wait (min)", "Start", "Leave", "Window"),
            *("Drop", "Collect", "Aboard", "Distance", "Phone", "Remarks"),
        ],
        ["start", "Depot", _, _, _, time(7, 50), _, _, 7, 7, 0, "0100", _],
        [1, "Mill", time(8), _, time(8), time(8, 5), "8:00-9:00", 4, 1, 4, 10, "0117 496 0001", "=1+1"],
        ["break", "Break 1", _, _, time(8, 5), time(8, 35), "8:00-8:30", _, _, _, 10, _, _],
        [2, "007", time(8, 45), _, time(8, 45), time(8, 55), _, 3, _, 1, 20, _, _],
        ["reload", "Depot", time(9, 15), _, time(9, 15), time(9, 30), _, 1, 5, 5, 40, "0100", _],
        [3, "Farm", time(10), _, time(10), time(10, 5), "7:00-10:00", 5, _, 0, 70, _, _],
        ["end", "Depot", time(10, 35), _, _, _, _, _, _, _, 100, "0100", _],
    ]
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert book["A_B"].print_title_rows == "$6:$6" and book["A_B"].sheet_properties.pageSetUpPr.fitToPage
    assert ["A/B", 3, 2, time(7, 50), time(10, 35), time(4, 35), 7, 7, 100, 100] in rows_of(book["Summary"])


def test_stops_that_are_left_out_have_their_reasons(day):
    twovrp(f"solve {DAY} -o plan.xlsx")
    *_, (kind, name, why, drop, remark) = rows_of(openpyxl.load_workbook("plan.xlsx")["Left out"])
    assert (kind, name, drop, remark) == ("left out", "Tower", 99, "too heavy") and "99" in why


def test_the_csv_has_the_same_figures_after_its_first_columns(day):
    rows = list(csv.DictReader(Path("plan.csv").read_text("utf-8-sig").splitlines()))
    assert list(rows[0]) == [
        *("vehicle", "stop", "customer", "load", "distance", "time", "x", "y", "Phone", "Remarks", "why unserved"),
        *("arrival", "wait", "departure", "window", "drop", "collect", "remarks (plan)", "leave by"),
    ]
    assert list(rows[1].values())[9:] == ["'=1+1", "", "6:10", "110", "8:05", "8:00-9:00", "4", "1", "", ""]
    assert rows[0]["leave by"] == "7:50"


def move(book, name, target, row):
    """As cutting a row and inserting it does."""
    source, number = next((s, cell.row) for s in book for cell in s["B"] if cell.value == name)
    values = [cell.value for cell in source[number]]
    source.delete_rows(number)
    book[target].insert_rows(row)
    for column, value in enumerate(values, 1):
        book[target].cell(row, column, value)


def test_a_hidden_row_of_a_sheet_is_read_with_a_note(day):
    book = openpyxl.load_workbook("plan.xlsx")
    sheet, row = next((s, r[0].row) for s in book.worksheets[1:] for r in s.iter_rows() if r[1].value == "Farm")
    sheet.row_dimensions[row].hidden = True
    book.save("plan.xlsx")
    assert "hidden" in twovrp("check stops.csv plan.xlsx --fleet fleet.csv --partial").stderr


def test_moved_rows_give_new_times_and_the_broken_rules(day):
    book = openpyxl.load_workbook("plan.xlsx")
    move(book, "Tower", "Spare", 5)
    move(book, "007", "Left out", 4)
    book.save("plan.xlsx")
    done = twovrp("check stops.csv plan.xlsx --fleet fleet.csv -o plan.xlsx -o plan.html --plot plan.svg", status=1)
    broken = [
        "visits: customer 007 needs 1 visit and gets 0",
        "capacity: vehicle Spare carries 99, over its capacity of 6",
    ]
    assert [line.strip() for line in done.stdout.splitlines()[1:3]] == broken
    book = openpyxl.load_workbook("plan.xlsx")
    assert set(broken) <= {row[0] for row in rows_of(book["Summary"])} and broken[1] in rows_of(book["Spare"])[2]
    assert next(row for row in rows_of(book["A_B"]) if row[1] == "Farm")[4] == time(9, 30)
    assert rows_of(book["Left out"])[-1][1] == "007"
    assert broken[1] in Path("plan.html").read_text("utf-8") and "<svg" in Path("plan.svg").read_text("utf-8")


def test_a_route_that_is_late_anyway_does_not_set_out_at_dawn():
    customers = [{"id": 2, "window": [100, 110]}, {"id": 3, "window": [0, 50]}]
    instance = read({"matrix": [[10] * 3] * 3, "vehicles": [{"flexible_start": True}], "customers": customers})
    checked = check(instance, {"routes": [{"vehicle": 1, "stops": [2, 3]}]})
    assert (checked.routes[0].start, len(checked.violations)) == (90, 1)


def test_a_broken_rule_stands_on_the_sheet_of_its_own_vehicle_and_at_its_own_stop(tmp_path):
    # The sentence about vehicle `1` begins with the name of the third vehicle.
    vehicles = [{"id": "1"}, {"id": "1 b", "max_distance": 1}, {"id": "1 starts"}]
    names = ["a", "late: vehicle 1 b", "c", "d"]
    customers = [{"id": name, "window": [0, 1]} for name in names]
    places = [{"id": name, "x": 0, "y": 0} for name in ("depot", *names)]
    instance = read({"locations": places, "matrix": [[1] * 5] * 5, "vehicles": vehicles, "customers": customers})
    checked = check(instance, plan({"1": ["a", "late: vehicle 1 b"], "1 b": ["c"], "1 starts": ["d"]}))
    sheets = Itinerary(instance, checked).sheets
    assert [[violation.rule for violation in sheet.broken] for sheet in sheets] == [["window"], ["max_distance"], []]
    assert [line.name for sheet in sheets for line in sheet.lines if line.broken] == ["late: vehicle 1 b"]
    checked.write(path := tmp_path / "plan.xlsx")
    rows = openpyxl.load_workbook(path).worksheets[1].iter_rows()
    red = [(row[0].value, row[1].value) for row in rows if row[1].font.color == ALARM.color]
    assert red == [("Broken rule", checked.violations[0]), (2, "late: vehicle 1 b")]


def test_a_mistake_on_a_sheet_is_located(day):
    book = openpyxl.load_workbook("plan.xlsx")
    book["A_B"]["B8"] = "Mil"
    book.save("plan.xlsx")
    error = twovrp(f"check {DAY} plan.xlsx", status=2).stderr
    assert "plan.xlsx: sheet 'A_B', row 8: unknown customer 'Mil'; did you mean 'Mill'?" in error


@pytest.mark.parametrize(("row", "column"), [(",Mill", "vehicle"), ("Spare,", "customer")])
def test_a_row_without_its_vehicle_or_stop(day, here, row, column):
    error = twovrp(f"check {DAY} " + here("mine.csv", f"vehicle,customer\n{row}\n"), status=2).stderr
    assert f"mine.csv: row 2, column '{column}': is empty" in error


def test_awkward_names_come_back(here):
    names = ["=A1", "'quoted'", "Summary", "left out", "x" * 40, "x" * 41, "History", "1e5", "Stop", "<b>&"]
    places = [{"id": name, "x": k, "y": k % 2, "extras": {"@": "\x07"}} for k, name in enumerate(["Vehicle", *names])]
    instance = read({"locations": places, "vehicles": [{"id": name} for name in names]})
    result = result_of(instance, {name: [name] for name in names})
    write_result("plan.xlsx", instance, result)
    assert check(instance, "plan.xlsx").routes == result.routes


def starts(instance, route, time):
    """Of the services, if the vehicle comes on duty then; None if that makes a break late."""
    checked = check(instance, {"routes": [route.to_dict() | {"start": time}]}, partial=True)
    (own,) = (found for found in checked.routes if found.vehicle == route.vehicle)
    late = any("begins break" in violation for violation in checked.violations)
    return None if late else [stop.start for stop in own.stops if stop.customer is not None]


@pytest.mark.parametrize("seed", range(40))
def test_no_later_departure_keeps_every_start(seed):
    instance = read(random_day(seed, 5, 2))
    result = solve(instance, partial=True)
    for sheet in Itinerary(instance, result).sheets:
        if sheet.leave_by is not None and sheet.stops:
            planned = pytest.approx([line.start for line in sheet.stops], abs=1e-4)
            assert starts(instance, sheet.route, max(sheet.leave_by - 1e-6, 0)) == planned
            assert starts(instance, sheet.route, sheet.leave_by + 0.01) != planned
            assert all(line.departure >= line.start >= line.arrival + line.wait - 1e-9 for line in sheet.stops)


@pytest.mark.parametrize("ending", ["xlsx", "csv"])
def test_ids_with_control_codes_and_spaces_come_back(here, ending):
    odd = [chr(code) for code in (*range(1, 33), 0x7F, 0x85, 0xA0)] + ["\r\n"]
    names = [form.format(k, letter) for k, letter in enumerate(odd) for form in ("{}a{}b", "{1}{0}", "{}c{}")]
    places = [{"id": name, "x": k, "y": 0} for k, name in enumerate(["de\x02pot", *names])]
    instance = read({"locations": places, "vehicles": [{"id": "van\x07 "}]})
    write_result(f"plan.{ending}", instance, result_of(instance, {"van\x07 ": names}))
    assert [stop.customer for stop in check(instance, f"plan.{ending}").routes[0].stops] == names


def test_a_sheets_name_has_31_units_of_utf_16_at_most(here):
    vans = ["🚚" * 20, "🚚" * 21, "a" * 30 + "🚚", "b" * 30 + "'s"]
    instance = read({"matrix": [[0, 1], [1, 0]], "vehicles": [{"id": van} for van in vans]})
    write_result("plan.xlsx", instance, result_of(instance, {vans[1]: [2]}))
    names = ["Summary", "🚚" * 15, "🚚" * 13 + " (2)", "a" * 30, "b" * 30 + "_"]
    assert openpyxl.load_workbook("plan.xlsx").sheetnames == names
    assert check(instance, "plan.xlsx").routes[0].vehicle == vans[1]


def test_a_workbook_that_fails_on_its_way_is_named_and_costs_no_other_file(day, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", "no such folder")
    assert "new.xlsx: cannot be written" in twovrp(f"check {DAY} plan.json -o new.xlsx -o new.csv", status=2).stderr
    assert Path("new.csv").exists()
