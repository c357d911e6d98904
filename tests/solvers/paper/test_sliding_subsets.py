"""H(s,l) against a twin that lists the paper's subproblems and tries every arrangement of each."""

import random
from itertools import permutations, product
from math import inf

import pytest

from tests.random_instances import FEATURES, PAPER_FEATURES, random_instance, random_mix, two_period
from twovrp_cli import read
from twovrp_cli.kernels.building import build_problem
from twovrp_cli.kernels.subproblem import sliding_subsets, transfers
from twovrp_cli.solvers.paper.random_plans import RandomPlans
from twovrp_cli.solvers.paper.sliding_subsets import SlidingSearch
from twovrp_cli.solvers.pricing import RoutePricer
from twovrp_cli.solvers.settings import Settings
from twovrp_cli.solvers.tracker import Tracker


def searchers(document, subsets):
    tracker = Tracker(build_problem(read(document)), Settings())
    sliding = SlidingSearch(tracker, subsets)
    return sliding, RandomPlans(tracker)


def places(first, last, step):
    return [*range(first, last, step), last]


def disassemblies(routes, size, step):
    """The head and the items of each subproblem."""
    stops, cut = routes[0] + routes[1], len(routes[0])
    for first in places(0, min(cut - 1, len(stops) - 2 * size), step):
        between = first + size
        for second in places(max(between, cut - size + 1 if routes[1] else 0), len(stops) - size, step):
            middle = cut if between < cut < second else max(between, second - 1)
            singles = [[stop] for stop in stops[first:between] + stops[second : second + size]]
            stretches = [stops[between:middle], stops[middle:second], stops[second + size :]]
            yield stops[:first], singles + [stretch for stretch in stretches if stretch]


def best_order(problem, vehicle, head, items):
    """The cheapest route through the items that serves no customer twice."""
    customers = [problem.visits[stop >> 1].customer for stop in sum(items, head)]
    if len(set(customers)) < len(customers):
        return inf, []
    plain = [len(item) == 1 and not problem.visits[item[0] >> 1].two_way for item in items]
    ways = [[item, [stop ^ 1 for stop in item[::-1]]][: 2 - one] for item, one in zip(items, plain, strict=True)]
    routes = (sum(turned, head) for order in permutations(ways) for turned in product(*order))
    price = RoutePricer(problem)
    return min((price(vehicle, route), route) for route in routes)


def best_arrangement(plans, head, items):
    problem, best = plans.problem, inf
    for sides in product((0, 1), repeat=len(items)):
        shares = [[item for item, side in zip(items, sides, strict=True) if side == v] for v in (0, 1)]
        (first, one), (second, other) = best_order(problem, 0, head, shares[0]), best_order(problem, 1, [], shares[1])
        if first + second < inf and plans.is_feasible([one, other]):
            best = min(best, max(first, second) if problem.longest else first + second)
    return best


def assert_no_subproblem_holds_a_gain(documents, subsets):
    """For the first of these instances that gets a plan."""
    for document in documents:
        sliding, plans = searchers(document, subsets)
        routes, feasible = plans.draw(0)
        cost = sliding.improve(routes, 0) if feasible else inf
        if feasible and sliding.routes[0]:
            break
    best = min(best_arrangement(plans, *subproblem) for subproblem in disassemblies(sliding.routes, *subsets))
    assert best == pytest.approx(cost)


@pytest.mark.parametrize("seed", range(16))
def test_no_subproblem_of_the_result_holds_a_gain(seed):
    among = FEATURES if seed % 2 else PAPER_FEATURES
    documents = (random_mix(seed + 100 * attempt, 7, 2, among, 0.25) for attempt in range(20))
    assert_no_subproblem_holds_a_gain(documents, (1, 1 + seed % 3))


@pytest.mark.parametrize(("subsets", "seed"), [*product([(1, 1), (2, 1), (2, 2)], range(3))])
def test_nor_with_customers_that_are_visited_twice(subsets, seed):
    assert_no_subproblem_holds_a_gain([two_period(seed, 9, 4 + seed)], subsets)


