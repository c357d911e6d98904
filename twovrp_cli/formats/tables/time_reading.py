"""Chooses the unit of each time column's bare numbers, and says so wherever another reading remains."""

from typing import NamedTuple

from twovrp_cli.formats.document.values import clock_text
from twovrp_cli.formats.tables import time_units
from twovrp_cli.formats.tables.moments import Bare
from twovrp_cli.formats.tables.time_cells import TimeCells
from twovrp_cli.formats.tables.units import HOUR
from twovrp_cli.model.errors import InputError

_UNIT_NAMES = {"hhmm": "clock times", "days": "fractions of a day", "plain": "plain numbers"}
_LONG_SERVICE = 4 * HOUR


class Clues(NamedTuple):
    """What is known of the times, beyond their own columns."""

    flag: str | None  # `--time-unit`
    real: bool  # the places are on the globe, or the roads have durations
    own_pace: bool  # a matrix in an unknown unit gives the travel times
    other_clocks: bool = False  # the shifts or the releases are clock times
    # Second guesses, for when the first reading has no plan.
    window_unit: str | None = None
    service_unit: str | None = None


class Reading:
    def __init__(self, cells: TimeCells, clues: Clues) -> None:
        self._cells, self._clues = cells, clues
        self.notes: list[str] = []
        self.doubt: str | None = None  # a choice that could be why there is no plan
        self.second_guess: Clues | None = None
        self.units = {role: cells.heading_unit(role) for role in cells.at}
        if clues.flag:
            self._follow(clues.flag)
        elif self._is_all_in_seconds():
            self._follow("plain")
            self.notes.append(
                "all times are in seconds, so a unit of distance takes a second; if it takes a minute, add "
                "--time-unit seconds"
            )
        else:
            self._guess_windows()
            self._guess_service()
        window_units = {unit for role, unit in self.units.items() if role != "service" and cells.bare(role)}
        self.window_unit = min(window_units, default=None)  # of the bare numbers, if there are any
        self.on_clock = bool(cells.clocks or clues.other_clocks or window_units - {"minutes", "plain"})

    def check_services(self, services: list[float | None]) -> None:
        """Beside clock times, services of many hours or of a fraction of a minute suggest a wrong unit."""
        if not self.on_clock or not (given := [minutes for minutes in services if minutes]):
            return
        guessed = not self._clues.flag and self.units["service"] == "minutes" and self._cells.bare("service")
        if min(given) >= HOUR and max(given) >= _LONG_SERVICE:
            self._note_doubt(
                f"a service takes up to {clock_text(max(given))} hours; if that is not meant, put (min), (s) "
                "or (mm:ss) in the column's heading, or see --time-unit"
            )
            if guessed and not self._cells.heading_unit("service"):
                self.second_guess = self._clues._replace(service_unit="seconds")
        elif guessed and max(given) <= 2 and any(minutes % 1 for minutes in given):
            self.notes.append("the service times were read as minutes; if they are hours, add --time-unit hours")

    def _follow(self, flag: str) -> None:
        self.units = {role: time_units.under_flag(own, flag, role == "service") for role, own in self.units.items()}

    def _is_all_in_seconds(self) -> bool:
        """Such a table, with its distances, is most likely written in one unit throughout."""
        filled = {role: unit for role, unit in self.units.items() if self._cells.example(role)}
        abstract = (self._clues.own_pace or not self._clues.real) and not (
            self._cells.clocks or self._clues.other_clocks
        )
        return abstract and set(filled.values()) == {"seconds"} and filled.keys() != {"service"}

    def _guess_windows(self) -> None:
        roles = [role for role, unit in self.units.items() if role != "service" and not unit]
        self.units |= dict.fromkeys(roles, "minutes")
        if not (example := self._cells.example(*roles)):
            return
        times = self._cells.bare(*roles)
        if unit := self._window_unit(times):
            self.units |= dict.fromkeys(roles, unit)
            meant = clock_text(time_units.in_minutes(example, unit))
            self.notes.append(
                f"times were read as {_UNIT_NAMES.get(unit, unit)}, so {example.text} is {meant}; "
                "if they are minutes, add --time-unit minutes"
            )
        elif (other := time_units.possible_unit(times)) and time_units.is_working_day(times, other):
            meant = clock_text(time_units.in_minutes(example, other))
            self._note_doubt(
                f"the time {example.text} was read as so many minutes; if it is {meant}, add --time-unit {other}"
            )
            self.second_guess = self._clues._replace(window_unit=other)

    def _window_unit(self, times: list[Bare]) -> str | None:
        """None leaves the numbers as they are written."""
        if time_units.is_padded(times):
            return "hhmm"
        if self._cells.clocks:
            if unit := time_units.possible_unit(times):
                return unit
            raise self._unclear_among_clocks(times)
        if self._clues.window_unit or not (self._clues.real or self._clues.other_clocks):
            return self._clues.window_unit
        unit = time_units.likely_unit(times)
        return None if unit == "seconds" and self._clues.own_pace else unit

    def _unclear_among_clocks(self, times: list[Bare]) -> InputError:
        position, role, text = next(
            (position, role, end.text)
            for position, spans in enumerate(self._cells.spans)
            for span in spans
            for role, end in zip(("earliest", "latest"), span, strict=True)
            if isinstance(end, Bare) and end.number and end in times
        )
        cause = f"{text} may be hours or minutes, among clock times; write it like 8:30, or add --time-unit"
        return self._cells.error(position, role, cause)

    def _guess_service(self) -> None:
        if self.units.get("service") != "":
            return
        windows = (unit for role, unit in self.units.items() if role != "service" and self._cells.example(role))
        unit = self._clues.service_unit or time_units.service_unit(self._cells.bare("service"), next(windows, ""))
        self.units["service"] = unit
        if unit != "minutes" and (example := self._cells.example("service")):
            self.notes.append(
                f"service times were read as {_UNIT_NAMES.get(unit, unit)}, so {example.text} is "
                f"{time_units.in_minutes(example, unit):g} minutes; if they are minutes, put (min) in their heading"
            )

    def _note_doubt(self, doubt: str) -> None:
        self.doubt = doubt
        self.notes.append(doubt)
