"""The streets under the routes of the page."""

import html
import pickle
import re
from itertools import combinations, pairwise
from pathlib import Path

import numpy as np
import pytest

from tests.straight_roads import use_straight_roads
from tests.town import STEP, town
from twovrp_cli import check, read
from twovrp_cli.formats.roads.streets import read_streets
from twovrp_cli.reports.plans.polylines import Polylines
from twovrp_cli.reports.plans.street_names import street_names


@pytest.fixture(autouse=True)
def roads(here, monkeypatch, tmp_path):
    use_straight_roads(monkeypatch, tmp_path / "cache")


def osm(*ways):
    """Each way is its tags and its points. None is a node that the map lacks."""
    nodes, lines = {}, []
    for number, (tags, points) in enumerate(ways, 1):
        parts = [f'<nd ref="{nodes.setdefault(point, len(nodes) + 1)}"/>' for point in points]
        parts += [f'<tag k="{key}" v="{html.escape(value)}"/>' for key, value in tags.items()]
        lines.append(f'<way id="{number}" version="1">{"".join(parts)}</way>')
    points = [f'<node id="{k}" version="1" lon="{at[0]:.7f}" lat="{at[1]:.7f}"/>' for at, k in nodes.items() if at]
    return '<osm version="0.6">' + "".join(points + lines) + "</osm>"


def planned(map_text, *points):
    Path("map.osm").write_text(map_text, "utf-8")
    places = [{"id": k, "lon": lon, "lat": lat} for k, (lon, lat) in enumerate(points)]
    instance = read({"locations": places, "vehicles": [{"id": "Van"}]}, roads="map.osm")
    return check(instance, {"routes": [{"vehicle": "Van", "stops": list(range(1, len(points)))}]})


def page_of(plan):
    plan.write("plan.html")
    return Path("plan.html").read_text("utf-8")


def drawn(page):
    """The points of each street, in metres east and south of the middle of the plan."""
    lines = []
    for path in re.findall('class="street [^"]*" d="([^"]*)"', page):
        steps = [np.reshape(re.findall("-?[0-9]+", own), (-1, 2)).astype(int) for own in path.split("m")[1:]]
        lines += Polylines(np.vstack(steps).cumsum(axis=0), np.array(list(map(len, steps)))).each()
    return lines


def test_the_streets_around_the_plan_are_drawn_and_named():
    plan = planned(town(), (10, 0), (10 + 3 * STEP, 3 * STEP))
    page = page_of(plan)
    assert len(drawn(page)) == 8  # without the island
    assert np.abs(np.vstack(drawn(page))).max(axis=0).tolist() == [834, 834]
    for shown in (page, plan._repr_html_()):
        assert ">Street 2</text>" in shown and "© OpenStreetMap contributors" in shown
    assert not drawn(page_of(pickle.loads(pickle.dumps(plan))))


def test_only_streets_are_read_and_only_where_the_map_has_them():
    line = [(10, 0), (10.001, 0)]
    text = osm(
        ({"highway": "primary", "ref": "A 4"}, [*line, None, (10.003, 0), (10.004, 0), None, (10.006, 0)]),
        ({"highway": "residential", "name": "Töölö"}, line),
        ({"highway": "residential"}, [line[0], line[0]]),
        ({"highway": "footway"}, line),
        ({"highway": "pedestrian", "area": "yes"}, line),
        ({"building": "yes"}, line),
    )
    Path("map.osm").write_text(text, "utf-8")
    streets = read_streets("map.osm")
    assert [streets.names[k] for k in streets.named[:3]] == ["A 4", "A 4", "Töölö"]
    assert streets.points[:4, 0].tolist() == [100_000_000, 100_010_000, 100_030_000, 100_040_000]
    assert streets.ranks.tolist() == [1, 1, 3, 3]


