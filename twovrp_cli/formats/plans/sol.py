"""CVRPLIB's .sol files, in and out.

The format names no vehicles and no directions. Where vehicles differ, route k is that of vehicle k, and those that
are not used get an empty route, as in PyVRP. Directions go in one more line, `Reversed:`, with a 0 or 1 for each stop.
A reload is the number of its depot. The format has no place for a break.
"""

import re
from dataclasses import replace
from typing import Any, cast

from twovrp_cli.formats import limits
from twovrp_cli.formats.benchmarks.lines import Line, by_line, node_number, split_lines
from twovrp_cli.formats.document import values
from twovrp_cli.formats.document.changes import fleet_difference
from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.evaluator import evaluate
from twovrp_cli.model.instance import Customer, Id, Instance
from twovrp_cli.model.plan import Plan
from twovrp_cli.model.result import Evaluation, Result, Stop
from twovrp_cli.model.wording import in_full

SIGN = re.compile(r"^[ \t]*Route[ \t]*#?[ \t]*[0-9]+[ \t]*:|\A\s*(?:Cost|Status)[ \t]+\w", re.M | re.I)

_ROUTE = re.compile(r"Route\s*#?\s*([0-9]+)\s*:(.*)", re.I)
_COST = re.compile(r"Cost\s*:?\s*([0-9]{1,30}(?:[.,][0-9]{1,30})?)", re.I)


def check_fits(instance: Instance, target: str) -> None:
    """Refuse an instance whose plans would come back as other plans."""
    if any(vehicle.breaks for vehicle in instance.vehicles):
        raise InputError(f"{target}: a .sol file cannot hold breaks; write .json or .csv")
    if any(customer.is_divisible for customer in instance.customers):
        raise InputError(f"{target}: a .sol file cannot hold the amounts of split orders; write .json or .csv")
    if {place for v in instance.vehicles if v.reload for place in v.reload.at} - set(_reloads(instance)):
        raise InputError(
            f"{target}: a .sol file cannot hold reloads at a place with a customer's number; write .json or .csv"
        )


def sol_text(instance: Instance, result: Result | Evaluation) -> str:
    assert result.cost is not None
    customers = {customer.id: number for number, customer in _numbered(instance).items()}
    reloads = {name: number for number, name in _reloads(instance).items()}
    routes = [route.stops for route in result.routes if route.stops]
    if fleet_difference(instance):
        driven = {route.vehicle: route.stops for route in result.routes}
        routes = [driven.get(vehicle.id, ()) for vehicle in instance.vehicles]

    def number(stop: Stop) -> int:
        return customers[stop.customer] if stop.customer is not None else reloads[cast(Id, stop.reload)]

    lines = [" ".join([f"Route #{k}:", *(str(number(stop)) for stop in stops)]) for k, stops in enumerate(routes, 1)]
    if instance.has_directions:
        turns = (str(int(stop.reversed)) for stops in routes for stop in stops if stop.customer is not None)
        lines.append(" ".join(["Reversed:", *turns]))
    return "\n".join([*lines, f"Cost {values.tidy(result.cost)}\n"])


def read_sol(text: str, source: str, instance: Instance) -> Draft:
    customers, reloads = _numbered(instance), _reloads(instance)
    routes: dict[int, tuple[Line, list[Customer | Id]]] = {}
    directions = cost = None
    for line in split_lines(text, source):
        if match := _ROUTE.fullmatch(line.text):
            if (number := line.value(match[1], node_number, "route")) in routes:
                raise line.error(f"route {number} is repeated")
            limits.require_at_most(len(words := match[2].split()), limits.VISITS, "stops", source)
            routes[number] = (line, [_stop(line, word, customers, reloads) for word in words])
        elif line.text.lower().startswith("reversed"):
            directions = line
        elif stated := _COST.fullmatch(line.text):
            cost = stated[1].replace(",", ".")
        elif line.text.lower().startswith("route") or not line.text[0].isalpha():
            raise line.error(f"needs a route such as 'Route #1: 3 1 2', not {show(line.text)}")
    driven = {number: route for number, route in routes.items() if route[1]}
    flags = iter(
        _flags(directions, [c for _, stops in driven.values() for c in stops if isinstance(c, Customer)], source)
    )
    plan: list[dict[str, Any]] = [
        {
            "vehicle": instance.vehicles[vehicle].id,
            "stops": [
                {"customer": s.id, "reversed": next(flags)} if isinstance(s, Customer) else {"reload": s} for s in stops
            ],
        }
        for vehicle, (_, stops) in zip(
            _drivers(list(routes), list(driven), instance, source), driven.values(), strict=True
        )
    ]
    locate = by_line({"routes": [line for line, _ in driven.values()]})
    return Draft({"routes": plan}, source, locate=locate, stated_cost=cost)


