"""Taking requests out of the plan, mostly along strings of stops, after Christiaens and Vanden Berghe (2020).

A customer's other visits stay where they are: taking them too made the plans of the two-period problem worse.
"""

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.routes import new_stamp, remove
from twovrp_cli.kernels.lns.state import NOWHERE, Search
from twovrp_cli.kernels.rng import below, uniform


@routine
def ruin_near(search: Search, seed: int, removed: float) -> None:
    """Take about `removed` stops near the visit `seed`."""
    if uniform(search.rng) >= search.parameters.disc or not _ruin_disc(search, seed, removed):
        _ruin_strings(search, seed, removed)


@inline
def _ruin_disc(search: Search, seed: int, removed: float) -> int:
    """Customers with several visits stay, as a frame on which the others are shared out anew. Returns how many went."""
    taken, wanted = 0, 1 + int(uniform(search.rng) * 2 * removed)
    for rank in range(-1, search.neighbours.shape[1]):
        visit = seed if rank < 0 else search.neighbours[seed, rank]
        vehicle, position = search.vehicle_of[visit], search.position_of[visit] + 0
        if vehicle != NOWHERE and search.problem.visits[visit].copies == 1:
            remove(search, vehicle, position, position + 1)
            taken += 1
            if taken == wanted:
                break
    return taken


@inline
def _ruin_strings(search: Search, seed: int, removed: float) -> None:
    typical = search.start.seeds / max(search.start.driving, 1)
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
def ruin_route(search: Search, seed: int) -> int:
    """Take all of the nearest route that is shorter than the seed's, or else of that one. Returns one of its visits."""
    for rank in range(search.neighbours.shape[1]):
        visit = search.neighbours[seed, rank] + 0
        vehicle = search.vehicle_of[visit]
        if vehicle != NOWHERE and search.routes[vehicle].count < search.routes[search.vehicle_of[seed]].count:
            seed = visit
            break
    vehicle = search.vehicle_of[seed] + 0
    if search.routes[vehicle].count <= search.parameters.longest_cleared:
        remove(search, vehicle, 0, search.routes[vehicle].count)
    return seed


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
