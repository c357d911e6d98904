"""All that touches numba's private classes: a quicker way to compile routines, and their machine code as a file."""

import operator
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from llvmlite import binding
from numba import types
from numba.core import base, config, ir, typed_passes, untyped_passes
from numba.core.cgutils import alloca_once, unpack_tuple
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.compiler_lock import global_compiler_lock
from numba.core.compiler_machinery import FunctionPass, PassManager, register_pass
from numba.core.imputils import user_function
from numba.core.ir_utils import build_definitions
from numba.core.registry import CPUDispatcher
from numba.core.typing.templates import AttributeTemplate
from numba.cpython.builtins import do_minmax
from numba.extending import infer_getattr, intrinsic

_OPTIONS = {"nopython": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

# Attributes with these names are constants in all that this process compiles.
switches: dict[str, bool] = {}


class _SourceOnly(JITCodeLibrary):
    """A routine's LLVM code, left for the kernel that calls it to link, optimise and assemble.

    numba would do all three again at every level of calls, which for short, nested functions takes minutes.
    """

    def add_ir_module(self, module: Any) -> None:
        self._final_module.link_in(binding.parse_assembly(str(module)))

    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0

    @property
    def codegen(self) -> Any:
        return SimpleNamespace(set_env=lambda name, environment: None)


def _extreme(beats: Callable[[Any, Any], bool]) -> Callable[..., Any]:
    """`min` or `max` of some numbers, as a few instructions in place. numba would compile a function for each use."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return do_minmax(context, builder, signature.args[0], unpack_tuple(builder, args[0]), beats)

    def extreme(typing_context: Any, *numbers: Any) -> Any:
        kinds = [types.unliteral(number) for number in numbers]
        return typing_context.unify_types(*kinds)(types.StarArgTuple.from_types(kinds)), generate

    return intrinsic(extreme)


_BUILTINS = {"min": _extreme(operator.lt), "max": _extreme(operator.gt)}


@register_pass(mutates_CFG=False, analysis_only=False)
class _Substitute(FunctionPass):
    """Puts in the switches and `_BUILTINS` before types are inferred, so that dead branches are never compiled."""

    _name = "substitute"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values():
            for statement in block.find_insts(ir.Assign):
                value = statement.value
                if isinstance(value, ir.Expr) and value.op == "getattr" and value.attr in switches:
                    statement.value = ir.Const(switches[value.attr], value.loc)
                elif isinstance(value, ir.Global) and value.name in _BUILTINS:
                    value.value = _BUILTINS[value.name]
        state.func_ir._definitions = build_definitions(state.func_ir.blocks)
        return True


# numba's own list, less the passes for closures, generators, literals, array expressions and counted references.
_PASSES = (
    untyped_passes.TranslateByteCode,
    untyped_passes.FixupArgs,
    untyped_passes.IRProcessing,
    _Substitute,
    untyped_passes.DeadBranchPrune,
    untyped_passes.GenericRewrites,
    untyped_passes.ReconstructSSA,
    typed_passes.NopythonTypeInference,
    typed_passes.PreLowerStripPhis,
    typed_passes.NativeLowering,
    typed_passes.NoPythonBackend,
)


def _plain_call(description: Any, libraries: Any) -> Any:
    """Unless indices are checked, no routine raises an error, and looking for one is a third of the code of a call."""
    if config.BOUNDSCHECK or not all(isinstance(library, _SourceOnly) for library in libraries):
        return user_function(description, libraries)

    def call(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        callee = context.declare_function(builder.module, description)
        result, error = alloca_once(builder, callee.args[0].type.pointee), builder.function.args[1]
        builder.call(callee, [result, error, *context.get_arg_packer(description.argtypes).as_arguments(builder, args)])
        return context.get_returned_value(builder, description.restype, builder.load(result))

    vars(call).update(signature=description.argtypes, libs=tuple(libraries))
    return call


base.user_function = _plain_call


class _RoutineCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _SourceOnly(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)

    def define_pipelines(self) -> list[Any]:
        pipeline = PassManager("routine")
        for step in _PASSES:
            pipeline.add_pass(step)
        pipeline.finalize()
        return [pipeline]


class Routine(CPUDispatcher):
    def __init__(self, function: Any, forceinline: bool) -> None:
        options = {**_OPTIONS, "no_cpython_wrapper": True, "forceinline": forceinline}
        super().__init__(function, targetoptions=options, pipeline_class=_RoutineCompiler)

    def get_call_template(self, args: Any, kws: Any) -> Any:
        # One compilation serves constants and every type of integer.
        plain = [types.unliteral(arg) for arg in args]
        widened = [types.int64 if isinstance(arg, types.Integer) else arg for arg in plain]
        return super().get_call_template(tuple(widened), kws)


@global_compiler_lock
def object_code(function: Any, arguments: tuple[Any, ...], entry_module: Callable[[Any], Any]) -> bytes:
    """The function and all that it calls, behind the LLVM module that `entry_module` makes for its compiled form."""
    dispatcher = Routine(function, forceinline=True)
    dispatcher.compile(arguments)
    compiled = dispatcher.overloads[arguments]
    codegen = compiled.target_context.codegen()
    module = _linked(binding.parse_assembly(str(entry_module(compiled))), compiled.library)
    builder = codegen._pass_builder()
    builder.getModulePassManager().run(module, builder)
    # A call into numba or Python would end the user's process when the kernel is linked there.
    outside = [found.name for found in module.functions if found.is_declaration]
    if foreign := [name for name in outside if name.startswith(("numba", "NRT", "Py", "_Py", "_ZN"))]:
        raise RuntimeError(f"a kernel cannot call {foreign}")
    return codegen._tm.emit_object(module)


def _linked(module: Any, library: Any) -> Any:
    """The module with the code of the library and of all that it calls, each once and hidden from outside."""
    public = {function.name for function in module.functions if not function.is_declaration}
    libraries = [library]
    for caller in libraries:
        module.link_in(caller._final_module if isinstance(caller, _SourceOnly) else caller._get_module_for_linking())
        libraries += [callee for callee in dict.fromkeys(caller._linking_libraries) if callee not in libraries]
    for symbol in (*module.functions, *module.global_variables):
        if not symbol.is_declaration and symbol.name not in public:
            symbol.linkage = "internal"
            # LLVM would merge every routine that has one caller, and is slow to optimise so long a function.
            if symbol.is_function and b"alwaysinline" not in b" ".join(symbol.attributes):
                symbol.add_function_attribute("noinline")
    module.verify()
    return module


def type_attributes(kind: type, resolve: Callable[[Any, str], Any]) -> None:
    """`resolve` gives the numba type of any attribute of this kind of numba type."""
    infer_getattr(type("Attributes", (AttributeTemplate,), {"key": kind, "generic_resolve": staticmethod(resolve)}))
