"""The state in which a start or a region begins, and the routes that it leaves."""

from math import inf
from typing import Any, NamedTuple

import numpy as np

from twovrp_cli.kernels.arrays import Ints
from twovrp_cli.kernels.links.timetable import EAGERNESS, empty
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.kernels.problem import NOWHERE, Amounts, Problem, Routes, set_amount, usual_visits, visits_in
from twovrp_cli.kernels.rng import new_rng
from twovrp_cli.model.metrics import Floats
from twovrp_cli.solvers.search import savings
from twovrp_cli.solvers.search.setup import Setup
from twovrp_cli.solvers.search.tuning import SMALL

FIRST_MARKUP = 1e6  # on the prices in the very first plan, so that even the shortest run is feasible
FORFEIT_MARKUP = 30.0  # the first prices are up to so many times the forfeit
START_CAP, REGION_CAP = 1.0, 5.0  # on the first lax prices
REGION_HOT, GRAFT_HOT = 0.7, 0.35  # first temperatures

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


def begin(
    setup: Setup, state: Search, seed: int, number: int, routes: Routes | None, amounts: Amounts | None = None
) -> None:
    """Put the search at the beginning of a start: the given routes, and every other request absent."""
    problem, parameters, start = setup.problem, setup.parameters, state.start
    _reset(setup, state, seed, number)
    rng = np.random.default_rng(state.rng)
    if routes is None and setup.uses_savings:
        routes = savings.savings_routes(problem, setup.neighbours, shape=rng.uniform(1, savings.MOST_SHAPE))
        routes = routes[: setup.most_driving]
    _load(state, dict(enumerate(routes or [])))
    for visit, amount in (amounts or {}).items():
        set_amount(state.problem, visit, amount)
    _activate_vehicles(problem, state, np.arange(len(problem.vehicles)))
    _strike_at(state, visits := usual_visits(problem))
    _make_absent(setup, state, visits, rng)
    start.markup = FIRST_MARKUP if number == 0 else 1.0
    # Below the forfeit, breaking a rule would always beat leaving a request out.
    least = parameters.forfeit and parameters.forfeit * rng.uniform(1, FORFEIT_MARKUP)
    state.rules["free_price"] = max(parameters.first_price * setup.scale, least) / setup.units
    state.rules["price"] = start.markup * state.rules["free_price"]
    start.scale = start.cost_scale = setup.scale
    start.first_cap, start.most_driving = START_CAP, setup.most_driving
    start.hot, start.fewest = parameters.hot, _fewest_stops(problem, number, rng)


def begin_region(
    setup: Setup,
    state: Search,
    seed: int,
    number: int,
    region: Region,
    visits: Ints,
    learnt: Learnt,
    graft: Region | None = None,
) -> None:
    """Put the search at these routes of a plan. It sees no other vehicle, and only these visits.

    A `graft` from another plan stands in for the routes, and those of their visits that it lacks are absent.
    """
    problem, start = setup.problem, state.start
    _reset(setup, state, seed, number)
    _load(state, graft or region)
    _activate_vehicles(problem, state, np.array(list(region)))
    _strike_at(state, visits)
    if graft:
        _make_absent(setup, state, visits_in(problem, region.values()), np.random.default_rng(state.rng))
    start.scale, start.cost_scale, state.rules["price"] = learnt
    state.rules["free_price"] = learnt.prices
    start.hot, start.first_cap, start.markup = GRAFT_HOT if graft else REGION_HOT, REGION_CAP, 1.0
    start.most_driving = sum(map(bool, region.values())) if problem.counts_vehicles else len(region)


