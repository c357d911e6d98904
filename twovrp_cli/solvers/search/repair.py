"""Short searches that end at their first plan that keeps every rule."""

from math import ceil, inf, sqrt

from twovrp_cli.kernels.problem import Routes
from twovrp_cli.solvers.search.beginning import begin, best_amounts, best_routes
from twovrp_cli.solvers.search.setup import Setup
from twovrp_cli.solvers.search.slices import FIRST_SLICE, advance_a_slice, must_stop
from twovrp_cli.solvers.search.starts import report
from twovrp_cli.solvers.search.tuning import BRIEF
from twovrp_cli.solvers.tracker import Tracker

TRIAL_STEPS = 60
RUN_EFFORT = 4e7  # for the root of the visits


def run_steps(tracker: Tracker, setup: Setup) -> int:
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


class Repair:
    """Searches from given routes until they first keep every rule. One for each thread."""

    def __init__(self, tracker: Tracker, setup: Setup) -> None:
        self.tracker, self.setup = tracker, setup
        self.state, self.steps = setup.new_search(), ceil(BRIEF * run_steps(tracker, setup))

    def __call__(self, routes: Routes | None, number: int, most_missed: float = inf) -> Routes | None:
        state, start = self.state, self.state.start
        begin(self.setup, state, self.tracker.settings.seed, number, routes, self.tracker.start_amounts)
        start.length, start.target = self.steps, inf
        insertions = FIRST_SLICE
        # It ends only where the kernel does, since the end of a slice depends on the machine's speed.
        while start.best_excess + start.best_missed > 0 and start.steps < start.length:
            if must_stop(self.tracker, state):
                break
            insertions = advance_a_slice(state, start.length, insertions)
        if start.best_excess == 0 and start.best_missed <= most_missed:
            return best_routes(state)
        report(self.tracker, state, number)
        return None

    def offer(self, routes: Routes | None, number: int, most_missed: float = inf) -> None:
        """Gives the tracker the plan that it finds, if any."""
        if (routes := self(routes, number, most_missed)) is not None:
            self.tracker.offer(routes, 0, best_amounts(self.state))