def cost_note(stated: str, instance: Instance, plan: Plan, cost: float) -> str:
    """How the file's cost compares with ours, and if it differs, under which metric and in which unit it would not."""
    if _agrees(stated, cost):
        return f"its Cost of {stated} agrees with ours"
    metrics = ("euclidean", "euc_2d", "trunc_1") if instance.coordinates is not None and instance.matrix is None else ()
    costs = {"": cost} | {f" with --metric {m}": evaluate(replace(instance, metric=m), plan).cost for m in metrics}
    for unit, scale in (("", 1), (" in tenths", 10), (" in hundredths", 100), (" in thousandths", 1000)):
        for flag, other in costs.items():
            # Solvers that count in whole numbers round each road.
            roads = sum(len(route) + 1 for route in plan if route) if scale > 10 else 0
            if _agrees(stated, scale * other, roads / 2) and (scale > 1 or "." in stated or other % 1 == 0):
                return f"its Cost is {stated} and ours is {in_full(cost)}; the file's is the cost{unit}{flag}"
    return f"its Cost is {stated}, which differs from ours, {in_full(cost)}; is it for this instance and these flags?"


def _agrees(stated: str, cost: float, rounding: float = 0) -> bool:
    """To the decimals that it is written with."""
    decimals = len(stated.partition(".")[2])
    return abs(float(stated) - cost) <= max(0.5001 * 10.0**-decimals, rounding, 1e-9 * float(stated))


def _numbered(instance: Instance) -> dict[int, Customer]:
    """A customer's number is its location's position from 0, or, where that would not name it, its own from 1."""
    by_location = {c.left: c for c in instance.customers if c.left == c.right}
    if len(by_location) == len(instance.customers):
        return by_location
    return dict(enumerate(instance.customers, 1))


def _reloads(instance: Instance) -> dict[int, Id]:
    """By number, the places to reload whose number is no customer's."""
    places = {place for vehicle in instance.vehicles if vehicle.reload for place in vehicle.reload.at}
    return {place: instance.locations[place] for place in sorted(places - _numbered(instance).keys())}


def _stop(line: Line, word: str, customers: dict[int, Customer], reloads: dict[int, Id]) -> Customer | Id:
    if (number := line.value(word, node_number, "customer")) in reloads:
        return reloads[number]
    if number not in customers:
        span = f"from {min(customers)} to {max(customers)}" if customers else "none"
        raise line.error(f"unknown customer {number}; a .sol file lists no depots, and here its numbers are {span}")
    return customers[number]


def _flags(line: Line | None, stops: list[Customer], source: str) -> list[bool]:
    if line is None:
        if any(stop.has_direction for stop in stops):
            raise InputError(
                f"{source}: does not say which way each street is driven; "
                "add a line 'Reversed:' with a 0 or 1 for each stop, or give the plan as JSON"
            )
        return [False] * len(stops)
    words = line.text[len("reversed") :].replace(":", " ").split()
    if len(words) != len(stops) or not set(words) <= {"0", "1"}:
        raise line.error(f"needs a 0 or 1 for each of the {len(stops)} stops")
    return [word == "1" for word in words]


def _drivers(listed: list[int], driven: list[int], instance: Instance, source: str) -> list[int]:
    size = len(instance.vehicles)
    if len(driven) > size:
        raise InputError(f"{source}: has {len(driven)} routes, but the instance has {size} vehicles; see --vehicles")
    if not driven or not (difference := fleet_difference(instance)):
        return list(range(len(driven)))
    # Routes 1 to k may be merely counted. A full list, or one with gaps, can only be numbered by vehicle.
    if min(listed) < 1 or max(listed) > size or max(listed) == len(listed) < size:
        raise InputError(
            f"{source}: does not say which vehicle drives each route, and {difference}; "
            f"list routes 1 to {size} in the order of the vehicles, empty ones too, or give the plan as JSON"
        )
    return [number - 1 for number in driven]
