"""The shipments and the links of a document, with their customers found and checked."""

from collections.abc import Sequence
from math import inf

from twovrp_cli.formats.document.kinds import LinkEntry, ShipmentEntry
from twovrp_cli.formats.document.values import id_key
from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.validation import Keys, show, suggestion
from twovrp_cli.model.instance import Customer, Id
from twovrp_cli.model.terms import Link, Shipment, joined


class _Ends:
    """Finds the customers that a shipment or a link names."""

    def __init__(self, draft: Draft, customers: Sequence[Customer], noun: str) -> None:
        self.draft, self.customers, self.noun = draft, customers, noun
        self._at = {id_key(customer.id): position for position, customer in enumerate(customers)}

    def find(self, name: Id, keys: Keys) -> int:
        if (position := self._at.get(id_key(name))) is None:
            raise self.draft.error(keys, f"unknown customer {show(name)}{suggestion(name, self._at)}")
        if self.customers[position].split or self.customers[position].most_visits > 1:
            cause = "may be split" if self.customers[position].split else "has several visits"
            raise self.draft.error(keys, f"customer {show(name)} {cause}, and the end of a {self.noun} is visited once")
        return position


def shipments(draft: Draft, entries: Sequence[ShipmentEntry], customers: Sequence[Customer]) -> tuple[Shipment, ...]:
    ends, taken = _Ends(draft, customers, "shipment"), set[int]()

    def end(name: Id, keys: Keys, prize: float | None) -> int:
        if (position := ends.find(name, keys)) in taken:
            cause = "is an end of a shipment already; give each end a customer of its own, at the same location"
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
            inf if entry.max_ride is None else entry.max_ride,
        )
        for index, entry in enumerate(entries)
    )


def links(
    draft: Draft, entries: Sequence[LinkEntry], customers: Sequence[Customer], shipped: Sequence[ShipmentEntry]
) -> tuple[Link, ...]:
    ends, found = _Ends(draft, customers, "link"), []
    carried = {id_key(name) for shipment in shipped for name in (shipment.origin, shipment.destination)}
    for index, entry in enumerate(entries):
        first, then = (ends.find(getattr(entry, end), ("links", index, end)) for end in ("first", "then"))
        if first == then:
            raise draft.error(("links", index), f"links customer {show(entry.first)} to itself")
        if entry.gap is None and entry.vehicle is None:
            raise draft.error(("links", index), "needs a 'gap', a 'vehicle', or both")
        if entry.together and carried & {id_key(entry.first), id_key(entry.then)}:
            raise draft.error(("links", index), "the end of a shipment cannot be left out together with another stop")
        found.append(Link(first, then, entry.gap, entry.vehicle, entry.together))
    for first, group in joined(link[:2] for link in found if link.together).items():
        if customers[first].prize is not None and any(customers[member].priority is not None for member in group):
            raise draft.error(("customers", first), "has a prize, and a stop that goes with it a priority; keep one")
    return tuple(found)
