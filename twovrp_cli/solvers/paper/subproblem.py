"""Drives the subproblem's kernels in slices. Labels and the packer are compiled only where they are needed."""

from collections.abc import Callable, Iterator
from math import inf
from typing import Any

import numpy as np

from twovrp_cli.kernels import jit
from twovrp_cli.kernels.packing import FITS, NO_FIT, new_packer, pack_route
from twovrp_cli.kernels.problem import PROOF_MARGIN, Problem, Routes
from twovrp_cli.kernels.records import Records, new_records
from twovrp_cli.kernels.subproblem import labels
from twovrp_cli.kernels.subproblem.held_karp import fill_rows
from twovrp_cli.kernels.subproblem.posing import pose_whole
from twovrp_cli.kernels.subproblem.splits import NO_SPLIT, choose_split
from twovrp_cli.kernels.subproblem.workspace import NOBODY, new_workspace
from twovrp_cli.kernels.walk.route import price_route
from twovrp_cli.solvers.tracker import Unfinished

# A few milliseconds' worth of table rows, and of labels.
SLICE_ROWS = 1 << 15
SLICE_LABELS = 1 << 17
MOST_LABELS = 1 << 25


def needs_labels(problem: Problem) -> bool:
    return bool(problem.windowed or problem.speeds_change or np.isfinite(problem.vehicles["shift_end"]).any())


class Subproblem:
    def __init__(self, problem: Problem, bits: int, lanes: int, stopped: Callable[[], bool]) -> None:
        self.problem, self.stopped = problem, stopped
        self.work = new_workspace(problem, bits, lanes)
        self.labels = labels.new_labels(self.work) if needs_labels(problem) else None
        self.packer = new_packer(problem) if problem.has_floors else None
        self.relaxed = self.labels is not None or self.packer is not None
        self.vehicles: tuple[int, ...] = ()
        self.doubt = inf  # the least cost of a split that the packer could neither lay out nor rule out

    def prepare(self, *others: jit.Kernel[..., Any]) -> None:
        """Load these kernels, together with those that confirm a split."""
        labelling = (labels.label_subsets, labels.propose_labelled, labels.seed_rows, fill_rows)
        confirming = (choose_split, *(() if self.labels is None else labelling)) if self.relaxed else ()
        jit.prepare(*others, *confirming, *[pack_route] * self.problem.has_floors, price_route.variant(self.problem))

    def load(self, vehicles: tuple[int, ...], routes: Routes, most: int, others: float = 0.0) -> None:
        """Take the routes of one or two vehicles. The pair's record explains `most` and `others`."""
        self.vehicles = vehicles
        stops = [stop for route in routes for stop in route]
        self.work.sequence[: len(stops)] = stops
        self.work.sides["vehicle"] = (*vehicles, NOBODY)[:2]
        pair = self.work.pair
        pair.stops, pair.cut, pair.most, pair.others = len(stops), len(routes[0]), most, others
        pair.margin = inf  # a local search that took rounding for a gain would never end

    def routes(self, proposed: bool = False) -> Routes:
        pair = self.work.pair
        stops = (self.work.proposal if proposed else self.work.sequence)[: pair.stops].tolist()
        cut = pair.proposed_cut if proposed else pair.cut
        return [stops[:cut], stops[cut:]][: len(self.vehicles)]

    def solve_whole(self, worst: float = inf, total: float = inf) -> bool:
        """Propose the best routes through the loaded stops. False if none beat these costs."""
        self.work.pair.worst, self.work.pair.total, self.work.pair.margin = worst, total, PROOF_MARGIN
        self.prepare(pose_whole, fill_rows, choose_split)
        pose_whole(self.problem, self.work)
        for side in range(2):
            for first, last in self._slices(side):
                fill_rows(self.work, side, first, last, False)
        return self.confirm()

    def confirm(self) -> bool:
        """Once the tables are filled, propose the best split that keeps every rule. False if none is a gain."""
        problem, work = self.problem, self.work
        self.doubt = inf
        if self.labels is not None:
            for side in range(len(self.vehicles)):
                if choose_split(problem, work, False) == NO_SPLIT:
                    return False
                self._label(side)
        while (part := choose_split(problem, work, self.labels is None)) != NO_SPLIT:
            if self.labels is not None:
                labels.propose_labelled(problem, work, self.labels, part)
            if self._passes_floors(part):
                return True
            self._check_stop()
        return False

    def _check_stop(self) -> None:
        if self.stopped():
            raise Unfinished

    def _slices(self, side: int) -> Iterator[tuple[int, int]]:
        rows = 1 << int(self.work.sides[side].bits)
        for first in range(0, rows, SLICE_ROWS):
            if first:
                self._check_stop()
            yield first, min(first + SLICE_ROWS, rows)

    def _label(self, side: int) -> None:
        assert self.labels is not None
        for first, last in self._slices(side):
            labels.seed_rows(self.problem, self.work, side, first, last)
            fill_rows(self.work, side, first, last, True)
        subset = 0
        while subset < last:
            if subset:
                self._check_stop()
            subset, full = labels.label_subsets(self.problem, self.work, self.labels, side, subset, SLICE_LABELS)
            if full:
                self.labels = self.labels._replace(pool=_doubled(self.labels.pool))

    def _passes_floors(self, part: int) -> bool:
        """Ask the packer about the proposal, and strike out what it refuses."""
        if self.packer is None:
            return True
        count = 1 << int(self.work.pair.free)
        costs, parts = self.work.costs[:, :count], (part, count - 1 - part)
        verdicts = [
            pack_route(self.problem, self.packer, vehicle, np.array(route, np.uint32))
            for vehicle, route in zip(self.vehicles, self.routes(proposed=True), strict=True)
        ]
        if NO_FIT in verdicts:
            side = verdicts.index(NO_FIT)
            costs[side, np.arange(count) & parts[side] == parts[side]] = inf
            return False
        undecided = [side for side, verdict in enumerate(verdicts) if verdict != FITS]
        if undecided:
            both = costs[(0, 1), parts]
            self.doubt = min(self.doubt, float(both.max() if self.problem.longest else both.sum()))
            costs[undecided[0], parts[undecided[0]]] = inf
        return not undecided


def _doubled(pool: Records[labels.Label]) -> Records[labels.Label]:
    if len(pool) >= MOST_LABELS:
        raise Unfinished
    larger = new_records(labels.Label, 2 * len(pool))
    # As bytes, which NumPy copies much faster than records.
    larger.view(np.uint8)[: pool.nbytes] = pool.view(np.uint8)
    return larger
