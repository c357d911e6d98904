"""Customers grouped by the vehicles that may serve them, and what else the proofs share."""

from collections.abc import Iterable, Mapping
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from twovrp_cli.model.instance import Customer, Id, Instance

Positions = NDArray[np.intp]

# Far wider than the evaluator's tolerance, so that summing in another order never proves anything.
MARGIN = 1e-9
MOST_NAMES = 5


class Tie(NamedTuple):
    vehicles: Positions
    customers: Positions
    visits: Positions  # of each customer

    @property
    def forced(self) -> Positions:
        """The customers that every one of the vehicles must serve."""
        return self.customers[self.visits == len(self.vehicles)]


def group_by_ties(instance: Instance) -> list[Tie]:
    everyone = frozenset(range(len(instance.vehicles)))
    groups: dict[frozenset[int], list[int]] = {}
    for position, customer in enumerate(instance.customers):
        groups.setdefault(_servers(customer, everyone), []).append(position)
    visits = np.array([customer.visits for customer in instance.customers], np.intp)
    return [Tie(np.array(sorted(fleet), np.intp), np.array(group), visits[group]) for fleet, group in groups.items()]


def _servers(customer: Customer, everyone: frozenset[int]) -> frozenset[int]:
    """The allowed vehicles that may also drive through it, one way or the other."""
    allowed = everyone if customer.vehicles is None else customer.vehicles
    maps = []
    for way in (customer.forward, customer.backward):
        if isinstance(way, Mapping):
            maps.append(way)
        elif way < inf:
            return allowed
    return allowed.intersection(vehicle for way in maps for vehicle, length in way.items() if length < inf)


def beyond(amount: Any, limit: Any) -> Any:
    return amount > limit + MARGIN * np.abs(limit)


def listed(noun: str, ids: Iterable[Id]) -> str:
    names = [str(name) for name in ids]
    more = f" and {len(names) - MOST_NAMES} more" if len(names) > MOST_NAMES else ""
    return f"{noun}{'s' * (len(names) > 1)} {', '.join(names[:MOST_NAMES])}{more}"
