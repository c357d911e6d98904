"""What a proof has to beat: the best plan's cost, less the least that a better plan would save."""

import sys
from math import ceil, inf

import numpy as np

from twovrp_cli.kernels.problem import Routes
from twovrp_cli.kernels.rng import new_rng
from twovrp_cli.solvers.prove.network import Network, common_step
from twovrp_cli.solvers.tracker import Tracker

# The search rules out plans that are cheaper by more than this share of the cost.
TOLERANCE = 1e-10
# Far more than floating point loses in the sum behind a bound, as a share of the cost.
ROUNDING = 1e-11


class Goal:
    def __init__(self, tracker: Tracker, network: Network) -> None:
        self.tracker, self.stopped = tracker, tracker.stopped
        self.rng = new_rng(tracker.settings.seed, 0)
        costs = np.abs(network.columns["cost"])
        self._least = float(costs.min(where=costs > 0, initial=1.0))
        self.step = common_step(costs)
        self._guess = len(network.visits) * float(np.median(costs[costs > 0])) if costs.any() else 1.0

    @property
    def plan_cost(self) -> float:
        """The size of a plan's cost, for scaling."""
        return (abs(self.tracker.best.cost) or self._least) if self.tracker.best else self._guess

    @property
    def cutoff(self) -> float:
        """Whatever has a bound above this holds no better plan."""
        if self.tracker.best is None:
            return inf
        cost = self.tracker.best.cost
        return cost - max(self.step - ROUNDING * self.plan_cost, TOLERANCE * self.plan_cost)

    @property
    def exact(self) -> bool:
        """Whether costs come in steps that are coarser than the tolerance."""
        return self.step > 2 * TOLERANCE * self.plan_cost

    def offer(self, routes: Routes) -> None:
        """A later start number makes the tracker keep its own plan in a tie."""
        self.tracker.offer([*routes, *([] for _ in self.tracker.problem.vehicles[len(routes) :])], sys.maxsize)

    def report(self, bound: float) -> None:
        """Publish a bound on the plans that are better than the best."""
        if self.tracker.best is not None:
            bound = min(bound, self.tracker.best.cost)
        if -inf < bound < inf:
            bound -= ROUNDING * abs(bound)
            bound = round(ceil(bound / self.step) * self.step, 6) if self.step else bound
            self.tracker.bound = bound if self.tracker.bound is None else max(bound, self.tracker.bound)
