"""Tables that few people write. Each is read rightly, warned about, or refused with its cause."""

import re

import pytest

from tests.samples import document_of
from tests.workbooks import workbook
from twovrp_cli import InputError, read

STOPS = "name,x,y\nD,0,0\na,1,0\nb,2,0"
TRIPS = "id,from x,from y,to x,to y"


def one(headings, cells, axes="x,y"):
    return f"name,{axes},{headings}\nD,0,0,{',' * headings.count(',')}\na,1,1,{cells}"


def with_files(here, flags):
    files = ("fleet", "matrix", "durations")
    return {flag: here(f"{flag}.txt", value) if flag in files else value for flag, value in flags.items()}


@pytest.mark.parametrize(
    ("stops", "flags", "expected"),
    [
        (one("opens (hhmm),closes (hhmm)", "830,1700"), {}, {"window": ["8:30", "17:00"]}),
        (one("opens,closes,service", "0.375,0.5,0.0125", "lat,lon"), {}, {"window": ["9:00", "12:00"], "service": 18}),
        (one("window", "2026-03-02 22:00 - 2:00"), {}, {"window": ["22:00", "26:00"]}),
        (one("slot,slot", "8:00,9:00"), {}, {"window": ["8:00", "9:00"]}),
        (one("window,opening time", "8:00-9:00,7:00"), {}, {"window": ["8:00", "9:00"]}),
        (one("opens,closes,slot", "8:00,9:00,7:00-7:30"), {}, {"window": ["8:00", "9:00"]}),
        (one("vehicles", "any"), {}, {}),
        (one("weight,volume,returns", "1,2,3"), {"capacity": [5, 5]}, {"demand": [1, 2]}),
    ],
)
def test_a_row_is_read_rightly(here, stops, flags, expected):
    (entry,) = document_of(here("s.csv", stops), **flags)["customers"]
    assert {key: value for key, value in entry.items() if key not in ("id", "extras")} == expected


@pytest.mark.parametrize(
    ("stops", "points"),
    [
        ("name,xy\nD,0 0\na,3 4", [[0, 0], [3, 4]]),
        ("name,coordinates\nD,500 20\na,3 4", [[500, 20], [3, 4]]),
        ("name,GPS,GPS\nD,51.45,-2.57\na,51.46,-2.58", [[-2.57, 51.45], [-2.58, 51.46]]),
        ("51.45,-2.57\n51.46,-2.58", [[-2.57, 51.45], [-2.58, 51.46]]),
        ("0.1234,0.9876\n0.8765,0.2345", [[0.1234, 0.9876], [0.8765, 0.2345]]),
        ("51.451 -2.571\n51.462 -2.582", [[-2.571, 51.451], [-2.582, 51.462]]),
        ('D;"51.451, -2.571"\na;"51.462, -2.582"', [[-2.571, 51.451], [-2.582, 51.462]]),
    ],
)
def test_points_are_read_rightly(here, stops, points):
    assert read(here("s.csv", stops)).coordinates.tolist() == points


@pytest.mark.parametrize(
    ("stops", "distances"),
    [
        (STOPS, "from,to,value\nD,a,1\nD,b,2\na,b,4"),
        (STOPS, "D,a,1\nD,b,2\na,b,4"),
        (STOPS, ",1,2\n,,4"),
        (f"{STOPS}\nb,2,0", "0,1,2,2\n1,0,4,4\n2,4,0,0\n2,4,0,0"),
        (f"{STOPS}\nb,2,0", "[[0,1,2,2],[1,0,4,4],[2,4,0,0],[2,4,0,0]]"),
        ("id\n1\n2\n3", "99,1,2,3\n1,0,1,2\n2,1,0,4\n3,2,4,0"),
    ],
)
def test_distances_are_read_rightly(here, stops, distances):
    instance = read(here("s.csv", stops), matrix=here("m.txt", distances))
    assert instance.matrix.tolist() == [[0, 1, 2], [1, 0, 4], [2, 4, 0]]


@pytest.mark.parametrize(
    ("stops", "flags", "warning"),
    [
        (one("service,opens", "0.25,8:00"), {}, "if they are hours, add --time-unit hours"),
        (one("demand", "1.200").replace(",", ";"), {}, "'1.200' was read as 1.2, taking it that '.' is the decimal"),
        (one("demand", "3"), {"demand": 1}, "--demand has no effect"),
        ('name,x,y,window\nD,0,0,"8:00-9:00, 10:00-11:00"\na,1,1,', {}, "its windows make one shift"),
        ("name,x,y,demand,pickup,deliver to\nD,0,0,,,\na,1,0,,2,b\nb,2,0,2,,", {}, "if the two are one load"),
        (f"{TRIPS},window\nT,1,0,2,0,8:00-9:00", {"depot": "0,0"}, "a window holds at both ends of a trip"),
        (f"{TRIPS},demand\nT,1,0,2,0,1\nU,,,3,0,1", {"depot": "0,0"}, "comes from the depot or goes to it, in row 3"),
        (one("window", "8:00-9:00"), {"fleet": "van,max duration\nA,8"}, "if it holds hours, put (h) in its heading"),
        (STOPS, {"fleet": "van,reloads\nA,2"}, "were read as minutes; for a count, head it 'max reloads'"),
        (STOPS, {"fleet": "van,count\nA,0\nB,1"}, "row 2 has a count of 0, so 'A' is not used"),
        ("id\nD\na", {"matrix": '{"durations": [[0,1],[1,0]], "fallback_speed_cells": [[0,1]]}'}, "as the crow flies"),
    ],
)
def test_a_guess_is_warned_about(here, stops, flags, warning):
    assert any(warning in note for note in read(here("s.csv", stops), **with_files(here, flags)).warnings)


