"""Every number that steers the default search. `solvers/search/tuning.py` fits them to a problem.

Temperatures and prices are multiples of the *scale*, the size of a typical small move. So they know neither the unit of
cost nor any constant that every plan pays.
"""

from typing import NamedTuple


class Parameters(NamedTuple):
    """The defaults are for many routes, which do best with one slow cooling."""

    # The length of a run.
    run_steps: int  # of a run with no limit
    start_steps: int  # of one start
    brief_steps: float = 0.125  # the share of `run_steps` for a search that a proof follows, or that repairs a plan

    # Regions, which are a few neighbouring routes of a plan.
    regions: float = 0.0  # the share of a run that goes to them, after the starts
    region_visits: int = 70  # in one, at first
    region_share: float = 0.6  # or this share of all, if that is fewer
    region_routes: int = 3  # the fewest
    region_spares: int = 3  # its idle vehicles of each kind, for each of its routes
    region_noise: float = 1.3  # a route's distance from the region's centre counts up to so many times
    taken_markup: float = 3.0  # and so many times if the route is in another region
    region_growth: float = 0.1  # for each time that regions have covered the plan since one last improved it
    region_hot: float = 0.7  # their first temperature
    learning: float = 0.2  # the weight of each one's scale and prices in those that the next begins with
    sweeps: float = 3.0  # the times that they should cover the plan
    least_effort: float = 10.0  # their steps for each visit, which follow from that
    most_effort: float = 300.0

    # The population, which is the plans that regions are drawn from.
    most_plans: int = 12  # at first; a longer run makes longer starts, and not more
    ripe: float = 0.45  # the share of `start_steps` without which a start is not worth crossing
    cross: float = 0.9  # the chance that a region begins with the routes of another plan
    cross_hot: float = 0.35  # its first temperature then
    cross_effort: float = 0.3  # and its share of the usual steps
    cross_tries: int = 3  # the places at which it looks for routes that differ between the two plans
    last_cross: float = 0.92  # the share of the stage after which only the best plan is left

    # The first plan.
    greedy_start: bool = True  # by savings where they suit, else bulkiest first; if not, in random order
    savings_neighbours: int = 20  # the visits that savings may join a visit to
    savings_shape: float = 1.3  # the greatest weight that savings give to the road that a join adds
    first_markup: float = 1000.0  # on the prices in the very first plan, so that even the shortest run is feasible

    # Annealing.
    hot: float = 0.9  # the first and the last temperature
    cold: float = 0.05
    scale_quantile: float = 0.2  # of the uphill steps, which the scale follows
    scale_gain: float = 0.02  # how fast it follows
    penalised_scale: float = 1.0  # the most times that penalties may enlarge it; with 1 they play no part
    total_weight: float = 1.0  # under `longest`, the weight of the total beside the largest route cost
    odd_total_weight: float = 1.0  # the same in every other start

    # Prices, for each unit by which a rule is broken.
    first_price: float = 100.0
    lowest_price: float = 0.02
    highest_price: float = 1e9
    price_period: int = 50  # the steps between two changes
    feasible_share: float = 0.45  # of the steps in which each rule should be kept
    price_gain: float = 0.4  # how fast they adapt
    closing: float = 0.75  # the share of a start after which they stay high
    closing_markup: float = 10.0

    # Ruin.
    neighbours: int = 64  # listed for each visit
    removed: float = 8.0  # the stops that it takes, on average
    longest_string: float = 15.0
    split_string: float = 0.5  # the chance that a string spares some stops in its middle
    most_spared: int = 6
    disc: float = 0.0  # the chance that it takes the nearest customers that are visited once, in place of strings
    whole_route: float = 0.0  # the chance that it takes a whole route, so that the plan may do with one fewer
    longest_cleared: int = 30  # the most stops of such a route
    second_seed: float = 0.12  # the chance that it strikes in two places, so that load can go both ways
    seed_share: float = 0.6  # of `removed`, for each of those two

    # Recreate.
    random_order: float = 0.25  # the chance of inserting in random order, and not by a key
    blink: float = 0.004  # the chance that an insertion overlooks its best position
    high_blink: float = 0.4  # the same in a few steps
    high_blink_steps: float = 0.003  # the share of those steps
    few_vehicles: int = 12  # more than these are reached through the neighbour lists
    near_visits: int = 12  # a route is near a visit if it holds one of so many neighbours
    far_steps: float = 0.03  # the share of the steps whose insertions try all routes
    crowded_far_steps: float = 0.12  # that do so where no near route has room
    spare_steps: float = 0.3  # that try an idle vehicle of each kind
    upgrade_steps: float = 0.5  # that count on a larger vehicle for a full route
    short_route: int = 3  # a far route with more stops is tried only at its ends
    long_route: int = 70  # a longer one is tried only at its ends and beside its nearest stops
    near_stops: int = 5
    packed_stops: int = 8  # up to so many, the packer answers soon enough to be asked at every insertion
    discount: float = 0.3  # the chance that insertions discount fixed costs, which later ones may come to share
    ceiling_drop: float = 2.0  # under `longest`, insertions aim up to so far below the largest route cost

    # The long moves.
    reorder: float = 0.1  # the chance of one within a route, before the ruin
    exchange: float = 0.5  # the chance of one between two routes
    most_draws: int = 10  # the sets of cuts that it chooses from
    penalty_weight: float = 0.3  # the share of its penalties that the ruin is expected to leave
    cut_at_end: float = 0.1  # the chance that a route is cut at its start or its end
    whole_tour: float = 0.0  # the chance that a move within a route reverses all of it, or begins it elsewhere
    third_cut: float = 0.25  # the chance that a move within a route is more than a reversal
    own_cut: float = 0.25  # the chance that a cut is made at the next neighbour in the same route
    other_cut: float = 0.7  # the same in another route
    near_partner: float = 0.8  # the chance that the other route is one that passes nearby
    spare_partner: float = 0.05  # if not, the chance that it is an idle vehicle
    next_partner: float = 0.5  # the chance that it is then the next neighbour's
    whole_routes: float = 0.1  # the chance that different vehicles exchange all their stops
    route_ends: float = 0.4  # that, or the chance that the stretches reach to an end of their routes
    fewest_exchanged: int = 4  # an exchange of fewer stops is left to the ruin

    # The moves after recreating.
    chain_steps: float = 0.0  # the share of the steps whose routes are shortened by chains of reversals
    chain_rise: float = 6.0  # a step that has cost more than this gets none
    chain_depth: int = 10  # the most reversals in a chain
    chain_choices: int = 1  # so many of its first links try every neighbour, and the others only the best
    chain_neighbours: int = 10  # the depot among them
    swap_partners: int = 0  # the neighbours that a stop of an overloaded route looks at; all, until there is a plan
    hopeless_rise: float = 1.0  # a step gets no relief if it would then still cost more than this
    reassigns: bool = False  # whole routes are handed to other kinds of vehicle
    drives_alike: bool = False  # all vehicles pay the same from a route's first stop to its last
    random_reassign: float = 0.3  # the chance that a ruined route is then handed to any idle vehicle

    # The rules of a working day.
    shortlist: int = 1  # the insertions that get their true price; with 1 the estimate is taken for it
    thorough_steps: float = 0.0  # the share of the steps that price many more, whatever their estimates
    thorough_shortlist: int = 24
    random_choice: float = 0.25  # the chance that such a step takes any insertion of its shortlist
    eager_reloads: bool = False  # a new reload is tried even where the trip has room, since it may be cheaper
    whole_requests: float = 0.5  # the chance that the ruin takes all the visits of each customer that it strikes
    merge_trips: float = 0.12  # the chance that it takes reloads too
    recalled: int = 10  # the most requests that it calls back from among those that are left out nearby
    optimistic_steps: float = 0.3  # the share that overrate prizes, which may pay for a detour only together
    first_optimism: float = 100.0  # the factor by which the first plan does
    force_balance: float = 0.2  # the chance of aiming at another number of stops, though the plan does not have it
    forfeit: float = 0.0  # the penalty for leaving out a request that has no prize
    forfeit_markup: float = 30.0  # the first prices are up to so many times that

    # Excursions.
    excursion: int = 0  # the steps of one; 0 for none
    first_excursion: int = 300  # the steps that a start needs to reach its first local optimum
    excursion_pause: float = 0.7  # between two, on average, as a share of the length of one
    ruin_kick: float = 0.35  # the chance that the kick is a large ruin, and not a long move
    kick_removed: float = 32.0  # the stops that such a ruin takes
    least_kick: float = 3.0  # the search would soon undo a smaller one
    give_up: float = 0.05  # the chance of waiting no longer for such a kick
    focus: float = 0.5  # the share of an excursion's steps that go to where the plan has lately changed
    focus_visits: int = 8  # how many such places are remembered
