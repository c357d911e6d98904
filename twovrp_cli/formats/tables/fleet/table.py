"""Finds the table of vehicles that goes with a table of stops, and tells which of its columns is what."""

from collections.abc import Sequence
from typing import NamedTuple

from twovrp_cli.formats.tables import cells
from twovrp_cli.formats.tables.flags import TableFlags
from twovrp_cli.formats.tables.fleet.headings import SHEETS, find_fleet_columns, is_fleet_heading
from twovrp_cli.formats.tables.rows import drop_furniture, drop_total
from twovrp_cli.formats.tables.table import TOP_ROWS, Grid, Table, as_table, best_grid, file_grids, heading_key, listed
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError


class FleetTable(NamedTuple):
    table: Table
    at: dict[str, list[int]]  # the columns, by role

    @property
    def days(self) -> list[str]:
        return [
            day for index in self.at.get("day", ()) for cell in self.table.filled(index) for day in cells.days(cell)
        ]


def is_fleet_sheet(grid: Grid) -> bool:
    return heading_key(grid.sheet) in SHEETS


def choose_fleet(beside: Sequence[Grid], flags: TableFlags, notes: list[str]) -> Grid | None:
    """That of `--fleet`, or else one of the sheets `beside` that of the stops."""
    if flags.fleet is not None:
        grids = file_grids(flags.fleet, is_fleet_heading)
        return _named_sheet(grids) or best_grid(grids, is_fleet_heading)
    sheet = _named_sheet(beside)
    if sheet and flags.vehicles:
        notes.append(f"the sheet {show(sheet.sheet)} was not read, since --vehicles gives the fleet")
    elif sheet and not any(is_fleet_heading(cell) for row in sheet.rows[:TOP_ROWS] for cell in row.cells):
        notes.append(f"the sheet {show(sheet.sheet)} was not read, since it has no heading such as 'id' or 'capacity'")
    else:
        return sheet
    return None


def _named_sheet(grids: Sequence[Grid]) -> Grid | None:
    return min(filter(is_fleet_sheet, grids), key=lambda grid: SHEETS.index(heading_key(grid.sheet)), default=None)


def read_fleet_table(grid: Grid) -> FleetTable:
    table = as_table(grid.named(), is_fleet_heading)
    drop_furniture(table, is_fleet_heading)
    drop_total(table)
    table.rows = [row for row in table.rows if any(map(str.isalnum, "".join(row.cells)))]  # without lines of dashes
    if not table.rows:
        raise InputError(f"{table.source}: has no rows below its header; it needs a row for each vehicle")
    if not (at := find_fleet_columns(table)):
        raise InputError(
            f"{table.source}: a table of vehicles needs columns such as 'id', 'capacity', 'start' and 'end', "
            f"and its header has {listed(table)}"
        )
    table.use(index for columns in at.values() for index in columns)
    taken = (f"{role}={'+'.join(show(table.header[index]) for index in columns)}" for role, columns in at.items())
    table.notes.insert(0, f"columns taken: {', '.join(taken)}")
    return FleetTable(table, at)
