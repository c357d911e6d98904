"""A *sharing* gives each vehicle a set of customers. All that keep the links, the days and the balance are listed."""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from math import comb, inf, prod

import numpy as np

from twovrp_cli.kernels.arrays import Ints, Mask
from twovrp_cli.kernels.problem import Problem, first_visits
from twovrp_cli.model.metrics import Floats


def count_sharings(problem: Problem, vehicles: Sequence[int]) -> float:
    def crews(copies: int, may_vary: bool) -> int:
        return sum(comb(len(vehicles), size) for size in range(0 if may_vary else copies, copies + 1))

    requests = problem.requests
    varies = (requests["prize"] < inf) | (requests["patterns_from"] < requests["patterns_to"])
    visits = problem.visits[first_visits(problem)]
    return prod(crews(int(v.copies), varies[v.request]) for v in visits if not 0 <= v.partner < v.first)


class Sharings:
    """`sets` has a row for each."""

    def __init__(self, problem: Problem, vehicles: list[int]) -> None:
        self.problem, self.vehicles, self.firsts = problem, vehicles, first_visits(problem).tolist()
        self.sets = np.zeros((1, len(vehicles)), np.int16)
        for bit, number in enumerate(self.firsts):
            if not 0 <= (visit := problem.visits[number]).partner < number:
                crews = np.array(list(self._crews(number)), np.int16).reshape(-1, len(vehicles))
                mask = (3 if visit.partner > number else 1) << bit
                self.sets = (self.sets[:, None] | crews * mask).reshape(-1, len(vehicles))
        self.sets = self.sets[self._keeps_links() & self._is_balanced() & self._is_first_of_its_kind()]

    def _crews(self, number: int) -> Iterator[list[bool]]:
        problem, visit = self.problem, self.problem.visits[number]
        request, days = problem.requests[visit.request], problem.vehicles["day"][self.vehicles].tolist()
        patterns = problem.patterns[request.patterns_from : request.patterns_to].tolist()
        for size in range(visit.copies + 1):
            for crew in combinations(range(len(days)), size):
                week = sum({1 << days[member] for member in crew})
                suits = (week in patterns if patterns else size == visit.copies) and (
                    not problem.days or week.bit_count() == size
                )
                if suits or (size == 0 and request.prize < inf):
                    yield [member in crew for member in range(len(days))]

    def _serving(self, visit: int) -> Mask:
        """By sharing and vehicle."""
        return self.sets >> self.firsts.index(visit) & 1 > 0

    def _keeps_links(self) -> Mask:
        problem, kept = self.problem, np.ones(len(self.sets), bool)
        days = problem.vehicles["day"][self.vehicles]
        owners = np.repeat(np.arange(len(problem.visits)), np.diff(problem.tie_rows)).tolist()
        for visit, tie in zip(owners, problem.ties, strict=True):
            one, other = self._serving(visit), self._serving(tie.other)
            is_wrong = np.where((one & other).any(axis=1), tie.other_vehicle, tie.same_vehicle) > 0
            is_wrong |= (one @ days != other @ days) & bool(tie.same_day)
            kept &= ~(is_wrong & one.any(axis=1) & other.any(axis=1))
            if problem.visits[visit].request == problem.visits[tie.other].request:
                kept &= one.any(axis=1) == other.any(axis=1)
        return kept

    def _is_balanced(self) -> Mask:
        counts = np.array([share.bit_count() for share in range(1 << len(self.firsts))], np.int8)[self.sets]
        return np.ptp(counts, axis=1) <= min(self.problem.balance, len(self.firsts))

    def _is_first_of_its_kind(self) -> Mask:
        """Among those that only swap the sets of like vehicles."""
        kinds, kept = self.problem.vehicles["kind"][self.vehicles], np.ones(len(self.sets), bool)
        for one, other in pairwise(np.argsort(kinds, kind="stable").tolist()):
            kept &= (self.sets[:, one] >= self.sets[:, other]) | (kinds[one] != kinds[other])
        return kept

    def left_out(self) -> tuple[Ints, Floats]:
        """The weight of the requests that each misses, and the prizes that it loses."""
        missed, lost = np.zeros(len(self.sets), int), np.zeros(len(self.sets))
        for request in self.problem.requests[self.problem.requests["prize"] < inf]:
            is_out = ~self._serving(request.begin).any(axis=1)
            missed, lost = missed + is_out * request.missed, lost + is_out * request.prize
        return missed, lost
