"""The first half of a step: perhaps a long move, then a ruin, and the mood in which to recreate."""

from twovrp_cli.kernels.jit import inline, routine
from twovrp_cli.kernels.lns.excursion import draw_site
from twovrp_cli.kernels.lns.moves import exchange, reorder
from twovrp_cli.kernels.lns.recreate import shuffle_waiting
from twovrp_cli.kernels.lns.refit import gamble
from twovrp_cli.kernels.lns.ruin import ruin_near
from twovrp_cli.kernels.lns.state import Search
from twovrp_cli.kernels.rng import below, uniform

REMOVED = 8.0  # stops that a ruin takes, on average
WRECKED = 32.0  # the same for a kick that is a ruin
WRECK = 0.35  # the chance of such a kick; the others are long moves
SECOND_SITE = 0.12  # the chance that a ruin strikes in two places, so that load can go both ways
MOST_DRAWS = 10  # sets of cuts that a long move chooses from
BLINK = 0.004  # the chance that an insertion overlooks its best position
CARELESS_BLINK = 0.4
THOROUGH = 0.4  # the chance that a large fleet's far routes are tried even when a near one has room
GAMBLE = 0.3
REBATE = 0.15  # the chance that insertions discount fixed costs, which later ones may come to share


@routine
def disturb(search: Search) -> None:
    tally, tuning, rng = search.tallies[0], search.tuning, search.rng
    draw, removed = uniform(rng) * (tuning.reorder + tuning.exchange if tally.kicking else 1.0), REMOVED
    site = second_site = draw_site(search)
    if tally.kicking and uniform(rng) < WRECK:
        removed = WRECKED
    elif draw < tuning.reorder:
        site, second_site = reorder(search, site, 1 + below(rng, MOST_DRAWS))
    elif draw < tuning.reorder + tuning.exchange:
        site, second_site = exchange(search, site, 1 + below(rng, MOST_DRAWS))
    elif uniform(rng) < SECOND_SITE:
        second_site = draw_site(search)
    if tally.opened:
        removed *= uniform(rng)
    if second_site != site:
        removed *= 0.6
        ruin_near(search, second_site, removed)
    ruin_near(search, site, removed)
    if tuning.refits and uniform(rng) < GAMBLE:
        gamble(search)
    tally.removed, tally.relieving = tally.waiting, tuning.swap_partners > 0
    shuffle_waiting(search)
    _choose_mood(search)


@inline
def _choose_mood(search: Search) -> None:
    tally, rng = search.tallies[0], search.rng
    tally.blink = CARELESS_BLINK if uniform(rng) < search.tuning.careless else BLINK
    tally.thorough = search.problem.timed or uniform(rng) < THOROUGH
    tally.rebate = min(2 * uniform(rng), 1.0) if search.tuning.refits and uniform(rng) < REBATE else 0.0
    # Under `longest`, insertions aim a little below the present largest cost.
    tally.ceiling = tally.cost - 2 * tally.scale * uniform(rng)
