"""From an instance and settings to a checked result."""

import threading
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from importlib import import_module
from math import inf, isclose

from twovrp_cli.kernels.building import build_problem
from twovrp_cli.kernels.problem import Problem, Routes
from twovrp_cli.model.coverage import is_partial
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.evaluator import evaluate
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.left_out import with_reasons
from twovrp_cli.model.plan import Plan, merged, untimed
from twovrp_cli.model.reasons import why_infeasible
from twovrp_cli.model.replanning.changes import keep_drivers
from twovrp_cli.model.result import Evaluation, Result
from twovrp_cli.model.terms import LIMIT_TOLERANCE
from twovrp_cli.model.wording import counted, nearest_in_brief
from twovrp_cli.solvers.fleet_bound import fleet_bound
from twovrp_cli.solvers.methods import method_named, refusal
from twovrp_cli.solvers.settings import Settings
from twovrp_cli.solvers.tracker import Record, Tracker
from twovrp_cli.solvers.translation import first_vehicles_first, to_plan, to_routes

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
    return attempt(instance, settings, start, watch)[0]


def attempt(
    instance: Instance, settings: Settings, start: Plan | None, watch: Callable[[Tracker], None] | None
) -> tuple[Result, bool]:
    """And whether the result is proven, which the status `partial` does not tell."""
    instance = replace(instance, name="", comment=None, reference=None)
    if not settings.partial and (reason := why_infeasible(instance)):
        result = Result("infeasible", None, None, settings.method, settings.seed, 0.0)
        return _without_plan(instance, result, reason), True
    problem = build_problem(instance, settings.partial, settings.fewest_vehicles)
    if cause := refusal(settings.method, problem):
        raise InputError(cause)
    tracker = Tracker(problem, settings, instance)
    tracker.all_may_fit = _all_may_fit(instance, problem)
    if start is not None:
        tracker.start, tracker.start_amounts = to_routes(problem, start)
    interrupted = _supervise(tracker, lambda: _search(instance, tracker, start), watch)
    return replace(_result(instance, tracker, start), interrupted=interrupted), tracker.proven


def watch_for(progress: Callable[[float, float], object]) -> Callable[[Tracker], None]:
    """Tells a user's function the seconds and the best cost while the search runs, and ends it if that says so."""

    def watch(tracker: Tracker) -> None:
        if not (tracker.clock.is_paused or tracker.time_is_up):
            tracker.time_is_up = bool(progress(tracker.clock.seconds(), tracker.best.cost if tracker.best else inf))

    return watch


def _all_may_fit(instance: Instance, problem: Problem) -> bool:
    """Whether some requests are left out only as a last resort, and no simple proof says that any must be."""
    if not (missed := problem.requests["missed"]).any():
        return False
    wanted = zip(instance.requests(), missed.tolist(), strict=True)
    return not why_infeasible(instance, [c for request, weight in wanted if weight for c in request.customers])


def warm_up(instance: Instance, settings: Settings) -> None:
    """Compile or load what such a run needs."""
    if run(instance, replace(settings, time_limit=0.05, target=None, threads=1)).interrupted:
        raise KeyboardInterrupt


def refusals(instance: Instance, methods: Iterable[str]) -> list[str]:
    """The errors that `run` would raise for these methods."""
    problem = build_problem(instance)
    causes = [cause for method in methods if (cause := refusal(method, problem))]
    return [] if causes and why_infeasible(instance) else causes


def _search(instance: Instance, tracker: Tracker, given: Plan | None) -> None:
    if given is not None and (checked := evaluate(instance, given, tracker.settings.partial)).feasible:
        tracker.offer_checked(given, checked, GIVEN)
    empty: Routes = [[] for _ in tracker.problem.vehicles]  # in which a vehicle that always drives may break a rule
    if len(tracker.problem.visits) == 0:
        tracker.offer(empty)
        tracker.method = "exact" if tracker.method == "auto" else tracker.method
        tracker.proven = True
    elif tracker.settings.prove:
        import_module("twovrp_cli.solvers.prove").search(tracker)
    else:
        method_named(tracker.settings.method).search(tracker)
    if tracker.best is None and (tracker.problem.requests["prize"] < inf).all() and not tracker.proven:
        tracker.offer(empty)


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


