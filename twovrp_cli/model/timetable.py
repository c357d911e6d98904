"""The evaluator's view of a route's clock, and of the best time for a vehicle to come on duty.

Every time on a route is a piecewise linear function of the time at which it begins. So the best beginning lies at a
corner of one of these functions, and the clock looks out for the next corner as it runs.
"""

from collections.abc import Iterator, Mapping, Sequence
from math import inf, isclose, isinf

from twovrp_cli.model.calls import Call, trips
from twovrp_cli.model.instance import Customer, Instance, Vehicle
from twovrp_cli.model.plan import Visit
from twovrp_cli.model.terms import LIMIT_TOLERANCE, exceeds
from twovrp_cli.model.violation import Violation, by_vehicle
from twovrp_cli.model.wording import precise_moment

# By the position of a customer, a time before which its service is not to start.
Holds = Mapping[int, float]


class RouteClock:
    """Each `slope` says how fast its number grows as the vehicle comes on duty later."""

    def __init__(self, vehicle: Vehicle, time: float) -> None:
        ends = [begin for begin, _ in vehicle.speed[1:]] + [inf]
        self._speeds = [(end, speed) for end, (_, speed) in zip(ends, vehicle.speed, strict=True)]
        self.time, self.slope, self.waited = time, 1.0, 0.0
        self.left = self._left_slope = 0.0  # of the leg, at speed 1
        self.room = inf  # how much later it could have come on duty before any slope changes

    def watch(self, gap: float, slope: float) -> None:
        """Something changes when this gap closes."""
        if gap * slope < 0:
            self.room = min(self.room, -gap / slope)

    def is_past(self, time: float) -> bool:
        self.watch(self.time - time, self.slope)
        return exceeds(self.time, time)

    def wait_for(self, time: float) -> None:
        self.watch(self.time - time, self.slope)
        if self.time < time:
            self.time, self.slope, self.waited = time, 0.0, self.waited + time - self.time

    def set_off(self, duration: float) -> None:
        self.left, self._left_slope = duration, 0.0

    def drive(self, until: float = inf) -> None:
        """What is left of the leg, or as much of it as fits. The speed may change on the way."""
        for change, speed in self._speeds:
            end = min(change, until)
            self.watch(self.time - end, self.slope)
            if self.time < end:
                reach = (end - self.time) * speed
                self.watch(self.left - reach, self._left_slope + self.slope * speed)
                if self.left <= reach:
                    self.time, self.slope = self.time + self.left / speed, self.slope + self._left_slope / speed
                    return self.set_off(0.0)
                self.left, self._left_slope = self.left - reach, self._left_slope + self.slope * speed
                self.time, self.slope = end, 0.0


def arrival(vehicle: Vehicle, departure: float, duration: float) -> float:
    """When a leg that takes `duration` at speed 1 ends."""
    clock = RouteClock(vehicle, departure)
    clock.set_off(duration)
    clock.drive()
    return clock.time


def departure(vehicle: Vehicle, arrives: float, duration: float) -> float:
    """The inverse of `arrival`."""
    for begins, speed in reversed(vehicle.speed):
        if begins < arrives:
            if duration <= (reach := (arrives - begins) * speed):
                return arrives - duration / speed
            arrives, duration = begins, duration - reach
    return arrives


