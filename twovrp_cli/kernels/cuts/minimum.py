"""Subtours, blossoms and combs, found by minimum cuts."""

import numpy as np

from twovrp_cli.kernels.arrays import Ints
from twovrp_cli.kernels.cuts.graph import SHORTFALL, TRACE, WORTHWHILE, Graph, list_neighbours
from twovrp_cli.kernels.jit import inline, kernel, routine
from twovrp_cli.kernels.rng import Rng, uniform
from twovrp_cli.model.metrics import Floats


@routine
def _has_cut_below(graph: Graph, nodes: int, source: int, sink: int, limit: float, row: int) -> bool:
    """If so, `sets[row]` is the source's side of a minimum cut. Shortest augmenting paths."""
    for node in range(nodes):
        for other in graph.neighbours[node, : graph.degree[node]]:
            graph.spare[node, other] = min(graph.traffic[node, other], graph.as_tooth[node, other])
    flow = 0.0
    while flow < limit:
        if not _reach(graph, nodes, source, sink, row):
            return True
        amount, node = np.inf, sink
        while node != source:
            amount = min(amount, graph.spare[graph.via[node], node])
            node = graph.via[node] + 0
        node = sink
        while node != source:
            graph.spare[graph.via[node], node] -= amount
            graph.spare[node, graph.via[node]] += amount
            node = graph.via[node] + 0
        flow += amount
    return False


@inline
def _reach(graph: Graph, nodes: int, source: int, sink: int, row: int) -> bool:
    for node in range(nodes):
        graph.sets[row, node] = node == source
    graph.queue[0] = source
    done, queued = 0, 1
    while done < queued and not graph.sets[row, sink]:
        here = graph.queue[done]
        done += 1
        for other in graph.neighbours[here, : graph.degree[here]]:
            if graph.spare[here, other] > TRACE and not graph.sets[row, other]:
                graph.sets[row, other], graph.via[other], graph.queue[queued] = True, here, other
                queued += 1
    return graph.sets[row, sink]


@kernel
def find_thin_sets(graph: Graph, need: Floats) -> int:
    """Sets without the depot whose border has less traffic than one of their nodes needs. Spoils `need`."""
    nodes, found = len(need), 0
    list_neighbours(graph, nodes)
    for node in range(1, nodes):
        asked = need[node]
        if _has_cut_below(graph, nodes, node, 0, asked - SHORTFALL, found):
            for other in range(nodes):
                if graph.sets[found, other] and need[other] <= asked:
                    need[other] = 0.0
            found += 1
    return found


@kernel
def find_handles(graph: Graph, nodes: int) -> int:
    """Sets whose border weighs less than 1 with an odd number of teeth (Letchford, Reinelt and Theis, 2008)."""
    found = 0
    list_neighbours(graph, nodes)
    for node in range(nodes):
        graph.partner[node] = 0
    for node in range(1, nodes):
        if _has_cut_below(graph, nodes, node, graph.partner[node], 1 - WORTHWHILE, found):
            for other in range(node + 1, nodes):
                if graph.sets[found, other] and graph.partner[other] == graph.partner[node]:
                    graph.partner[other] = node
            found += _odd_border(graph, nodes, found) < 1 - WORTHWHILE
    return found


@inline
def _odd_border(graph: Graph, nodes: int, row: int) -> float:
    """Each pair takes its lighter role. If that leaves the teeth even, the one that loses least changes it."""
    weight, is_odd, loss = 0.0, False, np.inf
    for node in range(nodes):
        for other in graph.neighbours[node, : graph.degree[node] * graph.sets[row, node]]:
            if not graph.sets[row, other]:
                traffic, as_tooth = graph.traffic[node, other], graph.as_tooth[node, other]
                weight += min(traffic, as_tooth)
                if graph.odd[node, other]:
                    is_odd ^= as_tooth < traffic
                    loss = min(loss, abs(as_tooth - traffic))
    return weight if is_odd else weight + loss


@kernel
def shrink(graph: Graph, nodes: int, cluster: Ints, rng: Rng, merge: bool) -> int:
    """On the traffic of one tour: merge two random nodes that it passes in one go, and price the teeth of combs.

    `cluster` maps the original nodes to the present ones. Returns how many are left, or 0 if none could merge.
    """
    list_neighbours(graph, nodes)
    if merge:
        kept, gone, luckiest = 0, 0, -1.0
        for node in range(nodes):
            for other in graph.neighbours[node, : graph.degree[node]]:
                border = graph.border[node] + graph.border[other] - 2 * graph.traffic[node, other]
                luck = uniform(rng)
                if node < other and border < 2 + WORTHWHILE and luck > luckiest:
                    kept, gone, luckiest = node, other + 0, luck
        if luckiest < 0:
            return 0
        nodes -= 1
        _move(graph, nodes + 1, cluster, gone, kept)
        _move(graph, nodes + 1, cluster, nodes, gone)
        list_neighbours(graph, nodes)
    for node in range(nodes):
        for other in graph.neighbours[node, : graph.degree[node]]:
            graph.as_tooth[node, other] = graph.border[node] + graph.border[other] - 3 - graph.traffic[node, other]
    return nodes


@routine
def _move(graph: Graph, nodes: int, cluster: Ints, origin: int, target: int) -> None:
    for other in range(nodes):
        moved = graph.traffic[origin, other]
        graph.traffic[origin, other] = graph.traffic[other, origin] = 0.0
        graph.traffic[target, other] = graph.traffic[other, target] = graph.traffic[target, other] + moved
    graph.traffic[target, target] = 0.0
    for original in range(len(cluster)):
        if cluster[original] == origin:
            cluster[original] = target
