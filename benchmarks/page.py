"""The size of the drivers' page with the streets of a large map, and the time that it takes to write."""

import argparse
import os
import tempfile
from pathlib import Path
from time import perf_counter

import numpy as np
import osmium

from twovrp_cli import read, solve

BLOCK, BENDS = 0.001, 4  # in degrees of latitude, and the points between two crossings
WEST, SOUTH = 10.0, 50.0


def write_city(path: Path, side: int) -> tuple[float, ...]:
    """A grid of crooked streets, of which every tenth is a main road. Returns its box."""
    fine, rng = side * (BENDS + 1), np.random.default_rng(0)
    lines = [(across, line) for across in (True, False) for line in range(0, fine + 1, BENDS + 1)]
    ids = [
        [1 + (line * (fine + 1) + k if across else k * (fine + 1) + line) for k in range(fine + 1)]
        for across, line in lines
    ]
    nodes = np.unique(ids)
    places = np.column_stack(np.divmod(nodes - 1, fine + 1)[::-1]) / (BENDS + 1)
    places += 2 * np.sin(places[:, ::-1] / 9) + rng.normal(0, 0.015, places.shape)
    with osmium.SimpleWriter(path) as writer:
        for node, place in zip(nodes.tolist(), (places * BLOCK * (1.55, 1) + (WEST, SOUTH)).tolist(), strict=True):
            writer.add_node(osmium.osm.mutable.Node(id=node, location=tuple(place)))
        pieces = (
            (k, own[first : first + 2 * BENDS + 3])
            for k, own in enumerate(ids)
            for first in range(0, fine, 2 * BENDS + 2)
        )
        for number, (k, piece) in enumerate(pieces, 1):
            kind = "primary" if k % 40 == 0 else "tertiary" if k % 10 == 0 else "residential"
            tags = {"highway": kind, "name": f"{'Street' if k <= side else 'Avenue'} {k}"}
            # OSRM takes very long to prepare an even grid, so cars keep to the main roads.
            tags["access"] = "no" if kind == "residential" else "yes"
            writer.add_way(osmium.osm.mutable.Way(id=number, nodes=piece, tags=tags))
    print(f"a map of {len(nodes):,} nodes and {number:,} ways, in {path.stat().st_size / 1e6:.1f} MB")
    return WEST + 3 * BLOCK, SOUTH + 3 * BLOCK, WEST + 1.55 * (side - 3) * BLOCK, SOUTH + (side - 3) * BLOCK


def main(path: Path, box: tuple[float, ...], stops: int, page: Path) -> None:
    points = np.random.default_rng(0).uniform(box[:2], box[2:], (stops + 1, 2)).tolist()
    day = {
        "locations": [{"id": f"Stop {k}", "lon": lon, "lat": lat} for k, (lon, lat) in enumerate(points)],
        "vehicles": [{"id": "Van", "count": 10, "capacity": stops // 8}],
        "customers": [{"id": f"Stop {k + 1}", "demand": 1, "service": 5} for k in range(stops)],
    }
    plan = solve(read(day, roads=path), time_limit=1)
    for when in ("the first time", "again"):
        began = perf_counter()
        plan.write(page)
        print(f"{when}: {page.stat().st_size / 1e6:.2f} MB in {perf_counter() - began:.1f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map", nargs="?", type=Path, help="without one, a city is generated")
    parser.add_argument("--box", type=float, nargs=4, metavar=("WEST", "SOUTH", "EAST", "NORTH"))
    parser.add_argument("--blocks", type=int, default=400, help="along each side of the generated city")
    parser.add_argument("--stops", type=int, default=200)
    parser.add_argument("--keep", type=Path, help="a file for the page")
    given = parser.parse_args()
    if given.map and not given.box:
        parser.error("a map needs the --box in which the stops lie")
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["TWOVRP_CACHE_DIR"] = scratch
        source = given.map or Path(scratch, "city.osm.pbf")
        main(
            source, given.box or write_city(source, given.blocks), given.stops, given.keep or Path(scratch, "plan.html")
        )
