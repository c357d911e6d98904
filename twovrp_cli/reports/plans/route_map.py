"""Routes on a plotted map."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import FancyArrowPatch

from twovrp_cli.formats.plans.itinerary import Itinerary, Line
from twovrp_cli.model.instance import depots_of
from twovrp_cli.model.metrics import Floats
from twovrp_cli.model.wording import shortened
from twovrp_cli.reports.plans.map_labels import Disc, Label, draw_discs, draw_names, draw_tags, find_sides
from twovrp_cli.reports.plans.map_points import MapPoints, halfway
from twovrp_cli.reports.plans.palette import FAINT, INK
from twovrp_cli.reports.plans.spread import MOST_MARKS
from twovrp_cli.reports.plans.tour import Tour

# Beyond this many customers, names and arrows would hide the routes.
MOST_LABELS = 60
# With so many routes on one map, each has its name beside it.
TAGGED = range(7, 61)

MARKS: dict[str, dict[str, Any]] = {
    "depot": {"marker": "s", "markersize": 9, "color": INK, "zorder": 7},
    "visited more than once": {"marker": "o", "markersize": 7.5, "color": INK, "markerfacecolor": "white", "zorder": 4},
    "customer": {"marker": "o", "markersize": 4, "color": INK, "zorder": 4},
    "on another route": {"marker": "o", "markersize": 4, "color": FAINT, "zorder": 1},
    "left out": {"marker": "x", "markersize": 7, "color": "#c00000", "markeredgewidth": 1.6, "zorder": 6},
    "reload": {"marker": "o", "markersize": 16, "color": INK, "markerfacecolor": "none", "zorder": 6},
    "free start": {"marker": "^", "markersize": 9, "color": INK, "markerfacecolor": "white", "zorder": 4.5},
    "end of an open route": {"marker": "X", "markersize": 9, "color": INK, "markerfacecolor": "white", "zorder": 4.5},
}
STREET_WIDTH = 4.0
SHIPMENT: dict[str, Any] = {"color": "#888888", "linewidth": 0.9, "linestyle": ":"}
_BORDER = (0.13, 0.07)  # as a share of the map, for names at its edge


class RouteMap:
    """These tours, among all customers. `size` is about that of the axes, in points."""

    def __init__(
        self, itinerary: Itinerary, points: MapPoints, tours: Sequence[Tour], size: tuple[float, float]
    ) -> None:
        self._itinerary, self._instance, self._points, self._tours = itinerary, itinerary.instance, points, tours
        instance, xy = self._instance, points.xy
        self._sparse = len(instance.customers) <= MOST_LABELS
        self._roads = [points.roads(instance, tour.sheet) for tour in tours]
        self._streets = [points.streets(tour.sheet) for tour in tours]
        self._depots = sorted(depots_of(instance.vehicles))
        everyone = xy[self._depots + [end for customer in instance.customers for end in customer.ends(False)]]
        bends = (leg for own in self._roads for leg in own if len(leg) > 2)
        everyone = np.vstack([everyone if len(everyone) else xy, *bends])
        border = np.ptp(everyone, axis=0) * _BORDER
        self._frame = np.array([everyone.min(axis=0) - border, everyone.max(axis=0) + border])
        stretch = np.array([1, points.aspect])
        self._scale = stretch / ((np.ptp(self._frame, axis=0) * stretch / size).max() or 1)
        self._marks = self._marked()
        stops = [line for tour in tours for line in tour.sheet.stops]
        self._names = self._depot_names() + self._stop_names(stops)
        drawn = self._drawn()
        self._sides, all_clear = find_sides(self._names, drawn, self._scale, np.empty((0, 2)))
        # Ids that are numbers already would be mistaken for the order of the stops, so the discs show them.
        self._shows_ids = all(
            str(customer.id).isdigit() and len(str(customer.id)) < 4 for customer in instance.customers
        )
        self._has_discs = not (self._sparse and (all_clear or self._shows_ids)) and 0 < len(stops) <= MOST_MARKS
        if self._has_discs:
            self._names = self._depot_names()
            self._sides, _ = find_sides(self._names, drawn, self._scale, np.array(list(map(self._points.at, stops))))

    @property
    def is_numbered(self) -> bool:
        """Whether stops are shown by their order in their routes."""
        return self._has_discs and not self._shows_ids

    @property
    def kinds(self) -> set[str]:
        """Those of `MARKS` that can be seen."""
        hidden = ("customer", "visited more than once") if self._has_discs else ()
        return {kind for kind, where in self._marks.items() if where and kind not in hidden}

    def draw(self, axes: Axes) -> None:
        self._draw_legs(axes)
        if self._sparse:
            self._draw_shipments(axes)
        shrink = 1.0 if self._sparse else max(0.2, (MOST_LABELS / len(self._instance.customers)) ** 0.33)
        for kind in filter(self.kinds.__contains__, MARKS):
            size = MARKS[kind]["markersize"] * (1.0 if kind in ("depot", "reload") else shrink)
            axes.plot(*np.transpose(self._marks[kind]), linestyle="", **MARKS[kind] | {"markersize": size})
        self._draw_labels(axes)
        axes.update_datalim(self._frame)  # the same for every day
        axes.margins(0)
        axes.set_aspect(self._points.aspect, adjustable="datalim")
        axes.set(xlabel=self._points.axis_labels[0], ylabel=self._points.axis_labels[1])
        axes.ticklabel_format(useOffset=False)
        if self._points.estimated:
            axes.set(xticks=[], yticks=[], xlabel="No coordinates given: positions are estimated from the distances.")

    def _marked(self) -> dict[str, list[Floats]]:
        xy, sheets = self._points.xy, [tour.sheet for tour in self._tours]
        passes = [(sheet.vehicle, [place for line in sheet.lines for place in line.places]) for sheet in sheets]
        marks: dict[str, list[Floats]] = {kind: [] for kind in MARKS}
        marks["depot"] = list(xy[self._depots])
        marks["reload"] = [self._points.at(line) for sheet in sheets for line in sheet.lines if line.kind == "reload"]
        marks["free start"] = [xy[places[0]] for vehicle, places in passes if vehicle.start is None]
        marks["end of an open route"] = [xy[places[-1]] for vehicle, places in passes if vehicle.end is None]
        served = {line.name for sheet in sheets for line in sheet.stops}
        left_out = {line.name for line in self._itinerary.left_out}
        for customer in self._instance.customers:
            kind = "visited more than once" if customer.most_visits > 1 else "customer"
            kind = kind if customer.id in served else "left out" if customer.id in left_out else "on another route"
            if customer.left == customer.right or kind != "customer":
                marks[kind].append((xy[customer.left] + xy[customer.right]) / 2)
        return marks

    def _depot_names(self) -> list[Label]:
        depots = self._depots if len(self._depots) <= MOST_LABELS else []
        return [Label(self._points.xy[depot], shortened(self._instance.locations[depot]), True) for depot in depots]

    def _stop_names(self, stops: list[Line]) -> list[Label]:
        lines = [*stops, *self._itinerary.left_out] if self._sparse else []
        return list({line.name: Label(self._points.at(line), shortened(line.name)) for line in lines}.values())

    def _drawn(self) -> Floats:
        """Points on all that a name should keep away from."""
        legs = [leg for own in self._roads + self._streets for leg in own] if self._sparse else []
        along = (np.linspace(leg[0], leg[1], 25) if len(leg) == 2 else leg for leg in legs)
        return np.vstack(
            [np.empty((0, 2)), *along, *(at for where in self._marks.values() for at in where[:MOST_MARKS])]
        )

    def _draw_labels(self, axes: Axes) -> None:
        draw_names(axes, self._names, self._sides)
        depots = self._points.xy[self._depots]
        stops = [(tour, line) for tour in self._tours for line in tour.sheet.stops]
        if self._has_discs:
            discs = [
                Disc(self._points.at(line), str(line.name if self._shows_ids else line.number), tour)
                for tour, line in stops
            ]
            draw_discs(axes, discs, depots, self._scale)
        if len(self._tours) in TAGGED and stops:
            ends = [
                (tour, np.array(list(map(self._points.at, tour.sheet.stops))))
                for tour in self._tours
                if tour.sheet.stops
            ]
            everyone = np.vstack([depots, *(own for _, own in ends)])
            draw_tags(axes, ends, everyone.mean(axis=0), everyone, self._scale)

    def _draw_legs(self, axes: Axes) -> None:
        widths = (1.5, STREET_WIDTH) if self._sparse else (1.1 if self._has_discs else 0.9, STREET_WIDTH / 2)
        for by_tour, width in zip((self._roads, self._streets), widths, strict=True):
            if legs := [(tour, leg) for tour, own in zip(self._tours, by_tour, strict=True) for leg in own]:
                style: dict[str, Any] = {
                    "colors": [t.colour for t, _ in legs],
                    "linestyles": [t.linestyle for t, _ in legs],
                }
                axes.add_collection(
                    LineCollection([leg for _, leg in legs], linewidths=width, capstyle="round", **style)
                )
                if self._sparse:
                    self._draw_arrowheads(axes, legs, 4 + 3 * width)

    def _draw_arrowheads(self, axes: Axes, legs: Sequence[tuple[Tour, Floats]], size: float) -> None:
        """One on each leg with room for it."""
        extent = float(np.ptp(self._points.xy, axis=0).max())
        arrows = [(tour.colour, *found) for tour, leg in legs if (found := halfway(leg, 0.04 * extent, share=0.7))]
        if arrows:
            colours, tips, ways = zip(*arrows, strict=True)
            shape: dict[str, Any] = {"width": size / 72 / 5, "headwidth": 3.6, "headlength": 5, "headaxislength": 4.4}
            shape |= {"angles": "xy", "pivot": "middle", "units": "inches", "scale": 1e-3 * extent * 72 / size}
            axes.quiver(*np.transpose(tips), *np.transpose(ways) * 1e-3 * extent, color=colours, zorder=3, **shape)

    def _draw_shipments(self, axes: Axes) -> None:
        """An arc, which does not hide a road between the two ends."""
        served = {line.customer for tour in self._tours for line in tour.sheet.stops}
        for shipment in self._instance.shipments:
            origin, destination = (self._instance.customers[end] for end in shipment[:2])
            if origin in served:
                start, end = tuple(self._points.xy[origin.left]), tuple(self._points.xy[destination.left])
                arc: dict[str, Any] = {"connectionstyle": "arc3,rad=0.2", "arrowstyle": "-|>", "mutation_scale": 9}
                axes.add_patch(FancyArrowPatch(start, end, shrinkB=4, **arc, **SHIPMENT))
