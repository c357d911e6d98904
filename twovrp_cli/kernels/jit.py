"""How kernels are compiled: three decorators and a cache folder.

Kernels run without numba's runtime, so they count no references and cannot allocate: buffers are made in Python.
"""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher
from numba.cpython.unsafe import numbers

from twovrp_cli.kernels.borrowing import borrow

__all__ = ["borrow", "cache_folder", "inline", "kernel", "routine", "trailing_zeros"]

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {"nopython": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

trailing_zeros: Callable[[int], int] = numbers.trailing_zeros


@cache
def cache_folder() -> str | None:
    """A writable folder named after the kernels' source, since numba misses a change in another file's callee."""
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    root = os.environ.get("TWOVRP_CACHE_DIR") or numba.config.CACHE_DIR or platformdirs.user_cache_dir("twovrp")
    folder = Path(root) / digest.hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return str(folder)


def kernel(function: F) -> F:
    """An entry point from Python: cached on disk, and run without the interpreter's lock."""
    folder, usual = cache_folder(), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = folder or usual
    try:
        return numba.jit(function, cache=folder is not None, nogil=True, **_OPTIONS)
    finally:
        numba.config.CACHE_DIR = usual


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

    def __call__(self, *args: Any) -> Any:
        raise TypeError(f"{self.py_func.__name__} has no machine code of its own: call it from a kernel")

    def get_call_template(self, args: Any, kws: Any) -> Any:
        # One compilation serves constants and every type of integer.
        plain = [types.unliteral(arg) for arg in args]
        widened = [types.int64 if isinstance(arg, types.Integer) else arg for arg in plain]
        return super().get_call_template(tuple(widened), kws)


def routine(function: F) -> F:
    """A function that only kernels and other routines call."""
    return cast(F, _Routine(function, forceinline=False))


def inline(function: F) -> F:
    """A routine that is always merged into its caller."""
    return cast(F, _Routine(function, forceinline=True))
