from math import inf
from unittest.mock import patch

import pytest

from tests.searches import random_search, value
from twovrp_cli import read
from twovrp_cli.kernels.jit import for_python
from twovrp_cli.kernels.lns.fleet import list_spares
from twovrp_cli.kernels.lns.proposals import whole_route
from twovrp_cli.kernels.lns.reassign import reassignment_rise, upgrade_rise
from twovrp_cli.kernels.lns.splice import trade
from twovrp_cli.kernels.problem import build_problem
from twovrp_cli.solvers.search.beginning import begin
from twovrp_cli.solvers.search.setup import prepare


def test_a_reassignment_changes_cost_and_penalties_as_predicted_or_is_refused():
    compared = 0
    for seed in range(300):
        search, rng = random_search(seed, customers=7, vehicles=4)
        one, other = rng.sample(range(4), 2)
        before, predicted = value(search), reassignment_rise(search, one, other, inf)
        assert reassignment_rise(search, one, other, predicted + 1e-3) == predicted, "its bound hides no gain"
        trade(search, whole_route(search, one), whole_route(search, other))
        assert (predicted == inf) == (search.step.absent > 0), seed
        if predicted < inf:
            assert predicted == pytest.approx(value(search) - before, abs=1e-6), seed
            compared += 1
    assert 200 < compared < 295


def test_where_only_depots_and_capacities_differ_the_bound_is_the_whole_rise():
    among, compared = ("asymmetric", "depots", "open", "capacity", "visits", "balance"), 0
    for seed in range(1, 200, 2):
        search, rng = random_search(seed, customers=7, vehicles=4, among=among)
        one, other = rng.sample(range(4), 2)
        assert search.parameters.drives_alike
        rise = reassignment_rise(search, one, other, inf)
        with patch("twovrp_cli.kernels.lns.reassign.trade_rise", side_effect=AssertionError("a route was walked")):
            bound = reassignment_rise(search, one, other, rise - 1e-3)
        assert bound == pytest.approx(rise, abs=1e-6), seed
        compared += abs(rise) > 1e-3
    assert compared > 30


def test_an_upgrade_costs_the_difference_to_the_cheapest_spare_vehicle_with_room():
    fleet = [(10, 100, 1), (12, 130, 1), (20, 150, 2), (30, 900, 1)]
    document = {
        "locations": [{"id": i, "x": 10 * i, "y": 0} for i in range(3)],
        "customers": [{"id": 1, "demand": 8}, {"id": 2, "demand": 7}],
        "vehicles": [{"capacity": size, "fixed_cost": fixed, "cost_per_distance": rate} for size, fixed, rate in fleet],
    }
    setup = prepare(build_problem(read(document)))
    search = setup.new_search()
    begin(setup, search, 0, 0, [[0], [], [], []])
    search = for_python(search)
    list_spares(search)
    assert upgrade_rise(search, 0, 1) == pytest.approx((150 + 2 * 20) - (100 + 20))
