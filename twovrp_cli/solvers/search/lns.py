"""The default search: starts of ruin and recreate, and then, for a fleet, their plans region by region."""

from math import ceil

from twovrp_cli.kernels.building import serving_all
from twovrp_cli.kernels.problem import Problem
from twovrp_cli.solvers.features import Feature
from twovrp_cli.solvers.search.population import Population
from twovrp_cli.solvers.search.refinement import Refinement
from twovrp_cli.solvers.search.regions import Value
from twovrp_cli.solvers.search.removal import remove_routes
from twovrp_cli.solvers.search.repair import Repair, run_steps
from twovrp_cli.solvers.search.setup import Setup, prepare
from twovrp_cli.solvers.search.starts import Starts
from twovrp_cli.solvers.search.tuning import share_before_a_proof
from twovrp_cli.solvers.support import LINKING, PAPER_MODEL, PAPER_VARIANTS, WORKING_DAY, Support
from twovrp_cli.solvers.tracker import Tracker

SUPPORT = Support(
    (*PAPER_MODEL, *PAPER_VARIANTS, *WORKING_DAY, *LINKING, Feature.CHANGES_APART, Feature.FEWEST_VEHICLES)
)


def search(tracker: Tracker) -> None:
    tracker.method = "lns"
    setup, settings = _choose_setup(tracker), tracker.settings
    steps = settings.iterations
    if steps is None and (tracker.brief or settings.time_limit is None):
        steps = ceil(run_steps(tracker, setup) * (share_before_a_proof(setup.problem) if tracker.brief else 1))
    tracker.planned = steps
    if setup.problem.counts_vehicles:
        setup, steps = _shrink_fleet(tracker, setup, steps)
    _improve(tracker, setup, steps)


def _improve(tracker: Tracker, setup: Setup, steps: int | None) -> None:
    """With so many steps, or until the time is up."""
    parameters, settings = setup.parameters, tracker.settings
    starts, earlier = Starts(tracker, setup), tracker.iterations
    for_regions = None if steps is None else int(parameters.regions * steps)
    for_starts = None if steps is None else steps - (for_regions or 0)
    if for_starts and (settings.iterations, settings.time_limit, settings.target) == (None, None, None):
        if starts.agree(for_starts if parameters.regions else for_starts / 2):
            return
        for_starts -= tracker.iterations - earlier
    if not starts.made or (for_starts or 0) >= parameters.start_steps / 2:
        with tracker.keeping_back(parameters.regions if steps is None else 0):
            starts.make(for_starts)
    if tracker.stopped() or not parameters.regions or for_regions == 0:
        return
    if best := tracker.best:
        finished = starts.finished
        plans = [(start.value, start.routes) for _, start in sorted(finished.items()) if start.value]
        population = Population(setup, [(Value(best.missed, best.cost), best.routes), *plans])
        learnt = finished.get(best.start, finished[0]).learnt
        Refinement(tracker, setup, population, learnt, for_regions, starts.made).run()
    else:
        starts.make(for_regions)


def _shrink_fleet(tracker: Tracker, setup: Setup, steps: int | None) -> tuple[Setup, int | None]:
    """And the steps that are left. Serving all comes first, so where that is hard it gets half of the run."""
    if tracker.best is None:
        with tracker.briefly():
            Repair(tracker, setup).offer(tracker.start, 0)
    if tracker.best is None or tracker.best.missed:
        with tracker.keeping_back(0.5):
            _improve(tracker, setup, steps and ceil(steps / 2))
        steps = steps and max(steps // 2, 1)
    setup = remove_routes(tracker, setup) if tracker.best else setup
    tracker.removes_routes = False
    return setup, steps


def _serving_all(problem: Problem) -> Setup:
    return prepare(serving_all(problem))


def _choose_setup(tracker: Tracker) -> Setup:
    """If all requests fit, the search is faster and better without the choice to leave any out."""
    if tracker.all_may_fit and (tracker.best is None or tracker.best.missed):
        with tracker.briefly():
            Repair(tracker, tracker.shared(_serving_all)).offer(tracker.start, 0)
    return tracker.shared(_serving_all if tracker.all_may_fit and tracker.best and not tracker.best.missed else prepare)
