"""Routes on a map."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from twovrp_cli.model.instance import Customer, Id, Instance, Vehicle
from twovrp_cli.model.metrics import Floats
from twovrp_cli.model.result import Route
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
    "end of an open route": {"marker": "X", "markersize": 9, "color": INK, "markerfacecolor": "white", "zorder": 5},
}
STREET_WIDTH = 4.0
_SIDES = np.array([(0.7, 0.7), (-0.7, 0.7), (0.7, -0.7), (-0.7, -0.7), (0, 1), (0, -1), (1, 0), (-1, 0)])


class Tour(NamedTuple):
    """A route with all that drawing it needs."""

    route: Route
    vehicle: Vehicle
    customers: list[Customer]
    colour: Any

    def legs(self) -> tuple[list[tuple[int, int]], list[tuple[int, int]]]:
        """The roads between its stops, and the streets that it serves, as pairs of locations."""
        ends = [customer.ends(stop.reversed) for customer, stop in zip(self.customers, self.route.stops, strict=True)]
        origins = [self.vehicle.start, *(way_out for _, way_out in ends)]
        destinations = [entry for entry, _ in ends] + ([] if self.vehicle.end is None else [self.vehicle.end])
        roads = list(zip(origins, destinations, strict=False))
        return [leg for leg in roads if leg[0] != leg[1]], [leg for leg in ends if leg[0] != leg[1]]


def draw_map(axes: Axes, instance: Instance, points: MapPoints, tours: Sequence[Tour]) -> set[str]:
    """Draw the tours among all customers, and return which of `MARKS` appear."""
    xy, sparse = points.xy, len(instance.customers) <= MOST_LABELS
    _draw_legs(axes, xy, tours, sparse)
    served = {customer for tour in tours for customer in tour.customers}
    depots = sorted({at for v in instance.vehicles for at in (v.start, v.end) if at is not None})
    open_ends = [t.customers[-1].ends(t.route.stops[-1].reversed)[1] for t in tours if t.vehicle.end is None]
    places: dict[str, list[Floats]] = {kind: [] for kind in MARKS}
    places.update({"depot": list(xy[depots]), "end of an open route": list(xy[open_ends])})
    labels = [(xy[depot], instance.locations[depot], "bold") for depot in depots]
    for customer in instance.customers:
        kind = "visited more than once" if customer.visits > 1 else "customer"
        middle = (xy[customer.left] + xy[customer.right]) / 2
        if customer.left == customer.right or customer.visits > 1 or customer not in served:
            places[kind if customer in served else "on another route"].append(middle)
        if sparse and customer in served:
            labels.append((middle, customer.id, "normal"))
    if len(labels) <= 2 * MOST_LABELS:
        legs = [leg for tour in tours for kind in tour.legs() for leg in kind] if sparse else []
        along = [np.linspace(xy[origin], xy[destination], 25) for origin, destination in legs]
        _draw_labels(axes, labels, np.vstack([*along, *(at for where in places.values() for at in where)]), points)
    shrink = 1.0 if sparse else max(0.2, (MOST_LABELS / len(instance.customers)) ** 0.33)
    for kind, where in places.items():
        size = MARKS[kind]["markersize"] * (1.0 if kind == "depot" else shrink)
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
