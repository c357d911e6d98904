"""The cells of a table of distances: numbers, words for a missing road, and the names of places."""

import re
from collections.abc import Sequence
from math import inf, nan

import numpy as np

from twovrp_cli.formats.document.values import as_id
from twovrp_cli.formats.tables.numerals import Numerals
from twovrp_cli.formats.tables.table import Grid
from twovrp_cli.formats.tables.units import Amounts, is_amount
from twovrp_cli.model.metrics import Floats

_NO_ROAD = re.compile(
    r"|[-\u2013\u2014x?∞]+|-1(?:[.,]0+)?|null|none|nil|nan|#?n/?a|\+?inf(?:inity)?|no (?:road|route)|unreachable", re.I
)


class Entries:
    def __init__(self, grid: Grid, cells: Sequence[str]) -> None:
        self.numerals = Numerals(cells, grid.separator, grid.notes)
        self.amounts = Amounts(cells[:10_000], (), self.numerals)

    def __call__(self, cell: str) -> float:
        """Infinity is a missing road. Raises ValueError, with the cause."""
        if _NO_ROAD.fullmatch(cell):
            return inf
        if (distance := self.amounts(cell)) < 0:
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


def numbering(labels: Sequence[str]) -> int | None:
    """0 or 1, if the labels only count from that, as pandas and R write them."""
    numbers = [as_id(re.sub(r"^[VX](?=[0-9])", "", label)) for label in labels]
    return next((first for first in (0, 1) if numbers == [str(first + k) for k in range(len(labels))]), None)
