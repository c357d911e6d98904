"""The search runs in slices of a few milliseconds, between which limits and Ctrl-C are heard."""

from math import ceil
from time import thread_time

from twovrp_cli.kernels.lns.anneal import advance
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.solvers.tracker import Tracker

SLICE_SECONDS = 0.008
FIRST_SLICE = 16  # insertions. Under some rules each takes a millisecond


def must_stop(tracker: Tracker, state: Search) -> bool:
    """Even the shortest time limit waits for a first plan, feasible or not."""
    nothing_yet = state.start.fresh and tracker.best is None and tracker.nearest is None
    return tracker.cancelled if nothing_yet else tracker.stopped()


def advance_a_slice(state: Search, until: int, insertions: int) -> int:
    """Returns the insertions for the next slice."""
    # By this thread's own time: waiting for other threads would shrink the slices to nothing.
    began = thread_time()
    advance(state, until, insertions)
    if state.start.steps == until:
        return insertions
    return ceil(insertions * min(SLICE_SECONDS / max(thread_time() - began, 1e-6), 4))
