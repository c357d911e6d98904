from pathlib import Path

import numpy as np
import pytest

from tests import naive
from tests.random_instances import two_period
from twovrp_cli import InputError, read, solve
from twovrp_cli.generators import GENERATORS
from twovrp_cli.kernels.building import build_problem
from twovrp_cli.solvers.paper.ks import solve_if_kalmanson
from twovrp_cli.solvers.settings import Settings
from twovrp_cli.solvers.tracker import Tracker

INSTANCES = Path(__file__).parents[3] / "instances"


def recognised(document):
    tracker = Tracker(build_problem(read(document)), Settings())
    solved = solve_if_kalmanson(tracker)
    assert (tracker.proven, tracker.method) == ((True, "ks") if solved else (False, "auto"))
    return solved


@pytest.mark.parametrize("method", ["ks", "ksh"])
@pytest.mark.parametrize("path", sorted(INSTANCES.glob("kalmanson/*.json")), ids=lambda path: path.stem)
def test_permuted_kalmanson_instances_are_proven(path, method):
    instance = read(path)
    result = solve(instance, method=method)
    assert (result.status, result.cost) == ("optimal", instance.reference.cost)


@pytest.mark.parametrize("seed", range(30))
def test_the_proof_agrees_with_held_karp_under_any_balance(seed):
    nodes = 3 + seed % 9
    document = GENERATORS["kalmanson"](nodes, 1 + seed * 7 % nodes, seed) | {"balance": (0, 1, 1, 3, 99)[seed % 5]}
    by_ks, by_exact = (solve(read(document), method=method) for method in ("ks", "exact"))
    assert (by_ks.status, by_ks.cost) == (by_exact.status, pytest.approx(by_exact.cost))


def test_real_valued_matrices_are_recognised():
    assert recognised(GENERATORS["kalmanson"](300, 90, 0))
    circle = two_period(0, 60, 20)
    for location, angle in zip(circle["locations"], np.random.default_rng(0).uniform(0, 6.28, 60), strict=True):
        location |= {"x": np.cos(angle), "y": np.sin(angle)}
    assert recognised(circle)


def test_other_matrices_are_not():
    assert not recognised(two_period(0, 50, 10))
    nearly = GENERATORS["kalmanson"](30, 10, 0, permute=False)
    nearly["matrix"][4][20] = nearly["matrix"][20][4] = nearly["matrix"][4][20] - 2
    assert not recognised(nearly)
    assert solve(read(nearly), method="ks").status == "feasible"


@pytest.mark.parametrize("seed", range(20))
def test_ks_is_never_below_the_optimum_and_calls_nothing_else_optimal(seed):
    instance = read(two_period(seed, 6, 1 + seed % 4))
    result, optimum = solve(instance, method="ks"), naive.exhaustive(instance)
    assert result.cost >= optimum - 1e-9
    assert result.status == "feasible" or result.cost == pytest.approx(optimum)


def test_ksh_starts_once_from_each_customer_and_improves_on_ks():
    instance = read(INSTANCES / "period" / "period-48-8-101.json")
    ks, ksh = solve(instance, method="ks"), solve(instance, method="ksh", window=(3, 1))
    assert (ks.iterations, ksh.iterations) == (47, 47)
    assert ksh.cost < ks.cost
    assert solve(instance, method="ksh", iterations=4).iterations == 4


@pytest.mark.parametrize("method", ["ks", "ksh"])
@pytest.mark.parametrize(
    ("change", "need"),
    [
        ({"vehicles": [{}]}, "two identical vehicles"),
        ({"vehicles": [{}, {"cost_per_distance": 2}]}, "identical"),
        ({"vehicles": [{"id": "day", "count": 2, "end": None}]}, "end where they start"),
        ({"vehicles": [{"id": "day", "count": 2, "fixed_cost": 1}]}, "distance alone"),
        ({"objective": "longest"}, "distance alone"),
        ({"customers": [{"id": "street", "left": 2, "right": 3}]}, "single locations"),
        ({"matrix": [[0, 1, 2], [1, 0, 3], [2, 4, 0]]}, "symmetric"),
        ({"matrix": [[0, 1, 2], [1, 0, None], [2, None, 0]]}, "a road"),
        (
            {
                "vehicles": [{"id": "day", "count": 2, "capacity": 3}],
                "customers": [{"id": 2, "demand": 2}, {"id": 3, "demand": 2}],
            },
            "capacity",
        ),
    ],
)
def test_it_says_what_it_needs(method, change, need):
    document = {"matrix": [[0, 1, 2], [1, 0, 3], [2, 3, 0]]} | change
    assert not recognised(document)
    with pytest.raises(InputError, match=need):
        solve(read(document), method=method)
