"""Limits of zero, and limits that the best plan meets exactly, where rounding alone could decide."""

import random

import pytest

from tests.naive import exhaustive
from tests.random_instances import random_day
from twovrp_cli import read, solve


def costs_of(document, optimum):
    instance = read(document)
    return solve(instance, "exact").cost, solve(instance, "lns", target=optimum, threads=1).cost


def test_both_methods_agree_with_exhaustive_search_under_limits_of_zero():
    feasible = 0
    for seed in range(150):
        rng, document = random.Random(seed), random_day(seed, 3, 3)
        van, customer = document["vehicles"][0], document["customers"][0]
        van |= {"flexible_start": True, rng.choice(["max_duration", "max_duration", "max_distance", "max_stops"]): 0}
        # It can serve this one without moving, in no time.
        opens = rng.choice([0.1, 15, 33.3])
        document["customers"][0] = {
            "id": customer["id"],
            "location": van.get("start") or "p0",
            "window": [opens, opens + rng.choice([0, 15])],
        }
        optimum = exhaustive(read(document))
        assert costs_of(document, optimum) == (optimum and pytest.approx(optimum, abs=1e-6),) * 2, seed
        feasible += optimum is not None
    assert feasible > 60


def test_limits_that_the_best_plan_meets_exactly_leave_the_optimum_as_it_is():
    tightened = 0
    for seed in range(250):
        rng, document = random.Random(seed), random_day(seed, 4, 2)
        best = solve(read(document), "exact")
        for route in best.routes:
            van = next(van for van in document["vehicles"] if van["id"] == route.vehicle)
            limits = {"max_distance": route.distance, "max_stops": sum(s.customer is not None for s in route.stops)}
            if route.end is not None:
                limits |= {"max_duration": route.end - route.start, "shift": [van.get("shift", [0])[0], route.end]}
            van |= {key: limit for key, limit in limits.items() if rng.random() < 0.7}
            tightened += 1
        if best.cost is not None:
            assert costs_of(document, best.cost + 1e-6) == (pytest.approx(best.cost, abs=1e-6),) * 2, seed
    assert tightened > 200
