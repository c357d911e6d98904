"""Where routes are few and long, each start begins with the best plan, which then takes over what it has improved.

A hot start gains in some places and loses in others, and starts on different threads gain in different places.
"""

import threading
from itertools import islice
from random import Random
from typing import NamedTuple

from twovrp_cli.kernels.lns.anneal import advance
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.kernels.problem import Routes
from twovrp_cli.solvers.search.beginning import begin, best_routes
from twovrp_cli.solvers.search.cycles import children
from twovrp_cli.solvers.search.regions import Value, best_value
from twovrp_cli.solvers.search.setup import Setup
from twovrp_cli.solvers.tracker import Tracker

MOST_AT_ONCE = 4  # starts, in a run that must not depend on the threads
WAIT_SECONDS = 0.01
MOST_PRICED = 6  # children that fail, before a lender is taken to have nothing more to give


class Priced(NamedTuple):
    value: Value
    routes: Routes


class Crossing:
    """Plans are taken in the order of their starts, so that the threads do not change the result."""

    def __init__(self, tracker: Tracker, setup: Setup) -> None:
        self.tracker, self.setup, self.state = tracker, setup, setup.new_search()
        self.rng = Random(tracker.settings.seed)
        self.best: Priced | None = None
        self._waiting, self._taken = dict[int, tuple[Priced | None, int]](), 0
        self._earlier, self._change = dict[int, Priced | None](), threading.Condition()

    def routes_for(self, number: int, is_timed: bool) -> Routes | None:
        """That a start begins with. Without a time limit they must not depend on which starts have ended."""
        with self._change:
            while not (is_timed or self._taken > number - MOST_AT_ONCE or self.tracker.stopped()):
                self._change.wait(WAIT_SECONDS)
            earlier = self._earlier.pop(number - MOST_AT_ONCE, None)
            plan = self.best if is_timed else earlier
        return plan.routes if plan else None

    def add(self, number: int, finished: Search, last_step: int) -> None:
        with self._change:
            self._waiting[number] = _best_of(finished), last_step
            while self._taken in self._waiting:
                plan, step = self._waiting.pop(self._taken)
                if plan:
                    self.best = self._improved(*sorted([plan, self.best or plan]))
                    self.tracker.note_best(step, self.tracker.offer(self.best.routes, self._taken))
                self._earlier[self._taken] = self.best
                self._taken += 1
            self._change.notify_all()

    def _improved(self, plan: Priced, lender: Priced) -> Priced:
        while plan.routes != lender.routes and not self.tracker.stopped():
            found = islice(children(self.setup.problem, plan.routes, lender.routes, self.rng), MOST_PRICED)
            for child in filter(None, map(self._priced, found)):
                if child.value < plan.value and not child.value.ties(plan.value):
                    plan = child
                    break
            else:
                break
        return plan

    def _priced(self, routes: Routes) -> Priced | None:
        """By the search, which knows every rule. It first puts back the stops that a route cannot have."""
        begin(self.setup, self.state, self.tracker.settings.seed, 0, routes)
        self.state.start.length = 1
        while self.state.start.fresh:
            advance(self.state, 0, len(self.state.seeds))
        return _best_of(self.state)


def _best_of(state: Search) -> Priced | None:
    return Priced(best_value(state), best_routes(state)) if state.start.best_excess == 0 else None
