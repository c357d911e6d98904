"""The default search, and `auto`."""

from pathlib import Path

import numpy as np
import pytest

from tests.naive import exhaustive
from tests.random_instances import random_instance, random_mix, two_period
from twovrp_cli import check, read, solve
from twovrp_cli.generators import GENERATORS
from twovrp_cli.kernels.building import build_problem
from twovrp_cli.solvers.dispatch import run
from twovrp_cli.solvers.search.neighbours import find_neighbours
from twovrp_cli.solvers.search.setup import prepare
from twovrp_cli.solvers.settings import Settings

INSTANCES = Path(__file__).parents[3] / "instances"
WITH_OPTIMA = [*sorted(INSTANCES.glob("tiny-[0-9]/*.json")), *sorted(INSTANCES.glob("kalmanson/*.json"))]


def points(count, **keys):
    return {"locations": [{"id": i, "x": i * 37 % 101, "y": i * i * 13 % 97} for i in range(count + 1)], **keys}


@pytest.mark.parametrize("path", [*WITH_OPTIMA, INSTANCES / "milk.json"], ids=lambda path: path.stem)
def test_reaches_the_known_optimum(path):
    instance = read(path)
    result = solve(instance, method="lns", target=instance.reference.cost)
    assert (result.status, result.method) == ("feasible", "lns")
    assert result.cost == pytest.approx(instance.reference.cost, rel=1e-9)


@pytest.mark.parametrize(("vehicles", "customers", "cases"), [(1, 5, 25), (2, 5, 80), (3, 4, 40), (4, 4, 15)])
def test_agrees_with_exhaustive_search_on_any_mix_of_features(vehicles, customers, cases):
    for seed in range(cases):
        instance = read(random_mix(seed, customers, vehicles))
        optimum = exhaustive(instance)
        result = solve(instance, method="lns", target=optimum, threads=1)
        assert result.cost == (None if optimum is None else pytest.approx(optimum)), seed


@pytest.mark.parametrize("vehicles", [2, 5, 20])
def test_every_larger_mix_gets_a_plan_or_a_proof_that_it_has_none(vehicles):
    for seed in range(12):
        instance = read(random_mix(seed, 30, vehicles))
        result = solve(instance, method="lns", iterations=1500)
        if result.status == "unknown":
            result = solve(instance, method="lns")
        if result.status != "infeasible":
            checked = check(instance, result)
            assert (checked.violations, checked.cost) == ([], pytest.approx(result.cost)), seed


@pytest.mark.parametrize("features", [(), ("longest",), ("windows", "capacity")])
def test_the_plan_does_not_depend_on_the_threads(features):
    instance = read(random_instance(3, 25, 2, features))
    plans = [solve(instance, method="lns", iterations=20_000, threads=threads) for threads in (1, 2, 3)]
    assert plans[0].routes
    assert plans[0].routes == plans[1].routes == plans[2].routes
    assert [plan.iterations for plan in plans] == [20_000] * 3


@pytest.mark.parametrize(("unit", "constant"), [(1e-6, 0), (1e6, 0), (1, 1e6)])
def test_neither_the_unit_nor_a_constant_throws_it(unit, constant):
    instance = read(INSTANCES / "period" / "period-48-8-103.json")
    matrix = instance.distance_matrix(instance.vehicles[0]) * unit + constant
    customers = [{"id": customer.id, "visits": customer.visits} for customer in instance.customers]
    changed = read({"matrix": matrix.tolist(), "customers": customers, "balance": 1})
    optimum = instance.reference.cost * unit + constant * (sum(c.visits for c in instance.customers) + 2)
    result = solve(changed, method="lns", target=optimum, iterations=30_000)
    assert result.cost == pytest.approx(optimum, rel=1e-9)


def test_neighbours_see_through_the_constants_of_a_kalmanson_matrix():
    problem = build_problem(read(GENERATORS["kalmanson"](60, 1, 0, permute=False)))
    nearest = find_neighbours(problem, 5).visits[:, 0].astype(int)
    assert np.isin(np.abs(nearest - np.arange(59)), (1, 58)).all()


