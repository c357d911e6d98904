"""From a file in any format, or a dict, to an instance. The format is recognised by content."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import inf
from pathlib import Path
from typing import Any

from twovrp_cli.formats import limits
from twovrp_cli.formats.account import with_account
from twovrp_cli.formats.benchmarks import carp, cordeau, dial_a_ride, families, li_lim, solomon, tsplib
from twovrp_cli.formats.document import places, plausibility
from twovrp_cli.formats.document.builder import build_instance
from twovrp_cli.formats.document.changes import Changes, apply_changes
from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.files import InMemory, PathLike, Source, is_standard_stream, source_name
from twovrp_cli.formats.keyed.syntax import SIGN as KEYED_SIGN
from twovrp_cli.formats.keyed.syntax import is_keyed, is_named_keyed, load_keyed
from twovrp_cli.formats.plans import res, sol
from twovrp_cli.formats.roads.network import Network, Report
from twovrp_cli.formats.roads.travel import on_roads, open_network
from twovrp_cli.formats.tables import distances
from twovrp_cli.formats.tables.flags import TableFlags, checked, chosen_columns
from twovrp_cli.formats.tables.grid import TOP_ROWS
from twovrp_cli.formats.tables.grid.files import file_content, text_grid
from twovrp_cli.formats.tables.grid.frames import is_frame
from twovrp_cli.formats.tables.reading import read_tables
from twovrp_cli.formats.tables.roles.table import STOPS, role_of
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
    (dial_a_ride.SIGN, dial_a_ride.read_dial_a_ride),
    (li_lim.SIGN, li_lim.read_li_lim),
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
    address_book: PathLike | None = None,
    sheet: str | None = None,
    fleet_sheet: str | None = None,
    depot: str | int | Sequence[float] | None = None,
    demand: float | Sequence[float] | None = None,
    report: Report | None = None,
) -> Instance:
    """`report` hears how far the work on the map has come."""
    given = {"vehicles": vehicles, "metric": metric, "objective": objective, "capacity": capacity, "balance": balance}
    changes = validate(Changes, given | {"open": open, "speed": speed, "cost": cost}, "", lambda keys: f"--{keys[0]}")
    words = {"time_unit": time_unit, "sheet": sheet, "fleet_sheet": fleet_sheet, "depot": depot, "demand": demand}
    network = None if roads is None else open_network(roads, report)
    flags = TableFlags(
        changes,
        chosen_columns(columns or {}),
        matrix=matrix,
        literal_matrix=bool(literal_matrix),
        durations=durations,
        fleet=fleet,
        has_roads=roads is not None,
        map_file=network.file if network else None,
        address_book=None if address_book is None else _book_path(address_book, source, fleet),
        **{key: checked(key.replace("_", "-"), value) for key, value in words.items()},
    )
    if isinstance(source, Mapping):
        draft, name = _keyed(source, "instance", flags, network), "instance"
    else:
        draft = _read_source(source, flags, network)
        name = "instance" if isinstance(source, InMemory) or is_standard_stream(source) else Path(source).stem
    flags.check_they_apply(draft)
    # A table's fleet was made at that size, for the stops to name.
    used = ["vehicles"] * draft.is_table + ["speed"] * (draft.has_fleet or draft.is_vroom)
    finish = partial(_finish, name=name, changes=changes.model_copy(update=dict.fromkeys(used)), network=network)
    instance = finish(draft)
    if instance.doubt and why_infeasible(instance):
        return _past_the_doubt(instance, draft, finish)
    return instance


def _book_path(book: PathLike, *tables: Any) -> str:
    """The book is written to, so it is a file of its own."""
    if not source_name(book) or is_standard_stream(book):
        raise InputError("--address-book: needs the name of a CSV file")
    for table in tables:
        with suppress(OSError, TypeError):
            if os.path.samefile(book, table):
                raise InputError(f"{book}: cannot be both the address book and a table of stops or vehicles")
    return os.fspath(book)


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
    return with_account(instance, draft.account) if draft.is_table else instance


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


def _read_source(path: Source, flags: TableFlags, network: Network | None) -> Draft:
    source, notes = source_name(path), list[str]()
    if isinstance(path, InMemory) and not is_frame(path.data):
        return distances.alone(
            distances.from_array(path, flags.literal_matrix, notes), None, source, notes, flags.depot
        )
    if not isinstance(content := file_content(path, notes), str):
        return read_tables(content, flags)
    if draft := _read_unless_table(content, source, flags, network):
        draft.notes += notes
        return draft
    return read_tables([text_grid(content, source, flags.knows(STOPS), notes, distances.is_long_form)], flags)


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
        roads = distances.from_json(document, source, flags.literal_matrix, notes)
        return distances.alone(roads, None, source, notes, flags.depot)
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
    cells = (re.split("[\t;|,]", line)[:100] for line in lines if ":" not in line[:12])
    return any(sum(role_of(cell, STOPS) is not None for cell in own) > 1 for own in cells)
