"""The small values that an instance is made of, and the tolerance on its limits."""

from collections.abc import Iterable
from math import inf
from typing import Literal, NamedTuple

Pair = tuple[float, float]

# A load, time or length may pass its limit by this share of the limit, since 0.1 + 0.2 > 0.3 in floating point.
LIMIT_TOLERANCE = 1e-11


def exceeds(amount: float, limit: float) -> bool:
    return amount > limit + LIMIT_TOLERANCE * abs(limit)


class Reloading(NamedTuple):
    at: tuple[int, ...]  # locations
    service: float = 0.0
    limit: int | None = None


class Break(NamedTuple):
    window: Pair  # in which it begins
    duration: float

    def closes_after(self, duty: float) -> bool:
        """If not, a vehicle that comes on duty at this time never owes the break."""
        return exceeds(self.window[1], duty)


class Shipment(NamedTuple):
    origin: int  # customers
    destination: int
    amount: tuple[float, ...] = ()
    prize: float | None = None
    max_ride: float = inf


class Overtime(NamedTuple):
    after: float
    cost: float


class Link(NamedTuple):
    first: int  # customers
    then: int
    gap: Pair | None = None
    vehicle: Literal["same", "different"] | None = None
    together: bool = False  # they are left out only together

    @property
    def is_meeting(self) -> bool:
        """Two services at one time, and so on one day."""
        return self.gap == (0, 0)


class Request(NamedTuple):
    """What is served or left out as a whole: a customer with all its visits, the two ends of a shipment, or customers
    that are linked `together`.
    """

    customers: tuple[int, ...]
    prize: float | None
    priority: int | None = None  # of all its customers together
    is_kept: bool = False

    @property
    def is_required(self) -> bool:
        return self.prize is None and self.priority is None

    def is_optional(self, partial: bool) -> bool:
        return not self.is_required or (partial and not self.is_kept)


def joined(pairs: Iterable[tuple[int, int]]) -> dict[int, list[int]]:
    """For each customer of these pairs, all that some chain of pairs leads to."""
    groups: dict[int, list[int]] = {}
    for pair in pairs:
        one, other = (groups.setdefault(member, [member]) for member in pair)
        if one is not other:
            one += other
            groups |= dict.fromkeys(other, one)
    return groups
