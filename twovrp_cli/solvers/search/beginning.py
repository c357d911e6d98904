"""The state in which a start or a region begins, and the routes that it leaves."""

from math import inf
from typing import Any, NamedTuple

import numpy as np

from twovrp_cli.kernels.arrays import Ints
from twovrp_cli.kernels.lns.state import NOWHERE, Search
from twovrp_cli.kernels.problem import Problem, Routes
from twovrp_cli.kernels.rng import new_rng
from twovrp_cli.model.metrics import Floats
from twovrp_cli.solvers.search import savings
from twovrp_cli.solvers.search.mending import drivable
from twovrp_cli.solvers.search.setup import Setup

# The stops of some vehicles, of which some may be idle.
Region = dict[int, list[int]]


class Learnt(NamedTuple):
    """What a start has found out about the instance, and hands on to the regions."""

    scale: float
    cost_scale: float
    prices: Floats

    def towards(self, other: "Learnt", weight: float) -> "Learnt":
        """The geometric mean, in which the other has this weight."""
        return Learnt(
            self.scale * (other.scale / self.scale) ** weight,
            self.cost_scale * (other.cost_scale / self.cost_scale) ** weight,
            self.prices * (other.prices / self.prices) ** weight,
        )


def learnt_by(state: Search) -> Learnt:
    return Learnt(float(state.start.scale), float(state.start.cost_scale), state.rules["free_price"].copy())


def begin(setup: Setup, state: Search, seed: int, number: int, routes: Routes | None) -> None:
    """Put the search at the beginning of a start: the given routes, and every other request absent."""
    problem, parameters, start = setup.problem, setup.parameters, state.start
    _reset(setup, state, seed, number)
    rng = np.random.default_rng(state.rng)
    if routes is None and setup.uses_savings:
        neighbours = setup.neighbours[:, : parameters.savings_neighbours]
        routes = savings.savings_routes(problem, neighbours, shape=rng.uniform(1, parameters.savings_shape))
    _load(problem, state, dict(enumerate(drivable(problem, routes) if routes else [])))
    _activate_vehicles(problem, state, np.arange(len(problem.vehicles)))
    _strike_at(state, np.arange(len(problem.visits)))
    _make_absent(setup, state, rng)
    start.markup = parameters.first_markup if number == 0 else 1.0
    # Below the forfeit, breaking a rule would always beat leaving a request out.
    least = parameters.forfeit and parameters.forfeit * rng.uniform(1, parameters.forfeit_markup)
    state.rules["free_price"] = max(parameters.first_price * setup.scale, least) / setup.units
    state.rules["price"] = start.markup * state.rules["free_price"]
    start.scale = start.cost_scale = setup.scale
    start.hot, start.fewest = parameters.hot, _fewest_stops(problem, number, rng)


def visits_of(problem: Problem, region: Region) -> Ints:
    visits = np.array([stop >> 1 for stops in region.values() for stop in stops], np.int64)
    return np.sort(visits[visits < len(problem.visits)])  # the others are reloads


def begin_region(
    setup: Setup, state: Search, seed: int, number: int, region: Region, learnt: Learnt, lent: Region | None = None
) -> None:
    """Put the search at these routes of a plan. It sees no other vehicle, and no other visit.

    Routes that another plan has `lent` stand in for them, and the visits that those lack are absent.
    """
    problem, start = setup.problem, state.start
    _reset(setup, state, seed, number)
    _load(problem, state, lent or region)
    _activate_vehicles(problem, state, np.array(list(region)))
    _strike_at(state, visits_of(problem, region))
    if lent:
        _make_absent(setup, state, np.random.default_rng(state.rng))
    start.scale, start.cost_scale, state.rules["price"] = learnt
    state.rules["free_price"] = learnt.prices
    start.hot, start.markup = setup.parameters.cross_hot if lent else setup.parameters.region_hot, 1.0


