"""The first half of a step: perhaps a long move, then a ruin, and the draw of how to recreate."""

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.day.unsettle import unsettle
from twovrp_cli.kernels.lns.exchange import exchange
from twovrp_cli.kernels.lns.excursion import draw_seed
from twovrp_cli.kernels.lns.reassign import reassign_at_random
from twovrp_cli.kernels.lns.recreate import sort_absent
from twovrp_cli.kernels.lns.reorder import reorder
from twovrp_cli.kernels.lns.ruin import ruin_near, ruin_route
from twovrp_cli.kernels.lns.state import NOWHERE, Search
from twovrp_cli.kernels.rng import below, uniform


@routine
def perturb(search: Search) -> None:
    parameters, rng, kicking = search.parameters, search.rng, search.start.kicking
    draw, removed = uniform(rng) * (parameters.reorder + parameters.exchange if kicking else 1.0), parameters.removed
    seed = second_seed = draw_seed(search)
    if search.problem.workday:
        _draw_for_the_day(search)
        draw = 1.0 if search.vehicle_of[seed] == NOWHERE else draw
    if kicking and uniform(rng) < parameters.ruin_kick:
        removed = parameters.kick_removed
    elif draw > 1 - parameters.whole_route and search.vehicle_of[seed] != NOWHERE:
        seed = second_seed = ruin_route(search, seed)
    elif draw < parameters.reorder:
        seed, second_seed = reorder(search, seed, 1 + below(rng, parameters.most_draws))
    elif draw < parameters.reorder + parameters.exchange:
        seed, second_seed = exchange(search, seed, 1 + below(rng, parameters.most_draws))
    elif uniform(rng) < parameters.second_seed:
        second_seed = draw_seed(search)
    if search.step.changed:
        removed *= uniform(rng)
    if second_seed != seed:
        removed *= parameters.seed_share
        ruin_near(search, second_seed, removed)
    ruin_near(search, seed, removed)
    if parameters.reassigns and search.step.changed and uniform(rng) < parameters.random_reassign:
        reassign_at_random(search)
    if search.problem.workday:
        unsettle(search, seed, second_seed)
    sort_absent(search)
    _draw_how_to_recreate(search)


@inline
def _draw_for_the_day(search: Search) -> None:
    step, parameters, rng = search.step, search.parameters, search.rng
    step.lost, step.missed = 0.0, 0
    step.merges_trips, step.is_thorough = (
        uniform(rng) < parameters.merge_trips,
        uniform(rng) < parameters.thorough_steps,
    )
    step.optimism = 1 / (1 - uniform(rng)) if uniform(rng) < parameters.optimistic_steps else 1.0


@inline
def _draw_how_to_recreate(search: Search) -> None:
    step, parameters, rng = search.step, search.parameters, search.rng
    step.is_open, step.removed, step.swaps_due = True, step.absent, parameters.swap_partners > 0
    step.blink = parameters.high_blink if uniform(rng) < parameters.high_blink_steps else parameters.blink
    step.reach = uniform(rng)
    step.upgrades = parameters.reassigns and uniform(rng) < parameters.upgrade_steps
    step.discount = min(2 * uniform(rng), 1.0) if parameters.reassigns and uniform(rng) < parameters.discount else 0.0
    step.ceiling = search.start.cost - search.start.lost - parameters.ceiling_drop * search.start.scale * uniform(rng)
