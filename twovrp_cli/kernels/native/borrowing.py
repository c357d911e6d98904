"""A kernel *borrows* each named tuple: routines pass it on as one pointer, not as hundreds of words.

It reads like the tuple, but a computed index into one of its arrays must not be negative: numba's support for that
took a third of the search's instructions.
"""

import hashlib
import operator
from types import NoneType
from typing import Any, get_type_hints

from numba import from_dtype, types
from numba.core import cgutils
from numba.extending import lower_builtin, lower_getattr_generic, models, register_model

from twovrp_cli.kernels.native.arguments import Array, Fields, Layout, Single
from twovrp_cli.kernels.native.internals import type_attributes
from twovrp_cli.kernels.records import is_named_tuple

_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean, NoneType: types.none}


class _ForwardArray(types.Array):
    """An array that is indexed from the front only."""

    def __init__(self, plain: Any) -> None:
        self.plain = plain
        super().__init__(plain.dtype, plain.ndim, plain.layout, not plain.mutable, f"forward {plain}", plain.aligned)

    def copy(self, *args: Any, **changes: Any) -> Any:
        return _ForwardArray(self.plain.copy(*args, **changes))


register_model(_ForwardArray)(models.ArrayModel)


def _unsigned(index: Any) -> Any:
    if isinstance(index, types.BaseTuple):
        return types.Tuple([_unsigned(part) for part in index])
    return types.Integer.from_bitwidth(index.bitwidth, signed=False) if isinstance(index, types.Integer) else index


def _index_forwards(operation: Any) -> Any:
    """numba leaves out its test for a negative index where the index is unsigned."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        array, index, *value = signature.args
        plain = signature.return_type(array.plain, _unsigned(index), *value)
        return context.get_function(operation, plain)(builder, args)

    return generate


for _index in (types.Integer, types.BaseTuple):
    lower_builtin(operator.getitem, _ForwardArray, _index)(_index_forwards(operator.getitem))
    lower_builtin(operator.setitem, _ForwardArray, _index, types.Any)(_index_forwards(operator.setitem))


@lower_builtin("static_getitem", _ForwardArray, types.IntegerLiteral)
def _index_by_constant(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    """A constant may count from the end, at no cost."""
    plain = signature.return_type(signature.args[0].plain, types.intp)
    return context.get_function(operator.getitem, plain)(builder, (args[0], cgutils.intp_t(args[1])))


class _Borrowed(types.Type):
    """A pointer to the words of a named tuple."""

    def __init__(self, layout: Fields) -> None:
        self.offsets = layout.offsets
        plain = {name: numba_type(field) for name, field in layout.fields.items()}
        self.fields = {name: _ForwardArray(t) if isinstance(t, types.Array) else t for name, t in plain.items()}
        super().__init__(f"{layout.kind.__name__}_{hashlib.sha256(str(plain).encode()).hexdigest()[:12]}")


register_model(_Borrowed)(models.OpaqueModel)


def numba_type(layout: Layout) -> Any:
    if isinstance(layout, Array):
        kind = layout.dtype.metadata and layout.dtype.metadata["tuple"]
        return types.Array(_value_type(kind) if kind else from_dtype(layout.dtype), layout.axes, "C")
    if isinstance(layout, Single):
        return from_dtype(layout.dtype)
    return _Borrowed(layout) if isinstance(layout, Fields) else _SCALARS[layout.kind]


def _value_type(kind: Any) -> Any:
    if not is_named_tuple(kind):
        return _SCALARS[kind]
    return types.BaseTuple.from_types([_value_type(hint) for hint in get_type_hints(kind).values()], kind)


def read(context: Any, builder: Any, address: Any, kind: Any) -> Any:
    """The value whose words begin at this address."""
    if isinstance(kind, _Borrowed):
        return address
    stored = types.int64 if kind == types.boolean else kind
    value = builder.load(builder.bitcast(address, context.get_value_type(stored).as_pointer()))
    # No kernel writes to these words, so LLVM may keep them in registers across any store or call.
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return context.cast(builder, value, stored, kind)


type_attributes(_Borrowed, lambda borrowed, name: borrowed.fields.get(name))


@lower_getattr_generic(_Borrowed)
def _load_field(context: Any, builder: Any, borrowed: _Borrowed, pointer: Any, name: str) -> Any:
    address = builder.gep(pointer, [cgutils.intp_t(borrowed.offsets[name])], inbounds=True)
    return read(context, builder, address, borrowed.fields[name])
