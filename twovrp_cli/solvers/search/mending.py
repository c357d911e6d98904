"""From given routes to those that the search can start from. It puts back what is taken out here."""

from collections import defaultdict
from math import inf

from twovrp_cli.kernels.problem import Problem, Routes


def drivable(problem: Problem, routes: Routes) -> Routes:
    """Stops that face a forbidden way are turned round. Those that break a rule which has no price are taken out."""
    reloads, mended = 2 * len(problem.visits), []
    for kind, stops in zip(problem.vehicles["kind"].tolist(), routes, strict=False):
        inside = problem.inside[kind] if stops else ()
        turned = (stop ^ 1 if stop < reloads and inside[stop] == inf else stop for stop in stops)
        mended.append([stop for stop in turned if stop >= reloads or inside[stop] < inf])
    if not problem.workday:
        return mended
    broken = _broken_visits(problem, mended)
    return [without(problem, stops, broken) for stops in mended]


def without(problem: Problem, stops: list[int], visits: set[int]) -> list[int]:
    """A route less these visits, and less each reload that would then end an empty trip."""
    reloads, kept = 2 * len(problem.visits), [stop for stop in stops if stop >> 1 not in visits]
    return [stop for stop, before in zip(kept, [reloads, *kept], strict=False) if min(stop, before) < reloads]


def _broken_visits(problem: Problem, routes: Routes) -> set[int]:
    """Those of the shipments that are split or turned round, and of the customers whose days fit no pattern."""
    placed: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for vehicle, stops in enumerate(routes):
        for visit in (stop >> 1 for stop in stops if stop < 2 * len(problem.visits)):
            placed[problem.visits[visit].request].append((vehicle, visit))
    return {visit for request, visits in placed.items() if _is_broken(problem, request, visits) for _, visit in visits}


def _is_broken(problem: Problem, request: int, visits: list[tuple[int, int]]) -> bool:
    order = problem.day.orders[request]
    if order.is_shipment:
        return len(visits) < 2 or visits[0][0] != visits[1][0] or visits[0] > visits[1]
    days = sum({1 << int(problem.day.duties[vehicle].day) for vehicle, _ in visits})
    patterns = problem.day.patterns[order.patterns_from : order.patterns_to]
    return bool(
        order.bound_to_days and (days.bit_count() < len(visits) or (len(patterns) and (days & ~patterns).all()))
    )
