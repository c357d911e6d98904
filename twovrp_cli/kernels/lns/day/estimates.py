"""The scans of one route that estimate, from its segments and cargo, what each insertion would cost."""

from math import inf

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.day.shortlist import at_value, offer
from twovrp_cli.kernels.lns.prices import balance_rise, excess_rise, objective_rise, route_rise_for
from twovrp_cli.kernels.lns.routes import customers_of
from twovrp_cli.kernels.lns.state import NOWHERE, Insertion, Search
from twovrp_cli.kernels.lns.summaries import prefix_before, slot_at, suffix_from, summarise
from twovrp_cli.kernels.rng import below
from twovrp_cli.kernels.segments.cost import OVERLOAD, TIME_WARP
from twovrp_cli.kernels.segments.segment import Segment, join, of_stop, with_timing
from twovrp_cli.kernels.segments.timing import clock, least_time_warp
from twovrp_cli.kernels.segments.travel import road_travel, travel_cost
from twovrp_cli.kernels.workday.cargo import overload
from twovrp_cli.kernels.workday.legs import (
    held_until,
    is_reload,
    of_position,
    of_reload,
    on_duty,
    reload_stop,
    trip_release,
)
from twovrp_cli.kernels.workday.route import estimate

# Where a visit stands to a new reload beside it.
NO_RELOAD, AFTER_RELOAD, BEFORE_RELOAD = range(3)


@inline
def offer_route(search: Search, vehicle: int, visit: int, penalty: float) -> None:
    """`penalty` is what the visit adds to those for plain loads and for the balance."""
    problem, van, route = search.problem, search.problem.vehicles[vehicle], search.routes[vehicle]
    if not search.choice.days >> problem.day.duties[vehicle].day & 1 or (
        penalty >= search.choice.value and penalty > 0
    ):
        return
    is_shipment = problem.day.orders[problem.visits[visit].request].is_shipment
    if is_shipment:
        penalty = balance_rise(search, customers_of(search, route), customers_of(search, route) + 2)
    for stop in range(2 * visit, 2 * visit + 1 + problem.visits[visit].two_way):
        if problem.inside[van.kind, stop] < inf:
            summarise(search, vehicle)
            discounted = penalty - (0.0 if route.count else search.step.discount * van.fixed)
            if not is_shipment:
                _scan(search, vehicle, stop, discounted)
                continue
            for second in range(2 * visit + 2, 2 * visit + 3 + problem.visits[visit + 1].two_way):
                if problem.inside[van.kind, second] < inf:
                    _scan_pairs(search, vehicle, stop, second, discounted)


@inline
def _limit(search: Search, vehicle: int, penalty: float) -> float:
    """What an insertion's bound must stay below. There is none where a detour may well save."""
    if search.wholes[vehicle].travel.missing or search.step.is_thorough:
        return inf
    return route_rise_for(search, vehicle, search.choice.value - penalty)


@inline
def _bound(search: Search, vehicle: int, prefix: Segment, middle: Segment, suffix: Segment, limit: float) -> float:
    """What the least time warp and the roads would add, or as much of that as reaches the limit."""
    problem, van, old = search.problem, search.problem.vehicles[vehicle], search.wholes[vehicle]
    warp = least_time_warp(prefix.timing, middle.timing, suffix.timing) - old.timing.time_warp
    bound = search.rules[TIME_WARP].price * max(warp, 0.0)
    if bound > abs(limit):
        return bound
    inward, onward = (
        road_travel(problem, van, prefix.exit, middle.entry),
        road_travel(problem, van, middle.exit, suffix.entry),
    )
    distance = prefix.travel.distance + inward.distance + onward.distance + suffix.travel.distance
    before = old.travel.distance if old.stops or problem.day.duties[vehicle].always_drives else 0.0
    return bound + travel_cost(van, middle.travel) + van.per_distance * (distance - before)


@routine
def _weigh_up(
    search: Search, longer: Segment, suffix_position: int, more_overload: float, insertion: Insertion
) -> None:
    """Offer the insertion that makes this prefix, if its estimate is good enough."""
    problem, vehicle = search.problem, insertion.vehicle
    whole = join(problem, problem.vehicles[vehicle], longer, suffix_from(search, vehicle, suffix_position))
    cost, excess = estimate(problem, vehicle, whole, more_overload)
    old_cost, old_excess = estimate(problem, vehicle, search.wholes[vehicle], 0.0)
    penalties = excess_rise(search, old_excess, excess)
    value = insertion.penalty + objective_rise(search, vehicle, cost - old_cost) + penalties
    if value < search.choice.value:
        offer(search, at_value(insertion, value), penalties > 0)


