"""A plan as CSV, in and out: a row for each stop, between rows for the start and the end of each route."""

from collections.abc import Iterator, Mapping
from typing import Any

from twovrp_cli.formats.document.values import clock_text, tidy
from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.tables.safe_csv import csv_text, unguarded
from twovrp_cli.formats.tables.table import Table, heading_key
from twovrp_cli.formats.validation import Keys
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.result import Load, Result, Route

_ENDS = ("start", "end")
_HEADINGS = ("vehicle", "stop", "customer", "id", "reversed")


def plan_rows(instance: Instance, result: Result) -> Iterator[tuple[dict[str, Any], tuple[int, ...]]]:
    """Each row's fields, and the locations that the vehicle passes there."""
    position_of = {vehicle.id: position for position, vehicle in enumerate(instance.vehicles)}
    customers = {customer.id: customer for customer in instance.customers}
    timed, own = instance.timed, _own_columns(instance)
    for route in result.routes:
        position = position_of[route.vehicle]
        vehicle = instance.vehicles[position]
        start = instance.locations[vehicle.start]
        fields = _fields(instance, route, "start", start, route.load, 0, vehicle.shift[0])
        yield fields | _carried(instance.location_extras.get(vehicle.start, {}), own), (vehicle.start,)
        for number, stop in enumerate(route.stops, 1):
            customer = customers[stop.customer]
            # Where clocks play no part, time passes at one unit for each unit of distance.
            time = stop.distance - customer.inside(position, stop.reversed) if stop.start is None else stop.start
            fields = _fields(instance, route, number, customer.id, stop.load, stop.distance, time)
            fields |= {"reversed": stop.reversed} if "reversed" in own else {}
            yield fields | _carried(customer.extras, own), tuple(dict.fromkeys(customer.ends(stop.reversed)))
        if vehicle.end is not None:
            end, time = instance.locations[vehicle.end], route.end if timed and route.end else route.distance
            fields = _fields(instance, route, "end", end, route.stops[-1].load, route.distance, time)
            yield fields | _carried(instance.location_extras.get(vehicle.end, {}), own), (vehicle.end,)


def _fields(
    instance: Instance, route: Route, stop: int | str, name: Any, load: Load, distance: float, time: float
) -> dict[str, Any]:
    amounts = load if isinstance(load, tuple) else (load,)
    return {
        "vehicle": route.vehicle,
        "stop": stop,
        "customer": name,
        **{column: _rounded(amount) for column, amount in zip(_load_columns(len(amounts)), amounts, strict=True)},
        "distance": _rounded(distance),
        "time": clock_text(round(time)) if instance.clock_times else _rounded(time),
    }


def _rounded(number: float) -> float:
    return tidy(float(f"{number:.12g}"))


def _load_columns(dimensions: int) -> list[str]:
    return ["load"] if dimensions == 1 else [f"load {k + 1}" for k in range(dimensions)]


def _axes(instance: Instance) -> list[str]:
    return [] if instance.coordinates is None else ["lon", "lat"] if instance.geographic else ["x", "y"]


def _own_columns(instance: Instance) -> list[str]:
    directed = ["reversed"] if any(c.left != c.right or c.forward != c.backward for c in instance.customers) else []
    return [
        "vehicle",
        "stop",
        "customer",
        *directed,
        *_load_columns(instance.dimensions),
        "distance",
        "time",
        *sorted(_axes(instance)),
    ]


def _carried(extras: Mapping[str, Any], own: list[str]) -> dict[str, Any]:
    """The user's own columns, renamed where the plan has one of that name."""
    if not extras:
        return {}
    taken = {*map(heading_key, own), "reversed"}
    return {f"{name} (input)" if heading_key(name) in taken else name: value for name, value in extras.items()}


def plan_csv(instance: Instance, result: Result) -> bytes:
    own, axes = _own_columns(instance), _axes(instance)
    extras = [*(customer.extras for customer in instance.customers), *instance.location_extras.values()]
    header = own + list(_carried({name: None for columns in extras for name in columns}, own))
    rows = []
    for fields, places in plan_rows(instance, result):
        if instance.coordinates is not None:
            fields |= zip(axes, map(tidy, instance.coordinates[places[0]].tolist()), strict=True)
        rows.append(
            [str(value).lower() if isinstance(value := fields.get(name, ""), bool) else value for name in header]
        )
    text = csv_text([header, *rows])
    # Excel takes a file without a byte-order mark to be in the local code page.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def is_plan_heading(cell: str) -> bool:
    return len(cell) < 100 and heading_key(cell) in _HEADINGS


def read_plan_table(table: Table) -> Draft:
    """The order of the rows is the order of the stops."""
    at = {heading_key(heading): index for index, heading in reversed(list(enumerate(table.header)))}
    if "vehicle" not in at or not at.keys() & {"customer", "id"}:
        raise InputError(
            f"{table.source}: a plan is JSON, a .sol file, or a table with the columns 'vehicle' and 'customer'"
        )
    table.use(at[key] for key in _HEADINGS if key in at)
    routes: dict[str, list[dict[str, Any]]] = {}
    numbers: dict[str, list[int]] = {}
    for row in table.rows:
        cells = {key: unguarded(str(row.cells[at[key]])) for key in _HEADINGS if key in at}
        if cells.get("stop", "").lower() not in _ENDS:
            stop = {"customer": cells.get("customer", cells.get("id")), "reversed": cells.get("reversed") or None}
            routes.setdefault(cells["vehicle"], []).append(stop)
            numbers.setdefault(cells["vehicle"], []).append(row.number)
    row_numbers = list(numbers.values())

    def locate(keys: Keys) -> str | None:
        return f"row {row_numbers[int(keys[1])][int(keys[3]) if len(keys) > 3 else 0]}" if len(keys) > 1 else None

    plan = [{"vehicle": vehicle, "stops": stops} for vehicle, stops in routes.items()]
    table.note_title()
    return Draft({"routes": plan}, table.source, table.notes, locate)
