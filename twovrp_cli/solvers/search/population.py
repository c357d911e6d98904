"""The plans that the second stage works on. They begin as the best plans of the starts, and dwindle to one.

A plan is only ever replaced by an improvement of itself, never by a copy of a better one. That keeps them different.
"""

from collections.abc import Iterable

import numpy as np

from twovrp_cli.kernels.problem import Routes
from twovrp_cli.solvers.search.beginning import Region
from twovrp_cli.solvers.search.regions import Plan, Value
from twovrp_cli.solvers.search.setup import Setup

MOST_PLANS = 12  # at first; a longer run makes longer starts, and not more
LAST_CROSS = 0.92  # the share of the stage after which only the best plan is left


class Population:
    def __init__(self, setup: Setup, plans: Iterable[tuple[Value, Routes]]) -> None:
        """Of plans that cost the same, the first is kept."""
        self.parameters, self.plans = setup.parameters, list[Plan]()
        for value, routes in plans:
            if not self._has_one_at(value):
                self.plans.append(Plan(setup.problem, routes, value))
        self.first_size, self._turns = min(len(self.plans), MOST_PLANS), 0

    @property
    def best(self) -> Plan:
        return min(self.plans, key=lambda plan: plan.value)

    def dwindle(self, progress: float) -> None:
        """Drop the worst plans, slowly at first, as the stage's progress goes from 0 to 1."""
        share = 1 - min(progress / LAST_CROSS, 1) ** 2
        while len(self.plans) > 1 + np.ceil((self.first_size - 1) * share):
            self.plans.remove(max(self.plans, key=lambda plan: plan.value))

    def next_pair(self, rng: np.random.Generator) -> tuple[Plan, Plan | None]:
        """The plan whose turn it is, and mostly another one that is to lend it routes."""
        self._turns += 1
        size = len(self.plans)
        if size == 1 or rng.random() >= self.parameters.cross:
            return self.plans[self._turns % size], None
        return self.plans[self._turns % size], self.plans[(self._turns + int(rng.integers(1, size))) % size]

    def improve(self, plan: Plan, region: Region, changed: Region, gain: Value) -> None:
        """Unless the plan has been dropped meanwhile, or would become a copy of another."""
        if plan in self.plans and not self._has_one_at(plan.value.less(gain), besides=plan):
            plan.replace(region, changed, gain)

    def _has_one_at(self, value: Value, besides: Plan | None = None) -> bool:
        return any(plan.value.ties(value) for plan in self.plans if plan is not besides)
