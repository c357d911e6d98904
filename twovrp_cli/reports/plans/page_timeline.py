"""The timeline of the drivers' page: what each vehicle does when, in shares of the page's width."""

from collections.abc import Iterator
from math import ceil, floor, isfinite, log10
from typing import NamedTuple

from twovrp_cli.formats.plans.itinerary import Itinerary, Line, Sheet
from twovrp_cli.model.wording import moment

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
    text: str
    title: str


class Timeline:
    def __init__(self, itinerary: Itinerary) -> None:
        self._on_clock = itinerary.instance.in_minutes
        routes = itinerary.plan.routes
        times = [time for route in routes for time in (route.start, route.end) if time is not None and isfinite(time)]
        self._first, self._last = min(times, default=0.0), max(times, default=0.0)
        self.is_empty = self._last <= self._first

    @property
    def ticks(self) -> list[tuple[str, str]]:
        """Where each stands, and its time."""
        step = tick_step((self._last - self._first) / _MOST_TICKS, self._on_clock)
        times = (step * count for count in range(ceil(self._first / step), floor(self._last / step) + 1))
        return [(self._share(time - self._first), moment(time, self._on_clock)) for time in times]

    def blocks(self, sheet: Sheet) -> Iterator[Block]:
        """Later ones lie on top, so that all the rest of the day is driving."""
        spans: list[tuple[str, float | None, float | None, Line | None]] = [
            ("drive", sheet.route.start, sheet.route.end, None)
        ]
        spans += [("wait", line.arrival, line.start, line) for line in sheet.lines if line.wait]
        spans += [("wait", line.start, line.departure, line) for line in sheet.lines if line.kind == "start"]
        spans += [(line.kind, line.start, line.departure, line) for line in sheet.lines if line.kind != "start"]
        for kind, begins, ends, line in spans:
            if begins is not None and ends is not None and isfinite(ends) and (ends > begins or kind != "wait"):
                when = "-".join(dict.fromkeys(moment(time, self._on_clock) for time in (begins, ends)))
                what = f"{line.number}. {line.name}" if line and kind == "stop" else kind
                text = str(line.number) if line and kind == "stop" else ""
                yield Block(
                    kind, self._share(begins - self._first), self._share(ends - begins), text, f"{what}, {when}"
                )

    def _share(self, length: float) -> str:
        return f"{100 * length / (self._last - self._first):.2f}%"
