"""Searches in mid-flight, whose routines the tests call as plain Python, and their value worked out afresh."""

import random
from itertools import groupby
from math import inf

import numpy as np

from tests.random_instances import DAY_FEATURES, FEATURES, random_mix
from twovrp_cli import read
from twovrp_cli.kernels.building import build_problem
from twovrp_cli.kernels.jit import for_python
from twovrp_cli.kernels.lns.splice import settle
from twovrp_cli.kernels.lns.state import BALANCE, LOAD, ROUTE_RULES
from twovrp_cli.kernels.problem import is_reload, visits_in
from twovrp_cli.kernels.segments.cost import route_price, segment_times
from twovrp_cli.kernels.segments.segment import at_end, at_start, extend, join
from twovrp_cli.kernels.walk.route import walk
from twovrp_cli.solvers.search.beginning import begin
from twovrp_cli.solvers.search.setup import prepare

# No move predicts the packer's answer, or which route will be the longest.
PRICED = [feature for feature in dict.fromkeys((*FEATURES, *DAY_FEATURES)) if feature not in ("floor", "longest")]
# Nor does one walk, or mend a pattern.
UNPREDICTED = ("speeds", "latency", "breaks", "several_windows", "soft_windows", "patterns", "prizes")
PREDICTED = [feature for feature in PRICED if feature not in UNPREDICTED]


def random_search(seed, customers=9, vehicles=3, among=PREDICTED):
    """A random plan, which may break any rule, under random prices. Every other seed has few features."""
    return search_on(read(random_mix(seed, customers, vehicles, among, share=0.3 if seed % 2 else 0.08)), seed)


def search_on(instance, seed):
    problem = build_problem(instance)
    rng, setup = random.Random(seed), prepare(problem)
    search = setup.new_search()
    begin(setup, search, seed, 1, _random_routes(problem, rng))
    search.rules["price"] = [rng.uniform(0.5, 20) for _ in search.rules]
    search = for_python(search)
    for vehicle in range(len(search.routes)):
        settle(search, vehicle)
    # What no vehicle can serve is no part of this search.
    search.step.absent = search.step.changed = search.step.saved = search.routes["changed"] = 0
    return search, rng


def _random_routes(problem, rng):
    routes = [[] for _ in problem.vehicles]
    for request in problem.requests:
        visits, is_shipment = range(request.begin, request.end), problem.visits[request.begin].partner >= 0
        able = [v for v, kind in enumerate(problem.vehicles["kind"]) if all(ways(problem, kind, k) for k in visits)]
        # The first vehicles get more, so that some routes are long and some are empty.
        able.sort(key=lambda vehicle: rng.random() * (1 + vehicle) ** 2)
        position = -1
        for visit, vehicle in zip(visits, able[:1] * 2 if is_shipment else able, strict=False):
            position = rng.randint(position + 1 if is_shipment else 0, len(routes[vehicle]))
            routes[vehicle].insert(position, rng.choice(ways(problem, problem.vehicles["kind"][vehicle], visit)))
    for stops in routes:
        for reload in problem.reloads.tolist():
            stops.insert(rng.randint(0, len(stops)), reload)
    return routes


def ways(problem, kind, visit):
    stops = range(2 * visit, 2 * visit + 1 + problem.visits["two_way"][visit])
    return [stop for stop in stops if problem.inside[kind, stop] < inf]


def routes_of(search):
    return [stops[:count].tolist() for stops, count in zip(search.stops, search.routes["count"], strict=True)]


def segment_of(problem, vehicle, stops):
    van = problem.vehicles[vehicle]
    prefix = at_start(problem, van)
    for stop in stops:
        prefix = extend(problem, van, prefix, stop)
    return join(problem, van, prefix, at_end(van))


def naive_overload(problem, vehicle, stops):
    """The sum over trips and dimensions of what the fullest leg has too much."""
    total, shipped = 0.0, 0.0
    for is_trip, group in groupby(stops, lambda stop: not is_reload(problem, stop)):
        if is_trip:
            visits = np.array(list(group)) >> 1
            changes = problem.pickup[visits] + problem.shipped[visits] - problem.demand[visits]
            aboard = np.cumsum([shipped + problem.demand[visits].sum(axis=0), *changes], axis=0)
            total += np.maximum(aboard.max(axis=0) - problem.hold[vehicle], 0) @ problem.load_weight
            shipped += problem.shipped[visits].sum(axis=0)
            stages, goods = (np.diff(marks[marks > 0]) for marks in problem.marks[visits].T)
            total += np.count_nonzero(stages < 0) + np.count_nonzero(goods)
    return total * problem.has_cargo


def price_of(search, vehicle, stops):
    problem, van = search.problem, search.problem.vehicles[vehicle]
    whole = segment_of(problem, vehicle, stops)
    walks = problem.has_walks and whole.walks
    times = walk(problem, search.schedule, van, np.array(stops, int)) if walks else segment_times(problem, van, whole)
    return route_price(problem, van, whole, times, naive_overload(problem, vehicle, stops))


def value(search, weight=1.0):
    """The cost of the plan's routes and `weight` times its penalties, from nothing but its stops."""
    problem, prices, total, penalties = search.problem, search.rules["price"], 0.0, 0.0
    for vehicle, stops in enumerate(routes_of(search)):
        (cost, excess), visits = price_of(search, vehicle, stops), visits_in(problem, [stops])
        total, penalties = total + cost, penalties + prices[:ROUTE_RULES] @ excess
        penalties += prices[LOAD:] @ np.maximum(problem.demand[visits].sum(axis=0) - problem.capacity[vehicle], 0)
        allowed = range(search.start.fewest, search.start.fewest + problem.balance + 1)
        penalties += prices[BALANCE] * min(abs(len(visits) - count) for count in allowed)
    return total + weight * penalties


def is_whole(search, stops):
    """Whether a move has left the plan with as many stops: it has set no misfit aside, and dropped no reload."""
    return search.routes["count"].sum() == stops
