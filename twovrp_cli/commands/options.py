"""The file argument and the flags that change an instance, which `solve`, `check` and `convert` share."""

import os
from collections.abc import Sequence
from typing import Annotated, Any

import typer

from twovrp_cli.commands.terminal import note
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import OBJECTIVES, Instance
from twovrp_cli.model.metrics import METRICS

STANDARD_STREAM = "-"


def choice(flag: str, names: Sequence[str], help: str) -> Any:
    """An option that completes to one of `names`. The library checks the value, for Python callers too."""
    return typer.Option(flag, metavar="NAME", help=f"{help}: {', '.join(names)}.", autocompletion=lambda: list(names))


# Plain strings, since Path would read "./-" as "-".
File = Annotated[
    str,
    typer.Argument(
        metavar="FILE", help="JSON, YAML, CSV, XLSX, TSPLIB, VRPLIB, Solomon, Cordeau or CARP; - is standard input."
    ),
]
Vehicles = Annotated[int | None, typer.Option(metavar="N", help="Use N like vehicles, which may stay at home.")]
Metric = Annotated[str | None, choice("--metric", tuple(METRICS), "Distances from coordinates")]
Objective = Annotated[str | None, choice("--objective", OBJECTIVES, "What to minimise")]
Open = Annotated[bool, typer.Option("--open", help="Routes end at their last stop.")]
Capacity = Annotated[
    list[float] | None, typer.Option(metavar="AMOUNT", help="Every vehicle's capacity. Repeat for more dimensions.")
]
Balance = Annotated[
    int | None, typer.Option(metavar="N", help="The most by which routes' numbers of stops may differ.")
]
Matrix = Annotated[str | None, typer.Option(metavar="FILE", help="A table of distances between the stops.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON, and nothing else, on standard output.")]


def load_instance(file: str, capacity: list[float] | None, **changes: Any) -> Instance:
    from twovrp_cli.formats.reader import read_instance

    instance = read_instance(file, capacity=capacity[0] if capacity and len(capacity) == 1 else capacity, **changes)
    note(*instance.notes)
    return instance


def check_inputs(*inputs: str | None) -> None:
    if inputs.count(STANDARD_STREAM) > 1:
        raise InputError("only one file can come from standard input (-)")


def check_not_an_input(output: str, *inputs: str | None) -> None:
    if output != STANDARD_STREAM and os.path.exists(output):
        for source in inputs:
            if source and os.path.exists(source) and os.path.samefile(source, output):
                raise InputError(f"{output}: is also the input, which would be lost; choose another name")
