"""Writes an instance as VRPLIB, where the format can hold the whole problem."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from math import inf
from typing import Any

import numpy as np

from twovrp_cli.formats import limits
from twovrp_cli.formats.benchmarks.vrplib_fields import ALLOWED, NO_LIMIT, PAIRED, RELOADS, VEHICLE_FIELDS
from twovrp_cli.formats.benchmarks.weights import METRIC_OF
from twovrp_cli.formats.document.values import tidy
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Instance, Vehicle, depots_of
from twovrp_cli.model.terms import Reloading

# Other readers scale EXACT_2D, so unrounded distances are written out.
_TYPES = {metric: kind for (kind, scale), metric in METRIC_OF.items() if scale == 1 and kind != "EXACT_2D"}
# The keys that the format can hold, some of them only in the forms that `_losses` allows. Any other is refused.
_KEYS = {
    *VEHICLE_FIELDS.values(),
    *("matrix", "shift", "max_distance", "max_duration", "flexible_start", "reload", "shipments"),
    *("demand", "pickup", "vehicles", "penalty", "service", "window", "release", "prize"),
}


def vrplib_text(instance: Instance, target: str, tour: bool) -> str:
    """A `tour` file keeps to plain TSPLIB where it can."""
    if lost := _losses(instance):
        raise InputError(f"{target}: VRPLIB cannot hold this instance's {', '.join(lost)}; write .json or .yaml")
    instance = depots_first(instance)
    fields = {**_heading(instance, tour), **_roads(instance), **_nodes(instance), **_fleet(instance)}
    lines = [f"{name} : {_word(value)}" for name, value in fields.items() if not name.endswith("_SECTION")]
    lines[1:1] = [f"COMMENT : {comment}" for comment in _comments(instance)]
    for name, rows in fields.items():
        if name.endswith("_SECTION"):
            lines += [name, *(" ".join(map(_word, row)) for row in rows)]
    return "\n".join([*lines, "EOF\n"])


def vrplib_notes(instance: Instance) -> Iterator[str]:
    """On what the file leaves out, and on what PyVRP 0.14 and the package vrplib 2 make of it."""
    first = instance.vehicles[0]
    matrix = instance.matrix_of(first)
    if any(
        any(extras.values())
        for extras in [c.extras for c in instance.customers] + [v.extras for v in instance.vehicles]
    ):
        yield "VRPLIB has no place for the extra columns, so they are left out; .json and .yaml keep them"
    if first.end is None:
        yield "PyVRP will not read the open routes of TYPE OVRP, and sends each vehicle back to its depot"
    if matrix is None and instance.metric in ("att", "geo"):
        yield f"PyVRP and vrplib will not read the distances of type {_TYPES[instance.metric]}"
    if any(vehicle.cost_per_distance % 1 for vehicle in instance.vehicles):
        yield "PyVRP will not read a VEHICLES_UNIT_DISTANCE_COST that is not a whole number"
    amounts = [
        amount
        for c in instance.customers
        for amount in (*c.demand, *c.pickup, c.service, *c.window, c.release, c.prize or 0)
    ]
    amounts += [amount for v in instance.vehicles for amount in (v.max_distance, v.max_duration)]
    amounts += [amount for v in instance.vehicles for amount in (*v.capacity, v.fixed_cost, *v.shift)]
    unrounded = instance.metric not in _TYPES if matrix is None else (matrix % 1).any()
    if unrounded or any(amount % 1 for amount in amounts if amount < inf):
        yield "PyVRP counts in whole numbers, and this file has decimals; read it there with round_func='exact'"


def depots_first(instance: Instance) -> Instance:
    """PyVRP needs that order. The locations that no customer uses count as depots."""
    served = {customer.left for customer in instance.customers}
    order = sorted(range(len(instance.locations)), key=served.__contains__)
    if order == sorted(order):
        return instance
    at = {place: position for position, place in enumerate(order)}
    matrix = instance.matrix_of(instance.vehicles[0])

    def moved(v: Vehicle) -> Vehicle:
        reloading = v.reload and v.reload._replace(at=tuple(at[place] for place in v.reload.at))
        start, end = (None if place is None else at[place] for place in (v.start, v.end))
        return replace(v, start=start, end=end, reload=reloading, matrix=None)

    return replace(
        instance,
        locations=tuple(instance.locations[place] for place in order),
        coordinates=None if instance.coordinates is None else instance.coordinates[order],
        matrix=None if matrix is None else matrix[np.ix_(order, order)],
        vehicles=tuple(map(moved, instance.vehicles)),
        customers=tuple(replace(c, left=at[c.left], right=at[c.right]) for c in instance.customers),
    )


def _losses(instance: Instance) -> list[str]:
    vehicles, customers, first = instance.vehicles, instance.customers, instance.vehicles[0]
    depots = depots_of(vehicles)
    waits = any(c.window[0] or c.release for c in customers)
    besides_shipments = instance.keys_in_use & {"demand", "pickup", "release", "prize"} or instance.dimensions > 1
    windowed = _is_windowed(instance)
    shifts = {(vehicle.start, vehicle.shift) for vehicle in vehicles}
    checks = {
        "usual_vehicle": any(customer.usual_vehicle for customer in instance.customers),
        "durations": instance.durations is not None,
        "matrix for each vehicle": any(v.matrix is not first.matrix for v in vehicles),
        "missing roads": any(m is not None and m.max() == inf for m in (instance.matrix, first.matrix)),
        "end apart from the start": any(v.end != v.start for v in vehicles)
        and any(v.end is not None for v in vehicles),
        "shift for each vehicle": len(shifts) > len({start for start, _ in shifts}) and windowed,
        "left, right, forward and backward": any(
            c.left != c.right or c.forward != 0 or c.backward != 0 for c in customers
        ),
        "penalty": any(any(c.penalty.values()) for c in customers),
        "routes without a start": any(v.start is None for v in vehicles),
        "max_duration without flexible_start": waits
        and any(v.max_duration < inf and not v.flexible_start for v in vehicles),
        "service at a reload": any(v.reload and v.reload.service for v in vehicles),
        "prize of 0": any(c.prize == 0 for c in customers),
        "shipments beside other loads, prizes or open routes": bool(instance.shipments)
        and bool(
            besides_shipments
            or 2 * len(instance.shipments) < len(customers)
            or any(shipment.prize is not None for shipment in instance.shipments)
            or first.end is None
        ),
        "shared locations": len({c.left for c in customers} - depots) < len(customers),
    }
    return sorted({name for name, lost in checks.items() if lost} | instance.keys_in_use - _KEYS)


def _is_windowed(instance: Instance) -> bool:
    """Otherwise shifts are only limits on a route's duration."""
    return (
        any(c.window != (0, inf) or c.release for c in instance.customers)
        or any(v.shift[0] or not v.shift[1] or min(v.max_duration, v.max_distance) < inf for v in instance.vehicles)
        or bool(instance.shipments)
    )


