"""The second stage of the default search."""

from itertools import chain

import numpy as np
import pytest

from twovrp_cli import check, read, solve
from twovrp_cli.kernels.building import build_problem
from twovrp_cli.solvers.dispatch import run
from twovrp_cli.solvers.pricing import price_plan
from twovrp_cli.solvers.search import refinement, setup
from twovrp_cli.solvers.search.population import Population
from twovrp_cli.solvers.search.regions import Plan, Value
from twovrp_cli.solvers.search.tuning import choose_parameters
from twovrp_cli.solvers.settings import Settings

FLEETS = {
    "alike": [{"count": 30, "capacity": 40}],
    "mixed": [{"id": "a", "count": 30, "capacity": 30}, {"id": "b", "count": 9, "capacity": 70, "fixed_cost": 90}],
    "shifts": [{"count": 30, "capacity": 40, "shift": [0, 330]}],
    "reloads": [{"count": 12, "capacity": 30, "reload": True, "max_stops": 14, "always_drives": True}],
}


def scattered(fleet="alike", count=120, **keys):
    rng = np.random.default_rng(count)
    return read(
        {
            "locations": [
                {"id": i, "x": x, "y": y} for i, (x, y) in enumerate(rng.uniform(0, 100, (count + 1, 2)).tolist())
            ],
            "customers": [{"id": i, "demand": 1 + i % 9, **keys} for i in range(1, count + 1)],
            "vehicles": FLEETS[fleet],
        }
    )


def rays(stops=5):
    """Eight routes that lead away from the depot, each in its own direction, and eight idle vehicles."""
    points = [0, *(distance * np.exp(2j * np.pi * ray / 8) for ray in range(8) for distance in range(10, 10 + stops))]
    locations = [{"id": i, "x": float(np.real(point)), "y": float(np.imag(point))} for i, point in enumerate(points)]
    problem = build_problem(read({"locations": locations, "vehicles": [{"count": 16}]}))
    routes = [[2 * (stops * ray + stop) for stop in range(stops)] for ray in range(8)] + [[]] * 8
    return Plan(problem, routes, Value(0, 100.0))


@pytest.mark.parametrize("seed", range(5))
def test_a_region_is_neighbouring_routes_and_some_idle_vehicles(seed):
    region = rays().draw(15, [], np.random.default_rng(seed))
    middle, *others = (vehicle for vehicle, stops in region.items() if stops)
    assert sorted(others) == sorted([(middle - 1) % 8, (middle + 1) % 8])
    assert [vehicle for vehicle, stops in region.items() if not stops] == list(range(8, 16))


def test_a_region_avoids_the_vehicles_that_others_have_taken():
    region = rays().draw(15, [0, 1, 2, 3, 4, 8, 9], np.random.default_rng(0))
    assert list(region)[3:9] == [10, 11, 12, 13, 14, 15] and sorted(list(region)[:3]) == [5, 6, 7]


def test_of_two_regions_that_change_one_route_only_the_first_counts():
    plan = rays(stops=1)
    region = {0: [0], 1: [2], 2: [4], 8: []}
    plan.replace(region, {0: [0, 2], 1: []}, gain=Value(0, 1))
    plan.replace(region, {1: [2, 4], 2: []}, gain=Value(0, 2))
    plan.replace(region, {2: [], 8: [4]}, gain=Value(0, 4))
    assert plan.value.cost == 95
    assert [plan.routes[vehicle] for vehicle in region] == [[0, 2], [], [], [4]]


def test_lent_routes_push_out_the_routes_that_they_overlap_most():
    plan = rays(stops=3)  # whose first routes are 0 2 4, 6 8 10 and 12 14 16
    region, grafted = plan.graft({5: [6, 4, 8, 12]})
    assert region == {0: [0, 2, 4], 1: [6, 8, 10], 2: [12, 14, 16], 8: [], 9: [], 10: []}
    assert grafted == {0: [0, 2], 1: [6, 4, 8, 12], 2: [14, 16], 8: [], 9: [], 10: []}


def test_a_plan_is_not_crossed_with_one_that_groups_its_stops_in_the_same_way():
    plan, lender = rays(), rays()
    lender.replace({0: plan.routes[0], 9: []}, {0: [], 9: plan.routes[0][::-1]}, gain=Value(0, 0))
    assert plan.cross(lender, 40, np.random.default_rng(0)) is None
    stops = [stop for route in plan.routes for stop in route]
    shifted = [[stops[(5 * ray + stop + 1) % 40] for stop in range(5)] for ray in range(8)] + [[]] * 8
    assert plan.cross(Plan(plan.problem, shifted, Value(0, 0)), 40, np.random.default_rng(0)) is not None


def population(costs):
    plan = rays(stops=1)
    return Population(setup.prepare(plan.problem), [(Value(0, cost), plan.routes) for cost in costs])


def test_a_population_dwindles_to_its_best_plan():
    plans, sizes = population([7, 5, 9, 5, 6]), []
    for progress in (0, 0.6, 0.9, 1):
        plans.dwindle(progress)
        sizes.append(len(plans.plans))
    assert sizes == [4, 3, 2, 1]
    assert plans.best.value.cost == 5


def test_no_plan_becomes_a_copy_of_another():
    plans = population([5, 7])
    worse, region, changed = plans.plans[1], {0: [0], 1: [2]}, {0: [0, 2], 1: []}
    plans.improve(worse, region, changed, gain=Value(0, 2))
    assert worse.value.cost == 7
    plans.improve(worse, region, changed, gain=Value(0, 3))
    assert (plans.best, worse.value.cost) == (worse, 4)


