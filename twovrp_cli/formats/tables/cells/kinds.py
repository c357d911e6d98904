"""A parser for each kind of cell, and the rows of a table as the values that they give."""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, partial
from typing import Any, NamedTuple

from twovrp_cli.formats.document import values
from twovrp_cli.formats.tables.cells import lists, moments, numbers, points
from twovrp_cli.formats.tables.cells.numbers import Numerals, is_amount, split_unit
from twovrp_cli.formats.tables.cells.units import HOUR, KILOMETRES_IN, MINUTES_IN, measure, named_in
from twovrp_cli.formats.tables.grid import Row, Uncalculated, require_calculated
from twovrp_cli.formats.tables.roles.columns import Column, Columns
from twovrp_cli.formats.tables.roles.unused import carried
from twovrp_cli.formats.tables.roles.words import concepts, plain
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError

ANYWHERE = ("none", "null", "any", "anywhere", "open", "free", "first stop", "last stop", "cualquiera", "qualquer")
_SHOW_THE_DECIMAL_MARK = ("angle", "number", "money", "amount", "length", "moment", "closing")
_SPEED = re.compile(r"(.*[0-9])\s*(km ?/? ?hr?|kph|mph)", re.I)
_RELOAD_AT = re.compile(r"(.*?)(?:(?:^| )(?:at|bei|à|en|em) (.+))?", re.S)


class Place(NamedTuple):
    name: str | None  # None is anywhere


class Reload(NamedTuple):
    minutes: float | None  # None is never
    at: str | None = None


@dataclass(frozen=True)
class Context:
    """What the cells of a table of vehicles need to know of the stops."""

    names: Collection[str] = ()
    units: dict[Column, str] = field(default_factory=dict)  # for each capacity, that of its load
    in_km: bool = False


@dataclass(frozen=True, eq=False)
class Record:
    """A row's values. An empty cell gives None."""

    columns: Columns
    row: Row
    values: dict[Column, Any]
    extras: dict[str, str]
    found: dict[str, dict[str, float]] = field(default_factory=dict)  # the coordinates of its addresses, by side

    def __getitem__(self, key: str) -> Any:
        return self.values[found[0]] if (found := self.columns.at.get(key)) else None

    def all(self, key: str) -> list[Any]:
        return [self.values[column] for column in self.columns.at.get(key, ())]

    def address(self, side: str, with_town: bool = True) -> str:
        return self.columns.addresses[side].text(self.row, with_town) if side in self.columns.addresses else ""

    def error(self, key: str, cause: str) -> InputError:
        return self.columns.table.error(self.row, self.columns.at[key][0].index, cause)


