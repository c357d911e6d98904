"""The places that the rows stand for, with their loads and their ids."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count, zip_longest
from typing import Any

from twovrp_cli.formats.document.values import folding, id_key
from twovrp_cli.formats.tables.cells.kinds import Record
from twovrp_cli.formats.tables.layout import rows_called
from twovrp_cli.formats.tables.roles.looks import marks_pickups
from twovrp_cli.formats.tables.roles.table import PAIRS, SIDES, STOPS, role_of
from twovrp_cli.formats.tables.roles.words import is_only
from twovrp_cli.formats.validation import show, suggestion
from twovrp_cli.model.errors import InputError

Point = dict[str, float]  # by axis. It is empty for a place without coordinates


@dataclass(eq=False)
class Site:
    record: Record  # its row; for a place that has none, the row that calls for it
    names: list[str]  # its cells in the columns that name rows, the id first
    point: Point
    demand: list[float] = field(default_factory=list)
    pickup: list[float] = field(default_factory=list)
    dropoff: Point | None = None  # the other end, if its row is a trip
    side: str = ""  # `from.` or `to.` if it is one end of a trip
    is_added: bool = False  # it has no row of its own
    id: str = ""
    location: str = ""  # the id of its place, which several sites may share

    @property
    def is_loaded(self) -> bool:
        return any(self.demand + self.pickup) or self.dropoff is not None

    @property
    def where(self) -> str:
        """For a message that names the file already."""
        grid = self.record.columns.table.grid
        return f"sheet {show(grid.sheet)}, " * bool(grid.sheet) + f"row {self.record.row.number}"


def point_of(record: Record, side: str) -> Point | None:
    for keys in ([side + axis for axis in pair] for pair in PAIRS):
        if filled := [key for key in keys if record[key] is not None]:
            if missing := [key for key in keys if key not in filled]:
                raise record.error(missing[0], "has no value, and a place needs both its coordinates")
            return record[keys[0]] if len(keys) == 1 else {key.removeprefix(side): record[key] for key in keys}
    return record.found.get(side)


def has_place(record: Record) -> bool:
    return any(point_of(record, side) for side in SIDES)


def names_of(record: Record) -> list[str]:
    """Where no column names the rows, a row's one address does."""
    cells = [str(record.row.cells[column.index]) for column in record.columns.names]
    return cells or list(filter(None, [record.address("", with_town=False)]))


def read_sites(records: Sequence[Record], needs_coordinates: bool) -> tuple[list[Site], list[str]]:
    """A site for each row, and warnings."""
    columns = records[0].columns
    typed = columns.at.get("type", ())
    is_typed = "pickup" not in columns.at and bool(typed) and marks_pickups(typed[0].filled)
    sites = [_site(record, needs_coordinates, is_typed) for record in records]
    warnings = [f"the column {show(typed[0].heading)} tells which loads are picked up"] if is_typed else []
    if negative := [record.row.number for record in records if any((load or 0) < 0 for load in record.all("demand"))]:
        warnings.append(f"a negative demand was read as a pickup, in {rows_called(negative)}")
    single = [site.record.row.number for site in sites if site.is_loaded and not site.dropoff]
    if single and any(site.dropoff for site in sites):
        warnings.append(f"a load with only one place comes from the depot or goes to it, in {rows_called(single)}")
    return sites, warnings


def _site(record: Record, needs_coordinates: bool, is_typed: bool) -> Site:
    given, first, last = (point_of(record, side) for side in SIDES)
    has_origin = any(key.startswith("from.") for key in (*record.columns.at, *record.columns.addresses))
    first, last = (first, last or given) if has_origin else (given, last)
    if needs_coordinates and not (first or last):
        axis = next(
            key
            for key, (column, *_) in record.columns.at.items()
            if column.kind in ("angle", "point") or column.role == "x"
        )
        raise record.error(axis, "has no value, and each stop needs its coordinates")
    loads = [load or 0 for load in record.all("demand")]
    if (is_typed and is_only(record["type"] or "", "pickup pick")) or (has_origin and not last):
        loads = [-abs(load) for load in loads]
    pickup = [load or 0 for load in record.all("pickup")]
    if any(load < 0 for load in loads):
        pickup = [own + max(-load, 0) for own, load in zip_longest(pickup, loads, fillvalue=0)]
    site = Site(record, names_of(record), first or last or {}, [max(load, 0) for load in loads], pickup)
    site.dropoff = last if first and last != first else None
    site.side = "to." if not first else "from." if has_origin and not last else ""
    return site


