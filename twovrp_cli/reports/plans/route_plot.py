"""The picture of a plan: maps, then the timetable and the loaded floors where the instance has them."""

import io
import logging
import warnings
from collections.abc import Sequence
from itertools import cycle, groupby
from math import ceil, fsum, isfinite
from pathlib import Path
from typing import Any, NamedTuple, cast

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from twovrp_cli.formats.files import check_writable, write_atomically
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Customer, Id, Instance
from twovrp_cli.model.result import Evaluation, Result, Route, Stop
from twovrp_cli.model.wording import counted, number, shortened
from twovrp_cli.reports.plans.map_points import map_points
from twovrp_cli.reports.plans.route_map import INK, MARKS, MOST_LABELS, SHIPMENT, STREET_WIDTH, Tour, draw_map
from twovrp_cli.reports.plans.timetable import draw_timetable

# Each format, with the metadata that would make two drawings of one plan differ.
FORMATS: dict[str, dict[str, Any]] = {".png": {}, ".svg": {"Date": None}, ".pdf": {"CreationDate": None}}
MOST_PERIODS, MOST_DAYS, MOST_NAMED_ROUTES, MOST_FLOORS, PANELS_IN_A_ROW = 6, 15, 12, 12, 3
# Okabe and Ito's colours, which colour-blind readers can tell apart; larger fleets go on with matplotlib's.
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"]
COLOURS += [f"tab:{name}" for name in ("purple", "brown", "olive", "red", "gray", "cyan")]

# Dollar signs and backslashes in ids are text, never mathematics.
_STYLE: Any = {"text.parse_math": False, "text.usetex": False, "svg.hashsalt": "twovrp", "font.size": 9}


class _Floor(NamedTuple):
    tour: Tour
    title: str
    visits: list[tuple[Customer, Stop]]


def check_plot_path(path: str | Path) -> None:
    if Path(path).suffix.lower() not in FORMATS:
        raise InputError(f"{path}: a plot's name must end in one of {', '.join(FORMATS)}")
    check_writable(path)


def save_plan(path: str | Path, instance: Instance, plan: Result | Evaluation) -> None:
    suffix, picture = Path(path).suffix.lower(), io.BytesIO()
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        draw_plan(instance, plan).savefig(picture, format=suffix[1:], dpi=130, metadata=FORMATS[suffix])
    if any("missing from font" in str(warning.message) for warning in caught):
        logging.getLogger("twovrp").warning("%s: the font lacks some letters of the ids, which show as boxes", path)
    write_atomically(path, picture.getvalue())


def draw_plan(instance: Instance, plan: Result | Evaluation) -> Figure:
    tours = _tours(instance, plan.routes)
    maps = _by_day(instance, tours)
    days = len(maps) > 1
    floors = _loaded_floors(tours)
    scheduled = bool(tours) and all(tour.route.end is not None and isfinite(tour.route.end) for tour in tours)
    heights = {
        "maps": 5.6 * _grid(len(maps))[0] if days else 7.0,
        "timetable": scheduled * min(5.0, 1.0 + 0.17 * sum(len(tour.route.stops) + 1 for tour in tours)),
        "floors": 2.3 * _grid(len(floors[:MOST_FLOORS]))[0],
    }
    heights = {part: height for part, height in heights.items() if height}
    with matplotlib.rc_context(_STYLE):
        width = 5.4 * _grid(len(maps))[1] if days else 9.0
        figure = Figure((width, sum(heights.values())), layout="constrained")
        figure.suptitle(_title(instance, plan), fontsize=12, fontweight="bold")
        rows = figure.subfigures(len(heights), height_ratios=list(heights.values()), squeeze=False)
        parts = dict(zip(heights, rows.flat, strict=True))
        _draw_maps(parts["maps"], instance, maps, {entry.customer for entry in plan.unserved})
        if scheduled:
            draw_timetable(parts["timetable"].subplots(), instance, tours)
        if floors:
            _draw_floors(parts["floors"], floors)
    return figure


def _tours(instance: Instance, routes: Sequence[Route]) -> list[Tour]:
    vehicles = {vehicle.id: vehicle for vehicle in instance.vehicles}
    customers = {customer.id: customer for customer in instance.customers}
    places = {name: (place, place) for place, name in enumerate(instance.locations)}
    tours = []
    for route, colour in zip(routes, cycle(COLOURS)):
        vehicle = vehicles[route.vehicle]
        visits = [(customers[stop.customer], stop) for stop in route.stops if stop.customer is not None]
        passes = [
            places[stop.reload] if stop.reload is not None else customers[cast(Id, stop.customer)].ends(stop.reversed)
            for stop in route.stops
            if stop.break_number is None
        ]
        start, end = ([] if place is None else [(place, place)] for place in (vehicle.start, vehicle.end))
        tours.append(Tour(route, vehicle, visits, [*start, *passes, *end], colour))
    return tours


