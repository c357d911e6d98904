"""What a vehicle has done by now, where that leaves it, and what it has aboard."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile
from math import fsum

from twovrp_cli.model import cargo
from twovrp_cli.model.calls import list_calls, travel_time
from twovrp_cli.model.evaluator import as_load, untimed_cost
from twovrp_cli.model.instance import Customer, Instance
from twovrp_cli.model.plan import Entry, Reload, Rest, Visit, visits_of
from twovrp_cli.model.replanning.earlier import Replanning, TimedRoute, TimedStop
from twovrp_cli.model.result import Route, Stop
from twovrp_cli.model.terms import exceeds


def needs_loading(customer: Customer) -> bool:
    return any(customer.demand) or bool(customer.items)


def first_trip(entries: Sequence[Entry | None]) -> list[Visit]:
    return [own for own in takewhile(lambda own: not isinstance(own, Reload), entries) if isinstance(own, Visit)]


def past_of(instance: Instance, position: int, replanning: Replanning) -> "Past | None":
    """None if the vehicle had not set off, or is off the road before its first stop."""
    now, earlier = replanning.now, replanning.earlier
    if now is None or earlier is None or (route := earlier.times.get(position)) is None:
        return None
    releases = (instance.customers[visit.customer].release for visit in first_trip([s.entry for s in route.stops]))
    if not exceeds(now, sets_off := max([route.start, *releases])):
        return None
    if position in replanning.without:
        begun = [k for k, stop in enumerate(route.stops, 1) if isinstance(stop.entry, Visit) and stop.start < now]
        count = max(begun, default=0)
    else:
        count = _count_kept(route.stops, sets_off, now, earlier.now or 0.0)
    has_served = any(isinstance(stop.entry, Visit) for stop in route.stops[:count])
    # Without a stop, there would be no place to go on from, or one stop too many for the balance.
    is_needless = instance.vehicles[position].start is None or instance.balance is not None
    if not has_served and (position in replanning.without or is_needless):
        return None
    return Past(instance, position, replanning, route, count)


def _count_kept(stops: Sequence[TimedStop], left: float, now: float, planned: float) -> int:
    """The stops that it had set off towards, with the breaks on their legs and on the leg to its end."""
    for count, stop in enumerate(stops):
        if not exceeds(now, max(left, planned * stop.is_ahead)):
            return count
        left = left if isinstance(stop.entry, Rest) else stop.end
    return len(stops)


class Past:
    def __init__(self, instance: Instance, position: int, replanning: Replanning, route: TimedRoute, count: int):
        assert replanning.now is not None and replanning.earlier is not None
        self._instance, self.position, self.vehicle = instance, position, instance.vehicles[position]
        self.now, self.duty, self.is_off_road = replanning.now, route.start, position in replanning.without
        self.has_ended = self.is_off_road  # its route is complete, unless it leaves again
        self.is_at_depot = False  # its last stop is its end or a reload, where it has loaded nothing yet
        self._held_until = 0.0  # by a delay, if it has no stop to record that
        self._kept = self._keep(route, count, replanning.delays.get(position, 0.0))
        self.entries = tuple(stop.entry for stop in self._kept if stop.entry is not None)
        self.free = self._kept[-1].end if self._kept else self.duty
        self.visits, self.trip = visits_of(self.entries), first_trip(self.entries[::-1])[::-1]
        ahead = [] if self.is_at_depot else first_trip([stop.entry for stop in route.stops[count:]])
        known = {visit.customer for visit in (*self.visits, *ahead)}
        later = {visit.customer: visit for visit in visits_of(replanning.earlier.plan[position])}
        ahead += [later.get(c, Visit(c)) for c, v in replanning.earlier.aboard if v == position and c not in known]
        self.aboard = [v for v in ahead if needs_loading(instance.customers[v.customer]) and not self.is_off_road]
        self.breaks = [entry.number for entry in self.entries if isinstance(entry, Rest)]
        self._price()

    def _keep(self, route: TimedRoute, count: int, delay: float) -> list[TimedStop]:
        kept = list(route.stops[:count])
        rests = list(takewhile(lambda stop: isinstance(stop.entry, Rest), reversed(kept)))[::-1]
        kept = kept[: count - len(rests)]
        if kept and kept[-1].entry is None and not exceeds(self.now, kept[-1].end):
            # It was bound for a stop that is cancelled, so it is taken to be still at the one before.
            kept = [stop for stop in kept if stop.entry is not None] + rests
            while kept and isinstance(kept[-1].entry, Rest) and kept[-1].start >= self.now:
                kept.pop()
            return self._delayed(kept, delay, max(self.now, kept[-1].end if kept else 0.0))
        kept = [stop for stop in kept if stop.entry is not None]
        if kept and isinstance(kept[-1].entry, Reload) and not exceeds(self.now, kept[-1].start):
            return self._calling(kept[:-1], kept[-1].entry, (kept[-1].arrival or kept[-1].start) + delay)
        kept = self._delayed(kept, delay, kept[-1].end if kept else self.duty)
        if self.is_off_road or count < len(route.stops) or (kept and not exceeds(self.now, kept[-1].end)):
            return kept
        self.has_ended = True
        if self.vehicle.end is None:
            return kept + rests
        rests = [stop._replace(start=stop.start + delay, end=stop.end + delay) for stop in rests]
        return self._calling(kept + rests, Reload(self.vehicle.end), route.end + delay)

    def _delayed(self, kept: list[TimedStop], delay: float, ends: float) -> list[TimedStop]:
        self._held_until = ends + delay if delay else 0.0
        return [*kept[:-1], kept[-1]._replace(end=ends + delay)] if kept and delay else kept

    def _calling(self, kept: list[TimedStop], depot: Reload, arrival: float) -> list[TimedStop]:
        self.is_at_depot, self.has_ended, self._held_until = True, depot.place == self.vehicle.end, 0.0
        return [*kept, TimedStop(depot, arrival, arrival, arrival)]

    @property
    def ready(self) -> float:
        """When its next leg may begin."""
        return max(self.free, self._held_until, self.now)

    def _price(self) -> None:
        instance, entries = self._instance, self.entries
        calls = list_calls(instance, self.position, [*entries, *self.aboard])
        loads = cargo.loads(calls, instance.shipment_of, instance.dimensions)
        count = sum(not isinstance(entry, Rest) for entry in entries)
        self.place, self.load, self.first_load = calls[count].origin, loads[count], as_load(loads[0])
        self.cost = untimed_cost(instance, self.position, calls[:count], loads[:count])  # without its time on duty
        self.travel_time = travel_time(self.vehicle, calls[:count])
        self.stops: list[Stop] = []
        self.distance, number = 0.0, 0
        for entry, arrival, start, end, _ in self._kept:
            times = Stop(None, False, start, None, as_load(loads[number]), self.distance, kept=True, end=end)
            if isinstance(entry, Rest):
                self.stops.append(replace(times, break_number=entry.number))
                continue
            call, number = calls[number], number + 1
            self.distance += call.distance + call.inside
            stop = replace(times, load=as_load(loads[number]), distance=self.distance, arrival=arrival)
            if isinstance(entry, Reload):
                self.stops.append(replace(stop, reload=instance.locations[entry.place]))
            elif isinstance(entry, Visit) and (customer := call.customer):
                amount = customer.demand[0] if customer.is_divisible else None
                stop = replace(stop, customer=customer.id, reversed=entry.reversed, placements=entry.placements)
                self.stops.append(replace(stop, amount=amount))
                self.cost += (customer.late_penalty or 0.0) * max(start - customer.periods[-1][1], 0.0)
                self.cost += start * (instance.objective == "latency")

    @property
    def reloads(self) -> int:
        """Those that count for its limit. Calling at its end without loading anything is none."""
        trips = (first_trip([*self.entries[k + 1 :], *self.aboard]) for k in range(len(self.entries)))
        return sum(
            isinstance(entry, Reload) and any(needs_loading(self._instance.customers[v.customer]) for v in trip)
            for entry, trip in zip(self.entries[: -1 if self.is_at_depot else None], trips, strict=False)
        )

    @property
    def may_stay(self) -> bool:
        """Whether it has no more driving to do, unless it gets further stops."""
        return self.has_ended or not (self.visits or self.vehicle.drives_when_idle)

    def as_route(self) -> Route | None:
        """If it stays."""
        vehicle, duration = self.vehicle, self.free - self.duty
        if not (self.visits or vehicle.drives_when_idle):
            return None
        after, rate = vehicle.overtime or (0.0, 0.0)
        wages = vehicle.cost_per_time * duration + rate * max(duration - after, 0.0)
        cost = fsum([self.cost, wages * (self._instance.objective != "latency")])
        stops = tuple(self.stops[: -1 if self.is_at_depot else None])
        return Route(vehicle.id, cost, self.first_load, self.distance, self.free, stops, self.duty)
