import json
import re
from datetime import time

import openpyxl
import pytest

from tests.cli import twovrp
from tests.samples import document_of
from twovrp_cli import InputError, check, read, solve
from twovrp_cli.formats.document.export import instance_document
from twovrp_cli.formats.tables import template
from twovrp_cli.formats.tables.roles.table import FLEET, role_of
from twovrp_cli.model.instance import Vehicle
from twovrp_cli.model.keys import declared

STOPS = """name,lat,lon,demand,window
Depot,51.0,0,,5:00-20:00
Mill,51.1,0,4,9:00-12:00
Farm,51.2,0,5,
Yard,51.3,0,,
"""


def vehicles(here, fleet, stops=STOPS, **flags):
    return instance_document(read(here("stops.csv", stops), fleet=here("fleet.csv", fleet), **flags))["vehicles"]


def notes(instance):
    return "\n".join(instance.notes)


def book(**sheets):
    made = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = made.create_sheet(name)
        for row in [line.split(",") for line in rows.splitlines()] if isinstance(rows, str) else rows:
            sheet.append(row)
    made.save("day.xlsx")
    return "day.xlsx"


def lunch(opens, closes, minutes):
    return {"window": [opens, closes], "duration": minutes}


CELLS = [
    ("Capacity", "12", {"capacity": 12}),
    ("Max load (trays)", "12", {"capacity": 12}),
    ("count", "3", {"count": 3}),
    ("Number of vans", "3", {"count": 3}),
    ("Start", "6:30", {"shift": ["6:30", "20:00"]}),
    ("Start", "7", {"shift": ["7:00", "20:00"]}),
    ("Start", "0730", {"shift": ["7:30", "20:00"]}),
    ("End", "2 pm", {"shift": ["5:00", "14:00"]}),
    ("Shift end", "14:00", {"shift": ["5:00", "14:00"]}),
    ("shift", "6:00-14:00", {"shift": ["6:00", "14:00"]}),
    ("Working hours", "6-2 pm", {"shift": ["6:00", "14:00"]}),
    ("end", "yard", {"end": "Yard", "shift": ["5:00", None]}),
    ("end", "anywhere", {"end": None, "shift": ["5:00", None]}),
    ("Speed", "30", {"speed": 0.5}),
    ("Speed (mph)", "30", {"speed": pytest.approx(0.804672)}),
    ("Speed (mi/h)", "30", {"speed": pytest.approx(0.804672)}),
    ("Speed (m/s)", "10", {"speed": pytest.approx(0.6)}),
    ("Speed (km/min)", "0.5", {"speed": 0.5}),
    ("Speed (km/h)", "30", {"speed": 0.5}),
    ("Average speed", "30 km/h", {"speed": 0.5}),
    ("Fixed cost", "£45.50", {"fixed_cost": 45.5}),
    ("cost_per_distance", "2", {"cost_per_distance": 2}),
    ("Cost per km", "0.4", {"cost_per_distance": 0.4}),
    ("Cost per mile", "1.609344", {}),
    ("Cost per hour", "30", {"cost_per_time": 0.5}),
    ("cost_per_time", "30", {"cost_per_time": 30}),
    ("cost per load", "0.1", {"cost_per_load": 0.1}),
    ("Max distance", "80", {"max_distance": 80}),
    ("Max km", "80", {"max_distance": 80}),
    ("Range (miles)", "100", {"max_distance": 160.9344}),
    ("max_duration", "480", {"max_duration": 480}),
    ("Max hours", "7.5", {"max_duration": 450}),
    ("Max duration", "7:30", {"max_duration": 450}),
    ("Max travel time", "4:30", {"max_travel_time": 270}),
    ("Max travel time (h)", "4", {"max_travel_time": 240}),
    ("Max stops", "9", {"max_stops": 9}),
    ("Always drives", "Yes", {"always_drives": True}),
    ("Floor", "300 x 170", {"floor": [300, 170]}),
    ("Skills", "cold; lift", {"skills": ["cold", "lift"]}),
    ("Day", "Mon", {"day": "Mon"}),
    ("Reload", "yes", {"reload": {"at": ["Depot"], "service": 0}}),
    ("Reload", "15", {"reload": {"at": ["Depot"], "service": 15}}),
    ("Reload", "15 min at Yard", {"reload": {"at": ["Yard"], "service": 15}}),
    ("Reload", "no", {}),
    ("Break", "30 min 11:30-13:30", {"breaks": [lunch("11:30", "13:30", 30)]}),
    ("Break", "30 11:30 - 13:30", {"breaks": [lunch("11:30", "13:30", 30)]}),
    ("Break", "0:30 11:30-13:30", {"breaks": [lunch("11:30", "13:30", 30)]}),
    ("Lunch", "11:30-13:30 (1 h)", {"breaks": [lunch("11:30", "13:30", 60)]}),
    ("Lunch", "45 min between 12:00 and 13:00", {"breaks": [lunch("12:00", "13:00", 45)]}),
    ("Lunch", "45 min at 12:00", {"breaks": [lunch("12:00", "12:00", 45)]}),
    ("Lunch", "12:00-12:30", {"breaks": [lunch("12:00", "12:00", 30)]}),
    (
        "Breaks",
        "15 min 9:00-10:00; 30 min 12:00-13:00",
        {"breaks": [lunch("9:00", "10:00", 15), lunch("12:00", "13:00", 30)]},
    ),
    ("Breaks", "no", {}),
    *(
        ("Lunch", cell, {"breaks": [lunch("12:00", "14:00", 60)]})
        for cell in (
            "1h 12-14",
            "1h 12-2pm",
            "1 hour, 12:00-14:00",
            "60' 12h-14h",
            "1h entre 12:00 y 14:00",
            "12-14 (1h)",
        )
    ),
    ("Lunch", "half an hour at noon", {"breaks": [lunch("12:00", "12:00", 30)]}),
    ("Lunch", "1h30 12-14", {"breaks": [lunch("12:00", "14:00", 90)]}),
    ("Lunch", "12 h 30 - 13 h", {"breaks": [lunch("12:30", "12:30", 30)]}),
    ("Lunch", "12-13", {"breaks": [lunch("12:00", "12:00", 60)]}),
    *((heading, "0", {}) for heading in ("Reloads", "Can reload", "Max reloads")),
    ("Reload time (min)", "0", {"reload": {"at": ["Depot"], "service": 0}}),
    ("Reload (h)", "0.5", {"reload": {"at": ["Depot"], "service": 30}}),
    ("Max reloads", "2", {"reload": {"at": ["Depot"], "service": 0, "limit": 2}}),
    ("Max trips", "3", {"reload": {"at": ["Depot"], "service": 0, "limit": 2}}),
    ("No. of pallets", "12", {"capacity": 12}),
    ("Unit", "12", {"extras": {"Unit": "12"}}),
    ("Phone", "0117 496 0000", {"extras": {"Phone": "0117 496 0000"}}),
]


