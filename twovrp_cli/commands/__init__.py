"""The commands, one a file. Each imports what is slow to load only when it runs."""

from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from twovrp_cli.commands import bench, check, convert, example, generate, report, schema, solve, vroom
from twovrp_cli.commands.compile import compile_kernels
from twovrp_cli.commands.terminal import BAD_INPUT, say, showing_log
from twovrp_cli.model.errors import InputError


class _Commands(TyperGroup):
    """Turns what a user can put right into a message and exit status 2."""

    def invoke(self, ctx: Any) -> Any:
        try:
            with showing_log():
                return super().invoke(ctx)
        except InputError as error:
            problem = str(error)
        except MemoryError:
            problem = "out of memory; try fewer locations, fewer --threads or --method lns"
        except OSError as error:
            problem = f"{error.filename}: {error.strerror}" if error.filename else error.strerror or str(error)
        say(f"Error: {problem}", "red")
        raise typer.Exit(BAD_INPUT)


app = typer.Typer(
    cls=_Commands,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib import metadata

        try:
            print(f"twovrp {metadata.version('twovrp')}")
        except metadata.PackageNotFoundError:
            print("twovrp, from a checkout that is not installed")
        raise typer.Exit


@app.callback()
def _twovrp(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version and exit.", callback=_show_version, is_eager=True)
    ] = False,
) -> None:
    """Solve small but rich vehicle routing problems, and run experiments on them.

    To begin: twovrp example workbook
    """


app.command(cls=vroom.Command)(solve.solve)
app.command()(check.check)
app.command()(convert.convert)
app.command()(example.example)
app.command()(generate.generate_kalmanson)
app.command()(generate.generate_euclidean)
app.command(short_help="Run an experiment, and write its tables and figures.")(bench.bench)
app.command(short_help="Rebuild an experiment's tables and figures.")(report.report)
app.command()(schema.schema)
app.command("compile")(compile_kernels)
