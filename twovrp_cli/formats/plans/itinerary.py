"""A plan as its drivers follow it: a line for each thing that they do. Sheets, pages and tables all show these."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from math import fsum, inf, isclose, isfinite
from typing import Any, Literal, NamedTuple

from twovrp_cli.formats.plans.drivers import vehicles_by_driver
from twovrp_cli.formats.plans.remarks import Remarks
from twovrp_cli.formats.plans.status import Statuses
from twovrp_cli.model.calls import list_calls
from twovrp_cli.model.cargo import Amounts
from twovrp_cli.model.departure import end_of_service, latest_departure
from twovrp_cli.model.instance import Customer, Id, Instance, Vehicle
from twovrp_cli.model.plan import Rest, Visit
from twovrp_cli.model.result import Evaluation, Load, Result, Revision, Route, Stop
from twovrp_cli.model.terms import Pair
from twovrp_cli.model.violation import Violation
from twovrp_cli.model.wording import number

_CLOCK_RULES = {"window", "windows", "shift", "release", "breaks"}


@dataclass
class Line:
    """Its times are None where clocks play no part."""

    kind: Literal["start", "stop", "reload", "break", "end", "off road", "unserved"]
    name: Id  # of the customer or the place; for a break, its position from 0
    places: tuple[int, ...] = ()  # where the vehicle enters and leaves
    number: int | None = None  # among the route's customers, from 1
    arrival: float | None = None
    wait: float | None = None
    start: float | None = None
    departure: float | None = None
    windows: Sequence[Pair] = ()
    drop: Amounts = ()
    collect: Amounts = ()
    aboard: Amounts = ()  # on leaving
    distance: float | None = None  # so far
    reversed: bool = False
    note: str = ""  # for a customer that is left out, the reason
    layout: str = ""  # where its items stand on the floor
    extras: Mapping[str, Any] = field(default_factory=dict)
    customer: Customer | None = None
    broken: Sequence[Violation] = ()  # at this stop
    status: str = ""  # in a plan that was made again, such as "done" or "moved from Van 2"


@dataclass
class Sheet:
    vehicle: Vehicle
    position: int  # of the vehicle
    route: Route
    lines: list[Line]  # for its driver, who sets out at `leave_by`
    as_planned: list[Line]  # with the route's own times, in which it sets out as soon as it can, and may then wait
    broken: list[Violation]  # by this vehicle, with those at its stops
    leave_by: float | None  # the latest time to set out that delays no stop; None if that is no time of day

    @property
    def stops(self) -> list[Line]:
        return [line for line in self.lines if line.kind == "stop"]

    @property
    def trips(self) -> int:
        return 1 + sum(line.kind == "reload" for line in self.lines)

    @property
    def peak_load(self) -> Amounts:
        """After a pickup or a reload, a vehicle may be fuller than it set out."""
        loads = (as_amounts(self.route.load), *(line.aboard for line in self.lines if line.aboard))
        return tuple(map(max, zip(*loads, strict=True)))

    def legs(self) -> list[tuple[int, int]]:
        """The roads between its places, without the streets that it serves."""
        placed = [line.places for line in self.lines if line.places]
        return [(here[-1], there[0]) for here, there in pairwise(placed) if here[-1] != there[0]]


class Driver(NamedTuple):
    """Without days, each vehicle has its own."""

    name: str
    vehicles: list[Vehicle]  # in the order of their days, with those that are not used
    sheets: list[Sheet]  # likewise, without them


def as_amounts(load: Load) -> Amounts:
    return load if isinstance(load, tuple) else (load,)


class Itinerary:
    def __init__(self, instance: Instance, plan: Result | Evaluation) -> None:
        self.instance, self.plan = instance, plan
        self.violations = plan.broken if isinstance(plan, Evaluation) else ()
        self.customer_at = {customer.id: position for position, customer in enumerate(instance.customers)}
        self.place_at = {name: position for position, name in enumerate(instance.locations)}
        self.remarks = Remarks(instance, plan.routes)
        self.revision = plan.revision or Revision()
        self.statuses = Statuses(self.revision)
        # Whether the time 0 is midnight. Otherwise times only count from when the vehicles set out.
        self.has_clock = instance.clock_times and not instance.keys_in_use.isdisjoint(_CLOCK_RULES)
        vehicle_at = {vehicle.id: position for position, vehicle in enumerate(instance.vehicles)}
        routes, nothing = {route.vehicle: route for route in plan.routes}, (0.0,) * instance.dimensions
        stranded = [Route(name, 0.0, nothing, 0.0, None, ()) for name in self.revision.without if name not in routes]
        self.sheets = [_SheetMaker(self, vehicle_at[r.vehicle], r).sheet() for r in (*plan.routes, *stranded)]

    @cached_property
    def whole_crew(self) -> list[Driver]:
        """With the drivers who have no work."""
        sheets = {sheet.vehicle: sheet for sheet in self.sheets}
        return [
            Driver(name, vehicles, [sheets[vehicle] for vehicle in vehicles if vehicle in sheets])
            for name, vehicles in vehicles_by_driver(self.instance)
        ]

    @property
    def drivers(self) -> list[Driver]:
        return [driver for driver in self.whole_crew if driver.sheets]

    @cached_property
    def left_out(self) -> list[Line]:
        """With those that a broken plan has forgotten, so that no sheet loses them."""
        served, reasons = {line.name for sheet in self.sheets for line in sheet.stops}, dict(self.plan.unserved)
        lines = [Line("unserved", c.id, (c.left,), **_order(c)) for c in self.instance.customers if c.id not in served]
        for line in lines:
            line.note = reasons.get(line.name, "It is in no route, and needs to be.")
            line.status = self.statuses.of_left_out(line.name)
        return lines

    @cached_property
    def lines(self) -> list[Line]:
        return [line for sheet in self.sheets for line in sheet.lines] + self.left_out

    @cached_property
    def idle(self) -> list[Vehicle]:
        driving = {sheet.position for sheet in self.sheets}
        return [vehicle for position, vehicle in enumerate(self.instance.vehicles) if position not in driving]


def _order(customer: Customer) -> dict[str, Any]:
    windows = () if customer.periods == ((0, inf),) else customer.periods
    loads = {"drop": customer.demand, "collect": customer.pickup}
    return {"windows": windows, **loads, "extras": customer.extras, "customer": customer}


def _total(amounts: Sequence[Amounts]) -> Amounts:
    return tuple(map(fsum, zip(*filter(None, amounts), strict=True)))


def _surplus(one: Amounts, other: Amounts) -> Amounts:
    """By how much the first is greater, in each kind of load."""
    pairs = zip(one, other or (0.0,) * len(one), strict=True)
    return tuple(0.0 if a < b or isclose(a, b) else a - b for a, b in pairs)


def _with_waits(lines: list[Line]) -> list[Line]:
    rests = [(line.start or 0, line.departure or 0) for line in lines if line.kind == "break"]
    for line in lines:
        if line.arrival is not None and line.start is not None and isfinite(line.start):
            rested = fsum(max(0, min(end, line.start) - max(begin, line.arrival)) for begin, end in rests)
            line.wait = max(0.0, line.start - line.arrival - rested)
    return lines


class _SheetMaker:
    def __init__(self, itinerary: Itinerary, position: int, route: Route) -> None:
        self.itinerary, self.instance, self.position, self.route = itinerary, itinerary.instance, position, route
        self.vehicle = self.instance.vehicles[position]
        self.broken = [violation for violation in itinerary.violations if violation.vehicle == route.vehicle]
        self.trips: list[list[Customer]] = [[]]
        for stop in route.stops:
            if stop.reload is not None:
                self.trips.append([])
            elif stop.customer is not None:
                self.trips[-1].append(self.instance.customers[itinerary.customer_at[stop.customer]])
        self.first = next((stop for stop in route.stops if stop.break_number is None), None)
        # A kept stop has its own times, whatever the releases say by now.
        latest = self.first.arrival if self.first and self.first.kept and self.first.arrival is not None else inf
        releases = (customer.release for customer in self.trips[0] if customer.release <= latest)
        self.ready = None if route.start is None else max([route.start, *releases])

    def sheet(self) -> Sheet:
        planned = _with_waits(list(self._lines()))
        leave_by, lines = self._leaving_late(planned)
        if lines and lines[0].kind == "start":
            lines[0].status = planned[0].status = self.itinerary.statuses.of_start(self.route, leave_by)
        if leave_by == 0 and not self.itinerary.has_clock:
            leave_by = None
            lines = [replace(line, departure=None) if line.kind == "start" else line for line in lines]
        return Sheet(self.vehicle, self.position, self.route, lines, planned, self.broken, leave_by)

    def _leaving_late(self, planned: list[Line]) -> tuple[float | None, list[Line]]:
        """The latest time to set out, and the lines of a driver who does. No service starts any later for that."""
        first, stops = self.first, self.route.stops
        if self.ready is None or first is None or first.customer is None or first.start is None:
            return self.ready, planned
        rests = [Rest(stop.break_number or 0) for stop in stops[: stops.index(first)]]
        if first.kept and (rests or self.vehicle.flexible_start):
            return self.ready, planned
        visit = Visit(self.itinerary.customer_at[first.customer], first.reversed)
        leg = list_calls(self.instance, self.position, [*rests, visit])[0]
        times = latest_departure(self.instance, self.vehicle, leg, self.ready, first.start)
        if times.duty == self.ready:
            return self.ready, planned
        changes: list[dict[str, Any]] = [{"departure": times.duty}] * (self.vehicle.start is not None)
        for rest, start in zip(rests, times.break_starts, strict=True):
            changes.append({"start": start, "departure": start + self.vehicle.breaks[rest.number].duration})
        changes.append({"arrival": min(times.arrivals[0], first.start)})
        later = [replace(line, **own) for line, own in zip(planned, changes, strict=False)]
        return times.duty, _with_waits(later) + planned[len(later) :]

    def _lines(self) -> Iterator[Line]:
        route, here, trip, count = self.route, self.vehicle.start, 0, 0
        statuses, aboard = self.itinerary.statuses, as_amounts(route.load)
        is_off = route.vehicle in self.itinerary.revision.without
        if here is not None and (route.stops or not is_off):
            times = {"start": route.start, "departure": self.ready}
            yield self._depot("start", here, distance=0, collect=aboard, aboard=aboard, **times)
        for position, stop in enumerate(route.stops):
            trip, count = trip + (stop.reload is not None), count + (stop.customer is not None)
            if stop.break_number is not None:
                line = self._break(stop, stop.break_number)
            elif stop.customer is None:
                line = self._reload(stop, trip, aboard)
            else:
                line = self._stop(stop, stop.customer, count, here)
            here, aboard = line.places[-1] if line.places else here, line.aboard
            line.departure = line.departure if stop.end is None else stop.end
            line.status = statuses.of_stop(route.vehicle, stop)
            line.broken = [violation for violation in self.broken if violation.stop == position]
            yield line
        if is_off and not route.stops and here is not None:
            yield self._depot("off road", here, distance=route.distance)
        elif is_off:
            yield Line("off road", "", distance=route.distance)
        elif self.vehicle.end is not None:
            figures = {"arrival": route.end, "distance": route.distance, "status": statuses.of_end(route)}
            yield self._depot("end", self.vehicle.end, drop=aboard, aboard=aboard, **figures)

    def _depot(self, kind: Any, place: int, **figures: Any) -> Line:
        extras = self.instance.location_extras.get(place, {})
        return Line(kind, self.instance.locations[place], (place,), extras=extras, **figures)

    def _break(self, stop: Stop, position: int) -> Line:
        window, duration = self.vehicle.breaks[position]
        return Line("break", position, departure=(stop.start or 0) + duration, windows=[window], **_figures(stop))

    def _reload(self, stop: Stop, trip: int, brought: Amounts) -> Line:
        """Goods may stay aboard through a reload, so what it takes follows from the loads before and after."""
        assert stop.reload is not None
        reloading, after = self.vehicle.reload, as_amounts(stop.load)
        # In a plan that was made again, a vehicle that had gone home may leave again from where it cannot reload.
        only_turns = self.itinerary.revision.now is not None and not (
            reloading and self.itinerary.place_at[stop.reload] in reloading.at
        )
        takes = reloading.service if reloading and not only_turns else 0.0
        stays = tuple(map(min, _surplus(brought, _total([c.pickup for c in self.trips[trip - 1]])), after))
        loads = {"drop": _surplus(brought, stays), "collect": _surplus(after, stays)}
        figures = _figures(stop) | {"departure": None if stop.start is None else stop.start + takes}
        return self._depot("reload", self.itinerary.place_at[stop.reload], **loads, **figures)

    def _stop(self, stop: Stop, name: Id, count: int, origin: int | None) -> Line:
        position = self.itinerary.customer_at[name]
        customer = self.instance.customers[position].with_amount(stop.amount)
        ends = customer.ends(stop.reversed)
        line = Line("stop", name, tuple(dict.fromkeys(ends)), count, **_order(customer), **_figures(stop))
        line.reversed, line.note = stop.reversed, "; ".join(self.itinerary.remarks.on(stop, position))
        line.layout = " ".join(f"({number(x)}, {number(y)})" for x, y in stop.placements or ())
        if stop.start is not None:
            inside = customer.inside(self.position, stop.reversed)
            line.departure = end_of_service(self.vehicle, customer, stop.start, inside, origin != ends[0])
        if (shipment := self.instance.shipment_of.get(position)) and shipment.origin == position:
            line.collect = _total([line.collect, shipment.amount])
        elif shipment:
            line.drop = _total([line.drop, shipment.amount])
        return line


def _figures(stop: Stop) -> dict[str, Any]:
    return {"arrival": stop.arrival, "start": stop.start, "aboard": as_amounts(stop.load), "distance": stop.distance}
