"""An instance as arrays: the only form that kernels see.

A customer with `visits: k` becomes k consecutive *visits*. A *stop* is a visit with a direction,
`2 * visit + reversed`, so `stop ^ 1` is the same visit the other way round. Vehicles that are alike in
every respect share a *kind*.
"""

from collections.abc import Sequence
from math import inf
from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from twovrp_cli.model.instance import LIMIT_TOLERANCE, Instance, Vehicle
from twovrp_cli.model.metrics import Floats

Ints = NDArray[np.int64]
# Unsigned, which spares numba its test for a negative index.
Indices = NDArray[np.uint32]
Records = Any
# The stops of each vehicle, in the order of the vehicles.
Routes = list[list[int]]

OPEN_END = -1
# Costs that differ by less than this share of their size count as equal.
COST_TOLERANCE = 1e-12
# However large the cost, a proof takes no more than this for rounding.
PROOF_MARGIN = 1e-6
# A proof with a relative tolerance does not say `optimal` if that could hide a whole unit of cost.
MOST_HIDDEN = 0.5
# Half of what the evaluator forgives, so that it accepts whatever a kernel accepts.
SLACK = 1 + LIMIT_TOLERANCE / 2


def rounding_in(cost: float) -> float:
    """The largest difference from this cost that a proof may take for rounding."""
    return min(COST_TOLERANCE * cost, PROOF_MARGIN)


def record_type(integers: str, reals: str) -> np.dtype[Any]:
    fields = [(name, "i8") for name in integers.split()] + [(name, "f8") for name in reals.split()]
    assert not any(hasattr(np.record, name) for name, _ in fields), "as Python, NumPy's attribute would hide it"
    return np.dtype(fields, align=True)


# `roads` and `times` index `Problem.distance` and `Problem.duration`; `speeds_from` to `speeds_to` (exclusive) index
# `Problem.speeds`. `per_start` is 1 under the latency objective, where the other rates are 0.
VEHICLE = record_type(
    "kind start end roads times speeds_from speeds_to",
    "fixed per_distance per_load per_time per_start shift_start shift_end floor_length floor_width",
)
# The visits of one customer are `first` to `first + copies`; its items are `items_from` to `items_to`.
VISIT = record_type("customer first copies two_way items_from items_to", "service earliest latest")


class Problem(NamedTuple):
    vehicles: Annotated[Records, VEHICLE]
    visits: Annotated[Records, VISIT]
    entry: Annotated[Indices, "stop"]  # the location where it is entered; it is left at entry[stop ^ 1]
    inside: Annotated[Floats, "kind, stop"]  # the distance inside; infinite for a forbidden vehicle or direction
    penalty: Annotated[Floats, "kind, visit"]
    demand: Annotated[Floats, "visit, dimension"]  # with floors the last dimension is area
    capacity: Annotated[Floats, "vehicle, dimension"]
    distance: Annotated[Floats, "roads, from, to"]  # infinite where there is no road
    duration: Annotated[Floats, "times, from, to"]  # at speed 1
    speeds: Annotated[Floats, "period, until or speed"]
    items: Annotated[Floats, "item, length or width"]  # empty unless some vehicle has a floor
    balance: int  # the number of visits where there is no limit
    detour: float  # what a walk counts for a missing road: more than any two real ones
    delay: float  # the same for its duration
    symmetric: bool  # every distance matrix is
    timed: bool  # the clock affects a cost or a rule
    windowed: bool  # some customer has a window
    speeds_change: bool
    weighed: bool  # the load aboard affects a cost
    longest: bool  # the objective is the largest route cost


def build_problem(instance: Instance) -> Problem:
    kinds = _kinds(instance)
    models = np.unique(kinds, return_index=True)[1].tolist()
    distance, duration, roads, times = _matrices(instance, [instance.vehicles[model] for model in models])
    loaded = any(v.floor for v in instance.vehicles) and any(c.items for c in instance.customers)
    visits = _visits(instance, loaded)
    owners = visits["customer"]
    vehicles = _vehicles(instance, kinds, roads, times)
    demand, capacity = _loads(instance, loaded)
    customers = instance.customers
    inside = np.array(
        [[(c.inside(v, False), c.inside(v, True)) if c.allows(v) else (inf, inf) for c in customers] for v in models]
    ).reshape(len(models), len(customers), 2)[:, owners]
    entry = np.array([(c.left, c.right) for c in customers], np.uint32).reshape(-1, 2)[owners]
    visits["two_way"] = (entry[:, 0] != entry[:, 1]) | (inside[..., 0] != inside[..., 1]).any(axis=0)
    windowed = any(c.window != (0, inf) for c in customers)
    charged = vehicles["per_time"].any() or vehicles["per_start"].any()
    timed = bool(windowed or charged or np.isfinite(vehicles["shift_end"]).any())
    longest_road = _largest_finite(distance)
    return Problem(
        vehicles=vehicles,
        visits=visits,
        entry=entry.ravel(),
        inside=np.ascontiguousarray(inside.reshape(len(models), -1), np.float64),
        penalty=np.array([[customers[c].penalty.get(v, 0.0) for c in owners.tolist()] for v in models], np.float64),
        demand=np.ascontiguousarray(demand[owners]),
        capacity=capacity * SLACK,
        distance=distance,
        duration=duration,
        speeds=np.array([row for v in instance.vehicles for row in _speed_rows(v)], np.float64),
        items=np.array([item for c in customers if loaded for item in c.items], np.float64).reshape(-1, 2),
        balance=len(visits) if instance.balance is None else min(instance.balance, len(visits)),
        detour=3 * longest_road or 1.0,
        delay=3 * (longest_road if duration is distance else _largest_finite(duration)) or 1.0,
        symmetric=all(_is_symmetric(matrix) for matrix in distance),
        timed=timed,
        windowed=windowed,
        speeds_change=timed and any(len(v.speed) > 1 for v in instance.vehicles),
        weighed=bool(vehicles["per_load"].any()),
        longest=instance.objective == "longest",
    )


