"""Planning again during the day, against exhaustive search and on days whose right answer is plain."""

import random
from copy import deepcopy

import pytest

from tests.naive_replanning import cheapest_rest, random_day
from tests.random_links import LINKING, random_linked
from twovrp_cli import InputError, check, read, solve


def line(vehicles, **customers):
    """A day on a straight road from the depot at 0. Each customer is given as its place, or its place and its keys."""
    entries = {name: own if isinstance(own, tuple) else (own, {}) for name, own in customers.items()}
    return {
        "locations": [{"id": "depot", "x": 0, "y": 0}, *({"id": n, "x": x, "y": 0} for n, (x, _) in entries.items())],
        "vehicles": [{"id": name, "shift": [0, 1000], **keys} for name, keys in vehicles.items()],
        "customers": [{"id": name, "service": 5, **keys} for name, (_, keys) in entries.items()],
    }


def plan(day, **routes):
    checked = check(
        read(day), {"routes": [{"vehicle": v, "stops": stops} for v, stops in routes.items()]}, partial=True
    )
    assert checked.feasible, checked.violations
    return checked


def again(day, earlier, partial=False, **flags):
    """Also checks the new plan under the same flags."""
    result = solve(read(day), start_from=earlier, partial=partial, **flags)
    if result.cost is not None:
        checked = check(read(day), result, start_from=earlier, partial=partial, **flags)
        assert (checked.violations, checked.cost) == ([], pytest.approx(result.cost))
    return result


def routes(result):
    def name(stop):
        own = stop.customer or ("break" if stop.reload is None else "reload")
        return own.upper() if stop.kept else own

    return {route.vehicle: " ".join(map(name, route.stops)) for route in result.routes}


ONE = {"demand": 1}


@pytest.mark.parametrize("seed", range(40))
def test_the_rest_of_the_day_is_as_cheap_as_exhaustive_search_makes_it(seed):
    morning, noon, flags = random_day(seed)
    earlier = solve(read(morning), iterations=300, threads=1, partial=True)
    cost, kept = cheapest_rest(noon, earlier.to_dict(), flags)
    for method in ("auto", "lns"):
        result = solve(read(noon), method, start_from=earlier, iterations=3000, threads=1, **flags)
        assert result.cost == (cost and pytest.approx(cost))
        whole = result.nearest or result
        found = {route.vehicle: [s.customer for s in route.stops if s.kept and s.customer] for route in whole.routes}
        assert all(found.get(vehicle, []) == names for vehicle, names in kept.items())


@pytest.mark.parametrize("seed", range(70))
def test_under_any_rules_a_plan_stays_what_it_is_as_the_day_goes_by(seed):
    document = random_linked(seed, 7, 2, LINKING, 0.4)
    for customer in document["customers"]:
        customer.pop("release", None), customer.pop("patterns", None)  # Waiting at home may be put off.
    for vehicle in document["vehicles"]:
        vehicle.pop("day", None), vehicle.setdefault("shift", [0, 1000])
    document.pop("balance", None)
    instance, rng = read(document), random.Random(seed)
    earlier = solve(instance, "lns", partial=True, threads=1, iterations=200)
    now = rng.uniform(0, max((route.end for route in earlier.routes), default=1))
    same = check(instance, earlier, partial=True, now=now)
    assert (same.violations, same.cost) == ([], pytest.approx(earlier.cost))
    flags = {"now": now, "delay": {route.vehicle: 9 for route in same.routes[:1] if route.start < now}}
    result = solve(instance, "lns", start_from=earlier, partial=True, threads=1, iterations=200, **flags)
    for later in (
        check(instance, result, start_from=earlier, partial=True, **flags),
        check(instance, result, partial=True, now=now + 7),
    ):
        assert (later.violations, later.cost) == ([], pytest.approx(result.cost))


def test_a_stop_is_kept_from_the_moment_after_its_vehicle_sets_off():
    day = line({"A": {}}, a=10, b=20)
    earlier = plan(day, A=["a", "b"])
    kept = [[stop.kept for stop in check(read(day), earlier, now=now).routes[0].stops] for now in (0, 1, 15, 15.1)]
    assert kept == [[False, False], [True, False], [True, False], [True, True]]


