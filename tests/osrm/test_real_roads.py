"""With OSRM's own programs, which need Python 3.12: `make test-roads`. Nothing here is skipped without them."""

import json
import os
import pty
import socket
import subprocess
import sys
from pathlib import Path

import numpy as np
import osrm
import pytest

from tests.cli import twovrp
from tests.town import BLOCK, SIDE, STEP, at, house, town, town_with
from twovrp_cli import InputError, read

PROGRAMS = Path(osrm.__file__).parent


def stops(**places):
    """Positions are in blocks."""
    rows = "".join(f"{name},{STEP * y},{10 + STEP * x}\n" for name, (x, y) in places.items())
    Path("stops.csv").write_text("name,lat,lon\n" + rows)
    return "stops.csv"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("server")
    (folder / "town.osm").write_text(town())
    for step in (["osrm-extract", "-p", PROGRAMS / "share/profiles/car.lua", "town.osm"], ["osrm-contract", "town"]):
        subprocess.run([PROGRAMS / "bin" / step[0], *step[1:]], cwd=folder, check=True, capture_output=True)
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    command = [PROGRAMS / "bin/osrm-routed", "--ip", "127.0.0.1", "--port", str(port), "town"]
    command += ["--default-radius", "200000"]
    with (
        open(folder / "log", "w") as log,
        subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as routed,
    ):
        assert any("waiting for requests" in line for line in routed.stdout)
        drain = subprocess.Popen(["cat"], stdin=routed.stdout, stdout=log)
        yield f"http://127.0.0.1:{port}"
        routed.kill()
        drain.wait()


@pytest.fixture
def town_map(here, tmp_path, monkeypatch):
    monkeypatch.setattr("twovrp_cli.formats.roads.local.cache_root", lambda: tmp_path / "cache")
    return here("town.osm", town())


@pytest.fixture(params=["town_map", "server"])
def roads(request, here):
    return request.getfixturevalue(request.param)


def test_kilometres_and_minutes_keep_to_a_one_way_street(roads):
    instance = read(stops(West=(0.5, 0), East=(2.5, 0)), roads=roads)
    assert instance.matrix / BLOCK == pytest.approx(np.array([[0, 2], [6, 0]]), rel=0.01)
    assert 20 < 60 * instance.matrix[0, 1] / instance.durations[0, 1] < 30


def test_legs_follow_the_streets(roads):
    twovrp(f"solve {stops(Depot=(0.5, 1), Mill=(2.5, 3))} --roads {roads} -o plan.geojson -o plan.html --plot plan.png")
    line = np.array(json.loads(Path("plan.geojson").read_text())["features"][0]["geometry"]["coordinates"])
    steps = np.abs(np.diff(line, axis=0))
    assert (steps.min(axis=1) < 1e-5).all() and steps.sum() == pytest.approx(8 * STEP, rel=0.01)
    assert "OpenStreetMap contributors" in Path("plan.html").read_text("utf-8")


def test_a_table_too_big_for_one_question(server, town_map):
    rng = np.random.default_rng(0)
    many = stops(**{f"s{k}": (rng.uniform(0.1, 2.9), rng.integers(1, SIDE)) for k in range(201)})
    paged, whole = read(many, roads=server), read(many, roads=town_map)
    assert paged.durations == pytest.approx(whole.durations, abs=0.01) and np.isfinite(paged.matrix).all()


def test_a_stop_on_an_island_is_named(roads):
    stops(Depot=(0.5, 1), Mill=(2.5, 3), Lighthouse=(6, 0.5))
    done = twovrp(f"solve stops.csv --roads {roads}", status=1)
    assert "cannot be reached by road from a depot, or have no way back: 'Lighthouse'" in done.stderr
    partial = json.loads(twovrp(f"solve stops.csv --roads {roads} --partial --json -o plan.html").stdout)
    assert [entry["customer"] for entry in partial["unserved"]] == ["Lighthouse"]


def test_a_stop_far_from_the_roads_is_named(roads):
    assert "far from any road" in (note := read(stops(Depot=(0.5, 1), Barn=(1.5, 4)), roads=roads).notes[-1])
    assert "'Barn' (0.6 km)" in note
    with pytest.raises(InputError, match=r"far from any road on this map: 'Abroad' \(8[0-9].[0-9] km\)"):
        read(stops(Depot=(0.5, 1), Abroad=(1.5, 153)), roads=roads)


