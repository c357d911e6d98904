"""Random files in VROOM's format, and what pyvroom makes of them."""

import json
import tempfile
from datetime import timedelta
from pathlib import Path

import numpy as np

FAMILIES = ("capacity", "windows", "shipments", "fleet", "breaks", "priorities", "mix")
DAY = 36_000  # seconds


def vroom_file(family, seed, jobs):
    rng = np.random.default_rng([seed, FAMILIES.index(family)])
    has = {family} if family != "mix" else set(FAMILIES)
    places = rng.uniform(0, 2000, (jobs + 2, 2))
    straight = np.linalg.norm(places[:, None] - places, axis=2)
    durations, distances = ((scale * straight * rng.uniform(1, 1.2, straight.shape)).astype(int) for scale in (1, 12))
    tasks = [_task(rng, number, has) for number in range(2, jobs + 2)]
    pairs = jobs // 3 if "shipments" in has else 0
    count = max(2, jobs // (24 if "priorities" in has else 9))
    return {
        "vehicles": [_vehicle(rng, number, has) for number in range(1, count + 1)],
        "jobs": [task | _order(rng, has) | _loads(rng, has) for task in tasks[2 * pairs :]],
        "shipments": [
            {"pickup": pickup, "delivery": delivery | {"id": pickup["id"]}, "amount": [int(rng.integers(1, 20)), 1]}
            | _order(rng, has)
            for pickup, delivery in zip(tasks[:pairs], tasks[pairs : 2 * pairs], strict=True)
        ],
        "matrices": {"car": {"durations": durations.tolist(), "distances": distances.tolist()}},
    }


def _task(rng, number, has):
    task = {"id": number, "location_index": number, "service": int(rng.integers(60, 600))}
    if has & {"windows", "breaks"} and rng.random() < 0.7:
        opens = int(rng.integers(0, DAY - 12_000))
        task["time_windows"] = [[opens, opens + 5400], [opens + 9000, opens + 12_000]][: 1 + (rng.random() < 0.2)]
    if "mix" in has and rng.random() < 0.3:
        task |= {"setup": 120, "location_index": int(rng.integers(2, number + 1))}
    return task


def _order(rng, has):
    order = {"priority": int(rng.choice([0, 0, 1, 5, 100]))} if "priorities" in has else {}
    return order | ({"skills": [int(rng.integers(2))]} if "fleet" in has and rng.random() < 0.3 else {})


def _loads(rng, has):
    key = "pickup" if "shipments" in has and rng.random() < 0.3 else "delivery"
    return {key: [int(rng.integers(1, 18)), 1]}


def _vehicle(rng, number, has):
    vehicle = {"id": number, "start_index": 0, "end_index": 0, "capacity": [100, 30]}
    if has & {"windows", "breaks", "priorities"}:
        vehicle["time_window"] = [0, DAY]
    if "breaks" in has:
        vehicle["breaks"] = [{"id": 1, "time_windows": [[14_000, 19_000]], "service": 1800}]
    if "fleet" in has:
        costs = {
            "fixed": int(rng.integers(2000)),
            "per_hour": int(rng.choice([1800, 3600])),
            "per_km": 50 * (number % 2),
        }
        vehicle |= {"costs": costs, "skills": [number % 2], "speed_factor": float(rng.choice([0.8, 1, 1.25]))}
        vehicle |= {"end_index": 1, "max_tasks": 16, "capacity": [int(rng.integers(80, 160)), 30]}
        vehicle.pop(("start_index", "end_index", "none")[number % 3], None)
    return vehicle


def run_vroom(document, level=5, seconds=None):
    """Its whole answer."""
    import vroom

    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "input.json").write_text(json.dumps(document))
        problem = vroom.Input.from_json(Path(folder, "input.json"))
        solution = problem.solve(level, nb_threads=1, timeout=seconds and timedelta(seconds=seconds))
        solution.to_json(Path(folder, "output.json"))
        return json.loads(Path(folder, "output.json").read_text())


def our_names(document):
    """Our id for each of VROOM's types and ids."""
    tasks = [("job", job["id"]) for job in document.get("jobs", ())]
    tasks += [
        (end, shipment[end]["id"]) for shipment in document.get("shipments", ()) for end in ("pickup", "delivery")
    ]
    numbers = [number for _, number in tasks]
    return {(kind, k): k if kind == "job" or numbers.count(k) == 1 else f"{kind} {k}" for kind, k in tasks}


def as_our_plan(document, answer):
    names, breaks = our_names(document), {v["id"]: [b["id"] for b in v.get("breaks", ())] for v in document["vehicles"]}
    return {
        "routes": [
            {
                "vehicle": route["vehicle"],
                "stops": [
                    {"break": breaks[route["vehicle"]].index(step["id"])}
                    if step["type"] == "break"
                    else {"customer": names[step["type"], step["id"]]}
                    for step in route["steps"]
                    if step["type"] not in ("start", "end")
                ],
            }
            for route in answer["routes"]
        ]
    }


def with_steps(document, result):
    """VROOM refuses to begin with routes that break any of its rules."""
    tasks = {name: {"type": kind, "id": number} for (kind, number), name in our_names(document).items()}
    steps = {r.vehicle: [tasks[stop.customer] for stop in r.stops if stop.customer is not None] for r in result.routes}
    return document | {
        "vehicles": [vehicle | {"steps": steps.get(vehicle["id"], [])} for vehicle in document["vehicles"]]
    }


def standing(instance, plan):
    """As VROOM ranks plans: the priority that is left out, then the stops, then the cost."""
    priorities = {customer.id: customer.priority for customer in instance.customers}
    return sum(priorities[entry.customer] for entry in plan.unserved), len(plan.unserved), round(plan.cost, 6)
