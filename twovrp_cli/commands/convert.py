"""`twovrp convert`."""

from typing import Annotated

import typer

from twovrp_cli.commands import options
from twovrp_cli.commands.terminal import say


def convert(
    file: options.File,
    output: Annotated[
        str, typer.Option("-o", "--output", metavar="FILE", help="Ends in .json, .yaml or .vrp; - prints JSON.")
    ],
    vehicles: options.Vehicles = None,
    metric: options.Metric = None,
    objective: options.Objective = None,
    open: options.Open = False,
    capacity: options.Capacity = None,
    balance: options.Balance = None,
    matrix: options.Matrix = None,
) -> None:
    """Write an instance in another format."""
    from twovrp_cli.formats.writer import write_instance

    options.check_inputs(file, matrix)
    options.check_not_an_input(output, file, matrix)
    instance = options.load_instance(
        file, capacity, vehicles=vehicles, metric=metric, objective=objective, open=open, balance=balance, matrix=matrix
    )
    write_instance(output, instance)
    if output != options.STANDARD_STREAM:
        say(f"Wrote {output}")
