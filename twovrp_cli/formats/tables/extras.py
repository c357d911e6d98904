"""The columns that are only carried to the output, with a warning for each that may have been meant as a rule."""

from twovrp_cli.formats.tables.columns import kind_of_times
from twovrp_cli.formats.tables.headings import RULE_ROLES, is_a_record, looks_like_a_rule, meaning, misspelling
from twovrp_cli.formats.tables.table import Table
from twovrp_cli.formats.tables.workbook import Uncalculated
from twovrp_cli.formats.validation import show

_ROLE_OF_KIND = {"window": "window", "length": "service"}
# A column `price` is no slip for `prize`.
_MISSPELT = tuple(role for role in RULE_ROLES if role != "prize")


def read_extras(table: Table, unused: list[int]) -> list[dict[str, str]]:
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
        if advice := _warning(table.header[index], table.filled(index)):
            table.notes.append(advice)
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
        advice = f"; to use it, add --column {show(f'{role}={heading}')}"
    elif kind == "date" and len(set(cells)) > 1:
        advice = "; its dates differ, and all rows are planned for one day"
    elif not (advice := misspelling(heading, _MISSPELT)) and kind != "clock" and not looks_like_a_rule(heading):
        return None
    return f"the column {show(heading)} looks like a rule, but was not used, so the plan may break it{advice}"
