"""Priced routes, and the answers of `solve` and `check`."""

from dataclasses import dataclass
from math import isfinite
from typing import Any, Literal, NamedTuple

from twovrp_cli.model.instance import Id
from twovrp_cli.model.plan import Placements

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
Load = float | tuple[float, ...]


def _number(value: float | None) -> float | None:
    """JSON has no infinity, which is the cost of using a missing road."""
    return value if value is not None and isfinite(value) else None


@dataclass(frozen=True)
class Stop:
    customer: Id
    reversed: bool
    start: float | None  # of service, where clocks matter
    placements: Placements | None
    load: Load  # still aboard on leaving
    distance: float  # driven so far, on leaving

    def to_dict(self) -> dict[str, Any]:
        fields: dict[str, Any] = {"customer": self.customer, "reversed": self.reversed}
        if self.start is not None:
            fields["start"] = _number(self.start)
        if self.placements is not None:
            fields["placements"] = [list(corner) for corner in self.placements]
        return fields


@dataclass(frozen=True)
class Route:
    vehicle: Id
    cost: float
    load: Load  # aboard at the start
    distance: float
    end: float | None  # the time at which it finishes, where clocks matter
    stops: tuple[Stop, ...]

    def to_dict(self) -> dict[str, Any]:
        return {
            "vehicle": self.vehicle,
            "cost": _number(self.cost),
            "load": list(self.load) if isinstance(self.load, tuple) else self.load,
            "distance": _number(self.distance),
            **({} if self.end is None else {"end": _number(self.end)}),
            "stops": [stop.to_dict() for stop in self.stops],
        }


@dataclass(frozen=True)
class Evaluation:
    """A plan's true cost and the rules that it breaks. Each violation starts with the rule's name and a colon."""

    cost: float
    violations: list[str]
    routes: tuple[Route, ...]  # without the vehicles that stay at home
    notes: tuple[str, ...] = ()  # on how the plan's file was read

    @property
    def feasible(self) -> bool:
        return not self.violations

    def to_dict(self) -> dict[str, Any]:
        return {
            "feasible": self.feasible,
            "cost": _number(self.cost),
            "violations": list(self.violations),
            **({"notes": list(self.notes)} if self.notes else {}),
            "routes": [route.to_dict() for route in self.routes],
        }


class Checkpoint(NamedTuple):
    iterations: int
    best: float | None  # the best cost after so many iterations
    own: float | None  # the cost that this iteration reached by itself
    seconds: float


@dataclass(frozen=True)
class Result:
    status: Status
    cost: float | None
    bound: float | None
    method: str
    seed: int
    seconds: float
    routes: tuple[Route, ...] = ()  # without the vehicles that stay at home
    reason: str | None = None  # why there is no plan
    iterations: int = 0
    notes: tuple[str, ...] = ()  # such as why no proof is available
    interrupted: bool = False
    checkpoints: tuple[Checkpoint, ...] = ()
    trace: tuple[tuple[float, float], ...] = ()  # (seconds, cost) at each improvement

    @property
    def gap_percent(self) -> float | None:
        """How far the cost may be above the optimum, as a share of the cost."""
        if self.cost is None or self.bound is None:
            return None
        return 100 * (self.cost - self.bound) / self.cost if self.cost else 0.0

    def to_dict(self) -> dict[str, Any]:
        optional = {"gap_percent": self.gap_percent, "reason": self.reason, "notes": list(self.notes) or None}
        return {
            "status": self.status,
            "cost": self.cost,
            "bound": self.bound,
            "method": self.method,
            "seed": self.seed,
            "seconds": self.seconds,
            "iterations": self.iterations,
            **{key: value for key, value in optional.items() if value is not None},
            "routes": [route.to_dict() for route in self.routes],
        }
