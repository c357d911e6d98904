"""From an instance and settings to a checked result."""

import threading
from collections.abc import Callable, Iterable
from dataclasses import replace
from importlib import import_module
from math import isclose

from twovrp_cli.kernels.packing import placements
from twovrp_cli.kernels.problem import Problem, Routes, build_problem
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.evaluator import evaluate
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.plan import Plan, Visit
from twovrp_cli.model.reasons import why_infeasible
from twovrp_cli.model.result import Result, Status
from twovrp_cli.solvers.methods import method_named, refusal
from twovrp_cli.solvers.settings import Settings
from twovrp_cli.solvers.tracker import Tracker

GIVEN = -1  # the number of the start that a given plan counts as
WATCH_SECONDS = 0.1
# After Ctrl-C, how long the search gets to end its slice. It needs longer only while it compiles.
GRACE_SECONDS = 0.4


def run(
    instance: Instance,
    settings: Settings,
    start: Plan | None = None,
    watch: Callable[[Tracker], None] | None = None,
) -> Result:
    """Solve. Ctrl-C gives the best plan so far, marked `interrupted`. `watch` is called ten times a second."""
    instance = replace(instance, name="", comment=None, reference=None)
    if reason := why_infeasible(instance):
        return _without_plan(instance, Result("infeasible", None, None, settings.method, settings.seed, 0.0), reason)
    problem = build_problem(instance)
    if cause := refusal(settings.method, problem):
        raise InputError(cause)
    tracker = Tracker(problem, settings)
    tracker.start = None if start is None else _routes(problem, start)
    given = tracker.start if start is not None and evaluate(instance, start).feasible else None
    interrupted = _supervise(tracker, lambda: _search(tracker, given), watch)
    return replace(_result(instance, tracker, start), interrupted=interrupted)


def warm_up(instance: Instance, settings: Settings) -> None:
    """Compile or load what such a run needs."""
    if run(instance, replace(settings, time_limit=0.05, target=None, threads=1)).interrupted:
        raise KeyboardInterrupt


def refusals(instance: Instance, methods: Iterable[str]) -> list[str]:
    """The errors that `run` would raise for these methods."""
    problem = build_problem(instance)
    causes = [cause for method in methods if (cause := refusal(method, problem))]
    return [] if causes and why_infeasible(instance) else causes


def _search(tracker: Tracker, given: Routes | None) -> None:
    """`given` is a feasible plan to beat."""
    if given is not None:
        tracker.offer(given, GIVEN)
    if len(tracker.problem.visits) == 0:
        tracker.offer([[] for _ in tracker.problem.vehicles])
        tracker.method = "exact" if tracker.method == "auto" else tracker.method
        tracker.proven = True
    elif tracker.settings.prove:
        import_module("twovrp_cli.solvers.prove").search(tracker, lambda: _search_briefly(tracker))
    else:
        method_named(tracker.settings.method).search(tracker)


def _search_briefly(tracker: Tracker) -> None:
    """The search before a proof, which leaves most of a time limit to the proof."""
    tracker.brief = True
    try:
        method_named(tracker.settings.method).search(tracker)
    finally:
        tracker.brief = False


def _supervise(tracker: Tracker, search: Callable[[], None], watch: Callable[[Tracker], None] | None) -> bool:
    """Search in another thread, so that this one hears Ctrl-C at once. True if it did."""
    finished = threading.Event()
    failures: list[BaseException] = []

    def work() -> None:
        try:
            with tracker.clock.timing_this_thread():
                search()
        except BaseException as failure:
            failures.append(failure)
        finally:
            finished.set()

    try:
        threading.Thread(target=work, daemon=True).start()
        while not finished.wait(WATCH_SECONDS):
            if watch:
                watch(tracker)
    except KeyboardInterrupt:
        tracker.cancelled = True
        finished.wait(GRACE_SECONDS)
        return True
    finally:
        tracker.cancelled = True
    if failures:
        raise failures[0]
    return False


def _routes(problem: Problem, plan: Plan) -> Routes:
    """The plan's stops, less any visit that a customer does not need or gets twice from one vehicle."""
    unused: dict[int, list[int]] = {}
    for visit, customer in enumerate(problem.visits["customer"].tolist()):
        unused.setdefault(customer, []).append(visit)
    once = [{visit.customer: visit.reversed for visit in visits} for visits in plan]
    return [[2 * unused[c].pop() + reverse for c, reverse in route.items() if unused[c]] for route in once]


def _plan(problem: Problem, routes: Routes) -> Plan:
    customers, two_way = problem.visits["customer"].tolist(), problem.visits["two_way"].tolist()
    plan = []
    for vehicle, stops in enumerate(routes):
        layout = placements(problem, vehicle, stops) if problem.has_floors and stops else [()] * len(stops)
        visits = [(customers[stop >> 1], bool(stop & 1 and two_way[stop >> 1])) for stop in stops]
        plan.append(tuple(Visit(*visit, corners or None) for visit, corners in zip(visits, layout, strict=True)))
    return tuple(plan)


def _result(instance: Instance, tracker: Tracker, start: Plan | None) -> Result:
    result = Result(
        "unknown",
        None,
        tracker.bound,
        tracker.method,
        tracker.settings.seed,
        tracker.clock.seconds(),
        iterations=tracker.iterations,
        notes=tuple(tracker.notes),
        checkpoints=tracker.checkpoints(),
        trace=tuple(tracker.trace),
    )
    proven, best = tracker.proven, tracker.best
    if best is None:
        result = replace(result, status="infeasible" if proven else "unknown")
        return _without_plan(instance, result, _why_no_plan(instance, tracker))
    # The given plan keeps its own placements, which the packer might not find again.
    kept = start is not None and best.start == GIVEN
    checked = evaluate(instance, start if start is not None and kept else _plan(tracker.problem, best.routes))
    if checked.violations or not isclose(checked.cost, best.cost, rel_tol=1e-9, abs_tol=1e-12):
        raise RuntimeError(
            f"a bug in twovrp: {tracker.method} claims a feasible plan of cost {best.cost}, "
            f"but the evaluator finds {checked.cost} and {checked.violations}"
        )
    if proven:
        bound: float | None = checked.cost - tracker.tolerance
    else:
        bound = None if tracker.bound is None else min(tracker.bound, checked.cost)
    status: Status = "optimal" if proven else "feasible"
    return replace(result, status=status, cost=checked.cost, bound=bound, routes=checked.routes)


def _without_plan(instance: Instance, result: Result, reason: str) -> Result:
    """A proof that rests on a guess at a unit is no proof about the user's problem."""
    if instance.doubt:
        return replace(result, status="unknown", reason=f"{reason}. A unit may be the cause: {instance.doubt}")
    return replace(result, reason=reason)


def _why_no_plan(instance: Instance, tracker: Tracker) -> str:
    opening = "no plan keeps all the rules" if tracker.proven else "no plan was found, and none is ruled out"
    if tracker.nearest is None:
        return opening
    broken = evaluate(instance, _plan(tracker.problem, tracker.nearest[1])).violations
    more = f"; and {len(broken) - 5} more" if len(broken) > 5 else ""
    return f"{opening}. The nearest plan breaks these: {'; '.join(broken[:5])}{more}" if broken else opening
