from math import inf
from pathlib import Path

import numpy as np
import pytest

from tests import naive, textbook
from tests.random_instances import FEATURES, PAPER_FEATURES, random_instance, random_mix, two_period
from twovrp_cli import InputError, read, solve
from twovrp_cli.kernels.building import build_problem
from twovrp_cli.kernels.packing import FITS, UNDECIDED
from twovrp_cli.model.evaluator import evaluate
from twovrp_cli.solvers import exact
from twovrp_cli.solvers.paper import subproblem

INSTANCES = Path(__file__).parents[3] / "instances"
TINY = sorted(INSTANCES.glob("tiny-[0-9]/*.json"))


def assert_exhaustive(instance):
    result, plan = solve(instance, method="exact"), naive.exhaustive_plan(instance)
    if plan is None:
        assert result.status == "infeasible"
    else:
        best = evaluate(instance, plan)
        assert (result.status, result.cost) == ("optimal", pytest.approx(best.cost))
        assert sum(r.cost for r in result.routes) == pytest.approx(sum(r.cost for r in best.routes))


@pytest.mark.parametrize("path", [*TINY, INSTANCES / "milk.json"], ids=lambda path: path.stem)
def test_known_optima_are_proven(path):
    instance = read(path)
    result = solve(instance, method="exact")
    assert (result.status, result.cost) == ("optimal", pytest.approx(instance.reference.cost))


@pytest.mark.parametrize("seed", range(120))
def test_random_mixes_agree_with_exhaustive_search(seed):
    among = PAPER_FEATURES if seed % 3 == 0 else FEATURES
    assert_exhaustive(read(random_mix(seed, 1 + seed % 5, 2 if seed % 7 else 1, among)))


@pytest.mark.parametrize("seed", range(12))
def test_the_vector_kernel_agrees_with_the_textbook(seed):
    """Large enough for several blocks, and for rows that take more than one pass."""
    document = textbook.window_instance(seed, points=11 - seed, stretches=seed)
    for number, customer in enumerate(document["customers"]):
        customer["demand"] = 1 + (number * seed) % 5
    total = sum(customer["demand"] for customer in document["customers"])
    for vehicle, share in zip(document["vehicles"], (0.5, 0.6), strict=True):
        vehicle["capacity"] = share * total if seed % 2 else total
    instance = read(document)
    assert solve(instance, method="exact").cost == pytest.approx(textbook.held_karp(*textbook.arguments(instance)))


@pytest.mark.parametrize("seed", range(24))
def test_labels_agree_with_the_vector_kernel_when_the_shift_never_binds(seed):
    document = random_mix(seed, 10, 2, (*PAPER_FEATURES, "load_cost", "latency", "longest", "time_cost", "service"))
    by_vectors = solve(read(document), method="exact")
    document["vehicles"][0]["shift"] = [0, 1e6]
    by_labels = solve(read(document), method="exact")
    assert (by_labels.status, by_labels.cost) == (by_vectors.status, pytest.approx(by_vectors.cost))


@pytest.mark.parametrize("seed", range(6))
def test_labels_keep_a_dearer_walk_that_is_earlier_or_shorter(seed):
    features = ("windows", "speeds", "load_cost", "time_cost", "durations", "asymmetric", "penalties")
    assert_exhaustive(read(random_instance(seed, 6, 1, features[seed % 2 :])))


def street(**keys):
    customer = {"id": "street", "left": 2, "right": 3, "forward": 1, "backward": 100, **keys}
    return {"matrix": [[0, 2, 30], [40, 0, 9], [5, 9, 0]], "customers": [customer]}


def test_entering_on_the_left_costs_the_forward_distance_and_leaves_on_the_right():
    result = solve(read(street()), method="exact")
    assert result.cost == 2 + 1 + 5
    assert [stop.reversed for route in result.routes for stop in route.stops] == [False]


def test_the_last_customer_counts_against_the_second_capacity():
    vehicles = [{"capacity": 9, "cost_per_distance": 3}, {"capacity": 1}]
    assert solve(read(street(demand=2) | {"vehicles": vehicles}), method="exact").cost == 3 * 8


@pytest.mark.parametrize("cheap", [0, 1])
def test_either_vehicle_may_stay_at_home(cheap):
    vehicles = [{"id": number, "fixed_cost": 1 if number == cheap else 50} for number in (0, 1)]
    result = solve(read(street() | {"vehicles": vehicles}), method="exact")
    assert (result.cost, [route.vehicle for route in result.routes]) == (9, [cheap])


def test_tables_that_would_not_fit_are_refused():
    assert exact.SUPPORT.covers(build_problem(read(random_instance(0, 20, 2, ("two_ends", "load_cost")))))
    assert not exact.is_quick(build_problem(read(two_period(0, 21, 1))))
    with pytest.raises(InputError, match="tables"):
        solve(read(two_period(0, 2000, 1)), method="exact")


def test_a_run_that_is_cut_short_has_a_plan_and_no_proof():
    result = solve(read(INSTANCES / "milk.json"), method="exact", time_limit=1e-6)
    assert result.status == "feasible"


def test_labels_that_outgrow_their_memory_prove_nothing(monkeypatch):
    monkeypatch.setattr(subproblem, "MOST_LABELS", 1)
    result = solve(read(random_instance(1, 14, 1, ("speeds", "latency", "durations"))), method="exact")
    assert result.status == "feasible"
    assert "memory" in result.notes[0]


@pytest.mark.parametrize(("most_decided", "status"), [(0, "unknown"), (1, "feasible"), (2, "optimal")])
def test_an_undecided_load_blocks_a_proof(monkeypatch, most_decided, status):
    def timid(problem, packer, vehicle, stops):
        return FITS if len(stops) <= most_decided else UNDECIDED

    monkeypatch.setattr(subproblem, "pack_route", timid)
    monkeypatch.setattr(subproblem.jit, "prepare", lambda *kernels: None)
    document = {
        "matrix": (10 - 10 * np.eye(3)).tolist(),
        "vehicles": [{"id": "van", "count": 2, "floor": [4, 4]}],
        "customers": [{"id": name, "items": [[1, 1]]} for name in (2, 3)],
    }
    result = solve(read(document), method="exact")
    assert (result.status, result.bound, result.cost or inf) == (status, 30, [inf, 40, 30][most_decided])
