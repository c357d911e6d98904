"""The fewest vehicles that any plan needs which leaves nothing out that it could serve."""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

import numpy as np

from twovrp_cli.kernels.arrays import SLACK, Ints, Mask
from twovrp_cli.kernels.problem import Problem

MOST_PAIRED = 400  # places, for which the quickest ways between all are worth working out
ROOM = SLACK**2  # more than any rounding in a sum


class FleetBound(NamedTuple):
    vehicles: int
    cause: str  # in words that follow "because"


def fleet_bound(problem: Problem) -> FleetBound:
    visits = _sure_visits(problem)
    bounds = [FleetBound(min(len(visits), 1), "somebody must serve the stops"), *_by_sums(problem, visits)]
    if 0 < len(visits) <= MOST_PAIRED:
        size = _clique(_conflicts(problem, visits))
        bounds.append(FleetBound(size, f"there are {size} stops of which no two can share a vehicle"))
    return max(bounds, key=lambda bound: bound.vehicles)


def _sure_visits(problem: Problem) -> Ints:
    """Where a pattern or a split leaves their number open, the first stands for the customer."""
    visits, requests = problem.visits, problem.requests[problem.visits["request"]]
    is_open = (requests["patterns_from"] < requests["patterns_to"]) | (problem.fineness > 0)
    is_wanted = (requests["prize"] == inf) | (requests["missed"] > 0)
    return np.flatnonzero(is_wanted & (~is_open | (visits["first"] == np.arange(len(visits)))))


def _by_sums(problem: Problem, visits: Ints) -> Iterator[FleetBound]:
    vans = problem.vehicles
    loads = problem.hold * (1 + vans["most_reloads"][:, None])
    on_duty = np.minimum(vans["shift_end"] - vans["shift_start"], vans["max_duration"])
    sums = [
        *zip(problem.orders[visits].sum(axis=0), loads.T, ["carry all that is delivered"] * len(loads.T), strict=True),
        *zip(problem.pickup[visits].sum(axis=0), loads.T, ["carry all that is picked up"] * len(loads.T), strict=True),
        (len(visits), vans["max_stops"], "make so many stops"),
        (problem.visits["service"][visits].sum(), on_duty, "spend so much time at the stops"),
    ]
    for needed, offered, task in sums:
        too_few = np.count_nonzero(np.cumsum(np.sort(offered)[::-1]) * ROOM < needed)
        yield FleetBound(int(too_few) + bool(needed), f"no {too_few} of the vehicles can {task}")


def _conflicts(problem: Problem, visits: Ints) -> Mask:
    """Whether no route can have both visits."""
    own, whole = problem.visits[visits], problem.orders[visits] * (problem.fineness[visits] == 0)[:, None]
    is_allowed = np.minimum(problem.inside[:, 2 * visits], problem.inside[:, 2 * visits + 1]) < inf
    may_share = np.zeros((len(visits), len(visits)), bool)
    for kind, vehicle in zip(*np.unique(problem.vehicles["kind"], return_index=True), strict=True):
        fit = (whole[:, None] + whole <= ROOM * problem.capacity[vehicle]).all(axis=2)
        may_share |= fit & is_allowed[kind, :, None] & is_allowed[kind]
    may_precede = _may_precede(problem, visits)
    conflicts = ~(may_share & (may_precede | may_precede.T)) | (own["first"][:, None] == own["first"])
    return conflicts & ~np.eye(len(visits), dtype=bool)


def _may_precede(problem: Problem, visits: Ints) -> Mask:
    """By the quickest way through any other stops, since a detour may be a shortcut."""
    places, index = np.unique(problem.entry, return_inverse=True)
    if not problem.windowed or len(places) > MOST_PAIRED:
        return np.ones((len(visits), len(visits)), bool)
    times = problem.duration[:, places[:, None], places].min(axis=0) * problem.vehicles["pace"].min()
    times[index[::2], index[1::2]] = times[index[1::2], index[::2]] = 0  # from one end of a customer to the other
    for via in range(len(places)):
        times = np.minimum(times, times[:, via, None] + times[via])
    own, at = problem.visits[visits], index[2 * visits]
    latest = np.where(own["late_price"] < inf, inf, own["latest"])
    return np.asarray((own["earliest"] + own["service"])[:, None] + times[at[:, None], at] <= ROOM * latest)


def _clique(conflicts: Mask) -> int:
    """The size of a large set that all conflict: from each visit, greedily by the number of conflicts."""
    order = np.argsort(-conflicts.sum(axis=1), kind="stable")
    conflicts = conflicts[order[:, None], order]
    candidates, size = conflicts, 1
    while len(candidates := candidates[candidates.any(axis=1)]):
        candidates, size = candidates & conflicts[candidates.argmax(axis=1)], size + 1
    return size
