"""Every two settings of a group, compared instance by instance. Seeds are averaged first: they are no new samples."""

from collections import defaultdict
from itertools import combinations
from math import copysign, inf, isclose, sqrt
from statistics import NormalDist, fmean
from typing import NamedTuple

import numpy as np
import pandas as pd

from twovrp_cli.reports.studies.findings import Findings
from twovrp_cli.reports.studies.groups import TOLERANCE, Group, Outcome, gap
from twovrp_cli.reports.studies.table import Block, Cell, Table, label, percent_cell, plain

LEVEL = 0.05
MOST_FOR_EXACT_P = 100  # pairs that differ
# The test uses only the order of the differences. These two are infinite gaps, and outrank every finite one.
ABOVE_ZERO, NO_PLAN = 1e100, 1e200
COLUMNS = [
    *map(label, ("First", "Second")),
    *map(plain, ("Pairs", "First wins", "Ties", "Second wins", "Difference %", "p", "p (Holm)")),
]


class Score(NamedTuple):
    """Of one setting on one instance."""

    planless: float  # the share of its runs
    cost: float | None  # the mean of the others
    gap: float | None
    nearest: tuple[float, ...] = ()  # of its best plan, even one that does not count: what it leaves out, and its cost


class Duel(NamedTuple):
    wins: int
    ties: int
    losses: int
    difference: float | None  # of the mean gaps, on the instances where both have one
    is_ahead: bool  # by the ranks that the test sums
    p: float
    corrected: float = 1.0

    def turned(self) -> "Duel":
        difference = self.difference and -self.difference
        return self._replace(wins=self.losses, losses=self.wins, difference=difference, is_ahead=not self.is_ahead)


class Contest:
    def __init__(self, findings: Findings, group: Group) -> None:
        self.group, self.yardstick = group, findings.yardstick(group)
        self.runs = findings.ranked(group)
        self.scores = {setup: self._scores(own) for setup, own in self.runs.items()}
        pairs = [(a, b) for a, b in combinations(self.scores, 2) if self.scores[a].keys() & self.scores[b].keys()]
        duels = [_duel(self.scores[a], self.scores[b]) for a, b in pairs]
        corrected = holm([duel.p for duel in duels])
        self.duels = {pair: d._replace(corrected=p) for pair, d, p in zip(pairs, duels, corrected, strict=True)}

    def duel(self, first: int, second: int) -> Duel:
        return self.duels[first, second] if (first, second) in self.duels else self.duels[second, first].turned()

    @property
    def least_instances(self) -> int:
        """The fewest on which a setting must win, and lose on none, for the smallest p-value to pass the correction."""
        return next(count for count in range(1, 64) if len(self.duels) * 2.0 ** (1 - count) < LEVEL)

    def standings(self, setups: list[int], instances: frozenset[int]) -> dict[int, tuple[float, ...]]:
        """From the best: by runs without a plan, by costs above a reference of zero, and then by the mean gap."""
        scores = {setup: [self.scores[setup][instance] for instance in sorted(instances)] for setup in setups}
        tiers: dict[tuple[float, int], list[int]] = defaultdict(list)
        for setup, own in scores.items():
            above_zero = sum(score.cost is not None and score.gap is None for score in own)
            tiers[round(fmean(score.planless for score in own), 9), above_zero].append(setup)
        standing = {}
        for tier, members in tiers.items():
            # Means over different instances would favour a setting that failed on the hard ones.
            gaps = pd.DataFrame({s: [score.gap for score in scores[s]] for s in members}, dtype=float).dropna()
            for setup in members:
                rest = sum(score.cost or 0 for score in scores[setup] if score.gap is None)
                standing[setup] = (*tier, round(gaps[setup].sum(), 9), round(rest, 9))
        return {setup: standing[setup] for setup in sorted(setups, key=standing.__getitem__)}

    def _scores(self, runs: list[Outcome]) -> dict[int, Score]:
        outcomes: dict[int, list[Outcome]] = defaultdict(list)
        for outcome in runs:
            outcomes[outcome.slot.instance].append(outcome)
        scores = {}
        for instance, own in outcomes.items():
            planned = [o.cost for o in own if o.cost is not None]
            mean, planless = fmean(planned) if planned else None, (len(own) - len(planned)) / len(own)
            ranks = [(*o.run.left_out, round(o.run.cost, 6)) for o in own if o.run and o.run.cost is not None]
            nearest = min(ranks, default=(inf,))
            scores[instance] = Score(planless, mean, gap(mean, self.yardstick.costs.get(instance)), nearest)
        return scores


