"""A whole proof: the root, then the tree, on the pooled network where there is one."""

from collections import deque
from collections.abc import Iterator
from functools import partial

from twovrp_cli.model.metrics import Floats
from twovrp_cli.solvers.prove.goal import TOLERANCE, Goal
from twovrp_cli.solvers.prove.network import Network, build_networks
from twovrp_cli.solvers.prove.relaxation import Stopped
from twovrp_cli.solvers.prove.root import reduce
from twovrp_cli.solvers.prove.sharing import Sharing
from twovrp_cli.solvers.prove.tree import Tree
from twovrp_cli.solvers.tracker import Tracker

# The split search joins in after so many pooled solutions, and then gets a step for every few.
FUTILE, TURN = 40, 4


def prove(tracker: Tracker) -> None:
    """Find the optimum, or show that the tracker's plan is optimal, or that there is none."""
    split, pooled = build_networks(tracker.problem)
    goal = Goal(tracker, split)
    try:
        _exhaust(goal, split, pooled)
    except Stopped:
        return
    except ArithmeticError as error:
        tracker.notes.append(f"No proof: {error}.")
        return
    tracker.proven = True
    if tracker.best is not None and not goal.exact:
        tracker.notes.append(f"Proven to a relative tolerance of {TOLERANCE:g}.")


def _exhaust(goal: Goal, split: Network, pooled: Network | None) -> None:
    """The pooled search is much the faster, unless it keeps finding solutions that cannot be shared out.

    Then the two take turns. Either search is a proof by itself.
    """
    split_search = _steps(goal, split)
    if pooled is None:
        deque(split_search, maxlen=0)
        return
    turn = FUTILE
    for settled in _steps(goal, pooled):
        if settled >= turn:
            turn += TURN
            if next(split_search, None) is None:
                return


def _steps(goal: Goal, whole: Network) -> Iterator[int]:
    """After each node, how many whole-numbered solutions there have been."""
    root = reduce(goal, whole)
    if root is None:
        return
    network, cuts = root
    tree = Tree(goal, network, cuts, partial(_share_out if network.pooled else _offer, goal, network))
    while tree.step():
        goal.report(tree.bound)
        yield tree.settled


def _offer(goal: Goal, network: Network, values: Floats) -> Floats:
    used = network.columns.repeat(values.astype(int))
    if not network.within_limits(used):
        return values * network.is_service
    goal.offer(network.routes(used))
    return values


def _share_out(goal: Goal, network: Network, values: Floats) -> Floats:
    found = Sharing(network, values, goal.stopped).solve()
    if not isinstance(found, list):
        return found
    used = network.columns[found[0] + found[1]]
    used["layer"][len(found[0]) :] = 1
    goal.offer(network.routes(used))
    return values
