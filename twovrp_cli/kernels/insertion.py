"""Where a stop can join a route without making it late or taking a missing road."""

from math import inf

from twovrp_cli.kernels.arrays import Indices
from twovrp_cli.kernels.jit import kernel
from twovrp_cli.kernels.prefixes import route_cost
from twovrp_cli.kernels.problem import Problem


@kernel
def feasible_insertion(problem: Problem, vehicle: int, stops: Indices, latest: int) -> tuple[int, int]:
    """A position and direction for the last of `stops` among the others, or position -1. Scrambles `stops`.

    Positions are tried downwards from `latest`, and then from the end.
    """
    size, stop = len(stops), stops[-1] + 0
    position = size - 1
    for step in range(size):
        wanted = (latest - step) % size
        while position != wanted:
            towards = position + (1 if wanted > position else -1)
            stops[position], position = stops[towards], towards
        for turn in range(1 + problem.visits[stop >> 1].two_way):
            stops[position] = stop ^ turn
            if route_cost(problem, vehicle, stops) < inf:
                return position, stop ^ turn
    return -1, stop
