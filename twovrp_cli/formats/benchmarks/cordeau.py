"""Reads Cordeau's files with one depot, several depots or several days, with or without windows."""

import re
from typing import Any

from twovrp_cli.formats import limits
from twovrp_cli.formats.benchmarks.lines import Line, by_line, node_number, split_lines
from twovrp_cli.formats.document import values
from twovrp_cli.formats.draft import Draft

SIGN = re.compile(r"\A(?:\s|#[^\n]*\n)*+[0-9](?:[ \t]+[0-9]+){3,4}[ \t]*\n\s*[-0-9.,]+[ \t]+[-0-9.,]+[ \t]*$", re.M)

_TYPES = ("VRP", "PVRP", "MDVRP", "SDVRP", "VRPTW", "PVRPTW", "MDVRPTW", "SDVRPTW", "MDPVRP")
_SUPPORTED = ("VRP", "PVRP", "MDVRP", "VRPTW", "PVRPTW", "MDVRPTW")
_HEADER = {
    "type": values.whole(0, len(_TYPES) - 1),
    "vehicles": values.whole(1, limits.VEHICLES),
    "customers": values.whole(0, limits.LOCATIONS),
    "depots or days": values.whole(1, limits.VEHICLES),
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
    each, customers, depots, days = _counts(header, kind)
    limited = depots * max(days, 1)
    if len(lines) != (needed := limited + customers + depots):
        raise header.error(
            f"{customers} customers and {f'{days} days' if days else f'{depots} depots'} need {needed} more lines, "
            f"and there are {len(lines)}; is the file cut short?"
        )
    fleets, rows = lines[:limited], lines[limited:]
    homes, stops = (rows[customers:], rows[:customers]) if kind.startswith("MD") else (rows[:depots], rows[depots:])
    # With one depot in front, a customer's position is its number, as in a .sol file.
    ordered = [homes[0], *stops, *homes[1:]]
    timed = kind.endswith("TW")
    bases = [home for home in homes for _ in range(max(days, 1))]
    vehicles = [_vehicles(fleet, home, each, timed) for fleet, home in zip(fleets, bases, strict=True)]
    if days:
        for day, group in enumerate(vehicles, 1):
            group |= {"id": day, "day": day}
    document = {
        "locations": [dict(zip(("id", "x", "y"), row.fields(_NODE, more=True), strict=False)) for row in ordered],
        "vehicles": vehicles,
        "customers": [_node(row, timed, days) for row in stops],
    }
    return Draft(document, source, locate=by_line({"locations": ordered, "vehicles": bases, "customers": stops}))


def _counts(header: Line, kind: str) -> tuple[int, int, int, int]:
    """The vehicles of each depot or day, the customers, the depots, and the days: 0 unless the type is periodic."""
    _, each, customers, last = header.fields(_HEADER)
    if not kind.startswith("P"):
        return each, customers, last, 0
    limits.require_at_most(last, limits.DAYS, "days", header.source)
    return each, customers, 1, last


def _node(row: Line, timed: bool, days: int = 0) -> dict[str, Any]:
    number, _, _, service, demand = row.fields(_NODE, more=True)
    # The frequency of visits, the number of visit patterns, the patterns, and the window.
    words = row.text.split()[len(_NODE) :]
    rest = [row.value(word, values.amount, "visits or window") for word in words]
    if (rest or timed or days) and (len(rest) < 2 or len(rest) != 2 + rest[1] + 2 * timed):
        needs = "a frequency, a count of patterns, so many patterns" + (", and a window" if timed else "")
        raise row.error(f"after the demand it needs {needs}")
    node = {"id": number, "service": service, "demand": demand, "window": rest[-2:] if timed else None}
    if days:
        return node | {"patterns": [_pattern(row, word, days, rest[0]) for word in words[2 : 2 + int(rest[1])]]}
    if rest and rest[0] > 1:
        raise row.error("a frequency of visits above 1 needs a periodic type")
    return node


def _pattern(row: Line, word: str, days: int, frequency: float) -> list[int]:
    """The days are the bits of the number, and the highest is day 1."""
    bits = row.value(word, values.whole(1, 2**days - 1), "pattern")
    if bits.bit_count() != frequency:
        raise row.error(f"the pattern {bits} stands for {bits.bit_count()} days, and the frequency is {frequency:g}")
    return [day for day in range(1, days + 1) if bits >> (days - day) & 1]


def _vehicles(fleet: Line, home: Line, count: int, timed: bool) -> dict[str, Any]:
    duration, capacity = fleet.fields({"duration": values.amount, "capacity": values.amount})
    depot = _node(home, timed)
    if depot["demand"] or depot["service"]:
        raise home.error("a depot can have no demand and no service time; are the counts in the first line right?")
    shift = depot["window"] or [0, duration or None]
    vehicles = {"id": depot["id"], "count": count, "start": depot["id"], "capacity": capacity, "shift": shift}
    limited = timed and 0 < duration < shift[1] - shift[0]
    return vehicles | ({"max_duration": duration, "flexible_start": True} if limited else {})
