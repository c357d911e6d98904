"""Explicit vectors of floats that stay in registers. LLVM lowers them to whatever the processor has."""

from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, models, register_model

# Rows are a multiple of four floats long, in arrays that begin on a cache line.
ALIGNMENT = 32

Lanes = Any


class _LanesType(types.Type):
    def __init__(self, width: int) -> None:
        self.width = width
        self.vector = ir.VectorType(ir.DoubleType(), width)
        super().__init__(f"lanes{width}")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: _LanesType) -> None:
        super().__init__(manager, lanes, lanes.vector)


def _address(context: Any, builder: Any, array_type: Any, array: Any, row: Any, lanes: _LanesType) -> Any:
    view = context.make_array(array_type)(context, builder, array)
    first = builder.mul(row, row.type(lanes.width))
    if context.enable_boundscheck:
        cgutils.do_boundscheck(context, builder, builder.add(first, row.type(lanes.width - 1)), view.nitems)
    return builder.gep(view.data, [first], inbounds=True)


def _spread(builder: Any, value: Any, lanes: _LanesType) -> Any:
    single = builder.insert_element(lanes.vector(ir.Undefined), value, ir.IntType(32)(0))
    return builder.shuffle_vector(single, single, ir.VectorType(ir.IntType(32), lanes.width)(None))


@intrinsic(prefer_literal=True)
def infinities(typing_context: Any, width: Any) -> Any:
    """So many lanes of infinity. The width must be a constant."""
    if not isinstance(width, types.IntegerLiteral):
        return None
    lanes = _LanesType(width.literal_value)
    return lanes(width), lambda *_: lanes.vector([float("inf")] * lanes.width)


@intrinsic
def load(typing_context: Any, like: Any, array: Any, row: Any) -> Any:
    """A row of a flat array, whose rows are as wide as `like`."""

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        address = _address(context, builder, array, args[1], args[2], like)
        return builder.load(builder.bitcast(address, like.vector.as_pointer()), align=ALIGNMENT)

    return like(like, array, types.int64), generate


@intrinsic
def load_one(typing_context: Any, like: Any, array: Any, row: Any, lane: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        address = _address(context, builder, array, args[1], args[2], like)
        return builder.load(builder.gep(address, [args[3]], inbounds=True))

    return types.float64(like, array, types.int64, types.int64), generate


@intrinsic
def store(typing_context: Any, values: Any, array: Any, row: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        address = _address(context, builder, array, args[1], args[2], values)
        builder.store(args[0], builder.bitcast(address, values.vector.as_pointer()), align=ALIGNMENT)

    return types.void(values, array, types.int64), generate


@intrinsic
def relax(typing_context: Any, best: Any, steps: Any, onward: Any) -> Any:
    """min(best, steps + onward) in each lane, for one number `onward`."""

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        offer = builder.fadd(args[1], _spread(builder, args[2], best))
        return builder.select(builder.fcmp_ordered("<", args[0], offer), args[0], offer)

    return best(best, steps, types.float64), generate


@intrinsic
def add_scaled(typing_context: Any, base: Any, rates: Any, factor: Any) -> Any:
    """base + rates * factor in each lane, for one number `factor`."""

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        return builder.fadd(args[0], builder.fmul(args[1], _spread(builder, args[2], base)))

    return base(base, rates, types.float64), generate
