"""Reads back the times of a plan's table, for planning again during the day."""

import re
from collections.abc import Mapping

from twovrp_cli.formats.plans.columns import ARRIVE, LEAVE, START
from twovrp_cli.formats.tables.cells.moments import Bare, moment
from twovrp_cli.formats.tables.cells.numbers import Numerals
from twovrp_cli.formats.tables.grid import Row, require_calculated
from twovrp_cli.formats.tables.layout import Table
from twovrp_cli.formats.tables.roles.words import heading_key
from twovrp_cli.formats.validation import show
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.wording import DAY

_LATER = re.compile(r"(.+?),? *\(?(?:(next day)|(?:on )?day ([1-9][0-9]{0,3}))\)?", re.I)


def our_column(at: Mapping[str, int], heading: str) -> int | None:
    """In the CSV, it has the ending `(plan)` if the user has one of that name."""
    return at.get(heading_key(f"{heading} (plan)"), at.get(heading_key(heading)))


def parse_time(cell: str, number: Numerals, on_clock: bool) -> float:
    """Where times are `on_clock`, a bare number could be minutes, hours or a fraction of a day."""
    later = _LATER.fullmatch(cell)
    found = moment(later[1] if later else cell, number)
    if isinstance(found, Bare) and not (on_clock or later):
        return found.number
    if isinstance(found, Bare) or found.date or (later and found.minutes >= DAY):
        raise ValueError(f"needs a time such as 8:30 or 4:14 next day, not {show(cell)}")
    return found.minutes + DAY * (0 if not later else 1 if later[2] else int(later[3]) - 1)


class TimeColumns:
    """Those of a driver's sheet, of the CSV or of a frame, under the keys of a stop."""

    def __init__(self, table: Table, at: Mapping[str, int], instance: Instance, is_sheet: bool) -> None:
        if is_sheet:
            found = {
                key: at.get(heading_key(heading))
                for key, heading in (("arrival", ARRIVE), ("start", START), ("end", LEAVE))
            }
            # One of these alone is the user's own column, on a sheet without times.
            has_times, self._on_clock = sum(index is not None for index in found.values()) > 1, instance.in_minutes
        else:
            # The CSV has `time`, and a frame `start`. The user's own columns come later.
            start = min((at[key] for key in ("time", "start") if key in at), default=None)
            found = {"arrival": our_column(at, "arrival"), "start": start, "end": our_column(at, "departure")}
            # Where clocks play no part, the CSV leaves these two empty, and its `time` only repeats the distance.
            has_times = any(index is None or any(table.cells(index)) for index in (found["arrival"], found["end"]))
            self._on_clock = instance.clock_times and start == at.get("time")
        self._table = table
        self._at = {key: index for key, index in found.items() if has_times and index is not None}
        cells = [cell for index in self._at.values() for cell in table.cells(index)]
        require_calculated(table.grid.file, cells)
        self._number = Numerals(cells, table.grid.separator)

    def __call__(self, row: Row) -> dict[str, float]:
        times = {key: self.in_cell(row, index) for key, index in self._at.items()}
        return {key: time for key, time in times.items() if time is not None}

    def in_cell(self, row: Row, index: int) -> float | None:
        return self._table.value(row, index, lambda cell: parse_time(cell, self._number, self._on_clock))
