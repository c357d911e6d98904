"""Tables as CSV and Markdown, and conclusions as Markdown. Users' text stays text in each."""

import re
from collections.abc import Sequence
from typing import Any

import pandas as pd

from twovrp_cli.formats.tables.safe_cells import safe_cell
from twovrp_cli.model.wording import printable
from twovrp_cli.reports.studies.conclusions import Conclusion
from twovrp_cli.reports.studies.table import BLANK, Table


def rows_as_csv(rows: list[dict[str, Any]], columns: Sequence[str]) -> str:
    def field(value: Any) -> Any:
        if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
            return int(value)
        return safe_cell(value) if isinstance(value, str) else value

    cells = [[field(row.get(column)) for column in columns] for row in rows]
    return pd.DataFrame(cells, columns=[*map(safe_cell, columns)], dtype=object).to_csv(
        index=False, lineterminator="\n"
    )


def as_csv(table: Table) -> str:
    """All blocks under one row of headings. Numbers are unrounded, and the column `best` names the marked ones."""
    rows = []
    for block in table.blocks:
        for cells in block.rows:
            row: dict[str, Any] = {table.block_heading: block.title} if table.block_heading else {}
            for column, cell in zip(block.columns, cells, strict=True):
                row[column.key] = cell.text if cell.value is None and cell != BLANK else cell.value
            row["best"] = "; ".join(c.key for c, cell in zip(block.columns, cells, strict=True) if cell.best)
            rows.append(row)
    columns = list(dict.fromkeys(key for row in rows for key in row if key != "best"))
    return rows_as_csv(rows, columns + ["best"] * any(row["best"] for row in rows))


def escaped(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&~#$])", r"\\\1", printable(text))


def conclusions_as_markdown(conclusions: list[Conclusion], warnings: list[str]) -> str:
    parts = ["# Conclusions", *(f"**Warning:** {escaped(warning)}" for warning in warnings)]
    for group, paragraphs, terms in conclusions:
        parts += [f"## {escaped(group)}", *map(escaped, paragraphs), *[f"*{terms}*"] * bool(terms)]
    return "\n\n".join(parts) + "\n"


def as_markdown(table: Table) -> str:
    lines = [f"# {table.title}"]
    for block in table.blocks:
        legend = " The best value in each row is bold." * block.has_marks
        headings = [" ".join(filter(None, [column.name, column.top])) for column in block.columns]
        rows = [[escaped(heading) for heading in headings], [":--" if c.label else "--:" for c in block.columns]]
        rows += [[f"**{escaped(c.text)}**" if c.best else escaped(c.text) for c in row] for row in block.shown_rows()]
        lines += ["", f"## {escaped(block.heading)}", "", escaped(block.caption) + legend, ""]
        lines += [f"| {' | '.join(row)} |" for row in rows]
    return "\n".join(lines) + "\n"
