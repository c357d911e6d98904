"""The phase of `--fewest-vehicles` that removes routes: the best plan loses one, and the others are repaired."""

from itertools import count
from math import inf

import numpy as np

from twovrp_cli.kernels.problem import Problem, Routes, usual_visits
from twovrp_cli.solvers.fleet_bound import fleet_bound
from twovrp_cli.solvers.search.repair import Repair
from twovrp_cli.solvers.search.setup import Setup
from twovrp_cli.solvers.tracker import Tracker

ATTEMPTS = 4  # that may fail in a row, unless a time limit ends the phase
REMOVAL_SHARE = 0.6  # of a time limit


def remove_routes(tracker: Tracker, setup: Setup) -> Setup:
    """Returns the setup that allows no more vehicles than the best plan then has, and makes that plan the start."""
    repair, failures, best = Repair(tracker, setup), 0, tracker.best
    assert best is not None
    patience = ATTEMPTS if tracker.settings.time_limit is None else inf
    with tracker.keeping_back(1 - REMOVAL_SHARE):
        for number in count(1):
            tracker.start, tracker.start_amounts = best.routes, best.amounts
            fewest = 1 if best.missed else tracker.shared(fleet_bound).vehicles
            if best.vehicles <= fewest or failures >= patience or tracker.stopped():
                break
            repair.setup = setup._replace(most_driving=best.vehicles - 1)
            rng = np.random.default_rng([tracker.settings.seed, number])
            if failures % 2 and setup.problem.vehicles["kind"].any():
                routes = _with_ablest_vehicles(setup.problem, best.vehicles - 1, rng)
            else:
                routes = _without_a_route(best.routes, rng if failures else None)
            repair.offer(routes, number, best.missed)
            failures, best = failures + 1 if tracker.best is best else 0, tracker.best or best
    return setup._replace(most_driving=best.vehicles)


def _without_a_route(routes: Routes, rng: np.random.Generator | None) -> Routes:
    """The shortest, or with `rng` any."""
    driving = [vehicle for vehicle, stops in enumerate(routes) if stops]
    removed = rng.choice(driving) if rng else min(driving, key=lambda vehicle: len(routes[vehicle]))
    return [[] if vehicle == removed else stops for vehicle, stops in enumerate(routes)]


def _with_ablest_vehicles(problem: Problem, vehicles: int, rng: np.random.Generator) -> Routes:
    """One stop for each of so many vehicles. The cheapest plan may use quite other ones than the smallest fleet does.

    Vehicles that may serve what no chosen one may come first, and then those with much room and a long shift.
    """
    vans, visits = problem.vehicles, usual_visits(problem)
    has_room = (problem.demand[visits] <= problem.hold[:, None]).all(axis=2)
    may_serve = has_room & (problem.inside[vans["kind"][:, None], 2 * visits] < inf)
    sizes = np.column_stack([problem.capacity, vans["shift_end"] - vans["shift_start"], vans["max_stops"]])
    ranks = sum(np.searchsorted(np.sort(column), column) for column in sizes.T)
    ability = (1 + ranks) * may_serve.sum(axis=1) * rng.uniform(1, 2, len(vans))
    routes: Routes = [[] for _ in vans]
    servers = np.zeros(len(visits))
    for _ in range(vehicles):
        vehicle = np.lexsort((ability, may_serve[:, servers == 0].sum(axis=1)))[-1]
        if may_serve[vehicle].any():
            chosen = np.where(may_serve[vehicle], servers + rng.random(len(visits)), inf).argmin()
            routes[vehicle], servers = [2 * int(visits[chosen])], servers + may_serve[vehicle]
            may_serve[vehicle] = may_serve[:, chosen] = ability[vehicle] = False
    return routes
