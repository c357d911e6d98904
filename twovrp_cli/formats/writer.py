"""Writes an instance in the format that the file's ending names. Without an ending that is JSON."""

import os
from collections.abc import Collection
from pathlib import Path
from typing import Any

from twovrp_cli.formats.benchmarks.vrplib_text import vrplib_notes, vrplib_text
from twovrp_cli.formats.document.export import instance_document
from twovrp_cli.formats.files import PathLike, check_writable, write_atomically
from twovrp_cli.formats.keyed.json_text import dump_json
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Instance


def _dump_yaml(document: dict[str, Any]) -> str:
    from twovrp_cli.formats.keyed.yaml_text import dump_yaml  # most runs need not pay for importing YAML

    return dump_yaml(document)


DUMPS = {".json": dump_json, ".yaml": _dump_yaml, ".yml": _dump_yaml}
_VRPLIB = (".vrp", ".tsp", ".atsp")


def write_instance(path: PathLike, instance: Instance) -> list[str]:
    """Returns notes on what the file leaves out, or what other programs will not read in it."""
    check_writable(path)
    ending = checked_ending(path, [*DUMPS, *_VRPLIB], "an instance")
    if ending not in _VRPLIB:
        write_atomically(path, DUMPS[ending](instance_document(instance)))
        return []
    write_atomically(path, vrplib_text(instance, os.fspath(path), tour=ending != ".vrp"))
    return [f"{path}: {note}" for note in vrplib_notes(instance)]


def checked_ending(path: PathLike, endings: Collection[str], what: str) -> str:
    ending = Path(path).suffix.lower() or ".json"
    if ending not in endings:
        raise InputError(f"{path}: {what} cannot be written as {ending}; end the name in {', '.join(endings)}")
    return ending
