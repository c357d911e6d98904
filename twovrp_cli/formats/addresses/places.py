"""Positions on the globe, which of them are one place, and what came of looking for an address."""

from collections.abc import Sequence
from math import cos, hypot, radians
from statistics import fmean
from typing import NamedTuple, Protocol, TypeVar

from twovrp_cli.model.metrics import EARTH_RADIUS_KM

KM_A_DEGREE = radians(EARTH_RADIUS_KM)
ONE_PLACE = 0.1  # km
ONE_STREET = 1.0  # km, within which two houses with the same street's name are on the same street


class Position(Protocol):
    @property
    def lat(self) -> float: ...

    @property
    def lon(self) -> float: ...


Located = TypeVar("Located", bound=Position)


class Match(NamedTuple):
    name: str  # as the map or the book has it
    lat: float
    lon: float


class Outcome(NamedTuple):
    """A match, or else why there is none."""

    match: Match | None = None
    cause: str = ""
    candidates: Sequence[Match] = ()  # beside a match on the map, all places with its street and number
    is_unchecked: bool = False  # nothing bears out its town or postcode, and nothing speaks against them
    is_ambiguous: bool = False
    is_on_map: bool = False  # the map has such a street and number, in whichever town


def km_between(one: Position, other: Position) -> float:
    """As on a flat map, which is right for places near each other."""
    return KM_A_DEGREE * hypot(one.lat - other.lat, (one.lon - other.lon) * cos(radians(one.lat)))


def as_places(found: Sequence[Located]) -> list[list[Located]]:
    """Each is one place with those that are near it, and so are the shops all round a large building."""
    done: list[list[Located]] = []
    growing: list[list[Located]] = []  # each ends with its northernmost
    for own in sorted(found, key=lambda own: (own.lat, own.lon)):
        joined, apart = list[Located](), []
        for place in growing:
            if (own.lat - place[-1].lat) * KM_A_DEGREE > ONE_PLACE:
                done.append(place)
            elif any(km_between(own, other) <= ONE_PLACE for other in reversed(place)):
                joined += place
            else:
                apart.append(place)
        growing = [*apart, [*joined, own]]
    return done + growing


def middlemost(place: Sequence[Located]) -> Located:
    middle = Match("", fmean(own.lat for own in place), fmean(own.lon for own in place))
    return min(place, key=lambda own: (round(km_between(own, middle), 6), own.lat, own.lon))
