"""From a file in any format, or a dict, to an instance. The format is recognised by content."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from twovrp_cli.formats import carp, cordeau, sol, solomon, tsplib
from twovrp_cli.formats.changes import Changes, apply_changes
from twovrp_cli.formats.columns import is_heading
from twovrp_cli.formats.document import build_instance
from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.files import PathLike, is_standard_stream, read_bytes, source_name
from twovrp_cli.formats.keyed import is_keyed, is_named_keyed, load_keyed
from twovrp_cli.formats.stops import read_stops
from twovrp_cli.formats.table import as_table, text_grid, workbook_grid
from twovrp_cli.formats.text import decode
from twovrp_cli.formats.validation import validate
from twovrp_cli.formats.workbook import is_workbook
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Instance

_BENCHMARKS = (
    (carp.SIGN, carp.read_carp),
    (tsplib.SIGN, tsplib.read_tsplib),
    (solomon.SIGN, solomon.read_solomon),
    (cordeau.SIGN, cordeau.read_cordeau),
)
_FORMATS = "JSON, YAML, a table of stops (CSV or .xlsx), TSPLIB, VRPLIB, Solomon, Cordeau or CARP"
# A format shows itself within so many characters.
_HEAD = 100_000


def read_instance(
    source: PathLike | Mapping[str, Any],
    *,
    vehicles: int | None = None,
    metric: str | None = None,
    objective: str | None = None,
    open: bool = False,
    capacity: float | Sequence[float] | None = None,
    balance: int | None = None,
    matrix: PathLike | None = None,
) -> Instance:
    flags = {"vehicles": vehicles, "metric": metric, "objective": objective, "capacity": capacity, "balance": balance}
    changes = validate(Changes, flags | {"open": open}, "", lambda keys: f"--{keys[0]}")
    if isinstance(source, Mapping):
        draft, name = Draft(source, "instance"), "instance"
    else:
        draft = _read_file(source, changes, matrix)
        name = "instance" if is_standard_stream(source) else Path(source).stem
    if matrix is not None and not draft.is_table:
        raise InputError(f"{draft.source}: --matrix goes with a table of stops; put the distances in this file instead")
    if draft.is_table:
        changes.vehicles = None  # its fleet was made at that size, for the stops to name
    return apply_changes(build_instance(draft, name), changes, draft.source)


def _read_file(path: PathLike, changes: Changes, matrix: PathLike | None) -> Draft:
    source, data = source_name(path), read_bytes(path)
    if is_workbook(data):
        grid = workbook_grid(data, source, is_heading)
    else:
        notes: list[str] = []
        text = decode(data, source, notes)
        del data
        if draft := _read_unless_table(text, source):
            draft.notes += notes
            return draft
        grid = text_grid(text, source, is_heading, notes)
        if not any(len(row.cells) > 1 or is_heading(row.cells[0]) for row in grid.rows):
            raise InputError(f"{source}: is in none of the formats that can be read: {_FORMATS}")
    return read_stops(as_table(grid, is_heading), changes.vehicles, matrix)


def _read_unless_table(text: str, source: str) -> Draft | None:
    head = text[:_HEAD]
    if not is_keyed(head):
        for sign, read in _BENCHMARKS:
            if sign.search(head):
                return read(text, source)
        if sol.SIGN.search(head):
            raise InputError(f"{source}: is a plan, where an instance is needed")
        if not is_named_keyed(source) and not is_keyed(text):
            return None
    document = load_keyed(text, source)
    if isinstance(document, dict) and "routes" in document:
        raise InputError(f"{source}: has 'routes', so it is a plan, where an instance is needed")
    return Draft(document, source)
