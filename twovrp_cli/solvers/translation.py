"""Between the model's plans and the kernels' routes."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from math import inf

import numpy as np

from twovrp_cli.kernels.packing import placements
from twovrp_cli.kernels.problem import Problem, Routes, is_reload
from twovrp_cli.model.plan import Entry, Plan, Reload, Rest, Visit
from twovrp_cli.solvers.pricing import place_breaks


def to_routes(problem: Problem, plan: Plan) -> Routes:
    """The plan's stops, less any visit that a customer does not need or gets twice from one vehicle."""
    unused: dict[int, list[int]] = {}
    for visit, customer in enumerate(problem.visits["customer"].tolist()):
        unused.setdefault(customer, []).append(visit)
    reloads = dict(zip(problem.entry[problem.reloads].tolist(), problem.reloads.tolist(), strict=True))
    routes: Routes = [[] for _ in plan]
    for stops, entries in zip(routes, plan, strict=True):
        served = set()
        for entry in entries:
            if isinstance(entry, Reload) and entry.place in reloads and stops and not is_reload(problem, stops[-1]):
                stops.append(reloads[entry.place])
            elif isinstance(entry, Visit) and entry.customer not in served and unused[entry.customer]:
                served.add(entry.customer)
                stops.append(2 * unused[entry.customer].pop() + entry.reversed)
    return routes


def to_plan(problem: Problem, routes: Routes) -> Plan:
    plan = []
    for vehicle, stops in enumerate(routes):
        entries = list(_entries(problem, vehicle, stops))
        for number, leg in reversed(list(enumerate(place_breaks(problem, vehicle, stops)))):
            if leg >= 0:
                entries.insert(leg, Rest(number))
        plan.append(tuple(entries))
    return tuple(plan)


def _entries(problem: Problem, vehicle: int, stops: list[int]) -> Iterator[Entry]:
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


def first_vehicles_first(problem: Problem, routes: Routes) -> Routes:
    """The same plan, in which the idle vehicles are the last of their kind."""
    kinds, is_idle = problem.vehicles["kind"], np.array([not stops for stops in routes])
    owners = dict(zip(np.argsort(kinds, kind="stable").tolist(), np.lexsort((is_idle, kinds)).tolist(), strict=True))
    return [routes[owners[vehicle]] for vehicle in range(len(routes))]
