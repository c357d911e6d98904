"""The machine code of the functions that `jit.intrinsic` marks. Each has its meaning in Python there."""

from collections.abc import Iterable
from math import inf
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

# Rows are a multiple of four floats long, in arrays that begin on a cache line.
ALIGNMENT = 32


class _LanesType(types.Type):
    """Made of pieces whose widths are powers of two, since LLVM takes any other vector apart in a loop."""

    def __init__(self, width: int) -> None:
        self.width = width
        self.pieces = [ir.VectorType(ir.DoubleType(), count) for count in (16, 8, 4) if width & count]
        super().__init__(f"lanes{width}")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: _LanesType) -> None:
        super().__init__(manager, lanes, ir.LiteralStructType(lanes.pieces))


def _split(builder: Any, value: Any) -> list[Any]:
    return [builder.extract_value(value, index) for index in range(len(value.type))]


def _join(builder: Any, pieces: Iterable[Any]) -> Any:
    return cgutils.make_anonymous_struct(builder, list(pieces))


def _addresses(context: Any, builder: Any, array_type: Any, array: Any, first: Any, lanes: _LanesType) -> list[Any]:
    view = context.make_array(array_type)(context, builder, array)
    if context.enable_boundscheck:
        cgutils.do_boundscheck(context, builder, builder.add(first, first.type(lanes.width - 1)), view.nitems)
    addresses = []
    for piece in lanes.pieces:
        addresses.append(builder.bitcast(builder.gep(view.data, [first], inbounds=True), piece.as_pointer()))
        first = builder.add(first, first.type(piece.count))
    return addresses


def _spread(builder: Any, value: Any, piece: Any) -> Any:
    single = builder.insert_element(piece(ir.Undefined), value, ir.IntType(32)(0))
    return builder.shuffle_vector(single, single, ir.VectorType(ir.IntType(32), piece.count)(None))


@intrinsic
def keep_small(typing_context: Any) -> Any:
    def generate(context: Any, builder: Any, *_: Any) -> None:
        builder.function.attributes.add("optsize")
        builder.function.attributes.add("noinline")

    return types.void(), generate


@intrinsic
def count_ones(typing_context: Any, bits: Any) -> Any:
    return types.int64(types.int64), lambda context, builder, _, args: builder.ctpop(args[0])


@intrinsic
def trailing_zeros(typing_context: Any, bits: Any) -> Any:
    return types.int64(types.int64), lambda context, builder, _, args: builder.cttz(args[0], ir.IntType(1)(0))


@intrinsic(prefer_literal=True)
def infinities(typing_context: Any, width: Any) -> Any:
    if not isinstance(width, types.IntegerLiteral):
        return None
    lanes = _LanesType(width.literal_value)
    return lanes(width), lambda _, builder, *__: _join(builder, (piece([inf] * piece.count) for piece in lanes.pieces))


@intrinsic
def load(typing_context: Any, like: Any, array: Any, first: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        addresses = _addresses(context, builder, array, args[1], args[2], like)
        return _join(builder, (builder.load(address, align=ALIGNMENT) for address in addresses))

    return like(like, array, types.int64), generate


@intrinsic
def store(typing_context: Any, values: Any, array: Any, first: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        addresses = _addresses(context, builder, array, args[1], args[2], values)
        for piece, address in zip(_split(builder, args[0]), addresses, strict=True):
            builder.store(piece, address, align=ALIGNMENT)

    return types.void(values, array, types.int64), generate


@intrinsic
def relax(typing_context: Any, best: Any, steps: Any, onward: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        pieces = []
        for known, step in zip(_split(builder, args[0]), _split(builder, args[1]), strict=True):
            offer = builder.fadd(step, _spread(builder, args[2], step.type))
            pieces.append(builder.select(builder.fcmp_ordered("<", known, offer), known, offer))
        return _join(builder, pieces)

    return best(best, steps, types.float64), generate


@intrinsic
def add_scaled(typing_context: Any, base: Any, rates: Any, factor: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        scaled = [builder.fmul(rate, _spread(builder, args[2], rate.type)) for rate in _split(builder, args[1])]
        return _join(builder, map(builder.fadd, _split(builder, args[0]), scaled))

    return base(base, rates, types.float64), generate


@intrinsic
def call_decide(typing_context: Any, address: Any, problem: Any, packer: Any, vehicle: Any, count: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        verdict = cgutils.alloca_once(builder, cgutils.intp_t)
        form = ir.FunctionType(ir.IntType(32), [verdict.type, *(arg.type for arg in args[1:])])
        status = builder.call(builder.inttoptr(args[0], form.as_pointer()), [verdict, *args[1:]])
        with cgutils.if_unlikely(builder, cgutils.is_not_null(builder, status)):
            context.call_conv.return_user_exc(builder, IndexError)
        return builder.load(verdict)

    return types.int64(address, problem, packer, types.int64, types.int64), generate
