"""The vehicles that a table's stops are tied to, and the fleet that follows from their names."""

import re
from collections.abc import Iterable

from twovrp_cli.formats.tables.table import Table
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError


def vehicle_names(cell: str) -> list[str] | None:
    if cell.casefold() in ("all", "any"):
        return None
    cell = cell.removesuffix(".0")  # a column with gaps comes out of a data frame as reals
    numbered = re.fullmatch(r"[0-9\s,;|/]+", cell)
    return [name.strip() for name in re.split(r"[\s,;|/]" if numbered else "[,;|/]", cell) if name.strip()]


def fleet(table: Table, column: int, ties: Iterable[list[str] | None], size: int) -> list[int] | list[str]:
    """The vehicles are numbered, unless the stops call them by names, such as days."""
    names = list(dict.fromkeys(name for tie in ties for name in tie or ()))
    if all(name.isdigit() for name in names):
        return list(range(1, size + 1))
    if len(names) > size or len({name.casefold() for name in names}) < len(names):
        raise InputError(
            f"{table.source}: column {show(table.header[column])} names {len(names)} vehicles, {show(names)}, "
            f"for a fleet of {size}; check their spelling, or set --vehicles"
        )
    spare = (str(number) for number in range(len(names) + 1, 2 * size + 1) if str(number) not in names)
    named = [*names, *spare][:size]
    table.notes.append(f"the vehicles are named as the stops call them: {show(named)}")
    return named
