from itertools import permutations
from math import inf

import numpy as np
import pytest

from tests.random_instances import random_instance
from twovrp_cli import read
from twovrp_cli.kernels.building import build_problem
from twovrp_cli.solvers.pricing import RoutePricer
from twovrp_cli.solvers.search.neighbours import find_neighbours
from twovrp_cli.solvers.search.savings import savings_routes


def naive_savings(problem):
    """Join the two routes that save most and fit one vehicle, until no two do."""
    distance, routes = problem.distance[0], [[visit] for visit in range(len(problem.visits))]
    while True:
        joins = [
            (distance[0, a[-1] + 1] + distance[0, b[0] + 1] - distance[a[-1] + 1, b[0] + 1], a + b)
            for one, other in permutations(routes, 2)
            if (problem.demand[one + other].sum(axis=0) <= problem.capacity[0]).all()
            for a in (one, one[::-1])
            for b in (other, other[::-1])
        ]
        if not joins:
            return routes
        joined = max(joins)[1]
        routes = [route for route in routes if route[0] not in joined] + [joined]


def either_way(routes):
    return sorted(min(route, route[::-1]) for route in routes)


@pytest.mark.parametrize("seed", range(10))
def test_savings_join_what_the_textbook_joins(seed):
    document = random_instance(seed, 14, 4, ["dimensions"])
    document["vehicles"] = [{"count": 14, "capacity": document["vehicles"][0]["capacity"]}]
    problem = build_problem(read(document))
    routes = savings_routes(problem, find_neighbours(problem, 13).visits, shape=1)
    assert either_way([stop >> 1 for stop in route] for route in routes) == either_way(naive_savings(problem))


@pytest.mark.parametrize("seed", range(5))
def test_savings_join_no_routes_that_would_be_late(seed):
    document = random_instance(seed, 14, 4, ["windows"])
    document["vehicles"] = [{"count": 14}]
    problem = build_problem(read(document))
    routes = savings_routes(problem, find_neighbours(problem, 13).visits, shape=1)
    joined = [np.array(route, np.uint32) for route in routes if len(route) > 1]
    assert joined
    assert all(RoutePricer(problem)(0, route) < inf for route in joined)
