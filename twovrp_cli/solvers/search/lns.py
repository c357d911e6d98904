"""The default search: independent starts of ruin and recreate, each one cooling from hot to cold."""

from collections.abc import Callable
from math import ceil, inf
from time import thread_time

from twovrp_cli.kernels import jit
from twovrp_cli.kernels.lns.anneal import advance
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.kernels.problem import Routes
from twovrp_cli.kernels.walk import price_route
from twovrp_cli.solvers.search.setup import begin, best_routes, prepare
from twovrp_cli.solvers.search.tuning import default_steps, start_steps
from twovrp_cli.solvers.tracker import Tracker

SLICE_SECONDS = 0.008
# At worst an insertion walks the rest of the route from every position, which is the square of the visits.
FIRST_SLICE_WORK = 10_000_000
BRIEF_SHARE = 0.125  # of the default steps, for a search that a proof follows, or that only repairs a plan


def search(tracker: Tracker) -> None:
    tracker.method = "lns"
    setup, settings, usual = prepare(tracker.problem), tracker.settings, start_steps(tracker.problem)
    steps = settings.iterations
    if steps is None and (tracker.brief or settings.time_limit is None):
        steps = ceil(default_steps(tracker.problem) * (BRIEF_SHARE if tracker.brief else 1))
    tracker.planned = steps
    starts = None if steps is None else max(steps // usual, 1)

    def steps_before(start: int) -> int:
        return start * usual if steps is None or starts is None else start * steps // starts

    def new_worker() -> Callable[[int], None]:
        state = setup.new_search()
        jit.prepare(advance.variant(state), price_route)

        def work(start: int) -> None:
            begin(setup, state, settings.seed, start, tracker.start if start == 0 else None)
            state.tallies["length"] = steps_before(start + 1) - steps_before(start)
            _anneal(tracker, state, start, steps_before(start), fit_to_time=steps is None)

        return work

    tracker.run_starts(starts, new_worker)


def repair(tracker: Tracker, routes: Routes, start: int) -> Routes | None:
    """Search from these routes until they first keep every rule."""
    setup, steps = prepare(tracker.problem), ceil(default_steps(tracker.problem) * BRIEF_SHARE)
    state = setup.new_search()
    begin(setup, state, tracker.settings.seed, start, routes)
    tally = state.tallies[0]
    tally["length"], tally["target"] = steps, inf
    while tally["best_broken"] > 0 and tally["steps"] < steps and not _must_stop(tracker, state):
        advance(state, steps, _first_slice(state))
    if tally["best_broken"] == 0:
        return best_routes(state)
    _report(tracker, state, start)
    return None


def _first_slice(state: Search) -> int:
    """In insertions."""
    return min(ceil(FIRST_SLICE_WORK / len(state.waiting) ** 2), 3000)


def _must_stop(tracker: Tracker, state: Search) -> bool:
    """Even the shortest time limit waits for a first plan, feasible or not."""
    nothing_yet = state.tallies[0]["fresh"] and tracker.best is None and tracker.nearest is None
    return tracker.cancelled if nothing_yet else tracker.stopped()


def _anneal(tracker: Tracker, state: Search, start: int, before: int, fit_to_time: bool) -> None:
    """One start, after `before` steps in earlier ones. `fit_to_time` changes its length to end cold at the limit."""
    tally, clock = state.tallies[0], tracker.clock
    usual, tally["target"] = int(tally["length"]), tracker.target
    pauses = [point - before for point in tracker.settings.checkpoints]
    began, insertions, done = clock.seconds(), _first_slice(state), 0
    while done < tally["length"] and not _must_stop(tracker, state):
        until = min([int(tally["length"]), *(pause for pause in pauses if pause > done)])
        # By this thread's own time: waiting for other threads would shrink the slices to nothing.
        sliced = thread_time()
        advance(state, until, insertions)
        sliced = thread_time() - sliced
        now, steps = clock.seconds(), int(tally["steps"])
        tracker.count(steps - done)
        done = steps
        _report(tracker, state, start)
        if done == until:
            own = tally["cost"] if tally["broken"] == 0 else inf
            tracker.mark(before + done, float(own), float(tally["best_cost"] if tally["best_broken"] == 0 else inf))
        else:
            insertions = ceil(insertions * min(SLICE_SECONDS / max(sliced, 1e-6), 4))
        if done == 0:
            began = now
        elif fit_to_time and now > began:
            affordable = done + ceil(max(tracker.seconds_left(), 0) * done / (now - began))
            # Half a further start is worth less than making this one longer.
            tally["length"] = affordable if affordable < 1.5 * usual else usual


def _report(tracker: Tracker, state: Search, start: int) -> None:
    tally = state.tallies[0]
    if not tally["improved"]:
        return
    tally["improved"] = False
    if tally["best_broken"] > 0:
        tracker.offer_nearest(best_routes(state), float(tally["best_broken"]))
    elif tracker.best is None or tally["best_cost"] <= tracker.best.cost * (1 + 1e-9):
        tracker.offer(best_routes(state), start)
