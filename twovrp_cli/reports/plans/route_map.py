"""Routes on a map."""

from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import FancyArrowPatch

from twovrp_cli.model.instance import Customer, Id, Instance, Vehicle
from twovrp_cli.model.metrics import Floats
from twovrp_cli.model.result import Route, Stop
from twovrp_cli.model.wording import shortened
from twovrp_cli.reports.plans.map_points import MapPoints

# Beyond this many customers, names and arrows would hide the routes.
MOST_LABELS = 60
INK, FAINT = "#222222", "#b8b8b8"

MARKS: dict[str, dict[str, Any]] = {
    "depot": {"marker": "s", "markersize": 9, "color": INK, "zorder": 6},
    "visited more than once": {"marker": "o", "markersize": 7.5, "color": INK, "markerfacecolor": "white", "zorder": 5},
    "customer": {"marker": "o", "markersize": 4, "color": INK, "zorder": 4},
    "on another route": {"marker": "o", "markersize": 4, "color": FAINT, "zorder": 1},
    "left out": {"marker": "x", "markersize": 7, "color": "#c00000", "markeredgewidth": 1.6, "zorder": 4},
    "reload": {"marker": "o", "markersize": 16, "color": INK, "markerfacecolor": "none", "zorder": 6},
    "free start": {"marker": "^", "markersize": 9, "color": INK, "markerfacecolor": "white", "zorder": 5},
    "end of an open route": {"marker": "X", "markersize": 9, "color": INK, "markerfacecolor": "white", "zorder": 5},
}
STREET_WIDTH = 4.0
SHIPMENT: dict[str, Any] = {"color": "#888888", "linewidth": 0.9, "linestyle": ":"}
_SIDES = np.array([(0.7, 0.7), (-0.7, 0.7), (0.7, -0.7), (-0.7, -0.7), (0, 1), (0, -1), (1, 0), (-1, 0)])


class Tour(NamedTuple):
    """A route with all that drawing it needs."""

    route: Route
    vehicle: Vehicle
    visits: list[tuple[Customer, Stop]]
    passes: list[tuple[int, int]]  # where it enters and leaves each depot, reload and customer, in order
    colour: Any

    @property
    def name(self) -> str:
        return f"vehicle {self.vehicle.id}" if str(self.vehicle.id).isdigit() else shortened(self.vehicle.id)

    @property
    def customers(self) -> list[Customer]:
        return [customer for customer, _ in self.visits]

    def legs(self) -> tuple[list[tuple[int, int]], list[tuple[int, int]]]:
        """The roads between its stops, and the streets that it serves, as pairs of locations."""
        roads = [(way_out, entry) for (_, way_out), (entry, _) in pairwise(self.passes)]
        return [leg for leg in roads if leg[0] != leg[1]], [leg for leg in self.passes if leg[0] != leg[1]]


def draw_map(
    axes: Axes, instance: Instance, points: MapPoints, tours: Sequence[Tour], left_out: Collection[Id]
) -> set[str]:
    """Draw the tours among all customers, and return which of `MARKS` appear."""
    xy, sparse = points.xy, len(instance.customers) <= MOST_LABELS
    _draw_legs(axes, xy, tours, sparse)
    served = {customer for tour in tours for customer in tour.customers}
    depots = sorted({place for vehicle in instance.vehicles for place in vehicle.depots})
    reloads = {stop.reload for tour in tours for stop in tour.route.stops}
    places: dict[str, list[Floats]] = {kind: [] for kind in MARKS}
    places["depot"] = list(xy[depots])
    places["reload"] = [xy[depot] for depot in depots if instance.locations[depot] in reloads]
    places["free start"] = [xy[tour.passes[0][0]] for tour in tours if tour.vehicle.start is None]
    places["end of an open route"] = [xy[tour.passes[-1][1]] for tour in tours if tour.vehicle.end is None]
    labels = [(xy[depot], instance.locations[depot], "bold") for depot in depots]
    for customer in instance.customers:
        kind = "visited more than once" if customer.most_visits > 1 else "customer"
        kind = kind if customer in served else "left out" if customer.id in left_out else "on another route"
        middle = (xy[customer.left] + xy[customer.right]) / 2
        if customer.left == customer.right or kind != "customer":
            places[kind].append(middle)
        if sparse and kind != "on another route":
            labels.append((middle, customer.id, "normal"))
    if sparse:
        _draw_shipments(axes, instance, xy, served)
    if len(labels) <= 2 * MOST_LABELS:
        legs = [leg for tour in tours for kind in tour.legs() for leg in kind] if sparse else []
        along = [np.linspace(xy[origin], xy[destination], 25) for origin, destination in legs]
        _draw_labels(axes, labels, np.vstack([*along, *(at for where in places.values() for at in where)]), points)
    shrink = 1.0 if sparse else max(0.2, (MOST_LABELS / len(instance.customers)) ** 0.33)
    for kind, where in places.items():
        size = MARKS[kind]["markersize"] * (1.0 if kind in ("depot", "reload") else shrink)
        axes.plot(*np.reshape(where, (-1, 2)).T, linestyle="", **MARKS[kind] | {"markersize": size})
    _frame(axes, points, xy[depots + [end for customer in instance.customers for end in customer.ends(False)]])
    return {kind for kind, where in places.items() if where}


