"""The faults that a real server shows too seldom for a test. `tests/osrm` has the real one."""

import json
import re
import socket
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import pytest

from tests.cli import twovrp
from twovrp_cli import InputError, read
from twovrp_cli.formats.roads import server

STOPS = "name,lat,lon\n" + "".join(f"s{k},50,{k / 100}\n" for k in range(7))


class Osrm(BaseHTTPRequestHandler):
    """A kilometre and a minute for each hundredth of a degree to the east, and twice that to the west."""

    def do_GET(self):
        self.server.asked += 1
        if self.server.faults and self.server.faults.pop(0)(self):
            return
        address = urlsplit(self.path)
        points = [list(map(float, pair.split(","))) for pair in address.path.rpartition("/")[2].split(";")]
        if address.path.startswith("/route"):
            self.reply(200, {"code": "Ok", "routes": [{"geometry": {"coordinates": [points[0], [9, 49], points[1]]}}]})
            return
        query = parse_qs(address.query)
        rows, columns = ([points[int(k)][0] for k in query[key][0].split(";")] for key in ("sources", "destinations"))
        steps = [[round(100 * max(b - a, 2 * (a - b))) for b in columns] for a in rows]
        table = {
            key: [[unit * n for n in row] for row in steps] for key, unit in (("distances", 1000), ("durations", 60))
        }
        too_big = len(rows) * len(columns) > self.server.most**2
        self.reply(
            *(
                (400, {"code": "TooBig"})
                if too_big
                else (200, {"code": "Ok", "sources": [{"distance": 3}] * len(rows), **table})
            )
        )

    def reply(self, status, body, **headers):
        data = json.dumps(body).encode()
        self.send_response(status)
        for name, value in ({"Content-Length": len(data)} | headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(data)
        return True

    def log_message(self, *_):
        pass


@pytest.fixture
def osrm(here, monkeypatch):
    monkeypatch.setattr(server, "PAUSES", (0, 0, 0))
    here("stops.csv", STOPS)
    with ThreadingHTTPServer(("127.0.0.1", 0), Osrm) as running:
        running.asked, running.faults, running.most = 0, [], 100
        running.url = f"http://127.0.0.1:{running.server_port}"
        threading.Thread(target=running.serve_forever, args=[0.01], daemon=True).start()
        yield running
        running.shutdown()


@pytest.mark.parametrize("most", [100, 3, 1])
def test_a_table_comes_in_pages_as_large_as_the_server_allows(osrm, most):
    osrm.most = most
    instance = read("stops.csv", roads=osrm.url)
    right = [[max(b - a, 2 * (a - b)) for b in range(7)] for a in range(7)]
    assert instance.matrix.tolist() == instance.durations.tolist() == right


def test_passing_faults_are_tried_again(osrm):
    osrm.faults = [
        lambda r: r.reply(503, "busy"),
        lambda r: True,
        lambda r: r.reply(200, "cut", **{"Content-Length": 99}),
    ]
    assert read("stops.csv", roads=osrm.url).matrix[0, 6] == 6 and osrm.asked == 4


@pytest.mark.parametrize(
    ("fault", "message", "tries"),
    [
        (lambda r: r.reply(429, ""), "no answer in 4 tries (the HTTP status 429)", 4),
        (lambda r: r.rfile.read(1) or True, "no answer in 4 tries (timed out)", 4),
        (lambda r: r.reply(404, "<html>"), "with the HTTP status 404, is not in OSRM's format", 1),
        (lambda r: r.reply(302, "", Location=r.server.url), "is a redirect", 1),
        (lambda r: r.reply(400, {"code": "NoSegment", "message": "none"}), "OSRM answered 'NoSegment': 'none'", 1),
        (lambda r: r.reply(200, {"code": "Ok", "durations": [[0]]}), "its table is not complete", 1),
    ],
)
def test_a_lasting_fault_is_named(osrm, monkeypatch, fault, message, tries):
    monkeypatch.setattr(server, "TIMEOUT", 0.3 if "timed out" in message else 60)
    osrm.faults = [fault] * 9
    with pytest.raises(InputError, match=re.escape(f"{osrm.url}: ") + ".*" + re.escape(message)):
        read("stops.csv", roads=osrm.url)
    assert osrm.asked <= tries


def test_a_point_without_a_road_is_named_whichever_page_it_is_on(osrm, monkeypatch):
    monkeypatch.setattr(server.Server, "page", 3)
    refusal = {"code": "NoSegment", "message": "Could not find a matching segment for coordinate 3"}
    osrm.faults = [lambda r: False, lambda r: False, lambda r: r.reply(400, refusal)]
    with pytest.raises(InputError, match=re.escape("OSRM finds no road near 's6', at 50.0, 0.06")):
        read("stops.csv", roads=osrm.url)


def test_a_server_that_is_not_there(osrm):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        error = twovrp(f"solve stops.csv --roads http://127.0.0.1:{unused.getsockname()[1]}", status=2).stderr
    assert "Connection refused" in error and "is OSRM running there?" in error


def test_shapes_are_asked_for_only_to_draw_them(osrm):
    twovrp(f"solve stops.csv --roads {osrm.url} --vehicles 1 -o plan.xlsx")
    assert osrm.asked == 1
    twovrp(f"solve stops.csv --roads {osrm.url} --vehicles 1 -o plan.geojson -o plan.html")
    assert osrm.asked == 2 + 7
    assert json.loads(Path("plan.geojson").read_text())["features"][0]["geometry"]["coordinates"].count([9, 49]) == 7


def test_a_plan_outlives_its_server(osrm):
    osrm.faults = [lambda r: False, *[lambda r: r.reply(500, "")] * 9]
    assert "Legs are drawn straight" in twovrp(f"solve stops.csv --roads {osrm.url} -o plan.html").stderr
    assert osrm.asked == 1 + 4 and Path("plan.html").exists()


def test_a_stated_speed_goes_before_the_times_of_the_roads(osrm):
    places = [{"id": k, "lat": 50, "lon": k / 100} for k in range(2)]
    instance = read({"locations": places, "vehicles": [{"speed": 0.25}, {}]}, roads=osrm.url)
    assert [vehicle.durations is not None for vehicle in instance.vehicles] == [True, False]
    assert read("stops.csv", roads=osrm.url, speed=30).durations is None


def test_vroom_takes_seconds_from_the_roads(osrm, here):
    document = {"vehicles": [{"id": 1, "start": [0, 50]}], "jobs": [{"id": 1, "location": [0.03, 50]}]}
    done = twovrp(f"solve {here('in.json', json.dumps(document))} --roads {osrm.url} --json -o plan.html")
    assert json.loads(done.stdout)["cost"] == 180


@pytest.mark.parametrize(
    ("roads", "message"),
    [("localhost:5000", "needs a map that ends in"), ("http://", "plain address"), ("no.osm", "no such file")],
)
def test_what_is_neither_a_map_nor_a_server(here, roads, message):
    assert message in twovrp(f"solve {here('stops.csv', STOPS)} --roads {roads}", status=2).stderr


def test_roads_need_the_globe(osrm, here):
    error = twovrp(f"solve {here('flat.csv', STOPS.replace('lat,lon', 'x,y'))} --roads {osrm.url}", status=2).stderr
    assert "needs the latitude and longitude" in error and osrm.asked == 0


def test_a_map_says_what_it_needs(here, monkeypatch):
    monkeypatch.setitem(sys.modules, "osrm", None)
    error = twovrp(f"solve {here('stops.csv', STOPS)} --roads {here('town.osm', '<osm/>')}", status=2).stderr
    assert "twovrp[roads]" in error and ("Python 3.12" in error) == (sys.version_info < (3, 12))
