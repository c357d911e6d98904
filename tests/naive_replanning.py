"""Random days with changes at noon, and their cheapest rest by trying every plan. It shares no code with twovrp."""

import random
from copy import deepcopy
from functools import cache
from itertools import pairwise, permutations, product
from math import hypot, inf

RELOAD = None


def random_day(seed):
    rng = random.Random(seed)

    def some(chance, **keys):
        return keys if rng.random() < chance else {}

    def customer(name):
        opens = rng.randint(0, 60)
        return {
            "id": name,
            "service": rng.randint(0, 6),
            **some(0.7, demand=rng.randint(1, 4)),
            **some(0.2, pickup=rng.randint(1, 4)),
            **some(0.3, window=[opens, opens + rng.randint(15, 60)]),
            **some(0.15, release=rng.randint(1, 50)),
            **some(0.15, prize=rng.randint(5, 40)),
        }

    def vehicle(name):
        return {
            "id": name,
            "capacity": rng.randint(6, 10),
            "shift": [rng.choice([0, 0, 10, 30]), rng.randint(100, 170)],
            **some(0.6, reload={"service": rng.choice([0, 4]), **some(0.3, limit=1)}),
            **some(0.3, cost_per_time=0.5),
            **some(0.3, fixed_cost=7),
            **some(0.2, cost_per_load=0.1),
            **some(0.2, end=None),
            **some(0.15, max_distance=rng.randint(50, 90)),
            **some(0.15, max_stops=4),
        }

    names = list("abcdef")
    locations = [{"id": name, "x": rng.randint(-9, 9), "y": rng.randint(-9, 9)} for name in ["depot", *names]]
    customers = list(map(customer, names))
    noon = {"locations": locations, "vehicles": [vehicle("one"), vehicle("two")], "customers": customers}
    if rng.random() < 0.3:
        noon["shipments"] = [{"from": "a", "to": "b", "amount": 2}]
        for end in customers[:2]:
            end.pop("prize", None)
    noon |= some(0.15, objective=rng.choice(["longest", "latency"]))
    morning = deepcopy(noon) | {"customers": deepcopy(customers[: rng.choice([4, 5])])}
    flags = {"now": rng.randint(11, 60) + 0.25, **some(0.4, change_cost=rng.choice([2, 15]))}
    flags |= some(0.3, delay={"one": rng.randint(1, 20)}) | some(0.2, without=["two"])
    return morning, noon, flags


