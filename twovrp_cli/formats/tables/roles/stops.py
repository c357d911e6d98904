"""Settles the columns of a table of stops, where several could have a role or a role that is needed has none."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from twovrp_cli.formats.document.values import folding
from twovrp_cli.formats.tables.cells import points
from twovrp_cli.formats.tables.cells.numbers import Numerals, is_amount, numbering
from twovrp_cli.formats.tables.flags import Chosen, TableFlags
from twovrp_cli.formats.tables.layout import Table, is_blank
from twovrp_cli.formats.tables.roles.addresses import names_an_address, with_addresses
from twovrp_cli.formats.tables.roles.columns import (
    CHOSEN,
    Address,
    Candidates,
    Column,
    Columns,
    only,
    places,
)
from twovrp_cli.formats.tables.roles.looks import most
from twovrp_cli.formats.tables.roles.table import AXES, LOADS, NAMING, STOPS, WINDOWS, role_of
from twovrp_cli.formats.tables.roles.unused import names_a_rule
from twovrp_cli.formats.tables.roles.words import heading_key
from twovrp_cli.formats.validation import misspelling
from twovrp_cli.model.errors import InputError

_WIDEST_REGION = 10  # degrees


def stop_columns(table: Table, flags: TableFlags, fleet: Columns | None) -> Columns:
    chosen, warnings = {**table.grid.roles, **flags.columns[STOPS]}, []
    if (
        not table.has_header
        and flags.needs_coordinates
        and not (any(map(chosen.get, AXES)) or names_an_address(chosen))
    ):
        bare = _bare_coordinates(table)
        advice = " ".join(f"--column {axis}={heading}" for axis, (heading,) in bare.items())
        chosen, warnings = {**chosen, **bare}, [f"the table has no header, and was read as if with {advice}"]
    # Nobody could meet skills and days that no vehicle has. Whether priority 1 is the highest, only the user knows.
    unguessed = ["priority", *["skills"] * (fleet is None), *["patterns"] * (fleet is None or "day" not in fleet.at)]
    found, addresses, on_addresses = with_addresses(table, {**dict.fromkeys(unguessed, ()), **chosen}, flags)
    at = _coordinates(table, found, flags.needs_coordinates, bool(addresses)) | _loads(table, found, flags, fleet)
    at |= {key: [only(own)] for key, own in found.items() if own[0].role not in (*AXES, *LOADS, *NAMING)}
    _keep_one_window(table, at)
    names = _names(table, found, at, addresses) if chosen.get("id", True) else []
    if (delivery := at.get("deliver_to")) and not _names_rows(delivery[0], names, "pickup" in at):
        del at["deliver_to"]
    return Columns(table, _with_id(names, at), names, warnings + on_addresses, addresses)


def depot_columns(table: Table, flags: TableFlags) -> Columns:
    """Those of a sheet of depots, in which `--column` holds where the heading is the same."""
    keys = set(map(heading_key, table.header))
    chosen = {key: own for key, own in flags.columns[STOPS].items() if own and keys >= set(map(heading_key, own))}
    found, addresses, _ = with_addresses(table, chosen, flags)
    at = _coordinates(table, found, flags.needs_coordinates, bool(addresses))
    at |= {key: [only(own)] for key, own in found.items() if key in (*WINDOWS, *LOADS)}
    _keep_one_window(table, at)
    names = _names(table, found, at, addresses)
    return Columns(table, _with_id(names, at), names, addresses=addresses)


def _with_id(names: Sequence[Column], at: Candidates) -> Candidates:
    return {"id": [replace(names[0], key="id", kind="text")], **at} if names else at


def _bare_coordinates(table: Table) -> Chosen:
    columns = [Column(table, index) for index in range(len(table.header))]
    if both := [column for column in columns if most(points.is_point(cell, decimals=True) for cell in column.filled)]:
        return {"coordinates": [both[0].heading]}
    numeric, named = [column for column in columns if most(map(is_amount, column.filled))], {}
    if len(numeric) == 3 and numbering(numeric[0].cells) is not None:
        named = {"id": [numeric.pop(0).heading]}
    if len(numeric) == 2:
        number = Numerals(numeric[0].filled + numeric[1].filled, table.grid.separator)
        first, second = ([table.value(row, column.index, number) or 0 for row in table.rows] for column in numeric)
        if axes := _axes_of(first, second):
            return named | {axis: [column.heading] for axis, column in zip(axes, numeric, strict=True)}
    raise InputError(
        f"{table.source}: has no header; add one, or name its columns by their numbers, as in "
        "--column lat=1 --column lon=2, or --column x=1 --column y=2"
    )


def _axes_of(first: list[float], second: list[float]) -> tuple[str, str] | None:
    """Degrees have many decimals, and lie close together but far from 0. Maps give the latitude first."""
    sizes = [max(map(abs, own)) for own in (first, second)]
    spread = max(max(own) - min(own) for own in (first, second))
    is_coarse = all(round(value, 2 * (spread > 1)) == value for value in first + second)
    is_around_zero = max(sizes) < 2 * spread and spread <= _WIDEST_REGION
    if max(sizes) > 180 or min(sizes) > 90 or is_coarse or is_around_zero:
        return "x", "y"
    if spread > _WIDEST_REGION and max(sizes) <= 100:
        return None
    return ("lat", "lon") if sizes[0] <= 90 else ("lon", "lat")


def _coordinates(table: Table, found: Candidates, needed: bool, has_addresses: bool) -> Candidates:
    at = places(found, STOPS, may_lack=not needed)
    is_chosen = any(own[0].doubt == CHOSEN for own in found.values() if own[0].role in AXES)
    if at or not (is_chosen or (needed and not has_addresses)):
        return at
    wanted = ("x", "y", "latitude", "longitude", "lat", "lon")
    hints = (misspelling(heading, wanted, 0.75) for heading in table.header[:50] if not role_of(heading, STOPS))
    raise InputError(
        f"{table.source}: a table of stops needs the columns 'x' and 'y', or 'lat' and 'lon', or a table of distances "
        f"(--matrix), or an 'address' to look up, and its header has {table.listed}"
        + next(
            filter(None, hints),
            "; name the columns with --column lat=HEADING --column lon=HEADING, or --column address=HEADING",
        )
    )


def _loads(table: Table, found: Candidates, flags: TableFlags, fleet: Columns | None) -> Candidates:
    """As many kinds as there are capacities, or one. Of several guesses, those that a capacity is about come first."""
    capacities = fleet.at.get("capacity", ()) if fleet and not flags.changes.capacity else ()
    kinds, limited = len(flags.changes.capacity or capacities), {load for own in capacities for load in own.load}
    demands, pickups = (
        sorted(found.get(role, []), key=lambda c: c.doubt > 0 and not c.load & limited) for role in LOADS
    )
    sure = [column for column in demands if column.doubt <= 0]
    keys = [heading_key(column.heading) for column in sure]
    is_numbered = all(key.startswith("demand") for key in keys) and len(set(keys)) == len(keys)
    if sure and sure[0].doubt == 0 and not is_numbered and len(sure) != kinds:
        only(sure)
    demands = _in_order(demands, max(kinds or 1, len(sure)))
    # Beside demands, guesses at the pickups are taken only if there is one for each kind of load.
    pickups = _in_order(pickups, len(demands) or kinds or 1)
    if pickups and pickups[0].doubt != CHOSEN and len(pickups) < len(demands):
        pickups = []
    if kinds and not (demands or pickups or flags.demand):
        raise InputError(
            f"{table.source}: a vehicle's capacity or --capacity needs a column of demands, and none was found among "
            f"{table.listed}; name it with --column demand=HEADING, or let each row count as one with --demand 1"
        )
    return {role: own for role, own in zip(LOADS, (demands, pickups), strict=True) if own}


def _in_order(found: list[Column], count: int) -> list[Column]:
    """All that the user named, in that order, or else the likeliest from left to right."""
    return found if found and found[0].doubt == CHOSEN else sorted(found[:count], key=lambda column: column.index)


def _keep_one_window(table: Table, at: Candidates) -> None:
    """Each window comes from one column or from two, and a further window needs a first."""
    has_first = any(role in at for role in WINDOWS)
    for prefix in {key.removesuffix(own[0].role) for key, own in at.items() if own[0].role in WINDOWS}:
        whole, ends = at.get(f"{prefix}window"), [key for role in WINDOWS[1:] if (key := prefix + role) in at]
        if prefix[:1].isdigit() and not has_first:
            dropped = [f"{prefix}window", *ends]
        elif whole and ends:
            one, two = whole[0].doubt, min(at[key][0].doubt for key in ends)
            if one == two <= 0:
                raise InputError(f"{table.source}: the windows are given twice; keep either one column or two")
            dropped = ends if one < two or (one == two and len(ends) == 1) else [f"{prefix}window"]
        else:
            continue
        for key in dropped:
            at.pop(key, None)


def _names(table: Table, found: Candidates, at: Candidates, addresses: Mapping[str, Address]) -> list[Column]:
    """The likeliest column that is filled and unique comes first. Without any heading for it, a column of text."""
    named = sorted(
        (own for role in NAMING for own in found.get(role, [])), key=lambda own: (own.key == "alias", own.doubt)
    )
    if not named:
        taken = {own.index for part in (*at.values(), *(one.columns for one in addresses.values())) for own in part}
        free = (
            Column(table, i) for i, heading in enumerate(table.header) if i not in taken and not names_a_rule(heading)
        )
        return [column for column in free if not any(_flaws(column)) and not most(map(is_amount, column.cells))][:1]
    first = min(named, key=lambda column: (column.doubt != CHOSEN, column.key == "alias", _flaws(column)))
    return [first, *(column for column in named if column is not first)]


def _flaws(column: Column) -> tuple[bool, bool]:
    """Whether it has gaps, and repeats. The depot needs no order number."""
    return not all(column.cells[1:]), column.has_repeats


def _names_rows(column: Column, names: Collection[Column], has_pickups: bool) -> bool:
    """Whether a column such as `deliver to` names other rows, and is no address or contact of its own row."""
    fold = folding([])
    rows = {fold(cell): position for own in names for position, cell in enumerate(own.cells)}
    others: Sequence[bool] = [rows.get(fold(cell), k) != k for k, cell in enumerate(column.cells) if not is_blank(cell)]
    return column.doubt == CHOSEN or most(others) or (has_pickups and 2 * len(others) < len(column.cells))
