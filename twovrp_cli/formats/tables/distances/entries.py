"""The cells of a table of distances: numbers, words for a missing road, and the names of places."""

import re
from collections import Counter
from collections.abc import Sequence
from math import inf, nan

import numpy as np

from twovrp_cli.formats.document.values import folding
from twovrp_cli.formats.tables.cells.numbers import Numerals, amount, is_amount, numbering, usual_unit
from twovrp_cli.formats.tables.grid import Grid
from twovrp_cli.formats.validation import misspelling, show
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.metrics import Floats
from twovrp_cli.model.wording import first_few

_NO_ROAD = re.compile(
    r"|[-\u2013\u2014x?∞]+|-1(?:[.,]0+)?|null|none|nil|nan|#?n/?a|\+?inf(?:inity)?|no (?:road|route)|unreachable", re.I
)


class Entries:
    def __init__(self, grid: Grid, cells: Sequence[str]) -> None:
        self.numerals, self._unit = Numerals(cells, grid.separator), usual_unit(cells[:10_000])

    def __call__(self, cell: str) -> float:
        """Infinity is a missing road. Raises ValueError, with the cause."""
        if _NO_ROAD.fullmatch(cell):
            return inf
        if (distance := amount(cell, self.numerals, self._unit, self._unit)) < 0:
            raise ValueError(f"cannot be negative, and is {cell}")
        return distance

    def quickly(self, cells: list[str]) -> Floats | float:
        """A whole row, with NaN wherever a cell needs a closer look."""
        try:
            numbers = np.array([cell or "nan" for cell in cells], np.float64) if self.numerals.plain else nan
        except ValueError:
            return nan
        return np.where(np.isinf(numbers), nan, numbers)


def is_entry(cell: str) -> bool:
    return bool(_NO_ROAD.fullmatch(cell)) or is_amount(cell)


def positions(grid: Grid, what: str, labels: Sequence[str], stops: Sequence[str], warnings: list[str]) -> list[int]:
    """Of each stop among the labels of the rows or columns, which may also be just their numbers."""
    fold = folding(stops)
    counts, at = Counter(map(fold, labels)), {fold(label): index for index, label in enumerate(labels)}
    if missing := [stop for stop in stops if fold(stop) not in at]:
        # If they are most of the stops' own numbers they are ids, unless the stops only count from 1 and they from 0.
        are_ids = 2 * len(missing) < len(stops) and all(map(is_amount, stops)) and numbering(stops) is None
        if len(labels) == len(stops) and numbering(labels) is not None and not are_ids:
            warnings.append("its places are only numbered, and were taken in the order of the stops")
            return list(range(len(stops)))
        known = set(map(fold, stops))
        hint = misspelling(missing[0], (label for label in labels if fold(label) not in known))
        listed = f"stop{'s' * (len(missing) > 1)} {first_few(list(map(show, missing)), 20)}"
        raise InputError(f"{grid.source}: has no {what} for the {listed}{hint or '; is it a table for other stops?'}")
    if twice := [stop for stop in stops if counts[fold(stop)] > 1]:
        raise InputError(f"{grid.source}: has more than one {what} for the stop {show(twice[0])}")
    return [at[fold(stop)] for stop in stops]
