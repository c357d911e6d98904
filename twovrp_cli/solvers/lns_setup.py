"""The default search's parameters, chosen from the instance, and the state that a start begins in."""

from dataclasses import dataclass
from math import inf

import numpy as np

from twovrp_cli.kernels.lns.state import BALANCE, FLOOR, LATE, LOAD, MISSING, NOWHERE, Search, Tuning, new_search
from twovrp_cli.kernels.problem import Indices, Problem, Routes
from twovrp_cli.kernels.rng import new_rng
from twovrp_cli.model.metrics import Floats
from twovrp_cli.solvers.neighbours import find_neighbours

X: dict = {}


@dataclass(frozen=True)
class Setup:
    problem: Problem
    tuning: Tuning
    neighbours: Indices
    orders: Floats
    units: Floats  # [rule] a typical amount to break it by
    scale: float  # a first guess at the cost of a small move
    start_steps: int
    default_steps: int
    repair_steps: int

    def new_search(self) -> Search:
        return new_search(self.problem, self.tuning, self.neighbours, self.orders)


def prepare(problem: Problem) -> Setup:
    visits, vehicles = len(problem.visits), problem.vehicles
    neighbours = find_neighbours(problem)
    spacing = neighbours.spacing or problem.detour
    aboard = problem.demand[:, 0].sum() / len(vehicles) / 2
    by_time = vehicles["per_time"] + vehicles["per_start"] * max(visits / len(vehicles) / 2, 1)
    duration = spacing * problem.delay / problem.detour / problem.speeds[:, 1].mean()
    scale = float(np.mean(spacing * (vehicles["per_distance"] + vehicles["per_load"] * aboard) + duration * by_time))
    units = np.empty(LOAD + problem.demand.shape[1])
    units[[BALANCE, MISSING, FLOOR]], units[LATE], units[LOAD:] = 1, duration, problem.demand.mean(axis=0)
    tuning = Tuning(removed=8, string=10, split=0.5, second_site=0.15, reorder=0.35, exchange=0.12, blink=0.01, careless=0.02, quantile=0.2, hot=0.4, cold=0.06, feasible=0.5, total_weight=0.2 if problem.longest else 1,
        x1=0.4, x2=1, x3=6, x4=0.3, x5=3, x6=0.3, x7=0.3, x8=8, x9=10, x10=1, x11=150, x12=1, x13=0.5, x14=20, x15=0.25, x16=0.6, x17=300, x18=0.7, x19=25, x20=1, x21=0, x22=0.01, x23=len(vehicles) > 3 and vehicles["kind"].any(), x24=0.3, x25=0.3, x26=0.6, x27=1 if problem.timed else 0.3)
    few = np.ceil((problem.demand.sum(axis=0) / problem.capacity.max(axis=0)).max()) <= 2 and (len(vehicles) <= 3)
    if not few:
        tuning = tuning._replace(reorder=0.05, exchange=0.05, x2=0.2, cold=0.03, x11=0, second_site=0.1)
    tuning = Tuning(*map(float, tuning._replace(**{k: v for k, v in X.items() if k in Tuning._fields})))
    return Setup(
        problem=problem,
        tuning=tuning,
        neighbours=neighbours.visits,
        orders=_orders(problem),
        units=np.where(units > 0, units, 1.0),
        scale=scale or 1.0,
        start_steps=int(X.get("steps", 0) or max(X.get("len", 2 if few else 100) * visits**2, 500)),
        default_steps=6000 * visits,
        repair_steps=2000 + 200 * visits,
    )


def _orders(problem: Problem) -> Floats:
    """Keys to insert by, the largest first: mostly demand and the distance from a depot."""
    demand = (problem.demand / np.maximum(problem.demand.max(axis=0), 1e-300)).sum(axis=1)
    far = problem.distance[0][np.ix_(np.unique(problem.vehicles["start"]), problem.entry[0::2])].min(axis=0)
    orders = [far, far, -far] + [demand] * (4 if np.ptp(demand) else 0)
    if problem.windowed:
        earliest, latest = problem.visits["earliest"], problem.visits["latest"]
        orders += [earliest - latest, earliest, -latest]
    return np.array(orders)


def begin(setup: Setup, state: Search, seed: int, start: int, routes: Routes | None) -> None:
    """Put the search at the beginning of a start: the given routes, and every other visit waiting in random order."""
    problem, tally = setup.problem, state.tallies[0]
    for records in (state.tallies, state.rules, state.routes, state.load, state.customer_seen, state.best_counts):
        records.view(np.uint8).fill(0)
    state.rng[:] = new_rng(seed, start)
    state.vehicle_of.fill(NOWHERE)
    for vehicle, stops in enumerate(routes or []):
        _load_route(problem, state, vehicle, stops)
    waiting = np.random.default_rng(state.rng).permutation(np.flatnonzero(state.vehicle_of == NOWHERE))
    state.waiting[: len(waiting)] = waiting
    state.routes["stale"] = True
    state.rules["unit"] = setup.units
    state.rules["price"] = X.get("price", 0.5 if len(problem.vehicles) <= 3 else 100) * setup.scale / setup.units
    _bring_into_play(problem, state)
    tally["thorough"] = True
    tally["fresh"], tally["waiting"], tally["scale"] = True, len(waiting), setup.scale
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
    state.routes["in_play"][queue] = np.append(True, ~alike | used[queue[:-1]]) | (
        problem.balance < len(problem.visits)
    )
    in_play = np.flatnonzero(state.routes["in_play"])
    state.in_play[: len(in_play)] = in_play
    state.tallies["in_play"] = len(in_play)


def best_routes(state: Search) -> Routes:
    routes: Routes = [[] for _ in state.routes]
    stops, first = state.best_stops.tolist(), 0
    for vehicle, count in zip(
        state.in_play[: state.tallies["in_play"][0]].tolist(), state.best_counts.tolist(), strict=False
    ):
        routes[vehicle] = stops[first : first + count]
        first += count
    return routes
