"""The Held-Karp recursions of Deineko and Klinz as printed, with the boundary put right, in plain numba.

It is the twin of the vector kernel in the tests, and the unit of time in the benchmarks.
"""

import numba
import numpy as np


@numba.njit(nogil=True)
def held_karp(roads, left, right, from_left, from_right, demand, capacity, start, end, by_left, by_right):
    """Customer 0 leads from vehicle 1's end to vehicle 2's start. `by_left[J, i]` is the paper's VL[i, J]."""
    size = len(left)
    everyone, total = (1 << size) - 1, demand.sum()
    for subset in range(everyone):
        load = 0.0
        for j in range(size):
            if subset >> j & 1:
                load += demand[j]
        vehicle = 0 if subset & 1 else 1
        for i in range(size):
            if subset >> i & 1:
                continue
            best_left = best_right = np.inf
            if subset == 0:
                best_left, best_right = roads[1, right[i], end], roads[1, left[i], end]
            for j in range(size):
                if subset >> j & 1:
                    onward_left, onward_right = by_left[subset ^ (1 << j), j], by_right[subset ^ (1 << j), j]
                    best_left = min(best_left, roads[vehicle, right[i], left[j]] + onward_left)
                    best_left = min(best_left, roads[vehicle, right[i], right[j]] + onward_right)
                    best_right = min(best_right, roads[vehicle, left[i], left[j]] + onward_left)
                    best_right = min(best_right, roads[vehicle, left[i], right[j]] + onward_right)
            if (vehicle == 1 and load + demand[i] > capacity[1]) or (i == 0 and total - load > capacity[0]):
                best_left = best_right = np.inf
            by_left[subset, i] = from_left[vehicle, i] + best_left
            by_right[subset, i] = from_right[vehicle, i] + best_right
    best = np.inf
    for i in range(size):
        best = min(best, roads[0, start, left[i]] + by_left[everyone ^ (1 << i), i])
        best = min(best, roads[0, start, right[i]] + by_right[everyone ^ (1 << i), i])
    return best


def arguments(instance):
    """For `held_karp`, from an instance of the paper's model whose two vehicles each end where they start."""
    first, second = instance.vehicles
    customers = instance.customers

    def inside(reverse, through_customer_0):
        return np.array([[through_customer_0, *(c.inside(v, reverse) for c in customers)] for v in (0, 1)], float)

    return (
        np.array([instance.distance_matrix(vehicle) for vehicle in instance.vehicles]),
        np.array([first.end, *(c.left for c in customers)]),
        np.array([second.start, *(c.right for c in customers)]),
        inside(False, 0),
        inside(True, np.inf),
        np.array([0, *(sum(c.demand) for c in customers)], float),
        np.array([sum(vehicle.capacity or [np.inf]) for vehicle in instance.vehicles], float),
        first.start,
        second.end,
        *np.zeros((2, 2 << len(customers), len(customers) + 1)),
    )


def window_instance(seed=0, points=10, stretches=3):
    """What H(5,2) poses at worst: ten points and three stretches, unlike vehicles, and nothing to prune by."""
    rng = np.random.default_rng(seed)
    size = 2 + points + 2 * stretches
    streets = [
        {"id": f"s{i}", "left": size - 2 * i, "right": size - 2 * i - 1, "forward": 30 + i, "backward": 40 - i}
        for i in range(stretches)
    ]
    return {
        "locations": [{"id": i + 1} for i in range(size)],
        "matrix": rng.uniform(1, 100, (size, size)).tolist(),
        "vehicles": [{"start": 1}, {"start": 2, "matrix": rng.uniform(1, 100, (size, size)).tolist()}],
        "customers": [{"id": 3 + i} for i in range(points)] + streets,
    }
