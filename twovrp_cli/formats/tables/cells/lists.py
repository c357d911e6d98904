"""Cells that hold words or lists: yes and no, skills, days, vehicles, penalties and rectangles."""

import re
from collections.abc import Callable, Iterable, Sequence

from twovrp_cli.formats.document.values import as_id
from twovrp_cli.formats.tables.cells.numbers import Number, money
from twovrp_cli.formats.tables.roles.words import plain
from twovrp_cli.formats.validation import show

_YES = ("yes", "y", "true", "x", "✓", "✔", "ja", "wahr", "oui", "vrai", "si", "sim", "verdadero", "verdadeiro")
_NO = ("no", "n", "false", "never", "nein", "falsch", "non", "faux", "nee", "nao", "falso")
_WEEKS = (
    "monday tuesday wednesday thursday friday saturday sunday",
    "montag dienstag mittwoch donnerstag freitag samstag sonntag",
    "lunes martes miercoles jueves viernes sabado domingo",
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "segunda-feira terca-feira quarta-feira quinta-feira sexta-feira sabado domingo",
)
_RECTANGLE = re.compile(r"(?:([0-9]+) ?[x\u00d7*] ?)?([0-9][0-9.,]*) ?[x\u00d7*] ?([0-9][0-9.,]*)", re.I)
_MOST_ALIKE = 1000  # items in one cell


def _key(word: str) -> str:
    return plain(word).casefold().rstrip(".")


def answer(cell: str) -> bool | None:
    """None if it says neither yes nor no."""
    return True if _key(cell) in _YES else False if _key(cell) in _NO else None


def flag(cell: str) -> bool:
    if (said := {"1": True, "0": False}.get(as_id(cell), answer(cell))) is None:
        raise ValueError(f"needs yes or no, not {show(cell)}")
    return said


def _parts(cell: str, separators: str) -> list[str]:
    return [part.strip() for part in re.split(separators, cell) if part.strip()]


def skills(cell: str) -> list[str]:
    return _parts(cell, r"[;,|+\n]")


def _weekday(word: str, week: str) -> int | None:
    return next((k for k, day in enumerate(week.split()) if len(word) > 1 and day.startswith(_key(word))), None)


def is_weekday(word: str) -> bool:
    return any(_weekday(word, week) is not None for week in _WEEKS)


def days(cell: str) -> list[str]:
    """As in `Mon+Wed`, `Mon, Wed` or `Mon-Fri`."""
    return [day for part in _parts(cell, r"[;,|+&/\n]| (?:and|und|et|y|e) ") for day in _day_range(part)]


def _day_range(text: str) -> list[str]:
    ends = _parts(text, "-(?!feira)|\u2013| (?:to|bis|au|a|à) ")
    if len(ends) == 2:
        for week in _WEEKS:
            first, last = (_weekday(end, week) for end in ends)
            if first is not None and last is not None:
                return [week.split()[(first + k) % 7][:3].title() for k in range((last - first) % 7 + 1)]
    return [text]


def patterns(cell: str) -> list[list[str]]:
    """Alternatives, as in `Mon+Wed; Tue+Thu`. Where a plus joins the days, a comma sets the alternatives apart."""
    return [days(part) for part in _parts(cell, r"[;|/\n]| (?:or|oder|ou|o) " + "|," * ("+" in cell))]


def speller(known: Iterable[str]) -> Callable[[str], str]:
    """Gives a day or a skill the spelling that it first had, whatever its case and accents. `Monday` is `Mon`."""

    def key(word: str) -> str | int:
        found = (_weekday(word, week) for week in _WEEKS if len(_key(word)) > 2)
        return next((day for day in found if day is not None), _key(word))

    first: dict[str | int, str] = {}
    for word in known:
        first.setdefault(key(word), word)
    return lambda word: first.get(key(word), word)


def vehicles(cell: str) -> Sequence[str] | None:
    """None for all of them."""
    if _key(cell) in ("all", "any", "alle", "tous", "todos", "cualquiera", "qualquer"):
        return None
    cell = as_id(cell)
    return _parts(cell, r"[\s,;|/]" if re.fullmatch(r"[0-9\s,;|/]+", cell) else "[,;|/]")


def penalties(cell: str, number: Number) -> dict[str, float]:
    """As in `Mon: 5; Van 2: 12`."""
    pairs = [re.fullmatch(r"(.+?)\s*[:=]\s*([^:=]+)", part) for part in _parts(cell, r"[;|\n]|, ")]
    amounts = {pair[1]: money(pair[2], number) for pair in pairs if pair}
    if len(amounts) < len(pairs):
        raise ValueError(f"needs one cost for each vehicle or day, such as 'Mon: 5; Tue: 2', not {show(cell)}")
    return amounts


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
