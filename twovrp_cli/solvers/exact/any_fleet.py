"""A proof for any fleet under every rule: each vehicle's best route through every set, and the best choice of sets."""

from collections import Counter
from math import inf

from twovrp_cli.kernels.problem import Problem, first_visits
from twovrp_cli.solvers.exact import linked
from twovrp_cli.solvers.exact.partition import Partition, count_steps
from twovrp_cli.solvers.exact.routes import RouteFinder
from twovrp_cli.solvers.exact.sharings import count_sharings
from twovrp_cli.solvers.tracker import Tracker, Unfinished

MOST_CUSTOMERS = 16
MOST_STEPS = 2e10
# Up to these it takes about a quarter of a second.
QUICK_STEPS, QUICK_EFFORT = 1e7, 25_000_000
QUICK_CUSTOMERS, QUICK_WITH_FEW_RULES = 8, 11


def limit(problem: Problem) -> str | None:
    most = linked.MOST_CUSTOMERS if problem.has_links else MOST_CUSTOMERS
    if (customers := len(first_visits(problem))) > most:
        return f"{customers} customers: with this fleet and these rules it takes {most} at most"
    if not _is_within(problem, MOST_STEPS, linked.MOST_SHARINGS):
        return f"{customers} customers with this fleet: there are too many ways to divide their visits"
    return None


def is_quick(problem: Problem) -> bool:
    branches = (
        problem.has_links
        or problem.has_reloads
        or len(problem.breaks)
        or problem.has_floors
        or problem.visits["two_way"].any()
    )
    if len(first_visits(problem)) > (QUICK_CUSTOMERS if branches else QUICK_WITH_FEW_RULES):
        return False
    return _is_within(problem, QUICK_STEPS, linked.QUICK_SHARINGS)


def _is_within(problem: Problem, steps: float, sharings: float) -> bool:
    vehicles = _useful_vehicles(problem)
    if problem.has_links:
        return count_sharings(problem, vehicles) <= sharings
    return count_steps(problem, vehicles) <= steps


def _useful_vehicles(problem: Problem) -> list[int]:
    """Of each kind, one for every visit and one more, which stands for all that stay idle."""
    most = 1 + len(first_visits(problem) if problem.days else problem.visits)
    seen: Counter[int] = Counter()
    useful = []
    for vehicle, kind in enumerate(problem.vehicles["kind"].tolist()):
        seen[kind] += 1
        useful += [vehicle] * (seen[kind] <= most)
    return useful


def prove(tracker: Tracker, most_effort: float = inf) -> None:
    """Find the optimum, or show that there is no plan."""
    problem, vehicles = tracker.problem, _useful_vehicles(tracker.problem)
    finder = RouteFinder(problem, tracker.stopped, most_effort)
    try:
        tables = {vehicle: finder.costs(vehicle) for vehicle in vehicles}
        if problem.has_links:
            linked.Enumeration(tracker, finder, tables).run()
        elif (shares := Partition(problem, tables, tracker.stopped).best()) is not None:
            tracker.offer(finder.routes(shares))
    except (Unfinished, MemoryError):
        if not tracker.stopped() and most_effort == inf:
            tracker.notes.append("No proof: the method exact ran out of memory.")
        return
    if finder.doubt:
        tracker.notes.append(f"No proof: {finder.doubt}.")
    else:
        tracker.proven = True
