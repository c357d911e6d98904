"""How a key of an instance is declared: once, as a field of the model.

The schema, the reader, the writer and the column of a table follow from that. So does its refusal by every method and
format that does not list it.
"""

from collections.abc import Iterator, Mapping
from dataclasses import field, fields
from functools import cache
from typing import Any, NamedTuple


class Key(NamedTuple):
    name: str
    kind: str  # of value; `formats.document.kinds` says how each is read and written
    default: Any
    meaning: str | None  # for the schema

    @property
    def is_rule(self) -> bool:
        """If not, it is only shown to people, or matters only beside a flag."""
        return self.kind not in ("texts", "habit")

    def is_default(self, value: Any) -> bool:
        return value is None if self.default is None else value == self.default


def key(kind: str, default: Any, meaning: str | None = None) -> Any:
    """A field of a dataclass that users set under its own name."""
    metadata = {"key": (kind, default, meaning)}
    if isinstance(default, Mapping):
        return field(default_factory=dict, metadata=metadata)
    return field(default=default, metadata=metadata)


@cache
def declared(model: type) -> tuple[Key, ...]:
    return tuple(Key(found.name, *found.metadata["key"]) for found in fields(model) if "key" in found.metadata)


def given(entry: Any) -> Iterator[tuple[Key, Any]]:
    """The keys of a vehicle, a customer or an instance that differ from their defaults, with their values."""
    values = ((found, getattr(entry, found.name)) for found in declared(entry.__class__))
    return ((found, value) for found, value in values if not found.is_default(value))
