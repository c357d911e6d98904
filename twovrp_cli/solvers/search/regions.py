"""A plan from which *regions* of a few neighbouring routes are drawn, and into which their new routes go back."""

from math import isclose
from typing import NamedTuple

import numpy as np

from twovrp_cli.kernels.arrays import Ints, Mask
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.kernels.problem import DRIFT_TOLERANCE, NOWHERE, Problem, Routes, visits_in
from twovrp_cli.solvers.search.beginning import Region

FEWEST_ROUTES = 3
SPARES = 3  # a region's idle vehicles of each kind, for each of its routes
NOISE = 1.3  # a route's distance from the region's centre counts up to so many times
TAKEN_MARKUP = 3.0  # and so many times if the route is in another region
CROSS_TRIES = 3  # the places at which a crossover looks for routes that differ between the two plans


class Value(NamedTuple):
    """Of a plan. The less, the better."""

    missed: int
    cost: float

    def less(self, other: "Value") -> "Value":
        return Value(self.missed - other.missed, self.cost - other.cost)

    def ties(self, other: "Value") -> bool:
        return self.missed == other.missed and isclose(self.cost, other.cost, rel_tol=DRIFT_TOLERANCE)


def best_value(state: Search) -> Value:
    return Value(int(state.start.best_missed), float(state.start.best_cost))


