"""Shifts and windows that pass midnight. A time such as 2:00 does not say which day it is on, and 26:00 does."""

from collections.abc import Mapping
from math import inf
from typing import Any

from twovrp_cli.formats.document import values
from twovrp_cli.formats.document.values import DAY, clock_text
from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.validation import Keys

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
    windows, moved = {}, 0
    for position, period in _on_the_clock(_entries(document, "customers"), "window").items():
        unwrapped = _unwrapped(draft, ("customers", position, "window"), period, 0 if night else _LATE_WINDOW)
        windows[position] = _within(unwrapped, night or _day(list(shifts.values())), night is not None)
        if night and shifts != written and period[0] == 0 and DAY - 1 <= unwrapped[1] <= DAY:
            windows[position] = (0, inf)  # open round the clock
        moved += windows[position] != period
    if moved:
        draft.notes.append(f"{moved} of the windows reach or pass midnight; 25:00 is 1:00 the next day")
    return {
        **document,
        **_with(document, "vehicles", "shift", shifts),
        **_with(document, "customers", "window", windows),
    }


def _entries(document: Mapping[str, Any], key: str) -> Any:
    return document[key] if values.is_list(document.get(key)) else []


def _on_the_clock(entries: Any, key: str) -> dict[int, Period]:
    periods = {}
    for position, entry in enumerate(entries):
        pair: Any = entry.get(key) if isinstance(entry, Mapping) else None
        is_pair = values.is_list(pair) and len(pair) == 2
        if is_pair and any(map(values.is_clock, pair)) and all(end is None or values.is_clock(end) for end in pair):
            opens, closes = pair
            periods[position] = (values.time(opens) if opens else -inf, values.time(closes) if closes else inf)
    return periods


def _unwrapped(draft: Draft, keys: Keys, period: Period, late: float) -> Period:
    opens, closes = period
    if (closes >= opens and closes) or opens >= DAY:
        return period
    if closes and opens < late and opens - closes < NOON:
        fixes = [f"{clock_text(closes + NOON)} for the afternoon"] * (closes < NOON)
        fixes.append(f"{clock_text(closes + DAY)} for the next day")
        cause = f"closes at '{clock_text(closes)}', before it opens at '{clock_text(opens)}'"
        raise draft.error(keys, f"{cause}; write {', or '.join(fixes)}, unless the two are swapped")
    if keys[0] == "vehicles" and closes:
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


def _with(document: Mapping[str, Any], kind: str, key: str, periods: dict[int, Period]) -> dict[str, Any]:
    if not periods:
        return {}
    entries = list(document[kind])
    for position, (opens, closes) in periods.items():
        entries[position] = {**entries[position], key: [max(opens, 0), None if closes == inf else closes]}
    return {kind: entries}
