"""Checks the matrices of a document, a row at a time, and holds each distinct one once."""

import re
from collections.abc import Sequence
from math import inf, nan
from typing import Any

import numpy as np

from twovrp_cli.formats import limits
from twovrp_cli.formats.document import values
from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.validation import Keys, show
from twovrp_cli.model.instance import Id
from twovrp_cli.model.metrics import Floats

# An entry stands in for "no road" if it is at least LARGE and GAP times every entry that is not.
LARGE = 1e9
GAP = 1e6
# So does the largest number of a type, which routing engines write, if it is far above the other entries.
_TYPE_LIMITS = (2.0**31 - 2, 2.0**31 - 1, 2.0**31, 2.0**32 - 2, 2.0**32 - 1, 2.0**32)
# People write rows of nines or a power of ten, this far above the other entries.
_NINES_GAP = 5


class Matrices:
    def __init__(self, draft: Draft, locations: Sequence[Id]) -> None:
        self.draft, self.locations = draft, locations
        self.given: dict[int, Floats] = {}
        self.distinct: dict[float, list[Floats]] = {}

    def read(self, rows: Any, keys: Keys) -> Floats | None:
        if rows is None:
            return None
        if id(rows) not in self.given:
            self.given[id(rows)] = self._shared(self.checked(rows, keys))
            if not (
                self.draft.is_table or self.draft.only_distances or self.draft.is_benchmark or self.draft.distance_unit
            ):
                self._remark(self.given[id(rows)], keys)
        return self.given[id(rows)]

    def _shared(self, matrix: Floats) -> Floats:
        alike = self.distinct.setdefault(float(matrix.sum(where=matrix < inf)), [])
        for other in alike:
            if np.array_equal(matrix, other):
                return other
        alike.append(matrix)
        return matrix

    def _remark(self, matrix: Floats, keys: Keys) -> None:
        """JSON and YAML can say null, so there these numbers stay what they are."""
        place = self.draft.place(keys)
        if has_zero_half(matrix):
            self.draft.notes.append(f"{place}: half of it is zeros, so those roads cost nothing; is that meant?")
        if (stand_in := nines(matrix)) is not None:
            self.draft.notes.append(f"{place}: {show(stand_in)} was read as a distance; a missing road is null")

    def checked(self, rows: Any, keys: Keys) -> Floats:
        size = len(self.locations)
        if not values.is_list(rows):
            raise self.draft.error(keys, f"needs a list of rows, not {show(rows)}")
        if len(rows) != size:
            raise self.draft.error(keys, f"has {len(rows)} rows, but there are {size} locations")
        for origin, row in enumerate(rows):
            if not values.is_list(row) or len(row) != size:
                found = f"has {len(row)} entries" if values.is_list(row) else f"is {show(row)}"
                raise self.draft.error(keys, f"row {origin + 1} {found}, but each row needs {size}, one a location")
        matrix = np.empty((size, size))
        for origin, row in enumerate(rows):
            matrix[origin] = _plain_row(row)
            matrix[origin, origin] = 0
            for destination in np.flatnonzero(~(matrix[origin] >= 0)).tolist():
                matrix[origin, destination] = self._entry(row[destination], keys, origin, destination)
        self._close_stand_ins(matrix, keys)
        return matrix

    def _entry(self, value: Any, keys: Keys, origin: int, destination: int) -> float:
        try:
            if value is not None and values.finite(value) < 0:
                raise ValueError(f"cannot be negative, and is {show(value)}")
            return inf if value is None else values.finite(value)
        except ValueError as error:
            road = f"from {show(self.locations[origin])} to {show(self.locations[destination])}"
            place = f"row {origin + 1}, column {destination + 1} ({road})"
            raise self.draft.error(keys, f"{place}: {error}; a missing road is null, or an empty cell") from None

    def _close_stand_ins(self, matrix: Floats, keys: Keys) -> None:
        if matrix.max(where=matrix < inf, initial=0.0) < LARGE:
            return
        ordinary = matrix.max(where=matrix < LARGE, initial=0.0)
        least = min(max(LARGE, GAP * ordinary), limits.NUMBER) if ordinary else limits.NUMBER
        least = min(
            [least, *(limit for limit in _TYPE_LIMITS if limit > 20 * ordinary > 0 and (matrix == limit).any())]
        )
        huge = (matrix >= least) & (matrix < inf)
        if count := np.count_nonzero(huge):
            smallest = float(matrix.min(where=huge, initial=inf))
            self.draft.notes.append(
                f"{self.draft.place(keys)}: entries of {show(smallest)} or more were read as missing roads "
                f"({count} in all)"
            )
            matrix[huge] = inf


def has_zero_half(matrix: Floats) -> bool:
    """Whether one triangle is all zeros, and the other is not."""
    if len(matrix) < 3:
        return False
    halves = [not any(half[row, :row].any() for row in range(len(matrix))) for half in (matrix, matrix.T)]
    return halves[0] != halves[1]


def nines(matrix: Floats) -> float | None:
    """The largest entry, if it is a number such as 99999 or 1000000 that dwarfs the rest."""
    top = float(matrix.max(where=matrix < inf, initial=0.0))
    is_round = re.fullmatch(r"9{3,}(?:\.9+)?|10{5,}|65535|32767", f"{top:.15g}")
    if is_round and 0 < _NINES_GAP * matrix.max(where=matrix < top, initial=0.0) <= top:
        return top
    return None


def _plain_row(row: Any) -> Floats | float:
    """The row, with NaN wherever an entry needs a closer look."""
    if isinstance(row, np.ndarray) and row.ndim == 1 and row.dtype.kind in "fiu":
        return row  # an array cannot hold null, so there infinity is a missing road
    if not set(map(type, row)) <= {int, float, type(None)}:
        return nan
    try:
        numbers = np.array(row, np.float64)
    except OverflowError:
        return nan
    return np.where(np.isinf(numbers), nan, numbers)
