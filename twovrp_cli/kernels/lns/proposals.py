"""What a move would change: each fills a gap in a route with a stretch of the current routes."""

from math import inf
from typing import NamedTuple

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.drafts import Draft, append, draft_before, draft_rise, draft_slot
from twovrp_cli.kernels.lns.prices import balance_rise, excess_rise, load_rise
from twovrp_cli.kernels.lns.routes import place_at, place_before
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.kernels.lns.summaries import summarise
from twovrp_cli.kernels.problem import Problem, Van, is_reload
from twovrp_cli.kernels.segments.cost import NO_TIMES, route_price
from twovrp_cli.kernels.segments.segment import at_place, join
from twovrp_cli.kernels.segments.timing import NO_TIMING
from twovrp_cli.kernels.segments.travel import road_travel


class Stretch(NamedTuple):
    """The stops of a route from `begin` up to `end`; there may be none."""

    vehicle: int
    begin: int
    end: int
    backwards: bool  # in its new place


NOTHING = Stretch(0, 0, 0, False)


@inline
def forwards(stretch: Stretch) -> Stretch:
    return Stretch(stretch.vehicle, stretch.begin, stretch.end, False)


@inline
def whole_route(search: Search, vehicle: int) -> Stretch:
    return Stretch(vehicle, 0, search.routes[vehicle].count, False)


@inline
def facing(problem: Problem, van: Van, stop: int) -> int:
    """The stop, turned round if it faces a way that is forbidden."""
    if is_reload(problem, stop) or not problem.visits[stop >> 1].two_way:
        return stop & ~1
    return stop ^ 1 if problem.inside[van.kind, stop] == inf else stop


@routine
def cuts_rise(search: Search, gap: Stretch, filling: Stretch) -> float:
    """Of the cost of just the roads into the gap and out of it. It sorts out most moves at once."""
    return _cuts_cost(search, gap, filling) - _cuts_cost(search, gap, forwards(gap))


@inline
def _cuts_cost(search: Search, gap: Stretch, filling: Stretch) -> float:
    problem, van, inward = search.problem, search.problem.vehicles[gap.vehicle], 0.0
    place = place_before(search, gap.vehicle, gap.begin)
    if filling.begin < filling.end:
        near, far = place_at(search, filling.vehicle, filling.begin), place_before(search, filling.vehicle, filling.end)
        inward = road_travel(problem, van, place, far if filling.backwards else near).distance
        place = near if filling.backwards else far
    return van.per_distance * (
        inward + road_travel(problem, van, place, place_at(search, gap.vehicle, gap.end)).distance
    )


@routine
def route_rise(search: Search, gap: Stretch, filling: Stretch, weight: float) -> float:
    """Of the route's cost and `weight` times its penalties for `Excess`. It is exact unless the route walks."""
    problem, vehicle, van = search.problem, gap.vehicle, search.problem.vehicles[gap.vehicle]
    if not problem.additive:
        summarise(search, vehicle)
        draft = _fill(search, vehicle, draft_before(search, vehicle, gap.begin), filling)
        return draft_rise(search, vehicle, gap.begin, draft, gap.end, weight).rise
    # Such routes keep no segments, since all that lies outside the gap costs what it did.
    draft = Draft(at_place(place_before(search, vehicle, gap.begin), gap.begin, NO_TIMING), 0)
    suffix = at_place(place_at(search, vehicle, gap.end), search.routes[vehicle].count - gap.end, NO_TIMING)
    new = join(problem, van, _fill(search, vehicle, draft, filling).prefix, suffix)
    cost, excess = route_price(problem, van, new, NO_TIMES, 0.0)
    if draft.prefix.stops + suffix.stops == 0 and not (problem.roads_missing or search.routes[vehicle].stale):
        return cost - search.routes[vehicle].cost
    old = join(problem, van, _fill(search, vehicle, draft, forwards(gap)).prefix, suffix)
    old_cost, old_excess = route_price(problem, van, old, NO_TIMES, 0.0)
    return cost - old_cost + weight * excess_rise(search, old_excess, excess)


@inline
def _fill(search: Search, vehicle: int, draft: Draft, stretch: Stretch) -> Draft:
    for step in range(stretch.end - stretch.begin):
        position = stretch.end - 1 - step if stretch.backwards else stretch.begin + step
        stop = (search.stops[stretch.vehicle, position] + 0) ^ int(stretch.backwards)
        stop = facing(search.problem, search.problem.vehicles[vehicle], stop)
        draft = append(search, vehicle, draft, stop, draft_slot(search, 0))
    return draft


@inline
def trade_rise(search: Search, one: Stretch, other: Stretch, weight: float) -> float:
    """The same for both routes, if the two stretches trade places."""
    return route_rise(search, one, other, weight) + route_rise(search, other, one, weight)


@routine
def sums_rise(search: Search, gap: Stretch, filling: Stretch) -> float:
    """The rise of the route's penalties for load and balance."""
    rise, count, more = 0.0, search.routes[gap.vehicle].visits, 0
    for dimension in range(search.load.shape[1]):
        (gained, added), (lost, taken) = _sums(search, filling, dimension), _sums(search, gap, dimension)
        load, more = search.load[gap.vehicle, dimension], gained - lost
        rise += load_rise(search, gap.vehicle, dimension, load, load + added - taken)
    return rise + balance_rise(search, count, count + more)


@inline
def _sums(search: Search, stretch: Stretch, dimension: int) -> tuple[int, float]:
    """Its visits, and their demand."""
    visits, demand = 0, 0.0
    for position in range(stretch.begin, stretch.end):
        stop = search.stops[stretch.vehicle, position] + 0
        if not is_reload(search.problem, stop):
            visits, demand = visits + 1, demand + search.problem.demand[stop >> 1, dimension]
    return visits, demand
