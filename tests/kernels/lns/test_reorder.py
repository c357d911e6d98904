from math import inf

import pytest

from tests.searches import random_search, routes_of, value
from twovrp_cli.kernels.lns.reorder import Reordering, make_reordering, reordering_rise


def test_a_reordering_changes_cost_and_penalties_as_predicted():
    for seed in range(500):
        search, rng = random_search(seed)
        weight, vehicle = search.parameters.penalty_weight, int(search.routes["count"].argmax())
        stops = routes_of(search)[vehicle]
        begin, middle, end = sorted(rng.sample(range(len(stops) + 1), 3))
        move = Reordering(vehicle, begin, middle, end, rng.randrange(4))
        before, predicted = value(search, weight), reordering_rise(search, move, inf)
        make_reordering(search, move)
        assert predicted == pytest.approx(value(search, weight) - before, abs=1e-6), seed
        early, late = (
            stops[begin:middle][:: -1 if move.turns & 1 else 1],
            stops[middle:end][:: -1 if move.turns & 2 else 1],
        )
        expected = stops[:begin] + late + early + stops[end:]
        assert [stop >> 1 for stop in routes_of(search)[vehicle]] == [stop >> 1 for stop in expected]
