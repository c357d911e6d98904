"""What the cells of a column look like, which settles a heading that is a word for several things."""

import re
from collections.abc import Callable, Iterable, Sequence

from twovrp_cli.formats.tables.cells import lists, moments, points
from twovrp_cli.formats.tables.cells.numbers import is_amount
from twovrp_cli.formats.tables.roles.table import Role
from twovrp_cli.formats.tables.roles.words import is_only

Cells = Sequence[str]  # that are filled

SAMPLE = 200  # cells, which show what kind a column is


def most(found: Iterable[object]) -> bool:
    verdicts = list(map(bool, found))
    return 2 * sum(verdicts) > len(verdicts)


def kind_of_times(cells: Cells) -> str | None:
    """What most of the cells hold, if they are written as times."""
    kinds = [moments.kind_of(cell) for cell in cells[:SAMPLE]]
    return max(filter(None, kinds), key=kinds.count) if most(kinds) else None


def marks_pickups(cells: Cells) -> bool:
    """Whether the cells tell pickups from deliveries."""
    return all(any(is_only(cell, wanted) for cell in set(cells)) for wanted in ("pickup pick", "deliver usual"))


def _mostly(test: Callable[[str], object]) -> Callable[[Cells], bool]:
    return lambda cells: most(map(test, cells[:SAMPLE]))


def _like(pattern: str) -> Callable[[Cells], bool]:
    return _mostly(re.compile(pattern, re.I).search)


_degrees, _spans = _mostly(lambda cell: points.is_point(cell, decimals=True)), _mostly(moments.is_span)
_timelike = _like(r"\b[0-9]|^pt[0-9]|^[ap]m$|^(mor|after|noon|midn|ma[nñ]|tarde)")

_LOOKS: dict[str, Callable[[Cells], bool]] = {
    **dict.fromkeys(("amount", "number", "money"), lambda cells: not cells or _mostly(is_amount)(cells)),
    **dict.fromkeys(("moment", "closing"), lambda cells: _timelike(cells) and not _spans(cells)),
    "length": lambda cells: _timelike(cells) and kind_of_times(cells) != "window",
    **dict.fromkeys(("text", "place", "place or time"), lambda cells: bool(cells) and not _degrees(cells)),
    "angle": _like("[0-9]"),
    "point": lambda cells: any(map(points.is_point, cells)) and _like("[0-9]")(cells),
    "degrees": _degrees,
    "windows": lambda cells: _timelike(cells) and any(map(moments.is_span, cells)),
    "spans": lambda cells: kind_of_times(cells) == "window",
    "clocks": lambda cells: kind_of_times(cells) == "clock",
    "times of day": _like(r"^[0-9]{1,2}[:h][0-9:]*$"),
    "figures": _like("^[0-9]|^noon|^midday"),
    "breaks": lambda cells: not _mostly(is_amount)(cells) or _spans(cells),
    "ticks": lambda cells: any(points.depot_rank(cell) is not None for cell in set(cells)),
    "marks": lambda cells: any(points.depot_rank(cell) in (0, 1) for cell in set(cells)) or marks_pickups(cells),
    "weekdays": _mostly(lambda cell: all(map(lists.is_weekday, lists.days(cell)))),
    "names": lambda cells: bool(cells) and kind_of_times(cells) is None,
    "penalties": _like(r"[:=] ?\W?[0-9]"),
    "rectangles": _like(r"^[0-9.,]+ ?[x\u00d7*] ?[0-9]"),
}


def fits(role: Role, cells: Cells) -> bool:
    return _LOOKS.get(role.looks or role.kind, bool)(cells)
