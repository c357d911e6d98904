import random
import re

import pytest

from tests.naive import exhaustive
from tests.random_instances import random_mix
from twovrp_cli import read
from twovrp_cli.model.reasons import reach, room, why_infeasible

N = None


def line(*customers, vehicles=({}, {}), **keys):
    """Customers a, b, ... at 10, 20, ... along a line from the depot."""
    names = "abcdef"[: len(customers)]
    return {
        "locations": [{"id": name, "x": 10 * at, "y": 0} for at, name in enumerate(["depot", *names])],
        "vehicles": list(vehicles),
        "customers": [{"id": name, **customer} for name, customer in zip(names, customers, strict=True)],
        **keys,
    }


SMALL_AND_LARGE = [{"capacity": 5}, {"capacity": 9}]
FLOORS = [{"floor": [4, 2]}] * 2
STREET = {"left": "a", "right": "b"}

IMPOSSIBLE = {
    "needs 3 visits by different vehicles, but only 2 vehicles": line({"visits": 3}),
    "a is too heavy for any vehicle: its demand is 10, and the largest capacity is 9": line(
        {"demand": 10}, vehicles=SMALL_AND_LARGE
    ),
    "demand is 6, and the largest capacity is 5": line({"demand": 6, "vehicles": [1]}, vehicles=SMALL_AND_LARGE),
    "its demand fits only 1": line({"demand": 6, "visits": 2}, vehicles=SMALL_AND_LARGE),
    "each is too small for its demand in dimension 1 or demand in dimension 2": line(
        {"demand": [5, 5]}, vehicles=[{"capacity": [9, 1]}, {"capacity": [1, 9]}]
    ),
    r"counting every visit, demand exceeds capacity by 1 \(15 against 14\)": line(
        {"demand": 4, "visits": 2}, {"demand": 7}, vehicles=SMALL_AND_LARGE
    ),
    "vehicle 1 must serve customers a, b, whose demand exceeds capacity by 1": line(
        {"demand": 3, "visits": 2}, {"demand": 3, "vehicles": [1]}, vehicles=SMALL_AND_LARGE
    ),
    "only vehicles 1, 2 may serve, demand exceeds capacity by 1": line(
        *[{"demand": 5, "vehicles": [1, 2]}] * 3, vehicles=[*SMALL_AND_LARGE, {}]
    ),
    "a has an item too wide": line({"items": [[2, 3]]}, vehicles=FLOORS),
    "area of items exceeds floor area by 2": line(*[{"items": [[3, 2]]}] * 3, vehicles=FLOORS),
    "service time exceeds shift time by 40": line(*[{"service": 80}] * 3, vehicles=[{"shift": [0, 100]}] * 2),
    "vehicle 1 must make 3 stops, and vehicle 2 can make at most 1 stop": line(
        *[{"vehicles": [1]}] * 3, {}, balance=1
    ),
    "2 vehicles cannot share 3 stops": line({}, {}, {}, balance=0),
    "too few for the others": line(*[{"vehicles": [1]}] * 3, {}, {}, vehicles=[{}] * 3, balance=1),
    "too many for the others": line(*[{"vehicles": [1, 2]}] * 3, vehicles=[{}] * 3, balance=1),
    "no road reaches customer b": line(
        {}, {}, {}, matrix=[[0, 1, N, N], [1, 0, N, N], [1, 1, 0, 1], [1, 1, 1, 0]]
    ),
    "no road leads from customer a back": line({}, matrix=[[0, 1], [N, 0]]),
    "no road reaches customer a": line(
        {"vehicles": [2]}, vehicles=[{}, {"matrix": [[0, N], [1, 0]]}]
    ),
    "only 1 vehicle can get there and back": line({"visits": 2}, vehicles=[{}, {"shift": [0, 19]}]),
    "window of customer b closes at 19, before anyone can arrive: not sooner than 20": line({}, {"window": [0, 19]}),
    "closes at 2, .* not sooner than 3": line({}, {"window": [0, 2]}, matrix=[[0, 1, 9], [1, 0, 2], [9, 2, 0]]),
    "cannot finish before 60, and its shift ends at 55": line({"window": [50, 70]}, vehicles=[{"shift": [0, 55]}]),
}  # fmt: skip

POSSIBLE = {
    "a detour is quicker": line({}, {"window": [0, 3]}, matrix=[[0, 1, 9], [1, 0, 2], [9, 2, 0]]),
    "a detour home": line({}, {}, matrix=[[0, 1, N], [N, 0, 1], [1, N, 0]]),
    "a street is a short cut": line({}, {}, {})
    | {"customers": [{"id": "s", **STREET}, {"id": "c", "window": [0, 20]}]},
    "the speed rises": line({"window": [0, 6]}, vehicles=[{"speed": [[0, 1], [5, 5]]}]),
    "durations are shorter": line({"window": [0, 1]}, durations=[[0, 1], [1, 0]]),
    "an open route needs no way home": line({}, vehicles=[{"end": None}], matrix=[[0, 1], [N, 0]]),
    "a stranded vehicle stays at home": line({}, vehicles=[{}, {"matrix": [[0, N], [N, 0]]}]),
    "decimals add up": line({"demand": 0.1}, {"demand": 0.2}, vehicles=[{"capacity": 0.3}]),
    "one vehicle has no floor limit": line({"items": [[9, 9]]}, vehicles=[{"floor": [4, 2]}, {}]),
    "no customers": line(balance=0),
}


@pytest.mark.parametrize("words", IMPOSSIBLE)
def test_a_reason_is_given_in_the_users_terms(words):
    instance = read(IMPOSSIBLE[words])
    assert exhaustive(instance) is None
    assert re.search(words, why_infeasible(instance) or "no reason")


@pytest.mark.parametrize("case", POSSIBLE)
def test_what_only_looks_impossible_gets_no_reason(case):
    instance = read(POSSIBLE[case])
    assert exhaustive(instance) is not None
    assert why_infeasible(instance) is None


def squeezed(seed):
    """A random mix with some limits drawn in, so that many instances are on the edge."""
    rng = random.Random(seed)
    document = random_mix(seed, customers=rng.randint(1, 4), vehicles=rng.randint(1, 3), share=0.45)
    for customer in document["customers"]:
        if rng.random() < 0.15:
            customer["window"] = [0, rng.uniform(10, 50)]
    for vehicle in document["vehicles"]:
        if rng.random() < 0.25:
            vehicle["shift"] = [0, rng.uniform(30, 120)]
    for row in document.get("matrix", ()):
        row[rng.randrange(len(row))] = None
    return read(document)


@pytest.mark.parametrize("coarse", [False, True])
def test_every_reason_is_a_proof(coarse, monkeypatch):
    if coarse:  # as for large instances: pooled vehicles, and work in many small steps
        monkeypatch.setattr(reach, "MOST_CREWS", 0)
        monkeypatch.setattr(reach, "BLOCK", 1)
        monkeypatch.setattr(room, "BLOCK", 1)
    refused = 0
    for seed in range(600):
        instance = squeezed(seed)
        if reason := why_infeasible(instance):
            refused += 1
            assert exhaustive(instance) is None, (seed, reason)
    assert 100 < refused < 500
