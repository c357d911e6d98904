"""A plan as plain text. Laid out here, since rich needs seconds for thousands of rows and cuts numbers to fit."""

import re
from collections.abc import Sequence
from math import fsum, isclose

from rich.cells import cell_len

from twovrp_cli.model.instance import Customer, Instance, Vehicle, exceeds
from twovrp_cli.model.result import Load, Result, Route, Stop, Unserved
from twovrp_cli.model.wording import amounts, counted, in_full, moment, nearest_in_brief, number, printable, span, spans

Row = dict[str, str]

_TEXT_COLUMNS = ("vehicle", "stop", "day", "direction", "items at", "note", "left out", "why")
_ITINERARY = ("vehicle", "stop", "direction", "time", "window", "aboard", "distance", "items at", "note")
_SHORT_NUMBER = re.compile(r"\d+(\.\d\d?)?")
_GAP = "  "
_NARROWEST_ROUTE = 30


def headline(instance: Instance, result: Result) -> list[str]:
    """The verdict, then a line each on the search and the gaps."""
    name = printable(instance.name) + ": " if instance.name else ""
    if result.cost is None:
        broken = result.nearest.violations if result.nearest else []
        lines = [f"{name}{result.status}", f"No plan: {result.reason}".replace(nearest_in_brief(broken), "")]
        return (
            lines
            + [f"The nearest plan, below, breaks {counted(len(broken), 'rule')}:"] * bool(broken)
            + [f"  {violation}" for violation in broken]
        )
    objective = {"cost": "cost", "latency": "cost (latency)", "longest": "cost (longest route)"}[instance.objective]
    lines = [
        f"{name}{result.status}, {objective} {in_full(result.cost)}",
        f"Found by {result.method} in {number(result.seconds)} s.",
    ]
    if result.status == "partial":
        return [*lines, f"It leaves out {len(result.unserved)} of {counted(len(instance.customers), 'customer')}."]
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


def route_table(
    instance: Instance, routes: Sequence[Route], width: int | None = None, unserved: Sequence[Unserved] = ()
) -> str:
    """A row a route. Its stops follow in the row, wrapped to `width`, or in a table where each has more to tell."""
    lines = _route_lines(instance, routes, width) if routes else []
    if any(customer.most_visits > 1 for customer in instance.customers):
        lines.append("* is visited more than once.")
    if idle := len(instance.vehicles) - len(routes):
        lines.append(f"{counted(idle, 'vehicle')} {'stays' if idle == 1 else 'stay'} at home.")
    left_out = {entry.customer for entry in unserved}
    if lost := fsum(r.prize or 0 for r in instance.requests() if instance.customers[r.customers[0]].id in left_out):
        lines.append(f"The prizes that are lost add {number(lost)} to the cost.")
    if unserved:
        lines += ["", *_aligned([{"left out": printable(name), "why": printable(reason)} for name, reason in unserved])]
    return "\n".join(line.rstrip() for line in lines)


def _route_lines(instance: Instance, routes: Sequence[Route], width: int | None) -> list[str]:
    table = _Table(instance)
    lines = _aligned([*map(table.totals, routes), *([_sum(routes)] if len(routes) > 1 else [])])
    streets = any(c.left != c.right or c.forward or c.items for c in instance.customers)
    if instance.timed or streets or instance.keys_in_use & {"pickup", "shipments"}:
        return [*lines, "", *_aligned([row for route in routes for row in table.itinerary(route)], _ITINERARY)]
    lines[0] += f"{_GAP}route"
    for line, route in enumerate(routes, 1):
        lines[line] = _followed_by(lines[line], table.path(route), width)
    return lines


