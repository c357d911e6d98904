"""The reason for a stop that is left out names what stands in its way, and nothing else."""

import random

import pytest

from tests.random_instances import random_day
from tests.random_links import LINKING, random_linked
from tests.samples import plan
from twovrp_cli import check, read, solve
from twovrp_cli.model.evaluator import evaluate
from twovrp_cli.model.left_out import explain_left_out
from twovrp_cli.model.linked import Aim
from twovrp_cli.model.plan import OnDuty, Reload, Visit

FITS, NEAR = "It would fit on van.", (Visit(0),)


def reason(route=NEAR, near=None, far=None, keys=None, **rules):
    """The day takes 20 with the near stop, and 100 with the far one too."""
    instance = read(
        {
            "locations": [{"id": name, "x": x, "y": 0} for name, x in (("depot", 0), ("near", 10), ("far", 50))],
            "vehicles": [{"id": "van", "start": "depot", **rules}],
            "customers": [{"id": "near", **(near or {})}, {"id": "far", **(far or {})}],
            **(keys or {}),
        }
    )
    return dict(explain_left_out(instance, (route,)))["far"]


BREAK = {"breaks": [{"window": [40, 60], "duration": 15}]}
LINK = {"first": "near", "then": "far"}
SHIPMENT = {"from": "near", "to": "far", "amount": 3}
CASES = {
    "van would go over the limit of 1 stop. A higher limit or another": {"max_stops": 1},
    "van would finish at 115, after its shift ends at 110. A longer shift": {"shift": [0, 110], **BREAK},
    "van would drive 100, over its limit of 90.": {"max_distance": 90},
    "van would be on duty for 10 more than its limit of 90.": {"max_duration": 90},
    "van would reach it at 55, after its window closes at 50. A later window": {
        "near": {"window": [0, 10], "service": 5},
        "far": {"window": [0, 50]},
    },
    "van would reach near at 90, after that stop's window closes at 80.": {
        "near": {"window": [70, 80]},
        "far": {"window": [0, 50]},
    },
    "van would wait for its goods until 1:00 next day and reach it at 1:50 next day, after its window closes at 1:30": {
        "far": {"release": "25:00", "window": ["20:00", "25:30"]},
        "shift": ["20:00", "30:00"],
    },
    "van has no room for its pickup of 4: it has 3 to spare.": {
        "near": {"pickup": 2},
        "far": {"pickup": 4},
        "capacity": 5,
    },
    "van would have to reload, and would finish at 120, after its shift ends at 110.": {
        "near": {"demand": 2},
        "far": {"demand": 4},
        "capacity": 5,
        "reload": True,
        "shift": [0, 110],
    },
    "The routes can take only 3 of its 4, and it is served wholly": {
        "near": {"demand": 2},
        "far": {"demand": 4, "split": True},
        "capacity": 5,
    },
    "Its goods are soap, and van carries food.": {"near": {"goods": "food"}, "far": {"goods": "soap"}},
    "no place for its 1 item on a floor of 3 by 2.": {
        "near": {"items": [[2, 2]]},
        "far": {"items": [[2, 2]]},
        "floor": [3, 2],
    },
    "van would not keep the gap of at most 30 between near and it.": {"keys": {"links": [LINK | {"gap": [0, 30]}]}},
    "must not share a vehicle with near, which is on van. That leaves no": {
        "keys": {"links": [LINK | {"vehicle": "different"}]}
    },
    "van would take longer from near to far than the limit of 30.": {
        "route": (),
        "keys": {"shipments": [SHIPMENT | {"max_ride": 30}]},
    },
    "van would serve its stages out of order.": {
        "route": (),
        "near": {"stage": 2},
        "far": {"stage": 1},
        "keys": {"shipments": [SHIPMENT]},
    },
    "Its stage, 2, rules out some places. van would reach it at 55,": {
        "near": {"stage": 1, "service": 5},
        "far": {"stage": 2, "window": [0, 50]},
    },
    "Serving it with van would cost 80 more, and its prize is 25.": {"far": {"prize": 25}},
    "that customer far needs: cold. A vehicle with cold would help.": {"far": {"skills": ["cold"]}},
    FITS: {"far": {"prize": 81}},
}


@pytest.mark.parametrize("words", CASES)
def test_each_rule_has_its_sentence_with_the_numbers(words):
    assert words in reason(**CASES[words])


