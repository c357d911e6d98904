"""Which sheet holds the stops, which the vehicles, and which the depots."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from twovrp_cli.formats.tables import HELP_SHEET
from twovrp_cli.formats.tables.flags import TableFlags
from twovrp_cli.formats.tables.grid import TOP_ROWS, Grid
from twovrp_cli.formats.tables.grid.files import Knows
from twovrp_cli.formats.tables.layout.rows import find_header, has_places, holds_streets
from twovrp_cli.formats.tables.roles.table import AXES, FLEET, STOPS, meanings
from twovrp_cli.formats.tables.roles.words import concepts, heading_key, is_only
from twovrp_cli.formats.validation import show, suggestion
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.wording import first_few

_FLEET_NAMES = ("vehicles", "vans", "fleet", "drivers")  # in the order in which they are preferred
_DRIVERS = {"vehicle", "vehicles", "rig", "driver", "crew"}
_OF_CONTACTS = {"phone", "contact", "address", "street"}


class Sheets(NamedTuple):
    stops: Grid
    fleet: Grid | None
    depots: Grid | None
    warnings: list[str]
    hidden: list[str]


def choose_sheets(grids: Sequence[Grid], fleet_file: Sequence[Grid] | None, flags: TableFlags) -> Sheets:
    """`fleet_file` has the grids of `--fleet`."""
    shown = [grid for grid in grids if not grid.is_hidden and grid.sheet != HELP_SHEET] or [grids[0]]
    named = None if flags.fleet_sheet is None else _called(flags.fleet_sheet, fleet_file or grids, "--fleet-sheet")
    if flags.sheet is None:
        stops = max(shown, key=lambda grid: (grid is not named, *_fit_for_stops(grid, flags)))
    else:
        stops = _called(flags.sheet, grids, "--sheet")
    if stops is named:
        raise InputError(f"{stops.source}: cannot hold both the stops and the vehicles; see --sheet and --fleet-sheet")
    others = [grid for grid in shown if grid is not stops]
    depots = next((grid for grid in others if grid is not named and _holds_depots(grid, flags)), None)
    others = [grid for grid in others if grid is not depots]
    fleet: Grid | None
    if fleet_file:
        visible = [grid for grid in fleet_file if not grid.is_hidden]
        fleet = named or _fleet_among(visible, flags) or best_grid(visible, flags.knows(FLEET))
        others += [grid for grid in visible if (grid.file, grid.sheet) != (stops.file, stops.sheet)]
    else:
        fleet = named or (None if flags.changes.vehicles else _fleet_among(others, flags))
    read = {(grid.file, grid.sheet) for grid in (fleet, depots) if grid}
    unread = {grid.sheet: grid for grid in others if (grid.file, grid.sheet) not in read and grid.sheet != HELP_SHEET}
    hidden = [grid.sheet for grid in grids if grid.is_hidden]
    return Sheets(stops, fleet, depots, list(_unread(stops, [*unread.values()], flags)), hidden)


def best_grid(grids: Sequence[Grid], knows: Knows) -> Grid:
    """The first with such headings."""
    return max((grid for grid in grids if not grid.is_hidden), key=lambda grid: _likelihood(grid, knows))


def beside(grid: Grid, grids: Sequence[Grid]) -> list[str]:
    """A warning that names the other sheets, if there are any."""
    names = [show(other.sheet) for other in grids if other is not grid and not other.is_hidden]
    return [f"the sheet {show(grid.sheet)} was read, and not {first_few(names, 10)}"] * bool(names)


def _called(name: str, grids: Sequence[Grid], flag: str) -> Grid:
    file = grids[0].file
    if not grids[0].sheet:
        raise InputError(f"{file}: {flag} goes with a workbook, and this file has no sheets")
    for same in (str, heading_key):
        for grid in grids:
            if same(grid.sheet) == same(name):
                if grid.is_hidden:
                    raise InputError(f"{grid.source}: is hidden; unhide it in a spreadsheet program first")
                return grid
    raise InputError(f"{file}: {flag}: no sheet is called {show(name)}{suggestion(name, (g.sheet for g in grids))}")


def _likelihood(grid: Grid, knows: Knows) -> int:
    return min(3, max((sum(bool(knows(cell)) for cell in set(row.cells)) for row in grid.rows[:TOP_ROWS]), default=0))


def is_placed(grid: Grid, flags: TableFlags) -> bool:
    return bool(grid.roles) or any(has_places(row.cells, flags.knows(STOPS)) for row in grid.rows[:TOP_ROWS])


def is_addressed(grid: Grid, flags: TableFlags) -> bool:
    knows = flags.knows(STOPS)
    return bool(grid.rows) and any(holds_streets(cell, knows) for cell in grid.rows[find_header(grid, knows)[0]].cells)


def _fit_for_stops(grid: Grid, flags: TableFlags) -> tuple[bool, bool, bool, int]:
    headings, is_other = _likelihood(grid, flags.knows(STOPS)), _holds_depots(grid, flags) or _signs(grid, flags).any
    is_located = not flags.needs_coordinates or is_placed(grid, flags)
    is_listed = flags.needs_coordinates and is_addressed(grid, flags)
    return (
        is_located or (is_listed and flags.can_look_up),
        (headings > 0 or is_listed) and not is_other,
        is_located,
        headings,
    )


def _holds_depots(grid: Grid, flags: TableFlags) -> bool:
    is_named = is_only(grid.sheet, "depot base small") and concepts(grid.sheet) & {"depot", "base"}
    if not (is_named and flags.needs_coordinates):
        return bool(is_named and grid.rows[1:])
    return is_placed(grid, flags) or (flags.can_look_up and is_addressed(grid, flags))


class _Signs(NamedTuple):
    """That a sheet holds vehicles."""

    name: bool  # it is called Vans or Nurses
    rules: bool  # a heading such as Capacity, which no table of stops has, and none such as Customer
    drivers: bool  # a column such as Van or Nurse, and none such as Customer

    @property
    def any(self) -> bool:
        return self.name or self.rules or self.drivers


def _signs(grid: Grid, flags: TableFlags) -> _Signs:
    as_vehicle, as_stop = flags.knows(FLEET), flags.knows(STOPS)
    header = grid.rows[find_header(grid, as_vehicle)[0]].cells[:100]
    has_orders = any(as_stop(cell) not in (None, *AXES) and not as_vehicle(cell) for cell in header)
    own = [cell for cell in header if as_vehicle(cell) not in (None, "id") and not as_stop(cell)]
    rules = any(found.doubt == 0 and found.role.kind != "place" for cell in own for found in meanings(cell, FLEET))
    drivers = any(as_vehicle(cell) == "id" and concepts(cell) & _DRIVERS for cell in header[:1])
    name = is_only(grid.sheet, " ".join([*_DRIVERS, "small"])) and bool(concepts(grid.sheet) & _DRIVERS)
    return _Signs(name, rules and not has_orders, drivers and not has_orders)


def _fleet_among(grids: Sequence[Grid], flags: TableFlags) -> Grid | None:
    """A list of staff or of last week's routes is no fleet, so where only a little says so, the user has to."""
    tables = {grid.sheet: (grid, _signs(grid, flags)) for grid in grids if len(grid.rows) > 1}
    usual = [grid for name in _FLEET_NAMES for grid, _ in tables.values() if heading_key(grid.sheet) == name]
    sure = [grid for grid, signs in tables.values() if signs.rules or (signs.name and _has_rules(grid, flags))]
    sure = [grid for grid in sure if find_header(grid, flags.knows(FLEET))[1]]  # and so it is no list of settings
    likely = [grid for grid, signs in tables.values() if signs.any and not _lists_contacts(grid, flags)]
    if usual or len(sure) == 1:
        return (usual or sure)[0]
    if likely and flags.fleet is None:
        names = first_few([show(grid.sheet) for grid in sure or likely], 10, " or ")
        raise InputError(
            f"{likely[0].file}: the sheet {names} may hold the vehicles; if so, name it with --fleet-sheet, "
            "and if not, give their number with --vehicles"
        )
    return None


def _lists_contacts(grid: Grid, flags: TableFlags) -> bool:
    knows = flags.knows(FLEET)
    header = grid.rows[find_header(grid, knows)[0]].cells
    is_about_people = not concepts(f"{grid.sheet} {header[0]}") & {"vehicle", "vehicles", "rig"}
    return is_about_people and all(knows(cell) == "id" or concepts(cell) & _OF_CONTACTS for cell in header)


def _has_rules(grid: Grid, flags: TableFlags) -> bool:
    knows = flags.knows(FLEET)
    return any(knows(cell) not in (None, "id") for cell in grid.rows[find_header(grid, knows)[0]].cells)


def _unread(stops: Grid, others: Sequence[Grid], flags: TableFlags) -> Iterator[str]:
    fleets = [grid for grid in others if flags.changes.vehicles and _signs(grid, flags).any]
    yield from (f"the sheet {show(grid.sheet)} was not read, since --vehicles gives the fleet" for grid in fleets)
    for warning in beside(stops, [grid for grid in others if grid not in fleets]):
        yield f"{warning}; --sheet names that of the stops, and --fleet-sheet that of the vehicles"
