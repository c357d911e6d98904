"""An instance as arrays: the only form that kernels see.

A customer with `visits: k` becomes k consecutive *visits*. A *stop* is a visit with a direction,
`2 * visit + reversed`, so `stop ^ 1` is the same visit the other way round. Vehicles that are alike in
every respect share a *kind*. A *request* is what the search has to place: all the visits to one customer, or
the two ends of a shipment. The stops after those of the last visit are the reloads, a pair for each place.
"""

from collections.abc import Sequence
from math import inf
from typing import Annotated, Any, NamedTuple

import numpy as np

from twovrp_cli.kernels.arrays import SLACK, Indices, Ints, ranges
from twovrp_cli.kernels.records import Record, Records, new_records
from twovrp_cli.kernels.workday.terms import WorkingDay, build_day, with_orders
from twovrp_cli.model.instance import Customer, Instance, Vehicle
from twovrp_cli.model.metrics import Floats

# The stops of each vehicle, in the order of the vehicles.
Routes = list[list[int]]

OPEN_END = -1  # in place of a location, at either end of a route
# Costs that differ by less than this share of their size count as equal.
COST_TOLERANCE = 1e-12
# The same for costs that many steps of a search have updated, each with its rounding.
DRIFT_TOLERANCE = 1e3 * COST_TOLERANCE
# However large the cost, a proof takes no more than this for rounding.
PROOF_MARGIN = 1e-6
# A proof with a relative tolerance does not say `optimal` if that could hide a whole unit of cost.
MOST_HIDDEN = 0.5


def rounding_in(cost: float) -> float:
    """The largest difference from this cost that a proof may take for rounding."""
    return min(COST_TOLERANCE * cost, PROOF_MARGIN)


class Van(Record):
    """A vehicle."""

    kind: int
    start: int  # locations, or OPEN_END
    end: int
    roads: int  # which matrix of `Problem.distance` it uses
    times: int  # and which of `Problem.duration`
    speeds_from: int  # its rows of `Problem.speeds`, without the last
    speeds_to: int
    pace: float  # the time that a unit of duration takes at its top speed
    fixed: float  # the cost of leaving home
    per_distance: float
    per_load: float
    per_time: float
    per_start: float  # 1 under the objective latency, where the other rates are 0
    shift_start: float
    shift_end: float
    max_distance: float
    max_duration: float
    max_stops: float
    floor_length: float
    floor_width: float


class Visit(Record):
    customer: int  # its position in the instance
    request: int
    first: int  # the first visit to the same customer
    copies: int  # how many visits that customer has
    two_way: int  # 1 if its direction can matter
    items_from: int  # its rows of `Problem.items`, without the last
    items_to: int
    service: float
    earliest: float  # the first and the last time at which service may start
    latest: float


class Request(Record):
    begin: int  # its visits, without the last
    end: int


class Problem(NamedTuple):
    vehicles: Records[Van]
    visits: Records[Visit]
    requests: Records[Request]
    entry: Annotated[Indices, "stop"]  # the location where it is entered; it is left at entry[stop ^ 1]
    inside: Annotated[Floats, "kind, stop"]  # the distance inside; infinite for a forbidden vehicle or direction
    surcharge: Annotated[Floats, "kind, visit"]  # the customer's key `penalty`
    demand: Annotated[Floats, "visit, dimension"]  # with floors the last dimension is area
    capacity: Annotated[Floats, "vehicle, dimension"]  # for the sum of its demands; infinite if `day.has_cargo`
    distance: Annotated[Floats, "roads, from, to"]  # infinite where there is no road
    duration: Annotated[Floats, "times, from, to"]  # at speed 1
    speeds: Annotated[Floats, "period, until or speed"]
    items: Annotated[Floats, "item, length or width"]  # empty unless some vehicle has a floor
    day: WorkingDay
    balance: int  # the number of visits where there is no limit
    detour: float  # what a walk counts for a missing road: more than any two real ones
    delay: float  # the same for its duration
    roads_missing: bool  # some distance is infinite
    symmetric: bool  # every distance matrix is
    timed: bool  # the clock affects a cost or a rule
    windowed: bool  # some customer has a window
    speeds_change: bool
    # At most one of the next three holds.
    workday: bool  # some rule of `day` applies
    needs_walk: bool  # a segment's timing is exact only if it was walked from the start of its route
    additive: bool  # the order of the stops matters only through the cost of the roads
    reversible: bool  # it is additive, no road is missing, and any stretch costs the same in both directions
    has_floors: bool  # some items must be laid out
    longest: bool  # the objective is the largest route cost
    keys: frozenset[str]  # those that the instance uses


