"""The optimal pyramidal tour of a route, in O(n²) time and O(n) space, and its cyclic shifts for BELPERM.

The route is a cycle of nodes: its stops, and then the depot, which is left at the vehicle's start and entered at its
end. Each stop keeps its direction, so the distances between nodes may be asymmetric. A pyramidal tour climbs from
node 0 to the last and comes back down; nodes join the climb or the descent in runs, and only the changes are stored.
"""

from math import inf
from typing import Annotated, NamedTuple

import numpy as np

from twovrp_cli.kernels.arrays import Indices, Ints
from twovrp_cli.kernels.jit import inline, kernel, routine
from twovrp_cli.kernels.prefixes import route_cost
from twovrp_cli.kernels.problem import COST_TOLERANCE, OPEN_END, Problem
from twovrp_cli.kernels.segments.travel import way_in, way_out
from twovrp_cli.model.metrics import Floats

UP, DOWN = 0, 1


class Pyramid(NamedTuple):
    entered: Annotated[Ints, "node"]  # locations
    left: Ints
    lengths: Annotated[Floats, "slope, i"]  # of both paths so far, if the run on this slope began at node i + 1
    earlier: Annotated[Ints, "slope, i"]  # the same i for the run before that one
    tour: Ints  # nodes
    route: Indices  # the tour as stops


def new_pyramid(stops: int) -> Pyramid:
    def nodes(*rows: int) -> Ints:
        return np.zeros((*rows, stops + 1), np.int64)

    return Pyramid(nodes(), nodes(), np.zeros((2, stops + 1)), nodes(2), nodes(), np.zeros(stops, np.uint32))


@inline
def _arc(roads: Floats, pyramid: Pyramid, slope: int, lower: int, higher: int) -> float:
    origin, destination = (lower, higher) if slope == UP else (higher, lower)
    if pyramid.entered[destination] == OPEN_END:
        return 0.0
    return roads[pyramid.left[origin], pyramid.entered[destination]]


@inline
def _begin_run(roads: Floats, pyramid: Pyramid, slope: int, node: int) -> float:
    """The best way for the node after `node` to begin a run on this slope. The other slope's runs go on to it."""
    others, best, best_end = pyramid.lengths[1 - slope], inf, 0
    onward = _arc(roads, pyramid, 1 - slope, node, node + 1)
    for end in range(node):
        offer = others[end] + _arc(roads, pyramid, slope, end, node + 1)
        if offer < best:
            best, best_end = offer, end
        others[end] += onward
    pyramid.earlier[slope, node] = best_end
    return best


@routine
def best_pyramid(roads: Floats, pyramid: Pyramid, size: int) -> float:
    """The length of the best pyramidal tour of at least two nodes, which is left in `pyramid.tour`."""
    lengths, top = pyramid.lengths, size - 1
    lengths[UP, 0], lengths[DOWN, 0] = _arc(roads, pyramid, UP, 0, 1), _arc(roads, pyramid, DOWN, 0, 1)
    for node in range(1, top):
        lengths[UP, node], lengths[DOWN, node] = (
            _begin_run(roads, pyramid, UP, node),
            _begin_run(roads, pyramid, DOWN, node),
        )
    by_climb = lengths[UP, top - 1] + _arc(roads, pyramid, DOWN, top - 1, top)
    by_descent = lengths[DOWN, top - 1] + _arc(roads, pyramid, UP, top - 1, top)
    _trace(pyramid, size, UP if by_climb <= by_descent else DOWN)
    return min(by_climb, by_descent)


@routine
def _trace(pyramid: Pyramid, size: int, slope: int) -> None:
    """Grow the tour outwards from its top, round a ring."""
    front, back, run_after = size - 1, 0, size - 2
    for node in range(size - 1, -1, -1):
        if node == run_after and node > 0:
            slope, run_after = 1 - slope, pyramid.earlier[slope, node]
        if slope == UP:
            pyramid.tour[front] = node
            front -= 1
        else:
            pyramid.tour[back] = node
            back += 1


@kernel
def try_shifts(problem: Problem, pyramid: Pyramid, vehicle: int, stops: Indices, first: int, last: int) -> bool:
    """For shifts `first` to `last` (exclusive), replace `stops` by the best pyramidal tour if it truly costs less."""
    van, size = problem.vehicles[vehicle], len(stops) + 1
    best_cost, improved = route_cost(problem, vehicle, stops), False
    for shift in range(first, last):
        depot = size - 1 - shift
        for node in range(size):
            stop = stops[(node + shift) % size] if node != depot else 0
            pyramid.entered[node], pyramid.left[node] = way_in(problem, stop), way_out(problem, stop)
        pyramid.entered[depot], pyramid.left[depot] = van.end, van.start
        if best_pyramid(problem.distance[van.roads], pyramid, size) == inf:
            continue
        at = 0
        while pyramid.tour[at] != depot:
            at += 1
        for step in range(1, size):
            pyramid.route[step - 1] = stops[(pyramid.tour[(at + step) % size] + shift) % size]
        cost = route_cost(problem, vehicle, pyramid.route[: size - 1])
        if cost < best_cost * (1 - COST_TOLERANCE):
            best_cost, improved = cost, True
            for position in range(size - 1):
                stops[position] = pyramid.route[position]
    return improved