def _word(value: Any) -> str:
    return value if isinstance(value, str) else str(NO_LIMIT if value == inf else tidy(value))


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


def _heading(instance: Instance, tour: bool) -> dict[str, Any]:
    vehicles = instance.vehicles
    if vehicles[0].end is None:
        kind = "OVRP"
    elif instance.shipments:
        kind = "PDPTW"
    elif _is_windowed(instance):
        kind = "VRPTW"
    elif any(v.capacity for v in vehicles):
        kind = "CVRP"
    elif len(vehicles) > 1 or instance.timed or instance.keys_in_use & {"pickup", "prize"}:
        kind = "VRP"
    else:
        matrix = instance.matrix_of(vehicles[0])
        kind = "TSP" if matrix is None or np.array_equal(matrix, matrix.T) else "ATSP"
    size = {} if tour and kind.endswith("TSP") else {"VEHICLES": len(vehicles)}
    return {"NAME": _line(instance.name), "TYPE": kind, "DIMENSION": len(instance.locations), **size}


def _numbered(rows: Iterable[Sequence[Any]]) -> list[list[Any]]:
    return [[number, *row] for number, row in enumerate(rows, 1)]


def _roads(instance: Instance) -> dict[str, Any]:
    first = instance.vehicles[0]
    points = instance.coordinates
    if points is not None and instance.geographic and instance.metric == "geo":
        points = points[:, ::-1]
    drawn = {} if points is None else {"NODE_COORD_SECTION": _numbered(points.tolist())}
    if instance.matrix is None and first.matrix is None and instance.metric in _TYPES:
        return {"EDGE_WEIGHT_TYPE": _TYPES[instance.metric], **drawn}
    limits.require_at_most(len(instance.locations) ** 2, limits.TABLE_CELLS, "distances to write out", "VRPLIB")
    rows = (row.tolist() for row in instance.distance_matrix(first))
    return {"EDGE_WEIGHT_TYPE": "EXPLICIT", "EDGE_WEIGHT_FORMAT": "FULL_MATRIX", **drawn, "EDGE_WEIGHT_SECTION": rows}


