"""What a plotted map says of its stops: their names if all have room, and else their numbers."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from twovrp_cli.model.metrics import Floats
from twovrp_cli.reports.plans import palette
from twovrp_cli.reports.plans.palette import INK
from twovrp_cli.reports.plans.spread import spread
from twovrp_cli.reports.plans.tour import Tour

# In points, as are all lengths here.
FONT, LETTER, LINE, OFFSET, DISC = 7.5, 4.6, 8.0, 5.5, 11.5
_SIDES = np.array([(0.7, 0.7), (-0.7, 0.7), (0.7, -0.7), (-0.7, -0.7), (0, 1), (0, -1), (1, 0), (-1, 0)])
_BACKING = {"facecolor": "white", "alpha": 0.6, "linewidth": 0, "pad": 0.5}


class Label(NamedTuple):
    at: Floats
    text: str
    is_bold: bool = False


class Disc(NamedTuple):
    at: Floats
    text: str
    tour: Tour


def find_sides(labels: Sequence[Label], drawn: Floats, scale: Floats, discs: Floats) -> tuple[list[int], bool]:
    """The side of its point on which each name is clear of the others and of `discs`, and far from what is `drawn`.

    Also whether all of them are clear. `scale` has the points in a unit of each axis.
    """
    spots, taken = np.reshape([label.at for label in labels], (-1, 2)) * scale, drawn * scale
    # The middle and half the size of all that a name may not cover.
    middles, halves = np.vstack([spots, discs * scale]), np.vstack([np.ones_like(spots), np.full_like(discs, DISC / 2)])
    sides, all_clear = [], True
    for spot, label in zip(spots, labels, strict=True):
        half = np.array([LETTER * len(label.text), LINE]) / 2
        tried = spot + OFFSET * _SIDES + np.sign(_SIDES) * half
        covers = (np.abs(tried[:, None] - middles) < half + halves).all(axis=2).sum(axis=1)
        room = np.linalg.norm(tried[:, None] - taken, axis=2).min(axis=1)
        sides.append(best := int(np.lexsort((-room, covers))[0]))
        all_clear &= not covers[best]
        middles, halves = np.vstack([middles, tried[best]]), np.vstack([halves, half])
    return sides, all_clear


def draw_names(axes: Axes, labels: Sequence[Label], sides: Sequence[int]) -> None:
    for label, side in zip(labels, sides, strict=True):
        across, up = np.sign(_SIDES[side]).astype(int)
        style: dict[str, Any] = {"ha": ("center", "left", "right")[across], "va": ("center", "bottom", "top")[up]}
        style |= {"fontsize": FONT, "fontweight": "bold" if label.is_bold else "normal", "color": INK, "bbox": _BACKING}
        offset = tuple((OFFSET + 1.5 * label.is_bold) * _SIDES[side])
        axes.annotate(
            label.text, tuple(label.at), offset, textcoords="offset points", in_layout=False, zorder=8, **style
        )


def draw_discs(axes: Axes, discs: Sequence[Disc], depots: Floats, scale: Floats) -> None:
    """Each with a thin line to its stop, if it had to make room."""
    true = np.reshape([disc.at for disc in discs], (-1, 2))
    size = DISC + 3 * any(len(disc.text) > 2 for disc in discs)
    moved = spread(np.vstack([depots, true]) * scale, size + 0.5, len(depots))[len(depots) :] / scale
    colours = [disc.tour.colour for disc in discs]
    axes.add_collection(LineCollection(list(np.stack([true, moved], axis=1)), colors=colours, linewidths=0.7, zorder=4))
    axes.scatter(moved[:, 0], moved[:, 1], s=size**2, c=colours, edgecolors="white", linewidths=0.5, zorder=5)
    for (x, y), disc in zip(moved.tolist(), discs, strict=True):
        style: dict[str, Any] = {"color": palette.ink_on(disc.tour.colour), "fontsize": 6.5, "fontweight": "bold"}
        axes.text(x, y, disc.text, ha="center", va="center_baseline", in_layout=False, zorder=6, **style)


def draw_tags(axes: Axes, ends: Sequence[tuple[Tour, Floats]], hub: Floats, avoided: Floats, scale: Floats) -> None:
    """Each route's name, beside its stop that is farthest from the `hub`, since many colours are hard to tell."""
    middles, halves = avoided * scale, np.full_like(avoided, DISC / 2)
    turns = np.linspace(0, 2 * np.pi, 16, endpoint=False)
    ring = np.vstack([reach * np.column_stack([np.cos(turns), np.sin(turns)]) for reach in (9, 18, 30, 45)])
    for tour, stops in ends:
        at = stops[np.linalg.norm((stops - hub) * scale, axis=1).argmax()]
        half = np.array([LETTER * len(tour.name) + 2, LINE + 3]) / 2
        offsets = ring + ring / np.hypot(*ring.T)[:, None] * half
        covers = (np.abs((at * scale + offsets)[:, None] - middles) < half + halves).all(axis=2).sum(axis=1)
        offset = offsets[covers.argmin()]
        middles, halves = np.vstack([middles, at * scale + offset]), np.vstack([halves, half])
        box = {"facecolor": "white", "edgecolor": tour.colour, "linewidth": 1.1, "boxstyle": "round,pad=0.2"}
        line = {"arrowstyle": "-", "color": INK, "linewidth": 0.5, "shrinkA": 0, "shrinkB": DISC / 2}
        style: dict[str, Any] = {"ha": "center", "va": "center", "fontsize": 7, "bbox": box, "arrowprops": line}
        axes.annotate(
            tour.name, tuple(at), tuple(offset), textcoords="offset points", in_layout=False, zorder=7, **style
        )
