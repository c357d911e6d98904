"""An instance in the terms that the peers share: whole numbers, and one client for each visit.

No peer knows `visits`, so a customer that every vehicle visits becomes a client for each, tied to that vehicle. The
balance of two vehicles becomes a capacity for stops. An order that may be split is cut into pieces beforehand, as Chen,
Golden, Wang and Wasil (2017) propose.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import cast

import numpy as np

from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Instance, Vehicle
from twovrp_cli.model.plan import Plan, Reload, Visit

# Real distances are scaled so that the longest is about this, and rounded.
RESOLUTION = 100_000
ENCODED_KEYS = {
    *("capacity", "matrix", "cost_per_distance", "fixed_cost", "shift", "balance"),
    *("demand", "visits", "vehicles", "service", "window", "items", "extras"),
    *("max_duration", "flexible_start", "reload", "release", "prize", "shipments"),
    *("late_penalty", "max_ride", "links", "split"),
}
TIMED_BY_OTHERS = ("late_penalty", "max_ride", "links")  # which only OR-Tools can model
PIECE = 0.25  # of a vehicle. In seconds, smaller pieces give worse plans


# A peer's plans in the order found, each with the seconds that it took. The last comes when the search ends.
Found = list[tuple[float, Plan]]


def refuse(features: Mapping[str, object]) -> None:
    """Raises an error that names those of the features that are true."""
    if present := [name for name, is_present in features.items() if is_present]:
        raise InputError(f"cannot model {', '.join(present)}")


@dataclass(frozen=True)
class Client:
    customer: int
    place: int
    demand: list[int]
    vehicles: frozenset[int]  # that may serve it
    service: int
    window: tuple[int, int | None]
    release: int
    prize: int | None
    late_price: int | None
    amount: int | None = None  # of a split order


@dataclass(frozen=True)
class Van:
    start: int
    end: int
    capacity: Sequence[int]
    roads: int  # its place in `Encoding.costs` and `Encoding.durations`
    fixed: int
    shift: tuple[int, int | None]
    max_duration: int | None  # with a flexible start
    reloads: tuple[int, ...]  # places
    most_reloads: int | None


@dataclass(frozen=True)
class Encoding:
    clients: list[Client]
    vans: list[Van]
    costs: list[np.ndarray]  # distance times the vehicle's rate. Open routes end at a last place, free to reach
    durations: list[np.ndarray]
    timed: bool
    shipments: list[tuple[int, int, list[int]]]  # two clients and an amount
    gaps: list[tuple[int, int, int, int | None]]  # two clients, and the least and the most time between their starts
    crews: list[tuple[int, int, bool]]  # two clients, and whether they need the same vehicle or different ones
    keys: frozenset[str]
    points: np.ndarray | None  # the coordinates of the places

    def plan(self, routes: Mapping[int, Sequence[int | Reload]]) -> Plan:
        """From each vehicle's clients and reloads."""
        stops = (routes.get(van, ()) for van in range(len(self.vans)))
        visits = [Visit(c.customer, amount=None if c.amount is None else float(c.amount)) for c in self.clients]
        return tuple(tuple(s if isinstance(s, Reload) else visits[s] for s in own) for own in stops)

    def require_none_of(self, *keys: str) -> None:
        refuse({key: key in self.keys for key in keys})


def encode(instance: Instance) -> Encoding:
    _check(instance)
    vehicles, customers = instance.vehicles, instance.customers
    profiles = {_profile(vehicle): vehicle for vehicle in vehicles}
    is_open = any(vehicle.end is None for vehicle in vehicles)
    distances = [np.pad(instance.distance_matrix(vehicle), (0, int(is_open))) for vehicle in profiles.values()]
    refuse({"missing roads": any(np.isinf(matrix).any() for matrix in distances)})
    costs = [matrix * vehicle.cost_per_distance for matrix, vehicle in zip(distances, profiles.values(), strict=True)]
    cost_scale = _scale(*costs, np.array([v.fixed_cost for v in vehicles] + [c.prize or 0 for c in customers]))
    time_scale = _scale(*distances, np.array([(c.service, c.window[0], c.release) for c in customers]))

    def span(limits: tuple[float, float]) -> tuple[int, int | None]:
        return _up(limits[0] * time_scale), None if limits[1] == inf else _down(limits[1] * time_scale)

    demands, capacities = _loads(instance)
    everyone = frozenset(range(len(vehicles)))
    clients = [
        Client(
            position,
            c.left,
            demands[position],
            allowed,
            _up(c.service * time_scale),
            span(c.window),
            _up(c.release * time_scale),
            None if c.prize is None else round(c.prize * cost_scale),
            None if c.late_penalty is None else round(c.late_penalty * cost_scale / time_scale),
        )
        for position, c in enumerate(customers)
        for allowed in ([c.vehicles or everyone] if c.visits == 1 else [frozenset([v]) for v in sorted(everyone)])
    ]
    if "split" in instance.keys_in_use:
        clients = [piece for client in clients for piece in _pieces(instance, client, capacities[0][0])]
    vans = [
        Van(
            cast(int, v.start),
            len(instance.locations) if v.end is None else v.end,
            capacity,
            list(profiles).index(_profile(v)),
            round(v.fixed_cost * cost_scale),
            span(v.shift),
            span((0, v.max_duration))[1],
            v.reload.at if v.reload else (),
            v.reload.limit if v.reload else 0,
        )
        for v, capacity in zip(vehicles, capacities, strict=True)
    ]
    timed = any(client.window != (0, None) for client in clients) or any(
        van.shift[1] or van.max_duration for van in vans
    )
    # Times are rounded against the plan, so that one which is on time for a peer is on time for the evaluator.
    durations = [np.ceil(matrix * time_scale * timed - 1e-6).astype(np.int64) for matrix in distances]
    first = {client.customer: number for number, client in enumerate(clients)}
    shipments = [
        (first[s.origin], first[s.destination], amount)
        for s, amount in zip(instance.shipments, demands[len(customers) :], strict=True)
    ]
    gaps = [(first[link.first], first[link.then], *span(link.gap)) for link in instance.links if link.gap]
    rides = ((s, customers[s.origin].service) for s in instance.shipments if s.max_ride < inf)
    gaps += [(first[s.origin], first[s.destination], *span((stay, stay + s.max_ride))) for s, stay in rides]
    crews = [(first[link.first], first[link.then], link.vehicle == "same") for link in instance.links if link.vehicle]
    costs = [np.rint(matrix * cost_scale).astype(np.int64) for matrix in costs]
    return Encoding(
        clients, vans, costs, durations, timed, shipments, gaps, crews, instance.keys_in_use, instance.coordinates
    )


