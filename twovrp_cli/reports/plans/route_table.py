"""A plan as plain text. Laid out here, since rich needs seconds for thousands of rows and cuts numbers to fit."""

import re
from collections.abc import Sequence
from math import fsum, isclose
from textwrap import wrap

from rich.cells import cell_len

from twovrp_cli.formats.plans.itinerary import Itinerary, Line, Sheet
from twovrp_cli.model.coverage import is_partial, left_out_requests
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.result import Evaluation, Result, Revision, Route, Unserved
from twovrp_cli.model.wording import (
    WIDTH,
    amounts,
    counted,
    hours_of_day,
    in_full,
    nearest_in_brief,
    number,
    printable,
    time_of_day,
    whole_minutes,
)

Row = dict[str, str]

_TEXT_COLUMNS = ("vehicle", "stop", "day", "direction", "items at", "status", "note", "left out", "why")
_ITINERARY = ("vehicle", "stop", "direction", "time", "window", "aboard", "distance", "items at", "status", "note")
_SHORT_NUMBER = re.compile(r"\d+(\.\d\d?)?")
_GAP = "  "
_NARROWEST = 30  # of a column that wraps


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
    return lines + reference_gap(instance, result.cost, result.unserved)


def reference_gap(instance: Instance, cost: float, unserved: Sequence[Unserved]) -> list[str]:
    if instance.reference is None or is_partial(instance, unserved):
        return []
    known = instance.reference.cost
    label = f"the file's {'known optimum' if instance.reference.optimal else 'reference cost'}, {in_full(known)}"
    if isclose(cost, known, rel_tol=1e-9):
        return [f"It equals {label}."]
    by = f"{100 * abs(cost - known) / abs(known):.3g}%" if known else number(abs(cost))
    return [f"It is {by} {'above' if cost > known else 'below'} {label}."]


def route_table(
    instance: Instance,
    routes: Sequence[Route],
    width: int | None = None,
    unserved: Sequence[Unserved] = (),
    revision: Revision | None = None,
) -> str:
    """A row for each route. Its stops follow in the row, wrapped to `width`, or in a table if there is more to tell."""
    lines = _route_lines(instance, routes, width, revision) if routes else []
    if any(customer.most_visits > 1 for customer in instance.customers):
        lines.append("* is visited more than once.")
    if idle := len(instance.vehicles) - len(routes):
        lines.append(f"{counted(idle, 'vehicle')} {'is' if idle == 1 else 'are'} not used.")
    if lost := fsum(request.prize or 0 for request in left_out_requests(instance, unserved)):
        lines.append(f"The prizes that are lost add {number(lost)} to the cost.")
    if revision and revision.change_costs:
        lines.append(f"The changes of vehicle add {number(revision.change_costs)} to the cost.")
    if unserved:
        lines += ["", *_left_out(unserved, min(width or WIDTH, WIDTH))]
    return "\n".join(line.rstrip() for line in lines)


def _left_out(unserved: Sequence[Unserved], width: int) -> list[str]:
    """Each reason wraps inside its column."""
    room = max(
        width - len(_GAP) - max(cell_len(printable(name)) for name, _ in [*unserved, ("left out", "")]), _NARROWEST
    )
    return _aligned(
        [
            {"left out": printable(name) * (position == 0), "why": text}
            for name, reason in unserved
            for position, text in enumerate(
                wrap(printable(reason), room, break_long_words=False, break_on_hyphens=False)
            )
        ]
    )


def _route_lines(
    instance: Instance, routes: Sequence[Route], width: int | None, revision: Revision | None
) -> list[str]:
    table, sheets = _Table(instance), Itinerary(instance, Evaluation(0, [], tuple(routes), revision=revision)).sheets
    lines = _aligned([*map(table.totals, sheets), *([_sum(instance, routes)] if len(routes) > 1 else [])])
    streets = any(c.left != c.right or c.forward or c.items for c in instance.customers)
    if instance.timed or streets or instance.keys_in_use & {"pickup", "shipments", "links", "split", "stage", "goods"}:
        return [*lines, "", *_aligned([row for sheet in sheets for row in table.itinerary(sheet)], _ITINERARY)]
    lines[0] += f"{_GAP}route"
    for position, sheet in enumerate(sheets, 1):
        lines[position] = _followed_by(lines[position], list(map(_name, sheet.lines)), width)
    return lines


class _Table:
    def __init__(self, instance: Instance) -> None:
        self.instance, self.loaded, self.on_clock = instance, instance.loaded, instance.clock_times

    def totals(self, sheet: Sheet) -> Row:
        vehicle, route = sheet.vehicle, sheet.route
        return {
            "vehicle": printable(route.vehicle),
            "day": printable(vehicle.day or ""),
            "stops": str(route.served),
            "trips": str(sheet.trips) if vehicle.reload else "",
            "load": amounts(sheet.peak_load) if self.loaded else "",
            "capacity": amounts(vehicle.capacity) if self.loaded else "",
            "distance": number(route.distance) * self.instance.has_distances,
            "starts": self._time(route.start, sets_out=True) if vehicle.flexible_start else "",
            "ends": self._time(route.end),
            "cost": number(route.cost),
        }

    def itinerary(self, sheet: Sheet) -> list[Row]:
        first, *rows = map(self._row, sheet.as_planned)
        return [first | {"vehicle": printable(sheet.vehicle.id)}, *rows]

    def _row(self, line: Line) -> Row:
        time = self._time(line.arrival if line.kind == "end" else line.start, sets_out=line.kind == "start")
        row = {"stop": _name(line), "time": time, "window": hours_of_day(line.windows, self.on_clock)}
        row["status"] = printable(line.status)
        if line.kind == "break":
            return row | {"note": f"until {self._time(line.departure)}"}
        way = " > ".join(printable(self.instance.locations[place]) for place in line.places)
        return row | {
            "direction": way if line.places[1:] else "backward" * line.reversed,
            "aboard": amounts(line.aboard) if self.loaded and line.kind != "end" else "",
            "distance": number(line.distance or 0) * self.instance.has_distances,
            "items at": line.layout,
            "note": "reload" if line.kind == "reload" else printable(line.note),
        }

    def _time(self, time: float | None, sets_out: bool = False) -> str:
        if time is None:
            return ""
        return time_of_day(whole_minutes(time, sets_out) if self.on_clock else time, self.on_clock)


def _name(line: Line) -> str:
    if line.kind in ("break", "off road"):
        return f"({line.kind})"
    return printable(line.name) + "*" * bool(line.customer and line.customer.most_visits > 1)


def _sum(instance: Instance, routes: Sequence[Route]) -> Row:
    return {
        "vehicle": "total",
        "stops": str(sum(route.served for route in routes)),
        "distance": number(fsum(route.distance for route in routes)) * instance.has_distances,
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
        if width and width - indent >= _NARROWEST and cell_len(f"{lines[-1]} > {name}") > width:
            lines.append(f"{' ' * indent}> {name}")
        else:
            lines[-1] += f" > {name}"
    return "\n".join(lines)
