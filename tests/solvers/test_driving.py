"""Prices and limits on travel time beside those on distance, and breaks that must be taken."""

import pytest

from tests.naive import exhaustive_plan
from tests.random_days import with_driving_rules
from tests.random_instances import random_day
from twovrp_cli import InputError, check, read, solve
from twovrp_cli.model.evaluator import evaluate

BOTH = {"routes": [{"vehicle": "van-1", "stops": [2, 3]}]}
LUNCH = {"breaks": [{"window": [50, 60], "duration": 5}], "min_breaks": 1}


def corner(**vehicle):
    """One tour is 12 long and takes 70, and two are 6 and 8 long and take 20 and 40."""
    return {
        "matrix": [[0, 3, 4], [3, 0, 5], [4, 5, 0]],
        "durations": [[0, 10, 20], [10, 0, 40], [20, 40, 0]],
        "vehicles": [{"id": "van", "count": 2, **vehicle}],
    }


@pytest.mark.parametrize("method", ["exact", "lns"])
@pytest.mark.parametrize(
    ("vehicle", "cost"),
    [
        ({"max_travel_time": 70}, 12),
        ({"max_travel_time": 69}, 14),
        ({"max_travel_time": 39}, None),
        ({"max_travel_time": 35, "speed": 2}, 12),
        ({"cost_per_travel_time": 0.1}, 19),
        ({"cost_per_travel_time": 1, "speed": 2}, 44),
        ({"cost_per_travel_time": 1, "cost_per_distance": 0, "fixed_cost": 50, "max_distance": 12}, 120),
        ({"cost_per_travel_time": 1, "cost_per_distance": 0, "fixed_cost": 50, "max_distance": 11}, 160),
    ],
)
def test_each_limit_holds_whatever_is_paid_for(method, vehicle, cost):
    assert solve(read(corner(**vehicle)), method, iterations=500).cost == pytest.approx(cost)


def test_check_names_the_rule():
    (violation,) = check(read(corner(max_travel_time=69)), BOTH).violations
    assert violation == "max_travel_time: vehicle van-1 drives for 70, over its limit of 69"


def test_what_has_been_driven_counts_for_the_rest_of_the_day():
    earlier = solve(read(corner(count=1) | {"customers": [{"id": 2}]}))
    results = [solve(read(corner(count=1, max_travel_time=most)), start_from=earlier, now=5) for most in (69, 70)]
    assert [result.cost for result in results] == [None, 12]


def test_a_break_that_a_plan_does_not_place_is_taken_on_the_last_leg():
    checked = check(read(corner(**LUNCH)), {"routes": [{"vehicle": "van", "stops": [2]}]}, partial=True)
    assert (checked.violations, checked.routes[0].end) == ([], 55)


def test_a_late_start_is_no_way_round_a_break():
    late = {"routes": [BOTH["routes"][0] | {"start": 61}]}
    assert check(read(corner(**LUNCH | {"min_breaks": 0}, flexible_start=True)), late).feasible
    assert not check(read(corner(**LUNCH, flexible_start=True)), late).feasible


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (corner(max_travel_time=9, speed=[[0, 1], [5, 2]]), "'max_travel_time' cannot go with a 'speed' that changes"),
        (corner(cost_per_travel_time=1, cost_per_load=1), "cannot go with 'cost_per_load'"),
        (
            corner(**LUNCH) | {"links": [{"first": 2, "then": 3, "gap": [0, 99]}]},
            "cannot go with 'links'",
        ),
    ],
)
def test_what_no_method_covers_is_refused(document, message):
    with pytest.raises(InputError, match=message):
        read(document)


@pytest.mark.parametrize("seed", range(40))
def test_both_methods_agree_with_exhaustive_search(seed):
    instance = read(with_driving_rules(seed, random_day(seed, 4, 1 + seed % 3)))
    plan, proof = exhaustive_plan(instance, True), solve(instance, "exact", partial=True)
    cost = plan and evaluate(instance, plan, True).cost
    assert proof.cost == pytest.approx(cost)
    assert solve(instance, "lns", partial=True, target=cost, threads=1).cost == pytest.approx(cost)
