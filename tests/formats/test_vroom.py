"""Against pyvroom, on the same files."""

import re
from pathlib import Path

import pytest

from tests.vroom_files import FAMILIES, as_our_plan, run_vroom, standing, vroom_file, with_steps
from twovrp_cli import InputError, check, read, solve
from twovrp_cli.formats.document.export import instance_document
from twovrp_cli.reports.plans.route_table import route_table

TIMES = [[0, 21, 26], [21, 0, 17], [26, 17, 0]]
BOTH = {"car": {"durations": TIMES, "distances": [[0, 300, 200], [300, 0, 150], [200, 150, 0]]}}


def small(vehicle=(), job=(), **more):
    return {
        "vehicles": [{"id": 1, "start_index": 0, "end_index": 0, **dict(vehicle)}],
        "jobs": [{"id": 7, "location_index": 1, **dict(job)}, {"id": 8, "location_index": 2}],
        "matrices": {"car": {"durations": TIMES}},
    } | more


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("family", FAMILIES)
def test_each_accepts_the_others_plan_at_its_cost(family, seed):
    instance, answer = read(document := vroom_file(family, seed, 12)), run_vroom(document)
    theirs = check(instance, as_our_plan(document, answer))
    # VROOM rounds what a route pays for time, and what it pays for distance.
    assert theirs.cost == pytest.approx(answer["summary"]["cost"], abs=1.5 * len(theirs.routes))
    assert (theirs.violations, len(theirs.unserved)) == ([], answer["summary"]["unassigned"])
    ours = solve(instance, iterations=10_000)
    assert standing(instance, ours) <= standing(instance, theirs)
    assert check(read(instance_document(instance)), ours).cost == pytest.approx(ours.cost)
    # With breaks, VROOM refuses even its own routes as steps.
    if not document["vehicles"][0].get("breaks"):
        assert run_vroom(with_steps(document, ours), level=0)["summary"]["unassigned"] <= len(ours.unserved)


@pytest.mark.parametrize(
    "document",
    [
        {key: value for key, value in small(matrix=TIMES).items() if key != "matrices"},
        small({"capacity": [0]}, {"amount": [1]}),
        small({"capacity": [0]}, {"amount": [1], "pickup": [0]}),
        small({"costs": {"per_task_hour": 7200, "fixed": 9}}, {"service": 10, "setup": 5}),
        small({"speed_factor": 2}, matrices={"car": {"durations": TIMES, "costs": BOTH["car"]["distances"]}}),
        small({"speed_factor": 0.3, "profile": "bike"}, matrices={"bike": {"durations": TIMES}}),
        small({"max_travel_time": 42}),
        small({"max_travel_time": 41, "speed_factor": 1.03}),
        small({"max_tasks": 0}),
        small({"max_tasks": 1}, {"priority": 1}),
        small({"max_distance": 450, "costs": {"per_hour": 0, "per_km": 1000}}, matrices=BOTH),
        small({"max_distance": 10_000}, matrices=BOTH),
        small({"max_distance": 450}, matrices=BOTH),
        small(
            {"max_distance": 450, "max_travel_time": 60},
            matrices={"car": BOTH["car"] | {"costs": [[0, 1, 2]] + [[3, 0, 0]] * 2}},
        ),
        small({"max_travel_time": 50, "costs": {"per_km": 1000}}, matrices=BOTH),
        small({"max_travel_time": 50, "costs": {"per_km": 1000, "per_hour": 0}}, matrices=BOTH),
        small({"max_travel_time": 50, "max_distance": 450}, matrices=BOTH),
        small({"profile": "", "start": [2, 48, 35], "end": [2, 48, 35, 0]}, {"location_id": "a", "jobDescription": ""}),
        small({"time_window": [5, 90], "breaks": [{"id": 1, "service": 30, "time_windows": [[5, 5]]}]}),
        small({"costs": {"per_task_hour": 3600}, "breaks": [{"id": 1, "service": 30}]}),
        small({"type": "quick", "time_window": [0, 70]}, {"service": 100, "service_per_type": {"quick": 1}}),
        small({"time_window": [0, 70], "breaks": [{"id": 1, "service": 10}]}),
        small({}, {"time_windows": [[50, 60], [0, 10]]}),
        small({}, {"skills": [3]}),
        small({"time_window": [1_700_000_000, 1_700_000_050]}, options={"g": False}),
    ],
)
def test_the_optimum_is_vrooms(document):
    ours, theirs = solve(read(document)), run_vroom(document)["summary"]
    assert (ours.cost, len(ours.unserved)) == (pytest.approx(theirs["cost"], abs=0.99), theirs["unassigned"])
    assert ours.status == ("partial" if ours.unserved else "optimal")


def test_one_point_of_priority_outweighs_any_number_of_stops():
    jobs = [{"id": k, "location_index": 1, "delivery": [1]} for k in range(3)]
    jobs.append({"id": 9, "location_index": 2, "delivery": [3], "priority": 1})
    for method in ("lns", "exact"):
        result = solve(read(small({"capacity": [3]}, jobs=jobs)), method)
        assert (result.status, result.cost, [entry.customer for entry in result.unserved]) == ("partial", 52, [0, 1, 2])
        assert "capacity" in result.unserved[0].reason


