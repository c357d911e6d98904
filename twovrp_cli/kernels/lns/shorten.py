"""Local search within one route where direction does not matter, from the roads that a step has added to it."""

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.lin_kernighan import AFTER, BEFORE, best_chain
from twovrp_cli.kernels.lns.routes import new_stamp, visit_at
from twovrp_cli.kernels.lns.splice import reverse
from twovrp_cli.kernels.lns.state import Link, Search


@routine
def shorten(search: Search, vehicle: int) -> None:
    """Try chains from every stop that has a new neighbour in the route, and from those that the chains loosen."""
    waiting = _list_new_roads(search, vehicle)
    while waiting:
        waiting -= 1
        visit = search.chains.loose[waiting] + 0
        search.chains.is_loose[visit] = False
        waiting = _try_reversals(search, vehicle, visit, waiting)


@inline
def _try_reversals(search: Search, vehicle: int, visit: int, waiting: int) -> int:
    for side in (BEFORE, AFTER):
        depth, gain = best_chain(search, vehicle, search.position_of[visit] + 1 - side, side)
        search.routes[vehicle].cost -= search.problem.vehicles[vehicle].per_distance * gain
        for level in range(depth):
            waiting = _make_reversal(search, vehicle, search.chains.links[level], waiting)
    return waiting


@inline
def _make_reversal(search: Search, vehicle: int, link: Link, waiting: int) -> int:
    begin, end = min(link.gap, link.cut), max(link.gap, link.cut)
    reverse(search, vehicle, begin, end)
    return _loosen_around(search, vehicle, end, _loosen_around(search, vehicle, begin, waiting))


@inline
def _list_new_roads(search: Search, vehicle: int) -> int:
    """Loosen the stops that have a new neighbour, and count them."""
    chains, saved, stamp = search.chains, search.saved_routes[vehicle], new_stamp(search)
    # The start, the earlier stops and the end get consecutive numbers, which no older number is next to.
    for position in range(saved.count):
        chains.numbers[search.saved_stops[saved.saved_at + position] >> 1] = stamp + 2 + position
    search.start.stamp += saved.count + 4
    waiting, last, count = 0, stamp + 1, search.routes[vehicle].count
    for position in range(count):
        number = chains.numbers[visit_at(search, vehicle, position)]
        if abs(number - last) != 1 or number < stamp:
            waiting = _loosen_around(search, vehicle, position, waiting)
        last = number
    return waiting if last == stamp + 1 + saved.count else _loosen_around(search, vehicle, count, waiting)


@routine
def _loosen_around(search: Search, vehicle: int, gap: int, waiting: int) -> int:
    for position in range(max(gap - 1, 0), min(gap + 1, search.routes[vehicle].count)):
        visit = visit_at(search, vehicle, position)
        if not search.chains.is_loose[visit]:
            search.chains.is_loose[visit], search.chains.loose[waiting] = True, visit
            waiting += 1
    return waiting
