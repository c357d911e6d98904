"""Gives each column of a table its role: by `--column`, by its heading, and by what its cells look like."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from twovrp_cli.formats.tables.cells import moments, points
from twovrp_cli.formats.tables.cells.numbers import is_amount, usual_unit
from twovrp_cli.formats.tables.cells.units import LOAD_UNITS, measure, named_in
from twovrp_cli.formats.tables.flags import Chosen
from twovrp_cli.formats.tables.grid import Row
from twovrp_cli.formats.tables.layout import Table, is_blank
from twovrp_cli.formats.tables.roles.looks import fits
from twovrp_cli.formats.tables.roles.table import (
    ADDRESS_PARTS,
    AXES,
    FLEET,
    PAIRS,
    ROLES,
    SIDED,
    SIDES,
    STOPS,
    WINDOWS,
    Meaning,
    meanings,
)
from twovrp_cli.formats.tables.roles.words import concepts, concepts_of, heading_key, words
from twovrp_cli.formats.validation import misspelling, show
from twovrp_cli.model.errors import InputError

CHOSEN = -1  # the doubt of a column that the user named
_ENDS_OF_A_TRIP = {"from": "origin", "to": "destination"}
_ORDINALS = {"second": "2", "third": "3"}


@dataclass(frozen=True, eq=False)
class Column:
    table: Table
    index: int
    key: str = ""  # its role, after `from.` or `to.` for one of a row's two places, or `2.` for a further window
    kind: str = ""
    doubt: int = 0
    rank: int = 0

    @property
    def role(self) -> str:
        return self.key.rpartition(".")[2]

    @property
    def heading(self) -> str:
        return self.table.header[self.index]

    @cached_property
    def words(self) -> list[str]:
        return words(self.table.title(self.index))

    @cached_property
    def cells(self) -> list[str]:
        return self.table.cells(self.index)

    @cached_property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if not is_blank(cell)]

    @property
    def has_repeats(self) -> bool:
        return len(set(self.cells)) < len(self.cells)

    @cached_property
    def unit(self) -> str:
        """Of a load: that of the heading, or else the one that most cells have."""
        return named_in(self.words, LOAD_UNITS) or usual_unit(self.filled)

    @cached_property
    def load(self) -> set[str]:
        """What tells its kind of load, such as `weight` or `pallet`."""
        named = concepts(self.table.title(self.index)) & {"weight", "volume"}
        nouns = (word for word in self.words if not concepts_of(word))
        return {*named, *map(measure, filter(None, (self.unit, *nouns)))}


# The columns that could have each key, the likeliest first.
Candidates = dict[str, list[Column]]


class Address(NamedTuple):
    """The columns of each of its parts. Only the street needs one, which may hold all the rest."""

    whole: Sequence[Column]  # beside columns of streets, it serves the rows in which it is filled
    street: Sequence[Column]
    number: Sequence[Column]
    postcode: Sequence[Column]
    city: Sequence[Column]

    @property
    def columns(self) -> list[Column]:
        return [column for part in self for column in part]

    def text(self, row: Row, with_town: bool = True) -> str:
        """Empty if the row has no street."""
        whole, street, number, postcode, city = (
            [re.sub(r"\s*\n\s*", ", ", cell) for own in part if not is_blank(cell := row.cells[own.index])]
            for part in self
        )
        street, number = (whole, []) if whole else (street, number)
        if not street:
            return ""
        # A spreadsheet makes 100 of 00100, which would look like a house number, and pandas 100.0.
        postcode = [code.zfill(5) if re.fullmatch("[0-9]{1,3}", code) else code for code in map(_as_typed, postcode)]
        town = " ".join([*postcode, ", ".join(city)]).strip() * with_town
        return ", ".join(filter(None, [" ".join([street[0], *map(_as_typed, number)]), *street[1:], town]))


def _as_typed(cell: str) -> str:
    return cell.removesuffix(".0")


@dataclass(frozen=True)
class Columns:
    table: Table
    at: Mapping[str, Sequence[Column]]  # by key
    names: Sequence[Column] = ()  # all that could tell the rows apart, the id first
    warnings: Sequence[str] = ()
    addresses: Mapping[str, Address] = field(default_factory=dict)  # by side, if any is to be looked up

    @cached_property
    def addressing(self) -> set[int]:
        return _indices(self.addresses)

    @cached_property
    def used(self) -> list[Column]:
        return [column for columns in self.at.values() for column in columns]

    @cached_property
    def unused(self) -> list[Column]:
        taken = {column.index for column in self.used}
        return [Column(self.table, index) for index in range(len(self.table.header)) if index not in taken]

    @property
    def loads(self) -> Sequence[Column]:
        """A column for each kind of load."""
        return self.at.get("demand") or self.at.get("pickup", ())


def _indices(addresses: Mapping[str, Address]) -> set[int]:
    return {column.index for address in addresses.values() for column in address.columns}


def candidates(
    table: Table, of: str, chosen: Chosen, addresses: Mapping[str, Address] = {}, is_trip: bool = False
) -> Candidates:
    """`of` is the kind of table. `is_trip` says that a row has two places, whatever coordinates it has."""
    chosen = {key: names for key, names in chosen.items() if key.rpartition(".")[2] not in ADDRESS_PARTS}
    found = [chosen_column(table, of, key, name) for key, names in chosen.items() for name in names]
    taken = {column.index for column in found} | _indices(addresses)
    free = [Column(table, index) for index in range(len(table.header)) if index not in taken]
    sides = is_trip or _has_two_places(free, of, chosen)
    guessed = {column.index: _guessed(column, of, sides) for column in free}
    guessed |= {column.index: column for column in _halves(free, of)}
    barred = {*chosen, *(AXES if any(chosen.get(axis) for axis in AXES) and not sides else ())}
    barred -= {axis for pair in PAIRS if any(map(chosen.get, pair)) for axis in pair if axis not in chosen}
    # An empty column of the vehicles says nothing, unless it is half of a pair of coordinates.
    telling = (column for column in guessed.values() if of == STOPS or any(column.cells) or column.role in AXES)
    found += [column for column in telling if column.key and column.key not in barred]
    by_key: Candidates = {}
    for column in sorted(found, key=lambda column: column.doubt):
        by_key.setdefault(column.key, []).append(column)
    return by_key


def chosen_column(table: Table, of: str, key: str, name: str) -> Column:
    for same in (str, heading_key):
        if len(indices := [i for i, heading in enumerate(table.header) if same(heading) == same(name)]) == 1:
            kind = next((role.kind for role in ROLES[of] if role.name == key.rpartition(".")[2]), "text")
            return Column(table, indices[0], key, kind, CHOSEN)
    hint = misspelling(name, table.header) if not indices else ""
    raise InputError(
        f"{table.source}: --column {'fleet.' * (of == FLEET)}{key}: "
        f"{'several columns are' if indices else 'no column is'} headed {show(name)}"
        + (hint or f"; the columns are {table.listed}")
    )


def _meant(heading: str, of: str, cells: Sequence[str]) -> Meaning | None:
    """The likeliest meaning that the cells bear out, or else one that is beyond doubt."""
    found = meanings(heading, of)
    borne_out = (meaning for meaning in found if fits(meaning.role, cells))
    return next(borne_out, None) or next((meaning for meaning in found if meaning.doubt == 0), None)


def _guessed(column: Column, of: str, sides: bool) -> Column:
    headings = column.heading, column.table.title(column.index)
    options = [*_qualified(column, of, sides), *(("", heading, None) for heading in headings)]
    for prefix, heading, roles in options:
        if (meant := _meant(heading, of, column.filled)) and (roles is None or meant.role.name in roles):
            key, doubt = prefix + meant.role.name, max(meant.doubt, bool(prefix))
            return replace(column, key=key, kind=meant.role.kind, doubt=doubt, rank=meant.rank)
    return column


def _qualified(column: Column, of: str, sides: bool) -> Iterator[tuple[str, str, Sequence[str]]]:
    """The prefixes of a key that the heading may have, each with the rest of it, and the roles that this may mean."""
    senses = [(word, concepts_of(word)) for word in column.words]
    if sides:
        for side, concept in _ENDS_OF_A_TRIP.items():
            # `From` and `to` name a side only of a place. Of a time they name an end of its window.
            for roles, kept in ((AXES, set()), (SIDED[of], {"from", "until"})):
                rest = [word for word, own in senses if concept not in own or own & kept]
                if len(rest) < len(senses):
                    yield from ((f"{side}.", " ".join(own), roles) for own in ([*rest, "location"], rest))
    numbers = {word: _ORDINALS.get(next(iter(own & _ORDINALS.keys()), ""), word) for word, own in senses}
    numbers = {word: number for word, number in numbers.items() if len(number) == 1 and "2" <= number <= "9"}
    if len(numbers) == 1 and of == STOPS:
        yield f"{min(numbers.values())}.", " ".join(word for word, _ in senses if word not in numbers), WINDOWS


def _has_two_places(free: Sequence[Column], of: str, chosen: Chosen) -> bool:
    """Whether a row has a place for each end of a trip. If the user names one pair of coordinates, it has only that."""
    if of == FLEET or any("." in key for key in chosen):
        return True
    guessed = (_guessed(column, of, True) for column in free if column.filled)
    keys = {column.key for column in guessed if column.doubt <= 1}
    places = [side for side in SIDES if any(keys >= {side + axis for axis in pair} for pair in PAIRS)]
    return len(places) > 1 and not any(map(chosen.get, AXES))


def _halves(free: Sequence[Column], of: str) -> Iterator[Column]:
    """One heading above two columns of single values stands for both ends of a window, or both coordinates."""
    for first, second in pairwise(free):
        roles = {meaning.role.name for meaning in meanings(first.heading, of) if not meaning.role.looks}
        cells = first.filled + second.filled if first.heading == second.heading else []
        if cells and "coordinates" in roles and all(map(is_amount, cells)) and not any(map(points.is_point, cells)):
            yield from (
                replace(first, key="lat", kind="angle", doubt=1),
                replace(second, key="lon", kind="angle", doubt=1),
            )
        elif cells and "window" in roles and not any(map(moments.is_span, cells)):
            yield replace(first, key="earliest", kind="moment", doubt=1)
            yield replace(second, key="latest", kind="closing", doubt=1)


def only(found: Sequence[Column], of: str = STOPS) -> Column:
    """Between guesses at a rule the first is taken, and the other gets a warning. Any other tie is an error."""
    if len(found) > 1 and found[0].doubt == found[1].doubt and (found[0].doubt <= 0 or found[0].role in AXES):
        one, other, key = show(found[0].heading), show(found[1].heading), found[0].key
        trip = f", or name the two ends of a trip as pickup.{key} and dropoff.{key}" * (of == STOPS and key in AXES)
        raise InputError(
            f"{found[0].table.source}: the columns {one} and {other} both give {key}; "
            f"choose one with --column {'fleet.' * (of == FLEET)}{key}=HEADING{trip}"
        )
    return found[0]


def places(found: Candidates, of: str, may_lack: bool) -> Candidates:
    """The likeliest coordinates of each of a row's places. With `may_lack`, guesses that tie give none."""
    at: Candidates = {}
    for side in SIDES:
        complete = [keys for pair in PAIRS if found.keys() >= set(keys := [side + axis for axis in pair])]
        keys = min(complete, key=lambda keys: max(found[key][0].doubt for key in keys), default=[])
        if not may_lack or all(len(found[key]) == 1 or found[key][0].doubt <= 0 for key in keys):
            at |= {key: [only(found[key], of)] for key in keys}
    return at
