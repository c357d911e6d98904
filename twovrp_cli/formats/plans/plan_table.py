"""A plan as CSV: a row for each stop, between rows for the start and the end of each route, and then a row for each
customer that is left out.
"""

from collections.abc import Iterator
from math import isfinite
from typing import Any

from twovrp_cli.formats.document.values import tidy
from twovrp_cli.formats.plans.columns import (
    MADE_AGAIN,
    WholeMinutes,
    carried,
    figure_columns,
    numbered_by_load,
    time_value,
)
from twovrp_cli.formats.plans.itinerary import Itinerary, Line, Sheet
from twovrp_cli.formats.tables.roles.words import heading_key
from twovrp_cli.formats.tables.safe_cells import csv_text
from twovrp_cli.model.wording import moment, spans

Fields = dict[str, Any]

_MADE_AGAIN = MADE_AGAIN.lower()

# What the columns of a driver's sheet are called here. The others are among the first columns already.
_NAMES = {"arrival": "arrival", "wait": "wait", "departure": "departure", "windows": "window", "note": "remarks"}


class Rows:
    """The first columns are those of the first release, in their order, and the user's own keep their names."""

    def __init__(self, itinerary: Itinerary) -> None:
        self.itinerary, self.instance = itinerary, itinerary.instance
        instance = self.instance
        self.loads = numbered_by_load("load", instance)
        self.first = ["vehicle", "stop", "customer", *["reversed"] * instance.has_directions, *self.loads]
        self.first += ["distance", "time", *sorted(instance.axes)]
        extras = [*(customer.extras for customer in instance.customers), *instance.location_extras.values()]
        self.own = list(carried({name: None for columns in extras for name in columns}, self.first))
        self._own_keys = set(map(heading_key, self.own))
        loads = {key: iter(numbered_by_load(key, instance)) for key in ("drop", "collect")}
        self.figures = {
            self._free(_NAMES.get(column.key) or next(loads[column.key])): column.value
            for column in figure_columns(instance)
            if column.key in _NAMES or column.key in loads
        }
        # For programs, the hours run on past midnight.
        self.figures[self._free("window")] = lambda line: spans(line.windows, instance.in_minutes)

    @property
    def header(self) -> list[str]:
        why = ["why unserved"] * bool(self.itinerary.left_out)
        last = ["leave by", *["status"] * any(line.status for line in self.itinerary.lines)]
        last += [_MADE_AGAIN] * (self.itinerary.revision.now is not None)
        return [*self.first, *self.own, *why, *self.figures, *map(self._free, last)]

    def of_sheet(self, sheet: Sheet) -> Iterator[tuple[Fields, Line]]:
        for line in sheet.as_planned:
            fields = {
                "vehicle": sheet.vehicle.id,
                "stop": line.number or line.kind,
                "customer": line.name,
                **dict(zip(self.loads, map(_exact, line.aboard), strict=False)),
                "distance": _exact(line.distance or 0),
                "time": self._time(sheet, line),
                **({"reversed": line.reversed} if "reversed" in self.first and line.kind == "stop" else {}),
            }
            if line is sheet.as_planned[0]:
                now = self.itinerary.revision.now
                times = {
                    "leave by": time_value(self.instance, sheet.leave_by, True),
                    _MADE_AGAIN: time_value(self.instance, now),
                }
                fields |= {self._free(name): _plain(time) for name, time in times.items() if time is not None}
            yield fields | self._further(line), line

    def left_out(self) -> Iterator[tuple[Fields, Line]]:
        for line in self.itinerary.left_out:
            fields = {"stop": "unserved", "customer": line.name, "why unserved": line.note} | self._further(line)
            fields.pop(self._free("remarks"), None)
            yield fields, line

    def _further(self, line: Line) -> Fields:
        figures = {
            name: _plain(found) for name, value in self.figures.items() if (found := value(line)) not in (None, "")
        }
        return carried(line.extras, self.first) | figures | ({self._free("status"): line.status} if line.status else {})

    def _free(self, name: str) -> str:
        return f"{name} (plan)" if heading_key(name) in self._own_keys else name

    def _time(self, sheet: Sheet, line: Line) -> Any:
        if line.kind == "off road":
            return None
        time = line.arrival if line.kind == "end" else line.start
        if time is None:
            # Where clocks play no part, time passes at one unit for each unit of distance.
            time = (line.distance or 0) - (line.customer.inside(sheet.position, line.reversed) if line.customer else 0)
        return (
            _plain(time_value(self.instance, time, line.kind == "start")) if self.instance.clock_times else _exact(time)
        )


def _exact(number: float) -> float | None:
    return tidy(float(f"{number:.12g}")) if isfinite(number) else None


def _plain(value: Any) -> Any:
    return moment(value.minutes, on_clock=True) if isinstance(value, WholeMinutes) else value


def plan_csv(itinerary: Itinerary) -> bytes:
    rows, coordinates, table = Rows(itinerary), itinerary.instance.coordinates, []
    header = rows.header
    for fields, line in [*(row for sheet in itinerary.sheets for row in rows.of_sheet(sheet)), *rows.left_out()]:
        if coordinates is not None and line.places:
            fields |= zip(itinerary.instance.axes, map(tidy, coordinates[line.places[0]].tolist()), strict=True)
        table.append([str(value).lower() if isinstance(value := fields.get(name), bool) else value for name in header])
    text = csv_text([header, *table])
    # Excel takes a file without a byte-order mark to be in the local code page.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")
