"""`twovrp convert`."""

from typing import Annotated

import typer

from twovrp_cli.commands import options
from twovrp_cli.commands.terminal import note, say


def convert(
    context: typer.Context,
    file: options.File,
    output: Annotated[
        list[str], typer.Option("-o", "--output", metavar="FILE", help="Ends in .json, .yaml or .vrp; - prints JSON.")
    ],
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
) -> None:
    """Write an instance in another format."""
    from twovrp_cli.formats.writer import write_instance

    options.check_inputs(context)
    for path in output:
        options.check_not_an_input(path, *options.inputs(context))
    instance = options.load_instance(context)

    def write(path: str) -> None:
        note(*write_instance(path, instance))
        if path != options.STANDARD_STREAM:
            say(f"Wrote {path}")

    options.write_each(output, write)
