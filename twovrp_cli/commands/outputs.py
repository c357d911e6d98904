"""The table, files and pictures of a plan, which `solve` and `check` both give."""

import os
from collections.abc import Callable
from functools import partial
from typing import Annotated, Any

import typer

from twovrp_cli.commands import options
from twovrp_cli.commands.options import STANDARD_STREAM
from twovrp_cli.commands.terminal import note, out, say, show
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.result import Evaluation, Result
from twovrp_cli.model.wording import vehicle_name

Respond = Callable[[Result], dict[str, Any]]
Files = Annotated[
    list[str] | None,
    typer.Option("-o", "--output", metavar="FILE", help="Write the plan: .xlsx, .html, .csv, .json, .geojson, .sol."),
]
Pictures = Annotated[
    list[str] | None, typer.Option("--plot", metavar="FILE", help="Draw the plan: .png, .svg or .pdf.")
]


def print_routes(instance: Instance, plan: Result | Evaluation) -> None:
    from twovrp_cli.reports.plans.route_table import route_table

    if plan.routes or plan.unserved:
        show(
            "\n"
            + route_table(instance, plan.routes, out.width if out.is_terminal else None, plan.unserved, plan.revision)
        )


def say_whom_to_ring(instance: Instance, plan: Result | Evaluation) -> None:
    if plan.revision and plan.revision.now is not None:
        calls = [f"{vehicle_name(name, to)}: {text}" for to, name, text in plan.revision.ring]
        say("\n  ".join(["Whom to ring:", *calls]) if calls else "Nobody needs to be rung.")


class Outputs:
    """From the command's `-o` and `--plot`. Making one checks that they can be written.

    `respond` gives the JSON in another program's format, which is printed unless a file takes it.
    """

    def __init__(
        self, context: typer.Context, instance: Instance, given_plan: str | None, respond: Respond | None = None
    ) -> None:
        from twovrp_cli.reports.plans.files import check_result_path, is_json

        self._instance, self._given_plan, self._respond = instance, given_plan, respond
        self._files = [path for path in context.params["output"] or () if path != STANDARD_STREAM]
        self._pictures = list(context.params["plot"] or ())
        self.prints_json = context.params["json"] or STANDARD_STREAM in (context.params["output"] or ())
        self.prints_json |= respond is not None and not any(map(is_json, self._files))
        for path in self._files:
            options.check_not_an_input(path, *options.inputs(context))
            check_result_path(path, instance)
        for path in self._pictures:
            from twovrp_cli.reports.plans.route_plot import check_plot_path

            options.check_not_an_input(path, *options.inputs(context))
            check_plot_path(path)

    def write(self, plan: Result | Evaluation) -> None:
        options.write_each(self._files, partial(self._write, plan))

    def draw(self, plan: Result | Evaluation) -> None:
        options.write_each(self._pictures, partial(self._draw, plan))

    def write_to(self, path: str, plan: Result | Evaluation) -> None:
        from twovrp_cli.formats.files import write_atomically
        from twovrp_cli.formats.writer import DUMPS
        from twovrp_cli.reports.plans.files import is_json, write_result

        if self._respond and isinstance(plan, Result) and is_json(path):
            write_atomically(path, DUMPS[".json"](self._respond(plan)))
        else:
            write_result(path, self._instance, plan)

    def _write(self, plan: Result | Evaluation, path: str) -> None:
        from twovrp_cli.reports.plans.files import can_hold

        if can_hold(path, plan) and not (plan.cost is None and options.is_same_file(path, self._given_plan)):
            _save(path, lambda name: self.write_to(name, plan))
        else:
            note(f"there is no plan, so {path} was {'left as it was' if os.path.exists(path) else 'not written'}")

    def _draw(self, plan: Result | Evaluation, path: str) -> None:
        from twovrp_cli.reports.plans.route_plot import save_plan

        if plan.cost is None:
            note(f"there is no plan to draw, so {path} was not written")
        else:
            _save(path, lambda name: save_plan(name, self._instance, plan))


def _save(path: str, write: Callable[[str], None]) -> None:
    """A file that someone has opened during the search must not cost the plan."""
    from twovrp_cli.formats.files import InUseError, free_name

    try:
        write(path)
    except InUseError:
        note(f"{path} is open in another program, so it was left as it was, and the new plan has another name")
        write(path := free_name(path))
    say(f"Wrote {path}")
