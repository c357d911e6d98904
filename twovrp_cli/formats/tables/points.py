"""Cells that say where a stop is, and whether it is the depot."""

import re

from twovrp_cli.formats.tables.cells import answer
from twovrp_cli.formats.tables.headings import words
from twovrp_cli.formats.tables.numerals import Numerals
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
_DEPOTS = ("depot", "deposito", "depo")
_BASES = ("warehouse", "hub", "base", "yard", "dc", "distribution", "origin", "start", "garage", "hq", "lager")


def angle(cell: str, role: str, numerals: Numerals) -> float:
    """A latitude or longitude. Raises ValueError, with the cause."""
    if not _MARK.search(cell) or not (found := _ANGLE.fullmatch(cell)):
        return numerals(cell)
    side = (found[1] or found[6] or "").upper()
    if side not in ("NS" if role == "lat" else "EW"):
        raise ValueError(f"{show(cell)} is not a {'latitude' if role == 'lat' else 'longitude'}; are the two swapped?")
    degrees = sum(float(part.replace(",", ".")) / 60**k for k, part in enumerate(found.group(3, 4, 5)) if part)
    return -degrees if found[2] or side in ("S", "W") else degrees


def halves(cell: str) -> list[str]:
    """The two coordinates in one cell, as they are written. Raises ValueError."""
    text = (wkt[1] if (wkt := _WKT.fullmatch(cell)) else cell).strip("()[] ")
    for separator in (r"\s*[;|/]\s*", r"\s*,\s+", r"(?<=[NS])\s+(?=[0-9])", r"\s+", ","):
        if len(parts := re.split(separator, text)) == 2 and all(_ANGLE.fullmatch(p.lstrip("+")) for p in parts):
            return parts
    raise ValueError(f"needs two coordinates, such as '51.45, -2.57', not {show(cell)}")


def is_point(cell: str, decimals: bool = False) -> bool:
    try:
        return all("." in half or not decimals for half in halves(cell[:100]))
    except ValueError:
        return False


def axes(heading: str, cells: list[str]) -> tuple[str, str]:
    """What the halves of a column of coordinates are. Maps put the latitude first, and WKT the longitude."""
    named = [word[:2] for word in words(heading) if word[:2] in ("x", "xy", "la") or word.startswith(("lon", "lng"))]
    if named[:1] in (["x"], ["xy"]):
        return "x", "y"
    if not named and any(re.search("(?<![0-9.,'°])(?:[2-9][0-9]{2}|[0-9]{4})", cell) for cell in cells):
        return "x", "y"
    return ("lon", "lat") if named[:1] in (["lo"], ["ln"]) or any(map(_WKT.fullmatch, cells)) else ("lat", "lon")


def depot_rank(cell: str) -> int | None:
    """0 if it calls its row the depot, 1 if it calls it something like one, and 2 for a tick."""
    found = words(cell)
    if any(word in _DEPOTS for word in found):
        return 0
    if any(word in _BASES for word in found[:1]):
        return 1
    return 2 if cell == "1" or answer(cell) else None
