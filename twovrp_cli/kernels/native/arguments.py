"""What a kernel takes and returns, read from its annotations, and how that is laid out in memory.

An array has one axis, unless its annotation names more: `Annotated[Floats, "from, to"]`. An array of records is
annotated with their dtype. A field that is `X | None` gives the kernel two variants, compiled apart.

An array or a named tuple is passed as a pointer to words of 8 bytes. An array's words are those of numba's own
structure, and a named tuple's are those of its fields, one after the other.
"""

import struct
import threading
from collections.abc import Iterator
from functools import cached_property
from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin, get_type_hints

import numpy as np

WORD = 8

_last_packed = threading.local()  # ends with a search's threads, and so keeps no problem alive


class Scalar:
    def __init__(self, kind: type) -> None:
        self.kind = kind
        self.codes = "d" if kind is float else "q"

    def add_words(self, value: Any, words: list[Any]) -> None:
        words.append(bool(value) if self.kind is bool else 0 if self.kind is NoneType else value)


class Array:
    def __init__(self, name: str, dtype: np.dtype[Any], axes: int) -> None:
        self.name, self.dtype, self.axes = name, dtype, axes
        self.codes = "qqqqQ" + "qq" * axes

    def add_words(self, array: Any, words: list[Any]) -> None:
        # Machine code would read anything else as garbage.
        if array.ndim != self.axes or array.dtype != self.dtype or not array.flags.c_contiguous:
            raise TypeError(f"{self.name} needs a contiguous array of {self.dtype} with {self.axes} axes")
        words += (0, 0, array.size, array.itemsize, array.ctypes.data, *array.shape, *array.strides)


class Fields:
    def __init__(self, kind: type, present: Iterator[bool]) -> None:
        self.kind: Any = kind
        self.name = f"{kind.__module__}.{kind.__name__}"
        hints = get_type_hints(kind, include_extras=True)
        self.fields = {name: layout_of(f"{kind.__name__}.{name}", hint, present) for name, hint in hints.items()}
        self.codes: str = "".join(field.codes for field in self.fields.values())

    @cached_property
    def offsets(self) -> dict[str, int]:
        sizes = [WORD * len(field.codes) for field in self.fields.values()]
        return {name: sum(sizes[:position]) for position, name in enumerate(self.fields)}

    def add_words(self, values: Any, words: list[Any]) -> None:
        if type(values) is not self.kind:
            raise TypeError(f"needs a {self.kind.__name__}, not a {type(values).__name__}")
        for field, value in zip(self.fields.values(), values, strict=True):
            field.add_words(value, words)


Layout = Scalar | Array | Fields


def layout_of(name: str, hint: Any, present: Iterator[bool]) -> Layout:
    """`present` says of each optional field in turn whether it is there."""
    if is_optional(hint):
        return layout_of(name, get_args(hint)[0], present) if next(present) else Scalar(NoneType)
    if hint in (int, float, bool):
        return Scalar(hint)
    if hasattr(hint, "_fields"):
        return Fields(hint, present)
    element, *notes = get_args(hint) if get_origin(hint) is Annotated else (hint,)
    records = next((note for note in notes if isinstance(note, np.dtype)), None)
    axes = next((note.count(",") + 1 for note in notes if isinstance(note, str)), 1)
    while get_args(element):
        element = get_args(element)[-1]
    return Array(name, np.dtype(element) if records is None else records, axes)


def is_optional(hint: Any) -> bool:
    return get_origin(hint) in (Union, UnionType)


def packed(layout: Layout, value: Any) -> Any:
    """The argument as the machine code takes it. The caller keeps the arrays alive."""
    if isinstance(layout, Scalar):
        return layout.kind(value)
    # Walking a named tuple takes longer than a short kernel, and most calls pass the same one as the last.
    remembered = vars(_last_packed)
    if (last := remembered.get(layout.name)) and last[0] is value:
        return last[1]
    words: list[Any] = []
    layout.add_words(value, words)
    data = struct.pack(layout.codes, *words)
    if isinstance(layout, Fields):
        remembered[layout.name] = value, data
    return data


class Signature:
    def __init__(self, function: Any, variant: tuple[bool, ...]) -> None:
        hints, present = get_type_hints(function, include_extras=True), iter(variant)
        returned = hints.pop("return")
        self.arguments = [layout_of(name, hint, present) for name, hint in hints.items()]
        self.results = [Scalar(kind) for kind in get_args(returned) or [returned] if kind is not NoneType]
        self._codes = "".join(result.codes for result in self.results)

    def unpacked(self, words: Any) -> Any:
        numbers = struct.unpack_from(self._codes, words)
        values = tuple(result.kind(number) for result, number in zip(self.results, numbers, strict=True))
        return values if len(values) > 1 else values[0] if values else None


def optional_fields(function: Any) -> list[tuple[int, str]]:
    """The position of the argument, and the name, of each field that may be None."""
    return [
        (position, name)
        for position, hint in enumerate(get_type_hints(function).values())
        if hasattr(hint, "_fields")
        for name, field in get_type_hints(hint).items()
        if is_optional(field)
    ]
