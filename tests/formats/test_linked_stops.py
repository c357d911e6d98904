"""The rules that link stops in documents, tables, benchmark files and plans."""

import json
from pathlib import Path

import openpyxl
import pytest

from tests.cli import twovrp
from tests.random_links import LINKING, random_linked
from twovrp_cli import InputError, check, read, solve
from twovrp_cli.formats.document.export import instance_document

POINTS = {"locations": [{"id": name, "x": x, "y": 0} for x, name in enumerate("0abc")]}


def test_a_document_is_written_back_whole():
    used = set()
    for seed in range(60):
        instance = read(random_linked(seed, 6, 2, LINKING))
        again = read(document := instance_document(instance))
        assert instance_document(again) == document
        assert (again.links, again.shipments) == (instance.links, instance.shipments)
        used |= again.keys_in_use
    assert used >= set(LINKING)


def linked(**link):
    return {"links": [{"first": "a", "then": "b", "gap": [0, 5]} | link]}


def with_a(**keys):
    return {"customers": [{"id": "a", "demand": 4, **keys}, {"id": "b"}]}


@pytest.mark.parametrize(
    ("keys", "error"),
    [
        (linked(then="x"), r"links\[0\].*unknown customer 'x'"),
        (linked(then="a"), "links customer 'a' to itself"),
        (linked(gap=None), "needs a 'gap', a 'vehicle', or both"),
        (linked(gap=[9, 5]), "are the two swapped"),
        (linked(gap=5), r"needs \[least, most\]"),
        (linked(vehicle="other"), "'other' is unknown"),
        (linked() | with_a(visits=2), "'a' has several visits"),
        (linked() | with_a(split=True), "'a' may be split"),
        (with_a(split=True) | {"shipments": [{"from": "a", "to": "b"}]}, "'a' may be split"),
        (linked(together=True) | {"shipments": [{"from": "a", "to": "c"}]}, "end of a shipment"),
        (with_a(split=True, visits=2), "both 'split' and 'visits'"),
        (with_a(split=True, pickup=1), "both 'split' and 'pickup'"),
        (with_a(split=True, items=[[1, 1]]), "both 'split' and 'items'"),
        (with_a(split=True, demand=[0, 3]), "first kind of load"),
        (with_a(split=True, demand=1e6) | {"vehicles": [{"capacity": 1, "reload": True}]}, "visits are more than"),
        ({"vehicles": [{"overtime": {"after": 5}}]}, "'cost' is missing"),
        ({"shipments": [{"from": "a", "to": "b", "max_ride": -1}]}, "cannot be negative"),
    ],
)
def test_bad_input_is_refused_with_its_cause(keys, error):
    with pytest.raises(InputError, match=error):
        read(POINTS | keys)


def table(here, headings, *rows, **flags):
    lines = [f"name,x,y,{headings}", "Depot,0,0", *(f"{'abcd'[k]},{k + 1},0,{row}" for k, row in enumerate(rows))]
    return instance_document(read(here("stops.csv", "\n".join(lines)), **flags))


def test_the_long_headings_are_known_by_themselves(here):
    document = table(here, "demand,Route stage,Goods class,May split", "5,1,Grain,yes", "5,,grain,no")
    assert document["customers"] == [
        {"id": "a", "demand": 5, "stage": 1, "goods": "Grain", "split": True},
        {"id": "b", "demand": 5, "goods": "Grain"},
    ]


def test_the_short_ones_are_text_unless_they_are_given_the_role(here):
    assert table(here, "Stage,Goods,Staff", "1,ice,2")["customers"] == [
        {"id": "a", "extras": {"Stage": "1", "Goods": "ice", "Staff": "2"}}
    ]
    document = table(
        here, "Stage,Goods,Staff", "1,ice,2", columns={"stage": "Stage", "goods": "Goods", "staff": "Staff"}
    )
    assert document["customers"][0] == {"id": "a", "stage": 1, "goods": "ice"} and len(document["links"]) == 1


