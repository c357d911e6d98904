"""Solves a day that may have begun already, or that has habits to keep."""

from collections.abc import Callable
from dataclasses import replace

from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.reasons import why_infeasible
from twovrp_cli.model.replanning.changes import changes, revision
from twovrp_cli.model.replanning.earlier import Replanning
from twovrp_cli.model.replanning.rest import RestOfDay
from twovrp_cli.model.replanning.whole import WholeDay, rest_of
from twovrp_cli.model.result import Evaluation, Result
from twovrp_cli.model.violation import Violation
from twovrp_cli.model.wording import first_few
from twovrp_cli.solvers.dispatch import attempt
from twovrp_cli.solvers.settings import Settings
from twovrp_cli.solvers.tracker import Tracker

MOST_NAMED = 12  # stops in a reason


def run_again(
    instance: Instance, settings: Settings, replanning: Replanning, watch: Callable[[Tracker], None] | None = None
) -> Result:
    if settings.fewest_vehicles and any(request.prize is not None for request in instance.requests()):
        raise InputError(
            "--fewest-vehicles does not go with prizes, since the fewest would serve no customer that has one. "
            "Give those a priority instead, or give the vehicles a fixed cost"
        )
    rest, earlier = RestOfDay(instance, replanning, settings.fewest_vehicles), replanning.earlier
    # During the day any stop may be left out, so that a day without a plan can say which stops suffer.
    own = replace(settings, partial=settings.partial or replanning.now is not None)
    if own.target is not None:
        own = replace(own, target=own.target - rest.lost_prizes)
    result, is_proven = attempt(rest.instance, own, rest_of(rest, earlier.plan)[0] if earlier else None, watch)
    result = replace(result, notes=(*rest.notes, *result.notes))
    if result.cost is None:
        return result if replanning.now is None else replace(result, nearest=None)
    if not rest.has_history:
        return result
    whole = WholeDay(rest, result.routes, result.unserved)
    if not settings.partial and (suffering := _suffering(rest, result)):
        return _without_plan(
            result, whole, suffering, is_proven or rest.lacks_goods or bool(why_infeasible(rest.instance))
        )
    result = replace(result, cost=whole.cost, routes=whole.routes, unserved=whole.unserved)
    result = replace(result, revision=revision(rest, whole), changes=tuple(changes(rest, whole.routes)))
    if any(instance.shipment_of[end].prize is None for end in rest.stops.stranded):
        return replace(result, status="partial", bound=None)
    if not rest.is_exact:
        return replace(result, status="partial" if result.status == "partial" else "feasible", bound=None)
    bound = None if result.bound is None else min(result.bound + rest.lost_prizes, whole.cost)
    return replace(result, bound=whole.cost if result.status == "optimal" and replanning.now is not None else bound)


def _suffering(rest: RestOfDay, result: Result) -> list[str]:
    customers, left_out = rest.instance.customers, {entry.customer for entry in result.unserved}
    required = (customers[c].id for own in rest.instance.requests() if own.is_required for c in own.customers)
    return [str(name) for name in dict.fromkeys(required) if name in left_out]


def _without_plan(result: Result, whole: WholeDay, names: list[str], is_proven: bool) -> Result:
    opening = "the rest of the day cannot be driven" if is_proven else "no way was found to drive the rest of the day"
    reason = f"{opening} with every stop. These would be left out: {first_few(names, MOST_NAMED)}"
    broken = tuple(Violation("visits", f"customer {name} is left out") for name in names)
    nearest = Evaluation(whole.cost, [own.sentence for own in broken], whole.routes, (), whole.unserved, broken)
    return replace(
        result,
        status="infeasible" if is_proven else "unknown",
        reason=f"{reason}. With --partial, you get the plan without them",
        nearest=replace(nearest, revision=replace(revision(whole.rest, whole), ring=())),
        cost=None,
        bound=None,
        routes=(),
        unserved=(),
    )
