"""The time columns of a table of stops, parsed, but with the unit of their bare numbers still open."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from twovrp_cli.formats.tables import moments, time_units
from twovrp_cli.formats.tables.columns import Columns
from twovrp_cli.formats.tables.headings import words
from twovrp_cli.formats.tables.moments import Bare, Clock, Span
from twovrp_cli.formats.tables.numerals import Numerals
from twovrp_cli.formats.tables.table import Table
from twovrp_cli.formats.tables.units import HOUR
from twovrp_cli.model.errors import InputError

TIME_ROLES = ("earliest", "latest", "window", "service")


class TimeCells:
    def __init__(self, table: Table, columns: Columns, numerals: Callable[[int], Numerals]) -> None:
        self.table, self._numerals = table, numerals
        self.at = {role: columns.at[role] for role in TIME_ROLES if role in columns.at}
        by_columns = zip(*map(self._spans, (self.at, *columns.further)), strict=True)
        self.spans = [[span for spans in own for span in spans if any(span)] for own in by_columns]  # by row
        self.lengths = self._lengths()
        self.clocks = [end for own in self.spans for span in own for end in span if isinstance(end, Clock)]

    def bare(self, *roles: str) -> list[Bare]:
        opens, closes = ([span[side] for own in self.spans for span in own] for side in (0, 1))
        cells: dict[str, list[Any]] = {"earliest": opens, "latest": closes, "window": opens + closes}
        return [cell for role in roles for cell in cells.get(role, self.lengths) if isinstance(cell, Bare)]

    def example(self, *roles: str) -> Bare | None:
        """A bare number whose unit matters, which that of 0 does not."""
        return next((bare for bare in self.bare(*roles) if bare.number), None)

    def heading_unit(self, role: str) -> str:
        """Empty if the heading names none."""
        return time_units.heading_unit(self._heading_words(role), None if role == "service" else self.bare(role))

    def column_role(self, role: str) -> str:
        """The role of the column that holds this end of the windows."""
        return next(own for own in (role, "window", "earliest", "latest") if own in self.at)

    def error(self, position: int, role: str, cause: str) -> InputError:
        return self.table.error(self.table.rows[position], self.at[self.column_role(role)], cause)

    def _heading_words(self, role: str) -> list[str]:
        return words(self.table.title(self.at[role])) if role in self.at else []

    def _parsed(self, index: int | None, parse: Callable[..., Any]) -> list[Any]:
        if index is None:
            return [None] * len(self.table.rows)
        read = partial(parse, number=self._numerals(index))
        return [self.table.value(row, index, read) for row in self.table.rows]

    def _spans(self, at: Mapping[str, int]) -> list[list[Span]]:
        if "window" in at:
            return [spans or [] for spans in self._parsed(at["window"], moments.spans)]
        closes = self._parsed(at.get("latest"), partial(moments.moment, closing=True))
        return [[span] for span in zip(self._parsed(at.get("earliest"), moments.moment), closes, strict=True)]

    def _lengths(self) -> list[Bare | float | None]:
        named = set(self._heading_words("service"))
        in_mm_ss = "mmss" in named or (named >= {"mm", "ss"} and "hh" not in named)
        return self._parsed(self.at.get("service"), partial(moments.length, first_part=1 if in_mm_ss else HOUR))
