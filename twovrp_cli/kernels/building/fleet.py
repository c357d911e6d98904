"""The vehicles and their roads."""

from collections.abc import Sequence
from math import inf
from typing import Any, NamedTuple

import numpy as np

from twovrp_cli.kernels.arrays import SLACK, Ints, ranges
from twovrp_cli.kernels.problem import OPEN_END, Van
from twovrp_cli.kernels.records import Records, new_records
from twovrp_cli.model.instance import Instance, Vehicle
from twovrp_cli.model.metrics import Floats


def find_kinds(instance: Instance) -> Ints:
    """Number the vehicles so that those which no rule or price tells apart share a number."""
    choosy = [customer for customer in instance.customers if customer.depends_on_vehicle]
    numbers: dict[Any, int] = {}
    kinds = []
    for position, v in enumerate(instance.vehicles):
        terms = tuple(customer.terms(position) for customer in choosy)
        kinds.append(numbers.setdefault((v.traits(), terms), len(numbers)))
    return np.array(kinds, np.int64)


class Layers(NamedTuple):
    matrices: Floats  # the distinct ones
    of_kind: list[int]


def matrices(instance: Instance, models: Sequence[Vehicle]) -> tuple[Layers, Layers, Layers]:
    """The `distance`, `duration` and `length` of a problem."""
    lengths: dict[Any, Floats] = {}
    distances: dict[Any, Floats] = {}
    rows = []
    for vehicle in models:
        clocked = instance.durations if vehicle.durations is None else vehicle.durations
        # A road without a duration is no road either.
        closed = np.isinf(clocked) if clocked is not None and np.isinf(clocked.max()) else None
        key = (id(vehicle.matrix), None if closed is None else id(clocked))
        if key not in lengths:
            matrix = instance.distance_matrix(vehicle)
            lengths[key] = matrix if closed is None else np.where(closed, inf, matrix)
        length = lengths[key]
        clocked = length if clocked is None else clocked
        share = _share_of_time(instance, vehicle)
        if (tariff := (key, id(vehicle.cost_matrix), share and id(clocked), share)) not in distances:
            charged = length if vehicle.cost_matrix is None else np.where(np.isinf(length), inf, vehicle.cost_matrix)
            distances[tariff] = _mean(charged, clocked, share)
        rows.append((distances[tariff], clocked, length if vehicle.max_distance < inf else distances[tariff]))
    stacks: dict[Any, Floats] = {}
    distance, duration, length_layers = (_layers(column, stacks) for column in zip(*rows, strict=True))
    return distance, duration, length_layers


def _per_distance(vehicle: Vehicle) -> float:
    """The cost of a stretch whose length and duration are both 1, as inside a customer."""
    return vehicle.cost_per_distance + vehicle.cost_per_travel_time * vehicle.pace


def _share_of_time(instance: Instance, vehicle: Vehicle) -> float:
    if vehicle.cost_per_travel_time:
        return 1 - vehicle.cost_per_distance / _per_distance(vehicle)
    # Where driving is free, the search still needs to know which stops are near.
    return float(not (vehicle.cost_per_distance or vehicle.cost_per_load or instance.has_distances))


def _mean(length: Floats, duration: Floats, share: float) -> Floats:
    """In which the duration has this share."""
    if share == 0 or length is duration:
        return length
    if share == 1:
        return duration if length.max() < inf else np.where(np.isinf(length), inf, duration)
    return (1 - share) * length + share * duration


def _layers(of_kinds: Sequence[Floats], stacks: dict[Any, Floats]) -> Layers:
    """The same matrices are stacked only once."""
    distinct = {id(matrix): matrix for matrix in of_kinds}
    if (key := tuple(distinct)) not in stacks:
        stacks[key] = _stack(list(distinct.values()))
    numbers = {name: number for number, name in enumerate(key)}
    return Layers(stacks[key], [numbers[id(matrix)] for matrix in of_kinds])


