"""Reads the plan of `--start-from`. It may be older than the instance, and name what is gone."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from pydantic import BaseModel

from twovrp_cli.formats.document import kinds, values
from twovrp_cli.formats.document.builder import vehicles_by_name
from twovrp_cli.formats.document.values import id_key
from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.plans import reader
from twovrp_cli.formats.plans.reader import PlanSource, RouteEntry, StopEntry
from twovrp_cli.formats.validation import Keys, show, validate
from twovrp_cli.model.calls import Call, list_calls
from twovrp_cli.model.departure import end_of_service
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.evaluator import evaluate
from twovrp_cli.model.instance import Id, Instance
from twovrp_cli.model.plan import Entry, OnDuty, Plan, Rest, untimed
from twovrp_cli.model.replanning.earlier import Earlier, TimedRoute, TimedStop
from twovrp_cli.model.result import Route
from twovrp_cli.model.timetable import arrival, departure
from twovrp_cli.model.wording import moment


class _Goods(BaseModel):
    customer: kinds.Id
    vehicle: kinds.Id


class _Revision(BaseModel):
    now: kinds.Time | None = None
    without: list[kinds.Id] = []
    aboard: list[_Goods] = []


def read_earlier(source: PlanSource, instance: Instance, with_times: bool) -> tuple[Earlier, list[str]]:
    """And notes on it."""
    draft = reader.read_draft(source, instance, with_times)
    stated, stock = reader.routes_of(draft), _Stock(instance)
    routes = stock.still_there(draft, stated)
    drivers = reader.drivers_of(draft, routes, instance)
    plan = untimed(reader.plan_of(draft, routes, drivers, instance))
    driver_of = dict(zip((route.number for route in routes), drivers, strict=True))
    servers, cancelled = defaultdict[int, list[Id]](list), defaultdict[int, list[Id]](list)
    for route in stated:
        vehicle = driver_of.get(route.number)
        for name in (stop.customer for stop in route.stops if stop.customer is not None):
            if (customer := stock.customers.get(id_key(name))) is not None:
                servers[customer].append(route.vehicle if vehicle is None else instance.vehicles[vehicle].id)
            elif vehicle is not None:
                cancelled[vehicle].append(name)
    earlier = Earlier(plan, dict(servers), dict(cancelled))
    if with_times:
        earlier = _with_history(
            replace(earlier, times=_Clock(draft, stock, plan).times(stated, driver_of)), draft, stock
        )
    return earlier, [f"{draft.source}: {note}" for note in draft.notes]


def _with_history(earlier: Earlier, draft: Draft, stock: "_Stock") -> Earlier:
    made, vehicles, customers = validate(_Revision, draft.document, draft.source), stock.vehicles, stock.customers
    goods = ((id_key(own.customer), id_key(own.vehicle)) for own in made.aboard)
    return replace(
        earlier,
        now=made.now,
        without=frozenset(vehicle for name in made.without for vehicle in vehicles.get(id_key(name), ())),
        aboard=[(customers[c], vehicles[v][0]) for c, v in goods if c in customers and v in vehicles],
    )


class _Stock:
    """What the instance has today."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.vehicles = instance, vehicles_by_name(instance.vehicles)
        self.customers = {id_key(customer.id): position for position, customer in enumerate(instance.customers)}
        self._places = set(map(id_key, instance.locations))

    def still_there(self, draft: Draft, routes: list[RouteEntry]) -> list[RouteEntry]:
        driven = [route for route in routes if id_key(route.vehicle) in self.vehicles]
        if not any(id_key(name) in self.customers for name in _names(driven)):
            return routes  # it is the wrong file, and the first unknown name in it is the error
        if gone := [name for name in _names(routes) if id_key(name) not in self.customers]:
            draft.notes.append(
                f"these stops of the old plan are gone from the instance, and were left out: {show(gone)}"
            )
        if idle := [route.vehicle for route in routes if id_key(route.vehicle) not in self.vehicles]:
            draft.notes.append(
                f"these vehicles of the old plan are gone, so their stops are planned anew: {show(idle)}"
            )
        return [
            route.model_copy(update={"stops": [self._as_now(stop) for stop in route.stops if self.has(route, stop)]})
            for route in driven
        ]

    def has(self, route: RouteEntry, stop: StopEntry) -> bool:
        if stop.break_number is not None:
            drivers = self.vehicles.get(id_key(route.vehicle), ())
            return all(stop.break_number < len(self.instance.vehicles[vehicle].breaks) for vehicle in drivers)
        if stop.reload is not None:
            return id_key(stop.reload) in self._places
        return stop.customer is not None and id_key(stop.customer) in self.customers

    def _as_now(self, stop: StopEntry) -> StopEntry:
        items = () if stop.customer is None else self.instance.customers[self.customers[id_key(stop.customer)]].items
        fits = len(stop.placements or ()) == len(items)
        return stop.model_copy(update={"start": None, "placements": stop.placements if fits else None})


