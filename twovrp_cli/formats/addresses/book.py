"""The user's own addresses with their coordinates, in a CSV file that only ever grows."""

import codecs
import csv
import io
import os
import re
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from rapidfuzz import fuzz, process

from twovrp_cli.formats.addresses.on_map import CANDIDATES
from twovrp_cli.formats.addresses.places import Match, Outcome, as_places
from twovrp_cli.formats.addresses.readings import Reading, readings
from twovrp_cli.formats.addresses.spelling import bare, keys_of, tidy, words_of
from twovrp_cli.formats.files import read_bytes, write_atomically
from twovrp_cli.formats.tables.cells.kinds import Context, read_records
from twovrp_cli.formats.tables.document.sites import point_of
from twovrp_cli.formats.tables.flags import TableFlags
from twovrp_cli.formats.tables.grid.files import text_grid
from twovrp_cli.formats.tables.layout.rows import as_table
from twovrp_cli.formats.tables.roles.addresses import address_columns
from twovrp_cli.formats.tables.roles.columns import Columns, candidates, places
from twovrp_cli.formats.tables.roles.table import STOPS
from twovrp_cli.formats.tables.safe_cells import safe_cell, unguarded
from twovrp_cli.formats.text import decode
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError

_HEADER = "address,lat,lon\n"
_LEAST_LIKENESS = 70  # in percent, of a candidate to the address or to a part of it


class _Entry(NamedTuple):
    reading: Reading
    match: Match


class Book:
    def __init__(self, path: str) -> None:
        self.path, self.warnings = path, list[str]()
        self._data = read_bytes(path) if os.path.lexists(path) else b""
        is_empty = not self._data.removeprefix(codecs.BOM_UTF8).strip()
        self._text = _HEADER if is_empty else decode(self._data, path, self.warnings)
        knows = TableFlags().knows(STOPS)
        table = as_table(text_grid(self._text, path, knows, []), knows)
        addresses = address_columns(table, STOPS, {})
        at = places(candidates(table, STOPS, {}), STOPS, may_lack=False)
        if list(addresses) != [""] or list(at) != ["lat", "lon"]:
            raise InputError(
                f"{path}: an address book needs the columns 'address', 'lat' and 'lon', "
                f"and its first row has {table.listed}"
            )
        self._columns = Columns(table, at, addresses=addresses)
        self._matches = list(self._rows())

    def _rows(self) -> Iterator[tuple[str, Match]]:
        """A row without coordinates waits for them."""
        records, warnings = read_records(self._columns, STOPS, Context())
        self.warnings += warnings
        for record in records:
            if (address := unguarded(record.address(""))) and (point := point_of(record, "")):
                for axis, most in (("lat", 90), ("lon", 180)):
                    if abs(point[axis]) > most:
                        raise record.error(axis, f"needs degrees from -{most} to {most}, not {show(point[axis])}")
                if not any(point.values()):
                    continue  # which geocoders give for an address that they cannot find
                yield address, Match(f"{address} in row {record.row.number} of the book", point["lat"], point["lon"])

    @cached_property
    def _by_text(self) -> dict[str, list[Match]]:
        found: dict[str, list[Match]] = {}
        for address, match in self._matches:
            found.setdefault(_text_key(address), []).append(match)
        return found

    @cached_property
    def _by_house(self) -> dict[tuple[str, str], list[_Entry]]:
        found: dict[tuple[str, str], list[_Entry]] = {}
        for address, match in self._matches:
            for reading in _whole_readings(address):
                for key in keys_of(reading.street):
                    found.setdefault((key, reading.number), []).append(_Entry(reading, match))
        return found

    def find(self, address: str) -> tuple[Outcome, bool]:
        """And whether the book has just this address, and not one with more or less of a town and postcode."""
        same, fuller, barer = list(self._by_text.get(_text_key(address), ())), list[Match](), list[Match]()
        for reading in () if same else _whole_readings(address):
            for key in sorted(keys_of(reading.street)):
                for entry in self._by_house.get((key, reading.number), ()):
                    if (says := _compared(reading, entry.reading)) is not None:
                        (barer if says.asked_more else fuller if says.listed_more else same).append(entry.match)
        if not (matches := same or fuller + barer):
            near = process.extract(
                _text_key(address), list(self._by_text), scorer=fuzz.partial_ratio, score_cutoff=_LEAST_LIKENESS
            )
            return Outcome(None, "is not in the book", [self._by_text[key][-1] for key, *_ in near[:CANDIDATES]]), False
        found = [max(place, key=matches.index) for place in as_places(matches)]  # the lower row puts the upper right
        if found[1:]:
            return Outcome(None, f"fits {len(found)} places in the book", found, is_ambiguous=True), bool(same)
        return Outcome(found[0], is_unchecked=not (same or fuller)), bool(same)

    def add(self, found: Mapping[str, Match]) -> None:
        """Below the rows that the file has by now, which stay as they are, and in their style."""
        Book(self.path)._append(found)

    def _append(self, found: Mapping[str, Match]) -> None:
        table, (lat, lon) = self._columns.table, self._columns.used
        cells, separator = lat.filled + lon.filled, table.grid.separator
        mark = "," if any("," in cell for cell in cells) or (separator == ";" and not cells) else "."
        lines = io.StringIO()
        rows = csv.writer(lines, delimiter=separator, lineterminator="\n")
        for address, match in {_text_key(address): (address, match) for address, match in found.items()}.values():
            own = {column.index: f"{getattr(match, column.key):.7f}".replace(".", mark) for column in (lat, lon)}
            own[self._columns.addresses[""].street[0].index] = safe_cell(address)
            rows.writerow(own.get(index, "") for index in range(len(table.header)))
        text = self._text + "\n" * (not self._text.endswith("\n")) + lines.getvalue()
        # Excel takes a file for UTF-8 only if it has the mark. One that is in UTF-8 without it stays so.
        is_plain = self._data.replace(b"\r\n", b"\n") == self._text.encode() if self._data else text.isascii()
        ended = text.replace("\n", "\r\n") if b"\r" in self._data else text
        write_atomically(self.path, ended.encode("utf-8" if is_plain else "utf-8-sig"))


def _text_key(address: str) -> str:
    """Its words. Between numbers, what separates them matters too."""
    text = re.sub(r"(?<=[0-9]) ?([-/]) ?(?=[0-9])", lambda sign: " to " if sign[1] == "-" else " of ", tidy(address))
    return " ".join(map(bare, words_of(text)))


def _whole_readings(address: str) -> list[Reading]:
    return [reading for reading in readings(address) if reading.is_whole]


class _Difference(NamedTuple):
    asked_more: bool
    listed_more: bool


def _compared(asked: Reading, listed: Reading) -> _Difference | None:
    """Of two addresses with one street and number. None if they may be different places."""
    if asked.flat != listed.flat:
        return None  # the 5 of `Route 9 5` looks like a flat
    if asked.postcodes and listed.postcodes and not asked.postcodes[0].fits(listed.postcodes[0]):
        return None
    own, other = ([keys_of(" ".join(words)) for words in one.before + one.after] for one in (asked, listed))
    more = [any(not any(keys & rest for rest in b) for keys in a) for a, b in ((own, other), (other, own))]
    if all(more):
        return None
    codes = len(asked.postcodes) - len(listed.postcodes)
    return _Difference(more[0] or codes > 0, more[1] or codes < 0)