def _fewest_stops(problem: Problem, number: int, rng: np.random.Generator) -> int:
    """On a route of the balanced plan that a start aims at first."""
    visits, vehicles = len(problem.visits), len(problem.vehicles)
    most = int(min(visits // vehicles, problem.vehicles["max_stops"].min()))
    if number and (problem.day.has_optional or len(problem.day.patterns)) and problem.balance < visits:
        # The number of stops is open, so later starts try different ones.
        return int(rng.integers(most + 1))
    even = max(-((problem.balance - visits) // vehicles), 0)
    return min(even, most) if problem.day.has_optional else even


def _reset(setup: Setup, state: Search, seed: int, number: int) -> None:
    start, parameters = state.start, setup.parameters
    records: tuple[Any, ...] = (start, state.step)
    stamps = state.customer_seen, state.chains.numbers
    for array in (
        *(record.base for record in records),
        state.rules,
        state.routes,
        state.excess,
        *stamps,
        state.load,
        state.focus,
        state.best_counts,
        state.home_counts,
        state.day.is_absent,
    ):
        array.view(np.uint8).fill(0)
    state.vehicle_of.fill(NOWHERE)
    state.rng[:] = new_rng(seed, number)
    state.routes["stale"], state.rules["unit"] = True, setup.units
    start.fresh = state.step.is_open = True
    start.total_weight = parameters.odd_total_weight if number % 2 else parameters.total_weight
    start.best_excess = start.best_cost = start.best_total = inf
    start.target = -inf


def _load(problem: Problem, state: Search, routes: Region) -> None:
    for vehicle, given in routes.items():
        if given:
            stops = np.array(given, np.int64)
            state.stops[vehicle, : len(stops)] = stops
            state.routes["count"][vehicle] = len(stops)
            state.vehicle_of[stops >> 1] = vehicle
            state.position_of[stops >> 1] = np.arange(len(stops))
            state.load[vehicle] = problem.demand[stops[stops < 2 * len(problem.visits)] >> 1].sum(axis=0)


def _strike_at(state: Search, visits: Ints) -> None:
    state.seeds[: len(visits)], state.start.seeds = visits, len(visits)


def _make_absent(setup: Setup, state: Search, rng: np.random.Generator) -> None:
    """The requests that lack one of the visits at which the search strikes."""
    visits = state.seeds[: state.start.seeds]
    absent = rng.permutation(np.unique(setup.problem.visits["request"][visits[state.vehicle_of[visits] == NOWHERE]]))
    if setup.parameters.greedy_start:
        # The bulkiest go first, or small ones would take the room in the only vehicles that can carry them.
        absent = absent[np.argsort(setup.bulk[absent], kind="stable")]
    state.absent[: len(absent)] = absent
    state.day.is_absent[absent] = True
    state.step.absent, state.step.optimism = len(absent), setup.parameters.first_optimism


def _activate_vehicles(problem: Problem, state: Search, fleet: Ints) -> None:
    """Those in use and the first idle one of each kind; all of them where idleness breaks the balance."""
    kinds, used = problem.vehicles["kind"], state.routes["count"] > 0
    queue = fleet[np.lexsort((~used[fleet], kinds[fleet]))]
    alike = kinds[queue[:-1]] == kinds[queue[1:]]
    state.routes["successor"][queue] = np.append(np.where(alike, queue[1:], NOWHERE), NOWHERE)
    needed = (problem.day.duties["always_drives"][queue] > 0) | (problem.balance < len(problem.visits))
    state.routes["active"][queue] = np.append(True, ~alike | used[queue[:-1]]) | needed
    active = np.flatnonzero(state.routes["active"])
    state.active[: len(active)] = active
    state.start.active = len(active)


def best_region(state: Search) -> Region:
    """The best plan's route for each vehicle that the search has tried."""
    region, first = {}, 0
    for vehicle, count in zip(state.active[: state.start.active].tolist(), state.best_counts.tolist(), strict=False):
        region[vehicle] = state.best_stops[first : first + count].tolist()
        first += count
    return region


def best_routes(state: Search) -> Routes:
    region = best_region(state)
    return [region.get(vehicle, []) for vehicle in range(len(state.routes))]
