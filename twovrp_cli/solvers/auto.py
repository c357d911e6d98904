"""The default method: a proof where one comes at once, and the search otherwise."""

from twovrp_cli.solvers import exact
from twovrp_cli.solvers.paper import ks
from twovrp_cli.solvers.search import lns
from twovrp_cli.solvers.tracker import Tracker

SUPPORT = lns.SUPPORT


def search(tracker: Tracker) -> None:
    if ks.solve_if_kalmanson(tracker):
        return
    if exact.is_quick(tracker.problem):
        tracker.method = "exact"
        exact.try_quickly(tracker)
        if tracker.proven or tracker.cancelled or (tracker.best is not None and tracker.stopped()):
            return
    lns.search(tracker)
