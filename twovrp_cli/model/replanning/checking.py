"""Prices a plan of the whole day that was made from an earlier one."""

from dataclasses import replace

from twovrp_cli.model.evaluator import evaluate
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.left_out import with_reasons
from twovrp_cli.model.plan import Plan
from twovrp_cli.model.replanning.changes import revision
from twovrp_cli.model.replanning.earlier import Replanning
from twovrp_cli.model.replanning.rest import RestOfDay
from twovrp_cli.model.replanning.whole import WholeDay, rest_of
from twovrp_cli.model.result import Evaluation


def evaluate_again(instance: Instance, plan: Plan, partial: bool, replanning: Replanning) -> Evaluation:
    rest = RestOfDay(instance, replanning)
    ahead, undone = rest_of(rest, plan)
    checked = evaluate(rest.instance, ahead, partial)
    checked = replace(checked, unserved=with_reasons(rest.instance, ahead, checked))
    if not rest.has_history:
        return checked
    whole = WholeDay(rest, checked.routes, checked.unserved)
    broken = (*undone, *map(whole.placed, checked.broken))
    checked = Evaluation(whole.cost, [own.sentence for own in broken], whole.routes, (), whole.unserved, broken)
    return replace(checked, notes=tuple(rest.notes), revision=revision(rest, whole))
