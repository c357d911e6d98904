"""A *draft* is a new prefix for a route. Every insertion and every move is priced by joining one to a suffix."""

from typing import NamedTuple

from twovrp_cli.kernels.jit import inline
from twovrp_cli.kernels.links.timetable import pays_by_duty
from twovrp_cli.kernels.lns.prices import excess_rise
from twovrp_cli.kernels.lns.state import DRAFT_SLOTS, Search
from twovrp_cli.kernels.lns.summaries import carry, overload_of, slot_at
from twovrp_cli.kernels.problem import Van
from twovrp_cli.kernels.segments.cost import DURATION, TIME_WARP, Times, drives, route_price, segment_times
from twovrp_cli.kernels.segments.segment import Segment, extend, join


class Draft(NamedTuple):
    prefix: Segment
    slot: int  # of its cargo


class Estimate(NamedTuple):
    rise: float  # of the route's cost and its penalties for `Excess`
    walks: bool  # if not, the rise is exact
    untimed: (
        float  # if so, the exact rise is this and the value of the walk's `Times`; with links, this and that of a trial
    )


@inline
def draft_slot(search: Search, number: int) -> int:
    return len(search.prefixes) - DRAFT_SLOTS + number


@inline
def draft_before(search: Search, vehicle: int, position: int) -> Draft:
    slot = slot_at(search, vehicle, position)
    return Draft(search.prefixes[slot], slot)


@inline
def append(search: Search, vehicle: int, draft: Draft, stop: int, slot: int) -> Draft:
    carry(search, vehicle, draft.slot, stop, slot)
    return Draft(extend(search.problem, search.problem.vehicles[vehicle], draft.prefix, stop), slot)


@inline
def times_value(search: Search, times: Times) -> float:
    return times.cost + search.rules[TIME_WARP].price * times.time_warp + search.rules[DURATION].price * times.overstay


@inline
def draft_rise(search: Search, vehicle: int, begin: int, draft: Draft, end: int, weight: float) -> Estimate:
    """If the draft, which left the route at `begin`, goes on at `end`. Penalties count with this weight."""
    problem, van = search.problem, search.problem.vehicles[vehicle]
    if problem.has_setups and end < search.routes[vehicle].count:
        # The suffix has its first setup from the stop that came before.
        draft, end = append(search, vehicle, draft, search.stops[vehicle, end], draft_slot(search, 1)), end + 1
    slot = slot_at(search, vehicle, end)
    whole = join(problem, van, draft.prefix, search.suffixes[slot])
    times = segment_times(problem, van, whole)
    cost, excess = route_price(problem, van, whole, times, overload_of(search, vehicle, draft.slot, slot))
    rise = cost - search.routes[vehicle].cost + weight * excess_rise(search, search.excess[vehicle], excess)
    if problem.has_links:
        return Estimate(rise, False, rise - _timetable_share(search, van, times) + _share_now(search, vehicle))
    if not (problem.has_walks and whole.walks):
        return Estimate(rise, False, 0.0)
    return Estimate(rise + _unseen(search, vehicle, begin, weight), True, rise - times_value(search, times))


@inline
def _timetable_share(search: Search, van: Van, times: Times) -> float:
    """Of the value of a segment's times, what the timetable knows better. It does not know the best flexible start."""
    return times_value(search, times) - (times.cost if pays_by_duty(van) else 0.0)


@inline
def _share_now(search: Search, vehicle: int) -> float:
    van, whole = search.problem.vehicles[vehicle], search.wholes[vehicle]
    return _timetable_share(search, van, segment_times(search.problem, van, whole)) if drives(van, whole) else 0.0


@inline
def _unseen(search: Search, vehicle: int, position: int, weight: float) -> float:
    """What the walk adds to the price that the route's summaries give at this position. A change leaves most of it."""
    problem, van, slot = search.problem, search.problem.vehicles[vehicle], slot_at(search, vehicle, position)
    whole = join(problem, van, search.prefixes[slot], search.suffixes[slot])
    cost, excess = route_price(problem, van, whole, segment_times(problem, van, whole), search.excess[vehicle].overload)
    return search.routes[vehicle].cost - cost + weight * excess_rise(search, excess, search.excess[vehicle])
