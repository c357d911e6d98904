"""The paper's model as an integer program.

Node 0 is the depot, and the others are the customers. A *layer* is a vehicle's copy of the roads. Its columns join
*ports*: a *road* leads from one node's port to another's, and a *service* leads through a node, from the port where it
is entered to the one where it is left. At every port, roads and services are used equally often. Where direction
matters, each way through a customer has an entry and an exit port. Where it does not, a customer has a port for
each of its ends, and a road serves both ways. The depot's service is the use of the vehicle.

Two vehicles on the same roads can be *pooled* in one layer. That forgets who drives where, and with it their symmetry.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from math import inf

import numpy as np
from scipy import sparse

from twovrp_cli.kernels.arrays import SLACK, Ints
from twovrp_cli.kernels.cuts import Mask
from twovrp_cli.kernels.problem import OPEN_END, Problem, Routes, Van
from twovrp_cli.kernels.records import Record, Records, new_records
from twovrp_cli.model.metrics import Floats

# The sums of the demands are listed only up to so many of their common step.
MOST_STEPS = 10_000_000


class Column(Record):
    """A road or a service."""

    layer: int
    tail: int  # nodes, the same for a service
    head: int
    enter: int  # ports
    leave: int
    stop: int  # of a service
    cost: float
    lower: float  # bounds
    upper: float


@dataclass(frozen=True)
class Network:
    columns: Records[Column]
    layers: int
    ports: int  # in each layer
    visits: Ints  # [node] the depot's is the number of vehicles
    loads: Floats  # [node, dimension]; the balance and the ties to a vehicle are dimensions too
    capacity: Floats  # [vehicle, dimension]

    @property
    def pooled(self) -> bool:
        return self.layers < len(self.capacity)

    @cached_property
    def tails(self) -> Ints:
        return self.columns["tail"].copy()

    @cached_property
    def heads(self) -> Ints:
        return self.columns["head"].copy()

    @cached_property
    def is_service(self) -> Mask:
        return self.tails == self.heads

    def only(self, kept: Mask) -> "Network":
        return replace(self, columns=self.columns[kept])

    def rows(self) -> tuple[sparse.csr_array, Floats, Floats]:
        """The equations of the ports and the visits, and the capacities, with their lower and upper limits."""
        columns, everyone = self.columns, np.arange(len(self.columns))
        ports = np.concatenate([columns["layer"] * self.ports + columns[end] for end in ("enter", "leave")])
        signs = np.tile(np.where(self.is_service, -1.0, 1.0), 2)
        at_ports = sparse.csr_array((signs, (ports, np.tile(everyone, 2))), (self.layers * self.ports, len(columns)))
        served = sparse.csr_array(
            (1.0 * self.is_service, (columns["tail"], everyone)), (len(self.visits), len(columns))
        )
        shares = sparse.csr_array(self._capacity_shares())
        matrix = sparse.vstack([at_ports, served[1:], shares], format="csr")
        matrix.eliminate_zeros()
        equal = np.concatenate([np.zeros(at_ports.shape[0]), self.visits[1:]])
        return matrix, np.append(equal, [-inf] * shares.shape[0]), np.append(equal, [0.0] * shares.shape[0])

    def _capacity_shares(self) -> Floats:
        """A row for each limit that can bind: the load as a share of it, less the use of the vehicle."""
        nodes, shares = self.columns["tail"], []
        for layer, capacity in enumerate(self.capacity.max(axis=0)[None] if self.pooled else self.capacity):
            services = self.is_service & (self.columns["layer"] == layer)
            for loads, limit in zip(self.loads.T, capacity, strict=True):
                if 0 < limit < loads.sum():
                    # HiGHS drops tiny coefficients. Leaving them out here too only loosens the row.
                    share = np.where(loads > 1e-7 * limit, loads / limit, 0.0)
                    shares.append(services * np.where(nodes == 0, -1.0, share[nodes]))
        return np.array(shares).reshape(len(shares), len(nodes))

    def within_limits(self, used: Records[Column]) -> bool:
        """Checks the loads of some columns exactly, where the relaxation forgives a little."""
        served = used[used["tail"] == used["head"]]
        loads = [self.loads[served["tail"][served["layer"] == layer]].sum(axis=0) for layer in range(self.layers)]
        return bool((loads <= self.capacity).all())

    def routes(self, used: Records[Column]) -> Routes:
        """The plan made of these columns."""
        routes = [_follow(used[used["layer"] == vehicle]) for vehicle in range(len(self.capacity))]
        # A customer's second visit goes to the second vehicle.
        first = {stop >> 1 for stop in routes[0]}
        return routes[:1] + [[stop + 2 * (stop >> 1 in first) for stop in stops] for stops in routes[1:]]


def _follow(used: Records[Column]) -> list[int]:
    """The stops from the start to the end of the depot's service."""
    if len(used) == 0:
        return []
    services = used["tail"] == used["head"]
    through = {}
    for enter, leave, stop in used[services][["enter", "leave", "stop"]].tolist():
        through[leave], through[enter] = (enter, stop ^ 1), (leave, stop)
    roads = used[~services][["enter", "leave"]].tolist()
    port, stops = int(used["leave"][services & (used["tail"] == 0)][0]), list[int]()
    while True:
        road = next(road for road in roads if port in road)
        roads.remove(road)
        port, stop = through[sum(road) - port]
        if stop < 0:
            return stops
        stops.append(stop)


