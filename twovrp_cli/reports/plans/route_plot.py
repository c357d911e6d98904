"""The picture of a plan: maps, then the timetable and the loaded floors where the instance has them."""

import io
import logging
import warnings
from itertools import groupby
from math import ceil, fsum
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from twovrp_cli.formats.files import PathLike, check_writable, write_atomically
from twovrp_cli.formats.plans.itinerary import Itinerary
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Customer, Instance
from twovrp_cli.model.result import Evaluation, Result, Stop
from twovrp_cli.model.wording import counted, number, shortened
from twovrp_cli.reports.plans import PICTURES
from twovrp_cli.reports.plans.map_points import map_points
from twovrp_cli.reports.plans.palette import INK
from twovrp_cli.reports.plans.route_map import MARKS, MOST_LABELS, SHIPMENT, STREET_WIDTH, RouteMap
from twovrp_cli.reports.plans.timetable import Timetable
from twovrp_cli.reports.plans.tour import Tour

MOST_PERIODS, MOST_DAYS, MOST_NAMED_ROUTES, MOST_FLOORS, PANELS_IN_A_ROW = 6, 15, 42, 12, 3
# The width and height of a map with its axes, in inches: one of several, one alone, and one with many stops.
PANEL, SINGLE, LARGE = (5.4, 5.6), (9.0, 6.5), (11.0, 8.6)
KEY_COLUMNS, KEY_ROW = 3, 0.19

# Dollar signs and backslashes in ids are text, never mathematics.
_STYLE: Any = {"text.parse_math": False, "text.usetex": False, "svg.hashsalt": "twovrp", "font.size": 9}


_Entry = tuple[str, dict[str, Any]]  # of the key: its text, and the style of its line


class _Picture(Figure):
    def _repr_png_(self) -> bytes:
        """A notebook shows a plain figure only after pyplot has been used."""
        picture = io.BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()


class _Floor(NamedTuple):
    tour: Tour
    title: str
    visits: list[tuple[Customer, Stop]]


def check_plot_path(path: PathLike) -> None:
    if Path(path).suffix.lower() not in PICTURES:
        raise InputError(f"{path}: a plot's name must end in one of {', '.join(PICTURES)}")
    check_writable(path)


def save_plan(path: PathLike, instance: Instance, plan: Result | Evaluation) -> None:
    suffix, picture = Path(path).suffix.lower(), io.BytesIO()
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        draw_plan(instance, plan).savefig(picture, format=suffix[1:], dpi=130, metadata=PICTURES[suffix])
    if any("missing from font" in str(warning.message) for warning in caught):
        logging.getLogger("twovrp").warning("%s: the font lacks some letters of the ids, which show as boxes", path)
    write_atomically(path, picture.getvalue())


def draw_plan(instance: Instance, plan: Result | Evaluation) -> Figure:
    itinerary, points = Itinerary(instance, plan), map_points(instance)
    tours = [Tour(sheet, number) for number, sheet in enumerate(itinerary.sheets)]
    days, floors = _by_day(instance, tours), _loaded_floors(tours)
    width, height = PANEL if len(days) > 1 else SINGLE if len(instance.customers) <= MOST_LABELS else LARGE
    maps = [RouteMap(itinerary, points, own, (72 * (width - 0.8), 72 * (height - 1))) for own in days]
    key, (rows, columns) = _key(instance, days, maps), _grid(len(maps))
    timetable = Timetable(instance, tours, numbered=any(own.is_numbered for own in maps))
    heights = {
        "maps": height * rows + KEY_ROW * ceil(len(key) / KEY_COLUMNS) * (len(maps) == 1),
        "timetable": timetable.height,
        "floors": 2.3 * _grid(len(floors[:MOST_FLOORS]))[0],
    }
    heights = {part: height for part, height in heights.items() if height}
    with matplotlib.rc_context(_STYLE):
        figure = _Picture((width * columns, sum(heights.values())), layout="constrained")
        figure.suptitle(_title(instance, plan), fontsize=12, fontweight="bold")
        strips = figure.subfigures(len(heights), height_ratios=list(heights.values()), squeeze=False)
        parts = dict(zip(heights, strips.flat, strict=True))
        _draw_maps(parts["maps"], days, maps, key)
        if timetable.height:
            timetable.draw(parts["timetable"])
        if floors:
            _draw_floors(parts["floors"], floors)
    return figure


def _by_day(instance: Instance, tours: list[Tour]) -> list[list[Tour]]:
    """The tours of each map. Without named days, routes that share customers or trade them at a price are days."""
    if instance.days:
        days = [own for day in instance.days if (own := [tour for tour in tours if tour.sheet.vehicle.day == day])]
        return days if 0 < len(days) <= MOST_DAYS else [tours]
    shares = any(customer.visits > 1 or customer.penalty for customer in instance.customers)
    return [[tour] for tour in tours] if shares and 1 < len(tours) <= MOST_PERIODS else [tours]