@pytest.mark.parametrize(("heading", "cell", "keys"), CELLS)
def test_a_rule_in_a_cell(here, heading, cell, keys):
    usual = {"id": "A", "start": "Depot", "shift": ["5:00", "20:00"], "flexible_start": True}
    assert vehicles(here, f'Van,{heading}\nA,"{cell}"\n') == [usual | keys]


def test_every_key_has_a_column_under_its_own_name():
    keys = [key.name for key in declared(Vehicle) if key.is_rule and key.kind != "matrix"]
    keys.remove("overtime")  # which is the user's own text; its two parts have a column each
    assert [role_of(key, FLEET) for key in keys] == keys


def test_the_template_has_no_heading_that_is_not_read(here):
    assert all(role_of(heading, FLEET) for heading in template.VEHICLE_COLUMNS)
    twovrp("example workbook")
    done = twovrp("solve workbook.xlsx --speed 25 --json")
    assert json.loads(done.stdout)["status"] in ("feasible", "optimal")
    assert "looks like a rule" not in done.stderr and "was read, and not" not in done.stderr
    made = openpyxl.load_workbook("workbook.xlsx")
    assert all(cell.comment.text for name in ("Stops", "Vehicles") for cell in made[name][1])
    for heading, value in {"Deliver to": "Tea Room", "Release": "6:00", "Setup (min)": 2, "Late penalty": 1}.items():
        made["Stops"].cell(3, 1 + list(template.STOP_COLUMNS).index(heading), value)
    made.save("workbook.xlsx")
    assert read("workbook.xlsx").keys_in_use >= {"shipments", "release", "setup", "late_penalty", "skills", "reload"}


