"""What KS, KSH and RndH do alike at either end of a start."""

from twovrp_cli.kernels.problem import Routes
from twovrp_cli.solvers.paper.random_plans import RandomPlans
from twovrp_cli.solvers.tracker import Tracker


def given_plan(tracker: Tracker, plans: RandomPlans) -> Routes | None:
    """The plan to start from, repaired if it needs that."""
    if tracker.start is None or plans.is_feasible(tracker.start):
        return tracker.start
    return repair(tracker, tracker.start, 0)


def finish_start(tracker: Tracker, start: int, cost: float) -> None:
    """Count the start, unless a limit cut it short."""
    if not tracker.stopped() or tracker.proven or cost <= tracker.target:
        tracker.count(1)
        tracker.mark(start + 1, cost)


def repair(tracker: Tracker, routes: Routes, start: int) -> Routes | None:
    # Imported here because most instances never need the default search's kernels.
    from twovrp_cli.solvers.search.lns import repair as repair_by_lns

    return repair_by_lns(tracker, routes, start)
