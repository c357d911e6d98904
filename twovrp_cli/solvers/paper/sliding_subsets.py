"""The paper's local search: H(s,l) on pairs of routes and BELPERM on single ones, until neither finds a gain."""

from collections.abc import Iterator
from itertools import combinations
from math import inf

import numpy as np

from twovrp_cli.kernels.problem import Routes
from twovrp_cli.kernels.pyramidal import new_pyramid, try_shifts
from twovrp_cli.kernels.subproblem import sliding_subsets
from twovrp_cli.solvers.paper.belperm import belperm
from twovrp_cli.solvers.paper.subproblem import SLICE_ROWS, Subproblem
from twovrp_cli.solvers.pricing import RoutePricer
from twovrp_cli.solvers.tracker import Tracker, Unfinished

# Table rows between two looks at the clock.
SLICE_EFFORT = 8 * SLICE_ROWS
# How often a long search shows its plan to the tracker.
REPORT_SECONDS = 0.05


class SlidingSearch:
    """One for each thread."""

    def __init__(self, tracker: Tracker, subsets: tuple[int, int]) -> None:
        self.tracker = tracker
        self.problem = problem = tracker.problem
        items = min(2 * subsets[0] + 3, len(problem.visits))
        lanes = 1 + items + (items if problem.visits["two_way"].any() else 3)
        self.subproblem = Subproblem(problem, items, lanes, tracker.stopped)
        self.subproblem.prepare(sliding_subsets.slide, try_shifts)
        self.slider = sliding_subsets.new_slider(problem, subsets, self.subproblem.relaxed)
        self.price = RoutePricer(problem)
        self.pyramid = new_pyramid(len(problem.visits))
        self.kinds = problem.vehicles["kind"].tolist()
        # Where BELPERM, which sees only the roads, is not enough for a single route.
        roads_are_all = problem.additive and not problem.visits["two_way"].any()
        self.slides_alone = len(self.kinds) == 1 or not roads_are_all
        self.routes: Routes = []
        self.costs = np.zeros(len(self.kinds))
        self.counts = np.zeros(len(self.kinds), np.int64)
        self.stamps: list[int] = []  # [vehicle] a number for its route, the same for all empty ones
        self.settled: set[tuple[float, ...]] = set()
        self.changes = self.start = 0
        self.reported = 0.0

    def improve(self, routes: Routes, start: int) -> float:
        """Search from a feasible plan, offer the result to the tracker, and return its cost."""
        self.routes, self.stamps, self.start = [[] for _ in routes], [0] * len(routes), start
        self.settled.clear()
        for vehicle, route in enumerate(routes):
            self._set_route(vehicle, route)
        self.tracker.offer(routes, start)
        seen = -1
        while seen < self.changes and not self.tracker.stopped():
            seen = self.changes
            for vehicles in self._pairs():
                self._slide(vehicles)
            for vehicle in np.flatnonzero(self.counts).tolist():
                self._improve_alone(vehicle)
        return self.tracker.offer(list(self.routes), start)

    def _set_route(self, vehicle: int, route: list[int]) -> None:
        self.changes += 1
        self.routes[vehicle], self.counts[vehicle] = route, len(route)
        self.stamps[vehicle] = self.changes if route else 0
        self.costs[vehicle] = self.price(vehicle, route)

    def _pairs(self) -> Iterator[tuple[int, int]]:
        """Every two routes, and each route with one unused vehicle of each kind."""
        used = np.flatnonzero(self.counts).tolist()
        unused = {self.kinds[vehicle]: vehicle for vehicle in np.flatnonzero(self.counts == 0)[::-1].tolist()}
        for pairs in (combinations(used, 2), ((vehicle, spare) for spare in unused.values() for vehicle in used)):
            for first, second in pairs:
                if self.tracker.stopped():
                    return
                if self.routes[first] or self.routes[second]:
                    yield (first, second) if self.routes[first] else (second, first)

    def _surroundings(self, vehicles: tuple[int, ...]) -> tuple[int, float]:
        """The most stops that the balance lets one of these have, and under `longest` the largest cost of the rest."""
        size, balance = sum(len(self.routes[vehicle]) for vehicle in vehicles), self.problem.balance
        if len(vehicles) == 1:
            return size, 0.0
        most, others = min(size, (size + balance) // 2), 0.0
        if len(self.routes) > 2 and balance < len(self.problem.visits):
            counts = np.delete(self.counts, vehicles)
            most = min(most, int(counts.min()) + balance, size - int(counts.max()) + balance)
        if len(self.routes) > 2 and self.problem.longest:
            others = float(np.delete(self.costs, vehicles).max())
        return most, others

    def _identity(self, vehicles: tuple[int, ...]) -> tuple[float, ...]:
        """All that decides whether H(s,l) finds a gain on these vehicles."""
        routes = (part for vehicle in vehicles for part in (self.kinds[vehicle], self.stamps[vehicle]))
        return (*routes, *self._surroundings(vehicles))

    def _slide(self, vehicles: tuple[int, ...]) -> None:
        if self._identity(vehicles) in self.settled:
            return
        subproblem, position = self.subproblem, self.slider.position
        subproblem.load(vehicles, [self.routes[vehicle] for vehicle in vehicles], *self._surroundings(vehicles))
        request, gains = sliding_subsets.BEGIN, 0
        while True:
            outcome = sliding_subsets.slide(self.problem, subproblem.work, self.slider, request, SLICE_EFFORT)
            if position.gains > gains:
                gains = position.gains
                for vehicle, route in zip(vehicles, subproblem.routes(), strict=True):
                    if route != self.routes[vehicle]:
                        self._set_route(vehicle, route)
                self._report()
            if outcome == sliding_subsets.SETTLED or self.tracker.stopped():
                break
            request = sliding_subsets.GO_ON if outcome == sliding_subsets.PAUSED else self._confirm()
        self.settled.add(self._identity(vehicles))

    def _confirm(self) -> int:
        try:
            return sliding_subsets.JUDGE if self.subproblem.confirm() else sliding_subsets.REJECT
        except Unfinished:
            return sliding_subsets.REJECT

    def _improve_alone(self, vehicle: int) -> None:
        if (self.stamps[vehicle],) not in self.settled and not self.tracker.stopped():
            route = belperm(self.tracker, self.pyramid, vehicle, self.routes[vehicle])
            if route != self.routes[vehicle]:
                self._set_route(vehicle, route)
                self._report()
            self.settled.add((self.stamps[vehicle],))
            if self.slides_alone:
                self._slide((vehicle,))

    def _report(self) -> None:
        cost = self.costs.max() if self.problem.longest else self.costs.sum()
        now, best = self.tracker.clock.seconds(), self.tracker.best
        due = now - self.reported > REPORT_SECONDS and cost < (best.cost if best else inf)
        if due or cost <= self.tracker.target:
            self.reported = now
            self.tracker.offer(list(self.routes), self.start)
