"""RndH: the paper's local search from random feasible plans."""

from collections.abc import Callable
from math import inf

from twovrp_cli.kernels.problem import Routes
from twovrp_cli.solvers.paper import held_karp
from twovrp_cli.solvers.paper.random_plans import RandomPlans
from twovrp_cli.solvers.paper.sliding_subsets import SlidingSearch
from twovrp_cli.solvers.support import PAPER_MODEL, PAPER_VARIANTS, Support
from twovrp_cli.solvers.tracker import Tracker

SUPPORT = Support((*PAPER_MODEL, *PAPER_VARIANTS))

# Without a limit the starts times the square of the visits, which is how a start's work grows, come to about this.
DEFAULT_WORK = 200_000
FEWEST_STARTS, MOST_STARTS = 2, 50
# A target may be out of reach, so the search for it ends too, but only after so many times the usual starts.
TARGET_PATIENCE = 20


def search(tracker: Tracker) -> None:
    settings = tracker.settings
    starts = settings.iterations
    if starts is None and settings.time_limit is None:
        starts = min(max(DEFAULT_WORK // len(tracker.problem.visits) ** 2, FEWEST_STARTS), MOST_STARTS)
        starts *= 1 if settings.target is None else TARGET_PATIENCE
    tracker.planned = starts
    tracker.run_starts(starts, lambda: _new_worker(tracker))


def _new_worker(tracker: Tracker) -> Callable[[int], None]:
    sliding = SlidingSearch(tracker, tracker.settings.window)
    plans = RandomPlans(tracker)

    def work(start: int) -> None:
        routes = (plans.given() if start == 0 else None) or _random_plan(tracker, plans, start)
        tracker.finish_start(start, inf if routes is None else sliding.improve(routes, start))

    return work


def _random_plan(tracker: Tracker, plans: RandomPlans, start: int) -> Routes | None:
    routes, feasible = plans.draw(start)
    if feasible:
        return routes
    problem = tracker.problem
    if len(problem.vehicles) <= 2 and len(problem.visits) <= 2 * tracker.settings.window[0] + 3:
        # One subproblem holds the whole instance, and needs no plan to start from.
        return held_karp.whole_plan(tracker)
    return plans.repair(routes, start)
