"""The units that headings and cells name, and amounts that are written with one."""

import re
from collections import Counter
from collections.abc import Sequence

from twovrp_cli.formats.document.values import KM_IN_A_MILE
from twovrp_cli.formats.tables.numerals import Numerals
from twovrp_cli.formats.validation import show


def _spelt(sizes: dict[str, float]) -> dict[str, float]:
    return {word: size for words, size in sizes.items() for word in words.split()}


HOUR, SECOND = 60.0, 1 / 60
MINUTES_IN = _spelt(
    {
        "min mins minute minutes m mn minuten minutos": 1.0,
        "h hr hrs hour hours std stunden heures horas uur": HOUR,
        "s sec secs second seconds sek sekunden": SECOND,
    }
)
CLOCK_UNITS = frozenset(["hh", "mm", "ss", "hhmm", "hmm", "hhmmss", "mmss", "clock"])
_KILOGRAMS_IN = _spelt(
    {
        "kg kgs kilo kilos kilogram kilograms": 1.0,
        "g gram grams": 0.001,
        "t ton tons tonne tonnes": 1000.0,
        "lb lbs pound pounds": 0.45359237,
    }
)
_LITRES_IN = _spelt({"l ltr litre litres liter liters": 1.0, "ml": 0.001, "hl": 100.0, "m3 cbm": 1000.0})
KILOMETRES_IN = _spelt(
    {"km kilometres kilometers": 1.0, "m metres meters": 0.001, "mi mile miles": KM_IN_A_MILE, "ft feet": 0.0003048}
)
_MEASURES = (_KILOGRAMS_IN, _LITRES_IN, KILOMETRES_IN, MINUTES_IN)
_COUNTED = (
    "unit piece pc pallet crate carton parcel package pack tray tote bag sack keg bin barrel drum bottle cylinder cage "
    "roll meal gallon"
)
LOAD_UNITS = frozenset(
    [
        *_KILOGRAMS_IN,
        *_LITRES_IN,
        *(noun + ending for noun in _COUNTED.split() for ending in ("", "s")),
        *("cases", "boxes", "passengers", "pupils", "students", "seats", "pax", "colli", "gal", "ft3", "ldm"),
    ]
)
ANGLE_UNITS = frozenset(["deg", "degree", "degrees", "decimal", "dd", "wgs", "84", "n", "e"])
UNITS = LOAD_UNITS | CLOCK_UNITS | ANGLE_UNITS | MINUTES_IN.keys() | KILOMETRES_IN.keys()

_NUMBER = re.compile(r"[-+]?[0-9.,][0-9.,\s'eE+-]*")
_WITH_UNIT = re.compile(r"(.*[0-9])\s*([^\W\d_]{1,20}3?)\.?")


class Amounts:
    """Reads cells such as `12 kg`. All are given in the heading's unit, or else in the one that most cells have."""

    def __init__(self, cells: Sequence[str], heading_words: Sequence[str], numerals: Numerals, unit: str = "") -> None:
        """They are given in `unit` instead, if they have none or one of the same measure."""
        self.numerals, self._heading_words = numerals, heading_words
        named = Counter(filter(None, (split_unit(cell)[1] for cell in cells)))
        own = next((word for word in heading_words if word in LOAD_UNITS), None) or max(
            named, key=named.__getitem__, default=""
        )
        self.unit = unit if not own or _measure(own) == _measure(unit) else own

    def is_like(self, heading_words: Sequence[str]) -> bool:
        """Whether a column with this heading is about the same kind of load."""
        return are_alike([*self._heading_words, self.unit], heading_words)

    def __call__(self, cell: str) -> float:
        """Raises ValueError, with the cause."""
        number, unit = split_unit(cell)
        if not unit or unit.rstrip("es") == self.unit.rstrip("es"):
            return self.numerals(number)
        for sizes in _MEASURES:
            if unit in sizes and self.unit in sizes:
                if sizes[unit] != sizes[self.unit]:
                    self.numerals.notes.append(f"amounts in {show(unit)} were converted to {show(self.unit)}")
                return float(f"{self.numerals(number) * sizes[unit] / sizes[self.unit]:.12g}")
        raise ValueError(f"{show(cell)} is not in {show(self.unit)}, as the others are; use one unit")


def are_alike(one: Sequence[str], other: Sequence[str]) -> bool:
    """Whether the words of two headings name one kind of load."""
    return not set(map(_measure, set(one) - {"", "demand", "pickup"})).isdisjoint(map(_measure, other))


def converted(cell: str, heading: Sequence[str], target: Amounts) -> float:
    """In the target's unit. A bare number has that of its heading."""
    unit = next((word for word in heading if word in UNITS and _measure(word) == _measure(target.unit)), "")
    return target(f"{cell} {unit}" if unit and unit != target.unit and not split_unit(cell)[1] else cell)


def _measure(word: str) -> str:
    """The same for all units of weight, and for `tray` and `trays`."""
    names = ("weight", "volume", "distance", "time")
    return next((name for name, sizes in zip(names, _MEASURES, strict=True) if word in sizes), word.rstrip("es"))


def split_unit(cell: str) -> tuple[str, str]:
    """The number, and the word after it if there is one."""
    if (not cell[-1:].isdigit() or cell.endswith(("m3", "m³"))) and (found := _WITH_UNIT.fullmatch(cell[:100])):
        return found[1], found[2].casefold().replace("³", "3")
    return cell, ""


def is_amount(cell: str) -> bool:
    """Whether it looks like a number, with or without a unit."""
    return _NUMBER.fullmatch(split_unit(cell)[0]) is not None
