"""A proof under links and ride limits. The labels leave those out, so their costs are lower bounds.

Plans are listed in the order of these bounds, and the evaluator finds the best times of each, until no bound is below
the best cost.
"""

from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import replace
from itertools import combinations, combinations_with_replacement, tee
from math import fsum, inf

import numpy as np

from twovrp_cli.model.evaluator import Pricer, evaluate
from twovrp_cli.model.linked import Aim
from twovrp_cli.model.metrics import Floats
from twovrp_cli.model.plan import Entry, OnDuty, Plan, Visit
from twovrp_cli.model.result import Route
from twovrp_cli.solvers.exact.routes import RouteFinder
from twovrp_cli.solvers.exact.sharings import Sharings
from twovrp_cli.solvers.tracker import Tracker
from twovrp_cli.solvers.translation import entries_of, with_breaks

MOST_CUSTOMERS = 10
MOST_SHARINGS, QUICK_SHARINGS = 4_000_000, 100_000
EFFORT_OF_A_ROUTE, EFFORT_OF_A_PROGRAMME = 3000, 50_000  # for the evaluator, in the unit of the labels
DIGITS = 8  # to which costs are compared

Entries = tuple[Entry, ...]
Way = tuple[float, Entries]  # a route with its breaks, and what it costs if no other route holds it up


