"""A plan before pricing: who visits whom, in what order and direction."""

from collections.abc import Sequence
from typing import NamedTuple

Placements = tuple[tuple[float, float], ...]


class Visit(NamedTuple):
    customer: int  # position in `Instance.customers`
    reversed: bool = False
    placements: Placements | None = None  # None leaves the layout to the evaluator


class Reload(NamedTuple):
    place: int


class Rest(NamedTuple):
    """A break, which stands on the leg to the next stop."""

    number: int  # position in `Vehicle.breaks`


class OnDuty(NamedTuple):
    """Without one at the head of its route, a vehicle comes on duty at the best time."""

    time: float


Entry = Visit | Reload | Rest | OnDuty
# One route for each of the instance's vehicles, in their order. It may leave customers out, or break rules.
Plan = tuple[tuple[Entry, ...], ...]


def visits_of(route: Sequence[Entry]) -> list[Visit]:
    return [entry for entry in route if isinstance(entry, Visit)]
