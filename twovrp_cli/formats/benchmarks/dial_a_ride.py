"""Reads Cordeau's dial-a-ride files."""

import re
from typing import Any

from twovrp_cli.formats import limits
from twovrp_cli.formats.benchmarks.lines import Line, by_line, node_number, split_lines
from twovrp_cli.formats.document import values
from twovrp_cli.formats.draft import Draft

SIGN = re.compile(r"\A(?:\s|#[^\n]*\n)*+[0-9]+(?:[ \t]+[0-9.,]+){4}[ \t]*\n\s*0(?:[ \t]+[-0-9.,]+){6}[ \t]*$", re.M)

_FLEET: dict[str, Any] = {
    "vehicles": values.whole(1, limits.VEHICLES),
    "nodes": values.whole(0, limits.LOCATIONS),
    **dict.fromkeys(("duration", "capacity", "ride"), values.amount),
}
_NODE: dict[str, Any] = {
    "number": node_number,
    **dict.fromkeys(("x", "y"), values.real),
    "service": values.amount,
    "load": values.real,
    **dict.fromkeys(("earliest", "latest"), values.amount),
}


def read_dial_a_ride(text: str, source: str) -> Draft:
    header, *rows = split_lines(text, source)
    size, count, duration, capacity, ride = header.fields(_FLEET)
    nodes = [dict(zip(_NODE, row.fields(_NODE), strict=True)) for row in rows]
    requests = _requests(header, count, len(rows))
    _check_nodes(rows, nodes, requests)
    home, stops, last = nodes[0], nodes[1 : 2 * requests + 1], nodes[2 * requests + 1 :]
    away = [node for node in last if (node["x"], node["y"]) != (home["x"], home["y"])]
    van = {"capacity": capacity, "max_duration": duration, "flexible_start": True}
    van |= {"end": (*away, home)[0]["number"], "shift": [home["earliest"], (*last, home)[0]["latest"]]}
    document = {
        "locations": [{"id": n["number"], "x": n["x"], "y": n["y"]} for n in (home, *stops, *away)],
        "vehicles": [van] * size,
        "customers": [
            {"id": n["number"], "window": [n["earliest"], n["latest"]], "service": n["service"]} for n in stops
        ],
        "shipments": [
            {"from": n["number"], "to": n["number"] + requests, "amount": n["load"], "max_ride": ride}
            for n in stops[:requests]
        ],
    }
    lines = {"locations": rows, "customers": rows[1:], "shipments": rows[1:], "vehicles": [rows[0]] * size}
    return Draft(document, source, locate=by_line(lines))


def _requests(header: Line, count: int, rows: int) -> int:
    """The first line counts the nodes, or in some copies of these files the requests."""
    if count % 2 == 0 and rows - count in (1, 2):
        return count // 2
    if rows - 2 * count in (1, 2):
        return count
    raise header.error(f"{count} nodes and the depot need {count + 1} more lines, not {rows}; is the file cut short?")


def _check_nodes(rows: list[Line], nodes: list[dict[str, Any]], requests: int) -> None:
    for number, (row, node) in enumerate(zip(rows, nodes, strict=True)):
        if node["number"] != number:
            raise row.error(f"needs to be node {number}, since the order says which pickup a delivery belongs to")
        if number in (0, 2 * requests + 1):
            if node["service"] or node["load"]:
                raise row.error(f"node {number} is the depot, which can have no service time and no load")
        elif number <= requests and (node["load"] < 0 or nodes[number + requests]["load"] != -node["load"]):
            raise row.error(
                f"a pickup needs a load of at least 0, and its delivery, node {number + requests}, the negative of it"
            )
