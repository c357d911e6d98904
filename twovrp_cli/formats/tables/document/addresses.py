"""Gives the rows that have only an address their coordinates, or else lists all that it cannot place."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from twovrp_cli.formats.addresses.places import Match, Outcome
from twovrp_cli.formats.tables.cells.kinds import Record
from twovrp_cli.formats.tables.document.sites import Point, has_place, point_of
from twovrp_cli.formats.tables.flags import TableFlags
from twovrp_cli.formats.tables.layout import rows_called
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.wording import counted, first_few

HOW_TO_LOOK_UP = "give a map file with --roads, or a CSV of address, lat and lon with --address-book"
_MOST_CANDIDATES = 5


class _Question(NamedTuple):
    record: Record
    side: str
    address: str


@dataclass
class Placed:
    """What the map and the book have said."""

    outcomes: dict[str, Outcome] = field(default_factory=dict)
    account: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def point(self, address: str) -> Point | None:
        match = self.outcomes.get(address, Outcome()).match
        return {"lat": match.lat, "lon": match.lon} if match else None

    def why_not(self, address: str) -> str:
        outcome = self.outcomes[address]
        candidates = first_few(list(map(_described, outcome.candidates)), _MOST_CANDIDATES, "\n    ")
        return outcome.cause + f". Candidates:\n    {candidates}" * bool(candidates)

    def records(self, records: Sequence[Record]) -> list[Record]:
        return [
            replace(
                record, found={own.side: point for own in _questions([record]) if (point := self.point(own.address))}
            )
            for record in records
        ]


def _described(match: Match) -> str:
    return f"{match.name} ({match.lat:.6f}, {match.lon:.6f})"


def _questions(records: Sequence[Record]) -> Iterator[_Question]:
    for record in records:
        for side in record.columns.addresses:
            if (address := record.address(side)) and not point_of(record, side):
                yield _Question(record, side, address)


def place(
    sites: Sequence[Record], vehicles: Sequence[Record], depot: str | None, file: str, flags: TableFlags
) -> Placed:
    """`depot` is that of the flag, if it may be an address. Where only that fails, it may still name a row."""
    asked = list(_questions([*sites, *vehicles]))
    if asked and not flags.can_look_up:
        table = asked[0].record.columns.table
        numbers = list({own.record.row.number: None for own in asked if own.record.columns.table is table})
        raise InputError(
            f"{table.source}: {rows_called(numbers)} {'have addresses' if numbers[1:] else 'has an address'} but no "
            f"coordinates; to look addresses up, {HOW_TO_LOOK_UP}{', since a server has none' * flags.has_roads}"
        )
    addresses = [own.address for own in asked] + ([depot] if depot and flags.can_look_up else [])
    if not addresses:
        return Placed(
            warnings=["--address-book has no effect, since no address is looked up"] * bool(flags.address_book)
        )

    from twovrp_cli.formats.addresses.lookup import look_up

    outcomes, from_book, warnings = look_up(addresses, flags.map_file, flags.address_book)
    placed = Placed(outcomes, warnings=warnings)
    _require_all(placed, asked, sites if flags.needs_coordinates else (), depot, file, flags)
    if unchecked := [show(address) for address, own in outcomes.items() if own.match and own.is_unchecked]:
        placed.warnings.append(
            "these addresses were found by their street and number, and the rest of them could not be checked: "
            + first_few(unchecked, 10)
        )
    on_map = sum(own.match is not None for own in outcomes.values()) - len(from_book)
    sources = [f"{len(from_book)} from the book {flags.address_book}"] * bool(from_book)
    sources += [f"{on_map} from the map {flags.map_file.name}"] if on_map and flags.map_file else []
    placed.account += [f"Addresses: {' and '.join(sources)}"] * bool(sources)
    return placed


def _require_all(
    placed: Placed, asked: Sequence[_Question], sites: Sequence[Record], depot: str | None, file: str, flags: TableFlags
) -> None:
    def where(record: Record) -> str:
        return ", ".join(filter(None, [record.columns.table.grid.source_beside(file), f"row {record.row.number}"]))

    failed = [own for own in asked if not placed.point(own.address)]
    lines = [f"{where(record)}, {address!r}: {placed.why_not(address)}" for record, _, address in failed]
    addressed = {own.record for own in asked}
    empty = (own for own in sites if own.columns.addresses and own not in addressed and not has_place(own))
    lines += [f"{where(record)}: has neither an address nor coordinates" for record in empty]
    if not lines:
        return
    if depot and not placed.point(depot):
        lines.append(f"--depot {depot!r}: {placed.why_not(depot)}")
    book = f"the book {flags.address_book}" if flags.address_book else "an address book (--address-book)"
    advice = f"Correct each address, or give its coordinates in columns 'lat' and 'lon' or in {book}."
    heading = f"{file}: {counted(len(lines), 'place')} could not be found, and none is guessed:"
    raise InputError("\n".join([heading, *(f"  {line}" for line in lines), *placed.warnings, advice]))
