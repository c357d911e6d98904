"""The roads between an instance's places, asked for page by page, with a word on each place that they do not serve."""

import logging
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from twovrp_cli.formats.document.builder import build_instance
from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.files import PathLike, source_name
from twovrp_cli.formats.roads.network import Network, NoSegmentError, Point, Report, TooBigError
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Id, Instance, depots_of
from twovrp_cli.model.metrics import Floats
from twovrp_cli.model.wording import counted, first_few

# OSRM moves a place to the nearest road, however far that is. So many metres get a note, and so many are refused.
FAR, OFF_THE_MAP = 250, 5000
_MOST_NAMED = 10
_MALFORMED = (KeyError, IndexError, TypeError, ValueError)


class Travel(NamedTuple):
    """Infinity is a missing road."""

    metres: Floats
    seconds: Floats
    notes: list[str]


def open_network(source: PathLike, report: Report | None) -> Network:
    """Nothing is prepared or sent before the first question."""
    if _is_server(source_name(source)):
        from twovrp_cli.formats.roads.server import Server

        return Server(os.fspath(source), report)
    from twovrp_cli.formats.roads.local import LocalMap

    return LocalMap(os.fspath(source), report)


def _is_server(name: str) -> bool:
    return bool(re.match("https?://", name, re.I))


def map_file_of(instance: Instance) -> str | None:
    """The map that its roads come from, unless that is a server."""
    return instance.leg_shape.map_file if isinstance(instance.leg_shape, _LegShapes) else None


def on_roads(instance: Instance, draft: Draft, network: Network) -> Instance:
    """`instance` is what the draft gives without roads."""
    if instance.coordinates is None or not (instance.geographic or instance.metric == "haversine"):
        raise InputError(f"{draft.source}: --roads needs the latitude and longitude of every place, as 'lat' and 'lon'")
    points = [(lon, lat) for lon, lat in instance.coordinates.tolist()]
    if not draft.is_vroom:
        depots = sorted(depots_of(instance.vehicles))
        metres, seconds, notes = travel(network, points, instance.locations, depots)
        if instance.matrix is not None or instance.durations is not None:
            notes.append("the distances and driving times come from --roads, and not from the file's matrices")
        roads = {"matrix": metres / 1000, "durations": seconds / 60, "metric": None, "reference": None}
        draft = replace(draft, document={**draft.document, **roads}, notes=draft.notes + notes, distance_unit="km")
        draft.speeds_are_paces = instance.durations is None
        instance = build_instance(draft, instance.name)
    return replace(instance, leg_shape=_LegShapes(network, points))


def travel(network: Network, points: Sequence[Point], names: Sequence[Id], depots: Sequence[int]) -> Travel:
    distinct = {point: position for position, point in enumerate(dict.fromkeys(points))}
    try:
        metres, seconds, off_road = _table(network, tuple(distinct))
    except NoSegmentError as error:
        (lon, lat), name = error.point, names[points.index(error.point)]
        raise InputError(
            f"{network.name}: OSRM finds no road near {show(name)}, at {lat}, {lon}; "
            "check its coordinates, or use a map that covers it"
        ) from None
    own = [distinct[point] for point in points]
    metres, seconds = metres[np.ix_(own, own)], seconds[np.ix_(own, own)]
    notes = [*_far_from_roads(network, off_road[own], names), *_cut_off(seconds, names, depots)]
    return Travel(metres, seconds, notes)


def _table(network: Network, points: Sequence[Point]) -> tuple[Floats, Floats, Floats]:
    """Metres, seconds, and each point's metres to its road."""
    if len(points) == 1:
        metres, seconds, off_road = _table(network, [*points, *points])
        return metres[:1, :1], seconds[:1, :1], off_road[:1]
    while True:
        try:
            return _in_pages(network, points)
        except TooBigError:
            if network.page == 1:
                raise InputError(f"{network.name}: refuses even a table of two places as too big") from None
            network.page = (min(network.page, len(points)) + 1) // 2
        except _MALFORMED as error:
            if isinstance(error, InputError):
                raise
            raise InputError(f"{network.name}: its table is not complete; it needs to be OSRM 5.21 or later") from None


