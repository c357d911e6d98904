"""What `solve` and `check` return to Python: a plan that knows its instance, so that it can be shown and written."""

from dataclasses import InitVar, dataclass, fields, replace
from html import escape
from os import PathLike
from typing import TYPE_CHECKING, Any, Self

from twovrp_cli.model import result as model
from twovrp_cli.model.errors import InputError
from twovrp_cli.model.instance import Instance
from twovrp_cli.model.wording import counted, in_full, printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

    from twovrp_cli.formats.plans.itinerary import Itinerary


class _Shown:
    """The instance is no field, so that `dataclasses.asdict` and comparisons see the plan alone."""

    def __post_init__(self, _instance: Instance | None) -> None:
        object.__setattr__(self, "_instance", _instance)

    def __getstate__(self) -> dict[str, Any]:
        # The shapes of real roads come from a map or a server, which cannot be pickled.
        instance = vars(self)["_instance"]
        return vars(self) | {"_instance": instance and replace(instance, leg_shape=None)}

    @classmethod
    def _of(cls, plan: model.Result | model.Evaluation, instance: Instance, **changes: Any) -> Self:
        given = {field.name: getattr(plan, field.name) for field in fields(plan)}
        return cls(**given | changes | {"_instance": instance})

    def _parts(self) -> tuple[Instance, model.Result | model.Evaluation]:
        if (instance := vars(self)["_instance"]) is None:
            raise InputError("only what solve() and check() return can be shown or written")
        assert isinstance(self, model.Result | model.Evaluation)
        return instance, self

    def _itinerary(self) -> "Itinerary":
        from twovrp_cli.formats.plans.itinerary import Itinerary

        return Itinerary(*self._parts())

    def to_frame(self) -> "DataFrame":
        """A row for each stop, in the order of the routes. Without a plan it has no rows."""
        from twovrp_cli.formats.plans.frame import plan_frame

        return plan_frame(self._itinerary())

    def write(self, path: str | PathLike[str]) -> None:
        """Write the plan or its picture, in the format that the ending names, as `-o` and `--plot` do."""
        from twovrp_cli.reports.plans.files import write_any

        write_any(path, *self._parts())

    def plot(self) -> "Figure":
        """The picture that `--plot` draws."""
        from twovrp_cli.reports.plans.route_plot import draw_plan

        instance, plan = self._parts()
        if isinstance(plan, model.Result) and plan.cost is None:
            raise InputError(f"there is no plan to draw: {plan.reason}")
        return draw_plan(instance, plan)

    def _repr_html_(self) -> str:
        from twovrp_cli.reports.plans.page import notebook_view

        _, plan = self._parts()
        if isinstance(plan, model.Result) and plan.cost is None:
            return f"<p><b>{plan.status}</b>. No plan: {escape(printable(plan.reason))}</p>"
        return notebook_view(self._itinerary())


def _in_brief(cost: float, routes: tuple[model.Route, ...], unserved: tuple[model.Unserved, ...]) -> str:
    stops, left_out = sum(route.served for route in routes), f", {len(unserved)} left out" * bool(unserved)
    return f"cost {in_full(cost)}, {counted(stops, 'stop')} on {counted(len(routes), 'route')}{left_out}"


@dataclass(frozen=True, repr=False)
class Evaluation(_Shown, model.Evaluation):
    """The answer of `check`: a plan's true cost, and a sentence for each rule that it breaks."""

    _instance: InitVar[Instance | None] = None

    def __repr__(self) -> str:
        verdict = "feasible" if self.feasible else f"breaks {counted(len(self.violations), 'rule')}"
        return f"<Evaluation: {verdict}, {_in_brief(self.cost, self.routes, self.unserved)}>"


@dataclass(frozen=True, repr=False)
class Result(_Shown, model.Result):
    """The answer of `solve`: the best plan that it found, or the `reason` why there is none."""

    nearest: Evaluation | None = None
    _instance: InitVar[Instance | None] = None

    def __repr__(self) -> str:
        plan = "no plan" if self.cost is None else _in_brief(self.cost, self.routes, self.unserved)
        return f"<Result: {self.status}, {plan}>"
