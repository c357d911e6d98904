"""DataFrames and arrays in, and what a result offers on the way out."""

import dataclasses
import datetime
import json
import pickle
from math import inf
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.random_instances import two_period
from twovrp_cli import Evaluation, InputError, Result, Route, Stop, Unserved, check, read, solve
from twovrp_cli.formats.document.export import instance_document

ROOT = Path(__file__).parents[1]
STOPS = {
    "name": ["Depot", "Mill", "007", "<b>$x$"],
    "lat": [51.45, 51.46, 51.44, 51.47],
    "lon": [-2.58, -2.6, -2.55, -2.57],
    "demand": [None, 1.2, 0.1, 3],
    "opens": ["7:00", "8:30", None, "9:00"],
    "service": [None, 10, 5, 5],
    "phone": [None, "0117 1", None, None],
}
ROADS = np.array([[0, 1, 9, 4], [9, 0, 1.5, 9], [9, 9, 0, 1], [1, 9, 9, 0]])
NAMES = STOPS["name"]


def stops(**changes):
    return pd.DataFrame(STOPS | changes)


def content(instance):
    return instance_document(instance) | {"name": ""}


@pytest.mark.parametrize(
    "frame",
    [
        stops(),
        stops().convert_dtypes(),
        stops().set_index("name"),
        stops().set_index("name", drop=False),
        stops().set_index("name").rename_axis(None),
        stops().set_index(["name", "lat"]),
        stops().set_axis([7, 3, 3, 90]),
        stops().astype({"lat": "float32", "lon": "float32", "demand": "float32", "name": "category"}),
        stops(opens=[datetime.time(7), datetime.time(8, 30), None, datetime.time(9)]),
        stops(opens=pd.to_timedelta(["7h", "8.5h", None, "9h"]), service=pd.to_timedelta([None, 10, 5, 5], "min")),
        stops(opens=pd.to_datetime(["2026-03-02 7:00", "2026-03-02 8:30", None, "2026-03-02 9:00"]).tz_localize("CET")),
    ],
)
def test_a_frame_means_what_its_csv_file_does(tmp_path, frame):
    stops().to_csv(tmp_path / "stops.csv", index=False)
    before = frame.copy()
    assert content(read(frame, capacity=5)) == content(read(tmp_path / "stops.csv", capacity=5))
    assert frame.equals(before)


def test_a_fleet_and_lists_in_cells():
    fleet = pd.DataFrame({"van": ["A", "B"], "skills": [["cold", "lift"], []], "flexible start": [False, True]})
    instance = read(stops(skills=[None, {"lift"}, None, None]), fleet=fleet)
    assert [(v.id, set(v.skills), v.flexible_start) for v in instance.vehicles] == [
        *(("A", {"cold", "lift"}, False), ("B", set(), True))
    ]
    assert set(instance.customers[0].skills) == {"lift"}


def test_windows_as_pairs():
    windows = [("7:00", "18:00"), [datetime.time(8), datetime.time(9)], [["8:00", "9:00"], ["10:00", "11:00"]], None]
    instance = read(stops(window=windows).drop(columns="opens"))
    assert [c.periods for c in instance.customers[:2]] == [((480, 540),), ((480, 540), (600, 660))]


@pytest.mark.parametrize(
    "matrix",
    [
        ROADS,
        ROADS.tolist(),
        ROADS.astype("float32").T.copy().T,
        pd.DataFrame(ROADS),
        pd.DataFrame(ROADS, columns=NAMES),
        pd.DataFrame(ROADS, NAMES, NAMES).iloc[[2, 0, 3, 1], ::-1],
        pd.DataFrame(ROADS, NAMES, NAMES).stack().rename_axis(["from", "to"]).to_frame("km"),
    ],
)
def test_matrices(matrix):
    instance = read(pd.DataFrame({"name": NAMES, "service": 1}), matrix=matrix, durations=matrix)
    assert np.array_equal(instance.matrix, ROADS) and np.array_equal(instance.durations, ROADS)


def test_a_matrix_is_matched_by_its_numeric_labels():
    ids = [30, 10, 20, 40]
    matrix = pd.DataFrame(ROADS, ids, ids).sort_index().sort_index(axis=1, ascending=False)
    assert np.array_equal(read(pd.DataFrame({"id": ids}), matrix=matrix).matrix, ROADS)


@pytest.mark.parametrize("wrap", [np.array, pd.DataFrame])
def test_a_matrix_alone_with_a_missing_road(wrap):
    given = wrap(np.where(ROADS == 4, np.nan, ROADS))
    instance = read(given, vehicles=1)
    assert instance.matrix[0, 3] == inf and np.isnan(np.asarray(given)[0, 3])
    assert solve(instance).cost == 4.5


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: read(stops(demand=[0, 1, "many", 3])), "DataFrame: row 2, column 'demand'"),
        (lambda: read(stops(demand=[0, 1, inf, 3])), "DataFrame: row 2, column 'demand'"),
        (lambda: read(stops().iloc[:0]), "has no rows"),
        (lambda: read(pd.DataFrame()), "is empty"),
        (lambda: read(stops(), matrix=ROADS[:3, :3]), "matrix array: has 3 rows for 4 stops"),
        (lambda: read(stops(), durations=ROADS[:3]), r"durations array: .* shape \(3, 4\)"),
        (lambda: read(stops(), matrix=-2 * ROADS), "matrix array: row 1, column 2"),
        (lambda: read(stops(), fleet=ROADS), "fleet array: has no headings"),
        (lambda: solve(read(stops()), progress=3), "progress: needs a function"),
    ],
)
def test_mistakes_are_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.fixture(scope="module")
def result():
    return solve(read(stops(), capacity=3))