def build_problem(instance: Instance, partial: bool = False) -> Problem:
    """With `partial`, any request may be left out."""
    kinds = _kinds(instance)
    models = np.unique(kinds, return_index=True)[1].tolist()
    distance, duration, roads, times = _matrices(instance, [instance.vehicles[model] for model in models])
    loaded = any(v.floor for v in instance.vehicles) and any(c.items for c in instance.customers)
    visits = _visits(instance, loaded)
    owners = visits["customer"]
    vehicles = _vehicles(instance, kinds, roads, times)
    demand, capacity = _loads(instance, loaded)
    customers = instance.customers
    inside = np.array([[_ways(c, v, instance.vehicles[v]) for c in customers] for v in models])
    inside = inside.reshape(len(models), len(customers), 2)[:, owners]
    entry = np.array([(c.left, c.right) for c in customers], np.uint32).reshape(-1, 2)[owners]
    visits["two_way"] = (entry[:, 0] != entry[:, 1]) | (inside[..., 0] != inside[..., 1]).any(axis=0)
    windowed = any(c.periods != ((0, inf),) for c in customers)
    latency, keys = instance.objective == "latency", instance.keys_in_use
    deadlines = np.isfinite(vehicles["shift_end"]).any() or keys & {"max_duration", "breaks"}
    timed = bool(windowed or latency or vehicles["per_time"].any() or deadlines)
    day = build_day(instance, owners.tolist(), demand[owners], capacity, partial)
    longest_road, roads_missing = _largest_finite(distance)
    problem = Problem(
        vehicles=vehicles,
        visits=visits,
        requests=_requests(visits),
        entry=np.append(entry, day.places.repeat(2)),
        inside=np.ascontiguousarray(inside.reshape(len(models), -1), np.float64),
        surcharge=np.array([[customers[c].penalty.get(v, 0.0) for c in owners.tolist()] for v in models], np.float64),
        demand=np.ascontiguousarray(demand[owners]),
        capacity=capacity * SLACK + (inf if day.has_cargo else 0),
        distance=distance,
        duration=duration,
        speeds=np.array([row for v in instance.vehicles for row in _speed_rows(v)], np.float64),
        items=np.array([item for c in customers if loaded for item in c.items], np.float64).reshape(-1, 2),
        day=day,
        balance=len(visits) if instance.balance is None else min(instance.balance, len(visits)),
        detour=3 * longest_road or 1.0,
        delay=3 * (longest_road if duration is distance else _largest_finite(duration)[0]) or 1.0,
        roads_missing=roads_missing,
        symmetric=all(_is_symmetric(matrix) for matrix in distance),
        timed=timed,
        windowed=windowed,
        speeds_change=timed and any(len(v.speed) > 1 for v in instance.vehicles),
        **dict.fromkeys(("workday", "needs_walk", "additive", "reversible"), False),
        has_floors=loaded,
        longest=instance.objective == "longest",
        keys=keys,
    )
    return _with_form(problem)


def _with_form(problem: Problem) -> Problem:
    """With the flags that choose the form of the kernels."""
    workday, vehicles, inside = problem.day.applies, problem.vehicles, problem.inside
    additive = not (problem.timed or workday or vehicles["per_load"].any() or "max_distance" in problem.keys)
    two_way = problem.symmetric and not problem.roads_missing and np.array_equal(inside[:, ::2], inside[:, 1::2])
    walks = problem.speeds_change or (problem.windowed and bool(vehicles["per_start"].any()))
    return problem._replace(
        workday=workday, needs_walk=not workday and walks, additive=additive, reversible=additive and two_way
    )


def simplified(problem: Problem, serves_all: bool) -> Problem:
    """One whose plans are plans of this one at the same cost, and which the kernels may search in a faster form.

    With `serves_all`, nothing is left out as a last resort.
    """
    keys, orders, vehicles = problem.keys, problem.day.orders, problem.vehicles
    # To come on duty later only helps with these.
    if not (vehicles["per_time"].any() or keys & {"max_duration", "breaks"}):
        keys -= {"flexible_start"}
    if serves_all:
        keys, orders = keys - {"priority"}, orders.copy()
        orders["prize"][orders["missed"] > 0], orders["missed"] = inf, 0
    day = with_orders(problem.day, orders, keys, bool((vehicles["start"] == OPEN_END).any()))
    return _with_form(problem._replace(day=day, keys=keys))


def _ways(customer: Customer, position: int, vehicle: Vehicle) -> tuple[float, float]:
    """The distance inside, forwards and backwards."""
    if customer.allows(position) and customer.suits(vehicle):
        return customer.inside(position, False), customer.inside(position, True)
    return inf, inf


