"""Links and ride limits, as ties between visits."""

from math import inf
from typing import Any

import numpy as np

from twovrp_cli.kernels.arrays import SLACK
from twovrp_cli.kernels.problem import Problem, Tie, Visit
from twovrp_cli.kernels.records import Records, new_records
from twovrp_cli.model.instance import Instance


def build_ties(instance: Instance, visits: Records[Visit]) -> dict[str, Any]:
    visit_of = dict(zip(visits["customer"].tolist(), range(len(visits)), strict=True))
    rows: list[tuple[Any, ...]] = []
    for link in instance.links:
        first, then, (least, most) = visit_of[link.first], visit_of[link.then], link.gap or (-inf, inf)
        crew = link.vehicle == "same", link.vehicle == "different", link.is_meeting
        rows += [(first, then, least, -most, False, *crew), (then, first, -most, least, False, *crew)]
    for origin, destination, _, _, max_ride in instance.shipments:
        if max_ride < inf:
            rows.append((visit_of[destination], visit_of[origin], -max_ride, -inf, True, False, False, False))
            rows.append((visit_of[origin], visit_of[destination], -inf, -inf, True, False, False, False))
    rows.sort()
    ties = new_records(Tie, len(rows))
    ties[:] = [row[1:] for row in rows]
    return {"ties": ties, "tie_rows": np.searchsorted([row[0] for row in rows], np.arange(len(visits) + 1))}


def narrow_windows(instance: Instance, problem: Problem) -> None:
    """A ride limit gives each end of a shipment a window from the other's, which lets the segments see most of it."""
    visits, slowest = problem.visits, problem.speeds[:, 1].min()
    for number in np.flatnonzero(visits["partner"] > np.arange(len(visits))).tolist():
        origin, destination = visits[number], visits[number + 1]
        inside = problem.inside[:, 2 * number : 2 * number + 2]
        stay = origin.service + origin.setup + inside.max(where=inside < inf, initial=0.0) / slowest
        longest = stay + instance.shipment_of[origin.customer].max_ride
        earliest = max(origin.earliest, (destination.earliest - longest) / SLACK)
        latest = min(origin.latest, destination.latest * SLACK - origin.service)
        if earliest <= latest:
            origin.earliest, origin.latest = earliest, latest
            destination.earliest = min(max(destination.earliest, earliest + origin.service), destination.latest)
            destination.latest = max(min(destination.latest, latest + longest), destination.earliest)


def allow_later_duties(instance: Instance, problem: Problem) -> None:
    """A vehicle with a flexible start may have to wait for all the work of the others."""
    vans, visits, lags = problem.vehicles, problem.visits, problem.ties["lag"]
    legs = (problem.delay + problem.inside.max(where=problem.inside < inf, initial=0.0)) / problem.speeds[:, 1].min()
    work = (visits["service"] + visits["setup"] + legs + vans["reload_service"].max()).sum()
    horizon = vans["latest_start"].max() + work + problem.breaks["duration"].sum() + lags[lags > 0].sum()
    for van, vehicle in zip(vans, instance.vehicles, strict=True):
        if vehicle.flexible_start:
            van.latest_start = min(horizon, vehicle.shift[1])
