"""The evaluator under the rules of a working day, on cases worked out on paper."""

import pytest

from tests.random_instances import random_instance
from twovrp_cli import check, read

RELOAD = {"reload": "D"}


def checked(stops, van=None, a=None, b=None, start=None, partial=False, **keys):
    """The depot D, a and b lie on a line, at 0, 10 and 30."""
    document = {
        "locations": [{"id": name, "x": x, "y": 0} for name, x in (("D", 0), ("a", 10), ("b", 30))],
        "vehicles": [{"id": "v", **(van or {})}],
        "customers": [{"id": "a", **(a or {})}, {"id": "b", **(b or {})}],
    }
    return check(read(document | keys), {"routes": [{"vehicle": "v", "start": start, "stops": stops}]}, partial=partial)


def starts(evaluation):
    return [stop.start for stop in evaluation.routes[0].stops]


def rules(evaluation):
    return [violation.rule for violation in evaluation.broken]


def test_a_vehicle_unloads_and_then_loads():
    van, a, b = {"capacity": 10, "cost_per_load": 1}, {"pickup": 8}, {"demand": 8, "pickup": 2}
    assert checked(["a", "b"], van, a, b).violations == [
        "capacity: vehicle v carries 16 after customer a, over its capacity of 10"
    ]
    good = checked(["b", "a"], van, a, b)
    assert (good.violations, good.cost) == ([], 60 + 8 * 30 + 2 * 20 + 10 * 10)


def test_a_reload_leaves_the_pickups_and_waits_for_the_next_trip():
    van = {"capacity": 5, "reload": {"service": 7}}
    result = checked(["a", RELOAD, "b"], van, {"demand": 5, "pickup": 5, "release": 3}, {"demand": 5, "release": 50})
    assert (result.violations, starts(result), result.cost) == ([], [13, 50, 87], 80)
    assert result.routes[0].stops[1].to_dict() == {"reload": "D", "arrival": 23, "start": 50}
    assert result.routes[0].stops[1].customer is None


@pytest.mark.parametrize(
    ("stops", "reload"),
    [
        (["a", RELOAD, "b"], False),
        (["a", RELOAD, "b"], {"limit": 0}),
        (["a", {"reload": "b"}, "b"], True),
        ([RELOAD, "a", "b"], True),
        (["a", "b", RELOAD], True),
        (["a", RELOAD, RELOAD, "b"], True),
    ],
)
def test_a_reload_that_is_not_allowed_is_named(stops, reload):
    assert rules(checked(stops, {"reload": reload})) == ["reload"]


def test_a_shipment_stays_aboard_through_a_reload_and_goes_one_way():
    shipments = [{"from": "a", "to": "b", "amount": 4}]
    van = {"capacity": 5, "reload": True}
    assert rules(checked(["a", RELOAD, "b"], van, b={"demand": 2}, shipments=shipments)) == ["capacity"]
    assert rules(checked(["b", "a"], van, shipments=shipments)) == ["shipment"]
    assert rules(checked(["a"], van, shipments=[shipments[0] | {"prize": 9}])) == ["visits"]
    assert checked([], van, shipments=[shipments[0] | {"prize": 9}]).cost == 9


@pytest.mark.parametrize(
    ("window", "expected"),
    [([15, 40], [10, 15, 35]), ([0, 40], [10, 10, 35]), ([38, 40], [10, 38, 43])],
    ids=["in mid-leg", "as the leg begins", "after arriving"],
)
def test_a_break_begins_as_soon_as_it_may(window, expected):
    result = checked(["a", {"break": 0}, "b"], {"breaks": [{"window": window, "duration": 5}]})
    assert (result.violations, starts(result)) == ([], expected)


def test_a_break_fills_a_wait_and_may_stand_on_a_leg_of_no_length():
    van = {"breaks": [{"window": [40, 50], "duration": 20}], "end": None}
    assert starts(checked(["a", {"break": 0}, "b"], van, b={"window": [60, 60]})) == [10, 40, 60]
    assert checked(["a", "b", {"break": 0}], van).routes[0].end == 60


@pytest.mark.parametrize(("shift", "latest", "due"), [([0, 99], 59, True), ([0, 99], 60, False), ([20, 99], 20, False)])
def test_a_break_is_due_if_its_latest_falls_within_the_time_on_duty(shift, latest, due):
    assert (
        rules(checked(["a", "b"], {"shift": shift, "breaks": [{"window": [5, latest], "duration": 5}]}))
        == ["break"] * due
    )


def test_breaks_must_begin_in_time_and_in_order():
    van = {"breaks": [{"window": [0, 5], "duration": 1}, {"window": [0, 99], "duration": 1}]}
    assert "after its window closes at 5" in checked(["a", {"break": 0}, "b"], van).violations[0]
    assert "out of order" in checked([{"break": 1}, {"break": 0}, "a", "b"], van).violations[0]


