"""Fits a sheet to paper, in type that can be read and with all its columns."""

import textwrap
from collections.abc import Iterator, Mapping
from itertools import pairwise

from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break

from twovrp_cli.formats.tables.writing import FONT, Page
from twovrp_cli.model.wording import shortened

# What landscape A4 holds at full size: in digits, which are the unit of a column's width, and in lines of a row.
_ACROSS, _DOWN = 143, 36
_SMALLEST = 0.8  # of 10 points
_PADDING = 2
_LONGEST_WORD, _WIDEST = 14, 60  # letters. Only a longer word is ever broken


def fit_to_paper(page: Page, name: str, repeated: int = 2) -> None:
    """Text wraps in narrower columns, and then the type shrinks. Columns that still do not fit go on to a further page.

    Each page has the `name`, and so many of the first columns.
    """
    sheet, room = page.sheet, _ACROSS / _SMALLEST
    least = {column: _least_width(texts) for column, texts in page.texts.items()}
    most = {column: max(least[column], _full_width(texts)) for column, texts in page.texts.items()}
    pages = 1 if sum(least.values()) <= room else 2 + int(sum(least.values()) / room - 0.5)
    widths = _shared_out(least, most, room if pages == 1 else 0.8 * pages * room)
    for column, width in widths.items():
        sheet.column_dimensions[get_column_letter(column)].width = width
    scale = min(1.0, max(_ACROSS / max(sum(widths.values()), 1), _SMALLEST))
    sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
    if pages > 1:
        sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.scale = False, round(100 * _SMALLEST)
        sheet.print_title_cols, sheet.page_setup.pageOrder = f"A:{get_column_letter(repeated)}", "overThenDown"
    # An ampersand begins a code, and a header holds 255 letters.
    header = sheet.oddHeader.left
    header.text, header.font, header.size = shortened(name, 100).replace("&", "&&"), f"{FONT},Bold", 12
    for row in _page_breaks(page, widths, _DOWN / scale):
        sheet.row_breaks.append(Break(row))


def _least_width(texts: Mapping[int, str]) -> int:
    return _PADDING + min(
        max((len(word) for text in texts.values() for word in text.split()), default=0), _LONGEST_WORD
    )


def _full_width(texts: Mapping[int, str]) -> int:
    return _PADDING + 1 + min(max(map(len, texts.values())), _WIDEST)


def _shared_out(least: Mapping[int, int], most: Mapping[int, int], room: float) -> dict[int, float]:
    """Each column gets the same share of what it lacks."""
    lacking = sum(most.values()) - sum(least.values())
    share = min(1.0, max(0.0, room - sum(least.values())) / (lacking or 1))
    return {column: int(10 * (width + share * (most[column] - width))) / 10 for column, width in least.items()}


def _page_breaks(page: Page, widths: Mapping[int, float], lines: float) -> Iterator[int]:
    """After these rows, so that a block begins a new page unless all of it fits on the last."""

    def height(first: int, end: int) -> int:
        return sum(max([1, *_wrapped(page, widths, row)]) for row in range(first, end))

    used = height(1, page.blocks[0]) if page.blocks else 0
    for first, end in pairwise([*page.blocks, page.sheet.max_row + 1]):
        if first != page.blocks[0] and used + height(first, end) > lines:
            yield first - 1
            used = height(page.blocks[0] - 1, page.blocks[0])  # the header
        used += height(first, end)


def _wrapped(page: Page, widths: Mapping[int, float], row: int) -> Iterator[int]:
    for column, texts in page.texts.items():
        yield len(textwrap.wrap(texts.get(row, ""), max(1, int(widths[column]) - _PADDING)))
