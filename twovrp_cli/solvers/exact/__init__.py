"""`exact`: the paper's Held-Karp where it covers the problem, and labels with a partition for any fleet and rule."""

from twovrp_cli.kernels.problem import Problem
from twovrp_cli.solvers.exact import any_fleet
from twovrp_cli.solvers.features import Feature
from twovrp_cli.solvers.paper import held_karp
from twovrp_cli.solvers.search import lns
from twovrp_cli.solvers.support import Support
from twovrp_cli.solvers.tracker import Tracker


def _suits_held_karp(problem: Problem) -> bool:
    return len(problem.vehicles) <= 2 and not held_karp.SUPPORT.unknown_features(problem)


def _limit(problem: Problem) -> str | None:
    return held_karp.SUPPORT.limit(problem) if _suits_held_karp(problem) else any_fleet.limit(problem)


SUPPORT = Support(
    [feature for feature in lns.SUPPORT.features if feature not in ("split", Feature.CHANGES_APART)], _limit
)


def is_quick(problem: Problem) -> bool:
    if SUPPORT.unknown_features(problem):
        return False
    return held_karp.is_quick(problem) if _suits_held_karp(problem) else any_fleet.is_quick(problem)


def try_quickly(tracker: Tracker) -> None:
    """For a problem that `is_quick`. It gives up if that turns out wrong."""
    if _suits_held_karp(tracker.problem):
        held_karp.search(tracker)
    else:
        any_fleet.prove(tracker, any_fleet.QUICK_EFFORT)


def prove(tracker: Tracker) -> None:
    (held_karp if _suits_held_karp(tracker.problem) else any_fleet).prove(tracker)


def search(tracker: Tracker) -> None:
    if _suits_held_karp(tracker.problem):
        held_karp.search(tracker)
        return
    if any_fleet.is_quick(tracker.problem):
        try_quickly(tracker)
    if not (tracker.proven or tracker.cancelled or (tracker.best and tracker.stopped())):
        # This plan is the answer if the proof is cut short.
        with tracker.briefly():
            lns.search(tracker)
        tracker.method = "exact"
        any_fleet.prove(tracker)
