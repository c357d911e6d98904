"""An instance after validation. Locations, vehicles and customers refer to each other by position."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import inf
from typing import Any, Literal

import numpy as np

from twovrp_cli.model.metrics import METRICS, Floats

Id = str | int
Objective = Literal["cost", "latency", "longest"]
OBJECTIVES = ("cost", "latency", "longest")

# The distance inside a customer: one for all vehicles, or one by vehicle position. Infinity is "not allowed".
Inside = float | Mapping[int, float]

# A load, time or length may pass its limit by this share of the limit, since 0.1 + 0.2 > 0.3 in floating point.
LIMIT_TOLERANCE = 1e-11


def exceeds(amount: float, limit: float) -> bool:
    return amount > limit + LIMIT_TOLERANCE * abs(limit)


@dataclass(frozen=True, eq=False)
class Vehicle:
    id: Id
    start: int = 0
    end: int | None = 0  # None is an open route
    capacity: tuple[float, ...] = ()  # empty is no limit
    matrix: Floats | None = None
    durations: Floats | None = None
    cost_per_distance: float = 1.0
    cost_per_load: float = 0.0
    cost_per_time: float = 0.0
    fixed_cost: float = 0.0
    speed: tuple[tuple[float, float], ...] = ((0.0, 1.0),)  # (from, speed), the first from time 0
    shift: tuple[float, float] = (0.0, inf)
    floor: tuple[float, float] | None = None
    group: Id | None = None  # the id of the entry with `count` that it came from


@dataclass(frozen=True, eq=False)
class Customer:
    id: Id
    left: int
    right: int  # equal to `left` for a customer at one location
    forward: Inside = 0.0
    backward: Inside = 0.0
    demand: tuple[float, ...] = ()  # empty is none
    visits: int = 1
    vehicles: frozenset[int] | None = None  # None is all
    penalty: Mapping[int, float] = field(default_factory=dict)
    service: float = 0.0
    window: tuple[float, float] = (0.0, inf)
    items: tuple[tuple[float, float], ...] = ()
    extras: Mapping[str, Any] = field(default_factory=dict)  # a spreadsheet's unused columns, carried to the output

    def allows(self, vehicle: int) -> bool:
        return self.vehicles is None or vehicle in self.vehicles

    def inside(self, vehicle: int, reverse: bool) -> float:
        distance = self.backward if reverse else self.forward
        return distance.get(vehicle, inf) if isinstance(distance, Mapping) else distance

    def ends(self, reverse: bool) -> tuple[int, int]:
        """The locations where it is entered and left."""
        return (self.right, self.left) if reverse else (self.left, self.right)


@dataclass(frozen=True)
class Reference:
    cost: float
    optimal: bool = False


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """A routing problem, made by `read`. Only `name`, `comment`, `objective`, `reference` and `notes` are public.

    Every matrix is C-ordered float64 with a zero diagonal, and infinity where there is no road.
    """

    locations: tuple[Id, ...]
    vehicles: tuple[Vehicle, ...]
    customers: tuple[Customer, ...]
    coordinates: Floats | None = None  # a row of x, y a location; longitude, latitude when `geographic`
    geographic: bool = False
    metric: str = "euclidean"
    matrix: Floats | None = None
    durations: Floats | None = None
    balance: int | None = None
    objective: Objective = "cost"
    name: str = ""
    comment: str | None = None
    reference: Reference | None = None
    clock_times: bool = False  # times are minutes after midnight, and were written like 8:30
    notes: tuple[str, ...] = ()  # what the user should hear about how the file was read
    location_extras: Mapping[int, Mapping[str, Any]] = field(default_factory=dict)  # as a customer's, for depots
    doubt: str | None = None  # about a unit of time. While it stands, having no plan proves nothing

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {len(self.customers)} customers, {len(self.vehicles)} vehicles>"

    @property
    def dimensions(self) -> int:
        """How many kinds of load there are; at least one."""
        return max([1, *(len(v.capacity) for v in self.vehicles), *(len(c.demand) for c in self.customers)])

    @property
    def timed(self) -> bool:
        """Whether the instance says anything about time, so that a plan shows its clocks."""
        return (
            self.objective == "latency"
            or self.durations is not None
            or any(c.service or c.window != (0, inf) for c in self.customers)
            or any(
                v.cost_per_time or v.shift != (0, inf) or v.speed != ((0, 1),) or v.durations is not None
                for v in self.vehicles
            )
        )

    def distances(self, vehicle: Vehicle, origins: Any, destinations: Any) -> Floats:
        """The vehicle's distances between locations, paired as NumPy pairs indices."""
        origins, destinations = np.asarray(origins, np.intp), np.asarray(destinations, np.intp)
        matrix = self.matrix if vehicle.matrix is None else vehicle.matrix
        if matrix is not None:
            return matrix[origins, destinations]
        assert self.coordinates is not None
        x, y = self.coordinates.T
        if self.geographic and self.metric == "geo":
            x, y = y, x
        apart = METRICS[self.metric](x[origins], y[origins], x[destinations], y[destinations])
        return np.where(origins == destinations, 0.0, apart)

    def travel_times(self, vehicle: Vehicle, origins: Sequence[int], destinations: Sequence[int]) -> Floats:
        """The vehicle's travel times at speed 1."""
        durations = self.durations if vehicle.durations is None else vehicle.durations
        if durations is None:
            return self.distances(vehicle, origins, destinations)
        return durations[np.asarray(origins, np.intp), np.asarray(destinations, np.intp)]

    def distance_matrix(self, vehicle: Vehicle) -> Floats:
        """All of the vehicle's distances. A given matrix is returned itself: do not write to it."""
        given = self.matrix if vehicle.matrix is None else vehicle.matrix
        if given is not None:
            return given
        everywhere = np.arange(len(self.locations))
        matrix = np.empty((len(everywhere), len(everywhere)))
        # A block of rows at a time, so that temporaries stay small beside the matrix.
        for rows in np.array_split(everywhere, 1 + matrix.size // 100_000):
            matrix[rows] = self.distances(vehicle, rows[:, None], everywhere)
        return matrix