def give_ids(sites: Sequence[Site], depots: Sequence[Site]) -> Iterator[str]:
    """Sets each site's id and location, and yields warnings. A repeated name is numbered."""
    for site in sites:
        site.id = _own_name(site, site in depots) if site.names else ""
    if unnamed := [site for site in sites if not site.names]:
        yield "no column names the stops, so they are numbered from 1 in the order of the rows"
        for number, site in enumerate(unnamed, 1):
            site.id = str(number)
    taken, first, repeats = {id_key(site.id) for site in sites}, dict[Any, Site](), Counter[str]()
    renamed: dict[bool, list[str]] = {True: [], False: []}
    for site in sites:
        namesake = first.setdefault((key := id_key(site.id), *site.point.values()), site)
        repeats[key] += 1
        if repeats[key] > 1 and namesake is site and _is_id(site):
            other = next(other for other in sites if id_key(other.id) == key)
            raise site.record.error("id", f"the id {show(site.id)} is repeated from {other.where}; rename one")
        if repeats[key] > 1:
            site.id = free_id(site.id, taken, repeats[key])
            renamed[namesake is not site] += [site.id] * (namesake not in depots or site.is_loaded)
        site.location = namesake.location or namesake.id
    _share_locations(sites, depots)
    _require_one_point_each(sites)
    for at_one_place, ids in renamed.items():
        what = "several orders at one place" if at_one_place else "different places"
        yield from [f"rows with one name are {what}; the further ones are called {show(ids)}"] * bool(ids)


def _own_name(site: Site, is_depot: bool) -> str:
    if not (site.names[0] or is_depot):
        raise site.record.error("id", "is empty, and each stop needs one")
    return next(filter(None, site.names), "Depot")


def _is_id(site: Site) -> bool:
    return not site.is_added and any(role_of(own.heading, STOPS) == "id" for own in site.record.columns.names[:1])


def free_id(name: str, taken: set[str], first: int = 1) -> str:
    """As in `Mill (2)`. It is added to those that are taken."""
    names = (f"{name} ({number})" if number > 1 else name for number in count(first))
    taken.add(id_key(found := next(own for own in names if id_key(own) not in taken)))
    return found


def _share_locations(sites: Sequence[Site], depots: Sequence[Site]) -> None:
    """By a column of locations. Else a setup is spent once for all orders at one address, whatever they are called."""
    first: dict[Any, Site] = {}
    for site in (site for site in sites if not site.is_added):
        if name := site.record["location"]:
            site.location = name
        elif "setup" in (at := site.record.columns.at) and "location" not in at and site.point and site not in depots:
            site.location = first.setdefault(tuple(site.point.values()), site).location


def _require_one_point_each(sites: Sequence[Site]) -> None:
    first: dict[str, Site] = {}
    for site in sites:
        if (other := first.setdefault(id_key(site.location), site)).point != site.point:
            cause = f"{other.where} has the location {show(site.location)} too, with other coordinates"
            raise InputError(f"{site.record.columns.table.source}: row {site.record.row.number}: {cause}")


class Directory:
    """Finds a site by its id, its location or any other name. Of several that have one name, it is the first."""

    def __init__(self, sites: Sequence[Site], preferred: Sequence[Site] = ()) -> None:
        others = ((name, site) for site in reversed(sites) for name in reversed(site.names))
        own = ((getattr(site, key), site) for key in ("location", "id") for site in reversed(sites))
        first = ((name, site) for site in reversed(preferred) for name in site.names)
        self._named = {name: site for name, site in (*others, *own, *first) if name}
        self._fold = folding(list(self._named))
        self._sites = {self._fold(name): site for name, site in self._named.items()}

    def get(self, name: str) -> Site | None:
        return self._sites.get(self._fold(name))

    def hint(self, name: str) -> str:
        return suggestion(name, self._named)

    def named_in(self, record: Record, key: str, name: str) -> Site:
        if site := self.get(name):
            return site
        raise record.error(key, f"no stop is called {show(name)}{self.hint(name)}")
