import csv
import json
import os

import pytest
import vrplib

from tests.random_instances import random_instance
from tests.samples import CARP, CORDEAU, CSV, SAMPLES, VRPLIB, document_of, plan, result_of, saved
from twovrp_cli import InputError, check, read
from twovrp_cli.formats.files import write_atomically
from twovrp_cli.formats.writer import write_instance
from twovrp_cli.reports.plans.files import check_result_path, write_result

PLANS = {
    "like vehicles": (VRPLIB, {1: [3, 2], 2: [4]}),
    "depots": (CORDEAU, {"3-2": [1], "4-1": [2]}),
    "streets": (CARP, {1: [1, {"customer": 2, "reversed": True}]}),
    "table": (CSV.replace("007", "=007"), {2: ["=007", "Müller"]}),
}


@pytest.mark.parametrize("ending", ["json", "yaml", "sol", "csv", "xlsx"])
@pytest.mark.parametrize("case", PLANS)
def test_a_written_plan_reads_back(tmp_path, case, ending):
    text, routes = PLANS[case]
    instance = read(saved(tmp_path, text))
    result = result_of(instance, routes)
    write_result(tmp_path / f"plan.{ending}", instance, result)
    assert check(instance, tmp_path / f"plan.{ending}").routes == result.routes


@pytest.mark.parametrize(
    ("case", "routes", "cost"),
    [("like vehicles", [[2, 1], [3]], 24), ("depots", [[], [1], [2], []], 20), ("streets", [[1, 2]], 11)],
)
def test_vrplib_reads_our_sol(tmp_path, case, routes, cost):
    instance = read(saved(tmp_path, PLANS[case][0]))
    write_result(tmp_path / "plan.sol", instance, result_of(instance, PLANS[case][1]))
    solution = vrplib.read_solution(tmp_path / "plan.sol")
    assert (solution["routes"], solution["cost"]) == (routes, cost)


@pytest.mark.parametrize(
    ("text", "routes", "message"),
    [
        (CORDEAU, "Route #1: 1\nRoute #2: 2\n", "does not say which vehicle"),
        (CARP, "Route #1: 1 2\n", "does not say which way"),
        (VRPLIB, "Route #1: 0 1 2 3 0\n", "line 1: unknown customer 0"),
        (VRPLIB, "Route #1: 1 2\n3\n", "line 2: needs a route"),
        (VRPLIB, json.dumps(plan({9: [2]})), "unknown vehicle 9"),
        (VRPLIB, json.dumps(plan({1: [1]})), "that is a depot"),
        (VRPLIB, json.dumps({"routes": [{"vehicle": 1, "stops": []}] * 2}), "vehicle 1 is repeated"),
        (CARP, json.dumps(plan({1: [{"customer": 1, "reverse": True}]})), "did you mean 'reversed'"),
    ],
)
def test_an_unclear_plan_is_refused(tmp_path, text, routes, message):
    with pytest.raises(InputError, match=message):
        check(read(saved(tmp_path, text)), saved(tmp_path, routes, "plan"))


def test_a_street_that_only_runs_backward_need_not_say_so():
    street = {"id": "s", "left": 2, "right": 3, "forward": None, "backward": 10}
    instance = read({"matrix": [[0, 1, 2], [4, 0, 0], [8, 0, 0]], "customers": [street]})
    assert check(instance, plan({1: ["s"]})).cost == 2 + 10 + 4
    assert check(instance, plan({1: [{"customer": "s", "reversed": False}]})).violations[0].startswith("direction")


def test_the_csv_plan_has_loads_and_clocks_and_keeps_formulas_as_text(tmp_path):
    instance = read(saved(tmp_path, CSV))
    write_result(tmp_path / "plan.csv", instance, result_of(instance, {1: ["007"], 2: ["Müller"]}))
    rows = list(csv.reader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()))
    assert [row[:9] for row in rows[:4]] == [
        ["vehicle", "stop", "customer", "load", "distance", "time", "x", "y", "note"],
        ["1", "start", "Depot", "1200.5", "0", "7:00", "0", "0", ""],
        ["1", "1", "007", "0", "5", "8:30", "3", "4", "'=1+1"],
        ["1", "end", "Depot", "0", "10", "8:45", "0", "0", ""],
    ]
    assert rows[5][6] == "-1.5"


