"""Excursions: the search takes a step that annealing would refuse, works on from there for a while, and then
returns unless it has done no worse.

Annealing settles in the widest valley, not the deepest, and one ruin seldom mends all that a long move breaks.
"""

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.routes import copy_plan, put, refresh_all
from twovrp_cli.kernels.lns.state import Search


@routine
def set_off(search: Search) -> None:
    tally = search.tallies[0]
    tally.home_cost, tally.home_in_play = tally.cost, tally.in_play
    for rule in range(len(search.rules)):
        search.rules[rule].home_broken = search.rules[rule].broken
    copy_plan(search, search.home_stops, search.home_counts)
    tally.excursion, tally.kicks = int(search.tuning.x11), int(search.tuning.x10)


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
