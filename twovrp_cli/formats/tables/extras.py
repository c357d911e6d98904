"""The columns that are only carried to the output, with a warning for each that may have been meant as a rule."""

from collections.abc import Iterable

from twovrp_cli.formats.tables.columns import kind_of_times
from twovrp_cli.formats.tables.headings import RULE_ROLES, heading_hint, is_a_record, looks_like_a_rule, meaning, words
from twovrp_cli.formats.tables.table import Table
from twovrp_cli.formats.tables.workbook import Uncalculated
from twovrp_cli.formats.validation import show

_ROLE_OF_KIND = {"window": "window", "length": "service"}
# A column `price` is no slip for `prize`.
_MISSPELT = tuple(role for role in RULE_ROLES if role not in ("prize", "forward", "backward", "deliver_to", "items"))
_OF_A_VEHICLE = ("driver", "vehicle", "van", "truck", "lorry")
_ADVICE = {
    "skills": "; to use it, give the vehicles their skills in a table of their own",
    "patterns": "; to use it, give the vehicles a 'day' in a table of their own",
    "priority": "; if a higher number is more important, and the stop may be left out, add {}",
    "penalty": "; if it is the cost of leaving the stop out, head it 'prize'",
    "items": "; items on a floor are written like 120x80",
    "deliver_to": "; for shipments, its cells need to name other rows",
}


def read_extras(table: Table, unused: list[int]) -> list[dict[str, str]]:
    """Those of a table of stops."""
    extras = carried_columns(table, unused)
    table.notes += filter(None, (_warning(table.header[index], table.filled(index)) for index in unused))
    return extras


def note_unused_rules(table: Table, unused: list[int], keys: Iterable[str]) -> None:
    """In a table of vehicles, whose rules are these keys."""
    for index in unused:
        heading, hint = table.header[index], heading_hint(table.header[index], tuple(keys))
        about_costs = {"cost", "costs", "rate", "start", "end"}.intersection(words(heading))
        by_its_name = looks_like_a_rule(" ".join(word for word in words(heading) if word not in _OF_A_VEHICLE))
        if hint or about_costs or by_its_name or kind_of_times(table.filled(index)) in ("clock", "window", "length"):
            table.notes.append(_unused_rule(heading, hint))


def carried_columns(table: Table, unused: list[int]) -> list[dict[str, str]]:
    """Each row's cells, by heading."""
    names: dict[str, int] = {}
    for index in unused:
        heading = table.header[index]
        names[heading if heading and heading not in names else f"{heading} (column {index + 1})".strip()] = index
    if names:
        table.notes.append(f"columns not used, and only carried to the output: {', '.join(map(show, names))}")
    for name, index in names.items():
        if any(isinstance(cell, Uncalculated) for cell in table.column(index)):
            table.notes.append(f"the formulas in the column {show(name)} were never calculated, and are left empty")
    return [
        {name: "" if isinstance(row.cells[i], Uncalculated) else str(row.cells[i]) for name, i in names.items()}
        for row in table.rows
    ]


def _warning(heading: str, cells: list[str]) -> str | None:
    if not cells:
        return None
    meant, kind = meaning(heading), None if is_a_record(heading) else kind_of_times(cells)
    role = meant.role if meant and meant.role in RULE_ROLES else _ROLE_OF_KIND.get(kind or "")
    if role:
        advice = _ADVICE.get(role, "; to use it, add {}").format(f"--column {show(f'{role}={heading}')}")
    elif kind == "date" and len(set(cells)) > 1:
        advice = "; its dates differ, and all rows are planned for one day"
    elif not (advice := heading_hint(heading, _MISSPELT)) and kind != "clock" and not looks_like_a_rule(heading):
        return None
    return _unused_rule(heading, advice)


def _unused_rule(heading: str, advice: str) -> str:
    return f"the column {show(heading)} looks like a rule, but was not used, so the plan may break it{advice}"
