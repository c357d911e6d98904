"""The steps of the search: disturb the plan, recreate it, and keep or undo the change."""

from math import exp, inf, log

from twovrp_cli.kernels.jit import borrow, inline, kernel, routine
from twovrp_cli.kernels.lns.excursion import return_home, rise_from_home, set_off
from twovrp_cli.kernels.lns.moves import exchange, reorder
from twovrp_cli.kernels.lns.prices import PERIOD, adapt_prices, rise, shift_balance, take_stock
from twovrp_cli.kernels.lns.recreate import place_next, shuffle_waiting
from twovrp_cli.kernels.lns.refit import gamble, refit
from twovrp_cli.kernels.lns.routes import copy_plan, is_unchanged, price_exactly, refresh_all, undo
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
        if search.tuning.x23 and not tally.fresh:
            refit(search)
        if tally.fresh or tally.opened:
            _judge(search)
        if tally.steps >= until or (tally.best_broken == 0 and tally.best_cost <= tally.target):
            return
        _disturb(search)


@inline
def _disturb(search: Search) -> None:
    tally, tuning = search.tallies[0], search.tuning
    tally.blink = CARELESS_BLINK if uniform(search.rng) < tuning.careless else tuning.blink
    tally.ceiling = tally.cost - 2 * tally.scale * uniform(search.rng)
    tally.thorough = uniform(search.rng) < tuning.x27
    draw, removed = uniform(search.rng), tuning.removed
    site = second_site = _draw_site(search)
    if tally.kicks:
        draw *= tuning.reorder + tuning.exchange
    if tally.kicks and uniform(search.rng) < tuning.x15:
        removed, tally.blink = tuning.x19, tuning.x22
    elif draw < tuning.reorder:
        site, second_site = reorder(search, site, 1 + int(uniform(search.rng) * tuning.x8))
    elif draw < tuning.reorder + tuning.exchange:
        site, second_site = exchange(search, site, 1 + int(uniform(search.rng) * tuning.x9))
    elif uniform(search.rng) < tuning.second_site:
        second_site = _draw_site(search)
    if tally.opened:
        removed *= tuning.x12 * uniform(search.rng)
    if second_site != site:
        removed *= 0.6
        ruin_near(search, second_site, removed)
    ruin_near(search, site, removed)
    tally.rebate = 0.0
    if search.tuning.x23:
        if uniform(search.rng) < tuning.x24:
            gamble(search)
        if uniform(search.rng) < tuning.x25:
            tally.rebate = min(2 * uniform(search.rng), 1.0)
    tally.site, tally.second_site, tally.removed = site, second_site, tally.waiting
    shuffle_waiting(search)


@routine
def _draw_site(search: Search) -> int:
    """An excursion works mostly where the plan has lately changed."""
    if search.tallies[0].excursion and uniform(search.rng) < search.tuning.x16:
        return search.sites[below(search.rng, len(search.sites))] + 0
    return below(search.rng, len(search.problem.visits))


@inline
def _judge(search: Search) -> None:
    tally = search.tallies[0]
    changed = tally.fresh != 0 or not is_unchanged(search)
    if tally.fresh:
        refresh_all(search)
    if tally.fresh or (changed and _is_accepted(search)):
        search.sites[below(search.rng, len(search.sites))] = search.waiting[0]
        _keep_if_best(search)
    else:
        undo(search, changed)
    for index in range(tally.opened):
        search.routes[search.opened[index]].opened = False
    tally.opened = tally.saved = 0
    tally.steps += not tally.fresh
    tally.fresh = False
    if search.tuning.x11:
        _steer_excursion(search)
    adapt_prices(search)
    if tally.steps % PERIOD == 0 and len(search.routes) > 2 and search.problem.balance < len(search.problem.visits):
        shift_balance(search)
        _keep_if_best(search)


@inline
def _steer_excursion(search: Search) -> None:
    tally = search.tallies[0]
    if tally.excursion == 0:
        if tally.steps > search.tuning.x17 and uniform(search.rng) * search.tuning.x11 * search.tuning.x18 < 1:
            set_off(search)
    elif tally.kicks == 0:
        tally.excursion -= 1
        uphill = rise_from_home(search)
        if uphill <= 1e3 * COST_TOLERANCE * tally.cost:
            tally.excursion = 0
        elif tally.excursion == 0 and uphill > search.tuning.x20 * _allowed_rise(search):
            return_home(search)
            take_stock(search)


@routine
def _allowed_rise(search: Search) -> float:
    tally, tuning = search.tallies[0], search.tuning
    progress = min(tally.steps / tally.length, 1.0)
    temperature = tally.scale * tuning.hot * exp(progress * log(tuning.cold / tuning.hot))
    return -temperature * log(1 - uniform(search.rng))


@inline
def _is_accepted(search: Search) -> bool:
    tally, allowed, uphill = search.tallies[0], _allowed_rise(search), rise(search)
    # The scale follows a quantile of the uphill steps, so it knows neither the unit nor any constant in the costs.
    # It rests while a rule is broken, or it would chase the rising price.
    if tally.broken == 0 and uphill > 1e3 * COST_TOLERANCE * tally.cost:
        tally.scale *= 1 + SCALE_GAIN * (search.tuning.quantile - (uphill < tally.scale))
    if tally.kicks and search.tuning.x13 * tally.scale < uphill < search.tuning.x14 * tally.scale:
        tally.kicks, allowed = tally.kicks - 1, inf
        for slot in range(len(search.sites)):
            search.sites[slot] = search.waiting[below(search.rng, tally.removed)] if slot & 1 else (tally.site if slot & 2 else tally.second_site)
    elif tally.kicks and uniform(search.rng) < 0.05:
        tally.kicks = tally.excursion = 0
    if uphill > allowed:
        return False
    for index in range(tally.opened):
        price_exactly(search, search.opened[index])
    return rise(search) <= allowed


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
        copy_plan(search, search.best_stops, search.best_counts)
