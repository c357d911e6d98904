"""Partition crossover, and the search on long routes that uses it."""

import random
from collections import Counter
from itertools import chain

import pytest

from tests.families import FAMILIES
from tests.random_instances import random_mix
from twovrp_cli import check, read, solve
from twovrp_cli.kernels.building import build_problem
from twovrp_cli.solvers.dispatch import run
from twovrp_cli.solvers.pricing import price_plan
from twovrp_cli.solvers.search import crossing, tuning
from twovrp_cli.solvers.search.cycles import children
from twovrp_cli.solvers.search.neighbours import find_neighbours, spread_out
from twovrp_cli.solvers.settings import Settings

REVERSIBLE = ("capacity", "balance", "longest", "prizes", "floor", "depots", "two_ends", "visits", "ties", "days")


def problem_of(points, vehicles=1):
    locations = [{"id": k, "x": x, "y": y} for k, (x, y) in enumerate(points)]
    return build_problem(read({"locations": locations, "vehicles": [{"count": vehicles}]}))


def first_child(problem, own, lent):
    routes = next(children(problem, [[2 * v for v in own]], [[2 * v for v in lent]], random.Random(0)), [[]])
    return [stop >> 1 for stop in routes[0]]


PARABOLA = [(x, x * x / 10) for x in range(14)]  # on which the best tour is in order


@pytest.mark.parametrize("step", [1, -1])
def test_a_plan_takes_what_is_better_in_another_and_leaves_what_is_worse(step):
    own, lent = [0, 3, 2, 1, 4, 5, 6, 7, 8, 9, 10, 11, 12], [0, 1, 2, 3, 4, 5, 6, 10, 9, 8, 7, 11, 12]
    assert first_child(problem_of(PARABOLA), own, lent[::step]) == list(range(13))


def test_two_cycles_undo_a_double_bridge_that_neither_undoes_alone():
    bridged = [0, 1, 8, 9, 10, 5, 6, 7, 2, 3, 4, 11, 12]
    assert first_child(problem_of(PARABOLA), bridged, range(13)) == list(range(13))
    assert first_child(problem_of(PARABOLA), range(13), bridged) == []


@pytest.mark.parametrize("vehicles", [1, 2, 3])
def test_every_child_makes_the_same_stops_and_is_shorter(vehicles):
    found = 0
    for seed in range(60):
        rng = random.Random(seed)
        problem = problem_of([(rng.random(), rng.random()) for _ in range(21)], vehicles)
        plans, order = [], list(range(0, 40, 2))
        for _ in range(2):
            plans.append([order[20 * v // vehicles : 20 * (v + 1) // vehicles] for v in range(vehicles)])
            for begin, end in (sorted(rng.sample(range(21), 2)) for _ in range(4)):
                order[begin:end] = order[begin:end][::-1]
        for child in children(problem, *plans, rng):
            assert Counter(stop >> 1 for stop in chain(*child)) == Counter(range(20))
            assert price_plan(problem, child).cost < price_plan(problem, plans[0]).cost
            found += 1
    assert found > 30


def test_neighbours_reach_across_to_the_next_cluster():
    points = [(0, 50), *[(x, y) for x in range(4) for y in range(4)], (30, 0), (31, 0)]
    problem, corner = problem_of(points), points.index((3, 0)) - 1
    near = find_neighbours(problem, 64).visits
    spread = spread_out(problem, near, 6)
    assert 16 in spread[corner, :6] and 16 not in near[corner, :15]
    assert (spread[:, :3] == near[:, :3]).all() and list(map(sorted, spread)) == list(map(sorted, near))


def test_crossed_plans_keep_every_rule_on_any_number_of_threads(monkeypatch):
    gains, improved = [], crossing.Crossing._improved

    def watched(self, plan, lender):
        gains.append((better := improved(self, plan, lender)) is not plan)
        return better

    monkeypatch.setattr(crossing.Crossing, "_improved", watched)
    monkeypatch.setattr(tuning, "MEDIUM", 1)
    long_routes = tuning._for_long_routes
    monkeypatch.setattr(tuning, "_for_long_routes", lambda *given: long_routes(*given)._replace(start_steps=5))
    for seed in range(45):
        instance = read(random_mix(seed, 30, 1 + seed % 3, REVERSIBLE))
        one, three = (solve(instance, "lns", iterations=80, threads=threads) for threads in (1, 3))
        assert one.routes == three.routes, seed
        assert one.cost is None or check(instance, one).violations == []
    assert sum(gains) > 10


def test_checkpoints_see_what_crossing_has_found():
    result = run(read(FAMILIES["a long tour"](0)), Settings("lns", iterations=3000, checkpoints=(3000,)))
    assert result.checkpoints[0].best == pytest.approx(result.cost)
