"""The rules of a working day, each fitted round the hidden plan."""

from itertools import accumulate, pairwise
from math import ceil, dist, floor

from twovrp_cli.generators.hidden_plan import SIDE, Draft

TRIPS = 3


def reloads(draft: Draft) -> None:
    for vehicle, route in draft.fleet():
        for customer in route:
            customer["demand"] = draft.whole(1, 30)
        size = ceil(len(route) / TRIPS)
        loads = (
            sum(customer["demand"] for customer in route[first : first + size]) for first in range(0, len(route), size)
        )
        vehicle.update(capacity=max(loads), reload={"service": round(draft.spacing / 2), "limit": TRIPS - 1})


def releases(draft: Draft) -> None:
    """Some goods are ready only later, and the drivers are paid while they wait."""
    day = draft.spacing * len(draft.customers) / 2
    for vehicle in draft.vehicles:
        vehicle["cost_per_time"] = 0.5
    for customer in draft.customers:
        if draft.chance(0.4):
            customer["release"] = draft.whole(0.3 * day, day)


def pickups(draft: Draft) -> None:
    for vehicle, route in draft.fleet():
        for customer in route:
            customer.update(demand=draft.whole(0, 30), pickup=draft.whole(0, 30))
        changes = (customer["pickup"] - customer["demand"] for customer in route)
        vehicle["capacity"] = max(accumulate(changes, initial=sum(customer["demand"] for customer in route)))


def shipments(draft: Draft) -> None:
    draft.keys["shipments"] = []
    for vehicle, route in draft.fleet():
        changes, order = [0] * len(route), draft.random.permutation(len(route)).tolist()
        for origin, destination in map(sorted, zip(order[::2], order[1::2], strict=False)):
            changes[origin] = amount = draft.whole(1, 30)
            changes[destination] = -amount
            draft.keys["shipments"].append(
                {"from": route[origin]["id"], "to": route[destination]["id"], "amount": amount}
            )
        vehicle["capacity"] = max(accumulate(changes))


def prizes(draft: Draft) -> None:
    for customer in draft.customers:
        if draft.chance(0.6):
            customer["prize"] = draft.whole(0.1 * draft.spacing, 1.5 * draft.spacing)


def limits(draft: Draft) -> None:
    """One vehicle has a short range and is called out from anywhere. The other must drive to its garage in any case."""
    called_out, own = draft.vehicles
    garage = draft.add_location([draft.whole(0, SIDE), draft.whole(0, SIDE)])
    points = [draft.point(customer["id"]) for customer in draft.routes[0]]
    length = sum(dist(*leg) for leg in pairwise([*points, draft.point(1)]))
    called_out.update(start=None, end=1, max_distance=ceil(length), skills=["lift"])
    own.update(end=garage, always_drives=True, max_stops=ceil(0.75 * len(draft.customers)), cost_per_distance=1.5)
    for customer in draft.routes[0]:
        if draft.chance(0.2):
            customer["skills"] = ["lift"]


def breaks(draft: Draft) -> None:
    """Paid drivers who may start late, with a break in the middle of the hidden day. All after it is put off."""
    duration = round(1.5 * draft.spacing)
    for vehicle, route in draft.fleet():
        *starts, day = draft.timetable(vehicle, route)
        middle = len(route) // 2
        due = starts[middle]
        for customer in route[middle:]:
            if "window" in customer:
                customer["window"][1] += duration + ceil(0.1 * day)
        vehicle["shift"][1] += duration + ceil(0.1 * day)
        vehicle.update(flexible_start=True, cost_per_time=0.5, max_duration=ceil(day) + duration)
        vehicle["breaks"] = [{"window": [floor(0.8 * due), ceil(due)], "duration": duration}]


def opening_hours(draft: Draft) -> None:
    """Some customers open once more, and others take a late call at a price, but need setting up for."""
    for vehicle, route in draft.fleet():
        day = vehicle["shift"][1]
        for customer in (customer for customer in route if "window" in customer):
            opens, closes = customer["window"]
            if draft.chance(0.5):
                later = closes + ceil(0.2 * day) + round(2 * draft.spacing)
                earlier = [[0, floor(opens / 2)]] * (opens > 0.3 * day)
                customer["windows"] = [*earlier, customer.pop("window"), [later, later + ceil(0.2 * day)]]
            else:
                setup = customer["service"] // 2
                customer.update(late_penalty=2, setup=setup, service=customer["service"] - setup)


def week(draft: Draft) -> None:
    """Each hidden route is driven on two days, which are never next to each other."""
    days = ("Mon", "Tue", "Wed", "Thu")
    draft.vehicles[:] = [{"id": day, "start": 1, "day": day} for day in days]
    for number, route in enumerate(draft.routes):
        loads = [0, 0]
        for customer in sorted(route, key=lambda customer: -customer["demand"]):
            twice = draft.chance(0.4)
            for visit in (0, 1) if twice else (loads.index(min(loads)),):
                loads[visit] += customer["demand"]
            if twice:
                customer["patterns"] = [["Mon", "Wed"], ["Tue", "Thu"]]
        for vehicle, load in zip(draft.vehicles[number::2], loads, strict=True):
            vehicle["capacity"] = ceil(1.1 * load)
