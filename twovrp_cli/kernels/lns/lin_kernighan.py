"""Chains of reversals that shorten one route, after Lin and Kernighan (1973), where direction does not matter.

A chain opens a *gap* in the route, and links the stop at the gap's *loose* side to one of its neighbours. That takes a
reversal, and opens another gap. The reversals are only noted here: a position is looked up through all of them.
"""

from twovrp_cli.kernels.jit import inline
from twovrp_cli.kernels.lns.state import Link, Search
from twovrp_cli.kernels.problem import COST_TOLERANCE, NOWHERE
from twovrp_cli.kernels.segments.travel import road_travel, way_in, way_out

BEFORE, AFTER = 0, 1  # the sides of a gap
LINKED_NEIGHBOURS = 9  # that a link tries, besides the depot
NO_LINK = Link(NOWHERE, BEFORE, NOWHERE, 0.0, 0)


@inline
def best_chain(search: Search, vehicle: int, gap: int, side: int) -> tuple[int, float]:
    """The length of the first chain that gains, and its gain. Only the first link has alternatives."""
    links = search.chains.links
    fixed = _place(search, vehicle, 0, gap, 1 - side)
    opened = _road(search, vehicle, fixed, _place(search, vehicle, 0, gap, side))
    links[0] = Link(gap, side, NOWHERE, opened, 0)
    depth, best_depth, best_gain = 0, 0, COST_TOLERANCE * search.problem.detour
    while depth >= 0:
        following = _link(search, vehicle, depth, best_gain) if depth + 1 < len(links) else NO_LINK
        if following.gap != NOWHERE:
            depth += 1
            links[depth] = following
            loose = _place(search, vehicle, depth, following.gap, following.side)
            gain = following.gain - _road(search, vehicle, fixed, loose)
            if gain > best_gain:
                best_depth, best_gain = depth, gain
        elif best_depth:
            return best_depth, best_gain
        else:
            depth = min(depth, 1) - 1
    return 0, 0.0


@inline
def _link(search: Search, vehicle: int, depth: int, best_gain: float) -> Link:
    """Choose the next cut for the chain's last gap, and return the gap that this opens, or NO_LINK."""
    gap, side, _, gain, first_rank = search.chains.links[depth]
    loose = _stop(search, vehicle, depth, gap - 1 + side)
    if loose == NOWHERE:
        return NO_LINK
    place = way_in(search.problem, loose) if side else way_out(search.problem, loose)
    best_cut, most, rank = NOWHERE, 0.0, first_rank
    while rank <= min(LINKED_NEIGHBOURS, search.neighbours.shape[1]):
        cut = _cut_at(search, vehicle, depth, loose >> 1, rank, side)
        rank += 1
        if cut == NOWHERE or abs(cut - gap) < 2 or _is_linked(search, depth, cut):
            continue
        neighbour = _place(search, vehicle, depth, cut, side)
        left = gain - _road(search, vehicle, place, neighbour)
        if left > best_gain:
            left += _road(search, vehicle, neighbour, _place(search, vehicle, depth, cut, 1 - side))
            if left > most:
                best_cut, most = cut, left
            if depth == 0:
                break
        elif rank > 1:
            break  # the later neighbours are farther still
    search.chains.links[depth] = Link(gap, side, best_cut, gain, rank)
    if best_cut == NOWHERE:
        return NO_LINK
    # The fixed side of the gap moves if it lies in the reversed stretch.
    if (best_cut > gap) == (side == AFTER):
        return Link(gap, side, NOWHERE, most, 0)
    return Link(best_cut, 1 - side, NOWHERE, most, 0)


@inline
def _cut_at(search: Search, vehicle: int, depth: int, visit: int, rank: int, side: int) -> int:
    """The cut that has the depot (rank 0) or a neighbour of the visit on this side, if that is in the route."""
    if rank == 0:
        return search.routes[vehicle].count * side
    neighbour = search.neighbours[visit, rank - 1]
    if search.vehicle_of[neighbour] != vehicle:
        return NOWHERE
    position = search.position_of[neighbour] + 0
    for level in range(depth):
        position = _mirrored(search.chains.links[level], position)
    return position + 1 - side


@inline
def _is_linked(search: Search, depth: int, cut: int) -> bool:
    """Whether the chain itself has added the road at this cut."""
    for level in range(depth - 1, -1, -1):
        link = search.chains.links[level]
        if cut == link.gap or cut == link.cut:
            return True
        cut = link.gap + link.cut - cut if (cut > link.gap) != (cut > link.cut) else cut
    return False


@inline
def _mirrored(link: Link, position: int) -> int:
    return link.gap + link.cut - 1 - position if (position >= link.gap) != (position >= link.cut) else position


@inline
def _stop(search: Search, vehicle: int, depth: int, position: int) -> int:
    """The stop there after the chain's first reversals, or NOWHERE at a depot."""
    if not 0 <= position < search.routes[vehicle].count:
        return NOWHERE
    turned = 0
    for level in range(depth - 1, -1, -1):
        link = search.chains.links[level]
        turned ^= (position >= link.gap) != (position >= link.cut)
        position = _mirrored(link, position)
    return (search.stops[vehicle, position] + 0) ^ turned


@inline
def _place(search: Search, vehicle: int, depth: int, gap: int, side: int) -> int:
    stop, van = _stop(search, vehicle, depth, gap - 1 + side), search.problem.vehicles[vehicle]
    if stop == NOWHERE:
        return van.end if side else van.start
    return way_in(search.problem, stop ^ 1 ^ side)


@inline
def _road(search: Search, vehicle: int, origin: int, destination: int) -> float:
    return road_travel(search.problem, search.problem.vehicles[vehicle], origin, destination).distance
