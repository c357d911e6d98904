"""The plan that a new one is made from, and what the dispatcher says has happened since."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from twovrp_cli.model.instance import Id
from twovrp_cli.model.plan import Plan, Reload, Rest, Visit


class TimedStop(NamedTuple):
    entry: Visit | Reload | Rest | None  # None if it is gone from the instance
    arrival: float | None
    start: float
    end: float
    is_ahead: bool = False  # its plan was made during the day, and did not keep it


class TimedRoute(NamedTuple):
    start: float
    stops: Sequence[TimedStop]
    end: float


@dataclass(frozen=True)
class Earlier:
    """Vehicles and customers are positions in the instance as it now stands."""

    plan: Plan  # without its times, and without what is gone
    servers: Mapping[int, Sequence[Id]]  # by customer, with any vehicles that are gone
    cancelled: Mapping[int, Sequence[Id]]  # by vehicle
    times: Mapping[int, TimedRoute] = field(default_factory=dict)  # by vehicle, if they were asked for
    now: float | None = None  # at which it was itself made
    without: frozenset[int] = frozenset()
    aboard: Sequence[tuple[int, int]] = ()  # as in `Revision`


@dataclass(frozen=True)
class Replanning:
    earlier: Earlier | None = None
    change_cost: float = 0.0
    now: float | None = None
    delays: Mapping[int, float] = field(default_factory=dict)  # by vehicle
    without: frozenset[int] = frozenset()

    def planned(self, vehicle: int) -> TimedRoute | None:
        return self.earlier.times.get(vehicle) if self.earlier else None
