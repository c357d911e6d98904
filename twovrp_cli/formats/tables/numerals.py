"""Numbers as spreadsheets show them: with a decimal point or comma, and perhaps with thousands set apart."""

import re
from collections.abc import Sequence

from twovrp_cli.formats.document import values
from twovrp_cli.formats.validation import show

_SPACED = re.compile(r"[-+]?[1-9][0-9]{0,2}(?:[ '\u00a0\u2009\u202f\u2019][0-9]{3})+(?:[.,][0-9]+)?")
_AMBIGUOUS = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]*)?"),
    ",": re.compile(r"[-+]?[1-9][0-9]{0,2}(?:\.[0-9]{3})+(?:,[0-9]*)?"),
}


class Stored(str):
    """The text of a cell that a workbook holds as a number, so that its point is a decimal point."""


class Numerals:
    """Reads a number such as `1,200`, which may be 1.2 or 1200, the way that its fellows are written."""

    def __init__(self, cells: Sequence[str], separator: str, notes: list[str]) -> None:
        self.separator, self.notes = separator, notes
        self.marks = {mark for mark in ".," if any(_shows(cell, mark) for cell in cells if mark in cell)}
        self.noted = False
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
        guessed = not decimal or (not self.marks and self.separator == ";")
        if guessed and not self.noted:
            role = "is the decimal mark" if decimal else "sets thousands apart"
            self.notes.append(f"{show(text)} was read as {show(number)}, taking it that {show(mark)} {role}")
            self.noted = True
        return number


def _unspaced(cell: str) -> str:
    text = cell.replace("\u2212", "-")
    return re.sub(r"[^-+0-9.,]", "", text) if _SPACED.fullmatch(text) else text


def _parsed(text: str, mark: str) -> float | None:
    other = "," if mark == "." else "."
    if other in text and not _GROUPED[mark].fullmatch(text):
        return None
    plain = text.replace(other, "").replace(mark, ".")
    return float(plain) if values.DECIMAL.fullmatch(plain) else None


def _shows(cell: str, mark: str) -> bool:
    """Whether the cell can only be read with this decimal mark."""
    if isinstance(cell, Stored) or _AMBIGUOUS.fullmatch(text := _unspaced(cell)):
        return False
    return _parsed(text, mark) is not None
