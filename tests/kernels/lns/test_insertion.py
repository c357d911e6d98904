from math import inf

import pytest

from tests.searches import PREDICTED, random_search, routes_of, value, ways
from twovrp_cli.kernels.lns.insertion import scan
from twovrp_cli.kernels.lns.prices import step_rise, visit_penalty
from twovrp_cli.kernels.lns.routes import insert, remove
from twovrp_cli.kernels.lns.state import NOWHERE
from twovrp_cli.kernels.lns.summaries import summarise

SHORTCUTS = ("asymmetric", "missing_roads", "own_roads", "durations", "two_ends")


def with_a_stop_removed(seed, among=PREDICTED):
    """The stop faces any way that it may."""
    search, rng = random_search(seed, among=among)
    vehicle = rng.choice([vehicle for vehicle, stops in enumerate(routes_of(search)) if stops])
    position = rng.randrange(search.routes[vehicle].count)
    stop = rng.choice(ways(search.problem, search.problem.vehicles[vehicle].kind, search.stops[vehicle, position] >> 1))
    before = value(search)
    remove(search, vehicle, position, position + 1)
    summarise(search, vehicle)
    return search, rng, vehicle, stop, before


def test_an_insertion_changes_cost_and_penalties_as_predicted():
    for seed in range(400):
        search, rng, vehicle, stop, at_first = with_a_stop_removed(seed)
        before, position = value(search), rng.randint(0, search.routes[vehicle].count)
        cost, penalty = (
            scan(search, vehicle, stop, position, position, inf)[0],
            visit_penalty(search, vehicle, stop >> 1),
        )
        insert(search, vehicle, position, stop, cost)
        assert cost + penalty == pytest.approx(value(search) - before, abs=1e-6), seed
        if not search.problem.roads_missing:
            assert sum(step_rise(search)) == pytest.approx(value(search) - at_first, abs=1e-6), seed


def test_a_scan_finds_the_best_position_or_none_below_its_limit():
    """Where a detour can save distance or time warp, the scan may pass over the best position."""
    for seed in range(300):
        search, _, vehicle, stop, _ = with_a_stop_removed(seed, [key for key in PREDICTED if key not in SHORTCUTS])
        count = search.routes[vehicle].count
        rises = [scan(search, vehicle, stop, position, position, inf)[0] for position in range(count + 1)]
        assert scan(search, vehicle, stop, 0, count, min(rises) - 1e-3)[1] == NOWHERE, seed
        if not any(search.excess[vehicle]):
            rise, position = scan(search, vehicle, stop, 0, count, inf)
            assert rise == pytest.approx(min(rises)) == rises[position], seed
