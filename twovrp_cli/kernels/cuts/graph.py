"""The roads that a fractional plan uses, and the buffers for searching them."""

from typing import Annotated, NamedTuple

import numpy as np

from twovrp_cli.kernels.arrays import Indices, Ints, Mask
from twovrp_cli.kernels.jit import routine
from twovrp_cli.model.metrics import Floats

# Less than this is no flow. A subtour cut must be broken by the second number, a blossom or a comb by the third.
TRACE, SHORTFALL, WORTHWHILE = 1e-9, 1e-3, 0.02


class Graph(NamedTuple):
    """Node 0 is the depot. All matrices are symmetric, but for `spare`."""

    traffic: Annotated[Floats, "node, node"]  # how often the roads between them are used
    as_tooth: Annotated[Floats, "node, node"]  # what the pair adds to a border as a tooth, in place of its traffic
    odd: Annotated[Mask, "node, node"]  # whether that tooth changes the parity
    spare: Annotated[Floats, "node, node"]  # what the flow has left
    neighbours: Annotated[Indices, "node, position"]
    degree: Indices
    border: Annotated[Floats, "node"]  # all its traffic
    via: Annotated[Indices, "node"]  # whence it was reached
    queue: Indices
    partner: Annotated[Indices, "node"]  # in Gusfield's tree
    inside: Annotated[Mask, "node"]  # a set that grows
    pull: Annotated[Floats, "node"]  # its traffic with that set
    tabu_until: Annotated[Ints, "node"]
    sets: Annotated[Mask, "set, node"]  # what the kernels find; each returns how many


def new_graph(traffic: Floats) -> Graph:
    nodes, square = len(traffic), traffic.shape
    return Graph(
        traffic,
        np.full(square, np.inf),
        np.ones(square, np.bool_),
        np.empty(square),
        np.empty(square, np.uint32),
        np.empty(nodes, np.uint32),
        np.empty(nodes),
        np.empty(nodes, np.uint32),
        np.empty(nodes, np.uint32),
        np.empty(nodes, np.uint32),
        np.empty(nodes, np.bool_),
        np.empty(nodes),
        np.empty(nodes, np.int64),
        np.zeros(square, np.bool_),
    )


def distinct_sets(graph: Graph, count: int) -> list[Mask]:
    """Of the first `count` that a kernel found."""
    return [inside.copy() for inside in {inside.tobytes(): inside for inside in graph.sets[:count]}.values()]


@routine
def list_neighbours(graph: Graph, nodes: int) -> None:
    for node in range(nodes):
        degree, border = 0, 0.0
        for other in range(nodes):
            if graph.traffic[node, other] > TRACE and other != node:
                graph.neighbours[node, degree] = other
                degree += 1
                border += graph.traffic[node, other]
        graph.degree[node], graph.border[node] = degree, border
