"""The packer's verdicts, for the methods that ask from Python."""

from collections.abc import Iterable
from functools import lru_cache
from math import inf

from twovrp_cli.kernels.packing.decide import decide
from twovrp_cli.kernels.packing.packer import FITS, new_buffers
from twovrp_cli.kernels.problem import Problem

REMEMBERED_LOADS = 1 << 15


class Floors:
    """One for each thread."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.packer = problem, new_buffers(problem)
        self.items = [range(first, last) for first, last in problem.visits[["items_from", "items_to"]].tolist()]
        self._remembered = lru_cache(REMEMBERED_LOADS)(self._decide)

    def verdict(self, vehicle: int, stops: Iterable[int]) -> int:
        """FITS, NO_FIT or UNDECIDED."""
        load = tuple(sorted(item for stop in stops for item in self.items[stop >> 1]))
        if not load or self.problem.vehicles["floor_length"][vehicle] == inf:
            return FITS
        return self._remembered(vehicle, load)

    def _decide(self, vehicle: int, load: tuple[int, ...]) -> int:
        self.packer.load[: len(load)] = load
        return decide(self.problem, self.packer, vehicle, len(load))