def test_service_starts_in_the_first_window_that_has_not_closed():
    assert starts(checked(["a", "b"], a={"windows": [[0, 10], [20, 25]]}, b={"windows": [[0, 29], [50, 60]]})) == [
        10,
        50,
    ]


@pytest.mark.parametrize(("objective", "cost"), [("cost", 60 + 12), ("longest", 72), ("latency", 40 + 12)])
def test_lateness_has_a_price_under_every_objective_and_the_clock_runs_on(objective, cost):
    result = checked(["a", "b"], a={"window": [0, 4], "late_penalty": 2}, objective=objective)
    assert (result.violations, starts(result), result.cost) == ([], [10, 30], cost)


def test_a_setup_is_spared_where_the_vehicle_is_already():
    a, b = {"setup": 4}, {"setup": 100, "location": "a"}
    assert checked(["a", "b"], a=a, b=b).routes[0].end == 24
    assert checked(["a", "b"], {"start": "a"}, a, b).routes[0].end == 0
    assert checked(["a", "b"], {"start": None}, a, b).routes[0].end == 4


def test_an_idle_vehicle_that_always_drives_pays_for_the_way_but_not_for_leaving():
    van = {"end": "b", "always_drives": True, "fixed_cost": 500, "cost_per_time": 1}
    assert checked([], van, partial=True).cost == 60


def test_the_limits_of_a_route():
    assert rules(checked(["a", "b"], {"max_stops": 1, "max_duration": 59}, {"skills": ["lift"]})) == [
        "skills",
        "max_duration",
        "max_stops",
    ]
    assert rules(checked(["a", RELOAD, "b"], {"max_stops": 2, "max_duration": 80, "reload": True})) == []


def test_of_equally_cheap_starts_the_one_with_least_waiting_is_taken_and_then_the_earliest():
    van, b = {"flexible_start": True, "shift": [0, 500]}, {"window": [100, 200]}
    assert checked(["a", "b"], van, b=b).routes[0].start == 70
    assert checked(["a", "b"], van, {"window": [0, 40]}, b).routes[0].start == 30
    assert checked(["a", "b"], van, b=b, start=5).routes[0].start == 5
    assert rules(checked(["a", "b"], {"shift": [10, 500]}, start=20)) == ["shift"]


def test_no_stated_start_beats_the_best_one():
    features = ["flexible_start", "several_windows", "soft_windows", "breaks", "max_duration", "releases", "time_cost"]
    flexible = 0
    for seed in range(60):
        instance = read(random_instance(seed, 3, 1, [*features, "speeds", "latency"][: 7 + seed % 3]))
        stops = ["c0", *[{"break": 0}] * (bool(instance.vehicles[0].breaks) and seed % 2), "c1", "c2"]
        best = check(instance, {"routes": [{"vehicle": "v1", "stops": stops}]})
        flexible += best.feasible and best.routes[0].start > 0
        for start in range(0, 250, 2):
            stated = check(instance, {"routes": [{"vehicle": "v1", "start": start, "stops": stops}]})
            assert not stated.feasible or (best.feasible and best.cost <= stated.cost + 1e-9), (seed, start)
    assert flexible >= 5


def test_visits_must_fit_a_pattern_or_fall_on_different_days():
    def broken(keys, served):
        vehicles = [{"id": name, "day": name[:3]} for name in ("Mon-1", "Mon-2", "Tue", "Wed")]
        instance = read({"matrix": [[0, 1], [1, 0]], "vehicles": vehicles, "customers": [{"id": 2, **keys}]})
        return rules(check(instance, {"routes": [{"vehicle": name, "stops": [2]} for name in served]}))

    patterns = {"patterns": [["Mon", "Wed"], ["Tue"]]}
    assert (
        broken(patterns, ["Mon-2", "Wed"]) == broken(patterns, ["Tue"]) == broken({"visits": 2}, ["Mon-1", "Tue"]) == []
    )
    assert broken(patterns, ["Mon-1", "Tue"]) == broken(patterns | {"prize": 5}, ["Wed"]) == ["patterns"]
    assert broken({"visits": 2}, ["Mon-1", "Mon-2"]) == broken(patterns, ["Mon-1", "Mon-2", "Wed"]) == ["visits"]
    assert broken({"vehicles": ["Mon"]}, ["Mon-2"]) == []


def test_lost_prizes_are_added_and_only_partial_forgives_the_rest():
    result = checked(["a"], b={"prize": 7}, objective="longest")
    assert (result.cost, [entry.customer for entry in result.unserved]) == (27, ["b"])
    assert rules(checked(["a"])) == ["visits"] and checked(["a"], partial=True).cost == 20
