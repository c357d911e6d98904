"""The flags that bear on how a table is read."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from twovrp_cli.formats.document import values
from twovrp_cli.formats.document.changes import Changes
from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.files import Source
from twovrp_cli.formats.roads.network import MapFile
from twovrp_cli.formats.tables import TIME_UNITS
from twovrp_cli.formats.tables.roles.table import ADDRESS_PARTS, FLEET, NAMING, ROLES, SEVERAL, SIDED, STOPS, role_of
from twovrp_cli.formats.tables.roles.words import heading_key
from twovrp_cli.formats.validation import show, suggestion
from twovrp_cli.model.errors import InputError

# The headings that the user names for each role. An empty list gives no column that role.
Chosen = Mapping[str, Sequence[str]]

_OTHER_NAMES = {
    "name": "id",
    "latitude": "lat",
    "longitude": "lon",
    "lng": "lon",
    "windows": "window",
    "break": "breaks",
    "route_stage": "stage",
    "goods_class": "goods",
    "may_split": "split",
    "gap_after_stop": "gap",
    "staff_needed": "staff",
    "house_number": "number",
    "town": "city",
}
_OTHER_SIDES = {"pickup": "from", "start": "from", "dropoff": "to", "end": "to"}
_RIVALS = (
    ("fleet", "vehicles", "the vehicles"),
    ("fleet-sheet", "vehicles", "the vehicles"),
    ("durations", "speed", "the driving times"),
    ("roads", "durations", "the driving times"),
    ("roads", "matrix", "the distances"),
    ("roads", "metric", "the distances"),
)


@dataclass(frozen=True)
class TableFlags:
    changes: Changes = field(default_factory=Changes)
    columns: Mapping[str, Chosen] = field(default_factory=lambda: chosen_columns({}))  # for each kind of table
    time_unit: str | None = None
    matrix: Source | None = None
    literal_matrix: bool = False
    durations: Source | None = None
    fleet: Source | None = None
    has_roads: bool = False
    map_file: MapFile | None = None
    address_book: str | None = None
    sheet: str | None = None
    fleet_sheet: str | None = None
    depot: str | None = None
    demand: tuple[float, ...] | None = None

    def __post_init__(self) -> None:
        given = self._given()
        for one, other, what in _RIVALS:
            if {one, other} <= given:
                raise InputError(f"--{one} and --{other} both give {what}; leave one of them out")

    def _given(self) -> set[str]:
        flags = vars(self.changes) | vars(self) | {"roads": self.has_roads or None}
        flags["column"] = any(self.columns.values()) or None
        return {name.replace("_", "-") for name, value in flags.items() if value is not None}

    @property
    def needs_coordinates(self) -> bool:
        return self.matrix is None and self.durations is None

    @property
    def can_look_up(self) -> bool:
        return bool(self.map_file or self.address_book)

    def knows(self, table: str) -> Callable[[str], str | None]:
        """Gives the role of a heading in that kind of table."""
        named = {heading_key(name): key for key, names in self.columns[table].items() for name in names}
        return lambda cell: (named and named.get(heading_key(cell), "").rpartition(".")[2]) or role_of(cell, table)

    def check_they_apply(self, draft: Draft) -> None:
        if self.literal_matrix and self.needs_coordinates and not draft.only_distances:
            raise InputError(f"{draft.source}: --literal-matrix goes with a table of distances, and there is none")
        if draft.only_distances and self.changes.capacity:
            raise InputError(
                f"{draft.source}: --capacity needs demands, and the file has only distances; "
                "give it as the --matrix of a table of stops"
            )
        if draft.is_table:
            return
        for flag in sorted(self._given()):
            if flag in ("matrix", "durations", "fleet", "fleet-sheet", "demand"):
                raise InputError(f"{draft.source}: --{flag} goes with a table of stops; put what it has in this file")
            if flag in ("column", "time-unit", "address-book") or (
                flag in ("sheet", "depot") and not draft.only_distances
            ):
                raise InputError(f"{draft.source}: --{flag} goes with a table of stops, and this file is not one")


def checked(flag: str, value: Any) -> Any:
    """A flag's value, which from Python may be anything."""
    parsers = {"time-unit": values.one_of(TIME_UNITS), "demand": values.load(values.amount), "depot": _depot}
    try:
        return None if value is None else parsers.get(flag, values.text)(value)
    except ValueError as error:
        raise InputError(f"--{flag}: {error}") from None


def _depot(value: Any) -> str:
    if values.is_list(value):
        return ", ".join(f"{values.real(axis):.12f}" for axis in values.pair(value, "an id or two coordinates"))
    return str(values.identifier(value)).strip()


def chosen_columns(columns: Any) -> dict[str, Chosen]:
    if not isinstance(columns, Mapping):
        raise InputError(
            f"--column: needs roles and their headings, such as {{'demand': 'Trays'}}, not {show(columns)}"
        )
    chosen: dict[str, dict[str, list[str]]] = {STOPS: {}, FLEET: {}}
    for given, headings in columns.items():
        table, key = _key(str(given))
        named, own = headings if values.is_list(headings) else [headings], chosen[table].setdefault(key, [])
        own.extend(text for name in named if name is not None and (text := str(name).strip()))
        if len(own) > 1 and key not in SEVERAL and not key.endswith("address"):
            raise InputError(f"--column: {given} needs one column, not {show(own)}")
    return dict(chosen)


def _key(given: str) -> tuple[str, str]:
    """The table and the key that `fleet.end.lat` stands for."""
    word = re.sub("[ -]", "_", given.strip().lower())
    table = FLEET if word.startswith("fleet.") else STOPS
    side, _, role = word.removeprefix("fleet.").rpartition(".")
    side, role = _OTHER_SIDES.get(side, side), _OTHER_NAMES.get(role, role)
    known = {kind: dict.fromkeys(own.name for own in ROLES[kind] if own.name not in NAMING[1:]) for kind in ROLES}
    known = {kind: own | dict.fromkeys(ADDRESS_PARTS) for kind, own in known.items()}
    if role in known[table] and (not side or (side in ("from", "to") and role in (*SIDED[table], *ADDRESS_PARTS))):
        return table, f"{side}.{role}" if side else role
    hint = f"; for a column of the vehicles, write fleet.{role}" if role in known[FLEET] and table == STOPS else ""
    raise InputError(f"--column: the role {show(given)} is unknown{hint or suggestion(role, known[table], 0.75)}")
