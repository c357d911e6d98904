"""Fits a sheet to paper, in type that can be read and with all its columns."""

import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import pairwise
from math import ceil

from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break

from twovrp_cli.formats.tables.writing import FONT, Page, Text
from twovrp_cli.model.wording import shortened

# Widths are in digits, as those of columns are, and heights in points.
_ACROSS, _DOWN = 143, 485  # of landscape A4, within its margins
_SIZES = (1.0, 0.92, 0.8)  # of the type
_EASE = 1.15  # by which a table should be wider than it has to be
_PADDING, _INDENT, _LONGEST_WORD, _WIDEST = 0.9, 1.5, 11.5, 60
_FEW_LINES = 4  # to which a column is not squeezed further
_LINE, _ROW, _TALLEST = 1.25, 15, 409  # a line as a share of its type, and a row at the least and the most
_LETTERS = {**dict.fromkeys("ijl.,:;'!|I ", 0.5), **dict.fromkeys("ftr-()/", 0.65), **dict.fromkeys("mwMW@%", 1.6)}


def fit_to_paper(page: Page, name: str, repeated: int = 2) -> None:
    """Text wraps in narrower columns, and then the type shrinks. Columns that still do not fit get a further page.

    Each page has the `name`, and so many of the first columns.
    """
    sheet = page.sheet
    padding = {column: _PADDING + _INDENT * (column in page.indented) for column in page.texts}
    least = {column: padding[column] + _least_width(texts.values()) for column, texts in page.texts.items()}
    most = {
        column: max(least[column], padding[column] + _full_width(texts.values()))
        for column, texts in page.texts.items()
    }
    needed = min(sum(most.values()), _EASE * sum(least.values()))
    scale = next((size for size in _SIZES if needed <= _ACROSS / size), _SIZES[-1])
    room = _ACROSS / scale
    widths = _shared_out(least, most, room if sum(least.values()) <= room else needed)
    for column, width in widths.items():
        sheet.column_dimensions[get_column_letter(column)].width = width
    # LibreOffice does not work out the heights of a new file's rows, and would print their lines over each other.
    heights = _heights(page, {column: width - padding[column] for column, width in widths.items()})
    for row, height in heights.items():
        sheet.row_dimensions[row].height = height
    sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
    # Shrunk to fit one page, a wide sheet would get smaller than that in a wider font or on narrower paper.
    if scale == _SIZES[-1]:
        sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.scale = False, round(100 * scale)
        sheet.print_title_cols, sheet.page_setup.pageOrder = f"A:{get_column_letter(repeated)}", "overThenDown"
    # An ampersand begins a code, and a header holds 255 letters.
    header = sheet.oddHeader.left
    header.text, header.font, header.size = shortened(name, 100).replace("&", "&&"), f"{FONT},Bold", 12
    for row in _page_breaks(page, heights, _DOWN / scale):
        sheet.row_breaks.append(Break(row))


@lru_cache(maxsize=10_000)
def _width(words: str, is_bold: bool) -> float:
    def of(letter: str) -> float:
        return 2.0 if unicodedata.east_asian_width(letter) in "WF" else 1.25 if letter.isupper() else 1.0

    return sum(_LETTERS.get(letter) or of(letter) for letter in words) * (1.1 if is_bold else 1)


def _least_width(texts: Iterable[Text]) -> float:
    def least(text: Text) -> float:
        word = max((_width(word, text.is_bold) for word in text.words.split()), default=0)
        lines = _FEW_LINES if any(map(str.isalpha, text.words)) else 1.5  # a phone number is read in one go
        return max(min(word, _LONGEST_WORD), min(_width(*text[:2]) / lines, _WIDEST / 2))

    return max(map(least, texts))


def _full_width(texts: Iterable[Text]) -> float:
    return 1 + min(max(_width(*text[:2]) for text in texts), _WIDEST)


def _shared_out(least: Mapping[int, float], most: Mapping[int, float], room: float) -> dict[int, float]:
    """Each column gets the same share of what it lacks."""
    lacking = sum(most.values()) - sum(least.values())
    share = min(1.0, max(0.0, room - sum(least.values())) / (lacking or 1))
    return {column: round(width + share * (most[column] - width), 2) for column, width in least.items()}


def _heights(page: Page, widths: Mapping[int, float]) -> dict[int, float]:
    heights: dict[int, float] = {}
    for column, texts in page.texts.items():
        for row, text in texts.items():
            lines = sum(_lines(line, text.is_bold, widths[column]) for line in text.words.splitlines())
            heights[row] = min(max(heights.get(row, _ROW), 3 + _LINE * text.size * lines), _TALLEST)
    return heights


def _lines(words: str, is_bold: bool, width: float) -> int:
    room, lines, used = width + 0.02, 1, 0.0
    for word in (_width(word, is_bold) for word in words.split()):
        if used and used + word > room:
            lines, used = lines + 1, 0.0
        broken = ceil(word / room) - 1
        lines, used = lines + broken, used + word - broken * room + _width(" ", is_bold)
    return lines


def _page_breaks(page: Page, heights: Mapping[int, float], room: float) -> Iterator[int]:
    """After these rows, so that a block begins a new page unless all of it fits on the last."""

    def height(first: int, end: int) -> float:
        return sum(heights.get(row, _ROW) for row in range(first, end))

    used = height(1, page.blocks[0]) if page.blocks else 0
    for first, end in pairwise([*page.blocks, page.sheet.max_row + 1]):
        if first != page.blocks[0] and used + height(first, end) > room:
            yield first - 1
            used = height(page.blocks[0] - 1, page.blocks[0])  # the header
        used += height(first, end)
