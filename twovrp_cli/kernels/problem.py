"""An instance as arrays: the only form that kernels see. `building/` makes it.

A customer with `visits: k` becomes k consecutive *visits*. A *stop* is a visit with a direction,
`2 * visit + reversed`, so `stop ^ 1` is the same visit the other way round. Vehicles that are alike in
every respect share a *kind*. A *request* is what the search has to place: all the visits to one customer, or
the two ends of a shipment. A split order has as many visits as it may need, of which a plan makes some. The stops after
those of the last visit are the reloads, a pair for each place.
"""

from collections.abc import Iterable, Mapping
from typing import Annotated, NamedTuple

import numpy as np

from twovrp_cli.kernels.arrays import Indices, Ints
from twovrp_cli.kernels.jit import inline
from twovrp_cli.kernels.records import Record, Records
from twovrp_cli.model.metrics import Floats

# The stops of each vehicle, in the order of the vehicles.
Routes = list[list[int]]
# What each visit to a split order brings, in the first dimension.
Amounts = Mapping[int, float]

OPEN_END = -1  # in place of a location, at either end of a route
NOWHERE = -1  # in place of a visit, a stop, a vehicle or a position
# Costs that differ by less than this share of their size count as equal.
COST_TOLERANCE = 1e-12
# The same for costs that many steps of a search have updated, each with its rounding.
DRIFT_TOLERANCE = 1e3 * COST_TOLERANCE
# However large the cost, a proof takes no more than this for rounding.
PROOF_MARGIN = 1e-6
# A proof with a relative tolerance does not say `optimal` if that could hide a whole unit of cost.
MOST_HIDDEN = 0.5


def rounding_in(cost: float) -> float:
    """The largest difference from this cost that a proof may take for rounding."""
    return min(COST_TOLERANCE * cost, PROOF_MARGIN)


class Van(Record):
    """A vehicle."""

    kind: int
    start: int  # locations, or OPEN_END
    end: int
    roads: int  # which matrix of `Problem.distance` it uses
    times: int  # and which of `Problem.duration`
    lengths: int  # and of `Problem.length`
    pace: float  # the time that a unit of duration takes at its top speed
    fixed: float  # the cost of leaving home
    per_distance: float
    per_load: float
    per_time: float
    overtime_after: float
    per_overtime: float
    per_start: float  # 1 under the objective latency, where the other rates are 0
    shift_start: float
    latest_start: float  # no later beginning is allowed, or of any use
    shift_end: float
    max_distance: float
    max_travel_time: float
    max_duration: float
    max_stops: float
    always_drives: bool
    walks: bool  # a segment only bounds the clock of its routes
    speeds_from: int  # its rows of `Problem.speeds`, without the last
    speeds_to: int
    breaks_from: int  # and of `Problem.breaks`
    breaks_to: int
    owed_to: int  # the breaks before this row are taken however short its day is
    most_reloads: int
    reload_service: float
    day: int  # 0 without days
    floor_length: float
    floor_width: float


class Visit(Record):
    service: float
    earliest: float  # the first and the last time at which service may start
    latest: float
    two_way: int  # 1 if its direction can matter
    request: int
    first: int  # the first visit to the same customer
    copies: int  # how many visits that customer has
    partner: int  # the other end of its shipment, or NOWHERE. The origin is the lower visit
    walks: bool  # a segment only bounds the clock of a route that has it
    setup: float
    release: float
    late_price: float  # infinite if it may not be late
    windows_from: int  # its rows of `Problem.windows`, without the last
    windows_to: int
    items_from: int  # and of `Problem.items`
    items_to: int
    customer: int  # its position in the instance


class Request(Record):
    begin: int  # its visits, without the last
    end: int
    prize: float  # infinite if it must be served
    missed: int  # if it is left out only as a last resort, how much that weighs; else 0
    patterns_from: int  # its rows of `Problem.patterns`, without the last
    patterns_to: int


class Break(Record):
    earliest: float
    latest: float
    duration: float


class Tie(Record):
    """A link or a ride limit, as one of its two visits sees it."""

    other: int
    lag: float  # the least time from the start of this service to that of the other; it may be negative
    lead: float  # the same from the other to this
    is_ride: bool  # if so, the lag is to the end of the other service
    same_vehicle: bool
    other_vehicle: bool
    same_day: bool


