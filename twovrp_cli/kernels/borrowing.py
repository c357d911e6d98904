"""`borrow(arrays)`: a named tuple that is passed between routines as one pointer, not as hundreds of words.

Call it once, in the kernel that Python enters. It reads like the tuple, but a computed index into one of its arrays
must not be negative: numba's support for that took a third of the search's instructions.
"""

import hashlib
import operator
from collections.abc import Callable
from typing import Any, TypeVar

from numba.core import cgutils, types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_builtin, lower_getattr_generic, models, register_model

T = TypeVar("T")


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
    """A pointer to a named tuple on a kernel's stack."""

    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"{target.instance_class.__name__}_{hashlib.sha256(target.name.encode()).hexdigest()[:12]}")

    def field_type(self, name: str) -> Any:
        found = self.target[self.target.fields.index(name)]
        if isinstance(found, types.Array):
            return _ForwardArray(found)
        return _Borrowed(found) if isinstance(found, types.BaseNamedTuple) else found


register_model(_Borrowed)(models.OpaqueModel)


@infer_getattr
class _BorrowedFields(AttributeTemplate):
    key = _Borrowed

    def generic_resolve(self, borrowed: _Borrowed, name: str) -> Any:
        return borrowed.field_type(name) if name in borrowed.target.fields else None


@lower_getattr_generic(_Borrowed)
def _load_field(context: Any, builder: Any, borrowed: _Borrowed, pointer: Any, name: str) -> Any:
    address = builder.gep(pointer, [cgutils.intp_t(_offset(context, borrowed, name))], inbounds=True)
    if isinstance(borrowed.field_type(name), _Borrowed):
        return address
    return builder.load(builder.bitcast(address, context.get_value_type(borrowed.field_type(name)).as_pointer()))


_offsets: dict[tuple[_Borrowed, str], int] = {}


def _offset(context: Any, borrowed: _Borrowed, name: str) -> int:
    if (borrowed, name) not in _offsets:
        layout = cgutils.ir.LiteralStructType([context.get_value_type(field) for field in borrowed.target])
        _offsets[borrowed, name] = layout.get_element_offset(context.target_data, borrowed.target.fields.index(name))
    return _offsets[borrowed, name]


@intrinsic
def _borrow(typing_context: Any, arrays: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        fields = cgutils.make_anonymous_struct(builder, cgutils.unpack_tuple(builder, args[0]))
        return builder.bitcast(cgutils.alloca_once_value(builder, fields), cgutils.voidptr_t)

    return _Borrowed(arrays)(arrays), generate


def _keeps_its_type(function: Any) -> Callable[[T], T]:
    return function


borrow = _keeps_its_type(_borrow)