def test_goods_stay_aboard_and_stops_without_demand_move():
    vans = {"A": {}, "B": {}}
    day = line(vans, a=10, far=(-30, ONE), free=-31, b=-10, c=(-32, ONE))
    result = again(day, plan(day, A=["a", "far", "free"], B=["b", "c"]), now=1)
    assert {"far"} <= set(routes(result)["A"].split()) and "free" in routes(result)["B"]
    assert result.to_dict()["moves"] == [{"customer": "free", "from": "A", "to": "B"}]
    assert again(day, plan(day, A=["a", "far", "free"], B=["b", "c"]), now=1, change_cost=3).moves == ()


def test_a_new_delivery_needs_a_reload_or_a_vehicle_at_home():
    def day(**vans):
        return line(vans, a=(10, ONE), b=(20, ONE), new=(21, ONE))

    earlier = plan(day(A={}), A=["a", "b"])
    stuck = again(day(A={}), earlier, now=1)
    assert stuck.status == "infeasible" and "left out: new." in stuck.reason
    assert routes(again(day(A={}), earlier, now=1, partial=True)) == {"A": "A b"}
    assert routes(again(day(A={"reload": True}), earlier, now=1))["A"].startswith("A reload")
    assert again(day(A={}, B={}), earlier, now=3).routes[1].start == 3


def test_goods_take_room_through_a_reload_and_are_remembered():
    def day(capacity):
        rush = {"demand": 2, "window": [0, 31]}
        return line({"A": {"reload": True, "capacity": capacity}}, a=10, b=(50, {"demand": 2}), new=(1, rush))

    earlier = plan(day(3), A=["a", "b"])
    assert again(day(3), earlier, now=1).status == "infeasible"
    noon = again(day(4), earlier, now=1)
    assert routes(noon) == {"A": "A reload new b"}
    assert noon.to_dict()["aboard"] == [{"customer": "b", "vehicle": "A"}]
    with_spare = day(4) | {"vehicles": [*day(4)["vehicles"], {"id": "B", "cost_per_distance": 0}]}
    assert routes(again(with_spare, noon, now=2))["A"].endswith("b")


@pytest.mark.parametrize(
    ("keys", "order", "stops"), [({}, {}, "A RELOAD new"), ({"reload": {"service": 7}}, ONE, "A RELOAD new")]
)
def test_a_vehicle_that_has_gone_home_may_leave_again(keys, order, stops):
    day = line({"A": {"cost_per_time": 1, **keys}}, a=10, new=(3, order))
    result = again(day, plan(day, A=["a"]), now=100)
    assert routes(result) == {"A": stops}
    assert result.routes[0].end == 111 + 7 * bool(keys) and result.cost == 26 + result.routes[0].end
    assert result.revision.ring[0].text.startswith(f"leave again at {100 + 7 * bool(keys)}")


def test_standing_by_is_not_paid_for():
    day = line({"A": {"cost_per_time": 1}, "B": {"fixed_cost": 20}}, a=10, new=3)
    result = again(day, plan(day, A=["a"]), now=100)
    assert (routes(result), result.cost, result.status) == ({"A": "A", "B": "new"}, 45 + 26, "optimal")


def test_a_delay_is_known_the_third_time_and_a_kept_stop_may_miss_its_window():
    day = line({"A": {}}, a=10, b=20)
    noon = again(day, plan(day, A=["a", "b"]), now=12, delay={"A": 30})
    assert [(stop.start, stop.end) for stop in noon.routes[0].stops] == [(10, 45), (55, None)]
    day["customers"][0]["window"] = [0, 5]
    later = again(day, noon.to_dict(), now=40)
    assert routes(later) == {"A": "A b"} and later.routes[0].stops[1].start == 55


def test_a_delay_names_the_stops_that_suffer():
    day = line({"A": {}}, a=10, b=(20, {"window": [0, 30]}), c=30)
    result = again(day, plan(day, A=["a", "b", "c"]), now=12, delay={"A": 30})
    assert result.status == "infeasible" and [entry.customer for entry in result.nearest.unserved] == ["b"]