def test_the_frame_of_a_plan(result):
    frame = result.to_frame()
    planned = [(route.vehicle, stop.customer, stop.start) for route in result.routes for stop in route.stops]
    assert list(zip(frame.vehicle, frame.customer, frame.start, strict=True)) == planned
    assert frame.set_index("customer").loc["Mill", ["drop", "lat", "phone"]].tolist() == [1.2, 51.46, "0117 1"]


@pytest.mark.parametrize("name", ["breaks", "reloads", "streets", "week", "fleet", "capacities"])
def test_a_frame_is_a_plan(name):
    instance = read(ROOT / f"instances/examples/{name}.yaml")
    found = solve(instance)
    frame = found.to_frame()
    assert frame.customer.tolist() == [stop.customer for route in found.routes for stop in route.stops]
    checked = check(instance, frame)
    assert (checked.violations, checked.cost) == ([], pytest.approx(found.cost))
    assert checked.to_frame().equals(frame)


def numbered_instance(last_id):
    locations = [{"id": name, "x": x, "y": 0} for x, name in enumerate([1, 2, last_id])]
    customers = [{"id": name, "demand": 1} for name in (2, last_id)]
    vehicles = [{"id": 7, "capacity": 1, "reload": True}]
    return read({"locations": locations, "customers": customers, "vehicles": vehicles})


def test_a_plan_whose_ids_pandas_saved_as_reals(tmp_path):
    instance, path = numbered_instance(3), tmp_path / "plan.csv"
    solve(instance).to_frame().to_csv(path, index=False)
    pd.read_csv(path).astype({"vehicle": float}).to_csv(path, index=False)
    assert "7.0,2,,1.0" in path.read_text()
    checked = check(instance, path)
    assert (checked.violations, checked.cost) == ([], 6)


def test_an_id_that_looks_like_a_real_keeps_its_meaning(tmp_path):
    (path := tmp_path / "plan.csv").write_text("vehicle,customer\n7,2.0\n")
    assert check(numbered_instance("2.0"), path, partial=True).to_frame().customer.tolist() == ["2.0"]


@pytest.mark.parametrize("ending", ["json", "yaml", "csv", "xlsx", "sol"])
def test_written_plans_can_be_checked(tmp_path, result, ending):
    result.write(tmp_path / f"plan.{ending}")
    assert check(read(stops(), capacity=3), tmp_path / f"plan.{ending}").cost == pytest.approx(result.cost)


@pytest.mark.parametrize(
    ("ending", "sign"),
    [("png", b"PNG"), ("svg", b"<svg"), ("PDF", b"%PDF"), ("html", b"<table"), ("geojson", b"Point")],
)
def test_pictures_and_pages(tmp_path, result, ending, sign):
    result.write(str(tmp_path / f"plan.{ending}"))
    assert sign in (tmp_path / f"plan.{ending}").read_bytes()


def test_in_a_notebook(result):
    assert repr(result) == f"<Result: optimal, cost {result.cost:.13g}, 3 stops on 2 routes>"
    shown = result._repr_html_()
    assert "<table" in shown and "<svg" in shown and "&lt;b&gt;$x$" in shown and "<b>$x$" not in shown
    assert result.plot()._repr_png_().startswith(b"\x89PNG")


def test_without_a_plan(tmp_path):
    none = solve(read(stops(), capacity=2))
    assert (repr(none), len(none.to_frame())) == ("<Result: infeasible, no plan>", 0)
    assert "&lt;b&gt;" in none._repr_html_()
    none.write(tmp_path / "plan.json")
    for call in (none.plot, lambda: none.write(tmp_path / "plan.xlsx"), lambda: none.write(tmp_path / "plan.png")):
        with pytest.raises(InputError, match="there is no plan"):
            call()
    assert [path.name for path in tmp_path.iterdir()] == ["plan.json"]


def test_the_exported_types():
    instance = read(stops(), capacity=2)
    partial = solve(instance, partial=True)
    parts = partial, partial.routes[0], partial.routes[0].stops[0], partial.unserved[0], check(instance, partial)
    assert list(map(type, parts)) == [Result, Route, Stop, Unserved, Evaluation]


def test_a_result_is_still_plain_data(result):
    assert json.loads(json.dumps(dataclasses.asdict(result)))["cost"] == result.cost
    for copy in (pickle.loads(pickle.dumps(result)), dataclasses.replace(result)):
        assert copy == result and copy.to_frame().equals(result.to_frame())


def test_progress_hears_falling_costs_and_ends_the_search():
    heard = []
    stopped = solve(
        read(two_period(0, 80, 20)), time_limit=600, progress=lambda *now: heard.append(now) or len(heard) == 3
    )
    seconds, costs = zip(*heard, strict=True)
    assert len(heard) == 3 and sorted(seconds) == list(seconds) and sorted(costs, reverse=True) == list(costs)
    assert stopped.status == "feasible" and stopped.cost <= costs[-1] * (1 + 1e-9)


def test_an_error_in_progress_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        solve(read(two_period(0, 80, 20)), time_limit=600, progress=lambda seconds, cost: 1 / 0)