@pytest.mark.parametrize(
    ("heading", "cell", "gap"),
    [
        ("", "60-120", [60, 120]),
        ("", "", [0, None]),
        ("", "60-", [60, None]),
        ("", "at least 4 h", [240, None]),
        ("", "up to 30", [0, 30]),
        ("", "1-2 h", [60, 120]),
        ("", "1:00 to 1:30", [60, 90]),
        ("", "0", [0, 0]),
        (" (h)", "4-4.5", [240, 270]),
    ],
)
def test_gaps_as_people_write_them(here, heading, cell, gap):
    document = table(here, f"after stop,gap after stop{heading}", ",", f"A,{cell}")
    assert document["links"] == [{"first": "a", "then": "b", "gap": gap}]


def test_columns_that_name_the_vehicle_of_other_stops(here):
    links = table(here, "same vehicle as,not with", ",", "a,", ",a; b")["links"]
    assert [tuple(link.values()) for link in links] == [
        ("a", "b", "same"),
        ("a", "c", "different"),
        ("b", "c", "different"),
    ]


def test_a_staff_of_two_carries_the_demand_once_and_is_left_out_together(here):
    document = table(here, "demand,service,staff needed", "5,30,2", "1,5,")
    assert document["customers"][:2] == [
        {"id": "a", "demand": 5, "service": 30},
        {"id": "a (2)", "location": "a", "service": 30},
    ]
    alone = solve(read("stops.csv", vehicles=1), partial=True)
    assert [customer for customer, _ in alone.unserved] == ["a", "a (2)"]


@pytest.mark.parametrize(
    ("headings", "rows", "error"),
    [
        ("after stop", ["", "x"], "row 4.*no stop is called 'x'"),
        ("after stop", ["", "b"], "is this stop itself"),
        ("after stop", ["", "Depot"], "is a depot"),
        ("after stop,gap after stop", [",", "a,60"], "row 4.*such as 60-120"),
        ("after stop,gap after stop", [",", "a,90-60"], "row 4.*swapped"),
        ("after stop,gap after stop", [",", ",5-10"], "under 'after stop'"),
        ("staff needed", ["1.5"], "whole number"),
        ("max ride", ["30"], "needs a shipment"),
    ],
)
def test_a_cell_that_is_in_doubt_is_refused(here, headings, rows, error):
    with pytest.raises(InputError, match=error):
        table(here, headings, *rows)


def test_a_name_that_several_other_rows_have_is_refused(here):
    text = "name,x,y,after stop\nDepot,0,0,\nFlat,1,0,\nFlat,1,0,Flat\n"
    assert instance_document(read(here("stops.csv", text)))["links"][0]["then"] == "Flat (2)"
    with pytest.raises(InputError, match="is the name of rows 3"):
        read(here("stops.csv", f"{text}Farm,2,0,Flat"))


def test_a_ride_limit_in_the_row_of_a_destination_holds_for_all_that_go_there(here):
    shipments = table(here, "pickup,deliver to,max ride", "1,c,", "1,c,20", ",,40")["shipments"]
    assert [shipment["max_ride"] for shipment in shipments] == [40, 20]


def test_rides_and_overtime_in_tables(here):
    fleet = here("fleet.csv", "van,overtime after (h),overtime cost per hour\nBus,8,30")
    document = table(here, "pickup,deliver to,max ride", "1,b,40", ",,", fleet=fleet)
    assert document["shipments"][0]["max_ride"] == 40 and document["vehicles"][0]["overtime"] == {
        "after": 480,
        "cost": 0.5,
    }
    with pytest.raises(InputError, match="'overtime cost' too"):
        read("stops.csv", fleet=here("fleet.csv", "van,overtime after\nBus,480"))