def _by_day(instance: Instance, tours: list[Tour]) -> list[list[Tour]]:
    """The tours of each map. Without named days, routes that share customers or trade them at a price are days."""
    if instance.days:
        days = [own for day in instance.days if (own := [tour for tour in tours if tour.vehicle.day == day])]
        return days if 0 < len(days) <= MOST_DAYS else [tours]
    shares = any(customer.visits > 1 or customer.penalty for customer in instance.customers)
    return [[tour] for tour in tours] if shares and 1 < len(tours) <= MOST_PERIODS else [tours]


def _title(instance: Instance, plan: Result | Evaluation) -> str:
    measure = "longest route" if instance.objective == "longest" else instance.objective
    name = f"{shortened(instance.name, 50)}: " if instance.name else ""
    left_out = f", {len(plan.unserved)} left out" if plan.unserved else ""
    return f"{name}{counted(len(plan.routes), 'route')}, {measure} {number(plan.cost or 0)}{left_out}"


def _caption(name: str, tours: list[Tour]) -> str:
    stops, cost = sum(len(tour.visits) for tour in tours), fsum(tour.route.cost for tour in tours)
    return f"{name}: {counted(stops, 'stop')}, cost {number(cost)}"


def _grid(panels: int) -> tuple[int, int]:
    rows = ceil(panels / PANELS_IN_A_ROW)
    return rows, ceil(panels / max(1, rows))


def _panels(part: SubFigure, count: int) -> list[Axes]:
    return [part.add_subplot(*_grid(count), position + 1) for position in range(count)]


def _draw_maps(part: SubFigure, instance: Instance, maps: list[list[Tour]], left_out: set[Id]) -> None:
    points = map_points(instance)
    shown: set[str] = set()
    key: list[tuple[str, dict[str, Any]]] = []
    for axes, tours in zip(_panels(part, len(maps)), maps, strict=True):
        shown |= draw_map(axes, instance, points, tours, left_out)
        if len(maps) > 1 and (day := tours[0].vehicle.day):
            axes.set_title(_caption(shortened(day), tours))
            axes.legend(
                [Line2D([], [], color=tour.colour) for tour in tours], [tour.name for tour in tours], fontsize=7
            )
        elif len(maps) > 1:
            axes.set_title(_caption(tours[0].name, tours), color=tours[0].colour)
        elif len(tours) <= MOST_NAMED_ROUTES:
            key += [(_caption(tour.name, [tour]), {"color": tour.colour}) for tour in tours]
    key += [(kind, {"linestyle": "", **mark}) for kind, mark in MARKS.items() if kind in shown]
    if any(customer.left != customer.right for customer in instance.customers):
        key.append(("street served", {"color": INK, "linewidth": STREET_WIDTH}))
    if instance.shipments and len(instance.customers) <= MOST_LABELS:
        key.append(("shipment", SHIPMENT))
    handles, labels = [Line2D([], [], **style) for _, style in key], [label for label, _ in key]
    part.legend(handles, labels, loc="outside lower center", ncols=5 if len(maps) > 1 else 3, frameon=False)


def _loaded_floors(tours: list[Tour]) -> list[_Floor]:
    """One for each trip."""
    floors = []
    for tour in tours:
        customers = {stop.customer: customer for customer, stop in tour.visits}
        trips = [list(stops) for ends, stops in groupby(tour.route.stops, lambda s: s.reload is not None) if not ends]
        for order, stops in enumerate(trips, 1):
            if loaded := [(customers[stop.customer], stop) for stop in stops if stop.placements]:
                floors.append(_Floor(tour, tour.name + f", trip {order}" * (len(trips) > 1), loaded))
    return floors


def _draw_floors(part: SubFigure, floors: list[_Floor]) -> None:
    if len(floors) > MOST_FLOORS:
        part.suptitle(f"The first {MOST_FLOORS} of {len(floors)} floors")
    for axes, (tour, title, visits) in zip(_panels(part, len(floors[:MOST_FLOORS])), floors, strict=False):
        assert tour.vehicle.floor is not None
        for customer, stop in visits:
            for (length, width), (x, y) in zip(customer.items, stop.placements or (), strict=False):
                axes.add_patch(Rectangle((x, y), length, width, facecolor=(tour.colour, 0.3), edgecolor=tour.colour))
                name, centre = shortened(customer.id), (x + length / 2, y + width / 2)
                turn = 90 * (width > 1.2 * length and len(name) > 3)
                axes.text(*centre, name, ha="center", va="center", fontsize=7, rotation=turn, in_layout=False)
        length, width = tour.vehicle.floor
        axes.set(xlim=(0, length or 1), ylim=(0, width or 1), aspect="equal")
        axes.yaxis.set_major_locator(MaxNLocator(4))
        axes.set_title(f"floor of {title}", color=tour.colour)
