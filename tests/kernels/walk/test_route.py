"""The kernels' price of a route, with its best breaks and beginning, against the evaluator's for every placing."""

import random
from math import inf

import pytest

from tests.naive import with_breaks
from tests.random_instances import random_day, random_instance
from twovrp_cli import read
from twovrp_cli.kernels.building import build_problem
from twovrp_cli.model.evaluator import Pricer
from twovrp_cli.model.plan import Reload, Visit
from twovrp_cli.solvers.pricing import RoutePricer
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


def clocks(seed):
    """Every rule of the clock at once, which makes for many pieces."""
    rules = ["flexible_start", "breaks", "time_cost", "service", "max_duration", "speeds", "releases", "reload"]
    return random_instance(seed, 3, 1, [*rules[seed % 3 == 0 : 4 + seed % 5], "several_windows", "soft_windows"])


@pytest.mark.parametrize("make", [lambda seed: random_day(seed, 5, 1), clocks], ids=["any rules", "clocks"])
def test_a_route_costs_what_its_best_placing_of_breaks_does(make):
    feasible = 0
    for seed in range(1200):
        instance = read(make(seed))
        problem, pricer, route = build_problem(instance), Pricer(instance), random_route(instance, random.Random(seed))
        priced = (pricer(0, entries) for entries in with_breaks(route, len(instance.vehicles[0].breaks)))
        unseen = {"floor", "skills", *["capacity"] * (not problem.has_cargo)}
        costs = [found.cost for found, broken in priced if {violation.rule for violation in broken} <= unseen]
        if problem.has_floors or not all(c.suits(instance.vehicles[0]) for c in instance.customers):
            continue
        (stops,), _ = to_routes(problem, (route,))
        cost = RoutePricer(problem)(0, stops)
        assert cost == pytest.approx(min(costs, default=inf), abs=1e-6), seed
        if costs:
            feasible += 1
            assert pricer(0, to_plan(problem, [stops], {})[0])[0].cost == pytest.approx(cost, abs=1e-6), seed
    assert feasible > 300


def test_the_pieces_of_a_flexible_day_grow_with_its_breaks_and_not_with_its_stops():
    breaks = [{"window": [begins, begins + 60], "duration": 15} for begins in (100, 200, 300)]
    van = {"flexible_start": True, "cost_per_time": 1, "shift": [0, 2000], "breaks": breaks}
    locations = [{"id": k, "x": 7 * k, "y": 0} for k in range(61)]
    price = RoutePricer(build_problem(read({"locations": locations, "vehicles": [van]})))
    assert price(0, range(0, 120, 2)) == pytest.approx(4 * 420)
    assert price.schedule.state.effort < 61 * 150


@pytest.mark.parametrize("flexible", [False, True])
def test_a_dearer_way_is_taken_if_only_that_one_keeps_the_limit_on_duration(flexible):
    """The break fills the wait and makes the stop late by 5. After the stop it would cost nothing, but end at 65."""
    van = {"max_duration": 55, "breaks": [{"window": [0, 40], "duration": 20}], "flexible_start": flexible}
    customer = {"id": 2, "window": [30, 30], "late_penalty": 1}
    instance = read({"matrix": [[0, 15], [15, 0]], "vehicles": [van], "customers": [customer]})
    assert RoutePricer(build_problem(instance))(0, [0]) == pytest.approx(30 if flexible else 35)
