"""Settles the columns of a table of vehicles, and matches its capacities to the stops' kinds of load."""

from collections.abc import Sequence
from dataclasses import replace

from twovrp_cli.formats.tables.cells.numbers import is_amount
from twovrp_cli.formats.tables.flags import TableFlags
from twovrp_cli.formats.tables.layout import Table
from twovrp_cli.formats.tables.roles.addresses import address_columns, names_an_address
from twovrp_cli.formats.tables.roles.columns import CHOSEN, Column, Columns, candidates, only, places
from twovrp_cli.formats.tables.roles.looks import most
from twovrp_cli.formats.tables.roles.table import AXES, FLEET, SEVERAL
from twovrp_cli.formats.tables.roles.words import concepts
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.wording import counted

# All that may be known of the words of a heading that is a capacity.
_OF_A_CAPACITY = {"load", "cargo", "burden", "size", "max", "small", "can", "vehicle"}
_OF_A_CAPACITY |= {"unit", "load-unit", "loads-unit"}


def fleet_columns(table: Table, flags: TableFlags, by_address: bool) -> Columns:
    """`by_address` says that addresses are looked up anyway."""
    chosen = flags.columns[FLEET]
    addresses = address_columns(table, FLEET, chosen) if by_address or names_an_address(chosen) else {}
    found = candidates(table, FLEET, chosen, addresses)
    at = places(found, FLEET, may_lack=False)
    for key, own in found.items():
        if key == "id":
            at[key] = [min(own, key=lambda column: (*_flaws(column, "day" in found), column.rank))]
        elif own[0].role not in AXES:
            in_order = own if own[0].doubt == CHOSEN else sorted(own, key=lambda column: column.index)
            at[key] = in_order if key in SEVERAL else [only(own, FLEET)]
    if not (at or addresses):
        has = f"its header has {table.listed}" if table.has_header else "it has no header, so its columns are 1, 2, ..."
        raise InputError(
            f"{table.source}: a table of vehicles needs columns such as 'id', 'capacity', 'start' and 'end', "
            f"and {has}; name them as in --column fleet.id=HEADING --column fleet.capacity=HEADING"
        )
    at = dict(sorted(at.items(), key=lambda pair: pair[1][0].index))
    return Columns(table, at, at.get("id", ()), addresses=addresses)


def _flaws(names: Column, has_days: bool) -> tuple[bool, bool]:
    """Whether it has gaps, and repeats. A vehicle may have a row for each of its days."""
    return not all(names.cells), names.has_repeats and not has_days


def with_capacities(fleet: Columns, stops: Columns, flags: TableFlags) -> Columns:
    """With a capacity for each kind of load, in their order. If no heading tells, they are in that order already."""
    free, loads = list(fleet.at.get("capacity", ())), stops.loads
    if not free:
        if (flags.demand or any(own.filled for own in loads)) and not flags.changes.capacity:
            _require_no_unknown_capacity(fleet, flags)
        return fleet
    kinds = len(loads or flags.demand or ())
    if len(sure := [column for column in free if column.doubt <= 0 and not column.unit]) == kinds:
        free = sure if all(column.doubt > 0 for column in free if column not in sure) else free
    claims: list[Column | None] = []
    for load in loads:
        alike = [column for column in free if column.load & load.load and column.doubt != CHOSEN]
        claims.append(free.pop(free.index(alike[0])) if len(alike) == 1 else None)
    claims = claims or [None] * kinds
    if len(free) > claims.count(None) and (None in claims or not all(column.unit for column in free)):
        raise InputError(
            f"{fleet.table.source}: the columns {show([column.heading for column in fleet.at['capacity']])} are "
            f"capacities, and the stops have only {counted(len(claims), 'kind')} of load; choose with "
            "--column fleet.capacity=HEADING, or name more loads with --column demand=HEADING"
        )
    matched = [claim or free.pop(0) for claim in claims if claim or free]
    return replace(fleet, at={**fleet.at, "capacity": matched}, warnings=_unlike(matched, loads))


def _unlike(capacities: Sequence[Column], loads: Sequence[Column]) -> list[str]:
    return [
        f"the column {show(capacity.heading)} limits demands that are in {show(load.unit)}; "
        "if it is meant for others, name those with --column demand=HEADING"
        for capacity, load in zip(capacities, loads, strict=False)
        if capacity.unit and load.unit and not capacity.load & load.load
    ]


def _require_no_unknown_capacity(fleet: Columns, flags: TableFlags) -> None:
    """A plan that left it out would overload the vehicles."""
    if "capacity" in flags.columns[FLEET]:
        return
    for column in fleet.unused:
        is_figure = most(is_amount(cell) and len(cell) < 9 and cell[0] != "0" for cell in column.filled)
        if is_figure and concepts(column.heading) <= _OF_A_CAPACITY:
            raise InputError(
                f"{fleet.table.source}: the stops have loads, and no column is known to be the vehicles' capacity; if "
                f"{show(column.heading)} is, add --column {show(f'fleet.capacity={column.heading}')}, "
                "and if none is, add --column fleet.capacity="
            )