def _duel(first: dict[int, Score], second: dict[int, Score]) -> Duel:
    pairs = [(score, second[instance]) for instance, score in first.items() if instance in second]
    differences = [_difference(*pair) for pair in pairs]
    gaps = [a.gap - b.gap for a, b in pairs if a.gap is not None and b.gap is not None]
    counts = sum(d < 0 for d in differences), differences.count(0), sum(d > 0 for d in differences)
    return Duel(*counts, fmean(gaps) if gaps else None, *signed_rank_test(differences))


def _difference(a: Score, b: Score) -> float:
    """Below zero if the first is better. Rounded, so that equal differences share a rank."""
    if a.planless != b.planless:
        return NO_PLAN * round(a.planless - b.planless, 9)
    if a.cost is None or b.cost is None:
        return ABOVE_ZERO * ((a.nearest > b.nearest) - (a.nearest < b.nearest))
    if isclose(a.cost, b.cost, rel_tol=TOLERANCE):
        return 0.0
    return copysign(ABOVE_ZERO, a.cost - b.cost) if a.gap is None or b.gap is None else round(a.gap - b.gap, 9)


def signed_rank_test(differences: list[float]) -> tuple[bool, float]:
    """Whether the negative ones outrank the positive ones, and Wilcoxon's two-sided p-value. Zeros are left out.

    SciPy's test is exact with equal differences, which failures make common, only for up to 13 pairs, and slowly.
    """
    unequal = pd.Series([difference for difference in differences if difference], dtype=float)
    ranks = (2 * unequal.abs().rank()).to_numpy(int)  # doubled, since a shared rank may end in a half
    negative, positive = int(ranks[unequal < 0].sum()), int(ranks[unequal > 0].sum())
    if len(ranks) > MOST_FOR_EXACT_P:
        tail = NormalDist().cdf(-abs(negative - positive) / sqrt(np.square(ranks, dtype=float).sum()))
    else:
        chances = np.zeros(min(negative, positive) + 1)  # of each sum of ranks, if each sign is the toss of a coin
        chances[0] = 0.5 ** len(ranks)
        for rank in ranks:
            chances[rank:] += chances[:-rank].copy()
        tail = float(chances.sum())
    return negative > positive, min(1.0, 2 * tail)


def holm(p_values: list[float]) -> list[float]:
    """Adjusted so that the chance of any false finding among them stays below the level."""
    adjusted, floor = [1.0] * len(p_values), 0.0
    for rank, place in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        adjusted[place] = floor = min(1.0, max(floor, (len(p_values) - rank) * p_values[place]))
    return adjusted


def p_text(p: float) -> str:
    """Never rounded up to the level from below it."""
    return "<0.001" if p < 0.001 else f"{min(p, LEVEL - 0.001) if p < LEVEL else p:.3f}"


def paired_table(findings: Findings, contests: list[Contest]) -> Table:
    return Table("paired", "Paired tests", [_block(findings, contest) for contest in contests if contest.duels])


def _block(findings: Findings, contest: Contest) -> Block:
    rows = [
        [
            *(Cell(findings.setups[setup].label) for setup in pair),
            *(Cell(str(count), count) for count in (sum(duel[:3]), *duel[:3])),
            percent_cell(duel.difference, signed=True),
            *(Cell(p_text(p), p) for p in (duel.p, duel.corrected)),
        ]
        for pair, duel in contest.duels.items()
    ]
    caption = (
        "Each row compares two settings on the instances that both ran on, and each such instance is one pair. A "
        "setting wins a pair if it less often has no plan, or else if its mean cost over the seeds is lower. The "
        f"difference is the first's mean gap to {contest.yardstick.meaning} less the second's, where both have a "
        "plan. p is the chance that two equally good settings differ as much, by Wilcoxon's two-sided signed-rank "
        "test, in which a missing plan is the largest loss. The last column corrects p for the number of rows, by "
        f"Holm's method. Below {LEVEL}, the difference is more than noise."
    )
    return Block(contest.group.name, caption, COLUMNS, rows)
