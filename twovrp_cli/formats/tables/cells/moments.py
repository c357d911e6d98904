"""One cell's time of day, window, length of time or break, as people write them."""

import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass, replace

from twovrp_cli.formats.document import values
from twovrp_cli.formats.document.values import DAY
from twovrp_cli.formats.tables.cells.numbers import Number
from twovrp_cli.formats.tables.cells.units import HOUR, MINUTES_IN
from twovrp_cli.formats.validation import show


@dataclass(frozen=True)
class Bare:
    """A number whose unit the cell does not say."""

    number: float
    text: str


@dataclass(frozen=True)
class TimeOfDay:
    minutes: float
    date: str | None = None  # as it is written, with hyphens between its parts
    zone: float | None = None  # minutes ahead of UTC


Moment = Bare | TimeOfDay
Span = tuple[Moment | None, Moment | None]

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATED = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    r"(?P<date>\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?/\d\d?/\d\d|\d\d?[-.]\d\d?[-.]\d\d(?= )"
    rf"|\d\d?[- ]{_MONTH}(?:[- ]\d{{4}}|-\d\d)|{_MONTH} \d\d?,? \d{{4}})"
    r"(?:(?:t|,? )(?P<time>.+?) ?(?P<zone>z|utc|(?<=:\d\d)[-+]\d\d:?\d\d|(?<=\.\d{3})[-+]\d\d:?\d\d)?)?"
)
_HALF_DAY = re.compile(r"(1[0-2]|0?\d)(?:[:.]?([0-5]\d)(?::([0-5]\d))?)? ?([ap])\.?(?:m\.?)?")
_ON_THE_CLOCK = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?: ?(?:h|hrs?|uhr))?")
_HOURS_AND_MINUTES = re.compile(r"(\d\d?)(?: ?[hu] ?([0-5]\d)|(?:\.?([0-5]\d))? ?(?:h|u|hrs?|uhr|uur|o'clock))")
_WORDS = {"noon": 720, "midday": 720, "12 noon": 720, "midnight": 0, "12 midnight": 0}
_WORDS |= {"mittag": 720, "midi": 720, "mediodia": 720, "minuit": 0, "medianoche": 0}
_HALVES: dict[str, Span] = {
    **dict.fromkeys(("am", "morning", "vormittags", "matin", "manana", "manha"), (None, TimeOfDay(720))),
    **dict.fromkeys(("pm", "afternoon", "nachmittags", "apres-midi", "tarde"), (TimeOfDay(720), None)),
}
_BETWEEN = re.compile(r"[-\u2013\u2014~]|\.\.|\b(?:to|till|until|and|bis|und|tot|et|as?|hasta|ate|y|e)\b")
_BEFORE = re.compile(r"(?:before|by|not after|no later than|vor|avant|antes d(?:e|as)|hasta|ate(?: as)?|<=?|≤) ?(.+)")
_AFTER = re.compile(
    r"(?:after|from|not before|ab|nach|apres|desde|apos(?: as)?|(?:despues|depois|a partir) d(?:e|as)|>=?|≥) ?(.+)"
)
_ABOUT_A_BREAK = re.compile(r"[()@]|,(?= )|\b(?:at|in|within|from|between|for|break|lunch|um|zwischen|entre|de|das)\b")
_LONGEST_BREAK = 4 * HOUR  # so `12 h 30 - 13 h` is no break of twelve hours
_PIECE = re.compile(r"([0-9][0-9.,]*) ?([a-z]+|['\"])\.?,? ?")
_FRACTION = re.compile(r"^(?:([0-9]) ?)??([13]/[24]|[¼½¾]) ?h(?:ou)?r?s?\.?$")
_IN_WORDS = {
    "an hour": "1 h",
    "one hour": "1 h",
    "half an hour": "30 min",
    "media hora": "30 min",
    "meia hora": "30 min",
}
_MINUTES_IN = MINUTES_IN | {"'": 1.0, "hora": HOUR, "heure": HOUR, '"': 1 / 60, "day": DAY, "days": DAY}


def _plain(cell: str) -> str:
    text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", cell[:200].casefold()))
    return " ".join(word for word in text.split() if word != "las")