def _pieces(instance: Instance, client: Client, capacity: int) -> Iterator[Client]:
    if not instance.customers[client.customer].is_divisible:
        yield client
        return
    is_plain = client.prize is None and [instance.customers[client.customer].demand[0]] == client.demand
    refuse({"split orders with a service, a prize, decimals or several loads": client.service or not is_plain})
    (order,), size = client.demand, max(int(PIECE * capacity), 1)
    for amount in (min(size, order - brought) for brought in range(0, order, size)):
        yield replace(client, demand=[amount], amount=amount)


def _check(instance: Instance) -> None:
    vehicles, customers, keys = instance.vehicles, instance.customers, instance.keys_in_use
    # Second visits, ties and the balance are encoded as loads or copies, which these rules would upset.
    copied, upsetting = keys & {"visits", "vehicles", "balance"}, keys & {"reload", "shipments", "prize"}
    refuse(
        {
            **dict.fromkeys(sorted(keys - ENCODED_KEYS), True),
            "customers with two ends": any(c.left != c.right or c.forward != 0 or c.backward != 0 for c in customers),
            "visits by several vehicles but not all": any(c.visits not in (1, len(vehicles)) for c in customers),
            "durations": instance.durations is not None,
            "a balance of three or more vehicles": instance.balance is not None and len(vehicles) > 2,
            "routes without a start": any(v.start is None for v in vehicles),
            "max_duration without flexible_start": any(v.max_duration < inf and not v.flexible_start for v in vehicles),
            "service at a reload": any(v.reload and v.reload.service for v in vehicles),
            f"{' and '.join(sorted(copied))} beside {' and '.join(sorted(upsetting))}": copied and upsetting,
            "shipments beside other loads": "shipments" in keys and keys & {"demand", "release", "reload"},
            "shipments with a prize": any(s.prize is not None for s in instance.shipments),
        }
    )


def _profile(vehicle: Vehicle) -> tuple[int, float]:
    return id(vehicle.matrix), vehicle.cost_per_distance


def _scale(*amounts: np.ndarray) -> float:
    """1 or 10 if that makes them whole, since peers tune their penalties to numbers of the usual size."""
    for scale in (1, 10):
        if all(np.allclose(array * scale, np.rint(array * scale), rtol=0, atol=1e-6) for array in amounts):
            return scale
    return max(10.0 ** np.floor(np.log10(RESOLUTION / amounts[0].max())), 1)


def _up(amount: float) -> int:
    return int(np.ceil(amount - 1e-6))


def _down(amount: float) -> int:
    return int(np.floor(amount + 1e-6))


def _loads(instance: Instance) -> tuple[list[list[int]], list[list[int]]]:
    """Each customer's demand and then each shipment's, and each vehicle's capacity, in the dimensions with a limit."""
    width, visits = (
        instance.dimensions,
        np.array([c.visits for c in instance.customers] + [1] * len(instance.shipments)),
    )
    loads = [c.demand for c in instance.customers] + [shipment.amount for shipment in instance.shipments]
    demand = np.array([load or (0,) * width for load in loads], float)
    capacity = np.array([v.capacity or (inf,) * width for v in instance.vehicles], float)
    if instance.balance is not None and len(capacity) == 2:
        demand = np.column_stack([demand, np.ones(len(demand))])
        capacity = np.column_stack([capacity, [(visits.sum() + instance.balance) // 2] * 2])
    limited = np.isfinite(capacity).any(axis=0)
    demand, capacity = demand[:, limited], np.minimum(capacity, visits @ demand)[:, limited]
    scale = _scale(demand) if demand.size else 1
    return [[_up(x) for x in row] for row in demand * scale], [[_down(x) for x in row] for row in capacity * scale]