class _Parser:
    """Of one column. Each method is a kind of cell."""

    def __init__(self, column: Column, number: Numerals, context: Context) -> None:
        self.column, self.number, self.context = column, number, context

    def values(self) -> list[Any]:
        column, parse = self.column, lru_cache(typed=True)(self._of_kind())
        advice = "; to leave this column unread, see --column" * (column.doubt > 0)
        found = [column.table.value(row, column.index, parse, advice) for row in column.table.rows]
        # `none` and `any` are empty cells elsewhere, but here they name no place.
        is_free = (column.kind.startswith("place") and cell.casefold() in ANYWHERE for cell in column.cells)
        return [Place(None) if free and value is None else value for value, free in zip(found, is_free, strict=True)]

    def _of_kind(self) -> Callable[[str], Any]:
        number, words = self.number, self.column.words
        in_mm_ss = "mmss" in words or ({"mm", "ss"} <= set(words) and "hh" not in words)
        simple: dict[str, Callable[[str], Any]] = {
            **{"text": str, "number": number, "flag": lists.flag},
            **{"skills": lists.skills, "days": lists.days, "patterns": lists.patterns},
            "angle": partial(points.angle, role=self.column.role, number=number),
            "money": partial(numbers.money, number=number),
            "penalties": partial(lists.penalties, number=number),
            "rectangle": partial(lists.rectangle, number=number),
            "rectangles": partial(lists.rectangles, number=number),
            "moment": partial(moments.moment, number=number),
            "closing": partial(moments.moment, number=number, closing=True),
            "window": partial(moments.span, number=number),
            "windows": partial(moments.spans, number=number),
            "length": partial(moments.length, number=number, first_part=1 if in_mm_ss else HOUR),
            "gap": partial(moments.gap, number=number),
            "breaks": lambda cell: None if lists.answer(cell) is False else moments.breaks(cell, number),
        }
        return simple.get(self.column.kind) or getattr(self, self.column.kind.replace(" ", "_"))

    @cached_property
    def axes(self) -> tuple[str, str]:
        return points.axes_of(self.column.table.title(self.column.index), self.column.filled)

    def point(self, cell: str) -> dict[str, float]:
        return points.point(cell, self.axes)

    def amount(self, cell: str) -> float:
        """A capacity or a pickup is given in the unit of its load, if that measures the same."""
        own, wanted = self.column.unit, self.context.units.get(self.column, "")
        unit = wanted if wanted and (not own or measure(own) == measure(wanted)) else own
        return numbers.amount(cell, self.number, named_in(self.column.words, [own]) or unit, unit)

    def distance(self, cell: str) -> float:
        return numbers.amount(cell, self.number, named_in(self.column.words, KILOMETRES_IN) or "km", "km")

    def cost_by_distance(self, cell: str) -> float:
        return numbers.money(cell, self.number) / KILOMETRES_IN[named_in(self.column.words, KILOMETRES_IN) or "km"]

    def cost_by_time(self, cell: str) -> float:
        return numbers.money(cell, self.number) / self._minutes_in_unit("hourly" in concepts(self.column.heading))

    def _minutes_in_unit(self, is_hourly: bool = False) -> float:
        return MINUTES_IN[named_in(self.column.words, MINUTES_IN) or ("h" if is_hourly else "min")]

    def minutes(self, cell: str) -> float:
        return moments.minutes(cell, self.number, self._minutes_in_unit())

    def speed(self, cell: str) -> str | float:
        written, in_km = _SPEED.fullmatch(cell), self.context.in_km
        units = ["mph" if written[2].lower() == "mph" else "kmh"] if written else self.column.words
        amount = values.positive(self.number(written[1] if written else cell))
        ratio = next(((a, b) for a in units if a in KILOMETRES_IN for b in units if b != a and b in MINUTES_IN), None)
        if ratio and (in_km or "km" in units):
            return f"{amount * KILOMETRES_IN[ratio[0]] * HOUR / MINUTES_IN[ratio[1]]:f} km/h"
        if {"mph", "miles"} & set(units):
            return f"{amount:f} mph"
        return f"{amount:f} km/h" if in_km or {"km", "kmh", "kph"} & set(units) else amount

    def reload(self, cell: str) -> Reload:
        """As in `yes`, `15` or `15 min at Mill`. A bare 0 is no."""
        return Reload(None) if re.fullmatch("0+(?:[.,]0*)?", cell) else self.reload_time(cell)

    def reload_time(self, cell: str) -> Reload:
        length, place = _RELOAD_AT.fullmatch(cell).groups()  # type: ignore[union-attr]
        if (said := lists.answer(length.strip(" ,") or "yes")) is not None:
            return Reload(0.0 if said else None, place)
        try:
            return Reload(self.minutes(length.strip()), place)
        except ValueError:
            raise ValueError(f"needs yes, no, or the minutes that a reload takes, not {show(cell)}") from None

    def place(self, cell: str) -> Place:
        return Place(None if plain(cell).casefold() in ANYWHERE and not self._is_known(cell) else cell)

    @cached_property
    def holds_ids(self) -> bool:
        """`8` may be a stop or an hour. The other cells of its column tell."""
        return all(map(self._is_known, self.column.filled))

    @cached_property
    def _known(self) -> set[str]:
        return {name.casefold() for name in map(values.id_key, self.context.names)}

    def _is_known(self, cell: str) -> bool:
        return values.id_key(cell).casefold() in self._known

    def place_or_time(self, cell: str) -> Place | moments.Moment:
        is_time = not self.holds_ids if is_amount(cell) else moments.kind_of(cell) and not self._is_known(cell)
        return moments.moment(cell, self.number, closing=self.column.role == "end") if is_time else self.place(cell)

    def warnings(self) -> Iterator[str]:
        column, name = self.column, show(self.column.heading)
        if any(column.index + 1 in hidden for hidden in column.table.grid.hidden_columns):
            yield f"the column {name} is hidden, and was read all the same"
        if column.kind == "point":
            yield from [f"the column {name} was read as {', '.join(self.axes)}"] * (self.axes[0] != "lat")
        if column.kind == "place or time" and self.holds_ids and column.filled and all(map(is_amount, column.filled)):
            yield f"the column {name} was read as the ids of stops; if it holds times, write 8 as 8:00"
        if column.kind == "reload" and not named_in(column.words, MINUTES_IN) and {"1", "2", "3"} & {*column.filled}:
            yield f"the numbers in the column {name} were read as minutes; for a count, head it 'max reloads'"
        if column.kind == "amount":
            units = {split_unit(cell)[1].rstrip("es") for cell in column.filled} - {"", column.unit.rstrip("es")}
            yield from [f"some amounts in the column {name} were converted to {show(column.unit)}"] * bool(units)
        yield from filter(None, [self.number.guess])


def read_records(columns: Columns, of: str, context: Context) -> tuple[list[Record], list[str]]:
    """The rows, and warnings on how their cells were read."""
    table, found, warnings = columns.table, {}, list[str]()
    numeric = [cell for column in columns.used if column.kind in _SHOW_THE_DECIMAL_MARK for cell in column.cells]
    everywhere = Numerals(numeric, table.grid.separator)
    for index in columns.addressing:
        require_calculated(table.grid.file, table.cells(index))
    for column in columns.used:
        require_calculated(table.grid.file, column.cells)
        # A column's own numbers show its decimal mark best.
        own = Numerals(column.cells, table.grid.separator)
        parser = _Parser(column, own if own.marks else everywhere, context)
        found[column] = parser.values()
        warnings += parser.warnings()
    own_columns = carried(columns, of)
    records = [
        Record(
            columns,
            row,
            {column: own[position] for column, own in found.items()},
            {name: _text(row.cells[column.index]) for name, column in own_columns.items()},
        )
        for position, row in enumerate(table.rows)
    ]
    return records, warnings


def _text(cell: str) -> str:
    return "" if isinstance(cell, Uncalculated) else str(cell)
