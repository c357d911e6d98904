"""What a kernel takes and returns, read from its annotations, and how that is laid out in memory.

An array has one axis, unless its annotation names more: `Annotated[Floats, "from, to"]`.

An array or a named tuple is passed as a pointer to words of 8 bytes. An array's words are those of numba's own
structure, a record's one word is its address, and a named tuple's words are those of its fields, one after the other.
"""

import struct
import threading
from functools import cached_property
from types import NoneType
from typing import Annotated, Any, get_args, get_origin, get_type_hints

import numpy as np

from twovrp_cli.kernels.records import Record, Records, dtype_of, is_named_tuple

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


class Single:
    """A record from `new_record`, which is a view of an array of one."""

    codes = "Q"

    def __init__(self, name: str, dtype: np.dtype[Any]) -> None:
        self.name, self.dtype = name, dtype

    def add_words(self, record: Any, words: list[Any]) -> None:
        if record.dtype != self.dtype or record.base is None or record.base.size != 1:
            raise TypeError(f"{self.name} needs a record of its own of {self.dtype}")
        words.append(record.base.ctypes.data)


class Fields:
    def __init__(self, kind: type) -> None:
        self.kind: Any = kind
        self.name = f"{kind.__module__}.{kind.__name__}"
        hints = get_type_hints(kind, include_extras=True)
        self.fields = {name: layout_of(f"{kind.__name__}.{name}", hint) for name, hint in hints.items()}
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


Layout = Scalar | Array | Single | Fields


def layout_of(name: str, hint: Any) -> Layout:
    if hint in (int, float, bool):
        return Scalar(hint)
    if get_origin(hint) is frozenset:  # for Python alone
        return Scalar(NoneType)
    if is_named_tuple(hint):
        return Fields(hint)
    if Record in getattr(hint, "__mro__", ()):
        return Single(name, dtype_of(hint))
    element, axes = get_args(hint) if get_origin(hint) is Annotated else (hint, "")
    if get_origin(element) is Records:
        return Array(name, dtype_of(get_args(element)[0]), axes.count(",") + 1)
    while get_args(element):
        element = get_args(element)[-1]
    return Array(name, np.dtype(element), axes.count(",") + 1)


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
    def __init__(self, function: Any) -> None:
        hints = get_type_hints(function, include_extras=True)
        returned = hints.pop("return")
        self.arguments = [layout_of(name, hint) for name, hint in hints.items()]
        self.results = [Scalar(kind) for kind in get_args(returned) or [returned] if kind is not NoneType]
        self._codes = "".join(result.codes for result in self.results)

    def unpacked(self, words: Any) -> Any:
        numbers = struct.unpack_from(self._codes, words)
        values = tuple(result.kind(number) for result, number in zip(self.results, numbers, strict=True))
        return values if len(values) > 1 else values[0] if values else None
