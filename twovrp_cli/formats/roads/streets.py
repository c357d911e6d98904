"""The streets of an OpenStreetMap file, to be drawn under the routes. They are read once for each map, and kept."""

import hashlib
import io
import logging
import struct
from array import array
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby
from typing import NamedTuple
from zipfile import BadZipFile

import numpy as np
import osmium
from numpy.typing import NDArray

from twovrp_cli.formats.files import write_atomically
from twovrp_cli.formats.roads.local import plain_path
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.machine import cache_root

# The values of the tag `highway`, from the most important streets to the least. Paths are no streets.
RANKS = (
    "motorway trunk",
    "primary secondary motorway_link trunk_link",
    "tertiary primary_link secondary_link tertiary_link",
    "residential unclassified living_street pedestrian road",
    "service",
)
_RANK_OF = {kind: rank for rank, kinds in enumerate(RANKS) for kind in kinds.split()}
_FORM = 1  # of the kept file
_WKB_HEAD = 9  # bytes before the points of a line


class Streets(NamedTuple):
    """The ways of a map, one after the other."""

    points: NDArray[np.int32]  # longitude and latitude, in the ten millionths of a degree that OpenStreetMap keeps
    sizes: NDArray[np.int32]  # how many points each way has
    ranks: NDArray[np.int8]
    named: NDArray[np.int32]  # the position of each way's name, where 0 is none
    letters: NDArray[np.uint8]  # of all names, in UTF-8, with a NUL between them

    @property
    def names(self) -> list[str]:
        return self.letters.tobytes().decode().split("\0")


def read_streets(path: str) -> Streets | None:
    """If the map fails by now, the plan is still worth having."""
    try:
        with open(path, "rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()[:24]
        kept = cache_root() / "streets" / f"{digest}-{_FORM}.npz"
        with suppress(OSError, ValueError, EOFError, BadZipFile), kept.open("rb") as file:
            return Streets(**np.load(file))
        with plain_path(path) as own:
            streets, packed = _from_map(own), io.BytesIO()
        np.savez(packed, **streets._asdict())
        kept.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(kept, packed.getvalue())
    except (OSError, RuntimeError, InputError) as error:
        logging.getLogger("twovrp").warning("%s: its streets are not drawn: %s", path, error)
        return None
    return streets


def _from_map(path: str) -> Streets:
    points, sizes, ranks, named, names = bytearray(), array("i"), array("b"), array("i"), {"": 0}
    ways = osmium.FileProcessor(path, osmium.osm.NODE | osmium.osm.WAY).with_locations()
    ways.with_filter(osmium.filter.EntityFilter(osmium.osm.WAY))
    ways.with_filter(osmium.filter.TagFilter(*(("highway", kind) for kind in _RANK_OF)))
    factory = osmium.geom.WKBFactory()
    for way in ways:
        assert isinstance(way, osmium.osm.Way)
        tags = way.tags
        if tags.get("area") == "yes" or ((rank := _RANK_OF[tags["highway"]]) == len(RANKS) - 1 and "tunnel" in tags):
            continue  # the outline of a square, or a car park under the ground
        name = names.setdefault(tags.get("name") or tags.get("ref") or "", len(names))
        for line in _lines(way, factory):
            points += line
            sizes.append(len(line) // 16)
            ranks.append(rank)
            named.append(name)
    return Streets(
        np.rint(np.frombuffer(points).reshape(-1, 2) * 1e7).astype(np.int32),
        np.array(sizes, np.int32),
        np.array(ranks, np.int8),
        np.array(named, np.int32),
        np.frombuffer("\0".join(names).encode(), np.uint8),
    )


def _lines(way: osmium.osm.Way, factory: osmium.geom.WKBFactory) -> Iterator[bytes]:
    """As pairs of doubles. A way that leaves the map has nodes without a location, and falls into pieces there."""
    try:
        yield bytes.fromhex(factory.create_linestring(way.nodes))[_WKB_HEAD:]
    except (osmium.InvalidLocationError, RuntimeError):
        for is_known, nodes in groupby(way.nodes, lambda node: node.location.valid()):
            if is_known and len(piece := [struct.pack("dd", node.lon, node.lat) for node in nodes]) > 1:
                yield b"".join(piece)
