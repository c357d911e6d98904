"""Small files, each with a habit of planners or of other programs, and the right answer for each."""

import json
import shutil
from pathlib import Path

import pytest

from tests.cli import twovrp
from twovrp_cli import read, solve

ROADS = "four-stops.csv --vehicles 1 --matrix "


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(Path(__file__).parent / "files", tmp_path / "files"))


def solved(arguments, status=0):
    done = twovrp(f"solve {arguments} --json", status)
    return json.loads(done.stdout), " ".join(done.stderr.split())


@pytest.mark.parametrize(
    ("arguments", "cost", "note"),
    [
        ("hhmm-times.csv", 152.917, "add --time-unit minutes"),
        ("hhmm-times.csv --time-unit minutes", 103.66, ""),
        ("decimal-hours.csv", 17.790, "add --time-unit minutes"),
        ("decimal-hours.csv --time-unit hours", 17.790, ""),
        ("dotted-times.csv", 15.401, "add --time-unit minutes"),
        ("dotted-times.csv --time-unit hhmm", 15.401, ""),
        ("midnight.csv --vehicles 1", 48.284, "the next day"),
        ("until-midnight.csv --vehicles 1", 34.142, ""),
        ("date-times.csv", 22.239, ""),
        ("speed.yaml", 6.440, "1,500 km/h"),
        ("weight-kg.csv --capacity 70", 47.095, "demand="),
        ("delivery-id.csv --capacity 5", 44.675, "id="),
        ("node-id.csv --capacity 1000", 44.069, "id="),
        ("same-address.csv --capacity 8", 85.616, "several orders at one place"),
        ("bare-matrix.csv", 64, "only distances"),
        (ROADS + "zero-triangle-matrix.csv", 26.6, "half of the table is zeros"),
        (ROADS + "zero-triangle-matrix.csv --literal-matrix", 10.2, ""),
        (ROADS + "long-matrix.csv", 26.6, ""),
        (ROADS + "pandas-matrix.csv", 10 + 3 + 9 + 28, ""),
        (ROADS + "osrm-table.json", 51, ""),
        ("exact-2d.tsp", 1.4, ""),
        ("replan.yaml --start-from replan-old-plan.json", 130.178, "gone from the instance"),
    ],
)
def test_the_optimum(arguments, cost, note):
    result, notes = solved(arguments)
    assert (result["status"], result["cost"]) == ("optimal", pytest.approx(cost, abs=0.005))
    assert note in notes


@pytest.mark.parametrize(
    ("name", "note"),
    [
        ("null-island.csv", "'b' at 0, 0 lies far from all the others"),
        ("no-depot-hours.csv", "no start was given"),
        ("hidden-row.xlsx", "row 4 is hidden"),
    ],
)
def test_a_note(name, note):
    assert note in solved(name)[1]


@pytest.mark.parametrize(
    ("name", "field", "values"),
    [
        ("opening-hours.csv", "window", [(480, 600), (540, 1020)]),
        ("merged-window.xlsx", "window", [(480, 540)] * 3),
        ("merged-vehicle.xlsx", "vehicles", [{0}, {0}, {1}, {1}]),
        ("units-in-cells.csv", "service", [10, 5]),
        ("units-row.csv", "service", [10, 5, 10, 5, 15, 5, 10]),
        ("one-cell-coordinates.csv", "id", ["Cafe"]),
        ("multiline-note.csv", "extras", [{"note": "pallet\nDimension: 120x80"}, {"note": ""}]),
    ],
)
def test_a_column_is_read(name, field, values):
    assert [getattr(customer, field) for customer in read(name).customers] == values


def test_a_workbook_may_close_at_midnight():
    assert read("midnight.xlsx").vehicles[0].shift == (7 * 60, 24 * 60)


def test_service_times_count_under_a_heading_with_a_unit():
    assert "9:37" in twovrp("solve service-time-min.csv --capacity 20").stdout


def test_the_depot_may_be_the_last_row():
    assert "Depot > " in twovrp("solve depot-last.csv --open --vehicles 1").stdout
    assert "Mill > " in twovrp("solve depot-last.csv --open --vehicles 1 --column type=").stdout


def test_the_largest_number_of_a_routing_engine_is_no_road():
    result, _ = solved(ROADS + "osrm-sentinel-matrix.csv", 1)
    assert result["status"] == "infeasible" and "no road reaches customer c" in result["reason"]


def test_formulas_that_were_never_calculated_are_refused():
    assert "never calculated" in " ".join(twovrp("solve formula-zero.xlsx --capacity 70", 2).stderr.split())


