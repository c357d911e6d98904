"""The default method: a proof where one comes at once, and the search otherwise."""

from twovrp_cli.solvers import lns
from twovrp_cli.solvers.tracker import Tracker


def search(tracker: Tracker) -> None:
    lns.search(tracker)