@pytest.mark.parametrize("ending", ["json", "yaml", "csv", "xlsx"])
@pytest.mark.parametrize("example", ["split.yaml", "links.yaml", "rides.yaml", "homecare.xlsx", "minibus.xlsx"])
def test_a_plan_comes_back_from_each_of_its_files(here, example, ending):
    twovrp(f"example {example}")
    instance = read(example, **({"speed": 25} if example.endswith("xlsx") else {}))
    result = solve(instance, "lns", iterations=2000)
    result.write(f"plan.{ending}")
    for checked in (check(instance, f"plan.{ending}"), check(instance, result.to_frame())):
        assert (checked.violations, checked.cost, instance.warnings) == ([], pytest.approx(result.cost), ())


def test_the_sheets_and_the_page_say_whom_a_driver_meets_and_how_much_is_theirs(here):
    for name, remarks in (
        ("links", ["meet nurse", "meet carer", "240 to 270 min after"]),
        ("split", ["of the 30 ordered"]),
    ):
        twovrp(f"example {name}")
        twovrp(f"solve {name}.yaml -o plan.xlsx -o plan.html")
        cells = str([list(sheet.values) for sheet in openpyxl.load_workbook("plan.xlsx")])
        assert all(remark in text for remark in remarks for text in (cells, Path("plan.html").read_text("utf-8")))
    assert "cannot hold the amounts" in twovrp("solve split.yaml -o plan.sol", 2).stderr


DIAL_A_RIDE = """2 4 480 3 30
0 0 0 0 0 0 1440
1 3 4 3 1 0 1440
2 6 8 3 2 100 115
3 0 8 3 -1 200 215
4 0 4 3 -2 0 1440
"""


@pytest.mark.parametrize(
    ("header", "last", "closes"), [("2 4", "", None), ("2 4", "5 0 0 0 0 0 600", 600), ("2 2", "", None)]
)
def test_cordeaus_dial_a_ride_files(here, header, last, closes):
    document = instance_document(read(here("a2.txt", DIAL_A_RIDE.replace("2 4", header, 1) + last)))
    van = {"start": 0, "capacity": 3, "shift": [0, closes or 1440], "max_duration": 480, "flexible_start": True}
    assert document["vehicles"] == [{"id": 1, **van}, {"id": 2, **van}]
    assert document["shipments"] == [{"from": k, "to": k + 2, "amount": k, "max_ride": 30} for k in (1, 2)]


@pytest.mark.parametrize(
    ("old", "new", "error"),
    [
        ("2 4", "2 6", "cut short"),
        ("3 -1", "3 -2", "line 3: a pickup"),
        ("4 0 4", "7 0 4", "line 6: needs to be node 4"),
    ],
)
def test_a_damaged_dial_a_ride_file_is_refused(here, old, new, error):
    with pytest.raises(InputError, match=error):
        read(here("a2.txt", DIAL_A_RIDE.replace(old, new, 1)))


BACKHAULS = """TYPE : VRPB
DIMENSION : 4
CAPACITY : 10
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 10 0
3 5 0
4 -5 0
DEMAND_SECTION
1 0
2 4
{}
DEPOT_SECTION
1
EOF
"""


@pytest.mark.parametrize(
    "rows", ["3 0\n4 0\nBACKHAUL_SECTION\n1 0\n2 0\n3 5\n4 5", "3 5\n4 5\nBACKHAUL_SECTION\n3 4 -1"]
)
def test_backhauls_follow_a_delivery_in_both_dialects(here, rows):
    result = json.loads(twovrp(f"solve {here('b.vrp', BACKHAULS.format(rows))} --json").stdout)
    assert [[stop["customer"] for stop in route["stops"]] for route in result["routes"]] == [[2, 3, 4]]
    alone = {"routes": [{"vehicle": 1, "stops": [3, 2]}, {"vehicle": 2, "stops": [4]}]}
    assert [text.split(":")[0] for text in check(read("b.vrp"), alone).violations] == ["stage", "road", "road"]
