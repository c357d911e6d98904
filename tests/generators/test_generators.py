import json
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

from tests.naive import exhaustive
from twovrp_cli import InputError, check, read, solve
from twovrp_cli.generators import GENERATORS, kalmanson, variant

INSTANCES = Path(__file__).parents[2] / "instances"
ARGUMENTS = {
    "kalmanson": {"n": 9, "fixed": 4},
    "euclidean": {"n": 9, "fixed": 4},
    "fleet": {"n": 9, "slack": 1},
    "variant": {"n": 9, "variant": "mix"},
}


def test_the_papers_worked_example():
    alpha = np.zeros((5, 5))
    alpha[0, 2], alpha[0, 3], alpha[1, 3] = 2, 3, 1
    matrix = kalmanson.kalmanson_matrix(np.array([3.0, 1, 3, 0]), 2, np.array([1.0, 1]), alpha)
    assert matrix.tolist() == [[0, 5, 3, 5, 2], [5, 0, 0, 4, 4], [3, 0, 0, 0, 1], [5, 4, 0, 0, 2], [2, 4, 1, 2, 0]]
    disguised = kalmanson.permuted(matrix, [2, 1, 3, 0, 4])
    assert disguised.tolist() == [[0, 0, 0, 3, 1], [0, 0, 4, 5, 4], [0, 4, 0, 5, 2], [3, 5, 5, 0, 2], [1, 4, 2, 2, 0]]


def least_slack(c):
    fours = combinations(range(len(c)), 4)
    return min(c[i][k] + c[j][m] - max(c[i][j] + c[k][m], c[i][m] + c[j][k]) for i, j, k, m in fours)


@pytest.mark.parametrize("seed", range(3))
def test_the_matrix_is_strong_kalmanson_until_it_is_permuted(seed):
    ordered, disguised = (kalmanson.generate(12, 5, seed, permute) for permute in (False, True))
    assert least_slack(ordered["matrix"]) > 0.0999
    assert least_slack(disguised["matrix"]) < 0
    assert np.min(ordered["matrix"]) == 0
    assert ordered["reference"] == disguised["reference"]


@pytest.mark.parametrize(("n", "fixed"), [(3, 1), (3, 3), (4, 2), (6, 1), (6, 2), (6, 3), (6, 6), (7, 2)])
def test_the_stored_optimum_is_true(n, fixed):
    document = kalmanson.generate(n, fixed, seed=n)
    assert sum("visits" in customer for customer in document["customers"]) == fixed - 1
    assert document["reference"]["cost"] == pytest.approx(exhaustive(read(document)))


@pytest.mark.parametrize("family", GENERATORS)
def test_a_seed_names_one_instance(family):
    first, again, other = (GENERATORS[family](**ARGUMENTS[family], seed=seed) for seed in (1, 1, 2))
    assert json.dumps(first) == json.dumps(again)
    assert first | {"name": ""} != other | {"name": ""}
    assert read(first).name == first["name"] != other["name"]


@pytest.mark.parametrize("family", GENERATORS)
@pytest.mark.parametrize("wrong", [{"n": 0}, {"n": 10**9}, {"n": 9.5}, {"seed": -1}])
def test_bad_arguments_are_refused_by_name(family, wrong):
    with pytest.raises(InputError, match=f"^{next(iter(wrong))}: needs"):
        GENERATORS[family](**ARGUMENTS[family] | wrong)


def test_the_lookalikes_are_the_generators_and_share_no_points():
    depots = set()
    for fixed in (8, 16, 24):
        for seed in range(1, 21):
            document = GENERATORS["euclidean"](48, fixed, seed)
            stored = read(INSTANCES / "lookalikes" / f"{document['name']}.json")
            assert stored.coordinates.tolist() == read(document).coordinates.tolist()
            assert sum(customer.visits for customer in stored.customers) == 47 + fixed - 1
            depots.add(tuple(stored.coordinates[0]))
    assert len(depots) == 60


@pytest.mark.parametrize("seed", range(10))
def test_a_fleet_with_no_slack_still_has_a_plan(seed):
    assert solve(read(GENERATORS["fleet"](8, 0, seed)), "exact").status == "optimal"


# Their hidden routes lack the reloads, the breaks or the days.
SKETCHED = ("reloads", "breaks", "week", "workday")


@pytest.mark.parametrize("name", SKETCHED)
@pytest.mark.parametrize("n", [2, 6, 15, 50])
def test_a_variant_whose_hidden_plan_is_a_sketch_has_a_plan(name, n):
    for seed in range(3):
        assert solve(read(variant.generate(name, n, seed)), "lns", target=1e12).status == "feasible"


@pytest.mark.parametrize("name", [name for name in variant.VARIANTS if name not in SKETCHED])
@pytest.mark.parametrize("n", [2, 6, 15, 50])
def test_the_hidden_plan_keeps_every_rule(name, n):
    for seed in range(3):
        draft = variant.draft(name, n, seed)
        routes = [{"vehicle": v["id"], "stops": [{"customer": c["id"]} for c in stops]} for v, stops in draft.fleet()]
        assert check(read(draft.document(name)), {"routes": routes}).violations == []


RULES = {
    "streets": ["backward"],
    "depots": ["end", "start", "cost_per_distance"],
    "capacities": ["capacity"],
    "floor": ["floor"],
    "penalties": ["penalty"],
    "latency": ["objective"],
    "load": ["cost_per_load"],
    "traffic": ["speed", "durations"],
    "windows": ["window"],
    "longest": ["objective"],
    "mix": ["window"],
    "reloads": ["capacity", "release"],
    "pickups": ["pickup"],
    "shipments": ["shipments"],
    "prizes": ["prize"],
    "limits": ["max_distance", "max_stops", "skills", "always_drives"],
    "breaks": ["breaks"],
    "hours": ["windows", "late_penalty"],
    "week": ["patterns"],
    "workday": ["pickup", "breaks", "windows"],
}


def without(keys, value):
    if isinstance(value, dict):
        return {key: without(keys, inner) for key, inner in value.items() if key not in keys}
    return [without(keys, inner) for inner in value] if isinstance(value, list) else value


@pytest.mark.parametrize("name", variant.VARIANTS)
def test_a_variants_rules_bind(name):
    """The best plan without them is, as a rule, not the best plan with them."""
    binding = 0
    for seed in range(5):
        document = variant.generate(name, 9, seed)
        instance = read(document)
        careless = check(instance, solve(read(without(RULES[name], document)), "exact"))
        binding += not careless.feasible or careless.cost > solve(instance, "exact").cost * (1 + 1e-9)
    assert binding >= 3
