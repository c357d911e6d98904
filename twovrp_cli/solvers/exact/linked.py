"""A proof under links and ride limits. The labels leave those out, so their costs are lower bounds.

Plans are listed in the order of these bounds, and the evaluator finds the best times of each, until no bound is below
the best cost.
"""

from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import replace
from itertools import combinations, combinations_with_replacement, pairwise, tee
from math import comb, fsum, inf, prod

import numpy as np

from twovrp_cli.kernels.arrays import Ints, Mask
from twovrp_cli.kernels.problem import Problem, first_visits
from twovrp_cli.model.evaluator import Pricer, evaluate
from twovrp_cli.model.linked import Aim
from twovrp_cli.model.metrics import Floats
from twovrp_cli.model.plan import Entry, OnDuty, Plan, Visit
from twovrp_cli.model.result import Route
from twovrp_cli.solvers.exact.routes import RouteFinder
from twovrp_cli.solvers.tracker import Tracker
from twovrp_cli.solvers.translation import entries_of, with_breaks

MOST_CUSTOMERS = 10
MOST_SHARINGS, QUICK_SHARINGS = 4_000_000, 100_000
EFFORT_OF_A_ROUTE, EFFORT_OF_A_PROGRAMME = 3000, 50_000  # for the evaluator, in the unit of the labels
DIGITS = 8  # to which costs are compared

Entries = tuple[Entry, ...]
Way = tuple[float, Entries]  # a route with its breaks, and what it costs if no other route holds it up


def count_sharings(problem: Problem, vehicles: Sequence[int]) -> float:
    def crews(copies: int, may_vary: bool) -> int:
        return sum(comb(len(vehicles), size) for size in range(0 if may_vary else copies, copies + 1))

    requests = problem.requests
    varies = (requests["prize"] < inf) | (requests["patterns_from"] < requests["patterns_to"])
    visits = problem.visits[first_visits(problem)]
    return prod(crews(int(v.copies), varies[v.request]) for v in visits if not 0 <= v.partner < v.first)


class _Sharings:
    """Every way of giving each vehicle a set of customers, of which `sets` has a row each."""

    def __init__(self, problem: Problem, vehicles: list[int]) -> None:
        self.problem, self.vehicles, self.firsts = problem, vehicles, first_visits(problem).tolist()
        self.sets = np.zeros((1, len(vehicles)), np.int16)
        for bit, number in enumerate(self.firsts):
            if not 0 <= (visit := problem.visits[number]).partner < number:
                crews = np.array(list(self._crews(number)), np.int16).reshape(-1, len(vehicles))
                mask = (3 if visit.partner > number else 1) << bit
                self.sets = (self.sets[:, None] | crews * mask).reshape(-1, len(vehicles))
        self.sets = self.sets[self._keeps_links() & self._is_balanced() & self._is_first_of_its_kind()]

    def _crews(self, number: int) -> Iterator[list[bool]]:
        problem, visit = self.problem, self.problem.visits[number]
        request, days = problem.requests[visit.request], problem.vehicles["day"][self.vehicles].tolist()
        patterns = problem.patterns[request.patterns_from : request.patterns_to].tolist()
        for size in range(visit.copies + 1):
            for crew in combinations(range(len(days)), size):
                week = sum({1 << days[member] for member in crew})
                suits = (week in patterns if patterns else size == visit.copies) and (
                    not problem.days or week.bit_count() == size
                )
                if suits or (size == 0 and request.prize < inf):
                    yield [member in crew for member in range(len(days))]

    def _serving(self, visit: int) -> Mask:
        """By sharing and vehicle."""
        return self.sets >> self.firsts.index(visit) & 1 > 0

    def _keeps_links(self) -> Mask:
        problem, kept = self.problem, np.ones(len(self.sets), bool)
        days = problem.vehicles["day"][self.vehicles]
        owners = np.repeat(np.arange(len(problem.visits)), np.diff(problem.tie_rows)).tolist()
        for visit, tie in zip(owners, problem.ties, strict=True):
            one, other = self._serving(visit), self._serving(tie.other)
            is_wrong = np.where((one & other).any(axis=1), tie.other_vehicle, tie.same_vehicle) > 0
            is_wrong |= (one @ days != other @ days) & bool(tie.same_day)
            kept &= ~(is_wrong & one.any(axis=1) & other.any(axis=1))
            if problem.visits[visit].request == problem.visits[tie.other].request:
                kept &= one.any(axis=1) == other.any(axis=1)
        return kept

    def _is_balanced(self) -> Mask:
        counts = np.array([share.bit_count() for share in range(1 << len(self.firsts))], np.int8)[self.sets]
        return np.ptp(counts, axis=1) <= min(self.problem.balance, len(self.firsts))

    def _is_first_of_its_kind(self) -> Mask:
        """Among those that only swap the sets of like vehicles."""
        kinds, kept = self.problem.vehicles["kind"][self.vehicles], np.ones(len(self.sets), bool)
        for one, other in pairwise(np.argsort(kinds, kind="stable").tolist()):
            kept &= (self.sets[:, one] >= self.sets[:, other]) | (kinds[one] != kinds[other])
        return kept

    def left_out(self) -> tuple[Ints, Floats]:
        """The weight of the requests that each misses, and the prizes that it loses."""
        missed, lost = np.zeros(len(self.sets), int), np.zeros(len(self.sets))
        for request in self.problem.requests[self.problem.requests["prize"] < inf]:
            is_out = ~self._serving(request.begin).any(axis=1)
            missed, lost = missed + is_out * request.missed, lost + is_out * request.prize
        return missed, lost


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
        self.effort = EFFORT_OF_A_PROGRAMME if solves else EFFORT_OF_A_ROUTE
        self.missed, self.lost = 0, 0.0  # of the sharing in hand
        self._routes: dict[tuple[int, int], Iterator[tuple[float, list[int]]]] = {}
        self._ways: dict[tuple[int, ...], list[Way]] = {}

    def run(self) -> None:
        """Offers each better plan to the tracker."""
        sharings = _Sharings(self.problem, self.vehicles)
        bounds = np.column_stack([self.tables[v][sharings.sets[:, k]] for k, v in enumerate(self.vehicles)])
        (missed, lost), totals = sharings.left_out(), bounds.sum(axis=1)
        costs = lost + (bounds.max(axis=1) if self.problem.longest else totals)
        order = np.lexsort((totals, costs.round(DIGITS), missed))
        for row in order[costs[order] < inf]:
            self.missed, self.lost = int(missed[row]), float(lost[row])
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
        return (self.missed, *np.round(ours, DIGITS)) < (best.missed, *np.round(theirs, DIGITS))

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
                    self.finder.spend(self.effort)
                    priced, violations = self.pricer(vehicle, route := with_breaks(entries, legs))
                    ways += [] if violations else [(priced.cost, route)]
            self._ways[key] = sorted(ways, key=lambda way: way[0])
        return self._ways[key]

    def _try(self, routes: Mapping[int, Entries]) -> None:
        self.finder.spend(self.effort * sum(map(bool, routes.values())))
        plan = tuple(routes.get(vehicle, ()) for vehicle in range(len(self.problem.vehicles)))
        checked = evaluate(self.instance, plan, self.tracker.settings.partial, Aim.CHEAPEST)
        if checked.feasible and self._may_win([0.0, *(route.cost for route in checked.routes)]):
            self.tracker.offer_checked(self._with_times(plan, checked.routes), checked)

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
