"""The tables of costs that a config names, in CSV or Excel."""

import logging
from collections.abc import Collection
from pathlib import Path

from twovrp_cli.formats.tables.cells.numbers import Numerals
from twovrp_cli.formats.tables.grid.files import file_grids
from twovrp_cli.formats.tables.layout import Table
from twovrp_cli.formats.tables.layout.rows import as_table
from twovrp_cli.formats.tables.layout.sheets import beside, best_grid
from twovrp_cli.formats.tables.roles.words import heading_key
from twovrp_cli.formats.validation import show, suggestion
from twovrp_cli.model.errors import InputError

_NO_COST = ("", "-", "na", "n/a")


def read_table(path: Path, headings: Collection[str]) -> Table:
    """Its header is the row with one of the `headings`."""

    def is_known(heading: str) -> bool:
        return heading_key(heading) in headings

    grids = file_grids(path, is_known)
    (grid := best_grid(grids, is_known)).require_calculated()
    table = as_table(grid, is_known)
    for note in (*beside(grid, grids), *table.warnings):
        note_on(table, note)
    return table


def note_on(table: Table, note: str) -> None:
    logging.getLogger("twovrp").warning("Note: %s: %s", table.source, note)


def column_named(table: Table, heading: str) -> int:
    """By its very heading, or else whatever the letter case, spaces and punctuation."""
    found = [column for column, given in enumerate(table.header) if given == heading]
    found = found or [column for column, given in enumerate(table.header) if heading_key(given) == heading_key(heading)]
    if len(found) > 1:
        raise InputError(f"{table.source}: the column {show(heading)} is there twice; rename one")
    if not found:
        raise InputError(f"{table.source}: has no column {show(heading)}{suggestion(heading, table.header)}")
    return found[0]


def numbers_in(table: Table, columns: list[int]) -> list[dict[int, float]]:
    """For each row, the numbers in those of the columns where it has one."""
    number, rows = Numerals([cell for column in columns for cell in table.cells(column)], table.grid.separator), []
    for row in table.rows:
        found = {}
        for column in columns:
            if row.cells[column].casefold() not in _NO_COST:
                try:
                    found[column] = number(row.cells[column])
                except ValueError as error:
                    raise table.error(row, column, str(error)) from None
        rows.append(found)
    if number.guess:
        note_on(table, number.guess)
    return rows
