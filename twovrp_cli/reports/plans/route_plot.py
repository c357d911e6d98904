"""The picture of a plan: maps, then the timetable and the loaded floors where the instance has them."""

import io
import logging
import warnings
from collections.abc import Sequence
from math import ceil, fsum, isfinite
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator, MultipleLocator

from twovrp_cli.formats.files import check_writable, write_atomically
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.result import Route
from twovrp_cli.model.wording import counted, moment, number, shortened
from twovrp_cli.reports.plans.map_points import map_points
from twovrp_cli.reports.plans.route_map import FAINT, INK, MARKS, MOST_LABELS, STREET_WIDTH, Tour, draw_map

# Each format, with the metadata that would make two drawings of one plan differ.
FORMATS: dict[str, dict[str, Any]] = {".png": {}, ".svg": {"Date": None}, ".pdf": {"CreationDate": None}}
MOST_PERIODS, MOST_NAMED_ROUTES, MOST_FLOORS, PANELS_IN_A_ROW = 6, 12, 12, 3
# Okabe and Ito's colours, which colour-blind readers can tell apart; larger fleets go on with matplotlib's.
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"]
COLOURS += [f"tab:{name}" for name in ("purple", "brown", "olive", "red", "gray", "cyan")]

# Dollar signs and backslashes in ids are text, never mathematics.
_STYLE: Any = {"text.parse_math": False, "text.usetex": False, "svg.hashsalt": "twovrp", "font.size": 9}


def check_plot_path(path: str | Path) -> None:
    if Path(path).suffix.lower() not in FORMATS:
        raise InputError(f"{path}: a plot's name must end in one of {', '.join(FORMATS)}")
    check_writable(path)


def save_plan(path: str | Path, instance: Instance, routes: Sequence[Route]) -> None:
    suffix, picture = Path(path).suffix.lower(), io.BytesIO()
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        draw_plan(instance, routes).savefig(picture, format=suffix[1:], dpi=130, metadata=FORMATS[suffix])
    if any("missing from font" in str(warning.message) for warning in caught):
        logging.getLogger("twovrp").warning("%s: the font lacks some letters of the ids, which show as boxes", path)
    write_atomically(path, picture.getvalue())


def draw_plan(instance: Instance, routes: Sequence[Route]) -> Figure:
    tours = _tours(instance, routes)
    # Routes that share customers, or trade them at a price, are days, and each gets its own map.
    days = 1 < len(tours) <= MOST_PERIODS and any(c.visits > 1 or c.penalty for c in instance.customers)
    maps = [[tour] for tour in tours] if days else [tours]
    floors = [tour for tour in tours if tour.vehicle.floor and any(stop.placements for stop in tour.route.stops)]
    scheduled = bool(tours) and all(tour.route.end is not None and isfinite(tour.route.end) for tour in tours)
    heights = {
        "maps": 5.6 * _grid(len(maps))[0] if days else 7.0,
        "timetable": scheduled * min(5.0, 1.0 + 0.17 * sum(len(tour.customers) + 1 for tour in tours)),
        "floors": 2.3 * _grid(len(floors[:MOST_FLOORS]))[0],
    }
    heights = {part: height for part, height in heights.items() if height}
    with matplotlib.rc_context(_STYLE):
        width = 5.4 * _grid(len(maps))[1] if days else 9.0
        figure = Figure((width, sum(heights.values())), layout="constrained")
        figure.suptitle(_title(instance, routes), fontsize=12, fontweight="bold")
        rows = figure.subfigures(len(heights), height_ratios=list(heights.values()), squeeze=False)
        parts = dict(zip(heights, rows.flat, strict=True))
        _draw_maps(parts["maps"], instance, maps)
        if scheduled:
            _draw_timetable(parts["timetable"].subplots(), instance, tours)
        if floors:
            _draw_floors(parts["floors"], floors)
    return figure


def _tours(instance: Instance, routes: Sequence[Route]) -> list[Tour]:
    vehicles = {vehicle.id: vehicle for vehicle in instance.vehicles}
    customers = {customer.id: customer for customer in instance.customers}
    return [
        Tour(route, vehicles[route.vehicle], [customers[s.customer] for s in route.stops], COLOURS[at % len(COLOURS)])
        for at, route in enumerate(route for route in routes if route.stops)
    ]


def _title(instance: Instance, routes: Sequence[Route]) -> str:
    costs = [route.cost for route in routes]
    cost = max(costs, default=0.0) if instance.objective == "longest" else fsum(costs)
    measure = "longest route" if instance.objective == "longest" else instance.objective
    name = f"{shortened(instance.name, 50)}: " if instance.name else ""
    return f"{name}{counted(len(routes), 'route')}, {measure} {number(cost)}"


def _vehicle_name(tour: Tour) -> str:
    return f"vehicle {tour.vehicle.id}" if str(tour.vehicle.id).isdigit() else shortened(tour.vehicle.id)


