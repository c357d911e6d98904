"""Numbers, times and users' text, as a person should see them."""

import re
from collections.abc import Sequence
from math import floor, isfinite

from twovrp_cli.model.result import Load

WIDTH = 80  # columns, at which sentences wrap
DAY = 1440  # minutes
# In a heading: what stands in brackets, or else a measure or a plural, as in `weight_kg` and `No. of trays`.
_UNIT = re.compile(r"[(\[] *([^()\[\]]+?) *[)\]] *$|(?<![^\W_])(kg|g|t|l|ml|hl|lb|m3|m³|ldm|[^\W\d_]{2,}s)\W*$", re.I)
_ANY_LOAD = re.compile(r"(?:demands?|loads?|quantity|quantities|qty|amounts?|pickups?|delivery|deliveries)?", re.I)


def printable(value: object) -> str:
    """The text with control codes spelt out, so that it cannot drive a terminal or break an SVG file."""
    text = str(value)
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() else letter.encode("unicode_escape").decode() for letter in text)


def number(value: float) -> str:
    """Two decimals at most, but never fewer than three significant digits."""
    if not isfinite(value):
        return "-"
    return f"{value:.2f}".rstrip("0").rstrip(".") if 1 <= abs(value) < 1e15 else f"{value:.3g}"


def in_full(cost: float) -> str:
    return f"{cost:.13g}"


def amounts(load: Load) -> str:
    return " + ".join(map(number, load)) if isinstance(load, tuple) else number(load)


def moment(time: float, on_clock: bool) -> str:
    """A time, which on the clock is minutes after midnight."""
    if not (on_clock and isfinite(time)):
        return number(time)
    hours, minutes = divmod(round(time), 60)
    return f"{hours}:{minutes:02}"


def time_of_day(time: float, on_clock: bool) -> str:
    """As a clock shows it, and after midnight with its day. 24:00 is the end of the first day."""
    if not (on_clock and isfinite(time)):
        return number(time)
    return moment(round(time) - DAY * _days_later(time), on_clock) + _day(time)


def _days_later(time: float) -> int:
    return 0 if round(time) == DAY else round(time) // DAY


def _day(time: float) -> str:
    later = _days_later(time)
    return "" if later < 1 else " next day" if later == 1 else f" on day {later + 1}"


def told_apart(time: float, limit: float, on_clock: bool) -> tuple[str, str]:
    """Two times of day, of which the first is later. If rounding would hide that, they are shown more precisely."""
    first, second = time_of_day(time, on_clock), time_of_day(limit, on_clock)
    return (first, second) if first != second else (precise_moment(time, on_clock), precise_moment(limit, on_clock))


def length_of_time(time: float, in_minutes: bool) -> str:
    if not (in_minutes and isfinite(time)):
        return number(time)
    hours, minutes = divmod(max(round(time), 1) if time else 0, 60)
    return f"{hours} h" + f" {minutes} min" * bool(minutes) if hours else f"{minutes} min"


def hours_of_day(windows: Sequence[tuple[float, float]], on_clock: bool) -> str:
    """As `spans`, in times of day."""

    def hours(opens: float, closes: float) -> str:
        first, last = time_of_day(opens, on_clock), time_of_day(closes, on_clock)
        if not isfinite(closes):
            return f"from {first}" if opens else ""
        if on_clock and closes - opens >= DAY and _day(closes):
            return f"from {first} until {last}"  # 2:00-4:00 next day would read as two hours
        return f"{first.removesuffix(_day(closes))}-{last}"

    return ", ".join(hours(*window) for window in windows)


def load_unit(heading: str) -> str:
    """What a load is counted in, if the heading of its column says."""
    if _ANY_LOAD.fullmatch(heading) or not (found := _UNIT.search(heading)):
        return ""
    return found[1] or found[2].lower()


def load_label(heading: str) -> str:
    """Its unit, or else its heading, if that says more than that it is a load."""
    return load_unit(heading) or ("" if _ANY_LOAD.fullmatch(heading) else heading)


def quantity(amount: float, heading: str) -> str:
    """Of the load with this heading."""
    if unit := load_unit(heading):
        is_one = amount == 1 and unit.isalpha() and unit.islower()
        return f"{number(amount)} {re.sub('(?<=x|h)es$|(?<=ss)es$|(?<=[^si])s$', '', unit) if is_one else unit}"
    return f"{number(amount)} ({label})" if (label := load_label(heading)) else number(amount)


def precise_moment(time: float, on_clock: bool) -> str:
    """For a message about lateness, in which less than a minute can matter."""
    if not (on_clock and isfinite(time)):
        return f"{time:.10g}"
    minutes, seconds = divmod(round(60 * time), 60)
    return moment(minutes, on_clock) + f":{seconds:02}" * bool(seconds)


def whole_minutes(time: float, sets_out: bool) -> float:
    """To set out half a minute later than planned could make a stop late, so that time is rounded down."""
    return time if not isfinite(time) else floor(time + 1e-6) if sets_out else round(time)


def span(window: tuple[float, float], on_clock: bool) -> str:
    """A window in words; empty if it is always open."""
    opens, closes = (moment(time, on_clock) for time in window)
    if isfinite(window[1]):
        return f"{opens}-{closes}"
    return f"from {opens}" if window[0] else ""


def spans(windows: Sequence[tuple[float, float]], on_clock: bool) -> str:
    return ", ".join(span(window, on_clock) for window in windows)


def first_few(names: Sequence[str], most: int, separator: str = ", ") -> str:
    more = [f"and {len(names) - most} more"] if names[most:] else []
    return separator.join([*names[:most], *more])


def nearest_in_brief(violations: Sequence[str]) -> str:
    """A sentence to follow another."""
    return f". The nearest plan breaks these: {first_few(violations, 5, '; ')}" if violations else ""


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def slug(text: str) -> str:
    """For a file's name or a label."""
    return re.sub(r"\W+", "-", text.lower()).strip("-")


def vehicle_name(name: object, noun: str = "vehicle") -> str:
    """A bare number would not say what it is."""
    return f"{noun} {name}" if str(name).isdigit() else str(name)


def shortened(value: object, most: int = 24) -> str:
    text = printable(value)
    return text if len(text) <= most else text[: most - 1] + "…"
