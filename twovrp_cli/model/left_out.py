"""Why a plan leaves out requests that have no prize: a proof that none could serve them, or what they would break."""

from bisect import bisect_left, bisect_right
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from twovrp_cli.model.calls import list_calls
from twovrp_cli.model.coverage import Coverage, imbalance
from twovrp_cli.model.evaluator import Pricer, evaluate
from twovrp_cli.model.instance import Id, Instance
from twovrp_cli.model.linked import Aim
from twovrp_cli.model.plan import Entry, Plan, Reload, Rest, Visit, visits_of
from twovrp_cli.model.reasons import why_unservable
from twovrp_cli.model.result import Route, Unserved
from twovrp_cli.model.terms import Pair, Request, exceeds
from twovrp_cli.model.wording import counted, first_few

MOST_RULES = 3  # in one reason


class _Place(NamedTuple):
    detour: float
    vehicle: int
    position: int  # among the route's entries


def explain_left_out(instance: Instance, plan: Plan) -> tuple[Unserved, ...]:
    coverage, trials = Coverage(instance, plan, partial=True), _Trials(instance, plan)
    missed = [request for request in coverage.left_out if request.prize is None]
    proofs = why_unservable(instance, [customer for request in missed for customer in request.customers])
    reasons: dict[Id, str] = {}
    for request in missed:
        reason = next((proofs[c] for c in request.customers if c in proofs), None) or trials.obstacle(request)
        reasons |= {instance.customers[customer].id: reason for customer in request.customers}
    return tuple(Unserved(name, reasons.get(name, reason)) for name, reason in coverage.unserved)


def _positions_within(window: Pair, route: Sequence[Entry], priced: Route) -> range:
    """Among the route's entries: before the last stop that starts ahead of the window, and on to the window's end."""
    starts = [stop.start or 0 for stop in priced.stops]
    ahead = len(route) - len(starts)  # the time of coming on duty is an entry, but no stop
    first, last = max(bisect_left(starts, window[0]) - 1, 0), bisect_right(starts, window[1])
    return range(ahead + first, ahead + last + 1)


class _Trials:
    """Puts a request where it is nearest to the plan, and asks the evaluator."""

    def __init__(self, instance: Instance, plan: Plan) -> None:
        self.instance, self.plan, self.pricer = instance, plan, Pricer(instance, Aim.ANY)
        self.counts = [len(visits_of(route)) for route in plan]
        self.legs: dict[int, np.ndarray] = {}  # by vehicle: the origins and destinations, with -1 for none
        for vehicle, route in enumerate(plan):
            calls = list_calls(instance, vehicle, route)
            self.legs[vehicle] = np.array(
                [[-1 if end is None else end for end in (c.origin, c.place)] for c in calls]
            ).T

    def obstacle(self, request: Request) -> str:
        routes, counts = dict[int, tuple[Entry, ...]](), self.counts.copy()
        for members in self._parties(request):
            for _, vehicle, position in self._places(members, routes):
                route, visits = routes.get(vehicle, self.plan[vehicle]), [self._visit(c, vehicle) for c in members]
                routes[vehicle] = self._with_due_breaks(vehicle, (*route[:position], *visits, *route[position:]))
                counts[vehicle] += len(visits)
        if self.instance.links:
            plan = tuple(routes.get(vehicle, route) for vehicle, route in enumerate(self.plan))
            broken = list(evaluate(self.instance, plan, True, Aim.ANY).broken)
        else:
            broken = [*self.pricer.together(routes)[1], *imbalance(self.instance, counts)]
        if not broken:
            return "the search ended before it found a place for this stop; give it more time"
        rules = first_few([violation.sentence for violation in broken], MOST_RULES, "; ")
        return f"at its nearest place in the routes it would break {counted(len(broken), 'rule')} ({rules})"

    def _parties(self, request: Request) -> list[tuple[int, ...]]:
        """The customers that one vehicle serves in a row."""
        is_shipment = request.customers[0] in self.instance.shipment_of
        return [request.customers] if is_shipment else [(customer,) for customer in request.customers]

    def _with_due_breaks(self, vehicle: int, route: tuple[Entry, ...]) -> tuple[Entry, ...]:
        """A longer day may make a further break due, which is no obstacle if there is time to take it."""
        priced, _ = self.pricer(vehicle, route)
        taken = {entry.number for entry in route if isinstance(entry, Rest)}
        for number, rest in enumerate(self.instance.vehicles[vehicle].breaks):
            is_due = rest.closes_after(priced.start or 0) and exceeds(priced.end or 0, rest.window[1])
            if is_due and number not in taken:
                positions = _positions_within(rest.window, route, priced)
                trials = [(*route[:at], Rest(number), *route[at:]) for at in positions]
                route = min(trials, key=lambda trial: len(self.pricer(vehicle, trial)[1]))
                priced, _ = self.pricer(vehicle, route)
        return route

    def _visit(self, customer: int, vehicle: int) -> Entry:
        own = self.instance.customers[customer]
        return Visit(customer, own.inside(vehicle, True) < own.inside(vehicle, False))

    def _places(self, members: tuple[int, ...], taken: Container[int]) -> Sequence[_Place]:
        """One for each visit, if possible with vehicles that are not `taken`."""
        customer, vehicles = self.instance.customers[members[0]], self.instance.vehicles
        nearest: dict[str | int, _Place] = {}  # by day, or by vehicle
        for place in sorted(self._nearest_in_each_route(members, taken), key=lambda own: (own.vehicle in taken, own)):
            nearest.setdefault(vehicles[place.vehicle].day or place.vehicle, place)
        options = [[nearest[day] for day in days] for days in customer.patterns if nearest.keys() >= set(days)]
        return min(
            options, key=lambda places: sum(p.detour for p in places), default=list(nearest.values())[: customer.visits]
        )

    def _nearest_in_each_route(self, members: tuple[int, ...], taken: Container[int]) -> Iterator[_Place]:
        customers, idle = [self.instance.customers[c] for c in members], set()
        for position, vehicle in enumerate(self.instance.vehicles):
            if not all(c.allows(position) and c.suits(vehicle) for c in customers):
                continue
            if not self.counts[position] and customers[0].most_visits == 1 and position not in taken:
                if vehicle.traits() in idle:
                    continue
                idle.add(vehicle.traits())
            (origins, ends), here = self.legs[position], customers[0].left
            there = np.where(origins < 0, 0.0, self.instance.distances(vehicle, origins, here))
            onward = np.where(ends < 0, 0.0, self.instance.distances(vehicle, here, ends))
            saved = np.where(np.minimum(origins, ends) < 0, 0.0, self.instance.distances(vehicle, origins, ends))
            detours = there + onward - (saved if self.counts[position] else 0.0)
            before = [at for at, entry in enumerate(self.plan[position]) if isinstance(entry, Visit | Reload)]
            yield _Place(float(detours.min()), position, [*before, len(self.plan[position])][detours.argmin()])
