"""VROOM's response, against pyvroom's own."""

import json
from pathlib import Path

import pytest

from tests.cli import twovrp
from tests.formats.test_vroom import BOTH, small
from tests.straight_roads import use_straight_roads
from tests.vroom_files import any_vroom_file, run_vroom, with_fixed_steps
from twovrp_cli import InputError, check, read, solve
from twovrp_cli.formats.vroom.response import Response, polyline
from twovrp_cli.model.result import Result


def comparable(response):
    del response["summary"]["computing_times"]
    response["unassigned"].sort(key=lambda task: (task["type"], task["id"]))
    return response


def without_speed_factors(document):
    """With them, the start in a response is rounded, and so it is not quite the plan that VROOM has timed."""
    for vehicle in document["vehicles"]:
        vehicle.pop("speed_factor", None)
    return document


@pytest.mark.parametrize("seed", range(60))
def test_vrooms_plan_gets_vrooms_response(seed):
    document = without_speed_factors(any_vroom_file(seed))
    instance, theirs = read(document), run_vroom(document, level=0)
    checked = check(instance, theirs)
    ours = Response(document, instance)(
        Result("feasible", 0, None, "", 0, 0, checked.routes, unserved=checked.unserved)
    )
    assert (checked.violations, comparable(ours)) == ([], comparable(theirs))


@pytest.mark.parametrize("seed", range(40))
def test_vroom_accepts_our_plan_and_cannot_make_it_wait_less(seed):
    instance = read(document := any_vroom_file(seed))
    ours = Response(document, instance)(solve(instance, threads=1))
    theirs = run_vroom(with_fixed_steps(document, ours), plan_mode=True)
    assert theirs["summary"]["violations"] == []
    for one, other in zip(ours["routes"], theirs["routes"], strict=True):
        rounding = len(one["steps"])
        assert one["cost"] == pytest.approx(other["cost"], rel=0.005, abs=2)
        assert one["duration"] == pytest.approx(other["duration"], abs=rounding)
        assert one["waiting_time"] <= other["waiting_time"] + rounding


@pytest.mark.parametrize("window", [{}, {"time_window": [0, 1000]}])
@pytest.mark.parametrize("factor", [0.7, 0.33, 1.3])
def test_a_speed_factor_is_rounded_as_vroom_rounds_it(factor, window):
    document = small({"speed_factor": factor, "costs": {"per_hour": 360_000}, **window}, matrices=BOTH)
    document["jobs"].pop()
    instance = read(document)
    assert comparable(Response(document, instance)(solve(instance))) == comparable(run_vroom(document))


def test_the_polyline_is_that_of_googles_example():
    assert (
        polyline([[-120.2, 38.5], [-120.2, 38.5], [-120.95, 40.7], [-126.453, 43.252]]) == "_p~iF~ps|U_ulLnnqC_mqNvxq`@"
    )


def test_with_roads_a_route_has_its_metres_and_on_request_its_geometry(tmp_path, monkeypatch):
    use_straight_roads(monkeypatch, tmp_path)
    (town := tmp_path / "town.osm").write_text("<osm/>")
    document = {"vehicles": [{"id": 1, "start": [0, 50]}], "jobs": [{"id": 1, "location": [0.03, 50]}]}
    words = f"solve - --format vroom --roads {town}"
    plain, drawn = (
        json.loads(twovrp(words, stdin=json.dumps(document | {"options": {"g": wanted}})).stdout)["routes"][0]
        for wanted in (False, True)
    )
    assert (plain["distance"], plain["duration"], "geometry" in plain) == (3000, 300, False)
    assert drawn["geometry"] == polyline([[0, 50], [0.03, 50]])


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("input.json").write_text(json.dumps(small({"max_tasks": 1})))
    Path("ours.json").write_text(json.dumps({"matrix": [[0, 1], [1, 0]]}))
    Path("stops.csv").write_text("id,x,y\na,0,0\nb,1,1\n")
    Path("torn.json").write_text('{"jobs": [')
    Path("slip.json").write_text(json.dumps(small({"speed_factor": 0})))


@pytest.mark.parametrize("flags", ["--json", "", "-o -", "-o plan.csv"])
def test_it_is_printed_unless_a_file_takes_it(folder, flags):
    ran = twovrp(f"solve input.json --format vroom {flags}")
    response = json.loads(ran.stdout)
    assert (response["code"], response["summary"]["cost"]) == (0, 42)
    assert response["unassigned"] == [{"type": "job", "id": 8, "location_index": 2}]
    assert "8 is unassigned" in ran.stderr


def test_a_response_is_a_plan_to_check_and_to_start_from(folder):
    assert "input: partial" in twovrp("solve input.json --format vroom -o out.json").stdout
    assert json.loads(Path("out.json").read_text())["routes"][0]["steps"][1]["arrival"] == 21
    assert "keeps every rule: cost 42" in twovrp("check input.json out.json").stdout
    assert json.loads(twovrp("solve input.json --format vroom --start-from out.json").stdout)["summary"]["cost"] == 42


def test_a_fault_in_a_response_is_named_at_its_step():
    response = {"routes": [{"vehicle": 1, "steps": [{"type": "start"}, {"type": "job", "id": 99}]}]}
    with pytest.raises(InputError, match=r"routes\[0\].steps\[1\] \(id 99\): unknown customer"):
        check(read(small()), response)
    with pytest.raises(InputError, match="the report of an error: no such file"):
        check(read(small()), {"code": 2, "error": "no such file"})


BAD = {
    "nothing.json": "nothing.json: no such file",
    "torn.json": "torn.json",
    "slip.json": "slip.json: vehicles[0] (id 1).speed_factor",
    "ours.json": "needs VROOM's input",
    "stops.csv": "needs VROOM's input",
    "input.json --now 5": "--now: cannot go with VROOM's response",
    "input.json --cost time": "--cost: cannot go",
    "input.json --method guess": "guess",
    "input.json --seed x": "--seed",
    "input.json --colour": "--colour",
    "": "FILE",
    "input.json -o input.json": "is also the input",
}


@pytest.mark.parametrize(("words", "message"), BAD.items())
def test_bad_input_prints_the_code_2(folder, words, message):
    response = json.loads(twovrp(f"solve --format vroom {words}", status=2).stdout)
    assert response.keys() == {"code", "error"}
    assert response["code"] == 2 and message in response["error"]


def test_without_a_plan_the_code_is_1():
    result = Result("unknown", None, None, "lns", 0, 0, reason="no plan was found")
    assert Response(small(), read(small()))(result) == {"code": 1, "error": "no plan was found"}
