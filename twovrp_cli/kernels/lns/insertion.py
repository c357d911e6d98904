"""The scan of one route, which offers each insertion that adds less than `Choice.limit`."""

from math import inf

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.drafts import Draft, Estimate, append, draft_before, draft_rise, draft_slot
from twovrp_cli.kernels.lns.linked import least_lateness, trial_rise
from twovrp_cli.kernels.lns.routes import place_before
from twovrp_cli.kernels.lns.shortlist import offer
from twovrp_cli.kernels.lns.state import Insertion, Search
from twovrp_cli.kernels.lns.summaries import overload_of, slot_at, spend
from twovrp_cli.kernels.problem import NOWHERE, OPEN_END, Problem, is_reload, may_reload
from twovrp_cli.kernels.rng import below
from twovrp_cli.kernels.segments.cost import MISSING_ROADS, OVERLOAD, TIME_WARP, drives
from twovrp_cli.kernels.segments.segment import Segment, at_reload, join, of_stop, whole_timing
from twovrp_cli.kernels.segments.timing import NO_TIMING, clock, least_time_warp
from twovrp_cli.kernels.segments.travel import stop_travel, travel_cost, way_in, way_out
from twovrp_cli.model.metrics import Floats


@inline
def scan(search: Search, vehicle: int, stop: int, begin: int, end: int) -> None:
    """The positions from `begin` to `end`, both included."""
    if not search.problem.additive:
        _scan_segments(search, vehicle, stop, begin, end)
        return
    van = search.problem.vehicles[vehicle]
    own = travel_cost(van, stop_travel(search.problem, van, stop)) + van.fixed * (search.routes[vehicle].count == 0)
    while begin <= end:
        detour, position = _least_detour(search, vehicle, stop, begin, end)
        insertion, rise = Insertion(vehicle, position, stop, position, NOWHERE), own + van.per_distance * detour
        if rise >= search.choice.limit or offer(search, insertion, Estimate(rise, False, 0.0)):
            return
        # A blink overlooks all positions on one side too.
        begin, end = (position + 1, end) if below(search.rng, 2) else (begin, position - 1)


@inline
def _least_detour(search: Search, vehicle: int, stop: int, begin: int, end: int) -> tuple[float, int]:
    """The hottest loop of the search. It has no branch to mispredict."""
    problem, stops, count = search.problem, search.stops[vehicle], search.routes[vehicle].count
    van, entry = problem.vehicles[vehicle], problem.entry
    # A missing road counts as a long one, with its penalty turned into distance.
    cap = problem.detour + search.rules[MISSING_ROADS].price / max(van.per_distance, 1e-9)
    distance = problem.distance[van.roads]
    entering, leaving = way_in(problem, stop), distance[way_out(problem, stop)]
    origin, least, best = place_before(search, vehicle, begin), inf, NOWHERE
    for position in range(begin, min(end + 1, count)):
        roads, destination = distance[origin], entry[stops[position]]
        inward = min(_road_to(problem, distance, origin, entering), cap)
        detour = inward + min(leaving[destination], cap) - min(roads[destination], cap)
        best = position if detour < least else best
        least = min(least, detour)
        origin = way_out(problem, stops[position])
    if end == count:
        detour = min(distance[origin, entering], cap)
        if van.end != OPEN_END:
            detour += min(leaving[van.end], cap) - (min(distance[origin, van.end], cap) if count else 0.0)
        best = count if detour < least else best
        least = min(least, detour)
    return least, best


@inline
def _road_to(problem: Problem, distance: Floats, origin: int, place: int) -> float:
    """A row lies together in memory, so it stands in for the column where it can."""
    return distance[place, origin] if problem.symmetric else distance[origin, place]


@routine
def _scan_segments(search: Search, vehicle: int, stop: int, begin: int, end: int) -> None:
    """Each position with the stop alone, and with a new reload beside it."""
    problem, choice, reloads = search.problem, search.choice, has_reload_left(search, vehicle)
    own = of_stop(problem, problem.vehicles[vehicle], way_in(problem, stop), stop)
    # A new reload may relieve the route of its overload.
    relief = search.rules[OVERLOAD].price * search.excess[vehicle].overload if reloads else 0.0
    spend(search, 1 + end - begin)
    for position in range(begin, end + 1):
        slot = slot_at(search, vehicle, position)
        prefix, suffix = search.prefixes[slot], search.suffixes[slot]
        bound = _roads_rise(search, vehicle, prefix, own, suffix)
        if bound - relief >= choice.limit:
            continue
        if _is_too_late(search, prefix, own, relief):
            break
        bound += _least_warp_rise(search, vehicle, prefix, own, suffix)
        if problem.has_links and bound - relief < choice.limit:
            bound += least_lateness(search, vehicle, position, stop)
        if bound < choice.limit:
            _complete(search, Draft(prefix, slot), stop, Insertion(vehicle, position, stop, position, NOWHERE))
        if reloads and bound - relief < choice.limit:
            _scan_reloads(search, vehicle, stop, position, relief)


@routine
def _scan_reloads(search: Search, vehicle: int, stop: int, position: int, relief: float) -> None:
    problem, van, slot = search.problem, search.problem.vehicles[vehicle], slot_at(search, vehicle, position)
    own = of_stop(problem, van, way_in(problem, stop), stop)
    spend(search, 3 * len(problem.reloads))
    for reload in problem.reloads:
        refill = at_reload(problem, van, reload)
        for after in range(2):
            if may_reload(problem, vehicle, reload) and has_visit_at(search, vehicle, position - 1 + after):
                both = join(problem, van, own if after else refill, refill if after else own)
                if _bound(search, vehicle, search.prefixes[slot], both, slot) - relief < search.choice.limit:
                    first, second = (stop, reload + 0) if after else (reload + 0, stop)
                    consider(search, Insertion(vehicle, position, first, position, second))