def _title(instance: Instance, plan: Result | Evaluation) -> str:
    measure = "longest route" if instance.objective == "longest" else instance.objective
    name = f"{shortened(instance.name, 50)}: " if instance.name else ""
    left_out = f", {len(plan.unserved)} left out" if plan.unserved else ""
    return f"{name}{counted(len(plan.routes), 'route')}, {measure} {number(plan.cost or 0)}{left_out}"


def _caption(name: str, tours: list[Tour]) -> str:
    stops, cost = sum(tour.sheet.route.served for tour in tours), fsum(tour.sheet.route.cost for tour in tours)
    return f"{name}: {counted(stops, 'stop')}, cost {number(cost)}"


def _grid(panels: int) -> tuple[int, int]:
    rows = ceil(panels / PANELS_IN_A_ROW)
    return rows, ceil(panels / max(1, rows))


def _panels(part: SubFigure, count: int) -> list[Axes]:
    return [part.add_subplot(*_grid(count), position + 1) for position in range(count)]


def _key(instance: Instance, days: list[list[Tour]], maps: list[RouteMap]) -> list[_Entry]:
    named = days[0] if len(days) == 1 and len(days[0]) <= MOST_NAMED_ROUTES else []
    key = [(_caption(tour.name, [tour]), {"color": tour.colour, "linestyle": tour.linestyle}) for tour in named]
    shown = {kind for own in maps for kind in own.kinds}
    key += [(kind, {"linestyle": "", **mark}) for kind, mark in MARKS.items() if kind in shown]
    if any(own.is_numbered for own in maps):
        key.append(
            ("stop, numbered along its route", {"linestyle": "", "marker": "o", "markersize": 9, "color": "#777777"})
        )
    if any(customer.left != customer.right for customer in instance.customers):
        key.append(("street served", {"color": INK, "linewidth": STREET_WIDTH}))
    if instance.shipments and len(instance.customers) <= MOST_LABELS:
        key.append(("shipment", SHIPMENT))
    return key


def _draw_maps(part: SubFigure, days: list[list[Tour]], maps: list[RouteMap], key: list[_Entry]) -> None:
    for axes, tours, own in zip(_panels(part, len(maps)), days, maps, strict=True):
        own.draw(axes)
        if len(maps) > 1 and (day := tours[0].sheet.vehicle.day):
            axes.set_title(_caption(shortened(day), tours))
            lines = [Line2D([], [], color=tour.colour, linestyle=tour.linestyle) for tour in tours]
            axes.legend(lines, [tour.name for tour in tours], fontsize=7)
        elif len(maps) > 1:
            axes.set_title(_caption(tours[0].name, tours), color=tours[0].colour)
    handles, labels = [Line2D([], [], **style) for _, style in key], [label for label, _ in key]
    part.legend(handles, labels, loc="outside lower center", ncols=5 if len(maps) > 1 else KEY_COLUMNS, frameon=False)


def _loaded_floors(tours: list[Tour]) -> list[_Floor]:
    """One for each trip."""
    floors = []
    for tour in tours:
        customers = {line.customer.id: line.customer for line in tour.sheet.lines if line.customer}
        trips = [
            list(stops) for ends, stops in groupby(tour.sheet.route.stops, lambda s: s.reload is not None) if not ends
        ]
        for order, stops in enumerate(trips, 1):
            if loaded := [
                (customers[stop.customer], stop) for stop in stops if stop.placements and stop.customer is not None
            ]:
                floors.append(_Floor(tour, tour.name + f", trip {order}" * (len(trips) > 1), loaded))
    return floors


def _draw_floors(part: SubFigure, floors: list[_Floor]) -> None:
    if len(floors) > MOST_FLOORS:
        part.suptitle(f"The first {MOST_FLOORS} of {len(floors)} floors")
    for axes, (tour, title, visits) in zip(_panels(part, len(floors[:MOST_FLOORS])), floors, strict=False):
        floor = tour.sheet.vehicle.floor
        assert floor is not None
        for customer, stop in visits:
            for (length, width), (x, y) in zip(customer.items, stop.placements or (), strict=False):
                axes.add_patch(Rectangle((x, y), length, width, facecolor=(tour.colour, 0.3), edgecolor=tour.colour))
                name, centre = shortened(customer.id), (x + length / 2, y + width / 2)
                turn = 90 * (width > 1.2 * length and len(name) > 3)
                axes.text(*centre, name, ha="center", va="center", fontsize=7, rotation=turn, in_layout=False)
        length, width = floor
        axes.set(xlim=(0, length or 1), ylim=(0, width or 1), aspect="equal")
        axes.yaxis.set_major_locator(MaxNLocator(4))
        axes.set_title(f"floor of {title}", color=tour.colour)