class Timetable:
    """The route's times, if the vehicle comes on duty at `duty`."""

    def __init__(self, instance: Instance, vehicle: Vehicle, calls: Sequence[Call], duty: float, holds: Holds) -> None:
        self._instance, self._vehicle, self.duty, self._holds = instance, vehicle, duty, holds
        self.clock = RouteClock(vehicle, duty)
        self.arrivals: list[float] = []  # for each call
        self.starts: list[float] = []
        self.break_starts: list[float] = []  # in the order in which they are taken
        self.faults: list[Violation] = []
        self.overshoot = self.late_penalties = self.latency = 0.0
        self.hopeless = False  # coming on duty later would break a rule too
        self._follow(calls)

    @property
    def cost(self) -> float:
        """The part of the route's cost that depends on the clock."""
        if self._instance.objective == "latency":
            return self.late_penalties + self.latency
        on_duty, (after, rate) = self.clock.time - self.duty, self._vehicle.overtime or (0.0, 0.0)
        return self.late_penalties + self._vehicle.cost_per_time * on_duty + rate * max(on_duty - after, 0.0)

    def _follow(self, calls: Sequence[Call]) -> None:
        clock, reloading = self.clock, self._vehicle.reload
        releases = (max((c.customer.release for c in trip if c.customer), default=0.0) for trip in trips(calls))
        taken = {number for call in calls for number in call.breaks}
        serves = any(call.customer for call in calls)
        owed = [k for k in range(len(self._vehicle.breaks)) if serves and k not in taken and not self._is_over(k)]
        first_release = next(releases)
        if not (calls[0].customer and calls[0].customer.kept):  # One that has left cannot wait for it.
            clock.wait_for(first_release)
        for call in calls:
            self._take_leg(call)
            if call.entry and not call.customer:
                clock.wait_for(next(releases))
            self.starts.append(self._serve(call, call.customer) if call.customer else clock.time)
            if call.entry and not call.customer and reloading:
                clock.time += reloading.service
        self._check_end(owed)

    def _is_over(self, number: int) -> bool:
        """Whether the vehicle comes on duty too late for this break to be due."""
        rest = self._vehicle.breaks[number]
        self.clock.watch(self.duty - rest.window[1], 1.0)
        return not (self._vehicle.min_breaks or rest.closes_after(self.duty))

    def _take_leg(self, call: Call) -> None:
        clock, arrived = self.clock, None
        clock.set_off(call.duration)
        for stop, number in enumerate(call.breaks, call.first_stop):
            (earliest, latest), duration = self._vehicle.breaks[number]
            clock.drive(until=earliest)
            arrived = clock.time if arrived is None and not clock.left else arrived
            clock.wait_for(earliest)
            self._keep(latest, "break", f"begins break {number} at {{}}, after its window closes at {{}}", stop)
            self.break_starts.append(clock.time)
            clock.time += duration
        clock.drive()
        self.arrivals.append(clock.time if arrived is None else arrived)

    def _serve(self, call: Call, customer: Customer) -> float:
        clock, name = self.clock, str(customer.id).replace("{", "{{").replace("}", "}}")
        assert isinstance(call.entry, Visit)
        if self._instance.may_wait:
            clock.wait_for(max(self._holds.get(call.entry.customer, 0.0), call.entry.start or 0.0))
        opens, closes = next((w for w in customer.periods if not clock.is_past(w[1])), customer.periods[-1])
        clock.wait_for(opens)
        start = clock.time
        if call.entry.start is not None:
            what = f"can start at customer {name} only at {{}}, and the plan says {{}}"
            self._keep(call.entry.start, "start", what, call.stop, customer)
        if customer.late_penalty is None:
            which = "last window" if len(customer.periods) > 1 else "window"
            what = f"starts at customer {name} at {{}}, after its {which} closes at {{}}"
            self._keep(closes, "window", what, call.stop, customer)
        elif exceeds(start, closes):
            self.late_penalties += customer.late_penalty * (start - closes)
        clock.set_off(call.inside)
        clock.drive()
        clock.time += call.service
        self.latency += start
        return start

    def _check_end(self, owed: list[int]) -> None:
        clock, vehicle = self.clock, self._vehicle
        self._keep(vehicle.shift[1], "shift", "finishes at {}, after its shift ends at {}")
        hopeless = self.hopeless
        for number in owed:
            what = f"finishes at {{}} without break {number}, which is due if it works past {{}}"
            self._keep(vehicle.breaks[number].window[1], "break", what)
        self.hopeless = hopeless
        if vehicle.overtime:
            clock.watch(clock.time - self.duty - vehicle.overtime.after, clock.slope - 1)
        deadline = self.duty + vehicle.max_duration
        clock.watch(clock.time - deadline, clock.slope - 1)
        if not isinf(clock.time) and exceeds(clock.time, deadline):
            self.overshoot += clock.time - deadline
            what = f"is on duty for {self.text(clock.time - self.duty)}, over its limit of"
            self.faults.append(by_vehicle("max_duration", vehicle, f"{what} {self.text(vehicle.max_duration)}"))

    def _keep(
        self, deadline: float, rule: str, what: str, stop: int | None = None, customer: Customer | None = None
    ) -> None:
        """`what` has places for the time and the deadline."""
        # Past a missing road the clock means nothing, and that road is reported by itself.
        if self.clock.is_past(deadline) and not isinf(self.clock.time):
            what = what.format(self.text(self.clock.time), self.text(deadline))
            self.faults.append(by_vehicle(rule, self._vehicle, what, stop, customer))
            self.overshoot, self.hopeless = self.overshoot + self.clock.time - deadline, True

    def text(self, time: float) -> str:
        return precise_moment(time, self._instance.clock_times)


def best_timetable(instance: Instance, vehicle: Vehicle, calls: Sequence[Call]) -> Timetable:
    """The one that breaks the rules least; then the cheapest, the one with the least waiting, and the earliest."""
    *_, best = improving_timetables(instance, vehicle, calls, vehicle.shift[0], {})
    return best


def improving_timetables(
    instance: Instance, vehicle: Vehicle, calls: Sequence[Call], duty: float, holds: Holds
) -> Iterator[Timetable]:
    """The one for this time of coming on duty, and each later one that is better than all before it."""
    yield (best := (table := Timetable(instance, vehicle, calls, duty, holds)))
    # A route that is late in any case may still set out later, as long as that makes nothing later.
    while vehicle.flexible_start and (table is best or not table.hopeless) and not isinf(table.clock.time):
        # A window may close just here, so the slopes are taken a moment later.
        probe = table.duty + 10 * LIMIT_TOLERANCE * max(table.clock.time, 1.0)
        corner = probe + Timetable(instance, vehicle, calls, probe, holds).clock.room
        if isinf(corner) or corner > vehicle.shift[1]:
            return
        table = Timetable(instance, vehicle, calls, float(f"{corner:.14g}"), holds)
        if _is_better(table, best):
            yield (best := table)


def _is_better(table: Timetable, best: Timetable) -> bool:
    ours, theirs = ((bool(t.faults), t.overshoot, t.cost, t.clock.waited) for t in (table, best))
    noise = 1e-12 * table.clock.time
    differing = (a < b for a, b in zip(ours, theirs, strict=True) if not isclose(a, b, rel_tol=1e-11, abs_tol=noise))
    return next(differing, False)
