"""What all starts of the default search share, the state that each begins in, and the plan that it leaves."""

from math import inf
from typing import Any, NamedTuple

import numpy as np

from twovrp_cli.kernels.arrays import Indices
from twovrp_cli.kernels.lns.parameters import Parameters, choose_parameters
from twovrp_cli.kernels.lns.state import NOWHERE, Search, new_search
from twovrp_cli.kernels.problem import OPEN_END, Problem, Routes
from twovrp_cli.kernels.rng import new_rng
from twovrp_cli.kernels.segments.cost import typical_excess
from twovrp_cli.model.metrics import Floats
from twovrp_cli.solvers.search import savings
from twovrp_cli.solvers.search.mending import drivable
from twovrp_cli.solvers.search.neighbours import find_neighbours


class Setup(NamedTuple):
    problem: Problem
    parameters: Parameters
    neighbours: Indices
    orders: Floats
    bulk: Floats  # each request's demand as one number
    scale: float  # a first guess at it
    units: Floats  # for each rule, a typical excess
    uses_savings: bool

    def new_search(self) -> Search:
        return new_search(self.problem, self.parameters, self.neighbours, self.orders)


def prepare(problem: Problem) -> Setup:
    parameters = choose_parameters(problem)
    neighbours = find_neighbours(problem, parameters.neighbours)
    demand = (problem.demand + problem.day.pickup + problem.day.shipped)[problem.requests["begin"]]
    bulk = (demand / np.maximum(demand.max(axis=0), 1e-300)).sum(axis=1)
    scale, units = _first_scales(problem, neighbours.spacing or problem.detour)
    uses_savings = parameters.greedy_start and savings.SUPPORT.covers(problem)
    return Setup(problem, parameters, neighbours.visits, _orders(problem, bulk), bulk, scale, units, uses_savings)


def _first_scales(problem: Problem, spacing: float) -> tuple[float, Floats]:
    vehicles = problem.vehicles
    aboard = problem.demand[:, 0].sum() / len(vehicles) / 2
    per_time = vehicles["per_time"] + vehicles["per_start"] * max(len(problem.visits) / len(vehicles) / 2, 1)
    duration = spacing * problem.delay / problem.detour / problem.speeds[:, 1].mean()
    scale = np.mean(spacing * (vehicles["per_distance"] + vehicles["per_load"] * aboard) + duration * per_time)
    balance = floor = 1.0
    units = np.array([*typical_excess(spacing, duration), balance, floor, *problem.demand.mean(axis=0)])
    return float(scale) or 1.0, np.where(units > 0, units, 1.0)


def _orders(problem: Problem, bulk: Floats) -> Floats:
    """Keys to insert by, the largest first: mostly demand and the distance from a depot."""
    visits = problem.requests["begin"]
    depots = set(problem.vehicles["start"].tolist())
    far = problem.distance[0][np.ix_(list(depots - {OPEN_END}) or [0], problem.entry[2 * visits])].min(axis=0)
    orders = [far, far, -far] + [bulk] * (4 if np.ptp(bulk) else 0)
    if problem.windowed:
        earliest, latest = problem.visits["earliest"][visits], problem.visits["latest"][visits]
        orders += [earliest - latest, earliest, -latest]
    if problem.day.has_optional:
        prizes, missed = problem.day.orders["prize"], problem.day.orders["missed"]
        orders += [-bulk, np.minimum(prizes, 1e300) + 1e300 * (missed / max(missed.max(), 1))]
    return np.array(orders)


