"""How the evaluator times, prices and checks the rules that link stops, and the simple proofs about them."""

import random
from itertools import product
from math import inf

import pytest

from tests.naive import with_breaks
from tests.random_links import random_linked
from twovrp_cli import check, read, solve
from twovrp_cli.model.evaluator import evaluate
from twovrp_cli.model.plan import OnDuty, Visit


def day(customers=(), vehicles=({}, {}), **keys):
    """Customers a, b and c lie 10, 20 and 30 from the depot, on a line."""
    locations = [{"id": name, "x": 10 * k, "y": 0} for k, name in enumerate("0abc")]
    own = [{"id": name, **dict(customers).get(name, {})} for name in "abc"]
    return read({"locations": locations, "customers": own, "vehicles": list(vehicles), **keys})


def plan(*routes):
    return {"routes": [{"vehicle": number, "stops": list(stops)} for number, stops in enumerate(routes, 1)]}


def starts(checked):
    return {stop.customer: stop.start for route in checked.routes for stop in route.stops}


def link(first, then, gap=None, vehicle=None):
    return {"first": first, "then": then, "gap": gap, "vehicle": vehicle}


def test_the_one_who_comes_first_waits_and_is_paid_for_it():
    checked = check(day(vehicles=[{"cost_per_time": 1}] * 2, links=[link("a", "c", [0, 0])]), plan("ab", "c"))
    assert (starts(checked), checked.cost) == ({"a": 30, "b": 40, "c": 30}, 100 + 60 + 60)


def test_a_wait_past_one_window_ends_in_the_next_and_holds_the_other_up():
    instance = day({"a": {"windows": [[0, 25], [50, 60]]}}, links=[link("a", "c", [0, 0])])
    assert starts(check(instance, plan("ab", "c"))) == {"a": 50, "b": 60, "c": 50}


def test_a_rider_is_collected_late_enough():
    rules = {"a": {"service": 5}, "c": {"window": [100, 110]}}
    instance = day(rules, shipments=[{"from": "a", "to": "c", "max_ride": 25}])
    assert starts(check(instance, plan("abc"))) == {"a": 70, "b": 85, "c": 100}


def test_stated_starts_are_kept_and_the_others_follow():
    instance = day(links=[link("a", "c", [5, 5])])
    assert starts(check(instance, plan([{"customer": "a", "start": 44}, "b"], "c"))) == {"a": 44, "b": 54, "c": 49}
    assert starts(check(day({"a": {"service": 1}}), plan([{"customer": "a", "start": 44}, "b"], "c")))["a"] == 10


def test_flexible_starts_are_chosen_together_for_the_least_waiting_and_then_early():
    instance = day({"b": {"window": [100, 200]}}, [{"flexible_start": True}] * 2, links=[link("a", "c", [0, 0])])
    checked = check(instance, plan("ab", "c"))
    assert [route.start for route in checked.routes] == [80, 60] and starts(checked)["c"] == 90


@pytest.mark.parametrize(
    ("keys", "routes", "violation"),
    [
        (
            {"links": [link("a", "b", [0, 0])]},
            ["abc"],
            "link: vehicle 1 starts at customer b 10 after customer a, and they",
        ),
        ({"links": [link("b", "a", [0, None])]}, ["abc"], "link: vehicle 1 starts at customer a 10 before customer b"),
        ({"links": [link("a", "c", None, "same")]}, ["ab", "c"], "link: vehicle 2 serves customer c and vehicle 1"),
        ({"links": [link("a", "b", None, "different")]}, ["abc"], "link: vehicle 1 serves customer b and customer a"),
        (
            {"shipments": [{"from": "a", "to": "b", "max_ride": 29}]},
            ["acb"],
            "max_ride: vehicle 1 takes 30 from a to b",
        ),
        ({"links": [link("a", "b", [0, None])]}, [[{"customer": "a", "start": 9}, "b", "c"]], "start: vehicle 1 can"),
        (
            {"customers": {"a": {"stage": 2}, "c": {"stage": 1}}},
            ["abc"],
            "stage: vehicle 1 serves customer c of stage 1",
        ),
        ({"customers": {"a": {"goods": "ice"}, "c": {"goods": "oil"}}}, ["abc"], "goods: vehicle 1 carries oil for"),
        ({"customers": {"a": {"demand": 5, "split": True}}}, ["abc", "a"], "split: customer a needs 5 and gets 10"),
        (
            {"customers": {"a": {"demand": 5, "split": True}}},
            [[{"customer": "a", "amount": 2.5}, "b", "c", {"customer": "a", "amount": 2.5}]],
            "split: customer a gets an amount of 2.5",
        ),
    ],
)
def test_each_broken_rule_is_named_once(keys, routes, violation):
    (found,) = check(day(**keys), plan(*routes)).violations
    assert found.startswith(violation)


