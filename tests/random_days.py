"""Adds the rules of a working day to a random instance document."""

import random
from itertools import combinations

DAYS = ("Mon", "Tue", "Wed")


def add_working_day(rng, has, document, horizon):
    for vehicle in document["vehicles"]:
        _limit(rng, has, vehicle, horizon)
    for customer in document["customers"]:
        _time(rng, has, customer, document["customers"], horizon)
    _load(rng, has, document)
    _choose(rng, has, document)


def with_driving_rules(seed, document):
    """Prices and limits on travel time beside those on distance, and breaks that must be taken."""
    rng, size = random.Random(f"driving {seed}"), len(document["locations"])
    if rng.random() < 0.8:
        document["durations"] = [[rng.randint(3, 35) for _ in range(size)] for _ in range(size)]
    for vehicle in document["vehicles"]:
        vehicle.pop("cost_per_load", None)
        begins, width = rng.randint(10, 90), rng.randint(0, 40)
        rules = {
            "cost_per_distance": rng.choice([0, 0.3]),
            "cost_per_travel_time": rng.choice([0.5, 2]),
            "cost_matrix": [[rng.choice([None, *range(30)]) for _ in range(size)] for _ in range(size)],
            "max_distance": rng.randint(50, 120),
            "max_travel_time": rng.randint(30, 100),
            "breaks": [{"window": [opens, opens + width], "duration": 10} for opens in (begins, begins + 60)],
            "min_breaks": rng.randint(1, 2),
        }
        vehicle |= {key: value for key, value in rules.items() if rng.random() < 0.6}
        vehicle["speed"] = rng.choice([0.8, 1, 2])
    return document


def _limit(rng, has, vehicle, horizon):
    def share(least, most):
        return round(rng.uniform(least, most) * horizon)

    begins = share(0.1, 0.4)
    breaks = [{"window": [begins, begins + share(0, 0.2)], "duration": rng.randint(0, 20)}]
    breaks += [{"window": [begins + share(0.2, 0.3), begins + share(0.3, 0.5)], "duration": 10}] * (rng.random() < 0.3)
    rules = {
        "max_distance": share(0.4, 0.9),
        "max_duration": share(0.4, 0.9),
        "max_stops": rng.randint(1, 4),
        "always_drives": True,
        "flexible_start": True,
        "breaks": breaks,
    }
    vehicle |= {key: value for key, value in rules.items() if has(key) and rng.random() < 0.75}
    if has("flexible_start") and rng.random() < 0.5:
        vehicle["cost_per_time"] = rng.choice([0.5, 2])
    if has("always_drives") and rng.random() < 0.6:
        vehicle["end"] = "p1"
    if has("free_start") and rng.random() < 0.6:
        vehicle["start"] = None


def _time(rng, has, customer, everyone, horizon):
    times = sorted(rng.sample(range(round(1.2 * horizon)), 6))
    if has("several_windows") and rng.random() < 0.6:
        customer.pop("window", None)
        customer["windows"] = [times[:2], times[2:4], times[4:]][rng.randrange(2) :]
    if has("soft_windows") and rng.random() < 0.6:
        customer |= {"late_penalty": rng.choice([0, 0.3, 3])} | ({} if "windows" in customer else {"window": times[:2]})
    if has("releases") and rng.random() < 0.5:
        customer["release"] = times[1]
    if has("setups"):
        customer["setup"] = rng.randint(0, 15)
        if "location" in customer and rng.random() < 0.4:
            customer["location"] = rng.choice([other.get("location", "p0") for other in everyone])


def _load(rng, has, document):
    customers, vehicles = document["customers"], document["vehicles"]
    width = 2 if has("dimensions") else 1

    def amount():
        return [rng.randint(0, 9) for _ in range(width)]

    for customer in customers:
        customer |= {"pickup": amount()} if has("pickups") and rng.random() < 0.6 else {}
        customer |= {"demand": amount()} if has("reload") else {}
    for vehicle in vehicles if has("reload") or has("pickups") or has("shipments") else ():
        if has("reload") or "capacity" not in vehicle:
            vehicle["capacity"] = [rng.randint(9, 16) for _ in range(width)]
        if has("reload") and rng.random() < 0.8:
            at, limit = rng.sample(["p0", "p1"], rng.randint(1, 2)), rng.choice([None, None, 1, 2])
            vehicle["reload"] = {"at": at, "service": rng.choice([0, 10]), "limit": limit}
    once = [customer["id"] for customer in customers if customer.get("visits", 1) == 1]
    if has("shipments"):
        ends = rng.sample(once, 2 * rng.randint(min(1, len(once) // 2), len(once) // 2))
        document["shipments"] = [
            {"from": a, "to": b, "amount": amount()} for a, b in zip(ends[::2], ends[1::2], strict=True)
        ]


def _choose(rng, has, document):
    """Who may serve whom, on which days, and who may be left out."""
    vehicles, shipments = document["vehicles"], document.get("shipments", [])
    ends = {shipment[end] for shipment in shipments for end in ("from", "to")}
    days = DAYS[: rng.randint(min(2, len(vehicles)), min(3, len(vehicles)))]
    for number, vehicle in enumerate(vehicles):
        vehicle |= {"day": days[number % len(days)]} if has("days") or has("patterns") else {}
        vehicle |= {"skills": rng.sample(["cold", "lift"], rng.randint(1, 2))} if has("skills") else {}
    for customer in document["customers"]:
        if has("skills") and rng.random() < 0.3:
            customer["skills"] = [rng.choice(["cold", "lift"])]
        if has("patterns") and rng.random() < 0.6:
            sets = [
                list(own) for size in ((1,) if customer["id"] in ends else (1, 2)) for own in combinations(days, size)
            ]
            customer.pop("visits", None)
            customer["patterns"] = rng.sample(sets, min(len(sets), rng.randint(1, 3)))
    for entry in (*(customer for customer in document["customers"] if customer["id"] not in ends), *shipments):
        entry |= {"prize": rng.choice([0, 15, 30, 60, 150])} if has("prizes") and rng.random() < 0.6 else {}
