from math import inf

import pytest

from tests.searches import is_whole, random_search, value
from twovrp_cli.kernels.lns.exchange import exchange_rise
from twovrp_cli.kernels.lns.misfits import misfits
from twovrp_cli.kernels.lns.proposals import Stretch
from twovrp_cli.kernels.lns.splice import trade


def test_an_exchange_changes_cost_and_penalties_as_predicted_or_sets_its_misfits_aside():
    compared = 0
    for seed in range(500):
        search, rng = random_search(seed)
        first, second = (
            Stretch(vehicle, *sorted(rng.choices(range(search.routes[vehicle].count + 1), k=2)), rng.random() < 0.5)
            for vehicle in rng.sample(range(3), 2)
        )
        weight, set_aside = (
            search.parameters.penalty_weight,
            misfits(search, first, second) + misfits(search, second, first),
        )
        before, predicted = value(search, weight), exchange_rise(search, first, second, inf)
        stops, visits = search.routes["count"].sum(), search.routes["visits"].sum()
        trade(search, first, second)
        if not (search.problem.has_shipments or search.problem.has_weeks):
            assert visits - search.routes["visits"].sum() == set_aside, seed
        assert set_aside or not search.step.absent, seed
        if is_whole(search, stops) and not set_aside:
            assert predicted == pytest.approx(value(search, weight) - before, abs=1e-6), seed
            compared += 1
    assert 250 < compared < 480
