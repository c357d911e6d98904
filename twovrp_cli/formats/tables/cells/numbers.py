"""Numbers as spreadsheets show them: with a decimal point or comma, and perhaps with thousands set apart or a unit."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

from twovrp_cli.formats.document import values
from twovrp_cli.formats.tables.cells.units import MEASURES
from twovrp_cli.formats.tables.grid import Stored
from twovrp_cli.formats.tables.roles.words import plain
from twovrp_cli.formats.validation import show

_SPACED = re.compile(r"[-+]?[1-9][0-9]{0,2}(?:[ '\u00a0\u2009\u202f\u2019][0-9]{3})+(?:[.,][0-9]+)?")
_AMBIGUOUS = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]*)?"),
    ",": re.compile(r"[-+]?[1-9][0-9]{0,2}(?:\.[0-9]{3})+(?:,[0-9]*)?"),
}
_NUMBER = re.compile(r"[-+\u2212]?[0-9.,][0-9.,\s'eE+-]*")
_WITH_UNIT = re.compile(r"(.*[0-9])\s*([^\W\d_]{1,20}3?)\.?")
_CURRENCY = re.compile(r"(?:\bR)?\$|[£€¥₹]|\b(?:usd|gbp|eur|chf|brl|mxn)\b", re.I)

Number = Callable[[str], float]


class Numerals:
    """Reads a number such as `1,200`, which may be 1.2 or 1200, the way that its fellows are written."""

    def __init__(self, cells: Sequence[str], separator: str) -> None:
        self.separator = separator
        self.guess: str | None = None  # the first number that could have been read otherwise, in a sentence
        self.marks = {mark for mark in ".," if any(_shows(cell, mark) for cell in cells if mark in cell)}
        # Whether Python's own `float` reads a cell rightly, if it reads it at all.
        self.plain = self.marks == {"."} or not (self.marks or separator == ";")

    def __call__(self, cell: str) -> float:
        """Raises ValueError, with the cause."""
        if isinstance(cell, Stored):
            return float(cell)
        text = _unspaced(cell)
        if ambiguous := _AMBIGUOUS.fullmatch(text):
            return self._settled(text, ambiguous[1])
        for mark in ".,":
            if (number := _parsed(text, mark)) is not None:
                return values.finite(number)
        raise ValueError(f"needs a number, not {show(cell)}")

    def _settled(self, text: str, mark: str) -> float:
        if len(self.marks) == 1:
            decimal = mark in self.marks
        elif mark == "." or (self.separator == ";" and not self.marks):
            decimal = True
        else:
            raise ValueError(
                f"{show(text)} may be {text.replace(',', '.')} or {text.replace(',', '')}; write one of those"
            )
        number = float(text.replace(mark, "." if decimal else ""))
        if not self.guess and (not decimal or (not self.marks and self.separator == ";")):
            role = "is the decimal mark" if decimal else "sets thousands apart"
            self.guess = f"{show(text)} was read as {show(number)}, taking it that {show(mark)} {role}"
        return number


def _unspaced(cell: str) -> str:
    text = cell.replace("\u2212", "-")
    return re.sub(r"[^-+0-9.,]", "", text) if _SPACED.fullmatch(text) else text


def _parsed(text: str, mark: str) -> float | None:
    other = "," if mark == "." else "."
    if other in text and not _GROUPED[mark].fullmatch(text):
        return None
    digits = text.replace(other, "").replace(mark, ".")
    return float(digits) if values.DECIMAL.fullmatch(digits) else None


def _shows(cell: str, mark: str) -> bool:
    """Whether the cell can only be read with this decimal mark."""
    if isinstance(cell, Stored) or _AMBIGUOUS.fullmatch(text := _unspaced(cell)):
        return False
    return _parsed(text, mark) is not None


def split_unit(cell: str) -> tuple[str, str]:
    """The number, and the word after it if there is one."""
    if (not cell[-1:].isdigit() or cell.endswith(("m3", "m³"))) and (found := _WITH_UNIT.fullmatch(cell[:100])):
        return found[1], plain(found[2]).casefold()
    return cell, ""


def is_amount(cell: str) -> bool:
    """Whether it looks like a number, with or without a unit or a currency."""
    return _NUMBER.fullmatch(split_unit(_without_currency(cell))[0]) is not None


def _without_currency(cell: str) -> str:
    return _CURRENCY.sub("", cell).strip() if _CURRENCY.search(cell) else cell


def money(cell: str, number: Number) -> float:
    return number(_without_currency(cell))


def amount(cell: str, number: Number, own: str, wanted: str) -> float:
    """A cell such as `12 kg`, in the unit `wanted`. A bare number is in the unit `own`."""
    figure, unit = split_unit(cell)
    unit = unit or own
    if unit.rstrip("es") == wanted.rstrip("es"):
        return number(figure)
    for sizes in MEASURES.values():
        if unit in sizes and wanted in sizes:
            return float(f"{number(figure) * sizes[unit] / sizes[wanted]:.12g}")
    raise ValueError(f"{show(cell)} is not in {show(wanted)}, as the others are; use one unit")


def usual_unit(cells: Sequence[str]) -> str:
    """The one that most of the cells name, if any."""
    named = Counter(filter(None, (split_unit(cell)[1] for cell in cells)))
    return max(named, key=named.__getitem__, default="")


def numbering(labels: Sequence[str]) -> int | None:
    """0 or 1, if the labels only count from that, as pandas and R write them."""
    numbers = [values.as_id(re.sub(r"^[VX](?=[0-9])", "", label)) for label in labels]
    return next((first for first in (0, 1) if numbers == [str(first + k) for k in range(len(labels))]), None)
