"""The cost of a plan by the kernels, and the places of its breaks."""

from math import fsum
from typing import Any, NamedTuple

import numpy as np

from twovrp_cli.kernels.arrays import Indices
from twovrp_cli.kernels.jit import Kernel
from twovrp_cli.kernels.problem import Problem, Routes
from twovrp_cli.kernels.segments.walk import price_route
from twovrp_cli.kernels.workday.pieces import NO_LEG
from twovrp_cli.kernels.workday.route import Scratch, new_scratch, price_day


class Price(NamedTuple):
    cost: float
    total: float  # of the routes
    missed: int  # the weight of the requests that have no prize and are left out


def kernel_for(problem: Problem) -> Kernel[..., Any]:
    return price_day if problem.workday else price_route


def price_plan(problem: Problem, routes: Routes) -> Price:
    """Infinite if a route breaks a rule other than a capacity or a floor."""
    left_out = np.full(len(problem.requests), problem.workday)
    if problem.workday:
        scratch, always = new_scratch(problem, max(map(len, routes))), problem.day.duties["always_drives"]
        driven = [(v, np.array(stops, np.uint32)) for v, stops in enumerate(routes) if stops or always[v]]
        costs = [price_day(problem, scratch, *route) for route in driven]
        visits = [stop >> 1 for stops in routes for stop in stops if stop < 2 * len(problem.visits)]
        left_out[problem.visits["request"][visits]] = False
    else:
        costs = [price_route(problem, v, np.array(stops, np.uint32)) for v, stops in enumerate(routes) if stops]
    total, orders = fsum(costs), problem.day.orders[left_out]
    cost = (max(costs, default=0.0) if problem.longest else total) + fsum(orders["prize"].tolist())
    return Price(cost, total, int(orders["missed"].sum()))


def place_breaks(problem: Problem, vehicle: int, stops: list[int]) -> list[int]:
    """For each of the vehicle's breaks, the leg that it stands on, or NO_LEG.

    Of the cheapest ways, one that leaves a break out is taken; else the one with the shortest day, on the latest leg.
    """
    duty, route = problem.day.duties[vehicle], np.array(stops, np.uint32)
    rows = range(duty.breaks_from, duty.breaks_to if stops else 0)
    if not rows:
        return []
    scratch = new_scratch(problem, len(stops))
    for row in rows:
        outcomes = {
            leg: _outcome(problem, scratch, vehicle, route, row, leg) for leg in (NO_LEG, *range(len(stops), -1, -1))
        }
        warp, cost, _ = min(outcomes.values())
        best = [leg for leg, outcome in outcomes.items() if outcome[0] <= warp and outcome[1] <= cost * (1 + 1e-11)]
        scratch.schedule.legs[row] = NO_LEG if NO_LEG in best else min(best, key=lambda leg: outcomes[leg][2])
    return scratch.schedule.legs[rows.start : rows.stop].tolist()


def _outcome(
    problem: Problem, scratch: Scratch, vehicle: int, route: Indices, row: int, leg: int
) -> tuple[float, float, float]:
    """The time warp, the cost, and the least time on duty."""
    scratch.schedule.legs[row] = leg
    cost, state = price_day(problem, scratch, vehicle, route), scratch.schedule.state
    points = scratch.schedule.points[: state.pieces]
    return state.time_warp, cost, round(float((points["clock"] - points["duty"]).min()), 6)
