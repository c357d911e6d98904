"""The first half of a step: perhaps a long move, then a ruin, and the draw of how to recreate."""

from math import inf

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.exchange import exchange
from twovrp_cli.kernels.lns.excursion import draw_seed
from twovrp_cli.kernels.lns.recreate import sort_absent
from twovrp_cli.kernels.lns.reorder import double_bridge, reorder
from twovrp_cli.kernels.lns.ruin import complete_ruin, ruin_near, ruin_route
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.kernels.problem import NOWHERE
from twovrp_cli.kernels.rng import below, uniform

SEED_SHARE = 0.6  # of the usual ruin, for each of two places
BLINK, HIGH_BLINK = 0.004, 0.9  # the chance that an insertion is overlooked, and the most that it is in a few steps
CEILING_DROP = 2.0  # under `longest`, insertions aim up to so far below the largest route cost


@routine
def perturb(search: Search) -> None:
    step, parameters, rng, kicking = search.step, search.parameters, search.rng, search.start.kicking
    long_moves = parameters.reorder + parameters.exchange + parameters.bridge
    draw, removed = uniform(rng) * (long_moves if kicking else 1.0), parameters.removed
    seed = second_seed = draw_seed(search)
    step.lost, step.missed, step.is_bridged = 0.0, 0, False
    draw = inf if search.vehicle_of[seed] == NOWHERE else draw
    if kicking and uniform(rng) < parameters.ruin_kick:
        removed = parameters.kick_removed
    elif draw > 1 - parameters.whole_route and search.vehicle_of[seed] != NOWHERE:
        seed = second_seed = ruin_route(search, seed)
    elif draw < parameters.reorder:
        seed, second_seed = reorder(search, seed, 1 + below(rng, parameters.most_draws))
    elif draw < parameters.reorder + parameters.exchange:
        seed, second_seed = exchange(search, seed, 1 + below(rng, parameters.most_draws))
    elif draw < long_moves:
        seed, second_seed = double_bridge(search, seed)
    if step.changed:
        removed *= uniform(rng)
    if second_seed != seed:
        removed *= SEED_SHARE
        ruin_near(search, second_seed, removed)
    ruin_near(search, seed, removed)
    complete_ruin(search, seed, second_seed)
    sort_absent(search)
    _draw_how_to_recreate(search)


@inline
def _draw_how_to_recreate(search: Search) -> None:
    step, parameters, rng = search.step, search.parameters, search.rng
    step.is_open, step.removed, step.relief_due = True, step.absent, True
    step.blink = HIGH_BLINK * uniform(rng) if uniform(rng) < parameters.high_blink_steps else BLINK
    if search.problem.has_optional:
        step.optimism = 1 / (1 - uniform(rng)) if uniform(rng) < parameters.optimistic_steps else 1.0
    step.reach = uniform(rng)
    step.upgrades = parameters.reassigns and uniform(rng) < parameters.upgrade_steps
    step.ceiling = search.start.cost - search.start.lost - CEILING_DROP * search.start.scale * uniform(rng)