class Problem(NamedTuple):
    vehicles: Records[Van]
    visits: Records[Visit]
    requests: Records[Request]
    entry: Annotated[Indices, "stop"]  # the location where it is entered; it is left at entry[stop ^ 1]
    inside: Annotated[Floats, "kind, stop"]  # the distance inside; infinite for a forbidden vehicle or direction
    surcharge: Annotated[Floats, "kind, visit"]  # the customer's key `penalty`, and the cost of a change
    change_costs: Annotated[Floats, "kind, visit"]
    demand: Annotated[Floats, "visit, dimension"]  # with floors the last dimension is area
    pickup: Annotated[Floats, "visit, dimension"]
    shipped: Annotated[Floats, "visit, dimension"]  # negative at a destination
    marks: Annotated[Floats, "visit, stage or goods"]  # numbered from 1; 0 for none
    orders: Annotated[Floats, "visit, dimension"]  # the whole of a split one. A search changes its own copy of `demand`
    fineness: Annotated[Floats, "visit"]  # the parts into which a unit of its order may be split; 0 if it may not be
    ties: Records[Tie]
    tie_rows: Ints  # where those of each visit begin
    hold: Annotated[Floats, "vehicle, dimension"]  # for what is aboard at one time
    capacity: Annotated[Floats, "vehicle, dimension"]  # for the sum of its demands; infinite if it may reload
    load_weight: Annotated[Floats, "dimension"]  # 1 over a typical amount
    # What `Van.per_distance` is paid for: the length or a matrix of costs, or its mean with the travel time.
    distance: Annotated[Floats, "roads, from, to"]  # infinite where there is no road
    length: Annotated[Floats, "lengths, from, to"]  # what `max_distance` limits
    duration: Annotated[Floats, "times, from, to"]  # at speed 1
    speeds: Annotated[Floats, "period, until or speed"]
    windows: Annotated[Floats, "window, opens or closes"]
    breaks: Records[Break]
    reloads: Indices  # the stop of each place of reloading
    may_reload: Annotated[Indices, "vehicle, place"]
    patterns: Ints  # a bit for each day
    items: Annotated[Floats, "item, length or width"]  # empty unless some vehicle has a floor
    days: int
    balance: int  # the number of visits where there is no limit
    detour: float  # what a walk counts for a missing road: more than any two real ones
    delay: float  # the same for its duration
    length_weight: float  # the distance that a unit of length is typically worth
    roads_missing: bool  # some distance is infinite
    symmetric: bool  # every distance matrix is
    timed: bool  # the clock affects a cost or a rule
    windowed: bool  # some customer has a window
    speeds_change: bool
    weighed: bool  # some vehicle pays for the load that it carries
    additive: bool  # the order of the stops matters only through the cost of the roads
    reversible: bool  # it is additive, no road is missing, and any stretch costs the same in both directions
    longest: bool  # the objective is the largest route cost
    pays_changes_apart: bool  # and the costs of changes are added to it, although the routes' prices hold them
    counts_vehicles: bool  # plans are ranked by the vehicles that serve anyone, and only then by cost
    has_floors: bool  # some items must be laid out
    has_walks: bool  # some vehicle or visit `walks`
    has_cargo: bool  # what is aboard is no plain sum of demands
    has_reloads: bool
    has_shipments: bool
    has_releases: bool
    has_setups: bool
    has_meters: bool  # some limit on driving is not on `distance`
    has_marks: bool
    has_overtime: bool
    has_links: bool  # or ride limits. The timetable of `links/` then takes the place of the walks
    ties_routes: bool  # some tie may be between two routes
    has_splits: bool
    has_optional: bool  # some request may be left out
    has_weeks: bool  # the day of some visit restricts those of its customer's others
    skips_visits: bool  # a plan need not make all visits
    keys: frozenset[str]  # those that the instance uses


_PLAIN_TRIPS = dict.fromkeys(("has_walks", "has_reloads", "has_releases", "has_setups"), False)
_PLAIN_ROUTES = _PLAIN_TRIPS | dict.fromkeys(("has_cargo", "has_shipments"), False)
_PLAIN_REQUESTS = dict.fromkeys(("has_optional", "has_weeks", "skips_visits"), False)
_NO_LINKS = dict.fromkeys(("has_marks", "has_overtime", "has_links", "has_splits", "has_meters"), False)
# The sets of flags for which a kernel may be compiled apart, so that a problem does not pay for rules that it lacks.
FORMS = (
    {"additive": True} | _PLAIN_ROUTES | _PLAIN_REQUESTS | _NO_LINKS,
    {"additive": True} | _PLAIN_ROUTES | _NO_LINKS,
    {"additive": False} | _PLAIN_ROUTES | _PLAIN_REQUESTS | _NO_LINKS,
    {"additive": False} | _NO_LINKS,
    {"additive": True} | _PLAIN_ROUTES | _NO_LINKS | {"has_splits": True},
    {"additive": False} | _PLAIN_TRIPS | _PLAIN_REQUESTS | _NO_LINKS | {"has_links": True},
    {"additive": False},
)


@inline
def is_reload(problem: Problem, stop: int) -> bool:
    return problem.has_reloads and stop >= 2 * len(problem.visits)


@inline
def may_reload(problem: Problem, vehicle: int, stop: int) -> bool:
    return problem.may_reload[vehicle, (stop >> 1) - len(problem.visits)] > 0


@inline
def is_split(problem: Problem, visit: int) -> bool:
    return problem.has_splits and visit < len(problem.visits) and problem.fineness[visit] > 0


@inline
def set_amount(problem: Problem, visit: int, amount: float) -> None:
    problem.demand[visit, 0] = amount
    for dimension in range(1, problem.demand.shape[1]):
        problem.demand[visit, dimension] = problem.orders[visit, dimension] * amount / problem.orders[visit, 0]


def with_amounts(problem: Problem, amounts: Amounts) -> Problem:
    """With its own copy of the demands, if they may change."""
    own = problem._replace(demand=problem.demand.copy()) if problem.has_splits else problem
    for visit, amount in amounts.items():
        set_amount(own, visit, amount)
    return own


def visits_in(problem: Problem, routes: Iterable[list[int]]) -> Ints:
    visits = np.array([stop >> 1 for stops in routes for stop in stops], np.int64)
    return visits[visits < len(problem.visits)]


def first_visits(problem: Problem) -> Ints:
    """One for each customer."""
    return np.flatnonzero(problem.visits["first"] == np.arange(len(problem.visits)))


def usual_visits(problem: Problem) -> Ints:
    """All but the further ones of split orders, most of which a plan does not make."""
    return np.flatnonzero((problem.visits["first"] == np.arange(len(problem.visits))) | (problem.fineness == 0))
