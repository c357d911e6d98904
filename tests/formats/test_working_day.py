"""The rules of a working day in documents, tables, benchmark files and plans."""

import json
from pathlib import Path

import pytest

from tests.cli import twovrp
from tests.random_instances import random_day, random_instance
from twovrp_cli import InputError, check, read, solve
from twovrp_cli.formats.document.export import instance_document
from twovrp_cli.formats.writer import write_instance
from twovrp_cli.reports.plans.files import write_result
from twovrp_cli.reports.plans.route_plot import draw_plan
from twovrp_cli.reports.plans.route_table import route_table

EXAMPLES = Path(__file__).parents[2] / "instances" / "examples"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(text, name="file.txt"):
    Path(name).write_text(text)
    return name


def test_any_mix_is_written_and_read_back_and_so_is_its_plan():
    for seed in range(80):
        instance = read(random_day(seed, 5, 3))
        write_instance(name := f"copy.{('json', 'yaml')[seed % 2]}", instance)
        assert instance_document(read(name)) == instance_document(instance), seed
        result = solve(instance, partial=True)
        for plan in (
            ("plan.json", "plan.csv", "plan.xlsx", "plan.sol", "plan.geojson", "plan.html")
            if result.cost is not None
            else ()
        ):
            try:
                write_result(plan, instance, result)
            except InputError as refusal:
                assert "a .sol file cannot hold" in str(refusal)
                continue
            if plan not in ("plan.geojson", "plan.html"):
                checked = check(instance, plan, partial=True)
                assert (checked.violations, checked.cost) == ([], pytest.approx(result.cost)), (seed, plan)
        shown = route_table(instance, result.routes, unserved=result.unserved)
        assert shown.count("(break)") == sum(s.break_number is not None for r in result.routes for s in r.stops)
        assert seed % 8 or draw_plan(instance, result).axes


def test_a_map_has_the_reloads_the_breaks_and_those_left_out():
    def kinds(name):
        twovrp(f"solve {EXAMPLES / name} -o plan.geojson")
        features = json.loads(Path("plan.geojson").read_text())["features"]
        return {(f["properties"].get("stop"), f["geometry"] and f["geometry"]["type"]) for f in features}

    assert ("reload", "Point") in kinds("reloads.yaml")
    assert ("break", None) in kinds("breaks.yaml")
    assert ("unserved", "Point") in kinds("prizes.yaml")


def test_a_format_that_cannot_hold_breaks_says_so_before_the_search():
    refused = twovrp(f"solve {EXAMPLES / 'breaks.yaml'} -o plan.sol", 2)
    assert "cannot hold breaks" in refused.stderr and not refused.stdout


def pair(vehicle=None, customer=None, **keys):
    customers = [{"id": 2, **(customer or {})}, {"id": 3}]
    return {"matrix": [[1] * 3] * 3, "vehicles": [vehicle or {}], "customers": customers} | keys


REFUSED = [
    (pair({"start": None, "reload": True}), r"reload: needs a location in 'at'"),
    (pair({"reload": {"at": [9]}}), "unknown location 9"),
    (pair({"reload": {"limt": 1}}), "did you mean 'limit'"),
    (pair({"breaks": [{"window": [5, 9]}]}), "'duration' is missing"),
    (pair({"breaks": [{"window": [5, 9], "duration": 1}, {"window": [1, 2], "duration": 1}]}), "in order of time"),
    (pair({"skills": "cold"}), "put it in brackets"),
    (pair(vehicles=[{"day": "Mon"}, {}]), "has no 'day', but others have"),
    (pair({"day": "Mon"}, {"patterns": [["Mo"]]}), "no vehicle works on 'Mo'; did you mean 'Mon'"),
    (pair({"day": "Mon"}, {"patterns": ["Mon"]}), "a list of lists of days"),
    (pair({"day": "Mon"}, {"patterns": [["Mon", "Mon"]]}), "has a day twice"),
    (pair({"day": "Mon"}, {"patterns": [["Mon"]], "visits": 2}), "both 'visits' and 'patterns'"),
    (pair(customer={"window": [0, 1], "windows": [[0, 1]]}), "both 'window' and 'windows'"),
    (pair(customer={"windows": [[0, 5], [4, 9]]}), "needs to open after"),
    (pair({"capacity": [1, 1]}, {"pickup": 1}), "pickup: has 1 dimension"),
    (pair(shipments=[{"from": 2, "to": 4}]), r"shipments\[0\].to: unknown customer 4"),
    (pair(shipments=[{"from": 2, "to": 2}]), "an end of a shipment already"),
    (pair(customer={"prize": 1}, shipments=[{"from": 2, "to": 3}]), "give the shipment the prize"),
    (pair(customer={"visits": 2}, shipments=[{"from": 2, "to": 3}]), "is visited once"),
]


