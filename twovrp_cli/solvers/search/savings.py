"""Clarke and Wright's savings (1964): a first plan for large fleets with capacities or windows.

Inserting customers one by one tangles many routes in a way that ruins of a few stops take very long to undo.
"""

from math import inf

import numpy as np

from twovrp_cli.kernels.arrays import Indices
from twovrp_cli.kernels.problem import Problem, Routes
from twovrp_cli.solvers.features import Feature
from twovrp_cli.solvers.pricing import RoutePricer
from twovrp_cli.solvers.support import Support

NEIGHBOURS = 20  # the visits that a visit may be joined to
MOST_SHAPE = 1.3
SUPPORT = Support(
    (
        Feature.END_DEPOTS,
        Feature.INSIDE,
        Feature.CAPACITY,
        Feature.FIXED_COST,
        Feature.PENALTY,
        Feature.WINDOWS,
        Feature.SHIFTS,
    )
)


def savings_routes(problem: Problem, neighbours: Indices, shape: float) -> Routes:
    """`shape` weighs the leg that a join adds. The routes with the most stops come first."""
    distance, places, price = problem.distance[0], problem.entry[0::2], RoutePricer(problem)
    neighbours = neighbours[:, :NEIGHBOURS]
    one = np.repeat(np.arange(len(places)), neighbours.shape[1])
    other = neighbours.ravel()
    home = np.minimum(distance[problem.vehicles["start"][0], places], problem.detour)
    saved = home[one] + home[other] - shape * distance[places[one], places[other]]
    order = np.argsort(-saved, kind="stable")[: np.count_nonzero(saved > 0)]
    capacity = problem.capacity[0].tolist()
    # By the visits at a route's two ends.
    ends = {visit: ([visit], load) for visit, load in enumerate(problem.demand.tolist())}
    for tail, head in zip(one[order].tolist(), other[order].tolist(), strict=True):
        if tail not in ends or head not in ends or ends[tail] is ends[head]:
            continue
        (first, first_load), (second, second_load) = ends[tail], ends[head]
        if not problem.additive and (first[-1], second[0]) != (tail, head):
            continue  # a route that is on time would seldom be so backwards
        load = [a + b for a, b in zip(first_load, second_load, strict=True)]
        if all(amount <= limit for amount, limit in zip(load, capacity, strict=True)):
            joined = first[:: 1 if first[-1] == tail else -1] + second[:: 1 if second[0] == head else -1]
            if not problem.additive and price(0, [2 * visit for visit in joined]) == inf:
                continue
            del ends[tail], ends[head]
            ends[joined[0]] = ends[joined[-1]] = (joined, load)
    routes = sorted((route for end, (route, _) in ends.items() if route[0] == end), key=len, reverse=True)
    return [[2 * visit for visit in route] for route in routes]