def build_networks(problem: Problem) -> tuple[Network, Network | None]:
    """The network with a layer for each vehicle, and the pooled one if the vehicles drive alike."""
    firsts = np.unique(problem.visits["first"])
    visits = np.append(len(problem.vehicles), problem.visits["copies"][firsts])
    loads, capacity = _limits(problem, firsts, visits)
    layers = [_layer(problem, vehicle, firsts, visits) for vehicle in range(len(problem.vehicles))]
    ports = 1 + max(int(layer[end].max()) for layer in layers for end in ("enter", "leave"))
    pooled = _pool(layers, visits)
    columns = np.concatenate(layers)
    too_heavy = np.asarray((loads[:, None] > capacity).any(axis=2))
    usable = ~(too_heavy[columns["tail"], columns["layer"]] | too_heavy[columns["head"], columns["layer"]])
    split = Network(columns[usable & (columns["cost"] < inf)], len(layers), ports, visits, loads, capacity)
    return split, None if pooled is None else replace(split, columns=pooled[pooled["cost"] < inf], layers=1)


def _limits(problem: Problem, firsts: Ints, visits: Ints) -> tuple[Floats, Floats]:
    kinds = problem.vehicles["kind"]
    barred = np.isinf(np.minimum(problem.inside[kinds][:, 2 * firsts], problem.inside[kinds][:, 2 * firsts + 1]))
    loads = np.column_stack([problem.demand[firsts], np.ones(len(firsts)), barred.T])
    most_stops = (visits[1:].sum() + problem.balance) // 2 if len(kinds) > 1 else inf
    capacity = np.column_stack([problem.capacity, [most_stops] * len(kinds), np.where(np.eye(len(kinds)), 0, inf)])
    for dimension, amounts in enumerate(problem.demand[firsts].T):
        capacity[:, dimension] = [_fullest(amounts, visits[1:] == visits[0], limit) for limit in capacity[:, dimension]]
    return np.vstack([np.zeros(loads.shape[1]), loads]), capacity


def _fullest(amounts: Floats, certain: Mask, limit: float) -> float:
    """The largest load within the limit that the amounts add up to. Branching is slow to learn of such gaps."""
    step = common_step(amounts)
    if not step or not amounts[certain].sum() <= limit < amounts.sum():
        return limit
    if (most := int(limit / step)) > MOST_STEPS:
        return limit
    steps = np.rint(amounts / step)
    sums, within = 1 << int(steps[certain].sum()), (2 << most) - 1
    for amount in steps[~certain & (steps <= most)]:
        sums |= (sums << int(amount)) & within
    return min((sums.bit_length() - 1) * step * SLACK, limit)