def begin(setup: Setup, state: Search, seed: int, number: int, routes: Routes | None) -> None:
    """Put the search at the beginning of a start: the given routes, and every other request absent."""
    problem, parameters, start = setup.problem, setup.parameters, state.start
    _clear(state)
    state.rng[:] = new_rng(seed, number)
    rng = np.random.default_rng(state.rng)
    if routes is None and setup.uses_savings:
        neighbours = setup.neighbours[:, : parameters.savings_neighbours]
        routes = savings.savings_routes(problem, neighbours, shape=rng.uniform(1, parameters.savings_shape))
    for vehicle, stops in enumerate(drivable(problem, routes) if routes else []):
        _load_route(problem, state, vehicle, stops)
    missing = state.vehicle_of[: len(problem.visits)] == NOWHERE
    absent = rng.permutation(np.flatnonzero(np.bincount(problem.visits["request"], missing)))
    if parameters.greedy_start:
        # The bulkiest go first, or small ones would take the room in the only vehicles that can carry them.
        absent = absent[np.argsort(setup.bulk[absent], kind="stable")]
    state.absent[: len(absent)] = absent
    state.day.is_absent[absent] = True
    state.step.absent, state.step.far_routes, state.step.is_open = len(absent), True, True
    state.step.optimism = parameters.first_optimism
    _activate_vehicles(problem, state)
    start.fresh, start.markup = True, parameters.first_markup if number == 0 else 1.0
    state.rules["unit"] = setup.units
    # Below the forfeit, breaking a rule would always beat leaving a request out.
    least = parameters.forfeit and parameters.forfeit * rng.uniform(1, parameters.forfeit_markup)
    state.rules["price"] = start.markup * max(parameters.first_price * setup.scale, least) / setup.units
    start.total_weight = parameters.odd_total_weight if number % 2 else parameters.total_weight
    start.scale = start.cost_scale = setup.scale
    start.best_excess = start.best_cost = start.best_total = inf
    start.fewest = _fewest_stops(problem, number, rng)


def _fewest_stops(problem: Problem, number: int, rng: np.random.Generator) -> int:
    """On a route of the balanced plan that a start aims at first."""
    visits, vehicles = len(problem.visits), len(problem.vehicles)
    most = int(min(visits // vehicles, problem.vehicles["max_stops"].min()))
    if number and (problem.day.has_optional or len(problem.day.patterns)) and problem.balance < visits:
        # The number of stops is open, so later starts try different ones.
        return int(rng.integers(most + 1))
    even = max(-((problem.balance - visits) // vehicles), 0)
    return min(even, most) if problem.day.has_optional else even


def _clear(state: Search) -> None:
    records: tuple[Any, ...] = (state.start, state.step)
    arrays: tuple[Any, ...] = (state.rules, state.routes, state.load, state.excess, state.customer_seen, state.focus)
    for array in (
        *(record.base for record in records),
        *arrays,
        state.best_counts,
        state.home_counts,
        state.day.is_absent,
    ):
        array.view(np.uint8).fill(0)
    state.vehicle_of.fill(NOWHERE)
    state.routes["stale"] = True


def _load_route(problem: Problem, state: Search, vehicle: int, given: list[int]) -> None:
    stops = np.array(given, np.int64)
    state.stops[vehicle, : len(stops)] = stops
    state.routes["count"][vehicle] = len(stops)
    state.vehicle_of[stops >> 1] = vehicle
    state.position_of[stops >> 1] = np.arange(len(stops))
    state.load[vehicle] = problem.demand[stops[stops < 2 * len(problem.visits)] >> 1].sum(axis=0)


def _activate_vehicles(problem: Problem, state: Search) -> None:
    """The vehicles in use and the first idle one of each kind; all of them where idleness breaks the balance."""
    kinds, used = problem.vehicles["kind"], state.routes["count"] > 0
    queue = np.lexsort((~used, kinds))
    alike = kinds[queue[:-1]] == kinds[queue[1:]]
    state.routes["successor"][queue] = np.append(np.where(alike, queue[1:], NOWHERE), NOWHERE)
    balanced = problem.balance < len(problem.visits)
    state.routes["active"][queue] = np.append(True, ~alike | used[queue[:-1]]) | balanced
    state.routes["active"] |= problem.day.duties["always_drives"]
    active = np.flatnonzero(state.routes["active"])
    state.active[: len(active)] = active
    state.start.active = len(active)


def best_routes(state: Search) -> Routes:
    routes: Routes = [[] for _ in range(len(state.routes))]
    active, stops, first = state.active[: state.start.active].tolist(), state.best_stops.tolist(), 0
    for vehicle, count in zip(active, state.best_counts.tolist(), strict=False):
        routes[vehicle] = stops[first : first + count]
        first += count
    return routes
