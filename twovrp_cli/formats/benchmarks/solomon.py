"""Reads Solomon's files, and Gehring and Homberger's in the same layout."""

import re
from typing import Any

from twovrp_cli.formats import limits
from twovrp_cli.formats.benchmarks.lines import Line, by_line, node_number, split_lines
from twovrp_cli.formats.document import values
from twovrp_cli.formats.draft import Draft
from twovrp_cli.model.errors import InputError

SIGN = re.compile(r"^[ \t]*NUMBER[ \t]+CAPACITY[ \t]*$", re.M | re.I)

_FLEET: dict[str, Any] = {"NUMBER": values.whole(1, limits.VEHICLES), "CAPACITY": values.amount}
_NODE: dict[str, Any] = {"CUST NO.": node_number, "XCOORD.": values.real, "YCOORD.": values.real} | dict.fromkeys(
    ("DEMAND", "READY TIME", "DUE DATE", "SERVICE TIME"), values.amount
)


def read_solomon(text: str, source: str) -> Draft:
    lines = split_lines(text, source)
    heading = next(index for index, line in enumerate(lines) if SIGN.match(line.text))
    titles = [line.text for line in lines[:heading] if line.text.upper() != "VEHICLE"]
    rows = [line for line in lines[heading + 1 :] if not _is_heading(line)]
    if len(rows) < 2:
        raise InputError(f"{source}: needs a line for the vehicles and one for the depot; is the file cut short?")
    limits.require_at_most(len(rows) - 1, limits.LOCATIONS, "locations", source)
    size, capacity = rows[0].fields(_FLEET)
    nodes = [row.fields(_NODE) for row in rows[1:]]
    *_, demand, opens, closes, service = nodes[0]
    if demand or service:
        raise rows[1].error("the first customer is the depot, which can have no demand and no service time")
    document = {
        "name": titles[-1] if titles else None,
        "comment": "\n".join(titles[:-1]) or None,
        "locations": [{"id": number, "x": x, "y": y} for number, x, y, *_ in nodes],
        "vehicles": [{"capacity": capacity, "shift": [opens, closes]}] * size,
        "customers": [
            {"id": number, "demand": demand, "window": [opens, closes], "service": service}
            for number, _, _, demand, opens, closes, service in nodes[1:]
        ],
    }
    places = {"locations": rows[1:], "customers": rows[2:], "vehicles": [rows[1]] * size}
    return Draft(document, source, locate=by_line(places))


def _is_heading(line: Line) -> bool:
    return line.text.upper().startswith("CUST")
