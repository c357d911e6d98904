"""The kinds of value in an instance. Each function returns the value as the model holds it, or says what it needs."""

import re
import unicodedata
from collections.abc import Callable, Container, Mapping, Sequence
from itertools import pairwise
from math import inf, isfinite
from numbers import Integral
from typing import Any, TypeGuard

import numpy as np

from twovrp_cli.formats import limits
from twovrp_cli.formats.validation import show, suggestion
from twovrp_cli.model.instance import Id

DAY = 1440  # minutes
CLOCK = re.compile(r"([0-9]{1,3}):([0-5][0-9])(?::([0-5][0-9]))?")
DECIMAL = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
ROAD_SPEED = re.compile(r"([0-9]+(?:\.[0-9]+)?) ?(km/h|kmh|kph|mph)")
KM_IN_A_MILE = 1.609344
# No sum of permitted numbers comes near this, so a limit above it is no limit.
BOUNDLESS = 1e30


def is_list(value: Any) -> TypeGuard[Sequence[Any]]:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def tidy(value: float) -> float:
    """A whole number without its `.0`, for writing."""
    return int(value) if abs(value) < limits.NUMBER and value == int(value) else value


def text(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise ValueError(f"needs text, not {show(value)}")
    try:
        return str(value).encode().decode()
    except UnicodeError:
        raise ValueError(f"{show(value)} is not valid Unicode") from None


def texts(value: Any) -> dict[str, str]:
    if not isinstance(value, Mapping):
        raise ValueError(f"needs {{heading: text}}, not {show(value)}")
    return {text(heading): "" if cell is None else text(cell) for heading, cell in value.items()}


def identifier(value: Any) -> Id:
    if isinstance(value, Integral) and not isinstance(value, bool):
        return int(value)
    if isinstance(value, str) and value.strip():
        return text(value)
    if isinstance(value, float):
        raise ValueError(f"an id needs to be text or a whole number without a point, not {value}; put it in quotes")
    hint = "; put it in quotes" if isinstance(value, bool) else ""
    raise ValueError(f"an id needs to be text or a whole number, not {show(value)}{hint}")


def id_key(name: Id) -> str:
    """Ids are compared as text, whether an accent was typed as part of its letter or after it."""
    return unicodedata.normalize("NFC", str(name))


def as_id(cell: str, ids: Container[str] = ()) -> str:
    """pandas saves 7 as 7.0 in a column that has an empty cell. That means 7, unless 7.0 is one of these ids."""
    return cell.removesuffix(".0") if re.fullmatch(r"-?[0-9]+\.0", cell) and cell not in ids else cell


def finite(value: Any) -> float:
    number = float(value) if isinstance(value, str) and DECIMAL.fullmatch(value.strip()) else value
    if isinstance(number, bool) or not isinstance(number, float | int | np.floating | np.integer):
        raise ValueError(f"needs a number, not {show(value)}")
    # An integer may be too large for a float.
    if (isinstance(number, int) and number.bit_length() > 1000) or not isfinite(number):
        raise ValueError(f"needs a finite number, not {show(value)}")
    return float(number)


def real(value: Any) -> float:
    number = finite(value)
    if abs(number) > limits.NUMBER:
        raise ValueError(f"{show(value)} is beyond the limit of {limits.NUMBER:g}, and would swamp the other numbers")
    return number


def amount(value: Any) -> float:
    return _not_negative(real(value))


def _not_negative(number: float) -> float:
    if number < 0:
        raise ValueError(f"cannot be negative, and is {show(number)}")
    return number + 0.0  # which turns -0.0 into 0.0


def positive(value: Any) -> float:
    number = real(value)
    if number < 1 / limits.NUMBER:
        raise ValueError(f"needs a number above 0, not {show(value)}")
    return number


def ceiling(value: Any) -> float:
    """An upper limit, where null is none."""
    number = inf if value is None else _not_negative(finite(value))
    return inf if number >= BOUNDLESS else number


def whole(least: int, most: float = limits.NUMBER) -> Callable[[Any], int]:
    def convert(value: Any) -> int:
        number = finite(value)
        if not number.is_integer() or number < least:
            raise ValueError(f"needs a whole number of at least {least}, not {show(value)}")
        if number > most:
            raise ValueError(f"{show(value)} is more than the limit of {most:,.0f}")
        return int(number)

    return convert


def one_of(choices: Sequence[str]) -> Callable[[Any], str]:
    def convert(value: Any) -> str:
        name = text(value).strip().lower()
        if name not in choices:
            raise ValueError(f"{show(value)} is unknown{suggestion(name, choices)}")
        return name

    return convert


def is_clock(value: Any) -> bool:
    return isinstance(value, str) and CLOCK.fullmatch(value.strip()) is not None


def time(value: Any) -> float:
    """A number, or a clock time such as 8:30 in minutes after midnight."""
    if isinstance(value, str) and (clock := CLOCK.fullmatch(value.strip())):
        return 60 * int(clock[1]) + int(clock[2]) + int(clock[3] or 0) / 60
    if isinstance(value, str) and not DECIMAL.fullmatch(value.strip()):
        raise ValueError(f"needs a number or a time such as 8:30, not {show(value)}")
    return amount(value)


def clock_text(minutes: float) -> str:
    hours, seconds = divmod(round(60 * minutes), 3600)
    return f"{hours}:{seconds // 60:02}" + (f":{seconds % 60:02}" if seconds % 60 else "")


def pair(value: Any, shape: str) -> tuple[Any, Any]:
    if not is_list(value) or len(value) != 2:
        raise ValueError(f"needs {shape}, not {show(value)}")
    return value[0], value[1]


def period(value: Any) -> tuple[float, float]:
    first, last = pair(value, "[earliest, latest]")
    opens = 0.0 if first is None else time(first)
    closes = time(last) if isinstance(last, str) else ceiling(last)
    if closes < opens:
        raise ValueError(f"closes at {show(last)}, before it opens at {show(first)}; are the two swapped?")
    return opens, closes


def gap(value: Any) -> tuple[float, float]:
    """A negative one lets the second service start before the first."""
    first, last = pair(value, "[least, most]")
    least = 0.0 if first is None else time(first) if is_clock(first) else real(first)
    most = inf if last is None else time(last) if is_clock(last) else finite(last)
    if most < least:
        raise ValueError(f"has a most of {show(last)}, below its least of {show(first)}; are the two swapped?")
    return least, inf if most >= BOUNDLESS else most


def time_limit(value: Any) -> float:
    return time(value) if is_clock(value) else ceiling(value)


def periods(value: Any) -> tuple[tuple[float, float], ...]:
    if not is_list(value) or not all(map(is_list, value)) or not len(value):
        raise ValueError(f"needs a list of [earliest, latest], not {show(value)}")
    if len(value) > limits.WINDOWS:
        raise ValueError(f"has more than the limit of {limits.WINDOWS} windows")
    found = tuple(map(period, value))
    for index, (earlier, later) in enumerate(pairwise(found)):
        if later[0] < earlier[1] or later == earlier:
            raise ValueError(f"{show(value[index + 1])} needs to open after {show(value[index])} has closed")
    return found


def word(value: Any) -> str:
    """A day, a skill or a class of goods, which is compared as ids are."""
    if not text(value).strip():
        raise ValueError("needs text, and is empty")
    return id_key(text(value).strip())


def words(value: Any) -> tuple[str, ...]:
    if not is_list(value):
        raise ValueError(f"needs a list of text, not {show(value)}; put it in brackets")
    return tuple(sorted(set(map(word, value))))


def patterns(value: Any) -> tuple[tuple[str, ...], ...]:
    if not is_list(value) or not len(value) or not all(is_list(days) and len(days) for days in value):
        raise ValueError(f"needs a list of lists of days, such as [[Mon, Wed], [Tue, Thu]], not {show(value)}")
    if len(value) > limits.PATTERNS:
        raise ValueError(f"has more than the limit of {limits.PATTERNS} patterns")
    found = [tuple(map(word, days)) for days in value]
    if repeated := next((days for days in found if len(set(days)) < len(days)), None):
        raise ValueError(f"{show(list(repeated))} has a day twice, and a customer gets one visit a day")
    return tuple({frozenset(days): days for days in found}.values())


def rectangle(value: Any) -> tuple[float, float]:
    length, width = pair(value, "[length, width]")
    return positive(length), positive(width)


def load(entry: Callable[[Any], float]) -> Callable[[Any], tuple[float, ...]]:
    def convert(value: Any) -> tuple[float, ...]:
        if not is_list(value):
            return (entry(value),)
        if not 1 <= len(value) <= limits.DIMENSIONS:
            raise ValueError(f"needs from 1 to {limits.DIMENSIONS} dimensions, not {len(value)}")
        return tuple(map(entry, value))

    return convert


def demand(value: Any) -> tuple[float, ...]:
    """A plain 0 is no demand, in any number of dimensions."""
    amounts = load(amount)(value)
    return () if amounts == (0,) else amounts


def has_road_speed(value: Any) -> bool:
    """Whether it is a speed with a unit, or a list that holds one."""
    if is_list(value):
        return any(map(has_road_speed, value))
    return isinstance(value, str) and ROAD_SPEED.fullmatch(value.strip().lower()) is not None


def speed(value: Any) -> float:
    """With a unit, it becomes kilometres a minute."""
    if isinstance(value, str) and not DECIMAL.fullmatch(value.strip()):
        if not (found := ROAD_SPEED.fullmatch(value.strip().lower())):
            raise ValueError(f"needs a number, or a speed such as '25 km/h' or '15 mph', not {show(value)}")
        return positive(float(found[1])) * (KM_IN_A_MILE if found[2] == "mph" else 1) / 60
    return positive(value)


def km_per_hour(value: Any) -> float:
    return float(f"{60 * speed(value):.15g}") if has_road_speed(value) else speed(value)


def speeds(value: Any) -> tuple[tuple[float, float], ...]:
    if not is_list(value):
        return ((0.0, speed(value)),)
    if len(value) > limits.SPEEDS:
        raise ValueError(f"has more than the limit of {limits.SPEEDS:,} speeds")
    pairs = [pair(step, "a number, or a list of [from, speed]") for step in value]
    steps = tuple((time(begin), speed(own)) for begin, own in pairs)
    if len({has_road_speed(own) for _, own in pairs}) > 1:
        raise ValueError("some of its speeds have a unit and some have none; give each its unit")
    if not steps or steps[0][0] != 0:
        raise ValueError("the first [from, speed] needs to start at time 0")
    if any(later[0] <= earlier[0] for earlier, later in pairwise(steps)):
        raise ValueError("each [from, speed] needs to start later than the one before")
    return steps


def by_vehicle(entry: Callable[[Any], float]) -> Callable[[Any], dict[str, float]]:
    def convert(value: Any) -> dict[str, float]:
        if not isinstance(value, Mapping):
            raise ValueError(f"needs {{vehicle id: number}}, not {show(value)}")
        entries = {id_key(identifier(key)): entry(number) for key, number in value.items()}
        if len(entries) < len(value):
            raise ValueError("a vehicle is repeated")
        return entries

    return convert


def inside(value: Any) -> float | dict[str, float]:
    return by_vehicle(ceiling)(value) if isinstance(value, Mapping) else ceiling(value)


def folding(stops: Sequence[str]) -> Callable[[str], str]:
    """Letter case and the `.0` of `31.0` are overlooked, unless that alone tells two stops apart."""
    caseless = len({stop.casefold() for stop in stops}) == len(stops)
    whole = len(set(map(as_id, stops))) == len(stops)

    def fold(label: str) -> str:
        key = id_key(as_id(label) if whole and label.endswith(".0") else label)
        return key.casefold() if caseless else key

    return fold
