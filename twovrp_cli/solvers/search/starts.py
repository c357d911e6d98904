"""The first stage of the default search: starts, each one cooling from hot to cold."""

from collections.abc import Callable
from contextlib import suppress
from math import ceil, inf
from typing import NamedTuple

from twovrp_cli.kernels import jit
from twovrp_cli.kernels.links.lanes import pin_plan
from twovrp_cli.kernels.lns.anneal import advance
from twovrp_cli.kernels.lns.parameters import Parameters
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.kernels.problem import Routes
from twovrp_cli.kernels.walk.route import price_route
from twovrp_cli.solvers.search.beginning import Learnt, begin, best_amounts, best_routes, learnt_by
from twovrp_cli.solvers.search.crossing import Crossing
from twovrp_cli.solvers.search.population import MOST_PLANS
from twovrp_cli.solvers.search.regions import Value, best_value
from twovrp_cli.solvers.search.setup import Setup
from twovrp_cli.solvers.search.slices import FIRST_SLICE, advance_a_slice, must_stop
from twovrp_cli.solvers.search.tuning import LARGE
from twovrp_cli.solvers.tracker import Tracker

AGREEING, ROUND = 5, 8  # a run with no limit ends if so many of so many starts end at its best plan
GROWTH = 3  # so many times longer are the starts of each further round
RIPE = 0.45  # the share of its usual steps without which a start is not worth crossing


class Finished(NamedTuple):
    """What a start hands on to the regions."""

    learnt: Learnt
    value: Value | None  # of its best plan; None if that breaks a rule, or if the start was cut too short
    routes: Routes


class Starts:
    """Those of one run, which are numbered as they come."""

    def __init__(self, tracker: Tracker, setup: Setup) -> None:
        self.tracker, self.setup = tracker, setup
        self.finished: dict[int, Finished] = {}
        self.made, self._idle = 0, list[Search]()
        self.crossing = Crossing(tracker, setup) if setup.parameters.reheats else None

    def make(self, steps: int | None) -> None:
        """So many steps, or until the time is up."""
        parameters = self.setup.parameters
        most = max(MOST_PLANS - len(self.finished), 1) if parameters.regions else inf
        starts = None if steps is None else int(min(max(steps // parameters.start_steps, 1), most))
        if len(self.setup.problem.visits) > LARGE and parameters.regions:
            starts = 1  # it is to make little more than a first plan, which a second start would hold up
        self._run(starts, steps)

    def agree(self, steps: float) -> bool:
        """Whether enough starts end at the best plan, in rounds of ever longer ones, with about so many steps."""
        length, limit = self.setup.parameters.first_round, self.tracker.iterations + steps
        while self.tracker.iterations + AGREEING * length <= limit and not self.tracker.stopped():
            first, lacking = self.made, AGREEING
            while 0 < lacking <= ROUND - (self.made - first) and not self.tracker.stopped():
                self._run(lacking, lacking * length)
                lacking = AGREEING - sum(map(self._is_best, range(first, self.made)))
            if lacking <= 0:
                return True
            length *= GROWTH
        return False

    def _is_best(self, number: int) -> bool:
        best, value = self.tracker.best, number in self.finished and self.finished[number].value
        return bool(best and value and value.ties(Value(best.missed, best.cost)))

    def _run(self, starts: int | None, steps: int | None) -> None:
        tracker, setup, earlier, first = self.tracker, self.setup, self.tracker.iterations, self.made
        least_seconds = _least_seconds(tracker, setup.parameters) if steps is None else None
        length, states = setup.parameters.start_steps, list[Search]()

        def steps_before(index: int) -> int:
            return index * length if steps is None or starts is None else index * steps // starts

        def new_worker() -> Callable[[int], None]:
            states.append(state := self._new_search())

            def work(index: int) -> None:
                number = first + index
                given = tracker.start if number == 0 else None
                given = (self.crossing and self.crossing.routes_for(number, steps is None)) or given
                begin(setup, state, tracker.settings.seed, number, given, tracker.start_amounts)
                state.start.length = steps_before(index + 1) - steps_before(index)
                _anneal(tracker, state, number, earlier + steps_before(index), least_seconds)
                is_ripe = steps is not None or state.start.steps >= RIPE * length
                if steps is not None or setup.parameters.regions:
                    value = best_value(state) if is_ripe and state.start.best_excess == 0 else None
                    self.finished[number] = Finished(learnt_by(state), value, best_routes(state))
                if self.crossing:
                    self.crossing.add(number, state, earlier + steps_before(index + 1))

            return work

        tracker.run_starts(starts, new_worker)
        self.made, self._idle = max(first + (starts or 0), len(self.finished)), self._idle + states

    def _new_search(self) -> Search:
        with suppress(IndexError):
            return self._idle.pop()
        state, problem = self.setup.new_search(), self.setup.problem
        jit.prepare(advance.variant(state), price_route.variant(problem), *[pin_plan] * problem.has_links)
        return state


def _least_seconds(tracker: Tracker, parameters: Parameters) -> float:
    """Of a start under a time limit, so that the regions get no more plans than they can use."""
    if not parameters.regions:
        return 0.0
    stage = (1 - parameters.regions) * tracker.seconds_left()
    return stage * min(tracker.settings.workers / MOST_PLANS, 1)


def _anneal(tracker: Tracker, state: Search, number: int, before: int, least_seconds: float | None) -> None:
    """One start, after `before` steps in earlier ones.

    Given `least_seconds`, its length changes so that it lasts that long, and so that it ends cold at the time limit.
    """
    start, clock = state.start, tracker.clock
    length = usual = int(start.length)
    start.target = tracker.target
    pauses = [point - before for point in tracker.settings.checkpoints]
    began, insertions, done = clock.seconds(), FIRST_SLICE, 0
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
        elif least_seconds is not None and now > began:
            pace = done / (now - began)
            affordable = done + ceil(max(tracker.seconds_left(), 0) * pace)
            wanted = max(usual, ceil(least_seconds * pace))
            # Half a further start is worth less than making this one longer.
            start.length = length = affordable if affordable < 1.5 * wanted else wanted


def report(tracker: Tracker, state: Search, number: int) -> None:
    start = state.start
    if not start.improved:
        return
    start.improved = False
    if start.best_excess > 0:
        tracker.offer_nearest(best_routes(state), best_amounts(state), float(start.best_excess))
    elif tracker.best is None or (start.best_missed, start.best_cost) <= (
        tracker.best.missed,
        tracker.best.cost * (1 + 1e-9),
    ):
        tracker.offer(best_routes(state), number, best_amounts(state))
