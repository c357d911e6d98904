"""Writes results and instances, in the format that the file's ending names."""

from twovrp_cli.formats.export import instance_document
from twovrp_cli.formats.files import PathLike, check_writable, write_atomically
from twovrp_cli.formats.json_text import dump_json
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.result import Result


def check_result_path(path: PathLike, instance: Instance) -> None:
    """Raise before the search what `write_result` would raise after it."""
    check_writable(path)


def write_result(path: PathLike, instance: Instance, result: Result) -> None:
    write_atomically(path, dump_json(result.to_dict()))


def write_instance(path: PathLike, instance: Instance) -> None:
    write_atomically(path, dump_json(instance_document(instance)))