class _Table:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.vehicles = {vehicle.id: vehicle for vehicle in instance.vehicles}
        self.customers = {customer.id: customer for customer in instance.customers}
        self.loaded, self.on_clock = instance.loaded, instance.clock_times
        ends = [(instance.customers[s.origin].id, instance.customers[s.destination].id) for s in instance.shipments]
        self.shipments = {origin: f"collect for {printable(destination)}" for origin, destination in ends}
        self.shipments |= {destination: f"deliver from {printable(origin)}" for origin, destination in ends}

    def totals(self, route: Route) -> Row:
        vehicle = self.vehicles[route.vehicle]
        reloads = sum(stop.reload is not None for stop in route.stops)
        return {
            "vehicle": printable(route.vehicle),
            "day": printable(vehicle.day or ""),
            "stops": str(route.served),
            "trips": str(1 + reloads) if vehicle.reload else "",
            "load": amounts(_peak_load(route)) if self.loaded else "",
            "capacity": amounts(vehicle.capacity) if self.loaded else "",
            "distance": number(route.distance),
            "starts": self._time(route.start) if vehicle.flexible_start else "",
            "ends": self._time(route.end),
            "cost": number(route.cost),
        }

    def path(self, route: Route) -> list[str]:
        vehicle = self.vehicles[route.vehicle]
        start, end = ([] if place is None else [self._place(place)] for place in (vehicle.start, vehicle.end))
        return [*start, *(_name(self.customers[s.customer]) for s in route.stops if s.customer is not None), *end]

    def itinerary(self, route: Route) -> list[Row]:
        vehicle = self.vehicles[route.vehicle]
        rows = [self._stop(vehicle, stop) for stop in route.stops]
        if vehicle.start is not None:
            rows.insert(0, {"stop": self._place(vehicle.start)} | self._figures(route.start, route.load, 0))
        if vehicle.end is not None:
            rows.append(
                {"stop": self._place(vehicle.end), "time": self._time(route.end), "distance": number(route.distance)}
            )
        return [rows[0] | {"vehicle": printable(route.vehicle)}, *rows[1:]]

    def _figures(self, time: float | None, load: Load, distance: float) -> Row:
        return {"time": self._time(time), "aboard": amounts(load) if self.loaded else "", "distance": number(distance)}

    def _stop(self, vehicle: Vehicle, stop: Stop) -> Row:
        figures = self._figures(stop.start, stop.load, stop.distance)
        if stop.break_number is not None:
            window, duration = vehicle.breaks[stop.break_number]
            return {
                "stop": "(break)",
                "time": figures["time"],
                "window": span(window, self.on_clock),
                "note": f"until {self._time((stop.start or 0) + duration)}",
            }
        if stop.customer is None:
            return figures | {"stop": printable(stop.reload), "note": "reload"}
        customer = self.customers[stop.customer]
        entry, way_out = map(self._place, customer.ends(stop.reversed))
        late = stop.start is not None and exceeds(stop.start, closes := customer.periods[-1][1])
        notes = (self.shipments.get(customer.id), late and f"late by {self._time((stop.start or 0) - closes)}")
        return figures | {
            "stop": _name(customer),
            "direction": f"{entry} > {way_out}" if customer.left != customer.right else "backward" * stop.reversed,
            "window": spans(customer.periods, self.on_clock),
            "items at": " ".join(f"({number(x)}, {number(y)})" for x, y in stop.placements or ()),
            "note": "; ".join(note for note in notes if note),
        }

    def _place(self, location: int) -> str:
        return printable(self.instance.locations[location])

    def _time(self, time: float | None) -> str:
        return "" if time is None else moment(time, self.instance.clock_times)


def _name(customer: Customer) -> str:
    return printable(customer.id) + "*" * (customer.most_visits > 1)


def _peak_load(route: Route) -> Load:
    """Of each kind of load. After a pickup or a reload, a vehicle may be fuller than it set out."""
    loads = (route.load, *(stop.load for stop in route.stops))
    return tuple(map(max, zip(*(load if isinstance(load, tuple) else (load,) for load in loads), strict=True)))


def _sum(routes: Sequence[Route]) -> Row:
    return {
        "vehicle": "total",
        "stops": str(sum(route.served for route in routes)),
        "distance": number(fsum(route.distance for route in routes)),
        "cost": number(fsum(route.cost for route in routes)),
    }


def _aligned(rows: list[Row], order: Sequence[str] = ()) -> list[str]:
    """A header and the rows, in these columns or those of the first row, less those that are empty throughout."""
    columns = [column for column in order or rows[0] if any(row.get(column) for row in rows)]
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
