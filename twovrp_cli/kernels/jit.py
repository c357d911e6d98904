"""How kernels are compiled: three decorators, a cache folder, and a way to pass many arrays as one pointer.

Kernels run without numba's runtime, so they count no references and cannot allocate: buffers are made in Python.
"""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import platformdirs
from numba.core import cgutils, types
from numba.core.registry import CPUDispatcher
from numba.core.typing.templates import AttributeTemplate
from numba.cpython.unsafe import numbers
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")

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


class _Routine(CPUDispatcher):
    def get_call_template(self, args: Any, kws: Any) -> Any:
        # One compilation serves constants and every narrow integer.
        plain = [types.unliteral(arg) for arg in args]
        widened = [types.int64 if isinstance(arg, types.Integer) and arg.bitwidth < 64 else arg for arg in plain]
        return super().get_call_template(tuple(widened), kws)


def routine(function: F) -> F:
    """A function that only kernels call. Having no Python wrapper, it compiles sooner."""
    return _Routine(function, targetoptions={**_OPTIONS, "no_cpython_wrapper": True})


def inline(function: F) -> F:
    """A routine that is always merged into its caller."""
    return _Routine(function, targetoptions={**_OPTIONS, "no_cpython_wrapper": True, "forceinline": True})


class _Borrowed(types.Type):
    """A pointer to a named tuple on a kernel's stack."""

    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"borrowed({target})")

    @property
    def mangling_args(self) -> Any:
        return f"{self.target.instance_class.__name__}_{hashlib.sha256(self.name.encode()).hexdigest()[:8]}", ()

    def field_type(self, name: str) -> Any:
        found = self.target[self.target.fields.index(name)]
        return _Borrowed(found) if isinstance(found, types.BaseNamedTuple) else found


@register_model(_Borrowed)
class _BorrowedModel(models.PrimitiveModel):
    def __init__(self, manager: Any, borrowed: _Borrowed) -> None:
        super().__init__(manager, borrowed, manager.lookup(borrowed.target).get_value_type().as_pointer())


@infer_getattr
class _BorrowedFields(AttributeTemplate):
    key = _Borrowed

    def generic_resolve(self, borrowed: _Borrowed, name: str) -> Any:
        return borrowed.field_type(name) if name in borrowed.target.fields else None


@lower_getattr_generic(_Borrowed)
def _load_field(context: Any, builder: Any, borrowed: _Borrowed, pointer: Any, name: str) -> Any:
    address = cgutils.gep_inbounds(builder, pointer, 0, borrowed.target.fields.index(name))
    return address if isinstance(borrowed.field_type(name), _Borrowed) else builder.load(address)


@intrinsic
def _borrow(typing_context: Any, arrays: Any) -> Any:
    return _Borrowed(arrays)(arrays), lambda context, builder, _, args: cgutils.alloca_once_value(builder, args[0])


def _typed(function: Any) -> Callable[[T], T]:
    return function


# `borrow(arrays)` reads like the named tuple, but is passed as one pointer instead of hundreds of words.
# Call it once, in the kernel that Python enters.
borrow = _typed(_borrow)
