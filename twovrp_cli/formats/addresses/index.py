"""The addresses of a map in a database, which is made once for each map and kept in the cache."""

import hashlib
import json
import logging
import os
import re
import sqlite3
from collections.abc import Collection, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from functools import cached_property, lru_cache, partial
from math import cos, radians
from pathlib import Path
from typing import NamedTuple

from twovrp_cli.formats.addresses.numbers import Postcode, mapped_number, members, split_postcodes
from twovrp_cli.formats.addresses.osm import REACH, BadMapError, Tags, read_objects
from twovrp_cli.formats.addresses.places import KM_A_DEGREE, Position
from twovrp_cli.formats.addresses.spelling import keys_of, tidy
from twovrp_cli.formats.roads.local import plain_path
from twovrp_cli.formats.roads.network import MapFile, unwritable_cache
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.machine import cache_root

_FORM = 1  # of the database. It goes up when the tables, or the keys of names and numbers, change
_CELL = 0.004  # degrees. Towns and postcodes are noted once for each such square that has them
_PARTS = ("suburb", "district", "hamlet", "village", "town", "municipality", "quarter", "neighbourhood", "place")
# What people leave out of `Frankfurt am Main` and `Halle (Saale)`.
_BYNAME = re.compile(r" ?[(/,].*|[ -](?:am|an|im|in|ob|bei|upon|on|sur|en)[ -].*")

_TABLES = """
    PRAGMA journal_mode = OFF;
    CREATE TABLE streets (key TEXT, street TEXT, PRIMARY KEY (key, street)) WITHOUT ROWID;
    CREATE TABLE houses (street TEXT, key TEXT, number TEXT, postcode TEXT, city TEXT, parts TEXT, lat REAL, lon REAL);
    CREATE TABLE areas (kind TEXT, key TEXT, name TEXT, lat REAL, lon REAL, PRIMARY KEY (key, kind, lat, lon, name))
        WITHOUT ROWID;
"""
_INDICES = "CREATE INDEX by_number ON houses (street, key); CREATE INDEX by_position ON areas (kind, lat, lon);"
_AMONG = "IN (SELECT value FROM json_each(?))"


class House(NamedTuple):
    street: str
    key: str  # of its number, or of one among its numbers
    number: str  # the key of its whole number
    postcode: str
    city: str
    parts: str  # the names of its suburb and the like, a line for each
    lat: float
    lon: float


class Area(NamedTuple):
    """A sign that a name or a postcode is in use at a position."""

    kind: str  # `addr:city`, `addr:part` or `addr:postcode` for the tags of houses, or the kind of a named place
    key: str
    name: str  # of a place, its name in the local language
    lat: float
    lon: float


@lru_cache(maxsize=10_000)
def town_keys(name: str) -> frozenset[str]:
    return keys_of(text := tidy(name)) | keys_of(_BYNAME.sub("", text)) if any(map(str.isalpha, name)) else frozenset()


@lru_cache(maxsize=10_000)
def postcodes_in(tag: str) -> list[Postcode]:
    return split_postcodes(f", {tidy(tag)}")[0]


class Index:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def streets(self, keys: Iterable[str]) -> list[str]:
        found = self._db.execute(f"SELECT DISTINCT street FROM streets WHERE key {_AMONG} ORDER BY 1", [_listed(keys)])
        return [street for (street,) in found]

    @cached_property
    def street_keys(self) -> list[str]:
        return [key for (key,) in self._db.execute("SELECT DISTINCT key FROM streets ORDER BY 1")]

    def houses(self, streets: Collection[str], numbers: Iterable[str]) -> list[House]:
        query = f"SELECT * FROM houses WHERE street {_AMONG} AND key {_AMONG} ORDER BY lat, lon"
        return list(map(House._make, self._db.execute(query, [_listed(streets), _listed(numbers)])))

    def nearest_numbers(self, streets: Collection[str], number: int, most: int) -> list[str]:
        """Those on its own side of the street come before those just opposite."""
        gap = "abs(CAST(key AS INTEGER) - ?)"
        query = f"SELECT DISTINCT key FROM houses WHERE street {_AMONG} ORDER BY {gap} + 2 * ({gap} % 2), key LIMIT ?"
        return [key for (key,) in self._db.execute(query, [_listed(streets), number, number, most])]

    def is_town(self, keys: Iterable[str], kinds: Iterable[str]) -> bool:
        query = f"SELECT 1 FROM areas WHERE key {_AMONG} AND kind {_AMONG}"
        return self._db.execute(query, [_listed(keys), _listed(kinds)]).fetchone() is not None

    def areas_called(self, keys: Iterable[str], kinds: Iterable[str]) -> list[Area]:
        query = f"SELECT * FROM areas WHERE key {_AMONG} AND kind {_AMONG}"
        return list(map(Area._make, self._db.execute(query, [_listed(keys), _listed(kinds)])))

    def areas_around(self, kind: str, middle: Position, km: float) -> list[Area]:
        """In a square that reaches so far."""
        north = km / KM_A_DEGREE
        east = north / max(cos(radians(middle.lat)), 0.01)
        query = "SELECT * FROM areas WHERE kind = ? AND lat BETWEEN ? AND ? AND lon BETWEEN ? AND ?"
        box = middle.lat - north, middle.lat + north, middle.lon - east, middle.lon + east
        return list(map(Area._make, self._db.execute(query, [kind, *box])))


