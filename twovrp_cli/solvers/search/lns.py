"""The default search: starts of ruin and recreate, and then, for a fleet, their plans region by region."""

from collections.abc import Callable
from math import ceil, inf

from twovrp_cli.kernels.problem import Problem, Routes, simplified
from twovrp_cli.solvers.search.beginning import begin, best_routes
from twovrp_cli.solvers.search.population import Population
from twovrp_cli.solvers.search.refinement import Refinement
from twovrp_cli.solvers.search.setup import Setup, prepare
from twovrp_cli.solvers.search.slices import advance_a_slice, first_slice, must_stop
from twovrp_cli.solvers.search.starts import make_starts, report
from twovrp_cli.solvers.search.tuning import share_before_a_proof
from twovrp_cli.solvers.support import PAPER_MODEL, PAPER_VARIANTS, WORKING_DAY, Support
from twovrp_cli.solvers.tracker import Tracker

SUPPORT = Support((*PAPER_MODEL, *PAPER_VARIANTS, *WORKING_DAY))


def search(tracker: Tracker) -> None:
    tracker.method = "lns"
    setup, settings = _choose_setup(tracker), tracker.settings
    steps, parameters = settings.iterations, setup.parameters
    if steps is None and (tracker.brief or settings.time_limit is None):
        steps = ceil(parameters.run_steps * (share_before_a_proof(setup.problem, parameters) if tracker.brief else 1))
    tracker.planned = steps
    for_regions = None if steps is None else int(parameters.regions * steps)
    with tracker.keeping_back(parameters.regions if steps is None else 0):
        starts = make_starts(tracker, setup, None if steps is None else steps - (for_regions or 0))
    if tracker.stopped() or not parameters.regions or for_regions == 0:
        return
    if best := tracker.best:
        plans = [(start.cost, start.routes) for _, start in sorted(starts.items()) if start.cost < inf]
        population = Population(setup, [(best.cost, best.routes), *plans])
        Refinement(tracker, setup, population, starts.get(best.start, starts[0]).learnt, for_regions, len(starts)).run()
    else:
        make_starts(tracker, setup, for_regions, first=len(starts))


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
        insertions = first_slice(state)
        while start.best_excess > 0 and start.steps < start.length and not must_stop(self.tracker, state):
            insertions = advance_a_slice(state, start.length, insertions)
        if start.best_excess == 0:
            return best_routes(state)
        report(self.tracker, state, number)
        return None
