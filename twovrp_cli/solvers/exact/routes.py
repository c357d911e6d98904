"""Drives the labels in slices: what each set of customers costs a vehicle, and the routes through the chosen sets."""

from collections.abc import Callable, Iterator, Mapping
from math import inf

import numpy as np

from twovrp_cli.kernels import jit
from twovrp_cli.kernels.arrays import Indices, Ints
from twovrp_cli.kernels.labels import Labels, label_bytes, label_sets, new_labels
from twovrp_cli.kernels.packing import new_packer
from twovrp_cli.kernels.problem import NOWHERE, Problem, Routes, first_visits
from twovrp_cli.kernels.walk.route import price_route
from twovrp_cli.model.metrics import Floats
from twovrp_cli.solvers.pricing import RoutePricer
from twovrp_cli.solvers.tracker import Unfinished
from twovrp_cli.solvers.translation import with_further_visits

SLICE_EFFORT = 1_000_000
MOST_BYTES = 1 << 30


class RouteFinder:
    """A set is a mask with a bit for each customer, in the order of the visits."""

    def __init__(self, problem: Problem, stopped: Callable[[], bool], most_effort: float) -> None:
        jit.prepare(label_sets, price_route.variant(problem))
        self.problem, self.stopped, self.effort_left = problem, stopped, most_effort
        self.visits = first_visits(problem).astype(np.uint32)
        self.packer = new_packer(problem)
        self.doubt: str | None = None  # why some route may have been overlooked
        self._by_kind: dict[int, Floats] = {}
        self._best_stops: dict[int, Ints] = {}

    def costs(self, vehicle: int) -> Floats:
        problem, kind = self.problem, int(self.problem.vehicles[vehicle].kind)
        if kind not in self._by_kind:
            work = self._label(vehicle, self.visits)
            self._by_kind[kind] = costs = work.costs
            self._best_stops[kind] = _stops_up_to(work, work.best)
            sets, origins = np.arange(len(costs)), problem.visits["partner"][self.visits] > self.visits
            for bit in np.flatnonzero(origins).tolist():
                costs[(sets >> bit ^ sets >> bit + 1) & 1 > 0] = inf
            costs[0] = RoutePricer(problem)(vehicle, [])
        return self._by_kind[kind]

    def routes(self, shares: Mapping[int, int]) -> Routes:
        """From each vehicle's set, once its `costs` are known."""
        routes: Routes = [[] for _ in self.problem.vehicles]
        for vehicle, share in shares.items():
            routes[vehicle] = _listed(self._best_stops[int(self.problem.vehicles[vehicle].kind)][share])
        return with_further_visits(routes, len(self.problem.visits))

    def every_route(self, vehicle: int, share: int) -> Iterator[tuple[float, list[int]]]:
        """Through this set, each with its cost, and the cheapest first. A customer is named by its first visit."""
        work, seen = self._label(vehicle, self._visits_of(share), keeps_all=True), set()
        labels = np.flatnonzero(work.finished < inf)
        labels = labels[np.argsort(work.finished[labels], kind="stable")]
        for label, row in zip(labels, _stops_up_to(work, labels), strict=True):
            if (route := tuple(stops := _listed(row))) not in seen:
                seen.add(route)
                yield float(work.finished[label]), stops

    def spend(self, effort: float) -> None:
        self.effort_left -= effort
        if self.stopped() or self.effort_left < 0:
            raise Unfinished

    def _visits_of(self, share: int) -> Indices:
        return self.visits[share >> np.arange(len(self.visits)) & 1 > 0]

    def _label(self, vehicle: int, visits: Indices, keeps_all: bool = False) -> Labels:
        room, most = (
            max(2 * len(visits) << len(visits), 1 << 8 if keeps_all else 1 << 14),
            MOST_BYTES // label_bytes(self.problem),
        )
        while True:
            work = new_labels(self.problem, self.packer, vehicle, visits, min(room, most), keeps_all)
            self._run(work)
            if not work.run.is_full:
                break
            if room >= most:
                raise Unfinished
            room *= 8
        if work.run.in_doubt:
            self.doubt = "it is not known whether some route's items fit on the floor"
        if work.schedule.state.overflowed:
            self.doubt = "a route has too many possible schedules"
        return work

    def _run(self, work: Labels) -> None:
        while work.run.served < len(work.costs) and not work.run.is_full:
            if self.stopped() or work.run.effort > self.effort_left:
                raise Unfinished
            label_sets(work, work.run.effort + SLICE_EFFORT)
        self.effort_left -= work.run.effort


def _stops_up_to(work: Labels, labels: Ints) -> Ints:
    """A row for each of them, which is filled up with NOWHERE. That is far smaller than all labels."""
    columns = [np.full(len(labels), NOWHERE, np.int32)]
    while (has_more := labels != NOWHERE).any():
        columns.append(np.where(has_more, work.labels["stop"][labels], NOWHERE).astype(np.int32))
        labels = np.where(has_more, work.labels["parent"][labels], NOWHERE)
    return np.column_stack(columns[::-1])


def _listed(row: Ints) -> list[int]:
    return [stop for stop in row.tolist() if stop != NOWHERE]
