"""`exact` and `lns` under the rules that link stops, against known optima and exhaustive search."""

from pathlib import Path

import pytest

from tests.naive import exhaustive_plan
from tests.random_links import LINKING, random_linked
from twovrp_cli import InputError, check, read, solve
from twovrp_cli.kernels.building import build_problem
from twovrp_cli.kernels.lns.anneal import advance
from twovrp_cli.model.coverage import left_out_requests
from twovrp_cli.model.evaluator import evaluate
from twovrp_cli.model.reasons import why_infeasible

TINY = sorted((Path(__file__).parents[2] / "instances" / "tiny-links").glob("*.json"))


def missed(instance, unserved):
    return sum(request.prize is None for request in left_out_requests(instance, unserved))


@pytest.mark.parametrize("path", TINY, ids=lambda path: path.stem)
def test_the_default_method_proves_tiny_cases(path):
    assert solve(read(path)).status in ("optimal", "infeasible")


@pytest.mark.parametrize(("vehicles", "partial"), [(1, False), (2, False), (3, False), (2, True)])
def test_both_agree_with_exhaustive_search_on_any_mix(vehicles, partial):
    misses = 0
    for seed in range(100 * vehicles, 100 * vehicles + (15 if partial else 30)):
        instance = read(random_linked(seed, 3 if vehicles > 1 and seed % 5 else 4, vehicles))
        plan, proof = exhaustive_plan(instance, partial), solve(instance, "exact", partial=partial)
        if plan is None:
            assert proof.status == "infeasible", seed
            continue
        best = evaluate(instance, plan, partial)
        expected = missed(instance, best.unserved), pytest.approx(best.cost, abs=1e-6)
        assert proof.status == ("partial" if expected[0] else "optimal"), seed
        assert (missed(instance, proof.unserved), proof.cost) == expected, seed
        found = solve(instance, "lns", partial=partial, target=best.cost, threads=1, iterations=6000)
        assert found.cost is None or check(instance, found, partial=partial).violations == [], seed
        misses += (missed(instance, found.unserved), found.cost) != expected
    # The search prices tied stops at their earliest times, which a break or a flexible start can make too dear.
    assert misses <= 2


def test_no_simple_proof_rules_out_what_a_plan_can_do():
    instances = [
        read(random_linked(seed, 3, 2, ["links", "max_ride"], 0.8, ["windows", "ties"])) for seed in range(400)
    ]
    refused = [(instance, reason) for instance in instances if (reason := why_infeasible(instance))]
    assert sum("links" in reason for _, reason in refused) > 15
    assert [reason for instance, reason in refused if exhaustive_plan(instance)] == []


@pytest.mark.parametrize("vehicles", [2, 6])
def test_larger_days_get_a_true_plan_that_does_not_depend_on_the_threads(vehicles):
    for seed in range(16):
        instance = read(random_linked(seed, 22, vehicles, LINKING))
        one, two = (solve(instance, "lns", iterations=1500, partial=True, threads=threads) for threads in (1, 2))
        assert one.routes == two.routes and one.unserved == two.unserved, seed
        if one.cost is None:
            assert any(vehicle.always_drives for vehicle in instance.vehicles), seed
            continue
        checked = check(instance, one, partial=True)
        assert (checked.violations, checked.cost) == ([], pytest.approx(one.cost)), seed
        again = solve(instance, "lns", iterations=1, partial=True, start_from=one)
        assert (missed(instance, again.unserved), again.cost) <= (missed(instance, one.unserved), one.cost + 1e-6), seed


def line(customers, vehicles, **keys):
    """The depot is at 0, and each customer's id is its distance from there."""
    locations = [{"id": x, "x": x, "y": 0} for x in (0, *(customer["id"] for customer in customers))]
    return read({"locations": locations, "customers": customers, "vehicles": vehicles, **keys})


def amounts(result):
    return sorted((stop.customer, stop.amount) for route in result.routes for stop in route.stops if stop.customer)


@pytest.mark.parametrize("vehicles", [[{"count": 5, "capacity": 10}], [{"capacity": 10, "reload": True}]])
@pytest.mark.parametrize("demand", [25, 25.5])
def test_an_order_that_is_larger_than_any_vehicle_comes_in_loads(vehicles, demand):
    result = solve(line([{"id": 7, "demand": demand, "split": True}, {"id": 6, "demand": 4}], vehicles))
    assert (result.status, result.cost) == ("feasible", 42)
    parts = [amount for customer, amount in amounts(result) if customer == 7]
    assert (len(parts), sum(parts)) == (3, demand) and all(part % 1 == 0 for part in parts) == (demand == 25)


def test_without_split_the_reason_mentions_it():
    result = solve(line([{"id": 7, "demand": 25}], [{"count": 5, "capacity": 10}]))
    assert result.status == "infeasible" and "with split" in result.reason


def test_three_orders_share_two_full_vehicles_in_each_dimension():
    orders = [{"id": x, "demand": [4, 10], "split": True} for x in (10, 11, 12)]
    result = solve(line(orders, [{"count": 3, "capacity": [100, 15]}]))
    assert result.cost == 22 + 24 and sorted(amount for _, amount in amounts(result)) == [2, 2, 4, 4]


def test_a_split_order_is_served_wholly_or_not_at_all():
    orders = [{"id": 1, "demand": 30, "split": True}, {"id": 2, "demand": 12, "split": True}]
    result = solve(line(orders, [{"count": 2, "capacity": 10}]), partial=True)
    assert [customer for customer, _ in result.unserved] == [1] and sum(a for _, a in amounts(result)) == 12


def test_a_start_whose_amounts_are_out_of_date_is_mended():
    stops = [{"vehicle": f"van-{k}", "stops": [{"customer": 5, "amount": 9}]} for k in (1, 2)]
    for demand in (4, 28):
        instance = line([{"id": 5, "demand": demand, "split": True}], [{"id": "van", "count": 3, "capacity": 10}])
        assert sum(a for _, a in amounts(solve(instance, start_from={"routes": stops}, iterations=50))) == demand


@pytest.mark.parametrize("method", ["exact", "lns"])
def test_stops_that_go_together_are_left_out_together_and_a_plain_link_lapses(method):
    def unserved(together):
        link = {"first": 1, "then": 2, "gap": [0, 0], "vehicle": "different", "together": together}
        return len(solve(line([{"id": 1}, {"id": 2}, {"id": 3}], [{}], links=[link]), method, partial=True).unserved)

    assert (unserved(False), unserved(True)) == (1, 2)


@pytest.mark.parametrize(("method", "rule"), [("exact", "split"), *(("rndh", rule) for rule in LINKING)])
def test_a_method_declines_a_rule_by_name(method, rule):
    instance = read(random_linked(3, 6, 2, [rule], 1, ["reload"] * (rule == "split")))
    with pytest.raises(InputError, match=rf"does not cover.*{rule}"):
        solve(instance, method)


@pytest.mark.parametrize("seed", range(20))
def test_an_instance_without_these_rules_runs_a_form_that_lacks_them(seed):
    switches = advance.variant(build_problem(read(random_linked(seed, rules=())))).switches
    assert not any(switches[flag] for flag in ("has_marks", "has_overtime", "has_links", "has_splits"))
