"""`twovrp schema`."""

import json
from enum import StrEnum
from typing import Annotated

import typer


class Kind(StrEnum):
    INSTANCE = "instance"
    CONFIG = "config"


def schema(kind: Annotated[Kind, typer.Argument(help="An instance file, or a config for `bench`.")]) -> None:
    """Print a JSON Schema, for editors and validators."""
    from twovrp_cli.experiments.config import config_schema
    from twovrp_cli.formats.document.schema import instance_schema

    print(json.dumps(instance_schema() if kind is Kind.INSTANCE else config_schema(), indent=2))
