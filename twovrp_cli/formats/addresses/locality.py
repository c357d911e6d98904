"""Whether a place lies in the town, and has the postcode, that an address names.

Many houses on a map have neither. Then their neighbours tell, and the nearest named places.
"""

from collections.abc import Sequence
from enum import Enum
from functools import cached_property
from typing import NamedTuple

from twovrp_cli.formats.addresses.index import Area, House, Index, postcodes_in, town_keys
from twovrp_cli.formats.addresses.numbers import Postcode
from twovrp_cli.formats.addresses.osm import REACH
from twovrp_cli.formats.addresses.places import km_between, middlemost
from twovrp_cli.formats.addresses.readings import Reading
from twovrp_cli.formats.addresses.spelling import bare, keys_of

_NEIGHBOURS, _ELSEWHERE = 0.6, 5.0  # km
_SETTLEMENTS = ("city", "town", "village")
_NAMED = ("addr:city", "addr:part", *REACH)


class Fit(Enum):
    NO, UNKNOWN, YES = range(3)


class _Town(NamedTuple):
    keys: frozenset[str]
    is_city: bool = False  # some houses give it as theirs
    is_settlement: bool = False  # and not just a part of one


class Locality:
    """What an address says beside its street and number."""

    def __init__(self, reading: Reading, index: Index) -> None:
        self._index, self._postcodes = index, reading.postcodes
        # A town may run on, as in `Berlin-Mitte`. Before the street, such words are rather the name of a firm.
        before = [self._town([words]) for words in reading.before]
        after = [self._town([words[:end] for end in range(len(words), 0, -1)]) for words in reading.after]
        self._towns = [town for town in before + after if town]
        self._has_prefix = None in before
        # Two letters are rather a state or a country.
        strange = (words for words, town in zip(reading.after, after, strict=True) if not town)
        self._has_strange_town = any(len(bare("".join(words))) > 2 for words in strange)

    def _town(self, names: Sequence[Sequence[str]]) -> _Town | None:
        """The first that the map knows, in any language."""
        index = self._index
        for keys in (keys_of(" ".join(words)) for words in names):
            if index.is_town(keys, _NAMED):
                keys = keys.union(*(town_keys(place.name) for place in index.areas_called(keys, REACH)))
                is_city = index.is_town(keys, ["addr:city"])
                return _Town(keys, is_city, is_city or index.is_town(keys, _SETTLEMENTS))
        return None

    def fits(self, houses: Sequence[House]) -> list[Fit]:
        """Of one place, for each thing that the address says."""
        place = _Surroundings(houses, self._index)
        towns, postcodes = list(map(place.lies_in, self._towns)), list(map(place.has, self._postcodes))
        if Fit.YES in towns:
            # Suburbs have no borders on the map, and words that it does not know may be a county or a remark.
            pairs = zip(towns, self._towns, strict=True)
            return [Fit.UNKNOWN if fit is Fit.NO and not town.is_settlement else fit for fit, town in pairs] + postcodes
        strange = [place.lies_in(_Town(frozenset()))] if self._has_strange_town else []
        return [*towns, *postcodes, *strange, *[Fit.UNKNOWN] * (self._has_prefix and Fit.YES not in postcodes)]


class _Surroundings:
    def __init__(self, houses: Sequence[House], index: Index) -> None:
        self._houses, self._index = houses, index

    @cached_property
    def _middle(self) -> House:
        return middlemost(self._houses)

    def has(self, postcode: Postcode) -> Fit:
        if own := [code for house in self._houses for code in postcodes_in(house.postcode)]:
            return Fit.YES if any(map(postcode.fits, own)) else Fit.NO
        near = [_postcode(area) for area in self._index.areas_around("addr:postcode", self._middle, _NEIGHBOURS)]
        if any(map(postcode.fits, near)):
            return Fit.YES
        areas = self._index.areas_called([postcode.key], ["addr:postcode"])
        elsewhere = [area for area in areas if postcode.fits(_postcode(area))]
        if near:
            return Fit.UNKNOWN if not elsewhere and any(map(postcode.resembles, near)) else Fit.NO
        return self._by_distance(elsewhere)

    def lies_in(self, town: _Town) -> Fit:
        cities = {key for house in self._houses for key in town_keys(house.city)}
        parts = {key for house in self._houses for part in house.parts.split("\n") for key in town_keys(part)}
        if town.keys & (cities | parts):
            return Fit.YES
        if cities and town.is_city:
            return Fit.NO
        kinds = ["addr:city"] * (not cities) + ["addr:part"] * (not parts)
        near = [area for kind in kinds for area in self._index.areas_around(kind, self._middle, _NEIGHBOURS)]
        if any(area.key in town.keys for area in near):
            return Fit.YES
        settlements = [kind for kind in self._nearest if kind in _SETTLEMENTS]
        for kind, keys in self._nearest.items():
            if town.keys & keys:
                # A village beside a city may or may not be a part of it.
                return Fit.UNKNOWN if kind in settlements[1:] else Fit.YES
        if cities or settlements or any(area.kind == "addr:city" for area in near):
            return Fit.NO
        return self._by_distance(self._index.areas_called(town.keys, _NAMED))

    @cached_property
    def _nearest(self) -> dict[str, set[str]]:
        """The names of the nearest place of each kind that reaches here. The one that does so best comes first."""
        found = []
        for kind, reach in REACH.items():
            areas = self._index.areas_around(kind, self._middle, reach)
            shares = [km_between(self._middle, area) / reach for area in areas]
            if (least := min(shares, default=2)) <= 1:
                found.append((least, kind, {area.key for area, own in zip(areas, shares, strict=True) if own == least}))
        return {kind: keys for _, kind, keys in sorted(found)}

    def _by_distance(self, areas: Sequence[Area]) -> Fit:
        """Where the map says nothing of this spot, it may still show that the name belongs far away."""
        return Fit.NO if areas and all(km_between(self._middle, own) > _ELSEWHERE for own in areas) else Fit.UNKNOWN


def _postcode(area: Area) -> Postcode:
    return Postcode(*area.name.split())
