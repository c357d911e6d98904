"""Reads Cordeau's files with one or several depots, with or without windows."""

import re
from typing import Any

from twovrp_cli.formats import limits
from twovrp_cli.formats.benchmarks.lines import Line, by_line, node_number, split_lines
from twovrp_cli.formats.document import values
from twovrp_cli.formats.draft import Draft

SIGN = re.compile(r"\A(?:\s|#[^\n]*\n)*+[0-9](?:[ \t]+[0-9]+){3,4}[ \t]*\n\s*[-0-9.,]+[ \t]+[-0-9.,]+[ \t]*$", re.M)

_TYPES = ("VRP", "PVRP", "MDVRP", "SDVRP", "VRPTW", "PVRPTW", "MDVRPTW", "SDVRPTW", "MDPVRP")
_SUPPORTED = ("VRP", "MDVRP", "VRPTW", "MDVRPTW")
_HEADER = {
    "type": values.whole(0, len(_TYPES) - 1),
    "vehicles": values.whole(1, limits.VEHICLES),
    "customers": values.whole(0, limits.LOCATIONS),
    "depots": values.whole(1, limits.VEHICLES),
}
_NODE: dict[str, Any] = {
    "number": node_number,
    "x": values.real,
    "y": values.real,
    "service": values.amount,
    "demand": values.amount,
}


def read_cordeau(text: str, source: str) -> Draft:
    header, *lines = split_lines(text, source)
    code = header.fields(_HEADER, more=True)[0]
    if (kind := _TYPES[code]) not in _SUPPORTED:
        raise header.error(f"Cordeau's type {code} ({kind}) is not supported")
    _, each, customers, depots = header.fields(_HEADER)
    if len(lines) != customers + 2 * depots:
        raise header.error(
            f"{customers} customers and {depots} depots need {customers + 2 * depots} more lines, "
            f"and there are {len(lines)}; is the file cut short?"
        )
    fleets, rows = lines[:depots], lines[depots:]
    homes, stops = (rows[customers:], rows[:customers]) if kind.startswith("MD") else (rows[:depots], rows[depots:])
    # With one depot in front, a customer's position is its number, as in a .sol file.
    ordered = [homes[0], *stops, *homes[1:]]
    timed = kind.endswith("TW")
    document = {
        "locations": [dict(zip(("id", "x", "y"), row.fields(_NODE, more=True), strict=False)) for row in ordered],
        "vehicles": [_vehicles(fleet, home, each, timed) for fleet, home in zip(fleets, homes, strict=True)],
        "customers": [_node(row, timed) for row in stops],
    }
    return Draft(document, source, locate=by_line({"locations": ordered, "vehicles": homes, "customers": stops}))


def _node(row: Line, timed: bool) -> dict[str, Any]:
    number, _, _, service, demand = row.fields(_NODE, more=True)
    # The frequency of visits, the number of visit patterns, the patterns, and the window.
    rest = [row.value(word, values.amount, "visits or window") for word in row.text.split()[len(_NODE) :]]
    if (rest or timed) and (len(rest) < 2 or len(rest) != 2 + rest[1] + 2 * timed):
        needs = "a frequency, a count of patterns, so many patterns" + (", and a window" if timed else "")
        raise row.error(f"after the demand it needs {needs}")
    if rest and rest[0] > 1:
        raise row.error("a frequency of visits above 1 is not supported")
    return {"id": number, "service": service, "demand": demand, "window": rest[-2:] if timed else None}


def _vehicles(fleet: Line, home: Line, count: int, timed: bool) -> dict[str, Any]:
    duration, capacity = fleet.fields({"duration": values.amount, "capacity": values.amount})
    depot = _node(home, timed)
    if depot["demand"] or depot["service"]:
        raise home.error("a depot can have no demand and no service time; are the counts in the first line right?")
    if timed and 0 < duration < depot["window"][1] - depot["window"][0]:
        raise fleet.error("a maximum route duration together with time windows is not supported")
    shift = depot["window"] or [0, duration or None]
    return {"id": depot["id"], "count": count, "start": depot["id"], "capacity": capacity, "shift": shift}
