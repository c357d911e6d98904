from math import inf

import pytest

from tests.random_instances import random_instance
from twovrp_cli import check, read, solve
from twovrp_cli.kernels.jit import kernel
from twovrp_cli.kernels.lns.relief import swap_change
from twovrp_cli.kernels.lns.state import LOAD, Search
from twovrp_cli.kernels.problem import build_problem
from twovrp_cli.solvers.search import tuning
from twovrp_cli.solvers.search.setup import begin, prepare


@kernel
def predicted(search: Search, visit: int, other: int) -> float:
    return swap_change(search, visit, other, inf)


@pytest.mark.parametrize("seed", range(8))
def test_a_swap_changes_cost_and_fines_as_predicted(seed):
    instance = read(random_instance(seed, 6, 4, ["capacity", "dimensions", "asymmetric", "depots", "rates"]))
    problem, routes = build_problem(instance), [[0, 1, 2], [3], [4, 5], []]
    setup = prepare(problem)
    search = setup.new_search()
    begin(setup, search, 0, 1, [[2 * visit for visit in route] for route in routes])

    def value(trade):
        traded = [[trade.get(visit, visit) for visit in route] for route in routes]
        plan = [
            {"vehicle": vehicle.id, "stops": [instance.customers[visit].id for visit in route]}
            for vehicle, route in zip(instance.vehicles, traded, strict=True)
        ]
        excess = [
            problem.demand[route].sum(axis=0) - room for route, room in zip(traded, problem.capacity, strict=True)
        ]
        fines = sum(over.clip(0) @ search.rules["price"][LOAD:] for over in excess)
        return check(instance, {"routes": plan}).cost + fines

    for one, other in [(0, 3), (1, 4), (2, 5), (3, 5)]:
        assert predicted(search, one, other) == pytest.approx(value({one: other, other: one}) - value({}))


@pytest.mark.parametrize("seed", range(8))
def test_swaps_keep_every_other_rule(seed, monkeypatch):
    """`solve` has the evaluator check its plan."""
    monkeypatch.setattr(tuning, "FULL", 0)
    instance = read(random_instance(seed, 12, 4, ["capacity", "ties", "visits", "two_ends", "penalties"]))
    swapping = solve(instance, "lns", iterations=20_000)
    monkeypatch.setattr(tuning, "FULL", inf)
    assert swapping.cost == pytest.approx(solve(instance, "lns", iterations=20_000).cost)
