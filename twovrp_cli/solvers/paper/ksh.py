"""KSH: the paper's local search from each plan of the KS heuristic."""

from twovrp_cli.solvers.paper.ks import TwoPeriod, run_sequences
from twovrp_cli.solvers.paper.random_plans import RandomPlans
from twovrp_cli.solvers.paper.sliding_subsets import SlidingSearch
from twovrp_cli.solvers.paper.starts import given_plan
from twovrp_cli.solvers.tracker import Tracker


def search(tracker: Tracker) -> None:
    tours = TwoPeriod(tracker)
    given = given_plan(tracker, RandomPlans(tracker))
    run_sequences(tours, lambda: SlidingSearch(tracker, tracker.settings.window).improve, given)
