"""The steps of the search: perturb the plan, recreate it, and keep or undo the change."""

from math import exp, inf, log

from twovrp_cli.kernels.jit import inline, routine, specialised
from twovrp_cli.kernels.lns.excursion import focus_on, is_kick, steer_excursion
from twovrp_cli.kernels.lns.fleet import count_driving, list_spares, update_spares
from twovrp_cli.kernels.lns.perturb import perturb
from twovrp_cli.kernels.lns.plans import keep_if_best, restore_plan
from twovrp_cli.kernels.lns.prices import (
    PRICE_PERIOD,
    adapt_prices,
    is_uphill,
    least_rise,
    multiply_prices,
    shift_balance,
    step_rise,
)
from twovrp_cli.kernels.lns.reassign import reassign
from twovrp_cli.kernels.lns.recreate import add_reloads, recreate_next
from twovrp_cli.kernels.lns.routes import is_unchanged, undo
from twovrp_cli.kernels.lns.shorten import shorten
from twovrp_cli.kernels.lns.splice import settle
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.kernels.lns.summaries import check_all_routes, check_route
from twovrp_cli.kernels.lns.swap import relieve_overloads
from twovrp_cli.kernels.problem import FORMS
from twovrp_cli.kernels.rng import below, uniform

SCALE_QUANTILE = 0.2  # of the uphill steps, which the scale follows
SCALE_GAIN = 0.02  # how fast it follows
FULL_STEPS = 8  # one in so many is never given up


@specialised(FORMS)
def advance(search: Search, until: int, insertions: int) -> None:
    """Search until step `until`, the target, or the end of the allowed `insertions`, which may come in mid-step."""
    start, step = search.start, search.step
    if start.unchecked:
        start.unchecked = False
        for index in range(start.active):
            settle(search, search.active[index])
        start.driving = count_driving(search)
    for _ in range(insertions):
        if step.absent:
            recreate_next(search)
            continue
        if step.relief_due:
            step.relief_due = False
            if search.problem.has_reloads:
                add_reloads(search)
            if search.parameters.swap_partners:
                relieve_overloads(search)
            continue
        if step.is_open:
            _end_step(search)
        if start.steps >= until or (start.best_excess + start.best_missed == 0 and start.best_cost <= start.target):
            return
        perturb(search)
        _set_budget(search)


@inline
def _set_budget(search: Search) -> None:
    """Most steps are refused, so a step is given up as soon as that is sure. The scale is learnt from the others."""
    start, step = search.start, search.step
    step.allowed, step.budget = _allowed_rise(search), inf
    if search.parameters.gives_up and not start.kicking and start.steps % FULL_STEPS:
        step.budget = max(step.allowed, start.scale) - least_rise(search)


@inline
def _end_step(search: Search) -> None:
    start, step, parameters = search.start, search.step, search.parameters
    if start.fresh:
        _accept_first_plan(search)
    else:
        _accept_or_undo(search)
    for index in range(step.changed):
        search.routes[search.changed[index]].changed = False
    step.changed, step.saved, step.is_open = 0, 0, False
    if parameters.excursion:
        steer_excursion(search, _allowed_rise(search) if start.excursion == 1 else inf)
    adapt_prices(search)
    if not start.closing and start.best_excess == 0 and start.steps >= parameters.closing * start.length:
        _begin_closing(search)
    may_shift = len(search.routes) > 2 or search.problem.skips_visits
    if may_shift and search.problem.balance < len(search.problem.visits) and start.steps % PRICE_PERIOD == 0:
        shift_balance(search)
        keep_if_best(search)


@inline
def _accept_first_plan(search: Search) -> None:
    """It is kept whatever it costs, and is no step."""
    check_all_routes(search)
    list_spares(search)
    multiply_prices(search, 1 / search.start.markup)
    keep_if_best(search)
    search.start.fresh = False


@inline
def _accept_or_undo(search: Search) -> None:
    given_up = search.step.budget < 0
    if search.parameters.reassigns and not given_up:
        reassign(search)
    changed = given_up or not is_unchanged(search)
    if changed and not given_up and _is_accepted(search):
        focus_on(search, below(search.rng, len(search.focus)), 0)
        update_spares(search)
        keep_if_best(search)
    else:
        undo(search, changed)
    search.start.steps += 1


@inline
def _is_accepted(search: Search) -> bool:
    cost, penalties = step_rise(search)
    if (search.start.excess == 0 or search.parameters.lax) and search.step.budget == inf:
        _learn_scale(search, cost, penalties)
    if search.problem.additive and _deserves_chains(search, cost + penalties):
        for index in range(search.step.changed):
            shorten(search, search.changed[index])
        if is_unchanged(search):
            return False
        cost, penalties = step_rise(search)
    uphill = cost + penalties
    allowed = inf if is_kick(search, uphill) else search.step.allowed
    if uphill > allowed:
        return False
    for index in range(search.step.changed):
        check_route(search, search.changed[index])
    cost, penalties = step_rise(search)
    return cost + penalties <= allowed


@inline
def _deserves_chains(search: Search, uphill: float) -> bool:
    parameters = search.parameters
    is_near = uphill < parameters.chain_rise * search.start.scale
    return search.step.is_bridged or (is_near and uniform(search.rng) < parameters.chain_steps)


@inline
def _learn_scale(search: Search, cost: float, penalties: float) -> None:
    """Prices follow the scale, so unless cost held it down, it would run away where most steps break a rule."""
    start, most = search.start, search.parameters.penalised_scale
    if is_uphill(search, cost):
        start.cost_scale = _towards_quantile(search, start.cost_scale, cost)
    if most == 1:
        start.scale = start.cost_scale
    elif is_uphill(search, cost + penalties):
        start.scale = min(_towards_quantile(search, start.scale, cost + penalties), most * start.cost_scale)


@inline
def _towards_quantile(search: Search, estimate: float, rise: float) -> float:
    gain = SCALE_GAIN * (FULL_STEPS / 2 if search.parameters.gives_up else 1)
    return estimate * (1 + gain * (SCALE_QUANTILE - (rise < estimate)))


@routine
def _allowed_rise(search: Search) -> float:
    start = search.start
    progress = min(start.steps / start.length, 1.0)
    temperature = start.scale * start.hot * exp(progress * log(search.parameters.cold / start.hot))
    return -temperature * log(1 - uniform(search.rng))


@inline
def _begin_closing(search: Search) -> None:
    """Swinging prices keep shaking the plan, so a long start ends on its best plan with prices that stay high."""
    restore_plan(search, search.best)
    search.start.closing = True
    multiply_prices(search, search.parameters.closing_markup)
