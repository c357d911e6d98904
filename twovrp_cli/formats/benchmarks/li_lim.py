"""Reads Li and Lim's files of pickups and deliveries with windows."""

import re
from typing import Any

from twovrp_cli.formats import limits
from twovrp_cli.formats.benchmarks import pairs
from twovrp_cli.formats.benchmarks.lines import by_line, node_number, split_lines
from twovrp_cli.formats.document import values
from twovrp_cli.formats.draft import Draft

SIGN = re.compile(r"\A(?:\s|#[^\n]*\n)*+[0-9]+(?:[ \t]+[0-9.,]+){2}[ \t]*\n\s*0(?:[ \t]+[-0-9.,]+){8}[ \t]*$", re.M)

_FLEET: dict[str, Any] = {
    "vehicles": values.whole(1, limits.VEHICLES),
    "capacity": values.amount,
    "speed": values.amount,
}
_NODE: dict[str, Any] = {
    "number": node_number,
    **dict.fromkeys(("x", "y", "demand"), values.real),
    **dict.fromkeys(("earliest", "latest", "service"), values.amount),
    **dict.fromkeys(("pickup", "delivery"), node_number),
}


def read_li_lim(text: str, source: str) -> Draft:
    header, *rows = split_lines(text, source)
    limits.require_at_most(len(rows), limits.LOCATIONS, "locations", source)
    size, capacity, speed = header.fields(_FLEET)
    depot, *nodes = (dict(zip(_NODE, row.fields(_NODE), strict=True)) for row in rows)
    if any(depot[name] for name in ("demand", "service", "pickup", "delivery")):
        raise rows[0].error("node 0 is the depot, which can have no demand, no service time and no other end")
    ends = {
        n["number"]: pairs.End(row, n["demand"], n["pickup"], n["delivery"])
        for row, n in zip(rows[1:], nodes, strict=True)
    }
    document = {
        "locations": [{"id": n["number"], "x": n["x"], "y": n["y"]} for n in (depot, *nodes)],
        # Some of the published files have a 0 where the speed of 1 belongs.
        "vehicles": [{"capacity": capacity, "speed": speed or 1, "shift": [depot["earliest"], depot["latest"]]}] * size,
        "customers": [
            {"id": n["number"], "window": [n["earliest"], n["latest"]], "service": n["service"]} for n in nodes
        ],
        "shipments": pairs.shipments(ends),
    }
    return Draft(
        document, source, locate=by_line({"locations": rows, "customers": rows[1:], "vehicles": [rows[0]] * size})
    )
