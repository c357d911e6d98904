"""Customers grouped by the vehicles that may serve them, and what else the proofs share."""

from collections.abc import Iterable, Iterator, Mapping
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from twovrp_cli.model.instance import Customer, Id, Instance
from twovrp_cli.model.wording import first_few

Positions = NDArray[np.intp]

# Far wider than the evaluator's tolerance, so that summing in another order never proves anything.
MARGIN = 1e-9
MOST_NAMES = 5


class Verdict(NamedTuple):
    what: str
    help: str  # such as "a later window"


# Customers that cannot be served, each with the reason.
Verdicts = Iterator[tuple[int, Verdict]]


class Group(NamedTuple):
    """Customers that the same vehicles may serve."""

    vehicles: Positions
    customers: Positions
    visits: Positions  # of each customer

    @property
    def forced(self) -> Positions:
        """The customers that every one of the vehicles must serve."""
        return self.customers[self.visits == len(self.vehicles)]


def group_by_vehicles(instance: Instance, customers: Iterable[int]) -> list[Group]:
    """Of these customers. Under patterns, `visits` is the fewest."""
    everyone = frozenset(range(len(instance.vehicles)))
    suited: dict[Any, frozenset[int]] = {((), ()): everyone}
    by_fleet: dict[frozenset[int], list[int]] = {}
    for position in customers:
        customer = instance.customers[position]
        if (needs := (customer.skills, customer.patterns)) not in suited:
            suited[needs] = frozenset(v for v in everyone if customer.suits(instance.vehicles[v]))
        by_fleet.setdefault(_servers(customer, suited[needs]), []).append(position)
    visits = np.array([customer.fewest_visits for customer in instance.customers], np.intp)
    return [Group(np.array(sorted(fleet), np.intp), np.array(own), visits[own]) for fleet, own in by_fleet.items()]


def _servers(customer: Customer, suited: frozenset[int]) -> frozenset[int]:
    """The allowed vehicles that may also drive through it, one way or the other."""
    allowed = suited if customer.vehicles is None else customer.vehicles & suited
    maps = []
    for way in (customer.forward, customer.backward):
        if isinstance(way, Mapping):
            maps.append(way)
        elif way < inf:
            return allowed
    return allowed.intersection(vehicle for way in maps for vehicle, length in way.items() if length < inf)


def beyond(amount: Any, limit: Any) -> Any:
    return amount > limit + MARGIN * np.abs(limit)


def next_opening(customer: Customer, time: float) -> float:
    return max(time, next((opens for opens, closes in customer.periods if not beyond(time, closes)), -inf))


def listed(noun: str, ids: Iterable[Id]) -> str:
    names = [str(name) for name in ids]
    return f"{noun}{'s' * (len(names) > 1)} {first_few(names, MOST_NAMES)}"
