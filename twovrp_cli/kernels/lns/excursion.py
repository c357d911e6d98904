"""Excursions: the search bars a few roads of its plan for a while, and then returns unless it has done no worse.

Annealing settles in the widest valley, not the deepest. A barred road keeps it out of that valley for long enough
to reach the bottom of another.
"""

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.routes import copy_plan, leg, place_at, place_before, put, refresh_all
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.kernels.problem import OPEN_END
from twovrp_cli.kernels.rng import below


@routine
def set_off(search: Search) -> None:
    tally = search.tallies[0]
    tally.home_cost, tally.home_in_play = tally.cost, tally.in_play
    for rule in range(len(search.rules)):
        search.rules[rule].home_broken = search.rules[rule].broken
    copy_plan(search, search.home_stops, search.home_counts)
    centre = below(search.rng, len(search.problem.visits))
    for _ in range(1 + below(search.rng, int(search.tuning.x10))):
        _bar_road(search, centre)
    for slot in range(len(search.sites)):
        search.sites[slot] = search.barred[slot % tally.barred].visit
    refresh_all(search)


@inline
def _bar_road(search: Search, centre: int) -> None:
    """The longest of a few legs near the centre: long legs are those that good plans disagree on."""
    bar, longest = search.barred[search.tallies[0].barred], -1.0
    for _ in range(int(search.tuning.x13)):
        visit = search.neighbours[centre, below(search.rng, min(search.neighbours.shape[1], int(search.tuning.x14)))]
        vehicle, position = search.vehicle_of[visit], search.position_of[visit] + below(search.rng, 2)
        origin, destination = place_before(search, vehicle, position), place_at(search, vehicle, position)
        if destination == OPEN_END:
            origin, destination = place_before(search, vehicle, position - 1), place_at(search, vehicle, position - 1)
        length = leg(search.problem, vehicle, origin, destination)
        if length > longest:
            longest, bar.visit, bar.origin, bar.destination = length, visit, origin, destination
            bar.roads = search.problem.vehicles[vehicle].roads
    distance = search.problem.distance[bar.roads]
    bar.there, bar.back = distance[bar.origin, bar.destination], distance[bar.destination, bar.origin]
    distance[bar.origin, bar.destination] = distance[bar.destination, bar.origin] = longest + search.tuning.x15 * search.problem.detour
    search.tallies[0].barred += 1


@routine
def lift_bars(search: Search) -> None:
    for index in range(search.tallies[0].barred - 1, -1, -1):
        bar = search.barred[index]
        search.problem.distance[bar.roads, bar.origin, bar.destination] = bar.there
        search.problem.distance[bar.roads, bar.destination, bar.origin] = bar.back
    search.tallies[0].barred = 0
    refresh_all(search)


@inline
def rise_from_home(search: Search) -> float:
    rise = search.tallies[0].cost - search.tallies[0].home_cost
    for index in range(len(search.rules)):
        rule = search.rules[index]
        rise += rule.price * (rule.broken - rule.home_broken)
    return rise


@routine
def return_home(search: Search) -> None:
    first = 0
    for index in range(search.tallies[0].in_play):
        vehicle = search.in_play[index]
        count = search.home_counts[index] + 0 if index < search.tallies[0].home_in_play else 0
        for position in range(count):
            put(search, vehicle, position, search.home_stops[first + position])
        search.routes[vehicle].count = count
        first += count
    refresh_all(search)
