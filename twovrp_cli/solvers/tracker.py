"""What every method shares while it runs: the limits, the best plan so far, and what is proven."""

import itertools
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import fsum, inf
from types import MappingProxyType
from typing import Any, NamedTuple, TypeVar

from twovrp_cli.kernels.problem import Amounts, Problem, Routes, with_amounts
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.plan import Plan
from twovrp_cli.model.result import Checkpoint, Evaluation
from twovrp_cli.solvers.clock import Clock
from twovrp_cli.solvers.pricing import price_plan
from twovrp_cli.solvers.settings import Settings
from twovrp_cli.solvers.translation import to_routes

T = TypeVar("T")

TARGET_TOLERANCE = 1e-9
BRIEF_TIME = 0.25  # of a time limit, for the search before a proof


class Unfinished(Exception):
    """A limit of time or memory, or Ctrl-C, has stopped a computation that has no partial result."""


class Record(NamedTuple):
    cost: float
    total: float  # breaks ties under the `longest` objective
    start: int
    routes: Routes
    missed: int = 0  # the weight of the requests that have no prize and are left out
    amounts: Amounts = MappingProxyType({})
    plan: Plan | None = None  # if the cost is the evaluator's, for these breaks and times
    vehicles: int = 0  # those that serve anyone, if the problem counts them

    def rank(self) -> tuple[int, int, float, float, int, Routes]:
        """The least is the best, whichever thread finds it first. Costs that differ only by rounding tie."""
        return self.missed, self.vehicles, _rounded(self.cost), _rounded(self.total), self.start, self.routes


def _rounded(cost: float) -> float:
    """To 13 digits, unless that would hide a difference that a user can see."""
    return float(f"{cost:.13g}") if cost < 1e7 else round(cost, 6)