def test_of_links_that_run_in_a_circle_only_one_is_reported():
    links = [link("a", "b", [5, None]), link("b", "c", [5, None]), link("c", "a", [5, None])]
    assert len(check(day(vehicles=[{}] * 3, links=links), plan("a", "b", "c")).violations) == 1


def test_a_reload_begins_stages_and_goods_anew():
    instance = day({"a": {"stage": 2, "goods": "ice"}, "c": {"stage": 1, "goods": "oil"}}, [{"reload": True}])
    assert check(instance, plan(["a", "b", {"reload": "0"}, "c"])).violations == []


@pytest.mark.parametrize(("objective", "cost"), [("cost", 60 + 60 + 3 * 15), ("latency", 60)])
def test_overtime_is_paid_on_top_except_under_latency(objective, cost):
    instance = day(vehicles=[{"cost_per_time": 1, "overtime": {"after": 45, "cost": 3}}], objective=objective)
    assert check(instance, plan("abc")).cost == cost


def test_two_at_one_time_are_on_one_day():
    instance = day(vehicles=[{"day": "Mon"}, {"day": "Tue"}], links=[link("a", "c", [0, 0])])
    assert "on Tue, and a is served on Mon" in check(instance, plan("ab", "c")).violations[0]


def test_a_ride_that_is_too_long_in_the_rush_hour_waits_for_its_end():
    van = {"speed": [[0, 0.999], [5000, 2]]}
    checked = check(day(vehicles=[van], shipments=[{"from": "a", "to": "c", "max_ride": 20}]), plan("abc"))
    assert checked.violations == [] and starts(checked)["c"] - starts(checked)["a"] == pytest.approx(20)


def test_the_chosen_duties_are_no_dearer_than_any_on_a_grid():
    older, cheaper = ["flexible_start", "time_cost", "soft_windows", "several_windows", "breaks", "speeds"], 0
    for seed in range(40):
        rng = random.Random(seed)
        instance = read(random_linked(seed, 4, 2, ["links", "overtime"], 0.9, older[: rng.randint(3, 6)]))
        visits, fleet = list(map(Visit, rng.sample(range(4), 4))), instance.vehicles
        routes = [rng.choice([*with_breaks(visits[k::2], len(fleet[k].breaks))]) for k in range(2)]
        chosen, costs = evaluate(instance, tuple(routes)), []
        for duties in product(*(range(0, 180 if vehicle.flexible_start else 1, 12) for vehicle in fleet)):
            stated = evaluate(instance, tuple((OnDuty(duty), *own) for duty, own in zip(duties, routes, strict=True)))
            costs.append(stated.cost if stated.feasible else inf)
        assert (chosen.cost if chosen.feasible else inf) <= min(costs) + 1e-6, seed
        cheaper += chosen.feasible and chosen.cost < costs[0] - 1
    assert cheaper > 5


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        (
            {"links": [link("a", "b", [5, 9]), link("b", "c", [5, 9]), link("a", "c", [0, 9])]},
            "customers a, b, c contra",
        ),
        (
            {"links": [link("a", "b", [0, 0], "same")], "customers": {x: {"service": 5} for x in "ab"}},
            "a, b contradict",
        ),
        (
            {
                "links": [link("a", "b", [240, None])],
                "customers": {"a": {"window": [60, 90]}, "b": {"window": [0, 280]}},
            },
            "customers a, b and their windows, b cannot start before 300, and it must start by 280",
        ),
        (
            {"links": [link("a", "b", None, "same"), link("b", "c", None, "same"), link("a", "c", None, "different")]},
            "customers a, c need different vehicles, but one vehicle must serve customers a, b, c",
        ),
        ({"links": [link("a", "b", None, "different")], "vehicles": [{}]}, "only vehicle 1 may serve them"),
        (
            {"links": [link("a", "b", None, "same")], "customers": {"a": {"vehicles": [1]}, "b": {"vehicles": [2]}}},
            "customers a, b need the same vehicle",
        ),
    ],
)
def test_links_that_cannot_be_kept_are_infeasible_with_their_stops_named(keys, reason):
    result = solve(day(**keys), "lns")
    assert result.status == "infeasible" and reason in result.reason
