"""The streets under the routes of a page: only those that its maps show, and only as many as can be mailed."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from twovrp_cli.formats.roads.travel import map_file_of
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.metrics import Floats
from twovrp_cli.reports.plans.page_ground import Ground
from twovrp_cli.reports.plans.page_lists import text
from twovrp_cli.reports.plans.polylines import Indices, Polylines
from twovrp_cli.reports.plans.street_names import StreetName, street_names

if TYPE_CHECKING:
    from twovrp_cli.formats.roads.streets import Streets

MOST_POINTS = 200_000  # at about six bytes each
# If not all fit, the streets of each rank are drawn so many times as far from the nearest stop as service roads are.
_REACH = np.array([400, 100, 25, 4, 1])
_NEAR = 100  # metres, within which all count as equally near
_TILES = 10  # each way. A driver's map has only those that it shows
# The least scale, in pixels to the metre, at which each rank is shown. Below it the streets would run together.
_SHOWN_FROM = (0, 0, 0.004, 0.015, 0.15)


class Tile(NamedTuple):
    number: int
    rank: int
    scale: float  # the least at which it is shown
    path: str
    corners: Floats


class StreetLayer(NamedTuple):
    tiles: Sequence[Tile] = ()
    names: Sequence[StreetName] = ()
    is_thinned: bool = False


def street_layer(instance: Instance, ground: Ground, frames: Sequence[Floats]) -> StreetLayer:
    """`frames` has two corners of each map."""
    if not (ground.metres and (path := map_file_of(instance))):
        return StreetLayer()
    from twovrp_cli.formats.roads.streets import read_streets

    if (streets := read_streets(path)) is None:
        return StreetLayer()
    box = np.array([np.vstack(frames).min(axis=0), np.vstack(frames).max(axis=0)])
    inside = _by_importance(streets, ground, box)
    # Simplifying takes time, and seldom saves more than three points in four.
    ways = inside[np.cumsum(streets.sizes[inside]) <= 4 * MOST_POINTS]
    points, sizes = Polylines(streets.points, streets.sizes).chosen(ways)
    lines = Polylines(ground.from_degrees(points / 1e7), sizes).simplified(1)
    fitting = np.flatnonzero(np.cumsum(lines.sizes) <= MOST_POINTS)
    ways, lines, names = ways[fitting], lines.chosen(fitting), streets.names
    ranks, named = streets.ranks[ways], [text(names[k]) for k in streets.named[ways]]
    shown_from = [scale * ground.metres for scale in _SHOWN_FROM]
    return StreetLayer(
        _tiles(lines, ranks, np.ptp(box, axis=0) / _TILES, shown_from),
        street_names(lines, ranks, named, ground.stops, box, shown_from),
        len(ways) < len(inside),
    )


def _by_importance(streets: "Streets", ground: Ground, box: Floats) -> Indices:
    """The ways that reach into the box."""
    from scipy.spatial import KDTree

    starts = Polylines(streets.points, streets.sizes).starts
    one, other = (ground.from_degrees(end.reduceat(streets.points, starts) / 1e7) for end in (np.minimum, np.maximum))
    ways = np.flatnonzero(((np.maximum(one, other) > box[0]) & (np.minimum(one, other) < box[1])).all(axis=1))
    middles, halves = (one + other)[ways] / 2, (one - other)[ways] / 2
    away = np.maximum(KDTree(ground.stops).query(middles)[0] - np.hypot(*halves.T), _NEAR / ground.metres)
    return ways[np.argsort(away / _REACH[streets.ranks[ways]], kind="stable")]


def _tiles(lines: Polylines, ranks: NDArray[Any], size: Floats, shown_from: Sequence[float]) -> list[Tile]:
    """The least important first, so that main roads lie on top."""
    cells = np.column_stack([-ranks, np.floor(lines.points[lines.starts] / size)])
    kinds, tile_of = np.unique(cells, axis=0, return_inverse=True)
    tiles = []
    for number, rank in enumerate((-kinds[:, 0]).astype(int).tolist()):
        own = lines.chosen(np.flatnonzero(tile_of.ravel() == number))
        corners = np.array([own.points.min(axis=0), own.points.max(axis=0)])
        tiles.append(Tile(number, rank, float(f"{shown_from[rank]:.3g}"), own.path(), corners))
    return tiles
