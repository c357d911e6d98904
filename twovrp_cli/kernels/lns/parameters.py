"""The numbers of the default search that `solvers/search/tuning.py` fits to a problem, or that switch a mechanism off.

Temperatures and prices are multiples of the *scale*, the size of a typical small move. So they know neither the unit of
cost nor any constant that every plan pays.
"""

from typing import NamedTuple


class Parameters(NamedTuple):
    """The defaults are for many routes, which do best with one slow cooling."""

    # The length of a run.
    run_steps: int  # of a run with no limit
    start_steps: int  # of one start
    first_round: int  # of one of those that end a run with no limit if they agree

    # Regions, which are a few neighbouring routes of a plan.
    regions: float = 0.0  # the share of a run that goes to them, after the starts
    cross: float = 0.9  # the chance that a region begins with the routes of another plan
    reheats: bool = False  # in place of regions, each start begins with the best plan and is crossed with it

    # Annealing.
    hot: float = 0.9  # the first and the last temperature
    cold: float = 0.05
    penalised_scale: float = 1.0  # the most times that penalties may enlarge it; with 1 they play no part

    # Prices, for each unit by which a rule is broken.
    first_price: float = 100.0
    highest_price: float = 1e9
    lax: bool = False  # those of the routes' rules are held low at first, and rise as the search cools
    feasible_share: float = 0.45  # of the steps in which each rule should be kept
    price_gain: float = 0.4  # how fast they adapt
    quick_visits: float = 1e9  # in a search with more visits than this, they adapt more slowly
    closing: float = 0.75  # the share of a start after which they stay high
    closing_markup: float = 10.0

    # Ruin.
    removed: float = 8.0  # the stops that it takes, on average
    longest_string: float = 15.0
    whole_route: float = 0.0  # the chance that it takes a whole route, so that the plan may do with one fewer

    # Recreate.
    greedy_start: bool = True  # the first plan is by savings, or else bulkiest first; if not, in random order
    gives_up: bool = False  # a step ends as soon as it is sure to be refused
    random_order: float = 0.25  # the chance of inserting in random order, and not by a key
    high_blink_steps: float = 0.003  # the share of the steps that overlook many insertions
    near_visits: int = 12  # a route is near a visit if it holds one of so many neighbours
    far_steps: float = 0.03  # the share of the steps whose insertions try all routes
    upgrade_steps: float = 0.5  # that count on a larger vehicle for a full route
    long_route: int = 70  # a longer one is tried only at its ends and beside its nearest stops

    # The long moves.
    reorder: float = 0.1  # the chance of one within a route, before the ruin
    exchange: float = 0.5  # the chance of one between two routes
    bridge: float = 0.0  # the chance of a double bridge, which needs chains
    most_draws: int = 10  # the sets of cuts that the first two choose from
    penalty_weight: float = 0.3  # the share of its penalties that the ruin is expected to leave
    own_cut: float = 0.25  # the chance that a cut is made at the next neighbour in the same route
    cut_at_end: float = 0.0  # the chance that a reversal reaches to the start of its route, and likewise to its end
    route_ends: float = 0.4  # the chance that the stretches reach to an end of their routes

    # The moves after recreating.
    chain_steps: float = 0.0  # the share of the steps whose routes are shortened by chains of reversals
    chain_rise: float = 6.0  # a step that has cost more than this gets none
    swap_partners: int = 0  # the neighbours that a stop of an overloaded route looks at; all, until there is a plan
    reassigns: bool = False  # whole routes are handed to other kinds of vehicle

    # Requests that have a choice of days, or may be left out.
    whole_requests: float = 0.5  # the chance that the ruin takes all the visits of each customer that it strikes
    takes_partners: bool = True  # it takes the stops that are linked to one, too
    bold_splits: float = 0.7  # the chance that an order is split although two parts cost more than one
    recalled: int = 10  # the most requests that it calls back from among those that are left out nearby
    optimistic_steps: float = 0.3  # the share that overrate prizes, which may pay for a detour only together
    first_optimism: float = 100.0  # the factor by which the first plan does
    forfeit: float = 0.0  # the penalty for leaving out a request that has no prize

    # Excursions.
    excursion: int = 0  # the steps of one; 0 for none
    excursion_pause: float = 0.7  # between two, on average, as a share of the length of one
    ruin_kick: float = 0.35  # the chance that the kick is a large ruin, and not a long move
    kick_removed: float = 32.0  # the stops that such a ruin takes
    focus: float = 0.5  # the share of an excursion's steps that go to where the plan has lately changed
