"""The first bound, and with it the few columns that a better plan could use."""

from math import inf

import numpy as np

from twovrp_cli.kernels.cuts import Mask
from twovrp_cli.model.metrics import Floats
from twovrp_cli.solvers.prove.cuts import Cut, separate
from twovrp_cli.solvers.prove.goal import Goal
from twovrp_cli.solvers.prove.network import Network
from twovrp_cli.solvers.prove.relaxation import Relaxation, Solution, Stopped, Undecided, dual_bound

# The roads of each node that the relaxation starts with, and that a round of pricing may add.
NEAREST = 8
# The rounds of cuts before the first pricing, which gives the first bound.
FIRST_ROUNDS = 3
# Cutting ends once so many rounds together have raised the bound by less than this share.
ROUNDS, PROGRESS = 8, 2e-5


def reduce(goal: Goal, network: Network) -> tuple[Network, list[Cut]] | None:
    """What is left of the network, and the cuts that bind. None if it holds no better plan.

    The relaxation has only short roads at first, and takes in the others as their reduced costs ask for it.
    """
    goal.report(_first_bound(network))
    rows = network.rows()[0]
    active = network.is_service | _cheapest(network, network.columns["cost"], NEAREST)
    cuts: list[Cut] = []
    nearest, rounds = NEAREST, FIRST_ROUNDS
    while True:
        relaxation = Relaxation(network.only(active), cuts, goal.plan_cost, goal.stopped)
        try:
            solution, settled = _cut(goal, relaxation, rounds)
        except Undecided:
            return network, cuts
        rounds *= 4
        cuts = [cut for cut in relaxation.cuts if cut]
        if solution is None:
            if active.all():
                return None
            nearest *= 2
            active |= _cheapest(network, network.columns["cost"], nearest)
            continue
        reduced = network.columns["cost"] - solution.duals[: rows.shape[0]] @ rows
        binding = [(cut, dual) for cut, dual in zip(relaxation.cuts, solution.duals, strict=True) if cut and dual]
        for cut, dual in binding:
            if goal.stopped():
                raise Stopped
            reduced -= dual * cut.coefficients(network)
        limits = network.columns["lower"], network.columns["upper"]
        bound = dual_bound(solution.duals, relaxation.least, relaxation.most, reduced, *limits)
        goal.report(bound)
        if bound > goal.cutoff:
            return None
        cuts = [cut for cut, _ in binding]
        wanted = ~active & (reduced < -1e-3 * relaxation.unit)
        if settled and not wanted.any():
            return network.only((bound + reduced <= goal.cutoff) | (limits[0] > 0)), cuts
        active |= wanted & _cheapest(network, np.where(active, inf, reduced), NEAREST)


def _first_bound(network: Network) -> float:
    """Each visit pays half of two roads, each at least its cheapest. No cost is negative."""
    cheapest = np.full(len(network.visits), inf)
    for ends in (network.tails, network.heads):
        np.minimum.at(cheapest, ends[~network.is_service], network.columns["cost"][~network.is_service])
    return float(cheapest[1:] @ network.visits[1:])


def _cut(goal: Goal, relaxation: Relaxation, rounds: int) -> tuple[Solution | None, bool]:
    """The last solution, and whether more rounds would be in vain."""
    bounds: list[float] = []
    while (solution := relaxation.solve()) is not None:
        bounds.append(solution.bound)
        stalled = len(bounds) > ROUNDS and bounds[-1] - bounds[-1 - ROUNDS] <= PROGRESS * abs(bounds[-1])
        if len(bounds) > rounds and not stalled:
            return solution, False
        if stalled or not (cuts := separate(relaxation.network, solution.values, goal.rng)):
            break
        relaxation.drop_idle_cuts()
        relaxation.add_cuts(cuts)
    return solution, True


def _cheapest(network: Network, costs: Floats, count: int) -> Mask:
    """The `count` cheapest columns of each node in each layer."""
    nodes = np.concatenate(
        [network.columns[end] * network.layers + network.columns["layer"] for end in ("tail", "head")]
    )
    order = np.lexsort((np.tile(costs, 2), nodes))
    ranks = np.arange(len(order)) - np.searchsorted(nodes[order], nodes[order])
    return np.bincount(order[ranks < count] % len(costs), minlength=len(costs)) > 0