def _caption(tour: Tour) -> str:
    return f"{_vehicle_name(tour)}: {counted(len(tour.customers), 'stop')}, cost {number(tour.route.cost)}"


def _grid(panels: int) -> tuple[int, int]:
    rows = ceil(panels / PANELS_IN_A_ROW)
    return rows, ceil(panels / max(1, rows))


def _panels(part: SubFigure, count: int) -> list[Axes]:
    return [part.add_subplot(*_grid(count), position + 1) for position in range(count)]


def _draw_maps(part: SubFigure, instance: Instance, maps: list[list[Tour]]) -> None:
    points = map_points(instance)
    shown: set[str] = set()
    key: list[tuple[str, dict[str, Any]]] = []
    for axes, tours in zip(_panels(part, len(maps)), maps, strict=True):
        shown |= draw_map(axes, instance, points, tours)
        if len(maps) > 1:
            axes.set_title(_caption(tours[0]), color=tours[0].colour)
        elif len(tours) <= MOST_NAMED_ROUTES:
            key += [(_caption(tour), {"color": tour.colour}) for tour in tours]
    key += [(kind, {"linestyle": "", **mark}) for kind, mark in MARKS.items() if kind in shown]
    if any(customer.left != customer.right for customer in instance.customers):
        key.append(("street served", {"color": INK, "linewidth": STREET_WIDTH}))
    handles, labels = [Line2D([], [], **style) for _, style in key], [label for label, _ in key]
    part.legend(handles, labels, loc="outside lower center", ncols=5 if len(maps) > 1 else 3, frameon=False)


def _draw_timetable(axes: Axes, instance: Instance, tours: list[Tour]) -> None:
    """A row a stop, with its window as a bar and the start of service as a dot."""
    labelled = sum(len(tour.customers) for tour in tours) <= MOST_LABELS / 2
    last = max(tour.route.end or 0.0 for tour in tours)
    names: list[str] = []
    bars: list[tuple[int, float, float]] = []
    for tour in tours:
        rows = range(len(names), len(names) + len(tour.customers) + 1)
        times = [tour.vehicle.shift[0], *(stop.start or 0.0 for stop in tour.route.stops)]
        axes.plot(times, rows, "o-", color=tour.colour, markersize=4 if labelled else 1.5, linewidth=1)
        names += [f"{_vehicle_name(tour)} leaves", *(shortened(customer.id) for customer in tour.customers)]
        for row, customer in zip(rows[1:], tour.customers, strict=True):
            opens, closes = customer.window
            if opens or isfinite(closes):
                bars.append((row, opens, closes))
    first = min(tour.vehicle.shift[0] for tour in tours)
    border = (last - first) / 25 or 1
    axes.set_xlim(first - border, last + border)
    if bars:
        rows_with_bars, opening, closing = zip(*bars, strict=True)
        ends = [min(last + border, time) for time in closing]
        axes.hlines(rows_with_bars, opening, ends, color=FAINT, linewidth=6 if labelled else 1.5, alpha=0.6, zorder=1)
    axes.set_yticks(range(len(names) * labelled), names * labelled)
    axes.tick_params(axis="y", labelsize=7.5, length=0)
    axes.invert_yaxis()
    axes.set_xlabel("start of service" + (", with windows in grey" if bars else ""))
    if instance.clock_times:
        axes.xaxis.set_major_locator(MultipleLocator(30 * max(1, ceil((last - first) / 300))))
        axes.xaxis.set_major_formatter(lambda minutes, _: moment(minutes, on_clock=True))


def _draw_floors(part: SubFigure, tours: list[Tour]) -> None:
    if len(tours) > MOST_FLOORS:
        part.suptitle(f"The first {MOST_FLOORS} of {len(tours)} floors")
    for axes, tour in zip(_panels(part, len(tours[:MOST_FLOORS])), tours, strict=False):
        assert tour.vehicle.floor is not None
        for customer, stop in zip(tour.customers, tour.route.stops, strict=True):
            for (length, width), (x, y) in zip(customer.items, stop.placements or (), strict=False):
                axes.add_patch(Rectangle((x, y), length, width, facecolor=(tour.colour, 0.3), edgecolor=tour.colour))
                name, centre = shortened(customer.id), (x + length / 2, y + width / 2)
                turn = 90 * (width > 1.2 * length and len(name) > 3)
                axes.text(*centre, name, ha="center", va="center", fontsize=7, rotation=turn, in_layout=False)
        length, width = tour.vehicle.floor
        axes.set(xlim=(0, length or 1), ylim=(0, width or 1), aspect="equal")
        axes.yaxis.set_major_locator(MaxNLocator(4))
        axes.set_title(f"floor of {_vehicle_name(tour)}", color=tour.colour)
