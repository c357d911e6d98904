"""The plans that the second stage works on. They begin as the best plans of the starts, and dwindle to one.

A plan is only ever replaced by an improvement of itself, never by a copy of a better one. That keeps them different.
"""

from collections.abc import Iterable
from math import isclose

import numpy as np

from twovrp_cli.kernels.problem import DRIFT_TOLERANCE, Routes
from twovrp_cli.solvers.search.beginning import Region
from twovrp_cli.solvers.search.regions import Plan
from twovrp_cli.solvers.search.setup import Setup


class Population:
    def __init__(self, setup: Setup, plans: Iterable[tuple[float, Routes]]) -> None:
        """From costs and routes. Of those that cost the same, the first is kept."""
        self.parameters, self.plans = setup.parameters, list[Plan]()
        for cost, routes in plans:
            if not self._has_one_at(cost):
                self.plans.append(Plan(setup.problem, setup.parameters, routes, cost))
        self.first_size, self._turns = min(len(self.plans), self.parameters.most_plans), 0

    @property
    def best(self) -> Plan:
        return min(self.plans, key=lambda plan: plan.cost)

    def dwindle(self, progress: float) -> None:
        """Drop the worst plans, slowly at first, as the stage's progress goes from 0 to 1."""
        share = 1 - min(progress / self.parameters.last_cross, 1) ** 2
        while len(self.plans) > 1 + np.ceil((self.first_size - 1) * share):
            self.plans.remove(max(self.plans, key=lambda plan: plan.cost))

    def next_pair(self, rng: np.random.Generator) -> tuple[Plan, Plan | None]:
        """The plan whose turn it is, and mostly another one that is to lend it routes."""
        self._turns += 1
        size = len(self.plans)
        if size == 1 or rng.random() >= self.parameters.cross:
            return self.plans[self._turns % size], None
        return self.plans[self._turns % size], self.plans[(self._turns + int(rng.integers(1, size))) % size]

    def improve(self, plan: Plan, region: Region, changed: Region, gain: float) -> None:
        """Unless the plan has been dropped meanwhile, or would become a copy of another."""
        if plan in self.plans and not self._has_one_at(plan.cost - gain, besides=plan):
            plan.replace(region, changed, gain)

    def _has_one_at(self, cost: float, besides: Plan | None = None) -> bool:
        return any(isclose(plan.cost, cost, rel_tol=DRIFT_TOLERANCE) for plan in self.plans if plan is not besides)
