"""`twovrp check`."""

from json import dumps
from math import isfinite
from typing import Annotated

import typer

from twovrp_cli.commands import options, outputs
from twovrp_cli.commands.terminal import FAILED, note, out, say
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.result import Evaluation
from twovrp_cli.model.wording import counted, in_full


def check(
    context: typer.Context,
    file: options.File,
    plan: Annotated[str, typer.Argument(metavar="PLAN", help="A plan as `solve` writes it; - is standard input.")],
    start_from: Annotated[
        str | None, typer.Option(metavar="PLAN", help="The earlier plan that this one was made from.")
    ] = None,
    change_cost: options.ChangeCost = None,
    now: options.Now = None,
    delay: options.Delay = None,
    without: options.Without = None,
    partial: options.Partial = False,
    vehicles: options.Vehicles = None,
    metric: options.Metric = None,
    objective: options.Objective = None,
    open: options.Open = False,
    capacity: options.Capacity = None,
    balance: options.Balance = None,
    matrix: options.Matrix = None,
    literal_matrix: options.LiteralMatrix = False,
    depot: options.Depot = None,
    demand: options.Demand = None,
    sheet: options.Sheet = None,
    fleet_sheet: options.FleetSheet = None,
    column: options.Column = None,
    time_unit: options.TimeUnit = None,
    fleet: options.Fleet = None,
    speed: options.Speed = None,
    cost: options.Cost = None,
    durations: options.Durations = None,
    roads: options.Roads = None,
    address_book: options.AddressBook = None,
    json: options.Json = False,
    output: outputs.Files = None,
    plot: outputs.Pictures = None,
) -> None:
    """Work out a plan's cost and times, and list the rules that it breaks."""
    from twovrp_cli.formats.plans.again import Again

    options.check_inputs(context, plan, start_from, plan if now is not None and start_from is None else None)
    instance = options.load_instance(context)
    wanted = outputs.Outputs(context, instance, plan)
    checked = Again(start_from, change_cost, now, delay, without).check(plan, instance, partial)
    note(*checked.notes)
    if wanted.prints_json:
        print(dumps(checked.to_dict(), indent=2))
    else:
        _print(instance, checked)
    outputs.say_whom_to_ring(instance, checked)
    wanted.write(checked)
    wanted.draw(checked)
    raise typer.Exit(0 if checked.feasible else FAILED)


def _print(instance: Instance, checked: Evaluation) -> None:
    from twovrp_cli.reports.plans.route_table import reference_gap

    cost = f"cost {in_full(checked.cost)}" if isfinite(checked.cost) else "no finite cost"
    if checked.feasible:
        say(f"The plan keeps every rule: {cost}", "bold green", out)
    else:
        say(f"The plan breaks {counted(len(checked.violations), 'rule')}: {cost}", "bold red", out)
    gaps = reference_gap(instance, checked.cost, checked.unserved)
    for line in [f"  {violation}" for violation in checked.violations] or gaps:
        say(line, console=out)
    outputs.print_routes(instance, checked)