class Enumeration:
    def __init__(self, tracker: Tracker, finder: RouteFinder, tables: Mapping[int, Floats]) -> None:
        """`tables` has, by vehicle, a bound on the cost of each set."""
        assert tracker.instance is not None
        self.tracker, self.finder, self.tables, self.instance = tracker, finder, tables, tracker.instance
        self.problem, self.vehicles, self.pricer = tracker.problem, list(tables), Pricer(self.instance, Aim.CHEAPEST)
        # No break mends another rule, so what fails without any needs no trial of their places.
        fleet = tuple(replace(vehicle, breaks=()) for vehicle in self.instance.vehicles)
        self.restless, vans = Pricer(replace(self.instance, vehicles=fleet), Aim.ANY), self.problem.vehicles
        solves = ((vans["shift_start"] < vans["latest_start"]) & (vans["per_time"] + vans["per_overtime"] > 0)).any()
        self.effort = EFFORT_OF_A_PROGRAMME if solves else EFFORT_OF_A_ROUTE  # where times that keep the rules exist
        self.missed, self.driving, self.lost = 0, 0, 0.0  # of the sharing in hand
        self._routes: dict[tuple[int, int], Iterator[tuple[float, list[int]]]] = {}
        self._ways: dict[tuple[int, ...], list[Way]] = {}

    def run(self) -> None:
        """Offers each better plan to the tracker."""
        sharings = Sharings(self.problem, self.vehicles)
        bounds = np.column_stack([self.tables[v][sharings.sets[:, k]] for k, v in enumerate(self.vehicles)])
        (missed, lost), totals = sharings.left_out(), bounds.sum(axis=1)
        costs = lost + (bounds.max(axis=1) if self.problem.longest else totals)
        driving = np.count_nonzero(sharings.sets, axis=1) * self.problem.counts_vehicles
        order = np.lexsort((totals, costs.round(DIGITS), driving, missed))
        for row in order[costs[order] < inf]:
            self.missed, self.driving, self.lost = int(missed[row]), int(driving[row]), float(lost[row])
            if not self._may_win(bounds[row].tolist()):
                return
            self._complete(sharings.sets[row].tolist(), bounds[row].tolist(), [])

    def _may_win(self, bounds: list[float]) -> bool:
        """Under `longest` the total breaks ties."""
        best, longest = self.tracker.best, self.problem.longest
        if best is None:
            return True
        cost = self.lost + (max(bounds) if longest else fsum(bounds))
        ours, theirs = (cost, fsum(bounds) * longest), (best.cost, best.total * longest)
        rank = (self.missed, self.driving, *np.round(ours, DIGITS))
        return rank < (best.missed, best.vehicles, *np.round(theirs, DIGITS))

    def _complete(self, sets: list[int], bounds: list[float], chosen: list[Entries]) -> None:
        """Try each way for the next vehicle, after those chosen for the first ones."""
        if (turn := len(chosen)) == len(sets):
            self._try(dict(zip(self.vehicles, chosen, strict=True)))
            return
        vehicle, cheapest = self.vehicles[turn], inf
        is_free = not self._is_tied_to_others(sets[turn])
        for bound, stops in self._routes_through(vehicle, sets[turn]):
            if bound >= cheapest or not self._may_win([*bounds[:turn], bound, *bounds[turn + 1 :]]):
                break
            for cost, entries in self._ways_of(vehicle, stops):
                own = [*bounds[:turn], cost, *bounds[turn + 1 :]]
                if cost < cheapest and self._may_win(own):
                    self._complete(sets, own, [*chosen, entries])
                    cheapest = cost if is_free else inf

    def _is_tied_to_others(self, share: int) -> bool:
        customers = self.problem.visits["customer"][self.finder.visits].tolist()
        own = {customer for bit, customer in enumerate(customers) if share >> bit & 1}
        return any(link.gap and (link.first in own) != (link.then in own) for link in self.instance.links)

    def _routes_through(self, vehicle: int, share: int) -> Iterator[tuple[float, list[int]]]:
        if not share:
            return iter([(float(self.tables[vehicle][0]), [])])
        if (key := (int(self.problem.vehicles[vehicle].kind), share)) not in self._routes:
            (self._routes[key],) = tee(self.finder.every_route(vehicle, share), 1)
        return copy(self._routes[key])

    def _ways_of(self, vehicle: int, stops: list[int]) -> list[Way]:
        """Those that keep the route's own rules, the cheapest first."""
        if not stops:
            return [(float(self.tables[vehicle][0]), ())]
        if (key := (int(self.problem.vehicles[vehicle].kind), *stops)) not in self._ways:
            entries, ways = list(entries_of(self.problem, vehicle, stops)), []
            breaks = len(self.instance.vehicles[vehicle].breaks)
            self.finder.spend(EFFORT_OF_A_ROUTE)
            if not (breaks and self.restless(vehicle, entries)[1]):
                for legs in _placings(breaks, len(stops) + 1):
                    priced, violations = self.pricer(vehicle, route := with_breaks(entries, legs))
                    self.finder.spend(EFFORT_OF_A_ROUTE if violations else self.effort)
                    ways += [] if violations else [(priced.cost, route)]
            self._ways[key] = sorted(ways, key=lambda way: way[0])
        return self._ways[key]

    def _try(self, routes: Mapping[int, Entries]) -> None:
        plan = tuple(routes.get(vehicle, ()) for vehicle in range(len(self.problem.vehicles)))
        checked = evaluate(self.instance, plan, self.tracker.settings.partial, Aim.CHEAPEST)
        if checked.feasible and self._may_win([0.0, *(route.cost for route in checked.routes)]):
            self.tracker.offer_checked(self._with_times(plan, checked.routes), checked)
        self.finder.spend((self.effort if checked.feasible else EFFORT_OF_A_ROUTE) * len(checked.routes))

    def _with_times(self, plan: Plan, priced: Sequence[Route]) -> Plan:
        times, routes = {route.vehicle: route for route in priced}, []
        for vehicle, entries in zip(self.instance.vehicles, plan, strict=True):
            if (route := times.get(vehicle.id)) and route.start is not None:
                pairs = zip(entries, route.stops, strict=True)
                entries = (
                    OnDuty(route.start),
                    *(e._replace(start=s.start) if isinstance(e, Visit) else e for e, s in pairs),
                )
            routes.append(entries)
        return tuple(routes)


def _placings(breaks: int, legs: int) -> Iterator[Iterator[tuple[int, int]]]:
    """Each choice of some breaks, with a leg for each."""
    for taken in (numbers for size in range(breaks + 1) for numbers in combinations(range(breaks), size)):
        for chosen in combinations_with_replacement(range(legs), len(taken)):
            yield zip(taken, chosen, strict=True)
