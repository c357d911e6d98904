"""The price of a route in the paper's methods against the evaluator."""

import random
from math import inf

import numpy as np
import pytest

from tests.random_instances import FEATURES, random_mix
from twovrp_cli import read
from twovrp_cli.kernels.building import build_problem
from twovrp_cli.kernels.prefixes import route_cost
from twovrp_cli.model.evaluator import evaluate
from twovrp_cli.model.plan import Visit

ROUTE_RULES = ("road", "window", "shift", "vehicles", "direction")
WITHOUT_FLOORS = [feature for feature in FEATURES if "floor" not in feature]


def naive_price(instance, problem, stops):
    """The first vehicle's cost, or infinity if it breaks a rule of roads or clocks."""
    visits = tuple(Visit(int(problem.visits["customer"][stop >> 1]), bool(stop & 1)) for stop in stops)
    checked = evaluate(instance, (visits, ()))
    return inf if any(rule.startswith(ROUTE_RULES) for rule in checked.violations) else checked.cost


def random_route(seed):
    instance = read(random_mix(seed, customers=6, among=WITHOUT_FLOORS))
    problem, rng = build_problem(instance), random.Random(seed)
    visits = rng.sample(sorted(set(problem.visits["first"].tolist())), rng.randint(1, 4))
    return instance, problem, [2 * visit + rng.randint(0, problem.visits["two_way"][visit]) for visit in visits]


def test_a_walk_costs_what_the_evaluator_says():
    prices = []
    for seed in range(300):
        instance, problem, stops = random_route(seed)
        prices.append(naive_price(instance, problem, stops))
        assert route_cost(problem, 0, np.array(stops, np.uint32)) == pytest.approx(prices[-1]), seed
    assert 30 < prices.count(inf) < 270
