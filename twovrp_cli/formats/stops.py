"""Reads a table with a row for each stop, the first being the depot."""

import re
from collections.abc import Callable
from math import isclose
from typing import Any

from twovrp_cli.formats import limits, values
from twovrp_cli.formats.columns import find_columns, misspelling, unit
from twovrp_cli.formats.distance_table import read_distances
from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.files import PathLike, source_name
from twovrp_cli.formats.table import Row, Table
from twovrp_cli.formats.validation import Keys, show
from twovrp_cli.model.errors import InputError

_HALF_DAY = re.compile(r"(1[0-2]|0?[1-9])((?::[0-5][0-9]){0,2})\s*([ap])\.?m\.?", re.I)
_MINUTES = ("", "m", "min", "mins", "minutes", "hhmm", "hmm", "hhmmss")
_TOTALS = ("total", "totals", "grand total", "sum", "summe", "gesamt")
_NOT_NUMBERS = ("id", "vehicles", "window")


def read_stops(table: Table, fleet_size: int | None, matrix: PathLike | None) -> Draft:
    limits.require_at_most(len(table.rows), limits.LOCATIONS, "locations", table.source)
    return _Stops(table, matrix).draft(fleet_size or 2)


class _Stops:
    def __init__(self, table: Table, matrix: PathLike | None) -> None:
        self.table, self.matrix = table, matrix
        self.columns = find_columns(table, matrix is not None)
        if not table.rows:
            raise InputError(f"{table.source}: has no rows below its header; it needs the depot, and then the stops")
        self.at = self.columns.at
        numeric = [index for key, index in self.at.items() if key not in _NOT_NUMBERS] + self.columns.demands
        everywhere = table.numerals(numeric)
        # A column's own numbers show its decimal mark best.
        self.numerals = {index: own if (own := table.numerals([index])).marks else everywhere for index in numeric}
        self.number = everywhere

    def draft(self, fleet_size: int) -> Draft:
        rows, notes = self.table.rows, self.table.notes
        if rows[-1].cells[self.at["id"]].casefold().rstrip(":") in _TOTALS and self._last_row_is_a_sum():
            raise self.table.error(rows[-1], self.at["id"], "is a row of totals, not a stop; remove it")
        locations = [self._location(row) for row in rows]
        depot, *customers = stops = [self._customer(row) for row in rows]
        self._check_depot(depot)
        self._check_clocks(stops)
        document = {
            "locations": locations,
            "matrix": None if self.matrix is None else read_distances(self.matrix, [s["id"] for s in stops], notes),
            "vehicles": [{"id": name, "shift": depot["window"]} for name in self._fleet(customers, fleet_size)],
            "customers": customers,
        }
        return Draft(document, self.table.source, notes, self._locate, self._extras(), is_table=True)

    def _cell(self, row: Row, index: int | None, convert: Callable[[str], Any] | None = None) -> Any:
        if index is None or not row.cells[index]:
            return None
        try:
            return (convert or self.numerals[index])(row.cells[index])
        except ValueError as error:
            raise self.table.error(row, index, str(error)) from None

    def _last_row_is_a_sum(self) -> bool:
        """Tells a row of totals from a stop at a Total filling station."""
        columns = ([self._cell(row, index) or 0 for row in self.table.rows] for index in self._amounts())
        return any(column[-1] and isclose(2 * column[-1], sum(column), rel_tol=1e-6) for column in columns)

    def _amounts(self) -> list[int]:
        return [self.at[key] for key in ("x", "y", "lat", "lon") if key in self.at] + self.columns.demands

    def _location(self, row: Row) -> dict[str, Any]:
        if not row.cells[self.at["id"]]:
            raise self.table.error(row, self.at["id"], "is empty, and each stop needs one")
        point: dict[str, Any] = {
            key: self._cell(row, self.at[key]) for key in ("x", "y", "lat", "lon") if key in self.at
        }
        for key, value in point.items():
            if value is None and self.matrix is None:
                raise self.table.error(row, self.at[key], "is empty, and each stop needs its coordinates")
        return {"id": str(row.cells[self.at["id"]]), **point}

    def _customer(self, row: Row) -> dict[str, Any]:
        return {
            "id": str(row.cells[self.at["id"]]),
            "demand": [self._cell(row, index) or 0 for index in self.columns.demands] or None,
            "visits": self._cell(row, self.at.get("visits")),
            "vehicles": self._cell(row, self.at.get("vehicles"), _names),
            "service": self._cell(row, self.at.get("service"), self._time),
            "window": self._window(row),
        }

    def _window(self, row: Row) -> list[Any] | None:
        if "window" in self.at:
            return self._cell(row, self.at["window"], self._span)
        window = [self._cell(row, self.at.get(key), self._time) for key in ("earliest", "latest")]
        return None if window == [None, None] else window

    def _span(self, cell: str) -> list[Any]:
        ends = re.split(r"[-\u2013\u2014]|\bto\b", cell)
        if len(ends) != 2:
            raise ValueError(f"needs a window such as 8:30-10:00, not {show(cell)}")
        return [self._time(end.strip()) if end.strip() else None for end in ends]

    def _time(self, cell: str) -> float | str:
        """A number, or the text of a time on the 24-hour clock."""
        if half := _HALF_DAY.fullmatch(cell):
            return f"{int(half[1]) % 12 + 12 * (half[3].lower() == 'p')}{half[2] or ':00'}"
        if ":" in cell:
            values.time(cell)
            return cell
        return self.number(cell)

    def _check_depot(self, depot: dict[str, Any]) -> None:
        if any(depot["demand"] or ()):
            cause = "the first row is the depot, which can have no demand; put the depot first"
            raise self.table.error(self.table.rows[0], self.columns.demands[0], cause)
        if depot["vehicles"] or depot["service"] not in (None, 0, "0:00"):
            self.table.notes.append("the first row is the depot, so its service time and vehicles are not used")

    def _check_clocks(self, stops: list[dict[str, Any]]) -> None:
        if not any(values.is_clock(moment) for stop in stops for moment in stop["window"] or ()):
            return
        for row, stop in zip(self.table.rows, stops, strict=True):
            for key, moment in zip(("earliest", "latest"), stop["window"] or (), strict=False):
                if moment and not values.is_clock(moment):
                    cause = f"{show(moment)} may be hours or minutes, among clock times; write it like 8:30"
                    raise self.table.error(row, self.at.get(key, self.at.get("window", 0)), cause)
        if "service" in self.at and unit(heading := self.table.header[self.at["service"]]) not in _MINUTES:
            raise InputError(f"{self.table.source}: column {show(heading)}: with clock times it needs to be in minutes")
        pace = "60 km/h" if "lat" in self.at and self.matrix is None else "one unit of distance a minute"
        self.table.notes.append(f"times are in minutes, and vehicles drive at {pace}; `convert` to JSON to set a speed")

    def _fleet(self, customers: list[dict[str, Any]], size: int) -> list[int] | list[str]:
        """The vehicles are numbered, unless the stops call them by names, such as days."""
        names = list(dict.fromkeys(name for customer in customers for name in customer["vehicles"] or ()))
        if all(name.isdigit() for name in names):
            return list(range(1, size + 1))
        if len(names) > size or len({name.casefold() for name in names}) < len(names):
            raise InputError(
                f"{self.table.source}: column {show(self.table.header[self.at['vehicles']])} names {len(names)} "
                f"vehicles, {show(names)}, for a fleet of {size}; check their spelling, or set --vehicles"
            )
        spare = (str(number) for number in range(len(names) + 1, 2 * size + 1) if str(number) not in names)
        fleet = [*names, *spare][:size]
        self.table.notes.append(f"the vehicles are named as the stops call them: {show(fleet)}")
        return fleet

    def _extras(self) -> dict[int, dict[str, str]]:
        names: dict[str, int] = {}
        for index in self.columns.unused:
            heading = self.table.header[index]
            names[heading if heading and heading not in names else f"{heading} (column {index + 1})".strip()] = index
        if names:
            self.table.notes.append(f"columns not used, and only carried to the output: {', '.join(map(show, names))}")
        for name in names:
            if hint := misspelling(name):
                self.table.notes.append(f"the column {show(name)} was not used{hint}")
        return {
            position: {name: str(row.cells[index]) for name, index in names.items()}
            for position, row in enumerate(self.table.rows[1:])
        }

    def _locate(self, keys: Keys) -> str | None:
        if self.matrix is not None and list(keys) == ["matrix"]:
            return source_name(self.matrix)
        if len(keys) < 2:
            return None
        row = self.table.rows[{"locations": int(keys[1]), "customers": int(keys[1]) + 1}.get(str(keys[0]), 0)]
        return ", ".join([f"row {row.number}", *(str(key).replace("shift", "window") for key in keys[2:3])])


def _names(cell: str) -> list[str] | None:
    if cell.casefold() in ("all", "any"):
        return None
    cell = cell.removesuffix(".0")  # a column with gaps comes out of a data frame as reals
    numbered = re.fullmatch(r"[0-9\s,;|/]+", cell)
    return [name.strip() for name in re.split(r"[\s,;|/]" if numbered else "[,;|/]", cell) if name.strip()]