def test_a_vehicle_that_is_too_late_in_any_case_goes_home_and_a_missed_break_is_taken_at_once():
    day = line({"A": {"shift": [0, 40]}}, a=10)
    result = again(day, plan(day, A=["a"]), now=12, delay={"A": 30})
    assert result.routes[0].end == 55 and "over its limits" in result.notes[0]
    day = line({"A": {"breaks": [{"window": [15, 30], "duration": 4}]}}, a=10, b=20)
    result = again(day, plan(day, A=["a", {"break": 0}, "b"]), now=12, delay={"A": 30})
    assert [stop.start for stop in result.routes[0].stops] == [10, 45, 59] and "break" in result.notes[0]


def test_a_breakdown_strands_a_shipment_and_sends_deliveries_from_the_depot_again():
    day = line({"A": {}, "B": {}}, a=10, b=(20, ONE), c=30) | {"shipments": [{"from": "a", "to": "c"}]}
    noon = again(day, plan(day, A=["a", "b", "c"]), now=20, without="A")
    assert (noon.status, routes(noon), noon.cost) == ("partial", {"A": "A", "B": "b"}, 50)
    assert [entry.customer for entry in noon.unserved] == ["c"] and noon.routes[0].end == 15
    assert [tuple(move) for move in noon.moves] == [("b", "A", "B"), ("c", "A", None)]
    later = again(day, noon, now=21)
    assert later.cost == 50 and "still off the road" in later.notes[0]


def test_links_and_rides_hold_between_the_past_and_the_rest():
    day = line({"A": {}, "B": {}}, a=10, b=20, c=30)
    linked = day | {"links": [{"first": "a", "then": "c", "gap": [100, 110]}]}
    earlier = plan(linked, A=["a", "b", "c"])
    assert again(linked, earlier, now=16).routes[0].stops[2].start == 110
    assert "c" in routes(again(linked, earlier, now=16, delay={"A": 90}))["B"]
    edited = {"routes": [{"vehicle": "A", "stops": ["a", "b", {"customer": "c", "start": 50}]}]}
    (broken,) = check(read(linked), edited, start_from=earlier, now=16).violations
    assert "40 after customer a, and the gap needs to be at least 100" in broken
    ride = day | {"shipments": [{"from": "a", "to": "c", "max_ride": 30}]}
    assert [again(ride, plan(ride, A=["a", "b", "c"]), now=16, delay={"A": late}).cost for late in (5, 6)] == [60, None]


def test_the_trip_keeps_its_goods_its_stage_and_what_it_has_collected():
    for first, new in (({"goods": "fish"}, {"goods": "soap"}), ({"stage": 2}, {"stage": 1}), ({"pickup": 2},) * 2):
        day = line({"A": {"capacity": 3}, "B": {}}, a=(10, first), b=11, new=(12, new))
        assert routes(again(day, plan(day, A=["a", "b"]), now=16)) == {"A": "A B", "B": "new"}


def test_the_rest_of_a_split_order_comes_from_the_depot():
    day = line({"A": {"capacity": 5}, "B": {"capacity": 5}, "C": {}}, a=1, big=(10, {"demand": 8, "split": True}))
    earlier = plan(day, A=[{"customer": "big", "amount": 5}], B=["a", {"customer": "big", "amount": 3}])
    day["customers"][1]["demand"] = 10
    assert [route.stops[-1].amount for route in again(day, earlier, now=2).routes] == [5, 3, 2]


def test_a_vehicle_bound_for_a_cancelled_stop_goes_on_from_the_one_before():
    day = line({"A": {}}, a=10, gone=50, b=20)
    earlier, noon = plan(day, A=["a", "gone", "b"]), line({"A": {}}, a=10, b=20)
    result = again(noon, earlier, now=30)
    assert routes(result) == {"A": "A b"} and result.routes[0].stops[1].start == 40
    assert result.revision.ring[0].text == "cancelled: gone"
    assert routes(again(noon, result, now=30)) == {"A": "A b"}