@inline
def has_reload_left(search: Search, vehicle: int) -> bool:
    made = search.routes[vehicle].count - search.routes[vehicle].visits
    return search.problem.has_reloads and made < search.problem.vehicles[vehicle].most_reloads


@inline
def has_visit_at(search: Search, vehicle: int, position: int) -> bool:
    is_stop = 0 <= position < search.routes[vehicle].count
    return is_stop and not is_reload(search.problem, search.stops[vehicle, position])


@routine
def scan_pairs(search: Search, vehicle: int, stop: int, second_stop: int) -> None:
    """A shipment: each position of its origin, and each from there on of its destination."""
    problem, van, count = search.problem, search.problem.vehicles[vehicle], search.routes[vehicle].count
    origin = of_stop(problem, van, way_in(problem, stop), stop)
    for first in range(count + 1):
        slot = slot_at(search, vehicle, first)
        if _is_too_late(search, search.prefixes[slot], origin, 0.0):
            break
        if count == 0 or _bound(search, vehicle, search.prefixes[slot], origin, slot) < search.choice.limit:
            _scan_destinations(search, vehicle, first, stop, second_stop)


@routine
def _scan_destinations(search: Search, vehicle: int, first: int, stop: int, second_stop: int) -> None:
    problem, van, count = search.problem, search.problem.vehicles[vehicle], search.routes[vehicle].count
    destination = of_stop(problem, van, way_in(problem, second_stop), second_stop)
    draft = draft_before(search, vehicle, first)
    for last in range(first, count + 1):
        passed = stop if last == first else search.stops[vehicle, last - 1] + 0
        draft, slot = append(search, vehicle, draft, passed, draft_slot(search, 0)), slot_at(search, vehicle, last)
        if _is_too_late(search, draft.prefix, destination, 0.0) or _is_spoilt(search, vehicle, draft, slot):
            break
        if _bound(search, vehicle, draft.prefix, destination, slot) < search.choice.limit:
            _complete(search, draft, second_stop, Insertion(vehicle, first, stop, last, second_stop))


@routine
def consider(search: Search, insertion: Insertion) -> None:
    """Of one stop, or of two side by side."""
    vehicle, position, stop, _, second_stop = insertion
    draft = draft_before(search, vehicle, position)
    if search.problem.has_reloads and second_stop != NOWHERE:
        draft, stop = append(search, vehicle, draft, stop, draft_slot(search, 0)), second_stop
    _complete(search, draft, stop, insertion)


@inline
def _complete(search: Search, draft: Draft, last_stop: int, insertion: Insertion) -> None:
    """Price the insertion that ends with this stop, and offer it if it is good enough."""
    vehicle, begin, _, end, _ = insertion
    draft = append(search, vehicle, draft, last_stop, draft_slot(search, 1))
    estimate = draft_rise(search, vehicle, begin, draft, end, 1.0)
    if search.problem.has_links and estimate.rise < search.choice.limit:
        delays = trial_rise(search, insertion, search.choice.limit - estimate.untimed)
        estimate = Estimate(estimate.untimed + delays, False, 0.0)
    if estimate.rise < search.choice.limit:
        offer(search, insertion, estimate)


@inline
def _bound(search: Search, vehicle: int, prefix: Segment, own: Segment, slot: int) -> float:
    """A detour seldom saves anything, so an insertion is priced only if its roads and least time warp leave hope."""
    suffix = search.suffixes[slot]
    return _roads_rise(search, vehicle, prefix, own, suffix) + _least_warp_rise(search, vehicle, prefix, own, suffix)


@inline
def _roads_rise(search: Search, vehicle: int, prefix: Segment, middle: Segment, suffix: Segment) -> float:
    """One that avoids a missing road may save any amount."""
    problem, van, old = search.problem, search.problem.vehicles[vehicle], search.wholes[vehicle]
    roads = problem.distance[van.roads]
    distance = prefix.travel.distance + suffix.travel.distance - (old.travel.distance if drives(van, old) else 0.0)
    if prefix.exit != OPEN_END:
        distance += min(_road_to(problem, roads, prefix.exit, middle.entry), problem.detour)
    if suffix.entry != OPEN_END:
        distance += min(roads[middle.exit, suffix.entry], problem.detour)
    return -inf if old.travel.missing else travel_cost(van, middle.travel) + van.per_distance * distance


@inline
def _least_warp_rise(search: Search, vehicle: int, prefix: Segment, middle: Segment, suffix: Segment) -> float:
    if not search.problem.windowed:
        return 0.0
    warp = least_time_warp(whole_timing(search.problem, prefix), middle.timing, suffix.timing)
    return search.rules[TIME_WARP].price * max(warp - search.excess[vehicle].time_warp, 0.0)


@inline
def _is_too_late(search: Search, prefix: Segment, own: Segment, relief: float) -> bool:
    """If so, the later positions are too."""
    late = clock(whole_timing(search.problem, prefix)) - own.timing.latest
    return search.rules[TIME_WARP].price * late > abs(search.choice.limit) + relief


@inline
def _is_spoilt(search: Search, vehicle: int, draft: Draft, slot: int) -> bool:
    """Whether carrying a shipment this far has made the route too late or too full, wherever it is dropped."""
    old, end = search.excess[vehicle], slot_at(search, vehicle, search.routes[vehicle].count)
    warp = least_time_warp(draft.prefix.timing, NO_TIMING, search.suffixes[slot].timing) - old.time_warp
    overload = overload_of(search, vehicle, draft.slot, end) - old.overload
    return max(search.rules[TIME_WARP].price * warp, search.rules[OVERLOAD].price * overload) > abs(search.choice.limit)
