"""Feasible plans to start from: random ones by construction alone, and others by repair."""

from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import chain
from math import inf

import numpy as np

from twovrp_cli.kernels.insertion import feasible_insertion
from twovrp_cli.kernels.packing import FITS, new_packer, pack_route
from twovrp_cli.kernels.problem import Routes
from twovrp_cli.solvers.pricing import RoutePricer
from twovrp_cli.solvers.tracker import Tracker

ATTEMPTS = 12
# Spreading the stops over more vehicles than this would make many short routes, and far more pairs of them.
SMALL_FLEET = 6


class RandomPlans:
    """One for each thread."""

    def __init__(self, tracker: Tracker) -> None:
        self.tracker = tracker
        self.problem = problem = tracker.problem
        self.packer = new_packer(problem) if problem.has_floors else None
        self.price = RoutePricer(problem)
        self.kinds = problem.vehicles["kind"]
        self.allowed = np.isfinite(np.minimum(problem.inside[:, ::2], problem.inside[:, 1::2])).T
        self.balanced = problem.balance < len(problem.visits)
        self.first = problem.visits["first"].tolist()
        # Customers with the least choice of vehicles go first.
        self.choice = self.allowed @ np.bincount(self.kinds) - problem.visits["copies"]
        shares = problem.demand / np.maximum(problem.capacity.max(axis=0), 1e-300)
        self.bulk = shares.max(axis=1)

    def draw(self, start: int) -> tuple[Routes, bool]:
        """A plan and True; or, if all attempts fail, the fullest partial plan and False."""
        rng = np.random.default_rng([self.tracker.settings.seed, start])
        fullest: Routes = [[] for _ in self.kinds]
        for attempt in range(ATTEMPTS):
            routes = self._construct(rng, attempt)
            if self.is_feasible(routes):
                return routes, True
            fullest = max(routes, fullest, key=lambda plan: sum(map(len, plan)))
            if self.tracker.stopped():
                break
        return fullest, False

    def given(self) -> Routes | None:
        """The user's plan, repaired if it needs that."""
        routes = self.tracker.start
        return routes if routes is None or self.is_feasible(routes) else self.repair(routes, 0)

    @cached_property
    def repair(self) -> Callable[[Routes, int], Routes | None]:
        # Imported here because most instances never need the default search's kernels.
        from twovrp_cli.solvers.search.repair import Repair
        from twovrp_cli.solvers.search.setup import prepare

        return Repair(self.tracker, self.tracker.shared(prepare))

    def is_feasible(self, routes: Routes) -> bool:
        problem, counts = self.problem, [len(route) for route in routes]
        if sum(counts) < len(problem.visits) or max(counts) - min(counts) > problem.balance:
            return False
        used = ((vehicle, np.array(route, np.uint32)) for vehicle, route in enumerate(routes) if route)
        return all(
            (problem.demand[stops >> 1].sum(axis=0) <= problem.capacity[vehicle]).all()
            and self.price(vehicle, stops) < inf
            and self._lays_out(vehicle, stops)
            for vehicle, stops in used
        )

    def _lays_out(self, vehicle: int, stops: Iterable[int]) -> bool:
        if self.packer is None:
            return True
        return pack_route(self.problem, self.packer, vehicle, np.fromiter(stops, np.uint32)) == FITS

    def _construct(self, rng: np.random.Generator, attempt: int) -> Routes:
        """The first attempt ignores roads and clocks. Later ones heed them, and put bulky customers ever earlier."""
        problem, size = self.problem, len(self.first)
        order = np.lexsort((rng.random(size) - attempt * self.bulk / (self.bulk.max() or 1), self.choice))
        routes: Routes = [[] for _ in self.kinds]
        spare, counts = problem.capacity.copy(), np.zeros(len(routes))
        serving: dict[int, list[int]] = {}
        for visit in order.tolist():
            able = self.allowed[visit, self.kinds] & (problem.demand[visit] <= spare).all(axis=1)
            for vehicle in self._preferred(rng, able.nonzero()[0], counts):
                taken = serving.setdefault(self.first[visit], [])
                if vehicle not in taken and self._insert(rng, vehicle, routes[vehicle], visit, attempt > 0):
                    taken.append(vehicle)
                    spare[vehicle] -= problem.demand[visit]
                    counts[vehicle] += 1
                    break
            if attempt and self.tracker.stopped():
                break
        return routes

    def _preferred(self, rng: np.random.Generator, vehicles: np.ndarray, counts: np.ndarray) -> list[int]:
        """In random order; but a balance wants the emptiest first, and a large fleet opens a route only if it must."""
        rank = rng.random(len(vehicles))
        if self.balanced:
            rank += counts[vehicles]
        elif len(counts) > SMALL_FLEET:
            rank += counts[vehicles] == 0
        return vehicles[rank.argsort()].tolist()

    def _insert(self, rng: np.random.Generator, vehicle: int, route: list[int], visit: int, careful: bool) -> bool:
        stop = 2 * visit + (self.problem.inside[self.kinds[vehicle], 2 * visit] == inf)
        position = int(rng.random() * (len(route) + 1))
        if careful:
            stops = np.array([*route, stop], np.uint32)
            position, stop = feasible_insertion(self.problem, vehicle, stops, position)
        if position < 0 or not self._lays_out(vehicle, chain(route, [stop])):
            return False
        route.insert(position, int(stop))
        return True
