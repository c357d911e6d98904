"""The paper's model as an integer program.

Node 0 is the depot, and the others are the customers. A *layer* is a vehicle's copy of the roads. Its columns join
*ports*: a *road* leads from one node's port to another's, and a *service* leads through a node, from the port where it
is entered to the one where it is left. At every port, roads and services are used equally often. Where direction
matters, each way through a customer has an entry and an exit port. Where it does not, a customer has a port for
each of its ends, and a road serves both ways. The depot's service is the use of the vehicle.

Vehicles on the same roads can be *pooled* in one layer. That forgets who drives where, and with it their symmetry.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from math import inf

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from twovrp_cli.kernels.arrays import SLACK, Ints, Mask
from twovrp_cli.kernels.problem import OPEN_END, Problem, Routes, Van, first_visits
from twovrp_cli.kernels.records import Record, Records, new_records
from twovrp_cli.model.metrics import Floats
from twovrp_cli.solvers.translation import with_further_visits

Limits = NDArray[np.int16]  # of each column

# The sums of the demands are listed only up to so many of their common step.
MOST_STEPS = 10_000_000
WHOLE = 1e-6  # how near to a whole number a value counts as one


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
    loads: Floats  # [node, dimension]; the balance and restrictions to a vehicle are dimensions too
    capacity: Floats  # [vehicle, dimension]
    balance: int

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

    @cached_property
    def layer_of(self) -> Ints:
        return self.columns["layer"].copy()

    @cached_property
    def cells(self) -> Ints:
        """Each column's place in an array by layer, tail and head."""
        return (self.layer_of * len(self.visits) + self.tails) * len(self.visits) + self.heads

    @cached_property
    def crossings(self) -> Floats:
        """What a column within a set of nodes adds to the use of the roads across its border."""
        return np.where(self.is_service, 2.0, -2.0)

    def limits(self) -> tuple[Limits, Limits]:
        return self.columns["lower"].astype(np.int16), self.columns["upper"].astype(np.int16)

    def only(self, kept: Mask) -> "Network":
        return replace(self, columns=self.columns[kept])

    def rows(self) -> tuple[sparse.csc_array, Floats, Floats]:
        """The equations of the ports and the visits, and the capacities, with their lower and upper limits."""
        columns, everyone = self.columns, np.arange(len(self.columns))
        ports = np.concatenate([columns["layer"] * self.ports + columns[end] for end in ("enter", "leave")])
        signs = np.tile(np.where(self.is_service, -1.0, 1.0), 2)
        at_ports = sparse.csr_array((signs, (ports, np.tile(everyone, 2))), (self.layers * self.ports, len(columns)))
        served = sparse.csr_array(
            (1.0 * self.is_service, (columns["tail"], everyone)), (len(self.visits), len(columns))
        )
        shares = sparse.csr_array(self._capacity_shares())
        matrix = sparse.vstack([at_ports, served[1:], shares], format="csc")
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

    def routes(self, driven: list[Records[Column]]) -> Routes:
        """The plan in which the first vehicles drive these columns."""
        return with_further_visits([*map(_follow, driven), *([] for _ in self.capacity[len(driven) :])])


def fractional(values: Floats) -> Ints:
    return np.flatnonzero(np.abs(values - np.rint(values)) > WHOLE)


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


def build_networks(problem: Problem) -> list[Network]:
    """The pooled network if the vehicles drive alike, and one with a layer for each if they are at most two.

    More than two vehicles must be alike in every respect.
    """
    firsts, vehicles = first_visits(problem), len(problem.vehicles)
    visits = np.append(vehicles, problem.visits["copies"][firsts])
    loads, capacity = _limits(problem, firsts, visits)
    layers = [_layer(problem, vehicle, firsts, visits) for vehicle in range(2 if vehicles == 2 else 1)]
    ports = 1 + max(int(layer[end].max()) for layer in layers for end in ("enter", "leave"))
    columns = np.concatenate(layers).view(layers[0].dtype)
    whole = Network(columns, len(layers), ports, visits, loads, capacity, problem.balance)
    shape = ["tail", "head", "enter", "leave", "cost", "upper"]
    networks = [_pooled(whole)] if vehicles > 1 and np.array_equal(layers[0][shape], layers[-1][shape]) else []
    if vehicles <= 2:
        networks.append(_split(whole, alike=vehicles == 2 and not problem.vehicles["kind"].any()))
    return [network.only(network.columns["cost"] < inf) for network in networks]


def _pooled(whole: Network) -> Network:
    columns = whole.columns[whole.layer_of == 0]
    columns["lower"] *= whole.visits[0]
    columns["upper"] *= np.minimum(whole.visits[columns["tail"]], whole.visits[columns["head"]])
    # No more vehicles drive than there are visits, which keeps the limits small.
    columns["upper"] = np.minimum(columns["upper"], 2 * whole.visits[1:].sum())
    return replace(whole, columns=columns, layers=1)


def _split(whole: Network, alike: bool) -> Network:
    barred = np.asarray((whole.loads[:, None] > whole.capacity).any(axis=2))  # [node, vehicle]
    to_single = np.flatnonzero((whole.tails == 0) & (whole.visits[whole.heads] == 1))
    if alike and len(to_single):
        # Two identical vehicles can swap routes, so the first may as well serve the farthest customer.
        barred[whole.heads[to_single[whole.columns["cost"][to_single].argmax()]], 1] = True
    return whole.only(~(barred[whole.tails, whole.layer_of] | barred[whole.heads, whole.layer_of]))


def _limits(problem: Problem, firsts: Ints, visits: Ints) -> tuple[Floats, Floats]:
    kinds = problem.vehicles["kind"]
    barred = np.isinf(np.minimum(problem.inside[:, 2 * firsts], problem.inside[:, 2 * firsts + 1]))  # [kind, customer]
    loads = np.column_stack([problem.demand[firsts], np.ones(len(firsts)), barred.T])
    most_stops = (visits[1:].sum() + (len(kinds) - 1) * problem.balance) // len(kinds)
    room_for_barred = np.where(kinds[:, None] == np.arange(len(barred)), 0, inf)
    capacity = np.column_stack([problem.capacity, [most_stops] * len(kinds), room_for_barred])
    for dimension, amounts in enumerate(problem.demand[firsts].T):
        limits, which = np.unique(capacity[:, dimension], return_inverse=True)
        fullest = np.array([_fullest(amounts, visits[1:] == visits[0], limit) for limit in limits])
        capacity[:, dimension] = fullest[which]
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
    # While a vehicle is unused, no other may have more stops than the balance.
    services["lower"][0] = visits[1:].max() == visits[0] or visits[1:].sum() > (visits[0] - 1) * problem.balance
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
