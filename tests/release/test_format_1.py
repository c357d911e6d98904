"""What the first release did for its users. These tests and their files never change: mend the code instead.

They hold how files are read, what plans cost, and the names and fields on offer. A later release may add to those,
and may find another plan from the same seed.
"""

import json
import runpy
from pathlib import Path

import pytest

from tests.release import observe
from tests.release.observe import twovrp
from twovrp_cli import check, read

RELEASE = Path(__file__).parent / "format-1"


def recorded(name):
    return json.loads((RELEASE / f"recorded/{name}.json").read_text("utf-8"))


def assert_holds(now, then, place=""):
    """All that was there is still there, with the same value. Further keys are allowed."""
    if isinstance(then, dict):
        assert then.keys() <= now.keys(), place
        for key, value in then.items():
            assert_holds(now[key], value, f"{place}.{key}")
    elif isinstance(then, list):
        assert len(now) == len(then), place
        for index, value in enumerate(then):
            assert_holds(now[index], value, f"{place}[{index}]")
    else:
        assert now == (pytest.approx(then, rel=1e-12) if isinstance(then, float) else then), place


@pytest.mark.parametrize("case", recorded("readings"))
def test_an_instance_is_read_as_it_was(case):
    assert_holds(observe.reading(RELEASE, case), recorded("readings")[case])


@pytest.mark.parametrize("case", recorded("readings"))
def test_an_instance_that_it_wrote_still_opens(case):
    checked = check(read(recorded("readings")[case]), RELEASE / f"plans/{case}.json")
    assert_holds(checked.to_dict(), recorded("prices")[f"{case}.json"])


@pytest.mark.parametrize("plan", recorded("prices"))
def test_a_plan_costs_what_it_did(plan):
    assert_holds(observe.price(RELEASE, RELEASE / "plans" / plan), recorded("prices")[plan])


@pytest.mark.parametrize("case", recorded("fields"))
def test_a_written_plan_has_its_fields(case, tmp_path):
    now, then = observe.written_plan(RELEASE, case, tmp_path), recorded("fields")[case]
    assert all(set(names) <= set(now[ending]) for ending, names in then.items())
    assert now[".csv"][: len(then[".csv"])] == then[".csv"]


@pytest.mark.parametrize("command", recorded("flags"))
def test_a_command_has_its_flags(command):
    assert set(recorded("flags")[command]) <= set(observe.flags_of(command))


def test_the_flags_of_a_search_work_together(tmp_path):
    flags = "--method rndh --window 2,1 --iterations 3 --time-limit 60 --target 1 --seed 2 --threads 2 --prove --json"
    outputs = ("--output", tmp_path / "plan.sol", "--plot", tmp_path / "plan.svg")
    result = json.loads(observe.on_case(RELEASE, "roads", "solve", *flags.split(), *outputs))
    assert (result["status"], result["seed"]) == ("optimal", 2)
    assert result["cost"] == result["bound"] == recorded("prices")["roads.json"]["cost"]
    assert "<svg" in (tmp_path / "plan.svg").read_text("utf-8")
    checked = json.loads(observe.on_case(RELEASE, "roads", "check", tmp_path / "plan.sol", "--json"))
    assert (checked["feasible"], checked["cost"]) == (True, result["cost"])


def test_the_exit_statuses(tmp_path):
    (tmp_path / "none.json").write_text('{"routes": []}')
    twovrp("check", RELEASE / "instances/smallest.json", tmp_path / "none.json", status=1)
    no_plan = twovrp("solve", RELEASE / "instances/stops.csv", "--capacity", 1, "--json", status=1)
    assert_holds(json.loads(no_plan), {"status": "infeasible", "cost": None, "routes": []})
    twovrp("solve", tmp_path / "missing.json", status=2)


@pytest.mark.parametrize("family", recorded("generated"))
def test_a_seed_generates_the_same_instance(family):
    assert_holds(observe.generated(family), recorded("generated")[family])


def test_the_examples_and_schemas_are_on_offer():
    assert set(recorded("examples")) <= {line.split()[0] for line in twovrp("example").splitlines()}
    assert "locations" in json.loads(twovrp("schema", "instance"))["properties"]
    assert "methods" in json.loads(twovrp("schema", "config"))["properties"]


def test_a_config_calls_for_the_same_runs(tmp_path):
    assert observe.planned_runs(RELEASE, tmp_path) == recorded("planned")


def test_stored_runs_open_whole(tmp_path):
    now, then = observe.report_of(RELEASE, tmp_path), recorded("report")
    assert set(then["files"]) <= set(now["files"])
    assert_holds(now["runs"], then["runs"])


def test_a_program_that_uses_every_public_name(capsys):
    runpy.run_path(str(RELEASE / "program.py"))
    assert capsys.readouterr().out == "done\n"
