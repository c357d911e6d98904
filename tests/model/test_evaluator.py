"""The evaluator and the metrics, on cases small enough to work out in a comment."""

import pytest

from twovrp_cli import check, read

# A line: the depot at 0, a at 10, b at 30.
LINE = [{"id": "depot", "x": 0, "y": 0}, {"id": "a", "x": 10, "y": 0}, {"id": "b", "x": 30, "y": 0}]


def checked(routes=(("a", "b"),), vehicle=None, a=None, b=None, **keys):
    customers = [{"id": "a", **(a or {})}, {"id": "b", **(b or {})}]
    instance = read({"locations": LINE, "vehicles": [vehicle or {}, {}], "customers": customers, **keys})
    plan = [{"vehicle": number, "stops": [{"customer": c} for c in stops]} for number, stops in enumerate(routes, 1)]
    return check(instance, {"routes": plan})


@pytest.mark.parametrize(
    ("case", "cost"),
    [
        ({}, 60),
        ({"vehicle": {"end": None}}, 30),
        ({"vehicle": {"fixed_cost": 5, "cost_per_distance": 2}, "a": {"penalty": {"1": 7}}}, 5 + 120 + 7),
        ({"vehicle": {"fixed_cost": 5}, "routes": [(), ("a", "b")]}, 60),
        # 2 rides for 10, and 3 for 30.
        ({"vehicle": {"cost_per_load": 1}, "a": {"demand": 2}, "b": {"demand": 3}}, 60 + 20 + 90),
        # It leaves at 5, waits at a until 20, serves until 24, and needs 50 more.
        ({"vehicle": {"cost_per_time": 1, "shift": [5, 99]}, "a": {"window": [20, 30], "service": 4}}, 60 + 69),
        # 15 is driven by time 15, and the other 45 take 15 at speed 3.
        ({"vehicle": {"cost_per_time": 1, "speed": [[0, 1], [15, 3]]}}, 60 + 30),
        ({"objective": "latency", "a": {"service": 4}}, 10 + 34),
        ({"objective": "longest", "routes": [("a",), ("b",)]}, 60),
    ],
)
def test_costs(case, cost):
    assert (checked(**case).cost, checked(**case).violations) == (cost, [])


@pytest.mark.parametrize(
    ("case", "rule"),
    [
        ({"routes": [("a",)]}, "visits"),
        ({"routes": [("a", "a", "b")], "a": {"visits": 2}}, "visits"),
        ({"balance": 1}, "balance"),
        ({"vehicle": {"capacity": [5, 1]}, "a": {"demand": [1, 1]}, "b": {"demand": [1, 1]}}, "capacity"),
        ({"a": {"vehicles": [2]}}, "vehicles"),
        ({"b": {"window": [0, 29]}}, "window"),
        ({"vehicle": {"shift": [0, 59]}}, "shift"),
        ({"matrix": [[0, 1, 1], [1, 0, None], [1, 1, 0]]}, "road"),
    ],
)
def test_each_broken_rule_is_named(case, rule):
    assert [violation.rule for violation in checked(**case).broken] == [rule]


def test_rounding_does_not_overload_a_vehicle():
    assert checked(vehicle={"capacity": 0.3}, a={"demand": 0.1}, b={"demand": 0.2}).violations == []


@pytest.mark.parametrize(
    ("metric", "x", "y", "distance"),
    [
        ("euclidean", 3, 4, 5),
        ("manhattan", 3, -4, 7),
        ("euc_2d", 2.5, 0, 3),
        ("ceil_2d", 2.1, 0, 3),
        ("trunc_1", 1, 1, 1.4),
        ("trunc_1", 2.3, 0, 2.3),
        ("att", 10, 0, 4),
        ("geo", 0, 0.55, 103),
        ("haversine", 0, 1, 111.19493),
    ],
)
def test_metrics(metric, x, y, distance):
    instance = read({"metric": metric, "locations": [{"id": 1, "x": 0, "y": 0}, {"id": 2, "x": x, "y": y}]})
    assert instance.distance_matrix(instance.vehicles[0]).ravel() == pytest.approx([0, distance, distance, 0])
