import re

import pytest

from twovrp_cli import InputError, check, read, solve
from twovrp_cli.formats.document.export import instance_document

FLEET = "van,skills\nA,Cold; lift\n"


def document(here, stops, **flags):
    return instance_document(read(here("stops.csv", stops), **flags))


@pytest.mark.parametrize(
    ("heading", "cell", "keys"),
    [
        ("Release", "9:30", {"release": "9:30"}),
        ("Goods ready", "0930", {"release": "9:30"}),
        ("Setup", "5", {"setup": 5}),
        ("Setup (s)", "90", {"setup": 1.5}),
        ("Skills", "cold; LIFT.", {"skills": ["Cold", "lift"]}),
        ("Items", "120x80; 2 x 60x40", {"items": [[120, 80], [60, 40], [60, 40]]}),
        ("Penalty", "A: 5", {"penalty": {"A": 5}}),
        ("Prize", "€20", {"prize": 20}),
        ("Windows", "9:00-12:00, 13:00-14:30", {"windows": [["9:00", "12:00"], ["13:00", "14:30"]]}),
        *((heading, cell, {"extras": {heading: cell}}) for heading, cell in [("Items", "3 cakes"), ("Release", "v2")]),
        *((heading, cell, {"extras": {heading: cell}}) for heading, cell in [("Priority", "1"), ("Day", "Mon")]),
    ],
)
def test_a_rule_in_a_cell(here, heading, cell, keys):
    stops = f'name,lat,lon,{heading}\nDepot,51,0,\nMill,51.1,0,"{cell}"\n'
    assert document(here, stops, fleet=here("fleet.csv", FLEET))["customers"] == [{"id": "Mill"} | keys]


def test_skills_wait_for_a_table_of_vehicles_and_priorities_for_the_flag(here):
    stops = here("stops.csv", "name,x,y,skills,Priority\nDepot,0,0,,\nMill,1,0,cold,3\n")
    assert "give the vehicles their skills in a table" in " ".join(read(stops).notes)
    assert solve(read(stops)).cost == 2
    assert read(stops, columns={"priority": "Priority"}).customers[0].priority == 3


def test_orders_at_one_address_share_a_setup(here):
    instance = read(here("s.csv", "order,x,y,setup\nD,0,0,\n1,3,4,10\n2,3,4,10\n"), vehicles=1)
    assert solve(instance).routes[0].end == 20


def test_a_column_of_locations_names_the_places_of_a_matrix(here):
    stops, roads = "id,site\nD,yard\na,mill\nb,mill\n", ",mill,yard\nmill,0,2\nyard,3,0\n"
    assert solve(read(here("s.csv", stops), matrix=here("m.csv", roads), columns={"location": "site"})).cost == 5


SHIPMENTS = """name,x,y,pickup,deliver to,service,prize
Depot,0,0,,,,
Oak,1,0,4,School,1,
Elm,2,0,3,school,1,90
School,5,0,,,10,
Bin,6,0,2,Depot,,
"""


def test_deliver_to_makes_shipments(here):
    read_in = document(here, SHIPMENTS)
    assert read_in["shipments"] == [
        {"from": "Oak", "to": "School", "amount": 4},
        {"from": "Elm", "to": "School (2)", "amount": 3, "prize": 90},
    ]
    assert [customer.get("pickup") for customer in read_in["customers"]] == [None, None, None, 2, None]
    plan = {"routes": [{"vehicle": 1, "stops": ["Oak", "Elm", "School", "School (2)", "Bin"]}]}
    checked = check(read(read_in), plan)
    assert (checked.violations, checked.routes[0].end) == ([], 12 + 1 + 1 + 10)


def test_deliver_to_names_the_stop_that_it_cannot_find(here):
    with pytest.raises(
        InputError, match="row 3, column 'deliver to': no stop is called 'Skool'; did you mean 'School'"
    ):
        document(here, SHIPMENTS.replace("4,School", "4,Skool"))


def test_ids_that_pandas_saved_as_reals(here):
    stops = here("s.csv", "id,x,y,deliver to\n1,0,0,\n2,1,0,3.0\n3,2,0,\n4,9,0,\n")
    instance = read(stops, fleet=here("v.csv", "id,start depot\nnear,\nfar,4.0\n"))
    assert [[str(instance.customers[end].id) for end in ends[:2]] for ends in instance.shipments] == [["2", "3"]]
    assert [str(instance.locations[vehicle.start]) for vehicle in instance.vehicles] == ["1", "4"]


