"""The default search: starts of ruin and recreate, and then, for a fleet, their plans region by region."""

from collections.abc import Callable
from math import ceil, inf, sqrt

from twovrp_cli.kernels.building import serving_all
from twovrp_cli.kernels.problem import Problem, Routes
from twovrp_cli.solvers.features import Feature
from twovrp_cli.solvers.search.beginning import begin, best_amounts, best_routes
from twovrp_cli.solvers.search.population import Population
from twovrp_cli.solvers.search.refinement import Refinement
from twovrp_cli.solvers.search.regions import Value
from twovrp_cli.solvers.search.setup import Setup, prepare
from twovrp_cli.solvers.search.slices import FIRST_SLICE, advance_a_slice, must_stop
from twovrp_cli.solvers.search.starts import make_starts, report
from twovrp_cli.solvers.search.tuning import BRIEF, share_before_a_proof
from twovrp_cli.solvers.support import LINKING, PAPER_MODEL, PAPER_VARIANTS, WORKING_DAY, Support
from twovrp_cli.solvers.tracker import Tracker

SUPPORT = Support((*PAPER_MODEL, *PAPER_VARIANTS, *WORKING_DAY, *LINKING, Feature.CHANGES_APART))
TRIAL_STEPS = 60
RUN_EFFORT = 4e7  # for the root of the visits


def search(tracker: Tracker) -> None:
    tracker.method = "lns"
    setup, settings = _choose_setup(tracker), tracker.settings
    steps, parameters = settings.iterations, setup.parameters
    if steps is None and (tracker.brief or settings.time_limit is None):
        steps = ceil(_run_steps(tracker, setup) * (share_before_a_proof(setup.problem) if tracker.brief else 1))
    tracker.planned = steps
    for_regions = None if steps is None else int(parameters.regions * steps)
    with tracker.keeping_back(parameters.regions if steps is None else 0):
        starts = make_starts(tracker, setup, None if steps is None else steps - (for_regions or 0))
    if tracker.stopped() or not parameters.regions or for_regions == 0:
        return
    if best := tracker.best:
        plans = [(start.value, start.routes) for _, start in sorted(starts.items()) if start.value]
        population = Population(setup, [(Value(best.missed, best.cost), best.routes), *plans])
        Refinement(tracker, setup, population, starts.get(best.start, starts[0]).learnt, for_regions, len(starts)).run()
    else:
        make_starts(tracker, setup, for_regions, first=len(starts))


def _run_steps(tracker: Tracker, setup: Setup) -> int:
    """Of a run with no limit. Some rules can make a step a hundred times slower, so a trial counts its effort."""
    problem, steps = setup.problem, setup.parameters.run_steps
    if not (problem.has_walks or problem.has_links or problem.has_cargo or problem.has_floors):
        return steps
    state, insertions, efforts = setup.new_search(), FIRST_SLICE, []
    begin(setup, state, 0, 0, None)
    state.start.length = steps
    for until in (1, 1 + TRIAL_STEPS):
        while state.start.steps < until and not tracker.stopped():
            insertions = advance_a_slice(state, until, insertions)
        efforts.append(int(state.schedule.state.effort))
    return min(steps, ceil(RUN_EFFORT * sqrt(len(problem.visits)) * TRIAL_STEPS / (1 + efforts[1] - efforts[0])))


def _serving_all(problem: Problem) -> Setup:
    return prepare(serving_all(problem))


def _choose_setup(tracker: Tracker) -> Setup:
    """If all requests fit, the search is faster and better without the choice to leave any out."""
    if tracker.all_may_fit and (tracker.best is None or tracker.best.missed):
        with tracker.briefly():
            routes = (repair := Repair(tracker, _serving_all))(tracker.start, 0)
        if routes is not None:
            tracker.offer(routes, 0, best_amounts(repair.state))
    return tracker.shared(_serving_all if tracker.all_may_fit and tracker.best and not tracker.best.missed else prepare)


class Repair:
    """Searches from given routes until they first keep every rule. One for each thread."""

    def __init__(self, tracker: Tracker, setup: Callable[[Problem], Setup] = prepare) -> None:
        self.tracker, self.setup = tracker, tracker.shared(setup)
        self.state, self.steps = self.setup.new_search(), ceil(BRIEF * _run_steps(tracker, self.setup))

    def __call__(self, routes: Routes | None, number: int) -> Routes | None:
        state, start = self.state, self.state.start
        begin(self.setup, state, self.tracker.settings.seed, number, routes, self.tracker.start_amounts)
        start.length, start.target = self.steps, inf
        insertions = FIRST_SLICE
        while start.best_excess > 0 and start.steps < start.length and not must_stop(self.tracker, state):
            insertions = advance_a_slice(state, start.length, insertions)
        if start.best_excess == 0:
            return best_routes(state)
        report(self.tracker, state, number)
        return None
