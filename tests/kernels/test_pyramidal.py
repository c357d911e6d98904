from math import inf

import numpy as np
import pytest

from tests import naive
from tests.random_instances import random_instance
from twovrp_cli import read
from twovrp_cli.kernels.building import build_problem
from twovrp_cli.kernels.pyramidal import new_pyramid, try_shifts
from twovrp_cli.model.evaluator import Pricer
from twovrp_cli.solvers.paper.belperm import belperm
from twovrp_cli.solvers.pricing import RoutePricer
from twovrp_cli.solvers.settings import Settings
from twovrp_cli.solvers.tracker import Tracker


def cost(problem, stops):
    return RoutePricer(problem)(0, stops)


def best_of_shift(problem, route, shift):
    nodes = [*route, None]
    tours = naive.pyramidal_tours(nodes[shift:] + nodes[:shift])
    return min(cost(problem, tour[tour.index(None) + 1 :] + tour[: tour.index(None)]) for tour in tours)


@pytest.mark.parametrize("seed", range(40))
def test_the_recursion_finds_the_best_pyramidal_tour(seed):
    size = 1 + seed % 8
    features = ("asymmetric", "depots", "open", "missing_roads")[: 1 + seed % 5]
    problem = build_problem(read(random_instance(seed, size, 1, features)))
    route = list(range(0, 2 * size, 2))
    for shift in range(size + 1):
        stops = np.array(route, np.uint32)
        try_shifts(problem, new_pyramid(size), 0, stops, shift, shift + 1)
        assert sorted(stops) == route
        assert cost(problem, stops) == pytest.approx(best_of_shift(problem, route, shift))


@pytest.mark.parametrize("seed", range(5))
def test_belperm_ends_where_no_shift_has_a_better_tour(seed):
    problem = build_problem(read(random_instance(seed, 9, 1, ("asymmetric",))))
    route = belperm(Tracker(problem, Settings()), new_pyramid(9), 0, list(range(0, 18, 2)))
    assert cost(problem, route) == pytest.approx(min(best_of_shift(problem, route, shift) for shift in range(10)))


@pytest.mark.parametrize("seed", range(10))
def test_belperm_keeps_a_shorter_tour_only_if_it_costs_less(seed):
    instance = read(random_instance(seed, 5, 1, ("load_cost", "latency")[: 1 + seed % 2]))
    problem, (optimum, visits) = build_problem(instance), naive.best_route(Pricer(instance), 0, range(5))
    route = belperm(Tracker(problem, Settings()), new_pyramid(5), 0, [2 * visit.customer for visit in visits])
    assert cost(problem, route) == pytest.approx(optimum) != inf
