"""The syntax of TSPLIB, VRPLIB and CARP files: `KEY : value` lines, and sections of numbers."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from twovrp_cli.formats.benchmarks.lines import Line, Value, node_number, split_lines
from twovrp_cli.formats.document import values
from twovrp_cli.formats.validation import show, suggestion
from twovrp_cli.model.metrics import Floats

_KEYWORD = re.compile(r"([A-Za-z][A-Za-z0-9_]*)\s*:?\s*(.*)")

# Which columns of a row each layout lists. A triangle read by columns is the other triangle read by rows.
_LAYOUTS: dict[str, Callable[[int, int], tuple[int, int]]] = {
    "FULL_MATRIX": lambda row, size: (0, size),
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), lambda row, size: (row + 1, size)),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), lambda row, size: (0, row)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), lambda row, size: (row, size)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), lambda row, size: (0, row + 1)),
}


@dataclass
class Part:
    """A keyword with its value, or a section with its rows."""

    name: str
    line: Line
    text: str
    rows: list[Line] = field(default_factory=list)

    @property
    def word(self) -> str:
        return "".join(self.text.upper().split()[:1])

    def value(self, convert: Callable[[str], Value]) -> Value:
        return self.line.value(self.text, convert, self.name)

    def numbered(self, numbers: range, what: str) -> list[Line]:
        """The rows in the order of the number that starts each, which is taken off."""
        rows: dict[int, Line] = {}
        for row in self.rows:
            first, *rest = row.text.split(None, 1)
            number = row.value(first, node_number, what)
            if number not in numbers:
                raise row.error(f"{self.name} has {what} {number}, but they run from {numbers[0]} to {numbers[-1]}")
            if number in rows:
                raise row.error(f"{what} {number} is repeated in {self.name}")
            rows[number] = Line(row.source, row.number, "".join(rest))
        if missing := [number for number in numbers if number not in rows]:
            raise self.line.error(
                f"{self.name} has {len(rows)} of {len(numbers)} rows, and none for {what} {missing[0]}; "
                "is the file cut short?"
            )
        return [rows[number] for number in numbers]

    def table(self, numbers: range, what: str, columns: Mapping[str, Callable[[str], Any]]) -> list[list[Any]]:
        return [row.fields(columns) for row in self.numbered(numbers, what)]

    def matrix(self, size: int, layout: "Part") -> Floats:
        if layout.word not in _LAYOUTS:
            raise layout.line.error(f"{layout.name} {show(layout.word)} is unknown{suggestion(layout.word, _LAYOUTS)}")
        spans = [_LAYOUTS[layout.word](row, size) for row in range(size)]
        numbers = np.concatenate([np.empty(0), *map(_weights, self.rows)])
        if len(numbers) != (needed := sum(last - first for first, last in spans)):
            raise self.line.error(
                f"{self.name} has {len(numbers)} numbers, but {layout.word} for {size} nodes needs {needed}"
            )
        if layout.word == "FULL_MATRIX":
            return numbers.reshape(size, size)
        matrix, taken = np.zeros((size, size)), 0
        for row, (first, last) in enumerate(spans):
            matrix[row, first:last] = matrix[first:last, row] = numbers[taken : taken + last - first]
            taken += last - first
        return matrix


def _weights(row: Line) -> Floats:
    words = row.text.split()
    try:
        numbers = np.array(words, np.float64)
        if np.isfinite(numbers).all() and "_" not in row.text:
            return numbers
    except ValueError:
        pass
    return np.array([row.value(word, values.finite, "distance") for word in words])


def split_parts(text: str, source: str, known: frozenset[str]) -> dict[str, Part]:
    parts: dict[str, Part] = {}
    section = None
    lines = iter(split_lines(text, source))
    for line in lines:
        keyword = _KEYWORD.fullmatch(line.text)
        if not keyword:
            if section is None:
                raise line.error(f"{show(line.text)} is in no section; is a heading missing?")
            section.rows.append(line)
            continue
        part = Part(keyword[1].upper(), line, keyword[2])
        if part.name == "EOF":
            break
        if part.name not in known:
            hint = suggestion(part.name, known, cutoff=0.87)
            raise line.error(f"{part.name[:60]} is not supported, and to skip it could change the problem{hint}")
        if part.name == "COMMENT" and "COMMENT" in parts:
            parts["COMMENT"].text += "\n" + part.text
        elif parts.setdefault(part.name, part) is not part:
            raise line.error(f"{part.name} is repeated; keep one")
        section = part if part.name.endswith("_SECTION") or part.name.startswith("LISTA_") else None
        if section and part.text:
            section.rows.append(Line(source, line.number, part.text))
    if (line_after := next((line for line in lines if line.text.upper() != "EOF"), None)) is not None:
        raise line_after.error("the file goes on after EOF; remove one or the other")
    return parts
