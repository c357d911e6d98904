"""Which sites are depots and which are orders, and where each vehicle starts and ends."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from twovrp_cli.formats.document.values import id_key
from twovrp_cli.formats.tables.cells import points
from twovrp_cli.formats.tables.cells.kinds import Place, Record
from twovrp_cli.formats.tables.document.addresses import HOW_TO_LOOK_UP, Placed
from twovrp_cli.formats.tables.document.sites import Directory, Point, Site, free_id, give_ids, point_of
from twovrp_cli.formats.tables.flags import TableFlags
from twovrp_cli.formats.tables.roles.table import STOPS
from twovrp_cli.formats.tables.roles.words import concepts, is_only
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError

Ends = dict[str, Site | None]  # a vehicle's `start` and `end`, where it has its own. None is anywhere


@dataclass(frozen=True)
class Territory:
    sites: list[Site]
    orders: list[Site]
    depots: list[Site]
    ends: list[Ends]  # for each row of the vehicles, or one for all
    directory: Directory
    warnings: list[str]
    is_assumed: bool  # only its being first makes the first row the depot


def find_territory(
    rows: list[Site], listed: list[Site], fleet: Sequence[Record], flags: TableFlags, placed: Placed
) -> Territory:
    """`listed` are the sites of a sheet of depots."""
    for site in listed:
        if site.is_loaded:
            source = site.record.columns.table.source
            raise InputError(f"{source}: has loads, so it may hold orders; name the sheet of the stops with --sheet")
    _tell_from_the_stops(listed, rows)
    marked, chosen = _marked(rows, flags), _chosen(listed, rows, flags, placed)
    sites = [*(site for site in chosen if site.is_added), *listed, *rows]
    depots = list(dict.fromkeys([*chosen, *marked, *listed]))
    warnings = list(give_ids(sites, depots or rows[:1]))
    directory = Directory(sites, preferred=listed)
    ends = [_own_ends(record, position, sites, directory) for position, record in enumerate(fleet)] or [{}]
    is_assumed = not depots and any("start" not in own for own in ends)
    if is_assumed:
        depots = [] if any(own.get("start") is rows[0] for own in ends) else [_first_row(rows)]
    elif not (chosen or marked) and listed[1:] and any("start" not in own for own in ends):
        raise InputError(
            f"{listed[0].record.columns.table.source}: has {len(listed)} depots; say which each vehicle starts from, "
            "in a column 'depot' of the vehicles, or name one for all with --depot"
        )
    ends = [{"start": (depots or rows)[0], **own} for own in ends]
    reloads = (reload.at for record in fleet for key in ("reload", "reload_time") if (reload := record[key]))
    used = [*(site for own in ends for site in own.values()), *map(directory.get, filter(None, reloads))]
    places = {site.location for site in used if site}
    names = {_identity(site) for site in used if site and (site in depots or not site.is_loaded)}
    # Lists of stops often end with the return to the depot.
    idle = [site for site in sites if site in depots or (_identity(site) in names and not site.is_loaded)]
    bases = {site.location: site for site in reversed([*depots, *idle]) if site.location in places}
    warnings += _about_depots(idle, bases)
    warnings += _other_depots(rows) if is_assumed else ()
    orders = [site for site in sites if site not in idle]
    return Territory(
        sites, orders, [site for site in sites if site in bases.values()], ends, directory, warnings, is_assumed
    )


def _identity(site: Site) -> tuple[str, str]:
    return site.location, id_key(next(filter(None, site.names), site.id))


def _tell_from_the_stops(listed: Sequence[Site], rows: Sequence[Site]) -> None:
    """Each sheet may number its rows from 1."""
    points_of = {id_key((site.names or [str(number)])[0]): site.point for number, site in enumerate(rows, 1)}
    for number, site in enumerate(listed, 1):
        names = site.names or [str(number)]
        if not site.names or points_of.get(id_key(names[0]), site.point) != site.point:
            site.names = [f"depot {names[0]}", *names]


def _chosen(listed: Sequence[Site], rows: Sequence[Site], flags: TableFlags, placed: Placed) -> list[Site]:
    """That of `--depot`."""
    if flags.depot is None:
        return []
    sites = [*listed, *rows]
    record, numbered = sites[-1].record, {str(k): site for k, site in enumerate((s for s in sites if not s.names), 1)}
    directory, axes = Directory(sites, listed), list(next((site.point for site in sites if site.point), {}))
    if site := directory.get(flags.depot) or numbered.get(flags.depot):
        return [site]
    point = placed.point(flags.depot)
    with suppress(ValueError):
        point = points.point(flags.depot, ("x", "y") if "x" in axes else ("lat", "lon"))
    if point:
        name = free_id("depot", {id_key(name) for site in sites for name in site.names})
        return [Site(record, [name], point, is_added=True)]
    if not flags.needs_coordinates and not (axes and flags.matrix is None):
        return [Site(record, [flags.depot], {}, is_added=True)]  # which the table of distances has to know
    example = "3,4" if "x" in axes else "51.45,-2.57"
    as_address = f"\nTo look it up as an address, {HOW_TO_LOOK_UP}." * ("lat" in axes)
    if flags.depot in placed.outcomes:
        as_address = f"\nAs an address: {placed.why_not(flags.depot)}"
    raise InputError(
        f"{record.columns.table.source}: --depot needs the name of a row, or coordinates such as {example}, "
        f"and no row is called {show(flags.depot)}{directory.hint(flags.depot)}{as_address}"
    )


def _marked(rows: Sequence[Site], flags: TableFlags) -> list[Site]:
    """The rows that say that they are depots, by their type or else by their name."""
    chosen, typed = flags.columns[STOPS], rows[0].record.columns.at.get("type")
    if typed:
        ranks = [points.depot_rank(cell) for cell in typed[0].cells]
        is_ticked = "depot" in concepts(typed[0].heading) or "type" in chosen
        for rank in (0, 1, 2)[: 2 + is_ticked]:
            found = [site for site, own in zip(rows, ranks, strict=True) if own == rank]
            if 0 < len(found) < len(rows) and (rank == 0 or (len(found) == 1 and not found[0].is_loaded)):
                return found
    if flags.depot is not None:
        return []
    if _name_rank(rows[0]) is not None and not rows[0].is_loaded:
        return [rows[0]]
    if "type" not in chosen:
        for rank in (0, 1):
            found = [site for site in rows if _name_rank(site) == rank and not site.is_loaded]
            if len(found) == 1 and (rows[0].is_loaded or _is_plainly(found[0], "depot")):
                return found
    return [rows[0]] * _is_plainly(rows[0], "depot")


def _name_rank(site: Site) -> int | None:
    return min((rank for name in site.names if (rank := points.depot_rank(name)) in (0, 1)), default=None)


def _is_plainly(site: Site, concept: str) -> bool:
    """`Depot` is, and `Home Depot` is not."""
    return any(is_only(name, concept) for name in site.names)


def _first_row(rows: Sequence[Site]) -> Site:
    first = rows[0]
    if first.is_loaded:
        idle = [site.id for site in rows if not site.is_loaded]
        example = (
            show(idle[0]) if len(idle) == 1 else "X,Y" if "x" in first.point else "LAT,LON" if first.point else "NAME"
        )
        raise InputError(
            f"{first.record.columns.table.source}: nothing marks a depot, and the first row, {show(first.id)} in row "
            f"{first.record.row.number}, is an order, which would be lost as the depot; say where the vehicles start "
            f"with --depot, as in --depot {example}"
        )
    return first


def _other_depots(rows: Sequence[Site]) -> Iterator[str]:
    for site in rows[1:]:
        if _is_plainly(site, "depot base") and not site.is_loaded and site.location != rows[0].location:
            yield f"the first row is the depot, and {show(site.id)} is a stop; to change that, see --depot"


def _about_depots(idle: Sequence[Site], bases: dict[str, Site]) -> Iterator[str]:
    for site in idle:
        if site.is_loaded:
            yield f"{show(site.id)} in {site.where} is a depot, so its load is not served"
        if site not in bases.values():
            what = "repeats the depot" if site.location in bases else "is a depot at which no vehicle starts or ends"
            yield f"{site.where} {what}, so it is not a stop"


def _own_ends(record: Record, position: int, sites: list[Site], directory: Directory) -> Ends:
    """A vehicle's own coordinates add a site. A depot is where it starts and ends, unless it names another."""
    ends: Ends = {}
    for key, side in (("depot", ""), ("start", "from."), ("end", "to.")):
        named = [place.name for place in record.all(key) if isinstance(place, Place)]
        if named[1:]:
            raise record.error(key, f"gives the vehicle a second {key}; keep one")
        point = point_of(record, side)
        if point and not (named and named[0] and directory.get(named[0])):
            name = next(filter(None, named), f"{record['id'] or position + 1} {key.replace('depot', 'start')}")
            ends[key] = _site_at(point, name, record, sites)
        elif named:
            ends[key] = directory.named_in(record, key, named[0]) if named[0] else None
    if "depot" in ends:
        depot = ends.pop("depot")
        ends = {"end": depot, **ends} if "start" in ends else {"start": depot, **ends}
    return ends


def _site_at(point: Point, name: str, record: Record, sites: list[Site]) -> Site:
    """Vehicles that start at one point share it, and so does a row that is called a depot."""
    for site in sites:
        if site.point == point and (site.is_added or (_name_rank(site) is not None and not site.is_loaded)):
            return site
    own = free_id(name, {id_key(text) for site in sites for text in (site.id, site.location)})
    sites.append(Site(record, [own], point, is_added=True, id=own, location=own))
    return sites[-1]
