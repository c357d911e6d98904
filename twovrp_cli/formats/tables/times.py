"""A table's windows and service times in minutes."""

from datetime import date, datetime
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
        self._day_of = self._days()
        self._zone = next((end.zone for end in cells.clocks if end.zone is not None), 0)
        self.windows = [[self._window(position, span) for span in spans] for position, spans in enumerate(cells.spans)]
        self.services = [self._minutes(position, "service", length) for position, length in enumerate(cells.lengths)]
        self.reading.check_services(self.services)

    def _days(self) -> dict[str, int]:
        """Each written date, as days after the first. Of two readings, that in which they lie closest together."""
        written = list(dict.fromkeys(end.date for end in self._cells.clocks if end.date))
        if not written:
            return {}
        readings = [dates for form in _DATE_FORMS if (dates := _dates(written, form))]
        if not readings:
            source = self._cells.table.source
            raise InputError(f"{source}: the dates {show(written)} fit no one form; write them as 2025-03-31")
        dates = min(readings, key=lambda dates: max(dates) - min(dates))
        if len(written) > 1:
            order = "; the day and month were told apart by keeping the dates close" if len(readings) > 1 else ""
            self.reading.notes.append(f"times count from 0:00 on {min(dates)}, and 25:00 is 1:00 the day after{order}")
        return {text: (day - min(dates)).days for text, day in zip(written, dates, strict=True)}

    def _window(self, position: int, span: Span) -> list[Any]:
        """An end without a date is given as a clock shows it, which leaves open on which side of midnight it lies."""
        window: list[Any] = []
        for role, end in zip(("earliest", "latest"), span, strict=True):
            minutes = self._minutes(position, role, end)
            undated = self.reading.on_clock and not (isinstance(end, Clock) and end.date)
            as_clock = undated and minutes is not None and minutes < _LATEST_CLOCK
            window.append(values.clock_text(minutes or 0) if as_clock else minutes)
        return window

    def _minutes(self, position: int, role: str, time: Moment | float | None) -> float | None:
        if isinstance(time, Clock):
            shift = 0 if time.zone is None else self._zone - time.zone
            return time.minutes + shift + DAY * self._day_of.get(time.date or "", 0)
        if not isinstance(time, Bare):
            return time
        try:
            return time_units.in_minutes(time, self.reading.units[self._cells.column_role(role)])
        except ValueError as error:
            raise self._cells.error(position, role, str(error)) from None


def _dates(written: list[str], form: str) -> list[date]:
    try:
        return [datetime.strptime(text, form).date() for text in written]
    except ValueError:
        return []
