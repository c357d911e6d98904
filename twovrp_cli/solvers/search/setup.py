"""The state that a start of the default search begins in, and the plan that it leaves."""

from math import inf
from typing import NamedTuple

import numpy as np

from twovrp_cli.kernels.lns.state import NOWHERE, Search, Tuning, new_search
from twovrp_cli.kernels.problem import Indices, Problem, Routes
from twovrp_cli.kernels.rng import new_rng
from twovrp_cli.model.metrics import Floats
from twovrp_cli.solvers.search import savings
from twovrp_cli.solvers.search.neighbours import find_neighbours
from twovrp_cli.solvers.search.tuning import (
    bulk,
    choose_tuning,
    first_price,
    first_scales,
    has_few_routes,
    insertion_orders,
)

# On the prices while the very first plan is built, so that even the shortest run is likely to have a feasible one.
FIRST_PLAN_MARKUP = 1000.0


class Setup(NamedTuple):
    """What all starts share."""

    problem: Problem
    tuning: Tuning
    neighbours: Indices
    orders: Floats
    scale: float
    units: Floats

    def new_search(self) -> Search:
        return new_search(self.problem, self.tuning, self.neighbours, self.orders)


def prepare(problem: Problem) -> Setup:
    neighbours = find_neighbours(problem)
    scales = first_scales(problem, neighbours.spacing)
    return Setup(problem, choose_tuning(problem), neighbours.visits, insertion_orders(problem), *scales)


def begin(setup: Setup, state: Search, seed: int, start: int, routes: Routes | None) -> None:
    """Put the search at the beginning of a start: the given routes, and every other visit waiting."""
    problem, tally = setup.problem, state.tallies[0]
    counters = (state.tallies, state.rules, state.routes, state.load, state.customer_seen, state.sites)
    for array in (*counters, state.best_counts, state.home_counts):
        array.view(np.uint8).fill(0)
    state.rng[:] = new_rng(seed, start)
    state.vehicle_of.fill(NOWHERE)
    rng = np.random.default_rng(state.rng)
    if routes is None and not has_few_routes(problem) and savings.suits(problem):
        routes = savings.savings_routes(problem, setup.neighbours, shape=rng.uniform(1, 1.3))
    for vehicle, stops in enumerate(routes or []):
        _load_route(problem, state, vehicle, stops)
    waiting = rng.permutation(np.flatnonzero(state.vehicle_of == NOWHERE))
    if not has_few_routes(problem):
        # The bulkiest go first, or small ones would take the room in the only vehicles that can carry them.
        waiting = waiting[np.argsort(bulk(problem)[waiting], kind="stable")]
    state.waiting[: len(waiting)] = waiting
    state.routes["stale"] = True
    state.rules["unit"] = setup.units
    tally["markup"] = FIRST_PLAN_MARKUP if start == 0 else 1.0
    state.rules["price"] = tally["markup"] * first_price(problem) * setup.scale / setup.units
    _bring_into_play(problem, state)
    tally["fresh"], tally["thorough"], tally["waiting"] = True, True, len(waiting)
    tally["scale"] = tally["cost_scale"] = setup.scale
    tally["best_broken"] = tally["best_cost"] = tally["best_total"] = inf
    tally["fewest"] = max(-((problem.balance - len(problem.visits)) // len(problem.vehicles)), 0)


def _load_route(problem: Problem, state: Search, vehicle: int, given: list[int]) -> None:
    """Stops that face a forbidden way are turned round, and those that the vehicle may not make are left waiting."""
    inside = problem.inside[problem.vehicles["kind"][vehicle]]
    stops = np.array(given, np.int64)
    stops ^= inside[stops] == inf
    stops = stops[inside[stops] < inf]
    state.stops[vehicle, : len(stops)] = stops
    state.routes["count"][vehicle] = len(stops)
    state.vehicle_of[stops >> 1] = vehicle
    state.position_of[stops >> 1] = np.arange(len(stops))
    state.load[vehicle] = problem.demand[stops >> 1].sum(axis=0)


def _bring_into_play(problem: Problem, state: Search) -> None:
    """The vehicles in use and the first idle one of each kind; all of them where idleness breaks the balance."""
    kinds, used = problem.vehicles["kind"], state.routes["count"] > 0
    queue = np.lexsort((~used, kinds))
    alike = kinds[queue[:-1]] == kinds[queue[1:]]
    state.routes["successor"][queue] = np.append(np.where(alike, queue[1:], NOWHERE), NOWHERE)
    balanced = problem.balance < len(problem.visits)
    state.routes["in_play"][queue] = np.append(True, ~alike | used[queue[:-1]]) | balanced
    in_play = np.flatnonzero(state.routes["in_play"])
    state.in_play[: len(in_play)] = in_play
    state.tallies["in_play"] = len(in_play)


def best_routes(state: Search) -> Routes:
    routes: Routes = [[] for _ in range(len(state.routes))]
    in_play, stops, first = state.in_play[: state.tallies["in_play"][0]].tolist(), state.best_stops.tolist(), 0
    for vehicle, count in zip(in_play, state.best_counts.tolist(), strict=False):
        routes[vehicle] = stops[first : first + count]
        first += count
    return routes
