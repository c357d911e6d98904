"""The kernels' price of a route, with its best breaks and beginning, against the evaluator's for every placing."""

import random
from math import inf

import numpy as np
import pytest

from tests.naive import with_breaks
from tests.random_instances import random_day
from twovrp_cli import read
from twovrp_cli.kernels.problem import build_problem
from twovrp_cli.kernels.workday.route import new_scratch, price_day
from twovrp_cli.model.evaluator import Pricer
from twovrp_cli.model.plan import Reload, Visit
from twovrp_cli.solvers.translation import to_plan, to_routes


def random_route(instance, rng):
    requests, van, route = instance.requests(), instance.vehicles[0], []
    for request in rng.sample(requests, rng.randint(1, len(requests))):
        positions = sorted(rng.sample(range(len(route) + len(request.customers)), len(request.customers)))
        for position, customer in zip(positions, request.customers, strict=True):
            route.insert(position, Visit(customer, instance.customers[customer].inside(0, False) == inf))
    if van.reload and len(route) > 1:
        route.insert(rng.randint(1, len(route) - 1), Reload(rng.choice(van.reload.at)))
    return tuple(route)


def test_a_route_costs_what_its_best_placing_of_breaks_does():
    feasible = 0
    for seed in range(1200):
        instance = read(random_day(seed, 5, 1))
        problem, pricer, route = build_problem(instance), Pricer(instance), random_route(instance, random.Random(seed))
        priced = (pricer(0, entries) for entries in with_breaks(route, len(instance.vehicles[0].breaks)))
        unseen = {"floor", "skills", *["capacity"] * (not problem.day.has_cargo)}
        costs = [found.cost for found, broken in priced if {violation.rule for violation in broken} <= unseen]
        if (
            not problem.workday
            or problem.has_floors
            or not all(c.suits(instance.vehicles[0]) for c in instance.customers)
        ):
            continue
        (stops,) = to_routes(problem, (route,))
        cost = price_day(problem, new_scratch(problem, len(stops)), 0, np.array(stops, np.uint32))
        assert cost == pytest.approx(min(costs, default=inf), abs=1e-6), seed
        if costs:
            feasible += 1
            assert pricer(0, to_plan(problem, [stops])[0])[0].cost == pytest.approx(cost, abs=1e-6), seed
    assert feasible > 300
