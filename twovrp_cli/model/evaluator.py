"""Prices a plan and names the rules that it breaks. Plain Python that shares no code with the kernels."""

from collections.abc import Iterator, Sequence
from math import fsum, inf, isinf

from twovrp_cli.model.floor import lay_out
from twovrp_cli.model.instance import Instance, Vehicle, exceeds
from twovrp_cli.model.plan import Plan, Visit
from twovrp_cli.model.result import Evaluation, Load, Route, Stop
from twovrp_cli.model.wording import moment


def evaluate(instance: Instance, plan: Plan) -> Evaluation:
    violations = [*_visit_violations(instance, plan), *_balance_violations(instance, plan)]
    timed, dimensions = instance.timed, instance.dimensions
    routes = tuple(
        _Trip(instance, vehicle, timed, violations).follow(visits, dimensions)
        for vehicle, visits in enumerate(plan)
        if visits
    )
    costs = [route.cost for route in routes]
    return Evaluation(max(costs, default=0.0) if instance.objective == "longest" else fsum(costs), violations, routes)


def arrival(vehicle: Vehicle, departure: float, duration: float) -> float:
    """When a leg that takes `duration` at speed 1 ends, with the speed changing in mid-leg."""
    clock = departure
    for (_, speed), (until, _) in zip(vehicle.speed, vehicle.speed[1:], strict=False):
        if clock < until:
            if duration <= (until - clock) * speed:
                return clock + duration / speed
            duration -= (until - clock) * speed
            clock = until
    return clock + duration / vehicle.speed[-1][1]


def _visit_violations(instance: Instance, plan: Plan) -> Iterator[str]:
    servers: list[list[int]] = [[] for _ in instance.customers]
    for vehicle, visits in enumerate(plan):
        for visit in visits:
            servers[visit.customer].append(vehicle)
    for customer, served_by in zip(instance.customers, servers, strict=True):
        if len(served_by) != customer.visits:
            yield f"visits: customer {customer.id} needs {customer.visits} and gets {len(served_by)}"
        for vehicle in sorted({v for v in served_by if served_by.count(v) > 1}):
            yield f"visits: vehicle {instance.vehicles[vehicle].id} serves customer {customer.id} more than once"


def _balance_violations(instance: Instance, plan: Plan) -> Iterator[str]:
    counts = [len(visits) for visits in plan]
    if instance.balance is not None and max(counts) - min(counts) > instance.balance:
        busiest, idlest = (instance.vehicles[counts.index(count)].id for count in (max(counts), min(counts)))
        yield (
            f"balance: vehicle {busiest} has {max(counts)} stops and vehicle {idlest} has {min(counts)}, "
            f"but they may differ by {instance.balance}"
        )


def _as_load(amounts: Sequence[float]) -> Load:
    return amounts[0] if len(amounts) == 1 else tuple(amounts)


