"""What all starts and threads of the default search share."""

from typing import NamedTuple

import numpy as np

from twovrp_cli.kernels.arrays import Indices
from twovrp_cli.kernels.lns.lin_kernighan import LINKED_NEIGHBOURS
from twovrp_cli.kernels.lns.parameters import Parameters
from twovrp_cli.kernels.lns.state import Search, new_search
from twovrp_cli.kernels.problem import OPEN_END, Problem
from twovrp_cli.kernels.segments.cost import typical_excess
from twovrp_cli.model.metrics import Floats
from twovrp_cli.solvers.search import savings
from twovrp_cli.solvers.search.neighbours import find_neighbours, spread_out
from twovrp_cli.solvers.search.tuning import choose_parameters, with_chains

NEIGHBOURS = 64  # listed for each visit


class Setup(NamedTuple):
    problem: Problem
    parameters: Parameters
    neighbours: Indices
    orders: Floats
    bulk: Floats  # each request's demand as one number
    scale: float  # a first guess at it
    units: Floats  # for each rule, a typical excess
    uses_savings: bool
    most_driving: int  # vehicles

    def new_search(self) -> Search:
        return new_search(self.problem, self.parameters, self.neighbours, self.orders)


def prepare(problem: Problem) -> Setup:
    parameters = choose_parameters(problem)
    neighbours = find_neighbours(problem, NEIGHBOURS)
    if problem.reversible and neighbours.is_plain:  # a chain gives up at the first neighbour that is too far
        parameters = with_chains(problem, parameters)
    if parameters.bridge:
        neighbours = neighbours._replace(visits=spread_out(problem, neighbours.visits, LINKED_NEIGHBOURS))
    demand = (problem.orders + problem.pickup + problem.shipped)[problem.requests["begin"]]
    bulk = (demand / np.maximum(demand.max(axis=0), 1e-300)).sum(axis=1)
    scale, units = _first_scales(problem, neighbours.spacing or problem.detour)
    uses_savings = parameters.greedy_start and savings.SUPPORT.covers(problem._replace(counts_vehicles=False))
    orders, fleet = _orders(problem, bulk), len(problem.vehicles)
    return Setup(problem, parameters, neighbours.visits, orders, bulk, scale, units, uses_savings, fleet)


def _first_scales(problem: Problem, spacing: float) -> tuple[float, Floats]:
    vehicles = problem.vehicles
    aboard = problem.demand[:, 0].sum() / len(vehicles) / 2
    per_time = vehicles["per_time"] + vehicles["per_start"] * max(len(problem.visits) / len(vehicles) / 2, 1)
    duration = spacing * problem.delay / problem.detour / problem.speeds[:, 1].mean()
    scale = np.mean(spacing * (vehicles["per_distance"] + vehicles["per_load"] * aboard) + duration * per_time)
    balance = floor = 1.0
    units = np.array([*typical_excess(spacing, duration), balance, floor, *problem.orders.mean(axis=0)])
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
    if problem.has_optional:
        prizes, missed = problem.requests["prize"], problem.requests["missed"]
        orders += [-bulk, np.minimum(prizes, 1e300) + 1e300 * (missed / max(missed.max(), 1))]
    return np.array(orders)