@inline
def _for_release(search: Search, vehicle: int, position: int, release: float) -> Segment:
    """The prefix before this position, if its last trip waited for the release too."""
    problem, van, stops, first = search.problem, search.problem.vehicles[vehicle], search.stops[vehicle], position
    while release and first > 0 and not is_reload(problem, stops[first - 1]):
        first -= 1
    prefix = prefix_before(search, vehicle, first)
    ready = release + (problem.day.duties[vehicle].reload_service if first else 0.0)
    if not release or ready <= clock(prefix.timing):
        return prefix_before(search, vehicle, position)
    prefix = with_timing(prefix, held_until(prefix.timing, ready))
    for between in range(first, position):
        prefix = join(problem, van, prefix, of_stop(problem, van, stops[between]))
    return prefix


@routine
def _scan(search: Search, vehicle: int, stop: int, penalty: float) -> None:
    problem, route = search.problem, search.routes[vehicle]
    own, price = of_stop(problem, problem.vehicles[vehicle], stop), search.rules[TIME_WARP].price
    # A new reload may relieve the route of its overload.
    relief = search.rules[OVERLOAD].price * search.excess[vehicle].overload if len(problem.day.places) else 0.0
    limit = _limit(search, vehicle, penalty) + relief
    for position in range(route.count + 1):
        slot = slot_at(search, vehicle, position)
        if price * (clock(search.prefixes[slot].timing) - own.timing.latest) > abs(limit):
            break  # the later positions are later still
        if _bound(search, vehicle, search.prefixes[slot], own, search.suffixes[slot], limit) < limit:
            _try_position(search, Insertion(0.0, penalty, vehicle, position, stop, NOWHERE, 0, NOWHERE, 0))
            limit = _limit(search, vehicle, penalty) + relief


@routine
def _try_position(search: Search, plain: Insertion) -> None:
    """As it is, and if that overloads or delays the trip, with a new reload."""
    problem, vehicle, position, route = search.problem, plain.vehicle, plain.position, search.routes[plain.vehicle]
    van, prefix = problem.vehicles[vehicle], prefix_before(search, vehicle, position)
    delayed = _for_release(search, vehicle, position, problem.day.terms[plain.stop >> 1].release)
    more = _try_middle(search, delayed, of_stop(problem, van, plain.stop), position, NO_RELOAD, plain)
    if route.count > 0 and route.reloads < problem.day.duties[vehicle].most_reloads:
        is_hard = (
            more > 0
            or search.excess[vehicle].overload > 0
            or clock(delayed.timing) + delayed.timing.time_warp > clock(prefix.timing) + prefix.timing.time_warp
        )
        if is_hard or search.step.is_thorough or search.parameters.eager_reloads:
            _try_reloads(search, delayed, plain)


@routine
def _try_reloads(search: Search, delayed: Segment, plain: Insertion) -> None:
    """The insertion with a new reload before the visit, and with one after it. `delayed` waits for its release."""
    problem, vehicle, position, stop = search.problem, plain.vehicle, plain.position, plain.stop
    van, stops = problem.vehicles[vehicle], search.stops[vehicle][: search.routes[vehicle].count]
    own, release = of_stop(problem, van, stop), problem.day.terms[stop >> 1].release
    follows_customer = position > 0 and not is_reload(problem, stops[position - 1])
    precedes_customer = position < len(stops) and not is_reload(problem, stops[position])
    for place in range(len(problem.day.places)):
        reload = reload_stop(problem, place)
        if follows_customer and problem.day.may_reload[vehicle, place]:
            middle = join(problem, van, of_reload(problem, vehicle, reload, release), own)
            insertion = Insertion(0.0, plain.penalty, vehicle, position + 1, stop, NOWHERE, 0, position, reload)
            _try_middle(search, prefix_before(search, vehicle, position), middle, position, AFTER_RELOAD, insertion)
        if precedes_customer and (follows_customer or position == 0) and problem.day.may_reload[vehicle, place]:
            later_release = 0.0 if position else trip_release(problem, stops, 0)
            middle = join(problem, van, own, of_reload(problem, vehicle, reload, later_release))
            insertion = Insertion(0.0, plain.penalty, vehicle, position, stop, NOWHERE, 0, position + 1, reload)
            prefix = delayed if position else on_duty(problem, vehicle, release)
            _try_middle(search, prefix, middle, position, BEFORE_RELOAD, insertion)


