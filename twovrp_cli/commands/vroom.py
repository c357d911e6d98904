"""What `solve --format vroom` does differently."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from time import perf_counter
from typing import Any

import typer
from typer.core import TyperCommand

from twovrp_cli.commands import options
from twovrp_cli.commands.outputs import Respond
from twovrp_cli.commands.terminal import BAD_INPUT, note
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Instance

_OWN_COSTS = "whose costs are those that the file defines"
_REFUSED = {
    "vehicles": "which names the file's own vehicles",
    **dict.fromkeys(("metric", "objective", "cost"), _OWN_COSTS),
    "now": "which cannot say what is kept, delayed or off the road",
}


def print_error(message: str) -> None:
    print(json.dumps({"code": BAD_INPUT, "error": message}))


class Command(TyperCommand):
    """Flags that cannot be parsed never reach the command."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        is_wanted = "--format=vroom" in args or ("--format", "vroom") in pairwise(args)
        try:
            return super().parse_args(ctx, args)
        except Exception as error:
            # The class of these errors differs between versions of Typer.
            if is_wanted and hasattr(error, "format_message"):
                print_error(error.format_message())
            raise


@contextmanager
def errors_in_json(wanted: bool) -> Iterator[None]:
    """They go on to standard error too."""
    try:
        yield
    except InputError as error:
        if wanted:
            print_error(str(error))
        raise


def load(context: typer.Context) -> tuple[Instance, Respond]:
    """The instance, and what turns its result into the response."""
    from twovrp_cli.formats.vroom.request import Request
    from twovrp_cli.formats.vroom.response import Response

    for flag, cause in _REFUSED.items():
        if context.params[flag] is not None:
            raise InputError(f"--{flag}: cannot go with VROOM's response, {cause}; leave it or --format vroom out")
    began, request = perf_counter(), Request(file := context.params["file"])
    instance = options.load_instance(context, request)
    instance = instance if file == options.STANDARD_STREAM else replace(instance, name=Path(file).stem)
    response = Response(request, instance, perf_counter() - began)
    if response.given.options.g and not instance.leg_shape:
        note("the file's options ask for each route's geometry, which needs --roads")
    return instance, response
