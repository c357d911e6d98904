"""The most promising insertions. An exact offer rules out all dearer ones, and the estimates wait for a walk."""

from math import inf

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.drafts import Estimate, times_value
from twovrp_cli.kernels.lns.prices import objective_rise, route_rise_for
from twovrp_cli.kernels.lns.routes import insert, route_with
from twovrp_cli.kernels.lns.state import FLOOR, Insertion, Offer, Search
from twovrp_cli.kernels.lns.summaries import unpacked_trips
from twovrp_cli.kernels.problem import NOWHERE, is_reload
from twovrp_cli.kernels.rng import uniform
from twovrp_cli.kernels.walk.route import walk

NO_OFFER = Offer(inf, inf, 0.0, False, Insertion(NOWHERE, 0, 0, 0, NOWHERE))
PACKED_STOPS = 8  # up to so many, the packer answers soon enough to be asked at every insertion


@inline
def turn_to(search: Search, vehicle: int, penalty: float) -> None:
    """Before offers from this route."""
    choice = search.choice
    limit = min(route_rise_for(search, vehicle, choice.value - penalty), search.step.budget)
    choice.penalty, choice.limit = penalty, inf if choice.is_blind else limit


@inline
def offer(search: Search, insertion: Insertion, estimate: Estimate) -> bool:
    """One that is below `Choice.limit`. Now and then the search *blinks*, and overlooks it."""
    choice, shortlist, walks, rank = search.choice, search.shortlist, estimate.walks, 0
    if uniform(search.rng) < search.step.blink:
        return False
    value = choice.penalty + objective_rise(search, insertion.vehicle, estimate.rise)
    if choice.is_blind:
        # Of all offers, the one with the lowest draw stays.
        value, walks = -uniform(search.rng), False
        if value >= choice.value:
            return True
    if search.problem.has_walks:
        rank = min(choice.listed, choice.room - 1)
        choice.listed = rank + 1
        while rank > 0 and shortlist[rank - 1].value > value:
            shortlist[rank] = shortlist[rank - 1]
            rank -= 1
    shortlist[rank] = Offer(value, choice.penalty, estimate.untimed if walks else estimate.rise, walks, insertion)
    if not walks:
        choice.listed, choice.value = rank + 1, value
    elif choice.listed == choice.room:
        choice.value = shortlist[choice.listed - 1].value
    turn_to(search, insertion.vehicle, choice.penalty)
    return True


@inline
def best_offer(search: Search) -> Offer:
    """Estimates are seldom too high, so the walks end where they reach the best true value."""
    best = NO_OFFER
    for rank in range(search.choice.listed):
        listed = search.shortlist[rank]
        if listed.value >= best.value - 1e-9 * search.start.scale:
            break
        if search.problem.has_walks and listed.walks:
            listed = walked(search, listed)
        best = listed if listed.value < best.value else best
    return best


@routine
def walked(search: Search, estimated: Offer) -> Offer:
    vehicle, stops = estimated.insertion.vehicle, search.spare_stops[: route_with(search, estimated.insertion)]
    van = search.problem.vehicles[vehicle]
    rise = estimated.rise + times_value(search, walk(search.problem, search.schedule, van, stops))
    penalty = estimated.penalty
    if search.problem.has_floors and van.most_reloads:
        penalty += search.rules[FLOOR].price * unpacked_trips(search, vehicle, stops, PACKED_STOPS)
    return Offer(penalty + objective_rise(search, vehicle, rise), penalty, rise, False, estimated.insertion)


@inline
def make_insertion(search: Search, chosen: Offer, visit: int) -> None:
    """Of this visit, which may be another to the customer that was priced."""
    vehicle, position, stop, second_position, second_stop = chosen.insertion
    if search.problem.has_cargo and second_stop != NOWHERE:
        insert(search, vehicle, second_position, _as_visit(search, second_stop, visit), 0.0)
    insert(search, vehicle, position, _as_visit(search, stop, visit), chosen.rise)


@inline
def _as_visit(search: Search, stop: int, visit: int) -> int:
    if is_reload(search.problem, stop) or search.problem.visits[stop >> 1].copies == 1:
        return stop
    return 2 * visit + (stop & 1)
