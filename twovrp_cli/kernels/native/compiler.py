"""Compiles one kernel to an object file, in a process of its own.

The object file has one C function, `entry(results, arguments...)`, which returns 0 unless the kernel raised an error.
"""

import gc
import traceback
from importlib import import_module
from types import SimpleNamespace
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from twovrp_cli.kernels import jit
from twovrp_cli.kernels.native import internals, intrinsics, store
from twovrp_cli.kernels.native.arguments import Layout, Scalar, Signature
from twovrp_cli.kernels.native.borrowing import numba_type, read
from twovrp_cli.kernels.native.loading import ENTRY


def _word_type(layout: Layout) -> Any:
    if not isinstance(layout, Scalar):
        return cgutils.voidptr_t
    return ir.DoubleType() if layout.kind is float else ir.IntType(64)


def _entry_module(compiled: Any, signature: Signature) -> Any:
    context, returned = compiled.target_context, compiled.signature.return_type
    module = context.create_module(ENTRY)
    form = ir.FunctionType(ir.IntType(32), [cgutils.voidptr_t, *map(_word_type, signature.arguments)])
    entry = ir.Function(module, form, ENTRY)
    builder = ir.IRBuilder(entry.append_basic_block())
    values = [_argument(context, builder, *pair) for pair in zip(signature.arguments, entry.args[1:], strict=True)]
    callee = context.declare_function(module, compiled.fndesc)
    status, result = context.call_conv.call_function(builder, callee, returned, compiled.signature.args, values)
    several = len(signature.results) > 1
    for position, layout in enumerate(signature.results):
        value, kind = (builder.extract_value(result, position), returned[position]) if several else (result, returned)
        word = context.cast(builder, value, kind, types.float64 if layout.kind is float else types.int64)
        results = builder.bitcast(entry.args[0], word.type.as_pointer())
        builder.store(word, builder.gep(results, [cgutils.intp_t(position)]))
    builder.ret(builder.zext(status.is_error, ir.IntType(32)))
    return module


def _argument(context: Any, builder: Any, layout: Layout, given: Any) -> Any:
    if not isinstance(layout, Scalar):
        return read(context, builder, given, numba_type(layout))
    return builder.trunc(given, ir.IntType(1)) if layout.kind is bool else given


def compiled_or_cause(source_hash: str, *words: str) -> bytes | str:
    gc.disable()  # the process is short
    if source_hash != store.source_hash():
        return "the source of twovrp has changed since the program started"
    try:
        return _object_file(*words)
    except Exception:
        return traceback.format_exc()


def _object_file(module: str, name: str, *switches: str) -> bytes:
    jit.compiler = SimpleNamespace(routine=internals.Routine, intrinsic=vars(intrinsics).__getitem__)
    function = getattr(import_module(module), name).function
    internals.switches.update({switch[:-2]: switch.endswith("1") for switch in switches})
    signature = Signature(function)
    arguments = tuple(map(numba_type, signature.arguments))
    return internals.object_code(function, arguments, lambda compiled: _entry_module(compiled, signature))
