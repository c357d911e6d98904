"""Taking requests out of the plan, along strings of stops, after Christiaens and Vanden Berghe (2020).

A customer's other visits mostly stay where they are: taking them too makes the plans of the two-period problem worse.
"""

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.routes import is_left_out, make_absent, new_stamp, remove, withdraw
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.kernels.problem import NOWHERE
from twovrp_cli.kernels.rng import below, uniform

LONGEST_CLEARED = 30  # the most stops of a route that is taken whole


@routine
def ruin_near(search: Search, seed: int, removed: float) -> None:
    """Take about `removed` stops near the visit `seed`."""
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
    if search.routes[vehicle].count <= LONGEST_CLEARED:
        remove(search, vehicle, 0, search.routes[vehicle].count)
    return seed


@inline
def _cut_string(search: Search, vehicle: int, position: int, length: int) -> None:
    lowest = max(position - length + 1, 0)
    begin = lowest + below(search.rng, min(position, search.routes[vehicle].count - length) - lowest + 1)
    remove(search, vehicle, begin, begin + length)


@inline
def complete_ruin(search: Search, seed: int, second_seed: int) -> None:
    """Half a shipment is of no use. Some steps take whole requests, which may then change their days or be left out."""
    problem = search.problem
    if problem.has_shipments or problem.skips_visits:
        whole = uniform(search.rng) < search.parameters.whole_requests
        for index in range(search.step.absent):
            if whole or problem.visits[problem.requests[search.absent[index]].begin].partner != NOWHERE:
                withdraw(search, search.absent[index])
    if problem.has_links and search.parameters.takes_partners:
        _take_partners(search)
    if problem.has_optional:
        _recall_near(search, seed, below(search.rng, search.parameters.recalled + 1))
        _recall_near(search, second_seed, 1)
        _recall(search, search.seeds[below(search.rng, search.start.seeds)])


@routine
def _take_partners(search: Search) -> None:
    """A stop that is linked to one that stays can hardly change its time."""
    problem = search.problem
    for index in range(search.step.absent):
        request = problem.requests[search.absent[index]]
        for row in range(problem.tie_rows[request.begin], problem.tie_rows[request.end]):
            withdraw(search, problem.visits[problem.ties[row].other].request)


@routine
def _recall_near(search: Search, seed: int, wanted: int) -> None:
    for rank in range(-1, search.neighbours.shape[1]):
        if wanted == 0:
            return
        wanted -= _recall(search, seed if rank < 0 else search.neighbours[seed, rank] + 0)


@inline
def _recall(search: Search, visit: int) -> bool:
    """Give a request that was left out another chance."""
    number, step = search.problem.visits[visit].request, search.step
    if search.vehicle_of[visit] != NOWHERE or search.is_taken[number] or not is_left_out(search, number):
        return False
    request = search.problem.requests[number]
    step.lost, step.missed = step.lost - request.prize, step.missed - request.missed
    make_absent(search, number)
    return True
