"""The customers and the shipments of a document. A shipment is a row with two places, or one with `deliver to`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from twovrp_cli.formats.document.values import id_key
from twovrp_cli.formats.draft import RawEntry
from twovrp_cli.formats.tables.cells.clock import Times
from twovrp_cli.formats.tables.cells.kinds import Record
from twovrp_cli.formats.tables.cells.lists import speller
from twovrp_cli.formats.tables.document.depots import Territory
from twovrp_cli.formats.tables.document.links import Links
from twovrp_cli.formats.tables.document.sites import Directory, Site, free_id
from twovrp_cli.formats.tables.roles.table import AXES, LINKING, LOADS, NAMING, WINDOWS
from twovrp_cli.formats.validation import show

# What belongs to one order, and not to the place that it goes to.
_OF_THE_ORDER = ("demand", "pickup", "items", "prize", "priority", "release")
_NO_KEYS = (*NAMING, *AXES, *LOADS, *WINDOWS, "location", "type", "deliver_to")


def windows_of(record: Record, side: str = "") -> list[list[Any]]:
    """Those of that end of a trip, if any column gives it some."""
    prefixes = {key.removesuffix(own[0].role) for key, own in record.columns.at.items() if own[0].role in WINDOWS}
    further = sorted(prefix for prefix in prefixes if prefix[:1].isdigit())
    own = [side] if side and side in prefixes else ["", *further]
    spans = (record[f"{p}window"] or [[record[f"{p}earliest"], record[f"{p}latest"]]] for p in own)
    return [span for found in spans for span in found if span != [None, None]]


def rules_of(record: Record, side: str = "") -> RawEntry:
    """The keys that are cells as they stand."""
    roles = {column.role: None for column in record.columns.used if column.role not in _NO_KEYS}
    found = {role: record[role] if record[side + role] is None else record[side + role] for role in roles}
    return {role: value for role, value in found.items() if value is not None}


class Orders:
    """`spellings` turn the vehicles, days and skills that a row names into those of the fleet."""

    def __init__(
        self, territory: Territory, times: Times, spellings: Mapping[str, Callable[[Any], Any]], demand: Sequence[float]
    ) -> None:
        goods = (site.record["goods"] for site in territory.orders if site.record["goods"])
        self._times, self._spellings, self._demand = times, {**spellings, "goods": speller(goods)}, list(demand)
        self._taken = {id_key(name) for site in territory.sites for name in (site.id, site.location)}
        self.customers: list[tuple[Site, RawEntry]] = []
        self.shipments: list[tuple[Site, RawEntry]] = []
        self.warnings: list[str] = []
        self.dropoffs: list[Site] = []  # the places that trips add
        entries = {site: self._customer(site) for site in territory.orders if not site.dropoff}
        for site in territory.orders:
            self.customers += self._trip(site) if site.dropoff else [(site, entries[site])]
        shipped = self._deliveries(entries, territory)
        for site, entry in self.customers:
            if entry.pop("max_ride", None) is not None and not (site.dropoff or site in shipped):
                raise site.record.error("max_ride", "needs a shipment: a row with two places, or one with 'deliver to'")
        empty = [site for site in entries if site not in shipped and self._has_no_demand(site)] if demand else []
        for site in empty:
            entries[site]["pickup" if site.side == "from." else "demand"] = self._demand
        if demand and not empty and not self.shipments:
            self.warnings.append("--demand has no effect, since every order has a load in the table")
        links = Links(self.customers, territory.sites, times, self._taken)
        self.customers, self.links = links.customers, links.entries

    def _has_no_demand(self, site: Site) -> bool:
        cells = site.record.all("demand")
        return cells.count(None) == len(cells) and not (site.is_loaded and (cells or site.side == "from."))

    def _customer(self, site: Site) -> RawEntry:
        record = self._times.settled(site.record)
        windows = windows_of(record, site.side)
        rules = {role: value for role, value in rules_of(record, site.side).items() if role not in LINKING}
        return {
            **{"id": site.id, "location": site.location, "demand": site.demand or None, "pickup": site.pickup or None},
            **{role: self._spellings.get(role, lambda same: same)(value) for role, value in rules.items()},
            **({"windows": windows} if windows[1:] else {"window": windows[0] if windows else None}),
            "extras": record.extras,
        }

    def _trip(self, site: Site) -> list[tuple[Site, RawEntry]]:
        if any(site.demand) and any(site.pickup) and site.demand != site.pickup:
            raise site.record.error(
                "pickup", "differs from the demand, and a trip from one place to another has one load"
            )
        first, last = (free_id(f"{site.id} {end}", self._taken) for end in ("pickup", "dropoff"))
        origin = replace(site, id=first, side="from.")
        self.dropoffs.append(end := replace(site, id=last, location=last, point=site.dropoff or {}, side="to."))
        sender, receiver = self._customer(origin), self._customer(end)
        sender |= {"demand": None, "pickup": next((load for load in (site.demand, site.pickup) if any(load)), None)}
        receiver = {key: value for key, value in receiver.items() if key not in (*_OF_THE_ORDER, "penalty")}
        self._ship(site, sender, receiver)
        return [(origin, sender), (end, receiver)]

    def _ship(self, site: Site, sender: RawEntry, receiver: RawEntry) -> None:
        amount, prizes = sender.pop("pickup"), [entry.pop("prize", None) for entry in (sender, receiver)]
        if amount and any(amount) and amount == receiver.get("demand"):
            self.warnings.append(
                f"{show(receiver['id'])} gets its demand from the depot, besides the same amount from "
                f"{show(sender['id'])}; if the two are one load, leave its demand empty"
            )
        amount = amount if amount and any(amount) else self._demand or amount
        prize = None if prizes == [None, None] else sum(filter(None, prizes))
        rides = [entry["max_ride"] for entry in (sender, receiver) if "max_ride" in entry]
        terms = {"amount": amount, "prize": prize, "max_ride": min(rides, default=None)}
        self.shipments.append((site, {"from": sender["id"], "to": receiver["id"], **terms}))

    def _deliveries(self, entries: dict[Site, RawEntry], territory: Territory) -> set[Site]:
        """Those of `deliver to`, and the sites at their ends. What goes to the depot is a plain pickup."""
        pairs: dict[Site, Site] = {}
        directory = Directory(territory.sites)  # in which a stop goes before a depot of the same number
        for site in territory.sites:
            if not site.is_added and (name := site.record["deliver_to"]):
                end = directory.named_in(site.record, "deliver_to", name)
                if end is site or site not in entries or end.dropoff:
                    cause = "needs to lead from one stop to another; for what comes from the depot, give a demand"
                    raise site.record.error("deliver_to", cause)
                pairs |= {site: end} if end in entries else {}
        taken, added = set(pairs), []
        for site, end in pairs.items():
            receiver = self._second_call(entries[end]) if end in taken else entries[end]
            added += [(end, receiver)] * (end in taken)
            taken.add(end)
            self._ship(site, entries[site], receiver)
        if added:
            ids = show([entry["id"] for _, entry in added])
            self.warnings.append(f"each shipment has ends of its own, so these were added: {ids}")
        self.customers += added
        return taken

    def _second_call(self, entry: RawEntry) -> RawEntry:
        """At the same place. Its service becomes a setup, which is spent once for all that one vehicle brings."""
        if entry.get("service"):
            entry["setup"], entry["service"] = (entry.get("setup") or 0) + entry["service"], None
        own = {key: value for key, value in entry.items() if key not in _OF_THE_ORDER}
        return own | {"id": free_id(entry["id"], self._taken)}
