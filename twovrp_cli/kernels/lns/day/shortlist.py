"""The most promising insertions of a visit or a shipment, and the choice among them by their true prices."""

from math import inf

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.prices import excess_rise, objective_rise
from twovrp_cli.kernels.lns.routes import insert
from twovrp_cli.kernels.lns.state import FLOOR, NOWHERE, Insertion, Search
from twovrp_cli.kernels.rng import below, uniform
from twovrp_cli.kernels.workday.cargo import unpacked_trips
from twovrp_cli.kernels.workday.legs import tidy_reloads
from twovrp_cli.kernels.workday.route import follow

NO_INSERTION = Insertion(inf, 0.0, NOWHERE, NOWHERE, 0, NOWHERE, 0, NOWHERE, 0)


@routine
def offer(search: Search, insertion: Insertion, breaks_rules: bool) -> None:
    """Its value is an estimate, and below `Choice.value`. Now and then it is overlooked."""
    choice, shortlist = search.choice, search.day.shortlist
    if uniform(search.rng) < search.step.blink:
        return
    room = len(shortlist) if search.step.is_thorough else search.parameters.shortlist
    rank = min(choice.listed, room - 1)
    choice.listed = rank + 1
    while rank > 0 and shortlist[rank - 1].value > insertion.value:
        shortlist[rank] = shortlist[rank - 1]
        rank -= 1
    shortlist[rank] = insertion
    if rank == 0:
        choice.penalty = insertion.penalty + breaks_rules
    if choice.listed == room:
        choice.value = shortlist[room - 1].value


@routine
def best_listed(search: Search) -> Insertion:
    """Estimates are seldom too high, so the pricing ends where they reach the best true price."""
    best, shortlist, is_thorough = NO_INSERTION, search.day.shortlist, search.step.is_thorough
    if search.parameters.shortlist == 1 and not is_thorough:
        return shortlist[0] if search.choice.listed else best
    if is_thorough and search.choice.listed and uniform(search.rng) < search.parameters.random_choice:
        # It may break a rule that only the next insertion mends, or take a detour that only the next makes worthwhile.
        return at_value(shortlist[below(search.rng, search.choice.listed)], shortlist[0].value)
    for rank in range(search.choice.listed):
        if shortlist[rank].value >= best.value - 1e-9 * search.start.scale and not is_thorough:
            break
        value = true_value(search, shortlist[rank])
        if value < best.value:
            best = at_value(shortlist[rank], value)
    return best


@inline
def at_value(insertion: Insertion, value: float) -> Insertion:
    _, penalty, vehicle, position, stop, second_position, second_stop, reload_position, reload = insertion
    return Insertion(value, penalty, vehicle, position, stop, second_position, second_stop, reload_position, reload)


@routine
def true_value(search: Search, insertion: Insertion) -> float:
    problem, vehicle, trial = search.problem, insertion.vehicle, search.day.trial
    route, old = search.routes[vehicle], 0
    count = route.count + 1 + (insertion.second_position != NOWHERE) + (insertion.reload_position != NOWHERE)
    for position in range(count):
        new = _new_stop(insertion, position)
        trial[position] = search.stops[vehicle, old] + 0 if new == NOWHERE else new
        old += new == NOWHERE
    stops = trial[: tidy_reloads(problem, vehicle, trial[:count])[0]]
    cost, excess = follow(problem, search.day.scratch, vehicle, stops)
    penalties = insertion.penalty + excess_rise(search, search.excess[vehicle], excess)
    if problem.has_floors:
        penalties += search.rules[FLOOR].price * unpacked_trips(
            problem, search.packer, vehicle, stops, search.parameters.packed_stops
        )
    return objective_rise(search, vehicle, cost - route.cost) + penalties


@inline
def _new_stop(insertion: Insertion, position: int) -> int:
    if position == insertion.position:
        return insertion.stop
    if position == insertion.second_position:
        return insertion.second_stop
    return insertion.reload if position == insertion.reload_position else NOWHERE


@routine
def make_insertion(search: Search, insertion: Insertion, visit: int) -> None:
    """Of this visit, which may be another to the same customer."""
    for position in range(max(insertion.position - 1, 0), max(insertion.position, insertion.second_position) + 2):
        stop = 2 * visit + (insertion.stop & 1) if position == insertion.position else _new_stop(insertion, position)
        if stop != NOWHERE:
            insert(search, insertion.vehicle, position, stop, 0.0)