@pytest.mark.parametrize(
    ("fleet", "message"),
    [
        ("van,start\nA,Yrad", "fleet.csv: row 2, column 'start': no stop is called 'Yrad'; did you mean 'Yard'?"),
        ("van,capacity\nA,big", "fleet.csv: row 2, column 'capacity': needs a number"),
        ("van,capacity\nA,-1", "fleet.csv, row 2, capacity: cannot be negative"),
        ("van,speed\nA,0", "row 2, column 'speed': needs a number above 0"),
        ("van,break\nA,30 min", "row 2, column 'break': needs how long a break is"),
        ("van,lunch\nA,12:30-1:00", "before it begins at 12:30; write 13:00 for the afternoon"),
        ("van,lunch\nA,1:00-1:30", "the break at 1:00 lies outside the shift; write 13:00 for the afternoon"),
        ("van,lunch\nA,30 min 1-2", "lies outside the shift; write 13:00"),
        ("van,break start\nA,12:00", "needs the break's duration too"),
        ("van,Holds\nA,12", "if 'Holds' is, add --column 'fleet.capacity=Holds', and if none is"),
        ("van,start lat,start lon\nA,51,", "row 2, column 'start lon': has no value"),
        ("van,reload\nA,often", "row 2, column 'reload': needs yes, no, or the minutes"),
        ("van,flexible start\nA,maybe", "needs yes or no"),
        ("van,start,shift\nA,7:00,6:00-9:00", "gives the shift a second start"),
        ("van,max km,range\nA,1,2", "both give max_distance"),
        ("van,capacity\nA,1\nA,2", "fleet.csv, row 3: the id 'A' is repeated from fleet.csv, row 2"),
        ("van,start,end\nA,21:00,23:00", "row 2: the shift lies outside the hours of its depot"),
        ("van,capacity", "has no rows below its header"),
        ("colour,size\nred,4", "a table of vehicles needs columns such as"),
        ("van,capacity 1,capacity 2\nA,1,2", "the stops have only 1 kind"),
    ],
)
def test_a_bad_table_names_its_place(here, fleet, message):
    with pytest.raises(InputError, match=re.escape(message)):
        vehicles(here, fleet)


@pytest.mark.parametrize("name", ["Vans", "vehicles", "Fleet", "Drivers"])
def test_a_sheet_of_vehicles_is_read_unless_the_flag_gives_them(here, name):
    path = book(**{name: [["Van", "Capacity", "Start"], ["A", 9, time(6)]], "Orders": STOPS})
    assert [(v.id, v.capacity, v.shift) for v in read(path).vehicles] == [("A", (9,), (360, 1200))]
    without = read(path, vehicles=3)
    assert len(without.vehicles) == 3 and f"the sheet '{name}' was not read, since --vehicles" in notes(without)
    assert [v.id for v in read(path, fleet=here("own.csv", "id\nB\n")).vehicles] == ["B"]


def test_a_sheet_that_only_has_the_name_is_left_alone(here):
    instance = read(book(Orders=STOPS, Drivers="Rota for March,ask at the desk"))
    assert len(instance.vehicles) == 2 and "was read, and not 'Drivers'" in notes(instance)