def _names(routes: Sequence[RouteEntry]) -> list[Id]:
    return [stop.customer for route in routes for stop in route.stops if stop.customer is not None]


class _Clock:
    """The plan's own times. Where a table has rounded one, and the routes give one that rounds to it, that is taken."""

    def __init__(self, draft: Draft, stock: _Stock, plan: Plan) -> None:
        self._draft, self._stock, self._instance, self._plan = draft, stock, stock.instance, plan
        self._grain = (1.0 if stock.instance.in_minutes else 0.01) * draft.has_rounded_times
        exact = evaluate(stock.instance, plan).routes if self._grain else ()
        self._exact: dict[Id, Route] = {route.vehicle: route for route in exact}

    def times(self, routes: Sequence[RouteEntry], driver_of: dict[int, int]) -> dict[int, TimedRoute]:
        if gone := [route.vehicle for route in routes if route.number not in driver_of and route.stops]:
            cause = f"these vehicles are gone from the instance: {show(gone)}; keep them there, and give --without"
            raise InputError(f"{self._draft.source}: {cause}")
        driven = (route for route in routes if route.stops or route.start is not None)
        return {driver_of[own.number]: self._route(own, driver_of[own.number]) for own in driven}

    def _route(self, route: RouteEntry, position: int) -> TimedRoute:
        vehicle, keys = self._instance.vehicles[position], ("routes", route.number)
        calls, exact = list_calls(self._instance, position, self._plan[position]), self._exact.get(vehicle.id)
        stops = list(self._stops(route, position, calls, exact))
        start = self._sharp(route.start, exact.start if exact else None)
        if start is None:
            first = next(stop for stop in stops if not isinstance(stop.entry, Rest))
            start = departure(vehicle, first.arrival or first.start, calls[0].duration)
        end = self._sharp(self._time((*keys, "end"), route.end), exact.end if exact else None)
        if end is None:
            end = arrival(vehicle, stops[-1].end if stops else start, calls[-1].duration)
        return TimedRoute(start, stops, end)

    def _stops(self, route: RouteEntry, position: int, calls: list[Call], exact: Route | None) -> Iterator[TimedStop]:
        entries, legs, latest = iter(self._plan[position]), iter(calls), 0.0
        priced = iter(exact.stops if exact else ())
        for order, stop in enumerate(route.stops):
            keys, is_there = ("routes", route.number, "stops", order), self._stock.has(route, stop)
            entry, known = (next(entries), next(priced, None)) if is_there else (None, None)
            assert not isinstance(entry, OnDuty)
            start = self._sharp(self._time((*keys, "start"), stop.start), known.start if known else None)
            if start is None:
                raise self._draft.error(keys, "has no time, and --now needs the times of a plan whose day has clocks")
            if start < latest - self._grain:
                when, before = (moment(time, self._instance.in_minutes) for time in (start, latest))
                cause = f"starts at {when}, after a stop at {before}; twovrp check with -o works the times out again"
                raise self._draft.error(keys, cause)
            usual = self._end(position, entry, None if entry is None or isinstance(entry, Rest) else next(legs), start)
            end = self._sharp(self._time((*keys, "end"), stop.end), usual)
            reached = self._sharp(self._time((*keys, "arrival"), stop.arrival), known.arrival if known else None)
            yield TimedStop(entry, reached, latest := start, usual if end is None else end, self._is_ahead(stop))

    def _is_ahead(self, stop: StopEntry) -> bool:
        return not (stop.kept or self._draft.has_rounded_times)

    def _end(self, position: int, entry: Entry | None, call: Call | None, start: float) -> float:
        vehicle = self._instance.vehicles[position]
        if isinstance(entry, Rest):
            return start + vehicle.breaks[entry.number].duration
        if call and call.customer:
            return end_of_service(vehicle, call.customer, start, call.inside, call.origin != call.place)
        return start + (vehicle.reload.service if call and vehicle.reload else 0.0)

    def _time(self, keys: Keys, given: Any) -> float | None:
        return reader.figure(self._draft, keys, given, values.time)

    def _sharp(self, stated: float | None, exact: float | None) -> float | None:
        return exact if stated is not None and exact is not None and abs(exact - stated) < self._grain else stated
