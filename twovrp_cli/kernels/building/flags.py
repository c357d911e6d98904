"""The flags of a problem that say which rules it has, how much its segments must keep, and where they only bound."""

from math import inf
from typing import Any

import numpy as np

from twovrp_cli.kernels.problem import FORMS, NOWHERE, OPEN_END, Problem

DERIVED: dict[str, Any] = dict.fromkeys((*FORMS[0], "weighed", "reversible", "ties_routes"), False)


def with_flags(problem: Problem) -> Problem:
    vans, visits, keys = problem.vehicles, problem.visits, problem.keys
    has_optional = bool(np.isfinite(problem.requests["prize"]).any())
    has_weeks = bool(problem.days and (visits["copies"][problem.fineness == 0] > 1).any())
    problem = problem._replace(
        weighed=bool(vans["per_load"].any()),
        has_cargo=bool(keys & {"reload", "pickup", "shipments", "stage", "goods"}),
        has_reloads=len(problem.reloads) > 0,
        has_shipments=bool((visits["partner"] != NOWHERE).any()),
        has_releases=problem.timed and "release" in keys,
        has_setups=problem.timed and "setup" in keys,
        has_meters="max_travel_time" in keys or problem.length is not problem.distance or _differ_in_layers(problem),
        has_marks=bool(problem.marks.any()),
        has_overtime=bool(vans["per_overtime"].any()),
        has_links=len(problem.ties) > 0,
        ties_routes="links" in keys,
        has_splits=bool(problem.fineness.any()),
        has_optional=has_optional,
        has_weeks=has_weeks,
        skips_visits=has_optional or has_weeks or bool(problem.fineness.any()),
    )
    additive, inside = _is_additive(problem), problem.inside
    two_way = problem.symmetric and not problem.roads_missing and np.array_equal(inside[:, ::2], inside[:, 1::2])
    has_walks = _mark_walks(problem) and not problem.has_links
    return problem._replace(additive=additive, reversible=additive and two_way, has_walks=has_walks)


def _differ_in_layers(problem: Problem) -> bool:
    return bool((problem.vehicles["lengths"] != problem.vehicles["roads"]).any())


def _is_additive(problem: Problem) -> bool:
    vans = problem.vehicles
    limited = np.isfinite(vans["max_distance"]) | np.isfinite(vans["max_travel_time"]) | np.isfinite(vans["max_stops"])
    unusual_ends = (vans["start"] == OPEN_END) | (vans["always_drives"] > 0)
    return not (problem.timed or problem.weighed or problem.has_cargo or (limited | unusual_ends).any())


def _mark_walks(problem: Problem) -> bool:
    """Returns whether any vehicle or visit needs the walk."""
    vans, visits = problem.vehicles, problem.visits
    # The sum of the starts of service has no summary once a vehicle may have to wait.
    waits = problem.windowed or problem.has_releases or problem.has_links
    vans["walks"] = (
        (vans["breaks_from"] < vans["breaks_to"])
        | ((vans["speeds_from"] + 1 < vans["speeds_to"]) & problem.timed)
        | ((vans["per_start"] > 0) & waits)
        | ((vans["most_reloads"] > 0) & problem.has_floors)  # which is when its trips are packed
    )
    visits["walks"] = problem.timed & (
        (visits["windows_from"] + 1 < visits["windows_to"]) | (visits["late_price"] < inf)
    )
    return bool(vans["walks"].any() or visits["walks"].any())
