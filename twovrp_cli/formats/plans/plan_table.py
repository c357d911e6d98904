"""A plan as CSV, in and out: a row for each stop, between rows for the start and the end of each route, and then a
row for each customer that is left out.
"""

from collections.abc import Iterator, Mapping
from itertools import chain, count
from typing import Any

from twovrp_cli.formats.document.values import clock_text, tidy
from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.tables.safe_csv import csv_text, unguarded
from twovrp_cli.formats.tables.table import Table, heading_key
from twovrp_cli.formats.validation import Keys
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Customer, Instance
from twovrp_cli.model.result import Load, Result, Route, Stop, Unserved

_ENDS = ("start", "end")
_HEADINGS = ("vehicle", "stop", "customer", "id", "reversed")

Row = tuple[dict[str, Any], tuple[int, ...]]  # its fields, and the locations that the vehicle passes there


def plan_rows(instance: Instance, result: Result) -> Iterator[tuple[Route, list[Row]]]:
    rows = _Rows(instance)
    return ((route, list(rows.of_route(route))) for route in result.routes)


def unserved_rows(instance: Instance, result: Result) -> Iterator[Row]:
    return map(_Rows(instance).of_unserved, result.unserved)


class _Rows:
    def __init__(self, instance: Instance) -> None:
        self.instance, self.own = instance, _own_columns(instance)
        self.vehicle_at = {vehicle.id: position for position, vehicle in enumerate(instance.vehicles)}
        self.place_at = {name: position for position, name in enumerate(instance.locations)}
        self.customers = {customer.id: customer for customer in instance.customers}

    def of_route(self, route: Route) -> Iterator[Row]:
        vehicle, numbers = self.instance.vehicles[self.vehicle_at[route.vehicle]], count(1)
        if vehicle.start is not None:
            yield self._depot(route, "start", vehicle.start, route.load, 0, route.start or 0)
        for stop in route.stops:
            if stop.customer is not None:
                yield self._customer(route, next(numbers), stop, self.customers[stop.customer])
            elif stop.reload is not None:
                yield self._depot(
                    route, "reload", self.place_at[stop.reload], stop.load, stop.distance, stop.start or 0
                )
            else:
                yield (
                    _fields(
                        self.instance, route, "break", stop.break_number, stop.load, stop.distance, stop.start or 0
                    ),
                    (),
                )
        if vehicle.end is not None:
            load, time = (
                route.stops[-1].load if route.stops else route.load,
                route.distance if route.end is None else route.end,
            )
            yield self._depot(route, "end", vehicle.end, load, route.distance, time)

    def of_unserved(self, entry: Unserved) -> Row:
        customer = self.customers[entry.customer]
        fields = {"stop": "unserved", "customer": customer.id, "why unserved": entry.reason}
        return fields | _carried(customer.extras, self.own), (customer.left,)

    def _depot(self, route: Route, stop: str, place: int, load: Load, distance: float, time: float) -> Row:
        fields = _fields(self.instance, route, stop, self.instance.locations[place], load, distance, time)
        return fields | _carried(self.instance.location_extras.get(place, {}), self.own), (place,)

    def _customer(self, route: Route, number: int, stop: Stop, customer: Customer) -> Row:
        # Where clocks play no part, time passes at one unit for each unit of distance.
        driven = stop.distance - customer.inside(self.vehicle_at[route.vehicle], stop.reversed)
        time = driven if stop.start is None else stop.start
        fields = _fields(self.instance, route, number, customer.id, stop.load, stop.distance, time)
        fields |= {"reversed": stop.reversed} if "reversed" in self.own else {}
        return fields | _carried(customer.extras, self.own), tuple(dict.fromkeys(customer.ends(stop.reversed)))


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
    taken = {*map(heading_key, own), "reversed", "whyunserved"}
    return {f"{name} (input)" if heading_key(name) in taken else name: value for name, value in extras.items()}


def plan_csv(instance: Instance, result: Result) -> bytes:
    own, axes = _own_columns(instance), _axes(instance)
    extras = [*(customer.extras for customer in instance.customers), *instance.location_extras.values()]
    header = own + list(_carried({name: None for columns in extras for name in columns}, own))
    header += ["why unserved"] * bool(result.unserved)
    rows = []
    for fields, places in chain(*(rows for _, rows in plan_rows(instance, result)), unserved_rows(instance, result)):
        if instance.coordinates is not None and places:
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
        kind, name = cells.get("stop", "").lower(), cells.get("customer", cells.get("id"))
        # A stop that was left out is served once someone has written a vehicle beside it.
        if kind not in _ENDS and (kind != "unserved" or cells["vehicle"]):
            turned = cells.get("reversed") or None
            stop = {kind: name} if kind in ("reload", "break") else {"customer": name, "reversed": turned}
            routes.setdefault(cells["vehicle"], []).append(stop)
            numbers.setdefault(cells["vehicle"], []).append(row.number)
    row_numbers = list(numbers.values())

    def locate(keys: Keys) -> str | None:
        return f"row {row_numbers[int(keys[1])][int(keys[3]) if len(keys) > 3 else 0]}" if len(keys) > 1 else None

    plan = [{"vehicle": vehicle, "stops": stops} for vehicle, stops in routes.items()]
    table.note_title()
    return Draft({"routes": plan}, table.source, table.notes, locate)
