"""`twovrp generate-kalmanson` and `twovrp generate-euclidean`."""

import os
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from twovrp_cli.commands.options import STANDARD_STREAM, Destinations, write_each
from twovrp_cli.commands.terminal import note, say
from twovrp_cli.model.errors import InputError

Nodes = Annotated[int, typer.Option("--n", metavar="N", help="Nodes, the depot included.")]
Fixed = Annotated[int, typer.Option(metavar="N", help="Nodes that are in both tours, the depot included.")]
Seed = Annotated[int, typer.Option(metavar="N", help="The seed of the first instance.")]
Count = Annotated[int, typer.Option(metavar="N", min=1, help="Instances to write, each with the next seed.")]


def generate_kalmanson(
    n: Nodes = 50,
    fixed: Fixed = 30,
    seed: Seed = 0,
    count: Count = 1,
    permute: Annotated[bool, typer.Option(help="Shuffle the order of the nodes.")] = True,
    output: Destinations = None,
) -> None:
    """Write two-period instances with known optima."""
    write_each(
        output or ["."], partial(_write, "kalmanson", range(seed, seed + count), n=n, fixed=fixed, permute=permute)
    )


def generate_euclidean(
    n: Nodes = 48, fixed: Fixed = 8, seed: Seed = 0, count: Count = 1, output: Destinations = None
) -> None:
    """Write two-period instances on random points."""
    write_each(output or ["."], partial(_write, "euclidean", range(seed, seed + count), n=n, fixed=fixed))


def _write(family: str, seeds: range, output: str, **sizes: Any) -> None:
    from twovrp_cli.formats.reader import read_instance
    from twovrp_cli.formats.writer import write_instance
    from twovrp_cli.generators import GENERATORS

    named_as_folder = output.endswith(("/", os.sep)) or not Path(output).suffix
    is_folder = output != STANDARD_STREAM and (os.path.isdir(output) if os.path.exists(output) else named_as_folder)
    if len(seeds) > 1 and not is_folder:
        raise InputError(f"-o {output}: --count {len(seeds)} needs a folder, not one file")
    for seed in seeds:
        instance = read_instance(GENERATORS[family](seed=seed, **sizes))
        if is_folder:
            os.makedirs(output, exist_ok=True)
        path = str(Path(output, f"{instance.name}.json")) if is_folder else output
        done = "Replaced" if os.path.exists(path) else "Wrote"
        note(*write_instance(path, instance))
        if path != STANDARD_STREAM:
            say(f"{done} {path}")