def test_a_map_is_read_once_unless_what_was_kept_is_damaged(monkeypatch, tmp_path):
    plan = planned(town(), (10, 0), (10.01, 0.01))
    page, (kept,) = page_of(plan), (tmp_path / "cache/streets").iterdir()
    for rest in (0, 200):
        kept.write_bytes(kept.read_bytes()[:rest])
        assert page_of(plan) == page
    monkeypatch.delattr("twovrp_cli.formats.roads.streets._from_map")
    assert page_of(plan) == page


@pytest.mark.parametrize("spoil", [Path.unlink, lambda path: path.write_text("<osm")], ids=["gone", "damaged"])
def test_a_plan_outlives_its_map(spoil, caplog):
    plan = planned(town(), (10, 0), (10.01, 0.01))
    spoil(Path("map.osm"))
    assert not drawn(page_of(plan)) and "map.osm: its streets are not drawn" in caplog.text


@pytest.mark.parametrize("text", [osm(), town()], ids=["empty", "elsewhere"])
def test_a_map_without_streets_there(text):
    assert not drawn(page_of(planned(text, (20, 20), (20.01, 20))))


def test_streets_across_the_date_line():
    ways = (({"highway": "primary"}, [(side * 179.995, 0), (side * 179.999, 0)]) for side in (1, -1))
    lines = drawn(page_of(planned(osm(*ways), (179.99, 0), (-179.99, 0))))
    assert sorted(np.vstack(lines)[:, 0].tolist()) == [-556, -111, 111, 556]


def test_a_large_map_keeps_its_main_roads_and_the_streets_near_stops(monkeypatch):
    lanes = [({"highway": "residential"}, [(k / 1000, 0), (k / 1000, 0.001)]) for k in range(101)]
    plan = planned(osm(*lanes, ({"highway": "primary"}, [(0.04, 0.002), (0.06, 0.002)])), (0, 0), (0.1, 0))
    assert "only near the stops" not in page_of(plan)
    monkeypatch.setattr("twovrp_cli.reports.plans.page_streets.MOST_POINTS", 42)
    page = page_of(plan)
    middle, *others = sorted(abs(line[0, 0]) for line in drawn(page))
    assert (middle, len(others)) == (1112, 20) and min(others) > 4500 and "only near the stops" in page


def test_a_name_spans_the_pieces_of_its_street_and_stays_text():
    name = '<b>"Quay" & Co'
    pieces = [
        ({"highway": "primary", "name": name}, [(k / 5000, 0), ((k + 1) / 5000, 0)][:: (-1) ** k]) for k in range(50)
    ]
    page = page_of(planned(osm(*pieces), (0, 0.001), (0.01, 0.001)))
    assert name not in page and name in map(html.unescape, re.findall('<text y="-5"[^>]*>([^<]*)', page))


def test_names_never_overlap():
    rng = np.random.default_rng(0)
    ways, box = Polylines.of(list(rng.uniform(-800, 800, (40, 2, 2)))), np.array([[-800, -800], [800, 800]])
    names = street_names(ways, np.zeros(40, int), [f"Street {k}" for k in range(40)], np.zeros((1, 2)), box, [0])
    assert len({name.text for name in names}) == 40
    for one, other in combinations(names, 2):
        scale = max(one.scale, other.scale)
        assert np.abs(np.subtract.outer(one.letters(scale), other.letters(scale))).min() > 6.5


def test_a_simplified_line_stays_near_all_its_points():
    rng = np.random.default_rng(0)
    lines = [rng.normal(0, 1, (size, 2)).cumsum(axis=0) for size in (2, 3, 200, 50)]
    lines.append(np.vstack([lines[-1], lines[-1][:1]]))  # a ring
    simple = Polylines.of(lines).simplified(1.5)
    assert simple.sizes.sum() < 100
    for line, own in zip(lines, simple.each(), strict=True):
        along = np.vstack([np.linspace(*ends, 200) for ends in pairwise(own)])
        assert (own[[0, -1]] == line[[0, -1]]).all()
        assert np.linalg.norm(line[:, None] - along, axis=2).min(axis=1).max() < 1.51
