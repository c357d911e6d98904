"""Cells that say where a stop is, and whether it is the depot."""

import re

from twovrp_cli.formats.tables.cells.lists import answer
from twovrp_cli.formats.tables.cells.numbers import Number, Numerals
from twovrp_cli.formats.tables.roles.words import concepts, concepts_of, words
from twovrp_cli.formats.validation import show

_PART = r"[0-9]+(?:[.,][0-9]+)?"
# Degrees, minutes and seconds, with the hemisphere before or after them.
_ANGLE = re.compile(
    rf"([NSEW])?\s*(-)?({_PART})\s*(?:[°º]\s*(?:({_PART})\s*['\u2032\u2019]\s*(?:({_PART})\s*(?:[\"\u2033\u201d]|''))?)?)?"
    r"\s*([NSEW])?",
    re.I,
)
_MARK = re.compile("[°ºNSEW]", re.I)
_WKT = re.compile(r"POINT\s*\((.*)\)", re.I)


def angle(cell: str, role: str, number: Number) -> float:
    """A latitude or longitude."""
    if not _MARK.search(cell) or not (found := _ANGLE.fullmatch(cell)):
        return number(cell)
    side = (found[1] or found[6] or "").upper()
    if side not in ("NS" if role == "lat" else "EW"):
        raise ValueError(f"{show(cell)} is not a {'latitude' if role == 'lat' else 'longitude'}; are the two swapped?")
    degrees = sum(float(part.replace(",", ".")) / 60**k for k, part in enumerate(found.group(3, 4, 5)) if part)
    return -degrees if found[2] or side in ("S", "W") else degrees


def halves(cell: str) -> list[str]:
    """The two coordinates in one cell, as they are written."""
    text = (wkt[1] if (wkt := _WKT.fullmatch(cell)) else cell).strip("()[] ")
    for separator in (r"\s*[;|/]\s*", r"\s*,\s+", r"(?<=[NS])\s+(?=[0-9])", r"\s+", ","):
        if len(parts := re.split(separator, text)) == 2 and all(_ANGLE.fullmatch(p.lstrip("+")) for p in parts):
            return parts
    raise ValueError(f"needs two coordinates, such as '51.45, -2.57', not {show(cell)}")


def point(cell: str, axes: tuple[str, str]) -> dict[str, float]:
    both = (half.replace(",", ".") for half in halves(cell))
    return {axis: angle(half, axis, Numerals((), "")) for axis, half in zip(axes, both, strict=True)}


def is_point(cell: str, decimals: bool = False) -> bool:
    try:
        return all("." in half or not decimals for half in halves(cell[:100]))
    except ValueError:
        return False


def axes_of(heading: str, cells: list[str]) -> tuple[str, str]:
    """What the halves of a column of coordinates are. Maps put the latitude first, and WKT the longitude."""
    named = [axis for word in words(heading) for axis in ("x", "xy", "lat", "lon") if axis in concepts_of(word)]
    if named[:1] in (["x"], ["xy"]):
        return "x", "y"
    if not named and any(re.search("(?<![0-9.,'°])(?:[2-9][0-9]{2}|[0-9]{4})", cell) for cell in cells):
        return "x", "y"
    return ("lon", "lat") if named[:1] == ["lon"] or any(map(_WKT.fullmatch, cells)) else ("lat", "lon")


def depot_rank(cell: str) -> int | None:
    """0 if it calls its row the depot, 1 if it calls it something like one, and 2 for a tick."""
    if "depot" in concepts(cell):
        return 0
    if any("base" in concepts_of(word) for word in words(cell)[:1]):
        return 1
    return 2 if cell == "1" or answer(cell) else None