class Tracker:
    def __init__(self, problem: Problem, settings: Settings, instance: Instance | None = None) -> None:
        self.problem, self.settings, self.instance = problem, settings, instance
        self.clock = Clock()
        self.method = settings.method
        self.start: Routes | None = None  # a plan to start from, which may be partial or break rules
        self.start_amounts: Amounts = {}
        self.all_may_fit = False  # perhaps no request has to be left out as a last resort
        self.best: Record | None = None
        self.nearest: Record | None = None  # the plan that breaks the rules least; its cost says by how much
        self.proven = False  # `best` is optimal; without one, there is no plan
        self.bound: float | None = None
        self.tolerance = 0.0  # by how much a plan that is `proven` may still be above the optimum
        self.cancelled = False
        self.time_is_up = False  # by the word of the caller, whatever the time limit
        self.brief = False  # the search is only a prelude, as to a proof
        self.removes_routes = problem.counts_vehicles  # a target waits for that
        self._kept_back = 0.0  # seconds
        self.iterations = 0
        self.planned: int | None = None  # the iterations that the method means to make, for the progress bar
        self.notes: list[str] = []
        self.trace: list[tuple[float, float]] = []
        self._noted: dict[int, tuple[float, float, float]] = {}
        self._shared: dict[Callable[[Problem], Any], Any] = {}
        self._lock, self._sharing = threading.Lock(), threading.Lock()

    def shared(self, make: Callable[[Problem], T]) -> T:
        """What `make` works out from the problem, once for all starts and threads."""
        with self._sharing:
            if make not in self._shared:
                self._shared[make] = make(self.problem)
        return self._shared[make]

    @property
    def target(self) -> float:
        """The cost at or below which the search ends."""
        target = self.settings.target
        return -inf if target is None or self.removes_routes else target + TARGET_TOLERANCE * abs(target)

    @contextmanager
    def briefly(self) -> Iterator[None]:
        """For a search that leaves most of a time limit to what follows, such as a proof."""
        was_brief, self.brief = self.brief, True
        try:
            yield
        finally:
            self.brief = was_brief

    @contextmanager
    def keeping_back(self, share: float) -> Iterator[None]:
        """For a stage that leaves this share of the remaining time to the next one, as soon as there is a plan."""
        earlier, left = self._kept_back, self.seconds_left()
        self._kept_back += share * max(left, 0) if left < inf else 0.0
        try:
            yield
        finally:
            self._kept_back = earlier

    def seconds_left(self) -> float:
        limit = 0.0 if self.time_is_up else self.settings.time_limit or inf
        kept_back = self._kept_back if self.best else 0.0
        return (BRIEF_TIME * limit if self.brief else limit) - kept_back - self.clock.seconds()

    def stopped(self) -> bool:
        """Methods ask this between slices of a few milliseconds."""
        reached = self.best is not None and not self.best.missed and self.best.cost <= self.target
        return self.cancelled or self.proven or reached or self.seconds_left() <= 0

    def offer(self, routes: Routes, start: int = 0, amounts: Amounts | None = None) -> float:
        """Keep a feasible plan if it is the best so far, and return its cost."""
        cost, total, missed = price_plan(with_amounts(self.problem, amounts or {}), routes)
        self._keep(Record(cost, total, start, routes, missed, amounts or {}))
        return cost

    def offer_checked(self, plan: Plan, checked: Evaluation, start: int = 0) -> None:
        """One that the evaluator has found feasible, perhaps with times or placements that no kernel would find."""
        routes, amounts = to_routes(self.problem, plan)
        total, missed = fsum(route.cost for route in checked.routes), price_plan(self.problem, routes).missed
        self._keep(Record(checked.cost, total, start, routes, missed, amounts, plan))

    def _keep(self, record: Record) -> None:
        record = record._replace(vehicles=sum(map(bool, record.routes)) * self.problem.counts_vehicles)
        with self._lock:
            if record.cost == inf:
                return
            best = self.best
            if best is None or (record.missed, record.vehicles, record.cost) < (best.missed, best.vehicles, best.cost):
                self.trace.append((self.clock.seconds(), record.cost))
            if best is None or record.rank() < best.rank():
                self.best = record

    def offer_nearest(self, routes: Routes, amounts: Amounts, violation: float) -> None:
        with self._lock:
            if self.nearest is None or (violation, routes) < (self.nearest.cost, self.nearest.routes):
                self.nearest = Record(violation, 0.0, 0, routes, amounts=amounts)

    def count(self, iterations: int) -> None:
        with self._lock:
            self.iterations += iterations

    def note_iteration(self, iteration: int, own: float, best: float = inf) -> None:
        """Note the cost that this iteration (from 1) reached, and the best of its start if that is lower."""
        if self.settings.checkpoints:
            self._noted[iteration] = (own, min(own, best), self.clock.seconds())

    def note_best(self, iteration: int, best: float) -> None:
        """Note a cost that was reached just after this iteration."""
        own, earlier, _ = self._noted.get(iteration, (inf, inf, 0.0))
        self.note_iteration(iteration, own, min(best, earlier))

    def finish_start(self, start: int, cost: float) -> None:
        """Count a start of one of the paper's heuristics as an iteration, unless a limit cut it short."""
        if not self.stopped() or self.proven or cost <= self.target:
            self.count(1)
            self.note_iteration(start + 1, cost)

    def checkpoints(self) -> tuple[Checkpoint, ...]:
        found = []
        best, seconds = inf, 0.0
        for iteration, (own, lowest, at) in sorted(self._noted.items()):
            best, seconds = min(best, lowest), max(seconds, at)
            if iteration in self.settings.checkpoints:
                found.append(Checkpoint(iteration, best if best < inf else None, own if own < inf else None, seconds))
        return tuple(found)

    def run_starts(self, count: int | None, new_worker: Callable[[], Callable[[int], None]]) -> None:
        """Run starts 0, 1, ... on the threads until `count` are done or a limit is reached.

        Each thread calls `new_worker` once, for buffers of its own. Start 0 always begins, so that there is a plan.
        """
        numbers = itertools.count()
        failures: list[BaseException] = []

        def take_starts() -> None:
            work = None
            try:
                with self.clock.timing_this_thread():
                    while ((start := next(numbers)) == 0 or not self.stopped()) and (count is None or start < count):
                        work = work or new_worker()
                        work(start)
            except BaseException as failure:
                failures.append(failure)
                self.cancelled = True

        others = min(self.settings.workers, count or self.settings.workers) - 1
        threads = [threading.Thread(target=take_starts, daemon=True) for _ in range(others)]
        for thread in threads:
            thread.start()
        take_starts()
        for thread in threads:
            thread.join()
        if failures:
            raise failures[0]
