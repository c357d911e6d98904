"""Writes an instance as VRPLIB, where the format can hold the whole problem."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from math import inf
from typing import Any

import numpy as np

from twovrp_cli.formats import limits
from twovrp_cli.formats.tsplib import VEHICLE_FIELDS, WEIGHT_TYPES
from twovrp_cli.formats.values import tidy
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Instance

# What is written for a limit that is none; it reads back as no limit.
_BOUNDLESS = "1e30"
# MAN_2D rounds, and our Manhattan metric does not.
_ROUNDED = {metric: name for name, metric in WEIGHT_TYPES.items() if name != "MAN_2D"}


def vrplib_text(instance: Instance, target: str) -> str:
    if lost := list(_losses(instance)):
        raise InputError(f"{target}: VRPLIB cannot hold this instance's {', '.join(lost)}; write .json or .yaml")
    fields = {**_heading(instance), **_roads(instance), **_nodes(instance), **_fleet(instance)}
    lines = [f"{name} : {_word(value)}" for name, value in fields.items() if not name.endswith("_SECTION")]
    lines[1:1] = [f"COMMENT : {comment}" for comment in _comments(instance)]
    for name, rows in fields.items():
        if name.endswith("_SECTION"):
            lines += [name, *(" ".join(map(_word, row)) for row in rows)]
    return "\n".join([*lines, "EOF\n"])


def _losses(instance: Instance) -> Iterator[str]:
    vehicles, customers, first = instance.vehicles, instance.customers, instance.vehicles[0]
    depots = {vehicle.start for vehicle in vehicles}
    windowed = _is_windowed(instance)
    shifts = {(vehicle.start, vehicle.shift) for vehicle in vehicles}
    checks = {
        "balance": instance.balance is not None,
        "objective": instance.objective != "cost",
        "durations": instance.durations is not None or any(v.durations is not None for v in vehicles),
        "matrix for each vehicle": any(v.matrix is not first.matrix for v in vehicles),
        "missing roads": any(m is not None and m.max() == inf for m in (instance.matrix, first.matrix)),
        "end apart from the start": any(v.end != v.start for v in vehicles)
        and any(v.end is not None for v in vehicles),
        "cost_per_load": any(v.cost_per_load for v in vehicles),
        "cost_per_time": any(v.cost_per_time for v in vehicles),
        "speed": any(v.speed != ((0, 1),) for v in vehicles),
        "shift for each vehicle": len(shifts) > len(depots) and windowed,
        "floor and items": any(v.floor for v in vehicles) or any(c.items for c in customers),
        "left, right, forward and backward": any(
            c.left != c.right or c.forward != 0 or c.backward != 0 for c in customers
        ),
        "visits": any(c.visits > 1 for c in customers),
        "penalty": any(any(c.penalty.values()) for c in customers),
        "shared locations": len({c.left for c in customers} - depots) < len(customers),
    }
    return (name for name, lost in checks.items() if lost)


def _is_windowed(instance: Instance) -> bool:
    """Otherwise shifts are only limits on a route's duration."""
    return any(c.window != (0, inf) for c in instance.customers) or any(
        v.shift[0] or not v.shift[1] for v in instance.vehicles
    )


def _word(value: Any) -> str:
    return value if isinstance(value, str) else _BOUNDLESS if value == inf else str(tidy(value))


def _line(text: str) -> str:
    """Other readers take a line with either of these words for the end of the header."""
    return " ".join(text.split()).replace("EOF", "Eof").replace("_SECTION", "_section")


def _comments(instance: Instance) -> Iterator[str]:
    """The format numbers nodes and vehicles, so their own ids are recorded here."""
    yield from map(_line, (instance.comment or "").splitlines())
    names = list(instance.locations)
    for customer in instance.customers:
        names[customer.left] = customer.id
    for what, ids in (("nodes", names), ("vehicles", [vehicle.id for vehicle in instance.vehicles])):
        if list(map(str, ids)) != [str(k + 1) for k in range(len(ids))]:
            listed = re.sub("(?<=EO)F|(?<=_SECTIO)N", lambda letter: f"\\u{ord(letter[0]):04x}", json.dumps(ids))
            yield f"the ids of the {what} are {listed}"
    if instance.reference:
        yield f"{'Optimal' if instance.reference.optimal else 'Best known'} value {_word(instance.reference.cost)}"


