"""The phone numbers in a column of the user's own. What might dial somebody else stays plain text."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from twovrp_cli.formats.tables.roles.words import concepts

_FEWEST, _MOST = 6, 13  # digits, without a country's code
_TIME = re.compile(
    r"(?<= )(?:[0-2]?[0-9](?:[:.][0-5][0-9])? ?- ?)?[0-2]?[0-9](?::[0-5][0-9]|(?: ?(?:am|pm|h|uhr)|st|nd|rd|th)\b)",
    re.I,
)
# Only the first two groups of digits may be in brackets. What runs on into capitals is dialled by its letters.
_GAP, _BRACKETS = r"(?: ?[-./] ?| )", r"\( ?\+?[0-9][0-9 ]{0,5}\)"
_NUMBER = re.compile(
    rf"(?<![\w+])(?:\+ ?)?(?:[0-9]{{1,5}} ?-?(?=\())?(?:{_BRACKETS}{_GAP}?){{0,2}}"
    rf"[0-9]++(?:{_GAP}[0-9]+)*+(?!-[A-Z]{{3}})"
)
_NO_NUMBER = re.compile(
    r"[0-9]{1,2}([-./])[0-9]{1,2}\1(19|20)?[0-9]{2}|(19|20)[0-9]{2}([-./])[01][0-9]\4[0-3][0-9]"  # a date
    r"|[0-2]?[0-9]\.[0-5][0-9] ?- ?[0-2]?[0-9]\.[0-5][0-9]|[01][0-9][03]0 ?- ?[0-2][0-9][03]0"  # hours
    r"|\+?[0-9]{1,3}\.[0-9]+|[0-9]+\.0|([0-9])(\5|[ .-])*"  # a decimal number, and a filler
)
_HOURS = re.compile(r" [0-2]?[0-9](\.[0-5][0-9])? ?- ?[0-2]?[0-9](\.[0-5][0-9])?$")
_OTHER_WORDS = {"fax", "code", "pin", "order", "ref", "id", "imei", "x", "ext", "extension", "durchwahl", "poste"}
_ABROAD = re.compile(r"\(? ?(?:\+ ?|00 ?(?=[1-9]))([0-9]{1,3})\)?[ .-]*(?=[ .(-]|(?<=[ .)-]))")
# Italy, San Marino, Ivory Coast, Benin, Gabon and the Congo keep the zero that other countries drop after their code.
_KEEP_ZERO = ("39", "378", "225", "229", "241", "242")


class Piece(NamedTuple):
    text: str
    link: str = ""


def with_phone_links(heading: str, texts: Sequence[str]) -> list[list[Piece]]:
    """Each cell of a column, cut where its numbers begin and end."""
    is_for_phones = _is_about_phones(heading)
    found = [list(_numbers(text, is_for_phones)) for text in texts]
    has_zeros = any(digits.startswith("0") for own in found for *_, digits in own)
    cells = []
    for text, numbers in zip(texts, found, strict=True):
        pieces, done = [], 0
        for begins, ends, digits in numbers:
            # Among numbers that begin with a zero, bare digits without one have lost it, or a plus, in a spreadsheet.
            if not (has_zeros and text == digits and digits[0] not in "+0"):
                pieces += [Piece(text[done:begins]), Piece(text[begins:ends], f"tel:{digits}")]
                done = ends
        cells.append([piece for piece in (*pieces, Piece(text[done:])) if piece.text])
    return cells


def _is_about_phones(words: str) -> bool:
    return "phone" in concepts(words) and _OTHER_WORDS.isdisjoint(re.findall(r"\w+", words.lower()))


def _numbers(text: str, is_for_phones: bool) -> Iterator[tuple[int, int, str]]:
    """Where each begins and ends, and what to dial. An extension is left for the driver to read."""
    plain = _TIME.sub(lambda time: "_" * len(time[0]), "".join(map(_plain, text)))
    for match in _NUMBER.finditer(plain):
        label = "".join(re.findall(r"([^\W\d]+)[\s.:#]*$", plain[: match.start()])).lower()
        is_announced = is_for_phones or _is_about_phones(label) or "+" in match[0]
        if is_announced and label not in _OTHER_WORDS:
            for begins, number in _apart(match[0]):
                if digits := _dialled(number):
                    yield match.start() + begins, match.start() + begins + len(number), digits


def _plain(letter: str) -> str:
    """One letter for one, so that positions hold."""
    kind = unicodedata.category(letter)
    if kind == "Nd":
        return str(int(letter))
    return {"Pd": "-", "Zs": " "}.get(kind) or unicodedata.normalize("NFKC", letter)[0]


def _apart(run: str) -> Iterator[tuple[int, str]]:
    """A slash or a dash after a whole number begins another one, or another ending. Before that it is only a gap."""
    if (hours := _HOURS.search(run)) and _count(run[: hours.start()]) >= 10:
        run = run[: hours.start()]
    begins = 0
    for gap in re.finditer(" ?/ ?| - ", run):
        before, after = _count(run[begins : gap.start()]), _count(run[gap.end() :])
        if before >= 7 if "/" in gap[0] else min(before, after) >= 9:
            yield begins, run[begins : gap.start()]
            if after < before - 2:
                return
            begins = gap.end()
    yield begins, run[begins:]


def _count(number: str) -> int:
    """Its digits, without a country's code. If nothing sets that apart, it counts as two."""
    if abroad := _ABROAD.match(number):
        number = number[abroad.end() :]
    return sum(map(str.isdigit, number)) - 2 * ("+" in number) - 4 * number.startswith("00")


def _dialled(number: str) -> str:
    if not _FEWEST <= _count(number) <= _MOST or _NO_NUMBER.fullmatch(number):
        return ""
    if abroad := _ABROAD.match(number):
        rest = re.sub("[^0-9]", "", number[abroad.end() :])
        return f"+{abroad[1]}{rest if abroad[1] in _KEEP_ZERO else rest.removeprefix('0')}"
    return re.sub("[^+0-9]", "", number)
