"""The penalties of a plan and of a step, and how their prices adapt."""

import numpy as np
import pytest

from tests.searches import random_search, routes_of, value
from twovrp_cli.kernels.lns.perturb import perturb
from twovrp_cli.kernels.lns.prices import adapt_prices, evaluate_plan, step_rise
from twovrp_cli.kernels.lns.recreate import recreate_next
from twovrp_cli.kernels.lns.routes import undo
from twovrp_cli.kernels.lns.state import BALANCE, LOAD
from twovrp_cli.kernels.lns.summaries import check_route
from twovrp_cli.kernels.segments.cost import OVERTIME


def test_a_plan_pays_the_price_of_each_rule_for_its_excess():
    broken = set()
    for seed in range(200):
        search = random_search(seed)[0]
        total = evaluate_plan(search)
        assert total + search.rules["price"] @ search.rules["excess"] == pytest.approx(value(search)), seed
        assert (search.start.excess > 0) == search.rules["excess"].any()
        broken.update(np.flatnonzero(search.rules["excess"]))
    assert broken == {*range(OVERTIME), BALANCE, LOAD, LOAD + 1}


@np.errstate(all="ignore")
def test_a_whole_step_knows_its_rise_and_can_be_undone():
    for seed in range(200):
        search = random_search(seed)[0]
        routes, before, loads = routes_of(search), value(search), search.load.copy()
        perturb(search)
        while search.step.absent:
            recreate_next(search)
        hoped = sum(step_rise(search))
        for vehicle in search.changed[: search.step.changed]:
            check_route(search, vehicle)
        assert sum(step_rise(search)) == pytest.approx(value(search) - before, abs=1e-6), seed
        if not search.problem.roads_missing:
            assert hoped == pytest.approx(value(search) - before, abs=1e-6), seed
        undo(search, True)
        assert routes_of(search) == routes and np.array_equal(search.load, loads)


def price_after_a_period(kept, price=1.0, best_excess=0.0, closing=False):
    """If the capacity is kept in this share of its steps. A price of 1 is the scale for a typical excess."""
    search = random_search(0)[0]
    start, rule, period = search.start, search.rules[LOAD], search.parameters.price_period
    start.scale, start.best_excess, start.closing, rule.price = rule.unit, best_excess, closing, price
    for start.steps in range(1, period + 1):
        rule.excess = start.steps > kept * period
        adapt_prices(search)
    return rule.price


def test_a_price_rises_while_its_rule_is_seldom_kept_and_falls_while_it_is_mostly_kept():
    share = random_search(0)[0].parameters.feasible_share
    prices = [price_after_a_period(kept) for kept in (0, share - 0.15, share + 0.15, 1)]
    assert prices[0] > prices[1] > 1 > prices[2] > prices[3] > 0
    assert price_after_a_period(1, closing=True) == 1


def test_until_a_plan_is_feasible_no_price_falls_and_that_of_a_rule_never_kept_doubles():
    assert [price_after_a_period(kept, best_excess=1) for kept in (0, 0.1, 1)] == [2, 1, 1]


def test_prices_stay_within_their_limits():
    limits = random_search(0)[0].parameters
    assert price_after_a_period(1, limits.lowest_price) == limits.lowest_price
    assert price_after_a_period(0, limits.highest_price) == limits.highest_price
    assert price_after_a_period(0, limits.highest_price, best_excess=1) == 1
