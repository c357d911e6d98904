"""The columns that have no role: they are carried to the output, with a warning if they look like a rule."""

import re
from collections.abc import Collection, Iterator

from twovrp_cli.formats.tables.cells import lists, points
from twovrp_cli.formats.tables.grid import Uncalculated
from twovrp_cli.formats.tables.layout import is_blank
from twovrp_cli.formats.tables.roles.columns import Column, Columns
from twovrp_cli.formats.tables.roles.looks import SAMPLE, fits, kind_of_times, most
from twovrp_cli.formats.tables.roles.table import AXES, FLEET, NAMING, ROLES, STOPS, meanings
from twovrp_cli.formats.tables.roles.words import concepts, concepts_of, plain
from twovrp_cli.formats.validation import misspelling, show

# Concepts in a heading that show that its column was meant to restrict the plan.
_RULES = {"rule", "priority", "skills", "break", "penalty", "prize", "day", "release", "setup", "patterns", "speed"}
_RULES |= {"shift", "load", "earliest", "latest", "items", "pickup", "max", "capacity", "open", "window"}
_RULES |= {"service", "hours"}
_OF_STOPS, _OF_FLEET = {"vehicle", "driver", "crew"}, {"cost", "from", "until", "home"}
_REMARKS = {"name", "title", "address", "street", "subject", "customer"}  # whose cells are names, such as First Avenue
# A column `price` is no slip for `prize`.
_NO_SLIPS: tuple[str, ...] = (*NAMING, *AXES, "location", "type", "prize", "forward", "backward", "deliver_to", "items")
_NO_SLIPS += ("stage", "goods", "split", "gap", "staff")
_TIME = re.compile(r"\b[0-9]{1,2}(?::[0-9]{2}| ?[ap]m)\b")
_ADVICE = {
    "skills": "; to use it, give the vehicles their skills in a table of their own",
    "patterns": "; to use it, give the vehicles a 'day' in a table of their own",
    "priority": "; if a higher number is more important, and the stop may be left out, add {}",
    "penalty": "; if it is the cost of leaving the stop out, head it 'prize'",
    "capacity": "; the stops have no such kind of load",
    "items": "; items on a floor are written like 120x80",
    "deliver_to": "; for shipments, its cells need to name other rows",
    **dict.fromkeys(AXES, "; if it is where the stops are, add {}, and if it is the depot, see --depot"),
}


def carried(columns: Columns, of: str) -> dict[str, Column]:
    """By the heading that each is shown under. The empty column of a rule, or of a vehicle, is nobody's own."""
    found: dict[str, Column] = {}
    for column in columns.unused:
        heading = column.heading
        is_rule = any(own.role.looks and own.role.standard and own.doubt == 1 for own in meanings(heading, of))
        if any(column.cells) or (heading and of == STOPS and not is_rule):
            name = heading if heading and heading not in found else f"{heading} (column {column.index + 1})".strip()
            found[name] = column
    return found


def names_a_rule(heading: str, of: str = STOPS) -> bool:
    said = concepts(heading)
    is_order = "must" in said and not said & {"name", "title", "date", "record", "subject", "usual"}
    return is_order or bool(said & (_RULES | (_OF_STOPS if of == STOPS else _OF_FLEET)))


def unused_warnings(columns: Columns, of: str, stops: Collection[str], advises: bool) -> Iterator[str]:
    """`stops` has the names of the stops, in lower case. No advice holds for a sheet of depots, which has few roles."""
    naming = {column.index for column in columns.names} | columns.addressing
    for name, column in carried(columns, of).items():
        if any(isinstance(cell, Uncalculated) for cell in column.cells):
            yield f"the formulas in the column {show(name)} were never calculated, and are left empty"
        elif column.filled and column.index not in naming and (advice := _advice(column, of, stops)) is not None:
            warning = f"the column {show(name)} looks like a rule, but was not used, so the plan may break it"
            yield warning + advice * advises


def _advice(column: Column, of: str, stops: Collection[str]) -> str | None:
    """None if nothing makes the column look like a rule."""
    heading, cells, prefix = column.heading, column.filled, "fleet." * (of == FLEET)
    times = None if "record" in concepts(heading) else kind_of_times(cells)
    roles = (own.role for own in meanings(heading, of) if own.role.name not in (*NAMING, "type"))
    role = next((own.name for own in roles if fits(own, cells) or (own.name in _ADVICE and own.name not in AXES)), None)
    if role is None:
        role = {"window": "window", "length": "service"}.get(times or "") if of == STOPS else None
    if role:
        return _ADVICE.get(role, "; to use it, add {}").format(f"--column {show(f'{prefix}{role}={heading}')}")
    if times == "date" and of == STOPS and len(set(cells)) > 1:
        return "; its dates differ, and all rows are planned for one day"
    hint = misspelling(heading, (role.name for role in ROLES[of] if role.name not in _NO_SLIPS), 0.75)
    if times == "clock" and not hint:
        return "; to use it, give it the role earliest or latest with --column"
    if hint or times not in (None, "date") or names_a_rule(heading, of) or _is_yes_or_no(cells):
        return hint
    if _names_other_rows(column, stops) or most(points.is_point(cell, decimals=True) for cell in cells[:20]):
        return "; its cells name places"
    return None if concepts(heading) & _REMARKS or "record" in concepts(heading) else _instruction(column)


def _is_yes_or_no(cells: list[str]) -> bool:
    return most(lists.answer(cell) is not None for cell in cells[:SAMPLE]) or set(cells) == {"0", "1"}


def _names_other_rows(column: Column, stops: Collection[str]) -> bool:
    """A column that is full of small numbers only happens to look like ids."""
    named = [
        all(name.casefold() in stops for name in lists.skills(cell)) and row.cells.count(cell) == 1
        for row, cell in zip(column.table.rows[:SAMPLE], column.cells, strict=False)
        if not is_blank(cell)
    ]
    return most(named) and (2 * len(column.filled) <= len(column.cells) or not all(map(str.isdigit, column.filled)))


def _instruction(column: Column) -> str | None:
    """The first remark such as `must be first` or `ring at 9:00`."""
    for cell in dict.fromkeys(column.filled):
        said = re.findall(r"[^\W\d_]+", plain(cell[:500]).casefold())
        if any("must" in concepts_of(word) for word in said) or _TIME.search(cell):
            return f"; row {column.table.rows[column.cells.index(cell)].number} says {show(cell)}"
    return None
