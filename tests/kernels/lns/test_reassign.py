from math import inf
from unittest.mock import patch

import pytest

from tests.searches import random_search, value
from twovrp_cli.kernels.lns.proposals import whole_route
from twovrp_cli.kernels.lns.reassign import reassignment_rise
from twovrp_cli.kernels.lns.splice import trade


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
