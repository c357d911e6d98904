"""A plan's times as a picture: a row for each stop, with its windows as bars and its start as a dot."""

from collections.abc import Iterator, Sequence
from math import ceil, inf
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.ticker import MultipleLocator

from twovrp_cli.model.instance import Instance, Pair
from twovrp_cli.model.wording import moment, shortened
from twovrp_cli.reports.plans.route_map import FAINT, MOST_LABELS, Tour


class _Row(NamedTuple):
    name: str
    time: float
    windows: Sequence[Pair] = ()
    lasts: float = 0.0  # for a break or a reload


def _rows(tour: Tour) -> Iterator[_Row]:
    vehicle, customers = tour.vehicle, iter(tour.customers)
    yield _Row(
        f"{tour.name} {'starts' if vehicle.start is None or vehicle.reload else 'leaves'}", tour.route.start or 0.0
    )
    for stop in tour.route.stops:
        if stop.break_number is not None:
            window, duration = vehicle.breaks[stop.break_number]
            yield _Row("break", stop.start or 0.0, [window], duration)
        elif stop.reload is not None:
            yield _Row(
                f"reload at {shortened(stop.reload)}",
                stop.start or 0.0,
                (),
                vehicle.reload.service if vehicle.reload else 0.0,
            )
        else:
            yield _Row(shortened(stop.customer), stop.start or 0.0, next(customers).periods)


def draw_timetable(axes: Axes, instance: Instance, tours: list[Tour]) -> None:
    labelled = sum(len(tour.route.stops) for tour in tours) <= MOST_LABELS / 2
    first, last = min(tour.route.start or 0.0 for tour in tours), max(tour.route.end or 0.0 for tour in tours)
    border, thick = (last - first) / 25 or 1, 6 if labelled else 1.5
    rows: list[_Row] = []
    for tour in tours:
        own = dict(enumerate(_rows(tour), len(rows)))
        rows += own.values()
        axes.plot(
            [row.time for row in own.values()],
            list(own),
            "o-",
            color=tour.colour,
            markersize=4 if labelled else 1.5,
            linewidth=1,
        )
        if pauses := [(line, row.time, row.time + row.lasts) for line, row in own.items() if row.lasts]:
            axes.hlines(*zip(*pauses, strict=True), color=tour.colour, linewidth=thick / 2)
    bars = [
        (line, opens, min(closes, last + border))
        for line, row in enumerate(rows)
        for opens, closes in row.windows
        if (opens, closes) != (0, inf)
    ]
    if bars:
        axes.hlines(*zip(*bars, strict=True), color=FAINT, linewidth=thick, alpha=0.6, zorder=1)
    axes.set_xlim(first - border, last + border)
    axes.set_yticks(range(len(rows) * labelled), [row.name for row in rows] * labelled)
    axes.tick_params(axis="y", labelsize=7.5, length=0)
    axes.invert_yaxis()
    axes.set_xlabel("start of service" + (", with windows in grey" if bars else ""))
    if instance.clock_times:
        axes.xaxis.set_major_locator(MultipleLocator(30 * max(1, ceil((last - first) / 300))))
        axes.xaxis.set_major_formatter(lambda minutes, _: moment(minutes, on_clock=True))
