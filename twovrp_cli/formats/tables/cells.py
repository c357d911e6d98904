"""The rules that fit in one cell, as the keys of a document have them. Each raises ValueError, with the cause."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from contextlib import suppress

from twovrp_cli.formats.tables import moments
from twovrp_cli.formats.tables.moments import Bare, Number, Span
from twovrp_cli.formats.validation import show

_YES = ("yes", "y", "true", "x", "✓", "✔", "ja", "oui", "si", "sí")
_NO = ("no", "n", "false", "never", "nein", "non", "nee")
_WEEK = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_CURRENCY = re.compile(r"[$£€¥₹]|\b(?:usd|gbp|eur|chf)\b", re.I)
_RECTANGLE = re.compile(r"(?:([0-9]+) ?[x\u00d7*] ?)?([0-9][0-9.,]*) ?[x\u00d7*] ?([0-9][0-9.,]*)", re.I)
_MOST_ALIKE = 1000  # items in one cell


def answer(cell: str) -> bool | None:
    """None if it says neither yes nor no."""
    return True if cell.casefold() in _YES else False if cell.casefold() in _NO else None


def flag(cell: str) -> bool:
    if (said := {"1": True, "0": False}.get(cell, answer(cell))) is None:
        raise ValueError(f"needs yes or no, not {show(cell)}")
    return said


def money(cell: str, number: Number) -> float:
    return number(_CURRENCY.sub("", cell).strip() if _CURRENCY.search(cell) else cell)


def _parts(cell: str, separators: str) -> list[str]:
    return [part.strip() for part in re.split(separators, cell) if part.strip()]


def skills(cell: str) -> list[str]:
    return _parts(cell, r"[;,|+\n]")


def _weekday(word: str) -> int | None:
    return next((k for k, day in enumerate(_WEEK) if len(word) > 1 and day.startswith(word.casefold())), None)


def days(cell: str) -> list[str]:
    """As in `Mon+Wed`, `Mon, Wed` or `Mon-Fri`."""
    return [day for part in _parts(cell, r"[;,|+&/\n]| and ") for day in _day_range(part)]


def _day_range(text: str) -> list[str]:
    ends = _parts(text, "[-\u2013]| to ")
    if len(ends) != 2 or (first := _weekday(ends[0])) is None or (last := _weekday(ends[1])) is None:
        return [text]
    return [_WEEK[(first + k) % 7][:3].title() for k in range((last - first) % 7 + 1)]


def patterns(cell: str) -> list[list[str]]:
    """Alternatives, as in `Mon+Wed; Tue+Thu`. Where a plus joins the days, a comma sets the alternatives apart."""
    return [days(part) for part in _parts(cell, r"[;|/\n]| or " + "|," * ("+" in cell))]


def speller(known: Iterable[str]) -> Callable[[str], str]:
    """Gives a day or a skill the spelling that it first had, whatever its letter case. `Monday` is `Mon`."""

    def key(word: str) -> str | int:
        plain = unicodedata.normalize("NFKC", word).casefold().rstrip(".")
        return plain if len(plain) < 3 or (day := _weekday(plain)) is None else day

    first: dict[str | int, str] = {}
    for word in known:
        first.setdefault(key(word), word)
    return lambda word: first.get(key(word), word)


def rectangles(cell: str, number: Number) -> list[list[float]]:
    """As in `120x80; 2 x 60x40`."""
    found = []
    for part in _parts(cell, r"[;|+\n]|, "):
        if not (sides := _RECTANGLE.fullmatch(part)) or int(sides[1] or 1) > _MOST_ALIKE:
            raise ValueError(f"needs a length and a width such as 120x80, or 2 x 120x80 for two, not {show(part)}")
        found += [[number(sides[2]), number(sides[3])]] * int(sides[1] or 1)
    return found


def rectangle(cell: str, number: Number) -> list[float]:
    if len(found := rectangles(cell, number)) != 1:
        raise ValueError(f"needs one length and width, such as 300x170, not {show(cell)}")
    return found[0]


def by_vehicle(cell: str, number: Number) -> dict[str, float]:
    """As in `Mon: 5; Tue: 2`."""
    pairs = [re.fullmatch(r"(.+?)\s*[:=]\s*([^:=]+)", part) for part in _parts(cell, r"[;|\n]|, ")]
    amounts = {pair[1]: money(pair[2], number) for pair in pairs if pair}
    if len(amounts) < len(pairs):
        raise ValueError(f"needs one cost for each vehicle or day, such as 'Mon: 5; Tue: 2', not {show(cell)}")
    return amounts


def minutes(cell: str, number: Number) -> float:
    length = moments.length(cell, number)
    return length.number if isinstance(length, Bare) else length


def breaks(cell: str, number: Number) -> list[tuple[float | None, Span]]:
    """Each with its minutes and its window. Without minutes, as in `12:00-12:30`, it takes the whole window."""
    return [_break(part, number) for part in _parts(cell, r"[;|\n]|, (?=[0-9.]+ ?(?:min|h)[a-z]* )")]


def _break(text: str, number: Number) -> tuple[float | None, Span]:
    with suppress(ValueError):
        if all(span := moments.span(text, number)):
            return None, span
    words = re.sub(r"[()]|,(?= )| (?:at|@|in|within|from|between|for)(?= )", " ", text[:200]).split()
    cuts = [(" ".join(words[:cut]), " ".join(words[cut:])) for cut in range(len(words) - 1, 0, -1)]
    # The length comes first or last, and of `0:30` and `30 min` the second is the likelier one.
    for length, when in sorted([*cuts, *(cut[::-1] for cut in cuts)], key=lambda cut: ":" in cut[0]):
        with suppress(ValueError):
            span = moments.span(when, number) if moments.is_span(when) else (moments.moment(when, number),) * 2
            return minutes(length, number), span
    raise ValueError(f"needs how long a break is and when it may begin, such as '30 min 11:30-13:30', not {show(text)}")
