from math import inf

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