@pytest.mark.parametrize("fleet", FLEETS)
def test_crossed_plans_keep_the_rules_and_do_not_depend_on_the_threads(fleet, monkeypatch):
    instance, grafts, graft = scattered(fleet), [], Plan.graft
    short_starts = {"regions": 0.7, "start_steps": 600}
    monkeypatch.setattr(setup, "choose_parameters", lambda problem: choose_parameters(problem)._replace(**short_starts))
    monkeypatch.setattr(Plan, "graft", lambda plan, lent: grafts.append(lent) or graft(plan, lent))
    plans = [solve(instance, method="lns", iterations=12_000, threads=threads) for threads in (1, 3)]
    assert len(grafts) > 20
    assert plans[0].routes == plans[1].routes
    assert check(instance, plans[0]).violations == []


@pytest.mark.parametrize("fleet", FLEETS)
def test_regions_improve_the_plan_alike_on_any_number_of_threads(fleet, monkeypatch):
    instance = scattered(fleet)
    monkeypatch.setattr(setup, "choose_parameters", lambda problem: choose_parameters(problem)._replace(regions=0.96))
    plans = [solve(instance, method="lns", iterations=10_000, threads=threads) for threads in (1, 2, 5)]
    assert plans[0].routes == plans[1].routes == plans[2].routes
    assert [plan.iterations for plan in plans] == [10_000] * 3
    assert check(instance, plans[0]).violations == []
    monkeypatch.setattr(setup, "choose_parameters", lambda problem: choose_parameters(problem)._replace(regions=0.0))
    assert plans[0].cost < solve(instance, method="lns", iterations=400).cost


def test_a_region_does_not_begin_with_its_prices_already_held_high(monkeypatch):
    closing, advance_a_slice = [], refinement.advance_a_slice

    def watched(state, until, insertions):
        closing.extend([bool(state.start.closing)] * (int(state.start.steps) == 0 < until))
        return advance_a_slice(state, until, insertions)

    monkeypatch.setattr(refinement, "advance_a_slice", watched)
    solve(scattered(), method="lns", iterations=5000, threads=1)
    assert closing and not any(closing)


def test_checkpoints_go_on_through_the_regions():
    points = (600, 700, 999, 1000)
    result = run(scattered(), Settings("lns", iterations=1000, threads=2, checkpoints=points))
    assert tuple(point.iterations for point in result.checkpoints) == points
    costs = [point.best for point in result.checkpoints]
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] == pytest.approx(result.cost)


def test_under_a_time_limit_threads_share_one_plan():
    instance = scattered(count=150)
    assert check(instance, solve(instance, method="lns", time_limit=0.3, threads=3)).violations == []


def test_routes_that_depend_on_each_other_are_not_searched_apart():
    assert choose_parameters(build_problem(scattered())).regions > 0
    assert choose_parameters(build_problem(scattered(visits=2))).regions == 0


def test_of_two_regions_that_serve_one_left_out_stop_only_the_first_counts():
    plan = Plan(rays(stops=1).problem, [[0], [2], [4], *[[]] * 13], Value(5, 100))
    assert len(plan.visits_for({0: [0]}, None, np.random.default_rng(0))) > 1
    plan.replace({0: [0]}, {0: [6]}, gain=Value(0, 1))
    plan.replace({1: [2]}, {1: [2, 6]}, gain=Value(1, -2))
    plan.replace({2: [4]}, {2: [4, 0]}, gain=Value(1, -4))
    assert (plan.routes[:3], plan.value) == ([[6], [2], [4, 0]], (4, 103))


def test_a_lent_route_goes_to_a_vehicle_of_its_own_kind_even_if_that_drives_elsewhere():
    locations = [{"id": k, "x": k, "y": 0} for k in range(5)]
    problem = build_problem(read({"locations": locations, "vehicles": [{"capacity": size} for size in (7, 8, 9)]}))
    region, grafted = Plan(problem, [[0, 2], [4], [6]], Value(0, 0)).graft({2: [2]})
    assert (region, grafted) == ({0: [0, 2], 2: [6]}, {0: [0], 2: [2]})


@pytest.mark.parametrize(("keys", "partial"), [({"prize": 14}, False), ({"service": 100}, True)])
def test_regions_and_crossover_choose_which_stops_to_leave_out(keys, partial, monkeypatch):
    instance, changes, replace = scattered("shifts", **keys), [], Plan.replace
    short_starts = {"regions": 0.8, "start_steps": 400}
    monkeypatch.setattr(setup, "choose_parameters", lambda problem: choose_parameters(problem)._replace(**short_starts))

    def watched(plan, region, changed, gain):
        replace(plan, region, changed, gain)
        price = price_plan(plan.problem, plan.routes)
        assert plan.value == pytest.approx((price.missed, price.cost))
        changes.append({*chain(*changed.values())} != {*chain(*(region[vehicle] for vehicle in changed))})

    monkeypatch.setattr(Plan, "replace", watched)
    plans = [solve(instance, "lns", iterations=12_000, threads=threads, partial=partial) for threads in (1, 3)]
    assert sum(changes) > 4 and plans[0].unserved
    assert plans[0].routes == plans[1].routes


def test_regions_cope_with_a_plan_that_serves_nobody():
    result = solve(scattered(count=30, prize=0.01), "lns", iterations=20_000)
    assert (result.routes, result.cost) == ((), pytest.approx(0.3))
