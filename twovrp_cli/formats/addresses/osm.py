"""The houses and the named places of an OpenStreetMap file.

A building has no coordinates of its own, only those of its corners. The file is read several times, so that no more
than those corners are ever kept, and what is found waits in the temporary tables of a database.
"""

import json
import sqlite3
from array import array
from bisect import bisect_left
from collections.abc import Callable, Iterator
from typing import Any

import osmium

Tags = dict[str, str]

# How many kilometres from its centre an address may still bear the name of a place.
REACH = {"city": 15.0, "town": 6.0, "village": 3.0, "suburb": 2.5, "hamlet": 1.5, "quarter": 1.5, "neighbourhood": 1.0}
_CORNERS = 8  # of each outline, which are enough to find its middle
_TICK = 20_000  # objects between two reports

_TABLES = """
    CREATE TEMP TABLE found (object TEXT PRIMARY KEY, tags TEXT) WITHOUT ROWID;
    CREATE TEMP TABLE corners (object TEXT, node INTEGER);
    CREATE TEMP TABLE nodes (node INTEGER PRIMARY KEY, lat REAL, lon REAL);
    CREATE TEMP TABLE on_street (object TEXT PRIMARY KEY, street TEXT) WITHOUT ROWID;
"""
_JOINED = """
    SELECT tags, street, lat, lon
    FROM (SELECT object, avg(lat) lat, avg(lon) lon FROM corners JOIN nodes USING (node) GROUP BY object)
    JOIN found USING (object) LEFT JOIN on_street USING (object)
"""


class BadMapError(Exception):
    """With what osmium says of the file."""


def read_objects(
    path: str, db: sqlite3.Connection, report: Callable[[float], None]
) -> Iterator[tuple[Tags, float, float]]:
    """The tags, the latitude and the longitude of each. `report` hears which share of the work is done."""
    db.executescript(_TABLES)
    report(0.0)
    outlines = _relations(path, db)
    report(0.05)
    _tagged(path, db)
    report(0.25)
    if outlines:
        for way in (way for way in _objects(path, osmium.osm.WAY) if way.id in outlines):
            _add_corners(db, way, outlines[way.id])
    _locate_corners(path, db, lambda share: report(0.3 + 0.5 * share))
    (total,) = db.execute("SELECT count(*) FROM found").fetchone()
    for done, (kept, street, lat, lon) in enumerate(db.execute(_JOINED)):
        if done % _TICK == 0:
            report(0.8 + 0.2 * done / total)
        yield ({"addr:street": street} if street else {}) | json.loads(kept), lat, lon


def _objects(path: str, kinds: Any, *keys: str) -> Iterator[Any]:
    """Those with one of the keys, or all."""
    try:
        objects = osmium.FileProcessor(path, kinds)
        yield from objects.with_filter(osmium.filter.KeyFilter(*keys)) if keys else objects
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        raise BadMapError(error) from None


def _keep(db: sqlite3.Connection, found: Any) -> str | None:
    """Its name in the tables, if it is a house or a place."""
    tags = found.tags
    is_place = found.is_node() and tags.get("place") in REACH
    if not is_place and "addr:housenumber" not in tags:
        return None
    wanted = ("addr:", "place", "name") if is_place else ("addr:",)
    name, kept = f"{found.type_str()}{found.id}", {key: value for key, value in tags if key.startswith(wanted)}
    db.execute("REPLACE INTO found VALUES (?, ?)", (name, json.dumps(kept)))
    return name


def _relations(path: str, db: sqlite3.Connection) -> dict[int, list[str]]:
    """For each way that outlines a building of several parts, those buildings."""
    outlines: dict[int, list[str]] = {}
    for relation in _objects(path, osmium.osm.RELATION, "type"):
        if relation.tags["type"] == "associatedStreet":
            houses = [f"{member.type}{member.ref}" for member in relation.members if member.role == "house"]
            db.executemany("REPLACE INTO on_street VALUES (?, ?)", ((own, relation.tags.get("name")) for own in houses))
        elif name := _keep(db, relation):
            for member in relation.members:
                if member.type == "w" and member.role != "inner":
                    outlines.setdefault(member.ref, []).append(name)
    return outlines


def _tagged(path: str, db: sqlite3.Connection) -> None:
    for found in _objects(path, osmium.osm.NODE | osmium.osm.WAY, "addr:housenumber", "place"):
        if (name := _keep(db, found)) and found.is_node():
            db.execute("INSERT INTO corners VALUES (?, ?)", (name, found.id))
            _add_node(db, found)
        elif name:
            _add_corners(db, found, [name])


def _add_corners(db: sqlite3.Connection, way: Any, names: list[str]) -> None:
    nodes = list(dict.fromkeys(node.ref for node in way.nodes))
    spread = {nodes[k * len(nodes) // _CORNERS] for k in range(_CORNERS) if nodes}
    db.executemany("INSERT INTO corners VALUES (?, ?)", ((name, node) for name in names for node in spread))


def _add_node(db: sqlite3.Connection, node: Any) -> None:
    if (location := node.location).valid():
        db.execute("REPLACE INTO nodes VALUES (?, ?, ?)", (node.id, location.lat, location.lon))


def _locate_corners(path: str, db: sqlite3.Connection, report: Callable[[float], None]) -> None:
    """osmium's own filter of ids is faster, but has a bit for every possible id, which makes 1.6 GB for a real town."""
    missing = db.execute("SELECT node FROM corners EXCEPT SELECT node FROM nodes ORDER BY node")
    wanted, done = array("q", (node for (node,) in missing)), 0
    for count, node in enumerate(_objects(path, osmium.osm.NODE) if wanted else ()):
        if count % _TICK == 0:
            report(done / len(wanted))
        if wanted[bisect_left(wanted, own := node.id, hi=len(wanted) - 1)] == own:
            _add_node(db, node)
            done += 1