def _listed(values: Iterable[str]) -> str:
    return json.dumps(list(values))


@contextmanager
def open_index(file: MapFile) -> Iterator[Index]:
    """The name of a kept file ends in its own checksum, so a damaged one is made again."""
    folder, stem = cache_root() / "addresses", f"{file.digest}-{_FORM}"
    kept = next((path for path in folder.glob(f"{stem}-*") if path.name == _name(stem, path)), None)
    with closing(sqlite3.connect(kept or _make(file, folder, stem))) as db:
        yield Index(db)


def _name(stem: str, path: Path) -> str | None:
    with suppress(OSError), path.open("rb") as file:
        return f"{stem}-{hashlib.file_digest(file, 'sha256').hexdigest()[:16]}.sqlite"
    return None


def _make(file: MapFile, folder: Path, stem: str) -> Path:
    """Beside its place, and moved there when it is whole, so that runs may be cut short or run side by side."""
    logging.getLogger("twovrp").warning("Reading the addresses of %s. Later runs will reuse them.", file.name)
    made = folder / f"unfinished-{os.urandom(8).hex()}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(made)) as db, plain_path(file.name) as path:
            _fill(db, read_objects(path, db, partial(file.report, "reading the addresses")))
        kept = folder / str(_name(stem, made))
        return kept if kept.name == _name(stem, kept) else made.replace(kept)
    except (OSError, sqlite3.OperationalError):
        raise unwritable_cache(folder) from None
    except BadMapError as error:
        raise InputError(f"{file.name}: cannot be read as an OpenStreetMap file ({error})") from None
    finally:
        with suppress(OSError):
            made.unlink()


def _fill(db: sqlite3.Connection, objects: Iterable[tuple[Tags, float, float]]) -> None:
    db.executescript(_TABLES)
    for tags, lat, lon in objects:
        db.executemany(
            "INSERT INTO houses VALUES (?, ?, ?, ?, ?, ?, ?, ?)", _houses(tags, round(lat, 7), round(lon, 7))
        )
        db.executemany("INSERT OR IGNORE INTO areas VALUES (?, ?, ?, ?, ?)", _areas(tags, lat, lon))
    db.executescript(_INDICES)
    streets = db.execute("SELECT DISTINCT street FROM houses")
    db.executemany(
        "INSERT INTO streets VALUES (?, ?)", ((key, own) for (own,) in streets for key in keys_of(tidy(own)))
    )
    db.commit()


def _parts(tags: Tags) -> list[str]:
    return [name for part in _PARTS if (name := tags.get(f"addr:{part}"))]


def _houses(tags: Tags, lat: float, lon: float) -> Iterator[House]:
    """One for each language of its street and each of its numbers. A village may stand in for the street."""
    if number := mapped_number(tidy(tags.get("addr:housenumber", ""))):
        streets = [name for key, name in tags.items() if re.fullmatch("addr:street(?::[a-z]{2})?", key)]
        where = tags.get("addr:postcode", ""), tags.get("addr:city", ""), "\n".join(_parts(tags)), lat, lon
        for street in dict.fromkeys(filter(None, streets or [tags.get("addr:place", "")])):
            yield from (House(street, key, number, *where) for key in (number, *sorted(members(number))))


def _areas(tags: Tags, lat: float, lon: float) -> Iterator[Area]:
    if tags.get("place") in REACH:
        names = (name for key, name in tags.items() if key.partition(":")[0] == "name")
        keys = sorted({key for name in names for key in town_keys(name)})
        yield from (Area(tags["place"], key, tags.get("name", ""), lat, lon) for key in keys)
    cell = round(lat / _CELL) * _CELL, round(lon / _CELL) * _CELL
    for kind, own in (("addr:city", [tags.get("addr:city", "")]), ("addr:part", _parts(tags))):
        yield from (Area(kind, key, "", *cell) for name in own for key in sorted(town_keys(name)))
    for code in postcodes_in(tags.get("addr:postcode", "")):
        yield Area("addr:postcode", code.key, " ".join(code), *cell)
