"""The long move between two routes: they trade stretches (cross-exchange), or their heads or tails (2-opt*)."""

from math import inf

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.cuts import cut_near, visit_by
from twovrp_cli.kernels.lns.fleet import spare_like
from twovrp_cli.kernels.lns.misfits import misfits
from twovrp_cli.kernels.lns.proposals import NOTHING, Stretch, cuts_rise, sums_rise, trade_rise
from twovrp_cli.kernels.lns.routes import customer_at
from twovrp_cli.kernels.lns.splice import trade
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.kernels.problem import NOWHERE
from twovrp_cli.kernels.rng import below, uniform

FEWEST_EXCHANGED = 4  # an exchange of fewer stops is left to the ruin
NEAR_PARTNER = 0.8  # the chance that the other route is one that passes nearby
NEXT_PARTNER = 0.5  # and then that it is the next neighbour's


@routine
def exchange(search: Search, visit: int, draws: int) -> tuple[int, int]:
    one, other = search.vehicle_of[visit] + 0, _partner(search, visit)
    if other == one:
        return visit, visit
    least, best = inf, (NOTHING, NOTHING)
    for _ in range(draws):
        first, second = _draw_stretches(search, one, other)
        if first.end - first.begin + second.end - second.begin >= FEWEST_EXCHANGED:
            rise = exchange_rise(search, first, second, least)
            if rise < least:
                least, best = rise, (first, second)
    if least == inf:
        return visit, visit
    first, second = best
    seeds = visit_by(search, one, first.begin), visit_by(search, one, first.end)
    trade(search, first, second)
    return seeds


@inline
def exchange_rise(search: Search, first: Stretch, second: Stretch, limit: float) -> float:
    """Of the cost and the weighted penalties. It is exact if it is below `limit` and no stop is set aside."""
    rise, weight = cuts_rise(search, first, second) + cuts_rise(search, second, first), search.parameters.penalty_weight
    if rise >= limit:
        return rise
    sums = weight * (sums_rise(search, first, second) + sums_rise(search, second, first))
    if rise + sums >= limit:
        return rise + sums
    set_aside = misfits(search, first, second) + misfits(search, second, first)
    if set_aside:
        return rise + sums + weight * search.start.scale * set_aside
    return trade_rise(search, first, second, weight) + sums


@inline
def _partner(search: Search, visit: int) -> int:
    """A vehicle that passes near the visit, or now and then any active one."""
    if uniform(search.rng) < NEAR_PARTNER:
        for rank in range(search.neighbours.shape[1]):
            vehicle = search.vehicle_of[search.neighbours[visit, rank]] + 0
            if _may_trade(search, search.vehicle_of[visit], vehicle) and uniform(search.rng) < NEXT_PARTNER:
                return vehicle
    chosen = search.active[below(search.rng, search.start.active)] + 0
    return chosen if search.routes[chosen].count else spare_like(search, chosen, chosen)


@inline
def _may_trade(search: Search, one: int, other: int) -> bool:
    return other != NOWHERE and other != one and search.problem.vehicles[other].day == search.problem.vehicles[one].day


@inline
def _draw_stretches(search: Search, one: int, other: int) -> tuple[Stretch, Stretch]:
    """One in each route, cut where the two come close, and reversed if they then fit each other's place."""
    reaches_ends = uniform(search.rng) < search.parameters.route_ends
    begin, other_begin = _draw_crossing(search, one, other)
    if reaches_ends:
        end = search.routes[one].count * below(search.rng, 2)
        other_end = search.routes[other].count * below(search.rng, 2)
    else:
        end, other_end = _draw_crossing(search, one, other)
    backwards = (begin > end) != (other_begin > other_end)
    return (
        Stretch(one, min(begin, end), max(begin, end), backwards),
        Stretch(other, min(other_begin, other_end), max(other_begin, other_end), backwards),
    )


@routine
def _draw_crossing(search: Search, one: int, other: int) -> tuple[int, int]:
    position, sides = below(search.rng, search.routes[one].count), below(search.rng, 4)
    return position + (sides & 1), cut_near(search, customer_at(search, one, position), other, sides >> 1)