class Van:
    """One vehicle's whole day, of which the beginning is as the earlier plan had it."""

    def __init__(self, day, van, route, flags):
        self.day, self.van, self.now = day, van, flags["now"]
        self.customers = {customer["id"]: customer for customer in day["customers"]}
        self.points = {place["id"]: (place["x"], place["y"]) for place in day["locations"]}
        self.is_off, self.delay = van["id"] in flags.get("without", ()), flags.get("delay", {}).get(van["id"], 0)
        self.duty = max(van["shift"][0], self.now, route["start"] if route and self.delay else 0) + self.delay
        self.kept, self.aboard, self.is_out, self.at_depot, self.is_done = [], set(), False, False, False
        if route:
            self._follow(route)

    def _follow(self, route):
        names = [stop.get("customer") for stop in route["stops"]]
        left = max([route["start"], *(self.customers[name].get("release", 0) for name in _trip(names))])
        for name, stop in zip(names, route["stops"], strict=True):
            if (stop["start"] if self.is_off else left) >= self.now:
                break
            left = stop["start"] + (self.customers[name]["service"] if name else self.van["reload"]["service"])
            self.kept.append([name, stop["arrival"], stop["start"], left])
        while self.is_off and self.kept and self.kept[-1][0] is RELOAD:
            self.kept.pop()
        if not self.kept:
            return
        self.is_out, self.duty, last = True, route["start"], self.kept[-1]
        if last[0] is RELOAD and last[2] >= self.now:
            self.at_depot, last[1:] = True, [last[1] + self.delay] * 3
            self.is_done = "end" not in self.van
            return
        last[3] += self.delay
        self.aboard = {name for name in _trip(names[len(self.kept) :]) if "demand" in self.customers[name]}
        self.aboard = set() if self.is_off else self.aboard
        self.is_done = self.is_off or (len(self.kept) == len(names) and last[3] < self.now)
        if self.is_done and not self.is_off and "end" not in self.van:
            self.at_depot = True
            self.kept.append([RELOAD, *[route["end"] + self.delay] * 3])

    @cache  # noqa: B019
    def cost(self, names):
        """Of the cheapest way to serve these after the kept stops."""
        if names and self.is_off:
            return inf
        orders = (
            [stop for name, reloads in zip(order, marks, strict=True) for stop in [RELOAD] * reloads + [name]]
            for order in permutations(names)
            for marks in product([0, 1] if "reload" in self.van else [0], repeat=len(names))
        )
        return min(self._price(order) for order in orders if self.is_out or order[:1] != [RELOAD])

    def _needs_depot(self, name):
        own = self.customers[name]
        return name not in self.aboard and ("demand" in own or own.get("release", 0) > self.now)

    def _price(self, order):
        van, kept = self.van, [stop[0] for stop in self.kept]
        if not (order or kept):
            return 0
        if self.is_out and any(map(self._needs_depot, _trip(order))):
            return inf
        loads = self._loads(kept, order)
        if loads is None or any(load > van["capacity"] for load in loads[len(kept) :]):
            return inf
        stays = not order and self.is_done
        places = [
            "depot",
            *(name or "depot" for name in kept + order),
            *["depot"] * ("end" not in van and not self.is_off),
        ]
        legs = [
            hypot(*(a - b for a, b in zip(self.points[p], self.points[q], strict=True))) for p, q in pairwise(places)
        ]
        starts, time = self._times(order, legs[len(kept) :])
        time = self.kept[-1][3] if stays else time
        reloads = order.count(RELOAD) + kept[: len(kept) - self.at_depot].count(RELOAD)
        over = time > van["shift"][1] or sum(legs) > van.get("max_distance", inf)
        over |= reloads > van.get("reload", {}).get("limit", inf) or sum(map(bool, kept + order)) > van.get(
            "max_stops", inf
        )
        if order and over:
            return inf
        if self.day.get("objective") == "latency":
            return van.get("fixed_cost", 0) + starts + sum(stop[2] for stop in self.kept if stop[0])
        driving = sum(leg * (1 + van.get("cost_per_load", 0) * load) for leg, load in zip(legs, loads, strict=False))
        return (
            inf
            if starts == inf
            else van.get("fixed_cost", 0) + driving + van.get("cost_per_time", 0) * (time - self.duty)
        )

    def _times(self, order, legs):
        def released(rest):
            return max(
                [0, *(self.customers[name].get("release", 0) for name in _trip(rest) if name not in self.aboard)]
            )

        time, starts = max(self.kept[-1][3], self.now) if self.is_out else max(self.duty, released(order)), 0
        for position, name in enumerate(order):
            time += legs[position]
            if name is RELOAD:
                time = max(time, released(order[position + 1 :])) + self.van["reload"]["service"]
                continue
            opens, closes = self.customers[name].get("window", (0, inf))
            time = max(time, opens)
            starts, time = starts + (time if time <= closes else inf), time + self.customers[name]["service"]
        return starts, time + sum(legs[len(order) :])

    def _loads(self, kept, order):
        """On each leg, or None if a shipment is not carried from end to end."""
        names, loads = kept + order, []
        loaded = max((k + 1 for k, name in enumerate(kept) if name is RELOAD), default=0)
        for leg in range(len(names) + 1):
            ahead = {name for name in _trip(names[leg:]) if name not in self.aboard}
            ahead |= self.aboard - set(names[:leg]) if leg >= loaded else set()
            load = sum(self.customers[name].get("demand", 0) for name in ahead)
            load += sum(self.customers[name].get("pickup", 0) for name in _trip(names[:leg][::-1]))
            loads.append(load + 2 * ("shipments" in self.day and "a" in names[:leg] and "b" not in names[:leg]))
        if "shipments" in self.day and [name for name in names if name in ("a", "b")] not in (
            [],
            ["a", "b"],
            ["a"] * self.is_off,
        ):
            return None
        return loads


def _trip(names):
    return names[: names.index(RELOAD)] if RELOAD in names else names


def cheapest_rest(day, plan, flags):
    """The cost of the whole day, or None if its rest cannot be driven. And each vehicle's kept customers."""
    routes = {route["vehicle"]: route for route in plan["routes"]}
    vans = [Van(day, van, routes.get(van["id"]), flags) for van in day["vehicles"]]
    kept = {van.van["id"]: [stop[0] for stop in van.kept if stop[0]] for van in vans}
    done = {name for names in kept.values() for name in names}
    stranded = {"b" for van in vans if van.is_off and "shipments" in day and "a" in kept[van.van["id"]]}
    customers = [own for own in day["customers"] if own["id"] not in done | stranded]
    usual = {stop.get("customer"): name for name, route in routes.items() for stop in route["stops"]}

    def choices(own):
        carriers = [van for van in vans if own["id"] in van.aboard]
        return (carriers or vans) + [None] * ("prize" in own)

    best = inf
    for owners in product(*map(choices, customers)):
        pairs = list(zip(customers, owners, strict=True))
        costs = [van.cost(tuple(own["id"] for own, owner in pairs if owner is van)) for van in vans]
        extra = sum(own["prize"] for own, owner in pairs if owner is None)
        moved = sum(usual.get(own["id"], owner.van["id"]) != owner.van["id"] for own, owner in pairs if owner)
        extra += moved * flags.get("change_cost", 0)
        best = min(best, extra + (max if day.get("objective") == "longest" else sum)(costs))
    return None if best == inf else best, kept
