"""Pickups and deliveries that name each other, as in Li and Lim's files and in LKH-3's."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from twovrp_cli.formats.benchmarks.lines import Line, node_number
from twovrp_cli.formats.benchmarks.sections import Part
from twovrp_cli.formats.benchmarks.vrplib_fields import SHIPMENTS, ceiling, window
from twovrp_cli.formats.document import values


class End(NamedTuple):
    row: Line
    amount: float  # negative at a delivery
    pickup: int  # the other end's node; 0 at the pickup itself
    delivery: int


def shipments(ends: Mapping[int, End]) -> list[dict[str, Any]]:
    """From the customers, by node."""
    for node, end in ends.items():
        if bool(end.pickup) == bool(end.delivery):
            raise end.row.error(f"node {node} needs to name either its pickup or its delivery, with a 0 for the other")
        number = end.pickup or end.delivery
        if number not in ends:
            raise end.row.error(f"there is no customer {number}; is the file cut short?")
        if (ends[number].delivery if end.pickup else ends[number].pickup) != node:
            raise end.row.error(f"node {node} names node {number} as its other end, but is not named by it")
        if end.delivery and (end.amount < 0 or ends[number].amount != -end.amount):
            raise end.row.error(
                f"a pickup needs a demand of at least 0, and its delivery, node {number}, the negative of it"
            )
    return [{"from": node, "to": end.delivery, "amount": end.amount} for node, end in ends.items() if end.delivery]


def read_section(
    section: Part, numbers: range, depots: list[int], kind: str
) -> tuple[dict[int, dict[str, Any]], list[dict[str, Any]]]:
    """LKH-3's: each node's keys, and the shipments. The type says whether the last two columns are nodes or amounts."""
    # Types without windows fill their columns with zeros, or with a huge number.
    paired, timed = kind in SHIPMENTS, "TW" in kind
    columns: dict[str, Any] = {
        "demand": values.real,
        "earliest": values.amount,
        "latest": ceiling,
        "service": values.amount,
    }
    columns |= dict.fromkeys(("pickup", "delivery"), node_number if paired else values.amount)
    nodes, ends = {}, {}
    for node, row in zip(numbers, section.numbered(numbers, "node"), strict=True):
        amount, opens, closes, service, pickup, delivery = row.fields(columns)
        hours, loads = window(row, opens, closes), {} if paired else {"pickup": pickup, "demand": delivery}
        nodes[node] = {"service": service, "window": hours if timed else None, **loads}
        if paired and node not in depots:
            ends[node] = End(row, amount, pickup, delivery)
    return nodes, shipments(ends)
