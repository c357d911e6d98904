"""A table of the best known cost of each file, with the metric and the fleet under which it holds."""

from dataclasses import replace
from decimal import Decimal
from pathlib import Path, PurePosixPath
from typing import Any

from twovrp_cli.experiments.tables import column_named, note_on, numbers_in, read_table
from twovrp_cli.formats.document.values import one_of, tidy
from twovrp_cli.formats.reader import read_instance
from twovrp_cli.formats.tables.roles.words import heading_key
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Instance, Reference
from twovrp_cli.model.metrics import METRICS


class BestKnown:
    def __init__(self, path: Path) -> None:
        self.table = table = read_table(path, ("file", "best"))
        given = [key for key in ("metric", "vehicles") if key in map(heading_key, table.header)]
        at = {key: column_named(table, key) for key in ("file", "best", *given)}
        numeric = {key: at[key] for key in ("best", "vehicles") if key in at}
        self.rows: list[tuple[PurePosixPath, dict[str, Any]]] = []
        for row, numbers in zip(table.rows, numbers_in(table, list(numeric.values())), strict=True):
            values: dict[str, Any] = {
                key: tidy(numbers[column]) for key, column in numeric.items() if column in numbers
            }
            if "metric" in at:
                values["metric"] = table.value(row, at["metric"], one_of(list(METRICS)))
            self.rows.append((PurePosixPath(row.cells[at["file"]].replace("\\", "/").casefold()), values))

    def row_for(self, file: Path) -> dict[str, Any]:
        """Sets share file names such as p01, so a row in a folder of the same name goes first."""
        named = [row for row in self.rows if row[0].name == file.name.casefold()]
        fitting = [row for row in named if row[0].parent.name == file.absolute().parent.name.casefold()] or named
        if len(fitting) > 1:
            rows = ", ".join(show(str(name)) for name, _ in fitting)
            raise InputError(f"{self.table.source}: several rows fit {file}: {rows}")
        if not fitting:
            note_on(self.table, f"has no row for {file.name}")
        return dict(fitting[0][1]) if fitting else {}


def read_known(file: Path, known: BestKnown | None, changes: dict[str, Any]) -> tuple[Instance, float]:
    """And the rounding of its cost. The `changes` go before the table's, and the table's cost before the file's own."""
    row = known.row_for(file) if known else {}
    best = row.pop("best", None)
    instance = read_instance(file, **(row | changes))
    if best is None:
        return instance, 0.0
    # A whole number is mostly an exact sum of whole distances.
    rounding = 0.0 if best == int(best) else 0.5 * 10.0 ** int(Decimal(repr(best)).as_tuple().exponent)
    return replace(instance, reference=Reference(best)), rounding
