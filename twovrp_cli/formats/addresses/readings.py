"""The ways to take an address apart. Only a map can tell that `12 Rue Victor Hugo Lyon` has its town after `Hugo`."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from twovrp_cli.formats.addresses.numbers import HOUSE_NUMBER, Postcode, leading_digits, number_key, split_postcodes
from twovrp_cli.formats.addresses.spelling import bare, is_kind_of_street, may_lengthen_a_name, tidy, words_of

_LONGEST, _MOST_WORDS = 300, 10  # letters of an address, and words of a street
_BREAK = re.compile(r"[,;()|]| - ")
_BRACKETS = re.compile(r"\(([^()]*)\)")
_NUMBER_SIGN = re.compile(r"(?:\b(?:n\.[o°]?|n ?°|(?:no|nr|num|nro|numero|número)\.?)|#) ?$")
_ROOMS = (
    "flat|apt|apartment|unit|suite|ste|room|floor|fl|level|stair|stairs|staircase|entrance|door|building|bldg|block"
    "|whg|wohnung|og|eg|dg|stock|etage|stiege|aufgang|top|tür|hinterhaus|vorderhaus"
    "|appt|app|appartement|étage|bât|bat|bâtiment|esc|escalier|escalera|porte|rdc"
    "|piso|planta|puerta|pta|bajo|izq|izda|dcha|dpto|depto|apto|ap|andar|bloco|sala|esq|dto"
    "|as|asunto|rappu|porras|krs|kerros|lgh|bus"
)
_ROOM = rf"\b(?:{_ROOMS})(?![^\W\d_])\.?"
_LABEL = r"(?:[a-z]?[0-9]{1,4}[a-z]?|[a-z])\b"
_ORDINAL = r"\b(?:[0-9]{1,2}(?:st|nd|rd|th|er|e|ème|eme|o|a|[.°])|ground|first|second|third|top)"
# What lies within a house, or is whom to ask for there.
_INDOORS = re.compile(
    rf"(?:{_ROOM}|#) ?{_LABEL}|{_ORDINAL} ?{_ROOM}(?: {_LABEL})?|{_ROOM}(?= ?(?:,|$))|\bc/o\b[^,0-9]*"
)
_SMALL = re.compile(r"[0-9]{1,3}[a-z]{0,2}|[a-z][0-9]{0,3}")
_COUNTRIES = (
    "uk unitedkingdom greatbritain england scotland wales northernireland ireland usa unitedstates canada australia "
    "unitedstatesofamerica newzealand southafrica india germany deutschland austria osterreich switzerland schweiz "
    "suisse france belgium belgique belgie netherlands thenetherlands nederland spain espana portugal brazil brasil "
    "mexico argentina chile colombia peru italy italia poland polska finland suomi sweden sverige norway norge denmark "
    "danmark"
)


class Reading(NamedTuple):
    street: str
    number: str  # its key
    is_number_first: bool
    is_whole: bool  # the text itself shows where the street ends
    postcodes: list[Postcode]
    before: list[list[str]]  # the words of each part before the street or in brackets, such as a firm
    after: list[list[str]]  # and of each other part after it, such as a town
    flat: list[str]  # small numbers and letters that nothing explains
    is_indoors: bool  # a flat or a floor follows the number at once


def readings(address: str) -> list[Reading]:
    """The likeliest come first."""
    text, found = tidy(address[:_LONGEST]), list[tuple[tuple[int, ...], Reading]]()
    for whole in HOUSE_NUMBER.finditer(text):
        head, options = text[: whole.start()], list[tuple[bool, Reading | None]]()
        unsigned = _NUMBER_SIGN.sub("", head)
        # The `N` of `Main St N. 12` and of `12 N Main St` may belong to the street.
        for own in dict.fromkeys([unsigned, head]):
            options += _street_first(own, whole[0], text[whole.end() :])
        for number in dict.fromkeys([whole[0], re.sub(r" [^\W\d_]+$", "", whole[0])]):
            options += _number_first(unsigned, number, text[whole.start() + len(number) :])
        may_be_postcode = len(leading_digits(whole[0])) > 4
        found += [((may_be_postcode, is_apart, -len(bare(own.street))), own) for is_apart, own in options if own]
    return [reading for _, reading in sorted(found, key=lambda pair: pair[0])]


def _street_first(head: str, number: str, tail: str) -> Iterator[tuple[bool, Reading | None]]:
    """With whether a comma stands between the two."""
    *before, street = _BREAK.split(trimmed := head.rstrip(" ,"))
    yield "," in head[len(trimmed) :], _reading(", ".join(before), street, number, tail, False, True)


def _number_first(head: str, number: str, tail: str) -> Iterator[tuple[bool, Reading | None]]:
    rest, before = tail.lstrip(" ,"), _BREAK.split(_INDOORS.sub(",", head))
    is_apart = "," in tail[: len(tail) - len(rest)]
    if bare(before[-1]) or _INDOORS.match(f"{head.split()[-1] if head.split() else ''} {number}"):
        return  # the number belongs to what stands before it
    part = _BREAK.split(rest)[0]
    ends = [word.end() for word in re.finditer(r"[^\W_]+\.?", part)][:_MOST_WORDS]
    for count, end in enumerate(ends, 1):
        run_on = words_of(_BREAK.split(split_postcodes(_INDOORS.sub(",", part[end:]))[1])[0])
        is_whole = not run_on or (count > 1 and is_kind_of_street(words_of(part[:end])[-1]))
        # A town such as St Albans may follow, but not a word that only makes another street of this one.
        if not (run_on and may_lengthen_a_name(run_on[0]) and (len(run_on) == 1 or not is_whole)):
            yield is_apart, _reading(head, part[:end], number, rest[end:], True, is_whole)


def _reading(head: str, street: str, number: str, tail: str, is_number_first: bool, is_whole: bool) -> Reading | None:
    if not any(map(str.isalpha, street)) or _INDOORS.fullmatch(f"{street.strip()} {number}"):
        return None
    (first, before, stray), (last, after, flat) = _parts(head), _parts(_BRACKETS.sub(",", tail))
    aside, remarks, _ = _parts(", ".join(["", *_BRACKETS.findall(tail)]))
    # Else `Mill Road 5, 100 Ashby` could be house 100 of the village.
    if stray or any(any(map(str.isdigit, "".join(part))) or is_kind_of_street(part[-1]) for part in before):
        return None
    is_indoors = not is_number_first and bool(flat or _INDOORS.match(tail.lstrip(" ,")))
    key = number_key(number)
    return Reading(
        street.strip(), key, is_number_first, is_whole, first + last + aside, before + remarks, after, flat, is_indoors
    )


def _parts(text: str) -> tuple[list[Postcode], list[list[str]], list[str]]:
    """The postcodes, the words of each named part, and the small numbers before those."""
    # A flat such as `B12` looks like a British postcode, which would not stand right beside the house number.
    beside = re.match(r" ?[a-z][0-9]{1,3}\b(?! ?[0-9][a-z]{2})", text)
    postcodes, rest = split_postcodes(_INDOORS.sub(",", text[beside.end() if beside else 0 :]))
    parts, small = [], words_of(beside[0]) if beside else []
    for words in map(words_of, _BREAK.split(rest)):
        while words and _SMALL.fullmatch(bare(words[0])) and not (words[0].isalpha() and _starts_a_name(words)):
            small.append(bare(words.pop(0)))
        if words and bare("".join(words)) not in _COUNTRIES.split():
            parts.append(words)
    return postcodes, parts, small


def _starts_a_name(words: list[str]) -> bool:
    """As in `A Coruña`, `L'Isle` and `'s-Hertogenbosch`."""
    return words[0] in ("a", "o", "l", "s") and bool(words[1:]) and len(words[1]) > 3 and words[1].isalpha()
