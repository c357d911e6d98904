"""A network's linear relaxation in HiGHS, with bounds that do not rest on the solver's tolerances."""

from collections.abc import Callable, Sequence
from math import inf
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from twovrp_cli.model.metrics import Floats
from twovrp_cli.solvers.prove.cuts import Cut
from twovrp_cli.solvers.prove.network import Network

Status = highspy.HighsModelStatus

# Simplex steps between looks at the clock, and in the trial of a branch.
SLICE, TRIAL = 300, 40
# HiGHS sees costs in a unit in which a plan costs about the first number, and none above the second.
PLAN_COST, LARGEST_COST = 1e6, 1e10
# A cut leaves the relaxation once it has been slack in so many solutions in a row.
IDLE_LIMIT = 12
# Most runs take a few steps from the last basis, so whatever has to be set up for a run is turned off.
OPTIONS: dict[str, str | int] = {
    "output_flag": False,
    "presolve": "off",
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 1,
}
# For a program that the quick settings leave undecided, as loads of very different sizes can.
CAREFUL: dict[str, str | int] = {"simplex_scale_strategy": 2, "simplex_dual_edge_weight_strategy": -1}


class Undecided(Exception):
    """HiGHS could neither solve the linear program nor show that it has no solution."""


class Stopped(Exception):
    """A limit was reached, or the user pressed Ctrl-C."""


class Solution(NamedTuple):
    bound: float
    values: Floats
    reduced: Floats  # moving a column by 1 from its cheaper limit raises the bound by the size of this
    duals: Floats


def dual_bound(duals: Floats, least: Floats, most: Floats, reduced: Floats, lower: Floats, upper: Floats) -> float:
    """Weak duality: a lower bound whatever the duals are, so an inexact solver can weaken it but not falsify it."""
    limits = np.where(duals > 0, least, np.where(duals < 0, most, 0.0))
    return float((duals * limits).sum() + (reduced * np.where(reduced > 0, lower, upper)).sum())


