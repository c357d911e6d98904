"""Searches in mid-flight, whose routines the tests call as plain Python, and their value worked out afresh."""

import random
from math import inf

import numpy as np

from tests.random_instances import FEATURES, random_mix
from twovrp_cli import read
from twovrp_cli.kernels.jit import for_python
from twovrp_cli.kernels.lns.state import BALANCE, LOAD, ROUTE_RULES
from twovrp_cli.kernels.lns.summaries import check_all_routes
from twovrp_cli.kernels.problem import build_problem
from twovrp_cli.kernels.segments.cost import route_cost, route_excess
from twovrp_cli.kernels.segments.segment import at_start
from twovrp_cli.kernels.segments.walk import extend, finish
from twovrp_cli.solvers.search.beginning import begin
from twovrp_cli.solvers.search.setup import prepare

# No move predicts the packer's answer, or which route will be the longest.
PREDICTED = [feature for feature in (*FEATURES, "max_distance") if feature not in ("floor", "longest")]


def random_search(seed, customers=9, vehicles=3, among=PREDICTED):
    """A random plan, which may break any rule, under random prices. Every other seed has few features."""
    problem = build_problem(read(random_mix(seed, customers, vehicles, among, share=0.4 if seed % 2 else 0.12)))
    rng, setup = random.Random(seed), prepare(problem)
    search = setup.new_search()
    begin(setup, search, seed, 1, _random_routes(problem, rng))
    search.rules["price"] = [rng.uniform(0.5, 20) for _ in search.rules]
    search = for_python(search)
    check_all_routes(search)
    return search, rng


def _random_routes(problem, rng):
    routes = [[] for _ in problem.vehicles]
    for begin_, end in problem.requests.tolist():
        able = [v for v, kind in enumerate(problem.vehicles["kind"]) if ways(problem, kind, begin_)]
        # The first vehicles get more, so that some routes are long and some are empty.
        able.sort(key=lambda vehicle: rng.random() * (1 + vehicle) ** 2)
        for visit, vehicle in zip(range(begin_, end), able, strict=False):
            stop = rng.choice(ways(problem, problem.vehicles["kind"][vehicle], visit))
            routes[vehicle].insert(rng.randint(0, len(routes[vehicle])), stop)
    return routes


def ways(problem, kind, visit):
    stops = range(2 * visit, 2 * visit + 1 + problem.visits["two_way"][visit])
    return [stop for stop in stops if problem.inside[kind, stop] < inf]


def routes_of(search):
    return [stops[:count].tolist() for stops, count in zip(search.stops, search.routes["count"], strict=True)]


def walked(problem, vehicle, stops):
    van = problem.vehicles[vehicle]
    prefix = at_start(van)
    for stop in stops:
        prefix = extend(problem, van, prefix, stop)
    return finish(problem, van, prefix)


def value(search, weight=1.0):
    """The plan's cost and `weight` times its penalties, from nothing but its stops."""
    problem, prices, cost, penalties = search.problem, search.rules["price"], 0.0, 0.0
    for vehicle, stops in enumerate(routes_of(search)):
        van, route = problem.vehicles[vehicle], walked(problem, vehicle, stops)
        cost += route_cost(problem, van, route)
        penalties += prices[:ROUTE_RULES] @ route_excess(van, route)
        load = problem.demand[np.array(stops, int) >> 1].sum(axis=0)
        penalties += prices[LOAD:] @ np.maximum(load - problem.capacity[vehicle], 0)
        allowed = range(search.start.fewest, search.start.fewest + problem.balance + 1)
        penalties += prices[BALANCE] * min(abs(len(stops) - count) for count in allowed)
    return cost + weight * penalties
