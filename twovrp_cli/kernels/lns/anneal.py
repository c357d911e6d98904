"""The steps of the search: disturb the plan, recreate it, and keep or undo the change."""

from math import exp, log

from twovrp_cli.kernels.jit import borrow, inline, kernel, routine
from twovrp_cli.kernels.lns.moves import exchange, reorder
from twovrp_cli.kernels.lns.prices import PERIOD, adapt_prices, rise, shift_balance, take_stock
from twovrp_cli.kernels.lns.recreate import place_next, shuffle_waiting
from twovrp_cli.kernels.lns.routes import fits_floor, is_unchanged, is_walked, refresh, undo
from twovrp_cli.kernels.lns.ruin import ruin_near
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.kernels.problem import COST_TOLERANCE
from twovrp_cli.kernels.rng import below, uniform

CARELESS_BLINK = 0.4
SCALE_GAIN = 0.02


@kernel
def advance(search: Search, until: int, insertions: int) -> None:
    """Search until step `until`, the target, or the end of the allowed `insertions`, which may come in mid-step."""
    _advance(borrow(search), until, insertions)


@inline
def _advance(search: Search, until: int, insertions: int) -> None:
    tally = search.tallies[0]
    for _ in range(insertions):
        if tally.waiting:
            place_next(search)
            continue
        if tally.fresh or tally.opened:
            _judge(search)
        if tally.steps >= until or (tally.best_broken == 0 and tally.best_cost <= tally.target):
            return
        _disturb(search)


@inline
def _disturb(search: Search) -> None:
    tally, tuning, visits = search.tallies[0], search.tuning, len(search.problem.visits)
    tally.blink = CARELESS_BLINK if uniform(search.rng) < tuning.careless else tuning.blink
    tally.ceiling = tally.cost + 2 * tally.scale * log(1 - uniform(search.rng))
    draw, removed = uniform(search.rng), tuning.removed
    if draw < tuning.reorder:
        site, second_site = reorder(search)
    elif draw < tuning.reorder + tuning.exchange:
        site, second_site = exchange(search)
    else:
        site = below(search.rng, visits)
        second_site = below(search.rng, visits) if uniform(search.rng) < tuning.second_site else site
    if tally.opened:
        removed *= uniform(search.rng)
    if second_site != site:
        removed *= 0.6
        ruin_near(search, second_site, removed)
    ruin_near(search, site, removed)
    shuffle_waiting(search)


@inline
def _judge(search: Search) -> None:
    tally = search.tallies[0]
    changed = tally.fresh != 0 or not is_unchanged(search)
    if changed and _is_accepted(search):
        _keep_if_best(search)
    else:
        undo(search, changed)
    for index in range(tally.opened):
        search.routes[search.opened[index]].opened = False
    tally.opened = tally.saved = 0
    tally.steps += not tally.fresh
    tally.fresh = False
    adapt_prices(search)
    if tally.steps % PERIOD == 0 and len(search.routes) > 2 and search.problem.balance < len(search.problem.visits):
        shift_balance(search)
        _keep_if_best(search)


@inline
def _is_accepted(search: Search) -> bool:
    tally, tuning = search.tallies[0], search.tuning
    progress = min(tally.steps / tally.length, 1.0)
    temperature = tally.scale * tuning.hot * exp(progress * log(tuning.cold / tuning.hot))
    allowed = -temperature * log(1 - uniform(search.rng))
    uphill = rise(search)
    if not tally.fresh:
        # The scale follows a quantile of the uphill steps, so it knows neither the unit nor any constant in the costs.
        if uphill > 1e3 * COST_TOLERANCE * tally.cost and uphill > 0:
            tally.scale *= 1 + SCALE_GAIN * (tuning.quantile - (uphill < tally.scale))
        if uphill > allowed:
            return False
    for index in range(tally.in_play if tally.fresh else tally.opened):
        _price_exactly(search, search.in_play[index] if tally.fresh else search.opened[index])
    return tally.fresh != 0 or rise(search) <= allowed


@inline
def _price_exactly(search: Search, vehicle: int) -> None:
    """Clear the rounding that updates gather, count the missing roads, and ask the packer."""
    problem, route = search.problem, search.routes[vehicle]
    if route.stale or not is_walked(search):
        refresh(search, vehicle)
    if not fits_floor(search, search.rich, vehicle, route.count):
        # A fuller floor counts for more, which shows the search the way out.
        area = search.load.shape[1] - 1
        route.unpacked = 0.5 + min(search.load[vehicle, area] / problem.capacity[vehicle, area], 1.0) ** 4


@routine
def _keep_if_best(search: Search) -> None:
    """The best plan is the one that breaks the rules least, then the cheapest, then the one with the least total."""
    tally = search.tallies[0]
    broken, total = take_stock(search)
    margin = COST_TOLERANCE * tally.cost
    tied = tally.cost <= tally.best_cost + margin and total < tally.best_total * (1 - COST_TOLERANCE)
    cheaper = tally.cost < tally.best_cost - margin or tied
    if broken < tally.best_broken or (broken == tally.best_broken and cheaper):
        tally.best_broken, tally.best_cost, tally.best_total, tally.improved = broken, tally.cost, total, True
        filled = 0
        for index in range(tally.in_play):
            vehicle = search.in_play[index]
            search.best_counts[index] = search.routes[vehicle].count
            for position in range(search.routes[vehicle].count):
                search.best_stops[filled + position] = search.stops[vehicle, position]
            filled += search.routes[vehicle].count