@pytest.mark.parametrize(
    ("stops", "flags", "message"),
    [
        (one("opens", "875"), {"time_unit": "hhmm"}, "row 3, column 'opens': '875' is not a time such as 0830"),
        (one("opens,closes", "31/1/2026 8:00,1/31/2026 9:00"), {}, "row 3, column 'closes': the dates"),
        (one("penalty", "Mon: 5; Mon: 2"), {}, "needs one cost for each vehicle or day"),
        (one("weight (kg)", "3 litres"), {}, "'3 litres' is not in 'kg'"),
        (one("opens,closes,window", "8:00,9:00,8:00-9:00"), {}, "the windows are given twice"),
        (one("van", "Red; Blue; Green"), {}, "the stops name 3 vehicles"),
        ("name,lat,lon\nD,2.5 W,51.4 N\na,2.6 W,51.5 N", {}, "is not a latitude; are the two swapped?"),
        ("name,x,y\nD,0,0\n,1,1", {}, "row 3, column 'name': is empty"),
        ("name,x,y,at\nD,0,0,M\na,1,0,M", {"columns": {"location": "at"}}, "row 2 has the location 'M' too"),
        ("name,x,y,at\nD,0,0,\na,1,0,D", {"columns": {"location": "at"}}, "row 2 has the location 'D' too"),
        ("id,x,y\n1,0,0\n1,1,1", {}, "row 3, column 'id': the id '1' is repeated from row 2"),
        ("pupil,home lat,home lon,school lat,school lon\na,1,1,2,2", {"depot": "0,0"}, "as pickup.lat and dropoff.lat"),
        ("name,x,y,pickup,deliver to\nD,0,0,,\na,1,0,2,a\nb,2,0,,", {}, "needs to lead from one stop to another"),
        (f"{TRIPS},demand,pickup\nT,1,0,2,0,1,2", {"depot": "0,0"}, "a trip from one place to another has one load"),
        (f"{TRIPS}\nT,1,0,2,0", {"depot": "0,0", "matrix": "0"}, "which a table of distances cannot name"),
        (STOPS, {"depot": "95,0", "demand": -1}, "--demand: "),
        ("name,lat,lon\na,1,1", {"depot": "95,200"}, "--depot"),
        (STOPS, {"columns": ["demand"]}, "--column: needs roles and their headings"),
        (STOPS, {"columns": {"fleet.id": "van"}}, "--column fleet.ROLE needs a table of vehicles"),
        (STOPS, {"sheet": "Monday"}, "--sheet goes with a workbook"),
        (STOPS, {"literal_matrix": True}, "--literal-matrix goes with a table of distances"),
        (STOPS, {"fleet": "van,floor\nA,2 x 60x40"}, "needs one length and width"),
        (STOPS, {"fleet": "van,start,start location\nA,D,a"}, "gives the vehicle a second start"),
        ("0,1\n1,0", {"capacity": 3}, "--capacity needs demands, and the file has only distances"),
        ("id\nD\na", {"matrix": "0,-3\n1,0"}, "cannot be negative"),
        ("id\nD\na", {"matrix": "from,to,km\nD,a,far"}, "row 2: "),
        ("id\nD\na", {"matrix": "from,to,km\nD,a,1\nD,a,2"}, "row 3: an earlier row gives this road as 1"),
        ("id\nD\na", {"matrix": '{"code": "TooBig"}'}, "holds OSRM's error 'TooBig'"),
        ("id\nD\na", {"matrix": '{"code": "Ok"}'}, "needs a list of rows"),
        ("id\nD\na", {"durations": '{"distances": [[0,1],[1,0]]}'}, "ask OSRM for them with annotations=duration"),
        ("id\nD\na", {"matrix": '{"durations": [[0,1],[1,0]]}', "speed": 30}, "with its own times; give no speed"),
        (STOPS, {"matrix": "a,0,1,2\nD,1,0,4\nb,2,4,0"}, "so it needs a header of ids"),
        (STOPS, {"matrix": ",D,a,b\nD,0,1,2\na,0,4\nb,0"}, "its rows get shorter"),
    ],
)
def test_a_table_is_refused_with_its_cause(here, stops, flags, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(here("s.csv", stops), **with_files(here, flags))


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ({"sheet": "Old"}, "sheet 'Old': is hidden"),
        ({"sheet": "Orders", "fleet_sheet": "Orders"}, "cannot hold both the stops and the vehicles"),
    ],
)
def test_a_sheet_that_cannot_be_chosen(here, flags, message):
    with pytest.raises(InputError, match=message):
        read(workbook(hidden=["Old"], Orders=STOPS, Old=STOPS), **flags)


def test_merged_cells_make_a_wide_column_and_a_caption(here):
    day = document_of(workbook(Orders="name,name,x,y\nD,D,0,0\nNorth,North,North,North\na,a,1,0"))
    assert [location["id"] for location in day["locations"]] == ["D", "a"]
    assert "extras" not in str(day)
