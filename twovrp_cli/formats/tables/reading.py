"""Takes a planner's tables through the five stages, and keeps an account of all that they hold."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from twovrp_cli.formats import limits
from twovrp_cli.formats.document.values import folding
from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.tables import distances
from twovrp_cli.formats.tables.cells.clock import TIME_KINDS
from twovrp_cli.formats.tables.cells.kinds import Context, Record, read_records
from twovrp_cli.formats.tables.cells.points import is_point
from twovrp_cli.formats.tables.document.addresses import place
from twovrp_cli.formats.tables.document.day import DayInTables, located
from twovrp_cli.formats.tables.document.depots import Territory, find_territory
from twovrp_cli.formats.tables.document.sites import names_of, point_of, read_sites
from twovrp_cli.formats.tables.flags import TableFlags
from twovrp_cli.formats.tables.grid import Grid, split_at_spaces
from twovrp_cli.formats.tables.grid.files import file_grids
from twovrp_cli.formats.tables.layout import Table, rows_called
from twovrp_cli.formats.tables.layout.rows import lay_out
from twovrp_cli.formats.tables.layout.sheets import Sheets, beside, choose_sheets, is_addressed, is_placed
from twovrp_cli.formats.tables.roles.columns import Columns
from twovrp_cli.formats.tables.roles.fleet import fleet_columns, with_capacities
from twovrp_cli.formats.tables.roles.stops import depot_columns, stop_columns
from twovrp_cli.formats.tables.roles.table import FLEET, SIDES, STOPS
from twovrp_cli.formats.tables.roles.unused import carried, unused_warnings
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.wording import first_few

_FORMATS = (
    "JSON, YAML, VROOM's JSON, a table of stops or distances (CSV or .xlsx), GeoJSON, KML, TSPLIB, VRPLIB, Solomon, "
    "Cordeau, Li and Lim or CARP"
)


def read_tables(grids: Sequence[Grid], flags: TableFlags) -> Draft:
    """`grids` are the sheets of one file."""
    fleet_file = None if flags.fleet is None else file_grids(flags.fleet, flags.knows(FLEET))
    sheets = choose_sheets(grids, fleet_file, flags)
    grid = sheets.stops
    is_placeless = flags.needs_coordinates and not flags.columns[STOPS] and not is_placed(grid, flags)
    is_listed = is_addressed(grid, flags)
    # Pairs of addresses with a figure for each are trips if they can be looked up, and else distances.
    if (
        is_placeless
        and not (is_listed and flags.can_look_up)
        and (draft := distances.read_alone(grid, flags.literal_matrix, flags.depot))
    ):
        return replace(draft, notes=[*draft.notes, *beside(grid, grids)])
    if is_placeless and all(len(row.cells) == 1 and is_point(row.cells[0]) for row in grid.rows):
        sheets = sheets._replace(stops=grid if "," in grid.rows[0].cells[0] else split_at_spaces(grid))
    elif not is_listed and not any(len(row.cells) > 1 or flags.knows(STOPS)(row.cells[0]) for row in grid.rows):
        raise InputError(f"{grid.source}: is in none of the formats that can be read: {_FORMATS}")
    day = _read_day(sheets, flags)
    return day.draft(day.clues)


def _read_day(sheets: Sheets, flags: TableFlags) -> DayInTables:
    stops, depots, fleet = _roles(sheets, flags)
    warnings = list(sheets.warnings)
    names = [str(k + 1) for k in range(len(stops.table.rows))] * (not stops.names)
    names += [cell for own in (stops, depots) if own for column in own.names for cell in column.filled]
    names += [cell for column in stops.at.get("location", ()) for cell in column.filled]

    def records(columns: Columns | None, of: str, in_km: bool = False) -> list[Record]:
        if columns is None:
            return []
        alike = columns.at.get("capacity" if of == FLEET else "pickup", ())
        units = {column: load.unit for column, load in zip(alike, stops.loads, strict=False)}
        found, on_cells = read_records(columns, of, Context(names, units, in_km))
        known = {name.casefold() for name in names} if of == STOPS else ()
        unused = unused_warnings(columns, of, known, advises=columns is not depots)
        own = [*columns.table.warnings, *columns.warnings, *on_cells, *unused]
        warnings.extend(own if columns is stops else [f"{columns.table.source}: {warning}" for warning in own])
        return found

    stop_records, depot_records = records(stops, STOPS), records(depots, STOPS)
    changes, sites = flags.changes, [*depot_records, *stop_records]
    names += [name for record in sites if not record.columns.names for name in names_of(record)]
    points = [point for record in stop_records for side in SIDES if (point := point_of(record, side))]
    on_the_globe = bool(stops.addresses) or any("lat" in point for point in points)
    vehicles = records(fleet, FLEET, on_the_globe or changes.metric == "haversine" or changes.speed is not None)
    may_be_address = on_the_globe and (flags.matrix is None or flags.address_book)
    placed = place(sites, vehicles, _strange_depot(names, flags) if may_be_address else None, sheets.stops.file, flags)
    stop_records, depot_records, vehicles = map(placed.records, (stop_records, depot_records, vehicles))
    rows, on_rows = read_sites(stop_records, flags.needs_coordinates)
    listed = read_sites(depot_records, flags.needs_coordinates)[0] if depots else []
    territory = find_territory(rows, listed, vehicles, flags, placed)
    roads, on_roads = _roads(territory, flags)
    tables = {"Stops": stops, "Depots": depots, "Fleet": fleet}
    account = [_columns_line(label, own, sheets.stops.file) for label, own in tables.items() if own] + placed.account
    if sheets.hidden:
        account.append(f"Hidden sheets, which are not read: {first_few(list(map(show, sheets.hidden)), 10)}")
    warnings += [*placed.warnings, *on_rows, *territory.warnings, *on_roads]
    return DayInTables([*depot_records, *stop_records], vehicles, territory, roads, flags, account, warnings)


def _strange_depot(names: Sequence[str], flags: TableFlags) -> str | None:
    """That of `--depot`, if it is neither a row nor a point."""
    fold, depot = folding(list(set(names))), flags.depot
    return None if depot is None or is_point(depot) or fold(depot) in map(fold, names) else depot


def _roles(sheets: Sheets, flags: TableFlags) -> tuple[Columns, Columns | None, Columns | None]:
    """Of the stops, the depots and the vehicles."""
    limits.require_at_most(len(sheets.stops.rows) - 1, limits.LOCATIONS, "locations", sheets.stops.source)
    vehicles = _table(sheets.fleet, FLEET, flags, "vehicle") if sheets.fleet else None
    fleet = fleet_columns(vehicles, flags, by_address=bool(flags.address_book)) if vehicles else None
    if flags.columns[FLEET] and not fleet:
        raise InputError(f"{sheets.stops.file}: --column fleet.ROLE needs a table of vehicles; see --fleet-sheet")
    stops = stop_columns(_table(sheets.stops, STOPS, flags, "stop"), flags, fleet)
    if vehicles and stops.addresses:
        fleet = fleet_columns(vehicles, flags, by_address=True)
    depots = depot_columns(_table(sheets.depots, STOPS, flags, "depot"), flags) if sheets.depots else None
    if flags.time_unit and not (fleet or flags.durations is not None or any(c.kind in TIME_KINDS for c in stops.used)):
        raise InputError(
            f"{stops.table.source}: --time-unit needs a column of times, and none was found among "
            f"{stops.table.listed}; name it with --column, as earliest, latest, window or service"
        )
    return stops, depots, fleet and with_capacities(fleet, stops, flags)


def _table(grid: Grid, of: str, flags: TableFlags, noun: str) -> Table:
    table = lay_out(grid, flags.knows(of))
    if not table.rows:
        raise InputError(f"{table.source}: has no rows below its header; it needs a row for each {noun}")
    return table


def _roads(territory: Territory, flags: TableFlags) -> tuple[distances.Roads | None, list[str]]:
    if flags.needs_coordinates:
        return None, []
    sites, first = territory.sites, located(territory.sites)
    if trip := next((site for site in sites if site.dropoff), None):
        source = trip.record.columns.table.source
        raise InputError(
            f"{source}: its rows have two places each, which a table of distances cannot name; see --roads"
        )
    others = ([(site.names[k:] or [site.location])[0] for site in first] for k in range(1, len(sites[-1].names)))
    row_of = {site: position for position, site in enumerate(sites)}
    places = distances.Places([[site.location for site in first], *others], [row_of[s] for s in first], len(sites))
    return distances.read_roads(places, flags, has_coordinates=any(site.point for site in sites))


def _columns_line(label: str, columns: Columns, file: str) -> str:
    """What became of each column, and of each row that is no data."""
    table = columns.table

    def parts() -> Iterator[str]:
        used = {key: own for key, own in columns.at.items() if any(column.filled for column in own)}
        used |= {f"{side}address": address.columns for side, address in columns.addresses.items()}
        yield ", ".join(f"{key}={'+'.join(show(column.heading) for column in own)}" for key, own in used.items())
        own = carried(columns, STOPS).items()
        copied = [name for name, column in own if any(column.cells) and column.index not in columns.addressing]
        yield f"only copied: {', '.join(map(show, copied))}" * bool(copied)
        unfilled = (column.heading for column in (*columns.used, *columns.unused) if not column.filled)
        empty = [show(heading) for heading in unfilled if heading and heading not in copied]
        yield f"empty: {first_few(empty, 3)}" * bool(empty)
        skipped = {row.number: "above the header" for row in table.above} | dict(table.skipped)
        rows = {what: [k for k, own in skipped.items() if own == what] for what in skipped.values()}
        listed = (f"{rows_called(own)} ({what})" for what, own in rows.items())
        yield f"skipped: {', '.join(listed)}" * bool(rows)

    where = table.grid.source_beside(file)
    return f"{label}{f' ({where})' * bool(where)}: {'; '.join(filter(None, parts()))}"
