"""Between plans of the whole day and plans of its rest."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile
from math import fsum

from twovrp_cli.model.coverage import left_out_requests
from twovrp_cli.model.instance import Id
from twovrp_cli.model.plan import Entry, OnDuty, Plan, Reload, Rest, Visit, visits_of
from twovrp_cli.model.replanning.past import Past, first_trip
from twovrp_cli.model.replanning.rest import RestOfDay
from twovrp_cli.model.result import Route, Stop, Unserved
from twovrp_cli.model.violation import Violation, by_vehicle
from twovrp_cli.model.wording import moment, vehicle_name


def rest_of(rest: RestOfDay, plan: Plan) -> tuple[Plan, list[Violation]]:
    """What a plan of the whole day does from now on, and where it undoes the past."""
    if rest.replanning.now is None:
        return plan, []
    broken: list[Violation] = []
    return tuple(tuple(_route_ahead(rest, v, route, broken)) for v, route in enumerate(plan)), broken


def _route_ahead(rest: RestOfDay, position: int, route: Sequence[Entry], broken: list[Violation]) -> Iterator[Entry]:
    vehicle, past = rest.day.vehicles[position], rest.pasts.get(position)
    route = [entry for entry in route if not (isinstance(entry, OnDuty) and _is_over(rest, position, entry.time))]
    if past:
        route = _after_the_past(rest, past, route, broken)
        if visits_of(route) or rest.instance.customers[rest.stops.heads[position][0].customer].prize is None:
            yield from rest.stops.heads[position]
    numbers = rest.breaks.get(position, range(len(vehicle.breaks)))
    for entry in route:
        if isinstance(entry, Rest):
            yield from [Rest(numbers.index(entry.number))] if entry.number in numbers else []
        elif not isinstance(entry, Visit):
            yield entry
        elif position in rest.replanning.without:
            customer = rest.day.customers[entry.customer]
            broken.append(by_vehicle("without", vehicle, f"is off the road before {customer.id}", None, customer))
        elif copies := rest.stops.copies[entry.customer]:
            copy = copies.get(position, copies.get(None, min(copies.values())))
            is_split = rest.instance.customers[copy].is_divisible
            yield entry._replace(customer=copy, amount=entry.amount if is_split else None)
        else:
            customer = rest.day.customers[entry.customer]
            fact = "whose goods are stranded" if entry.customer in rest.stops.stranded else "which is kept elsewhere"
            broken.append(by_vehicle("kept", vehicle, f"serves customer {customer.id}, {fact}", None, customer))


def _is_over(rest: RestOfDay, position: int, duty: float) -> bool:
    """Whether the vehicle has set off, or the plan only repeats an earlier time at which it did not."""
    planned = rest.replanning.planned(position)
    is_repeated = planned is not None and duty == planned.start < rest.instance.vehicles[position].shift[0]
    return position in rest.pasts or is_repeated


def _after_the_past(rest: RestOfDay, past: Past, route: list[Entry], broken: list[Violation]) -> list[Entry]:
    places = [k for k, entry in enumerate(route, 1) if isinstance(entry, Visit)]
    planned, kept = ([visit.customer for visit in visits] for visits in (visits_of(route), past.visits))
    if planned[: len(kept)] != kept:
        number = next(k for k, customer in enumerate(kept) if planned[k : k + 1] != [customer])
        customer, now = rest.day.customers[kept[number]], moment(past.now, rest.day.in_minutes)
        what = f"had set off for customer {customer.id} before {now}, which therefore stays its stop {number + 1}"
        broken.append(by_vehicle("kept", past.vehicle, what, None, customer))
        route = [entry for entry in route if not (isinstance(entry, Visit) and entry.customer in kept)]
        route = route[next((k for k, entry in enumerate(route) if isinstance(entry, Visit)), len(route)) :]
    else:
        route = route[places[len(kept) - 1] if kept else 0 :]
    route = [entry for entry in route if not (isinstance(entry, Rest) and entry.number in past.breaks)]
    since = takewhile(lambda entry: not isinstance(entry, Visit), reversed(past.entries))
    reloads = [entry.place for entry in since if isinstance(entry, Reload)]
    while reloads and route and isinstance(route[0], Reload) and route[0].place == reloads.pop():
        # A call at a depot is shown as a reload, and is one only if it loads something.
        if past.is_at_depot and not reloads and any(_is_held(rest, past, visit) for visit in first_trip(route[1:])):
            break
        route = route[1:]
    return route


def _is_held(rest: RestOfDay, past: Past, visit: Visit) -> bool:
    """At the depot."""
    copies = rest.stops.copies[visit.customer]
    copy = copies.get(past.position, copies.get(None))
    return copy is not None and rest.instance.customers[copy].release > 0


class WholeDay:
    """From the priced routes of the rest of the day, and the stops that they leave out."""

    def __init__(self, rest: RestOfDay, routes: Sequence[Route], unserved: Sequence[Unserved]) -> None:
        self.rest, day = rest, rest.day
        self._customer_at = {customer.id: position for position, customer in enumerate(day.customers)}
        self._ahead = {route.vehicle: route for route in routes}
        self._shifts: dict[Id, int] = {}  # by how far each vehicle's stops have moved along its route
        whole = {v: route for v in range(len(day.vehicles)) if (route := self._route(v))}
        self.routes = tuple(whole.values())
        self.unserved = tuple(self._unserved(unserved))
        visits = ((v, stop.customer) for v, route in whole.items() for stop in route.stops if stop.customer is not None)
        self.change_costs = fsum(day.customers[self._customer_at[name]].cost_of_change(v) for v, name in visits)
        lost, costs = left_out_requests(day, self.unserved), [route.cost for route in self.routes]
        self.cost = max(costs, default=0.0) if day.objective == "longest" else fsum(costs)
        self.cost += fsum(request.prize or 0.0 for request in lost) + self.change_costs

    def _route(self, position: int) -> Route | None:
        route, past = self._ahead.get(self.rest.day.vehicles[position].id), self.rest.pasts.get(position)
        if past is None:
            return route
        ahead = list(route.stops[len(self.rest.stops.heads[position]) :]) if route else []
        is_idle = not any(stop.customer is not None for stop in ahead)
        if route is None or (is_idle and past.may_stay):
            return past.as_route()
        kept, ahead = list(past.stops), [self._stop(position, past, stop) for stop in ahead]
        if past.is_at_depot:
            kept[-1] = self._call(past, ahead)
        self._shifts[route.vehicle] = len(kept) + len(ahead) - len(route.stops)
        return replace(route, load=past.first_load, distance=past.distance + route.distance, stops=(*kept, *ahead))

    def _call(self, past: Past, ahead: list[Stop]) -> Stop:
        """If it reloads at the depot that it calls at, the two are one stop."""
        call = past.stops[-1]
        if not (ahead and ahead[0].reload == call.reload):
            return replace(call, end=past.ready)
        reload, service = ahead.pop(0), past.vehicle.reload.service if past.vehicle.reload else 0.0
        return replace(call, start=reload.start, end=(reload.start or 0.0) + service, load=reload.load)

    def _stop(self, position: int, past: Past, stop: Stop) -> Stop:
        stop = replace(stop, distance=past.distance + stop.distance)
        if stop.break_number is not None:
            return replace(stop, break_number=self.rest.breaks[position][stop.break_number])
        if stop.customer is not None and stop.amount is None:
            return replace(stop, amount=self.rest.stops.carried.get((self._customer_at[stop.customer], position)))
        return stop

    def _unserved(self, unserved: Sequence[Unserved]) -> Iterator[Unserved]:
        day, reasons = self.rest.day, dict(unserved)
        for position, customer in enumerate(day.customers):
            if position in self.rest.stops.stranded:
                name = vehicle_name(day.vehicles[self.rest.stops.stranded[position]].id)
                yield Unserved(customer.id, f"Its shipment is aboard {name}, which is off the road.")
            elif customer.id in reasons:
                yield Unserved(customer.id, reasons[customer.id])

    def placed(self, violation: Violation) -> Violation:
        """One of the rest of the day, at its stop of the whole route."""
        if violation.vehicle not in self._shifts:
            return violation
        is_a_share = violation.rule in ("max_distance", "max_travel_time", "max_stops")
        what = violation.what + " for the rest of the day" * is_a_share
        stop = None if violation.stop is None else max(violation.stop + self._shifts[violation.vehicle], 0)
        return violation._replace(what=what, stop=stop)

    @property
    def aboard(self) -> Iterator[tuple[Id, Id]]:
        """The goods aboard that a later reader of the routes would take to be at the depot."""
        routes = {route.vehicle: route for route in self.routes}
        for position, past in self.rest.pasts.items():
            stops = routes[past.vehicle.id].stops[len(past.stops) :] if past.vehicle.id in routes else ()
            reloads = [k for k, stop in enumerate(stops) if stop.reload is not None]
            shown = set() if past.is_at_depot else {stop.customer for stop in stops[: min(reloads, default=None)]}
            for customer in dict.fromkeys(visit.customer for visit in past.aboard):
                if (
                    position in self.rest.stops.copies[customer]
                    and (name := self.rest.day.customers[customer].id) not in shown
                ):
                    yield name, past.vehicle.id
