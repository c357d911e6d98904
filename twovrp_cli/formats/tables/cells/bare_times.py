"""What a table's bare numbers may mean as times, from how they look together."""

import re
from collections.abc import Sequence

from twovrp_cli.formats.document.values import DAY
from twovrp_cli.formats.tables.cells.moments import Bare
from twovrp_cli.formats.tables.cells.units import HOUR, MINUTES_IN, SECOND
from twovrp_cli.formats.validation import show

_MINUTES_IN = {"hours": HOUR, "seconds": SECOND, "days": DAY}


def in_minutes(bare: Bare, unit: str) -> float:
    """Raises ValueError, with the cause."""
    if unit in ("minutes", "plain"):
        return bare.number
    if unit != "hhmm":
        return round(bare.number * _MINUTES_IN[unit], 4)
    if (minutes := _as_hhmm(bare)) is None:
        raise ValueError(f"{show(bare.text)} is not a time such as 0830 or 8.30; see --time-unit")
    return minutes


def heading_unit(named: Sequence[str], times: Sequence[Bare] | None) -> str:
    """The unit among a heading's words, or nothing. `times` is None for a column of lengths of time."""
    if {"hhmm", "hh"} & set(named):
        return "minutes" if times is None else "hhmm"
    size = next((MINUTES_IN[word] for word in reversed(named) if word in MINUTES_IN), None)
    if size == HOUR and times is not None:
        # `Opening hours` may hold 8.30 or 0830 as well.
        return "hhmm" if could_be_hhmm(times) else hours_unit(times)
    return {None: "", 1.0: "minutes", HOUR: "hours", SECOND: "seconds"}[size]


def under_flag(own: str, flag: str, is_length: bool) -> str:
    """A unit in a heading goes before `--time-unit`, unless it leaves open whether 8.30 is on the clock."""
    if flag == "plain" or not own or (not is_length and {own, flag} == {"hours", "hhmm"}):
        return "minutes" if flag == "hhmm" and is_length else flag
    return own


def _as_hhmm(bare: Bare) -> float | None:
    run_together = bare.number >= 100 or re.fullmatch("[0-9]{3,4}", bare.text)
    digits = bare.number if run_together else round(100 * bare.number, 6)
    hours, minutes = divmod(digits, 100)
    return 60 * hours + minutes if minutes < 60 and minutes % 1 == 0 and hours < 48 else None


def is_padded(times: Sequence[Bare]) -> bool:
    """Nobody counts minutes as 0830."""
    padded = any(re.fullmatch("0[0-9]{3}", bare.text) and bare.number for bare in times)
    return padded and None not in map(_as_hhmm, times)


def likely_unit(times: Sequence[Bare]) -> str | None:
    """The unit in which these are times of a day, if minutes is not the likeliest."""
    numbers = [bare.number for bare in times if bare.number]
    if not numbers:
        return None
    if max(numbers) <= 1 and min(numbers) < 1:
        return "days"
    if max(numbers) <= 24:
        return hours_unit(times)
    if could_be_hhmm(times):
        round_as_clock = all(number % 100 % 15 == 0 for number in numbers)
        if max(numbers) > DAY or (round_as_clock and any(number % 15 for number in numbers)):
            return "hhmm"
    return "seconds" if 10 * DAY <= max(numbers) <= 120 * DAY else None


def possible_unit(times: Sequence[Bare]) -> str | None:
    return likely_unit(times) or ("hhmm" if could_be_hhmm(times) else None)


def hours_unit(times: Sequence[Bare]) -> str:
    """8.25 and 8.5 are decimal hours, where 8.30 and 8.15 are on the clock."""
    hundredths = {round(100 * bare.number, 6) % 100 for bare in times}
    on_the_clock = all(part < 60 and part % 5 == 0 for part in hundredths) and None not in map(_as_hhmm, times)
    return "hhmm" if on_the_clock and not hundredths <= {0, 25, 50} else "hours"


def could_be_hhmm(times: Sequence[Bare]) -> bool:
    numbers = [bare.number for bare in times if bare.number]
    return bool(numbers) and all(100 <= number <= 2400 and number % 100 < 60 and number % 5 == 0 for number in numbers)


def is_working_day(times: Sequence[Bare], unit: str) -> bool:
    """Whether in this unit they run from a morning to later that day, as abstract windows seldom do."""
    minutes = [in_minutes(bare, unit) for bare in times]
    if unit not in ("hours", "hhmm") or (0 in minutes and max(minutes) != DAY):
        return False
    return min(filter(None, minutes)) >= 4 * HOUR and (0 if unit == "hhmm" else 9 * HOUR) <= max(minutes) <= DAY


def service_unit(lengths: Sequence[Bare], window_unit: str) -> str:
    """Beside windows in hours, a service of 0.25 is in hours too, and one of 10 in minutes."""
    longest = max((bare.number for bare in lengths), default=0)
    if window_unit == "hours" and (longest <= 2 or (longest < 5 and any(bare.number % 1 for bare in lengths))):
        return "hours"
    if window_unit == "days" and longest < 0.25:
        return "days"
    return "seconds" if window_unit == "seconds" and longest >= 60 else "minutes"