def _draw_legs(axes: Axes, xy: Floats, tours: Sequence[Tour], sparse: bool) -> None:
    legs = [tour.legs() for tour in tours]
    widths = (1.5, STREET_WIDTH) if sparse else (0.9, STREET_WIDTH / 2)
    for kind, width in enumerate(widths):
        colours = [tour.colour for tour, own in zip(tours, legs, strict=True) for _ in own[kind]]
        if colours:
            segments = xy[np.array([leg for own in legs for leg in own[kind]])]
            axes.add_collection(LineCollection(list(segments), colors=colours, linewidths=width, capstyle="round"))
            if sparse:
                _arrowheads(axes, segments, colours, 4 + 3 * width, float(np.ptp(xy, axis=0).max()))


def _draw_shipments(axes: Axes, instance: Instance, xy: Floats, served: set[Customer]) -> None:
    """An arc, which does not hide a road between the two ends."""
    for shipment in instance.shipments:
        origin, destination = (instance.customers[end] for end in shipment[:2])
        if origin in served:
            ends = tuple(xy[origin.left]), tuple(xy[destination.left])
            axes.add_patch(
                FancyArrowPatch(
                    *ends, connectionstyle="arc3,rad=0.2", arrowstyle="-|>", mutation_scale=9, shrinkB=4, **SHIPMENT
                )
            )


def _arrowheads(axes: Axes, segments: Floats, colours: list[Any], size: float, extent: float) -> None:
    """One on each leg with room for it, past the middle, to clear a street's name and the opposite leg's arrow."""
    ways = segments[:, 1] - segments[:, 0]
    room = np.hypot(*ways.T) > 0.04 * extent
    if room.any():
        tips, ways = (segments[:, 0] + 0.7 * ways)[room], ways[room]
        axes.quiver(
            *tips.T,
            *(ways / np.hypot(*ways.T)[:, None]).T * 1e-3 * extent,
            color=[colour for colour, fits in zip(colours, room, strict=True) if fits],
            angles="xy",
            pivot="middle",
            units="inches",
            scale=1e-3 * extent * 72 / size,
            width=size / 72 / 5,
            headwidth=3.6,
            headlength=5,
            headaxislength=4.4,
            zorder=3,
        )


def _draw_labels(axes: Axes, labels: list[tuple[Floats, Id, str]], drawn: Floats, points: MapPoints) -> None:
    """Each name goes to the side of its point that is farthest from what is already drawn."""
    stretch = np.array([1, points.aspect])
    taken = drawn * stretch
    step = 0.03 * np.ptp(taken, axis=0).max()
    for at, name, weight in labels:
        spots = at * stretch + step * _SIDES
        best = np.linalg.norm(spots[:, None] - taken, axis=2).min(axis=1).argmax()
        taken = np.vstack([taken, spots[best]])
        across, up = np.sign(_SIDES[best]).astype(int)
        alignment = {"ha": ("center", "left", "right")[across], "va": ("center", "bottom", "top")[up]}
        backing = {"facecolor": "white", "alpha": 0.6, "linewidth": 0, "pad": 0.5}
        style: dict[str, Any] = {"fontsize": 7.5, "fontweight": weight, "color": INK, "bbox": backing, **alignment}
        offset = tuple((7 if weight == "bold" else 5.5) * _SIDES[best])
        axes.annotate(shortened(name), tuple(at), offset, textcoords="offset points", in_layout=False, **style)


def _frame(axes: Axes, points: MapPoints, everyone: Floats) -> None:
    """The same for every period, with room for names at the edge."""
    border = np.ptp(everyone, axis=0) * (0.13, 0.07)
    axes.update_datalim([everyone.min(axis=0) - border, everyone.max(axis=0) + border])
    axes.margins(0)
    axes.set_aspect(points.aspect, adjustable="datalim")
    axes.set(xlabel=points.axis_labels[0], ylabel=points.axis_labels[1])
    axes.ticklabel_format(useOffset=False)
    if points.estimated:
        axes.set(xticks=[], yticks=[], xlabel="No coordinates given: positions are estimated from the distances.")
