"""Every number that steers the default search. They were fitted to whole families of instances.

Temperatures and prices are multiples of the *scale*, the size of a typical small move. So they know neither the unit of
cost nor any constant that every plan pays.
"""

from math import inf, sqrt
from typing import NamedTuple

import numpy as np

from twovrp_cli.kernels.problem import Problem

FEW_ROUTES = 3  # in all, or on each day
EXCURSION = 120  # steps, where routes are few
SHORT_EXCURSION = 25  # where there are many more places to try
MEDIUM = 200  # visits
LARGE = 3000  # visits; a start cannot cool so many in a time that anyone would wait
SMALL = 20  # visits; so few allow so few greedy insertions that the optimum may need many blinks
FULL = 0.97  # of the fleet's capacity
FEWEST_STEPS = 20_000  # of a run with no limit: even a handful of customers can need dozens of starts


class Parameters(NamedTuple):
    """The defaults are for many routes, which do best with one slow cooling."""

    # The length of a run.
    run_steps: int  # of a run with no limit
    start_steps: int  # of one start
    brief_steps: float = 0.125  # the share of `run_steps` for a search that a proof follows, or that repairs a plan

    # Regions, which are a few neighbouring routes of the best plan.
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
    third_cut: float = 0.25  # the chance that a move within a route is more than a reversal
    own_cut: float = 0.25  # the chance that a cut is made at the next neighbour in the same route
    other_cut: float = 0.7  # the same in another route
    near_partner: float = 0.8  # the chance that the other route is one that passes nearby
    spare_partner: float = 0.05  # if not, the chance that it is an idle vehicle
    next_partner: float = 0.5  # the chance that it is then the next neighbour's
    whole_routes: float = 0.1  # the chance that unlike vehicles exchange all their stops
    route_ends: float = 0.4  # that, or the chance that the stretches reach to an end of their routes
    fewest_exchanged: int = 4  # an exchange of fewer stops is left to the ruin

    # The moves after recreating.
    chain_steps: float = 0.0  # the share of the steps whose routes are shortened by chains of reversals
    chain_rise: float = 6.0  # a step that has cost more than this gets none
    chain_depth: int = 10  # the most reversals in a chain
    chain_choices: int = 1  # so many of its first links try every neighbour, and the others only the best
    chain_neighbours: int = 10  # the depot among them
    swap_partners: int = (
        0  # the neighbours whose routes may relieve a stop's overloaded one; all, until there is a plan
    )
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


def choose_parameters(problem: Problem) -> Parameters:
    parameters = _by_size(problem)
    if parameters.forfeit and problem.balance == len(problem.visits):
        # Prices that swing around the forfeit find room for more requests, but hide the cost. So they soon stay high.
        return parameters._replace(closing=0.25, closing_markup=1e9, highest_price=1e12, recalled=4)
    return parameters


def _by_size(problem: Problem) -> Parameters:
    visits = len(problem.visits)
    full = bool((problem.demand.sum(axis=0) > FULL * problem.capacity.sum(axis=0)).any())
    parameters = Parameters(
        run_steps=_run_steps(problem, full),
        start_steps=max(15 * visits**2, 500),
        # Between two good plans with windows lie late ones, which only a hotter search passes through.
        penalised_scale=2.5 if problem.windowed else 1.0,
        total_weight=0.2 if problem.longest else 1.0,
        odd_total_weight=0.2 if problem.longest else 1.0,
        drives_alike=_drives_alike(problem),
    )
    if visits <= SMALL:
        # The total can hide a slightly shorter longest route, which matters where the optimum is within reach.
        parameters = parameters._replace(high_blink_steps=0.05, odd_total_weight=0.01 if problem.longest else 1.0)
    if problem.workday:
        parameters = _for_a_working_day(problem, parameters)
    if len(problem.vehicles) > FEW_ROUTES:
        return _for_many_routes(problem, parameters, full)
    return _for_few_routes(problem, parameters)