def _heading(instance: Instance) -> dict[str, Any]:
    vehicles = instance.vehicles
    if vehicles[0].end is None:
        kind = "OVRP"
    elif _is_windowed(instance):
        kind = "VRPTW"
    elif any(v.capacity for v in vehicles):
        kind = "CVRP"
    elif len(vehicles) > 1 or instance.timed:
        kind = "VRP"
    else:
        matrix = instance.matrix if vehicles[0].matrix is None else vehicles[0].matrix
        kind = "TSP" if matrix is None or np.array_equal(matrix, matrix.T) else "ATSP"
    size = {} if kind.endswith("TSP") else {"VEHICLES": len(vehicles)}
    return {"NAME": _line(instance.name), "TYPE": kind, "DIMENSION": len(instance.locations), **size}


def _numbered(rows: Iterable[Sequence[Any]]) -> list[list[Any]]:
    return [[number, *row] for number, row in enumerate(rows, 1)]


def _roads(instance: Instance) -> dict[str, Any]:
    first = instance.vehicles[0]
    points = instance.coordinates
    if points is not None and instance.geographic and instance.metric == "geo":
        points = points[:, ::-1]
    drawn = {} if points is None else {"NODE_COORD_SECTION": _numbered(points.tolist())}
    if instance.matrix is None and first.matrix is None and instance.metric in _ROUNDED:
        return {"EDGE_WEIGHT_TYPE": _ROUNDED[instance.metric], **drawn}
    limits.require_at_most(len(instance.locations) ** 2, limits.TABLE_CELLS, "distances to write out", "VRPLIB")
    rows = (row.tolist() for row in instance.distance_matrix(first))
    return {"EDGE_WEIGHT_TYPE": "EXPLICIT", "EDGE_WEIGHT_FORMAT": "FULL_MATRIX", **drawn, "EDGE_WEIGHT_SECTION": rows}


def _is_loaded(instance: Instance) -> bool:
    return any(v.capacity or v.end is None for v in instance.vehicles)


def _nodes(instance: Instance) -> dict[str, Any]:
    customers = {customer.left: customer for customer in instance.customers}
    nodes = [customers.get(place) for place in range(len(instance.locations))]
    fields: dict[str, Any] = {}
    if _is_loaded(instance) or any(c.demand for c in instance.customers):
        nothing = (0,) * instance.dimensions
        fields["DEMAND_SECTION"] = _numbered((node and node.demand) or nothing for node in nodes)
    if any(c.service for c in instance.customers):
        fields["SERVICE_TIME_SECTION"] = _numbered([node.service if node else 0] for node in nodes)
    if _is_windowed(instance):
        shifts = {vehicle.start: vehicle.shift for vehicle in instance.vehicles}
        windows = (node.window if node else shifts.get(place, (0, inf)) for place, node in enumerate(nodes))
        fields["TIME_WINDOW_SECTION"] = _numbered(windows)
    # A location that nobody needs is a depot without vehicles.
    return fields | {"DEPOT_SECTION": [[place + 1] for place, node in enumerate(nodes) if not node] + [[-1]]}


def _fleet(instance: Instance) -> dict[str, Any]:
    vehicles = instance.vehicles
    columns: dict[str, list[tuple[float, ...]]] = {}
    if _is_loaded(instance):
        columns["CAPACITY"] = [vehicle.capacity or (inf,) * instance.dimensions for vehicle in vehicles]
    for name, key in VEHICLE_FIELDS.items():
        if key != "capacity" and any(getattr(v, key) != getattr(type(v), key) for v in vehicles):
            columns[name] = [(getattr(vehicle, key),) for vehicle in vehicles]
    if not _is_windowed(instance) and any(vehicle.shift[1] < inf for vehicle in vehicles):
        name = "DISTANCE" if len({vehicle.shift for vehicle in vehicles}) == 1 else "VEHICLES_MAX_DURATION"
        columns[name] = [vehicle.shift[1:] for vehicle in vehicles]
    fields: dict[str, Any] = {}
    for name, rows in columns.items():
        alike = len(set(rows)) == 1 and len(rows[0]) == 1
        fields |= {name: rows[0][0]} if alike else {f"{name}_SECTION": _numbered(rows)}
    if len(instance.locations) > len(instance.customers) + 1:
        fields["VEHICLES_DEPOT_SECTION"] = _numbered([vehicle.start + 1] for vehicle in vehicles)
    if any(customer.vehicles is not None for customer in instance.customers):
        allowed = ([c.left + 1 for c in instance.customers if c.allows(position)] for position in range(len(vehicles)))
        fields["VEHICLES_ALLOWED_CLIENTS_SECTION"] = _numbered(allowed)
    return fields