@inline
def _try_middle(
    search: Search, prefix: Segment, middle: Segment, position: int, side: int, insertion: Insertion
) -> float:
    """Returns what it adds to the overload."""
    vehicle, problem = insertion.vehicle, search.problem
    more = _more_overload(search, vehicle, position, insertion.stop >> 1, side)
    limit = _limit(search, vehicle, insertion.penalty) - search.rules[OVERLOAD].price * more
    if _bound(search, vehicle, prefix, middle, suffix_from(search, vehicle, position), limit) < limit:
        _weigh_up(search, join(problem, problem.vehicles[vehicle], prefix, middle), position, more, insertion)
    return more


@inline
def _more_overload(search: Search, vehicle: int, position: int, visit: int, side: int) -> float:
    """What the visit adds to its trip's. A new reload splits the trip, and relieves each part of the other's goods."""
    problem, more = search.problem, 0.0
    for dimension in range(search.load.shape[1] if problem.day.has_cargo else 0):
        leg = search.day.cargo[slot_at(search, vehicle, position), dimension]
        demand, pickup = problem.demand[visit, dimension], problem.day.pickup[visit, dimension]
        more -= overload(problem, vehicle, dimension, max(leg.peak_before, leg.peak_after))
        first, second = leg.peak_before - leg.to_deliver, leg.peak_after - leg.collected
        if side == NO_RELOAD:
            first, second = max(leg.peak_before + demand, leg.peak_after + pickup), 0.0
        elif side == AFTER_RELOAD:
            second = max(leg.aboard - leg.collected + demand, second + pickup)
        else:
            first = max(first + demand, leg.aboard - leg.to_deliver + pickup)
        more += overload(problem, vehicle, dimension, first) + overload(problem, vehicle, dimension, second)
    return more


@routine
def _scan_pairs(search: Search, vehicle: int, stop: int, second: int, penalty: float) -> None:
    """A shipment: each position of its origin, and each from there on of its destination."""
    problem, van, count = search.problem, search.problem.vehicles[vehicle], search.routes[vehicle].count
    origin, destination, stops = (
        of_stop(problem, van, stop),
        of_stop(problem, van, second),
        search.stops[vehicle][:count],
    )
    limit, price = _limit(search, vehicle, penalty), search.rules[TIME_WARP].price
    for first in range(count + 1):
        prefix = prefix_before(search, vehicle, first)
        if price * (clock(prefix.timing) - origin.timing.latest) > abs(limit):
            break
        if count and _bound(search, vehicle, prefix, origin, suffix_from(search, vehicle, first), limit) >= limit:
            continue
        prefix, more = join(problem, van, prefix, origin), 0.0
        for last in range(first, count + 1):
            more = max(more, _overload_carrying(search, vehicle, last, stop >> 1))
            late = max(
                clock(prefix.timing) - destination.timing.latest,
                prefix.timing.time_warp - search.wholes[vehicle].timing.time_warp,
            )
            if max(price * late, search.rules[OVERLOAD].price * more) > abs(limit):
                break
            if _bound(search, vehicle, prefix, destination, suffix_from(search, vehicle, last), limit) < limit:
                insertion = _with_chance_reload(
                    search, Insertion(0.0, penalty, vehicle, first, stop, last + 1, second, NOWHERE, 0)
                )
                _weigh_up(search, join(problem, van, prefix, destination), last, more, insertion)
                limit = _limit(search, vehicle, penalty)
            if last < count:
                prefix = join(problem, van, prefix, of_position(problem, vehicle, stops, last))


@inline
def _overload_carrying(search: Search, vehicle: int, position: int, origin: int) -> float:
    """What the shipment would add to its trip's overload on this leg."""
    problem, more = search.problem, 0.0
    for dimension in range(search.load.shape[1]):
        leg = search.day.cargo[slot_at(search, vehicle, position), dimension]
        peak = max(leg.peak_before, leg.peak_after)
        heavier = max(peak, leg.aboard + problem.day.shipped[origin, dimension])
        more += overload(problem, vehicle, dimension, heavier) - overload(problem, vehicle, dimension, peak)
    return more


@inline
def _with_chance_reload(search: Search, pair: Insertion) -> Insertion:
    """A shipment stays aboard through a reload, so one beside it seldom helps, and only thorough steps try any."""
    places = len(search.problem.day.places)
    if not (places and search.step.is_thorough and below(search.rng, 2)):
        return pair
    at = (pair.second_position if below(search.rng, 2) else pair.position) + below(search.rng, 2)
    first, second = pair.position + (at <= pair.position), pair.second_position + (at <= pair.second_position)
    reload = reload_stop(search.problem, below(search.rng, places))
    return Insertion(0.0, pair.penalty, pair.vehicle, first, pair.stop, second, pair.second_stop, at, reload)
