"""The shipments of a table of stops: a row's `deliver to` names the other end, and its `pickup` is the amount."""

from collections.abc import Collection, Mapping
from functools import partial
from itertools import count

from twovrp_cli.formats.document.values import as_id, folding
from twovrp_cli.formats.draft import RawEntry
from twovrp_cli.formats.tables.table import Table
from twovrp_cli.formats.validation import show, suggestion

# What belongs to one order, and not to the place that it goes to.
_OF_THE_ORDER = ("demand", "pickup", "items", "prize", "priority", "release")


def add_shipments(
    table: Table, index: int, rows: Mapping[str, int], customers: dict[int, RawEntry], depots: Collection[int]
) -> tuple[list[RawEntry], list[tuple[int, RawEntry]]]:
    """The shipments, and the further customers that they need, each with the row that it is made from.

    `rows` has each name's position in the table, and `customers` are by position too. They lose what goes to shipments.
    """
    fold = folding(list(rows))
    row_of = {fold(name): position for name, position in rows.items()}

    def destination(origin: int, cell: str) -> int:
        name = as_id(cell, rows)
        if fold(name) not in row_of:
            raise ValueError(f"no stop is called {show(name)}{suggestion(name, rows)}")
        if row_of[fold(name)] == origin or origin not in customers:
            raise ValueError("needs to lead from one stop to another; for what comes from the depot, give a demand")
        return row_of[fold(name)]

    named = {k: table.value(row, index, partial(destination, k)) for k, row in enumerate(table.rows)}
    # What goes to the depot is a plain pickup.
    pairs = {origin: end for origin, end in named.items() if end is not None and end not in depots}
    shipments, further, taken, names = [], list[tuple[int, RawEntry]](), set(pairs), set(rows)
    for origin, end in pairs.items():
        sender, receiver = customers[origin], customers[end]
        if end in taken:
            further.append((end, receiver := _second_call(receiver, names)))
        taken.add(end)
        amount, prizes = sender.pop("pickup"), [entry.pop("prize", None) for entry in (sender, receiver)]
        if amount and any(amount) and amount == receiver.get("demand"):
            table.notes.append(
                f"{show(receiver['id'])} gets its demand from the depot, besides the same amount from "
                f"{show(sender['id'])}; if the two are one load, leave its demand empty"
            )
        prize = None if prizes == [None, None] else sum(filter(None, prizes))
        shipments.append({"from": sender["id"], "to": receiver["id"], "amount": amount, "prize": prize})
    if further:
        table.notes.append(
            f"each shipment has ends of its own, so these were added: {show([e['id'] for _, e in further])}"
        )
    return shipments, further


def _second_call(entry: RawEntry, names: set[str]) -> RawEntry:
    """At the same place. Its service becomes a setup, which is spent once for all that one vehicle brings."""
    if entry.get("service"):
        entry["setup"], entry["service"] = (entry.get("setup") or 0) + entry["service"], None
    name = next(name for name in (f"{entry['id']} ({number})" for number in count(2)) if name not in names)
    names.add(name)
    return {key: value for key, value in entry.items() if key not in _OF_THE_ORDER} | {"id": name}