class Plan:
    def __init__(self, problem: Problem, routes: Routes, value: Value) -> None:
        self.problem, self.routes, self.value = problem, list(routes), value
        self._places = problem.entry[: 2 * len(problem.visits) : 2].astype(np.int64)
        self._vehicle_of = np.full(len(problem.visits), NOWHERE)
        self._put(dict(enumerate(routes)))

    def draw(self, visits: float, taken: list[int], rng: np.random.Generator) -> Region:
        """The routes nearest to a random visit, until they have so many visits, and some idle vehicles of each kind.

        Vehicles that other regions have `taken` are avoided.
        """
        counts, is_taken = self._counts(), np.zeros(len(self.routes), bool)
        is_taken[taken] = True
        driving = self._nearest(visits, FEWEST_ROUTES, is_taken, rng)
        idle = self._idle(counts, is_taken, most=SPARES * max(len(driving), 1))
        return {vehicle: self.routes[vehicle] for vehicle in driving + idle}

    def cross(self, lender: "Plan", visits: float, rng: np.random.Generator) -> tuple[Region, Region] | None:
        """A graft of some routes of the lender, with up to about so many visits. None if the plans seem to agree."""
        for _ in range(CROSS_TRIES):
            lent = lender.lend(rng.random() * visits, rng)
            region, grafted = self.graft(lent)
            if lent and _groups(region) != _groups(lent):
                return region, grafted
        return None

    def lend(self, visits: float, rng: np.random.Generator) -> Region:
        """The routes nearest to a random visit, until they have so many visits."""
        nearest = self._nearest(visits, 1, np.zeros(len(self.routes), bool), rng)
        return {vehicle: self.routes[vehicle] for vehicle in nearest}

    def graft(self, lent: Region) -> tuple[Region, Region]:
        """The region whose routes share a visit with some routes of another plan, and what those make of it.

        They push out as many of its routes, the ones that they overlap most, and take their visits from the rest.
        The other visits of the routes that were pushed out are then in none. This is the selective route exchange of
        Nagata and Kobayashi (2010).
        """
        kinds, visits, counts = self.problem.vehicles["kind"], visits_in(self.problem, lent.values()), self._counts()
        overlap = self._counts(visits) / np.maximum(counts, 1)
        idle = self._idle(counts, np.zeros(len(counts), bool), most=SPARES * len(lent))
        touched = np.argsort(-overlap, kind="stable").tolist()
        touched, others = touched[: np.count_nonzero(overlap)], touched[np.count_nonzero(overlap) :]
        free, grafted = list(dict.fromkeys(touched[: len(lent)] + idle + touched + others)), {}
        for lender, stops in lent.items():
            free.remove(vehicle := next(vehicle for vehicle in free if kinds[vehicle] == kinds[lender]))
            grafted[vehicle] = stops
        region, moved = {vehicle: self.routes[vehicle] for vehicle in (*touched, *idle, *grafted)}, set(visits.tolist())
        rest = {vehicle: [stop for stop in stops if stop >> 1 not in moved] for vehicle, stops in region.items()}
        return region, rest | grafted

    def visits_for(self, region: Region, graft: Region | None, rng: np.random.Generator) -> Ints:
        """Those that the region's search sees: the visits of its routes, and about as many that are left out nearby."""
        visits = np.unique(visits_in(self.problem, [*region.values(), *(graft or {}).values()]))
        left_out, requests = np.flatnonzero(self._vehicle_of == NOWHERE), self.problem.visits["request"]
        if len(left_out) == 0:
            return visits
        apart = self.problem.distance[0][np.ix_(self._places[visits], self._places[left_out])]
        far = apart.min(axis=0, initial=self.problem.detour) * rng.exponential(size=len(left_out))
        near = left_out[np.argsort(far, kind="stable")[: max(len(visits), FEWEST_ROUTES)]]
        return np.flatnonzero(np.isin(requests, requests[np.append(visits, near)]))

    def replace(self, region: Region, changed: Region, gain: Value) -> None:
        """Unless another region has meanwhile changed one of those routes, or served one of their new stops."""
        owners = set(self._vehicle_of[visits_in(self.problem, changed.values())].tolist())
        if owners <= {*changed, NOWHERE} and all(self.routes[vehicle] == region[vehicle] for vehicle in changed):
            self._vehicle_of[visits_in(self.problem, map(region.__getitem__, changed))] = NOWHERE
            self._put(changed)
            self.value = self.value.less(gain)

    def _counts(self, visits: Ints | slice = slice(None)) -> Ints:
        """How many of them each route has."""
        return np.bincount(self._vehicle_of[visits] + 1, minlength=len(self.routes) + 1)[1:]

    def _put(self, routes: Region) -> None:
        for vehicle, stops in routes.items():
            self.routes[vehicle] = stops
            self._vehicle_of[visits_in(self.problem, [stops])] = vehicle

    def _nearest(self, visits: float, fewest: int, is_taken: Mask, rng: np.random.Generator) -> list[int]:
        counts = self._counts()
        order = self._nearest_first(counts, is_taken, rng)
        enough = int(np.searchsorted(np.cumsum(counts[order]), visits)) + 1
        return order[: max(enough, fewest)].tolist()

    def _nearest_first(self, counts: Ints, is_taken: Mask, rng: np.random.Generator) -> Ints:
        """The vehicles that drive, by the least and the mean distance from a random visit to their stops."""
        served, driving = self._vehicle_of != NOWHERE, np.flatnonzero(counts)
        places, owners = self._places[served], self._vehicle_of[served]
        free = places[~is_taken[owners]]
        centre = rng.choice(free if len(free) else self._places)
        apart = np.minimum(self.problem.distance[0, centre].take(places), self.problem.detour)
        least = np.full(len(counts), np.inf)
        np.minimum.at(least, owners, apart)
        far = least[driving] + np.bincount(owners, apart)[driving] / counts[driving]
        far *= rng.uniform(1, NOISE, len(far))
        return driving[np.argsort(far * np.where(is_taken[driving], TAKEN_MARKUP, 1), kind="stable")]

    def _idle(self, counts: Ints, is_taken: Mask, most: int) -> list[int]:
        idle, kinds = np.flatnonzero(counts == 0), self.problem.vehicles["kind"]
        idle = idle[np.argsort(2 * kinds[idle] + is_taken[idle], kind="stable")]
        rank_in_kind = np.arange(len(idle)) - np.searchsorted(kinds[idle], kinds[idle])
        return idle[rank_in_kind < most].tolist()


def _groups(region: Region) -> set[frozenset[int]]:
    """Which stops share a route."""
    return {frozenset(stops) for stops in region.values() if stops}
