"""The arguments and flags that several commands share, most of which change an instance."""

import os
from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, Any

import typer

from twovrp_cli.commands.progress import work_bar
from twovrp_cli.commands.terminal import say
from twovrp_cli.formats.tables import TIME_UNITS
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import COSTS, OBJECTIVES, Instance
from twovrp_cli.model.metrics import METRICS

STANDARD_STREAM = "-"


def choice(flag: str, names: Sequence[str], help: str) -> Any:
    """An option that completes to one of `names`. The library checks the value, for Python callers too."""
    return typer.Option(flag, metavar="NAME", help=f"{help}: {', '.join(names)}.", autocompletion=lambda: list(names))


# Plain strings, since Path would read "./-" as "-".
File = Annotated[
    str,
    typer.Argument(
        metavar="FILE",
        help="XLSX, CSV, GeoJSON, KML, JSON, YAML, VROOM, TSPLIB, VRPLIB, Solomon, Cordeau, Li-Lim or CARP; "
        "- is standard input.",
    ),
]
Destinations = Annotated[
    list[str] | None,
    typer.Option("-o", "--output", metavar="PATH", help="A file, a folder, or - for standard output.  [default: .]"),
]
Vehicles = Annotated[int | None, typer.Option(metavar="N", help="Use up to N identical vehicles.")]
Metric = Annotated[str | None, choice("--metric", tuple(METRICS), "Distances from coordinates")]
Objective = Annotated[str | None, choice("--objective", OBJECTIVES, "What to minimise")]
Open = Annotated[bool, typer.Option("--open", help="Routes end at their last stop.")]
Capacity = Annotated[
    list[float] | None,
    typer.Option(metavar="AMOUNT", help="Every vehicle's capacity. Repeat it for each kind of load."),
]
Balance = Annotated[
    int | None, typer.Option(metavar="N", help="The largest difference between two routes' numbers of stops.")
]
Matrix = Annotated[str | None, typer.Option(metavar="FILE", help="A table of distances between the stops.")]
LiteralMatrix = Annotated[
    bool,
    typer.Option("--literal-matrix", help="In a matrix, read 99999, or one half full of zeros, as real distances."),
]
Column = Annotated[
    list[str] | None,
    typer.Option(
        metavar="ROLE=HEADING", help="Name the column for a role, as in demand=Trays or fleet.capacity=Holds."
    ),
]
TimeUnit = Annotated[str | None, choice("--time-unit", TIME_UNITS, "What bare numbers in a table's times mean")]
Fleet = Annotated[str | None, typer.Option(metavar="FILE", help="A table with a row for each vehicle.")]
Speed = Annotated[str | None, typer.Option(metavar="KM_PER_HOUR", help="The vehicles' speed, such as 25 or '15 mph'.")]
Cost = Annotated[str | None, choice("--cost", COSTS, "What a route costs")]
Durations = Annotated[str | None, typer.Option(metavar="FILE", help="A table of driving times between the stops.")]
Roads = Annotated[
    str | None, typer.Option(metavar="SOURCE", help="Real roads: an OpenStreetMap file, or an OSRM server's URL.")
]
AddressBook = Annotated[
    str | None,
    typer.Option(metavar="FILE", help="A CSV of address, lat, lon. It is looked in first, and gains what the map has."),
]
Depot = Annotated[
    str | None,
    typer.Option(
        metavar="ID|LAT,LON|X,Y|ADDRESS", help="Where the vehicles start: a row of the table, a point or an address."
    ),
]
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of the workbook that holds the stops.")]
FleetSheet = Annotated[str | None, typer.Option(metavar="NAME", help="The sheet that holds the vehicles.")]
Demand = Annotated[
    list[float] | None,
    typer.Option(
        metavar="AMOUNT", help="Each order's demand where the table has none. Repeat it for each kind of load."
    ),
]
Partial = Annotated[bool, typer.Option("--partial", help="Let stops be left out if not all can be served.")]
ChangeCost = Annotated[
    float | None, typer.Option(metavar="COST", help="The cost of giving a stop to another vehicle.  [default: 0]")
]
Now = Annotated[str | None, typer.Option(metavar="TIME", help="Keep what the vehicles had set off to do by this time.")]
Delay = Annotated[
    list[str] | None, typer.Option(metavar="VEHICLE=TIME", help="With --now: a vehicle is so much later than planned.")
]
Without = Annotated[list[str] | None, typer.Option(metavar="VEHICLE", help="With --now: a vehicle is off the road.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON, and nothing else, on standard output.")]

_FILES = ("matrix", "durations", "fleet", "roads", "address_book")
_PASSED_ON = (
    *_FILES,
    "vehicles",
    "metric",
    "objective",
    "open",
    "balance",
    "literal_matrix",
    "time_unit",
    "speed",
    "cost",
    "depot",
    "sheet",
    "fleet_sheet",
)


def load_instance(context: typer.Context, document: Mapping[str, Any] | None = None) -> Instance:
    """From the command's FILE, or its `document` if that has been read already, and the flags above."""
    from twovrp_cli.formats.reader import read_instance

    flags = context.params
    passed_on: dict[str, Any] = {key: flags[key] for key in _PASSED_ON}
    passed_on |= {key: flags[key] or None for key in ("capacity", "demand")}
    with work_bar() as report:
        instance = read_instance(
            document or flags["file"], columns=_columns(flags["column"] or ()), report=report, **passed_on
        )
    for line in instance.account:
        say(line)
    for warning in instance.warnings:
        say(f"{'Warning' if instance.account else 'Note'}: {warning}", "yellow")
    return instance


def _columns(pairs: Sequence[str]) -> dict[str, list[str]]:
    columns: dict[str, list[str]] = {}
    for pair in pairs:
        role, equals, heading = pair.partition("=")
        if not equals:
            raise InputError(f"--column: needs ROLE=HEADING, such as demand=Trays, not {pair!r}")
        columns.setdefault(role, []).append(heading)
    return columns


def write_each(paths: Sequence[str], write: Callable[[str], None]) -> None:
    """One file that cannot be written does not keep the others from it."""
    problems = []
    for path in dict.fromkeys(paths):
        try:
            write(path)
        except InputError as error:
            problems.append(str(error))
    if problems:
        raise InputError("\n".join(problems))


def inputs(context: typer.Context) -> list[str | None]:
    """The files that the instance is read from."""
    return [context.params[key] for key in ("file", *_FILES)]


def check_inputs(context: typer.Context, *plans: str | None) -> None:
    if [*inputs(context), *plans].count(STANDARD_STREAM) > 1:
        raise InputError("only one file can come from standard input (-)")


def check_not_an_input(output: str, *inputs: str | None) -> None:
    if any(is_same_file(output, source) for source in inputs):
        raise InputError(f"{output}: is also the input, which would be lost; choose another name")


def is_same_file(output: str, source: str | None) -> bool:
    both_there = source and output != STANDARD_STREAM and os.path.exists(output) and os.path.exists(source)
    return bool(both_there) and os.path.samefile(output, source or "")
