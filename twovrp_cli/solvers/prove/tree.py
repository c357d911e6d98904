"""Branch and cut: the search for a plan in a network that costs less than the best one known."""

import heapq
import itertools
from collections.abc import Callable, Sequence
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from twovrp_cli.model.metrics import Floats
from twovrp_cli.solvers.prove.branching import Brancher
from twovrp_cli.solvers.prove.cuts import Cut, separate
from twovrp_cli.solvers.prove.goal import Goal
from twovrp_cli.solvers.prove.network import Network
from twovrp_cli.solvers.prove.relaxation import Relaxation, Solution, Undecided

Limits = NDArray[np.int8]
Branch = tuple[int, int, float]  # the column, whether it went up, and how far

WHOLE = 1e-6
# Cutting gives way to branching once a round closes less than this share of the gap.
PROGRESS = 0.02
# Past so many bytes of open nodes the search goes depth first, which opens hardly any more.
MEMORY = 200_000_000


class Node(NamedTuple):
    bound: float
    number: int
    lower: Limits
    upper: Limits
    branch: Branch | None


class Tree:
    """Best bound first, with dives.

    `settle` deals with each whole-numbered solution that breaks no cut. It returns a part of that solution, as a value
    for each column, such that no better plan reaches all those values.
    """

    def __init__(self, goal: Goal, network: Network, cuts: Sequence[Cut], settle: Callable[[Floats], Floats]) -> None:
        self.goal, self.network, self.settle = goal, network, settle
        self.relaxation = Relaxation(network, cuts, goal.plan_cost, goal.stopped)
        self.brancher = Brancher(self.relaxation)
        self.settled = 0
        self.numbers = itertools.count()
        lower, upper = (network.columns[name].astype(np.int8) for name in ("lower", "upper"))
        self.dive = [self._child(-inf, lower, upper)]
        self.open: list[Node] = []

    @property
    def bound(self) -> float:
        """No plan that beats the best one costs less. Infinite once the search is over."""
        return min((node.bound for node in self.dive + self.open[:1]), default=inf)

    def step(self) -> bool:
        """Explore a node. False if none was left."""
        if not self.dive and not self.open:
            return False
        node = self.dive.pop() if self.dive else heapq.heappop(self.open)
        children = self._explore(node) if node.bound <= self.goal.cutoff else []
        while len(children) > 1 and 2 * len(self.open) * len(node.lower) < MEMORY:
            heapq.heappush(self.open, children.pop(0))
        self.dive += children
        return True

    def _explore(self, node: Node) -> list[Node]:
        self.relaxation.drop_idle_cuts()
        self.relaxation.confine(node.lower, node.upper)
        try:
            solution = self._cut(node)
        except Undecided:
            return self._split_blindly(node)
        if solution is None:
            return []
        values, bound = solution.values, max(solution.bound, node.bound)
        lower, upper = self._tightened(node, solution)
        fractional = np.flatnonzero(np.abs(values - np.rint(values)) > WHOLE)
        if len(fractional):
            if self.goal.cutoff == inf and self.network.is_service[fractional].any():
                # Until there is a plan, who serves whom matters more than the roads.
                fractional = fractional[self.network.is_service[fractional]]
            column = self.brancher.choose(solution, fractional, self.goal.cutoff)
            below, part = divmod(values[column], 1)
            children = [
                self._child(bound, lower, _lowered(upper, column, below), (column, 0, part)),
                self._child(bound, _raised(lower, column, below + 1), upper, (column, 1, 1 - part)),
            ]
        else:
            # A child for each column that may be the first to fall short of the settled part.
            settled, children = self.settle(np.rint(values)), []
            self.settled += 1
            free = np.flatnonzero(settled > lower).tolist()
            for column in sorted(free, key=self.brancher.loss_of_lowering, reverse=True):
                children.append(self._child(bound, lower, _lowered(upper, column, settled[column] - 1)))
                lower = _raised(lower, column, settled[column])
        return [child for child in children if (child.lower <= child.upper).all()]

    def _split_blindly(self, node: Node) -> list[Node]:
        """Without a solution to go by. Each half is an easier program, and a single point needs none."""
        free = np.flatnonzero(node.lower < node.upper)
        if len(free):
            column, least = int(free[0]), node.lower[free[0]]
            return [
                self._child(node.bound, node.lower, _lowered(node.upper, column, least)),
                self._child(node.bound, _raised(node.lower, column, least + 1), node.upper),
            ]
        values = node.lower.astype(float)
        if self.relaxation.holds(values) and not separate(self.network, values, self.goal.rng):
            self.settle(values)
        return []

    def _child(self, bound: float, lower: Limits, upper: Limits, branch: Branch | None = None) -> Node:
        return Node(bound, next(self.numbers), lower, upper, branch)

    def _cut(self, node: Node) -> Solution | None:
        """The node's solution once cutting no longer pays; None if it holds no better plan."""
        before = -inf
        while (solution := self.relaxation.solve(self.goal.cutoff)) is not None:
            bound = min(solution.bound, self.goal.cutoff)
            if node.branch and before == -inf:
                column, up, distance = node.branch
                self.brancher.learn(column, up, (bound - node.bound) / distance)
            if solution.bound > self.goal.cutoff:
                break
            whole = np.abs(solution.values - np.rint(solution.values)).max() <= WHOLE
            gap = min(self.goal.cutoff - bound, 0.05 * self.goal.plan_cost)
            if not whole and bound - before <= PROGRESS * gap:
                return solution
            before = bound
            if not (cuts := separate(self.network, solution.values, self.goal.rng)):
                return solution
            self.relaxation.add_cuts(cuts)
        return None

    def _tightened(self, node: Node, solution: Solution) -> tuple[Limits, Limits]:
        """The node's limits, less the values whose reduced cost alone would pass the cutoff."""
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            reach = np.fmin((self.goal.cutoff - solution.bound) / np.abs(solution.reduced), node.upper - node.lower)
        steps = reach.astype(np.int8)
        lower = np.where(solution.reduced < 0, node.upper - steps, node.lower)
        return lower, np.where(solution.reduced > 0, node.lower + steps, node.upper)


def _raised(lower: Limits, column: int, value: float) -> Limits:
    lower = lower.copy()
    lower[column] = max(lower[column], value)
    return lower


def _lowered(upper: Limits, column: int, value: float) -> Limits:
    upper = upper.copy()
    upper[column] = min(upper[column], value)
    return upper
