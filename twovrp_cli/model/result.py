"""Priced routes, and the answers of `solve` and `check`."""

from dataclasses import dataclass
from math import isfinite
from typing import Any, Literal, NamedTuple

from twovrp_cli.model.instance import Id
from twovrp_cli.model.plan import Placements
from twovrp_cli.model.violation import Violation

Status = Literal["optimal", "feasible", "partial", "infeasible", "unknown"]
Load = float | tuple[float, ...]


def _number(value: float | None) -> float | None:
    """JSON has no infinity, which is the cost of using a missing road."""
    return value if value is not None and isfinite(value) else None


@dataclass(frozen=True)
class Stop:
    """At a customer. For a reload or a break, `customer` is None."""

    customer: Id | None
    reversed: bool
    start: float | None  # of the service or the break, where clocks matter
    placements: Placements | None
    load: Load  # aboard on leaving
    distance: float  # driven so far, on leaving; for a break, up to the stop before it
    arrival: float | None = None
    reload: Id | None = None  # the location
    break_number: int | None = None  # its position in the vehicle's `breaks`
    amount: float | None = None  # what it brings of a split order, in the first dimension
    kept: bool = False  # its vehicle had set off towards it when the day was planned again
    end: float | None = None  # when the vehicle leaves a kept stop, after any delay

    def to_dict(self) -> dict[str, Any]:
        fields: dict[str, Any] = {"customer": self.customer, "reversed": self.reversed}
        if self.customer is None:
            fields = {"break": self.break_number} if self.reload is None else {"reload": self.reload}
        figures = {"amount": self.amount, "arrival": self.arrival, "start": self.start, "end": self.end}
        fields |= {name: _number(figure) for name, figure in figures.items() if figure is not None}
        if self.kept:
            fields["kept"] = True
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
    start: float | None = None  # when it comes on duty, likewise

    @property
    def served(self) -> int:
        """Its stops at customers."""
        return sum(stop.customer is not None for stop in self.stops)

    def to_dict(self) -> dict[str, Any]:
        return {
            "vehicle": self.vehicle,
            "cost": _number(self.cost),
            "load": list(self.load) if isinstance(self.load, tuple) else self.load,
            "distance": _number(self.distance),
            **({} if self.end is None else {"start": self.start, "end": _number(self.end)}),
            "stops": [stop.to_dict() for stop in self.stops],
        }


class Unserved(NamedTuple):
    customer: Id
    reason: str


class Move(NamedTuple):
    """A customer whose vehicle has changed. A new order comes from None, and one that is left out goes to None."""

    customer: Id
    from_: Id | None
    to: Id | None


class Message(NamedTuple):
    """What the dispatcher has to tell a driver or a customer."""

    to: Literal["vehicle", "customer"]
    name: Id
    text: str


@dataclass(frozen=True)
class Revision:
    """How a plan stands to the one that it was made from."""

    moves: tuple[Move, ...] = ()
    ring: tuple[Message, ...] = ()
    change_costs: float = 0.0  # which are in the plan's cost, and in no route's
    now: float | None = None
    without: tuple[Id, ...] = ()  # the vehicles that are off the road. Their routes end at their last stop
    # Customers, each with the vehicle that has its goods although its route does not show that: the vehicle reloads
    # before it delivers them, or the customer is left out.
    aboard: tuple[tuple[Id, Id], ...] = ()

    def to_dict(self) -> dict[str, Any]:
        optional = {
            "change_costs": self.change_costs,
            "without": list(self.without),
            "aboard": [{"customer": customer, "vehicle": vehicle} for customer, vehicle in self.aboard],
            "ring": [{message.to: message.name, "message": message.text} for message in self.ring],
        }
        return {
            "moves": [{"customer": move.customer, "from": move.from_, "to": move.to} for move in self.moves],
            **({} if self.now is None else {"now": self.now}),
            **{key: value for key, value in optional.items() if value},
        }


@dataclass(frozen=True)
class Evaluation:
    """A plan's true cost and the rules that it breaks. Each violation starts with the rule's name and a colon."""

    cost: float
    violations: list[str]
    routes: tuple[Route, ...]  # without the unused vehicles
    notes: tuple[str, ...] = ()  # on how the plan's file was read
    unserved: tuple[Unserved, ...] = ()  # the customers that are left out, and may be
    broken: tuple[Violation, ...] = ()  # internal: the records from which `violations` is written
    revision: Revision | None = None  # internal

    @property
    def moves(self) -> tuple[Move, ...]:
        return self.revision.moves if self.revision else ()

    @property
    def feasible(self) -> bool:
        return not self.violations

    def to_dict(self) -> dict[str, Any]:
        return {
            "feasible": self.feasible,
            "cost": _number(self.cost),
            "violations": list(self.violations),
            **({"notes": list(self.notes)} if self.notes else {}),
            **(self.revision.to_dict() if self.revision else {}),
            "routes": [route.to_dict() for route in self.routes],
            "unserved": [entry._asdict() for entry in self.unserved],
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
    routes: tuple[Route, ...] = ()  # without the unused vehicles
    reason: str | None = None  # why there is no plan
    iterations: int = 0
    notes: tuple[str, ...] = ()  # such as why no proof is available
    interrupted: bool = False
    checkpoints: tuple[Checkpoint, ...] = ()
    trace: tuple[tuple[float, float], ...] = ()  # (seconds, cost) at each improvement
    unserved: tuple[Unserved, ...] = ()
    nearest: Evaluation | None = None  # with the status `unknown`: the plan that came nearest to keeping the rules
    changes: tuple[str, ...] = ()  # from the plan that the search was given, in words
    revision: Revision | None = None  # internal

    @property
    def moves(self) -> tuple[Move, ...]:
        return self.revision.moves if self.revision else ()

    @property
    def gap_percent(self) -> float | None:
        """How far the cost may be above the optimum, as a share of the cost."""
        if self.cost is None or self.bound is None:
            return None
        return 100 * (self.cost - self.bound) / self.cost if self.cost else 0.0

    def to_dict(self) -> dict[str, Any]:
        optional = {"gap_percent": self.gap_percent, "reason": self.reason, "notes": list(self.notes) or None}
        optional["changes"] = list(self.changes) or None
        return {
            "status": self.status,
            "cost": self.cost,
            "bound": self.bound,
            "method": self.method,
            "seed": self.seed,
            "seconds": self.seconds,
            "iterations": self.iterations,
            **{key: value for key, value in optional.items() if value is not None},
            **(self.revision.to_dict() if self.revision else {}),
            "routes": [route.to_dict() for route in self.routes],
            "unserved": [entry._asdict() for entry in self.unserved],
            **({"nearest": self.nearest.to_dict()} if self.nearest else {}),
        }