def _stack(layers: list[Floats]) -> Floats:
    """One matrix is viewed, not copied."""
    return np.require(layers[0][None] if len(layers) == 1 else np.stack(layers), np.float64, "C")


def _blocks(size: int) -> list[slice]:
    return [slice(first, first + 128) for first in range(0, size, 128)]


def largest_finite(layers: Floats) -> tuple[float, bool]:
    """And whether any entry is infinite."""
    if (largest := float(layers.max())) < inf:
        return largest, False
    blocks = (matrix[rows] for matrix in layers for rows in _blocks(len(matrix)))
    return max(float(block.max(where=block < inf, initial=0.0)) for block in blocks), True


def is_symmetric(matrix: Floats) -> bool:
    return all(
        np.array_equal(matrix[rows, rows.start :], matrix[rows.start :, rows].T) for rows in _blocks(len(matrix))
    )


def speed_rows(vehicle: Vehicle) -> list[tuple[float, float]]:
    ends = [begin for begin, _ in vehicle.speed[1:]] + [inf]
    return [(until, speed) for until, (_, speed) in zip(ends, vehicle.speed, strict=True)]


def build_vans(instance: Instance, kinds: Ints, layers: Sequence[Layers], visits: int) -> Records[Van]:
    def column(key: str) -> Floats:
        return np.array([getattr(vehicle, key) for vehicle in instance.vehicles], np.float64)

    fleet, vans = instance.vehicles, new_records(Van, len(kinds))
    vans["kind"] = kinds
    vans["roads"], vans["times"], vans["lengths"] = (np.take(own.of_kind, kinds) for own in layers)
    vans["start"], vans["end"] = (np.nan_to_num(column(end), nan=OPEN_END) for end in ("start", "end"))
    vans["speeds_from"], vans["speeds_to"] = ranges([len(v.speed) for v in fleet])
    vans["pace"] = column("pace")
    vans["fixed"] = column("fixed_cost")
    if instance.objective == "latency":
        vans["per_start"] = 1
    else:
        vans["per_distance"] = list(map(_per_distance, fleet))
        vans["per_load"], vans["per_time"] = column("cost_per_load"), column("cost_per_time")
        vans["overtime_after"], vans["per_overtime"] = np.transpose([v.overtime or (0.0, 0.0) for v in fleet])
    vans["shift_start"], vans["shift_end"] = (column("shift") * (1, SLACK)).T
    vans["max_distance"], vans["max_duration"] = SLACK * column("max_distance"), column("max_duration")
    vans["max_travel_time"] = SLACK * column("max_travel_time")
    vans["max_stops"] = np.nan_to_num(column("max_stops"), nan=inf)
    vans["floor_length"], vans["floor_width"] = SLACK * np.array([v.floor or (inf, inf) for v in fleet]).T
    vans["breaks_from"], vans["breaks_to"] = ranges([len(v.breaks) for v in fleet])
    vans["owed_to"] = vans["breaks_from"] + [min(v.min_breaks, len(v.breaks)) for v in fleet]
    days, last_opening = instance.days, max((max(c.release, c.periods[-1][0]) for c in instance.customers), default=0.0)
    vans["latest_start"] = [_latest_start(v, last_opening) for v in fleet]
    vans["day"] = [0 if v.day is None else days.index(v.day) for v in fleet]
    vans["always_drives"] = [v.drives_when_idle for v in fleet]
    vans["reload_service"] = [v.reload.service if v.reload else 0 for v in fleet]
    limits = (v.reload.limit if v.reload else 0 for v in fleet)
    vans["most_reloads"] = [visits if limit is None else min(limit, visits) for limit in limits]
    return vans


def _latest_start(vehicle: Vehicle, last_opening: float) -> float:
    """Once all windows are open, all breaks over and the last speed in force, to begin later changes nothing."""
    if not vehicle.flexible_start:
        return vehicle.shift[0]
    breaks = (time for window, _ in vehicle.breaks for time in window if time < inf)
    return min(max(vehicle.shift[0], last_opening, vehicle.speed[-1][0], *breaks), vehicle.shift[1])
