"""A kernel *borrows* each named tuple: routines pass it on as one pointer, not as hundreds of words.

It reads like the tuple, but a computed index into one of its arrays must not be negative: numba's support for that
took a third of the search's instructions. Single elements are addressed directly, which compiles much sooner.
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


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    """Of the element at an index with a number for every axis. None for any other index, or if bounds are checked."""
    array, index = signature.args[:2]
    kinds = index.types if isinstance(index, types.BaseTuple) else (index,)
    if context.enable_boundscheck or array.layout != "C":
        return None
    if len(kinds) != array.ndim or not all(isinstance(kind, types.Integer) for kind in kinds):
        return None
    model = context.data_model_manager[array]
    numbers = cgutils.unpack_tuple(builder, args[1]) if isinstance(index, types.BaseTuple) else [args[1]]
    offset, *others = (context.cast(builder, *pair, types.intp) for pair in zip(numbers, kinds, strict=True))
    for axis, number in enumerate(others, 1):
        length = builder.extract_value(args[0], [model.get_field_position("shape"), axis])
        offset = builder.add(builder.mul(offset, length), number)
    return builder.gep(model.get(builder, args[0], "data"), [offset], inbounds=True)


def _unsigned(index: Any) -> Any:
    if isinstance(index, types.BaseTuple):
        return types.Tuple([_unsigned(part) for part in index])
    return types.Integer.from_bitwidth(index.bitwidth, signed=False) if isinstance(index, types.Integer) else index


def _by_numba(operation: Any, context: Any, builder: Any, signature: Any, args: Any) -> Any:
    """numba leaves out its test for a negative index where the index is unsigned."""
    array, index, *value = signature.args
    plain = signature.return_type(array.plain, _unsigned(index), *value)
    return context.get_function(operation, plain)(builder, args)


@lower_builtin(operator.getitem, _ForwardArray, types.Integer)
@lower_builtin(operator.getitem, _ForwardArray, types.BaseTuple)
def _get_item(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    if (address := _address(context, builder, signature, args)) is None:
        return _by_numba(operator.getitem, context, builder, signature, args)
    return context.unpack_value(builder, signature.args[0].dtype, address)


@lower_builtin(operator.setitem, _ForwardArray, types.Integer, types.Any)
@lower_builtin(operator.setitem, _ForwardArray, types.BaseTuple, types.Any)
def _set_item(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    if (address := _address(context, builder, signature, args)) is None:
        return _by_numba(operator.setitem, context, builder, signature, args)
    element = signature.args[0].dtype
    context.pack_value(builder, element, context.cast(builder, args[2], signature.args[2], element), address)
    return context.get_dummy_value()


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
