"""Small but rich vehicle routing. The names in `__all__` are the interface; every other module is internal."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from twovrp_cli.api import Evaluation, InputError, Instance, Result, Route, Stop, Unserved, check, read, solve

__all__ = ["Evaluation", "InputError", "Instance", "Result", "Route", "Stop", "Unserved", "check", "read", "solve"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the command can take charge of Ctrl-C before NumPy is imported.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("twovrp_cli.api"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
