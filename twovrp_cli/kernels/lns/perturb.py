"""The first half of a step: perhaps a long move, then a ruin, and the draw of how to recreate."""

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.exchange import exchange
from twovrp_cli.kernels.lns.excursion import draw_seed
from twovrp_cli.kernels.lns.reassign import reassign_at_random
from twovrp_cli.kernels.lns.recreate import sort_absent
from twovrp_cli.kernels.lns.reorder import reorder
from twovrp_cli.kernels.lns.ruin import ruin_near
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.kernels.rng import below, uniform


@routine
def perturb(search: Search) -> None:
    parameters, rng, kicking = search.parameters, search.rng, search.start.kicking
    draw, removed = uniform(rng) * (parameters.reorder + parameters.exchange if kicking else 1.0), parameters.removed
    seed = second_seed = draw_seed(search)
    if kicking and uniform(rng) < parameters.ruin_kick:
        removed = parameters.kick_removed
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
    if parameters.reassigns and uniform(rng) < parameters.random_reassign:
        reassign_at_random(search)
    sort_absent(search)
    _draw_how_to_recreate(search)


@inline
def _draw_how_to_recreate(search: Search) -> None:
    step, parameters, rng = search.step, search.parameters, search.rng
    step.removed, step.swaps_due = step.absent, parameters.swap_partners > 0
    step.blink = parameters.high_blink if uniform(rng) < parameters.high_blink_steps else parameters.blink
    step.far_routes = search.problem.timed or uniform(rng) < parameters.far_routes
    step.discount = min(2 * uniform(rng), 1.0) if parameters.reassigns and uniform(rng) < parameters.discount else 0.0
    step.ceiling = search.start.cost - parameters.ceiling_drop * search.start.scale * uniform(rng)