def test_vehicles_leave_when_they_need_to_unless_a_column_says_no(here):
    for said, start in (("", 540 - 11.1195 * 2), ("no", 300)):
        instance = read(here("s.csv", STOPS), fleet=here("f.csv", f"van,flexible start\nA,{said}\n"), speed=30)
        (route,) = check(instance, {"routes": [{"vehicle": "A", "stops": ["Mill", "Farm", "Yard"]}]}).routes
        assert route.start == pytest.approx(start, abs=1e-3)


def test_a_start_is_no_stop_and_the_first_row_need_not_be_a_depot(here):
    stops = "name,x,y,demand\nMill,1,0,4\nNorth,0,9,\nSouth,0,-9,\nKiosk,2,0,\n"
    instance = read(here("s.csv", stops), fleet=here("f.csv", "id,start,end\nA,North,\nB,South,North\n"))
    assert [customer.id for customer in instance.customers] == ["Mill", "Kiosk"]
    assert [(v.start, v.end) for v in instance.vehicles] == [(1, 1), (2, 1)]


def test_places_and_times_in_columns_of_their_own(here):
    (van,) = vehicles(here, "Driver,Start location,Start time,Depot,End\nA,Yard,6:00,Depot,15:00\n")
    assert (van["start"], van["end"], van["shift"]) == ("Yard", "Depot", ["6:00", "15:00"])


def test_numbers_are_ids_only_if_all_of_them_are(here):
    stops = "id,lat,lon\n1,51,0\n2,51.1,0\n8,51.2,0\n"
    assert [van["start"] for van in vehicles(here, "id,start\nA,1\nB,8\n", stops)] == ["1", "8"]
    assert [van["shift"][0] for van in vehicles(here, "id,start\nA,7\nB,8\n", stops)] == ["7:00", "8:00"]


def test_a_shift_keeps_to_the_hours_of_its_depot(here):
    instance = read(here("s.csv", STOPS), fleet=here("f.csv", "van,start,end\nA,4:00,21:00\n"))
    assert instance.vehicles[0].shift == (300, 1200) and "cut short, since 'Depot' opens at 5:00" in notes(instance)


@pytest.mark.parametrize(
    ("columns", "cells", "expected"),
    [
        ("Break start,Break end", "12:00,12:45", lunch("12:00", "12:00", 45)),
        ("Break start,Break (min)", "12:00,30", lunch("12:00", "12:00", 30)),
        ("Lunch from,Lunch to,Lunch duration", "12:00,13:30,30", lunch("12:00", "13:30", 30)),
        ("Break window,Break duration (h)", "12:00-13:30,0.5", lunch("12:00", "13:30", 30)),
    ],
)
def test_a_break_in_several_columns(here, columns, cells, expected):
    assert vehicles(here, f"van,{columns}\nA,{cells}\n")[0]["breaks"] == [expected]


def test_a_break_may_pass_midnight_and_one_outside_the_shift_is_pointed_out(here):
    stops = here("s.csv", "name,x,y\nDepot,0,0\nMill,1,0\n")
    fleet = "van,shift,break\nA,22:00-6:00,23:45-0:15\nB,22:00-6:00,1:00-1:30\nC,6:00-10:00,12:00-12:30\n"
    instance = read(stops, fleet=here("f.csv", fleet))
    assert [v.breaks[0] for v in instance.vehicles[:2]] == [((1425, 1425), 30), ((1500, 1500), 30)]
    assert [note[:12] for note in instance.notes if "outside the shift" in note] == ["f.csv: row 4"]


def test_a_plan_that_numbers_the_vehicles_still_opens(here):
    instance = read(here("s.csv", STOPS), fleet=here("f.csv", "Engineer,start\nEarly,6:00\nLate,8:00\n"))
    checked = check(instance, {"routes": [{"vehicle": 2, "stops": ["Mill", "Farm", "Yard"]}]})
    assert checked.routes[0].vehicle == "Late" and "its vehicles are numbered" in checked.notes[0]


