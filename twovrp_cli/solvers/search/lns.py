"""The default search: independent starts of ruin and recreate, each one cooling from hot to cold."""

from collections.abc import Callable
from math import ceil, inf
from time import thread_time

from twovrp_cli.kernels import jit
from twovrp_cli.kernels.lns.anneal import advance
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.kernels.problem import Problem, Routes, simplified
from twovrp_cli.solvers import pricing
from twovrp_cli.solvers.search.setup import Setup, begin, best_routes, prepare
from twovrp_cli.solvers.support import PAPER_MODEL, PAPER_VARIANTS, WORKING_DAY, Support
from twovrp_cli.solvers.tracker import Tracker

SUPPORT = Support((*PAPER_MODEL, *PAPER_VARIANTS, *WORKING_DAY))

SLICE_SECONDS = 0.008
# At worst an insertion walks the rest of the route from every position, which is the square of the visits.
FIRST_SLICE_WORK = 10_000_000


def search(tracker: Tracker) -> None:
    tracker.method = "lns"
    setup, settings = _choose_setup(tracker), tracker.settings
    steps, parameters = settings.iterations, setup.parameters
    if steps is None and (tracker.brief or settings.time_limit is None):
        steps = ceil(parameters.run_steps * (parameters.brief_steps if tracker.brief else 1))
    tracker.planned = steps
    starts = None if steps is None else max(steps // parameters.start_steps, 1)

    def steps_before(number: int) -> int:
        return number * parameters.start_steps if steps is None or starts is None else number * steps // starts

    def new_worker() -> Callable[[int], None]:
        state = setup.new_search()
        jit.prepare(advance.variant(state), pricing.kernel_for(tracker.problem))

        def work(number: int) -> None:
            begin(setup, state, settings.seed, number, tracker.start if number == 0 else None)
            state.start.length = steps_before(number + 1) - steps_before(number)
            _anneal(tracker, state, number, steps_before(number), fit_to_time=steps is None)

        return work

    tracker.run_starts(starts, new_worker)


def _usual(problem: Problem) -> Setup:
    return prepare(simplified(problem, serves_all=False))


def _serving_all(problem: Problem) -> Setup:
    return prepare(simplified(problem, serves_all=True))


def _choose_setup(tracker: Tracker) -> Setup:
    """If all requests fit, the search is faster and better without the choice to leave any out."""
    if tracker.all_may_fit and (tracker.best is None or tracker.best.missed):
        with tracker.briefly():
            routes = Repair(tracker, _serving_all)(tracker.start, 0)
        if routes is not None:
            tracker.offer(routes)
    return tracker.shared(_serving_all if tracker.all_may_fit and tracker.best and not tracker.best.missed else _usual)


class Repair:
    """Searches from given routes until they first keep every rule. One for each thread."""

    def __init__(self, tracker: Tracker, setup: Callable[[Problem], Setup] = _usual) -> None:
        self.tracker, self.setup = tracker, tracker.shared(setup)
        self.state = self.setup.new_search()

    def __call__(self, routes: Routes | None, number: int) -> Routes | None:
        state, start, parameters = self.state, self.state.start, self.setup.parameters
        begin(self.setup, state, self.tracker.settings.seed, number, routes)
        start.length, start.target = ceil(parameters.run_steps * parameters.brief_steps), inf
        while start.best_excess > 0 and start.steps < start.length and not _must_stop(self.tracker, state):
            advance(state, start.length, _first_slice(state))
        if start.best_excess == 0:
            return best_routes(state)
        _report(self.tracker, state, number)
        return None


def _first_slice(state: Search) -> int:
    """In insertions."""
    return min(ceil(FIRST_SLICE_WORK / len(state.problem.visits) ** 2), 3000)


def _must_stop(tracker: Tracker, state: Search) -> bool:
    """Even the shortest time limit waits for a first plan, feasible or not."""
    nothing_yet = state.start.fresh and tracker.best is None and tracker.nearest is None
    return tracker.cancelled if nothing_yet else tracker.stopped()


def _anneal(tracker: Tracker, state: Search, number: int, before: int, fit_to_time: bool) -> None:
    """One start, after `before` steps in earlier ones. `fit_to_time` changes its length to end cold at the limit."""
    start, clock = state.start, tracker.clock
    length = usual = int(start.length)
    start.target = tracker.target
    pauses = [point - before for point in tracker.settings.checkpoints]
    began, insertions, done = clock.seconds(), _first_slice(state), 0
    while done < length and not _must_stop(tracker, state):
        until = min([length, *(pause for pause in pauses if pause > done)])
        # By this thread's own time: waiting for other threads would shrink the slices to nothing.
        sliced = thread_time()
        advance(state, until, insertions)
        sliced = thread_time() - sliced
        now, steps = clock.seconds(), int(start.steps)
        tracker.count(steps - done)
        done = steps
        _report(tracker, state, number)
        if done == until:
            own = start.cost if start.excess == 0 else inf
            best = start.best_cost if start.best_excess == 0 else inf
            tracker.note_iteration(before + done, float(own), float(best))
        else:
            insertions = ceil(insertions * min(SLICE_SECONDS / max(sliced, 1e-6), 4))
        if done == 0:
            began = now
        elif fit_to_time and now > began:
            affordable = done + ceil(max(tracker.seconds_left(), 0) * done / (now - began))
            # Half a further start is worth less than making this one longer.
            start.length = length = affordable if affordable < 1.5 * usual else usual


def _report(tracker: Tracker, state: Search, number: int) -> None:
    start = state.start
    if not start.improved:
        return
    start.improved = False
    if start.best_excess > 0:
        tracker.offer_nearest(best_routes(state), float(start.best_excess))
    elif tracker.best is None or (start.best_missed, start.best_cost) <= (
        tracker.best.missed,
        tracker.best.cost * (1 + 1e-9),
    ):
        tracker.offer(best_routes(state), number)
