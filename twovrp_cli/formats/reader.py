"""From a file in any format, or a dict, to an instance. The format is recognised by content."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from twovrp_cli.formats import carp, cordeau, sol, solomon, tsplib
from twovrp_cli.formats.changes import Changes, apply_changes
from twovrp_cli.formats.document import build_instance
from twovrp_cli.formats.draft import Draft
from twovrp_cli.formats.files import PathLike, is_standard_stream, read_bytes, source_name
from twovrp_cli.formats.keyed import is_keyed, load_keyed
from twovrp_cli.formats.text import decode
from twovrp_cli.formats.validation import validate
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Instance

_BENCHMARKS = (
    (carp.SIGN, carp.read_carp),
    (tsplib.SIGN, tsplib.read_tsplib),
    (solomon.SIGN, solomon.read_solomon),
    (cordeau.SIGN, cordeau.read_cordeau),
)
# A format shows itself within so many characters.
_HEAD = 100_000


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
        notes: list[str] = []
        draft = _read_text(decode(read_bytes(source), source_name(source), notes), source_name(source))
        name = "instance" if is_standard_stream(source) else Path(source).stem
    return apply_changes(build_instance(draft, name), changes, draft.source)


def _read_text(text: str, source: str) -> Draft:
    head = text[:_HEAD]
    if not is_keyed(head):
        for sign, read in _BENCHMARKS:
            if sign.search(head):
                return read(text, source)
    if sol.SIGN.search(head):
        raise InputError(f"{source}: is a plan, where an instance is needed")
    return Draft(load_keyed(text, source), source)