def test_a_stop_beyond_the_servers_radius_is_named(here, server):
    near = {f"s{k}": (k / 50, 1) for k in range(120)}
    with pytest.raises(InputError, match=r"OSRM finds no road near 'Overseas', at 5.0, 10.0; check its coordinates"):
        read(stops(**near, Overseas=(0, 1000), Last=(1, 2)), roads=server)


def test_a_converted_file_needs_no_roads(roads):
    stops(Depot=(0.5, 1), Mill=(2.5, 3), Farm=(1.5, 0))
    twovrp(f"convert stops.csv --roads {roads} -o day.json")
    online, offline = (
        json.loads(twovrp(f"solve {day} --json").stdout) for day in (f"stops.csv --roads {roads}", "day.json")
    )
    assert online["routes"] == offline["routes"]


def test_a_map_is_prepared_once_and_again_when_it_changes_or_is_damaged(town_map, tmp_path):
    def is_prepared():
        return "Preparing the map" in twovrp(f"convert {stops(A=(0.5, 1), B=(1, 2.5))} --roads town.osm -o -").stderr

    assert [is_prepared(), is_prepared()] == [True, False]
    next(tmp_path.glob("cache/roads/*/map.osrm.hsgr")).unlink()
    assert is_prepared()
    Path(town_map).write_text(town().replace('v="yes"', 'v="no"'))
    assert [is_prepared(), is_prepared()] == [True, False]


@pytest.mark.parametrize("text", ["no map", '<?xml version="1.0"?><osm version="0.6"></osm>'])
def test_a_file_without_roads(town_map, here, tmp_path, text):
    error = twovrp(f"solve {stops(A=(0, 0), B=(1, 1))} --roads {here('bad.osm', text)}", status=2).stderr
    assert "bad.osm: OSRM could not prepare this map" in error and not list(tmp_path.glob("cache/roads/*"))


def test_a_terminal_gets_a_bar_and_no_word_from_the_bindings(town_map, tmp_path):
    ours, theirs = pty.openpty()
    command = [
        sys.executable,
        "-m",
        "twovrp_cli",
        "convert",
        stops(A=(0.5, 1), B=(1, 2.5)),
        "--roads",
        town_map,
        "-o",
        "a.json",
    ]
    environment = os.environ | {"TWOVRP_CACHE_DIR": str(tmp_path / "own"), "TERM": "xterm"}
    with subprocess.Popen(command, stderr=theirs, env=environment) as child:
        os.close(theirs)
        shown = b""
        with pytest.raises(OSError, match="Input/output"):  # how a terminal says that it has closed
            while True:
                shown += os.read(ours, 4096)
    assert child.returncode == 0 and b"preparing the map" in shown and b"leaked" not in shown


def test_a_day_from_addresses(town_map, here, tmp_path, monkeypatch):
    monkeypatch.setattr("twovrp_cli.formats.addresses.index.cache_root", lambda: tmp_path / "cache")
    here(town_map, town_with([house(0.5, 0, "West Road", 1), house(2.5, 0, "East Road", "2a")]))
    here("orders.csv", "name,address,demand\nMill,2 A East Rd,1")
    instance = read("orders.csv", roads=town_map, depot="West Road 1", address_book="book.csv")
    assert instance.matrix / BLOCK == pytest.approx(np.array([[0, 2], [6, 0]]), rel=0.01)
    twovrp("convert orders.csv --roads town.osm --depot WestRoad1 -o day.json")
    places = json.loads(Path("day.json").read_text())["locations"]
    assert [(own["lat"], own["lon"]) for own in places] == [at(0.5, 0), at(2.5, 0)]


def test_a_server_gets_the_coordinates_of_an_address_book(server, here):
    here("book.csv", "address,lat,lon\nWest Road 1,{},{}\nEast Road 2,{},{}".format(*at(0.5, 0), *at(2.5, 0)))
    instance = read(here("orders.csv", "address\nWest Rd 1\nEast Rd 2"), roads=server, address_book="book.csv")
    assert instance.matrix[0, 1] / BLOCK == pytest.approx(2, rel=0.01)
