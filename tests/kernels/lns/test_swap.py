from math import inf

import pytest

from tests.random_instances import random_instance
from tests.searches import random_search, routes_of, value
from twovrp_cli import read, solve
from twovrp_cli.kernels.lns import parameters
from twovrp_cli.kernels.lns.splice import trade
from twovrp_cli.kernels.lns.swap import alone, swap_rise


def test_a_swap_changes_cost_and_penalties_as_predicted():
    compared = 0
    for seed in range(300):
        search, rng = random_search(seed)
        used = [stops for stops in routes_of(search) if stops]
        if len(used) < 2:
            continue
        visit, other = (rng.choice(stops) >> 1 for stops in rng.sample(used, 2))
        before, predicted = value(search), swap_rise(search, visit, other, inf)
        trade(search, alone(search, visit), alone(search, other))
        if not search.step.absent:
            assert predicted == pytest.approx(value(search) - before, abs=1e-6), seed
            compared += 1
    assert compared > 120


@pytest.mark.parametrize("seed", range(8))
def test_swaps_keep_every_other_rule(seed, monkeypatch):
    """`solve` has the evaluator check its plan."""
    monkeypatch.setattr(parameters, "FULL", 0)
    instance = read(random_instance(seed, 12, 4, ["capacity", "ties", "visits", "two_ends", "penalties"]))
    swapping = solve(instance, "lns", iterations=20_000)
    monkeypatch.setattr(parameters, "FULL", inf)
    assert swapping.cost == pytest.approx(solve(instance, "lns", iterations=20_000).cost)