class _Trip:
    """One vehicle's day, followed leg by leg."""

    def __init__(self, instance: Instance, position: int, timed: bool, violations: list[str]) -> None:
        self.instance, self.position, self.timed, self.violations = instance, position, timed, violations
        self.vehicle = instance.vehicles[position]
        self.clock = self.vehicle.shift[0]
        self.distance = self.driving_cost = self.starts = self.penalties = 0.0

    def follow(self, visits: Sequence[Visit], dimensions: int) -> Route:
        customers = [self.instance.customers[visit.customer] for visit in visits]
        aboard = [[0.0] * dimensions]
        for customer in reversed(customers):
            aboard.append([a + b for a, b in zip(aboard[-1], customer.demand or [0.0] * dimensions, strict=True)])
        aboard.reverse()
        self._check_capacity(aboard[0])
        layout, problems = lay_out(self.vehicle, customers, [visit.placements for visit in visits])
        self.violations.extend(problems)
        legs = self._legs(visits)
        stops = []
        for index, (visit, customer) in enumerate(zip(visits, customers, strict=True)):
            self._take_road(*legs[index], aboard[index][0])
            start = self._serve(visit, aboard[index][0])
            shown = start if self.timed else None
            load = _as_load(aboard[index + 1])
            stops.append(Stop(customer.id, visit.reversed, shown, layout[index], load, self.distance))
        if self.vehicle.end is not None:
            self._take_road(*legs[-1], 0.0)
        if self._is_late(self.vehicle.shift[1]):
            limit = self._time(self.vehicle.shift[1])
            self._break("shift", f"finishes at {self._time(self.clock)}, after its shift ends at {limit}")
        self._check_distance()
        end = self.clock if self.timed else None
        return Route(self.vehicle.id, self._cost(), _as_load(aboard[0]), self.distance, end, tuple(stops))

    def _legs(self, visits: Sequence[Visit]) -> list[tuple[int, int, float, float]]:
        """Origin, destination, distance and duration of each road taken."""
        ends = [self.instance.customers[visit.customer].ends(visit.reversed) for visit in visits]
        destinations = [entry for entry, _ in ends] + ([] if self.vehicle.end is None else [self.vehicle.end])
        origins = [self.vehicle.start, *(way_out for _, way_out in ends)][: len(destinations)]
        distances = self.instance.distances(self.vehicle, origins, destinations).tolist()
        durations = self.instance.travel_times(self.vehicle, origins, destinations).tolist()
        return list(zip(origins, destinations, distances, durations, strict=True))

    def _take_road(self, origin: int, destination: int, distance: float, duration: float, load: float) -> None:
        if isinf(distance) or isinf(duration):
            names = self.instance.locations
            self._break("road", f"has no road from {names[origin]} to {names[destination]}")
            distance = duration = inf
        self._drive(distance, duration, load)

    def _drive(self, distance: float, duration: float, load: float) -> None:
        self.distance += distance
        self.driving_cost += distance * (self.vehicle.cost_per_distance + self.vehicle.cost_per_load * load)
        self.clock = arrival(self.vehicle, self.clock, duration)

    def _serve(self, visit: Visit, load: float) -> float:
        customer = self.instance.customers[visit.customer]
        start = self.clock = max(self.clock, customer.window[0])
        if self._is_late(customer.window[1]):
            closing = f"after its window closes at {self._time(customer.window[1])}"
            self._break("window", f"starts at customer {customer.id} at {self._time(start)}, {closing}")
        inside = customer.inside(self.position, visit.reversed)
        if not customer.allows(self.position):
            self._break("vehicles", f"may not serve customer {customer.id}")
        elif isinf(inside):
            way = "backward" if visit.reversed else "forward"
            self._break("direction", f"may not drive through customer {customer.id} {way}")
        self._drive(inside, inside, load)
        self.clock += customer.service
        self.starts += start
        self.penalties += customer.penalty.get(self.position, 0.0)
        return start

    def _is_late(self, limit: float) -> bool:
        # Past a missing road the clock means nothing, and that road is already reported.
        return not isinf(self.clock) and exceeds(self.clock, limit)

    def _check_capacity(self, load: Sequence[float]) -> None:
        for dimension, (amount, limit) in enumerate(zip(load, self.vehicle.capacity, strict=False), 1):
            if exceeds(amount, limit):
                where = f" in dimension {dimension}" if len(load) > 1 else ""
                self._break("capacity", f"carries {amount:.10g}{where}, over its capacity of {limit:.10g}")

    def _check_distance(self) -> None:
        limit = self.vehicle.max_distance
        if not isinf(self.distance) and exceeds(self.distance, limit):
            self._break("max_distance", f"drives {self.distance:.10g}, over its limit of {limit:.10g}")

    def _cost(self) -> float:
        if isinf(self.distance):
            return inf
        charges = self.vehicle.fixed_cost + self.penalties
        if self.instance.objective == "latency":
            return charges + self.starts
        return charges + self.driving_cost + self.vehicle.cost_per_time * (self.clock - self.vehicle.shift[0])

    def _time(self, time: float) -> str:
        return moment(time, on_clock=True) if self.instance.clock_times else f"{time:.10g}"

    def _break(self, rule: str, what: str) -> None:
        self.violations.append(f"{rule}: vehicle {self.vehicle.id} {what}")
