"""Seeded random instance documents for `read`, with any mix of features. Some are tight, and some have no plan."""

import random

from tests.random_days import add_working_day

PAPER_FEATURES = (
    "asymmetric",
    "missing_roads",
    "own_roads",
    "depots",
    "open",
    "capacity",
    "two_ends",
    "ties",
    "penalties",
    "visits",
    "balance",
    "rates",
)
RICH_FEATURES = (
    "dimensions",
    "load_cost",
    "latency",
    "longest",
    "durations",
    "service",
    "time_cost",
    "windows",
    "shifts",
    "speeds",
    "floor",
)
FEATURES = PAPER_FEATURES + RICH_FEATURES
# The paper's methods decline these.
DAY_FEATURES = (
    *("max_distance", "max_duration", "max_stops", "free_start", "always_drives", "flexible_start", "reload", "breaks"),
    *("pickups", "shipments", "prizes", "several_windows", "soft_windows", "releases", "setups", "skills"),
    *("days", "patterns"),
)
ALL_FEATURES = FEATURES + DAY_FEATURES


def random_mix(seed, customers=5, vehicles=2, among=FEATURES, share=0.35):
    """An instance that has each feature of `among` with probability `share`."""
    rng = random.Random(f"mix {seed}")
    return random_instance(seed, customers, vehicles, [feature for feature in among if rng.random() < share])


def random_day(seed, customers=4, vehicles=2):
    """A mix with about five of the rules of a working day, and a few of the others."""
    rng = random.Random(f"day {seed}")
    features = [feature for feature in ALL_FEATURES if rng.random() < (0.28 if feature in DAY_FEATURES else 0.16)]
    return random_instance(seed, customers, vehicles, features)


def random_instance(seed, customers=5, vehicles=2, features=()):
    """An instance with these features and no others. Of `latency` and `longest` together, one is drawn."""
    assert set(features) <= set(ALL_FEATURES), set(features) - set(ALL_FEATURES)
    rng, has = random.Random(seed), set(features).__contains__
    names = [f"v{number}" for number in range(1, vehicles + 1)]
    depots = 3 if has("depots") else 1
    size = depots + customers * (2 if has("two_ends") else 1)
    points = [(rng.uniform(0, 40), rng.uniform(0, 40)) for _ in range(size)]
    horizon = 60 + 45 * customers / vehicles
    document = {"locations": [{"id": f"p{i}", "x": x, "y": y} for i, (x, y) in enumerate(points)]}
    if has("asymmetric") or has("missing_roads"):
        document["matrix"] = _matrix(rng, points, has("asymmetric"), has("missing_roads"))
    if has("durations"):
        document["durations"] = _matrix(rng, points, True, False)
    document["customers"] = [
        _customer(rng, has, f"c{i}", f"p{depots + i}", f"p{depots + customers + i}", names, horizon)
        for i in range(customers)
    ]
    document["vehicles"] = [_vehicle(rng, has, name, points, depots, horizon) for name in names]
    _add_loads(rng, has, document)
    if set(features) & set(DAY_FEATURES):
        add_working_day(rng, has, document, horizon)
    if has("balance"):
        document["balance"] = rng.choice([0, 1, 1, 1, 2])
    if objectives := [name for name in ("latency", "longest") if has(name)]:
        document["objective"] = rng.choice(objectives)
    return document


def two_period(seed, nodes, fixed):
    """A balanced two-period TSP on random points. `fixed` counts the depot."""
    rng = random.Random(seed)
    return {
        "locations": [{"id": i, "x": rng.uniform(0, 100), "y": rng.uniform(0, 100)} for i in range(nodes)],
        "customers": [{"id": i, "visits": 2 if i < fixed else 1} for i in range(1, nodes)],
        "balance": 1,
    }


def _matrix(rng, points, asymmetric, missing):
    rows = [[round(abs(complex(*a) - complex(*b)), 1) for b in points] for a in points]
    for i, row in enumerate(rows):
        for j in range(len(row)):
            if i != j and asymmetric:
                row[j] = round(row[j] * rng.uniform(0.4, 1.8), 1)
            if i != j and missing and rng.random() < 0.2:
                row[j] = None
    return rows


