"""The long moves within a route: a stretch is reversed (2-opt), or three change their order (a double bridge)."""

from math import inf

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.cuts import cut_near, visit_by
from twovrp_cli.kernels.lns.proposals import Stretch, cuts_rise, route_rise
from twovrp_cli.kernels.lns.routes import customer_at
from twovrp_cli.kernels.lns.splice import invert_order, reverse_in_place
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.kernels.rng import below, uniform

HOPS, HOP_RANKS = 16, 10  # from one cut of a double bridge to the next, each to one of so many neighbours


@routine
def reorder(search: Search, visit: int, draws: int) -> tuple[int, int]:
    vehicle = search.vehicle_of[visit] + 0
    least, best = inf, Stretch(vehicle, 0, 0, True)
    for _ in range(draws):
        position, side = below(search.rng, search.routes[vehicle].count), below(search.rng, 2)
        first, second = position + side, cut_near(search, customer_at(search, vehicle, position), vehicle, side)
        begin = 0 if uniform(search.rng) < search.parameters.cut_at_end else min(first, second)
        end = search.routes[vehicle].count if uniform(search.rng) < search.parameters.cut_at_end else max(first, second)
        stretch = Stretch(vehicle, begin, end, True)
        rise = reversal_rise(search, stretch, least) if begin + 1 < end else inf
        if rise < least:
            least, best = rise, stretch
    seeds = visit_by(search, vehicle, best.begin - 1), visit_by(search, vehicle, best.end)
    reverse_in_place(search, best)
    return seeds


@inline
def reversal_rise(search: Search, stretch: Stretch, limit: float) -> float:
    """Of the cost and the weighted penalties. It is exact if it is below `limit`."""
    rise = cuts_rise(search, stretch, stretch)
    if rise >= limit or search.problem.reversible:
        return rise
    return route_rise(search, stretch, stretch, search.parameters.penalty_weight)


@routine
def double_bridge(search: Search, visit: int) -> tuple[int, int]:
    """After Martin, Otto and Felten (1991). Chains seldom undo it. A random walk keeps its cuts near each other."""
    vehicle, cuts = search.vehicle_of[visit] + 0, search.bridge
    for made in range(len(cuts)):
        cut, rank = search.position_of[visit] + below(search.rng, 2), made
        while rank and cuts[rank - 1] > cut:
            cuts[rank], rank = cuts[rank - 1], rank - 1
        cuts[rank] = cut
        for _ in range(HOPS):
            neighbour = search.neighbours[visit, below(search.rng, min(search.neighbours.shape[1], HOP_RANKS))] + 0
            visit = neighbour if search.vehicle_of[neighbour] == vehicle else visit
    invert_order(search, vehicle, cuts)
    search.step.is_bridged = True
    return visit_by(search, vehicle, cuts[0] + 0), visit_by(search, vehicle, cuts[-1] + 0)
