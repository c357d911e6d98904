"""How kernels are declared. `native/` turns them into machine code; with NUMBA_DISABLE_JIT=1 they run as Python.

Kernels run without numba's runtime, so they count no references and cannot allocate: buffers are made in Python.
"""

import os
from collections.abc import Callable
from importlib import import_module
from operator import attrgetter
from pathlib import Path
from pkgutil import walk_packages
from typing import Any, Generic, ParamSpec, TypeVar

import numpy as np

from twovrp_cli.kernels.native import loading
from twovrp_cli.kernels.native.loading import Variant
from twovrp_cli.kernels.records import TupleArray, is_named_tuple

F = TypeVar("F", bound=Callable[..., Any])
P = ParamSpec("P")
R = TypeVar("R")

AS_PYTHON = os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")

# The process that compiles sets this before it imports any kernel. In every other, a routine is a plain function.
compiler: Any = None


class Kernel(Generic[P, R]):
    """An entry point from Python, which runs without the interpreter's lock. Its annotations give its signature."""

    def __init__(self, function: Callable[P, R], switches: tuple[str, ...] = ()) -> None:
        self.function = function
        self._switches = [attrgetter(path) for path in switches]
        names = [path.rpartition(".")[2] for path in switches]
        settings = [tuple(name == only for name in names) for only in (*names, None)]
        self.variants = {setting: Variant(function, dict(zip(names, setting, strict=True))) for setting in settings}

    def variant(self, *arguments: Any) -> Variant:
        return self.variants[tuple(bool(switch(arguments[0])) for switch in self._switches)]

    def __call__(self, *arguments: P.args, **keywords: P.kwargs) -> R:
        if AS_PYTHON:
            with np.errstate(all="ignore"):
                return self.function(*map(for_python, arguments), **keywords)
        return self.variant(*arguments)(*arguments, **keywords)


kernel = Kernel


def specialised(*switches: str) -> Callable[[Callable[P, R]], Kernel[P, R]]:
    """A kernel that is compiled apart for each of these flags, and for none. They exclude each other.

    They are paths from its first argument. Within it every attribute with such a name is a constant, so the
    branches that it rules out are not even compiled.
    """
    return lambda function: Kernel(function, switches)


def prepare(*wanted: Kernel[..., Any] | Variant) -> None:
    """Load these kernels now, so that those which are missing compile side by side."""
    if not AS_PYTHON:
        loading.load([one.variant() if isinstance(one, Kernel) else one for one in wanted])


def all_variants() -> list[Variant]:
    """Of every kernel in this package."""
    listed = walk_packages([str(Path(__file__).parent)], f"{__package__}.")
    modules = [import_module(module.name) for module in listed if ".native" not in module.name]
    kernels = dict.fromkeys(found for module in modules for found in vars(module).values() if isinstance(found, Kernel))
    return [variant for found in kernels for variant in found.variants.values()]


def routine(function: F) -> F:
    """A function that only kernels and other routines call. It is never merged into them."""
    return compiler.routine(function, forceinline=False) if compiler else function


def inline(function: F) -> F:
    """A routine that is always merged into its caller."""
    return compiler.routine(function, forceinline=True) if compiler else function


def intrinsic(function: F) -> F:
    """The meaning in Python of the function with this name in `native/intrinsics.py`."""
    return compiler.intrinsic(function.__name__) if compiler else function


def for_python(value: Any) -> Any:
    """A view that behaves as in machine code, where arrays hold named tuples and sums of indices are signed."""
    if is_named_tuple(value):
        return value._make(map(for_python, value))
    if not isinstance(value, np.ndarray):
        return value
    if value.dtype.metadata:
        return value.view(TupleArray)
    return value.view(np.int32) if value.dtype == np.uint32 else value
