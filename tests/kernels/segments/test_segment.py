"""The join of segments against the walk, and the walk's time warp against its definition."""

from math import inf

import pytest

from tests.searches import PREDICTED, random_search, routes_of, walked
from twovrp_cli.kernels.problem import OPEN_END
from twovrp_cli.kernels.segments.cost import route_cost, route_excess
from twovrp_cli.kernels.segments.segment import at_end, at_start, join, of_stop
from twovrp_cli.kernels.segments.timing import least_time_warp


def random_routes(seeds, among=PREDICTED):
    for seed in range(seeds):
        search, rng = random_search(seed, among=among)
        for vehicle, stops in enumerate(routes_of(search)):
            if stops:
                yield search.problem, vehicle, stops, rng


def joined(problem, van, segments, rng):
    """In a random order of joins."""
    while len(segments) > 1:
        at = rng.randrange(len(segments) - 1)
        segments = [*segments[:at], join(problem, van, *segments[at : at + 2]), *segments[at + 2 :]]
    return segments[0]


def pieces(problem, van, stops):
    return [at_start(van), *(of_stop(problem, van, stop) for stop in stops), at_end(van)]


def test_joins_in_any_order_equal_the_walk_or_bound_it():
    exact = late = 0
    for problem, vehicle, stops, rng in random_routes(300):
        van = problem.vehicles[vehicle]
        whole, walk = joined(problem, van, pieces(problem, van, stops), rng), walked(problem, vehicle, stops)
        assert (*whole.travel, *whole.load) == pytest.approx((*walk.travel, *walk.load))
        if problem.speeds_change:
            assert whole.timing.time_warp <= walk.timing.time_warp + 1e-9
            assert whole.timing.duration <= walk.timing.duration + 1e-9
        else:
            assert route_excess(van, whole) == pytest.approx(route_excess(van, walk), abs=1e-9)
        if not problem.needs_walk:
            assert route_cost(problem, van, whole) == pytest.approx(route_cost(problem, van, walk))
            exact, late = exact + 1, late + (walk.timing.time_warp > 0)
    assert exact > 400 and late > 50


def test_time_warp_is_the_sum_of_the_times_that_the_clock_is_turned_back():
    late = 0
    for problem, vehicle, stops, _ in random_routes(150, ["windows", "shifts", "service", "open", "durations"]):
        van = problem.vehicles[vehicle]
        durations, place, clock, warp = problem.duration[van.times], van.start, van.shift_start, 0.0
        for stop in stops:
            visit = problem.visits[stop >> 1]
            clock = max(clock + durations[place, problem.entry[stop]], visit.earliest)
            warp += max(clock - visit.latest, 0)
            place, clock = problem.entry[stop], min(clock, visit.latest) + visit.service
        warp += max(clock + (0 if van.end == OPEN_END else durations[place, van.end]) - van.shift_end, 0)
        assert walked(problem, vehicle, stops).timing.time_warp == pytest.approx(warp, abs=1e-9)
        late += 0 < warp < inf
    assert late > 50


def test_the_time_warp_without_roads_is_a_lower_bound():
    positive = 0
    for problem, vehicle, stops, rng in random_routes(200):
        van, at = problem.vehicles[vehicle], rng.randint(1, len(stops))
        parts = pieces(problem, van, stops)
        first, last = joined(problem, van, parts[:at], rng), joined(problem, van, parts[at + 1 :], rng)
        bound = least_time_warp(first.timing, parts[at].timing, last.timing) if problem.timed else 0
        assert bound <= walked(problem, vehicle, stops).timing.time_warp + 1e-9
        positive += bound > 0
    assert positive > 30
