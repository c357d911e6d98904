"""Checks that the days of a document's vehicles and the patterns of its customers fit together."""

from collections.abc import Sequence
from typing import Any

from twovrp_cli.formats import limits
from twovrp_cli.formats.document.values import id_key
from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.validation import show, suggestion
from twovrp_cli.model.instance import Customer


def check_days(draft: Draft, fleet: Sequence[Any], customers: Sequence[Customer]) -> None:
    """`fleet` holds the document's entries."""
    days = [entry.day for entry in fleet]
    known = list(dict.fromkeys(filter(None, days)))
    if known and None in days:
        raise draft.error(("vehicles", days.index(None)), "has no 'day', but others have; give all one, or none")
    limits.require_at_most(len(known), limits.DAYS, "days", draft.source)
    for position, entry in enumerate(fleet):
        name = id_key(position + 1 if entry.id is None else entry.id)
        if name in known and (entry.day != name or days.count(name) > 1):
            draft.notes.append(f"{show(name)} is a day and a vehicle; where a vehicle is expected, it is the vehicle")
    for position, customer in enumerate(customers):
        for day in (day for pattern in customer.patterns for day in pattern if day not in known):
            hint = suggestion(day, known) if known else "; give each vehicle a 'day'"
            raise draft.error(("customers", position, "patterns"), f"no vehicle works on {show(day)}{hint}")
