"""Reads the rows of a table of vehicles."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from twovrp_cli.formats.document import values
from twovrp_cli.formats.draft import RawEntry
from twovrp_cli.formats.tables import cells, moments
from twovrp_cli.formats.tables.extras import carried_columns, note_unused_rules
from twovrp_cli.formats.tables.fleet.depots import Depots
from twovrp_cli.formats.tables.fleet.headings import KEYS
from twovrp_cli.formats.tables.fleet.table import FleetTable
from twovrp_cli.formats.tables.headings import words
from twovrp_cli.formats.tables.numerals import Numerals
from twovrp_cli.formats.tables.other_times import OtherTimes
from twovrp_cli.formats.tables.table import Row
from twovrp_cli.formats.tables.units import HOUR, KILOMETRES_IN, MINUTES_IN, Amounts, converted
from twovrp_cli.formats.validation import show
from twovrp_cli.model.wording import counted

_IN_SEVERAL_COLUMNS = ("capacity", "breaks", "shift")
_SPEED = re.compile(r"(.*[0-9])\s*(km ?/? ?hr?|kph|mph)", re.I)


class Fleet:
    """A row gives one entry of the document's `vehicles`, or one for each of its days."""

    def __init__(self, fleet: FleetTable, depots: Depots, times: OtherTimes, loads: list[Amounts], real: bool) -> None:
        """`loads` has a reader for each kind of load. With `real`, distances are in kilometres."""
        self.table, self.at, self.depots, self.times, self.real = fleet.table, fleet.at, depots, times, real
        self.spelt_day = cells.speller(fleet.days)
        columns = {role: self._column(role) for role in self.at if role in KEYS and role not in _IN_SEVERAL_COLUMNS}
        columns |= {"capacity": self._capacities(loads), "breaks": self._breaks(), "shift": self._shifts()}
        columns |= {"count": self._column("count"), "extras": self._extras()}
        self.entries: list[RawEntry] = []
        self.rows: list[Row] = []  # of each entry
        self.aliases: dict[str, list[str]] = {}  # the ids that a name stands for, if it has several days
        for position, row in enumerate(self.table.rows):
            entry: RawEntry = {"flexible_start": True, **depots.ends[position]}
            entry |= {key: column[position] for key, column in columns.items() if column[position] is not None}
            self._add(row, self._value(row, "id", str) or position + 1, entry)
        self._name_by_day()
        self._spell_skills_alike()
        if "capacity" in self.at and (free := [e["id"] for e in self.entries if None in e.get("capacity", [None])]):
            self.table.notes.append(f"these vehicles have an empty capacity, which is no limit: {show(free)}")

    def _spell_skills_alike(self) -> None:
        spelt = cells.speller(skill for entry in self.entries for skill in entry.get("skills", ()))
        for entry in self.entries:
            entry |= {"skills": list(map(spelt, entry["skills"]))} if "skills" in entry else {}

    def _add(self, row: Row, name: str | int, entry: RawEntry) -> None:
        if entry.get("count") == 0:
            self.table.notes.append(f"row {row.number} has a count of 0, so {show(name)} is not used")
            return
        for day in entry.get("day") or [None]:
            self.entries.append({"id": name, **entry, "day": day and self.spelt_day(day)})
            self.rows.append(row)

    def _name_by_day(self) -> None:
        counts = Counter(entry["id"] for entry in self.entries)
        for entry in self.entries:
            if counts[name := entry["id"]] > 1 and entry["day"]:
                entry["id"] = f"{name} {entry['day']}"
                self.aliases.setdefault(str(name), []).append(entry["id"])

    def _value(self, row: Row, role: str, convert: Callable[[str], Any]) -> Any:
        return self.table.value(row, self.at[role][0], convert) if role in self.at else None

    def _column(self, role: str) -> list[Any]:
        if role not in self.at:
            return [None] * len(self.table.rows)
        index = self.at[role][0]
        if role == "max_duration":
            return self.times.lengths(self.table, index, hours_are_likely=True)
        convert = self._reader(role, self.table.numerals([index]), words(self.table.title(index)))
        return [self.table.value(row, index, convert) for row in self.table.rows]

    def _reader(self, role: str, number: Numerals, heading: list[str]) -> Callable[[str], Any]:
        per = {"cost_per_distance": KILOMETRES_IN, "cost_per_time": MINUTES_IN}.get(role, {})
        size = next((per[word] for word in heading if word in per), HOUR if "hourly" in heading else 1.0)
        readers: dict[str, Callable[[str], Any]] = {
            "amount": lambda cell: cells.money(cell, number) / size,
            "limit": partial(converted, heading=heading, target=Amounts((), (), number, unit="km")),
            "flag": cells.flag,
            "day": cells.days,
            "skills": cells.skills,
            "rectangle": partial(cells.rectangle, number=number),
            "speed": partial(self._speed, number, heading),
            "reload": partial(self._reload, number),
        }
        return readers.get(KEYS[role].kind if role in KEYS else "", number)

    def _speed(self, number: Numerals, heading: list[str], cell: str) -> str | float:
        written = _SPEED.fullmatch(cell)
        units = words(written[2]) if written else heading
        amount = values.positive(number(written[1] if written else cell))
        ratio = next(((a, b) for a in units if a in KILOMETRES_IN for b in units if b != a and b in MINUTES_IN), None)
        if ratio and (self.real or "km" in units):
            return f"{amount * KILOMETRES_IN[ratio[0]] * HOUR / MINUTES_IN[ratio[1]]:f} km/h"
        if {"mph", "miles"} & set(units):
            return f"{amount:f} mph"
        return f"{amount:f} km/h" if self.real or written or {"km", "kmh", "kph"} & set(units) else amount

    def _reload(self, number: Numerals, cell: str) -> RawEntry | bool:
        """As in `yes`, `15` or `15 min at Mill`."""
        length, _, place = f" {cell}".partition(" at ")
        said = cells.answer(length.strip() or "yes")
        if said is False:
            return False
        try:
            service = 0.0 if said else cells.minutes(length.strip(), number)
        except ValueError:
            raise ValueError(f"needs yes, no, or the minutes that a reload takes, not {show(cell)}") from None
        return {"service": service, "at": [self.depots.place(place)] if place else None}

    def _capacities(self, loads: list[Amounts]) -> list[list[float | None] | None]:
        columns = self.at.get("capacity", [])
        by_column = [
            self._capacity(index, load) for index, load in zip(self._like(columns, loads), loads, strict=False)
        ]
        return [list(amounts) for amounts in zip(*by_column, strict=True)] or [None] * len(self.table.rows)

    def _like(self, columns: list[int], loads: list[Amounts]) -> list[int]:
        """The columns in the order of the kinds of load. Where no heading tells, they are in that order already."""
        if len(columns) > len(loads):
            raise self.table.error(
                self.table.rows[0], columns[-1], f"the stops have only {counted(len(loads), 'kind')} of load"
            )
        free = list(columns)

        def claimed(load: Amounts) -> int | None:
            alike = [index for index in free if load.is_like(words(self.table.title(index)))]
            return free.pop(free.index(alike[0])) if len(alike) == 1 else None

        claims = [claimed(load) for load in loads]
        return [free.pop(0) if claim is None else claim for claim in claims if claim is not None or free]

    def _capacity(self, index: int, load: Amounts) -> list[float | None]:
        own = Amounts(self.table.column(index), words(self.table.title(index)), self.table.numerals([index]), load.unit)
        if load.unit and not load.is_like([own.unit]):
            self.table.notes.append(
                f"the column {show(self.table.header[index])} limits demands that are in {show(load.unit)}; "
                "if it is meant for others, name those with --column demand=HEADING"
            )
        read = partial(converted, heading=words(self.table.title(index)), target=own)
        return [self.table.value(row, index, read) for row in self.table.rows]

    def _breaks(self) -> list[list[RawEntry] | None]:
        found: list[list[RawEntry]] = [[] for _ in self.table.rows]
        for index in self.at.get("breaks", ()):
            read = partial(self._breaks_in, self.table.numerals([index]))
            parsed = [self.table.value(row, index, read) or [] for row in self.table.rows]
            time = self.times.reader(self.table, index, [end for own in parsed for _, span in own for end in span])
            for row, entries, own in zip(self.table.rows, found, parsed, strict=True):
                entries += [_break(length, [time(row, end) for end in span]) for length, span in own]
        return [entries or None for entries in found]

    @staticmethod
    def _breaks_in(number: Numerals, cell: str) -> list[tuple[float | None, moments.Span]]:
        return [] if cells.answer(cell) is False else cells.breaks(cell, number)

    def _shifts(self) -> list[list[Any] | None]:
        shifts: list[list[Any]] = [[None, None] for _ in self.table.rows]
        for index, position, side, time in self._times_of_shifts():
            if shifts[position][side] is not None:
                what = ("start", "end")[side]
                raise self.table.error(self.table.rows[position], index, f"gives the shift a second {what}; keep one")
            shifts[position][side] = time
        return [self.depots.within_hours(position, shift) for position, shift in enumerate(shifts)]

    def _times_of_shifts(self) -> Iterator[tuple[int, int, int, Any]]:
        for role, sides in {"shift": (0, 1), "start": (0,), "earliest": (0,), "end": (1,), "latest": (1,)}.items():
            for index in self.at.get(role, ()):
                parse = partial(moments.span if role == "shift" else _one_end, number=self.table.numerals([index]))
                rows = {k: row for k, row in enumerate(self.table.rows) if (k, index) not in self.depots.named_in}
                spans = {k: self.table.value(row, index, parse) or (None, None) for k, row in rows.items()}
                time = self.times.reader(self.table, index, [end for span in spans.values() for end in span])
                for position, span in spans.items():
                    yield from ((index, position, s, time(rows[position], span[s])) for s in sides if span[s])

    def _extras(self) -> list[dict[str, str]]:
        used = {index for columns in self.at.values() for index in columns}
        unused = [k for k, heading in enumerate(self.table.header) if k not in used and any(self.table.column(k))]
        extras = carried_columns(self.table, unused)
        note_unused_rules(self.table, unused, KEYS)
        return extras


def _one_end(cell: str, number: Numerals) -> moments.Span:
    return moments.moment(cell, number), moments.moment(cell, number, closing=True)


def _break(length: float | None, window: list[Any]) -> RawEntry:
    if length is None:
        opens, closes = map(values.time, window)
        return {"window": [window[0], window[0]], "duration": (closes - opens) % values.DAY}
    return {"window": window, "duration": length}
