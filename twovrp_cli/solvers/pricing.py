"""The cost of a plan by the kernels, and the places of its breaks."""

from collections.abc import Sequence
from itertools import chain
from math import fsum, inf
from typing import NamedTuple

import numpy as np

from twovrp_cli.kernels.arrays import Indices
from twovrp_cli.kernels.links.lanes import pin_plan
from twovrp_cli.kernels.links.timetable import EAGERNESS, new_timetable
from twovrp_cli.kernels.problem import Problem, Routes, visits_in
from twovrp_cli.kernels.walk.route import price_route
from twovrp_cli.kernels.walk.schedule import NO_LEG, new_schedule


class RoutePricer:
    """One for each thread."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.schedule = problem, new_schedule(problem)

    def __call__(self, vehicle: int, stops: Sequence[int] | Indices) -> float:
        """Infinite if the route breaks a rule other than a floor, or a capacity for a plain sum."""
        return price_route(self.problem, self.schedule, vehicle, np.array(stops, np.uint32))

    def costs(self, routes: Routes) -> list[float]:
        """Of those that drive. From now on tied stops start at their times in this plan."""
        if not self.problem.has_links:
            return self._costs(routes)
        options = EAGERNESS[: None if len(self.problem.breaks) else 1]
        return self._pinned_costs(routes, min(options, key=lambda own: self._rank(self._pinned_costs(routes, own))))

    def _pinned_costs(self, routes: Routes, eagerness: float) -> list[float]:
        stops, counts = np.array([*chain(*routes)], np.uint32), np.array([*map(len, routes)], np.uint32)
        keeps_ties = pin_plan(self.problem, new_timetable(self.problem, eagerness), self.schedule, stops, counts)
        return self._costs(routes) if keeps_ties else [inf]

    def _costs(self, routes: Routes) -> list[float]:
        always = self.problem.vehicles["always_drives"]
        return [self(vehicle, stops) for vehicle, stops in enumerate(routes) if stops or always[vehicle]]

    def _rank(self, costs: list[float]) -> tuple[float, float]:
        return max(costs, default=0.0) if self.problem.longest else 0.0, fsum(costs)


class Price(NamedTuple):
    cost: float
    total: float  # of the routes
    missed: int  # the weight of the requests that have no prize and are left out


def price_plan(problem: Problem, routes: Routes) -> Price:
    costs = RoutePricer(problem).costs(routes)
    left_out = np.full(len(problem.requests), problem.has_optional)
    if problem.has_optional:
        left_out[problem.visits["request"][visits_in(problem, routes)]] = False
    total, requests = fsum(costs), problem.requests[left_out]
    cost = (_longest(problem, routes, costs) if problem.longest else total) + fsum(requests["prize"].tolist())
    return Price(cost, total, int(requests["missed"].sum()))


def _longest(problem: Problem, routes: Routes, costs: list[float]) -> float:
    if inf in costs or not problem.pays_changes_apart:
        return max(costs, default=0.0)
    driven = [(van, stops) for van, stops in zip(problem.vehicles, routes, strict=True) if stops or van.always_drives]
    changes = [problem.change_costs[van.kind, visits_in(problem, [stops])].sum() for van, stops in driven]
    return float(max(np.subtract(costs, changes), default=0.0) + sum(changes))


def place_breaks(price: RoutePricer, vehicle: int, stops: list[int]) -> list[int]:
    """For each of the vehicle's breaks, the leg that it stands on, or NO_LEG. The pricer keeps them there.

    Of the cheapest ways, one that leaves a break out is taken; else the one with the shortest day, the earliest
    start, and the latest leg.
    """
    rows = range(price.problem.vehicles[vehicle].breaks_from, price.problem.vehicles[vehicle].breaks_to)
    if not (rows and stops):
        return []
    price.schedule.state.shortens_day = True
    for row in rows:
        outcomes = {leg: _outcome(price, vehicle, stops, row, leg) for leg in (NO_LEG, *range(len(stops), -1, -1))}
        warp, cost, *_ = min(outcomes.values())
        best = [leg for leg, outcome in outcomes.items() if outcome[0] <= warp and outcome[1] <= cost * (1 + 1e-11)]
        price.schedule.legs[row] = NO_LEG if NO_LEG in best else min(best, key=lambda leg: outcomes[leg][2:])
    return price.schedule.legs[rows.start : rows.stop].tolist()


def _outcome(price: RoutePricer, vehicle: int, stops: list[int], row: int, leg: int) -> tuple[float, ...]:
    """The time warp, the cost, the least time on duty, and the first time of coming on duty that has it."""
    price.schedule.legs[row] = leg
    cost, pieces = price(vehicle, stops), price.schedule.pieces[: price.schedule.state.pieces]
    if not len(pieces):  # the break must be taken, and cannot be there
        return inf, inf
    later = pieces["span"] * (pieces["slope"] < 1)
    on_duty = pieces["clock"] - pieces["duty"] + (pieces["slope"] - 1) * later
    return pieces["time_warp"][0], cost, *min(np.round([on_duty, pieces["duty"] + later], 6).T.tolist())
