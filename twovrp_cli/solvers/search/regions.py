"""A plan from which *regions* of a few neighbouring routes are drawn, and into which their new routes go back."""

import numpy as np

from twovrp_cli.kernels.arrays import Ints, Mask
from twovrp_cli.kernels.lns.parameters import Parameters
from twovrp_cli.kernels.problem import Problem, Routes
from twovrp_cli.solvers.search.beginning import Region, visits_of
from twovrp_cli.solvers.search.mending import without


class Plan:
    def __init__(self, problem: Problem, parameters: Parameters, routes: Routes, cost: float) -> None:
        self.problem, self.parameters, self.routes, self.cost = problem, parameters, list(routes), cost
        self._places = problem.entry[: 2 * len(problem.visits) : 2].astype(np.int64)
        self._vehicle_of = np.zeros(len(problem.visits), np.int64)
        self._put(dict(enumerate(routes)))

    def draw(self, visits: float, taken: list[int], rng: np.random.Generator) -> Region:
        """The routes nearest to a random visit, until they have so many visits, and some idle vehicles of each kind.

        Vehicles that other regions have `taken` are avoided.
        """
        counts, is_taken = self._counts(), np.zeros(len(self.routes), bool)
        is_taken[taken] = True
        driving = self._nearest(visits, self.parameters.region_routes, is_taken, rng)
        idle = self._idle(counts, is_taken, most=self.parameters.region_spares * len(driving))
        return {vehicle: self.routes[vehicle] for vehicle in driving + idle}

    def cross(self, lender: "Plan", visits: float, rng: np.random.Generator) -> tuple[Region, Region] | None:
        """A graft of some routes of the lender, with up to about so many visits. None if the plans seem to agree."""
        for _ in range(self.parameters.cross_tries):
            lent = lender.lend(rng.random() * visits, rng)
            region, grafted = self.graft(lent)
            if _groups(region) != _groups(lent):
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
        kinds, visits, counts = self.problem.vehicles["kind"], visits_of(self.problem, lent), self._counts()
        overlap = np.bincount(self._vehicle_of[visits], minlength=len(counts)) / np.maximum(counts, 1)
        touched = np.argsort(-overlap, kind="stable")[: np.count_nonzero(overlap)].tolist()
        idle = self._idle(counts, np.zeros(len(counts), bool), most=self.parameters.region_spares * len(lent))
        region, moved = {vehicle: self.routes[vehicle] for vehicle in touched + idle}, set(visits.tolist())
        grafted = {vehicle: without(self.problem, stops, moved) for vehicle, stops in region.items()}
        free = touched[: len(lent)] + idle
        grafted |= {vehicle: [] for vehicle in free}
        for lender, stops in lent.items():
            if (vehicle := next((vehicle for vehicle in free if kinds[vehicle] == kinds[lender]), None)) is not None:
                free.remove(vehicle)
                grafted[vehicle] = stops
        return region, grafted

    def replace(self, region: Region, changed: Region, gain: float) -> None:
        """Unless another region has changed one of those routes since this one was drawn."""
        if all(self.routes[vehicle] == region[vehicle] for vehicle in changed):
            self._put(changed)
            self.cost -= gain

    def _counts(self) -> Ints:
        return np.bincount(self._vehicle_of, minlength=len(self.routes))

    def _put(self, routes: Region) -> None:
        for vehicle, stops in routes.items():
            self.routes[vehicle] = stops
            self._vehicle_of[[stop >> 1 for stop in stops if stop < 2 * len(self._places)]] = vehicle

    def _nearest(self, visits: float, fewest: int, is_taken: Mask, rng: np.random.Generator) -> list[int]:
        counts = self._counts()
        order = self._nearest_first(counts, is_taken, rng)
        enough = int(np.searchsorted(np.cumsum(counts[order]), visits)) + 1
        return order[: max(enough, fewest)].tolist()

    def _nearest_first(self, counts: Ints, is_taken: Mask, rng: np.random.Generator) -> Ints:
        """The vehicles that drive, by the least and the mean distance from a random visit to their stops."""
        free, driving = self._places[~is_taken[self._vehicle_of]], np.flatnonzero(counts)
        centre = rng.choice(free if len(free) else self._places)
        apart = np.minimum(self.problem.distance[0, centre].take(self._places), self.problem.detour)
        least = np.full(len(counts), np.inf)
        np.minimum.at(least, self._vehicle_of, apart)
        far = least[driving] + np.bincount(self._vehicle_of, apart)[driving] / counts[driving]
        far *= rng.uniform(1, self.parameters.region_noise, len(far))
        return driving[np.argsort(far * np.where(is_taken[driving], self.parameters.taken_markup, 1), kind="stable")]

    def _idle(self, counts: Ints, is_taken: Mask, most: int) -> list[int]:
        idle, kinds = np.flatnonzero(counts == 0), self.problem.vehicles["kind"]
        idle = idle[np.argsort(2 * kinds[idle] + is_taken[idle], kind="stable")]
        rank_in_kind = np.arange(len(idle)) - np.searchsorted(kinds[idle], kinds[idle])
        return idle[rank_in_kind < most].tolist()


def _groups(region: Region) -> set[frozenset[int]]:
    """Which stops share a route."""
    return {frozenset(stops) for stops in region.values() if stops}
