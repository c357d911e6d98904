"""What we write as VRPLIB means to PyVRP what it means to us, or `convert` says what PyVRP will not read."""

from pathlib import Path

import pytest
import pyvrp
import vrplib
from pyvrp.stop import MaxIterations

from tests.random_instances import random_instance, random_mix
from twovrp_cli import InputError, read, solve
from twovrp_cli.formats.writer import write_instance

FILES = Path(__file__).parents[2] / "field" / "files"
FEATURES = ("asymmetric", "depots", "capacity", "dimensions", "ties", "service", "windows", "shifts")

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning:pyvrp")


def assert_the_same_optimum(instance, path):
    notes = " ".join(write_instance(path, instance))
    assert vrplib.read_instance(path)["dimension"] == len(instance.locations)
    assert "will not read" not in notes
    scale = 1000 if "round_func='exact'" in notes else 1
    theirs = pyvrp.solve(pyvrp.read(path, "exact" if scale > 1 else "none"), MaxIterations(1500), display=False)
    ours = solve(instance, "lns", iterations=3000)
    assert theirs.is_feasible() == (ours.cost is not None)
    if ours.cost is not None:
        assert theirs.cost() / scale == pytest.approx(ours.cost, abs=0.01)


@pytest.mark.parametrize("name", ["depot", "shift", "window"])
def test_a_rule_survives(tmp_path, name):
    assert_the_same_optimum(read(FILES / f"to-vrplib-{name}.json"), tmp_path / "copy.vrp")


def test_open_routes_get_a_note(tmp_path):
    assert "will not read the open routes" in write_instance(tmp_path / "a.vrp", read(FILES / "to-vrplib-open.json"))[0]


def test_any_mix_of_rules_survives_or_is_refused(tmp_path):
    compared = 0
    for seed in range(60):
        try:
            assert_the_same_optimum(read(random_mix(seed, among=FEATURES)), tmp_path / "copy.vrp")
            compared += 1
        except InputError as error:
            assert "VRPLIB cannot hold" in str(error)
    assert compared >= 25


@pytest.mark.parametrize(
    ("features", "rules"),
    [
        (("pickups", "prizes"), {}),
        (("releases",), {"shift": [15, 194]}),
        (("releases",), {"max_distance": 80}),
        (("shipments",), {}),
        (("reload",), {"reload": True}),
    ],
)
def test_the_rules_of_a_working_day_survive(tmp_path, features, rules):
    document = random_instance(13, 4, 2, features)
    for vehicle in document["vehicles"]:
        vehicle |= rules
    for entry in document["customers"]:
        entry |= {"prize": entry["prize"] + 1} if "prize" in entry else {}
    if "shipments" in features:
        document["shipments"] = [{"from": "c0", "to": "c3", "amount": 9}, {"from": "c2", "to": "c1", "amount": 9}]
    assert_the_same_optimum(read(document), tmp_path / "copy.vrp")