def _fewest_stops(problem: Problem, number: int, rng: np.random.Generator) -> int:
    """On a route of the balanced plan that a start aims at first."""
    visits, vehicles = len(usual_visits(problem)), len(problem.vehicles)
    most = int(min(visits // vehicles, problem.vehicles["max_stops"].min()))
    if number and (problem.has_optional or len(problem.patterns)) and problem.balance < visits:
        # The number of stops is open, so later starts try different ones.
        return int(rng.integers(most + 1))
    even = max(-((problem.balance - visits) // vehicles), 0)
    return min(even, most) if problem.has_optional else even


def _reset(setup: Setup, state: Search, seed: int, number: int) -> None:
    start, problem = state.start, setup.problem
    records: tuple[Any, ...] = (start, state.step)
    plan = state.routes, state.excess, state.load, state.best.counts, state.home.counts
    for array in (*(record.base for record in records), state.rules, *plan, state.chains.numbers, state.focus):
        array.view(np.uint8).fill(0)
    state.vehicle_of.fill(NOWHERE)
    # Regions put the routes of several starts together, so there they must all agree.
    empty(state.timetable, EAGERNESS[0 if setup.parameters.regions else number % len(EAGERNESS)])
    state.rng[:] = new_rng(seed, number)
    state.routes["stale"], state.rules["unit"] = True, setup.units
    start.unchecked = start.fresh = state.step.is_open = True
    # The total can hide a slightly shorter longest route, which matters where the optimum is within reach.
    start.total_weight = 1.0 if not problem.longest else 0.01 if number % 2 and len(problem.visits) <= SMALL else 0.2
    start.best_excess = start.best_cost = start.best_total = inf
    start.target, state.step.budget = -inf, inf


def _load(state: Search, routes: Region) -> None:
    for vehicle, given in routes.items():
        if given:
            stops = np.array(given, np.int64)
            state.stops[vehicle, : len(stops)] = stops
            state.routes["count"][vehicle] = len(stops)
            state.vehicle_of[stops >> 1] = vehicle
            state.position_of[stops >> 1] = np.arange(len(stops))


def _strike_at(state: Search, visits: Ints) -> None:
    state.seeds[: len(visits)], state.start.seeds = visits, len(visits)
    state.is_taken.fill(True)
    state.is_taken[state.problem.visits["request"][visits]] = False


def _make_absent(setup: Setup, state: Search, visits: Ints, rng: np.random.Generator) -> None:
    """The requests that lack one of these visits, and those that may lack some of their amount."""
    lacking = visits[(state.vehicle_of[visits] == NOWHERE) | (setup.problem.fineness[visits] > 0)]
    absent = rng.permutation(np.unique(setup.problem.visits["request"][lacking]))
    if setup.parameters.greedy_start:
        # The bulkiest go first, or small ones would take the room in the only vehicles that can carry them.
        absent = absent[np.argsort(setup.bulk[absent], kind="stable")]
    state.absent[: len(absent)] = absent
    state.is_taken[absent] = True
    state.step.absent, state.step.optimism = len(absent), setup.parameters.first_optimism


def _activate_vehicles(problem: Problem, state: Search, fleet: Ints) -> None:
    """Those in use and the first idle one of each kind; all of them where idleness breaks the balance."""
    kinds, used = problem.vehicles["kind"], state.routes["count"] > 0
    queue = fleet[np.lexsort((~used[fleet], kinds[fleet]))]
    alike = kinds[queue[:-1]] == kinds[queue[1:]]
    state.routes["successor"][queue] = np.append(np.where(alike, queue[1:], NOWHERE), NOWHERE)
    needed = (problem.vehicles["always_drives"][queue] > 0) | (problem.balance < len(problem.visits))
    state.routes["active"][queue] = np.append(True, ~alike | used[queue[:-1]]) | needed
    active = np.flatnonzero(state.routes["active"])
    state.active[: len(active)] = active
    state.start.active = len(active)


def best_region(state: Search) -> Region:
    """The best plan's route for each vehicle that the search has tried."""
    region, first = {}, 0
    for vehicle, count in zip(state.active[: state.start.active].tolist(), state.best.counts.tolist(), strict=False):
        region[vehicle] = state.best.stops[first : first + count].tolist()
        first += count
    return region


def best_routes(state: Search) -> Routes:
    region = best_region(state)
    return [region.get(vehicle, []) for vehicle in range(len(state.routes))]


def best_amounts(state: Search) -> Amounts:
    visits = np.flatnonzero(state.problem.fineness)
    return dict(zip(visits.tolist(), state.best.amounts[visits].tolist(), strict=True))
