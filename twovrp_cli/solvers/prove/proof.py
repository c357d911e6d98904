"""A whole proof: the root, then the tree, on the pooled network where there is one."""

from collections.abc import Iterator
from functools import partial

from twovrp_cli.kernels.problem import MOST_HIDDEN
from twovrp_cli.model.metrics import Floats
from twovrp_cli.solvers.paper import held_karp
from twovrp_cli.solvers.prove.goal import TOLERANCE, Goal
from twovrp_cli.solvers.prove.network import Network, build_networks
from twovrp_cli.solvers.prove.relaxation import Stopped
from twovrp_cli.solvers.prove.root import reduce
from twovrp_cli.solvers.prove.sharing import Sharing
from twovrp_cli.solvers.prove.tree import Tree
from twovrp_cli.solvers.tracker import Tracker

# The split search joins in after so many pooled solutions, and then gets a step for every few.
FUTILE, TURN = 40, 4
# The nodes of the tree that take about as long as Held-Karp does on 20 customers.
PATIENCE = 200


def prove(tracker: Tracker) -> None:
    """Find the optimum, or show that the tracker's plan is optimal, or that there is none.

    Held-Karp's time depends on the size alone, so where its tables fit it takes over from a search that drags on.
    """
    fits = held_karp.SUPPORT.covers(tracker.problem)
    branch_and_cut(tracker, PATIENCE if fits else None)
    if fits and not tracker.stopped():
        held_karp.prove(tracker)
    elif not tracker.stopped():
        tracker.notes.append("No proof: at such costs, linear programs cannot tell apart plans that differ by a unit.")


def branch_and_cut(tracker: Tracker, most_nodes: int | None = None) -> None:
    split, pooled = build_networks(tracker.problem)
    goal = Goal(tracker, split)
    try:
        if any(explored == most_nodes for explored, _ in enumerate(_nodes(goal, split, pooled))):
            return
    except Stopped:
        return
    if tracker.best is None or goal.exact:
        tracker.proven = True
    elif goal.step and tracker.best.cost - goal.cutoff > MOST_HIDDEN:
        goal.report(goal.cutoff)
    else:
        tracker.proven, tracker.tolerance = True, tracker.best.cost - goal.cutoff
        tracker.notes.append(f"Proven to a relative tolerance of {TOLERANCE:g}.")


def _nodes(goal: Goal, split: Network, pooled: Network | None) -> Iterator[int]:
    """The pooled search is much the faster, unless it keeps finding solutions that cannot be shared out.

    Then the two take turns. Either search is a proof by itself.
    """
    split_search = _steps(goal, split)
    if pooled is None:
        yield from split_search
        return
    turn = FUTILE
    for settled in _steps(goal, pooled):
        yield settled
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