def test_a_feasible_start_is_never_made_worse():
    instance = read(two_period(0, 40, 10))
    good = solve(instance, method="lns", iterations=20_000)
    assert solve(instance, method="lns", iterations=30, seed=1, start_from=good).cost <= good.cost
    assert solve(instance, method="lns", iterations=30, seed=1).cost > good.cost


@pytest.mark.parametrize("served", [[], [1, 2], [1, 1, 2, 3, 4, 5, 6, 7, 8]])
def test_a_partial_or_broken_start_is_mended(served):
    customers = [{"id": i, "demand": 1, "vehicles": [2] if i == 2 else [1, 2]} for i in range(1, 9)]
    instance = read(points(8, customers=customers, vehicles=[{"capacity": 4}, {"capacity": 4}]))
    start = {"routes": [{"vehicle": 1, "stops": [{"customer": customer} for customer in served]}]}
    assert solve(instance, method="lns", start_from=start).cost == pytest.approx(solve(instance, method="exact").cost)


@pytest.mark.parametrize("count", [0, 1, 2, 30])
def test_few_or_coincident_customers(count):
    locations = [{"id": "depot", "x": 0, "y": 0}] + [{"id": i, "x": 3, "y": 4} for i in range(count)]
    assert solve(read({"locations": locations}), method="lns", iterations=200).cost == (10 if count else 0)


def test_a_fleet_with_fixed_costs_takes_the_one_large_vehicle():
    small = {"id": "small", "count": 30, "capacity": 2, "fixed_cost": 1000}
    large = {"id": "large", "count": 30, "capacity": 12, "fixed_cost": 3000}
    instance = read(points(12, customers=[{"id": i, "demand": 1} for i in range(1, 13)], vehicles=[small, large]))
    assert [route.vehicle for route in solve(instance, iterations=3000).routes] == ["large-1"]


def test_three_periods_keep_the_balance():
    customers = [{"id": i, "visits": 1 + i % 3} for i in range(1, 21)]
    result = solve(read(points(20, customers=customers, vehicles=[{"count": 3}], balance=1)), iterations=3000)
    assert sorted(len(route.stops) for route in result.routes) == [13, 14, 14]


def test_without_a_plan_it_names_the_rules_that_the_nearest_one_breaks():
    customers = [{"id": i, "demand": demand} for i, demand in enumerate([7, 7, 4, 2], 1)]
    result = solve(read(points(4, customers=customers, vehicles=[{"count": 2, "capacity": 10}])), method="lns")
    assert (result.status, result.cost, result.routes) == ("unknown", None, ())
    assert "carries 11, over its capacity of 10" in result.reason


def test_checkpoints_hold_the_best_cost_so_far():
    instance = read(points(80))
    result = run(instance, Settings("lns", iterations=500, threads=1, checkpoints=(1, 50, 500)))
    assert [point.iterations for point in result.checkpoints] == [1, 50, 500]
    first, middle, last = (point.best for point in result.checkpoints)
    assert first > middle >= last == pytest.approx(result.cost)


@pytest.mark.parametrize(
    ("name", "method", "status"),
    [
        ("tiny-1/rich-6-1-101", "exact", "optimal"),
        ("kalmanson/kalmanson-51-30-101", "ks", "optimal"),
        ("period/period-48-8-103", "lns", "feasible"),
    ],
)
def test_auto_names_the_method_that_it_chose(name, method, status):
    instance = read(INSTANCES / f"{name}.json")
    result = solve(instance)
    assert (result.method, result.status, result.cost) == (method, status, instance.reference.cost)


@pytest.mark.parametrize(("family", "has_chains"), [("euclidean", True), ("kalmanson", False)])
def test_chains_need_neighbours_that_are_the_nearest_by_distance(family, has_chains):
    assert (prepare(build_problem(read(GENERATORS[family](60, 10, 0)))).parameters.chain_steps > 0) == has_chains