def moment(cell: str, number: Number, closing: bool = False) -> Moment:
    """A date alone is the start of that day, or its end where a window is `closing`."""
    text = _plain(cell)
    if dated := _DATED.fullmatch(text):
        minutes = DAY * closing if dated["time"] is None else _minutes(dated["time"])
        if minutes is not None:
            return TimeOfDay(minutes, re.sub(r"[-/., ]+", "-", dated["date"]), _zone(dated["zone"]))
    elif (minutes := _minutes(text)) is not None:
        return TimeOfDay(minutes)
    return _bare(cell, number, "a time such as 8:30")


def _bare(cell: str, number: Number, wanted: str) -> Bare:
    try:
        return Bare(values.amount(number(cell)), cell)
    except ValueError:
        if re.fullmatch(r"[-+]?[0-9][0-9., ]*", cell):
            raise
        raise ValueError(f"needs {wanted}, not {show(cell)}") from None


def _minutes(text: str) -> float | None:
    if half := _HALF_DAY.fullmatch(text):
        return 60 * (int(half[1]) % 12 + 12 * (half[4] == "p")) + int(half[2] or 0) + int(half[3] or 0) / 60
    if clock := _ON_THE_CLOCK.fullmatch(text):
        return 60 * int(clock[1]) + int(clock[2]) + float(clock[3] or 0) / 60
    if clock := _HOURS_AND_MINUTES.fullmatch(text):
        return 60 * int(clock[1]) + int(clock[2] or clock[3] or 0)
    if (amount := _PIECE.fullmatch(text)) and amount[2] in ("min", "mins", "minutes") and amount[1].isdigit():
        return int(amount[1])
    return _WORDS.get(text)


def _zone(text: str | None) -> float | None:
    if text is None or text.isalpha():
        return None if text is None else 0
    return (60 * int(text[1:3]) + int(text[-2:])) * (-1 if text[0] == "-" else 1)


def span(cell: str, number: Number) -> Span:
    text = re.sub("^(?:between|von|zwischen|de|das|entre) ", "", _plain(cell))
    if text[:1] in "[(" and text[-1:] in "])":
        text = text[1:-1].replace(",", " -", 1)
    if text in _HALVES:
        return _HALVES[text]
    if before := _BEFORE.fullmatch(text):
        return None, moment(before[1], number, closing=True)
    if (after := _AFTER.fullmatch(text)) and not _BETWEEN.search(text := after[1]):
        return moment(text, number), None
    if (dated := _DATED.fullmatch(text)) and dated["time"] is None:
        return moment(text, number), moment(text, number, closing=True)
    for between in _BETWEEN.finditer(text):
        try:
            return _ends(text[: between.start()].strip(), text[between.end() :].strip(), number)
        except ValueError:
            continue
    raise ValueError(f"needs a window such as 8:30-10:00, not {show(cell)}")


def spans(cell: str, number: Number) -> list[Span]:
    """One window, or several, as in `9:00-12:00, 13:00-14:30`."""
    try:
        return [span(cell, number)]
    except ValueError:
        for separator in ("[;&+|\n]| and ", ", ", "[,/]"):
            with suppress(ValueError):
                if len(parts := re.split(separator, cell)) > 1:
                    return [span(part.strip(), number) for part in parts]
        raise


def _ends(first: str, last: str, number: Number) -> Span:
    opens = moment(first, number) if first else None
    closes = moment(last, number, closing=True) if last else None
    if first[:1] not in "0" and isinstance(closes, TimeOfDay) and _HALF_DAY.fullmatch(last):
        # In `9-5 pm` and `1-3 pm` the first is the latest such hour before the second.
        both = [minutes for ending in "ap" if (minutes := _minutes(first + ending)) is not None]
        earlier = [minutes for minutes in both if minutes <= closes.minutes]
        opens = TimeOfDay(max(earlier or both)) if both else opens
    if isinstance(opens, TimeOfDay) and isinstance(closes, TimeOfDay) and opens.date and not closes.date:
        closes = replace(opens, minutes=closes.minutes + DAY * (closes.minutes < opens.minutes))
    return opens, closes


def is_span(cell: str) -> bool:
    """Whether it holds one window, or several."""
    for text in (cell, re.split("[,;&]", cell)[0]):
        try:
            return any(span(text, _any_number)) and not _DATED.fullmatch(cell)
        except ValueError:
            continue
    return bool(re.search(r"[0-9]:[0-9]{2} ?[-\u2013] ?[0-9]", cell))


