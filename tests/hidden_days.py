"""Planners' days that are made around a hidden plan, so that each has a plan although its rules are tight."""

import random
from math import ceil, dist, floor

STOPS_A_VAN = 11
RELOAD, BREAK, SPARE, WINDOW = 15, 30, 20, 60  # minutes


def hidden_day(seed, stops):
    """The instance and its hidden plan. Each van has its own shift, capacity and skills, a reload and a break."""
    rng, vans = random.Random(seed), max(round(stops / STOPS_A_VAN), 1)
    points = {f"c{k}": (round(rng.uniform(-25, 25), 2), round(rng.uniform(-25, 25), 2)) for k in range(stops)}
    day = {"locations": [{"id": name, "x": x, "y": y} for name, (x, y) in {"depot": (0, 0), **points}.items()]}
    day |= {"vehicles": [], "customers": [], "shipments": []}
    routes = [_add_van(rng, day, _chain(rng, points, ceil(len(points) / (vans - k)))) for k in range(vans)]
    rng.shuffle(day["customers"])
    return day, {"routes": routes}


def _chain(rng, points, count):
    """Take so many of the points, each one of the three that are nearest to the last."""
    chain, here = {}, (0, 0)
    for _ in range(count):
        name = rng.choice(sorted(points, key=lambda name: dist(here, points[name]))[:3])
        here = chain[name] = points.pop(name)
    return chain


def _add_van(rng, day, chain):
    van = {"id": f"v{len(day['vehicles'])}", "flexible_start": True, "reload": {"service": RELOAD}}
    van["skills"] = rng.sample(["cold", "lift"], rng.choice([0, 1, 1, 2]))
    customers = [{"id": name, "demand": rng.randint(1, 10), "service": rng.choice([5, 10, 15])} for name in chain]
    reload = rng.randint(len(chain) // 3 + 1, len(chain) // 2 + 1)
    rest = min(reload + rng.randint(0, 2), len(chain) - 1)
    origin, destination = (customers[k] for k in sorted(rng.sample(range(len(chain)), 2)))
    day["shipments"].append({"from": origin["id"], "to": destination["id"], "amount": (amount := origin.pop("demand"))})
    del destination["demand"]
    trips = customers[:reload], customers[reload:]
    van["capacity"] = max(sum(customer.get("demand", 0) for customer in trip) for trip in trips) + amount
    begins = clock = rng.choice([360, 420, 480])
    here, stops = (0, 0), []
    for position, customer in enumerate(customers):
        if position == reload:
            clock, here = clock + dist(here, (0, 0)) + RELOAD, (0, 0)
            stops.append({"reload": "depot"})
        if position == rest:
            van["breaks"] = [{"window": [floor(clock) - 5, floor(clock) + 40], "duration": BREAK}]
            clock += BREAK
            stops.append({"break": 0})
        clock, here = clock + dist(here, chain[customer["id"]]), chain[customer["id"]]
        opens = ceil(clock - rng.uniform(1, WINDOW))
        customer |= {"window": [opens, opens + WINDOW]} if rng.random() < 0.83 else {}
        customer |= {"skills": [rng.choice(van["skills"])]} if van["skills"] and rng.random() < 0.2 else {}
        clock += customer["service"]
        stops.append({"customer": customer["id"]})
    van["shift"] = [begins, ceil(clock + dist(here, (0, 0))) + SPARE]
    day["vehicles"].append(van)
    day["customers"] += customers
    return {"vehicle": van["id"], "stops": stops}
