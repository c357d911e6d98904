"""When a run with no limit ends, and what keeps a large start from melting."""

import random

import pytest

from tests.vroom_files import vroom_file
from twovrp_cli import read, solve
from twovrp_cli.kernels.building import build_problem
from twovrp_cli.kernels.lns.anneal import advance
from twovrp_cli.solvers.search import starts
from twovrp_cli.solvers.search.beginning import begin
from twovrp_cli.solvers.search.setup import prepare


def test_a_small_run_ends_when_its_starts_agree_and_is_no_dearer(monkeypatch):
    instances = [read(vroom_file("capacity", seed, 15)) for seed in range(4)]
    early = [solve(instance, "lns", threads=1) for instance in instances]
    monkeypatch.setattr(starts.Starts, "agree", lambda *_: False)
    for instance, result in zip(instances, early, strict=True):
        full = solve(instance, "lns", threads=1)
        assert result.cost == pytest.approx(full.cost) and result.iterations < full.iterations / 4


@pytest.mark.parametrize("jobs", [20, 27, 45])
def test_where_it_ends_does_not_depend_on_the_threads(jobs):
    instance = read(vroom_file("capacity", 1, jobs))
    one, three = (solve(instance, "lns", threads=threads) for threads in (1, 3))
    assert (one.iterations, one.routes) == (three.iterations, three.routes)


def test_a_limit_is_used_up_although_the_starts_agree():
    instance = read(vroom_file("capacity", 0, 15))
    assert solve(instance, "lns", iterations=9000).iterations == 9000
    assert solve(instance, "lns", target=0).iterations > 4 * solve(instance, "lns").iterations


def test_quick_prices_would_melt_a_large_plan():
    rng = random.Random(0)
    places = [{"id": k, "x": rng.uniform(0, 100) * (k > 0), "y": rng.uniform(0, 100) * (k > 0)} for k in range(701)]
    customers = [{"id": k, "demand": rng.randint(1, 100)} for k in range(1, 701)]
    vans = [{"count": 60, "capacity": 1000}]
    setup = prepare(build_problem(read({"locations": places, "customers": customers, "vehicles": vans})))

    def worst_excess(parameters):
        own = setup._replace(parameters=parameters)
        begin(own, state := own.new_search(), 0, 0, None)
        state.start.length = 200_000
        return max(advance(state, step, 1 << 40) or state.start.excess for step in range(0, 140_000, 100))

    assert worst_excess(setup.parameters) < 2 < worst_excess(setup.parameters._replace(quick_visits=1e9))
