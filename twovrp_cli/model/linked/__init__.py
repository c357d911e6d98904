"""The times of routes that links and ride limits tie together, as the evaluator chooses them.

ties       the rules on two starts of service, and whether some timetables keep them
earliest   the earliest times that keep them all. With fixed starts these are also the cheapest
duties     the best times for vehicles with flexible starts to come on duty
programme  the linear programme with alternatives that `duties` solves
"""

from collections.abc import Sequence
from enum import Enum
from math import fsum, inf

from twovrp_cli.model.instance import Instance
from twovrp_cli.model.linked.duties import best_times
from twovrp_cli.model.linked.earliest import Earliest
from twovrp_cli.model.linked.ties import Run, Ties
from twovrp_cli.model.timetable import Timetable, best_timetable
from twovrp_cli.model.violation import Violation

ROUNDING = 1e-6  # by which a programme's times may be too late


class Aim(Enum):
    ANY = "times that keep the rules"
    CHEAPEST = "the cheapest, however long it takes to be sure of that"
    TIDIEST = "the cheapest, then those with the least waiting, then the earliest"


def timetables(instance: Instance, runs: Sequence[Run], aim: Aim) -> tuple[list[Timetable], list[Violation]]:
    """One for each run, and the ties that they break."""
    ties = Ties(instance, runs)
    tied = _tied_timetables(ties, aim) if ties.all else {}
    return [tied.get(number) or _alone(instance, run) for number, run in enumerate(runs)], list(ties.violations(tied))


def _alone(instance: Instance, run: Run) -> Timetable:
    if run.duty is None:
        return best_timetable(instance, run.vehicle, run.calls)
    return Timetable(instance, run.vehicle, run.calls, run.duty, {})


def _tied_timetables(ties: Ties, aim: Aim) -> dict[int, Timetable]:
    earliest, runs = Earliest(ties, {}, {}), [ties.runs[number] for number in ties.tied_runs]
    # Where speeds change, stops that hold each other up may cease to do so, and only after very many rounds.
    is_in_doubt = earliest.is_unsettled and any(len(run.vehicle.speed) > 1 for run in runs)
    flexible = [run.vehicle for run in runs if run.vehicle.flexible_start and run.duty is None]
    pays = ties.instance.objective != "latency" and any(v.cost_per_time or v.overtime for v in flexible)
    has_choice = bool(flexible) if aim is Aim.TIDIEST else pays and aim is Aim.CHEAPEST
    best = _with_best_duties(earliest)
    has_roads = all(table.clock.time < inf for table in best.values())
    if not (has_roads and (is_in_doubt or (has_choice and earliest.is_feasible and not ties.are_stated))):
        return best
    chosen = _by_programme(ties, aim, is_in_doubt)
    # A programme that was cut short may have done worse.
    if chosen is None or (earliest.is_feasible and _cost(ties, chosen) > _cost(ties, best) + ROUNDING):
        return best
    return chosen


def _by_programme(ties: Ties, aim: Aim, holds_starts: bool) -> dict[int, Timetable] | None:
    if found := best_times(ties, is_exhaustive=aim is Aim.CHEAPEST, is_tidy=aim is Aim.TIDIEST):
        duties, starts = found
        for early in (0.0, ROUNDING):
            times = Earliest(ties, {run: time - early for run, time in duties.items()}, starts if holds_starts else {})
            if times.is_feasible:
                return _with_best_duties(times)
    return None


def _with_best_duties(earliest: Earliest) -> dict[int, Timetable]:
    """Each vehicle comes on duty at the best time that moves none of its tied stops."""
    ties, tables = earliest.ties, dict(earliest.tables)
    for number, table in earliest.tables.items():
        if (run := ties.runs[number]).vehicle.flexible_start and run.duty is None and not table.faults:
            tables[number] = best_timetable(ties.instance, run.vehicle, ties.pinned_calls(number, table))
    return tables


def _cost(ties: Ties, tables: dict[int, Timetable]) -> float:
    costs = [ties.runs[number].untimed_cost + table.cost for number, table in tables.items()]
    return max(costs) if ties.instance.objective == "longest" else fsum(costs)