def length(cell: str, number: Number, first_part: float = 60) -> Bare | float:
    """In minutes, if the cell says its unit. `first_part` is the minutes in 1:00."""
    text = _FRACTION.sub(_as_minutes, re.sub("^pt(?=[0-9])", "", _IN_WORDS.get(text := _plain(cell), text)))
    minutes, position = 0.0, 0
    while (piece := _PIECE.match(text, position)) and piece[2] in _MINUTES_IN:
        minutes += number(piece[1]) * _MINUTES_IN[piece[2]]
        position = piece.end()
    rest = text[position:]
    if ":" in rest and (on_the_clock := _minutes(rest)) is not None:
        return minutes + on_the_clock * first_part / 60
    if position and (not rest or (rest.isdigit() and minutes % 60 == 0)):
        return minutes + int(rest or 0)  # as in 1h30
    return _bare(cell, number, "a length of time such as 10, 10 min or 0:10")


def gap(cell: str, number: Number) -> tuple[Bare | float, Bare | float | None]:
    """As in `60-120`, `1-2 h` or `60-`. One length of time alone could be the least or the only one."""
    text = re.sub(r"^(?:at least|min\.?|>=?|≥) ?(.+)|(.+?) ?(?:\+|or more)$", r"\1\2-", _plain(cell))
    text = re.sub(r"^(?:at most|max\.?|up to|<=?|≤) ?", "-", text)
    ends = [end.strip() for end in _BETWEEN.split(text)] if text != "0" else ["0", "0"]
    if len(ends) != 2 or not any(ends):
        raise ValueError(f"needs the least and the most time, such as 60-120, or 60- for no most, not {show(cell)}")
    least, most = ends
    if (unit := _PIECE.fullmatch(most)) and re.fullmatch("[0-9.,]+", least):
        least += unit[2]
    return length(least, number) if least else 0.0, length(most, number) if most else None


def _as_minutes(found: re.Match[str]) -> str:
    part = found[2]
    hours = int(found[1] or 0) + (unicodedata.numeric(part) if len(part) == 1 else int(part[0]) / int(part[2]))
    return f"{round(60 * hours)} min"


def minutes(cell: str, number: Number, size: float = 1.0) -> float:
    """A length of time, of which a bare number counts `size` minutes."""
    found = length(cell, number)
    return found.number * size if isinstance(found, Bare) else found


def breaks(cell: str, number: Number) -> list[tuple[float | None, Span]]:
    """Each with its minutes and its window. Without minutes, as in `12:00-12:30`, it takes the whole window."""
    parts = re.split(r"[;|\n]|(?:,| \+| and| &) (?=[0-9.]+ ?(?:min|h)[a-z]* )", cell)
    return [_break(part.strip(), number) for part in parts if part.strip()]


def _break(text: str, number: Number) -> tuple[float | None, Span]:
    whole = None
    with suppress(ValueError):
        whole = found if all(found := span(text, number)) else None
    words = _ABOUT_A_BREAK.sub(" ", _plain(text)).split()
    cuts = [(" ".join(words[:cut]), " ".join(words[cut:])) for cut in range(len(words) - 1, 0, -1)]
    # The length comes first or last, and of `0:30` and `30 min` the second is the likelier one.
    for lasts, when in sorted([*cuts, *(cut[::-1] for cut in cuts)], key=lambda cut: ":" in cut[0]):
        with suppress(ValueError):
            when, duration = re.sub("^as? ", "", when), minutes(lasts, number)
            window = span(when, number) if is_span(when) else (moment(when, number),) * 2
            if not whole or (is_span(when) and all(window) and duration <= _LONGEST_BREAK and not lasts.isdigit()):
                return duration, window
    if whole:
        return None, whole
    raise ValueError(f"needs how long a break is and when it may begin, such as '30 min 11:30-13:30', not {show(text)}")


def kind_of(cell: str) -> str | None:
    """`window`, `clock`, `date` or `length`, if the cell says so by itself."""
    with suppress(ValueError):
        if is_span(cell) and any(isinstance(end, TimeOfDay) for end in span(cell, _any_number)):
            return "window"
    with suppress(ValueError):
        if dated := _DATED.fullmatch(_plain(cell)):
            return "clock" if dated["time"] else "date"
        if re.search(r"[0-9] ?(?:min|hour|hr|sec)", cell, re.I) and not isinstance(length(cell, _any_number), Bare):
            return "length"
        if isinstance(moment(cell, _any_number), TimeOfDay):
            return "clock"
    return "clock" if len(cell) < 30 and re.search(r"[0-9]:[0-5][0-9]", cell) else None


def _any_number(digits: str) -> float:
    return float(digits.replace(",", "."))
