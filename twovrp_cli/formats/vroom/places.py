"""The places of a VROOM file, and the matrices of each profile between them."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from twovrp_cli.formats import limits
from twovrp_cli.formats.document import values
from twovrp_cli.formats.document.matrices import Matrices
from twovrp_cli.formats.document.places import off_the_globe
from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.roads.network import Network
from twovrp_cli.formats.roads.travel import travel
from twovrp_cli.formats.validation import Keys, show, suggestion
from twovrp_cli.formats.vroom import schema
from twovrp_cli.model.metrics import METRICS, Floats

USUAL_SPEED = 60  # km/h, as for tables


class Mention(NamedTuple):
    keys: Keys  # of its coordinates
    name: str  # for messages
    row: int | None  # of the matrices
    position: schema.Position | None


class Profile(NamedTuple):
    durations: Floats
    distances: Floats | None = None
    costs: Floats | None = None


class Places:
    """A place's id is its row of the matrices. Without matrices, places are numbered from 0 as they come up."""

    def __init__(self, draft: Draft, given: schema.Input, tasks: Sequence[Mention]) -> None:
        self._draft, self._given = draft, given
        self._matrices = {"car": schema.Profile(durations=given.matrix)} if given.matrix is not None else {}
        self._matrices |= given.matrices
        depots = list(self._depots())
        self._mentions: dict[Any, list[Mention]] = {}
        for mention in (*depots, *tasks):
            self._mentions.setdefault(self._key(mention.row, mention.position, mention.keys), []).append(mention)
        limits.require_at_most(len(self._mentions), limits.LOCATIONS, "locations", draft.source)
        self._ids = {key: key if self._matrices else number for number, key in enumerate(self._mentions)}
        self._depot_count = len({self.id_of(depot.row, depot.position) for depot in depots})
        self._points = [next(filter(None, (m.position for m in own)), None) for own in self._mentions.values()]

    def id_of(self, index: int | None, position: schema.Position | None) -> int | None:
        return self._ids.get(index if self._matrices else position)

    @property
    def locations(self) -> list[dict[str, Any]]:
        on_the_globe = not any(off_the_globe(*point) for point in self._points if point)
        axes = ("lon", "lat") if on_the_globe else ("x", "y")
        pairs = zip(self._ids.values(), self._points, strict=True)
        return [{"id": name, **dict(zip(axes, point or (), strict=False))} for name, point in pairs]

    def profiles(self, speed: float | None, network: Network | None) -> dict[str, Profile]:
        """Those that the vehicles use. What the file lacks comes from the roads, or else from straight lines."""
        users = {vehicle.profile: position for position, vehicle in reversed(list(enumerate(self._given.vehicles)))}
        if not self._matrices:
            for name in users.keys() - {"car"}:
                raise self._draft.error(("vehicles", users[name], "profile"), _only_cars(name))
            return {"car": self._on_the_map(speed, network)}
        if speed is not None:
            raise self._draft.error([], "--speed cannot go with the durations that this file has; use 'speed_factor'")
        for name in users.keys() - self._matrices.keys():
            cause = f"there are no matrices for the profile {show(name)}{suggestion(name, self._matrices)}"
            raise self._draft.error(("vehicles", users[name]), cause)
        found = {name: self._profile(name) for name in users}
        if network and any(own.distances is None for own in found.values()):
            metres = self._on_the_map(None, network).distances
            found = {k: own._replace(distances=metres) if own.distances is None else own for k, own in found.items()}
        if network:
            self._draft.notes.append("the file's matrices hold; --roads gives only missing distances, and the map")
        return found

    def _depots(self) -> Iterator[Mention]:
        for position, vehicle in enumerate(self._given.vehicles):
            ends = (("start", vehicle.start_index, vehicle.start), ("end", vehicle.end_index, vehicle.end))
            if not (stated := [end for end in ends if end[1:] != (None, None)]):
                raise self._draft.error(("vehicles", position), "needs a start or an end")
            for key, index, point in stated:
                yield Mention(("vehicles", position, key), f"the {key} of vehicle {vehicle.id}", index, point)

    def _key(self, index: int | None, position: schema.Position | None, keys: Keys) -> Any:
        if self._matrices and index is None:
            raise self._draft.error(keys[:-1], f"needs '{keys[-1]}_index', since the file has matrices")
        if not self._matrices and position is None:
            raise self._draft.error(keys[:-1], f"needs '{keys[-1]}', since the file has no matrices")
        return index if self._matrices else position

    def _profile(self, name: str) -> Profile:
        own, is_old = self._matrices[name], name not in self._given.matrices
        if own.durations is None:
            raise self._draft.error(("matrices", name), "needs 'durations'")
        distances, costs = (
            None if rows is None else self._matrix(rows, ["matrices", name, kind])
            for kind, rows in (("distances", own.distances), ("costs", own.costs))
        )
        return Profile(
            self._matrix(own.durations, ["matrix"] if is_old else ["matrices", name, "durations"]), distances, costs
        )

    def _matrix(self, rows: Any, keys: Keys) -> Floats:
        """Between the places in use."""
        size = len(rows) if values.is_list(rows) else 0
        limits.require_at_most(size, limits.LOCATIONS, "locations", self._draft.source)
        matrix = Matrices(self._draft, range(size)).checked(rows, keys)
        for index, (first, *others) in self._mentions.items():
            if index >= size:
                cause = f"its index, {index}, is beyond the {size} rows of {self._draft.place(keys)}"
                raise self._draft.error(first.keys[:-1], cause)
            if (
                _is_more_than_0(rows[index][index])
                and any(m.keys[0] != "vehicles" for m in (first, *others))
                and others
            ):
                raise self._draft.error(keys, f"cannot honour an entry other than 0 from place {index} to itself")
        return matrix[np.ix_(list(self._mentions), list(self._mentions))]

    def _on_the_map(self, speed: float | None, network: Network | None) -> Profile:
        """In whole metres and seconds, as VROOM takes them from a routing engine."""
        firsts = [own[0] for own in self._mentions.values()]
        for first, point in zip(firsts, self._points, strict=True):
            if cause := "needs coordinates for --roads" if point is None else off_the_globe(*point):
                raise self._draft.error(first.keys, cause)
        points = [point for point in self._points if point]
        if network:
            metres, seconds, notes = travel(network, points, [m.name for m in firsts], range(self._depot_count))
            self._draft.notes += notes
        else:
            lon, lat = np.transpose(points)
            metres = 1000 * METRICS["haversine"](lon[:, None], lat[:, None], lon, lat)
            self._draft.notes.append(
                f"the file has no matrices, so vehicles drive in straight lines at {speed or USUAL_SPEED:g} km/h; "
                "see --roads and --speed"
            )
        if speed or not network:
            seconds = 3.6 * metres / (speed or USUAL_SPEED)
        return Profile(np.floor(seconds + 0.5), np.floor(metres + 0.5))


def _is_more_than_0(entry: Any) -> bool:
    """On the diagonal, where any entry that is no number is passed over."""
    with suppress(ValueError):
        return values.finite(entry) > 0
    return False


def _only_cars(profile: str) -> str:
    return f"cannot honour the profile {show(profile)} without its matrices, since the roads are those of cars"
