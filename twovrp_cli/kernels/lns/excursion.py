"""Excursions: the search takes a step that annealing would refuse, the *kick*, works on from there for a while, and
then returns home unless it has done no worse.

Annealing settles in the widest valley, not the deepest, and one ruin seldom mends all that a long move breaks.
"""

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.prices import is_uphill, take_stock
from twovrp_cli.kernels.lns.routes import copy_plan, restore_plan
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.kernels.rng import below, uniform

FIRST_AFTER = 300  # steps, which a start needs to reach its first valley
REST = 0.7  # the mean pause between two excursions, as a share of the length of one
LEAST_KICK = 3.0  # times the size of a move; the search would soon undo a smaller one
GIVE_UP = 0.05  # the chance of waiting no longer for such a kick
FOCUS = 0.6  # the share of an excursion's steps that go to where the plan has lately changed


@routine
def draw_site(search: Search) -> int:
    """The visit at which a step strikes."""
    if search.tallies[0].excursion and uniform(search.rng) < FOCUS:
        return search.sites[below(search.rng, len(search.sites))] + 0
    return below(search.rng, len(search.problem.visits))


@inline
def is_kick(search: Search, uphill: float) -> bool:
    """Whether this is the step that an excursion is waiting for."""
    tally = search.tallies[0]
    if not tally.kicking:
        return False
    if uphill > LEAST_KICK * tally.scale:
        tally.kicking = False
        for slot in range(len(search.sites)):
            search.sites[slot] = search.waiting[below(search.rng, tally.removed)]
        return True
    if uniform(search.rng) < GIVE_UP:
        tally.kicking = tally.excursion = 0
    return False


@inline
def steer_excursion(search: Search, allowed: float) -> None:
    """After each step: set off, go on, stay where it has got to, or return."""
    tally, length = search.tallies[0], search.tuning.excursion
    if tally.excursion == 0:
        if tally.steps > FIRST_AFTER and uniform(search.rng) * length * REST < 1:
            tally.excursion, tally.kicking, tally.home_cost = length, True, tally.cost
            for rule in range(len(search.rules)):
                search.rules[rule].home_broken = search.rules[rule].broken
            copy_plan(search, search.home_stops, search.home_counts)
    elif not tally.kicking:
        uphill = _rise_from_home(search)
        tally.excursion = tally.excursion - 1 if is_uphill(search, uphill) else 0
        if tally.excursion == 0 and uphill > allowed:
            restore_plan(search, search.home_stops, search.home_counts)
            take_stock(search)


@inline
def _rise_from_home(search: Search) -> float:
    uphill = search.tallies[0].cost - search.tallies[0].home_cost
    for index in range(len(search.rules)):
        rule = search.rules[index]
        uphill += rule.price * (rule.broken - rule.home_broken)
    return uphill
