from math import inf

import pytest

from tests.random_instances import random_instance
from tests.searches import is_whole, random_search, routes_of, value
from twovrp_cli import read, solve
from twovrp_cli.kernels.lns.proposals import Stretch, sums_rise
from twovrp_cli.kernels.lns.routes import begin_change
from twovrp_cli.kernels.lns.splice import trade
from twovrp_cli.kernels.lns.swap import relieve_overloads, swap_rise
from twovrp_cli.kernels.problem import visits_in
from twovrp_cli.solvers.search import setup
from twovrp_cli.solvers.search.tuning import choose_parameters


def test_a_swap_or_a_move_changes_cost_and_penalties_as_predicted():
    compared = 0
    for seed in range(400):
        search, rng = random_search(seed)
        used = [visits for stops in routes_of(search) if (visits := visits_in(search.problem, [stops]).tolist())]
        if len(used) < 2:
            continue
        visit, other = (rng.choice(visits) for visits in rng.sample(used, 2))
        returned = rng.randrange(2)
        own, partner = (
            Stretch(search.vehicle_of[v], search.position_of[v], search.position_of[v] + length, False)
            for v, length in ((visit, 1), (other, returned))
        )
        before, stops = value(search), search.routes["count"].sum()
        predicted = swap_rise(
            search, own, partner, sums_rise(search, own, partner) + sums_rise(search, partner, own), inf
        )
        trade(search, own, partner)
        if is_whole(search, stops) and not (search.problem.has_weeks and search.problem.days):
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
