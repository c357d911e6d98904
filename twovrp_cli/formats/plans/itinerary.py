"""A plan as its drivers follow it: a line for each thing that they do. Sheets, pages and tables all show these."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from math import fsum, inf, isfinite
from typing import Any, Literal

from twovrp_cli.formats.plans.remarks import Remarks
from twovrp_cli.model.cargo import Amounts
from twovrp_cli.model.departure import end_of_service, latest_departure
from twovrp_cli.model.instance import Customer, Id, Instance, Vehicle
from twovrp_cli.model.plan import Visit
from twovrp_cli.model.result import Evaluation, Load, Result, Route, Stop
from twovrp_cli.model.terms import Pair
from twovrp_cli.model.violation import Violation
from twovrp_cli.model.wording import number


@dataclass
class Line:
    """Its times are None where clocks play no part."""

    kind: Literal["start", "stop", "reload", "break", "end", "unserved"]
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


@dataclass
class Sheet:
    vehicle: Vehicle
    position: int  # of the vehicle
    route: Route
    lines: list[Line]
    broken: list[Violation]  # by this vehicle, with those at its stops
    find_leave_by: Callable[[], float | None]  # a search, which the terminal's table and the plots can do without

    @cached_property
    def leave_by(self) -> float | None:
        """The latest time to set out that delays no stop."""
        return self.find_leave_by()

    @property
    def stops(self) -> list[Line]:
        return [line for line in self.lines if line.kind == "stop"]

    @property
    def trips(self) -> int:
        return 1 + sum(line.kind == "reload" for line in self.lines)

    @property
    def peak_load(self) -> Amounts:
        """After a pickup or a reload, a vehicle may be fuller than it set out."""
        loads = (as_amounts(self.route.load), *(line.aboard for line in self.lines))
        return tuple(map(max, zip(*loads, strict=True)))

    def legs(self) -> list[tuple[int, int]]:
        """The roads between its places, without the streets that it serves."""
        placed = [line.places for line in self.lines if line.places]
        return [(here[-1], there[0]) for here, there in pairwise(placed) if here[-1] != there[0]]


def as_amounts(load: Load) -> Amounts:
    return load if isinstance(load, tuple) else (load,)


class Itinerary:
    def __init__(self, instance: Instance, plan: Result | Evaluation) -> None:
        self.instance, self.plan = instance, plan
        self.violations = plan.broken if isinstance(plan, Evaluation) else ()
        self.customer_at = {customer.id: position for position, customer in enumerate(instance.customers)}
        self.place_at = {name: position for position, name in enumerate(instance.locations)}
        self.remarks = Remarks(instance, plan.routes)
        vehicle_at = {vehicle.id: position for position, vehicle in enumerate(instance.vehicles)}
        self.sheets = [_SheetMaker(self, vehicle_at[route.vehicle], route).sheet() for route in plan.routes]

    @cached_property
    def left_out(self) -> list[Line]:
        """With those that a broken plan has forgotten, so that no sheet loses them."""
        served, reasons = {line.name for sheet in self.sheets for line in sheet.stops}, dict(self.plan.unserved)
        return [
            Line("unserved", c.id, (c.left,), note=reasons.get(c.id, "it is in no route, and needs to be"), **_order(c))
            for c in self.instance.customers
            if c.id not in served
        ]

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
                customer = self.instance.customers[itinerary.customer_at[stop.customer]]
                self.trips[-1].append(customer.with_amount(stop.amount))
        releases = (customer.release for customer in self.trips[0])
        self.ready = None if route.start is None else max([route.start, *releases])

    def sheet(self) -> Sheet:
        lines = list(self._lines())
        rests = [(line.start or 0, line.departure or 0) for line in lines if line.kind == "break"]
        for line in lines:
            if line.arrival is not None and line.start is not None and isfinite(line.start):
                rested = fsum(max(0, min(end, line.start) - max(begin, line.arrival)) for begin, end in rests)
                line.wait = max(0.0, line.start - line.arrival - rested)
        return Sheet(self.vehicle, self.position, self.route, lines, self.broken, self._leave_by)

    def _leave_by(self) -> float | None:
        first = next((stop for stop in self.route.stops if stop.break_number is None), None)
        if self.ready is None or first is None or first.customer is None:
            return self.ready
        visit = Visit(self.itinerary.customer_at[first.customer], first.reversed)
        return latest_departure(self.instance, self.position, self.route, visit, self.ready)

    def _lines(self) -> Iterator[Line]:
        route, here, trip, count = self.route, self.vehicle.start, 0, 0
        if here is not None:
            loads = {"collect": self._to_load(0), "aboard": as_amounts(route.load)}
            yield self._depot("start", here, start=route.start, departure=self.ready, distance=0, **loads)
        for position, stop in enumerate(route.stops):
            trip, count = trip + (stop.reload is not None), count + (stop.customer is not None)
            if stop.break_number is not None:
                line = self._break(stop, stop.break_number)
            elif stop.customer is None:
                line = self._reload(stop, trip)
            else:
                line = self._stop(stop, stop.customer, count, here)
            here = line.places[-1] if line.places else here
            line.broken = [violation for violation in self.broken if violation.stop == position]
            yield line
        if self.vehicle.end is not None:
            aboard = as_amounts(route.stops[-1].load if route.stops else route.load)
            figures = {"arrival": route.end, "distance": route.distance, "aboard": aboard}
            yield self._depot("end", self.vehicle.end, drop=self._to_unload(trip), **figures)

    def _to_load(self, trip: int) -> Amounts:
        return _total([customer.demand for customer in self.trips[trip]])

    def _to_unload(self, trip: int) -> Amounts:
        return _total([customer.pickup for customer in self.trips[trip]])

    def _depot(self, kind: Any, place: int, **figures: Any) -> Line:
        extras = self.instance.location_extras.get(place, {})
        return Line(kind, self.instance.locations[place], (place,), extras=extras, **figures)

    def _break(self, stop: Stop, position: int) -> Line:
        window, duration = self.vehicle.breaks[position]
        return Line("break", position, departure=(stop.start or 0) + duration, windows=[window], **_figures(stop))

    def _reload(self, stop: Stop, trip: int) -> Line:
        assert stop.reload is not None
        takes = self.vehicle.reload.service if self.vehicle.reload else 0.0
        loads = {"drop": self._to_unload(trip - 1), "collect": self._to_load(trip)}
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