def first_visits(problem: Problem) -> Ints:
    """One for each customer."""
    return np.flatnonzero(problem.visits["first"] == np.arange(len(problem.visits)))


def _kinds(instance: Instance) -> Ints:
    """Number the vehicles so that those which no rule or price tells apart share a number."""
    choosy = [customer for customer in instance.customers if customer.depends_on_vehicle]
    numbers: dict[Any, int] = {}
    kinds = []
    for position, v in enumerate(instance.vehicles):
        terms = tuple(customer.terms(position) for customer in choosy)
        kinds.append(numbers.setdefault((v.traits(), terms), len(numbers)))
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


def _largest_finite(matrices: Floats) -> tuple[float, bool]:
    """And whether any entry is infinite."""
    if (largest := float(matrices.max())) < inf:
        return largest, False
    blocks = (matrix[rows] for matrix in matrices for rows in _blocks(len(matrix)))
    return max(float(block.max(where=block < inf, initial=0.0)) for block in blocks), True


def _is_symmetric(matrix: Floats) -> bool:
    return all(
        np.array_equal(matrix[rows, rows.start :], matrix[rows.start :, rows].T) for rows in _blocks(len(matrix))
    )


def _speed_rows(vehicle: Vehicle) -> list[tuple[float, float]]:
    ends = [begin for begin, _ in vehicle.speed[1:]] + [inf]
    return [(until, speed) for until, (_, speed) in zip(ends, vehicle.speed, strict=True)]


def _vehicles(instance: Instance, kinds: Ints, roads: list[int], times: list[int]) -> Records[Van]:
    def column(key: str) -> Floats:
        return np.array([getattr(vehicle, key) for vehicle in instance.vehicles], np.float64)

    fleet, vans = instance.vehicles, new_records(Van, len(kinds))
    vans["kind"], vans["roads"], vans["times"] = kinds, np.take(roads, kinds), np.take(times, kinds)
    vans["start"], vans["end"] = (np.nan_to_num(column(end), nan=OPEN_END) for end in ("start", "end"))
    vans["speeds_from"], vans["speeds_to"] = ranges([len(v.speed) for v in fleet])
    vans["pace"] = [1 / max(speed for _, speed in v.speed) for v in fleet]
    vans["fixed"] = column("fixed_cost")
    if instance.objective == "latency":
        vans["per_start"] = 1
    else:
        for rate in ("per_distance", "per_load", "per_time"):
            vans[rate] = column(f"cost_{rate}")
    vans["shift_start"], vans["shift_end"] = (column("shift") * (1, SLACK)).T
    vans["max_distance"], vans["max_duration"] = SLACK * column("max_distance"), SLACK * column("max_duration")
    vans["max_stops"] = np.nan_to_num(column("max_stops"), nan=inf)
    vans["floor_length"], vans["floor_width"] = SLACK * np.array([v.floor or (inf, inf) for v in fleet]).T
    return vans


def _visits(instance: Instance, loaded: bool) -> Records[Visit]:
    """Request by request."""
    order = [(number, c) for number, request in enumerate(instance.requests()) for c in request.customers]
    customers = [instance.customers[c] for _, c in order]
    visits, copies = new_records(Visit, len(order)), [c.most_visits for c in customers]
    visits["request"], visits["customer"] = np.reshape(order, (-1, 2)).T
    visits["first"], visits["copies"] = ranges(copies)[0], copies
    items = np.array(ranges([len(c.items) * loaded for c in instance.customers]))
    visits["items_from"], visits["items_to"] = items[:, visits["customer"]]
    visits["service"] = [c.service for c in customers]
    visits["earliest"], visits["latest"] = (np.reshape([c.hours for c in customers], (-1, 2)) * (1, SLACK)).T
    return visits.repeat(copies)


def _requests(visits: Records[Visit]) -> Records[Request]:
    sizes = np.bincount(visits["request"]).tolist()
    requests = new_records(Request, len(sizes))
    requests["begin"], requests["end"] = ranges(sizes)
    return requests


def _loads(instance: Instance, loaded: bool) -> tuple[Floats, Floats]:
    """Demand by customer and capacity by vehicle."""
    width = instance.dimensions
    demand = np.array([c.demand or (0,) * width for c in instance.customers], np.float64).reshape(-1, width)
    capacity = np.array([v.capacity or (inf,) * width for v in instance.vehicles], np.float64)
    if loaded:
        demand = np.column_stack([demand, [sum(a * b for a, b in c.items) for c in instance.customers]])
        capacity = np.column_stack([capacity, [v.floor[0] * v.floor[1] if v.floor else inf for v in instance.vehicles]])
    return demand, capacity
