"""KSH: the paper's local search from each plan of the KS heuristic."""

from twovrp_cli.solvers.paper import ks
from twovrp_cli.solvers.paper.random_plans import RandomPlans
from twovrp_cli.solvers.paper.sliding_subsets import SlidingSearch
from twovrp_cli.solvers.tracker import Tracker

SUPPORT = ks.SUPPORT


def search(tracker: Tracker) -> None:
    tours = ks.TwoPeriod(tracker)
    given = RandomPlans(tracker).given()
    ks.run_sequences(tours, lambda: SlidingSearch(tracker, tracker.settings.window).improve, given)
