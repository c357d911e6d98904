"""The default search: independent starts of ruin and recreate, each one cooling from hot to cold."""

from collections.abc import Callable
from math import ceil, inf

from twovrp_cli.kernels.lns.anneal import advance
from twovrp_cli.kernels.problem import Routes
from twovrp_cli.solvers.lns_setup import Setup, begin, best_routes, prepare
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.solvers.tracker import Tracker

SLICE_SECONDS = 0.008
FIRST_SLICE = 500  # insertions
BRIEF_DIVISOR = 8


def search(tracker: Tracker) -> None:
    tracker.method = "lns"
    setup, settings = prepare(tracker.problem), tracker.settings
    unlimited = setup.default_steps if settings.time_limit is None else None
    steps = settings.iterations or (setup.default_steps // BRIEF_DIVISOR if tracker.brief else unlimited)
    tracker.planned = steps
    starts = None if steps is None else max(steps // setup.start_steps, 1)

    def new_worker() -> Callable[[int], None]:
        state = setup.new_search()

        def work(start: int) -> None:
            if steps is None or starts is None:
                before, length = start * setup.start_steps, setup.start_steps
            else:
                before = start * steps // starts
                length = (start + 1) * steps // starts - before
            begin(setup, state, settings.seed, start, tracker.start if start == 0 else None)
            _anneal(tracker, state, start, before, length, fit_to_time=steps is None)

        return work

    tracker.run_starts(starts, new_worker)


def repair(tracker: Tracker, routes: Routes, start: int) -> Routes | None:
    """Search from these routes until they first keep every rule."""
    setup = prepare(tracker.problem)
    state = setup.new_search()
    begin(setup, state, tracker.settings.seed, start, routes)
    tally = state.tallies[0]
    tally["length"], tally["target"] = setup.repair_steps, inf
    while tally["best_broken"] > 0 and tally["steps"] < setup.repair_steps and not _must_stop(tracker, state):
        advance(state, setup.repair_steps, FIRST_SLICE)
    if tally["best_broken"] == 0:
        return best_routes(state)
    if tally["improved"]:
        tracker.offer_nearest(best_routes(state), float(tally["best_broken"]))
    return None


def _must_stop(tracker: Tracker, state: Search) -> bool:
    """Even the shortest time limit waits for a first plan, feasible or not."""
    nothing_yet = state.tallies[0]["fresh"] and tracker.best is None and tracker.nearest is None
    return tracker.cancelled if nothing_yet else tracker.stopped()


def _anneal(tracker: Tracker, state: Search, start: int, before: int, length: int, fit_to_time: bool) -> None:
    """One start of `length` steps, after `before` in earlier starts. It may be shortened to end cold at the limit."""
    tally, clock = state.tallies[0], tracker.clock
    tally["length"], tally["target"] = length, tracker.target
    pauses = sorted(point - before for point in tracker.settings.checkpoints if 0 < point - before < length)
    began, insertions, done = clock.seconds(), FIRST_SLICE, 0
    while done < tally["length"] and not _must_stop(tracker, state):
        until = min([int(tally["length"]), *(pause for pause in pauses if pause > done)])
        sliced = clock.seconds()
        advance(state, until, insertions)
        now, steps = clock.seconds(), int(tally["steps"])
        insertions = ceil(insertions * min(SLICE_SECONDS / max(now - sliced, 1e-6), 4)) if steps < until else insertions
        tracker.count(steps - done)
        done = steps
        _report(tracker, state, start)
        if done == until:
            best = tally["best_cost"] if tally["best_broken"] == 0 else inf
            tracker.mark(before + done, float(tally["cost"]) if tally["broken"] == 0 else inf, float(best))
        if done == 0:
            began = now
        elif fit_to_time and now > began:
            affordable = done + ceil(max(tracker.seconds_left(), 0) * done / (now - began))
            # Half a start is worth less than a longer one.
            tally["length"] = max(affordable if affordable < 1.5 * length else length, 1)


def _report(tracker: Tracker, state: Search, start: int) -> None:
    tally = state.tallies[0]
    if not tally["improved"]:
        return
    tally["improved"] = False
    if tally["best_broken"] > 0:
        tracker.offer_nearest(best_routes(state), float(tally["best_broken"]))
    elif tracker.best is None or tally["best_cost"] <= tracker.best.cost * (1 + 1e-9):
        tracker.offer(best_routes(state), start)
