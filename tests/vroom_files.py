"""Random files in VROOM's format, and what pyvroom makes of them."""

import io
import json
import random
import tempfile
from contextlib import redirect_stdout
from datetime import timedelta
from pathlib import Path

import numpy as np

FAMILIES = ("capacity", "windows", "shipments", "fleet", "breaks", "priorities", "mix")
KEYS = (
    *("shifts", "coordinates", "setup", "windows", "text", "priority", "fixed", "tasks", "costs", "per_hour", "metres"),
    *("loads", "breaks", "speed", "driving", "range", "shipments"),
)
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


def any_vroom_file(seed, jobs=7):
    """Small and tight, with any mix of the keys that reach the response."""
    rng = random.Random(seed)
    has = {key for key in KEYS if rng.random() < 0.5}.__contains__
    size, epoch = jobs + 1, rng.choice([0, 0, 1_700_000_000]) * has("shifts")

    def some(key, **fields):
        return fields if has(key) and rng.random() < 0.7 else {}

    def place(key="location"):
        index = rng.randrange(size)
        return {f"{key}_index": index} | some("coordinates", **{key: [2 + index / 8, 48.5]})

    def load(most=6):
        return [rng.randrange(most // 3, most), rng.randrange(most)]

    def windows(count, length):
        opens = [epoch + rng.randrange(6000) + 9000 * k for k in range(count)]
        return [[time, time + rng.randrange(length)] for time in opens]

    def task(number):
        times = some("setup", setup=rng.randrange(200)) | some(
            "windows", time_windows=windows(rng.choice([1, 1, 2]), 3000)
        )
        return {"id": number, "service": rng.randrange(400)} | place() | times | some("text", description=f"é {number}")

    def order():
        return some("priority", priority=rng.randrange(9))

    def vehicle(number):
        ends = [place("start"), place("end")]
        rests = [
            {"id": 5 - k, "service": rng.randrange(900), "time_windows": [window]} | some("text", description="rest")
            for k, window in enumerate(windows(rng.choice([1, 1, 2]), 3000))
        ]
        costs = some("fixed", fixed=rng.randrange(500)) | some("tasks", per_task_hour=0 if has("setup") else 1000)
        if not has("costs"):
            costs |= some("per_hour", per_hour=rng.choice([0, 1000, 5000]))
            costs |= some("metres", per_km=rng.choice([0, 0, 77]))
        return (
            {"id": number, "costs": costs}
            | {key: value for end in rng.sample(ends, rng.choice([1, 2, 2])) for key, value in end.items()}
            | ({"capacity": load(24)} if has("loads") else {})
            | ({"time_window": [epoch, epoch + rng.randrange(19_000, 25_000)]} if has("shifts") else {})
            | some("breaks", breaks=rng.sample(rests, len(rests)))
            | some("speed", speed_factor=rng.choice([0.7, 1.3, 0.33, 2]))
            | some("text", description="van")
            | some("driving", max_travel_time=rng.randrange(500, 3000))
            | (some("range", max_distance=rng.randrange(5000, 30_000)) if has("metres") else {})
        )

    def matrix(most):
        return [[rng.randrange(most // 9, most) * (i != j) for j in range(size)] for i in range(size)]

    pairs, matrices = has("shipments") * rng.randint(1, 2), {"durations": matrix(900)}
    matrices |= {"distances": matrix(9000)} if has("metres") else {}
    matrices |= {"costs": matrix(90)} if has("costs") else {}
    return {
        "vehicles": [vehicle(number) for number in range(rng.randint(1, 3))],
        "jobs": [
            task(k) | order() | some("loads", delivery=load()) | some("loads", pickup=load())
            for k in range(jobs - 2 * pairs)
        ],
        "shipments": [
            {"pickup": task(k), "delivery": task(k + 50)} | order() | some("loads", amount=load()) for k in range(pairs)
        ],
        "matrices": {"car": matrices},
    }


def run_vroom(document, level=5, seconds=None, plan_mode=False):
    """Its whole answer. In plan mode it only times the vehicles' steps, and lists the rules that they break."""
    import vroom

    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "input.json").write_text(json.dumps(document))
        problem = vroom.Input.from_json(Path(folder, "input.json"))
    timeout = seconds and timedelta(seconds=seconds)
    solution = problem.check() if plan_mode else problem.solve(level, nb_threads=1, timeout=timeout)
    # VROOM writes the distances whenever the file has them, and pyvroom only as part of a geometry.
    has_distances = any("distances" in own for own in document.get("matrices", {}).values())
    with redirect_stdout(text := io.StringIO()):
        (solution._geometry_solution_json if has_distances else solution._solution_json)()
    return json.loads(text.getvalue())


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


def with_fixed_steps(document, response):
    """Unless it is told otherwise, VROOM's plan mode lets no route begin before the first of its windows opens."""
    shifts = {vehicle["id"]: vehicle.get("time_window", [0]) for vehicle in document["vehicles"]}
    steps = {
        route["vehicle"]: [{"type": "start", "service_after": shifts[route["vehicle"]][0]}, *route["steps"][1:]]
        for route in response["routes"]
    }
    return document | {"vehicles": [own | {"steps": steps.get(own["id"], [])} for own in document["vehicles"]]}


def standing(instance, plan):
    """As VROOM ranks plans: the priority that is left out, then the stops, then the cost."""
    priorities = {customer.id: customer.priority for customer in instance.customers}
    return sum(priorities[entry.customer] for entry in plan.unserved), len(plan.unserved), round(plan.cost, 6)