@pytest.mark.parametrize(("document", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_a_bad_rule_is_refused_with_its_place_and_cause(document, message):
    with pytest.raises(InputError, match=message):
        read(document)


@pytest.mark.parametrize(
    ("stop", "message"),
    [
        ({"break": 0}, "unknown break 0"),
        ({"reload": 9}, "unknown location 9"),
        ({"customer": 2, "reload": 1}, "just one"),
    ],
)
def test_a_bad_stop_of_a_plan_is_refused(stop, message):
    with pytest.raises(InputError, match=message):
        check(read(pair()), {"routes": [{"vehicle": 1, "stops": [stop]}]})


def test_on_a_night_shift_breaks_windows_and_releases_pass_midnight():
    van = {"shift": ["22:00", "6:00"], "breaks": [{"window": ["1:00", "2:00"], "duration": 30}]}
    instance = read(pair(van, {"windows": [["3:00", "4:00"], ["22:30", "23:00"]], "release": "0:30"}))
    assert instance.vehicles[0].breaks[0].window == (25 * 60, 26 * 60)
    assert (instance.customers[0].windows, instance.customers[0].release) == (((1350, 1380), (1620, 1680)), 1470)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("window", '"9:00-12:00, 13:00-14:30"'),
        ("opening hours", "9am-12pm; 1pm-2:30pm"),
        ("window,window 2", "9:00-12:00,13:00-14:30"),
        ("from 1,to 1,from 2,to 2", "9:00,12:00,13:00,14:30"),
        ("open,close,Second open,Second close", "0900,1200,1300,1430"),
    ],
)
def test_a_table_gives_several_windows_in_one_cell_or_in_further_columns(header, cells):
    instance = read(saved(f"id,x,y,{header}\nD,0,0\na,1,1,{cells}\n", "stops.csv"))
    assert instance.customers[0].windows == ((540, 720), (780, 870))


@pytest.mark.parametrize("heading", ["pickup", "Pick-up (kg)", "Empties", "Weight to collect"])
def test_a_table_gives_pickups_and_prizes(heading):
    instance = read(saved(f"id,x,y,{heading},prize\nD,0,0,,\na,1,1,4,25\nb,1,2,,\n", "stops.csv"), capacity=5)
    assert [(customer.pickup, customer.prize) for customer in instance.customers] == [((4,), 25), ((), None)]


LI_LIM = "2 10 1\n0 0 0 0 0 99 0 0 0\n1 3 4 -7 0 50 2 2 0\n2 3 0 7 5 50 2 0 1\n"


def test_li_and_lim_with_a_solution():
    instance = read(saved(LI_LIM))
    assert [(shipment.origin, shipment.amount) for shipment in instance.shipments] == [(1, (7,))]
    solution = "Instance name : toy\nAuthors : nobody\nSolution\nRoute  1 : {}\n"
    checked = check(instance, saved(solution.format("2 1"), "toy.sol"))
    assert (checked.violations, checked.cost, checked.routes[0].end) == ([], 12, 18)
    assert check(instance, saved(solution.format("1 2"), "toy.sol")).violations[0].startswith("shipment")


PERIODIC = "1 2 2 3\n0 9\n0 9\n0 9\n0 0 0 0 0 0 0\n1 3 0 0 5 2 2 5 6\n2 0 4 0 5 1 2 1 2\n"


def test_cordeaus_periodic_files_with_a_solution():
    instance = read(saved(PERIODIC))
    assert [customer.patterns for customer in instance.customers] == [(("1", "3"), ("1", "2")), (("3",), ("2",))]
    assert [vehicle.id for vehicle in instance.vehicles] == ["1-1", "1-2", "2-1", "2-2", "3-1", "3-2"]
    checked = check(
        instance, saved("20.00\n1 1 6.00 5 0 1 0\n2 1 8.00 5 0 2 0\n3 2 6 5 0(0.0) 1(3.0) 0(6.0)\n", "toy.res")
    )
    assert (checked.violations, checked.cost) == ([], 20) and "agrees" in checked.notes[0]


def test_cordeaus_duration_limit_with_windows_lets_a_vehicle_start_late():
    (van,) = read(saved("5 1 1 1\n10 9\n0 0 0 0 0 0 0 0 99\n1 3 0 0 5 1 1 1 50 60\n")).vehicles
    assert (van.max_duration, van.flexible_start, van.shift) == (10, True, (0, 99))