def test_check_names_what_undoes_the_past():
    day = line({"A": {}, "B": {}, "C": {}}, a=10, b=(20, ONE), c=-5, new=(21, ONE))
    earlier = plan(day, A=["a", "b"], B=["c"])

    def rules(**stops):
        edited = {"routes": [{"vehicle": v, "stops": own} for v, own in stops.items()]}
        return [own.split(":")[0] for own in check(read(day), edited, start_from=earlier, now=2).violations]

    assert rules(A=["a", "b"], B=["c"], C=["new"]) == []
    assert rules(A=["b", "a"], B=["c"], C=["new"]) == ["kept"]
    assert rules(A=["a"], B=["c"], C=["new", "b"]) == ["aboard"]
    assert rules(A=["a", "b", "new"], B=["c"]) == ["reload"]


@pytest.mark.parametrize(("objective", "cost", "moved"), [("cost", 64, 1), ("longest", 42, 1)])
def test_a_change_is_paid_beside_the_routes(objective, cost, moved):
    day = line({"A": {}, "B": {}}, a=10, b=-19, c=-20) | {"objective": objective}
    earlier = plan(day, A=["a", "b"], B=["c"])
    result = again(day, earlier, change_cost=cost - (60 if objective == "cost" else 40))
    assert (result.cost, len(result.moves), [route.cost for route in result.routes]) == (cost, moved, [20, 40])
    assert again(day, earlier, change_cost=39).moves == ()


def test_a_usual_vehicle_needs_no_plan():
    day = line({"A": {}, "B": {}}, a=(10, {"usual_vehicle": "A"}), b=(11, {"usual_vehicle": ["B"]}))
    assert solve(read(day), change_cost=30).cost == 42
    cheap = solve(read(day), change_cost=3)
    assert (cheap.cost, len(cheap.moves)) == (25, 1) and check(read(day), cheap, change_cost=3).cost == 25
    assert "no effect without --change-cost" in solve(read(day)).notes[0]


def test_flags_that_make_no_sense_are_refused():
    day = line({"A": {"capacity": 2}}, a=10, b=(20, ONE))
    earlier, grown, gone = plan(day, A=["a", "b"]), deepcopy(day), line({"B": {}}, a=10)
    grown["customers"][1]["demand"] = 3
    gone["vehicles"].append({"id": "C"})
    both = {
        "routes": [*earlier.to_dict()["routes"], {"vehicle": "B", "start": 0, "stops": [{"customer": "a", "start": 1}]}]
    }
    for document, flags, message in [
        (day, {"now": 5}, "--now: needs --start-from"),
        (day, {"change_cost": 5}, "--change-cost: needs --start-from"),
        (day, {"start_from": earlier, "change_cost": -1}, "cannot be negative"),
        (day, {"start_from": earlier, "without": ["A"]}, "--without: needs --now"),
        (day, {"start_from": earlier, "now": "noon"}, "--now: needs a number or a time"),
        (day, {"start_from": earlier, "now": 5, "delay": {"Z": 1}}, "--delay: unknown vehicle 'Z'"),
        (day, {"start_from": {"routes": [{"vehicle": "A", "stops": ["a"]}]}, "now": 5}, "has no time"),
        (day, {"start_from": again(day, earlier, now=9), "now": 5}, "is before 9"),
        (grown, {"start_from": earlier, "now": 5}, "would have 3 aboard"),
        (gone, {"start_from": both, "now": 5}, "keep them there, and give --without"),
    ]:
        with pytest.raises(InputError, match=message):
            solve(read(document), **flags)


def test_a_shipment_and_a_demand_at_one_stop():
    day = line({"A": {"reload": True, "capacity": 3}}, a=(10, ONE), b=(20, ONE), c=5)
    day["shipments"] = [{"from": "a", "to": "b", "amount": 2}]
    bound_for_a_reload = plan(day, A=["a", {"reload": "depot"}, "b", "c"])
    assert again(day, bound_for_a_reload, now=16).cost == 60
    assert again(day, plan(day, A=["c", "a", "b"]), now=1).status == "optimal"
