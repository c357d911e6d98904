"""The hashes that decide whether a stored run is still the one that a config asks for."""

import dataclasses
import hashlib
import json
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from twovrp_cli.model.instance import Instance
from twovrp_cli.model.keys import declared

SOLVER_PACKAGES = ("model", "kernels", "solvers")
_ONLY_SHOWN = {"account", "leg_shape", "load_names", "distance_unit"}
_OF_REPLANNING = {"change_cost", "kept", "lag", "shipped"}  # which no experiment sets


@cache
def code_hash(root: Path = Path(__file__).parents[1], packages: tuple[str, ...] = SOLVER_PACKAGES) -> str:
    """Of the code that can change a result. Line ends do not count, so checkouts on any system agree."""
    digest = hashlib.sha256()
    sources = [source for package in packages for source in (root / package).rglob("*.py")]
    for name in sorted(source.relative_to(root).as_posix() for source in sources):
        digest.update(f"{name}\0{(root / name).read_text('utf-8')}\0".encode())
    return digest.hexdigest()[:16]


def instance_hash(instance: Instance) -> str:
    """Of what the solver sees: not the file's name, format or layout, nor its comment or reference."""
    arrays: dict[int, str] = {}  # many vehicles may share one matrix

    def plain(value: Any) -> Any:
        if isinstance(value, np.ndarray):
            if id(value) not in arrays:
                arrays[id(value)] = hashlib.sha256(np.ascontiguousarray(value).data).hexdigest()
            return [value.shape, arrays[id(value)]]
        if isinstance(value, np.generic):
            return value.item()
        if isinstance(value, frozenset):
            return sorted(value)
        if isinstance(value, Mapping):
            return dict(value)
        # Without the keys at their defaults, so that a new key leaves the hash alone.
        keys = declared(value.__class__)
        unset = {key.name for key in keys if not key.is_rule or key.is_default(getattr(value, key.name))}
        names = {field.name for field in dataclasses.fields(value)} - unset - _ONLY_SHOWN - _OF_REPLANNING
        return {name: getattr(value, name) for name in names}

    bare = dataclasses.replace(instance, name="", comment=None, reference=None, notes=(), location_extras={})
    return hash_of(bare, plain)


def hash_of(value: Any, plain: Any = None) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=plain).encode()).hexdigest()[:24]
