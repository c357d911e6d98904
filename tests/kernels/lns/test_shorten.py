from itertools import combinations

import pytest

from tests.searches import price_of, random_search, routes_of, value
from twovrp_cli.kernels.lns import lin_kernighan
from twovrp_cli.kernels.lns.routes import begin_change
from twovrp_cli.kernels.lns.shorten import shorten

AMONG = ("depots", "open", "two_ends", "visits", "penalties")


def reversible_searches(count, among=AMONG):
    searches = (random_search(seed, customers=14, vehicles=2, among=among)[0] for seed in range(count))
    return [search for search in searches if search.problem.reversible]


def shorten_afresh(search, vehicle):
    """As if every road of the route were new."""
    begin_change(search, vehicle)
    search.saved_routes[vehicle].count = 0
    shorten(search, vehicle)


def test_chains_gain_what_they_say_and_keep_the_stops():
    gains = []
    for search in reversible_searches(120):
        before, visits, said = value(search), sorted(stop >> 1 for stop in routes_of(search)[0]), search.routes[0].cost
        shorten_afresh(search, 0)
        gains.append(said - search.routes[0].cost)
        stops = routes_of(search)[0]
        assert gains[-1] == pytest.approx(before - value(search), abs=1e-6)
        assert sorted(stop >> 1 for stop in stops) == visits
        assert [search.position_of[stop >> 1] for stop in stops] == list(range(len(stops)))
    assert min(gains) >= 0
    assert sum(gain > 0 for gain in gains) > 50


def test_chains_leave_no_reversal_that_would_gain(monkeypatch):
    monkeypatch.setattr(lin_kernighan, "LINKED_NEIGHBOURS", 64)
    for search in reversible_searches(30, among=("depots",)):
        cost = None
        while cost != search.routes[0].cost:
            cost = search.routes[0].cost
            shorten_afresh(search, 0)
        stops = routes_of(search)[0]
        for begin, end in combinations(range(len(stops) + 1), 2):
            assert price_of(search, 0, stops[:begin] + stops[begin:end][::-1] + stops[end:])[0] >= cost - 1e-6


def test_a_route_that_the_step_has_left_as_it_was_gets_no_chains():
    for search in reversible_searches(10):
        before = routes_of(search)
        begin_change(search, 0)
        shorten(search, 0)
        assert routes_of(search) == before
