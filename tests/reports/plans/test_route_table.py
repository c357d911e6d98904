from dataclasses import replace

from twovrp_cli import Result, check, read
from twovrp_cli.reports.plans.route_table import headline, route_table

LINE = [{"id": name, "x": 10 * at, "y": 0} for at, name in enumerate(["depot", "a", "b", "c"])]


def table(document, *routes, width=None):
    instance = read({"locations": LINE} | document)
    plan = [{"vehicle": vehicle, "stops": stops} for vehicle, stops in enumerate(routes, 1)]
    return route_table(instance, check(instance, {"routes": plan}).routes, width).splitlines()


def stops(names):
    return [{"customer": name} for name in names]


def test_a_row_a_route():
    customers = [{"id": "a", "demand": 1.5, "visits": 2}, {"id": "b", "demand": 2}]
    document = {"vehicles": [{"capacity": 4}, {"capacity": 9, "end": None}, {"capacity": 1}], "customers": customers}
    assert table(document, stops("ab"), stops("a")) == [
        "vehicle  stops  load  capacity  distance  cost  route",
        "1            2  3.50         4        40    40  depot > a* > b > depot",
        "2            1  1.50         9        10    10  depot > a*",
        "total        3                        50    50",
        "* is visited more than once.",
        "1 vehicle is not used.",
    ]


def test_the_load_of_a_route_is_the_most_of_each_kind_that_is_aboard():
    customers = [{"id": "a", "demand": [5, 0], "pickup": [1, 7]}, {"id": "b", "demand": [0, 1]}]
    header, row, *_ = table({"vehicles": [{"capacity": [9, 9]}], "customers": customers}, stops("ab"))
    assert header == "vehicle  stops   load  capacity  distance  cost"
    assert row == "1            2  5 + 8     9 + 9        40    40"


def test_clock_times_and_directions_get_a_row_a_stop():
    street = {"id": "lane", "left": "a", "right": "b", "forward": 15, "window": ["8:30", "9:00"]}
    document = {"vehicles": [{"shift": ["8:00", "12:00"]}], "customers": [street]}
    assert table(document, [{"customer": "lane", "reversed": True}])[3:] == [
        "vehicle  stop   direction  time     window  distance",
        "1        depot             8:00                    0",
        "         lane   b > a      8:30  8:30-9:00        35",
        "         depot             8:55                   45",
    ]


def test_a_long_route_wraps_inside_its_column():
    places = [{"id": f"stop{at}", "x": at, "y": 0} for at in range(30)]
    _, *lines = table({"locations": places, "vehicles": [{}]}, stops(p["id"] for p in places[1:]), width=80)
    assert len(lines) > 1 and max(map(len, lines)) <= 80
    assert " ".join(lines).count("stop") == 31


def test_the_headline_gives_both_gaps():
    instance = read({"name": "x", "locations": LINE, "reference": {"cost": 80, "optimal": True}})
    result = Result("feasible", 100.0, 75.0, "lns", 0, 0.5)
    assert headline(instance, result) == [
        "x: feasible, cost 100",
        "Found by lns in 0.5 s.",
        "No plan costs less than 75: the gap is 25%.",
        "It is 25% above the file's known optimum, 80.",
    ]
    assert headline(instance, replace(result, cost=None, status="unknown", reason="why")) == [
        "x: unknown",
        "No plan: why",
    ]
