"""The methods by name. Each is a module with a `SUPPORT` and a `search`."""

from importlib import import_module
from typing import Any

from twovrp_cli.kernels.problem import Problem
from twovrp_cli.solvers.settings import METHODS

# The ones that are suggested in place of a method that does not cover a problem.
_GENERAL = ("lns", "rndh")


def method_named(name: str) -> Any:
    """Imported only now, so that a run loads no other method."""
    return import_module(f"twovrp_cli.solvers.{METHODS[name]}")


def refusal(name: str, problem: Problem) -> str | None:
    """Why the method cannot take the problem, if that is so."""
    support = method_named(name).SUPPORT
    if len(problem.visits) == 0 or (obstacle := support.obstacle(problem)) is None:
        return None
    others = " or ".join(other for other in _GENERAL if method_named(other).SUPPORT.covers(problem))
    parts = (f"method {name} does not cover {obstacle}", support.purpose, others and f"use {others}")
    return "; ".join(filter(None, parts))
