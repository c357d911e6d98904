"""Between the model's plans and the kernels' routes."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from math import inf

import numpy as np

from twovrp_cli.kernels.packing import placements
from twovrp_cli.kernels.problem import Amounts, Problem, Routes, is_reload, is_split
from twovrp_cli.kernels.walk.schedule import UNPINNED
from twovrp_cli.model.plan import Entry, Plan, Reload, Rest, Visit
from twovrp_cli.solvers.pricing import RoutePricer, place_breaks


def to_routes(problem: Problem, plan: Plan) -> tuple[Routes, Amounts]:
    """The plan's stops, less any visit that a customer does not need, or gets twice from one vehicle in vain."""
    unused: dict[int, list[int]] = {}
    for visit, customer in enumerate(problem.visits["customer"].tolist()):
        unused.setdefault(customer, []).append(visit)
    reloads = dict(zip(problem.entry[problem.reloads].tolist(), problem.reloads.tolist(), strict=True))
    routes: Routes = [[] for _ in plan]
    amounts: dict[int, float] = {}
    for stops, entries in zip(routes, plan, strict=True):
        served = set()
        for entry in entries:
            if isinstance(entry, Reload) and entry.place in reloads and stops and not is_reload(problem, stops[-1]):
                stops.append(reloads[entry.place])
            elif isinstance(entry, Visit) and entry.customer not in served and unused[entry.customer]:
                if not is_split(problem, visit := unused[entry.customer].pop()):
                    served.add(entry.customer)
                elif (amount := _amount(problem, visit, entry.amount, amounts)) > 0:
                    amounts[visit] = amount
                else:
                    continue
                stops.append(2 * visit + entry.reversed)
    return routes, amounts


def _amount(problem: Problem, visit: int, stated: float | None, earlier: Amounts) -> float:
    """No more than is still missing, since the order may have shrunk."""
    own, fineness = problem.visits[visit], problem.fineness[visit]
    missing = problem.orders[visit, 0] - sum(
        earlier.get(copy, 0.0) for copy in range(own.first, own.first + own.copies)
    )
    return float(round(min(inf if stated is None else stated, missing) * fineness) / fineness)


def to_plan(problem: Problem, routes: Routes, amounts: Amounts) -> Plan:
    """Each tied stop states its start."""
    plan, price = [], RoutePricer(problem)
    price.costs(routes)
    starts = {visit: pin for visit, pin in enumerate(price.schedule.pins.tolist()) if pin != UNPINNED}
    for vehicle, stops in enumerate(routes):
        entries = [
            entry._replace(amount=amounts.get(stop >> 1), start=starts.get(stop >> 1))
            if isinstance(entry, Visit)
            else entry
            for stop, entry in zip(stops, entries_of(problem, vehicle, stops), strict=True)
        ]
        plan.append(with_breaks(entries, enumerate(place_breaks(price, vehicle, stops))))
    return tuple(plan)


def with_breaks(entries: Sequence[Entry], legs: Iterable[tuple[int, int]]) -> tuple[Entry, ...]:
    """Each break's number comes with its leg, which is negative if it is not taken."""
    route = list(entries)
    for number, leg in reversed(list(legs)):
        if leg >= 0:
            route.insert(leg, Rest(number))
    return tuple(route)


def entries_of(problem: Problem, vehicle: int, stops: list[int]) -> Iterator[Entry]:
    for reloads, group in groupby(stops, lambda stop: is_reload(problem, stop)):
        run = list(group)
        if reloads:
            yield from (Reload(int(problem.entry[stop])) for stop in run)
            continue
        visits = problem.visits[[stop >> 1 for stop in run]]
        layout = placements(problem, vehicle, run)
        for stop, customer, two_way, corners in zip(
            run, visits["customer"].tolist(), visits["two_way"].tolist(), layout, strict=True
        ):
            yield Visit(customer, bool(stop & 1 and two_way), corners or None)


def with_further_visits(routes: Routes, visits: float = inf) -> Routes:
    """From routes that name a customer by its first visit each time. Stops past so many `visits` are reloads."""
    made = Counter[int]()

    def numbered(stop: int) -> int:
        earlier = made[stop >> 1]
        made[stop >> 1] += stop >> 1 < visits
        return stop + 2 * earlier

    return [list(map(numbered, stops)) for stops in routes]


def first_vehicles_first(problem: Problem, routes: Plan) -> Plan:
    """The same plan, in which the idle vehicles are the last of their kind."""
    kinds, is_idle = problem.vehicles["kind"], np.array([not stops for stops in routes])
    owners = dict(zip(np.argsort(kinds, kind="stable").tolist(), np.lexsort((is_idle, kinds)).tolist(), strict=True))
    return tuple(routes[owners[vehicle]] for vehicle in range(len(routes)))