def _is_loaded(instance: Instance) -> bool:
    return any(v.capacity or v.end is None for v in instance.vehicles) or instance.dimensions > 1


def _nodes(instance: Instance) -> dict[str, Any]:
    customers = {customer.left: customer for customer in instance.customers}
    nodes = [customers.get(place) for place in range(len(instance.locations))]
    fields: dict[str, Any] = {}
    shifts = {vehicle.start: vehicle.shift for vehicle in instance.vehicles}
    windows = [node.window if node else shifts.get(place, (0, inf)) for place, node in enumerate(nodes)]
    nothing = (0,) * instance.dimensions
    if instance.shipments:
        fields[PAIRED] = _numbered(_paired_rows(instance, windows))
    else:
        if _is_loaded(instance) or instance.loaded:
            fields["DEMAND_SECTION"] = _numbered((node and node.demand) or nothing for node in nodes)
        if any(c.pickup for c in instance.customers):
            fields["BACKHAUL_SECTION"] = _numbered((node and node.pickup) or nothing for node in nodes)
        for name, key in (("SERVICE_TIME", "service"), ("RELEASE_TIME", "release"), ("PRIZE", "prize")):
            if any(column := [getattr(node, key, 0) or 0 for node in nodes]):
                fields[f"{name}_SECTION"] = _numbered(zip(column))
        if _is_windowed(instance):
            fields["TIME_WINDOW_SECTION"] = _numbered(windows)
    # A location that nobody needs is a depot without vehicles.
    return fields | {"DEPOT_SECTION": [[place + 1] for place, node in enumerate(nodes) if not node] + [[-1]]}


def _paired_rows(instance: Instance, windows: list[tuple[float, float]]) -> list[list[float]]:
    rows = [[0, *window, 0, 0, 0] for window in windows]
    for shipment in instance.shipments:
        origin, destination = (instance.customers[end] for end in shipment[:2])
        amount = sum(shipment.amount)
        rows[origin.left] = [amount, *origin.window, origin.service, 0, destination.left + 1]
        rows[destination.left] = [-amount, *destination.window, destination.service, origin.left + 1, 0]
    return rows


def _fleet(instance: Instance) -> dict[str, Any]:
    vehicles = instance.vehicles
    columns: dict[str, list[tuple[float, ...]]] = {}
    if _is_loaded(instance):
        columns["CAPACITY"] = [vehicle.capacity or (inf,) * instance.dimensions for vehicle in vehicles]
    for name, key in VEHICLE_FIELDS.items():
        if key != "capacity" and any(getattr(v, key) != getattr(type(v), key) for v in vehicles):
            columns[name] = [(getattr(vehicle, key),) for vehicle in vehicles]
    if not _is_windowed(instance) and any(vehicle.shift[1] < inf for vehicle in vehicles):
        # PyVRP skips DISTANCE without a word, and older programs know nothing else.
        names = ["VEHICLES_MAX_DURATION"] + ["DISTANCE"] * (len({vehicle.shift for vehicle in vehicles}) == 1)
        columns |= {name: [vehicle.shift[1:] for vehicle in vehicles] for name in names}
    for name, key in (("VEHICLES_MAX_DISTANCE", "max_distance"), ("VEHICLES_MAX_DURATION", "max_duration")):
        if any(getattr(vehicle, key) < inf for vehicle in vehicles):
            columns[name] = [(getattr(vehicle, key),) for vehicle in vehicles]
    fields: dict[str, Any] = {}
    if any(vehicle.reload for vehicle in vehicles):
        reloads = [vehicle.reload or Reloading(vehicle.depots[:1], limit=0) for vehicle in vehicles]
        fields[RELOADS] = _numbered([place + 1 for place in reloading.at] for reloading in reloads)
        if any(reloading.limit is not None for reloading in reloads):
            columns["VEHICLES_MAX_RELOADS"] = [(inf if each.limit is None else each.limit,) for each in reloads]
    for name, rows in columns.items():
        alike = len(set(rows)) == 1 and len(rows[0]) == 1
        fields |= {name: rows[0][0]} if alike else {f"{name}_SECTION": _numbered(rows)}
    if len(instance.locations) > len(instance.customers) + 1:
        fields["VEHICLES_DEPOT_SECTION"] = _numbered([vehicle.depots[0] + 1] for vehicle in vehicles)
    if any(customer.vehicles is not None for customer in instance.customers):
        allowed = ([c.left + 1 for c in instance.customers if c.allows(position)] for position in range(len(vehicles)))
        fields[ALLOWED] = _numbered(allowed)
    return fields