def test_deliver_to_may_be_only_a_contact(here):
    read_in = document(here, "order no,x,y,Deliver to\n0,0,0,\n1,1,0,Reception\n2,2,0,Kitchen\n")
    assert "shipments" not in read_in and read_in["customers"][0]["extras"] == {"Deliver to": "Reception"}


STOPS = "name,lat,lon\nD,51,0\na,51.1,0\nb,51.2,0\n"
KM = 11.119508


def only_route(instance):
    vehicle = instance.vehicles[0].id
    return check(instance, {"routes": [{"vehicle": vehicle, "stops": ["a", "b"]}]}).routes[0]


@pytest.mark.parametrize(
    ("times", "flags"),
    [
        (",D,a,b\nD,0,10,25\na,11,0,20\nb,30,21,0\n", {}),
        (",b,a,D\nb,0,0:21,30 min\na,0:20,0,0:11\nD,0:25,600 s,0\n", {"time_unit": "hours"}),
        ("0,600,1500\n660,0,1200\n1800,1260,0\n", {"time_unit": "seconds"}),
        ("from,to,km,seconds\nD,a,1,600\na,b,1,1200\nb,D,1,1800\n", {"time_unit": "seconds"}),
        ('{"code": "Ok", "durations": [[0, 600, 1], [1, 0, 1200], [1800, 1, 0]]}', {}),
    ],
)
def test_a_table_of_driving_times(here, times, flags):
    route = only_route(read(here("s.csv", STOPS), durations=here("t.csv", times), **flags))
    assert (route.end, route.distance) == (pytest.approx(60), pytest.approx(4 * KM, rel=1e-5))


def test_driving_times_alone_are_the_cost(here):
    times = here("t.csv", "0,10,25\n11,0,20\n30,21,0\n")
    assert only_route(read(here("s.csv", "name\nD\na\nb\n"), durations=times)).cost == 60


def test_a_vehicle_with_a_speed_keeps_it_beside_driving_times(here):
    times, fleet = here("t.csv", "0,10,25\n11,0,20\n30,21,0\n"), here("f.csv", "id,speed\nbike,60\nvan,\n")
    instance = read(here("s.csv", STOPS), durations=times, fleet=fleet)
    ends = [check(instance, {"routes": [{"vehicle": v, "stops": ["a", "b"]}]}).routes[0].end for v in ("bike", "van")]
    assert ends == [pytest.approx(4 * KM, rel=1e-5), 60]


@pytest.mark.parametrize(("speed", "km_a_minute"), [("30 km/h", 0.5), ("15 MPH", 0.402336), (30, 30), ("30", 30)])
def test_a_speed_in_a_document(speed, km_a_minute):
    for given in (speed, [[0, speed], ["8:00", speed]]):
        instance = read({"matrix": [[0, 1], [1, 0]], "vehicles": [{"speed": given}]})
        assert instance.vehicles[0].speed[-1][1] == pytest.approx(km_a_minute)


def test_the_flags_for_speed_and_cost(here):
    stops = here("s.csv", "name,lat,lon,window,service\nD,51,0,8:00-18:00,\na,51.1,0,9:00-10:00,5\nb,51.2,0,,\n")
    route = only_route(read(stops, speed=30, cost="time"))
    assert route.cost == route.end - route.start == pytest.approx(60 + 5 + 6 * KM, rel=1e-5)
    priced = read(stops, fleet=here("f.csv", "id,fixed cost\nA,50\n"), speed="30 km/h", cost="time")
    assert only_route(priced).cost == pytest.approx(5 + 8 * KM, rel=1e-5)
    assert "so these play no part: fixed_cost" in priced.notes[-1]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ({"speed": "fast"}, "--speed: needs a number, or a speed such as '25 km/h'"),
        ({"speed": 0}, "--speed: needs a number above 0"),
        ({"cost": "tme"}, "--cost: 'tme' is unknown; did you mean 'time'?"),
        ({"speed": 25, "durations": "t.csv"}, "--durations and --speed both give the driving times"),
        ({"vehicles": 2, "fleet": "f.csv"}, "--fleet and --vehicles both give the vehicles"),
        ({"fleet": "f.csv"}, "--fleet goes with a table of stops"),
        ({"roads": "http://localhost:1", "matrix": "m.csv"}, "--roads and --matrix both give the distances"),
    ],
)
def test_flags_that_cannot_hold(flags, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read({"matrix": [[0, 1], [1, 0]]}, **flags)