def _for_many_routes(problem: Problem, parameters: Parameters, full: bool) -> Parameters:
    visits = len(problem.visits)
    if problem.windowed:
        # Neighbours in space may be hours apart, so more of the long moves are hopeless, and ruins must reach farther.
        parameters = parameters._replace(most_draws=30)
        if visits > MEDIUM:
            parameters = parameters._replace(removed=11.0, longest_string=35.0, near_visits=20, whole_route=0.03)
    # The fewer the far routes, the less it costs to try them.
    reach = max((MEDIUM / visits) ** 2 * 2, 1)
    return parameters._replace(
        start_steps=max(parameters.start_steps, visits**3 // 5),
        regions=min(max(visits / LARGE, 0.4), 0.98) if _suits_regions(problem) else 0.0,
        far_steps=min(reach * parameters.far_steps, 0.4),
        crowded_far_steps=reach * parameters.crowded_far_steps,
        # A larger vehicle is no help on another day, or against the balance.
        upgrade_steps=parameters.upgrade_steps * (problem.day.days <= 1 and problem.balance == visits),
        swap_partners=(25 if full else 16) * (not problem.day.has_optional),
        reassigns=bool(problem.vehicles["kind"].max() + 1 > max(problem.day.days, 1)),
    )


def _for_few_routes(problem: Problem, parameters: Parameters) -> Parameters:
    """A few long routes do best with many short, cold starts, with excursions, and under lax rules at first."""
    visits = len(problem.visits)
    parameters = parameters._replace(
        start_steps=max(2 * visits**2, 500),
        greedy_start=False,
        hot=0.1,
        cold=0.03,
        first_price=2.0,
        price_gain=1.5,
        closing=2.0,
        longest_string=7.0,
        disc=0.3,
        random_order=0.75,
        reorder=0.35,
        exchange=0.06,
        excursion=EXCURSION,
    )
    if problem.reversible:
        return parameters._replace(
            chain_steps=min(visits / 160, 1.0),
            excursion=SHORT_EXCURSION if visits > 2 * MEDIUM else min(max(visits * 3 // 4, 40), EXCURSION),
            excursion_pause=0.35,
            kick_removed=45.0,
            own_cut=0.4,
            most_draws=8,
            feasible_share=0.3 if problem.balance < visits else parameters.feasible_share,
        )
    if problem.additive:
        # Roads that differ by direction make a rougher landscape, which needs more heat and finer ruins.
        return parameters._replace(
            start_steps=max(5 * visits**2, 500),
            hot=0.4,
            price_gain=0.8,
            removed=7.0,
            longest_string=3.5,
            least_kick=1.7,
        )
    return parameters


def _suits_regions(problem: Problem) -> bool:
    """Some routes must be free to change, whatever the others do."""
    is_shared = problem.longest or problem.balance < len(problem.visits) or problem.visits["copies"].max() > 1
    # A working day's steps are so slow that a small one is better off with all of them in its starts.
    is_small = len(problem.visits) <= (MEDIUM if problem.workday else SMALL)
    return not (is_shared or problem.day.has_optional or is_small)


def _drives_alike(problem: Problem) -> bool:
    tariffs = problem.vehicles["roads"], problem.vehicles["per_distance"], problem.inside, problem.surcharge
    return problem.additive and not problem.roads_missing and all((rows == rows[0]).all() for rows in tariffs)


def _for_a_working_day(problem: Problem, parameters: Parameters) -> Parameters:
    day, weighed = problem.day, bool(problem.vehicles["per_load"].any())
    if len(day.places) or day.orders["is_shipment"].any():
        # Most long moves split a trip or a shipment.
        parameters = parameters._replace(exchange=0.15, reorder=0.03)
    if day.days > 1 and len(problem.vehicles) <= FEW_ROUTES * day.days:
        parameters = parameters._replace(excursion=EXCURSION)
    if day.orders["missed"].any():
        parameters = parameters._replace(first_markup=1e6, forfeit=_forfeit(problem))
    # The estimate for a shipment knows only its own amount.
    mixed_pairs = day.shipped.any() and (day.has_releases or day.pickup.any() or problem.demand.any())
    misleads = _is_scheduled(problem) or problem.has_floors or (day.has_cargo and weighed) or mixed_pairs
    return parameters._replace(
        shortlist=8 if misleads else 2 if len(day.places) else 1,
        eager_reloads=problem.has_floors or problem.roads_missing or weighed,
        thorough_steps=0.1 if len(problem.visits) <= SMALL else 0.002,
    )


def _is_scheduled(problem: Problem) -> bool:
    return problem.workday and problem.timed and problem.day.needs_schedule


def _forfeit(problem: Problem) -> float:
    """More than it is likely to cost to make room for one more request: all prizes, and a few of the dearest routes."""
    vehicles, day, visits = problem.vehicles, problem.day, problem.visits
    times = np.concatenate([day.windows.ravel(), vehicles["shift_start"], day.terms["release"], day.breaks["earliest"]])
    horizon = times[np.isfinite(times)].max() + visits["service"].sum() + problem.delay * vehicles["pace"].max()
    per_time = (
        vehicles["per_time"]
        + vehicles["per_start"]
        + day.terms["late_price"].max(where=day.terms["late_price"] < inf, initial=0)
    )
    aboard = (problem.demand + day.pickup + np.abs(day.shipped))[:, 0].sum()
    routes = (
        vehicles["fixed"]
        + problem.detour * (vehicles["per_distance"] + vehicles["per_load"] * aboard)
        + per_time * horizon
    )
    prizes = day.orders["prize"]
    return (
        float(prizes[prizes < inf].sum() + 3 * visits["copies"].max() * (routes.max() + problem.surcharge.max())) or 1.0
    )


def _run_steps(problem: Problem, full: bool) -> int:
    """About a second's worth at 50 customers, so fewer where they are slower."""
    visits = len(problem.visits)
    slowness = 1 if problem.additive else 5 if problem.needs_walk or problem.day.has_cargo else 2.5
    slowness = 12 if _is_scheduled(problem) else slowness
    # Few steps keep both the windows and the capacities of a full fleet, so it needs more of them.
    effort = 3 if problem.windowed and full else 1
    return max(int(effort * min(3500 * visits, 27_000 * sqrt(visits), 1_000_000) / slowness), FEWEST_STEPS)
