"""Time and memory for a map's addresses: making the index, and then looking up 200. It needs no OSRM."""

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from time import perf_counter

import osmium

ASKED = 200
# Addresses, and nodes that have none.
GENERATED = ((20_000, 0), (20_000, 2_000_000), (20_000, 8_000_000), (500_000, 2_000_000))
LAST_ID = 12_000_000_000  # the ids of a real map are scattered up to this
LOOK_UP = """
import json, sys
from twovrp_cli.formats.addresses.lookup import look_up
from twovrp_cli.formats.roads.network import MapFile
outcomes = look_up(json.load(sys.stdin), MapFile(sys.argv[1], lambda *_: None), None).outcomes
peak = next(line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM"))
print(sum(own.match is not None for own in outcomes.values()), peak)
"""


def generated(addresses: int, others: int) -> Iterator[str]:
    """Lines of OPL. Towns of 2,000 addresses share a tenth of their street names. Half the houses are buildings."""
    rng, ways = random.Random(0), []
    ids = count(1, LAST_ID // (3 * addresses + others))
    syllables = [first + second for first in "bdfghklmnprstw" for second in ("a", "e", "i", "o", "u", "an", "el")]
    names = ["".join(rng.choices(syllables, k=4)).title() for _ in range(addresses // 20)]
    for k in range(addresses):
        town, street, number = k // 2000, k // 20 % 100, k % 20 + 1
        x, y = 10 + town % 20 / 10 + number / 2000, 50 + town // 20 / 10 + street / 2000
        name = names[street if street < 10 else k // 20]
        tags = f"Taddr:street={name}%20%Road,addr:housenumber={number},addr:postcode={10_000 + town}"
        tags += f",addr:city={names[100 * town + 99]}ton"
        if k % 2:
            yield f"n{next(ids)} {tags} x{x:.7f} y{y:.7f}\n"
        else:
            corners = {next(ids): corner for corner in ((0, 0), (1e-4, 0), (1e-4, 1e-4), (0, 1e-4))}
            yield from (f"n{own} x{x + dx:.7f} y{y + dy:.7f}\n" for own, (dx, dy) in corners.items())
            ways.append(f"{tags} N{','.join(f'n{own}' for own in (*corners, min(corners)))}")
    for _ in range(others // 10):
        nodes = [next(ids) for _ in range(10)]
        yield from (f"n{own} x{rng.uniform(10, 12):.7f} y{rng.uniform(50, 52):.7f}\n" for own in nodes)
        ways.append(f"Thighway=track N{','.join(f'n{own}' for own in nodes)}")
    yield from (f"w{number} {way}\n" for number, way in enumerate(ways, 1))


def write_map(folder: Path, addresses: int, others: int) -> Path:
    with open(text := folder / "map.opl", "w") as file:
        file.writelines(generated(addresses, others))
    with osmium.SimpleWriter(packed := folder / "map.osm.pbf", overwrite=True) as writer:
        osmium.apply(text, writer)
    return packed


def addresses_on(path: Path) -> list[str]:
    found = osmium.FileProcessor(path).with_filter(osmium.filter.KeyFilter("addr:housenumber"))
    parts = ([own.tags.get(f"addr:{key}", "") for key in ("street", "housenumber", "city")] for own in found)
    return sorted(
        {
            f"{street} {number}, {city}".strip(", ")
            for street, number, city in parts
            if street and "," not in street and number.isdigit()
        }
    )


def run(path: Path, addresses: list[str]) -> tuple[float, int, float]:
    """Seconds from launch to exit, how many were found, and the most megabytes of memory."""
    began, command = perf_counter(), [sys.executable, "-c", LOOK_UP, path]
    done = subprocess.run(command, input=json.dumps(addresses), text=True, check=True, capture_output=True)
    found, peak = map(int, done.stdout.split())
    return perf_counter() - began, found, peak / 1024


def measure(name: str, path: Path) -> None:
    asked = random.Random(0).sample(everything := addresses_on(path), min(ASKED, len(everything)))
    with tempfile.TemporaryDirectory() as cache:
        os.environ["TWOVRP_CACHE_DIR"] = cache
        seconds, _, peak = run(path, asked[:1])
        kept = sum(own.stat().st_size for own in Path(cache).glob("addresses/*"))
        again, found, _ = min(run(path, asked) for _ in range(3))
        misspelt, taken, _ = min(run(path, [f"{own[:2]}x{own[2:]}" for own in asked]) for _ in range(3))
    print(
        f"{name}: {path.stat().st_size / 1e6:.1f} MB, {len(everything):,} addresses. Index of {kept / 1e6:.1f} MB in "
        f"{seconds:.1f} s and {peak:.0f} MB of memory. {found} of {len(asked)} found in {again:.2f} s; "
        f"misspelt, {taken} in {misspelt:.2f} s",
        flush=True,
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("maps", nargs="*", type=Path, help="real ones, which are measured before the generated ones")
    for given in parser.parse_args().maps:
        measure(given.name, given)
    for sizes in GENERATED:
        with tempfile.TemporaryDirectory() as scratch:
            measure(f"generated, with {sizes[1]:,} further nodes", write_map(Path(scratch), *sizes))
