"""The Python interface. Each function imports what it needs, so that importing the package stays quick."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from typing import Any

from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.result import Evaluation, Result

__all__ = ["InputError", "Instance", "Result", "check", "read", "solve"]


def read(
    source: str | PathLike[str] | Mapping[str, Any],
    *,
    vehicles: int | None = None,
    metric: str | None = None,
    objective: str | None = None,
    open: bool = False,
    capacity: float | Sequence[float] | None = None,
    balance: int | None = None,
    matrix: str | PathLike[str] | None = None,
    columns: Mapping[str, str | Sequence[str] | None] | None = None,
    time_unit: str | None = None,
    literal_matrix: bool = False,
    fleet: str | PathLike[str] | None = None,
    speed: float | str | None = None,
    cost: str | None = None,
    durations: str | PathLike[str] | None = None,
    roads: str | PathLike[str] | None = None,
) -> Instance:
    """Read an instance from a file in any supported format, or from a dict with the keys of the JSON format.

    The keywords change it as the flags of the same names do. `fleet`, `matrix` and `durations` name the tables that
    go with a table of stops, and `columns` its headings by role, as in `{"demand": "Trays"}`. `speed` is in km/h, and
    `roads` is an OpenStreetMap file or the URL of an OSRM server. Raises `InputError` for bad input.
    """
    from twovrp_cli.formats.reader import read_instance

    return read_instance(
        source,
        vehicles=vehicles,
        metric=metric,
        objective=objective,
        open=open,
        capacity=capacity,
        balance=balance,
        matrix=matrix,
        columns=columns,
        time_unit=time_unit,
        literal_matrix=literal_matrix,
        fleet=fleet,
        speed=speed,
        cost=cost,
        durations=durations,
        roads=roads,
    )


def solve(
    instance: Instance,
    method: str = "auto",
    *,
    window: tuple[int, int] = (5, 2),
    iterations: int | None = None,
    time_limit: float | None = None,
    target: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    prove: bool = False,
    start_from: Result | Mapping[str, Any] | str | PathLike[str] | None = None,
    partial: bool = False,
) -> Result:
    """Search for the best plan. The keywords are the flags of `twovrp solve`.

    Finding no plan is a result, with a `reason`. Ctrl-C raises `KeyboardInterrupt`.
    """
    from twovrp_cli.formats.plans.reader import read_start
    from twovrp_cli.solvers.settings import Settings

    _require_instance(instance)
    settings = Settings(
        method=method,
        window=window,
        iterations=iterations,
        time_limit=time_limit,
        target=target,
        seed=seed,
        threads=threads,
        prove=prove,
        partial=bool(partial),
    )
    start, notes = (None, ()) if start_from is None else read_start(start_from, instance)

    from twovrp_cli.solvers.dispatch import run

    result = run(instance, settings, start)
    if result.interrupted:
        raise KeyboardInterrupt
    return replace(result, notes=(*notes, *result.notes))


def check(
    instance: Instance, plan: Result | Mapping[str, Any] | str | PathLike[str], *, partial: bool = False
) -> Evaluation:
    """Price a plan. The answer has its true `cost`, and `violations`: a sentence for each rule that it breaks.

    With `partial`, leaving a customer out breaks no rule.
    """
    from twovrp_cli.formats.plans.reader import check_plan

    _require_instance(instance)
    return check_plan(plan, instance, bool(partial))


def _require_instance(instance: object) -> None:
    if not isinstance(instance, Instance):
        raise InputError(f"instance: needs what read() returns, not a {type(instance).__name__}")
