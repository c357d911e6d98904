"""Compiles one kernel to an object file, in a process of its own. Only this module uses numba's private classes.

    python -m twovrp_cli.kernels.native.compiler SOURCE_HASH MODULE NAME VARIANT

The object file has one C function, `entry(results, arguments...)`, which returns 0 unless the kernel raised an error.
"""

import gc
import os
import sys
import threading
from importlib import import_module
from types import SimpleNamespace
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher

from twovrp_cli.kernels import jit
from twovrp_cli.kernels.native import intrinsics, store
from twovrp_cli.kernels.native.arguments import Layout, Scalar, Signature
from twovrp_cli.kernels.native.borrowing import numba_type, read
from twovrp_cli.kernels.native.loading import ENTRY

_OPTIONS = {"nopython": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


class _SourceOnly(JITCodeLibrary):
    """A routine's LLVM code, left for the kernel that calls it to optimise and assemble.

    numba would do both again at every level of calls, which for short, nested functions takes minutes.
    """

    def _optimize_functions(self, module: Any) -> None:
        pass

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0

    @property
    def codegen(self) -> Any:
        return SimpleNamespace(set_env=lambda name, environment: None)


class _RoutineCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _SourceOnly(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


class _Routine(CPUDispatcher):
    def __init__(self, function: Any, forceinline: bool) -> None:
        options = {**_OPTIONS, "no_cpython_wrapper": True, "forceinline": forceinline}
        super().__init__(function, targetoptions=options, pipeline_class=_RoutineCompiler)

    def get_call_template(self, args: Any, kws: Any) -> Any:
        # One compilation serves constants and every type of integer.
        plain = [types.unliteral(arg) for arg in args]
        widened = [types.int64 if isinstance(arg, types.Integer) else arg for arg in plain]
        return super().get_call_template(tuple(widened), kws)


@global_compiler_lock
def object_code(function: Any, signature: Signature) -> bytes:
    dispatcher, arguments = _Routine(function, forceinline=True), tuple(map(numba_type, signature.arguments))
    dispatcher.compile(arguments)
    compiled = dispatcher.overloads[arguments]
    library = compiled.target_context.codegen().create_library(ENTRY)
    library.enable_object_caching()
    library.add_ir_module(_entry_module(compiled, signature))
    library.add_linking_library(compiled.library)
    library.finalize()
    _require_self_contained(library)
    return library._get_compiled_object()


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


def _require_self_contained(library: Any) -> None:
    """A call into numba or Python would end the user's process when the kernel is linked there."""
    outside = [function.name for function in library._final_module.functions if function.is_declaration]
    if foreign := [name for name in outside if name.startswith(("numba", "NRT", "Py", "_Py", "_ZN"))]:
        raise RuntimeError(f"a kernel cannot call {foreign}")


def _leave_with_the_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


def main(source_hash: str, module: str, name: str, variant: str) -> None:
    gc.disable()  # the process is short
    threading.Thread(target=_leave_with_the_parent, daemon=True).start()
    if source_hash != store.source_hash():
        sys.exit("the source of twovrp has changed since the program started")
    jit.compiler = SimpleNamespace(routine=_Routine, intrinsic=vars(intrinsics).__getitem__)
    function = getattr(import_module(module), name).function
    code = object_code(function, Signature(function, tuple(flag == "1" for flag in variant)))
    sys.stdout.flush()
    sys.stdout.buffer.write(store.sealed(code))
    sys.stdout.buffer.flush()
    os._exit(0)


if __name__ == "__main__":
    main(*sys.argv[1:])
