"""A generator for each family of instances on which the default search must stay strong."""

import random
from itertools import combinations

from tests.hidden_days import hidden_day
from twovrp_cli.generators import GENERATORS


def _scattered(seed, count, vehicles, customer=lambda rng: {}):
    rng = random.Random(seed)
    places = [{"id": k, "x": rng.uniform(-50, 50), "y": rng.uniform(-50, 50)} for k in range(1, count + 1)]
    customers = [{"id": place["id"], "demand": rng.randint(1, 30), **customer(rng)} for place in places]
    return {"locations": [{"id": 0, "x": 0, "y": 0}, *places], "customers": customers, "vehicles": vehicles}


def _window(rng):
    opens = rng.randint(0, 700)
    return {"window": [opens, opens + 90], "service": 10}


def _mixed_fleet(seed):
    kinds = [(40, 30, 1), (70, 70, 1.2), (130, 160, 1.5), (250, 400, 1.7)]
    vans = [
        {"id": size, "count": 40, "capacity": size, "fixed_cost": fixed, "cost_per_distance": rate}
        for size, fixed, rate in kinds
    ]
    return _scattered(seed, 80, vans)


def _week(seed):
    days = ["Mon", "Tue", "Wed", "Thu"]
    patterns = [[[day] for day in days], [days[::2], days[1::2]], list(map(list, combinations(days, 3)))]
    vans = [{"id": day, "count": 4, "day": day, "capacity": 170} for day in days]
    return _scattered(seed, 60, vans, lambda rng: {"patterns": rng.choice(patterns)})


def _prizes(seed):
    vans = [{"count": 12, "capacity": 400, "fixed_cost": 60, "shift": [0, 900]}]
    return _scattered(seed, 150, vans, lambda rng: {**_window(rng), "prize": rng.randint(5, 25)})


def _home_care(seed):
    day = _scattered(seed, 60, [{"count": 5}], lambda rng: {**_window(rng), "service": 25, "late_penalty": 1})
    for first, then in zip(day["customers"][:30:2], day["customers"][1:30:2], strict=True):
        then |= {"location": first["id"], "window": first["window"]}
    links = [{"first": k, "then": k + 1, "gap": [0, 0], "vehicle": "different"} for k in range(1, 30, 2)]
    return day | {"links": links}


def _split_orders(seed):
    return _scattered(
        seed, 40, [{"count": 40, "capacity": 100}], lambda rng: {"demand": rng.randint(55, 90), "split": True}
    )


def _many_prizes(seed):
    vans = [{"count": 100, "capacity": 120, "shift": [0, 900]}]
    return _scattered(seed, 500, vans, lambda rng: {**_window(rng), "prize": rng.randint(5, 25)})


FAMILIES = {
    "two tours": lambda seed: GENERATORS["euclidean"](80, 20, seed),
    "two long routes": lambda seed: _scattered(seed, 400, [{"count": 2}]) | {"objective": "longest"},
    "a van and a truck": lambda seed: GENERATORS["fleet"](50, 1, seed),
    "a van and a truck, with more stops": lambda seed: GENERATORS["fleet"](80, 10, seed),
    "one tour": lambda seed: _scattered(seed, 400, [{}]),
    "a long tour": lambda seed: _scattered(seed, 1000, [{}]),
    "full vans": lambda seed: _scattered(seed, 100, [{"count": 40, "capacity": 70}]),
    "many vans": lambda seed: _scattered(seed, 600, [{"count": 80, "capacity": 250}]),
    "mixed fleet": _mixed_fleet,
    "windows": lambda seed: _scattered(seed, 100, [{"count": 25, "capacity": 400, "shift": [0, 900]}], _window),
    "many windows": lambda seed: _scattered(seed, 400, [{"count": 80, "fixed_cost": 200, "shift": [0, 900]}], _window),
    "tight day": lambda seed: hidden_day(seed, 60)[0],
    "home care": _home_care,
    "split orders": _split_orders,
    "week": _week,
    "prizes": _prizes,
    "many prizes": _many_prizes,
}
