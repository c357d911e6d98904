"""The Python interface. Each function imports what it needs, so that importing the package stays quick."""

from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from typing import TYPE_CHECKING, Any, TypeAlias

from twovrp_cli.answers import Evaluation, Result
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.result import Route, Stop, Unserved

if TYPE_CHECKING:
    from numpy.typing import NDArray
    from pandas import DataFrame

__all__ = ["Evaluation", "InputError", "Instance", "Result", "Route", "Stop", "Unserved", "check", "read", "solve"]

Table: TypeAlias = "str | PathLike[str] | DataFrame"
Matrix: TypeAlias = "Table | NDArray[Any] | Sequence[Sequence[float | None]]"
Plan: TypeAlias = "Result | Evaluation | Mapping[str, Any] | Table"
Delays: TypeAlias = Mapping[str | int, float | str] | None
Without: TypeAlias = str | int | Sequence[str | int] | None


def read(
    source: "Table | NDArray[Any] | Mapping[str, Any]",
    *,
    vehicles: int | None = None,
    metric: str | None = None,
    objective: str | None = None,
    open: bool = False,
    capacity: float | Sequence[float] | None = None,
    balance: int | None = None,
    matrix: "Matrix | None" = None,
    columns: Mapping[str, str | Sequence[str] | None] | None = None,
    time_unit: str | None = None,
    literal_matrix: bool = False,
    fleet: "Table | None" = None,
    speed: float | str | None = None,
    cost: str | None = None,
    durations: "Matrix | None" = None,
    roads: str | PathLike[str] | None = None,
    address_book: str | PathLike[str] | None = None,
    depot: str | int | Sequence[float] | None = None,
    demand: float | Sequence[float] | None = None,
    sheet: str | None = None,
    fleet_sheet: str | None = None,
) -> Instance:
    """Read an instance from a file, a DataFrame of stops, a matrix, or a dict with the keys of the JSON format.

    The keywords change it as the flags of the same names do. `fleet`, `matrix` and `durations` are the tables that go
    with a table of stops, and `columns` names its headings by role, as in `{"demand": "Trays"}`. `depot` is the name
    of a row, a pair of coordinates or an address, `speed` is in km/h, and `roads` is an OpenStreetMap file or the URL
    of an OSRM server. Addresses are looked up in `address_book`, a CSV file that gains those that are found, and then
    in the map file. Raises `InputError` for bad input.
    """
    from twovrp_cli.formats.reader import read_instance
    from twovrp_cli.formats.tables.grid.frames import in_memory, matrix_in_memory

    return read_instance(
        in_memory(source, "given"),
        vehicles=vehicles,
        metric=metric,
        objective=objective,
        open=open,
        capacity=capacity,
        balance=balance,
        matrix=matrix_in_memory(matrix, "matrix"),
        columns=columns,
        time_unit=time_unit,
        literal_matrix=literal_matrix,
        fleet=in_memory(fleet, "fleet"),
        speed=speed,
        cost=cost,
        durations=matrix_in_memory(durations, "durations"),
        roads=roads,
        address_book=address_book,
        depot=depot,
        demand=demand,
        sheet=sheet,
        fleet_sheet=fleet_sheet,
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
    start_from: "Plan | None" = None,
    partial: bool = False,
    progress: Callable[[float, float], object] | None = None,
    change_cost: float | None = None,
    now: float | str | None = None,
    delay: Delays = None,
    without: Without = None,
    fewest_vehicles: bool = False,
) -> Result:
    """Search for the best plan. The keywords are the flags of `twovrp solve`.

    `progress` is called ten times a second with the seconds so far and the best cost, which is infinite until there is
    a plan. If it returns true, the search ends. Finding no plan is a result, with a `reason`.
    `delay` has a time for each vehicle, as in `{"Van 1": 20}`. Ctrl-C raises `KeyboardInterrupt`.
    """
    from twovrp_cli.formats.plans.again import Again
    from twovrp_cli.formats.tables.grid.frames import in_memory
    from twovrp_cli.solvers.settings import Settings

    _require_instance(instance)
    if progress is not None and not callable(progress):
        raise InputError(
            f"progress: needs a function of the seconds and the best cost, not a {type(progress).__name__}"
        )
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
        fewest_vehicles=bool(fewest_vehicles),
    )
    replanning, notes = Again(in_memory(start_from, "start_from"), change_cost, now, delay, without).read(instance)

    from twovrp_cli.solvers.again import run_again
    from twovrp_cli.solvers.dispatch import watch_for

    result = run_again(instance, settings, replanning, progress and watch_for(progress))
    if result.interrupted:
        raise KeyboardInterrupt
    nearest = result.nearest and Evaluation._of(result.nearest, instance)
    return Result._of(result, instance, notes=(*notes, *result.notes), nearest=nearest)


def check(
    instance: Instance,
    plan: Plan,
    *,
    partial: bool = False,
    start_from: "Plan | None" = None,
    change_cost: float | None = None,
    now: float | str | None = None,
    delay: Delays = None,
    without: Without = None,
) -> Evaluation:
    """Price a plan. The answer has its true `cost`, and `violations`: a sentence for each rule that it breaks.

    With `partial`, leaving a customer out breaks no rule. The other keywords are those with which `solve` made the
    plan from an earlier one.
    """
    from twovrp_cli.formats.plans.again import Again
    from twovrp_cli.formats.tables.grid.frames import in_memory

    _require_instance(instance)
    again = Again(in_memory(start_from, "start_from"), change_cost, now, delay, without)
    return Evaluation._of(again.check(in_memory(plan, "plan"), instance, bool(partial)), instance)


def _require_instance(instance: object) -> None:
    if not isinstance(instance, Instance):
        raise InputError(f"instance: needs what read() returns, not a {type(instance).__name__}")
