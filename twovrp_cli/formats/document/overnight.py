"""Shifts and windows that pass midnight. A time such as 2:00 does not say which day it is on, and 26:00 does."""

from collections.abc import Mapping
from math import inf
from typing import Any

from twovrp_cli.formats.document import values
from twovrp_cli.formats.document.values import DAY, clock_text
from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.validation import Keys
from twovrp_cli.model.instance import Customer, Vehicle
from twovrp_cli.model.keys import declared

NOON = DAY // 2
# From these times on, a shift or a window that ends earlier in the day is overnight, however long that makes it.
_LATE_SHIFT, _LATE_WINDOW = 15 * 60, 18 * 60

Period = tuple[float, float]  # an end that is not given is infinite


def past_midnight(draft: Draft) -> Any:
    """The document, with the times of the next morning counted on from 24:00. Bad values are left for the schema."""
    document = draft.document
    if not isinstance(document, Mapping):
        return document
    fleet = _entries(document, "vehicles")
    written = _on_the_clock(fleet, "shift")
    shifts = {at: _unwrapped(draft, ("vehicles", at, "shift"), period, _LATE_SHIFT) for at, period in written.items()}
    night = _night(list(shifts.values())) if len(shifts) == len(fleet) else None
    days = _Days(draft, list(shifts.values()), night, overnight=shifts != written)
    customers = _entries(document, "customers")
    changes = {
        "vehicles": [days.vehicle(at, entry, shifts.get(at)) for at, entry in enumerate(fleet)],
        "customers": [days.customer(at, entry) for at, entry in enumerate(customers)],
    }
    if days.moved:
        draft.notes.append(f"{days.moved} of the windows reach or pass midnight; 25:00 is 1:00 the next day")
    return {**document, **{kind: entries for kind, entries in changes.items() if entries}}


def clock_times_in(document: Mapping[str, Any]) -> bool:
    """Whether any moment of the valid document is written as a clock shows it."""

    def has_one(value: Any) -> bool:
        if isinstance(value, Mapping):
            return has_one(value.get("window"))
        return any(map(has_one, value)) if values.is_list(value) else values.is_clock(value)

    return any(
        has_one(entry.get(key.name))
        for name, model in (("vehicles", Vehicle), ("customers", Customer))
        for key in declared(model)
        if key.kind in ("moment", "period", "periods", "breaks")
        for entry in _entries(document, name)
        if key.name in entry
    )


class _Days:
    """Puts each entry's times on the day on which they meet the working hours."""

    def __init__(self, draft: Draft, shifts: list[Period], night: Period | None, overnight: bool) -> None:
        self.draft, self.night, self.work, self.overnight = draft, night, night or _day(shifts), overnight
        self.moved = 0

    def vehicle(self, at: int, entry: Any, shift: Period | None) -> Any:
        if shift is None:
            return entry
        breaks, night = list(_entries(entry, "breaks")), _night([shift])
        for index, period in _on_the_clock(breaks, "window").items():
            unwrapped = _unwrapped(self.draft, ("vehicles", at, "breaks", index), period, 0 if night else _LATE_WINDOW)
            breaks[index] = {**breaks[index], "window": _pair(_within(unwrapped, night or shift, night is not None))}
        return {**entry, "shift": _pair(shift), **({"breaks": breaks} if breaks else {})}

    def customer(self, at: int, entry: Any) -> Any:
        if not isinstance(entry, Mapping):
            return entry
        changes: dict[str, Any] = {}
        if period := _clock_period(entry.get("window")):
            changes["window"] = _pair(self._window(("customers", at, "window"), period))
        periods = list(map(_clock_period, _entries(entry, "windows")))
        if periods and all(periods):
            windows = [self._window(("customers", at, "windows"), period) for period in periods if period]
            changes |= {} if windows == periods else {"windows": list(map(_pair, sorted(windows)))}
        if self.night and values.is_clock(entry.get("release")) and values.time(entry["release"]) + DAY < self.night[1]:
            changes["release"] = values.time(entry["release"]) + DAY
        return {**entry, **changes} if changes else entry

    def _window(self, keys: Keys, period: Period) -> Period:
        unwrapped = _unwrapped(self.draft, keys, period, 0 if self.night else _LATE_WINDOW)
        window = _within(unwrapped, self.work, self.night is not None)
        if self.night and self.overnight and period[0] == 0 and DAY - 1 <= unwrapped[1] <= DAY:
            window = (0, inf)  # open round the clock
        self.moved += window != period
        return window


def _entries(document: Mapping[str, Any], key: str) -> Any:
    return document[key] if values.is_list(document.get(key)) else []


def _on_the_clock(entries: Any, key: str) -> dict[int, Period]:
    pairs = (entry.get(key) if isinstance(entry, Mapping) else None for entry in entries)
    return {position: period for position, pair in enumerate(pairs) if (period := _clock_period(pair))}


def _clock_period(pair: Any) -> Period | None:
    is_pair = values.is_list(pair) and len(pair) == 2
    if is_pair and any(map(values.is_clock, pair)) and all(end is None or values.is_clock(end) for end in pair):
        opens, closes = pair
        return values.time(opens) if opens else -inf, values.time(closes) if closes else inf
    return None


def _pair(period: Period) -> list[float | None]:
    return [max(period[0], 0), None if period[1] == inf else period[1]]


def _unwrapped(draft: Draft, keys: Keys, period: Period, late: float) -> Period:
    opens, closes = period
    if (closes >= opens and closes) or opens >= DAY:
        return period
    if closes and opens < late and opens - closes < NOON:
        fixes = [f"{clock_text(closes + NOON)} for the afternoon"] * (closes < NOON)
        fixes.append(f"{clock_text(closes + DAY)} for the next day")
        cause = f"closes at '{clock_text(closes)}', before it opens at '{clock_text(opens)}'"
        raise draft.error(keys, f"{cause}; write {', or '.join(fixes)}, unless the two are swapped")
    if keys[-1] == "shift" and closes:
        draft.notes.append(f"the shift ends at {clock_text(closes)} the next day, shown as {clock_text(closes + DAY)}")
    return opens, closes + DAY


def _day(shifts: list[Period]) -> Period:
    return min((start for start, _ in shifts), default=0), max((end for _, end in shifts), default=inf)


def _night(shifts: list[Period]) -> Period | None:
    """From the first start to the last end, if all the work is in one night."""
    start, end = _day(shifts)
    if start >= _LATE_WINDOW and end == inf:
        return start, DAY + NOON
    return (start, end) if start < DAY < end <= start + DAY else None


def _within(window: Period, work: Period, at_night: bool) -> Period:
    """A shop's hours recur each day. Those are taken that meet the working hours."""
    opens, closes = window

    def overlap(period: Period) -> float:
        return min(period[1], work[1]) - max(period[0], work[0])

    if at_night and closes == inf:
        return (opens + DAY, inf) if opens >= 0 and work[0] >= NOON and opens + DAY <= work[1] else window
    if overlap(window) < 0:
        if at_night and overlap((opens + DAY, closes + DAY)) >= 0:
            return opens + DAY, closes + DAY
        if opens < DAY < closes < inf and overlap((0, closes - DAY)) >= 0:
            return 0, closes - DAY
    return window
