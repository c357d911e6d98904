"""The links of a document: from the columns that name another stop, and from the staff that a stop needs."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from twovrp_cli.formats.draft import RawEntry
from twovrp_cli.formats.tables.cells.clock import Times
from twovrp_cli.formats.tables.document.sites import Directory, Site, free_id
from twovrp_cli.formats.tables.layout import rows_called
from twovrp_cli.formats.tables.roles.table import LINKING
from twovrp_cli.formats.validation import show

MOST_STAFF = 10
_VEHICLE = {"after_stop": None, "same_vehicle_as": "same", "not_with": "different"}
# The first visit to a stop carries these for all.
_ONCE = ("demand", "pickup", "items", "prize", "priority", "release", "goods")


class Links:
    """A row with two places comes after a stop with its pickup, and a stop comes after it once it has been dropped."""

    def __init__(
        self, customers: Sequence[tuple[Site, RawEntry]], sites: Sequence[Site], times: Times, taken: set[str]
    ) -> None:
        self._times, self._taken, self._directory = times, taken, Directory(sites)
        self.customers: list[tuple[Site, RawEntry]] = []  # with the further visits
        self.entries: list[tuple[Site, RawEntry]] = []
        self._stops: dict[object, list[RawEntry]] = {}  # by record
        for site, entry in customers:
            if site.dropoff or site.record not in self._stops:
                self._stops.setdefault(site.record, []).append(entry)
            self.customers += [(site, own) for own in self._visits(site, entry)]
        self._rows = [site for site in sites if not site.is_added and site.record in self._stops]
        self.entries += [
            (site, link)
            for site in self._rows
            if site.record.columns.at.keys() & set(LINKING)
            for link in self._links_of(site)
        ]

    def _visits(self, site: Site, entry: RawEntry) -> list[RawEntry]:
        staff = 1 if site.record["staff"] is None else site.record["staff"]
        if staff not in range(1, MOST_STAFF + 1):
            raise site.record.error("staff", f"needs a whole number from 1 to {MOST_STAFF}, not {show(staff)}")
        if staff == 1:
            return [entry]
        shared = {key: value for key, value in entry.items() if key not in _ONCE}
        visits = [entry, *(shared | {"id": free_id(entry["id"], self._taken)} for _ in range(int(staff) - 1))]
        terms = {"gap": [0, 0], "vehicle": "different", "together": True}
        self.entries += [(site, {"first": a["id"], "then": b["id"], **terms}) for a, b in combinations(visits, 2)]
        return visits

    def _links_of(self, site: Site) -> Iterator[RawEntry]:
        record = self._times.settled(site.record)
        if record["gap"] and not record["after_stop"]:
            raise record.error("gap", "needs the stop that it counts from, under 'after stop'")
        for role, vehicle in _VEHICLE.items():
            for other in self._named(site, role):
                ends = {"first": self._stops[other.record][-1]["id"], "then": self._stops[site.record][0]["id"]}
                yield ends | ({"vehicle": vehicle} if vehicle else {"gap": record["gap"] or [0, None]})

    def _named(self, site: Site, role: str) -> Iterator[Site]:
        """A name that its own row has too means the other row of that name."""
        cell = site.record[role] or ""
        for name in filter(None, [cell] if self._directory.get(cell) else map(str.strip, cell.split(";"))):
            found = self._directory.named_in(site.record, role, name)
            namesakes = (own for own in self._rows if name in (own.id, *own.names[:1]) or own is found)
            others = [own for own in namesakes if own is not site]
            if len(others) > 1:
                rows = rows_called([own.record.row.number for own in others])
                raise site.record.error(role, f"{show(name)} is the name of {rows}; give each a name of its own")
            if not others:
                what = "this stop itself" if found is site else "a depot"
                raise site.record.error(role, f"needs to name another stop, and {show(name)} is {what}")
            yield others[0]
