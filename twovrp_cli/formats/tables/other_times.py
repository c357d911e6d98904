"""Times such as releases and shifts, which follow the units of the stops' windows and service times."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from twovrp_cli.formats.document.values import clock_text
from twovrp_cli.formats.tables import moments, time_units
from twovrp_cli.formats.tables.headings import words
from twovrp_cli.formats.tables.moments import Bare, Moment
from twovrp_cli.formats.tables.table import Row, Table
from twovrp_cli.formats.tables.time_reading import Clues
from twovrp_cli.formats.tables.times import Times
from twovrp_cli.formats.validation import show


class OtherTimes:
    def __init__(self, times: Times, clues: Clues) -> None:
        self._times, self._clues, self._reading = times, clues, times.reading

    def moments(self, table: Table, index: int) -> list[Any]:
        parse = partial(moments.moment, number=table.numerals([index]))
        parsed = [table.value(row, index, parse) for row in table.rows]
        return list(map(self.reader(table, index, parsed), table.rows, parsed))

    def reader(self, table: Table, index: int, column: Sequence[Moment | None]) -> Callable[[Row, Moment | None], Any]:
        """Turns a row's time of day in this column into that of a document."""
        bare = [time for time in column if isinstance(time, Bare)]
        unit = self._stated_unit(table, index, bare) or self._guess(table, index, bare)
        on_clock = self._reading.on_clock or unit not in ("minutes", "plain")

        def read(row: Row, time: Moment | None) -> Any:
            try:
                return self._times.written(time, unit, on_clock or not isinstance(time, Bare))
            except ValueError as error:
                raise table.error(row, index, str(error)) from None

        return read

    def lengths(self, table: Table, index: int, hours_are_likely: bool = False) -> list[float | None]:
        parse = partial(moments.length, number=table.numerals([index]))
        parsed = [table.value(row, index, parse) for row in table.rows]
        stated = self._stated_unit(table, index, None)
        unit = stated or self._reading.units.get("service") or "minutes"
        found = [time_units.in_minutes(length, unit) if isinstance(length, Bare) else length for length in parsed]
        longest = max(filter(None, found), default=0)
        if hours_are_likely and not stated and 0 < longest <= 24 and (self._reading.on_clock or self._clues.real):
            table.notes.append(
                f"the column {show(table.header[index])} was read as minutes; if it holds hours, put (h) in its heading"
            )
        return found

    def _stated_unit(self, table: Table, index: int, times: list[Bare] | None) -> str:
        """`times` is None for lengths of time."""
        own = time_units.heading_unit(words(table.title(index)), times)
        return time_units.under_flag(own, self._clues.flag, times is None) if self._clues.flag else own

    def _guess(self, table: Table, index: int, times: list[Bare]) -> str:
        if not (example := next((time for time in times if time.number), None)):
            return "minutes"
        unit = "hhmm" if time_units.is_padded(times) else self._reading.window_unit
        if not unit and (self._reading.on_clock or self._clues.real):
            unit = time_units.possible_unit(times) if self._reading.on_clock else time_units.likely_unit(times)
        if not unit or unit in ("minutes", "plain"):
            return "minutes"
        if unit != self._reading.window_unit:
            meant = clock_text(time_units.in_minutes(example, unit))
            table.notes.append(
                f"in the column {show(table.header[index])}, {example.text} was read as {meant}; see --time-unit"
            )
        return unit