def test_a_line_on_the_map_is_cut_at_the_antimeridian():
    twovrp("solve antimeridian.csv --vehicles 1 -o plan.geojson")
    geometry = json.loads(Path("plan.geojson").read_text())["features"][0]["geometry"]
    assert geometry["type"] == "MultiLineString" and len(geometry["coordinates"]) == 3
    for part in geometry["coordinates"]:
        longitudes = [longitude for longitude, _ in part]
        assert max(longitudes) - min(longitudes) < 2 and 180 in map(abs, longitudes)


@pytest.mark.parametrize("ending", ["csv", "sol", "geojson"])
def test_no_plan_leaves_an_earlier_one_alone(ending):
    Path(f"plan.{ending}").write_text("earlier")
    done = twovrp(f"solve overload.csv --vehicles 1 --capacity 2 -o plan.{ending} -o plan.json", 1)
    assert Path(f"plan.{ending}").read_text() == "earlier" and "left as it was" in done.stderr
    assert json.loads(Path("plan.json").read_text())["status"] == "infeasible"


def test_no_plan_leaves_the_plan_alone_that_it_started_from():
    twovrp("solve overload.csv -o plan.json")
    earlier = Path("plan.json").read_text()
    twovrp("solve overload.csv --capacity 1 --start-from plan.json -o plan.json", 1)
    assert Path("plan.json").read_text() == earlier


@pytest.mark.parametrize(
    ("command", "names"),
    [
        ("solve overload.csv", ["a.csv", "a.geojson"]),
        ("convert overload.csv", ["a.json", "a.vrp"]),
        ("generate-euclidean --n 5 --fixed 2", ["a.json", "b.json"]),
        ("example milk", ["a.json", "b.json"]),
    ],
)
def test_every_output_is_written(command, names):
    twovrp(command + "".join(f" -o {name}" for name in names))
    assert all(Path(name).stat().st_size for name in names)


@pytest.mark.parametrize("seed", range(3))
def test_the_search_does_not_overheat_on_a_fleet_that_is_just_enough(seed):
    assert solve(read("exact-fit-fleet.json"), "lns", seed=seed).cost < 6400


@pytest.mark.parametrize(
    ("arguments", "cost"),
    [
        ("start-null.yaml", 12),
        ("pickup-column.csv --vehicles 1 --capacity 10", 40),
        ("two-windows.csv --vehicles 1", 120),
        ("lunch.yaml", 102.426),
        ("max-distance.json", 167.185),
        ("three-vans-missed.json", 219.1),
    ],
)
def test_a_working_day_is_solved_and_proven(arguments, cost):
    result = solved(arguments)[0]
    assert (result["status"], result["cost"]) == ("optimal", pytest.approx(cost, abs=1e-3))


def test_pickups_wait_until_there_is_room():
    (route,) = solved("pickup-column.csv --vehicles 1 --capacity 10")[0]["routes"]
    assert [stop["customer"] for stop in route["stops"]] == ["c", "b", "a"]


def with_vehicle_keys(name, keys, flags=""):
    document = json.loads(twovrp(f"convert {name} {flags} -o -").stdout)
    document["vehicles"][-1] |= keys
    return solve(read(document))


def test_one_key_of_a_vehicle_changes_the_answer():
    assert with_vehicle_keys("idle-van-must-return.yaml", {"always_drives": True}).cost == 50
    late = with_vehicle_keys("flexible-start.yaml", {"flexible_start": True})
    assert (late.cost, late.routes[0].start) == (130, 13.5 * 60)
    assert with_vehicle_keys("overload.csv", {"reload": True}, "--vehicles 1 --capacity 2").cost == pytest.approx(
        23.071, abs=1e-3
    )


def test_too_much_work_gives_a_partial_plan_with_reasons():
    assert "--partial" in solved("overload.csv --vehicles 1 --capacity 2", 1)[0]["reason"]
    result = solved("overload.csv --vehicles 1 --capacity 2 --partial")[0]
    assert (result["status"], result["cost"]) == ("partial", pytest.approx(11.414, abs=1e-3))
    assert ["capacity" in entry["reason"] for entry in result["unserved"]] == [True, True]
    (left_out,) = solved("replan-late.yaml --partial")[0]["unserved"]
    assert left_out["customer"] == "d" and "closes at 12:20, before a vehicle that may" in left_out["reason"]


@pytest.mark.parametrize("name", ["three-vans-unknown.yaml", "shift-count-unknown.json"])
def test_three_vans_without_a_plan_get_a_proof(name):
    assert solved(name, 1)[0]["status"] == "infeasible"