def test_under_partial_a_stop_without_a_priority_comes_before_all_that_have_one():
    customers = [{"id": 2, "demand": 1, "priority": 100}, {"id": 3, "demand": 1}]
    result = solve(read({"matrix": TIMES, "vehicles": [{"capacity": 1}], "customers": customers}), partial=True)
    assert [entry.customer for entry in result.unserved] == [2]


@pytest.mark.parametrize(
    ("name", "cost"),
    [("breaks-out-of-order", 2200), ("end-description", 2200), ("elevation", 2200), ("speed-factor", 3142)],
)
def test_files_from_the_field(name, cost):
    result = solve(read(Path(__file__).parents[1] / "field" / "vroom" / f"{name}.json"))
    assert (result.status, int(result.cost)) == ("optimal", cost)


@pytest.mark.parametrize("costs", [{}, {"per_km": 500}, {"per_km": 500, "per_hour": 0}])
@pytest.mark.parametrize(
    ("limits", "would"),
    [
        ({"max_distance": 640, "max_travel_time": 500}, "drive 650 m, over its limit of 640 m"),
        ({"max_distance": 5000, "max_travel_time": 120}, "drive for 128 s, over its limit of 120 s"),
    ],
)
def test_a_reason_names_the_limit_in_its_own_unit(costs, limits, would):
    result = solve(read(small({"costs": costs, "speed_factor": 0.5, **limits}, {"priority": 1}, matrices=BOTH)))
    assert would in result.unserved[0].reason
    assert (result.routes[0].distance, result.routes[0].end) == (600, 84)


def test_numbers_may_be_text_and_ids_may_have_a_point():
    matrices = {"car": {"durations": [list(map(str, row)) for row in TIMES]}}
    (route,) = solve(read(small({}, {"id": 7.0, "location_index": 2}, matrices=matrices))).routes
    assert (route.cost, {stop.customer for stop in route.stops}) == (52, {7, 8})


def test_the_flag_for_the_cost_replaces_the_files_own():
    assert [solve(read(small(matrices=BOTH), cost=cost)).cost for cost in ("distance", "time")] == [650, 64]
    with pytest.raises(InputError, match="has only travel times"):
        read(small(), cost="distance")


def test_seconds_are_never_shown_as_a_distance():
    result = solve(instance := read(small()))
    assert (result.cost, result.routes[0].distance) == (64, 0)
    assert "distance" not in route_table(instance, result.routes)


def test_a_vehicle_with_a_break_leaves_so_as_to_wait_least():
    rest = {"id": 1, "service": 10, "time_windows": [[500, 600]]}
    (route,) = solve(read(small({"breaks": [rest]}, {"time_windows": [[1000, 1100]]}))).routes
    assert (route.start, route.stops[0].break_number) == (600, 0)


LUNCH = {"id": 1, "service": 5}


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (small({"max_distance": 450}), "vehicles[0] (id 1).max_distance: needs a matrix of 'distances'"),
        (small({"maxTravelTime": 50}), "did you mean 'max_travel_time'?"),
        (small({"breaks": [LUNCH | {"max_load": [1]}]}), "breaks[0] (id 1).max_load: cannot honour"),
        (small({"breaks": [LUNCH | {"time_windows": [[0, 1], [5, 9]]}]}), "time_windows: cannot honour more than one"),
        (small({"costs": {"per_km": 1}}), "per_km: needs a matrix of 'distances'"),
        (small({"speed_factor": 0}), "speed_factor: needs a number above 0"),
        (small({"profile": "bike"}), "no matrices for the profile 'bike'"),
        (small({}, {"location_index": 3}), "jobs[0] (id 7): its index, 3, is beyond the 3 rows"),
        (small({}, {"time_window": [0, 9]}), "unknown key 'time_window'; did you mean 'time_windows'?"),
        (small({}, {"priority": 101}), "priority: 101 is more than the limit of 100"),
        (small({}, {"delivery": [1]}), "no vehicle has a 'capacity'"),
        (small({"capacity": [1, 1]}, {"delivery": [1]}), "jobs[0] (id 7).delivery: has 1 dimension"),
        (small({}, {"id": 8}), "jobs[1] (id 8): the id 8 is repeated"),
        (small(vehicles=[{"id": 1}]), "needs a start or an end"),
        (
            small({}, {"service_per_type": {"a": 1}}, vehicles=[{"id": k, "start_index": 0, "type": k} for k in "ab"]),
            "service_per_type: cannot honour times that differ",
        ),
        (
            small({}, {"location_index": 2}, matrices={"car": {"durations": [*TIMES[:2], [26, 17, 9]]}}),
            "cannot honour an entry other than 0 from place 2 to itself",
        ),
    ],
)
def test_what_cannot_be_honoured_is_refused_by_name(document, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(document)


def test_what_plays_no_part_is_named():
    notes = " ".join(read(small({"steps": [{"type": "start"}]}, {"colour": "red", "service": None}, remarks="")).notes)
    assert "'colour'" in notes and "'steps' were not used" in notes


def test_without_matrices_vehicles_drive_straight():
    document = {
        "vehicles": [{"id": 1, "start": [0, 51]}],
        "jobs": [{"id": 1, "location": [0, 51.1], "description": "x"}],
    }
    assert [solve(read(document, speed=speed)).cost for speed in (None, 30)] == [667, 1334]
    assert "straight lines at 60 km/h" in read(document).notes[1]
