"""`twovrp check`."""

from json import dumps
from math import isfinite
from typing import Annotated

import typer

from twovrp_cli.commands import options
from twovrp_cli.commands.terminal import FAILED, note, out, show
from twovrp_cli.model.wording import counted, in_full
from twovrp_cli.reports.plans.route_table import reference_gap, route_table


def check(
    context: typer.Context,
    file: options.File,
    plan: Annotated[str, typer.Argument(metavar="PLAN", help="A plan as `solve` writes it; - is standard input.")],
    partial: options.Partial = False,
    vehicles: options.Vehicles = None,
    metric: options.Metric = None,
    objective: options.Objective = None,
    open: options.Open = False,
    capacity: options.Capacity = None,
    balance: options.Balance = None,
    matrix: options.Matrix = None,
    literal_matrix: options.LiteralMatrix = False,
    column: options.Column = None,
    time_unit: options.TimeUnit = None,
    fleet: options.Fleet = None,
    speed: options.Speed = None,
    cost: options.Cost = None,
    durations: options.Durations = None,
    roads: options.Roads = None,
    json: options.Json = False,
) -> None:
    """Price a plan, and name each rule that it breaks."""
    from twovrp_cli.formats.plans.reader import check_plan

    options.check_inputs(context, plan)
    instance = options.load_instance(context)
    checked = check_plan(plan, instance, partial)
    note(*checked.notes)
    if json:
        print(dumps(checked.to_dict(), indent=2))
    else:
        cost = f"cost {in_full(checked.cost)}" if isfinite(checked.cost) else "no finite cost"
        if checked.feasible:
            show(f"The plan keeps every rule: {cost}", "bold green")
            details = reference_gap(instance, checked.cost)
        else:
            show(f"The plan breaks {counted(len(checked.violations), 'rule')}: {cost}", "bold red")
            details = [f"  {violation}" for violation in checked.violations]
        if checked.routes or checked.unserved:
            details += [
                "",
                route_table(instance, checked.routes, out.width if out.is_terminal else None, checked.unserved),
            ]
        show("\n".join(details))
    raise typer.Exit(0 if checked.feasible else FAILED)
