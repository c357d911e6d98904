"""Decides the unit of each column's bare times and the day of each date, and then gives all times in minutes."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime
from functools import lru_cache, partial
from itertools import takewhile
from typing import Any, NamedTuple

from twovrp_cli.formats.document.values import DAY, clock_text
from twovrp_cli.formats.tables.cells import bare_times
from twovrp_cli.formats.tables.cells.bare_times import in_minutes
from twovrp_cli.formats.tables.cells.kinds import Record
from twovrp_cli.formats.tables.cells.moments import Bare, TimeOfDay
from twovrp_cli.formats.tables.cells.units import HOUR
from twovrp_cli.formats.tables.roles.columns import Column
from twovrp_cli.formats.tables.roles.table import WINDOWS
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError

_LENGTHS = ("length", "gap")
TIME_KINDS = (*_LENGTHS, "moment", "closing", "window", "windows", "breaks", "place or time")
_UNIT_NAMES = {"hhmm": "clock times", "days": "fractions of a day", "plain": "plain numbers"}
_AS_WRITTEN = ("minutes", "plain")
_DATE_FORMS = (
    *("%Y-%m-%d", "%d-%m-%Y", "%m-%d-%Y", "%d-%m-%y", "%m-%d-%y"),
    *("%d-%b-%y", "%d-%b-%Y", "%d-%B-%Y", "%b-%d-%Y", "%B-%d-%Y"),
)
_LATEST_CLOCK = 100 * HOUR  # the hours of a clock time have two digits
_LONG_SERVICE = 4 * HOUR


class Clues(NamedTuple):
    """What is known of the times, beyond their own columns."""

    flag: str | None = None  # `--time-unit`
    real: bool = False  # the places are on the globe, or the roads have durations
    own_pace: bool = False  # a matrix in an unknown unit gives the travel times
    # Second guesses, for when the first has no plan.
    window_unit: str | None = None
    service_unit: str | None = None


def _leaves(value: Any) -> Iterator[Any]:
    if type(value) in (list, tuple):
        yield from (leaf for part in value for leaf in _leaves(part))
    elif value is not None:
        yield value


def _example(times: Sequence[Bare]) -> Bare | None:
    """One whose unit matters, which that of 0 does not."""
    return next((bare for bare in times if bare.number), None)


class Times:
    """The stops' windows set the unit of all times of day, and their service times that of all lengths of time."""

    def __init__(self, stops: Sequence[Record], fleet: Sequence[Record], clues: Clues) -> None:
        self._clues, self._cells = clues, dict[Column, list[Any]]()
        self._records = (*stops, *fleet)
        for record in self._records:
            for column, value in record.values.items():
                if column.kind in TIME_KINDS:
                    self._cells.setdefault(column, []).extend(_leaves(value))
        of_stops = {record.columns.table for record in stops}
        self._windows = [column for column in self._cells if column.table in of_stops and column.role in WINDOWS]
        self._services = [column for column in self._cells if column.role == "service"]
        self.warnings: list[str] = []
        self.doubt: str | None = None  # a choice that could be why there is no plan
        self.second_guess: Clues | None = None
        self.on_clock = bool(self._of(TimeOfDay, list(self._cells)))
        self._units = {column: self._stated(column) for column in self._cells}
        self._decide()
        self._first_day, self._forms = self._dates()
        self._zone = next((time.zone for time in self._of(TimeOfDay, self._windows) if time.zone is not None), 0)

    def _of(self, kind: type, columns: Sequence[Column]) -> list[Any]:
        return [cell for column in columns for cell in self._cells[column] if isinstance(cell, kind)]

    def _error(self, columns: Sequence[Column], is_at_fault: Callable[[Any], bool], cause: str) -> InputError:
        """At the first cell of these columns with such a time."""
        cells = ((record, column) for column in columns for record in self._records if column in record.values)
        record, column = next(cell for cell in cells if any(map(is_at_fault, _leaves(cell[0].values[cell[1]]))))
        return column.table.error(record.row, column.index, cause)

    def _stated(self, column: Column) -> str:
        """By its heading, or for a further window that of the first, or by `--time-unit`. Empty if none says."""
        is_length, flag = column.kind in _LENGTHS, self._clues.flag
        first = [own for own in self._windows if own.key == column.role and column.key[0].isdigit()]
        named = [word for word in (*first, column)[0].words if word != "second" or is_length]
        own = bare_times.heading_unit(named, None if is_length else self._of(Bare, [column]))
        own = "" if column.kind == "breaks" and own == "minutes" else own  # which is that of their lengths
        return bare_times.under_flag(own, flag, is_length) if flag else own

    def _decide(self) -> None:
        if self._is_all_in_seconds():
            self._units |= dict.fromkeys([*self._windows, *self._services], "plain")
            self.warnings.append(
                "all times are in seconds, so a unit of distance takes a second; if it takes a minute, add "
                "--time-unit seconds"
            )
        self._settle([column for column in self._windows if not self._units[column]], self._guess_windows)
        bare = [self._units[column] for column in self._windows if self._of(Bare, [column])]
        self.on_clock = self.on_clock or any(unit not in _AS_WRITTEN for unit in bare)
        self._window_unit = min(bare, default=None)
        self._settle([column for column in self._services if not self._units[column]], self._guess_services)
        self._check_services()
        for column in [column for column, unit in self._units.items() if not unit]:
            self._units[column] = self._guess_length(column) if column.kind in _LENGTHS else self._guess_other(column)

    def _settle(self, columns: list[Column], guess: Callable[[list[Column], list[Bare]], str]) -> None:
        times = self._of(Bare, columns)
        self._units |= dict.fromkeys(columns, guess(columns, times) if _example(times) else "minutes")

    def _is_all_in_seconds(self) -> bool:
        """Such a table, with its distances, is most likely written in one unit throughout."""
        filled = [column for column in (*self._windows, *self._services) if _example(self._of(Bare, [column]))]
        is_abstract = (self._clues.own_pace or not self._clues.real) and not (self.on_clock or self._clues.flag)
        in_seconds = {self._units[column] for column in filled} == {"seconds"}
        return is_abstract and in_seconds and any(column.role != "service" for column in filled)

    def _guess_windows(self, columns: list[Column], times: list[Bare]) -> str:
        example = _example(times) or times[0]
        if unit := self._evident_unit(columns, times):
            self.warnings.append(
                f"times were read as {_UNIT_NAMES.get(unit, unit)}, so {example.text} is "
                f"{clock_text(in_minutes(example, unit))}; if they are minutes, add --time-unit minutes"
            )
        elif (other := bare_times.possible_unit(times)) and bare_times.is_working_day(times, other):
            meant = clock_text(in_minutes(example, other))
            self._doubt(
                f"the time {example.text} was read as so many minutes; if it is {meant}, add --time-unit {other}"
            )
            self.second_guess = self._clues._replace(window_unit=other)
        return unit or "minutes"

    def _evident_unit(self, columns: list[Column], times: list[Bare]) -> str | None:
        """None leaves the numbers as they are written."""
        if bare_times.is_padded(times):
            return "hhmm"
        if self._of(TimeOfDay, self._windows):
            if unit := bare_times.possible_unit(times):
                return unit
            example = _example(times) or times[0]
            cause = f"{example.text} may be hours or minutes, among clock times; write it like 8:30, or add --time-unit"
            raise self._error(columns, lambda time: time == example, cause)
        if self._clues.window_unit or not (self._clues.real or self.on_clock):
            return self._clues.window_unit
        unit = bare_times.likely_unit(times)
        return None if unit == "seconds" and self._clues.own_pace else unit

    def _guess_services(self, columns: list[Column], times: list[Bare]) -> str:
        windows = (self._units[column] for column in self._windows if _example(self._of(Bare, [column])))
        unit = self._clues.service_unit or bare_times.service_unit(times, next(windows, ""))
        if unit != "minutes" and (example := _example(times)):
            self.warnings.append(
                f"service times were read as {_UNIT_NAMES.get(unit, unit)}, so {example.text} is "
                f"{in_minutes(example, unit):g} minutes; if they are minutes, put (min) in their heading"
            )
        return unit

    def _check_services(self) -> None:
        """Beside clock times, services of many hours or of a fraction of a minute suggest a wrong unit."""
        given = [length for column in self._services for length in self._lengths(column) if length]
        if not self.on_clock or not given:
            return
        bare = [
            c for c in self._services if self._units[c] == "minutes" and self._of(Bare, [c]) and not self._clues.flag
        ]
        if min(given) >= HOUR and max(given) >= _LONG_SERVICE:
            self._doubt(
                f"a service takes up to {clock_text(max(given))} hours; if that is not meant, put (min), (s) "
                "or (mm:ss) in the column's heading, or see --time-unit"
            )
            if bare and not self._stated(bare[0]):
                self.second_guess = self._clues._replace(service_unit="seconds")
        elif bare and max(given) <= 2 and any(length % 1 for length in given):
            self.warnings.append("the service times were read as minutes; if they are hours, add --time-unit hours")

    def _lengths(self, column: Column, unit: str = "") -> list[float]:
        unit = unit or self._units[column]
        return [in_minutes(cell, unit) if isinstance(cell, Bare) else cell for cell in self._cells[column]]

    def _guess_length(self, column: Column) -> str:
        unit = self._units[self._services[0]] if self._services else "minutes"
        is_short = 0 < max(self._lengths(column, unit), default=0) <= 24
        if (
            column.role in ("max_duration", "max_travel_time", "overtime_after")
            and is_short
            and (self.on_clock or self._clues.real)
        ):
            name = show(column.heading)
            self.warnings.append(f"the column {name} was read as minutes; if it holds hours, put (h) in its heading")
        return unit

    def _guess_other(self, column: Column) -> str:
        if not (example := _example(times := self._of(Bare, [column]))):
            return "minutes"
        unit = "hhmm" if bare_times.is_padded(times) else self._window_unit
        if not unit and (self.on_clock or self._clues.real):
            unit = bare_times.possible_unit(times) if self.on_clock else bare_times.likely_unit(times)
        if unit and unit != self._window_unit:
            meant, name = clock_text(in_minutes(example, unit)), show(column.heading)
            self.warnings.append(f"in the column {name}, {example.text} was read as {meant}; see --time-unit")
        return unit or "minutes"

    def _doubt(self, doubt: str) -> None:
        self.doubt = doubt
        self.warnings.append(doubt)

    def _dates(self) -> tuple[date | None, tuple[str, ...]]:
        """The first date, and the forms of dates, the best first: that in which the windows lie closest together."""
        if not (written := list(dict.fromkeys(time.date for time in self._of(TimeOfDay, self._windows) if time.date))):
            return None, ()
        readings = {form: dates for form in _DATE_FORMS if (dates := _dates(written, form))}
        if not readings:
            odd = written[max(len([*takewhile(partial(_fits, form), written)]) for form in _DATE_FORMS)]
            cause = f"the dates {show(written)} fit no one form; write them as 2025-03-31"
            raise self._error(self._windows, lambda time: isinstance(time, TimeOfDay) and time.date == odd, cause)
        form, dates = min(readings.items(), key=lambda reading: max(reading[1]) - min(reading[1]))
        if len(written) > 1:
            order = "; the day and month were told apart by keeping the dates close" if len(readings) > 1 else ""
            self.warnings.append(f"times count from 0:00 on {min(dates)}, and 25:00 is 1:00 the day after{order}")
        return min(dates), (form, *_DATE_FORMS)

    def settled(self, record: Record) -> Record:
        """With its times as a document has them."""
        found = dict(record.values)
        for column in found.keys() & self._units.keys():
            try:
                found[column] = self._written(found[column], column)
            except ValueError as error:
                raise column.table.error(record.row, column.index, str(error)) from None
        return replace(record, values=found)

    def _written(self, time: Any, column: Column) -> Any:
        """Without a date it is given as a clock shows it, which leaves open on which side of midnight it lies."""
        if type(time) in (list, tuple):
            return [self._written(part, column) for part in time]
        if isinstance(time, Bare):
            minutes = in_minutes(time, unit := self._units[column])
            on_clock = column.kind not in _LENGTHS and (self.on_clock or unit not in _AS_WRITTEN)
        elif isinstance(time, TimeOfDay):
            minutes = time.minutes + (0 if time.zone is None else self._zone - time.zone)
            on_clock = not (time.date and self._first_day)
            if time.date and self._first_day:
                days = (_date(time.date, self._forms) - self._first_day).days
                minutes = minutes + DAY * days if days >= 0 else 0.0
        else:
            return time
        return clock_text(minutes) if on_clock and 0 <= minutes < _LATEST_CLOCK else minutes


@lru_cache  # a table repeats a few dates in every row
def _date(written: str, forms: tuple[str, ...]) -> date:
    for form in forms:
        if dates := _dates([written], form):
            return dates[0]
    raise ValueError(f"{show(written)} is not a date; write it as 2025-03-31")


def _fits(form: str, written: str) -> bool:
    return bool(_dates([written], form))


def _dates(written: list[str], form: str) -> list[date]:
    with suppress(ValueError):
        return [datetime.strptime(text, form).date() for text in written]
    return []
