"""Writes results and instances, in the format that the file's ending names. Without an ending that is JSON."""

import os
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

from twovrp_cli.formats.benchmarks.vrplib_text import vrplib_notes, vrplib_text
from twovrp_cli.formats.document.export import instance_document
from twovrp_cli.formats.files import PathLike, check_writable, write_atomically
from twovrp_cli.formats.keyed.json_text import dump_json
from twovrp_cli.formats.plans import sol
from twovrp_cli.formats.plans.geojson import plan_geojson
from twovrp_cli.formats.plans.plan_table import plan_csv
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.result import Result


def _dump_yaml(document: dict[str, Any]) -> str:
    from twovrp_cli.formats.keyed.yaml_text import dump_yaml  # most runs need not pay for importing YAML

    return dump_yaml(document)


_DUMPS = {".json": dump_json, ".yaml": _dump_yaml, ".yml": _dump_yaml}
_PLANS: dict[str, Callable[[Instance, Result], str | bytes]] = {
    ".csv": plan_csv,
    ".geojson": plan_geojson,
    ".sol": sol.sol_text,
}
_VRPLIB = (".vrp", ".tsp", ".atsp")


def check_result_path(path: PathLike, instance: Instance) -> None:
    """Raise before the search what `write_result` would raise after it."""
    check_writable(path)
    _result_ending(path, instance)


def can_hold(path: PathLike, result: Result) -> bool:
    """Only JSON and YAML can say why there is no plan. Any other file would lose an earlier plan for nothing."""
    return result.cost is not None or Path(path).suffix.lower() not in _PLANS


def write_result(path: PathLike, instance: Instance, result: Result) -> None:
    ending = _result_ending(path, instance)
    write_atomically(path, _PLANS[ending](instance, result) if ending in _PLANS else _DUMPS[ending](result.to_dict()))


def write_instance(path: PathLike, instance: Instance) -> list[str]:
    """Returns notes on what the file leaves out, or what other programs will not read in it."""
    check_writable(path)
    ending = _ending(path, [*_DUMPS, *_VRPLIB], "an instance")
    if ending not in _VRPLIB:
        write_atomically(path, _DUMPS[ending](instance_document(instance)))
        return []
    write_atomically(path, vrplib_text(instance, os.fspath(path), tour=ending != ".vrp"))
    return [f"{path}: {note}" for note in vrplib_notes(instance)]


def _result_ending(path: PathLike, instance: Instance) -> str:
    ending = _ending(path, [*_DUMPS, *_PLANS], "a plan")
    if ending == ".geojson" and instance.coordinates is None:
        raise InputError(f"{path}: a map needs coordinates, and the instance has only a matrix; write .csv or .json")
    if ending == ".sol":
        sol.check_fits(instance, os.fspath(path))
    return ending


def _ending(path: PathLike, endings: Collection[str], what: str) -> str:
    ending = Path(path).suffix.lower() or ".json"
    if ending not in endings:
        raise InputError(f"{path}: {what} cannot be written as {ending}; end the name in {', '.join(endings)}")
    return ending
