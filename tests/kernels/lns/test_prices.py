"""The penalties of a plan and of a step, and how their prices adapt."""

import numpy as np
import pytest

from tests.searches import PRICED, random_search, routes_of, value
from twovrp_cli.kernels.lns.perturb import perturb
from twovrp_cli.kernels.lns.prices import (
    LAST_CAP,
    LOWEST_PRICE,
    PRICE_PERIOD,
    adapt_prices,
    evaluate_plan,
    step_rise,
)
from twovrp_cli.kernels.lns.recreate import add_reloads, recreate_next
from twovrp_cli.kernels.lns.routes import undo
from twovrp_cli.kernels.lns.state import BALANCE, LOAD, ROUTE_RULES
from twovrp_cli.kernels.lns.summaries import check_route
from twovrp_cli.kernels.segments.cost import TIME_WARP


def test_a_plan_pays_the_price_of_each_rule_for_its_excess():
    broken = set()
    for seed in range(200):
        search = random_search(seed)[0]
        total = evaluate_plan(search)
        assert total + search.rules["price"] @ search.rules["excess"] == pytest.approx(value(search)), seed
        assert (search.start.excess > 0) == search.rules["excess"].any()
        broken.update(np.flatnonzero(search.rules["excess"]))
    assert broken == {*range(ROUTE_RULES), BALANCE, LOAD, LOAD + 1}


@np.errstate(all="ignore")
def test_a_whole_step_knows_its_rise_and_can_be_undone():
    for seed in range(200):
        search = random_search(seed, among=PRICED)[0]
        if search.is_taken.any():
            continue
        routes, before, loads = routes_of(search), value(search), search.load.copy()
        placed = search.vehicle_of[: len(search.problem.visits)].tolist()
        perturb(search)
        while search.step.absent:
            recreate_next(search)
        add_reloads(search)
        hoped, before = sum(step_rise(search)), before - search.step.lost
        for vehicle in search.changed[: search.step.changed]:
            check_route(search, vehicle)
        assert sum(step_rise(search)) == pytest.approx(value(search) - before, abs=1e-6), seed
        if not search.problem.roads_missing:
            assert hoped == pytest.approx(value(search) - before, abs=1e-6), seed
        undo(search, True)
        assert routes_of(search) == routes and np.array_equal(search.load, loads)
        assert search.vehicle_of[: len(placed)].tolist() == placed, seed


def price_after_a_period(kept, price=1.0, best_excess=0.0, closing=False):
    """If the capacity is kept in this share of its steps. A price of 1 is the scale for a typical excess."""
    search = random_search(0)[0]
    start, rule, period = search.start, search.rules[LOAD], PRICE_PERIOD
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
    highest = random_search(0)[0].parameters.highest_price
    assert price_after_a_period(1, LOWEST_PRICE) == LOWEST_PRICE
    assert price_after_a_period(0, highest) == highest
    assert price_after_a_period(0, highest, best_excess=1) == 1


def test_a_lax_price_follows_a_cap_that_rises_until_the_start_closes():
    search = random_search(0)[0]
    search = search._replace(parameters=search.parameters._replace(lax=True, closing=0.5))
    start, rule, prices = search.start, search.rules[TIME_WARP], []
    start.scale, start.first_cap, start.length, start.best_excess = rule.unit, 1, 8 * PRICE_PERIOD, 1
    for start.steps in range(1, 5 * PRICE_PERIOD + 1):
        rule.excess = 1
        adapt_prices(search)
        prices.append(rule.price)
    capped = [LAST_CAP ** (period / 4) for period in (1, 2, 3)]
    assert prices[PRICE_PERIOD - 1 :: PRICE_PERIOD] == pytest.approx([*capped, 4 * capped[-1], 16 * capped[-1]])
