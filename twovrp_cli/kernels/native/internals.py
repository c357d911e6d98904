"""All that touches numba's private classes: a quicker way to compile routines, and their machine code as a file."""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from numba import types
from numba.core import ir, typed_passes, untyped_passes
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.compiler_lock import global_compiler_lock
from numba.core.compiler_machinery import FunctionPass, PassManager, register_pass
from numba.core.ir_utils import build_definitions
from numba.core.registry import CPUDispatcher
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr

_OPTIONS = {"nopython": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

# Attributes with these names are constants in all that this process compiles.
switches: dict[str, bool] = {}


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


@register_pass(mutates_CFG=False, analysis_only=False)
class _SetSwitches(FunctionPass):
    """Before types are inferred, so that the branches that a switch rules out are never compiled."""

    _name = "set_switches"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values():
            for statement in block.find_insts(ir.Assign):
                value = statement.value
                if isinstance(value, ir.Expr) and value.op == "getattr" and value.attr in switches:
                    statement.value = ir.Const(switches[value.attr], value.loc)
        state.func_ir._definitions = build_definitions(state.func_ir.blocks)
        return True


# numba's own list, less the passes for closures, generators, literals and array expressions, which no kernel has.
_PASSES = (
    untyped_passes.TranslateByteCode,
    untyped_passes.FixupArgs,
    untyped_passes.IRProcessing,
    _SetSwitches,
    untyped_passes.DeadBranchPrune,
    untyped_passes.GenericRewrites,
    untyped_passes.ReconstructSSA,
    typed_passes.NopythonTypeInference,
    typed_passes.PreLowerStripPhis,
    typed_passes.IRLegalization,
    typed_passes.NativeLowering,
    typed_passes.NoPythonBackend,
)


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
    library = compiled.target_context.codegen().create_library(function.__name__)
    library.enable_object_caching()
    library.add_ir_module(entry_module(compiled))
    library.add_linking_library(compiled.library)
    library.finalize()
    # A call into numba or Python would end the user's process when the kernel is linked there.
    outside = [found.name for found in library._final_module.functions if found.is_declaration]
    if foreign := [name for name in outside if name.startswith(("numba", "NRT", "Py", "_Py", "_ZN"))]:
        raise RuntimeError(f"a kernel cannot call {foreign}")
    return library._get_compiled_object()


def type_attributes(kind: type, resolve: Callable[[Any, str], Any]) -> None:
    """`resolve` gives the numba type of any attribute of this kind of numba type."""
    infer_getattr(type("Attributes", (AttributeTemplate,), {"key": kind, "generic_resolve": staticmethod(resolve)}))
