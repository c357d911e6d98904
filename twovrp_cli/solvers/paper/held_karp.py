"""Held-Karp on a whole instance. Its callers give it only problems with one or two vehicles."""

from math import inf

import numpy as np

from twovrp_cli.kernels.problem import Problem, Routes, first_visits, rounding_in
from twovrp_cli.kernels.subproblem.workspace import is_weighted, row_width
from twovrp_cli.solvers.paper.random_plans import RandomPlans
from twovrp_cli.solvers.paper.sliding_subsets import SlidingSearch
from twovrp_cli.solvers.paper.subproblem import Subproblem, needs_labels
from twovrp_cli.solvers.support import PAPER_MODEL, PAPER_VARIANTS, Support
from twovrp_cli.solvers.tracker import Tracker, Unfinished

MOST_TABLE_BYTES = 2 << 30
# Tables up to these sizes take about a tenth of a second at worst.
QUICK_TABLE_BYTES = 1 << 26
QUICK_LABELLED_BYTES = 1 << 20
QUICK_PACKED_ITEMS = 10
# The search for a first plan, which is the answer if the proof is cut short, and a ceiling for the labels.
FIRST_PLAN_SUBSETS = (3, 1)
FIRST_PLAN_STARTS = 4


def _limit(problem: Problem) -> str | None:
    if _table_bytes(problem) > MOST_TABLE_BYTES:
        return (
            f"{problem.visits[-1].customer + 1} customers: its tables double with each, and would pass "
            f"{MOST_TABLE_BYTES >> 30} GB at about 22, while under the paper's model --prove reaches further"
        )
    return None


SUPPORT = Support((*PAPER_MODEL, *PAPER_VARIANTS), _limit)


def is_quick(problem: Problem) -> bool:
    if not SUPPORT.covers(problem) or len(problem.items) > QUICK_PACKED_ITEMS:
        return False
    return _table_bytes(problem) <= (QUICK_LABELLED_BYTES if needs_labels(problem) else QUICK_TABLE_BYTES)


def search(tracker: Tracker) -> None:
    if not is_quick(tracker.problem):
        _find_first_plan(tracker)
    if not tracker.stopped() or tracker.best is None:
        prove(tracker)


def prove(tracker: Tracker) -> None:
    """Find the optimum, or show that the tracker's plan is optimal, or that there is none."""
    try:
        routes, doubt = _solve(tracker, *(tracker.best[:2] if tracker.best else ()))
    except (Unfinished, MemoryError):
        if not tracker.stopped():
            tracker.notes.append("No proof: Held-Karp ran out of memory.")
        return
    if routes is not None:
        tracker.offer(routes)
    if doubt >= (tracker.best.cost - rounding_in(tracker.best.cost) if tracker.best else inf):
        tracker.proven = True
    else:
        tracker.bound = doubt
        tracker.notes.append(
            "No proof: a cheaper plan may exist, but it is not known whether its items fit on the floor."
        )


def whole_plan(tracker: Tracker) -> Routes | None:
    """The best plan, whatever the tracker has. It is told only if there can be none."""
    try:
        routes, doubt = _solve(tracker)
    except Unfinished:
        return None
    if routes is None and doubt == inf:
        tracker.proven = True
    return routes


def _solve(tracker: Tracker, worst: float = inf, total: float = inf) -> tuple[Routes | None, float]:
    """The best plan that beats these costs, and the least cost at which the packer left a doubt."""
    problem = tracker.problem
    fleet, visits = tuple(range(len(problem.vehicles))), problem.visits
    copy = np.arange(len(visits)) - visits["first"]
    if (visits["copies"][copy == 0] > _allowed(problem).any(axis=2).sum(axis=0)).any():
        return None, inf
    subproblem = Subproblem(problem, *_table_shape(problem), tracker.stopped)
    most = len(visits) if len(fleet) == 1 else (len(visits) + problem.balance) // 2
    subproblem.load(fleet, [(2 * np.flatnonzero(copy == vehicle)).tolist() for vehicle in fleet], most)
    found = subproblem.solve_whole(worst, total)
    return subproblem.routes(proposed=True) if found else None, subproblem.doubt


def _find_first_plan(tracker: Tracker) -> None:
    """Offer the tracker a plan, if construction alone finds a feasible one.

    Without labels, floors or a time limit the proof is seconds away, and H(s,l) is not worth compiling.
    """
    problem = tracker.problem
    plans = RandomPlans(tracker)
    worth_it = needs_labels(problem) or problem.has_floors or tracker.settings.time_limit
    finish = SlidingSearch(tracker, FIRST_PLAN_SUBSETS).improve if worth_it else tracker.offer
    for start in range(FIRST_PLAN_STARTS):
        routes, feasible = plans.draw(start)
        if feasible:
            finish(routes, start)
        if tracker.stopped():
            break


def _allowed(problem: Problem) -> np.ndarray:
    """By vehicle, customer and direction. A customer that is the same both ways has only the first."""
    visits = problem.visits
    allowed = np.isfinite(problem.inside[problem.vehicles["kind"]]).reshape(len(problem.vehicles), -1, 2)
    allowed[..., 1] &= visits["two_way"] > 0
    return allowed[:, first_visits(problem)]


def _table_shape(problem: Problem) -> tuple[int, int]:
    """The most items that one vehicle may serve, and the most lanes."""
    allowed = _allowed(problem)
    return int(allowed.any(axis=2).sum(axis=1).max()), 1 + int(allowed.sum(axis=(1, 2)).max())


def _table_bytes(problem: Problem) -> int:
    bits, lanes = _table_shape(problem)
    return 8 * len(problem.vehicles) * row_width(lanes, is_weighted(problem)) << bits
