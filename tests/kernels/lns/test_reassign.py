from math import inf

import pytest

from tests.searches import is_whole, random_search, value
from twovrp_cli import read
from twovrp_cli.kernels.building import build_problem
from twovrp_cli.kernels.jit import for_python
from twovrp_cli.kernels.lns.fleet import list_spares
from twovrp_cli.kernels.lns.proposals import whole_route
from twovrp_cli.kernels.lns.reassign import reassignment_rise, upgrade_rise
from twovrp_cli.kernels.lns.splice import settle, trade
from twovrp_cli.solvers.search.beginning import begin
from twovrp_cli.solvers.search.setup import prepare


def test_a_reassignment_changes_cost_and_penalties_as_predicted_or_is_refused():
    compared = 0
    for seed in range(300):
        search, rng = random_search(seed, customers=7, vehicles=4)
        one, other = rng.sample(range(4), 2)
        before, predicted = value(search), reassignment_rise(search, one, other, inf)
        assert reassignment_rise(search, one, other, predicted + 1e-3) == predicted, "its bound hides no gain"
        stops = search.routes["count"].sum()
        trade(search, whole_route(search, one), whole_route(search, other))
        assert predicted == inf or not search.step.absent, seed
        if predicted < inf and is_whole(search, stops):
            assert predicted == pytest.approx(value(search) - before, abs=1e-6), seed
            compared += 1
    assert 150 < compared < 295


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
    settle(search, 0)
    list_spares(search)
    assert upgrade_rise(search, 0, 1) == pytest.approx((150 + 2 * 20) - (100 + 20))