def common_step(amounts: Floats) -> float:
    """The largest number with up to six decimals that all amounts are multiples of, or 0."""
    for parts in (10**decimals for decimals in range(7)):
        whole = np.rint(amounts * parts)
        # Past these sizes every number would pass for a whole one.
        if whole.max(initial=0) < (2**53 if parts == 1 else 1e11) and np.allclose(amounts * parts, whole, 1e-14, 0):
            return max(int(np.gcd.reduce(whole.astype(np.int64))), 1) / parts
    return 0.0


def _layer(problem: Problem, vehicle: int, firsts: Ints, visits: Ints) -> Records[Column]:
    van = problem.vehicles[vehicle]
    inside = problem.inside[van.kind]
    undirected = problem.symmetric and van.start == van.end and np.array_equal(inside[::2], inside[1::2])
    both_ways = problem.visits["two_way"][firsts].astype(bool) & (not undirected)
    nodes = np.concatenate([[0], 1 + np.arange(len(firsts)), 1 + np.flatnonzero(both_ways)])
    stops = np.concatenate([2 * firsts, 2 * firsts[both_ways] + 1])
    # A route ends by entering the depot's service, and starts by leaving it.
    entries, exits = np.append(van.end, problem.entry[stops]), np.append(van.start, problem.entry[stops ^ 1])
    has_two_ports = (entries != exits) | (not undirected)
    services = new_records(Column, len(nodes))
    services["tail"] = services["head"] = nodes
    services["leave"] = np.cumsum(1 + has_two_ports) - 1
    services["enter"] = services["leave"] - has_two_ports
    services["stop"], services["upper"] = np.append(-1, stops), 1
    services["lower"][0] = visits[1:].max() == visits[0]
    driven = inside[stops]
    services["cost"] = np.append(van.fixed, _charge(van, driven) + problem.surcharge[van.kind, stops >> 1])
    node_at, place_at = np.zeros((2, services["leave"][-1] + 1), np.int64)
    for ports, places in ((services["enter"], entries), (services["leave"], exits)):
        node_at[ports], place_at[ports] = nodes, places
    if undirected:
        pairs = np.triu_indices(len(node_at), 1)
    else:
        pairs = (services["leave"].repeat(len(nodes)), np.tile(services["enter"], len(nodes)))
    origins, destinations = (ports[node_at[pairs[0]] != node_at[pairs[1]]] for ports in pairs)
    roads = new_records(Column, len(origins))
    roads["enter"], roads["leave"], roads["stop"] = origins, destinations, -1
    roads["tail"], roads["head"] = node_at[origins], node_at[destinations]
    is_open = (place_at[origins] == OPEN_END) | (place_at[destinations] == OPEN_END)
    distance = problem.distance[van.roads, place_at[origins], place_at[destinations]]
    roads["cost"] = _charge(van, np.where(is_open, 0.0, distance))
    # A route with one stop takes the same undirected road out and back.
    roads["upper"] = 1 + ((roads["tail"] == 0) & undirected)
    columns = np.concatenate([services, roads]).view(services.dtype)
    columns["layer"] = vehicle
    return columns


def _charge(van: Van, distance: Floats) -> Floats:
    """A missing road stays missing at a rate of 0."""
    return np.multiply(van.per_distance, distance, out=np.full(len(distance), inf), where=distance < inf)


def _pool(layers: list[Records[Column]], visits: Ints) -> Records[Column] | None:
    shape = ["tail", "head", "enter", "leave", "cost", "upper"]
    if len(layers) != 2 or not np.array_equal(layers[0][shape], layers[1][shape]):
        return None
    pooled = layers[0].copy()
    pooled["lower"] *= 2
    pooled["upper"] *= np.minimum(visits[pooled["tail"]], visits[pooled["head"]])
    return pooled
