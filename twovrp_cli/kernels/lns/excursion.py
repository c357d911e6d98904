"""Excursions, as in iterated local search: the search takes a step that annealing would refuse, the *kick*, works on
from there for a while, and then returns *home* unless it has done no worse.

Annealing settles in the widest valley, not the deepest, and one ruin seldom mends all that a long move breaks.
"""

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.plans import copy_plan, restore_plan
from twovrp_cli.kernels.lns.prices import is_uphill
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.kernels.rng import below, uniform

FIRST_EXCURSION = 300  # the steps that a start needs to reach its first local optimum
GIVE_UP = 0.05  # the chance of waiting no longer for a kick


@routine
def draw_seed(search: Search) -> int:
    """The visit at which a step strikes."""
    if search.start.excursion and uniform(search.rng) < search.parameters.focus:
        return search.focus[below(search.rng, len(search.focus))] + 0
    return search.seeds[below(search.rng, search.start.seeds)] + 0


@inline
def focus_on(search: Search, slot: int, removed: int) -> None:
    """Remember the place of one of the requests that this step has put back."""
    search.focus[slot] = search.problem.requests[search.absent[removed]].begin


@inline
def is_kick(search: Search, uphill: float) -> bool:
    """Whether this is the step that an excursion is waiting for."""
    start = search.start
    if not start.kicking:
        return False
    if is_uphill(search, uphill):
        start.kicking = False
        for slot in range(len(search.focus)):
            focus_on(search, slot, below(search.rng, search.step.removed))
        return True
    if uniform(search.rng) < GIVE_UP:
        start.kicking, start.excursion = False, 0
    return False


@inline
def steer_excursion(search: Search, allowed: float) -> None:
    """After each step: set off, go on, stay where it has got to, or return."""
    start, parameters = search.start, search.parameters
    if start.excursion == 0:
        pause = parameters.excursion * parameters.excursion_pause
        if start.steps > FIRST_EXCURSION and uniform(search.rng) * pause < 1:
            start.excursion, start.kicking, start.home_cost = parameters.excursion, True, _cost(search)
            for rule in range(len(search.rules)):
                search.rules[rule].home_excess = search.rules[rule].excess
            copy_plan(search, search.home)
    elif not start.kicking:
        uphill = _rise_from_home(search)
        start.excursion = start.excursion - 1 if is_uphill(search, uphill) else 0
        if start.excursion == 0 and uphill > allowed:
            restore_plan(search, search.home)


@inline
def _cost(search: Search) -> float:
    return search.start.cost + search.parameters.forfeit * search.start.missed


@inline
def _rise_from_home(search: Search) -> float:
    uphill = _cost(search) - search.start.home_cost
    for index in range(len(search.rules)):
        rule = search.rules[index]
        uphill += rule.price * (rule.excess - rule.home_excess)
    return uphill