def _in_pages(network: Network, points: Sequence[Point]) -> tuple[Floats, Floats, Floats]:
    size = len(points)
    both, off_road = np.zeros((2, size, size)), np.zeros(size)
    pages = [slice(first, first + network.page) for first in range(0, size, network.page)]
    for done, (rows, columns) in enumerate(product(pages, pages)):
        origins, ends = points[rows], points[columns]
        # A question needs two places, also if it is about one.
        asked = [*origins] if rows == columns and len(origins) > 1 else [*origins, *ends]
        answer = network.table(asked, range(len(origins)), range(len(asked) - len(ends), len(asked)))
        for matrix, key in zip(both, ("distances", "durations"), strict=True):
            matrix[rows, columns] = np.array([list(row) for row in answer[key]], float).reshape(len(origins), len(ends))
        # OSRM gives a source's distance from its road since version 5.21.
        off_road[rows] = np.reshape([float(source["distance"]) for source in answer["sources"]], len(origins))
        network.report("finding the roads", (done + 1) / len(pages) ** 2)
    # Two places on one spot of a road may come out a tenth apart in the wrong direction.
    both = np.where(np.isnan(both).any(axis=0), np.inf, np.maximum(both, 0))
    both[:, range(size), range(size)] = 0
    return both[0], both[1], off_road


def _far_from_roads(network: Network, off_road: Floats, names: Sequence[Id]) -> list[str]:
    def named(least: float) -> str:
        places = [place for place in np.argsort(-off_road, kind="stable").tolist() if off_road[place] > least]
        return first_few([f"{show(names[place])} ({off_road[place] / 1000:,.1f} km)" for place in places], _MOST_NAMED)

    if beyond := named(OFF_THE_MAP):
        raise InputError(
            f"{network.name}: these places lie far from any road on this map: {beyond}; "
            "check their coordinates, or use a map that covers them"
        )
    far = named(FAR)
    return [f"these places lie far from any road, and the way from the nearest one is not counted: {far}"] * bool(far)


def _cut_off(seconds: Floats, names: Sequence[Id], depots: Sequence[int]) -> list[str]:
    """The roads are shortest ways, so what has none from a depot has none by way of other stops."""
    linked = np.isfinite(seconds)
    mutual = linked & linked.T
    main = mutual[mutual.sum(axis=1).argmax()]
    if len(depots) and not main[list(depots)].any() and main.sum() > 1:
        cut_off, what = list(depots), f"{counted(int(main.sum()), 'other place')}"
    else:
        cut_off, what = np.flatnonzero(~(mutual[list(depots)].any(axis=0) if depots else main)).tolist(), "a depot"
    found = first_few([show(names[place]) for place in cut_off], _MOST_NAMED)
    return [f"these places cannot be reached by road from {what}, or have no way back: {found}"] * bool(found)


class _LegShapes:
    """Asked for only when a plan is drawn. If the roads fail by then, the plan is still worth having."""

    def __init__(self, network: Network, points: Sequence[Point]) -> None:
        self._network, self._points, self._failed = network, points, False
        self._line = cache(self._ask)
        self.map_file = None if _is_server(network.name) else os.path.abspath(network.name)

    def __call__(self, origin: int, destination: int) -> Floats | None:
        return self._line(self._points[origin], self._points[destination])

    def _ask(self, origin: Point, destination: Point) -> Floats | None:
        if self._failed or origin == destination:
            return None
        try:
            answer: Mapping[str, Any] = self._network.route(origin, destination)
            line = np.array([list(point) for point in answer["routes"][0]["geometry"]["coordinates"]], float)
            return np.vstack([origin, line[np.isfinite(line).all(axis=1)], destination])
        except _MALFORMED as error:
            if "NoRoute" not in str(error):
                self._failed, cause = True, error if isinstance(error, InputError) else "the roads have no shapes"
                logging.getLogger("twovrp").warning("%s. Legs are drawn straight from here on.", cause)
            return None
