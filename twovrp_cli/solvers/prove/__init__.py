"""`--prove`: a brief search, then a proof that its plan is optimal, or a better plan, or a bound."""

from collections.abc import Callable
from importlib import import_module

from twovrp_cli.kernels.problem import Problem, first_visits
from twovrp_cli.model.errors import InputError
from twovrp_cli.solvers import exact
from twovrp_cli.solvers.features import Feature
from twovrp_cli.solvers.methods import method_named
from twovrp_cli.solvers.support import PAPER_MODEL, Support
from twovrp_cli.solvers.tracker import Tracker

# The network has a road between any two of these: the customers, with those that can be entered two ways counted twice.
MOST_NODES = 600


def _limit(problem: Problem) -> str | None:
    customers = problem.visits[first_visits(problem)]
    if len(problem.vehicles) > 2 and problem.vehicles["kind"].any():
        return "more than two vehicles that are not all identical"
    if problem.counts_vehicles and (problem.vehicles["kind"].any() or problem.balance < len(problem.visits)):
        return "--fewest-vehicles with a balance or with vehicles that differ"
    if (1 + customers["two_way"]).sum() > MOST_NODES:
        return f"more than {MOST_NODES} customers, where one with two ways in counts twice"
    return None


# That of the integer program.
SUPPORT = Support((*PAPER_MODEL, Feature.THIRD_VISITS, Feature.FEWEST_VEHICLES), _limit)


def search(tracker: Tracker) -> None:
    problem = tracker.problem
    prover = _choose_prover(problem)
    if isinstance(prover, str):
        # There is nothing to save time for.
        method_named(tracker.settings.method).search(tracker)
        if not tracker.proven:
            tracker.notes.append(f"No proof is available: {prover}.")
        return
    # Loading the solver is no part of the search.
    tracker.clock.restart()
    with tracker.briefly():
        method_named(tracker.settings.method).search(tracker)
    if not tracker.stopped():
        prover(tracker)


def _choose_prover(problem: Problem) -> Callable[[Tracker], None] | str:
    """Or why there is none. Without HiGHS, `exact` stands in as far as it can."""
    obstacle, too_large = SUPPORT.obstacle(problem), exact.SUPPORT.obstacle(problem)
    if obstacle and too_large:
        return f"branch and cut does not cover {obstacle}, and exact does not cover {too_large}"
    if obstacle or exact.is_quick(problem):
        return exact.prove
    try:
        import_module("highspy")
    except ImportError as error:
        missing = (
            f"--prove needs the solver HiGHS for an instance of this size ({error}). "
            'Install the extra `prove`: in the twovrp checkout, run pip install ".[prove]"'
        )
        if not too_large:
            return exact.prove
        if len(problem.vehicles) > 2:  # programs rely on getting a plan for a fleet without the extra
            return missing
        raise InputError(missing) from None
    return import_module("twovrp_cli.solvers.prove.proof").prove
