"""The default search's parameters, chosen from the instance. They were fitted to whole families of instances."""

from math import sqrt

import numpy as np

from twovrp_cli.kernels.lns.state import BALANCE, FLOOR, LATE, LOAD, MISSING, Tuning
from twovrp_cli.kernels.problem import Problem
from twovrp_cli.model.metrics import Floats

FEW_ROUTES = 3
SMALL = 20  # visits; so few allow so few greedy insertions that the optimum may need careless ones
MOST_DEFAULT_STEPS = 1_000_000
FULL = 0.97  # of the fleet's capacity


def has_few_routes(problem: Problem) -> bool:
    return len(problem.vehicles) <= FEW_ROUTES


def choose_tuning(problem: Problem) -> Tuning:
    """A few long routes do best with many short, cold starts and excursions; many routes with one slow cooling."""
    few = has_few_routes(problem)
    return Tuning(
        string=7.0 if few else 10.0,
        reorder=0.35 if few else 0.1,
        exchange=0.06 if few else 0.4,
        shuffled=0.75 if few else 0.4,
        careless=0.05 if len(problem.visits) <= SMALL else 0.003,
        hot=0.1 if few else 0.9,
        cold=0.03 if few else 0.06,
        # Between two good plans with windows lie late ones, which only a hotter search passes through.
        fined_scale=2.5 if problem.windowed else 1.0,
        price_gain=1.5 if few else 0.4,
        closing=2.0 if few else 0.75,
        excursion=120 if few else 0,
        swap_partners=25 if _is_full(problem) and not few else 0,
        refits=not few and bool(problem.vehicles["kind"].any()),
        total_weight=0.2 if problem.longest else 1.0,
    )


def start_steps(problem: Problem) -> int:
    return max((2 if has_few_routes(problem) else 15) * len(problem.visits) ** 2, 500)


def default_steps(problem: Problem) -> int:
    """The steps of a run with no limit: about a second's worth at 50 customers, so fewer where they are slower."""
    visits = len(problem.visits)
    walks_on = problem.speeds_change or (problem.windowed and problem.vehicles["per_start"].any())
    slowness = 5 if walks_on else 2.5 if problem.timed or problem.weighed else 1
    # Few steps keep both the windows and the capacities of a full fleet, so it needs more of them.
    effort = 3 if problem.windowed and _is_full(problem) else 1
    return int(effort * min(3500 * visits, 27_000 * sqrt(visits), MOST_DEFAULT_STEPS) / slowness)


def _is_full(problem: Problem) -> bool:
    return bool((problem.demand.sum(axis=0) > FULL * problem.capacity.sum(axis=0)).any())


def first_price(problem: Problem) -> float:
    """In sizes of a move. A few routes find their shape better under lax rules; many would be overloaded for good."""
    return 2.0 if has_few_routes(problem) else 100.0


def first_scales(problem: Problem, spacing: float) -> tuple[float, Floats]:
    """A guess at the cost of a small move, and for each rule a typical amount to break it by."""
    vehicles, spacing = problem.vehicles, spacing or problem.detour
    aboard = problem.demand[:, 0].sum() / len(vehicles) / 2
    per_time = vehicles["per_time"] + vehicles["per_start"] * max(len(problem.visits) / len(vehicles) / 2, 1)
    duration = spacing * problem.delay / problem.detour / problem.speeds[:, 1].mean()
    scale = np.mean(spacing * (vehicles["per_distance"] + vehicles["per_load"] * aboard) + duration * per_time)
    units = np.empty(LOAD + problem.demand.shape[1])
    units[[BALANCE, MISSING, FLOOR]], units[LATE], units[LOAD:] = 1, duration, problem.demand.mean(axis=0)
    return float(scale) or 1.0, np.where(units > 0, units, 1.0)


def bulk(problem: Problem) -> Floats:
    """Each visit's demand as one number."""
    return (problem.demand / np.maximum(problem.demand.max(axis=0), 1e-300)).sum(axis=1)


def insertion_orders(problem: Problem) -> Floats:
    """Keys to insert by, the largest first: mostly demand and the distance from a depot."""
    demand = bulk(problem)
    far = problem.distance[0][np.ix_(np.unique(problem.vehicles["start"]), problem.entry[0::2])].min(axis=0)
    orders = [far, far, -far] + [demand] * (4 if np.ptp(demand) else 0)
    if problem.windowed:
        earliest, latest = problem.visits["earliest"], problem.visits["latest"]
        orders += [earliest - latest, earliest, -latest]
    return np.array(orders)
