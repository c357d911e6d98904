"""The flags that bear on how a table is read."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from twovrp_cli.formats.document import values
from twovrp_cli.formats.document.changes import Changes
from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.files import Source
from twovrp_cli.formats.tables import TIME_UNITS
from twovrp_cli.formats.tables.headings import LOAD_ROLES, ROLES, is_heading
from twovrp_cli.formats.tables.table import heading_key
from twovrp_cli.formats.validation import show, suggestion
from twovrp_cli.model.errors import InputError

_OTHER_NAMES = {"name": "id", "latitude": "lat", "longitude": "lon", "lng": "lon", "windows": "window"}
_RIVALS = (
    ("--fleet", "--vehicles", "the vehicles"),
    ("--durations", "--speed", "the driving times"),
    ("--roads", "--durations", "the driving times"),
    ("--roads", "--matrix", "the distances"),
    ("--roads", "--metric", "the distances"),
)


@dataclass(frozen=True)
class TableFlags:
    changes: Changes
    columns: Mapping[str, Sequence[str]]  # the headings named for each role; with none, no column has that role
    time_unit: str | None
    matrix: Source | None
    literal_matrix: bool
    durations: Source | None
    fleet: Source | None
    has_roads: bool

    def __post_init__(self) -> None:
        given = {
            **{f"--{name}": getattr(self, name) for name in ("matrix", "durations", "fleet")},
            **{f"--{name}": getattr(self.changes, name) for name in ("vehicles", "speed", "metric")},
            "--roads": self.has_roads or None,
        }
        for one, other, what in _RIVALS:
            if given[one] is not None and given[other] is not None:
                raise InputError(f"{one} and {other} both give {what}; leave one of them out")

    @property
    def vehicles(self) -> int | None:
        return self.changes.vehicles

    @property
    def needs_coordinates(self) -> bool:
        return self.matrix is None and self.durations is None

    def knows(self, cell: str) -> bool:
        """Whether the cell could be a heading."""
        return is_heading(cell) or self._names(cell, ROLES)

    def names_coordinates(self, cells: Sequence[str]) -> bool:
        return any(self._names(cell, ("lat", "x", "coordinates")) for cell in cells)

    def _names(self, cell: str, roles: Sequence[str]) -> bool:
        return any(heading_key(name) == heading_key(cell) for role in roles for name in self.columns.get(role, ()))

    def check_they_apply(self, draft: Draft) -> None:
        if self.literal_matrix and self.needs_coordinates and not draft.only_distances:
            raise InputError(f"{draft.source}: --literal-matrix goes with a table of distances, and there is none")
        if draft.only_distances and self.changes.capacity:
            raise InputError(
                f"{draft.source}: --capacity needs demands, and the file has only distances; "
                "give it as the --matrix of a table of stops"
            )
        for flag, path in (("--matrix", self.matrix), ("--durations", self.durations), ("--fleet", self.fleet)):
            if path is not None and not draft.is_table:
                raise InputError(f"{draft.source}: {flag} goes with a table of stops; put what it has in this file")
        for flag, given in (("--column", self.columns), ("--time-unit", self.time_unit)):
            if given and not draft.is_table:
                raise InputError(f"{draft.source}: {flag} goes with a table of stops, and this file is not one")


def checked_time_unit(time_unit: Any) -> str | None:
    try:
        return None if time_unit is None else values.one_of(TIME_UNITS)(time_unit)
    except ValueError as error:
        raise InputError(f"--time-unit: {error}") from None


def chosen_columns(columns: Any) -> dict[str, list[str]]:
    if not isinstance(columns, Mapping):
        raise InputError(
            f"--column: needs roles and their headings, such as {{'demand': 'Trays'}}, not {show(columns)}"
        )
    chosen: dict[str, list[str]] = {}
    for given, headings in columns.items():
        word = re.sub("[ -]", "_", str(given).strip().lower())
        if (role := _OTHER_NAMES.get(word, word)) not in ROLES:
            raise InputError(f"--column: the role {show(given)} is unknown{suggestion(word, ROLES, cutoff=0.75)}")
        named = headings if values.is_list(headings) else [headings]
        chosen.setdefault(role, []).extend(text for name in named if name is not None and (text := str(name).strip()))
        if len(chosen[role]) > 1 and role not in LOAD_ROLES:
            raise InputError(f"--column: {role} needs one column, not {show(chosen[role])}")
    return chosen
