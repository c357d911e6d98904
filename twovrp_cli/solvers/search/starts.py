"""The first stage of the default search: independent starts, each one cooling from hot to cold."""

from collections.abc import Callable
from math import ceil, inf
from time import thread_time

from twovrp_cli.kernels import jit
from twovrp_cli.kernels.lns.anneal import advance
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.solvers import pricing
from twovrp_cli.solvers.search.beginning import Learnt, begin, best_routes, learnt_by
from twovrp_cli.solvers.search.setup import Setup
from twovrp_cli.solvers.search.tuning import LARGE
from twovrp_cli.solvers.tracker import Tracker

SLICE_SECONDS = 0.008
# At worst an insertion walks the rest of the route from every position, which is the square of the visits.
FIRST_SLICE_WORK = 10_000_000


def make_starts(tracker: Tracker, setup: Setup, steps: int | None, first: int = 0) -> dict[int, Learnt]:
    """So many steps, or until the time is up. Returns what each start has learnt, by its number from `first` on."""
    length, earlier, learnt = setup.parameters.start_steps, tracker.iterations, {}
    starts = None if steps is None else max(steps // length, 1)
    if len(setup.problem.visits) > LARGE and setup.parameters.regions:
        starts = 1  # it is to make little more than a first plan, which a second start would hold up

    def steps_before(index: int) -> int:
        return index * length if steps is None or starts is None else index * steps // starts

    def new_worker() -> Callable[[int], None]:
        state = setup.new_search()
        jit.prepare(advance.variant(state), pricing.kernel_for(tracker.problem))

        def work(index: int) -> None:
            number = first + index
            begin(setup, state, tracker.settings.seed, number, tracker.start if number == 0 else None)
            state.start.length = steps_before(index + 1) - steps_before(index)
            _anneal(tracker, state, number, earlier + steps_before(index), fit_to_time=steps is None)
            learnt[number] = learnt_by(state)

        return work

    tracker.run_starts(starts, new_worker)
    return learnt


def first_slice(state: Search) -> int:
    """In insertions."""
    return min(ceil(FIRST_SLICE_WORK / int(state.start.seeds) ** 2), 3000)


def must_stop(tracker: Tracker, state: Search) -> bool:
    """Even the shortest time limit waits for a first plan, feasible or not."""
    nothing_yet = state.start.fresh and tracker.best is None and tracker.nearest is None
    return tracker.cancelled if nothing_yet else tracker.stopped()


def advance_a_slice(state: Search, until: int, insertions: int) -> int:
    """Returns the insertions for the next slice, so that limits and Ctrl-C are heard within milliseconds."""
    # By this thread's own time: waiting for other threads would shrink the slices to nothing.
    began = thread_time()
    advance(state, until, insertions)
    if state.start.steps == until:
        return insertions
    return ceil(insertions * min(SLICE_SECONDS / max(thread_time() - began, 1e-6), 4))


def _anneal(tracker: Tracker, state: Search, number: int, before: int, fit_to_time: bool) -> None:
    """One start, after `before` steps in earlier ones. `fit_to_time` changes its length to end cold at the limit."""
    start, clock = state.start, tracker.clock
    length = usual = int(start.length)
    start.target = tracker.target
    pauses = [point - before for point in tracker.settings.checkpoints]
    began, insertions, done = clock.seconds(), first_slice(state), 0
    while done < length and not must_stop(tracker, state):
        until = min([length, *(pause for pause in pauses if pause > done)])
        insertions = advance_a_slice(state, until, insertions)
        now, steps = clock.seconds(), int(start.steps)
        tracker.count(steps - done)
        done = steps
        report(tracker, state, number)
        if done == until:
            own = start.cost if start.excess == 0 else inf
            best = start.best_cost if start.best_excess == 0 else inf
            tracker.note_iteration(before + done, float(own), float(best))
        if done == 0:
            began = now
        elif fit_to_time and now > began:
            affordable = done + ceil(max(tracker.seconds_left(), 0) * done / (now - began))
            # Half a further start is worth less than making this one longer.
            start.length = length = affordable if affordable < 1.5 * usual else usual


def report(tracker: Tracker, state: Search, number: int) -> None:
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
