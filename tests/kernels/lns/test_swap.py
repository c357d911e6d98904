from math import inf

import pytest

from tests.random_instances import random_instance
from tests.searches import random_search, routes_of, value
from twovrp_cli import read, solve
from twovrp_cli.kernels.lns.proposals import Stretch, cargo_rise
from twovrp_cli.kernels.lns.routes import begin_change
from twovrp_cli.kernels.lns.splice import trade
from twovrp_cli.kernels.lns.swap import relieve_overloads, swap_rise
from twovrp_cli.solvers.search import setup
from twovrp_cli.solvers.search.tuning import choose_parameters


def test_a_swap_or_a_move_changes_cost_and_penalties_as_predicted():
    compared = 0
    for seed in range(400):
        search, rng = random_search(seed)
        used = [stops for stops in routes_of(search) if stops]
        if len(used) < 2:
            continue
        visit, other = (rng.choice(stops) >> 1 for stops in rng.sample(used, 2))
        returned = rng.randrange(2)
        own, partner = (
            Stretch(search.vehicle_of[v], search.position_of[v], search.position_of[v] + length, False)
            for v, length in ((visit, 1), (other, returned))
        )
        before = value(search)
        predicted = swap_rise(
            search, own, partner, cargo_rise(search, own, partner) + cargo_rise(search, partner, own), inf
        )
        trade(search, own, partner)
        if not search.step.absent:
            assert predicted == pytest.approx(value(search) - before, abs=1e-6), seed
            compared += 1
    assert compared > 160


def test_relief_never_makes_a_plan_worse_and_often_better():
    relieved = 0
    for seed in range(1, 160, 2):
        search, _ = random_search(seed, vehicles=4, among=("capacity", "dimensions", "asymmetric", "balance"))
        search.start.scale = inf  # so that no step is hopeless
        before = value(search)
        for vehicle in range(4):
            begin_change(search, vehicle)
        relieve_overloads(search)
        assert value(search) <= before + 1e-6, seed
        relieved += value(search) < before - 1e-6
    assert relieved > 20


@pytest.mark.parametrize("seed", range(8))
def test_swaps_keep_every_other_rule(seed, monkeypatch):
    """`solve` has the evaluator check its plan."""
    instance = read(random_instance(seed, 12, 4, ["capacity", "ties", "visits", "two_ends", "penalties"]))
    swapping = solve(instance, "lns", iterations=20_000)
    monkeypatch.setattr(
        setup, "choose_parameters", lambda problem: choose_parameters(problem)._replace(swap_partners=0)
    )
    assert swapping.cost == pytest.approx(solve(instance, "lns", iterations=20_000).cost)