@pytest.mark.parametrize("route", [(Visit(0),), (OnDuty(0), Visit(0))])
def test_a_break_that_becomes_due_is_taken(route):
    assert FITS in reason(route, **BREAK)


@pytest.mark.parametrize("begins", [60, 70])
def test_a_driver_who_comes_on_duty_after_its_window_owes_no_break(begins):
    assert FITS in reason(shift=[begins, begins + 100], **BREAK)


def reasons_with(here, fleet, last):
    stops = f"name,x,y,Trays,window\nDepot,0,0,,\nMill,10,0,11,8:00-8:10\nFarm,0,40,10,8:00-8:10\nInn,11,0,{last}\n"
    instance = read(here("stops.csv", stops), fleet=here("fleet.csv", f"van,capacity\n{fleet}"))
    return explain_left_out(instance, ((Visit(0),), (Visit(1),)))[0].reason


def test_every_vehicle_is_asked_and_not_only_the_nearest(here):
    assert reasons_with(here, "Van 1,13\nVan 2,14\n", "12,") == (
        "No vehicle has room for its 12 trays: Van 2 has the most, 4 trays. "
        "More capacity, a reload or another vehicle would help."
    )
    assert reasons_with(here, "Van 1,13\nVan 2,30\n", "12,").startswith("It would fit on Van 2.")
    assert reasons_with(here, "Van 1,13\nVan 2,30\n", "12,8:00-8:15") == (
        "Van 1 has no room for it. Van 2 would reach it at 8:41, after its window closes at 8:15. "
        "A later window or another vehicle would help."
    )


def test_during_the_day_goods_are_at_the_depot_or_aboard(here):
    stops = "name,x,y,Trays,window\nDepot,0,0,,8:00-18:00\nMill,10,0,1,\nFarm,20,0,1,8:00-8:30\n"
    morning = check(read(here("stops.csv", stops), vehicles=1), plan({1: ["Mill", "Farm"]}))
    instance = read(here("stops.csv", stops + "Inn,5,5,1,\n"), vehicles=1)
    reasons = dict(solve(instance, start_from=morning, now="8:05", delay={1: 60}, partial=True).unserved)
    assert reasons["Inn"].startswith("Its goods are at the depot, and vehicle 1 has left and cannot reload.")
    assert reasons["Farm"].startswith("Its goods are aboard vehicle 1.") and "closes at 8:30" in reasons["Farm"]


def plans_with(instance, given, request):
    """All that serve it in one more place, with or without a reload."""
    for position, route in enumerate(given):
        reloads = [Reload(place) for place in getattr(instance.vehicles[position].reload, "at", ())]
        for ways in range(2 ** len(request.customers)):
            first, *others = visits = [Visit(c, bool(ways >> k & 1)) for k, c in enumerate(request.customers)]
            routes = [(*visits, reload, *route) for reload in reloads]
            for at in range(len(route) + 1):
                routes += [(*route[:at], *ahead, *visits, *route[at:]) for ahead in ((), *zip(reloads))]
                routes += [(*route[:at], first, *route[at:k], *others, *route[k:]) for k in range(at, len(route) + 1)]
            for own in set(routes):
                if evaluate(
                    instance, found := (*given[:position], own, *given[position + 1 :]), True, Aim.ANY
                ).feasible:
                    yield found


def test_a_stop_is_said_to_fit_exactly_if_some_place_takes_it():
    answers = []
    for seed in range(60):
        document = random_day(seed, 6, 1 + seed % 3) if seed % 2 else random_linked(seed, 6, 1 + seed % 3, LINKING)
        for vehicle in document["vehicles"]:
            vehicle.pop("breaks", None)
        instance, rng = read(document), random.Random(seed)
        given, customers = ((),) * len(instance.vehicles), instance.customers
        if not evaluate(instance, given, True).feasible:
            continue
        single = [r for r in instance.requests() if not r.customers[1:] or r.customers[0] in instance.shipment_of]
        single = [
            r for r in single if customers[r.customers[0]].most_visits == 1 and not customers[r.customers[0]].split
        ]
        for request in single[:3]:
            given = rng.choice(sorted(plans_with(instance, given, request), key=repr) or [given])
        reasons = dict(explain_left_out(instance, given))
        for request in single:
            if text := reasons.get(customers[request.customers[0]].id):
                answers.append(fits := any(plans_with(instance, given, request)))
                assert text.startswith(("It would fit", "Serving it")) == fits, (seed, text)
    assert min(answers.count(True), answers.count(False)) > 20
