"""House numbers and postcodes, in tidy text."""

import re
from typing import NamedTuple

# The `D` of `5 D-10115` and the `c` of `5 c/o` are no part of the number.
_LETTER = r"(?:[ -]?(?:bis|ter|[^\W\d_])(?![^\W\d_]|-[0-9]{4}|/o\b))"
_FURTHER = rf"(?:(?: ?[-/;+&] ?[0-9]{{1,3}}|[-/;+&][0-9]{{4,5}})(?![0-9]){_LETTER}?)"
_DIGITS = r"(?<![0-9])(?!0[0-9]{3})[0-9]{1,6}(?![0-9]|(?:st|nd|rd|th)\b)"  # neither 00100 nor 5th
HOUSE_NUMBER = re.compile(f"{_DIGITS}{_LETTER}?{_FURTHER}*")
_LIST = re.compile(rf"{HOUSE_NUMBER.pattern}(?: ?, ?{HOUSE_NUMBER.pattern})+")
_LONGEST_RANGE = 20  # from its first number to its last

# A postcode has a main part, and in some countries a finer one that may be left out.
_POSTCODE = re.compile(
    r"(?<![^\W_])(?:"
    r"(?P<canadian>[a-z][0-9][a-z]) ?([0-9][a-z][0-9])"
    r"|(?P<irish>[a-z][0-9][0-9w]) ?((?=[a-z]+[0-9])[a-z0-9]{4})"
    r"|(?P<british>[a-z]{1,2}[0-9][a-z0-9]?)(?: ?([0-9][a-z]{2}))?"
    r"|(?P<dutch>[0-9]{4}) ?(?!st\b|l[ae]\b)([a-z]{2})"
    r"|(?:[a-z]{1,3}-)?(?P<plain>[0-9]{3} [0-9]{2}|[0-9]{2}-[0-9]{3}|[0-9]{4,8})(?:-([0-9]{3,4}))?"
    # A spreadsheet drops the zeros of 00100.
    r"|(?<=, )(?P<short>[0-9]{3})()"
    r")(?![^\W_])"
)


class Postcode(NamedTuple):
    main: str
    finer: str = ""

    @property
    def key(self) -> str:
        return self.main.lstrip("0")

    def fits(self, other: "Postcode") -> bool:
        if self.key == other.key:
            return self.finer == other.finer or not (self.finer and other.finer)
        return self.key + self.finer == other.key + other.finer

    def resembles(self, other: "Postcode") -> bool:
        """The first two signs tell the region."""
        width = max(len(self.main), len(other.main)) * self.main.isdigit()
        return self.main.zfill(width)[:2] == other.main.zfill(width)[:2]


def split_postcodes(text: str) -> tuple[list[Postcode], str]:
    """Those in the text, and the text with a comma for each."""
    parts = (filter(None, found.groups()) for found in _POSTCODE.finditer(text))
    return [Postcode(*(re.sub("[ -]", "", part) for part in own)) for own in parts], _POSTCODE.sub(",", text)


def number_key(number: str) -> str:
    """`5 A` and `05-a` are `5a`."""
    joined = re.sub(r" |-(?![ 0-9])|(?<![0-9])0+(?=[0-9])", "", number)
    return re.sub("[+&,]", ";", joined)


def mapped_number(text: str) -> str | None:
    """The key of a map's house number, which may go on to a floor, as in `8, Floor 6`."""
    found = _LIST.fullmatch(text) or HOUSE_NUMBER.search(text)
    return number_key(found[0]) if found else None


def members(key: str) -> set[str]:
    """The houses of a list or a range. `5-12` may be flat 12 of house 5, so a range keeps to one side of the street."""
    found = set(key.split(";"))
    for ends in filter(None, [re.fullmatch(r"([0-9]+)([a-z]?)-([0-9]+)([a-z]?)", part) for part in found]):
        first, last = sorted(map(int, ends.group(1, 3)))
        if last - first <= _LONGEST_RANGE and ((last - first) % 2 == 0 or last - first == 1):
            found |= {*ends[0].split("-"), *map(str, range(first + 2, last, 2))}
    return found - {key}


def leading_digits(key: str) -> str:
    return re.split("[^0-9]", key)[0]
