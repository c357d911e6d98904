"""Sets that grow from a seed, node by node: for capacity cuts, and to branch on."""

import numpy as np

from twovrp_cli.kernels.cuts.graph import TRACE, WORTHWHILE, Graph, list_neighbours
from twovrp_cli.kernels.jit import inline, kernel, routine
from twovrp_cli.kernels.rng import Rng, below, uniform
from twovrp_cli.model.metrics import Floats

# More than floating point loses in a sum of loads, as a share of a vehicle.
ROUNDING = 1e-11
# The search for heavy sets: its seeds, its steps at each multiple of a vehicle's load, and how long a node is tabu.
MOST_SEEDS, DWELLING, TENURE = 100, 12, 3
# The traffic that it will add to a border for a load above that multiple.
NEAR_MISS = 0.2
# A set to branch on has less traffic than the first number, and is nearer to an odd amount than the second.
WIDEST_BORDER, FARTHEST = 4.0, 0.7


@inline
def _empty_set(graph: Graph, nodes: int) -> None:
    for node in range(nodes):
        graph.inside[node], graph.pull[node], graph.tabu_until[node] = False, 0.0, 0


@inline
def _rise_of_flipping(graph: Graph, node: int) -> float:
    """Of the traffic across the border of `inside`, if the node joins or leaves it."""
    joining = graph.border[node] - 2 * graph.pull[node]
    return -joining if graph.inside[node] else joining


@inline
def _flip(graph: Graph, node: int) -> None:
    graph.inside[node] = not graph.inside[node]
    for other in graph.neighbours[node, : graph.degree[node]]:
        graph.pull[other] += graph.traffic[node, other] if graph.inside[node] else -graph.traffic[node, other]


@inline
def _keep_set(graph: Graph, nodes: int, row: int) -> None:
    for node in range(nodes):
        graph.sets[row, node] = graph.inside[node]


@kernel
def find_heavy_sets(graph: Graph, loads: Floats, rng: Rng) -> int:
    """Sets that fewer routes enter than their load needs, where a vehicle carries 1.

    From each seed a set grows by tabu search, dwelling wherever it has just come to need one more vehicle.
    """
    nodes, found = len(loads), 0
    list_neighbours(graph, nodes)
    for attempt in range(min(nodes - 1, MOST_SEEDS)):
        seed = 1 + (attempt if nodes <= MOST_SEEDS + 1 else below(rng, nodes - 1))
        found += _grow_heavy_set(graph, loads, seed, uniform(rng), found)
    return found


@routine
def _grow_heavy_set(graph: Graph, loads: Floats, seed: int, appetite: float, row: int) -> bool:
    """Whether it met a broken cut. The most broken one is then in `sets[row]`."""
    _empty_set(graph, len(loads))
    node, step, border, load = seed, 0, 0.0, 0.0
    full, dwelt, worst = 1.0, 0, WORTHWHILE
    while node > 0:
        step += 1
        border += _rise_of_flipping(graph, node)
        load += -loads[node] if graph.inside[node] else loads[node]
        _flip(graph, node)
        graph.tabu_until[node] = step + TENURE
        shortfall = 2 * np.ceil(load - ROUNDING) - border
        if shortfall > worst:
            worst = shortfall + TRACE
            _keep_set(graph, len(loads), row)
        dwelt += dwelt > 0 or load > full
        if dwelt > DWELLING:
            full, dwelt = full + 1, 0
        node = _best_flip(graph, loads, step, appetite, load - full)
    return worst > WORTHWHILE


@inline
def _best_flip(graph: Graph, loads: Floats, step: int, appetite: float, excess: float) -> int:
    """The node that adds least to the border, or 0. Only a set with an `excess` of load may shrink."""
    best, least = 0, np.inf
    for node in range(1, len(loads)):
        if graph.tabu_until[node] <= step and (excess > 0 or not graph.inside[node]):
            gain = -loads[node] if graph.inside[node] else loads[node]
            # Below the mark, load is worth some border. Above it, only falling below again counts.
            score = _rise_of_flipping(graph, node) - 2 * appetite * (min(excess + gain, 0.0) - min(excess, 0.0))
            score += 0.0 if excess + gain > 0 else NEAR_MISS
            if score < least:
                best, least = node, score
    return best


@kernel
def find_odd_sets(graph: Graph, weights: Floats) -> int:
    """Heavy sets with a small border whose traffic is nearly odd, which in a plan it never is."""
    nodes, found = len(weights), 0
    list_neighbours(graph, nodes)
    for seed in range(1, nodes):
        _empty_set(graph, nodes)
        node, border, weight, best = seed, 0.0, 0.0, 0.0
        while node > 0 and border < WIDEST_BORDER + 2:
            border += _rise_of_flipping(graph, node)
            weight += weights[node]
            _flip(graph, node)
            miss = abs(border % 2 - 1)
            if miss < FARTHEST and border < WIDEST_BORDER and weight / (miss + 0.1) > best:
                best = weight / (miss + 0.1)
                _keep_set(graph, nodes, found)
            node = _closest(graph, nodes)
        found += best > 0
    return found


@inline
def _closest(graph: Graph, nodes: int) -> int:
    """The customer outside the set that adds least to its border, or 0."""
    best, least = 0, np.inf
    for node in range(1, nodes):
        if not graph.inside[node] and _rise_of_flipping(graph, node) < least:
            best, least = node, _rise_of_flipping(graph, node)
    return best
