from xml.etree import ElementTree

import numpy as np
import pytest

from tests.random_instances import random_mix, two_period
from twovrp_cli import check, read
from twovrp_cli.reports.plans import map_points as embedding
from twovrp_cli.reports.plans.route_plot import draw_plan, save_plan


def dealt(document):
    """The instance, and its customers dealt out in turn, whatever rules that breaks."""
    instance = read(document)
    visits = [{"customer": c.id} for c in instance.customers for _ in range(c.visits)]
    fleet = instance.vehicles
    routes = [{"vehicle": vehicle.id, "stops": visits[at :: len(fleet)]} for at, vehicle in enumerate(fleet)]
    return instance, check(instance, {"routes": routes})


def marked(axes, **style):
    lines = [line for line in axes.lines if all(getattr(line, f"get_{key}")() == style[key] for key in style)]
    return sorted(tuple(point) for line in lines for point in line.get_xydata())


def test_two_periods_stand_side_by_side_with_the_shared_customers_marked():
    instance, plan = dealt(two_period(1, nodes=9, fixed=4))
    maps = draw_plan(instance, plan).axes
    assert len(maps) == 2
    for axes, route in zip(maps, plan.routes, strict=True):
        assert marked(axes, marker="o", markerfacecolor="white") == sorted(map(tuple, instance.coordinates[1:4]))
        assert sum(np.hypot(*(b - a)) for a, b in axes.collections[0].get_segments()) == pytest.approx(route.distance)


def test_a_fleet_shares_one_map():
    (axes,) = draw_plan(*dealt(random_mix(1, customers=9, vehicles=4, among=()))).axes
    assert len(np.unique(axes.collections[0].get_colors(), axis=0)) == 4


def test_items_are_drawn_where_they_stand():
    customers = [{"id": 2, "items": [[3, 1], [1, 2]]}]
    instance, plan = dealt({"matrix": [[0, 1], [1, 0]], "vehicles": [{"floor": [4, 2]}], "customers": customers})
    the_map, floor = draw_plan(instance, plan).axes
    assert "estimated" in the_map.get_xlabel()
    assert [(box.get_width(), box.get_height()) for box in floor.patches] == [(3, 1), (1, 2)]
    assert tuple(box.get_xy() for box in floor.patches) == plan.routes[0].stops[0].placements


@pytest.mark.parametrize("landmarks", [5, 200])
def test_plane_distances_are_laid_out_truly(landmarks, monkeypatch):
    def apart(points):
        distances = np.linalg.norm(points[:, None] - points, axis=2)
        return distances / distances.max()

    monkeypatch.setattr(embedding, "LANDMARKS", landmarks)
    matrix = apart(np.random.default_rng(0).random((20, 2)))
    assert apart(embedding.map_points(read({"matrix": matrix.tolist()})).xy) == pytest.approx(matrix, abs=1e-6)


def test_a_map_across_the_date_line_stays_in_one_piece():
    points = embedding.map_points(read({"locations": [{"id": x, "lat": 60, "lon": x} for x in (179, -179)]}))
    assert points.xy.tolist() == [[179, 60], [181, 60]] and points.aspect == pytest.approx(2)


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("PDF", b"%PDF"), ("svg", b"<?xml")])
def test_users_text_stays_text_in_every_format(suffix, start, tmp_path):
    names = ["$\\nonsense{$", "<script>--&", "bell\x07", "_under", "東京"]
    places = [{"id": name, "x": at, "y": at % 2} for at, name in enumerate(names)]
    path = tmp_path / f"plan.{suffix}"
    document = {"name": names[0], "locations": places, "vehicles": [{"id": names[0], "shift": [0, 99]}]}
    save_plan(path, *dealt(document))
    assert path.read_bytes().startswith(start)
    if suffix == "svg":
        assert not [element for element in ElementTree.parse(path).iter() if "script" in element.tag]


AWKWARD = [
    {"locations": [{"id": 1, "x": 0, "y": 0}]},
    {"locations": [{"id": at, "x": 5, "y": 5} for at in range(3)]},
    {"matrix": [[0]]},
    {"matrix": [[0, 0], [0, 0]]},
    *(random_mix(seed, customers=4, vehicles=2 + seed % 2, share=0.6) for seed in range(4)),
]


@pytest.mark.parametrize("document", AWKWARD)
def test_awkward_instances_are_drawn(document, tmp_path):
    save_plan(tmp_path / "plan.svg", *dealt(document))
    assert ElementTree.parse(tmp_path / "plan.svg").getroot().tag.endswith("svg")


def crowd(stops, vehicles, **rules):
    points = np.random.default_rng(0).normal(0, 1, (stops + 1, 2)).tolist()
    places = [{"id": f"The shop at number {k}", "x": x, "y": y} for k, (x, y) in enumerate(points)]
    figure = draw_plan(*dealt({"locations": places, "vehicles": [{"id": "van", "count": vehicles, **rules}]}))
    figure.draw_without_rendering()
    return figure


@pytest.mark.parametrize(("stops", "vehicles"), [(8, 2), (45, 3), (120, 14)])
def test_every_stop_and_route_can_be_told(stops, vehicles):
    figure = crowd(stops, vehicles, shift=["6:00", None])
    the_map, *timetables = figure.axes
    labels = [text for text in the_map.texts if text.get_text().isdigit() or text.get_text().startswith("The shop")]
    assert len(labels) == stops + 1 and any(label.get_text().isdigit() for label in labels) == (stops > 8)
    boxes = [label.get_window_extent() for label in labels[1:]]
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)
    assert sum("The shop" in label.get_text() for axes in timetables for label in axes.get_yticklabels()) == stops
    key = figure.subfigs[0].legends[0]
    assert len({line.get_color() for line in key.get_lines()[:vehicles]}) == vehicles
    assert key.get_texts()[vehicles - 1].get_text().startswith(f"van-{vehicles}:")


def test_numbers_have_a_key_also_without_times():
    _, *lists = crowd(45, 3).axes
    assert sum(". The shop" in text.get_text() for axes in lists for text in axes.texts) == 45


def test_a_large_plan_has_a_lane_for_each_vehicle():
    _, timetable = crowd(300, 5, shift=[0, 999]).axes
    assert [label.get_text() for label in timetable.get_yticklabels()] == [f"van-{k}" for k in range(1, 6)]
