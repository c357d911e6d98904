"""`twovrp solve`."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Annotated

import typer

from twovrp_cli.commands import options, outputs, vroom
from twovrp_cli.commands.options import STANDARD_STREAM
from twovrp_cli.commands.progress import progress_bar
from twovrp_cli.commands.terminal import FAILED, INTERRUPTED, note, out, say
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.result import Result
from twovrp_cli.solvers.settings import DEFAULT_WINDOW, METHODS, WINDOWED, Settings

FORMATS = ("twovrp", "vroom")
# The methods that each flag has an effect on.
HEEDED_BY = {
    "--window": WINDOWED,
    "--iterations": ("auto", "lns", "ks", "ksh", "rndh"),
    "--seed": ("auto", "lns", "rndh"),
    "--threads": ("auto", "lns", "ks", "ksh", "rndh"),
}


def solve(
    context: typer.Context,
    file: options.File,
    method: Annotated[str, options.choice("--method", METHODS, "The algorithm")] = "auto",
    window: Annotated[
        str | None,
        typer.Option(metavar="S,L", help="For ksh and rndh: the size S and the step L of the subsets.  [default: 5,2]"),
    ] = None,
    iterations: Annotated[
        int | None, typer.Option(metavar="N", help="Stop after N starts (ks, ksh, rndh) or steps (lns).")
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Stop after so long, not counting reading and compiling.")
    ] = None,
    target: Annotated[
        float | None, typer.Option(metavar="COST", help="Stop when a plan costs this much or less.")
    ] = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="Seed of the search.  [default: 0]")] = None,
    threads: Annotated[int | None, typer.Option(metavar="N", help="Threads to use.  [default: all cores]")] = None,
    prove: Annotated[bool, typer.Option("--prove", help="Go on until the plan is proven optimal.")] = False,
    start_from: Annotated[
        str | None, typer.Option(metavar="PLAN", help="Improve an earlier plan, and say what has changed.")
    ] = None,
    change_cost: options.ChangeCost = None,
    now: options.Now = None,
    delay: options.Delay = None,
    without: options.Without = None,
    partial: options.Partial = False,
    fewest_vehicles: Annotated[
        bool, typer.Option("--fewest-vehicles", help="Use as few vehicles as possible, and only then save cost.")
    ] = False,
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
    format: Annotated[str, options.choice("--format", FORMATS, "The format of the result in JSON")] = "twovrp",
    output: outputs.Files = None,
    plot: outputs.Pictures = None,
) -> None:
    """Find the best routes for an instance."""
    if format not in FORMATS:
        raise InputError(f"--format: needs {' or '.join(FORMATS)}, not {format!r}")
    with vroom.errors_in_json(as_vroom := format == "vroom"):
        settings = Settings(
            method=method,
            window=_parse_window(window),
            iterations=iterations,
            time_limit=time_limit,
            target=target,
            seed=seed or 0,
            threads=threads,
            prove=prove,
            partial=partial,
            fewest_vehicles=fewest_vehicles,
        )
        given = {"--window": window, "--iterations": iterations, "--seed": seed, "--threads": threads}
        for flag, value in given.items():
            if value is not None and method not in HEEDED_BY[flag]:
                note(f"{flag} has no effect with --method {method}; it is for {', '.join(HEEDED_BY[flag])}")
        options.check_inputs(context, start_from)
        instance, respond = vroom.load(context) if as_vroom else (options.load_instance(context), None)

        from twovrp_cli.formats.files import source_name
        from twovrp_cli.formats.plans.again import Again

        replanning, notes = Again(start_from, change_cost, now, delay, without).read(instance)
        note(*notes)
        wanted = outputs.Outputs(context, instance, start_from, respond)

        from twovrp_cli.solvers.again import run_again

        with progress_bar() as watch:
            result = run_again(instance, settings, replanning, watch)
    with _ctrl_c_held_back(), vroom.errors_in_json(as_vroom and not wanted.prints_json):
        if result.interrupted:
            say("Interrupted." if result.cost is None else "Interrupted: this is the best plan so far.", "yellow")
        note(*result.notes)
        result = replace(result, notes=(*notes, *result.notes))
        # Printed first, so that the plan survives a disk that has filled up meanwhile.
        _print(instance, result, wanted)
        if as_vroom and wanted.prints_json:  # the response has no place for them
            note(*(f"{entry.customer} is unassigned. {entry.reason}" for entry in result.unserved))
        if result.changes:
            source = source_name(start_from) if start_from else "the usual vehicles"
            say("\n  ".join([f"Changes from {source}:", *result.changes]))
        outputs.say_whom_to_ring(instance, result)
        wanted.write(result)
    wanted.draw(result)
    raise typer.Exit(INTERRUPTED if result.interrupted else FAILED if result.cost is None else 0)


def _parse_window(text: str | None) -> tuple[int, int]:
    try:
        subset, step = DEFAULT_WINDOW if text is None else map(int, text.split(","))
    except ValueError:
        raise InputError(f"--window: needs two whole numbers, such as 5,2, not {text!r}") from None
    return subset, step


@contextmanager
def _ctrl_c_held_back() -> Iterator[None]:
    """A plan that has been found is printed and written, also if Ctrl-C comes just then."""
    held: list[int] = []
    usual = signal.signal(signal.SIGINT, lambda number, _: held.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
    if held:
        signal.raise_signal(signal.SIGINT)


def _print(instance: Instance, result: Result, wanted: outputs.Outputs) -> None:
    from twovrp_cli.reports.plans.route_table import headline

    if wanted.prints_json:
        wanted.write_to(STANDARD_STREAM, result)
        if result.cost is None:
            say(f"No plan: {result.reason}")
    else:
        verdict, *details = headline(instance, result)
        say(
            verdict,
            f"bold {'red' if result.cost is None else 'yellow' if result.status == 'partial' else 'green'}",
            out,
        )
        say("\n".join(details), console=out)
        outputs.print_routes(instance, result.nearest or result)
