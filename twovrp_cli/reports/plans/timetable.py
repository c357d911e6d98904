"""A plan's times as a picture: a row for each stop, with its windows as bars and its start as a dot.

A plan with too many stops for that has a row for each vehicle. One without times only lists its stops.
"""

from collections.abc import Iterator, Sequence
from math import ceil, isfinite
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import SubFigure
from matplotlib.ticker import MultipleLocator

from twovrp_cli.model.instance import Instance
from twovrp_cli.model.terms import Pair
from twovrp_cli.model.wording import moment, shortened
from twovrp_cli.reports.plans.page_timeline import tick_step
from twovrp_cli.reports.plans.palette import FAINT, INK
from twovrp_cli.reports.plans.tour import Tour

MOST_ROWS, ROWS_IN_A_COLUMN, MOST_COLUMNS, MOST_LANES = 260, 30, 3, 80
ROW = 0.145  # inches


class _Row(NamedTuple):
    tour: Tour
    name: str
    time: float
    windows: Sequence[Pair] = ()
    lasts: float = 0.0  # for a break or a reload
    is_first: bool = False


def _rows(tour: Tour, numbered: bool) -> Iterator[_Row]:
    vehicle, start = tour.sheet.vehicle, tour.sheet.route.start
    verb = "" if start is None else " starts" if vehicle.start is None or vehicle.reload else " leaves"
    yield _Row(tour, tour.name + verb, start or 0.0, is_first=True)
    for line in tour.sheet.lines:
        time = line.start or 0.0
        if line.kind == "stop":
            yield _Row(tour, f"{line.number}. " * numbered + shortened(line.name), time, line.windows)
        elif line.kind in ("break", "reload"):
            name = "break" if line.kind == "break" else f"reload at {shortened(line.name)}"
            yield _Row(tour, name, time, line.windows, (line.departure or time) - time)


class Timetable:
    def __init__(self, instance: Instance, tours: Sequence[Tour], numbered: bool) -> None:
        """If the map is `numbered`, this is its key."""
        self._on_clock, self._tours = instance.in_minutes, tours
        routes = [tour.sheet.route for tour in tours]
        self._timed = bool(tours) and all(route.end is not None and isfinite(route.end) for route in routes)
        self._hours = (
            min((r.start or 0.0 for r in routes), default=0.0),
            max((r.end or 0.0 for r in routes), default=0.0),
        )
        self._rows = [list(_rows(tour, numbered)) for tour in tours] if self._timed or numbered else []
        total = sum(map(len, self._rows))
        self._columns = (
            _in_columns(self._rows, min(MOST_COLUMNS, ceil(total / ROWS_IN_A_COLUMN))) if total <= MOST_ROWS else []
        )

    @property
    def height(self) -> float:
        """In inches; 0 if there is nothing to show."""
        lines = max(map(len, self._columns), default=0) or (self._timed and min(len(self._tours), MOST_LANES))
        return 0.8 + ROW * lines if lines else 0.0

    def draw(self, part: SubFigure) -> None:
        if not self._columns:
            self._draw_lanes(part.subplots())
        for position, rows in enumerate(self._columns, 1):
            axes = part.add_subplot(1, len(self._columns), position)
            axes.set_ylim(max(map(len, self._columns)), -1)
            if self._timed:
                self._draw_times(axes, rows)
            else:
                _draw_list(axes, rows)

    def _draw_times(self, axes: Axes, rows: list[_Row]) -> None:
        for tour in dict.fromkeys(row.tour.number for row in rows):
            own = {line: row for line, row in enumerate(rows) if row.tour.number == tour}
            colour = rows[min(own)].tour.colour
            axes.plot([row.time for row in own.values()], list(own), "o-", color=colour, markersize=3.5, linewidth=1)
            if pauses := [(line, row.time, row.time + row.lasts) for line, row in own.items() if row.lasts]:
                axes.hlines(*zip(*pauses, strict=True), color=colour, linewidth=3)
        right = self._time_axis(axes, len(self._columns))
        bars = [(line, opens, min(closes, right)) for line, row in enumerate(rows) for opens, closes in row.windows]
        if bars:
            axes.hlines(*zip(*bars, strict=True), color=FAINT, linewidth=5, alpha=0.6, zorder=1)
        axes.set_yticks(range(len(rows)), [row.name for row in rows])
        for label, row in zip(axes.get_yticklabels(), rows, strict=True):
            label.set(fontweight="bold" if row.is_first else "normal", color=row.tour.colour if row.is_first else INK)
        axes.set_xlabel("start of service" + (", with windows in grey" if bars else ""), fontsize=8)

    def _draw_lanes(self, axes: Axes) -> None:
        for lane, (tour, rows) in enumerate(zip(self._tours, self._rows, strict=True)):
            axes.plot(
                [row.time for row in rows], [lane] * len(rows), "|-", color=tour.colour, markersize=4, linewidth=1
            )
        named = range(0, len(self._tours), ceil(len(self._tours) / MOST_LANES))
        axes.set_yticks(named, [self._tours[lane].name for lane in named])
        axes.set(ylim=(len(self._tours), -1), xlabel="start of each service")
        self._time_axis(axes, 1)

    def _time_axis(self, axes: Axes, narrowing: int) -> float:
        """Returns its right end."""
        first, last = self._hours
        border = (last - first) / 25 or 1
        axes.set_xlim(first - border, last + border)
        axes.tick_params(axis="y", labelsize=7.5, length=0)
        axes.tick_params(axis="x", labelsize=8)
        if self._on_clock:
            axes.xaxis.set_major_locator(MultipleLocator(tick_step(narrowing * (last - first) / 15, on_clock=True)))
            axes.xaxis.set_major_formatter(lambda minutes, _: moment(minutes, on_clock=True))
        return last + border


def _in_columns(routes: list[list[_Row]], count: int) -> list[list[_Row]]:
    """Of about one length. A route stays in one column, unless that would make them very uneven."""
    rows = [row for own in routes for row in own]
    starts = [position for position, row in enumerate(rows) if row.is_first]
    cuts = [0]
    for even in (round(len(rows) * k / count) for k in range(1, count)):
        nearest = min(starts, key=lambda start: abs(start - even))
        cuts.append(nearest if abs(nearest - even) <= len(rows) / count / 4 else even)
    return [rows[first:last] for first, last in zip(cuts, [*cuts[1:], len(rows)], strict=True) if first < last]


def _draw_list(axes: Axes, rows: list[_Row]) -> None:
    axes.set_axis_off()
    for line, row in enumerate(rows):
        weight, colour = ("bold", row.tour.colour) if row.is_first else ("normal", INK)
        axes.text(0.15, line, row.name, fontsize=7.5, fontweight=weight, color=colour, va="center", in_layout=False)