@pytest.mark.parametrize("features", [("capacity", "asymmetric"), ("visits", "load_cost"), ("visits", "windows")])
def test_nor_with_subsets_of_two_stops_under_other_rules(features):
    assert_no_subproblem_holds_a_gain((random_instance(seed, 8, 2, features) for seed in range(20)), (2, 2))


@pytest.mark.parametrize("subsets", [(2, 1), (3, 2), (5, 2), (4, 7)])
def test_the_subproblems_are_the_papers_and_the_last_is_never_skipped(subsets):
    sliding, plans = searchers(two_period(0, 24, 5), subsets)
    sliding.improve(plans.draw(0)[0], 0)
    sliding.subproblem.load((0, 1), sliding.routes, 14)
    work, seen, request, outcome = sliding.subproblem.work, [], sliding_subsets.BEGIN, sliding_subsets.PAUSED
    while outcome == sliding_subsets.PAUSED:
        outcome = sliding_subsets.slide(sliding.problem, work, sliding.slider, request, 1)
        request = sliding_subsets.GO_ON
        items = work.stretches[work.items[: work.pair.items]]
        seen.append(sorted(work.sequence[item["begin"] : item["end"]].tolist() for item in items))
    assert seen == [sorted(items) for _, items in disassemblies(sliding.routes, *subsets)]
    assert max(map(len, seen)) == 2 * subsets[0] + 3


@pytest.mark.parametrize("seed", range(12))
def test_neither_the_memo_nor_the_bound_hides_a_gain(seed, monkeypatch):
    features = random.Random(seed).sample(sorted({*PAPER_FEATURES} - {"missing_roads", "open", "balance"}), 3)
    document = random_instance(seed, 24, 2, [*features, "visits"])
    document = two_period(seed, 30, 8 + seed % 2) if seed < 4 else document
    hasty, plans = searchers(document, (2, 1))
    monkeypatch.setattr(transfers, "MOST_LOCATIONS", 0)
    thorough = searchers(document, (2, 1))[0]
    routes, feasible = plans.draw(0)
    assert feasible
    most = (len(hasty.problem.visits) + hasty.problem.balance) // 2
    hasty.subproblem.load((0, 1), routes, most)
    request, outcome = sliding_subsets.BEGIN, sliding_subsets.PAUSED
    while outcome == sliding_subsets.PAUSED:
        # Both take one subproblem at a time from the same state; they may break ties differently.
        thorough.subproblem.load((0, 1), hasty.subproblem.routes(), most)
        sliding_subsets.slide(hasty.problem, thorough.subproblem.work, thorough.slider, sliding_subsets.BEGIN, 0)
        ours, theirs = thorough.slider.position, hasty.slider.position
        ours.first, ours.second = theirs.first, theirs.second
        thorough.slider.memo[:] = 0
        sliding_subsets.slide(hasty.problem, thorough.subproblem.work, thorough.slider, request, 1)
        outcome = sliding_subsets.slide(hasty.problem, hasty.subproblem.work, hasty.slider, request, 1)
        assert abs(hasty.subproblem.work.pair.total - thorough.subproblem.work.pair.total) < 1e-8
        request = sliding_subsets.GO_ON


def test_a_fleet_revisits_only_pairs_that_changed_and_one_unused_vehicle(monkeypatch):
    document = random_instance(0, 24, 4, ("capacity",))
    document["vehicles"] = [{"id": "van", "count": 200, "capacity": document["vehicles"][0]["capacity"]}]
    sliding, plans = searchers(document, (3, 1))
    loaded, load = [], sliding.subproblem.load
    monkeypatch.setattr(sliding.subproblem, "load", lambda *args: (loaded.append(repr(args[1])), load(*args)))
    sliding.improve(plans.draw(0)[0], 0)
    assert 6 <= len(loaded) < 100
    assert len(set(loaded)) == len(loaded)
