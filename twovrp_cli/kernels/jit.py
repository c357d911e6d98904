"""How kernels are declared. `native/` turns them into machine code; with NUMBA_DISABLE_JIT=1 they run as Python.

Kernels run without numba's runtime, so they count no references and cannot allocate: buffers are made in Python.
"""

import os
from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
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

    def __init__(self, function: Callable[P, R], forms: Sequence[Mapping[str, bool]] = ({},)) -> None:
        self.function = function
        self.variants = [Variant(function, form) for form in forms]

    def variant(self, first: Any = None, *_: Any) -> Variant:
        flags = getattr(first, "problem", first)
        return next(one for one in self.variants if all(getattr(flags, f) == on for f, on in one.switches.items()))

    def __call__(self, *arguments: P.args, **keywords: P.kwargs) -> R:
        if AS_PYTHON:
            with np.errstate(all="ignore"):
                return self.function(*map(for_python, arguments), **keywords)
        return self.variant(*arguments)(*arguments, **keywords)


kernel = Kernel


def specialised(forms: Sequence[Mapping[str, bool]]) -> Callable[[Callable[P, R]], Kernel[P, R]]:
    """A kernel that is compiled apart for each form. A call takes the first form that its first argument fits.

    A form gives values to some flags of that argument, or of its `problem`. Within the kernel every attribute with
    such a name is a constant, so the branches that it rules out are not even compiled.
    """
    return lambda function: Kernel(function, forms)


def prepare(*wanted: Kernel[..., Any] | Variant) -> None:
    """Load these kernels now, so that those which are missing compile side by side."""
    if not AS_PYTHON:
        loading.load([one.variant() if isinstance(one, Kernel) else one for one in wanted])


def all_variants() -> list[Variant]:
    """Of every kernel in this package."""
    listed = walk_packages([str(Path(__file__).parent)], f"{__package__}.")
    modules = [import_module(module.name) for module in listed if ".native" not in module.name]
    kernels = dict.fromkeys(found for module in modules for found in vars(module).values() if isinstance(found, Kernel))
    return [variant for found in kernels for variant in found.variants]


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
