"""A whole proof: the root, then the tree, on the pooled network where there is one."""

from collections.abc import Iterator
from functools import partial

from twovrp_cli.kernels import jit
from twovrp_cli.kernels.problem import MOST_HIDDEN, Problem
from twovrp_cli.model.metrics import Floats
from twovrp_cli.solvers import exact
from twovrp_cli.solvers.fleet_bound import fleet_bound
from twovrp_cli.solvers.prove.cuts import KERNELS
from twovrp_cli.solvers.prove.goal import TOLERANCE, Goal
from twovrp_cli.solvers.prove.linking import Linking
from twovrp_cli.solvers.prove.network import Network, build_networks
from twovrp_cli.solvers.prove.root import reduce
from twovrp_cli.solvers.prove.rows import Cuts, gather
from twovrp_cli.solvers.prove.sharing import Sharing
from twovrp_cli.solvers.prove.tree import Tree
from twovrp_cli.solvers.tracker import Tracker, Unfinished

# The split search joins in after so many nodes of the pooled one, and then gets a node for every few.
HEAD_START, TURN = 60, 6
# The nodes of the tree that take about as long as Held-Karp does on 20 customers.
PATIENCE = 200


def prove(tracker: Tracker) -> None:
    """Find the optimum, or show that the tracker's plan is optimal, or that there is none.

    The time of `exact` depends on the size alone, so where its tables fit it takes over from a search that drags on.
    """
    fits = exact.SUPPORT.covers(tracker.problem)
    if _knows_its_fleet(tracker):
        branch_and_cut(tracker, PATIENCE if fits else None)
    elif not fits:
        tracker.notes.append("No proof: branch and cut needs a bound which shows that no smaller fleet exists.")
        return
    if fits and not tracker.stopped():
        exact.prove(tracker)
    elif not tracker.stopped():
        tracker.notes.append("No proof: the costs are too large for the precision of the linear programs.")


def _knows_its_fleet(tracker: Tracker) -> bool:
    best = tracker.best
    return not tracker.problem.counts_vehicles or bool(best and best.vehicles <= tracker.shared(fleet_bound).vehicles)


def _with_its_fleet(tracker: Tracker) -> Problem:
    """Where vehicles are counted, they are alike, and the best plan has no more of them than it must."""
    problem, used = tracker.problem, slice((tracker.best and tracker.best.vehicles) or None)
    return problem._replace(vehicles=problem.vehicles[used], capacity=problem.capacity[used], hold=problem.hold[used])


def branch_and_cut(tracker: Tracker, most_nodes: int | None = None) -> None:
    jit.prepare(*KERNELS)
    networks = build_networks(_with_its_fleet(tracker))
    goal = Goal(tracker, networks[-1])
    try:
        if any(explored == most_nodes for explored, _ in enumerate(_nodes(goal, networks))):
            return
    except Unfinished:
        return
    if tracker.best is None or goal.exact:
        tracker.proven = True
    elif goal.step and tracker.best.cost - goal.cutoff > MOST_HIDDEN:
        goal.report(goal.cutoff)
    else:
        tracker.proven, tracker.tolerance = True, tracker.best.cost - goal.cutoff
        tracker.notes.append(f"Proven to a relative tolerance of {TOLERANCE:g}.")


def _nodes(goal: Goal, networks: list[Network]) -> Iterator[Tree]:
    """The pooled search is much the faster, unless it keeps finding solutions that cannot be shared out.

    Then it takes turns with the split one, if there are both. Either search is a proof by itself.
    """
    cuts = gather(networks[0], [])
    first, split_search = _steps(goal, networks[0], cuts), None
    for explored, tree in enumerate(first):
        yield tree
        if len(networks) > 1 and tree.has_settled and explored >= HEAD_START and explored % TURN == 0:
            split_search = split_search or _steps(goal, networks[1], tree.first_cuts)
            if next(split_search, None) is None:
                return


def _steps(goal: Goal, whole: Network, cuts: Cuts) -> Iterator[Tree]:
    """The tree after each of its nodes."""
    if (root := reduce(goal, whole, cuts)) is None:
        return
    network, program = root
    tree = Tree(goal, network, program, partial(_share_out if network.pooled else _offer, goal, network))
    while tree.step():
        goal.report(tree.bound)
        yield tree


def _share_out(goal: Goal, network: Network, values: Floats) -> Floats:
    found = (Sharing if len(network.capacity) == 2 else Linking)(network, values, goal.stopped).solve()
    if not isinstance(found, list):
        return found
    goal.offer(network.routes([network.columns[columns] for columns in found]))
    return values


def _offer(goal: Goal, network: Network, values: Floats) -> Floats:
    used = network.columns.repeat(values.astype(int))
    if not network.within_limits(used):
        return values * network.is_service
    goal.offer(network.routes([used[used["layer"] == layer] for layer in range(network.layers)]))
    return values
