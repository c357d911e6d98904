"""How long real roads take for many stops: from a map, the first time and again, and from a server on this machine."""

import argparse
import os
import socket
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter

import numpy as np
import osrm

HELSINKI = (24.936, 60.165, 24.953, 60.178)


def seconds(*words: object) -> float:
    """From launch to exit."""
    began = perf_counter()
    subprocess.run([sys.executable, "-m", "twovrp_cli", *map(str, words)], check=True, capture_output=True)
    return perf_counter() - began


def serve(prepared: Path) -> tuple[subprocess.Popen[bytes], str]:
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    command = [Path(osrm.__file__).parent / "bin/osrm-routed", "--ip", "127.0.0.1", "--port", str(port), prepared]
    # Until it listens, the client's own further tries do the waiting.
    return subprocess.Popen(command, stdout=subprocess.DEVNULL), f"http://127.0.0.1:{port}"


def main(path: str, stops: int, box: tuple[float, ...], folder: Path) -> None:
    points = np.random.default_rng(0).uniform(box[:2], box[2:], (stops + 1, 2))
    table = folder / "stops.csv"
    table.write_text(
        "name,lon,lat,demand\n" + "".join(f"s{k},{x},{y},{min(k, 1)}\n" for k, (x, y) in enumerate(points))
    )
    fleet = ("--vehicles", 10, "--capacity", stops // 8)
    convert = ("convert", table, *fleet, "-o", folder / "day.json", "--roads")
    solve = (
        "solve",
        table,
        *fleet,
        "--time-limit",
        1,
        "-o",
        folder / "plan.xlsx",
        "-o",
        folder / "plan.html",
        "--roads",
    )
    os.environ["TWOVRP_CACHE_DIR"] = str(folder)
    print(f"convert, preparing the map: {seconds(*convert, path):.1f} s")
    seconds(*solve, path)  # compiles
    server, url = serve(next(folder.glob("roads/*")) / "map.osrm")
    try:
        for name, source in (("map", path), ("server", url)):
            times = (min(seconds(*command, source) for _ in range(3)) for command in (convert, solve))
            print("{}: convert {:.1f} s; solve for 1 s, with sheets and page {:.1f} s".format(name, *times))
    finally:
        server.kill()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map")
    parser.add_argument("--stops", type=int, default=500)
    parser.add_argument("--box", type=float, nargs=4, default=HELSINKI, metavar=("WEST", "SOUTH", "EAST", "NORTH"))
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        main(given.map, given.stops, given.box, Path(scratch))