def test_a_night_shift(here):
    stops = "name,lat,lon,window\nDepot,51,0,\nMill,51.1,0,1:00-2:00\n"
    instance = read(here("s.csv", stops), fleet=here("f.csv", "van,start,end\nA,22:00,6:00\n"))
    assert (instance.vehicles[0].shift, instance.customers[0].window) == ((1320, 1800), (1500, 1560))


@pytest.mark.parametrize(
    ("unit", "row"), [("hours", "6.5,8"), ("hhmm", "6.30,480"), ("seconds", "23400,28800"), ("minutes", "390,480")]
)
def test_the_time_unit_holds_for_the_vehicles_too(here, unit, row):
    stops = "name,lat,lon\nDepot,51,0\nMill,51.1,0\n"
    (van,) = read(
        here("s.csv", stops), fleet=here("f.csv", f"id,start,max_duration\nA,{row}\n"), time_unit=unit
    ).vehicles
    assert (van.shift[0], van.max_duration) == (390, 480)


def test_capacities_meet_their_kind_of_load_in_its_unit(here):
    stops = "name,x,y,Weight (kg),Pallets\nDepot,0,0,,\nMill,1,0,800,2\n"
    assert vehicles(here, "van,Max pallets,Payload (t)\nA,6,1.2\n", stops)[0]["capacity"] == [1200, 6]


def test_a_capacity_chooses_among_the_columns_of_loads(here):
    stops = here("s.csv", "name,x,y,Weight (kg),Pallets\nDepot,0,0,,\nMill,1,0,800,2\n")
    assert read(stops, fleet=here("f.csv", "van,Capacity (pallets)\nA,6\n")).customers[0].demand == (2,)
    assert "limits demands that are in 'kg'" in notes(read(stops, fleet=here("f.csv", "van,Capacity (m3)\nA,6\n")))


def test_a_footnote_does_not_pass_for_a_boundless_van_in_silence(here):
    instance = read(here("s.csv", STOPS), fleet=here("f.csv", "van,capacity\n---,---\nA,9\nAs of March,\nTotal,9\n"))
    assert len(instance.vehicles) == 2 and "an empty capacity, which is no limit: ['As of March']" in notes(instance)


def test_without_names_vehicles_are_numbered(here):
    assert [van["id"] for van in vehicles(here, "capacity,start\n9,6:00\n5,7:00\n")] == [1, 2]


def test_a_week(here):
    stops = (
        "name,x,y,patterns,vehicles,penalty\nDepot,0,0,,,\nMill,1,0,Mon+Wed; tuesday+Thu,a,\nFarm,0,1,,,Mon: 5; B=2\n"
    )
    instance = read(here("s.csv", stops), fleet=here("f.csv", "van,days\nA,Mon-Thu\nB,Tue\n"))
    mill, farm = instance.customers
    assert [v.id for v in instance.vehicles] == ["A Mon", "A Tue", "A Wed", "A Thu", "B"]
    assert (mill.patterns, mill.vehicles) == ((("Mon", "Wed"), ("Tue", "Thu")), {0, 1, 2, 3})
    assert farm.penalty == {0: 5, 4: 2}
    assert solve(instance).cost == pytest.approx(4 + 2**0.5)


def test_a_speed_in_the_table_goes_before_the_flag(here):
    assert [van["speed"] for van in vehicles(here, "van,speed\nA,15\nB,\n", speed=30)] == [0.25, 0.5]


def test_the_drivers_own_columns_do_not_tell_vehicles_apart(here):
    instance = read(here("s.csv", STOPS), fleet=here("f.csv", "van,phone,skils\nA,1,cold\nB,2,\n"))
    assert instance.vehicles[0].traits() == instance.vehicles[1].traits()
    assert "'skils' looks like a rule, but was not used, so the plan may break it; did you mean" in notes(instance)


def test_a_converted_workbook_is_the_same(here):
    twovrp("example workbook")
    twovrp("convert workbook.xlsx --speed 25 -o day.yaml")
    assert document_of("day.yaml") == document_of("workbook.xlsx", speed=25)
