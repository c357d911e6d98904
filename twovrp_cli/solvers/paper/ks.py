"""The KS heuristic for the two-period TSP, which is exact on a permuted Kalmanson matrix."""

from collections.abc import Callable
from functools import cached_property
from math import inf

import numpy as np

from twovrp_cli.kernels.arrays import Ints
from twovrp_cli.kernels.problem import MOST_HIDDEN, Problem, Routes, first_visits, rounding_in
from twovrp_cli.kernels.pyramidal import Pyramid, new_pyramid
from twovrp_cli.model.metrics import Floats
from twovrp_cli.solvers.features import Feature
from twovrp_cli.solvers.paper.belperm import belperm
from twovrp_cli.solvers.paper.kalmanson import kalmanson_defect, ordered_tours
from twovrp_cli.solvers.paper.knn import knn
from twovrp_cli.solvers.support import Support
from twovrp_cli.solvers.tracker import Tracker

# A plan is called optimal when rounding in the matrix can hide no gain above this share of its cost.
PROOF_TOLERANCE = 1e-9
# Any part of a Kalmanson matrix is one too, so a few nodes are enough to reject an ordinary instance. The second
# sample is for those where the first happens to lie on a line or a circle.
SAMPLE_NODES = (9, 100)


def _limit(problem: Problem) -> str | None:
    if len(problem.vehicles) != 2:
        return f"a fleet of {len(problem.vehicles)}"
    visits = problem.visits
    once = visits["first"] == np.arange(len(visits))
    most = (len(visits) + problem.balance) // 2
    heaviest = np.sort(problem.demand[once & (visits["copies"] == 1)], axis=0)[::-1][: most - (~once).sum()]
    if (problem.demand[~once].sum(axis=0) + heaviest.sum(axis=0) > problem.capacity[0]).any():
        return "a capacity that a route could exceed"
    places = np.array(sorted({problem.vehicles[0].start, *problem.entry.tolist()}))
    rows = problem.distance[0]
    if problem.roads_missing and any(rows[place, places].max() == inf for place in places):
        return "a road that is missing"
    return None


SUPPORT = Support(
    (Feature.SECOND_VISITS, Feature.BALANCE, Feature.CAPACITY),
    _limit,
    "it is for the two-period TSP, which has two identical vehicles or days, routes that end where they start, "
    "customers at single locations, symmetric distances, and a cost that is distance alone",
)


def search(tracker: Tracker) -> None:
    run_sequences(TwoPeriod(tracker), lambda: tracker.offer)


def solve_if_kalmanson(tracker: Tracker) -> bool:
    """Solve and prove a two-period TSP whose matrix is recognised. Any other instance is turned down at once."""
    if not SUPPORT.covers(tracker.problem):
        return False
    tours = TwoPeriod(tracker)
    samples = (np.arange(0, tours.size, max(1, tours.size // nodes)) for nodes in SAMPLE_NODES)
    if any(tours.recognise(sample) is None for sample in samples) or not tours.prove():
        return False
    tracker.method = "ks"
    return True


def run_sequences(
    tours: "TwoPeriod", new_finisher: Callable[[], Callable[[Routes, int], float]], given: Routes | None = None
) -> None:
    """KS from each customer in turn, after the `given` plan. A thread's finisher offers each plan and says its cost."""
    tracker = tours.tracker
    if tours.prove():
        tracker.count(1)
        tracker.note_iteration(1, tracker.best.cost if tracker.best else inf)
        return
    extra = given is not None
    tracker.planned = min(tours.size - 1 + extra, tracker.settings.iterations or tours.size)

    def new_worker() -> Callable[[int], None]:
        finish, pyramid = new_finisher(), new_pyramid(tours.size)

        def work(start: int) -> None:
            routes = given if given is not None and start == 0 else tours.sequence_plan(start + 1 - extra, pyramid)
            tracker.finish_start(start, finish(routes, start))

        return work

    tracker.run_starts(tracker.planned, new_worker)
    # Only now, so that the plan does not depend on which thread got there first.
    tracker.proven = tours.is_proven


class TwoPeriod:
    """The instance as the paper sees it: node 0 is the depot, and each other node a customer."""

    def __init__(self, tracker: Tracker) -> None:
        self.tracker, self.problem = tracker, tracker.problem
        visits = self.problem.visits
        firsts = first_visits(self.problem)
        self.size = len(firsts) + 1
        self.stops = np.concatenate([[-1], 2 * firsts])
        self.places = np.concatenate([self.problem.vehicles["start"][:1], self.problem.entry[2 * firsts]])
        self.fixed = np.concatenate([[True], visits["copies"][firsts] > 1])
        self.is_proven = False

    @cached_property
    def whole_matrix(self) -> Floats:
        return self.matrix(np.arange(self.size))

    def matrix(self, nodes: Ints) -> Floats:
        return self.problem.distance[0][np.ix_(self.places[nodes], self.places[nodes])]

    def recognise(self, nodes: Ints) -> Ints | None:
        """The nodes in an order that passes the Kalmanson test: as they are, or as KNN puts them."""
        matrix = self.matrix(nodes)
        if _passes(matrix):
            return nodes
        order = nodes[knn(matrix, 1)]
        return order if _passes(self.matrix(order)) else None

    def prove(self) -> bool:
        """Settle the instance, if its matrix is recognised or its balance cannot be kept."""
        if self.problem.balance == 0 and len(self.problem.visits) % 2:
            self.tracker.proven = True
        elif (order := self.recognise(np.arange(self.size))) is not None:
            self.tracker.offer(self._ordered_plan(order))
            self.tracker.proven = self.is_proven
        return self.tracker.proven

    def sequence_plan(self, start: int, pyramid: Pyramid) -> Routes:
        routes = self._ordered_plan(knn(self.whole_matrix, start))
        return [belperm(self.tracker, pyramid, vehicle, route) for vehicle, route in enumerate(routes)]

    def _ordered_plan(self, order: Ints) -> Routes:
        matrix, fixed = self.matrix(order), self.fixed[order]
        found = ordered_tours(matrix, fixed, self.problem.balance, self.tracker.stopped)
        if found is None:  # out of time, so the first half of the free nodes goes to the first tour
            early = np.cumsum(~fixed) <= (~fixed).sum() // 2
            first, second = (np.flatnonzero(fixed | share)[1:] for share in (early, ~early))
        else:
            length, first, second = found
            allowance = min(PROOF_TOLERANCE * length, MOST_HIDDEN) - self.size * np.finfo(float).eps * matrix.max()
            if (defect := kalmanson_defect(matrix, allowance)) <= max(allowance, 0):
                self.is_proven = True
                self.tracker.tolerance = max(self.tracker.tolerance, defect if defect > rounding_in(length) else 0.0)
        # The second tour makes the second visit to each fixed node.
        return [self.stops[order[first]].tolist(), (self.stops[order[second]] + 2 * fixed[second]).tolist()]


def _passes(matrix: Floats) -> bool:
    """Whether the order is close enough to Kalmanson that a proof is worth trying."""
    allowance = PROOF_TOLERANCE * len(matrix) * float(matrix.max())
    return kalmanson_defect(matrix, allowance) <= allowance
