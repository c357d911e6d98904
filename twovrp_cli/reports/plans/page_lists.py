"""The lists of stops on the page. The columns that a sheet of paper has no room for go on a line below each stop."""

import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from twovrp_cli.formats.plans.columns import Column, Value, shared_decimals
from twovrp_cli.formats.plans.itinerary import Line
from twovrp_cli.formats.plans.status import DONE, NEW, UNDER_WAY
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.wording import printable
from twovrp_cli.reports.plans.phones import Piece, with_phone_links

# In letters: the width of A4 paper in 9 pt, the room between two columns, and the width at which a text wraps.
_PAPER, _BETWEEN, _WRAPPED = 98, 1.2, 20
_TIMES = ("arrival", "start", "departure", "windows")
# It opens the phone's navigation app, or else a web page.
_NAVIGATION = "https://www.google.com/maps/dir/?api=1&destination={1:.6f}%2C{0:.6f}"


class Cell(NamedTuple):
    column: Column
    pieces: list[Piece]


class Row(NamedTuple):
    line: Line
    cells: list[Cell]
    below: list[Cell]
    navigation: str


def rows(instance: Instance, columns: Iterable[Column], lines: Sequence[Line]) -> list[Row]:
    """Without the columns that none of these lines fills. The status stands beside the name."""
    beside, below, room = list[list[Cell]](), list[list[Cell]](), float(_PAPER)
    for column in columns:
        if column.key != "status" and any(own := texts([column.value(line) for line in lines])):
            own = [cell.replace(", ", ",\n") for cell in own] if column.key == "windows" else own
            pieces = (
                [[Piece(cell)] * bool(cell) for cell in own] if column.key else with_phone_links(column.heading, own)
            )
            is_prose = column.key in ("", "note") and max(map(len, own)) > 2 * _WRAPPED
            room -= _PAPER if is_prose else _width(column, own) + _BETWEEN
            (below if room < 0 else beside).append([Cell(column, cell) for cell in pieces])
    return [
        Row(line, [own[k] for own in beside], [own[k] for own in below if own[k].pieces], _navigation(instance, line))
        for k, line in enumerate(lines)
    ]


def _width(column: Column, cells: Sequence[str]) -> float:
    """A heading wraps, and so does a time before its day."""
    longest = max(len(part) for cell in cells for part in cell.split(None if column.key in _TIMES else "\n") or [""])
    return max(min(longest, _WRAPPED), max(map(len, column.heading.split()), default=0))


def _navigation(instance: Instance, line: Line) -> str:
    if instance.geographic and instance.coordinates is not None and line.places and line.kind != "off road":
        return _NAVIGATION.format(*instance.coordinates[line.places[0]])
    return ""


def state(line: Line) -> str:
    """Its status as a class of the style sheet."""
    return next((word for word in (DONE, UNDER_WAY, NEW, "moved") if line.status.startswith(word)), "").replace(
        " ", "-"
    )


def texts(values: Sequence[Value]) -> list[str]:
    """Of one column."""
    decimals = shared_decimals(values)
    return [f"{value:.{decimals}f}" if decimals and isinstance(value, int | float) else text(value) for value in values]


def text(value: object) -> str:
    """A number that was pasted from a phone brings hard spaces and marks of direction, which are not spelt out."""
    if (given := "" if value is None else str(value)).isprintable():
        return given
    plain = "".join({"Zs": " ", "Cf": ""}.get(unicodedata.category(letter), letter) for letter in given)
    return "\n".join(map(printable, plain.splitlines()))
