from math import inf

import pytest

from tests.searches import is_whole, random_search, routes_of, value
from twovrp_cli.kernels.lns.proposals import Stretch
from twovrp_cli.kernels.lns.reorder import double_bridge, reversal_rise
from twovrp_cli.kernels.lns.splice import reverse_in_place


def test_a_reversal_changes_cost_and_penalties_as_predicted():
    compared = 0
    for seed in range(500):
        search, rng = random_search(seed)
        weight, vehicle = search.parameters.penalty_weight, int(search.routes["count"].argmax())
        stops, count = routes_of(search)[vehicle], search.routes["count"].sum()
        begin, end = sorted(rng.sample(range(len(stops) + 1), 2))
        before, predicted = value(search, weight), reversal_rise(search, Stretch(vehicle, begin, end, True), inf)
        reverse_in_place(search, Stretch(vehicle, begin, end, True))
        if is_whole(search, count):
            assert predicted == pytest.approx(value(search, weight) - before, abs=1e-6), seed
            expected = stops[:begin] + stops[begin:end][::-1] + stops[end:]
            assert [stop >> 1 for stop in routes_of(search)[vehicle]] == [stop >> 1 for stop in expected]
            compared += 1
    assert compared > 400


@pytest.mark.filterwarnings("ignore:overflow")
def test_a_double_bridge_puts_three_stretches_in_the_opposite_order():
    changed = 0
    for seed in range(60):
        search, rng = random_search(seed, 14, 2, among=())
        vehicle = int(search.routes["count"].argmax())
        stops = routes_of(search)[vehicle]
        double_bridge(search, rng.choice(stops) >> 1)
        a, b, c, d = search.bridge.tolist()
        assert a <= b <= c <= d
        assert routes_of(search)[vehicle] == stops[:a] + stops[c:d] + stops[b:c] + stops[a:b] + stops[d:]
        assert search.routes["cost"].sum() == pytest.approx(value(search, 0))
        changed += a < b < c < d
    assert changed > 10
