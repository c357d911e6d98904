"""The most promising insertions. An exact offer rules out all dearer ones, and the estimates wait for a walk."""

from math import inf

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.drafts import Estimate, times_value
from twovrp_cli.kernels.lns.prices import objective_rise, route_rise_for
from twovrp_cli.kernels.lns.state import FLOOR, Insertion, Offer, Search
from twovrp_cli.kernels.lns.summaries import unpacked_trips
from twovrp_cli.kernels.problem import NOWHERE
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
    vehicle, position, stop, second_position, second_stop = estimated.insertion
    van, stops, count = search.problem.vehicles[vehicle], search.spare_stops, 0
    for old in range(search.routes[vehicle].count + 1):
        if old == position:
            stops[count], count = stop, count + 1
        if old == second_position and second_stop != NOWHERE:
            stops[count], count = second_stop, count + 1
        if old < search.routes[vehicle].count:
            stops[count], count = search.stops[vehicle, old], count + 1
    rise = estimated.rise + times_value(search, walk(search.problem, search.schedule, van, stops[:count]))
    penalty = estimated.penalty
    if search.problem.has_floors and van.most_reloads:
        penalty += search.rules[FLOOR].price * unpacked_trips(search, vehicle, stops[:count], PACKED_STOPS)
    return Offer(penalty + objective_rise(search, vehicle, rise), penalty, rise, False, estimated.insertion)