def _kinds(instance: Instance) -> Ints:
    """Number the vehicles so that those which no rule or price tells apart share a number."""
    choosy = [
        c
        for c in instance.customers
        if c.vehicles is not None or c.penalty or not all(isinstance(d, int | float) for d in (c.forward, c.backward))
    ]
    numbers: dict[Any, int] = {}
    kinds = []
    for position, v in enumerate(instance.vehicles):
        own = (v.start, v.end, v.capacity, id(v.matrix), id(v.durations), v.speed, v.shift, v.floor)
        rates = (v.cost_per_distance, v.cost_per_load, v.cost_per_time, v.fixed_cost)
        terms = tuple(
            (c.allows(position), c.penalty.get(position, 0), c.inside(position, False), c.inside(position, True))
            for c in choosy
        )
        kinds.append(numbers.setdefault((own, rates, terms), len(numbers)))
    return np.array(kinds, np.int64)


def _matrices(instance: Instance, models: Sequence[Vehicle]) -> tuple[Floats, Floats, list[int], list[int]]:
    """The distinct distance and duration matrices, and which of them each kind uses."""
    distances: dict[Any, Floats] = {}
    durations: dict[Any, Floats] = {}
    roads, times = [], []
    for vehicle in models:
        clocked = instance.durations if vehicle.durations is None else vehicle.durations
        # A road without a duration is no road either.
        closed = np.isinf(clocked) if clocked is not None and np.isinf(clocked.max()) else None
        key = (id(vehicle.matrix), None if closed is None else id(clocked))
        if key not in distances:
            matrix = instance.distance_matrix(vehicle)
            distances[key] = matrix if closed is None else np.where(closed, inf, matrix)
        clocked = distances[key] if clocked is None else clocked
        durations.setdefault(id(clocked), clocked)
        roads.append(list(distances).index(key))
        times.append(list(durations).index(id(clocked)))
    distance = _stack(list(distances.values()))
    same = list(durations) == [id(matrix) for matrix in distances.values()]
    return distance, distance if same else _stack(list(durations.values())), roads, times


def _stack(matrices: list[Floats]) -> Floats:
    """One matrix is viewed, not copied."""
    return np.require(matrices[0][None] if len(matrices) == 1 else np.stack(matrices), np.float64, "C")


def _blocks(size: int) -> list[slice]:
    return [slice(first, first + 128) for first in range(0, size, 128)]


def _largest_finite(matrices: Floats) -> float:
    blocks = (matrix[rows] for matrix in matrices for rows in _blocks(len(matrix)))
    return max(float(block.max(where=block < inf, initial=0.0)) for block in blocks)


def _is_symmetric(matrix: Floats) -> bool:
    return all(
        np.array_equal(matrix[rows, rows.start :], matrix[rows.start :, rows].T) for rows in _blocks(len(matrix))
    )


def _speed_rows(vehicle: Vehicle) -> list[tuple[float, float]]:
    ends = [begin for begin, _ in vehicle.speed[1:]] + [inf]
    return [(until, speed) for until, (_, speed) in zip(ends, vehicle.speed, strict=True)]


def _vehicles(instance: Instance, kinds: Ints, roads: list[int], times: list[int]) -> Records:
    rows = []
    speeds = 0
    for v, kind in zip(instance.vehicles, kinds.tolist(), strict=True):
        places = (kind, v.start, OPEN_END if v.end is None else v.end, roads[kind], times[kind])
        by_cost = (v.cost_per_distance, v.cost_per_load, v.cost_per_time, 0)
        rates = (0, 0, 0, 1) if instance.objective == "latency" else by_cost
        limits = (v.shift[0], v.shift[1] * SLACK, *(side * SLACK for side in v.floor or (inf, inf)))
        rows.append((*places, speeds, speeds + len(v.speed), v.fixed_cost, *rates, *limits))
        speeds += len(v.speed)
    return np.array(rows, VEHICLE)


def _visits(instance: Instance, loaded: bool) -> Records:
    rows: list[tuple[float, ...]] = []
    items = 0
    for position, c in enumerate(instance.customers):
        count = len(c.items) if loaded else 0
        row = (position, len(rows), c.visits, 0, items, items + count, c.service, c.window[0], c.window[1] * SLACK)
        rows += [row] * c.visits
        items += count
    return np.array(rows, VISIT)


def _loads(instance: Instance, loaded: bool) -> tuple[Floats, Floats]:
    """Demand by customer and capacity by vehicle."""
    width = instance.dimensions
    demand = np.array([c.demand or (0,) * width for c in instance.customers], np.float64).reshape(-1, width)
    capacity = np.array([v.capacity or (inf,) * width for v in instance.vehicles], np.float64)
    if loaded:
        demand = np.column_stack([demand, [sum(a * b for a, b in c.items) for c in instance.customers]])
        capacity = np.column_stack([capacity, [v.floor[0] * v.floor[1] if v.floor else inf for v in instance.vehicles]])
    return demand, capacity
