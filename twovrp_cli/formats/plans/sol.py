"""CVRPLIB's .sol files, in and out.

The format names no vehicles and no directions. Where vehicles differ, route k is that of vehicle k, and those that
stay at home get an empty route, as in PyVRP. Directions go in one more line, `Reversed:`, with a 0 or 1 for each stop.
"""

import re
from dataclasses import replace
from typing import Any

from twovrp_cli.formats import limits
from twovrp_cli.formats.benchmarks.lines import Line, by_line, node_number, split_lines
from twovrp_cli.formats.document import values
from twovrp_cli.formats.document.changes import fleet_difference
from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.validation import show
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.evaluator import evaluate
from twovrp_cli.model.instance import Customer, Instance
from twovrp_cli.model.plan import Plan
from twovrp_cli.model.result import Result
from twovrp_cli.model.wording import in_full

SIGN = re.compile(r"^[ \t]*Route[ \t]*#?[ \t]*[0-9]+[ \t]*:|\A\s*(?:Cost|Status)[ \t]+\w", re.M | re.I)

_ROUTE = re.compile(r"Route\s*#?\s*([0-9]+)\s*:(.*)", re.I)
_COST = re.compile(r"Cost\s*:?\s*([0-9]{1,30}(?:[.,][0-9]{1,30})?)", re.I)


def sol_text(instance: Instance, result: Result) -> str:
    assert result.cost is not None
    numbers = {customer.id: number for number, customer in _numbered(instance).items()}
    routes = [route.stops for route in result.routes]
    if fleet_difference(instance):
        driven = {route.vehicle: route.stops for route in result.routes}
        routes = [driven.get(vehicle.id, ()) for vehicle in instance.vehicles]
    lines = [
        " ".join([f"Route #{k}:", *(str(numbers[stop.customer]) for stop in stops)])
        for k, stops in enumerate(routes, 1)
    ]
    if any(_has_direction(customer) for customer in instance.customers):
        lines.append(" ".join(["Reversed:", *(str(int(stop.reversed)) for stops in routes for stop in stops)]))
    return "\n".join([*lines, f"Cost {values.tidy(result.cost)}\n"])


def read_sol(text: str, source: str, instance: Instance) -> Draft:
    customers = _numbered(instance)
    routes: dict[int, tuple[Line, list[Customer]]] = {}
    directions = cost = None
    for line in split_lines(text, source):
        if match := _ROUTE.fullmatch(line.text):
            if (number := line.value(match[1], node_number, "route")) in routes:
                raise line.error(f"route {number} is repeated")
            limits.require_at_most(len(words := match[2].split()), limits.VISITS, "stops", source)
            routes[number] = (line, [_customer(line, word, customers) for word in words])
        elif line.text.lower().startswith("reversed"):
            directions = line
        elif stated := _COST.fullmatch(line.text):
            cost = stated[1].replace(",", ".")
        elif line.text.lower().startswith("route") or not line.text[0].isalpha():
            raise line.error(f"needs a route such as 'Route #1: 3 1 2', not {show(line.text)}")
    driven = {number: route for number, route in routes.items() if route[1]}
    flags = iter(_flags(directions, [customer for _, stops in driven.values() for customer in stops], source))
    plan: list[dict[str, Any]] = [
        {
            "vehicle": instance.vehicles[vehicle].id,
            "stops": [{"customer": customer.id, "reversed": next(flags)} for customer in stops],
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


def _has_direction(customer: Customer) -> bool:
    return customer.left != customer.right or customer.forward != customer.backward


def _customer(line: Line, word: str, customers: dict[int, Customer]) -> Customer:
    if (number := line.value(word, node_number, "customer")) not in customers:
        span = f"from {min(customers)} to {max(customers)}" if customers else "none"
        raise line.error(f"unknown customer {number}; a .sol file lists no depots, and here its numbers are {span}")
    return customers[number]


def _flags(line: Line | None, stops: list[Customer], source: str) -> list[bool]:
    if line is None:
        if any(map(_has_direction, stops)):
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
