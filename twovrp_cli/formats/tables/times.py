"""A table's windows and service times in minutes."""

from datetime import date, datetime
from functools import lru_cache
from typing import Any

from twovrp_cli.formats.document import values
from twovrp_cli.formats.document.values import DAY
from twovrp_cli.formats.tables import time_units
from twovrp_cli.formats.tables.moments import Bare, Clock, Moment, Span
from twovrp_cli.formats.tables.time_cells import TimeCells
from twovrp_cli.formats.tables.time_reading import Clues, Reading
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError

_DATE_FORMS = (
    *("%Y-%m-%d", "%d-%m-%Y", "%m-%d-%Y", "%d-%m-%y", "%m-%d-%y"),
    *("%d-%b-%y", "%d-%b-%Y", "%d-%B-%Y", "%b-%d-%Y", "%B-%d-%Y"),
)
_LATEST_CLOCK = 100 * 60  # the hours of a clock time have two digits


class Times:
    def __init__(self, cells: TimeCells, clues: Clues) -> None:
        self._cells, self.reading = cells, Reading(cells, clues)
        self._first_day, self._forms = self._days()
        self._zone = next((end.zone for end in cells.clocks if end.zone is not None), 0)
        self.windows = [[self._window(position, span) for span in spans] for position, spans in enumerate(cells.spans)]
        self.services = [self._value(k, "service", length, False) for k, length in enumerate(cells.lengths)]
        self.reading.check_services(self.services)

    def _days(self) -> tuple[date | None, tuple[str, ...]]:
        """The first date, and the forms of dates, the best first: that in which the windows lie closest together."""
        written = list(dict.fromkeys(end.date for end in self._cells.clocks if end.date))
        if not written:
            return None, ()
        readings = {form: dates for form in _DATE_FORMS if (dates := _dates(written, form))}
        if not readings:
            source = self._cells.table.source
            raise InputError(f"{source}: the dates {show(written)} fit no one form; write them as 2025-03-31")
        form, dates = min(readings.items(), key=lambda reading: max(reading[1]) - min(reading[1]))
        if len(written) > 1:
            order = "; the day and month were told apart by keeping the dates close" if len(readings) > 1 else ""
            self.reading.notes.append(f"times count from 0:00 on {min(dates)}, and 25:00 is 1:00 the day after{order}")
        return min(dates), (form, *_DATE_FORMS)

    def written(self, time: Moment | None, unit: str, on_clock: bool) -> Any:
        """Without a date it is given as a clock shows it, which leaves open on which side of midnight it lies."""
        if time is None:
            return None
        minutes = self._on_the_day(time) if isinstance(time, Clock) else time_units.in_minutes(time, unit)
        undated = on_clock and not (isinstance(time, Clock) and time.date and self._first_day)
        return values.clock_text(minutes) if undated and 0 <= minutes < _LATEST_CLOCK else minutes

    def _on_the_day(self, time: Clock) -> float:
        minutes = time.minutes + (0 if time.zone is None else self._zone - time.zone)
        if not time.date or not self._first_day:
            return minutes
        days = (_date(time.date, self._forms) - self._first_day).days
        return minutes + DAY * days if days >= 0 else 0.0

    def _window(self, position: int, span: Span) -> list[Any]:
        ends = zip(("earliest", "latest"), span, strict=True)
        return [self._value(position, role, end, self.reading.on_clock) for role, end in ends]

    def _value(self, position: int, role: str, time: Moment | float | None, on_clock: bool) -> Any:
        if not isinstance(time, Bare | Clock):
            return time
        try:
            return self.written(time, self.reading.units[self._cells.column_role(role)], on_clock)
        except ValueError as error:
            raise self._cells.error(position, role, str(error)) from None


@lru_cache  # a table repeats a few dates in every row
def _date(written: str, forms: tuple[str, ...]) -> date:
    for form in forms:
        if dates := _dates([written], form):
            return dates[0]
    raise ValueError(f"{show(written)} is not a date; write it as 2025-03-31")


def _dates(written: list[str], form: str) -> list[date]:
    try:
        return [datetime.strptime(text, form).date() for text in written]
    except ValueError:
        return []
