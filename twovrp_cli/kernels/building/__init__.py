"""From an instance to its `Problem`."""

from math import inf

import numpy as np

from twovrp_cli.kernels.arrays import SLACK
from twovrp_cli.kernels.building.customers import build_loads, build_requests, build_visits, ways_inside
from twovrp_cli.kernels.building.fleet import build_vans, find_kinds, is_symmetric, largest_finite, matrices, speed_rows
from twovrp_cli.kernels.problem import NOWHERE, OPEN_END, Break, Problem
from twovrp_cli.kernels.records import new_records
from twovrp_cli.model.instance import Instance


def build_problem(instance: Instance, partial: bool = False) -> Problem:
    """With `partial`, any request may be left out."""
    fleet, customers, keys, kinds = instance.vehicles, instance.customers, instance.keys_in_use, find_kinds(instance)
    models = np.unique(kinds, return_index=True)[1].tolist()
    distance, duration, roads, times = matrices(instance, [fleet[model] for model in models])
    has_floors = any(v.floor for v in fleet) and any(c.items for c in customers)
    visits = build_visits(instance, has_floors)
    vehicles, owners = build_vans(instance, kinds, roads, times, len(visits)), visits["customer"]
    requests, patterns = build_requests(instance, visits, partial)
    amounts, hold = build_loads(instance, has_floors)
    demand, pickup, shipped = (np.ascontiguousarray(part[owners]) for part in amounts)
    handled = demand + pickup + np.abs(shipped)
    typical = handled.sum(axis=0) / np.maximum(np.count_nonzero(handled, axis=0), 1)
    inside = np.array([[ways_inside(c, v, fleet[v]) for c in customers] for v in models])
    inside = inside.reshape(len(models), len(customers), 2)[:, owners]
    entry = np.array([(c.left, c.right) for c in customers], np.uint32).reshape(-1, 2)[owners]
    visits["two_way"] = (entry[:, 0] != entry[:, 1]) | (inside[..., 0] != inside[..., 1]).any(axis=0)
    places = sorted({place for v in fleet if v.reload for place in v.reload.at})
    breaks = new_records(Break, sum(len(v.breaks) for v in fleet))
    breaks[:] = [(*window, length) for v in fleet for window, length in v.breaks]
    windowed = any(c.periods != ((0, inf),) for c in customers)
    deadlines = np.isfinite(vehicles["shift_end"]).any() or keys & {"max_duration", "breaks"}
    timed = bool(windowed or vehicles["per_start"].any() or vehicles["per_time"].any() or deadlines)
    longest_road, roads_missing = largest_finite(distance)
    problem = Problem(
        vehicles=vehicles,
        visits=visits,
        requests=requests,
        entry=np.append(entry, np.array(places, np.uint32).repeat(2)),
        inside=np.ascontiguousarray(inside.reshape(len(models), -1), np.float64),
        surcharge=np.array([[customers[c].penalty.get(v, 0.0) for c in owners.tolist()] for v in models], np.float64),
        demand=demand,
        pickup=pickup,
        shipped=shipped,
        hold=hold * SLACK,
        capacity=np.where(vehicles["most_reloads"][:, None] > 0, inf, hold * SLACK),
        load_weight=1 / np.where(typical > 0, typical, 1.0),
        distance=distance,
        duration=duration,
        speeds=np.array([row for v in fleet for row in speed_rows(v)], np.float64),
        windows=np.array([window for c in customers for window in c.periods], np.float64).reshape(-1, 2),
        breaks=breaks,
        reloads=2 * np.arange(len(visits), len(visits) + len(places), dtype=np.uint32),
        may_reload=np.array([[bool(v.reload and place in v.reload.at) for place in places] for v in fleet], np.uint32),
        patterns=patterns,
        items=np.array([item for c in customers if has_floors for item in c.items], np.float64).reshape(-1, 2),
        days=len(instance.days),
        balance=len(visits) if instance.balance is None else min(instance.balance, len(visits)),
        detour=3 * longest_road or 1.0,
        delay=3 * (longest_road if duration is distance else largest_finite(duration)[0]) or 1.0,
        roads_missing=roads_missing,
        symmetric=all(is_symmetric(matrix) for matrix in distance),
        timed=timed,
        windowed=windowed,
        speeds_change=timed and any(len(v.speed) > 1 for v in fleet),
        weighed=bool(vehicles["per_load"].any()),
        **dict.fromkeys(("additive", "reversible", "has_walks"), False),
        longest=instance.objective == "longest",
        has_floors=has_floors,
        has_cargo=bool(keys & {"reload", "pickup", "shipments"}),
        has_reloads=bool(places),
        has_shipments=bool((visits["partner"] != NOWHERE).any()),
        has_releases=timed and "release" in keys,
        has_setups=timed and "setup" in keys,
        has_optional=bool(np.isfinite(requests["prize"]).any()),
        has_weeks=bool(instance.days and (visits["copies"] > 1).any()),
        keys=keys,
    )
    return _with_summaries(problem)


def _with_summaries(problem: Problem) -> Problem:
    """With the flags that say how much of a route its segments must keep, and where they only bound its clock."""
    vans, visits, inside = problem.vehicles, problem.visits, problem.inside
    # The sum of the starts of service has no summary once a vehicle may have to wait.
    waits = problem.windowed or problem.has_releases
    vans["walks"] = (
        (vans["breaks_from"] < vans["breaks_to"])
        | ((vans["speeds_from"] + 1 < vans["speeds_to"]) & problem.timed)
        | ((vans["per_start"] > 0) & waits)
        | ((vans["most_reloads"] > 0) & problem.has_floors)  # which is when its trips are packed
    )
    visits["walks"] = problem.timed & (
        (visits["windows_from"] + 1 < visits["windows_to"]) | (visits["late_price"] < inf)
    )
    limited = np.isfinite(vans["max_distance"]) | np.isfinite(vans["max_stops"])
    unusual_ends = (vans["start"] == OPEN_END) | (vans["always_drives"] > 0)
    additive = not (problem.timed or problem.weighed or problem.has_cargo or (limited | unusual_ends).any())
    two_way = problem.symmetric and not problem.roads_missing and np.array_equal(inside[:, ::2], inside[:, 1::2])
    has_walks = bool(vans["walks"].any() or visits["walks"].any())
    return problem._replace(additive=additive, reversible=additive and two_way, has_walks=has_walks)


def serving_all(problem: Problem) -> Problem:
    """One in which nothing is left out as a last resort."""
    requests = problem.requests.copy()
    requests["prize"][requests["missed"] > 0], requests["missed"] = inf, 0
    has_optional = bool(np.isfinite(requests["prize"]).any())
    return problem._replace(requests=requests, has_optional=has_optional, keys=problem.keys - {"priority"})
