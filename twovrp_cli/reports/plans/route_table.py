"""A plan as plain text. Laid out here, since rich needs seconds for thousands of rows and cuts numbers to fit."""

import re
from collections.abc import Sequence
from math import fsum, isclose

from rich.cells import cell_len

from twovrp_cli.model.instance import Customer, Instance, Vehicle
from twovrp_cli.model.result import Result, Route, Stop
from twovrp_cli.model.wording import amounts, counted, in_full, moment, number, printable, span

Row = dict[str, str]

_TEXT_COLUMNS = ("vehicle", "stop", "direction", "items at")
_SHORT_NUMBER = re.compile(r"\d+(\.\d\d?)?")
_GAP = "  "
_NARROWEST_ROUTE = 30


def headline(instance: Instance, result: Result) -> list[str]:
    """The verdict, then a line each on the search and the gaps."""
    name = printable(instance.name) + ": " if instance.name else ""
    if result.cost is None:
        return [f"{name}{result.status}", f"No plan: {result.reason}"]
    objective = {"cost": "cost", "latency": "cost (latency)", "longest": "cost (longest route)"}[instance.objective]
    lines = [
        f"{name}{result.status}, {objective} {in_full(result.cost)}",
        f"Found by {result.method} in {number(result.seconds)} s.",
    ]
    if result.status != "optimal" and result.bound is not None:
        lines.append(f"No plan costs less than {in_full(result.bound)}: the gap is {result.gap_percent:.3g}%.")
    return lines + reference_gap(instance, result.cost)


def reference_gap(instance: Instance, cost: float) -> list[str]:
    if instance.reference is None:
        return []
    known = instance.reference.cost
    label = f"the file's {'known optimum' if instance.reference.optimal else 'reference cost'}, {in_full(known)}"
    if isclose(cost, known, rel_tol=1e-9):
        return [f"It equals {label}."]
    by = f"{100 * abs(cost - known) / abs(known):.3g}%" if known else number(abs(cost))
    return [f"It is {by} {'above' if cost > known else 'below'} {label}."]


def route_table(instance: Instance, routes: Sequence[Route], width: int | None = None) -> str:
    """A row a route. Its stops follow in the row, wrapped to `width`, or in a table where each has more to tell."""
    table = _Table(instance)
    lines = _aligned([*map(table.totals, routes), *([_sum(routes)] if len(routes) > 1 else [])])
    if instance.timed or any(c.left != c.right or c.forward or c.items for c in instance.customers):
        lines += ["", *_aligned([row for route in routes for row in table.itinerary(route)])]
    else:
        lines[0] += f"{_GAP}route"
        for line, route in enumerate(routes, 1):
            lines[line] = _followed_by(lines[line], table.path(route), width)
    if any(customer.visits > 1 for customer in instance.customers):
        lines.append("* is visited more than once.")
    if idle := len(instance.vehicles) - len(routes):
        lines.append(f"{counted(idle, 'vehicle')} {'stays' if idle == 1 else 'stay'} at home.")
    return "\n".join(line.rstrip() for line in lines)


class _Table:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.vehicles = {vehicle.id: vehicle for vehicle in instance.vehicles}
        self.customers = {customer.id: customer for customer in instance.customers}
        self.loaded = any(any(customer.demand) for customer in instance.customers)

    def totals(self, route: Route) -> Row:
        vehicle = self.vehicles[route.vehicle]
        return {
            "vehicle": printable(route.vehicle),
            "stops": str(len(route.stops)),
            "load": amounts(route.load) if self.loaded else "",
            "capacity": amounts(vehicle.capacity) if self.loaded else "",
            "distance": number(route.distance),
            "ends": self._time(route.end),
            "cost": number(route.cost),
        }

    def path(self, route: Route) -> list[str]:
        vehicle = self.vehicles[route.vehicle]
        stops = [_name(self.customers[stop.customer]) for stop in route.stops]
        return [self._place(vehicle.start), *stops, *([] if vehicle.end is None else [self._place(vehicle.end)])]

    def itinerary(self, route: Route) -> list[Row]:
        vehicle = self.vehicles[route.vehicle]
        rows = [self._departure(vehicle, route), *map(self._stop, route.stops)]
        if vehicle.end is not None:
            arrival = {"stop": self._place(vehicle.end), "time": self._time(route.end)}
            rows.append(arrival | {"distance": number(route.distance)})
        return rows

    def _departure(self, vehicle: Vehicle, route: Route) -> Row:
        """Has every column, which sets their order."""
        return {
            "vehicle": printable(route.vehicle),
            "stop": self._place(vehicle.start),
            "direction": "",
            "time": self._time(None if route.end is None else vehicle.shift[0]),
            "window": "",
            "aboard": amounts(route.load) if self.loaded else "",
            "distance": "0",
            "items at": "",
        }

    def _stop(self, stop: Stop) -> Row:
        customer = self.customers[stop.customer]
        entry, way_out = map(self._place, customer.ends(stop.reversed))
        return {
            "stop": _name(customer),
            "direction": f"{entry} > {way_out}" if customer.left != customer.right else "backward" * stop.reversed,
            "time": self._time(stop.start),
            "window": span(customer.window, self.instance.clock_times),
            "aboard": amounts(stop.load) if self.loaded else "",
            "distance": number(stop.distance),
            "items at": " ".join(f"({number(x)}, {number(y)})" for x, y in stop.placements or ()),
        }

    def _place(self, location: int) -> str:
        return printable(self.instance.locations[location])

    def _time(self, time: float | None) -> str:
        return "" if time is None else moment(time, self.instance.clock_times)


def _name(customer: Customer) -> str:
    return printable(customer.id) + "*" * (customer.visits > 1)


def _sum(routes: Sequence[Route]) -> Row:
    return {
        "vehicle": "total",
        "stops": str(sum(len(route.stops) for route in routes)),
        "distance": number(fsum(route.distance for route in routes)),
        "cost": number(fsum(route.cost for route in routes)),
    }


def _aligned(rows: list[Row]) -> list[str]:
    """A header and the rows, in the columns of the first row less those that are empty throughout."""
    columns = [column for column in rows[0] if any(row.get(column) for row in rows)]
    for column in set(columns) - set(_TEXT_COLUMNS):
        _align_decimals(rows, column)
    rows = [{column: column for column in columns}, *rows]
    widths = {column: max(cell_len(row.get(column, "")) for row in rows) for column in columns}

    def padded(cell: str, column: str) -> str:
        padding = " " * (widths[column] - cell_len(cell))
        return cell + padding if column in _TEXT_COLUMNS else padding + cell

    return [_GAP.join(padded(row.get(column, ""), column) for column in columns) for row in rows]


def _align_decimals(rows: list[Row], column: str) -> None:
    numbers = [row for row in rows if _SHORT_NUMBER.fullmatch(row.get(column, ""))]
    if any("." in row[column] for row in numbers):
        for row in numbers:
            row[column] = f"{float(row[column]):.2f}"


def _followed_by(figures: str, path: list[str], width: int | None) -> str:
    """The row with its stops, which wrap inside their column if there is room for one."""
    indent = cell_len(figures + _GAP)
    lines = [figures + _GAP + path[0]]
    for name in path[1:]:
        if width and width - indent >= _NARROWEST_ROUTE and cell_len(f"{lines[-1]} > {name}") > width:
            lines.append(f"{' ' * indent}> {name}")
        else:
            lines[-1] += f" > {name}"
    return "\n".join(lines)