def test_geojson_has_the_longitude_first(tmp_path):
    instance = read(saved(tmp_path, "id,lat,lon,note\nD,52,13,\na,53,14,bell\n"))
    write_result(tmp_path / "plan.geojson", instance, result_of(instance, {1: ["a"]}))
    line, _, stop, _ = json.loads((tmp_path / "plan.geojson").read_text())["features"]
    assert line["geometry"] == {"type": "LineString", "coordinates": [[13, 52], [14, 53], [13, 52]]}
    assert (stop["geometry"]["coordinates"], stop["properties"]["note"]) == ([14, 53], "bell")


@pytest.mark.parametrize("ending", ["json", "yaml"])
@pytest.mark.parametrize("kind", SAMPLES)
def test_a_converted_instance_is_the_same(tmp_path, kind, ending):
    source = saved(tmp_path, SAMPLES[kind].replace("007", '"1e5"' if kind == "yaml" else "1e5"))
    write_instance(tmp_path / f"copy.{ending}", read(source))
    assert document_of(tmp_path / f"copy.{ending}") == document_of(source)


@pytest.mark.parametrize("kind", ["vrp", "txt", "md", "csv"])
def test_a_vrplib_copy_has_the_same_rules_and_vrplib_reads_it(tmp_path, kind):
    original = read(saved(tmp_path, SAMPLES[kind]), capacity=2000 if kind == "csv" else None)
    write_instance(tmp_path / "copy.vrp", original)

    def rules(instance):
        """By coordinates, since the copy lists its depots first."""
        at = instance.coordinates.tolist()
        fleet = [(at[v.start], at[v.end], v.capacity, v.shift) for v in instance.vehicles]
        stops = [(at[c.left], c.demand, c.window, c.service, c.vehicles) for c in instance.customers]
        order = sorted(range(len(at)), key=at.__getitem__)
        return fleet, stops, instance.distance_matrix(instance.vehicles[0])[order][:, order].tolist()

    assert rules(read(tmp_path / "copy.vrp")) == rules(original)
    theirs = vrplib.read_instance(tmp_path / "copy.vrp")
    assert sorted(theirs["node_coord"].tolist()) == sorted(original.coordinates.tolist())
    assert theirs["demand"].sum() == sum(c.demand[0] for c in original.customers)


@pytest.mark.parametrize("feature", ["visits", "balance", "two_ends", "latency", "speeds", "durations"])
def test_vrplib_is_refused_where_it_would_lose_a_rule(tmp_path, feature):
    with pytest.raises(InputError, match="VRPLIB cannot hold"):
        write_instance(tmp_path / "copy.vrp", read(random_instance(1, customers=12, features=[feature])))
    assert not list(tmp_path.iterdir())


def test_vrplib_is_refused_for_vehicles_with_their_own_roads(tmp_path):
    instance = read({"matrix": [[0, 1], [1, 0]], "vehicles": [{}, {"matrix": [[0, 2], [2, 0]]}]})
    with pytest.raises(InputError, match="matrix for each vehicle"):
        write_instance(tmp_path / "copy.vrp", instance)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("nowhere/plan.json", "no folder"),
        ("plan.docx", "end the name in"),
        ("plan.geojson", "coordinates"),
        ("", "folder"),
    ],
)
def test_a_bad_output_path_is_found_before_the_search(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        check_result_path(tmp_path / name, read({"matrix": [[0]]}))
    assert not list(tmp_path.iterdir())


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full_disk(*paths):
        raise OSError(28, "No space left on device")

    path = saved(tmp_path, "old")
    monkeypatch.setattr(os, "replace", full_disk)
    with pytest.raises(InputError, match="No space left"):
        write_atomically(path, "new")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
