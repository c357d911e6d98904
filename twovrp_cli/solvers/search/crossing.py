"""Where routes are few and long, the starts' plans are crossed as they come, so that one gathers the luck of all."""

import threading
from collections import deque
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

LENDERS = 2  # the earlier plans that a new one takes roads from, before it meets the best
LATEST = 30  # plans, among which those are drawn
MOST_PRICED = 6  # children that fail, before a lender is taken to have nothing more to give


class Priced(NamedTuple):
    value: Value
    routes: Routes


class Crossing:
    """Plans are taken in the order of their starts, so that the threads do not change the result."""

    def __init__(self, tracker: Tracker, setup: Setup) -> None:
        self.tracker, self.setup, self.state = tracker, setup, setup.new_search()
        self.rng, self.earlier = Random(tracker.settings.seed), deque[Priced](maxlen=LATEST)
        self.best: Priced | None = None
        self._waiting, self._next, self._lock = dict[int, tuple[Priced | None, int]](), 0, threading.Lock()

    def add(self, number: int, finished: Search, last_step: int) -> None:
        with self._lock:
            self._waiting[number] = _best_of(finished), last_step
            while self._next in self._waiting:
                plan, step = self._waiting.pop(self._next)
                if plan:
                    self.tracker.note_best(step, self.tracker.offer(self._take(plan).routes, self._next))
                self._next += 1

    def _take(self, plan: Priced) -> Priced:
        """Returns the best plan."""
        for lender in self.rng.sample(self.earlier, min(len(self.earlier), LENDERS)):
            plan = self._improved(plan, lender)
        self.earlier.append(plan)
        self.best = self._improved(*sorted([plan, self.best or plan]))
        return self.best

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
