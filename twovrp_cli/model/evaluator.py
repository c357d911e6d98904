"""Prices a plan and names the rules that it breaks. Plain Python that shares no code with the kernels."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from math import fsum, inf, isinf

from twovrp_cli.model import cargo
from twovrp_cli.model.calls import Call, list_calls, travel_time, trips
from twovrp_cli.model.coverage import Coverage
from twovrp_cli.model.floor import lay_out
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.linked import Aim, timetables
from twovrp_cli.model.linked.ties import Run
from twovrp_cli.model.plan import Entry, OnDuty, Placements, Plan, Reload, Visit
from twovrp_cli.model.result import Evaluation, Load, Route, Stop
from twovrp_cli.model.terms import exceeds
from twovrp_cli.model.timetable import Timetable
from twovrp_cli.model.violation import Violation, by_vehicle
from twovrp_cli.model.wording import counted


def evaluate(instance: Instance, plan: Plan, partial: bool = False, aim: Aim = Aim.TIDIEST) -> Evaluation:
    """With `partial`, any request may be left out. `aim` is for the times that the plan leaves open."""
    coverage, pricer = Coverage(instance, plan, partial), Pricer(instance, aim)
    driven = {
        position: entries
        for position, (vehicle, entries) in enumerate(zip(instance.vehicles, plan, strict=True))
        if vehicle.drives_when_idle or any(isinstance(entry, Visit | Reload) for entry in entries)
    }
    routes, broken = pricer.together(driven)
    costs, violations = [route.cost for route in routes], coverage.violations + broken
    cost = max(costs, default=0.0) if instance.objective == "longest" else fsum(costs)
    cost += coverage.lost_prizes + coverage.change_costs
    sentences = [violation.sentence for violation in violations]
    return Evaluation(cost, sentences, tuple(routes), (), coverage.unserved, tuple(violations))


class Pricer:
    """Prices some routes of a plan. A link to a customer outside them lapses."""

    def __init__(self, instance: Instance, aim: Aim = Aim.TIDIEST) -> None:
        self.instance, self.timed, self.dimensions, self.aim = instance, instance.timed, instance.dimensions, aim

    def __call__(self, position: int, entries: Sequence[Entry]) -> tuple[Route, list[Violation]]:
        (route,), violations = self.together({position: entries})
        return route, violations

    def together(self, routes: Mapping[int, Sequence[Entry]]) -> tuple[list[Route], list[Violation]]:
        checked = [_CheckedRoute(self, position, entries) for position, entries in routes.items()]
        tables, broken_ties = timetables(self.instance, [route.run for route in checked], self.aim)
        violations = [found for route, table in zip(checked, tables, strict=True) for found in route.faults(table)]
        return [route.route(table) for route, table in zip(checked, tables, strict=True)], violations + broken_ties


def as_load(amounts: Sequence[float]) -> Load:
    return amounts[0] if len(amounts) == 1 else tuple(amounts)


def untimed_cost(instance: Instance, position: int, calls: Sequence[Call], aboard: Sequence[cargo.Amounts]) -> float:
    vehicle, customers = instance.vehicles[position], [call.customer for call in calls if call.customer]
    cost = vehicle.fixed_cost * bool(customers) + sum(c.penalty.get(position, 0.0) for c in customers)
    if instance.objective != "latency":
        rates = (vehicle.cost_per_distance + vehicle.cost_per_load * load[0] for load in aboard)
        cost += sum((call.charged + call.inside) * rate for call, rate in zip(calls, rates, strict=True))
        cost += vehicle.cost_per_travel_time and vehicle.cost_per_travel_time * travel_time(vehicle, calls)
    return cost


class _CheckedRoute:
    """One vehicle's route, with its loads and its times."""

    def __init__(self, pricer: Pricer, position: int, entries: Sequence[Entry]) -> None:
        self.instance, self.timed, self.position = pricer.instance, pricer.timed, position
        self.vehicle = self.instance.vehicles[position]
        self.violations: list[Violation] = []
        self.calls = list_calls(self.instance, position, entries)
        self.customers = [call.customer for call in self.calls if call.customer]
        self.distance = sum(length for call in self.calls for length in (call.distance, call.inside))
        self.aboard = cargo.loads(self.calls, pricer.instance.shipment_of, pricer.dimensions)
        self.violations += cargo.overloads(self.vehicle, self.calls, self.aboard)
        self.violations += cargo.mixed_trips(self.vehicle, self.calls)
        self.layout = list(self._lay_out())
        self._check_access()
        duty = next((entry.time for entry in entries if isinstance(entry, OnDuty)), None)
        self.run = Run(self.vehicle, self.calls, duty, untimed_cost(self.instance, position, self.calls, self.aboard))

    def faults(self, times: Timetable) -> list[Violation]:
        self._check_duty(times)
        self.violations += times.faults
        self._check_limits(times)
        self._check_reloads()
        self._check_order_of_breaks()
        return self.violations

    def route(self, times: Timetable) -> Route:
        start, end = (times.duty, times.clock.time) if self.timed else (None, None)
        cost = inf if isinf(self.distance) else self.run.untimed_cost + times.cost
        stops = tuple(self._stops(times))
        return Route(self.vehicle.id, cost, as_load(self.aboard[0]), self.distance, end, stops, start)

    def _stops(self, times: Timetable) -> Iterator[Stop]:
        break_starts, layout, driven = iter(times.break_starts), iter(self.layout), 0.0
        for index, call in enumerate(self.calls):
            for number in call.breaks:
                yield Stop(
                    None, False, next(break_starts), None, as_load(self.aboard[index]), driven, None, None, number
                )
            driven = driven + call.distance + call.inside
            if call.entry is None:
                return
            load = as_load(self.aboard[index + 1])
            start, arrival = (times.starts[index], times.arrivals[index]) if self.timed else (None, None)
            if isinstance(call.entry, Reload):
                yield Stop(None, False, start, None, load, driven, arrival, self.instance.locations[call.entry.place])
            elif call.customer:
                stop = Stop(call.customer.id, call.entry.reversed, start, next(layout), load, driven, arrival)
                yield replace(stop, amount=call.customer.demand[0]) if call.customer.is_divisible else stop

    def _lay_out(self) -> Iterator[Placements | None]:
        for trip in trips(self.calls):
            given = [call.entry.placements for call in trip if isinstance(call.entry, Visit)]
            layout, problems = lay_out(self.vehicle, [call.customer for call in trip if call.customer], given)
            self.violations += [p if p.stop is None else p._replace(stop=trip[p.stop].stop) for p in problems]
            yield from layout

    def _check_duty(self, times: Timetable) -> None:
        stated, begins = times.duty, self.vehicle.shift[0]
        opening = f"comes on duty at {times.text(stated)}"
        if exceeds(begins, stated):
            self._break("shift", f"{opening}, before its shift begins at {times.text(begins)}")
        elif exceeds(stated, begins) and not self.vehicle.flexible_start:
            self._break("shift", f"{opening}, but without flexible_start it must at {times.text(begins)}")

    def _check_access(self) -> None:
        names = self.instance.locations
        for call in self.calls:
            if isinf(call.distance) and call.origin is not None and call.place is not None:
                self._break("road", f"has no road from {names[call.origin]} to {names[call.place]}", call)
            if call.customer and isinstance(call.entry, Visit):
                self._check_customer(call, call.entry)

    def _check_customer(self, call: Call, visit: Visit) -> None:
        customer = self.instance.customers[visit.customer]
        if lacking := [skill for skill in customer.skills if skill not in self.vehicle.skills]:
            self._break("skills", f"lacks {', '.join(lacking)}, which customer {customer.id} needs", call)
        if customer.shipped and customer.vehicles and not customer.allows(self.position):
            carrier = self.instance.vehicles[min(customer.vehicles)].id
            self._break("aboard", f"serves customer {customer.id}, whose goods are aboard vehicle {carrier}", call)
        elif not customer.allows(self.position):
            self._break("vehicles", f"may not serve customer {customer.id}", call)
        elif isinf(call.inside):
            way = "backward" if visit.reversed else "forward"
            self._break("direction", f"may not drive through customer {customer.id} {way}", call)

    def _check_limits(self, times: Timetable) -> None:
        limit, stops = self.vehicle.max_distance, self.vehicle.max_stops
        if not isinf(self.distance) and exceeds(self.distance, limit):
            self._break("max_distance", f"drives {self.distance:.10g}, over its limit of {limit:.10g}")
        driving, most = travel_time(self.vehicle, self.calls), self.vehicle.max_travel_time
        if not isinf(driving) and exceeds(driving, most):
            self._break("max_travel_time", f"drives for {times.text(driving)}, over its limit of {times.text(most)}")
        if stops is not None and len(self.customers) > stops:
            self._break("max_stops", f"makes {counted(len(self.customers), 'stop')}, over its limit of {stops}")

    def _check_reloads(self) -> None:
        reloads, reloading = [call for call in self.calls if isinstance(call.entry, Reload)], self.vehicle.reload
        places = [call.entry.place for call in reloads if isinstance(call.entry, Reload)]
        for place in dict.fromkeys(places):
            if reloading is None or place not in reloading.at:
                self._break(
                    "reload", f"may not reload at {self.instance.locations[place]}", reloads[places.index(place)]
                )
        if reloading and reloading.limit is not None and len(places) > reloading.limit:
            self._break("reload", f"reloads {counted(len(places), 'time')}, over its limit of {reloading.limit}")
        first_trip = next(trips(self.calls))
        for call in first_trip if self.customers and self.customers[0].kept else ():
            if call.customer and call.customer.release:
                self._break("reload", f"has left already, and must reload before customer {call.customer.id}", call)
        sides = zip(reloads, pairwise(trips(self.calls)), strict=True)
        if stray := next((call for call, (before, after) in sides if not (before and after)), None):
            self._break("reload", "has a reload that does not stand between two customers", stray)

    def _check_order_of_breaks(self) -> None:
        taken = [pair for call in self.calls for pair in enumerate(call.breaks, call.first_stop)]
        if stops := [stop for (_, before), (stop, number) in pairwise(taken) if number <= before]:
            what = "takes a break twice, or its breaks out of order"
            self.violations.append(by_vehicle("break", self.vehicle, what, stops[0]))

    def _break(self, rule: str, what: str, at: Call | None = None) -> None:
        stop, customer = (at.stop, at.customer) if at else (None, None)
        self.violations.append(by_vehicle(rule, self.vehicle, what, stop, customer))
