"""Finds an address in the index of a map. What does not fit exactly one place only gets candidates."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from rapidfuzz import fuzz, process

from twovrp_cli.formats.addresses.index import House, Index, town_keys
from twovrp_cli.formats.addresses.locality import Fit, Locality
from twovrp_cli.formats.addresses.numbers import leading_digits, members
from twovrp_cli.formats.addresses.places import ONE_PLACE, ONE_STREET, Match, Outcome, as_places, km_between, middlemost
from twovrp_cli.formats.addresses.readings import Reading, readings
from twovrp_cli.formats.addresses.spelling import bare, keys_of, tidy

CANDIDATES = 3
_LEAST_LIKENESS = 50  # of a candidate, in percent
_NUMBERS_TRIED = 12  # for candidates

Place = list[House]


def find_on_map(address: str, index: Index) -> Outcome:
    ways = readings(address)
    known = [(reading, streets) for reading in ways if (streets := index.streets(keys_of(reading.street)))]
    # `5 Park Lane Gardens` is not on Park Lane, if the map has both.
    known = [(reading, streets) for reading, streets in known if not any(_lengthens(own, reading) for own, _ in known)]
    for reading, streets in known:
        if houses := _houses(reading, streets, index):
            return _choose(as_places(houses), Locality(reading, index))
    if known:
        reading, streets = known[0]
        return Outcome(None, "the map has that street, but not that number", _candidates(reading, [streets], index))
    if not ways:
        alike = _streets_like(tidy(address).split(",")[:3], index)
        samples = (index.houses(streets, index.nearest_numbers(streets, 1, 1)) for _, streets in alike)
        return Outcome(None, "no street with a house number can be made out", [_match(own[:1]) for own in samples])
    alike = _streets_like([reading.street for reading in ways], index)
    reading = ways[alike[0][0] if alike else 0]
    return Outcome(None, "the map has no address on such a street", _candidates(reading, [s for _, s in alike], index))


def _lengthens(longer: Reading, reading: Reading) -> bool:
    more = longer.street.removeprefix(reading.street)
    return longer.street.startswith(reading.street) and any(map(str.isalpha, more))


def _houses(reading: Reading, streets: Sequence[str], index: Index) -> list[House]:
    """On each street of that name, those with just this number, or else those that hold it or are a part of it."""
    number, wanted = reading.number, {reading.number} | members(reading.number)
    # A letter alone may be the house next door. With a flat after it, it is a staircase, and `5/12` is a flat too.
    rest = number.removeprefix(leading_digits(number))
    if (reading.is_indoors and len(rest) == 1) or (rest.startswith("/") and not reading.is_number_first):
        wanted.add(leading_digits(number))
    found = index.houses(streets, wanted)
    exact = [house for house in found if house.number == number]
    return exact + [house for house in found if all(km_between(house, own) > ONE_STREET for own in exact)]


def _choose(places: Sequence[Place], locality: Locality) -> Outcome:
    fitting = [(place, fits) for place in places if Fit.NO not in (fits := locality.fits(place))]
    if not fitting:
        cause = "the map has that street and number only with another town or postcode"
        return Outcome(None, cause, list(map(_match, places)), is_on_map=True)
    most = max(fits.count(Fit.YES) for _, fits in fitting)
    (place, fits), *others = [(place, fits) for place, fits in fitting if fits.count(Fit.YES) == most]
    if others:
        matches = [_match(place), *(_match(other) for other, _ in others)]
        return Outcome(None, f"fits {len(matches)} places on the map", matches, is_ambiguous=True, is_on_map=True)
    return Outcome(
        _match(place), candidates=list(map(_match, places)), is_unchecked=Fit.UNKNOWN in fits, is_on_map=True
    )


def _match(place: Place) -> Match:
    def commonest(texts: Iterable[str]) -> str:
        return next((text for text, _ in Counter(filter(None, texts)).most_common(1)), "")

    house = middlemost(place)
    town = commonest(own.city for own in place if town_keys(own.city)) or commonest(
        own.parts.split("\n")[0] for own in place
    )
    where = f"{commonest(own.postcode for own in place)} {town}".strip()
    return Match(f"{house.street} {house.number}{f', {where}' * bool(where)}", house.lat, house.lon)


def _streets_like(names: Sequence[str], index: Index) -> list[tuple[int, list[str]]]:
    """The likest first, each with the position of the name that it is like."""
    scored = [
        (-score, position, key)
        for position, name in enumerate(names)
        for spelling in {bare(name), max(keys_of(name), key=lambda key: (len(key), key), default="")}
        for key, score, _ in process.extract(
            spelling, index.street_keys, scorer=fuzz.ratio, score_cutoff=_LEAST_LIKENESS
        )
    ]
    found: dict[tuple[str, ...], int] = {}
    for _, position, key in sorted(scored):
        found.setdefault(tuple(index.streets([key])), position)
    return [(position, list(streets)) for streets, position in islice(found.items(), CANDIDATES)]


def _candidates(reading: Reading, names: Sequence[Sequence[str]], index: Index) -> list[Match]:
    """The nearest numbers on one street, or the nearest on each of several. Those in the right town come first."""
    locality, number = Locality(reading, index), int(leading_digits(reading.number))

    def places(streets: Sequence[str]) -> Iterator[Place]:
        seen: list[House] = []  # a building may have several of the numbers
        for key in sorted(
            index.nearest_numbers(streets, number, _NUMBERS_TRIED), key=lambda own: own != reading.number
        ):
            for place in as_places(index.houses(streets, [key])):
                house = middlemost(place)
                if all(own.number != house.number or km_between(own, house) > ONE_PLACE for own in seen):
                    seen.append(house)
                    yield place

    def best(streets: Sequence[str]) -> list[Place]:
        most = 1 if names[1:] else CANDIDATES
        fitting = (place for place in places(streets) if Fit.NO not in locality.fits(place))
        return list(islice(fitting, most)) or list(islice(places(streets), most))

    return [_match(place) for streets in names for place in best(streets)]
