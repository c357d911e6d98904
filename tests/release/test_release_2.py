"""What the second release did for its users. These tests and their files never change: mend the code instead.

A later release may add names and fields, reword its sentences, and find another plan from the same seed.
"""

import json
import runpy

import pytest

from tests.release import observe, observe_2
from tests.release.observe import twovrp
from tests.release.observe_2 import CASES, RELEASE, instance_of, price
from tests.release.test_format_1 import assert_holds
from twovrp_cli import read


def recorded(name):
    return json.loads((RELEASE / f"recorded/{name}.json").read_text("utf-8"))


# VROOM's input is held by what its plans cost. How it is put into our keys is not promised.
@pytest.mark.parametrize("case", [case for case in CASES if case != "vroom"])
def test_an_instance_is_read_as_it_was(case):
    assert_holds(observe_2.reading(case), json.loads((RELEASE / f"converted/{case}.json").read_text("utf-8")))


@pytest.mark.parametrize("ending", ["json", "yaml"])
@pytest.mark.parametrize("case", CASES)
def test_an_instance_that_it_wrote_still_opens(case, ending):
    instance = read(RELEASE / f"converted/{case}.{ending}")
    assert_holds(price(instance, RELEASE / f"plans/{case}.json"), recorded("prices")[f"{case}.json"])


@pytest.mark.parametrize("plan", recorded("prices"))
def test_a_plan_costs_what_it_did(plan):
    now, then = price(instance_of(plan.partition(".")[0]), RELEASE / "plans" / plan), recorded("prices")[plan]
    held = ("feasible", "cost", "unserved") if plan.startswith("vroom") else then
    assert_holds(now, {key: then[key] for key in held})


@pytest.mark.parametrize("case", recorded("fields"))
def test_a_written_plan_has_its_fields(case, tmp_path):
    now, then = observe_2.written_fields(case, tmp_path), recorded("fields")[case]
    assert all(set(names) <= set(now[ending]) for ending, names in then.items())
    assert now[".csv"][: len(then[".csv"])] == then[".csv"]


@pytest.mark.parametrize("command", recorded("flags"))
def test_a_command_has_its_flags(command):
    assert set(recorded("flags")[command]) <= set(observe.flags_of(command))


def test_the_python_names_keep_their_parameters():
    now = observe_2.python_names()
    assert_holds(now, recorded("names"))
    for name, then in recorded("names").items():
        positional = [key for key, (kind, _) in then.items() if kind != "KEYWORD_ONLY"]
        assert list(now[name])[: len(positional)] == positional
        assert all(default is not None for key, (_, default) in now[name].items() if key not in then)


def test_a_partial_plan_is_written_checked_and_drawn(tmp_path):
    day = RELEASE / "instances/shipments.csv", "--capacity", 3, "--partial", "--json"
    result = json.loads(twovrp("solve", *day, "-o", tmp_path / "plan.xlsx"))
    assert (result["status"], [entry["customer"] for entry in result["unserved"]]) == ("partial", ["Oak", "School"])
    outputs = "-o", tmp_path / "plan.html", "--plot", tmp_path / "plan.svg"
    checked = json.loads(twovrp("check", *day, tmp_path / "plan.xlsx", *outputs))
    assert (checked["feasible"], checked["cost"]) == (True, result["cost"])
    assert all("Elm" in path.read_text("utf-8") for path in outputs[1::2])


def test_the_examples_are_on_offer():
    assert set(recorded("examples")) <= {line.split()[0] for line in twovrp("example").splitlines()}


def test_a_config_calls_for_the_same_runs(tmp_path):
    assert observe.planned_runs(RELEASE, tmp_path) == recorded("planned")


def test_stored_runs_open_whole(tmp_path):
    now, then = observe.report_of(RELEASE, tmp_path), recorded("report")
    assert set(then["files"]) <= set(now["files"])
    assert_holds(now["runs"], then["runs"])


def test_a_program_that_uses_every_new_name(capsys):
    runpy.run_path(str(RELEASE / "program.py"))
    assert capsys.readouterr().out == "done\n"
