"""From a file in any format, or a dict, to an instance. The format is recognised by content."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import inf
from pathlib import Path
from typing import Any

from twovrp_cli.formats import limits
from twovrp_cli.formats.benchmarks import carp, cordeau, families, li_lim, solomon, tsplib
from twovrp_cli.formats.document import places, plausibility
from twovrp_cli.formats.document.builder import build_instance
from twovrp_cli.formats.document.changes import Changes, apply_changes
from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.files import InMemory, PathLike, Source, is_standard_stream, read_bytes, source_name
from twovrp_cli.formats.keyed.syntax import SIGN as KEYED_SIGN
from twovrp_cli.formats.keyed.syntax import is_keyed, is_named_keyed, load_keyed
from twovrp_cli.formats.plans import res, sol
from twovrp_cli.formats.roads.network import Network, Report
from twovrp_cli.formats.roads.travel import on_roads, open_network
from twovrp_cli.formats.tables import HELP_SHEET, distances
from twovrp_cli.formats.tables.columns import has_coordinates
from twovrp_cli.formats.tables.day import read_day
from twovrp_cli.formats.tables.flags import TableFlags, checked_time_unit, chosen_columns
from twovrp_cli.formats.tables.fleet.table import choose_fleet, is_fleet_sheet, read_fleet_table
from twovrp_cli.formats.tables.frames import is_frame
from twovrp_cli.formats.tables.headings import is_heading
from twovrp_cli.formats.tables.table import (
    TOP_ROWS,
    Grid,
    as_table,
    frame_grid,
    likelihood,
    sheet_grids,
    text_grid,
    unread_sheets,
)
from twovrp_cli.formats.tables.workbook import is_workbook
from twovrp_cli.formats.text import decode
from twovrp_cli.formats.validation import validate
from twovrp_cli.formats.vroom import is_vroom
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.reasons import why_infeasible

_BENCHMARKS = (
    (carp.SIGN, carp.read_carp),
    (tsplib.SIGN, tsplib.read_tsplib),
    (solomon.SIGN, solomon.read_solomon),
    (cordeau.SIGN, cordeau.read_cordeau),
    (li_lim.SIGN, li_lim.read_li_lim),
)
_FORMATS = (
    "JSON, YAML, VROOM's JSON, a table of stops or distances (CSV or .xlsx), TSPLIB, VRPLIB, Solomon, Cordeau, "
    "Li and Lim or CARP"
)
# A format shows itself within so many characters.
_HEAD = 100_000


def read_instance(
    source: Source | Mapping[str, Any],
    *,
    vehicles: int | None = None,
    metric: str | None = None,
    objective: str | None = None,
    open: bool = False,
    capacity: float | Sequence[float] | None = None,
    balance: int | None = None,
    matrix: Source | None = None,
    columns: Mapping[str, str | Sequence[str] | None] | None = None,
    time_unit: str | None = None,
    literal_matrix: bool = False,
    fleet: Source | None = None,
    speed: float | str | None = None,
    cost: str | None = None,
    durations: Source | None = None,
    roads: PathLike | None = None,
    report: Report | None = None,
) -> Instance:
    """`report` hears how far the work on the roads has come."""
    given = {"vehicles": vehicles, "metric": metric, "objective": objective, "capacity": capacity, "balance": balance}
    changes = validate(Changes, given | {"open": open, "speed": speed, "cost": cost}, "", lambda keys: f"--{keys[0]}")
    chosen, unit = chosen_columns(columns or {}), checked_time_unit(time_unit)
    flags = TableFlags(changes, chosen, unit, matrix, bool(literal_matrix), durations, fleet, roads is not None)
    network = None if roads is None else open_network(roads, report)
    if isinstance(source, Mapping):
        draft, name = _keyed(source, "instance", flags, network), "instance"
    elif isinstance(source, InMemory):
        draft, name = _read_in_memory(source, flags), "instance"
    else:
        draft = _read_file(source, flags, network)
        name = "instance" if is_standard_stream(source) else Path(source).stem
    flags.check_they_apply(draft)
    # A table's fleet was made at that size, for the stops to name.
    used = ["vehicles"] * draft.is_table + ["speed"] * (draft.has_fleet or draft.is_vroom)
    finish = partial(_finish, name=name, changes=changes.model_copy(update=dict.fromkeys(used)), network=network)
    instance = finish(draft)
    if instance.doubt and why_infeasible(instance):
        return _past_the_doubt(instance, draft, finish)
    return instance


def _finish(draft: Draft, name: str, changes: Changes, network: Network | None) -> Instance:
    instance = build_instance(draft, name)
    if network:
        instance = on_roads(instance, draft, network)
    instance = apply_changes(instance, changes, draft.source)
    limits.check_size(instance, draft.source)
    places.check_globe(instance, draft.source)
    instance = plausibility.with_notes(instance, draft.is_table)
    if draft.is_benchmark and changes.metric is None and (note := families.metric_note(instance, name)):
        return replace(instance, notes=(*instance.notes, note))
    return instance


def _past_the_doubt(instance: Instance, draft: Draft, finish: Callable[[Draft], Instance]) -> Instance:
    """As it was read, the instance has no plan. If the unit of its times is why, the other unit is the likelier."""
    timeless = replace(
        instance,
        vehicles=tuple(replace(vehicle, shift=(0.0, inf), max_duration=inf) for vehicle in instance.vehicles),
        customers=tuple(replace(customer, window=(0.0, inf), windows=()) for customer in instance.customers),
    )
    if why_infeasible(timeless):
        return replace(instance, doubt=None)
    if draft.other_reading:
        with suppress(InputError):
            return finish(draft.other_reading())
    return instance


def _read_file(path: PathLike, flags: TableFlags, network: Network | None) -> Draft:
    source, data, notes = source_name(path), read_bytes(path), list[str]()
    if is_workbook(data):
        return _read_table(sheet_grids(data, source), flags)
    text = decode(data, source, notes)
    del data
    if draft := _read_unless_table(text, source, flags, network):
        draft.notes += notes
        return draft
    return _read_table([text_grid(text, source, flags.knows, notes)], flags)


def _read_in_memory(source: InMemory, flags: TableFlags) -> Draft:
    if is_frame(source.data):
        return _read_table([frame_grid(source)], flags)
    notes: list[str] = []
    return distances.alone(distances.from_array(source, flags.literal_matrix, notes), None, source.name, notes)


def _has_places(grid: Grid, flags: TableFlags) -> bool:
    return any(has_coordinates(row.cells) or flags.names_coordinates(row.cells) for row in grid.rows[:TOP_ROWS])


def _read_table(grids: list[Grid], flags: TableFlags) -> Draft:
    def fit(grid: Grid) -> tuple[bool, bool, int]:
        placed, headings = not flags.needs_coordinates or _has_places(grid, flags), likelihood(grid, flags.knows)
        return placed, headings > 0 and not is_fleet_sheet(grid), headings

    grid = max(grids, key=fit) if grids[1:] else grids[0]
    others = [other for other in grids if other is not grid]
    placeless = flags.needs_coordinates and not flags.columns and not _has_places(grid, flags)
    if placeless and (draft := distances.read_alone(grid, flags.literal_matrix)):
        draft.notes += unread_sheets(grid, others)
        return draft
    if not any(len(row.cells) > 1 or flags.knows(row.cells[0]) for row in grid.rows):
        raise InputError(f"{grid.source}: is in none of the formats that can be read: {_FORMATS}")
    fleet = choose_fleet(others, flags, grid.notes)
    unread = [other for other in others if not (fleet and (other.source, other.sheet) == (fleet.source, fleet.sheet))]
    grid.notes += unread_sheets(grid, [other for other in unread if other.sheet != HELP_SHEET])
    return read_day(as_table(grid, flags.knows), flags, read_fleet_table(fleet) if fleet else None)


def _read_unless_table(text: str, source: str, flags: TableFlags, network: Network | None) -> Draft | None:
    head = text[:_HEAD]
    if _opens_as_table(head, source):
        return None
    if not is_keyed(head):
        for sign, read in _BENCHMARKS:
            if sign.search(head):
                return replace(read(text, source), is_benchmark=True)
        if sol.SIGN.search(head) or res.SIGN.match(head):
            raise InputError(f"{source}: is a plan, where an instance is needed")
        if not is_named_keyed(source) and not is_keyed(text):
            return None
    document = load_keyed(text, source)
    if isinstance(document, dict) and "routes" in document:
        raise InputError(f"{source}: has 'routes', so it is a plan, where an instance is needed")
    if distances.is_json_table(document):
        notes: list[str] = []
        return distances.alone(distances.from_json(document, source, flags.literal_matrix, notes), None, source, notes)
    return _keyed(document, source, flags, network)


def _keyed(document: Any, source: str, flags: TableFlags, network: Network | None) -> Draft:
    if is_vroom(document):
        from twovrp_cli.formats.vroom.reader import read_vroom

        return read_vroom(document, source, flags.changes.speed, network)
    return Draft(document, source)


def _opens_as_table(head: str, source: str) -> bool:
    """Whether a header comes before any line that looks like another format's, as a note in a cell may."""
    signs = [sign for sign, _ in _BENCHMARKS] + [sol.SIGN, KEYED_SIGN]
    first = min((found.start() for sign in signs if (found := sign.search(head))), default=0)
    # Only a cell in quotes can hold a line of its own.
    if not head.count('"', 0, first) % 2 or is_named_keyed(source):
        return False
    lines = head[:first].splitlines()[:TOP_ROWS]
    return any(sum(map(is_heading, re.split("[\t;|,]", line)[:100])) > 1 and ":" not in line[:12] for line in lines)
