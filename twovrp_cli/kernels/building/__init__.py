"""From an instance to its `Problem`."""

from math import inf
from typing import Any

import numpy as np

from twovrp_cli.kernels.arrays import SLACK
from twovrp_cli.kernels.building.customers import (
    build_loads,
    build_marks,
    build_requests,
    build_visits,
    fineness,
    ways_inside,
)
from twovrp_cli.kernels.building.flags import DERIVED, with_flags
from twovrp_cli.kernels.building.fleet import build_vans, find_kinds, is_symmetric, largest_finite, matrices, speed_rows
from twovrp_cli.kernels.building.ties import allow_later_duties, build_ties, narrow_windows
from twovrp_cli.kernels.problem import Break, Problem, Van, Visit
from twovrp_cli.kernels.records import Records, new_records
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.metrics import Floats


def build_problem(instance: Instance, partial: bool = False, fewest_vehicles: bool = False) -> Problem:
    """With `partial`, any request may be left out."""
    kinds = find_kinds(instance)
    models = np.unique(kinds, return_index=True)[1].tolist()
    layers = matrices(instance, [instance.vehicles[model] for model in models])
    has_floors = any(v.floor for v in instance.vehicles) and any(c.items for c in instance.customers)
    visits = build_visits(instance, has_floors)
    vans = build_vans(instance, kinds, layers, len(visits))
    requests, patterns = build_requests(instance, visits, partial)
    problem = Problem(
        vehicles=vans,
        visits=visits,
        requests=requests,
        patterns=patterns,
        days=len(instance.days),
        balance=len(visits) if instance.balance is None else min(instance.balance, len(visits)),
        longest=instance.objective == "longest",
        counts_vehicles=fewest_vehicles and len(vans) > 1,
        keys=instance.keys_in_use,
        **_roads(*(own.matrices for own in layers)),
        **_stops(instance, visits, models),
        **_loads(instance, visits, vans, has_floors),
        **_clock(instance, vans),
        **build_ties(instance, visits),
        **DERIVED,
    )
    if instance.may_wait:
        narrow_windows(instance, problem)
        allow_later_duties(instance, problem)
    return with_flags(problem)


def serving_all(problem: Problem) -> Problem:
    """One in which nothing is left out as a last resort."""
    requests = problem.requests.copy()
    requests["prize"][requests["missed"] > 0], requests["missed"] = inf, 0
    return with_flags(problem._replace(requests=requests, keys=problem.keys - {"priority"}))


def _roads(distance: Floats, duration: Floats, length: Floats) -> dict[str, Any]:
    longest_road, roads_missing = largest_finite(distance)
    greatest_length = longest_road if length is distance else largest_finite(length)[0]
    return {
        "distance": distance,
        "length": length,
        "length_weight": longest_road / greatest_length if longest_road and greatest_length else 1.0,
        "duration": duration,
        "detour": 3 * longest_road or 1.0,
        "delay": 3 * (longest_road if duration is distance else largest_finite(duration)[0]) or 1.0,
        "roads_missing": roads_missing,
        "symmetric": all(is_symmetric(matrix) for matrix in distance),
    }


def _stops(instance: Instance, visits: Records[Visit], models: list[int]) -> dict[str, Any]:
    """Where the visits and the reloads are, and what they cost the first vehicle of each kind."""
    fleet, customers, owners = instance.vehicles, instance.customers, visits["customer"]
    inside = np.array([[ways_inside(c, v, fleet[v]) for c in customers] for v in models], np.float64)
    inside = inside.reshape(len(models), len(customers), 2)[:, owners]
    entry = np.array([(c.left, c.right) for c in customers], np.uint32).reshape(-1, 2)[owners]
    visits["two_way"] = (entry[:, 0] != entry[:, 1]) | (inside[..., 0] != inside[..., 1]).any(axis=0)
    places = sorted({place for v in fleet if v.reload for place in v.reload.at})
    penalties = np.array([[c.penalty.get(v, 0) for c in customers] for v in models], np.float64)
    changes = np.array([[c.cost_of_change(v) for c in customers] for v in models], np.float64)
    return {
        "entry": np.append(entry, np.array(places, np.uint32).repeat(2)),
        "inside": np.ascontiguousarray(inside.reshape(len(models), -1)),
        "surcharge": np.ascontiguousarray((penalties + changes)[:, owners]),
        "change_costs": np.ascontiguousarray(changes[:, owners]),
        "pays_changes_apart": instance.objective == "longest" and bool(changes.any()),
        "reloads": 2 * np.arange(len(visits), len(visits) + len(places), dtype=np.uint32),
        "may_reload": np.array([[bool(v.reload and at in v.reload.at) for at in places] for v in fleet], np.uint32),
    }


def _loads(instance: Instance, visits: Records[Visit], vans: Records[Van], has_floors: bool) -> dict[str, Any]:
    amounts, hold = build_loads(instance, has_floors)
    demand, pickup, shipped = (np.ascontiguousarray(part[visits["customer"]]) for part in amounts)
    handled = demand + pickup + np.abs(shipped)
    typical = handled.sum(axis=0) / np.maximum(np.count_nonzero(handled, axis=0), 1)
    parts = np.array(list(map(fineness, instance.customers)))[visits["customer"]]
    return {
        "demand": demand / np.where(parts > 0, visits["copies"], 1)[:, None],
        "orders": demand,
        "fineness": parts,
        "marks": np.ascontiguousarray(build_marks(instance)[visits["customer"]]),
        "pickup": pickup,
        "shipped": shipped,
        "hold": hold * SLACK,
        "capacity": np.where(vans["most_reloads"][:, None] > 0, inf, hold * SLACK),
        "load_weight": 1 / np.where(typical > 0, typical, 1.0),
        "items": np.array([i for c in instance.customers if has_floors for i in c.items], np.float64).reshape(-1, 2),
        "has_floors": has_floors,
    }


def _clock(instance: Instance, vans: Records[Van]) -> dict[str, Any]:
    fleet, customers = instance.vehicles, instance.customers
    breaks = new_records(Break, sum(len(v.breaks) for v in fleet))
    breaks[:] = [(*window, length) for v in fleet for window, length in v.breaks]
    windowed = any(c.periods != ((0, inf),) for c in customers)
    deadlines = np.isfinite(vans["shift_end"]).any() or instance.keys_in_use & {"max_duration", "breaks"}
    is_paid = any(vans[rate].any() for rate in ("per_start", "per_time", "per_overtime"))
    timed = bool(windowed or is_paid or deadlines or instance.may_wait)
    return {
        "speeds": np.array([row for v in fleet for row in speed_rows(v)], np.float64),
        "windows": np.array([window for c in customers for window in c.periods], np.float64).reshape(-1, 2),
        "breaks": breaks,
        "timed": timed,
        "windowed": windowed,
        "speeds_change": timed and any(len(v.speed) > 1 for v in fleet),
    }
