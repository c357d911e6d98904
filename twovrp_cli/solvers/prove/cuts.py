"""Rows that every plan keeps and that the current fractional solution breaks."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from twovrp_cli.kernels import jit
from twovrp_cli.kernels.arrays import Ints
from twovrp_cli.kernels.cuts import TRACE, Graph, Mask, find_handles, find_heavy_sets, find_thin_sets, new_graph, shrink
from twovrp_cli.kernels.rng import Rng
from twovrp_cli.model.metrics import Floats
from twovrp_cli.solvers.prove.network import Network

Teeth = tuple[tuple[int, int], ...]

ALL_LAYERS = -1
# How often the search for combs starts again with other merges: on a fractional solution, and on a whole one.
COMB_TRIES, LAST_COMB_TRIES = 4, 40
SMALLEST_COMB = 6


class Cut(NamedTuple):
    """Summed over some sets of nodes, the roads that cross into or out of a set are used at least so often."""

    sets: list[Mask]
    least: float
    layer: int = ALL_LAYERS
    anchor: int = 0  # a customer whose service in that layer adds 2 to `least`
    teeth: Teeth = ()  # pairs of nodes whose roads count -1 instead of 1

    def coefficients(self, network: Network) -> Floats:
        tails, heads = network.tails, network.heads
        row = np.zeros(len(tails))
        # At each port, roads and services are used equally often. So the crossings are twice the services less twice
        # the roads within either side, and the smaller side gives a row with few entries.
        for inside in self.sets:
            side = inside if 2 * np.count_nonzero(inside) <= len(inside) else ~inside
            row += side[tails] & side[heads]
        for one, other in self.teeth:
            row += (tails == one) & (heads == other) | (tails == other) & (heads == one)
        if self.anchor:
            row -= network.is_service & (tails == self.anchor)
        row *= np.where(network.is_service, 2, -2)
        return row if self.layer == ALL_LAYERS else row * (network.columns["layer"] == self.layer)


def separate(network: Network, values: Floats, rng: Rng) -> list[Cut]:
    """Broken cuts, of the first kind that has any. A whole-numbered solution with a subtour always yields one."""
    jit.prepare(find_thin_sets, find_handles, find_heavy_sets, shrink)
    traffic = _traffic(len(network.visits), network.tails, network.heads, values)
    graph = new_graph(traffic)
    thin = _distinct(graph, find_thin_sets(graph, 2 * network.visits.astype(float)))
    tries = LAST_COMB_TRIES if np.allclose(values, np.rint(values)) else COMB_TRIES
    return (
        [Cut([inside], 2.0 * network.visits[inside].max()) for inside in thin]
        or [*_subtours_by_layer(network, values)]
        or [*_capacity_cuts(network, graph), *_blossoms(network.visits, graph), *_combs(network, traffic, rng, tries)]
    )


def _traffic(nodes: int, tails: Ints, heads: Ints, weights: Floats) -> Floats:
    one_way = np.bincount(tails * nodes + heads, weights * (tails != heads), nodes * nodes).reshape(nodes, nodes)
    return np.add(one_way, one_way.T, dtype=float)


def _distinct(graph: Graph, count: int) -> list[Mask]:
    return [inside.copy() for inside in {inside.tobytes(): inside for inside in graph.sets[:count]}.values()]


def _subtours_by_layer(network: Network, values: Floats) -> Iterator[Cut]:
    """A vehicle enters every set in which it serves someone."""
    nodes = len(network.visits)
    for layer in range(network.layers if network.layers > 1 else 0):
        own = values * (network.columns["layer"] == layer)
        served = np.bincount(network.tails, own * network.is_service, nodes)
        graph = new_graph(_traffic(nodes, network.tails, network.heads, own))
        for inside in _distinct(graph, find_thin_sets(graph, 2 * served.astype(float))):
            yield Cut([inside], 0.0, layer, int((served * inside).argmax()))


def _capacity_cuts(network: Network, graph: Graph) -> list[Cut]:
    """Both vehicles enter a set that neither can serve alone."""
    if len(network.capacity) < 2:
        return []
    single = network.visits == 1
    loads = np.ascontiguousarray(network.loads)
    room = np.ascontiguousarray(network.capacity - loads[~single].sum(axis=0))
    count = find_heavy_sets(graph, single, loads, room, np.empty(len(single)), np.empty(room.shape[1]))
    return [Cut([inside], 4.0) for inside in _distinct(graph, count)]


def _blossoms(visits: Ints, graph: Graph) -> Iterator[Cut]:
    """Routes cross the border of a set, the handle, an even number of times.

    So if the teeth, some pairs of nodes across it, can take an odd number of crossings in all, then either they are
    not all full or another pair is used.
    """
    most = np.minimum.outer(visits, visits)
    most[0] = most[:, 0] = 2 * visits
    graph = graph._replace(as_tooth=most - graph.traffic, odd=most % 2 == 1)
    for teeth, handle in _handles(graph, len(visits)).items():
        yield Cut([handle], 1.0 - sum(most[pair] for pair in teeth), teeth=teeth)


def _combs(network: Network, traffic: Floats, rng: Rng, tries: int) -> Iterator[Cut]:
    """The comb inequalities of the travelling salesman, for each vehicle, on the nodes that all of them visit.

    The nodes are gathered in clusters around those. A handle is a set of clusters, and each of t teeth, t odd, is a
    pair of clusters across its border. A tour through all clusters crosses these borders at least 3t + 1 times.
    """
    tours = int(network.visits[0])
    hubs = np.flatnonzero(network.visits == tours)
    if len(hubs) < SMALLEST_COMB:
        return
    tails, heads = np.nonzero(np.triu(traffic) > TRACE)
    weights = traffic[tails, heads] / tours
    first = _clusters(len(traffic), hubs, tails, heads, weights)
    shrunk = _traffic(len(hubs), first[tails], first[heads], weights)
    for attempt in range(tries):
        graph, cluster, found = new_graph(shrunk.copy()), first.copy(), {}
        nodes = shrink(graph, len(hubs), cluster, rng, attempt > 0)
        while nodes >= SMALLEST_COMB and not (found := _handles(graph, nodes)):
            nodes = shrink(graph, nodes, cluster, rng, True)
        for teeth, handle in found.items():
            pairs = [(cluster == one) | (cluster == other) for one, other in teeth]
            yield Cut([handle[cluster], *pairs], tours * (3.0 * len(teeth) + 1))
        if found:
            return


def _clusters(nodes: int, hubs: Ints, tails: Ints, heads: Ints, weights: Floats) -> Ints:
    """Each node's hub, by its position: the busiest pairs merge first, but never two hubs."""
    leader = list(range(nodes))
    numbers = {hub: number for number, hub in enumerate(hubs.tolist())}

    def find(node: int) -> int:
        while leader[node] != node:
            node = leader[node]
        return node

    order = np.argsort(-weights, kind="stable")
    for tail, head in zip(tails[order].tolist(), heads[order].tolist(), strict=True):
        tail, head = find(tail), find(head)
        if head not in numbers:
            leader[head] = tail
        elif tail not in numbers:
            leader[tail] = head
    return np.array([numbers.get(find(node), 0) for node in range(nodes)])


def _handles(graph: Graph, nodes: int) -> dict[Teeth, Mask]:
    found = {}
    for handle in graph.sets[: find_handles(graph, nodes), :nodes]:
        across = np.nonzero((graph.traffic[:nodes, :nodes] > TRACE) & handle[:, None] & ~handle)
        losses, odd = graph.as_tooth[across] - graph.traffic[across], graph.odd[across]
        chosen = losses < 0
        if np.count_nonzero(chosen & odd) % 2 == 0:
            chosen[np.where(odd, np.abs(losses), np.inf).argmin()] ^= True
        ends = np.sort(np.column_stack(across)[chosen], axis=1)
        found[tuple(sorted(map(tuple, ends.tolist())))] = handle.copy()
    return found
