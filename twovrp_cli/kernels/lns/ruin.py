"""Taking requests out of the plan, along strings of stops, after Christiaens and Vanden Berghe (2020).

A customer's other visits stay where they are: taking them too made the plans of the two-period problem worse.
"""

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.routes import new_stamp, remove
from twovrp_cli.kernels.lns.state import NOWHERE, Search
from twovrp_cli.kernels.rng import below, uniform


@routine
def ruin_near(search: Search, seed: int, removed: float) -> None:
    """Take about `removed` stops, in strings that pass near the visit `seed`."""
    typical = len(search.problem.visits) / max(search.start.active - 1, 1)
    longest = min(search.parameters.longest_string, typical, 2 * removed)
    strings = 1 + int(uniform(search.rng) * (4 * removed / (1 + longest) - 1))
    stamp = new_stamp(search)
    for rank in range(-1, search.neighbours.shape[1]):
        visit = seed if rank < 0 else search.neighbours[seed, rank]
        vehicle, position = search.vehicle_of[visit], search.position_of[visit] + 0
        if vehicle == NOWHERE:
            continue
        route = search.routes[vehicle]
        # A long route can pass the same place twice, and is then cut twice.
        if route.seen != stamp or abs(position - route.cut) > longest:
            route.seen, route.cut = stamp, position
            _cut_string(search, vehicle, position, 1 + int(uniform(search.rng) * min(longest, route.count)))
            strings -= 1
            if strings <= 0:
                return


@inline
def _cut_string(search: Search, vehicle: int, position: int, length: int) -> None:
    count = search.routes[vehicle].count
    spared = 0
    if 1 < length < count and uniform(search.rng) < search.parameters.split_string:
        spared = 1 + below(search.rng, min(count - length, search.parameters.most_spared))
    span = length + spared
    lowest = max(position - span + 1, 0)
    begin = lowest + below(search.rng, min(position, count - span) - lowest + 1)
    if spared:
        length = 1 + below(search.rng, length - 1)
        remove(search, vehicle, begin + length + spared, begin + span)
    remove(search, vehicle, begin, begin + length)
