"""The timeline of the drivers' page: what each vehicle does when, in shares of the page's width."""

from collections.abc import Iterator
from math import ceil, floor, isfinite, log10
from typing import NamedTuple

from twovrp_cli.formats.plans.itinerary import Itinerary, Line, Sheet
from twovrp_cli.model.wording import time_of_day

_MOST_TICKS = 8
_CLOCK_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 180, 240, 360, 720, 1440)  # minutes


def tick_step(least: float, on_clock: bool) -> float:
    """The smallest round step along an axis of time that is at least so long."""
    decimal = (size * 10.0 ** floor(log10(least or 1)) for size in (1, 2, 5, 10))
    return next(size for size in (*(_CLOCK_STEPS if on_clock else ()), *decimal) if size >= least)


class Block(NamedTuple):
    kind: str  # drive, wait, stop, reload or break
    left: str  # in per cent
    width: str
    title: str
    line: Line | None


class Timeline:
    def __init__(self, itinerary: Itinerary) -> None:
        self._on_clock, self._now = itinerary.instance.in_minutes, itinerary.revision.now
        given = [self._now, *(time for sheet in itinerary.sheets for time in _hours(sheet))]
        times = [time for time in given if time is not None and isfinite(time)]
        self._first, self._last = min(times, default=0.0), max(times, default=0.0)
        self.is_empty = self._last <= self._first

    @property
    def ticks(self) -> list[tuple[str, str, str]]:
        """Where each stands, its time, and its day if that has changed."""
        step, ticks, today = tick_step((self._last - self._first) / _MOST_TICKS, self._on_clock), [], ""
        for count in range(ceil(self._first / step), floor(self._last / step) + 1):
            time, _, day = time_of_day(step * count, self._on_clock).partition(" ")
            ticks.append((self._share(step * count - self._first), time, day * (day != today)))
            today = day
        return ticks

    @property
    def now(self) -> tuple[str, str] | None:
        """Where the time of planning again stands, and that time."""
        if self._now is None:
            return None
        return self._share(self._now - self._first), time_of_day(self._now, self._on_clock)

    def blocks(self, sheet: Sheet) -> Iterator[Block]:
        """Later ones lie on top, so that all the rest of the day is driving."""
        spans: list[tuple[str, float | None, float | None, Line | None]] = [("drive", *_hours(sheet), None)]
        spans += [("wait", line.arrival, line.start, None) for line in sheet.lines if line.wait]
        spans += [(line.kind, line.start, line.departure, line) for line in sheet.lines if line.kind != "start"]
        for kind, begins, ends, line in spans:
            if begins is not None and ends is not None and isfinite(ends):
                when = "-".join(dict.fromkeys(time_of_day(time, self._on_clock) for time in (begins, ends)))
                what = f"{line.number}. {line.name}" if line and kind == "stop" else kind
                title = ", ".join(filter(None, (what, when, line.status if line else "")))
                yield Block(kind, self._share(begins - self._first), self._share(ends - begins), title, line)

    def _share(self, length: float) -> str:
        return f"{100 * length / (self._last - self._first):.2f}%"


def _hours(sheet: Sheet) -> tuple[float | None, float | None]:
    """From the time to leave that its list shows."""
    return sheet.route.start if sheet.leave_by is None else sheet.leave_by, sheet.route.end