class Relaxation:
    def __init__(self, network: Network, cuts: Sequence[Cut], plan_cost: float, stopped: Callable[[], bool]) -> None:
        self.network, self.stopped = network, stopped
        self.unit = plan_cost / PLAN_COST
        self.cost, self.lower, self.upper = (network.columns[name].copy() for name in ("cost", "lower", "upper"))
        self.highs = highspy.Highs()
        self._set(OPTIONS)
        self.highs.addVars(len(self.cost), self.lower, self.upper)
        scaled = np.clip(self.cost / self.unit, -LARGEST_COST, LARGEST_COST)
        self.highs.changeColsCost(len(scaled), np.arange(len(scaled), dtype=np.int32), scaled)
        # The matrix again, entry by entry, to check the duals against.
        self.row, self.column, self.entry = np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0)
        self.least, self.most, self.idle = np.empty(0), np.empty(0), np.empty(0)
        self.cuts: list[Cut | None] = []  # by row; None where the row is there to stay
        self._add_rows(*network.rows())
        self.add_cuts(cuts)

    def _set(self, options: dict[str, str | int]) -> None:
        for option, value in options.items():
            self.highs.setOptionValue(option, value)

    def add_cuts(self, cuts: Sequence[Cut]) -> None:
        rows = []
        for cut in cuts:
            row = cut.coefficients(self.network)
            columns = np.flatnonzero(row)
            rows.append((row[columns], columns))
        if cuts:
            entries, indices = map(np.concatenate, zip(*rows, strict=True))
            starts = np.cumsum([0] + [len(columns) for _, columns in rows])
            matrix = sparse.csr_array((entries, indices, starts), (len(cuts), len(self.cost)))
            self._add_rows(matrix, np.array([cut.least for cut in cuts]), np.full(len(cuts), inf))
            self.cuts[-len(cuts) :] = cuts

    def _add_rows(self, rows: sparse.csr_array, least: Floats, most: Floats) -> None:
        self.highs.addRows(len(least), least, most, rows.nnz, rows.indptr[:-1], rows.indices, rows.data)
        self.row = np.append(self.row, len(self.cuts) + np.arange(len(least)).repeat(np.diff(rows.indptr)))
        self.column, self.entry = np.append(self.column, rows.indices), np.append(self.entry, rows.data)
        self.least, self.most = np.append(self.least, least), np.append(self.most, most)
        self.idle = np.append(self.idle, np.zeros(len(least)))
        self.cuts += [None] * len(least)

    def drop_idle_cuts(self) -> None:
        dropped = (self.idle >= IDLE_LIMIT) & np.array([cut is not None for cut in self.cuts])
        if dropped.sum() < 10:
            return
        self.highs.deleteRows(int(dropped.sum()), np.flatnonzero(dropped).astype(np.int32))
        kept, entries = ~dropped, ~dropped[self.row]
        self.row = (kept.cumsum() - 1)[self.row[entries]]
        self.column, self.entry = self.column[entries], self.entry[entries]
        self.least, self.most, self.idle = self.least[kept], self.most[kept], self.idle[kept]
        self.cuts = [cut for cut, keep in zip(self.cuts, kept, strict=True) if keep]

    def confine(self, lower: NDArray[np.int8], upper: NDArray[np.int8]) -> None:
        changed = np.flatnonzero((lower != self.lower) | (upper != self.upper)).astype(np.int32)
        self.lower, self.upper = lower.astype(float), upper.astype(float)
        if len(changed):
            self.highs.changeColsBounds(len(changed), changed, self.lower[changed], self.upper[changed])

    def solve(self, cutoff: float = inf) -> Solution | None:
        """None if there is no solution. Ends early, with useless values, once the bound is above the cutoff."""
        status = self._run(cutoff)
        if status == Status.kInfeasible:
            return None
        found = self.highs.getSolution()
        duals = np.array(found.row_dual) * self.unit
        duals[np.isinf(np.where(duals > 0, self.least, self.most))] = 0.0
        reduced = self.cost - np.bincount(self.column, self.entry * duals[self.row], len(self.cost))
        bound = dual_bound(duals, self.least, self.most, reduced, self.lower, self.upper)
        if status == Status.kObjectiveBound and bound <= cutoff:
            return self.solve()
        if status == Status.kOptimal:
            self.idle = (self.idle + 1) * (np.array(found.row_value) > self.least + 1e-6)
        return Solution(bound, np.array(found.col_value), reduced, duals)

    def _run(self, cutoff: float) -> Status:
        self.highs.setOptionValue("objective_bound", cutoff / self.unit)
        steps, restarted = SLICE, False
        while not self.stopped():
            self.highs.setOptionValue("simplex_iteration_limit", steps)
            self.highs.run()
            status = self.highs.getModelStatus()
            if status in (Status.kOptimal, Status.kInfeasible, Status.kObjectiveBound):
                return status
            if status == Status.kIterationLimit:
                steps += SLICE // 10  # growing, in case each slice undoes the last
            elif restarted:
                self.highs.clearSolver()
                raise Undecided
            else:
                self.highs.clearSolver()
                self._set(CAREFUL)
                restarted = True
        raise Stopped

    def holds(self, values: Floats) -> bool:
        """Whether these values keep every row, give or take what HiGHS would forgive."""
        sums = np.bincount(self.row, self.entry * values[self.column], len(self.least))
        return bool(((self.least - 1e-6 <= sums) & (sums <= self.most + 1e-6)).all())

    def estimate_branches(self, column: int, below: int) -> tuple[float, float]:
        """Roughly the bounds with the column at most `below`, and above it. They prove nothing."""
        if self.stopped():
            raise Stopped
        self.highs.setOptionValue("simplex_iteration_limit", TRIAL)
        basis = self.highs.getBasis()
        bounds = []
        for lower, upper in ((self.lower[column], below), (below + 1, self.upper[column])):
            self.highs.changeColBounds(column, lower, upper)
            self.highs.run()
            hopeless = self.highs.getModelStatus() in (Status.kInfeasible, Status.kObjectiveBound)
            bounds.append(inf if hopeless else self.highs.getObjectiveValue() * self.unit)
            self.highs.setBasis(basis)
        self.highs.changeColBounds(column, self.lower[column], self.upper[column])
        return bounds[0], bounds[1]
