"""The steps of the search: disturb the plan, recreate it, and keep or undo the change."""

from math import exp, inf, log

from twovrp_cli.kernels.jit import inline, kernel, routine
from twovrp_cli.kernels.lns.disturb import disturb
from twovrp_cli.kernels.lns.excursion import is_kick, steer_excursion
from twovrp_cli.kernels.lns.prices import PERIOD, adapt_prices, is_uphill, rises, shift_balance, take_stock
from twovrp_cli.kernels.lns.recreate import place_next
from twovrp_cli.kernels.lns.refit import refit
from twovrp_cli.kernels.lns.relief import relieve
from twovrp_cli.kernels.lns.routes import copy_plan, is_unchanged, price_exactly, refresh_all, restore_plan, undo
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.kernels.problem import COST_TOLERANCE
from twovrp_cli.kernels.rng import below, uniform

# The size of a move, `tally.scale`, follows this quantile of the uphill steps. Temperatures and prices are multiples
# of it, so they know neither the unit of cost nor any constant that every plan pays.
SCALE_QUANTILE = 0.2
SCALE_GAIN = 0.02
CLOSING_MARKUP = 10.0


@kernel
def advance(search: Search, until: int, insertions: int) -> None:
    """Search until step `until`, the target, or the end of the allowed `insertions`, which may come in mid-step."""
    tally = search.tallies[0]
    for _ in range(insertions):
        if tally.waiting:
            place_next(search)
            continue
        if tally.relieving:
            tally.relieving = False
            relieve(search)
            continue
        if tally.fresh or tally.opened:
            _end_step(search)
        if tally.steps >= until or (tally.best_broken == 0 and tally.best_cost <= tally.target):
            return
        disturb(search)


@inline
def _end_step(search: Search) -> None:
    """A `fresh` plan is the one that a start begins with. It is kept whatever it costs, and is no step."""
    tally, tuning = search.tallies[0], search.tuning
    if tally.fresh:
        refresh_all(search)
        _multiply_prices(search, 1 / tally.markup)
    elif tuning.refits:
        refit(search)
    changed = tally.fresh != 0 or not is_unchanged(search)
    if tally.fresh or (changed and _is_accepted(search)):
        search.sites[below(search.rng, len(search.sites))] = 0 if tally.fresh else search.waiting[0] + 0
        _keep_if_best(search)
    else:
        undo(search, changed)
    for index in range(tally.opened):
        search.routes[search.opened[index]].opened = False
    tally.steps += not tally.fresh
    tally.opened = tally.saved = tally.fresh = 0
    if tuning.excursion:
        steer_excursion(search, _allowed_rise(search) if tally.excursion == 1 else inf)
    adapt_prices(search)
    if not tally.closing and tally.best_broken == 0 and tally.steps >= tuning.closing * tally.length:
        _begin_closing(search)
    if tally.steps % PERIOD == 0 and len(search.routes) > 2 and search.problem.balance < len(search.problem.visits):
        shift_balance(search)
        _keep_if_best(search)


@inline
def _is_accepted(search: Search) -> bool:
    tally = search.tallies[0]
    costs, fines = rises(search)
    if tally.broken == 0:
        _learn_scale(search, costs, fines)
    uphill = costs + fines
    allowed = inf if is_kick(search, uphill) else _allowed_rise(search)
    if uphill > allowed:
        return False
    for index in range(tally.opened):
        price_exactly(search, search.opened[index])
    costs, fines = rises(search)
    return costs + fines <= allowed


@inline
def _learn_scale(search: Search, costs: float, fines: float) -> None:
    """Prices follow the scale, so unless cost held it down, it would run away where most steps break a rule."""
    tally, most = search.tallies[0], search.tuning.fined_scale
    if is_uphill(search, costs):
        tally.cost_scale = _towards_quantile(tally.cost_scale, costs)
    if most == 1:
        tally.scale = tally.cost_scale
    elif is_uphill(search, costs + fines):
        tally.scale = min(_towards_quantile(tally.scale, costs + fines), most * tally.cost_scale)


@inline
def _towards_quantile(estimate: float, rise: float) -> float:
    return estimate * (1 + SCALE_GAIN * (SCALE_QUANTILE - (rise < estimate)))


@routine
def _allowed_rise(search: Search) -> float:
    tally, tuning = search.tallies[0], search.tuning
    progress = min(tally.steps / tally.length, 1.0)
    temperature = tally.scale * tuning.hot * exp(progress * log(tuning.cold / tuning.hot))
    return -temperature * log(1 - uniform(search.rng))


@inline
def _begin_closing(search: Search) -> None:
    """Swinging prices keep shaking the plan, so a long start ends on its best plan with prices that stay high."""
    restore_plan(search, search.best_stops, search.best_counts)
    take_stock(search)
    search.tallies[0].closing = True
    _multiply_prices(search, CLOSING_MARKUP)


@routine
def _multiply_prices(search: Search, factor: float) -> None:
    for rule in range(len(search.rules)):
        search.rules[rule].price *= factor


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