def _result(instance: Instance, tracker: Tracker, start: Plan | None) -> Result:
    result = Result(
        "unknown",
        None,
        tracker.bound,
        tracker.method,
        tracker.settings.seed,
        tracker.clock.seconds(),
        iterations=tracker.iterations,
        notes=(*tracker.notes, *_on_the_fleet(tracker)),
        checkpoints=tracker.checkpoints(),
        trace=tuple(tracker.trace),
    )
    best, partial = tracker.best, tracker.settings.partial
    if best is None:
        near = tracker.nearest
        nearest = near and evaluate(instance, untimed(to_plan(tracker.problem, near.routes, near.amounts)), partial)
        result = replace(result, status="infeasible") if tracker.proven else replace(result, nearest=nearest)
        return _without_plan(instance, result, _why_no_plan(tracker.proven, nearest), partial)
    plan, checked = _checked(instance, tracker, best, start)
    result = replace(result, cost=checked.cost, routes=checked.routes, unserved=with_reasons(instance, plan, checked))
    if is_partial(instance, checked.unserved):
        return replace(result, status="partial", bound=None)
    if tracker.proven:
        return replace(result, status="optimal", bound=checked.cost - tracker.tolerance)
    return replace(result, status="feasible", bound=None if tracker.bound is None else min(tracker.bound, checked.cost))


def _on_the_fleet(tracker: Tracker) -> Iterator[str]:
    if not (tracker.problem.counts_vehicles and (best := tracker.best)):
        return
    uses, bound = f"The plan uses {counted(best.vehicles, 'vehicle')}", tracker.shared(fleet_bound)
    if tracker.proven:
        yield f"{uses}, and no smaller fleet can serve as much."
    elif best.missed:
        yield f"{uses}. A smaller fleet that serves as much was not found, but may exist."
    elif best.vehicles <= bound.vehicles:
        yield f"{uses}, and no smaller fleet exists, because {bound.cause}."
    else:
        yield f"{uses}. A smaller fleet was not found, but may exist: every plan needs at least {bound.vehicles}."


def _checked(instance: Instance, tracker: Tracker, best: Record, start: Plan | None) -> tuple[Plan, Evaluation]:
    """The best plan, which the evaluator must find feasible at the cost that the method gave it."""
    problem, partial = tracker.problem, tracker.settings.partial
    plan = best.plan or first_vehicles_first(problem, to_plan(problem, best.routes, best.amounts))
    plan = plan if start is None else keep_drivers(start, plan, problem.vehicles["kind"].tolist())
    checked = evaluate(instance, plan, partial)
    if not (checked.feasible and isclose(checked.cost, best.cost, rel_tol=1e-9, abs_tol=_noise(instance, checked))):
        raise RuntimeError(
            f"a bug in twovrp: {tracker.method} claims a feasible plan of cost {best.cost}, "
            f"but the evaluator finds {checked.cost} and {checked.violations}"
        )
    for tidy in (merged, untimed):
        if (tidier := tidy(plan)) != plan:
            again = evaluate(instance, tidier, partial)
            if again.feasible and again.cost <= checked.cost + 1e-9 * checked.cost:
                plan, checked = tidier, again
    return plan, checked


def _noise(instance: Instance, checked: Evaluation) -> float:
    """What the tolerance on deadlines is worth, where the time of coming on duty or a late penalty can use it."""
    if not instance.keys_in_use & {"flexible_start", "late_penalty", "links", "max_ride"}:
        return 1e-12
    wages = max(v.cost_per_time + (v.overtime.cost if v.overtime else 0) for v in instance.vehicles)
    rate = wages + sum(c.late_penalty or 0 for c in instance.customers)
    return 1e-12 + 10 * LIMIT_TOLERANCE * rate * sum(route.end or 0 for route in checked.routes)


def _without_plan(instance: Instance, result: Result, reason: str, partial: bool = False) -> Result:
    """A proof that rests on a guess at a unit is no proof about the user's problem."""
    reason += "" if partial else ". With --partial, stops may be left out"
    if instance.doubt:
        return replace(result, status="unknown", reason=f"{reason}. A unit may be the cause: {instance.doubt}")
    return replace(result, reason=reason)


def _why_no_plan(proven: bool, nearest: Evaluation | None) -> str:
    opening = "no plan keeps all the rules" if proven else "no plan was found, although one may exist"
    return opening + nearest_in_brief(nearest.violations if nearest else ())
