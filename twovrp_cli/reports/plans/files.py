"""Writes a plan in the format that the file's ending names. Without an ending that is JSON."""

import os
from importlib import import_module
from pathlib import Path

from twovrp_cli.formats.files import PathLike, check_writable, source_name, write_atomically, writing
from twovrp_cli.formats.plans import sol
from twovrp_cli.formats.writer import DUMPS, checked_ending
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.result import Evaluation, Result
from twovrp_cli.reports.plans import PICTURES

# The module and the function that writes each from an itinerary. Most runs need not pay for importing them.
_ITINERARIES = {
    ".xlsx": ("formats.plans.workbook", "plan_workbook"),
    ".html": ("reports.plans.page", "plan_page"),
    ".csv": ("formats.plans.plan_table", "plan_csv"),
    ".geojson": ("formats.plans.geojson", "plan_geojson"),
}
_ENDINGS = [*DUMPS, *_ITINERARIES, ".sol"]


def check_result_path(path: PathLike, instance: Instance) -> None:
    """Raise before the search what `write_result` would raise after it."""
    check_writable(path)
    _ending(path, instance)


def can_hold(path: PathLike, result: Result | Evaluation) -> bool:
    """Only JSON and YAML can say why there is no plan. Any other file would lose an earlier plan for nothing."""
    return result.cost is not None or Path(path).suffix.lower() in ("", *DUMPS)


def is_json(path: PathLike) -> bool:
    return Path(path).suffix.lower() in ("", ".json")


def write_result(path: PathLike, instance: Instance, result: Result | Evaluation) -> None:
    if (ending := _ending(path, instance)) in DUMPS:
        write_atomically(path, DUMPS[ending](result.to_dict()))
    elif ending == ".sol":
        write_atomically(path, sol.sol_text(instance, result))
    else:
        from twovrp_cli.formats.plans.itinerary import Itinerary

        module, function = _ITINERARIES[ending]
        with writing(path):
            content = getattr(import_module(f"twovrp_cli.{module}"), function)(Itinerary(instance, result))
        write_atomically(path, content)


def write_any(path: PathLike, instance: Instance, result: Result | Evaluation) -> None:
    """The plan or its picture. It is an error if the file cannot say that there is no plan."""
    source_name(path)  # which refuses what is no path
    is_picture = checked_ending(path, [*_ENDINGS, *PICTURES], "a plan") in PICTURES
    if isinstance(result, Result) and not can_hold(path, result):
        raise InputError(f"{path}: was not written, because there is no plan: {result.reason}")
    check_writable(path)
    if is_picture:
        from twovrp_cli.reports.plans.route_plot import save_plan

        save_plan(path, instance, result)
    else:
        write_result(path, instance, result)


def _ending(path: PathLike, instance: Instance) -> str:
    ending = checked_ending(path, _ENDINGS, "a plan")
    if ending == ".geojson" and instance.coordinates is None:
        raise InputError(f"{path}: a map needs coordinates, and the instance has only a matrix; write .csv or .json")
    if ending == ".sol":
        sol.check_fits(instance, os.fspath(path))
    return ending