def vrplib(kind, *sections):
    head = f"TYPE: {kind}\nDIMENSION: 3\nVEHICLES: 1\nCAPACITY: 5\nEDGE_WEIGHT_TYPE: EUC_2D\n"
    return head + "\n".join(["NODE_COORD_SECTION\n1 0 0\n2 3 0\n3 0 4", *sections, "DEPOT_SECTION\n1\nEOF\n"])


DEMANDS, RELOADS = "DEMAND_SECTION\n1 0\n2 5\n3 5", "VEHICLES_RELOAD_DEPOT_SECTION\n1 1"
WINDOWS = "TIME_WINDOW_SECTION\n1 0 99\n2 50 60\n3 50 60"


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        (vrplib("MTVRP", DEMANDS, RELOADS), 14),
        (vrplib("MTVRP", DEMANDS, RELOADS, "VEHICLES_MAX_RELOADS: 0"), None),
        (vrplib("MTVRPTWR", DEMANDS, RELOADS, WINDOWS, "RELEASE_TIME_SECTION\n1 0\n2 55\n3 55"), None),
        (vrplib("PCVRP", DEMANDS, "PRIZE_SECTION\n1 0\n2 20\n3 0"), 28),
        (vrplib("VRPTW", WINDOWS, "VEHICLES_MAX_DURATION: 12"), 12),
        (vrplib("VRPTW", WINDOWS, "VEHICLES_MAX_DURATION: 11"), None),
        (vrplib("VRP", "SERVICE_TIME: 9", "VEHICLES_MAX_DISTANCE: 12"), 12),
        (vrplib("VRPSPD", "LINEHAUL_SECTION\n1 0\n2 5\n3 0", "BACKHAUL_SECTION\n1 0\n2 0\n3 5"), 12),
        (vrplib("VRPSPDTW", "PICKUP_AND_DELIVERY_SECTION\n1 0 0 99 0 0 0\n2 0 0 3 0 5 0\n3 0 0 99 0 0 5"), None),
        (vrplib("VRPSPDTW", "PICKUP_AND_DELIVERY_SECTION\n1 0 0 99 0 0 0\n2 0 0 3 0 0 5\n3 0 0 99 0 5 0"), 12),
        (vrplib("PDPTW", "PICKUP_AND_DELIVERY_SECTION\n1 0 0 99 0 0 0\n2 5 0 3 0 0 3\n3 -5 0 99 0 2 0"), 12),
    ],
)
def test_vrplib_sections(text, cost):
    assert solve(read(saved(text))).cost == cost


def test_a_zero_in_a_solution_is_a_reload():
    checked = check(read(saved(vrplib("MTVRP", DEMANDS, RELOADS))), saved("Route #1: 1 0 2\nCost: 14\n", "toy.sol"))
    assert (checked.violations, checked.cost) == ([], 14)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LI_LIM.replace("-7", "-6"), "line 4: a pickup needs a demand"),
        (LI_LIM.replace("2 2 0\n", "2 3 0\n"), "line 3: there is no customer 3"),
        (PERIODIC.replace("2 2 5 6", "2 2 5 7"), "the pattern 7 stands for 3 days"),
        (PERIODIC.replace("2 2 5 6", "2 2 5 9"), "pattern: .9. is more than the limit of 7"),
        (vrplib("VRP", "PICKUP_AND_DELIVERY_SECTION\n1 0 0 9 0 0 0"), "needs one of the types"),
        (vrplib("MTVRP", DEMANDS, "VEHICLES_RELOAD_DEPOT_SECTION\n1 2"), "node 2 is not in DEPOT_SECTION"),
    ],
)
def test_a_bad_benchmark_file_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(saved(text))


def test_what_vrplib_can_hold_keeps_its_optimum():
    features = [
        "pickups",
        "prizes",
        "releases",
        "max_distance",
        "max_duration",
        "flexible_start",
        "shipments",
        "windows",
    ]
    kept = set()
    for seed in range(200):
        document = random_instance(seed, 4, 2, [key for bit, key in enumerate(features) if seed * 37 >> bit & 1])
        for vehicle in document["vehicles"] if seed % 5 == 0 else ():
            vehicle["reload"] = {"limit": seed % 3}
        try:
            write_instance("copy.vrp", instance := read(document))
        except InputError as refusal:
            assert "VRPLIB cannot hold" in str(refusal)
            continue
        kept |= instance.keys_in_use
        assert solve(read("copy.vrp")).cost == pytest.approx(solve(instance).cost), seed
    assert kept >= {"pickup", "prize", "release", "max_distance", "max_duration", "reload", "shipments"}
