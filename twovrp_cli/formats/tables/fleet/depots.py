"""Where the vehicles of a table start and end, and the hours of those places."""

from collections.abc import Mapping, Sequence
from typing import Any

from twovrp_cli.formats.document import values
from twovrp_cli.formats.document.values import as_id, folding
from twovrp_cli.formats.tables import moments
from twovrp_cli.formats.tables.fleet.table import FleetTable
from twovrp_cli.formats.tables.headings import words
from twovrp_cli.formats.tables.table import is_blank
from twovrp_cli.formats.tables.units import is_amount
from twovrp_cli.formats.validation import show, suggestion
from twovrp_cli.model.errors import InputError

_NO_PLACE = ("none", "null", "any", "anywhere", "open", "free", "first stop", "last stop")
_PLACE_WORDS = {"depot", "location", "place", "point", "base", "home", "id"}


class Depots:
    def __init__(self, fleet: FleetTable, places: Mapping[str, str], home: str) -> None:
        """`places` has the location for each name of a stop, and `home` is that of a vehicle that names none."""
        self._table, self._fold = fleet.table, folding(list(places))
        self._places = {self._fold(name): place for name, place in places.items()}
        self.named_in: set[tuple[int, int]] = set()  # the row and column of each cell that holds a place
        self.ends: list[dict[str, str | None]] = [{} for _ in fleet.table.rows]
        for role in ("depot", "start", "end"):
            for index in fleet.at.get(role, ()):
                self._read(
                    index, "end" if role == "end" else "start", overrules=role == "start" and "depot" in fleet.at
                )
        self.all_have_starts = all("start" in ends for ends in self.ends)
        self.ends = [{"start": home} | ends for ends in self.ends]
        self.used = {place for ends in self.ends for place in ends.values() if place is not None}
        for index in fleet.at.get("reload", ()):
            named = (f" {cell}".partition(" at ")[2] for cell in fleet.table.column(index))
            self.used |= {self._places[key] for name in named if (key := self._fold(name)) in self._places}
        self.hours: Mapping[str, Sequence[Any]] = {}  # by location

    def place(self, name: str) -> str:
        if self._fold(name) not in self._places:
            raise ValueError(f"no stop is called {show(name)}{suggestion(name, self._places.values())}")
        return self._places[self._fold(name)]

    def _read(self, index: int, key: str, overrules: bool) -> None:
        table, cells = self._table, self._table.filled(index)
        only_places = bool(_PLACE_WORDS.intersection(words(table.header[index])))
        # `8` may be a stop or an hour. The other cells of its column tell.
        numbers_are_ids = only_places or all(self._fold(cell) in self._places for cell in cells)
        if numbers_are_ids and not only_places and cells and all(map(is_amount, cells)):
            heading = show(table.header[index])
            table.notes.append(f"the column {heading} was read as the ids of stops; if it holds times, write 8 as 8:00")
        for position, row in enumerate(table.rows):
            cell = as_id(row.cells[index], self._places) if only_places else row.cells[index]
            is_id = self._fold(cell) in self._places and (numbers_are_ids or not is_amount(cell))
            if not (is_id or cell.casefold() in _NO_PLACE):
                if not is_blank(cell) and (only_places or not (is_amount(cell) or moments.kind_of(cell))):
                    table.value(row, index, self.place)
                continue
            ends = self.ends[position]
            if key in ends and not overrules:
                raise table.error(row, index, f"gives the vehicle a second {key}; keep one")
            if key in ends:
                ends["end"] = ends[key]
            ends[key] = self.place(cell) if is_id else None
            self.named_in.add((position, index))

    def within_hours(self, position: int, shift: Sequence[Any]) -> list[Any] | None:
        """A vehicle leaves no sooner than its start opens, and is back before its end closes."""
        ends, row = self.ends[position], self._table.rows[position].number
        places = ends["start"], ends.get("end", ends["start"])
        hours = [self.hours.get(place or "", (None, None))[side] for side, place in enumerate(places)]
        kept = [limit if own is None else own for own, limit in zip(shift, hours, strict=True)]
        if _runs_backwards(shift) or _runs_backwards(hours):
            return kept  # they pass midnight, so it is not clear which day each time is on
        for side, (tighter, what) in enumerate(((max, "opens"), (min, "closes"))):
            if hours[side] is not None and tighter(kept[side], hours[side], key=values.time) != kept[side]:
                cause = f"{show(places[side])} {what} at {hours[side]}"
                self._table.notes.append(f"row {row}: the shift is cut short, since {cause}")
                kept[side] = hours[side]
        if _runs_backwards(kept):
            raise InputError(
                f"{self._table.source}: row {row}: the shift lies outside the hours of its depot; "
                "change one of them, or leave the depot's hours empty"
            )
        return None if kept == [None, None] else kept


def _runs_backwards(times: Sequence[Any]) -> bool:
    return None not in times and values.time(times[1]) < values.time(times[0])
