"""The long move between two routes: they trade stretches (cross-exchange), or their heads or tails (2-opt*)."""

from math import inf

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.cuts import cut_near, visit_by
from twovrp_cli.kernels.lns.fleet import spare_like
from twovrp_cli.kernels.lns.proposals import NOTHING, Stretch, cargo_rise, cuts_rise, misfits, trade_rise, whole_route
from twovrp_cli.kernels.lns.routes import customer_at
from twovrp_cli.kernels.lns.splice import trade
from twovrp_cli.kernels.lns.state import NOWHERE, Search
from twovrp_cli.kernels.rng import below, uniform


@routine
def exchange(search: Search, visit: int, draws: int) -> tuple[int, int]:
    one, other = search.vehicle_of[visit] + 0, _partner(search, visit)
    least, best = inf, (NOTHING, NOTHING)
    for _ in range(draws if other != one else 0):
        first, second = _draw_stretches(search, one, other)
        if first.end - first.begin + second.end - second.begin >= search.parameters.fewest_exchanged:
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
    cargo = weight * (cargo_rise(search, first, second) + cargo_rise(search, second, first))
    if rise + cargo >= limit:
        return rise + cargo
    set_aside = misfits(search, first, second) + misfits(search, second, first)
    if set_aside:
        return rise + cargo + weight * search.start.scale * set_aside
    return trade_rise(search, first, second, weight) + cargo


@inline
def _partner(search: Search, visit: int) -> int:
    """A vehicle that passes near the visit, or now and then any active one."""
    if uniform(search.rng) < search.parameters.near_partner:
        for rank in range(search.neighbours.shape[1]):
            vehicle = search.vehicle_of[search.neighbours[visit, rank]] + 0
            if (
                _may_trade(search, search.vehicle_of[visit], vehicle)
                and uniform(search.rng) < search.parameters.next_partner
            ):
                return vehicle
    if search.start.spares and uniform(search.rng) < search.parameters.spare_partner:
        return search.spares[below(search.rng, search.start.spares)] + 0
    chosen = search.active[below(search.rng, search.start.active)] + 0
    return chosen if search.routes[chosen].count else spare_like(search, chosen, chosen)


@inline
def _may_trade(search: Search, one: int, other: int) -> bool:
    if other in (NOWHERE, one):
        return False
    return not search.problem.workday or search.problem.day.duties[other].day == search.problem.day.duties[one].day


@inline
def _draw_stretches(search: Search, one: int, other: int) -> tuple[Stretch, Stretch]:
    """One in each route, cut where the two come close, and reversed if they then fit each other's place."""
    vans, shape = search.problem.vehicles, uniform(search.rng)
    if shape < search.parameters.whole_routes and vans[one].kind != vans[other].kind:
        return whole_route(search, one), whole_route(search, other)
    begin, other_begin = _draw_crossing(search, one, other)
    if shape < search.parameters.route_ends:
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
