"""The scans of one route, against every insertion made and priced afresh."""

from itertools import combinations_with_replacement, product
from math import inf

import pytest

from tests.random_links import random_linked
from tests.searches import PREDICTED, PRICED, price_of, random_search, routes_of, search_on, value, ways
from twovrp_cli import read
from twovrp_cli.kernels.lns.insertion import scan, scan_pairs
from twovrp_cli.kernels.lns.nearby import best_insertion, open_choice
from twovrp_cli.kernels.lns.prices import step_rise
from twovrp_cli.kernels.lns.routes import withdraw
from twovrp_cli.kernels.lns.shortlist import best_offer, make_insertion, turn_to
from twovrp_cli.kernels.lns.state import ROUTE_RULES
from twovrp_cli.kernels.lns.summaries import summarise
from twovrp_cli.kernels.problem import is_reload

# With these a detour may save distance or time, and then a scan may pass over the best position.
SHORTCUTS = ("asymmetric", "missing_roads", "own_roads", "durations", "two_ends", "free_start", "setups")


def without_a_request(seeds, among):
    """Each search, the first visit that it lacks, and its value before."""
    for seed in range(seeds):
        search, rng = random_search(seed, among=among)
        if not search.is_taken.any():
            before, request = value(search), rng.randrange(len(search.problem.requests))
            withdraw(search, request)
            for vehicle in range(len(search.routes)):
                summarise(search, vehicle)
            yield search, search.problem.requests[request].begin, before


def test_an_insertion_changes_cost_and_penalties_as_predicted():
    made = {"reload": 0, "shipment": 0, "walk": 0}
    for number, (search, visit, at_first) in enumerate(without_a_request(500, PRICED)):
        before, problem = value(search), search.problem
        search.step.blink = 0.5  # so that it is not always the best
        best = best_insertion(search, visit, -1, inf, 0)
        if best.value < inf and not search.choice.is_blind:
            make_insertion(search, best, visit)
            assert best.value == pytest.approx(value(search) - before, abs=1e-6), number
            if not problem.roads_missing:
                assert sum(step_rise(search)) == pytest.approx(value(search) - at_first, abs=1e-6), number
            made["reload"] += is_reload(problem, max(best.insertion.stop, best.insertion.second_stop))
            made["shipment"] += problem.visits[visit].partner >= 0
            made["walk"] += problem.has_walks
    assert min(made.values()) > 5


def longer_routes(search, stops, new):
    """Every route that the first vehicle may make by inserting a visit, perhaps beside a reload, or a shipment."""
    problem, gaps = search.problem, range(len(stops) + 1)
    if len(new) == 2:
        for first, last in combinations_with_replacement(gaps, 2):
            yield [*stops[:first], new[0], *stops[first:last], new[1], *stops[last:]]
        return
    yield from ([*stops[:gap], *new, *stops[gap:]] for gap in gaps)
    if sum(is_reload(problem, stop) for stop in stops) < problem.vehicles[0].most_reloads:
        for gap, reload, side in product(gaps, problem.reloads[problem.may_reload[0] > 0].tolist(), (0, 1)):
            if 0 <= gap - 1 + side < len(stops) and not is_reload(problem, stops[gap - 1 + side]):
                yield [*stops[:gap], *([reload, *new][:: -1 if side else 1]), *stops[gap:]]


def test_a_scan_finds_the_best_insertion_or_none_below_its_limit():
    compared = 0
    for search, visit, _ in without_a_request(600, [key for key in PREDICTED if key not in SHORTCUTS]):
        problem, stops = search.problem, routes_of(search)[0]
        ends = [ways(problem, 0, end) for end in (visit, problem.visits[visit].partner) if end >= 0]
        # A new reload may save more than its detour costs.
        if (
            not all(ends)
            or any(search.excess[0])
            or (problem.has_reloads and (problem.weighed or problem.has_releases))
        ):
            continue
        new = [own[0] for own in ends]
        prices = (price_of(search, 0, longer) for longer in longer_routes(search, stops, new))
        least = min(cost + search.rules["price"][:ROUTE_RULES] @ excess for cost, excess in prices)
        least -= search.routes[0].cost
        for cap, expected in ((inf, least), (least - 1e-3, inf)):
            open_choice(search, cap, 1)
            turn_to(search, 0, 0.0)
            scan_pairs(search, 0, *new) if len(new) == 2 else scan(search, 0, *new, 0, len(stops))
            assert best_offer(search).value == pytest.approx(expected, abs=1e-6), compared
        compared += 1
    assert compared > 200


def test_an_insertion_is_priced_exactly_under_stages_goods_and_overtime():
    clashes = 0
    for seed in range(120):
        document = random_linked(seed, 9, 2, ["stage", "goods", "overtime"], 0.7, ["reload", "windows"][: seed % 3])
        search, rng = search_on(read(document), seed)
        withdraw(search, visit := rng.randrange(9))
        for vehicle in range(2):
            summarise(search, vehicle)
        before, search.step.blink = value(search), 0.5
        if (best := best_insertion(search, visit, -1, inf, 0)).value < inf and not search.choice.is_blind:
            make_insertion(search, best, visit)
            assert best.value == pytest.approx(value(search) - before, abs=1e-6), seed
            clashes += search.problem.has_marks and search.excess["overload"].any()
    assert clashes > 20
