"""From a file in any format, or a dict, to an instance. The format is recognised by content."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from twovrp_cli.formats.changes import Changes, apply_changes
from twovrp_cli.formats.document import build_instance
from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.files import PathLike, is_standard_stream, read_bytes, source_name
from twovrp_cli.formats.json_text import load_json
from twovrp_cli.formats.text import decode
from twovrp_cli.formats.validation import validate
from twovrp_cli.formats.yaml_text import load_yaml
from twovrp_cli.model.instance import Instance


def read_instance(
    source: PathLike | Mapping[str, Any],
    *,
    vehicles: int | None = None,
    metric: str | None = None,
    objective: str | None = None,
    open: bool = False,
    capacity: float | Sequence[float] | None = None,
    balance: int | None = None,
    matrix: PathLike | None = None,
) -> Instance:
    flags = {"vehicles": vehicles, "metric": metric, "objective": objective, "capacity": capacity, "balance": balance}
    changes = validate(Changes, flags | {"open": open}, "", lambda keys: f"--{keys[0]}")
    if isinstance(source, Mapping):
        draft, name = Draft(source, "instance"), "instance"
    else:
        text = decode(read_bytes(source), source_name(source))
        load = load_json if text.lstrip().startswith("{") else load_yaml
        draft = Draft(load(text, source_name(source)), source_name(source))
        name = "instance" if is_standard_stream(source) else Path(source).stem
    return apply_changes(build_instance(draft, name), changes, draft.source)