def _customer(rng, has, name, left, right, vehicles, horizon):
    customer = {"id": name, "location": left}
    if has("two_ends") and rng.random() < 0.6:
        by_vehicle = {vehicle: rng.randint(0, 15) for vehicle in vehicles}
        forward, backward = rng.sample([rng.randint(0, 15), rng.randint(0, 15), by_vehicle, None], 2)
        customer = {"id": name, "left": left, "right": right, "forward": forward, "backward": backward}
    if has("visits") and rng.random() < 0.3:
        customer["visits"] = rng.randint(min(2, len(vehicles)), len(vehicles))
    if has("ties") and rng.random() < 0.3:
        customer["vehicles"] = rng.sample(vehicles, max(customer.get("visits", 1), len(vehicles) // 2))
    if has("penalties") and rng.random() < 0.5:
        customer["penalty"] = {rng.choice(customer.get("vehicles", vehicles)): rng.randint(1, 30)}
    if has("service"):
        customer["service"] = rng.randint(0, 8)
    if has("windows") and rng.random() < 0.7:
        opens = round(rng.uniform(0, 0.6) * horizon)
        customer["window"] = [opens, opens + round(rng.uniform(0.15, 0.6) * horizon)]
    if has("floor") and rng.random() < 0.8:
        customer["items"] = [[rng.randint(1, 4), rng.randint(1, 3)]]
    return customer


def _vehicle(rng, has, name, points, depots, horizon):
    vehicle = {"id": name}
    if has("depots"):
        vehicle |= {"start": f"p{rng.randrange(depots)}", "end": f"p{rng.randrange(depots)}"}
    if has("open") and rng.random() < 0.6:
        vehicle["end"] = None
    if has("own_roads") and rng.random() < 0.6:
        vehicle["matrix"] = _matrix(rng, points, has("asymmetric"), has("missing_roads"))
    if has("durations") and rng.random() < 0.3:
        vehicle["durations"] = _matrix(rng, points, True, False)
    if has("rates"):
        vehicle |= {"cost_per_distance": rng.choice([0.5, 1, 1.5]), "fixed_cost": rng.choice([0, 10, 40])}
    if has("load_cost"):
        vehicle["cost_per_load"] = rng.choice([0.02, 0.1, 0.5])
    if has("time_cost"):
        vehicle |= {"cost_per_time": rng.choice([0, 0.5, 2]), "speed": rng.choice([0.8, 1, 2])}
    if has("speeds"):
        vehicle["speed"] = [[round(share * horizon), rng.choice([0.5, 1, 2])] for share in (0, 0.2, 0.5)]
    if has("shifts"):
        begins = rng.choice([0, 0, 15])
        vehicle["shift"] = [begins, begins + round(rng.uniform(0.6, 1.3) * horizon)]
    return vehicle


def _add_loads(rng, has, document):
    customers, vehicles = document["customers"], document["vehicles"]
    width = 2 if has("dimensions") else 1
    if has("capacity") or has("dimensions") or has("load_cost"):
        for customer in customers:
            customer["demand"] = [rng.randint(0, 9) for _ in range(width)]
    if has("capacity") or has("dimensions"):
        totals = [sum(c["demand"][d] * c.get("visits", 1) for c in customers) for d in range(width)]
        spare = rng.choice([1.0, 1.1, 1.3, 1.8])
        for vehicle in vehicles:
            vehicle["capacity"] = [int(total * spare / len(vehicles)) + rng.randint(1, 3) for total in totals]
    if has("floor"):
        area = sum(a * b * c.get("visits", 1) for c in customers for a, b in c.get("items", ()))
        for vehicle in vehicles:
            vehicle["floor"] = [max(4, round(area * rng.uniform(1.1, 1.7) / len(vehicles) / 4)), 4]
