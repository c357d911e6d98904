"""A table's windows and service times in minutes, with a note wherever they could be read in another way."""

from collections.abc import Callable
from datetime import date, datetime
from functools import partial
from typing import Any

from twovrp_cli.formats import values
from twovrp_cli.formats.tables import moments, time_units
from twovrp_cli.formats.tables.headings import words
from twovrp_cli.formats.tables.moments import DAY, Bare, Clock, Moment, Span
from twovrp_cli.formats.tables.numerals import Numerals
from twovrp_cli.formats.tables.table import Table
from twovrp_cli.formats.tables.units import HOUR, MINUTES_IN, SECOND
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError

TIME_ROLES = ("earliest", "latest", "window", "service")
_DATE_FORMS = (
    "%Y-%m-%d",
    "%d-%m-%Y",
    "%m-%d-%Y",
    "%d-%m-%y",
    "%m-%d-%y",
    "%d-%b-%Y",
    "%d-%B-%Y",
    "%b-%d-%Y",
    "%B-%d-%Y",
)
_UNIT_NAMES = {"hhmm": "clock times", "days": "fractions of a day", "plain": "plain numbers"}
_LONG_SERVICE = 4 * HOUR


class Times:
    """`unit` is `--time-unit`. `real` says that the places are on the globe, and `own_pace` that a matrix in an unknown
    unit gives the travel times. `instead` is a unit to take where nothing says which is meant."""

    def __init__(
        self,
        table: Table,
        at: dict[str, int],
        numerals: Callable[[int], Numerals],
        unit: str | None,
        real: bool,
        own_pace: bool,
        instead: str | None = None,
    ) -> None:
        self.table, self.at = table, {role: at[role] for role in TIME_ROLES if role in at}
        self.notes: list[str] = []
        self.doubt: str | None = None  # a reading that could be why there is no plan
        self.other_unit: str | None = None  # the likeliest other reading
        self.spans, self.lengths = self._spans(numerals), self._cells("service", moments.length, numerals)
        self.written_on_clock = any(isinstance(end, Clock) for span in self.spans for end in span)
        self.units = {role: self._heading_unit(role) for role in self.at}
        if unit is None:
            self._guess_units(real, own_pace, instead)
        else:
            self._follow_flag(unit)
        window_units = {self.units[role] for role in self.at if role != "service" and self._bare(role)}
        self.on_clock = self.written_on_clock or bool(window_units - {"minutes", "plain"})
        self._day_of, self._zone = self._days(), next((end.zone for end in self._clocks() if end.zone is not None), 0)
        self.windows = [self._window(k) for k in range(len(table.rows))]
        self.services = [self._minutes(k, "service", length) for k, length in enumerate(self.lengths)]
        if self.on_clock:
            self._check_services(asked=unit is not None, instead=instead)

    def _cells(self, role: str, parse: Callable[..., Any], numerals: Callable[[int], Numerals]) -> list[Any]:
        if role not in self.at:
            return [None] * len(self.table.rows)
        read = partial(parse, number=numerals(self.at[role]))
        return [self.table.value(row, self.at[role], read) for row in self.table.rows]

    def _spans(self, numerals: Callable[[int], Numerals]) -> list[Span]:
        if "window" in self.at:
            return [span or (None, None) for span in self._cells("window", moments.span, numerals)]
        closes = self._cells("latest", partial(moments.moment, closing=True), numerals)
        return list(zip(self._cells("earliest", moments.moment, numerals), closes, strict=True))

    def _bare(self, *roles: str) -> list[Bare]:
        opens, closes = ([span[side] for span in self.spans] for side in (0, 1))
        cells: dict[str, list[Any]] = {
            "earliest": opens,
            "latest": closes,
            "window": opens + closes,
            "service": self.lengths,
        }
        return [cell for role in roles for cell in cells[role] if isinstance(cell, Bare)]

    def _clocks(self) -> list[Clock]:
        return [end for span in self.spans for end in span if isinstance(end, Clock)]

    def _heading_unit(self, role: str) -> str:
        """Empty if the heading names none."""
        named = words(self.table.title(self.at[role]))
        if role == "service" and ("mmss" in named or ("ss" in named and "mm" in named and "hh" not in named)):
            self.lengths = [n / 60 if isinstance(n, float) else n for n in self.lengths]
        if {"hhmm", "hh"} & set(named):
            return "minutes" if role == "service" else "hhmm"
        size = next((MINUTES_IN[word] for word in reversed(named) if word in MINUTES_IN), None)
        if size == HOUR and role != "service":
            # `Opening hours` may hold 8.30 or 0830 as well.
            times = self._bare(role)
            return "hhmm" if times and time_units.could_be_hhmm(times) else time_units.hours_unit(times)
        return {None: "", 1.0: "minutes", HOUR: "hours", SECOND: "seconds"}[size]

    def _follow_flag(self, unit: str) -> None:
        for role, own in self.units.items():
            bare = "minutes" if unit == "hhmm" and role == "service" else unit
            decides = unit == "plain" or not own or (role != "service" and {own, unit} == {"hours", "hhmm"})
            self.units[role] = bare if decides else own

    def _guess_units(self, real: bool, own_pace: bool, instead: str | None) -> None:
        filled = {role: unit for role, unit in self.units.items() if any(bare.number for bare in self._bare(role))}
        in_seconds = set(filled.values()) == {"seconds"} and filled.keys() - {"service"}
        if in_seconds and (own_pace or not real) and not self.written_on_clock:
            self._follow_flag("plain")
            self.notes.append(
                "all times are in seconds, so a unit of distance takes a second; if it takes a minute, add "
                "--time-unit seconds"
            )
            return
        unsaid = [role for role in self.at if role != "service" and not self.units[role]]
        unit = self._window_unit(unsaid, real, own_pace, instead)
        self.units |= dict.fromkeys(unsaid, unit)
        if self.units.get("service") == "":
            beside = next((self.units[role] for role in filled if role != "service"), "minutes")
            unit = time_units.service_unit(self._bare("service"), beside)
            self.units["service"] = "seconds" if instead == "service in seconds" else unit
            if self.units["service"] != "minutes" and "service" in filled:
                self._say_how("service", self.units["service"], "put (min) in its heading, or see --time-unit")

    def _window_unit(self, roles: list[str], real: bool, own_pace: bool, instead: str | None) -> str:
        times = self._bare(*roles)
        if not any(bare.number for bare in times):
            return "minutes"
        unit = time_units.likely_unit(times)
        if time_units.is_padded(times):
            unit = "hhmm"
        elif self.written_on_clock:
            unit = unit or self._refuse_among_clocks(roles)
        elif instead not in ("hours", "hhmm") and (not real or unit is None or (unit == "seconds" and own_pace)):
            self._keep_as_written(times, unit or ("hhmm" if time_units.could_be_hhmm(times) else None))
            return "minutes"
        unit = unit or "hhmm"
        role = next(role for role in roles if any(bare.number for bare in self._bare(role)))
        self._say_how(role, unit, "if they are minutes, add --time-unit minutes")
        return unit

    def _keep_as_written(self, times: list[Bare], other: str | None) -> None:
        if other in ("hours", "hhmm") and time_units.is_working_day(times, other):
            example = next(bare for bare in times if bare.number)
            self.other_unit, clock = other, values.clock_text(time_units.in_minutes(example, other))
            self.doubt = f"{example.text} was read as so many minutes; if it is {clock}, add --time-unit {other}"
            self.notes.append(f"the time {self.doubt}")

    def _refuse_among_clocks(self, roles: list[str]) -> str:
        if time_units.could_be_hhmm(self._bare(*roles)):
            return "hhmm"
        for row, span in zip(self.table.rows, self.spans, strict=True):
            for role, end in zip(("earliest", "latest"), span, strict=True):
                if isinstance(end, Bare) and end.number:
                    cause = f"{end.text} may be hours or minutes, among clock times; write it like 8:30, or add"
                    raise self.table.error(row, self.at.get(role, self.at.get("window", 0)), f"{cause} --time-unit")
        raise AssertionError("there is a bare number")

    def _say_how(self, role: str, unit: str, otherwise: str) -> None:
        example = next(bare for bare in self._bare(role) if bare.number)
        minutes = time_units.in_minutes(example, unit)
        what = "service times" if role == "service" else "times"
        meant = f"{minutes:g} minutes" if role == "service" else values.clock_text(minutes)
        self.notes.append(
            f"{what} were read as {_UNIT_NAMES.get(unit, unit)}, so {example.text} is {meant}; {otherwise}"
        )

    def _check_services(self, asked: bool, instead: str | None) -> None:
        given = [minutes for minutes in self.services if minutes]
        if not given:
            return
        if min(given) >= _LONG_SERVICE / 4 and max(given) >= _LONG_SERVICE:
            self.doubt = (
                f"a service takes up to {values.clock_text(max(given))} hours; if that is not meant, put (min), (s) "
                "or (mm:ss) in the column's heading, or see --time-unit"
            )
            self.notes.append(self.doubt)
            if not asked and not instead and self.units["service"] == "minutes" and self._bare("service"):
                self.other_unit = "service in seconds"
        elif not asked and self._bare("service") and max(given) <= 2 and any(minutes % 1 for minutes in given):
            self.notes.append("the service times were read as minutes; if they are hours, add --time-unit hours")

    def _days(self) -> dict[str, int]:
        """Each written date, as days after the first. Of two readings, that in which they lie closest together."""
        written = list(dict.fromkeys(end.date for end in self._clocks() if end.date))
        if not written:
            return {}
        readings = [dates for form in _DATE_FORMS if (dates := _dates(written, form))]
        if not readings:
            raise InputError(
                f"{self.table.source}: the dates {show(written)} fit no one form; write them as 2025-03-31"
            )
        dates = min(readings, key=lambda dates: max(dates) - min(dates))
        if len(written) > 1:
            order = "; the day and month were told apart by keeping the dates close" if len(readings) > 1 else ""
            self.notes.append(f"times count from 0:00 on {min(dates)}, and 25:00 is 1:00 the day after{order}")
        return {text: (day - min(dates)).days for text, day in zip(written, dates, strict=True)}

    def _window(self, position: int) -> list[Any] | None:
        """An end without a date is given as a clock shows it, which leaves open on which side of midnight it lies."""
        window: list[Any] = []
        for role, end in zip(("earliest", "latest"), self.spans[position], strict=True):
            minutes = self._minutes(position, role if role in self.at else "window", end)
            undated = self.on_clock and not (isinstance(end, Clock) and end.date)
            window.append(values.clock_text(minutes) if undated and minutes is not None and minutes < 6000 else minutes)
        return None if window == [None, None] else window

    def _minutes(self, position: int, role: str, time: Moment | float | None) -> float | None:
        if isinstance(time, Clock):
            shift = 0 if time.zone is None else self._zone - time.zone
            return time.minutes + shift + DAY * self._day_of.get(time.date or "", 0)
        if not isinstance(time, Bare):
            return time
        try:
            return time_units.in_minutes(time, self.units[role])
        except ValueError as error:
            raise self.table.error(self.table.rows[position], self.at[role], str(error)) from None


def _dates(written: list[str], form: str) -> list[date]:
    try:
        return [datetime.strptime(text, form).date() for text in written]
    except ValueError:
        return []
