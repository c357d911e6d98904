"""The shipments of a document, with their customers found and checked."""

from collections.abc import Sequence

from twovrp_cli.formats.document.kinds import ShipmentEntry
from twovrp_cli.formats.document.values import id_key
from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.validation import Keys, show, suggestion
from twovrp_cli.model.instance import Customer, Id, Shipment


def resolve(draft: Draft, entries: Sequence[ShipmentEntry], customers: Sequence[Customer]) -> tuple[Shipment, ...]:
    customer_at = {id_key(customer.id): position for position, customer in enumerate(customers)}
    taken: set[int] = set()

    def end(name: Id, keys: Keys, prize: float | None) -> int:
        if (position := customer_at.get(id_key(name))) is None:
            raise draft.error(keys, f"unknown customer {show(name)}{suggestion(name, customer_at)}")
        if position in taken:
            cause = "is an end of a shipment already; give each end a customer of its own, at the same location"
        elif customers[position].most_visits > 1:
            cause = "has several visits, and the end of a shipment is visited once"
        elif customers[position].prize is not None:
            cause = "has a prize of its own; give the shipment the prize instead"
        elif prize is not None and customers[position].priority is not None:
            cause = "has a priority, and its shipment a prize; keep one"
        else:
            taken.add(position)
            return position
        raise draft.error(keys, f"customer {show(name)} {cause}")

    return tuple(
        Shipment(
            end(entry.origin, ("shipments", index, "from"), entry.prize),
            end(entry.destination, ("shipments", index, "to"), entry.prize),
            entry.amount or (),
            entry.prize,
        )
        for index, entry in enumerate(entries)
    )
