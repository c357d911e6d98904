"""The joins of segments and of cargo against each other, the walk, and their definitions."""

from functools import reduce
from math import inf

import numpy as np
import pytest

from tests.searches import PRICED, naive_overload, random_search, routes_of, segment_of
from twovrp_cli.kernels.problem import OPEN_END
from twovrp_cli.kernels.segments.cargo import NO_CARGO, cargo_after, cargo_before, route_overload
from twovrp_cli.kernels.segments.cost import segment_times
from twovrp_cli.kernels.segments.segment import at_end, at_start, extend, join, precede, whole_timing
from twovrp_cli.kernels.segments.timing import least_time_warp
from twovrp_cli.kernels.segments.travel import way_out
from twovrp_cli.kernels.walk.route import walk


def random_routes(seeds, among=PRICED):
    for seed in range(seeds):
        search, rng = random_search(seed, among=among)
        for vehicle, stops in enumerate(routes_of(search)):
            if stops:
                yield search, search.problem, vehicle, stops, rng.randint(0, len(stops))


def halves(problem, van, stops, cut):
    prefix = reduce(lambda prefix, stop: extend(problem, van, prefix, stop), stops[:cut], at_start(problem, van))
    suffix, origins = at_end(van), [van.start, *(way_out(problem, stop) for stop in stops)]
    for position in range(len(stops) - 1, cut - 1, -1):
        suffix = precede(problem, van, origins[position], stops[position], suffix)
    return prefix, suffix


def test_a_prefix_and_a_suffix_make_the_same_route_wherever_they_meet():
    hauled = released = 0
    for _, problem, vehicle, stops, cut in random_routes(400):
        van, forwards = problem.vehicles[vehicle], segment_of(problem, vehicle, stops)
        whole = join(problem, van, *halves(problem, van, stops, cut))
        assert (whole.stops, *whole.travel, whole.haul.work) == pytest.approx(
            (forwards.stops, *forwards.travel, forwards.haul.work)
        )
        assert whole_timing(problem, whole)[:4] == pytest.approx(whole_timing(problem, forwards)[:4], abs=1e-6)
        hauled += problem.weighed and problem.has_cargo
        released += problem.has_releases and len(stops) > whole.stops
    assert hauled > 20 and released > 10


def test_so_does_their_cargo():
    overloaded = 0
    for _, problem, vehicle, stops, cut in random_routes(
        600, ["reload", "pickups", "shipments", "dimensions", "capacity"]
    ):
        total = 0.0
        for dimension in range(problem.hold.shape[1]):
            prefix = suffix = NO_CARGO
            for stop in stops[:cut]:
                prefix = cargo_after(problem, vehicle, dimension, prefix, stop)
            for stop in reversed(stops[cut:]):
                suffix = cargo_before(problem, vehicle, dimension, stop, suffix)
            total += route_overload(problem, vehicle, dimension, prefix, suffix) * problem.has_cargo
        assert total == pytest.approx(naive_overload(problem, vehicle, stops))
        overloaded += total > 0
    assert overloaded > 100


def test_a_segment_has_the_times_of_the_walk_or_bounds_them():
    exact = bounded = 0
    for search, problem, vehicle, stops, _ in random_routes(400):
        van, whole = problem.vehicles[vehicle], segment_of(problem, vehicle, stops)
        ours, walked = segment_times(problem, van, whole), walk(problem, search.schedule, van, np.array(stops))
        if not whole.walks and problem.timed:
            assert ours.time_warp == pytest.approx(walked.time_warp, abs=1e-6)
            assert ours.time_warp > 0 or ours == pytest.approx(walked, abs=1e-6)
            exact += 1
        elif walked.time_warp == 0:
            assert ours.time_warp == 0 and ours.overstay <= walked.overstay + 1e-6
            bounded += 1
    assert exact > 100 and bounded > 100


def test_time_warp_is_the_sum_of_the_times_that_the_clock_is_turned_back():
    late = 0
    for _, problem, vehicle, stops, _ in random_routes(250, ["windows", "shifts", "service", "open", "durations"]):
        van = problem.vehicles[vehicle]
        durations, place, clock, warp = problem.duration[van.times], van.start, van.shift_start, 0.0
        for stop in stops:
            visit = problem.visits[stop >> 1]
            clock = max(clock + durations[place, problem.entry[stop]], visit.earliest)
            warp += max(clock - visit.latest, 0)
            place, clock = problem.entry[stop], min(clock, visit.latest) + visit.service
        warp += max(clock + (0 if van.end == OPEN_END else durations[place, van.end]) - van.shift_end, 0)
        assert segment_of(problem, vehicle, stops).timing.time_warp == pytest.approx(warp, abs=1e-9)
        late += 0 < warp < inf
    assert late > 50


def test_the_time_warp_without_roads_is_a_lower_bound():
    positive = 0
    for _, problem, vehicle, stops, cut in random_routes(300, ["windows", "shifts", "service", "flexible_start"]):
        van, cut = problem.vehicles[vehicle], min(cut, len(stops) - 1)
        visit, (first, _), (_, last) = (
            problem.visits[stops[cut] >> 1],
            *(halves(problem, van, stops, c) for c in (cut, cut + 1)),
        )
        own = first.timing._replace(earliest=visit.earliest, latest=visit.latest, duration=visit.service)
        bound = least_time_warp(first.timing, own, last.timing) if problem.timed else 0
        assert bound <= segment_of(problem, vehicle, stops).timing.time_warp + 1e-9
        positive += bound > 0
    assert positive > 30
